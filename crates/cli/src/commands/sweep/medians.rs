//! The medians of each protocol at each point, as a table for people and as a plot.

use std::io::{self, Write};

use selfstab_graph::printable;
use selfstab_runtime::Verdict;
use selfstab_view::plot::{self, Axis, Panel};

use super::measure::{Point, Sample};
use crate::numbers::{duration, grouped};
use crate::process::console::{BOLD, styled};

struct Quantity {
    heading: &'static str,
    title: &'static str,
    axis: fn() -> Axis,
    of: fn(&Sample) -> Option<f64>,
    show: fn(f64) -> String,
}

const QUANTITIES: [Quantity; 5] = [
    Quantity {
        heading: "rounds",
        title: "Rounds to stabilize",
        axis: || Axis::log("rounds"),
        of: |sample| sample.metrics.rounds.map(|rounds| rounds as f64),
        show: whole,
    },
    Quantity {
        heading: "moves",
        title: "Moves to stabilize",
        axis: || Axis::log("moves"),
        of: |sample| Some(sample.metrics.moves as f64),
        show: whole,
    },
    Quantity {
        heading: "register bits",
        title: "Largest register, once stable",
        axis: || Axis::log("bits"),
        of: |sample| Some(sample.metrics.max_register_bits as f64),
        show: whole,
    },
    Quantity {
        heading: "fault radius",
        title: "Reach of a run's widest fault",
        axis: || Axis::linear("hops"),
        of: |sample| sample.faults.iter().map(|fault| fault.radius).max().map(f64::from),
        show: whole,
    },
    Quantity {
        heading: "time",
        title: "Time to stabilize",
        axis: || Axis::log("seconds"),
        of: |sample| Some(sample.metrics.seconds),
        show: duration,
    },
];

fn whole(count: f64) -> String {
    grouped(count as u64)
}

/// The runs of one protocol at one point.
struct Group<'a> {
    point: &'a Point<'a>,
    protocol: &'a str,
    samples: Vec<&'a Sample>,
}

impl Group<'_> {
    fn passed(&self) -> usize {
        self.samples.iter().filter(|sample| sample.verdict == Verdict::Verified).count()
    }

    /// The lower of two middle values. `None` if a run failed: the rest would give too low a one.
    fn median(&self, of: fn(&Sample) -> Option<f64>) -> Option<f64> {
        let mut values =
            self.samples.iter().map(|sample| of(sample)).collect::<Option<Vec<_>>>()?;
        values.sort_by(f64::total_cmp);
        (self.passed() == values.len()).then(|| values[(values.len() - 1) / 2])
    }

    fn nodes(&self) -> usize {
        self.samples[0].shape.nodes
    }
}

pub(super) struct Medians<'a> {
    groups: Vec<Group<'a>>,
}

impl<'a> Medians<'a> {
    pub(super) fn new(points: &'a [Point]) -> Self {
        let mut groups = Vec::new();
        for point in points {
            for protocol in distinct(point.samples.iter().map(|sample| sample.protocol.as_str())) {
                let samples = point.samples.iter().filter(|sample| sample.protocol == protocol);
                groups.push(Group { point, protocol, samples: samples.collect() });
            }
        }
        Self { groups }
    }

    fn quantities(&self) -> Vec<&'static Quantity> {
        let known = |of| self.groups.iter().any(|group| group.median(of).is_some());
        QUANTITIES.iter().filter(|quantity| known(quantity.of)).collect()
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let quantities = self.quantities();
        let graphs = self.groups.iter().map(|group| group.point.graph.chars().count());
        let width = graphs.fold("graph".len(), usize::max);
        let protocols = self.groups.iter().map(|group| group.protocol.chars().count());
        let name_width = protocols.fold("protocol".len(), usize::max);
        let row = |[graph, protocol, nodes, passed]: [&str; 4], cells: Vec<String>| {
            let cells = String::from_iter(cells.iter().map(|cell| format!(" {cell:>13}")));
            let (graph, protocol) = (printable(graph), printable(protocol));
            format!("{graph:width$}  {protocol:name_width$} {nodes:>9} {passed:>7}{cells}")
        };
        let headings = quantities.iter().map(|quantity| quantity.heading.into()).collect();
        writeln!(out, "{}", styled(BOLD, row(["graph", "protocol", "nodes", "passed"], headings)))?;
        for group in &self.groups {
            let cell = |it: &&Quantity| group.median(it.of).map_or("-".into(), it.show);
            let passed = format!("{}/{}", group.passed(), group.samples.len());
            let lead = [&group.point.graph, group.protocol, &grouped(group.nodes()), &passed];
            writeln!(out, "{}", row(lead, quantities.iter().map(cell).collect()))?;
        }
        if self.groups.iter().any(|group| group.samples[0].window.is_some()) {
            writeln!(
                out,
                "\nCosts count up to a window of legitimate moves: observed, not proved."
            )?;
        }
        Ok(())
    }

    /// Up to four panels, with a line for each family and protocol.
    pub(super) fn plot(&self) -> String {
        let name = |group: &Group| format!("{} on {}", group.protocol, group.point.family.text);
        let panel = |quantity: &Quantity| {
            let title = format!("{} (median)", quantity.title);
            let mut panel = Panel::new(title, Axis::log("nodes"), (quantity.axis)());
            for line in distinct(self.groups.iter().map(name)) {
                let place =
                    |group: &Group| Some((group.nodes() as f64, group.median(quantity.of)?));
                let groups = self.groups.iter().filter(|group| name(group) == line);
                panel = panel.series(&line, groups.filter_map(place));
            }
            panel
        };
        let panels: Vec<_> = self.quantities().into_iter().take(4).map(panel).collect();
        plot::svg(&panels, 2)
    }
}

/// Each item once, in the order of first appearance.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}
