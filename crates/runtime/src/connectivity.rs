//! The answers of the built-in protocols: gathered from the registers, then checked.

use std::collections::HashMap;
use std::hash::Hash;

use selfstab_graph::internal::reference_cut_groups;
use selfstab_graph::{Answers, LinkId, Network, NodeId, Tree, printable, reference};
use selfstab_protocol::internal::{ChildBlock, Finds, LocalAnswers, Order, Place};
use selfstab_protocol::{Connectivity, Port};

use crate::Configuration;
use crate::engine::spawn::side_by_side;

/// How many differences a message lists.
const MAX_EXAMPLES: usize = 5;

impl<P: Connectivity> Configuration<P> {
    /// The answers that a stable configuration holds. Each node reads its share from its own
    /// register and its neighbours'; this only gathers the shares into lists.
    ///
    /// For [`DfsTree`](selfstab_protocol::DfsTree) only the tree and the unreachable nodes are
    /// filled in. [`CutPairs`](selfstab_protocol::CutPairs) gives cut groups, and neither
    /// articulation points nor blocks.
    pub fn answers(&self) -> Answers {
        let nodes = self.network().node_count();
        let (collector, components) =
            side_by_side(nodes, || self.collect_local_answers(), || self.nodes_by_bcc());
        collector.finish(P::FINDS, components)
    }

    fn collect_local_answers(&self) -> Collector<'_> {
        let mut collector = Collector::new(self.network());
        let mut far = Vec::new();
        for node in self.prefetched(0..self.network().node_count()) {
            let Place { own, site, far: on_port } = self.place(node);
            if P::path(own).is_lost() {
                collector.answers.unreachable.push(node);
                continue;
            }
            far.clear();
            for port in 0..site.degree() {
                far.push(on_port(Port(port)).unwrap_or(&self.program.blank));
            }
            let local = P::local_answers(own, &far, &site);
            if local.is_articulation_point(&site) {
                collector.answers.articulation_points.push(node);
            }
            collector.add(node, self.connected_component(node), local);
        }
        collector
    }

    fn nodes_by_bcc(&self) -> Vec<Vec<NodeId>> {
        let mut components = Groups::new();
        for node in self.network().nodes() {
            let own = self.register(node);
            if let Some(bcc) = P::bcc(own).filter(|_| !P::path(own).is_lost()) {
                // Every root has the same path, so a bcc means something within its tree alone.
                components.add((self.connected_component(node), bcc), node);
            }
        }
        components.lists
    }

    /// Checks `answers`, tree included, against an independent sequential search of the same
    /// network. The error says what differs.
    pub fn verify(&self, answers: &Answers) -> Result<(), String> {
        self.compare(answers, &Self::expected(self.network(), self.roots(), self.down()))
    }

    /// What the sequential search finds, with this protocol's kind of tree.
    #[doc(hidden)]
    pub fn expected(network: &Network, roots: &[NodeId], down: &[LinkId]) -> Answers {
        let tree =
            if P::ORDER == Order::Lexicographic { Tree::DepthFirst } else { Tree::BreadthFirst };
        let mut answers = reference(network, roots, down, tree);
        if P::FINDS == Finds::CutPairs {
            answers.cut_groups = Some(reference_cut_groups(network, roots, down));
        }
        answers
    }

    /// As [`Self::verify`], with the sequential search already done.
    #[doc(hidden)]
    pub fn compare(&self, answers: &Answers, expected: &Answers) -> Result<(), String> {
        compare(self.network(), P::FINDS, answers, expected)
    }
}

/// Gathers the processors' local answers into lists.
struct Collector<'a> {
    network: &'a Network,
    answers: Answers,
    blocks_of: Vec<BlockOf>,
    /// Each link's connected component and label. Labels of two components must not be compared,
    /// as every root has the same name.
    labels: Vec<((usize, u128), LinkId)>,
}

impl<'a> Collector<'a> {
    fn new(network: &'a Network) -> Self {
        let mut answers = Answers::default();
        answers.parent_links = vec![None; network.node_count()];
        let blocks_of = vec![BlockOf::NoLink; network.node_count()];
        Self { network, answers, blocks_of, labels: Vec::new() }
    }

    #[inline]
    fn add(&mut self, node: NodeId, component: usize, local: LocalAnswers) {
        let Self { network, answers, blocks_of, labels } = self;
        let link_on = |port: Port| network.links_at(node)[port.0 as usize];
        let node_on = |port: Port| network.neighbours(node)[port.0 as usize];
        let parent_link = local.parent.map(link_on);
        answers.parent_links[node.index()] = parent_link;
        answers.bridges.extend(parent_link.filter(|_| local.bridge));
        for (child, block) in local.children {
            blocks_of[node_on(child).index()] = match block {
                ChildBlock::Outside => BlockOf::SameAs(node),
                ChildBlock::Starts(first) if first != child => BlockOf::SameAs(node_on(first)),
                ChildBlock::Starts(_) => {
                    answers.blocks.push(vec![node]);
                    BlockOf::Number(answers.blocks.len() as u32 - 1)
                }
            };
        }
        for (port, label) in local.labels {
            labels.push(((component, label), link_on(port)));
        }
    }

    fn finish(self, finds: Finds, nodes_by_bcc: Vec<Vec<NodeId>>) -> Answers {
        let Self { network, mut answers, blocks_of, mut labels } = self;
        fill_blocks(&mut answers.blocks, blocks_of);
        answers.bridge_components = nodes_by_bcc;
        if finds == Finds::CutPairs {
            labels.sort_unstable();
            // Both ends of a non-tree link report it.
            labels.dedup();
            let groups = labels.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
            let links = |group: &[(_, LinkId)]| group.iter().map(|&(_, link)| link).collect();
            answers.cut_groups = Some(groups.map(links).collect());
            answers.bridge_components = trees_without_bridges(network, &answers);
        }
        answers.sort();
        answers
    }
}

/// The bridge-connected components, for a protocol that has no `bcc` field.
fn trees_without_bridges(network: &Network, answers: &Answers) -> Vec<Vec<NodeId>> {
    let mut is_bridge = vec![false; network.link_count()];
    answers.bridges.iter().for_each(|link| is_bridge[link.index()] = true);
    let links = answers.parent_links.iter().flatten().filter(|link| !is_bridge[link.index()]);
    let ends = links.map(|&link| network.ends(link)).collect();
    let forest = Network::new(network.node_count() as u32, ends).expect("they were valid links");
    let trees = forest.components();
    let mut members = vec![Vec::new(); trees.count()];
    for node in network.nodes().filter(|node| answers.unreachable.binary_search(node).is_err()) {
        members[trees.of(node)].push(node);
    }
    members.retain(|nodes| !nodes.is_empty());
    members
}

/// Compares the tree, and the answers that the protocol `finds`.
fn compare(
    network: &Network,
    finds: Finds,
    found: &Answers,
    right: &Answers,
) -> Result<(), String> {
    let node = |node: &NodeId| printable(&network.name(*node)).into_owned();
    let link = |link: &LinkId| network.ends(*link).each_ref().map(node).join("-");
    let nodes = |nodes: &Vec<NodeId>| format!("{{{}}}", examples(nodes.iter().map(node)));
    let links = |links: &Vec<LinkId>| format!("{{{}}}", examples(links.iter().map(link)));

    let parent = |link_up: Option<LinkId>| link_up.as_ref().map_or("none".into(), link);
    let parents = network.nodes().zip(found.parent_links.iter().zip(&right.parent_links));
    let wrong_parents = examples(parents.filter(|(_, (found, right))| found != right).map(
        |(at, (&found, &right))| {
            format!("{} has {} and not {}", node(&at), parent(found), parent(right))
        },
    ));
    let mut differences = Vec::new();
    let mut note = |what, difference: Option<String>| {
        differences.extend(difference.map(|difference| format!("{what}: {difference}")));
    };
    note("parent links", Some(wrong_parents).filter(|list| !list.is_empty()));
    note("unreachable nodes", difference(&found.unreachable, &right.unreachable, node));
    if finds != Finds::Tree {
        note("bridges", difference(&found.bridges, &right.bridges, link));
        let [found, right] = [found, right].map(|it| &it.bridge_components);
        note("bridge components", difference(found, right, nodes));
    }
    if finds == Finds::Blocks {
        let points = [found, right].map(|it| &it.articulation_points);
        note("articulation points", difference(points[0], points[1], node));
        note("blocks", difference(&found.blocks, &right.blocks, nodes));
    }
    if finds == Finds::CutPairs {
        let [found, right] = [found, right].map(|it| it.cut_groups.as_deref().unwrap_or_default());
        note("cut groups", difference(found, right, links));
    }
    if differences.is_empty() { Ok(()) } else { Err(differences.join("; ")) }
}

/// Nodes gathered by a key.
struct Groups<K> {
    lists: Vec<Vec<NodeId>>,
    indices: HashMap<K, usize>,
    /// A key often comes many times in a row, and is then not hashed.
    latest: Option<(K, usize)>,
}

impl<K: Copy + Eq + Hash> Groups<K> {
    fn new() -> Self {
        Self { lists: Vec::new(), indices: HashMap::new(), latest: None }
    }

    fn add(&mut self, key: K, node: NodeId) {
        let index = match self.latest {
            Some((latest, index)) if latest == key => index,
            _ => *self.indices.entry(key).or_insert(self.lists.len()),
        };
        self.latest = Some((key, index));
        match self.lists.get_mut(index) {
            Some(list) => list.push(node),
            None => self.lists.push(vec![node]),
        }
    }
}

/// How a node's parent link finds its block.
#[derive(Clone, Copy, PartialEq)]
enum BlockOf {
    /// It has no parent link.
    NoLink,
    /// It lies in the block of this node's parent link: the parent's, or a sibling's.
    SameAs(NodeId),
    /// It lies in the block with this number.
    Number(u32),
}

/// Adds each node to the block of its parent link. A `SameAs` leads to a parent, whose path is
/// shorter, or to a sibling that has a number, so none leads in a circle.
fn fill_blocks(blocks: &mut [Vec<NodeId>], mut blocks_of: Vec<BlockOf>) {
    let mut chain = Vec::new();
    for node in (0..blocks_of.len() as u32).map(NodeId) {
        let mut at = node;
        while let BlockOf::SameAs(next) = blocks_of[at.index()] {
            chain.push(std::mem::replace(&mut at, next));
        }
        let found = blocks_of[at.index()];
        chain.drain(..).for_each(|passed| blocks_of[passed.index()] = found);
        if let BlockOf::Number(block) = found {
            blocks[block as usize].push(node);
        }
    }
}

/// How two sorted lists differ, if they do.
fn difference<T: Ord>(found: &[T], right: &[T], show: impl Fn(&T) -> String) -> Option<String> {
    let only_in = |these: &[T], those: &[T]| {
        let list =
            examples(these.iter().filter(|item| those.binary_search(item).is_err()).map(&show));
        if list.is_empty() { "none".into() } else { list }
    };
    (found != right)
        .then(|| format!("missing {}, extra {}", only_in(right, found), only_in(found, right)))
}

fn examples(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.take(MAX_EXAMPLES + 1).collect();
    if let Some(surplus) = items.get_mut(MAX_EXAMPLES) {
        *surplus = "...".into();
    }
    items.join(", ")
}

#[cfg(test)]
mod tests {
    use selfstab_graph::generate;
    use selfstab_protocol::CutPairs;

    use super::*;

    #[test]
    fn a_wrong_cut_group_fails_the_check() {
        let ring = generate("ring:3", 0).unwrap();
        let right = Configuration::<CutPairs>::expected(&ring, &[NodeId(0)], &[]);
        let mut wrong = right.clone();
        wrong.cut_groups = Some(vec![vec![LinkId(0), LinkId(1)]]);
        let difference = compare(&ring, Finds::CutPairs, &wrong, &right).unwrap_err();
        assert!(difference.starts_with("cut groups: missing {0-1, 1-2, "), "{difference}");
    }
}
