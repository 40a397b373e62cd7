//! The flags of `analyze`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use crate::args::input::InputArgs;
use crate::args::network::GraphArgs;
use crate::output::files::FileArgs;
use crate::protocols::subject::Requirement;

const AFTER_HELP: &str = "\
Examples:
  selfstab-threads analyze grid.m --pairs
  selfstab-threads analyze backbone.gml --without Bratislava --weight customers --svg risk.svg
  selfstab-threads analyze backbone.gml --suggest 2-edge-connected --shortest
  selfstab-threads analyze new.gml --baseline old.gml --require connected

Name a node by its id or its label. Put a name in double quotes if a comma in it is ambiguous.

Exit codes:
  0    the network was analyzed, and passed --require and --baseline
  1    the answers failed their check, which is a bug
  2    bad usage, input or output path
  4    the network fails --require, or has a weak point that the baseline lacks
  130  interrupted";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct AnalyzeArgs {
    #[command(flatten)]
    pub(super) graph: GraphArgs,

    /// Leave out a node, or one link between two nodes. May repeat
    #[arg(long, value_name = "NODE|A,B")]
    pub(super) without: Vec<String>,

    /// Add a link between two nodes. May repeat
    #[arg(long, value_name = "A,B")]
    pub(super) with: Vec<String>,

    /// Measure impact as the sum of this node attribute, instead of the number of nodes
    #[arg(long, value_name = "NAME")]
    pub(super) weight: Option<String>,

    /// List the bridges and articulation points that separate these two nodes
    #[arg(long, value_name = "A,B")]
    pub(super) between: Option<String>,

    /// Also find the pairs of links, neither a bridge, whose joint loss splits the network
    #[arg(long)]
    pub(super) pairs: bool,

    /// Find the fewest new links that give the whole network this property
    #[arg(long, value_name = "PROPERTY", value_parser = suggestible())]
    pub(super) suggest: Option<Requirement>,

    /// With --suggest: aim for a small total length instead of the fewest links. This is a
    /// heuristic, and needs the nodes' positions
    #[arg(long, requires = "suggest")]
    pub(super) shortest: bool,

    /// An earlier network or JSON report. Exit with code 4 if a bridge or articulation point is new
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) baseline: Option<String>,

    /// Exit with code 4 unless the network has this property
    #[arg(long, value_enum, value_name = "PROPERTY")]
    pub(super) require: Option<Requirement>,

    /// The seed of a random generator, and of the layout of nodes that have no position
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,

    #[command(flatten)]
    pub(super) input: InputArgs,

    #[command(flatten)]
    pub(super) files: FileArgs,

    /// Print the report as JSON
    #[arg(long)]
    pub(super) json: bool,

    /// Leave nothing out of the text report
    #[arg(long)]
    pub(super) full: bool,

    /// How many of the worst weak points of each kind to describe, and to label in the picture
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub(super) top: usize,

    /// The title of the picture [default: the name of the file]
    #[arg(long, value_name = "TEXT")]
    pub(super) title: Option<String>,
}

impl AnalyzeArgs {
    /// `without Oslo`, `with Riga,Tallinn` and so on, in one line. It is empty if nothing changed.
    pub(super) fn edits_in_words(&self) -> String {
        let without = self.without.iter().map(|name| format!("without {name}"));
        let with = self.with.iter().map(|link| format!("with {link}"));
        selfstab_graph::printable(&Vec::from_iter(without.chain(with)).join("; ")).into_owned()
    }
}

/// The properties for which links can be suggested.
fn suggestible() -> impl TypedValueParser<Value = Requirement> {
    let properties = [Requirement::TwoEdgeConnected, Requirement::Biconnected];
    PossibleValuesParser::new(properties.iter().filter_map(Requirement::to_possible_value))
        .try_map(|name| Requirement::from_str(&name, false))
}
