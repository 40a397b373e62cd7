//! Draws candidates, and makes small changes to them. It knows nothing of any one protocol.
//!
//! Each kind of change is listed in a table with its weight. The weights are heuristic. They favour
//! changes that keep most of an execution, and give the disruptive ones a small share so that the
//! search can leave a local maximum. They affect only how soon a slow execution is found, never
//! whether a result is right. `scripts/bench.sh worst shares` shows the effect of changing one.

mod script;
mod start;
mod strategy;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use selfstab_protocol::Chaos;

use super::candidate::{Activation, Candidate, Evaluated, QueuePolicy, ScriptEntry, Strategy};
use super::problem::Problem;
use super::processors::Processors;

#[derive(Clone, Copy)]
enum CoarseChange {
    NewStrategy,
    Strategy,
    Start,
}

/// There are far more starts than strategies, so most changes go to the start.
const COARSE_CHANGES: &[(u32, CoarseChange)] =
    &[(1, CoarseChange::NewStrategy), (3, CoarseChange::Strategy), (12, CoarseChange::Start)];

#[derive(Clone, Copy)]
enum FineChange {
    Start,
    /// Changes a processor's start, and lets it act first. If its move undoes the change, the
    /// execution has grown at the front.
    Prepend,
    /// Cuts the script short, and lets a changed strategy finish the execution.
    NewEnding,
    Script,
}

/// The coarse population has chosen the start already, so most changes go to the script.
const FINE_CHANGES: &[(u32, FineChange)] = &[
    (1, FineChange::Start),
    (1, FineChange::Prepend),
    (1, FineChange::NewEnding),
    (5, FineChange::Script),
];

/// After a change, another follows one time in this many: some gains need two changes at once.
const ANOTHER_COARSE_CHANGE: u32 = 4;
const ANOTHER_FINE_CHANGE: u32 = 3;

/// Under `read-write`, about the most steps that [`FineChange::Prepend`] gives a processor.
const MAX_PREPENDED_STEPS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum BeamStart {
    Random,
    NearCurrent,
    /// Some point of the current execution.
    Midway,
}

/// Half of the beams look for a better start, and half for a better ending.
const BEAM_STARTS: &[(u32, BeamStart)] =
    &[(2, BeamStart::Random), (2, BeamStart::NearCurrent), (4, BeamStart::Midway)];

pub(super) struct Mutator<'a, 's> {
    problem: &'a Problem<'a>,
    /// The registers that corrupt ones are drawn near to.
    settled: &'s dyn Processors,
    pub rng: Pcg64Mcg,
    chaos: Chaos,
}

impl<'a, 's> Mutator<'a, 's> {
    pub(super) fn new(problem: &'a Problem<'a>, settled: &'s dyn Processors, seed: u64) -> Self {
        Self { problem, settled, rng: Pcg64Mcg::seed_from_u64(seed), chaos: Chaos::new(!seed) }
    }

    /// A random start under the random daemon.
    pub(super) fn random_run(&mut self) -> Candidate<'a> {
        let start = self.random_start();
        let strategy =
            Strategy::plain(QueuePolicy::Random, self.problem.nodes(), self.rng.random());
        Candidate { start, script: Vec::new(), strategy }
    }

    /// A random start under any daemon.
    pub(super) fn fresh(&mut self) -> Candidate<'a> {
        let mut candidate = self.random_run();
        self.redraw_strategy(&mut candidate.strategy);
        candidate
    }

    /// Another start or another strategy, and no script.
    pub(super) fn coarse_change(&mut self, current: &Evaluated<'a>) -> Candidate<'a> {
        let mut candidate = current.candidate.with_script(Vec::new());
        loop {
            match self.weighted(COARSE_CHANGES) {
                CoarseChange::NewStrategy => self.redraw_strategy(&mut candidate.strategy),
                CoarseChange::Strategy => self.change_strategy(&mut candidate.strategy),
                CoarseChange::Start => _ = self.change_start(&mut *candidate.start, &*current.end),
            }
            if !self.one_time_in(ANOTHER_COARSE_CHANGE) {
                return candidate;
            }
        }
    }

    /// Much the same execution, with a change at one point.
    pub(super) fn fine_change(&mut self, current: &Evaluated<'a>) -> Candidate<'a> {
        let mut candidate = current.candidate.clone();
        let Candidate { start, script, strategy } = &mut candidate;
        loop {
            match self.weighted(FINE_CHANGES) {
                FineChange::Start => _ = self.change_start(&mut **start, &*current.end),
                FineChange::Prepend => {
                    let node = self.change_start(&mut **start, &*current.end);
                    let entry = ScriptEntry::Activate(Activation::new(node, self.rng.random()));
                    let composite = self.problem.model.is_composite();
                    let steps = if composite { 1 } else { self.length_up_to(MAX_PREPENDED_STEPS) };
                    script.splice(..0, vec![entry; steps]);
                }
                FineChange::NewEnding => {
                    script.truncate(self.position_in(script));
                    script.push(ScriptEntry::Random(self.rng.random()));
                    self.change_strategy(strategy);
                }
                FineChange::Script => self.change_script(script),
            }
            if !self.one_time_in(ANOTHER_FINE_CHANGE) {
                return candidate;
            }
        }
    }

    /// The starts of a beam search of this width, and how much of the script it is to keep.
    pub(super) fn beam_starts(
        &mut self,
        current: &Evaluated<'a>,
        width: usize,
    ) -> (Vec<Box<dyn Processors + 'a>>, usize) {
        let kind = self.weighted(BEAM_STARTS);
        if kind == BeamStart::Midway {
            let Candidate { start, script, .. } = &current.candidate;
            return (vec![start.clone()], self.position_in(script));
        }
        let start = |_| match kind {
            BeamStart::Random => self.random_run().start,
            _ => self.coarse_change(current).start,
        };
        ((0..2 * width).map(start).collect(), 0)
    }

    /// One of `choices`, each as likely as its weight says.
    fn weighted<T: Copy>(&mut self, choices: &[(u32, T)]) -> T {
        let mut left = self.below(choices.iter().map(|(weight, _)| weight).sum());
        let mut reached = |weight| left.checked_sub(weight).map(|rest| left = rest).is_none();
        choices.iter().find(|&&(weight, _)| reached(weight)).expect("the weights add up").1
    }

    pub(super) fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn one_time_in(&mut self, times: u32) -> bool {
        self.below(times) == 0
    }

    fn any_node(&mut self) -> u32 {
        self.below(self.problem.nodes())
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.rng.random_range(0..bound)
    }
}
