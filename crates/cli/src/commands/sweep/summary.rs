//! The medians and maxima of each protocol at each point, as tables and as a plot.
//!
//! A run has a phase for each stabilization: phase 0 follows the start, and phase K the Kth fault.

use std::io::{self, Write};

use selfstab_graph::internal::grouped;
use selfstab_graph::printable;
use selfstab_runtime::Fault;
use selfstab_view::plot::{self, Axis, Panel};

use super::family::distinct;
use super::sample::{Phase, Point, Sample};
use crate::numbers::duration;
use crate::process::console::{BOLD, styled};

/// A column of a table, and a panel of the plot.
struct Quantity {
    heading: &'static str,
    title: &'static str,
    axis: fn() -> Axis,
    of: fn(&Phase) -> Option<f64>,
    show: fn(f64) -> String,
}

const ROUNDS: Quantity = Quantity {
    heading: "rounds",
    title: "Rounds to stabilize",
    axis: || Axis::log("rounds"),
    of: |phase| phase.metrics.rounds.map(|rounds| rounds as f64),
    show: integer,
};
const MOVES: Quantity = Quantity {
    heading: "moves",
    title: "Moves to stabilize",
    axis: || Axis::log("moves"),
    of: |phase| Some(phase.metrics.moves as f64),
    show: integer,
};
const BITS: Quantity = Quantity {
    heading: "register bits",
    title: "Largest register, once stable",
    axis: || Axis::log("bits"),
    of: |phase| Some(phase.metrics.max_register_bits as f64),
    show: integer,
};
const DISTURBED: Quantity = Quantity {
    heading: "disturbed",
    title: "Processors that moved",
    axis: || Axis::linear("processors"),
    of: |phase| Some(phase.recovery?.disturbed as f64),
    show: integer,
};
const RADIUS: Quantity = Quantity {
    heading: "fault radius",
    title: "Fault radius",
    axis: || Axis::linear("hops"),
    of: |phase| Some(phase.recovery?.radius.into()),
    show: integer,
};
const TIME: Quantity = Quantity {
    heading: "time",
    title: "Time to stabilize",
    axis: || Axis::log("seconds"),
    of: |phase| Some(phase.metrics.seconds),
    show: duration,
};

const AFTER_THE_START: &[Quantity] = &[ROUNDS, MOVES, BITS, TIME];
const AFTER_A_FAULT: &[Quantity] = &[ROUNDS, MOVES, DISTURBED, RADIUS, TIME];
/// A fault can cost no moves, which a logarithmic axis could not show.
const PLOTTED_AFTER_A_FAULT: &[Quantity] =
    &[Quantity { title: "Moves", axis: || Axis::linear("moves"), ..MOVES }, RADIUS];

fn integer(count: f64) -> String {
    grouped(count as u64)
}

#[derive(Clone, Copy)]
enum Statistic {
    /// Of an even number of values, the lower middle one.
    Median,
    Maximum,
}

/// The runs of one protocol at one point.
struct Group<'a> {
    point: &'a Point<'a>,
    samples: Vec<&'a Sample>,
}

impl Group<'_> {
    fn passed(&self, phase: usize) -> impl Iterator<Item = Phase<'_>> {
        self.samples.iter().filter_map(move |sample| sample.phase(phase)).filter(Phase::passed)
    }

    /// `None` unless every run passed this phase: the other runs alone would give too low a value.
    fn value(&self, phase: usize, quantity: &Quantity, statistic: Statistic) -> Option<f64> {
        let mut values = Vec::from_iter(self.passed(phase).filter_map(|it| (quantity.of)(&it)));
        values.sort_unstable_by(f64::total_cmp);
        (values.len() == self.samples.len()).then(|| match statistic {
            Statistic::Median => values[(values.len() - 1) / 2],
            Statistic::Maximum => values[values.len() - 1],
        })
    }

    /// The median, and after a fault the maximum too.
    fn cell(&self, phase: usize, quantity: &Quantity) -> String {
        let show = |statistic| self.value(phase, quantity, statistic).map(quantity.show);
        match (show(Statistic::Median), show(Statistic::Maximum)) {
            (Some(median), Some(maximum)) if phase > 0 => format!("{median} ({maximum})"),
            (median, _) => median.unwrap_or_else(|| "-".into()),
        }
    }

    fn series_name(&self) -> String {
        format!("{} on {}", self.samples[0].protocol, self.point.family.text)
    }
}

pub(super) struct Summary<'a> {
    groups: Vec<Group<'a>>,
    faults: &'a [Fault],
}

impl<'a> Summary<'a> {
    pub(super) fn new(points: &'a [Point], faults: &'a [Fault]) -> Self {
        let mut groups = Vec::new();
        for point in points {
            for protocol in distinct(point.samples.iter().map(|sample| sample.protocol.as_str())) {
                let samples = point.samples.iter().filter(|sample| sample.protocol == protocol);
                groups.push(Group { point, samples: samples.collect() });
            }
        }
        Self { groups, faults }
    }

    /// Those of `quantities` that some group has a value for.
    fn measured(&self, phase: usize, quantities: &'a [Quantity]) -> Vec<&'a Quantity> {
        let has =
            |group: &Group, quantity| group.value(phase, quantity, Statistic::Median).is_some();
        quantities.iter().filter(|it| self.groups.iter().any(|group| has(group, it))).collect()
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_table(out, 0, AFTER_THE_START)?;
        for (phase, fault) in (1..).zip(self.faults) {
            let fault = printable(&fault.to_string()).into_owned();
            writeln!(out, "\nCost of fault {phase}, {fault}: median (maximum)\n")?;
            self.write_table(out, phase, AFTER_A_FAULT)?;
        }
        if self.groups.iter().any(|group| group.samples[0].window.is_some()) {
            writeln!(
                out,
                "\nCosts count up to a window of legitimate moves: observed, not proved."
            )?;
        }
        Ok(())
    }

    fn write_table(
        &self,
        out: &mut dyn Write,
        phase: usize,
        all: &'a [Quantity],
    ) -> io::Result<()> {
        let quantities = self.measured(phase, all);
        let has_models = self.groups.iter().any(|group| group.samples[0].model.is_composite());
        let names = &["graph", "protocol", "model"][..if has_models { 3 } else { 2 }];
        let headings = names.iter().copied().chain(["nodes", "passed"]);
        let headings = headings.chain(quantities.iter().map(|quantity| quantity.heading));
        let mut rows = vec![Vec::from_iter(headings.map(String::from))];
        for group in &self.groups {
            let first = group.samples[0];
            let texts = [&group.point.graph, &first.protocol, first.model.name()];
            let mut row =
                Vec::from_iter(texts[..names.len()].iter().map(|it| printable(it).into()));
            row.push(grouped(first.shape.nodes));
            row.push(format!("{}/{}", group.passed(phase).count(), group.samples.len()));
            row.extend(quantities.iter().map(|quantity| group.cell(phase, quantity)));
            rows.push(row);
        }
        write_aligned(out, &rows, names.len())
    }

    /// The medians after the start. Then, for each fault, medians on the left and maxima on the
    /// right. Each panel has a line for each family and protocol.
    pub(super) fn plot(&self) -> String {
        let mut panels = Vec::new();
        let mut after_the_start = self.measured(0, AFTER_THE_START);
        if !self.faults.is_empty() && after_the_start.len() % 2 == 1 {
            // Keeps each fault's pair of panels in one row.
            after_the_start.retain(|quantity| quantity.heading != BITS.heading);
        }
        for quantity in after_the_start {
            let title = format!("{} (median)", quantity.title);
            panels.push(self.panel(title, 0, quantity, Statistic::Median));
        }
        for (phase, fault) in (1..).zip(self.faults) {
            for quantity in self.measured(phase, PLOTTED_AFTER_A_FAULT) {
                let title = |statistic| format!("{} after {fault} ({statistic})", quantity.title);
                panels.push(self.panel(title("median"), phase, quantity, Statistic::Median));
                panels.push(self.panel(title("maximum"), phase, quantity, Statistic::Maximum));
            }
        }
        plot::svg(&panels, 2)
    }

    fn panel(
        &self,
        title: String,
        phase: usize,
        quantity: &Quantity,
        statistic: Statistic,
    ) -> Panel {
        let point = |group: &Group| {
            Some((group.samples[0].shape.nodes as f64, group.value(phase, quantity, statistic)?))
        };
        let mut panel = Panel::new(title, Axis::log("nodes"), (quantity.axis)());
        for name in distinct(self.groups.iter().map(Group::series_name)) {
            let groups = self.groups.iter().filter(|group| group.series_name() == name);
            panel = panel.series(&name, groups.filter_map(point));
        }
        panel
    }
}

/// The first row is the heading. The first `left` columns are aligned left, and the others right.
fn write_aligned(out: &mut dyn Write, rows: &[Vec<String>], left: usize) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = Vec::from_iter((0..rows[0].len()).filter_map(width));
    for (index, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < left { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        let line = Vec::from_iter(cells).join("  ");
        writeln!(out, "{}", if index == 0 { styled(BOLD, line) } else { line })?;
    }
    Ok(())
}
