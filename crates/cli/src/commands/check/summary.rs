//! The verdict and the worst case over several rows of one model.

use selfstab_check::internal::Part;
use selfstab_check::{Verdict, Worst};
use selfstab_graph::internal::{counted, grouped};

use super::results::Row;

pub(super) struct Summary<'a, 'b> {
    pub rows: Vec<&'b Row<'a>>,
    /// The first that fails, or else the first that is incomplete, or else the slowest.
    pub decisive: &'b Row<'a>,
}

impl<'a, 'b> Summary<'a, 'b> {
    /// There must be a row.
    pub(super) fn new(rows: Vec<&'b Row<'a>>) -> Self {
        let decisive = rows.iter().rev().max_by_key(|row| row.outcome.severity());
        Self { decisive: decisive.expect("there is a row"), rows }
    }

    fn all_stabilize(&self) -> bool {
        self.rows.iter().all(|row| row.outcome.stabilizes())
    }

    /// The worst case of each layer by its name, or else of the whole protocol with no name. There
    /// is none unless every row stabilizes.
    pub(super) fn worst_cases(&self) -> Vec<(Option<&'static str>, Worst)> {
        let mut merged = Vec::<(_, Worst)>::new();
        for Row { outcome, .. } in self.rows.iter().filter(|_| self.all_stabilize()) {
            let layers = outcome.details.layers.iter().map(|layer| (Some(layer.name), layer.worst));
            let whole = outcome.details.layers.is_empty().then_some((None, outcome.worst));
            for (name, worst) in layers.chain(whole) {
                match merged.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, known)) => *known = known.max(worst),
                    None => merged.push((name, worst)),
                }
            }
        }
        merged
    }

    /// The greatest expected steps and moves, if every row has them.
    pub(super) fn expected(&self) -> Option<(f64, f64)> {
        self.rows.iter().try_fold((0.0, 0.0), |(steps, moves): (f64, f64), row| {
            let values = &row.outcome.expected.as_ref()?.values;
            Some((steps.max(values.steps), moves.max(values.moves)))
        })
    }

    pub(super) fn verdict_words(&self, draws: bool) -> String {
        let outcome = &self.decisive.outcome;
        match outcome.verdict {
            Verdict::Stabilizes if draws => "stabilizes with probability 1".into(),
            Verdict::Stabilizes if outcome.assumption.is_some() => "stabilizes*".into(),
            verdict => verdict.name().into(),
        }
    }

    /// The steps and moves, or for a protocol with layers the moves in each.
    pub(super) fn worst_words(&self) -> String {
        let words = |(layer, worst): (Option<&str>, Worst)| match (layer, worst.steps, worst.moves)
        {
            (Some(name), _, moves) => {
                format!("{name} {}", moves.map_or("unbounded".into(), grouped))
            }
            (None, Some(steps), Some(moves)) => {
                format!("{}, {}", counted(steps, "step"), counted(moves, "move"))
            }
            (None, _, Some(moves)) => counted(moves, "move"),
            (None, _, None) => "no bound".into(),
        };
        Vec::from_iter(self.worst_cases().into_iter().map(words)).join(", ")
    }

    /// The rounds, of each layer if there are several.
    pub(super) fn rounds_words(&self) -> String {
        if !self.decisive.outcome.model.is_composite() {
            return String::new();
        }
        let is_unknown = self.rows.iter().any(|row| row.outcome.lacks(Part::Rounds));
        let missing = if is_unknown { "unknown" } else { "no bound" };
        let words = |(_, worst): (_, Worst)| worst.rounds.map_or(missing.into(), grouped);
        Vec::from_iter(self.worst_cases().into_iter().map(words)).join(", ")
    }

    pub(super) fn expected_words(&self) -> String {
        let words = |(steps, moves)| format!("{} steps, {} moves", decimal(steps), decimal(moves));
        self.expected().map_or(String::new(), words)
    }
}

/// To six significant digits, without zeros at the end.
fn decimal(value: f64) -> String {
    let whole_digits = value.max(1.0).log10() as usize + 1;
    let text = format!("{value:.*}", 6usize.saturating_sub(whole_digits));
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}
