//! The answers of the built-in protocols: gathered from the registers, then checked.

use std::collections::HashMap;
use std::hash::Hash;

use selfstab_graph::{Answers, LinkId, Network, NodeId, Tree, reference};
use selfstab_protocol::internal::{Branch, Order, Place};
use selfstab_protocol::{Connectivity, Port};

use crate::Configuration;
use crate::engine::spawn::side_by_side;

/// How many differences a message lists.
const EXAMPLES: usize = 5;

impl<P: Connectivity> Configuration<P> {
    /// The answers that a stable configuration holds. Each node reads its share from its own
    /// register and its neighbours'; this only gathers the shares into lists.
    ///
    /// For [`DfsTree`](selfstab_protocol::DfsTree) only the tree and the unreachable nodes are
    /// filled in.
    pub fn answers(&self) -> Answers {
        let nodes = self.network().node_count();
        let (mut answers, components) =
            side_by_side(nodes, || self.shares(), || self.bridge_components());
        answers.bridge_components = components;
        answers.sort();
        answers
    }

    /// All the answers but the components, unsorted.
    fn shares(&self) -> Answers {
        let network = self.network();
        let mut answers = Answers::default();
        let mut far = Vec::new();
        let mut joins = vec![Join::None; network.node_count()];
        for node in self.prefetched(0..network.node_count()) {
            let Place { own, site, far: on_port } = self.place(node);
            far.clear();
            far.extend(
                (0..site.degree()).map(|port| on_port(Port(port)).unwrap_or(&self.program.blank)),
            );
            let findings = P::findings(own, &far, &site);
            let link = findings.parent.map(|port| network.links_at(node)[port.0 as usize]);
            answers.parent_links.push(link);
            if P::path(own).is_lost() {
                answers.unreachable.push(node);
                continue;
            }
            answers.bridges.extend(link.filter(|_| findings.bridge));
            if findings.is_articulation_point(&site) {
                answers.articulation_points.push(node);
            }
            let at = |port: Port| network.neighbours(node)[port.0 as usize];
            for (child, branch) in findings.children {
                joins[at(child).index()] = match branch {
                    Branch::Outside => Join::With(node),
                    Branch::Starts(leader) if leader != child => Join::With(at(leader)),
                    Branch::Starts(_) => {
                        answers.blocks.push(vec![node]);
                        Join::Block(answers.blocks.len() as u32 - 1)
                    }
                };
            }
        }
        fill_blocks(&mut answers.blocks, joins);
        answers
    }

    fn bridge_components(&self) -> Vec<Vec<NodeId>> {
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
        reference(network, roots, down, tree)
    }

    /// As [`Self::verify`], where the `right` answers are at hand.
    #[doc(hidden)]
    pub fn compare(&self, answers: &Answers, right: &Answers) -> Result<(), String> {
        let network = self.network();
        let node = |node: &NodeId| self.topology().name(*node);
        let link = |link: &LinkId| network.ends(*link).each_ref().map(node).join("-");
        let group = |nodes: &Vec<NodeId>| format!("{{{}}}", examples(nodes.iter().map(node)));

        let mut differences = Vec::new();
        let parent = |link_up: Option<LinkId>| link_up.as_ref().map_or("none".into(), link);
        let parents = network.nodes().zip(answers.parent_links.iter().zip(&right.parent_links));
        let wrong = examples(parents.filter(|(_, (found, right))| found != right).map(
            |(at, (&found, &right))| {
                format!("{} has {} and not {}", node(&at), parent(found), parent(right))
            },
        ));
        differences.extend((!wrong.is_empty()).then(|| format!("parent links: {wrong}")));
        let mut note = |what, difference: Option<String>| {
            differences.extend(difference.map(|difference| format!("{what}: {difference}")));
        };
        note("unreachable nodes", difference(&answers.unreachable, &right.unreachable, node));
        if P::ANSWERS {
            note("bridges", difference(&answers.bridges, &right.bridges, link));
            note(
                "articulation points",
                difference(&answers.articulation_points, &right.articulation_points, node),
            );
            note(
                "bridge components",
                difference(&answers.bridge_components, &right.bridge_components, group),
            );
            note("blocks", difference(&answers.blocks, &right.blocks, group));
        }
        if differences.is_empty() { Ok(()) } else { Err(differences.join("; ")) }
    }
}

/// Nodes gathered by a key.
struct Groups<K> {
    lists: Vec<Vec<NodeId>>,
    places: HashMap<K, usize>,
    /// A key often comes many times in a row, and is then not hashed.
    latest: Option<(K, usize)>,
}

impl<K: Copy + Eq + Hash> Groups<K> {
    fn new() -> Self {
        Self { lists: Vec::new(), places: HashMap::new(), latest: None }
    }

    fn add(&mut self, key: K, node: NodeId) {
        let place = match self.latest {
            Some((latest, place)) if latest == key => place,
            _ => *self.places.entry(key).or_insert(self.lists.len()),
        };
        self.latest = Some((key, place));
        match self.lists.get_mut(place) {
            Some(list) => list.push(node),
            None => self.lists.push(vec![node]),
        }
    }
}

/// How a node's parent link finds its block.
#[derive(Clone, Copy, PartialEq)]
enum Join {
    /// It has no parent link.
    None,
    /// It lies in the block of this node's parent link: the parent's, or a sibling's.
    With(NodeId),
    /// It lies in the block with this number.
    Block(u32),
}

/// Adds each node to the block of its parent link. A `With` leads to a parent, whose path is
/// shorter, or to a sibling that has a number, so none leads in a circle.
fn fill_blocks(blocks: &mut [Vec<NodeId>], mut joins: Vec<Join>) {
    let mut way = Vec::new();
    for node in (0..joins.len() as u32).map(NodeId) {
        let mut at = node;
        while let Join::With(next) = joins[at.index()] {
            way.push(std::mem::replace(&mut at, next));
        }
        let found = joins[at.index()];
        way.drain(..).for_each(|passed| joins[passed.index()] = found);
        if let Join::Block(block) = found {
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
    let mut items: Vec<_> = items.take(EXAMPLES + 1).collect();
    if let Some(surplus) = items.get_mut(EXAMPLES) {
        *surplus = "...".into();
    }
    items.join(", ")
}
