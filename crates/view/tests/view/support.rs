//! Helpers that several tests share.

use roxmltree::{Document, Node};
use selfstab_graph::{LinkId, Network, NodeId, Tree, generate, reference};
use selfstab_view::{Outcome, Picture};

/// The contents of every `text` element.
pub(crate) fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).expect("well-formed XML");
    let texts = document.descendants().filter(|element| element.has_tag_name("text"));
    texts.map(|element| element.text().unwrap_or_default().trim().to_owned()).collect()
}

/// What `read` makes of each element of the figure, and not the legend, that has this class.
pub(crate) fn marks<T>(svg: &str, class: &str, read: fn(Node) -> T) -> Vec<T> {
    let has = |node: &Node, class| {
        node.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class))
    };
    let document = Document::parse(svg).expect("well-formed XML");
    let figure = document.descendants().find(|node| has(node, "figure")).unwrap();
    figure.descendants().filter(|node| has(node, class)).map(read).collect()
}

pub(crate) fn tooltips(svg: &str, class: &str) -> Vec<String> {
    let title = |mark: Node| mark.first_child().and_then(|title| title.text()).map(String::from);
    marks(svg, class, title).into_iter().map(Option::unwrap_or_default).collect()
}

/// The JSON that a page carries in the element with this id.
pub(crate) fn embedded_json(html: &str, id: &str) -> serde_json::Value {
    let element = html.split_once(&format!("<script id=\"{id}\"")).unwrap().1;
    let json = element.split_once('>').unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(json).unwrap()
}

/// Names that would do harm, or get lost, if they were taken for markup.
pub(crate) const HOSTILE: [&str; 22] = [
    "</text><script>x",
    "</script><!--",
    "]]>&amp;&#0;",
    "\" onload=\"x",
    "a\"]; b -- c; //",
    "ends in \\",
    "two \\\\",
    "three \\\\\\",
    "\\\"",
    "\\\\\"",
    "line\\\nbreak",
    "line\nbreak",
    "line\u{2028}break",
    "\\N \\G \\l",
    "<b>",
    ">",
    "graph",
    "a:b",
    "%1",
    "",
    "\u{1}\u{1b}\u{ffff}",
    "Zürich 東京 🙂",
];

/// A path whose nodes have these names.
pub(crate) fn named(names: &[&str]) -> Network {
    let path = generate(&format!("path:{}", names.len()), 0).unwrap();
    path.with_names(names.iter().map(|&name| name.to_owned()).collect()).unwrap()
}

/// A network with no positions.
pub(crate) fn linked(nodes: u32, links: &[[u32; 2]]) -> Network {
    Network::new(nodes, links.iter().map(|ends| ends.map(NodeId)).collect()).unwrap()
}

/// What `draw` makes of `network` and its true answers, with the links `down` cut.
pub(crate) fn drawn(network: &Network, down: &[LinkId], draw: fn(&Picture) -> String) -> String {
    let components = network.components();
    let answers = reference(network, components.first_nodes(), down, Tree::DepthFirst);
    let mut picture = Picture::new(network, Outcome::Connectivity(&answers));
    (picture.roots, picture.down) = (components.first_nodes(), down);
    picture.title = "<a href=\"x\">\\";
    draw(&picture)
}

/// The link between the nodes of these names.
pub(crate) fn link(network: &Network, a: &str, b: &str) -> LinkId {
    let [a, b] = [a, b].map(|name| network.find(name).unwrap());
    network.links().find(|&link| [[a, b], [b, a]].contains(&network.ends(link))).unwrap()
}
