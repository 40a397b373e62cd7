//! How a command ends.

use std::fmt::Display;

use selfstab_runtime::{Error, ReplayError, Verdict};

use crate::numbers::counted;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Success = 0,
    /// A wrong answer, a move after stabilization, a panic, or logs that no order explains.
    Wrong = 1,
    /// Bad usage, input or output path.
    Usage = 2,
    TimedOut = 3,
    /// The network fails `--require`.
    Unmet = 4,
    Interrupted = 130,
}

impl From<&Verdict> for Exit {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Verified => Self::Success,
            Verdict::TimedOut | Verdict::Incomplete => Self::TimedOut,
            Verdict::Interrupted => Self::Interrupted,
            _ => Self::Wrong,
        }
    }
}

/// The result of many trials. `failures` includes `timeouts`. Any other failure takes precedence.
pub(crate) fn of_trials(failures: u64, timeouts: u64, interrupted: bool) -> Result {
    let trials = counted(failures, "trial");
    let (exit, message) = match failures {
        _ if interrupted => (Exit::Interrupted, "interrupted".into()),
        0 => return Ok(Exit::Success),
        _ if failures == timeouts => (Exit::TimedOut, format!("{trials} timed out")),
        _ => (Exit::Wrong, format!("{trials} failed")),
    };
    Err(Failure { exit, message })
}

/// A failed `verdict` decides the exit code, so that code 2 for an error never hides it.
/// The message includes every error.
pub(crate) fn with_errors(verdict: Result, errors: impl IntoIterator<Item = Failure>) -> Result {
    errors.into_iter().fold(verdict, |result, error| match result {
        Ok(_) => Err(error),
        Err(Failure { exit, message }) => {
            Err(Failure { exit, message: format!("{message}\nalso: {}", error.message) })
        }
    })
}

/// A command that could not do its job.
#[derive(Debug)]
pub(crate) struct Failure {
    pub exit: Exit,
    pub message: String,
}

pub(crate) type Result<T = Exit, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { exit: Exit::Usage, message: message.to_string() }
    }

    /// An error about the file at `path`.
    pub(crate) fn file(path: &std::path::Path, cause: impl Display) -> Self {
        Self::usage(format!("{}: {cause}", path.display()))
    }
}

/// The libraries' errors are all about their input.
impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::usage(with_flags(&error))
    }
}

/// A library's message, with the flags that help. The libraries know of no command line.
pub(crate) fn with_flags(error: &(dyn std::error::Error + 'static)) -> String {
    let advice = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(Error::BoundTooSmall { .. }), _) => return format!("--bound: {error}"),
        (Some(Error::TooManyThreads(_) | Error::ThreadRefused { .. }), _) => {
            "use --engine pool, or --engine sim"
        }
        (Some(Error::WorkerRefused { .. }), _) => "use fewer --workers, or --engine sim",
        (Some(Error::CampaignRefused(_)), _) => {
            "use fewer --threads, or raise the limits on processes and memory (ulimit -u and -v)"
        }
        (_, Some(ReplayError::NotARecording)) => "`run --record FILE` makes one",
        _ => return error.to_string(),
    };
    format!("{error}; {advice}")
}
