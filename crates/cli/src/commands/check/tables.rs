//! `--csv` and `--plot`: the worst cases as a table, and against the number of nodes.

use std::io::{self, Write};
use std::path::Path;

use selfstab_view::plot::{self, Axis, Panel};

use super::CheckArgs;
use super::results::{Results, Row};
use super::summary::Summary;
use crate::output::files::OutputFile;
use crate::process::console;
use crate::process::exit::Result;

/// If one file fails, the other is still written. The results of a check that `was_stopped` do not
/// replace an earlier file.
pub(super) fn save(
    args: &CheckArgs,
    protocol: &str,
    results: &Results,
    was_stopped: bool,
) -> Result<()> {
    let write = |wanted: &Path, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        OutputFile::write_results(wanted, !was_stopped, fill)
    };
    let csv = args
        .csv
        .as_deref()
        .map_or(Ok(()), |path| write(path, &|out| write_csv(out, protocol, results)));
    let plot = args.plot.as_deref().map_or(Ok(()), |path| {
        let panels = panels(args, protocol, results);
        if panels.is_empty() {
            console::note(format!(
                "nothing is written to {}: no worst case is known",
                path.display()
            ));
            return Ok(());
        }
        write(path, &|out| out.write_all(plot::svg(&panels, 2).as_bytes()))
    });
    csv.and(plot)
}

fn write_csv(out: &mut dyn Write, protocol: &str, results: &Results) -> io::Result<()> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or(String::new(), |value| value.to_string())
    }
    let mut table = csv::Writer::from_writer(out);
    let mut needs_header = true;
    for row @ Row { graph, roots, outcome, .. } in &results.rows {
        let summary = Summary::new(vec![row]);
        let mut worst_cases = summary.worst_cases();
        if worst_cases.is_empty() {
            worst_cases.push(Default::default());
        }
        for (layer, worst) in worst_cases {
            let cells = [
                ("protocol", protocol.into()),
                ("graph", graph.source.clone()),
                ("nodes", graph.nodes.to_string()),
                ("links", graph.links.to_string()),
                ("roots", roots.join(" ")),
                ("parameters", outcome.parameters.to_string()),
                ("model", outcome.model.to_string()),
                ("fair", outcome.fair.to_string()),
                ("verdict", outcome.verdict.to_string()),
                ("states", cell(outcome.states)),
                ("safe", cell(outcome.safe)),
                ("closed", cell(outcome.closed)),
                ("weak", cell(outcome.weak)),
                ("layer", cell(layer)),
                ("steps", cell(worst.steps)),
                ("moves", cell(worst.moves)),
                ("rounds", cell(worst.rounds)),
                ("expected_steps", cell(summary.expected().map(|(steps, _)| steps))),
                ("expected_moves", cell(summary.expected().map(|(_, moves)| moves))),
            ];
            if std::mem::take(&mut needs_header) {
                table.write_record(cells.iter().map(|(heading, _)| heading))?;
            }
            table.write_record(cells.iter().map(|(_, cell)| cell))?;
        }
    }
    table.flush()
}

/// One value of a quantity, over all networks of one size.
struct Point {
    title: String,
    unit: &'static str,
    model: &'static str,
    nodes: usize,
    value: f64,
}

fn points(args: &CheckArgs, results: &Results) -> Vec<Point> {
    let mut points = Vec::new();
    for same_size in results.rows.chunk_by(|a, b| a.graph.nodes == b.graph.nodes) {
        // After a time-out some networks of the last size may be missing, but then a row of that
        // size is incomplete too, and the summary has no worst case.
        for model in args.models() {
            let summary =
                Summary::new(same_size.iter().filter(|it| it.outcome.model == model).collect());
            let mut add = |title: String, unit, value: Option<f64>| {
                let (model, nodes) = (model.name(), same_size[0].graph.nodes);
                points.extend(value.map(|value| Point { title, unit, model, nodes, value }));
            };
            for (layer, worst) in summary.worst_cases() {
                let place = layer.map_or(String::new(), |layer| format!(" ({layer})"));
                for (unit, most) in
                    [("steps", worst.steps), ("moves", worst.moves), ("rounds", worst.rounds)]
                {
                    add(format!("worst case in {unit}{place}"), unit, most.map(|most| most as f64));
                }
            }
            let (steps, moves) = summary.expected().unzip();
            add("worst expected steps".into(), "steps", steps);
            add("worst expected moves".into(), "moves", moves);
        }
    }
    points
}

/// A panel for each quantity that is known, with a line for each model.
fn panels(args: &CheckArgs, protocol: &str, results: &Results) -> Vec<Panel> {
    let mut points = points(args, results);
    let mut panels = Vec::new();
    while let Some(Point { title, unit, .. }) = points.first() {
        let title = title.clone();
        let mut panel =
            Panel::new(format!("{protocol}: {title}"), Axis::linear("nodes"), Axis::linear(*unit));
        for model in args.models() {
            let line = points.extract_if(.., |it| it.title == title && it.model == model.name());
            let line = Vec::from_iter(line.map(|point| (point.nodes as f64, point.value)));
            if !line.is_empty() {
                panel = panel.series(model.name(), line);
            }
        }
        panels.push(panel);
    }
    panels
}
