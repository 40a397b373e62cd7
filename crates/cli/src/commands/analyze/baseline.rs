//! `--baseline`: the weak points of an earlier network, or of an earlier JSON report.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use selfstab_graph::internal::links_between;
use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Dfs;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::args::AnalyzeArgs;
use crate::args::network::load;
use crate::output::report::json::SCHEMA;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::connectivity::{EarlierWeakPoints, solve};

/// What a report says of a network, with nodes as their ids.
#[derive(Deserialize)]
pub(super) struct Baseline {
    graph: Graph,
    bridges: Vec<[String; 2]>,
    articulation_points: Vec<String>,
    labels: HashMap<String, String>,
}

#[derive(Deserialize)]
struct Graph {
    connected_components: usize,
}

/// The fields that tell a report from a network in JSON.
#[derive(Deserialize)]
struct ReportHeader {
    schema: u64,
    #[serde(rename = "labels")]
    _labels: IgnoredAny,
    articulation_points: Option<IgnoredAny>,
}

impl Baseline {
    pub(super) fn read(spec: &str, args: &AnalyzeArgs) -> Result<Self> {
        let path = Path::new(spec);
        let mut options = args.input.options(args.seed);
        // The table describes today's nodes, and may name some that the baseline lacks.
        options.node_table = None;
        let Some(bytes) = read_once(spec, args.graph.graph())? else {
            return Self::of_network(load(spec, &options)?);
        };
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let cause = match serde_json::from_slice::<ReportHeader>(json) {
            Ok(ReportHeader { schema: SCHEMA, articulation_points: Some(_), .. }) => {
                match serde_json::from_slice(json) {
                    Ok(baseline) => return Ok(baseline),
                    Err(cause) => format!("this report cannot be read: {cause}"),
                }
            }
            Ok(ReportHeader { schema: SCHEMA, .. }) => {
                "this report has no articulation points; make one with `analyze --json`".into()
            }
            Ok(ReportHeader { schema, .. }) => {
                format!("this report has schema {schema}, and this version reads {SCHEMA}")
            }
            Err(_) => {
                let loaded = selfstab_graph::read(&bytes, spec, &options)?;
                loaded.notes.iter().for_each(console::note);
                return Self::of_network(loaded.network);
            }
        };
        Err(Failure::file(path, cause))
    }

    fn of_network(network: Network) -> Result<Self> {
        let network = Arc::new(network);
        let answers = solve::<Dfs>(&network, false)?;
        let id = |node: NodeId| network.name(node).into_owned();
        let label = |node| Some((id(node), network.label(node)?.to_owned()));
        Ok(Self {
            graph: Graph { connected_components: network.components().count() },
            bridges: answers.bridges.iter().map(|&link| network.ends(link).map(id)).collect(),
            articulation_points: answers.articulation_points.into_iter().map(id).collect(),
            labels: network.nodes().filter_map(label).collect(),
        })
    }

    pub(super) fn connected_components(&self) -> usize {
        self.graph.connected_components
    }

    /// Its weak points, as links and nodes of today's `network`.
    ///
    /// Exporters often renumber the nodes, so a label that is unique in both networks identifies a
    /// node. Any other node goes by its id.
    pub(super) fn weak_points_in(&self, network: &Network) -> EarlierWeakPoints {
        let earlier = unique(self.labels.iter().map(|(id, label)| (&**label, &**id)));
        let current = unique(network.nodes().filter_map(|node| Some((network.label(node)?, node))));
        let earlier_id = |node| {
            let label = network.label(node)?;
            current[label].and(*earlier.get(label)?)
        };
        let mut nodes = HashMap::new();
        for node in network.nodes() {
            match earlier_id(node) {
                Some(id) => _ = nodes.insert(id.into(), node),
                None => _ = nodes.entry(network.name(node)).or_insert(node),
            }
        }
        let node = |id: &String| nodes.get(id.as_str()).copied();
        let ends = self.bridges.iter().filter_map(|[a, b]| Some([node(a)?, node(b)?]));
        let mut bridges = Vec::from_iter(ends.flat_map(|ends| links_between(network, ends)));
        let mut points = Vec::from_iter(self.articulation_points.iter().filter_map(node));
        bridges.sort_unstable();
        points.sort_unstable();
        EarlierWeakPoints { bridges, articulation_points: points }
    }
}

/// The value of each key, or `None` for a key that has several.
fn unique<'a, T>(entries: impl Iterator<Item = (&'a str, T)>) -> HashMap<&'a str, Option<T>> {
    let mut values = HashMap::new();
    for (key, value) in entries {
        values.entry(key).and_modify(|held| *held = None).or_insert(Some(value));
    }
    values
}

/// The bytes of a file, a pipe or standard input, as a pipe cannot be read twice. `None` for
/// anything else, which the loader either generates or explains.
fn read_once(spec: &str, graph: &str) -> Result<Option<Vec<u8>>> {
    let path = Path::new(spec);
    let mut bytes = Vec::new();
    let read = match spec {
        "-" if graph == "-" => {
            return Err(Failure::usage("--baseline: standard input already holds the network"));
        }
        "-" => std::io::stdin().read_to_end(&mut bytes),
        _ if selfstab_graph::is_generator(spec) || !is_file_or_pipe(path) => return Ok(None),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|cause| Failure::file(path, format!("cannot read the baseline: {cause}")))?;
    Ok(Some(bytes))
}

fn is_file_or_pipe(path: &Path) -> bool {
    #[cfg(unix)]
    if path.metadata().is_ok_and(|it| std::os::unix::fs::FileTypeExt::is_fifo(&it.file_type())) {
        return true;
    }
    path.is_file()
}
