//! Runs jobs in parallel, within a budget of threads.
//!
//! The calling thread makes every decision, in one loop: it takes the next job, collects earlier
//! ones until there is room for it, and starts it. The workers only do the jobs, and share no state.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;

use rayon::{Scope, ThreadBuilder, ThreadPoolBuilder};

use crate::Error;

/// How much may be under way at once, or how much is.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    pub jobs: usize,
    pub threads: usize,
}

impl Load {
    /// A job that needs more threads than the limit runs alone.
    fn has_room(self, threads: usize, limit: Self) -> bool {
        let fits = self.jobs < limit.jobs && self.threads.saturating_add(threads) <= limit.threads;
        fits || self.jobs == 0
    }
}

pub(super) struct Dispatcher<'a, Job, Done> {
    pub limit: Load,
    /// Asked just before each new job starts. After a no, none does.
    pub may_start: &'a dyn Fn() -> bool,
    pub work: &'a (dyn Fn(Job) -> Result<Done, Error> + Sync),
    /// Gets the result of every job that ends without an error. It may return a follow-up job of
    /// one thread, which always runs, in the place of the job that ended.
    pub collect: &'a mut dyn FnMut(Done) -> Option<Job>,
}

impl<'a, Job: Send + 'a, Done: Send + 'a> Dispatcher<'a, Job, Done> {
    /// Runs `jobs`, each of which comes with the number of threads that it keeps busy.
    ///
    /// Returns when every job that started has ended. No new job starts after an error, whether
    /// in making a job or in doing one, and the first error is the result.
    pub(super) fn run(
        self,
        jobs: impl Iterator<Item = Result<(usize, Job), Error>>,
    ) -> Result<(), Error> {
        ThreadPoolBuilder::new()
            .num_threads(self.limit.jobs)
            .thread_name(|index| format!("trials {index}"))
            .build_scoped(ThreadBuilder::run, |pool| {
                pool.in_place_scope(|workers| self.feed(workers, jobs))
            })
            .map_err(|refusal| Error::CampaignRefused(std::io::Error::other(refusal)))?
    }

    fn feed(
        self,
        workers: &Scope<'a>,
        mut jobs: impl Iterator<Item = Result<(usize, Job), Error>>,
    ) -> Result<(), Error> {
        let Self { limit, may_start, work, collect } = self;
        let mut running = Running::new(workers);
        let mut collect_one = |running: &mut Running<'_, 'a, Result<Done, Error>>| {
            if let Some(follow_up) = collect(running.next_to_end()?) {
                running.start(1, move || work(follow_up));
            }
            Ok(())
        };
        // Jobs start in order, so a stream of small ones cannot starve a large one.
        let mut start_all = || {
            for job in &mut jobs {
                let (threads, job) = job?;
                while !running.load.has_room(threads, limit) {
                    collect_one(&mut running)?;
                }
                if !may_start() {
                    break;
                }
                running.start(threads, move || work(job));
            }
            Ok(())
        };
        let mut result = start_all();
        while running.load.jobs > 0 {
            result = result.and(collect_one(&mut running));
        }
        result
    }
}

/// The threads that a job had, and what it returned or its panic.
type Ended<T> = (usize, std::thread::Result<T>);

/// The jobs under way.
struct Running<'s, 'a, T> {
    workers: &'s Scope<'a>,
    load: Load,
    sender: mpsc::Sender<Ended<T>>,
    ended: mpsc::Receiver<Ended<T>>,
}

impl<'s, 'a, T: Send + 'a> Running<'s, 'a, T> {
    fn new(workers: &'s Scope<'a>) -> Self {
        let (sender, ended) = mpsc::channel();
        Self { workers, load: Load::default(), sender, ended }
    }

    fn start(&mut self, threads: usize, job: impl FnOnce() -> T + Send + 'a) {
        self.load = Load { jobs: self.load.jobs + 1, threads: self.load.threads + threads };
        let sender = self.sender.clone();
        // A job that panics must report too, or the caller would wait for ever.
        self.workers.spawn(move |_| {
            let _ = sender.send((threads, catch_unwind(AssertUnwindSafe(job))));
        });
    }

    /// Waits for a job to end. At least one must be running.
    fn next_to_end(&mut self) -> T {
        let (threads, result) = self.ended.recv().expect("this holds a sender");
        self.load = Load { jobs: self.load.jobs - 1, threads: self.load.threads - threads };
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }
}
