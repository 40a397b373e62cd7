//! One pass of a processor through its program, while it is under way.

use std::sync::Arc;

use selfstab_protocol::Flow;
use selfstab_protocol::internal::{FieldInfo, Program};

use crate::model::configuration::Versioned;

/// A move that has been computed, and not yet published.
pub(crate) struct PendingMove<R> {
    pub field: FieldInfo<R>,
    pub register: R,
}

/// What the protocol's steps leave for the runtime.
pub(crate) struct StepOutput<R> {
    /// The last step's write, if it is a move.
    pub pending: Option<PendingMove<R>>,
    /// How many dice the loop has rolled.
    pub rolled: u32,
}

/// The runtime keeps all but `locals` where no fault reaches it, because a corrupt program counter
/// cannot tell whether its loop began at the top.
pub(crate) struct Loop<P: Program> {
    pub locals: P::Locals,
    /// The epoch in which it began at the top, and which it confirms when it ends. `None` if it
    /// began in a corrupt state, from which it may write anything.
    pub epoch: Option<u64>,
    /// It had to wait for a move, and used up the wake-ups that came meanwhile.
    pub was_held: bool,
    pub output: StepOutput<P::Register>,
    /// Where the last step left the program. That step is over once no move is pending.
    pub flow: Flow,
    /// The register before this loop's first move.
    pub before: Option<Arc<Versioned<P::Register>>>,
}

impl<P: Program> Loop<P> {
    /// A loop at whatever point `locals` say.
    pub(crate) fn corrupt(locals: P::Locals) -> Box<Self> {
        Box::new(Self {
            locals,
            epoch: None,
            was_held: false,
            output: StepOutput { pending: None, rolled: 0 },
            flow: Flow::Continue,
            before: None,
        })
    }
}
