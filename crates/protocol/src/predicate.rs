//! A protocol's own predicate: [`Predicate`] for the searches, and [`Tracker`] for runs.

/// What [`Predicate::append_key`] looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyScope {
    /// There are no keys, and the predicate is asked about each configuration.
    None,
    /// The processor's own register.
    Own,
    /// That and its neighbours'.
    Neighbourhood,
}

/// A predicate on whole configurations of registers `R`, with no link down.
pub trait Predicate<R>: Sync {
    /// Whether the protocol must come to rest. Otherwise it must never.
    fn is_silent(&self) -> bool;

    /// `enabled` says which processors are.
    fn holds(&self, registers: &[R], enabled: &[bool]) -> Result<bool, String>;

    /// What [`Predicate::append_key`] looks at.
    fn key_scope(&self) -> KeyScope;

    /// Appends to `key` all that the predicate and the conditions can learn of `node`, except
    /// whether it is enabled. Two configurations that agree in that and in every node's key get the
    /// same answers, so a search can cache them.
    fn append_key(&self, registers: &[R], node: u32, key: &mut Vec<i64>);

    /// In words, each condition that must hold infinitely often.
    fn conditions(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether the condition with this index in [`Predicate::conditions`] holds.
    fn condition(
        &self,
        _index: usize,
        _registers: &[R],
        _enabled: &[bool],
    ) -> Result<bool, String> {
        Ok(true)
    }
}

/// A configuration, as a [`Tracker`] reads it.
pub trait Snapshot<R> {
    /// The register of `node`.
    fn register(&self, node: u32) -> &R;

    /// Whether `node` can move.
    fn is_enabled(&self, node: u32) -> bool;
}

/// A protocol's predicate on a configuration that changes a few registers at a time. It may keep
/// what it has computed, and evaluate again only what a change can affect.
pub trait Tracker<Code, R>: Send {
    /// Notes that the register of `node` has changed, or whether it is enabled.
    fn invalidate(&mut self, node: u32);

    /// Whether the predicate holds.
    fn holds(&mut self, code: &Code, now: &dyn Snapshot<R>) -> Result<bool, String>;

    /// Notes which of the conditions that must recur hold in this configuration.
    fn note_conditions(&mut self, _code: &Code, _now: &dyn Snapshot<R>) -> Result<(), String> {
        Ok(())
    }

    /// Forgets what [`Tracker::note_conditions`] has seen.
    fn forget_conditions(&mut self) {}

    /// In words, each condition that it has not seen hold.
    fn unseen_conditions(&self, _code: &Code) -> Vec<String> {
        Vec::new()
    }
}
