//! Changes to a stretch of a script.

use rand::Rng;

use super::Mutator;
use crate::worst::candidate::ScriptEntry;

#[derive(Clone, Copy)]
enum ScriptChange {
    Delete,
    InsertRandom,
    LeaveToStrategy,
    /// Many a worst case is one stretch over and over.
    Repeat,
    Rotate,
    /// Draws again which rule fires in one activation, and whether it shares a step.
    Reseed,
}

/// Inserting and reordering can lengthen an execution directly, so they count double.
const SCRIPT_CHANGES: &[(u32, ScriptChange)] = &[
    (1, ScriptChange::Delete),
    (2, ScriptChange::InsertRandom),
    (1, ScriptChange::LeaveToStrategy),
    (1, ScriptChange::Repeat),
    (2, ScriptChange::Rotate),
    (1, ScriptChange::Reseed),
];

const MAX_INSERTED: usize = 8;

impl Mutator<'_, '_> {
    pub(super) fn change_script(&mut self, script: &mut Vec<ScriptEntry>) {
        let from = self.position_in(script);
        let stretch = from..script.len().min(from + self.length_up_to(script.len()));
        match self.weighted(SCRIPT_CHANGES) {
            ScriptChange::Delete => drop(script.drain(stretch)),
            ScriptChange::InsertRandom => {
                let count = self.length_up_to(MAX_INSERTED);
                script
                    .splice(from..from, (0..count).map(|_| ScriptEntry::Random(self.rng.random())));
            }
            ScriptChange::LeaveToStrategy => {
                let entries = vec![ScriptEntry::ByStrategy; self.length_up_to(2 * stretch.len())];
                script.splice(stretch, entries);
            }
            ScriptChange::Repeat => drop(script.splice(from..from, script[stretch].to_vec())),
            ScriptChange::Rotate => {
                let by = self.length_up_to(stretch.len()).min(stretch.len());
                match self.rng.random() {
                    true => script[stretch].rotate_left(by),
                    false => script[stretch].rotate_right(by),
                }
            }
            ScriptChange::Reseed => {
                if let Some(ScriptEntry::Activate(activation)) = script.get_mut(from) {
                    (activation.seed, activation.joins) = self.rng.random();
                }
            }
        }
    }

    /// A length from 1 to about `max`. Each order of magnitude is as likely as another.
    pub(super) fn length_up_to(&mut self, max: usize) -> usize {
        let magnitude = self.below(max.max(1).ilog2().min(30) + 1);
        1 + self.below(1 << magnitude) as usize
    }

    pub(super) fn position_in(&mut self, script: &[ScriptEntry]) -> usize {
        self.rng.random_range(0..=script.len() as u64) as usize
    }
}
