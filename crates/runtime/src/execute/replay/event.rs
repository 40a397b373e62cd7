//! What a replay tells its observer.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::{Firing, Program};

use crate::base::fault::Fault;
use crate::model::configuration::Configuration;

/// Something that happened in a recorded run.
#[non_exhaustive]
pub enum Event<'a, P: Program> {
    /// A move left this node's register so.
    Move(NodeId, &'a P::Register),
    /// A fault begins. Its corruptions, or its changes to links, follow.
    Fault(&'a Fault),
    /// A corruption left this node's register so.
    Corruption(NodeId, &'a P::Register),
    /// This link went down if it was up, and up if it was down.
    Flip(LinkId),
    /// The network has stabilized in this configuration.
    Stable(&'a Configuration<P>),
    /// The run is now in this configuration: at the start, and after each corruption, flip and
    /// move. Under a composite daemon it comes once for all the moves of a step.
    Reached(&'a Configuration<P>),
    /// Why this node makes the move that follows.
    #[doc(hidden)]
    Fired(NodeId, &'a Firing),
    /// The execution will come back to the state last reached.
    #[doc(hidden)]
    Cycle,
}

pub(super) type Observer<'a, P> = Box<dyn FnMut(Event<P>) + 'a>;
