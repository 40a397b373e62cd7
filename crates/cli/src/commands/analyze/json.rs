//! The analysis as JSON. `docs/analyze.md` lists the fields.

use std::io::{self, Write};

use selfstab_graph::NodeId;
use selfstab_graph::internal::{Loss, Separators};
use serde::Serialize;

use super::report::{AnalysisReport, Between};
use crate::output::report::json::{SCHEMA, write_graph, write_labels};
use crate::print::JsonObject;
use crate::protocols::connectivity::{JsonId, RankedAnswers};

#[derive(Serialize)]
struct WeakPointIds<'a> {
    bridges: Vec<[JsonId<'a>; 2]>,
    articulation_points: Vec<JsonId<'a>>,
    /// Only `between` has this.
    #[serde(skip_serializing_if = "Option::is_none")]
    connected: Option<bool>,
}

#[derive(Serialize)]
struct SuggestedLink<'a> {
    link: [JsonId<'a>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<f64>,
}

pub(super) fn write(out: &mut dyn Write, report: &AnalysisReport) -> io::Result<()> {
    let AnalysisReport { args, ranked, .. } = report;
    let (network, mut object) = (ranked.network, JsonObject::new(out));
    object.field("schema", SCHEMA)?;
    write_graph(&mut object, args.graph.graph(), network, report.components.count())?;
    object.field("weight", &args.weight)?;
    object.field("require", &report.judgement)?;
    ranked.write_json(&mut object, Some(args.top))?;
    object.field("between", report.between.as_ref().map(|it| between_ids(ranked, it)))?;
    let suggested = |&(ends, length): &([NodeId; 2], _)| SuggestedLink {
        link: ends.map(|end| JsonId(network, end)),
        length,
    };
    let links = report.suggestion.as_ref().map(|it| Vec::from_iter(it.links.iter().map(suggested)));
    object.field("suggested", links)?;
    object.field("new", report.new.as_ref().map(|new| new_ids(ranked, new)))?;
    write_labels(&mut object, network, &report.order)?;
    object.end()
}

fn between_ids<'a>(ranked: &'a RankedAnswers, between: &Between) -> WeakPointIds<'a> {
    let none = Separators::default();
    let Separators { bridges, articulation_points } = between.separators.as_ref().unwrap_or(&none);
    WeakPointIds {
        bridges: bridges.iter().map(|ends| ends.map(|end| JsonId(ranked.network, end))).collect(),
        articulation_points: ranked.node_ids(articulation_points),
        connected: Some(between.separators.is_some()),
    }
}

fn new_ids<'a>(ranked: &'a RankedAnswers, new: &[Vec<(Loss, u64)>]) -> WeakPointIds<'a> {
    let (mut bridges, mut points) = (Vec::new(), Vec::new());
    for &(loss, _) in new.iter().flatten() {
        match loss {
            Loss::Bridge(link) => bridges.push(link),
            Loss::Node(node) => points.push(node),
            Loss::Pair(_) => {}
        }
    }
    let (bridges, articulation_points) = ranked.sorted_ids(bridges, points);
    WeakPointIds { bridges, articulation_points, connected: None }
}
