//! The CSV table: a row for each stabilization. `docs/stress.md` lists the columns, and none may
//! be renamed or dropped.

use std::borrow::Cow;
use std::io::{self, Write};

use selfstab_protocol::Model;
use selfstab_runtime::{Daemon, Engine, RegisterKind, Start, Wait};
use serde::Serialize;

use super::args::SweepArgs;
use super::sample::{Phase, Point, Sample};
use crate::commands::run::Ports;
use crate::output::files::cells::{self, as_text};

const SCHEMA: u64 = 1;

#[derive(Serialize)]
struct Row<'a> {
    family: Cow<'a, str>,
    size: u32,
    graph: Cow<'a, str>,
    nodes: usize,
    links: usize,
    diameter: Option<u32>,
    max_degree: usize,
    protocol: Cow<'a, str>,
    engine: &'a str,
    daemon: Option<Daemon>,
    wait: Option<Wait>,
    workers: Option<usize>,
    register: Option<RegisterKind>,
    start: Start,
    ports: &'a str,
    seed: u64,
    phase: usize,
    fault: Option<String>,
    verdict: &'a str,
    seconds: f64,
    steps: u64,
    moves: u64,
    loops: u64,
    rounds: Option<u64>,
    path_round: Option<u64>,
    count_round: Option<u64>,
    exit_round: Option<u64>,
    bcc_round: Option<u64>,
    max_register_bits: u64,
    peak_register_bits: u64,
    height: Option<u32>,
    disturbed: Option<usize>,
    radius: Option<u32>,
    schema: u64,
    /// The last three are columns only in a table where they matter.
    #[serde(skip_serializing_if = "Option::is_none")]
    parameters: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<Option<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Model>,
}

pub(super) fn write(out: &mut dyn Write, points: &[Point], args: &SweepArgs) -> io::Result<()> {
    let mut table = cells::writer(out);
    let samples = || points.iter().flat_map(|point| &point.samples);
    let has_parameters = samples().any(|sample| sample.parameters.iter().next().is_some());
    let has_windows = samples().any(|sample| sample.window.is_some());
    let has_models = args.engine.model.is_some() || samples().any(|it| it.model.is_composite());
    for point in points {
        for sample in &point.samples {
            for phase in (0..).map_while(|index| sample.phase(index)) {
                let mut row = row(point, sample, &phase, args);
                row.parameters = has_parameters.then(|| assignments(sample));
                row.window = has_windows.then_some(sample.window);
                row.model = has_models.then_some(sample.model);
                table.serialize(row)?;
            }
        }
    }
    table.flush()
}

/// As `--set` takes them, with spaces between.
fn assignments(sample: &Sample) -> String {
    let each = sample.parameters.iter().map(|(name, value)| format!("{name}={value}"));
    Vec::from_iter(each).join(" ")
}

fn row<'a>(point: &'a Point, sample: &'a Sample, phase: &Phase, args: &SweepArgs) -> Row<'a> {
    let Phase { index, verdict, metrics, recovery } = *phase;
    let settled = |field| metrics.settled.as_ref()?.get(field).copied();
    let (daemon, wait, workers) = match sample.engine {
        Engine::Sim(daemon) => (Some(daemon), None, None),
        Engine::Threads(wait) => (None, Some(wait), None),
        Engine::Pool(workers) => (None, None, Some(workers)),
        _ => (None, None, None),
    };
    Row {
        family: as_text(&point.family.text),
        size: point.size,
        graph: as_text(&point.graph),
        nodes: sample.shape.nodes,
        links: sample.shape.links,
        diameter: sample.shape.diameter,
        max_degree: sample.shape.max_degree,
        protocol: as_text(&sample.protocol),
        engine: sample.engine.name(),
        daemon,
        wait,
        workers,
        register: daemon.is_none().then_some(args.engine.register.unwrap_or_default()),
        start: args.start,
        ports: if args.ports == Ports::Shuffle { "shuffle" } else { "input" },
        seed: sample.seed,
        phase: index,
        fault: recovery.map(|recovery| recovery.fault.to_string()),
        verdict: verdict.name(),
        seconds: metrics.seconds,
        steps: metrics.steps,
        moves: metrics.moves,
        loops: metrics.loops,
        rounds: metrics.rounds,
        path_round: settled("path"),
        count_round: settled("count"),
        exit_round: settled("exit"),
        bcc_round: settled("bcc"),
        max_register_bits: metrics.max_register_bits,
        peak_register_bits: metrics.peak_register_bits,
        height: sample.heights.get(index).copied().flatten(),
        disturbed: recovery.map(|recovery| recovery.disturbed),
        radius: recovery.map(|recovery| recovery.radius),
        schema: SCHEMA,
        parameters: None,
        window: None,
        model: None,
    }
}
