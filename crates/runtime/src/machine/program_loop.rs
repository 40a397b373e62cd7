//! One pass of a processor through its program, while it is under way.

use std::sync::Arc;

use selfstab_protocol::Flow;
use selfstab_protocol::internal::Program;

use super::access::StepNotes;
use crate::model::configuration::Versioned;

/// What a loop will have shown when it ends. The runtime keeps this, as a corrupt program counter
/// cannot vouch for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It began at the top under this ticket, and has run freely. It confirms the ticket, and its
    /// processor may then rest.
    Whole { ticket: u64 },
    /// It began in a corrupt state, so it may write anything. Another loop must follow.
    BeganCorrupt,
    /// It waited to make a move, and wake-ups that came meanwhile are spent. Another must follow.
    WasHeld,
}

pub(crate) struct Loop<P: Program> {
    pub locals: P::Locals,
    pub standing: Standing,
    pub notes: StepNotes<P::Register>,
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
            standing: Standing::BeganCorrupt,
            notes: StepNotes { pending: None, rolled: 0 },
            flow: Flow::Continue,
            before: None,
        })
    }
}
