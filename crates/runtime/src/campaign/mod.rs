//! Campaigns: many varied trials of one protocol, side by side, summed up in constant memory.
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
mod draw;
mod evidence;
mod plan;
mod saboteur;
mod source;
mod summary;
mod trial;
mod trials;

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use selfstab_graph::Network;
use selfstab_protocol::internal::Program;

use crate::{Configuration, Error, Run, Settings, Verdict};
use dispatch::Dispatcher;
pub use distribution::Distribution;
use draw::Draw;
use evidence::Evidence;
pub use plan::{Engines, Faults, Plan, Shard};
pub use source::Source;
pub use summary::Summary;
pub use trial::Trial;
use trials::Trials;

type Observer<'a> = dyn FnMut(&Trial) -> io::Result<()> + 'a;

/// A campaign on the protocol `P`, ready to [`execute`](Campaign::execute).
///
/// A trial passes if it stabilizes at the start and after each fault, satisfies the
/// [check](Campaign::check) each time, and then runs on without a move. If the protocol
/// [is not silent](Campaign::legitimate), it must stay legitimate for a window each time.
#[must_use]
pub struct Campaign<'a, P: Program> {
    trials: Trials<'a, P>,
    observer: Box<Observer<'a>>,
    skip: Box<dyn Fn(u64) -> bool + 'a>,
}

impl<P: Program<Source = ()>> Campaign<'_, P> {
    /// A campaign that follows `plan`.
    pub fn new(plan: Plan) -> Self {
        Self::of((), plan, Run::new)
    }
}

impl<'a, P: Program> Campaign<'a, P> {
    /// `make` turns what a trial draws into a run of `source`, and may give it criteria.
    #[doc(hidden)]
    pub fn of(
        source: P::Source,
        plan: Plan,
        make: impl Fn(Arc<Network>, Settings) -> Run<'a, P> + Sync + 'a,
    ) -> Self {
        Self {
            trials: Trials::new(source, plan, Box::new(make)),
            observer: Box::new(|_| Ok(())),
            skip: Box::new(|_| false),
        }
    }

    /// Has `check` judge each stable configuration, as [`Run::check`] does. Some have
    /// [links down](Configuration::down), unless [`Plan::faults`] rules that out.
    pub fn check(
        mut self,
        check: impl Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a,
    ) -> Self {
        self.trials.check = Some(Box::new(check));
        self
    }

    /// Says that the protocol is not silent, as [`Run::legitimate`] does. `predicate` must hold
    /// for [a window](Plan::window).
    pub fn legitimate(mut self, predicate: impl Fn(&Configuration<P>) -> bool + Sync + 'a) -> Self {
        self.trials.predicate = Some(Box::new(predicate));
        self
    }

    /// Starts every trial from these registers, one for each node of the plan's network.
    ///
    /// A register means something only in its place, so the trials keep their ports and ids, and
    /// their root is [`Plan::root`] or else the first node.
    pub fn start_from(mut self, registers: Vec<P::Register>) -> Self {
        self.trials.registers = Some(registers);
        self
    }

    /// Shows `observer` each trial as it finishes, on the calling thread. An error from it ends
    /// the campaign, and it is not called again.
    pub fn on_trial(mut self, observer: impl FnMut(&Trial) -> io::Result<()> + 'a) -> Self {
        self.observer = Box::new(observer);
        self
    }

    /// Leaves out the trials for whose numbers `done` is true, as when a campaign is resumed.
    pub fn skip(mut self, done: impl Fn(u64) -> bool + 'a) -> Self {
        self.skip = Box::new(done);
        self
    }

    /// Ends the campaign soon after `flag` is set. Trials that it cuts short count for nothing.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.trials.interrupt = flag;
        self
    }

    /// Runs the trials. When it returns, every thread that it started has stopped.
    pub fn execute(self) -> Result<Summary, Error> {
        let mut summary = Summary::default();
        self.execute_into(&mut summary).map(|()| summary)
    }

    /// Like [`execute`](Self::execute), but adds to `summary`, which an error does not cost.
    /// After an error no trial starts, and those under way are finished and counted.
    pub fn execute_into(self, summary: &mut Summary) -> Result<(), Error> {
        let Self { trials, mut observer, skip } = self;
        let (plan, began) = (&trials.plan, Instant::now());
        let evidence = Evidence::new(plan.failures.as_deref())?;
        let in_time = || plan.duration.is_none_or(|duration| began.elapsed() < duration);
        let mut observer_failed = false;
        let dispatcher = Dispatcher {
            limit: plan.most_load(),
            threads_of: &Draw::threads,
            may_start: &|| in_time() && !trials.interrupt.load(Relaxed),
            work: &|draw| trials.attempt(&draw, &evidence),
            collect: &mut |trial: Trial| {
                if trial.verdict == Verdict::Interrupted {
                    return Ok(());
                }
                summary.add(&trial);
                if observer_failed {
                    return Ok(());
                }
                observer(&trial).inspect_err(|_| observer_failed = true).map_err(Error::Observer)
            },
        };
        let numbers = plan.numbers().filter(|&number| !skip(number));
        dispatcher.run(numbers.map(|number| trials.draw(number)))
    }
}
