//! Runs and replays that a subject judges.

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::{Configuration, Error, Recording, Replay, Run, Settings, Verdict};

use super::{About, Subject};

/// The clean start on `network`, or why the protocol does not run there.
pub(crate) fn bind<S: Subject>(
    subject: &S,
    network: Arc<Network>,
    settings: &Settings,
) -> Result<Configuration<S::Program>, Error> {
    Configuration::clean(subject.source(), network, settings)
}

/// `check` is [`Subject::check`], with whatever the caller adds.
pub(crate) fn run<'a, S: Subject>(
    subject: &'a S,
    network: Arc<Network>,
    settings: Settings,
    check: impl FnMut(&Configuration<S::Program>) -> Result<(), Verdict> + Send + 'a,
) -> Run<'a, S::Program> {
    let run = Run::of(subject.source(), network, settings);
    match subject.about() {
        About { silent: false, .. } => run.try_legitimate(|now| subject.predicate(now)),
        About { checked_against: Some(_), .. } => run.try_check(check),
        _ => run,
    }
}

pub(crate) fn replay<'a, S: Subject>(
    subject: &'a S,
    recording: &'a Recording<S::Program>,
    kept: &'a mut S::Kept,
) -> Replay<'a, S::Program> {
    let replay = Replay::new(recording);
    match subject.about() {
        About { silent: false, .. } => replay.try_legitimate(|now| subject.predicate(now)),
        About { checked_against: Some(_), .. } => replay.try_check(|at| subject.check(at, kept)),
        _ => replay,
    }
}

/// [`Subject::check`] as a search asks it: with what is wrong in words.
pub(crate) fn objection<S: Subject>(
    subject: &S,
    stable: &Configuration<S::Program>,
) -> Result<(), String> {
    subject.check(stable, &mut S::Kept::default()).map_err(|verdict| match verdict {
        Verdict::Wrong(what) => format!("the answer is wrong: {what}"),
        other => other.to_string(),
    })
}

/// Whether any one configuration is legitimate. `None` if the protocol does not say, or if its
/// predicate meets an error there.
pub(crate) fn is_legitimate<S: Subject>(
    subject: &S,
    now: &Configuration<S::Program>,
) -> Option<bool> {
    let at_rest = !now.network().nodes().any(|node| now.is_enabled(node));
    match subject.about() {
        About { silent: false, .. } => subject.predicate(now).ok().map(|holds| holds && !at_rest),
        About { checked_against: None, .. } => None,
        _ if !at_rest => Some(false),
        _ => match subject.check(now, &mut S::Kept::default()) {
            Err(Verdict::Panicked(_)) => None,
            checked => Some(checked.is_ok()),
        },
    }
}
