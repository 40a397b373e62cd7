//! The memory and time that a check may use, and why it may stop early.

use selfstab_graph::internal::grouped;
use selfstab_runtime::internal::{Act, Limits, Stopped};

const MIB: f64 = (1 << 20) as f64;

/// How far one part of a check has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `central` or `tabulating moves`.
    pub task: &'static str,
    /// The states dealt with so far.
    pub done: u64,
    /// How many there are, if that is known.
    pub total: Option<u64>,
}

/// Why a check stopped early.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    /// It needs at least `bytes`. The number of states may overflow a float, so this has its
    /// decimal logarithm.
    Memory { log_states: f64, bytes: f64 },
    /// An interrupt or the deadline.
    Stopped(Stopped),
    /// The method cannot handle this protocol.
    Unsupported(String),
    /// The protocol's own code failed.
    Error(Box<ProtocolError>),
}

/// An error or a panic in a rule, the predicate or a condition.
#[derive(Clone, Debug)]
pub(crate) struct ProtocolError {
    pub message: String,
    /// The number of the configuration in which it occurs, if it occurs in one.
    pub configuration: Option<u64>,
    /// The loop that fails there, if the error is in a rule.
    pub act: Option<Act>,
}

impl From<ProtocolError> for Halt {
    fn from(error: ProtocolError) -> Self {
        Self::Error(Box::new(error))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    /// The memory limit, in bytes.
    pub limit: f64,
    /// The bytes that are in use already.
    pub spent: f64,
    pub limits: Limits<'a>,
    pub reporter: Option<&'a (dyn Fn(Progress) + Sync + 'a)>,
}

impl Budget<'_> {
    /// Fails unless `bytes` more fit. `states` is for the message.
    pub(crate) fn afford(&self, states: f64, bytes: f64) -> Result<(), Halt> {
        let bytes = self.spent + bytes;
        if bytes <= self.limit {
            return Ok(());
        }
        Err(Halt::Memory { log_states: states.log10(), bytes })
    }

    /// What is left once `bytes` more are in use.
    pub(crate) fn less(self, bytes: f64) -> Self {
        Self { spent: self.spent + bytes, ..self }
    }

    /// Fails after an interrupt or the deadline. One call into the protocol's code can take a
    /// tenth of a second, so this comes before every such call.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Halt> {
        self.limits.check().map_err(Halt::Stopped)
    }

    /// Reports progress, and polls. Every long loop calls it often.
    pub(crate) fn tick(&self, task: &'static str, done: u64, of: Option<u64>) -> Result<(), Halt> {
        if let Some(report) = self.reporter {
            report(Progress { task, done, total: of });
        }
        self.poll()
    }
}

/// An empty list with room for `length` values, or an error where `Vec` would abort.
pub(crate) fn room_for<T>(length: u64) -> Result<Vec<T>, Halt> {
    let refused = || {
        let mib = mebibytes(length as f64 * size_of::<T>() as f64);
        Halt::Unsupported(format!("the system refused {mib} MiB of memory"))
    };
    let mut list = Vec::new();
    list.try_reserve_exact(usize::try_from(length).map_err(|_| refused())?)
        .map_err(|_| refused())?;
    Ok(list)
}

/// `length` zeros, whose pages the system provides only as they are written.
pub(crate) fn zeros<T: Clone>(zero: T, length: u64) -> Result<Vec<T>, Halt> {
    room_for::<T>(length)?;
    Ok(vec![zero; length as usize])
}

impl Halt {
    /// The least memory that could do, in MiB, if memory is what ran out.
    pub(crate) fn mib_needed(&self) -> Option<f64> {
        match self {
            Self::Memory { bytes, .. } => Some((bytes / MIB).ceil()),
            _ => None,
        }
    }

    pub(crate) fn message(&self, budget: &Budget) -> String {
        match self {
            Self::Memory { log_states, bytes } => {
                let needed = match bytes.is_finite() {
                    true => format!("at least {} MiB", mebibytes(*bytes)),
                    false => "more memory than any machine has".into(),
                };
                let (states, limit) = (amount(*log_states), mebibytes(budget.limit));
                format!("{states} states or more need {needed}, and the limit is {limit} MiB")
            }
            Self::Stopped(Stopped::Interrupted) => "interrupted".into(),
            Self::Stopped(Stopped::TimedOut) => "the time ran out".into(),
            Self::Unsupported(cause) => cause.clone(),
            Self::Error(error) => error.message.clone(),
        }
    }

    /// As [`Self::message`], for a part of the result that the verdict does not depend on.
    pub(crate) fn cause_of_omission(&self, budget: &Budget) -> String {
        match self {
            Self::Memory { .. } => {
                format!("the limit of {} MiB is too small", mebibytes(budget.limit))
            }
            _ => self.message(budget),
        }
    }
}

fn mebibytes(bytes: f64) -> String {
    amount((bytes / MIB).ceil().log10())
}

/// The number whose decimal logarithm is `log`: in full below 10^12, and to two digits above.
fn amount(log: f64) -> String {
    if log.is_infinite() && log > 0.0 {
        return "1e308".into();
    }
    if log >= 12.0 {
        return format!("{:.1}e{}", 10f64.powf(log.fract()), log.trunc());
    }
    grouped(10f64.powf(log).round() as u64)
}
