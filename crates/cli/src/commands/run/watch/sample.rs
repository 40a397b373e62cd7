//! What the view knows of a run: its fixed facts, and the monitor's latest sample, as plain data.

use selfstab_graph::internal::counted;
use selfstab_graph::{Answers, DisplayNames, LinkId, Network, NodeId, printable};
use selfstab_runtime::Settings;
pub(super) use selfstab_runtime::internal::MonitorPhase;

use crate::print::value_text;
use crate::protocols::subject::{About, Fields, Value};

/// What does not change during the run.
pub(super) struct RunInfo<'a> {
    pub title: String,
    pub network: &'a Network,
    pub settings: &'a Settings,
    pub silent: bool,
    /// Whether anything says which configurations are legitimate.
    pub checked: bool,
    /// Whether the registers hold bridges and articulation points.
    pub has_answers: bool,
    pub allows_cuts: bool,
    pub names: DisplayNames<'a>,
}

impl<'a> RunInfo<'a> {
    pub(super) fn new(
        about: About,
        allows_cuts: bool,
        graph: &str,
        network: &'a Network,
        settings: &'a Settings,
    ) -> Self {
        let graph = graph.rsplit(std::path::is_separator).next().unwrap_or(graph);
        let threads = counted(network.node_count(), "thread");
        let model = settings.model.map(|model| format!(", {model}")).unwrap_or_default();
        Self {
            title: printable(&format!("{} on {graph}: {threads}{model}", about.name)).into(),
            network,
            settings,
            silent: about.silent,
            checked: about.checked_against.is_some(),
            has_answers: !about.decides.is_empty(),
            allows_cuts,
            names: DisplayNames::new(network),
        }
    }

    pub(super) fn link_name(&self, link: LinkId) -> String {
        self.network.ends(link).map(|end| self.names.of(end)).join(" -- ")
    }

    pub(super) fn value_text(&self, value: &Value) -> String {
        printable(&value_text(value, &|node| self.names.of(node).into_owned())).into_owned()
    }
}

/// One processor's register and inputs.
pub(super) struct NodeValues {
    pub fields: Vec<(String, Value)>,
    pub inputs: Vec<(String, Value)>,
}

impl NodeValues {
    pub(super) fn new(fields: Fields, inputs: Fields) -> Self {
        let owned = |fields: Fields| {
            fields.into_iter().map(|(name, value)| (printable(name).into_owned(), value)).collect()
        };
        Self { fields: owned(fields), inputs: owned(inputs) }
    }
}

/// One of the monitor's samples. All of it comes from the registers.
pub(super) struct Sample<'a> {
    pub phase: MonitorPhase,
    pub moves: u64,
    /// How many faults have struck.
    pub struck: usize,
    pub roots: Vec<NodeId>,
    /// In ascending order.
    pub down: Vec<LinkId>,
    pub enabled: Vec<bool>,
    /// What the registers say, if they hold a tree. Before the verdict only the tree is shown.
    pub answers: Option<Answers>,
    /// Called only for the nodes on the screen: a path can be as long as the network is large.
    pub values: Box<dyn Fn(NodeId) -> NodeValues + Send + 'a>,
}

/// What a link is in one sample. Of parallel links, the greatest is drawn on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LinkRole {
    Down,
    Plain,
    Tree,
    Bridge,
}

impl Sample<'_> {
    pub(super) fn is_legitimate(&self) -> bool {
        self.phase == MonitorPhase::Legitimate
    }

    pub(super) fn enabled_count(&self) -> usize {
        self.enabled.iter().filter(|&&enabled| enabled).count()
    }

    /// The answers, once the monitor has its verdict.
    pub(super) fn final_answers(&self) -> Option<&Answers> {
        self.answers.as_ref().filter(|_| self.is_legitimate())
    }

    pub(super) fn is_articulation_point(&self, node: NodeId) -> bool {
        self.final_answers().is_some_and(|it| it.articulation_points.binary_search(&node).is_ok())
    }

    pub(super) fn is_unreachable(&self, node: NodeId) -> bool {
        self.final_answers().is_some_and(|it| it.unreachable.binary_search(&node).is_ok())
    }

    pub(super) fn is_down(&self, link: LinkId) -> bool {
        self.down.binary_search(&link).is_ok()
    }

    /// Whether `node` has links, and all of them are down.
    pub(super) fn is_node_down(&self, network: &Network, node: NodeId) -> bool {
        let links = network.links_at(node);
        !links.is_empty() && links.iter().all(|&link| self.is_down(link))
    }

    pub(super) fn parent_link(&self, node: NodeId) -> Option<LinkId> {
        self.answers.as_ref()?.parent_links[node.index()]
    }

    pub(super) fn link_role(&self, network: &Network, link: LinkId) -> LinkRole {
        if self.is_down(link) {
            LinkRole::Down
        } else if self.final_answers().is_some_and(|it| it.bridges.binary_search(&link).is_ok()) {
            LinkRole::Bridge
        } else if network.ends(link).iter().any(|&end| self.parent_link(end) == Some(link)) {
            LinkRole::Tree
        } else {
            LinkRole::Plain
        }
    }
}

/// A node or a link, as the user selects it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Node(NodeId),
    Link(LinkId),
}

impl Item {
    /// Its place in a list of all the nodes and then all the links.
    pub(super) fn index(self, network: &Network) -> usize {
        match self {
            Self::Node(node) => node.index(),
            Self::Link(link) => network.node_count() + link.index(),
        }
    }

    pub(super) fn at(network: &Network, index: usize) -> Self {
        match index.checked_sub(network.node_count()) {
            None => Self::Node(NodeId(index as u32)),
            Some(link) => Self::Link(LinkId(link as u32)),
        }
    }

    pub(super) fn count(network: &Network) -> usize {
        network.node_count() + network.link_count()
    }
}
