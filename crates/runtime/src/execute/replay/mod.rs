//! Takes a recording's steps again, one at a time, and checks every value.

mod event;
mod logged;
mod scripted;
mod stage;
#[cfg(all(test, not(loom)))]
mod tests;

use selfstab_protocol::internal::Program;

pub use self::event::Event;
use self::event::Observer;
use self::stage::Stage;
use super::criteria::Criteria;
use super::outcome::Outcome;
use crate::base::verdict::Verdict;
use crate::model::configuration::Configuration;
use crate::record::error::ReplayError;
use crate::record::recording::Recording;

/// The replay of a recording, ready to [`execute`](Replay::execute).
///
/// It finds one serial order that explains every processor's log, and takes the steps in that
/// order on one thread. Success shows that the registers of the real run behaved atomically.
#[must_use]
pub struct Replay<'a, P: Program> {
    recording: &'a Recording<P>,
    criteria: Criteria<'a, P>,
    observer: Option<Observer<'a, P>>,
}

impl<'a, P: Program> Replay<'a, P> {
    /// A replay of `recording`.
    pub fn new(recording: &'a Recording<P>) -> Self {
        Self { recording, criteria: Criteria::none(), observer: None }
    }

    /// Has `check` judge each stable configuration, as [`Run::check`](crate::Run::check) does.
    pub fn check(
        self,
        mut check: impl FnMut(&Configuration<P>) -> Result<(), String> + Send + 'a,
    ) -> Self {
        self.try_check(move |stable| check(stable).map_err(Verdict::Wrong))
    }

    #[doc(hidden)]
    pub fn try_check(
        mut self,
        check: impl FnMut(&Configuration<P>) -> Result<(), Verdict> + Send + 'a,
    ) -> Self {
        self.criteria.check = Some(Box::new(check));
        self
    }

    /// Judges every configuration again, as [`Run::legitimate`](crate::Run::legitimate) did.
    pub fn legitimate(self, predicate: impl Fn(&Configuration<P>) -> bool + Send + 'a) -> Self {
        self.try_legitimate(move |configuration| Ok(predicate(configuration)))
    }

    #[doc(hidden)]
    pub fn try_legitimate(
        mut self,
        predicate: impl Fn(&Configuration<P>) -> Result<bool, String> + Send + 'a,
    ) -> Self {
        self.criteria.predicate = Some(Box::new(predicate));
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
        let Self { recording, criteria, observer } = self;
        Stage::with(recording, observer, |stage| match &recording.script {
            Some(plot) => scripted::perform(stage, recording, plot, criteria),
            None => logged::perform(stage, recording, criteria),
        })
    }
}
