//! The one definition of a legitimate configuration.

use selfstab_protocol::internal::Program;

use super::configuration::Configuration;
use crate::base::failure::catch_panic;

/// How one configuration stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is what the protocol should reach.
    Legitimate,
    /// It is not, but a processor can move.
    Illegitimate,
    /// It is not, for this reason, and no processor can move.
    Deadlock(String),
}

impl Status {
    /// A configuration is legitimate if nothing objects to it, and no processor is enabled if the
    /// protocol is silent, or some processor is if it is not.
    ///
    /// `objection` says why the protocol's predicate or the caller's test rejects the
    /// configuration. It is called only if its answer matters.
    #[inline]
    pub fn classify<E>(
        silent: bool,
        anyone_enabled: bool,
        objection: impl FnOnce() -> Result<Option<String>, E>,
    ) -> Result<Self, E> {
        Ok(match (silent, anyone_enabled) {
            (true, true) => Self::Illegitimate,
            (true, false) => objection()?.map_or(Self::Legitimate, Self::Deadlock),
            (false, true) => objection()?.map_or(Self::Legitimate, |_| Self::Illegitimate),
            (false, false) => Self::Deadlock("the protocol must never come to rest".into()),
        })
    }
}

/// What a caller asks of a protocol, beyond the protocol's own predicate. `T` is a boxed test.
pub struct Goal<T> {
    /// Must pass wherever the protocol has stabilized.
    pub check: Option<T>,
    /// Must come to hold for ever. Giving one says that the protocol is not silent.
    pub predicate: Option<T>,
}

impl<T> Default for Goal<T> {
    fn default() -> Self {
        Self { check: None, predicate: None }
    }
}

impl<T> Goal<T> {
    /// Whether the protocol must come to rest. Otherwise it must never.
    pub fn is_silent<P: Program>(&self, source: &P::Source) -> bool {
        self.predicate.is_none() && P::is_silent(source)
    }

    /// The caller's test of legitimacy, if there is one.
    pub fn test(&self) -> Option<&T> {
        self.predicate.as_ref().or(self.check.as_ref())
    }
}

/// The goal of a search, whose tests may be called from several threads.
pub type SearchGoal<'a, P> = Goal<Box<dyn Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a>>;

impl<'a, P: Program> SearchGoal<'a, P> {
    /// The registers must come to rest, and `check` must pass wherever they do.
    pub fn at_rest(check: impl Fn(&Configuration<P>) -> Result<(), String> + Sync + 'a) -> Self {
        Self { check: Some(Box::new(check)), predicate: None }
    }

    /// The registers must never come to rest, and `holds` must come to stay true.
    pub fn never_at_rest(holds: impl Fn(&Configuration<P>) -> bool + Sync + 'a) -> Self {
        let test = move |now: &_| holds(now).then_some(()).ok_or_else(String::new);
        Self { check: None, predicate: Some(Box::new(test)) }
    }

    /// Why the caller's test rejects `now`, if it does. The error is the message of a panic.
    pub fn objection(&self, now: &Configuration<P>) -> Result<Option<String>, String> {
        self.test().map_or(Ok(None), |test| catch_panic(|| test(now).err()))
    }
}
