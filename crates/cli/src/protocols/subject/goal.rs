//! Gives runs, replays and searches the tests by which a subject is judged.

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::internal::{Legitimacy, SearchGoal, Status};
use selfstab_runtime::{Configuration, Error, Recording, Replay, Run, Settings};

use super::{JudgedBy, Subject};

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
    check: impl FnMut(&Configuration<S::Program>) -> Result<(), String> + Send + 'a,
) -> Run<'a, S::Program> {
    let run = Run::of(subject.source(), network, settings);
    match subject.about().judged_by {
        JudgedBy::Nothing | JudgedBy::Program => run,
        JudgedBy::Check => run.check(check),
        JudgedBy::Predicate => run.legitimate(|now| subject.predicate(now)),
    }
}

pub(crate) fn replay<'a, S: Subject>(
    subject: &'a S,
    recording: &'a Recording<S::Program>,
    check_state: &'a mut S::CheckState,
) -> Replay<'a, S::Program> {
    let replay = Replay::new(recording);
    match subject.about().judged_by {
        JudgedBy::Nothing | JudgedBy::Program => replay,
        JudgedBy::Check => replay.check(|stable| subject.check(stable, check_state)),
        JudgedBy::Predicate => replay.legitimate(|now| subject.predicate(now)),
    }
}

/// What the subject asks of a configuration, beyond the program's own predicate.
pub(crate) fn goal<S: Subject>(subject: &S) -> SearchGoal<'_, S::Program> {
    match subject.about().judged_by {
        JudgedBy::Nothing | JudgedBy::Program => SearchGoal::default(),
        JudgedBy::Check => SearchGoal::at_rest(|stable| objection(subject, stable)),
        JudgedBy::Predicate => SearchGoal::never_at_rest(|now| subject.predicate(now)),
    }
}

/// [`Subject::check`], with what is wrong in words.
fn objection<S: Subject>(subject: &S, stable: &Configuration<S::Program>) -> Result<(), String> {
    let checked = subject.check(stable, &mut S::CheckState::default());
    checked.map_err(|what| format!("the answer is wrong: {what}"))
}

/// Whether one configuration is legitimate. `None` if nothing judges the protocol, or if the test
/// meets an error there.
pub(crate) fn is_legitimate<S: Subject>(
    subject: &S,
    now: &Configuration<S::Program>,
) -> Option<bool> {
    let about = subject.about();
    if about.judged_by == JudgedBy::Nothing {
        return None;
    }
    let mut legitimacy = Legitimacy::new(now);
    legitimacy.update(now);
    let status = legitimacy.status(now, about.silent, || goal(subject).objection(now));
    Some(status.ok()? == Status::Legitimate)
}
