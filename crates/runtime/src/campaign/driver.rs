//! The course of a campaign: set up each trial, run it, report it, and save it if it failed.

use std::cell::OnceCell;
use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::dispatch::Dispatcher;
use super::failure_store::{FailureStore, ReservedFile};
use super::plan::Plan;
use super::runner::{AnyRecording, Runner};
use super::setup::TrialSetup;
use super::summary::Summary;
use super::trial::Trial;
use crate::{Error, Verdict};

type Observer<'a> = Box<dyn FnMut(&Trial) -> io::Result<()> + 'a>;

/// All of a campaign that is the same for every protocol.
pub(super) struct Driver<'a> {
    pub plan: Plan,
    pub skip: Box<dyn Fn(u64) -> bool + 'a>,
    /// Called as soon as a trial has ended.
    pub on_verdict: Observer<'a>,
    /// Called after that, once the trial's recording is saved.
    pub on_trial: Observer<'a>,
    pub interrupt: &'a AtomicBool,
    pub abandon_saves: &'a AtomicBool,
}

/// What a worker does. A save is a job of its own, so that the trial is reported before it.
enum Job {
    Run(Box<TrialSetup>),
    Save(Box<Trial>, Box<dyn AnyRecording>, ReservedFile),
}

enum Done {
    /// With the recording, if the trial failed.
    Ran(Trial, Option<Box<dyn AnyRecording>>),
    Saved(Trial),
}

impl Driver<'_> {
    pub(super) fn new(plan: Plan) -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self {
            plan,
            skip: Box::new(|_| false),
            on_verdict: Box::new(|_| Ok(())),
            on_trial: Box::new(|_| Ok(())),
            interrupt: &NEVER,
            abandon_saves: &NEVER,
        }
    }

    pub(super) fn execute(self, runner: &dyn Runner, summary: &mut Summary) -> Result<(), Error> {
        let Self { plan, skip, mut on_verdict, mut on_trial, interrupt, abandon_saves } = self;
        let mut store = FailureStore::new(plan.failures.as_deref())?;
        let began = Instant::now();
        let observer_error = OnceCell::new();
        let notify = |observer: &mut Observer, trial: &Trial| {
            if observer_error.get().is_none()
                && let Err(error) = observer(trial)
            {
                observer_error.get_or_init(|| error);
            }
        };
        let may_start = || {
            let in_time = plan.duration.is_none_or(|duration| began.elapsed() < duration);
            in_time && !interrupt.load(Relaxed) && observer_error.get().is_none()
        };
        let work = |job| match job {
            Job::Run(setup) => run_trial(runner, &plan, &setup, interrupt),
            Job::Save(mut trial, recording, file) => {
                if let Err(cause) = file.save(&*recording, abandon_saves) {
                    (trial.saved, trial.unsaved) = (None, Some(cause));
                }
                Ok(Done::Saved(*trial))
            }
        };
        let mut collect = |done| {
            let trial = match done {
                Done::Ran(trial, _) if trial.verdict == Verdict::Interrupted => return None,
                Done::Ran(mut trial, recording) => {
                    let save =
                        recording.and_then(|it| Some((it, reserve(&mut store, &mut trial)?)));
                    notify(&mut on_verdict, &trial);
                    if let Some((recording, file)) = save {
                        return Some(Job::Save(Box::new(trial), recording, file));
                    }
                    trial
                }
                Done::Saved(trial) => trial,
            };
            summary.add(&trial);
            notify(&mut on_trial, &trial);
            None
        };

        let protocol = runner.info();
        let numbers = plan.numbers().filter(|&number| !skip(number));
        let jobs = numbers.map(|number| {
            let setup = TrialSetup::new(&protocol, &|it| runner.accepts(it), &plan, number)?;
            Ok((setup.threads(), Job::Run(Box::new(setup))))
        });
        let (limit, collect) = (plan.max_load(), &mut collect);
        Dispatcher { limit, may_start: &may_start, work: &work, collect }.run(jobs)?;
        observer_error.into_inner().map_or(Ok(()), |error| Err(Error::Observer(error)))
    }
}

fn run_trial(
    runner: &dyn Runner,
    plan: &Plan,
    setup: &TrialSetup,
    interrupt: &AtomicBool,
) -> Result<Done, Error> {
    let mut result = runner.run(setup.network.clone(), setup.settings.clone(), interrupt)?;
    let recording = result.recording.take();
    let trial = Trial::new(plan, &runner.info(), setup, result);
    let mut recording = recording.filter(|_| trial.failed());
    if let Some(recording) = &mut recording {
        let tags = recording.tags_mut();
        tags.insert("source".into(), setup.graph.clone());
        tags.insert("ports".into(), if setup.shuffled_ports { "shuffle" } else { "input" }.into());
        if trial.given_start {
            tags.insert("start".into(), "given registers".into());
        }
    }
    Ok(Done::Ran(trial, recording))
}

/// Reserves a file for the trial's recording, and notes in the trial its path or why there is none.
fn reserve(store: &mut FailureStore, trial: &mut Trial) -> Option<ReservedFile> {
    let file = store.reserve(trial).map_err(|cause| trial.unsaved = Some(cause)).ok()?;
    trial.saved = Some(file.path.to_string_lossy().into_owned());
    Some(file)
}
