//! Collects a run, and thins it whenever it outgrows a page.

use selfstab_graph::{Answers, LinkId, Network, NodeId};
use selfstab_protocol::internal::Firing;
use serde::Serialize;
use serde_json::{Value, json};

use super::document::{self, View};
pub use super::phase::Cause;
use super::phase::Phase;
use super::{MAX_BYTES, TooLarge, check};
use crate::Picture;

/// The run is thinned whenever it holds more registers than this. About as many fill a page.
const MAX_REGISTERS: usize = 240_000;

/// What a page says besides the events of its run.
#[derive(Clone, Debug, Default, Serialize)]
pub struct RunInfo {
    /// The protocol's rules files, the main one first.
    pub sources: Vec<SourceFile>,
    /// Whether a rule reads copies of the neighbours' registers, which may be out of date.
    pub copies: bool,
    /// How the execution ended.
    pub ending: Option<String>,
    /// Whether that is a failure.
    pub failed: bool,
}

/// One rules file.
#[derive(Clone, Debug, Serialize)]
pub struct SourceFile {
    /// Its name, as a [`Firing`] gives it.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// The run so far. Registers are kept as they come, and only those that survive thinning are ever
/// converted to text.
pub struct PageBuilder<R> {
    /// Never empty.
    pub(super) phases: Vec<Phase<R>>,
    /// How many more registers can be stored before the run is thinned.
    room: usize,
    enabled: Vec<bool>,
}

impl<R: Clone> PageBuilder<R> {
    /// Starts a run on `network` from the registers `start`, one for each node.
    pub fn new(network: &Network, start: &[R]) -> Result<Self, TooLarge> {
        check(network)?;
        assert_eq!(start.len(), network.node_count(), "each node has one register");
        Ok(Self {
            phases: vec![Phase::new(Cause::Start, start, Vec::new())],
            room: MAX_REGISTERS - start.len(),
            enabled: vec![false; start.len()],
        })
    }

    /// Begins a phase in the current state.
    pub fn begin(&mut self, cause: Cause) {
        let phase = self.current();
        match cause {
            Cause::Cycle if phase.frames.len() == 1 => phase.cause = cause,
            _ => {
                let next = phase.next(cause);
                self.phases.push(next);
            }
        }
    }

    /// Adds a move to the current step.
    pub fn add_move(&mut self, node: NodeId, register: R, firing: Option<Firing>) {
        self.edit(|phase| phase.add_move(node, register, firing));
    }

    /// Ends the current step, in a configuration that may be known to be legitimate or not.
    pub fn end_step(&mut self, legitimate: Option<bool>) {
        self.current().end_step(legitimate);
    }

    /// Adds a corruption by the latest fault.
    pub fn add_corruption(&mut self, node: NodeId, register: R) {
        self.edit(|phase| phase.add_corruption(node, register));
    }

    /// The latest fault takes `link` down if it is up, and up if it is down.
    pub fn flip(&mut self, link: LinkId) {
        self.current().flip(link);
    }

    /// Says whether `node` is now enabled. At first none is.
    pub fn set_enabled(&mut self, node: NodeId, enabled: bool) {
        if std::mem::replace(&mut self.enabled[node.index()], enabled) != enabled {
            self.edit(|phase| phase.toggle_enabled(node));
        }
    }

    /// Says that the network has stabilized on these answers.
    pub fn set_stable(&mut self, answers: Answers) {
        self.current().stable = Some(answers);
    }

    /// Says that the recording ends before the current phase does.
    pub fn set_truncated(&mut self) {
        self.current().is_truncated = true;
    }

    /// Jumps to this configuration. `skipped` describes what lay in between.
    pub fn skip_to(&mut self, registers: &[R], down: &[LinkId], skipped: String) {
        self.phases.push(Phase::new(Cause::Skip(skipped), registers, down.to_vec()));
    }

    fn current(&mut self) -> &mut Phase<R> {
        self.phases.last_mut().expect("a run has its start")
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Phase<R>)) {
        let phase = self.current();
        let before = phase.stored();
        edit(phase);
        let added = phase.stored().saturating_sub(before);
        self.room = self.room.saturating_sub(added);
        if self.room == 0 {
            self.thin(MAX_REGISTERS * 3 / 4);
            self.room = MAX_REGISTERS.saturating_sub(self.stored()).max(MAX_REGISTERS / 4);
        }
    }

    /// The page, thinned until it fits. `encode` gives the figure and the run for the page's
    /// script, or `None` as soon as they are known to be too large.
    pub(super) fn finish<T: Serialize>(
        mut self,
        picture: &Picture,
        info: &RunInfo,
        view: &View,
        mut encode: impl FnMut(&[Phase<R>]) -> Option<(Value, T)>,
    ) -> Result<String, TooLarge> {
        loop {
            let html = encode(&self.phases).map(|(mut figure, run)| {
                figure["info"] = json!(info);
                let run = serde_json::to_string(&run).expect("numbers and strings are JSON");
                document::assemble(picture, view, &figure.to_string(), &run)
            });
            if let Some(html) = html.filter(|html| html.len() <= MAX_BYTES) {
                return Ok(html);
            }
            if !self.thin(self.stored() * 2 / 3) {
                let cause = "the replay page would pass 10 MB even with no move shown; \
                             use fewer faults or a lower bound";
                return Err(TooLarge(cause.to_owned()));
            }
        }
    }

    fn stored(&self) -> usize {
        self.phases.iter().map(Phase::stored).sum()
    }

    /// Thins the longest phases first, so that a short recovery keeps every move, until at most
    /// `goal` registers are stored. Returns whether anything could be thinned.
    fn thin(&mut self, goal: usize) -> bool {
        let mut thinned = false;
        while self.stored() > goal {
            let excess = self.stored() - goal;
            let mut phases = Vec::from_iter(self.phases.iter_mut().filter(|it| it.can_thin()));
            phases.sort_unstable_by_key(|phase| phase.stored());
            let Some(longest) = phases.pop() else { break };
            let runner_up = phases.last().map_or(0, |phase| phase.stored());
            longest.thin(longest.stored().saturating_sub(excess).max(runner_up));
            thinned = true;
        }
        thinned
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Node `k` moves about once in `2^k` steps.
    fn long_phase() -> Phase<u32> {
        let mut phase = Phase::new(Cause::Start, &[0; 7], vec![]);
        for step in 1..=300_u32 {
            phase.add_move(NodeId(step.trailing_zeros() % 7), step, None);
            phase.end_step(None);
        }
        phase
    }

    #[test]
    fn one_pass_thins_a_phase_far_enough_and_not_much_further() {
        for goal in 40..300 {
            let mut phase = long_phase();
            phase.thin(goal);
            assert!((goal / 2..=goal).contains(&phase.stored()), "{} of {goal}", phase.stored());
        }
        let mut phase = long_phase();
        while phase.can_thin() {
            phase.thin(0);
        }
        assert_eq!((phase.stored(), phase.frames[1].moves), (14, 300));
    }
}
