//! A large network drawn as the tree of its bridge-connected components.

use std::collections::BTreeMap;

use selfstab_graph::{Answers, LinkId, Network, NodeId};

use super::canvas::Canvas;
use super::folding::{self, Content};
use super::legend::Key;
use super::{Figure, network, rings};
use crate::Picture;
use crate::geometry::{Curve, Point};
use crate::palette::{ALERT_TEXT, TINTS};
use crate::roles::{LinkRole, NodeRole, Roles};
use crate::scene::labels::{self, Disc, Label};
use crate::scene::{self, RING};
use crate::text::{self, counted, grouped};

const SMALL: f64 = 10.5;
/// The distance between the lines on a disc.
const ROW: f64 = 15.0;

/// The layers of the drawing, from the bottom up, and what they use.
struct Drawing<'a> {
    network: &'a Network,
    roles: &'a Roles<'a>,
    links: Canvas,
    discs: Canvas,
    inscriptions: Vec<Label>,
    /// The articulation points that are named on their discs.
    inscribed: Vec<NodeId>,
    keys: Vec<Key>,
}

pub(super) fn draw(picture: &Picture, answers: &Answers, roles: &Roles) -> Figure {
    let network = picture.network;
    let trees = folding::fold(network, answers, roles);
    let placed = rings::arrange(&trees, network.node_count());
    let curves: Vec<Curve> = placed.iter().filter_map(rings::Placed::curve).collect();
    let mut discs: Vec<Disc> = placed.iter().map(|place| place.disc).collect();

    let (links, on_top) = (Canvas::default(), Canvas::default());
    let mut drawing = Drawing {
        network,
        roles,
        links,
        discs: on_top,
        inscriptions: Vec::new(),
        inscribed: Vec::new(),
        keys: Vec::new(),
    };
    let mut names = Vec::new();
    let mut disc_of_component = vec![0; answers.bridge_components.len()];
    for (rank, place) in placed.iter().enumerate() {
        let bridges = match &place.branch.content {
            Content::Component { index, bridge } => {
                disc_of_component[*index] = rank;
                let members = &answers.bridge_components[*index];
                if drawing.component(place.disc, *index, members) {
                    discs[rank].radius += RING;
                }
                if let [node] = members[..] {
                    names.push((rank, roles.names.within(node, 18)));
                }
                bridge.as_slice()
            }
            Content::Folded { branches, largest, bridges, components } => {
                components.iter().for_each(|&index| disc_of_component[index] = rank);
                drawing.folded(place.disc, place.branch.nodes, *branches, *largest);
                bridges
            }
        };
        if let Some(curve) = place.curve() {
            drawing.bridges(curve, place.disc, bridges);
        }
    }
    // An analysis avoids the word "tree", which its reader could take for the protocol's.
    let shown = if picture.analysis.is_some() { "these are" } else { "this is the tree of" };
    let mut notes =
        vec![format!("Too large to draw node by node: {shown} its bridge-connected components.")];
    if !answers.unreachable.is_empty() {
        notes.push("Unreachable nodes are left out.".to_owned());
    }
    if !roles.weak.pairs.is_empty() {
        notes.push("Cut pairs lie within the discs.".to_owned());
    }
    let mut required = Vec::new();
    if picture.analysis.is_some() {
        let disc_of =
            |node: NodeId| roles.component[node.index()].map_or(0, |it| disc_of_component[it]);
        notes.extend(drawing.suggested(picture, &discs, &disc_of));
        required = drawing.worst_names(answers, &disc_of);
        names.retain(|(disc, _)| required.iter().all(|(other, _)| other != disc));
    }
    let Drawing { links: mut canvas, discs: on_top, inscriptions, mut keys, .. } = drawing;
    canvas.group("components", Point::default(), &on_top);

    let names = Vec::from_iter(required.iter().chain(&names).map(|(disc, name)| (*disc, &**name)));
    let mut labels = labels::place(&names, required.len(), &discs, &curves, &[], 10.0);
    labels.extend(inscriptions.into_iter().map(Some));
    labels.iter().flatten().for_each(|label| canvas.label(label, NodeRole::Plain));

    keys.sort_unstable();
    keys.dedup();
    let bounds = scene::bounds(&discs, &curves, &labels).grown(8.0);
    Figure { canvas, bounds, keys, notes }
}

impl Drawing<'_> {
    /// Draws one line for all the suggested links between two discs. Returns a note on the others.
    fn suggested(
        &mut self,
        picture: &Picture,
        discs: &[Disc],
        disc_of: &dyn Fn(NodeId) -> usize,
    ) -> Option<String> {
        let (mut between_discs, mut within_a_disc) = (BTreeMap::new(), 0);
        for (ends, _) in picture.suggested() {
            match ends.map(disc_of) {
                [a, b] if a == b => within_a_disc += 1,
                [a, b] => *between_discs.entry([a.min(b), a.max(b)]).or_insert(0) += 1,
            }
        }
        for ([a, b], links) in between_discs {
            let curve = network::suggested_curve(discs[a].centre, discs[b].centre);
            self.links.link(curve, LinkRole::Suggested, 0.4, &counted(links, "suggested link"));
            self.keys.push(Key::Link(LinkRole::Suggested));
        }
        (within_a_disc > 0).then(|| {
            format!("Not drawn: {} within a disc.", counted(within_a_disc, "suggested link"))
        })
    }

    /// For each disc, the names of the worst weak points in it that are not yet written on it. A
    /// bridge goes by its end in the smaller component.
    fn worst_names(
        &self,
        answers: &Answers,
        disc_of: &dyn Fn(NodeId) -> usize,
    ) -> Vec<(usize, String)> {
        let Roles { weak, named, component, names, .. } = self.roles;
        let size =
            |end: &NodeId| component[end.index()].map(|it| answers.bridge_components[it].len());
        let bridges = weak.bridges.iter().take(*named);
        let ends = bridges.filter_map(|&(link, _)| weak.ends(link).into_iter().min_by_key(size));
        let points = weak.articulation_points.iter().take(*named).map(|&(node, _)| node);
        let (mut written, mut lines) = (self.inscribed.clone(), BTreeMap::<_, Vec<_>>::new());
        for node in points.chain(ends) {
            if !written.contains(&node) {
                written.push(node);
                lines.entry(disc_of(node)).or_default().push(names.within(node, 18));
            }
        }
        lines.into_iter().map(|(disc, lines)| (disc, lines.join("\n"))).collect()
    }

    /// Draws the component of this `index`, and says whether it has the ring of a root.
    fn component(&mut self, disc: Disc, index: usize, members: &[NodeId]) -> bool {
        let (Disc { centre, radius }, first, roles) = (disc, members[0], self.roles);
        let role = if members.len() == 1 { roles.nodes[first.index()] } else { NodeRole::Plain };
        let has_root = members.iter().any(|node| roles.is_root[node.index()]);
        if has_root {
            self.discs.ring(centre, radius, role);
            self.keys.push(Key::Root);
        }
        let name = roles.names.full(first);
        if members.len() == 1 {
            self.discs.node(
                centre,
                radius,
                role,
                &roles.tooltip(name, roles.node_loss[first.index()]),
            );
            self.keys.push(Key::Node(role));
        } else {
            let tooltip = format!("{}, with {name}", counted(members.len(), "node"));
            self.discs.component(centre, radius, Some(TINTS[0]), &tooltip);
            self.keys.push(Key::Component);
            let worst = roles.weak.articulation_points.iter().take(roles.named);
            let within = worst.filter(|(node, _)| roles.component[node.index()] == Some(index));
            let room = ((radius - 34.0) / 11.0).max(0.0) as usize;
            let within: Vec<_> = within.take(room).collect();
            let top = self.inscribe(disc, members.len(), &["nodes".to_owned()], within.len());
            for (row, &(node, lost)) in within.into_iter().enumerate() {
                self.hidden_point(top + Point::new(0.0, row as f64 * ROW), node, lost);
            }
        }
        has_root
    }

    /// Names an articulation point on the disc that it lies in.
    fn hidden_point(&mut self, middle: Point, node: NodeId, lost: u64) {
        let name = self.roles.names.within(node, 10);
        let words = format!("{name} cuts off {}", self.roles.figure(lost));
        let left = middle - Point::new(text::width(&words, SMALL) / 2.0 + 2.0, 0.0);
        let tooltip = self.roles.tooltip(self.roles.names.full(node), lost);
        let mut mark = Canvas::default();
        mark.node(left, 4.0, NodeRole::Articulation, &tooltip);
        mark.text(&words, left + Point::new(10.0, 3.6), SMALL, ALERT_TEXT, "");
        self.inscribed.push(node);
        self.discs.group("within", Point::default(), &mark);
        self.keys.push(Key::Node(NodeRole::Articulation));
    }

    fn folded(&mut self, disc: Disc, nodes: usize, branches: usize, largest: usize) {
        let mut words = Vec::new();
        if branches > 1 {
            words.push(format!("in {} branches", grouped(branches)));
            words.push(format!("of at most {}", grouped(largest)));
        }
        let tooltip = [&[counted(nodes, "node")], words.as_slice()].concat().join(" ");
        self.discs.component(disc.centre, disc.radius, None, &tooltip);
        self.inscribe(disc, nodes, &words, 0);
        self.keys.push(Key::Folded);
    }

    /// Draws the `bridges` that lead along `curve` to `disc`. Several never look like one.
    fn bridges(&mut self, curve: Curve, disc: Disc, bridges: &[LinkId]) {
        let lost = |link: &LinkId| self.roles.link_loss[link.index()];
        let [bridge] = bridges else {
            let worst = self.roles.weak.in_words(bridges.iter().map(lost).max().unwrap_or(0));
            let tooltip =
                format!("{}; the worst cuts off {worst}", counted(bridges.len(), "bridge"));
            self.links.bundle(curve, bridges.len(), 1.3 * disc.radius, &tooltip);
            return self.keys.push(Key::Bundle);
        };
        network::draw_link(&mut self.links, self.network, self.roles, *bridge, curve, 0.6);
        self.keys.push(Key::Link(LinkRole::Bridge));
        if self.roles.weak.bridges.iter().take(self.roles.named).any(|(link, _)| link == bridge) {
            let before_disc = 1.0 - (disc.radius + 21.0) / curve.chord().length();
            let words = format!("−{}", self.roles.figure(lost(bridge)));
            self.discs.badge(curve.at(before_disc), &words, LinkRole::Bridge);
            self.keys.push(Key::loss(self.roles));
        }
    }

    /// Writes the number of `nodes` on a disc, with lines of `words` below it if they fit. Leaves
    /// room for `more` lines, and returns the middle of the first.
    fn inscribe(&mut self, disc: Disc, nodes: usize, words: &[String], more: usize) -> Point {
        let size = (0.36 * disc.radius).clamp(SMALL, 26.0).round();
        let fits =
            |line: &String| disc.radius > 30.0 && text::width(line, SMALL) < 1.8 * disc.radius;
        let words = if words.iter().all(fits) { words } else { &[] };
        let mut at = disc.centre - Point::new(0.0, (words.len() + more) as f64 * ROW / 2.0);
        self.inscriptions.push(Label::inside(grouped(nodes), at, size));
        at.y += size / 2.0 + 7.0;
        for line in words {
            self.inscriptions.push(Label::inside(line.clone(), at, SMALL));
            at.y += ROW - 2.0;
        }
        at + Point::new(0.0, 4.0)
    }
}
