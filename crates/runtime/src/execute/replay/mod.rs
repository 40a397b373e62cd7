//! Takes a recording's steps again, one at a time, and checks every value.

mod event;
mod logged;
mod replayer;
mod scripted;
#[cfg(all(test, not(loom)))]
mod tests;
mod whole_loops;

use selfstab_protocol::internal::Program;

pub use self::event::Event;
use self::event::Observer;
use self::replayer::Replayer;
use super::outcome::Outcome;
use crate::base::verdict::Verdict;
use crate::control::run_goal::RunGoal;
use crate::model::configuration::Configuration;
use crate::record::error::ReplayError;
use crate::record::recording::Recording;

/// The replay of a recording, ready to [`execute`](Replay::execute).
///
/// It finds one serial order that explains every processor's log, and takes the steps in that
/// order on one thread. Success shows that the registers of the real run behaved atomically. In
/// a composite model it also shows that each move was enabled at its place in that order.
#[must_use]
pub struct Replay<'a, P: Program> {
    recording: &'a Recording<P>,
    goal: RunGoal<'a, P>,
    observer: Option<Observer<'a, P>>,
}

impl<'a, P: Program> Replay<'a, P> {
    /// A replay of `recording`.
    pub fn new(recording: &'a Recording<P>) -> Self {
        Self { recording, goal: RunGoal::default(), observer: None }
    }

    /// Has `check` test each stable configuration, as [`Run::check`](crate::Run::check) does.
    pub fn check(
        mut self,
        mut check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.goal.check = Some(Box::new(move |stable| check(stable).map_err(Verdict::Wrong)));
        self
    }

    /// Tests every configuration again, as [`Run::legitimate`](crate::Run::legitimate) did.
    pub fn legitimate(mut self, predicate: impl Fn(&Configuration<P>) -> bool + Send + 'a) -> Self {
        self.goal.set_predicate(predicate);
        self
    }

    /// Tells `observer` of each event, in order.
    pub fn observe(mut self, observer: impl FnMut(Event<P>) + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Replays to the end. The registers and the check's verdict are the replay's own, and the
    /// metrics are those that the run measured, with the moves of each whole phase counted again.
    pub fn execute(self) -> Result<Outcome<P>, ReplayError> {
        let Self { recording, goal, observer } = self;
        Replayer::with(recording, observer, |replayer| match &recording.script {
            Some(script) => scripted::replay(replayer, recording, script, goal),
            None => logged::replay(replayer, recording, goal),
        })
    }
}
