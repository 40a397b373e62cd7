//! Campaigns: many varied trials of one protocol, run in parallel and summarized in constant memory.
//!
//! ```
//! use selfstab_runtime::campaign::{Campaign, Plan};
//! use selfstab_runtime::protocol::Bfs;
//!
//! let mut plan = Plan::default();
//! plan.trials = 0..20;
//! let summary = Campaign::<Bfs>::new(plan)
//!     .check(|stable| stable.verify(&stable.answers()))
//!     .execute()?;
//! assert_eq!((summary.trials, summary.failures), (20, 0));
//! println!("median moves: {:?}", summary.moves.quantile(0.5));
//! # Ok::<(), selfstab_runtime::Error>(())
//! ```

mod dispatch;
mod distribution;
mod driver;
mod failure_store;
mod fault_generator;
mod plan;
mod runner;
mod setup;
mod source;
mod summary;
mod trial;

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use selfstab_graph::Network;
use selfstab_protocol::internal::Program;

use crate::{Configuration, Error, Run, Settings};
pub use distribution::Distribution;
use driver::Driver;
pub use plan::{Engines, Faults, Plan, Shard};
use runner::ProgramRunner;
pub use source::Source;
pub use summary::Summary;
pub use trial::Trial;

/// A campaign on the protocol `P`, ready to [`execute`](Campaign::execute).
///
/// A trial passes if it stabilizes at the start and after each fault, satisfies the
/// [check](Campaign::check) each time, and then runs on without a move. If the protocol
/// [is not silent](Campaign::legitimate), it must stay legitimate for a window each time.
#[must_use]
pub struct Campaign<'a, P: Program> {
    runner: ProgramRunner<'a, P>,
    driver: Driver<'a>,
}

impl<P: Program<Source = ()>> Campaign<'_, P> {
    /// A campaign that follows `plan`.
    pub fn new(plan: Plan) -> Self {
        Self::of((), plan)
    }
}

impl<'a, P: Program> Campaign<'a, P> {
    /// A campaign on a protocol that is a value, such as the `Rules` loaded from a rules file.
    /// The file's own `legitimate` predicate judges the trials, so it needs no check.
    pub fn of(protocol: P::Source, plan: Plan) -> Self {
        let runner = ProgramRunner {
            source: protocol,
            factory: None,
            check: None,
            predicate: None,
            registers: None,
        };
        Self { runner, driver: Driver::new(plan) }
    }

    /// Has `factory` build each trial's run, so that it can give the run a goal of its own.
    #[doc(hidden)]
    pub fn run_factory(
        mut self,
        factory: impl Fn(Arc<Network>, Settings) -> Run<'a, P> + Sync + 'a,
    ) -> Self {
        self.runner.factory = Some(Box::new(factory));
        self
    }

    /// Has `check` judge each stable configuration, as [`Run::check`] does. Some have
    /// [links down](Configuration::down), unless [`Plan::faults`] rules that out.
    pub fn check(
        mut self,
        check: impl Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a,
    ) -> Self {
        self.runner.check = Some(Box::new(check));
        self
    }

    /// Says that the protocol is not silent, as [`Run::legitimate`] does. `predicate` must hold
    /// for [a window](Plan::window).
    pub fn legitimate(mut self, predicate: impl Fn(&Configuration<P>) -> bool + Sync + 'a) -> Self {
        self.runner.predicate = Some(Box::new(predicate));
        self
    }

    /// Starts every trial from these registers, one for each node of the plan's network.
    ///
    /// A register means something only in its place, so the trials keep their ports and ids, and
    /// their root is [`Plan::root`] or else the first node.
    pub fn start_from(mut self, registers: Vec<P::Register>) -> Self {
        self.runner.registers = Some(registers);
        self
    }

    /// Shows `observer` each trial as it finishes, on the calling thread. An error from it ends
    /// the campaign, and it is not called again.
    pub fn on_trial(mut self, observer: impl FnMut(&Trial) -> io::Result<()> + 'a) -> Self {
        self.driver.on_trial = Box::new(observer);
        self
    }

    /// Like [`on_trial`](Self::on_trial), but does not wait for a failure's recording, which can
    /// take minutes to save. [`Trial::saved`] then names the file that is about to be written.
    pub fn on_verdict(mut self, observer: impl FnMut(&Trial) -> io::Result<()> + 'a) -> Self {
        self.driver.on_verdict = Box::new(observer);
        self
    }

    /// Leaves out the trials for whose numbers `done` is true, as when a campaign is resumed.
    pub fn skip(mut self, done: impl Fn(u64) -> bool + 'a) -> Self {
        self.driver.skip = Box::new(done);
        self
    }

    /// Ends the campaign soon after `flag` is set. Trials that it cuts short count for nothing.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.driver.interrupt = flag;
        self
    }

    /// Stops saving recordings once `flag` is set, and removes those that are incomplete. Their
    /// trials still count.
    pub fn abandon_saves_on(mut self, flag: &'a AtomicBool) -> Self {
        self.driver.abandon_saves = flag;
        self
    }

    /// Runs the trials. When it returns, every thread that it started has stopped.
    pub fn execute(self) -> Result<Summary, Error> {
        let mut summary = Summary::default();
        self.execute_into(&mut summary).map(|()| summary)
    }

    /// Like [`execute`](Self::execute), but adds to `summary`, so that an error loses no trial.
    /// After an error no trial starts, and those under way are finished and counted.
    pub fn execute_into(self, summary: &mut Summary) -> Result<(), Error> {
        self.driver.execute(&self.runner, summary)
    }
}
