//! The page of a protocol whose registers are named values. `assets/variables/data.js` describes
//! what it adds.

use std::collections::HashMap;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::{Firing, Value};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::builder::{PageBuilder, RunInfo};
use super::document::View;
use super::phase::Phase;
use super::timeline::{self, PhaseData};
use super::{TooLarge, figure};
use crate::names::Names;
use crate::scene::link_end;
use crate::variables::{self, NamedValues, Snapshot, Table, TableBuilder, value_text};
use crate::{Picture, scene, text};

const VIEW: View = View {
    modules: &[
        include_str!("assets/variables/data.js"),
        include_str!("assets/variables/marks.js"),
        include_str!("assets/variables/source.js"),
        include_str!("assets/variables/step.js"),
        include_str!("assets/variables/view.js"),
    ],
    styles: include_str!("assets/variables/view.css"),
};

/// The most characters of a value.
const MAX_VALUE_CHARS: usize = 200;

/// The most items in all the different lists and per-link values of a run. More fill the page.
const MAX_ITEMS: usize = 2_000_000;

type Convert<'a, R> = &'a dyn Fn(NodeId, &R) -> NamedValues;

#[derive(Serialize)]
struct RunData {
    fields: Vec<String>,
    phases: Vec<PhaseData>,
    width: usize,
    variables: Vec<Json>,
    coloured: Option<usize>,
    /// A character for each frame.
    legitimate: String,
    toggles: Vec<Vec<u32>>,
    fired: Vec<Vec<usize>>,
    firings: Vec<FiringData>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct FiringData {
    rule: String,
    file: Option<String>,
    line: Option<u32>,
    reads: Vec<(String, String)>,
    draws: Vec<(String, String)>,
    /// For each stale copy: its position in `reads`, the neighbour, and the true value.
    stale: Vec<(usize, u32, String)>,
}

impl<R: Clone> PageBuilder<R> {
    /// The page of a protocol whose registers `convert` gives as named values. `end` is the last
    /// configuration.
    pub fn variables_html(
        self,
        picture: &Picture,
        info: &RunInfo,
        end: &Snapshot,
        convert: Convert<R>,
    ) -> Result<String, TooLarge> {
        let (names, mut figure) = (Names::of(picture.network), None);
        self.finish(picture, info, &VIEW, |phases| {
            let table = table_of(phases, end, convert)?;
            // Thinning only removes values, so the first layout has room for all later tables.
            let figure =
                figure.get_or_insert_with(|| lay_out(picture, &names, &table, end)).clone();
            Some((figure, encode(&names, phases, end, &table, convert)?))
        })
    }
}

fn table_of<R>(phases: &[Phase<R>], end: &Snapshot, convert: Convert<R>) -> Option<Table> {
    let mut builder = TableBuilder::default();
    for (node, register) in phases.iter().flat_map(|it| &it.frames).flat_map(|it| &it.changes) {
        builder.add(&convert(*node, register));
        if builder.items() > MAX_ITEMS {
            return None;
        }
    }
    Some(builder.finish(end))
}

fn lay_out(picture: &Picture, names: &Names, table: &Table, end: &Snapshot) -> Json {
    let (network, captions) = (picture.network, table.sample_captions(names, &end.registers));
    let (scene, mut figure) = figure::lay_out(picture, &captions);
    if let Some(notes) = figure["notes"].as_array_mut() {
        notes.extend(table.notes().into_iter().map(Json::from));
    }
    figure["captions"] = json!(scene.captions);
    figure["sampleCaptions"] = json!(captions);
    figure["glow"] = json!(scene::glow(scene.radius));
    let arrows =
        |lane| each_port(network, &|node, port| scene.arrow(network, node, port, lane).into());
    figure["arrows"] = (0..table.pointers().count()).map(arrows).collect();
    if table.per_link(false).next().is_some() {
        let end = |node, port| json!(link_end(network, &scene, node, port, 0.0));
        figure["linkEnds"] = each_port(network, &end);
    }
    figure
}

/// A list for each node, with an entry for each of its ports.
fn each_port(network: &Network, entry: &dyn Fn(NodeId, usize) -> Json) -> Json {
    let ports = |node| 0..network.neighbours(node).len();
    network.nodes().map(|node| Json::from_iter(ports(node).map(|port| entry(node, port)))).collect()
}

fn encode<R>(
    names: &Names,
    phases: &[Phase<R>],
    end: &Snapshot,
    table: &Table,
    convert: Convert<R>,
) -> Option<RunData> {
    let phase_data = timeline::encode(phases, |node, register, numbers| {
        let register = convert(node, register);
        for variable in &table.variables {
            let values = if variable.is_input { &end.inputs[node.index()] } else { &register };
            numbers.push(variable.rank(values).unwrap_or(variable.values.len()) as u32);
        }
        Some(())
    })?;
    let frames = || phases.iter().flat_map(|phase| &phase.frames);
    let letter = |legitimate| match legitimate {
        Some(true) => 'y',
        Some(false) => 'n',
        None => '?',
    };
    let (fired, firings) = encode_firings(names, phases, convert);
    Some(RunData {
        fields: table.variables.iter().map(|it| text::shortened(&it.name, 80)).collect(),
        phases: phase_data,
        width: table.variables.len(),
        variables: (0..table.variables.len()).map(|at| encode_variable(names, table, at)).collect(),
        coloured: table.coloured,
        legitimate: frames().map(|frame| letter(frame.legitimate)).collect(),
        toggles: frames().map(|frame| frame.toggles.iter().map(|node| node.0).collect()).collect(),
        fired,
        firings,
    })
}

/// For each frame, each mover and the number of its firing; and the different firings.
fn encode_firings<R>(
    names: &Names,
    phases: &[Phase<R>],
    convert: Convert<R>,
) -> (Vec<Vec<usize>>, Vec<FiringData>) {
    let (mut numbers, mut firings, mut fired) = (HashMap::new(), Vec::new(), Vec::new());
    let mut registers = vec![None; names.network.node_count()];
    for frame in phases.iter().flat_map(|phase| &phase.frames) {
        let register = |node: NodeId| registers[node.index()].map(|it| convert(node, it));
        let mut pairs = Vec::new();
        for (node, firing) in &frame.firings {
            let stale = variables::stale_reads(*node, firing, &register).into_iter().map(|it| {
                (it.read, it.neighbour.0, value_text(&it.true_value, names, MAX_VALUE_CHARS))
            });
            let Firing { rule, file, line, reads, draws, .. } = firing.clone();
            let data = FiringData { rule, file, line, reads, draws, stale: stale.collect() };
            let number = numbers.entry(data).or_insert_with_key(|data| {
                firings.push(data.clone());
                firings.len() - 1
            });
            pairs.extend([node.index(), *number]);
        }
        fired.push(pairs);
        frame.changes.iter().for_each(|(node, register)| registers[node.index()] = Some(register));
    }
    (fired, firings)
}

fn encode_variable(names: &Names, table: &Table, position: usize) -> Json {
    let variable = &table.variables[position];
    let each = |show: &dyn Fn(usize) -> Json| Json::from_iter((0..variable.values.len()).map(show));
    let text = |value: &Value| value_text(value, names, MAX_VALUE_CHARS);
    let mut pointers = table.pointers().enumerate();
    let arrow = pointers.find(|(_, (pointer, _))| pointer.name == variable.name);
    let target = |rank: usize| match variable.values[rank] {
        Value::Node(node) => node.into(),
        _ => Json::Null,
    };
    let by_neighbour = |rank: usize| match &variable.values[rank] {
        Value::PerLink(links) => {
            links.iter().map(|(far, it)| (far.to_string(), text(it))).collect()
        }
        _ => json!({}),
    };
    let is_in_caption = table.in_captions().any(|it| it.name == variable.name);
    json!({
        "values": each(&|rank| text(&variable.values[rank]).into()),
        "lines": is_in_caption.then(|| each(&|rank| variable.line(names, rank).into())),
        "colours": each(&|rank| variable.colour(rank).into()),
        "keys": variable.legend_ranks(),
        "input": variable.is_input,
        "perLink": variable.is_per_link().then(|| each(&by_neighbour)),
        "arrow": arrow.map(|(lane, (_, colour))| {
            json!({ "lane": lane, "colour": colour, "targets": each(&target) })
        }),
    })
}
