//! One step of a composite model: some processors each run a whole loop on the same configuration.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{Dice, Effect, Firing, Program, Stepper};

use super::configuration::Configuration;
use crate::base::failure::catch_panic;

/// One processor's move.
pub struct Move<R> {
    /// Whose it is.
    pub node: NodeId,
    /// The field that it wrote last.
    pub field: &'static str,
    /// The new register.
    pub register: R,
    /// Why it moved, if the protocol says and the stepper asked.
    pub firing: Option<Firing>,
}

impl<R> Move<R> {
    /// The move in `effect`, if there is one.
    #[inline]
    pub(crate) fn of(node: NodeId, effect: Effect<R>) -> Option<Self> {
        Some(Self { node, field: effect.field?, register: effect.register?, firing: effect.firing })
    }
}

/// Why a step could not be taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StepError {
    /// This processor has no move.
    NotEnabled(NodeId),
    /// This processor's rule met an error. The message names the rule and the processor.
    Rule(NodeId, String),
    /// This processor's code panicked.
    Panic(NodeId, String),
}

/// Takes one composite step in `now`. Every one of `movers` reads the configuration before the
/// step, and rolls its own dice. After an error `now` is unchanged.
pub fn composite_step<P: Program, D: Dice>(
    stepper: &mut Stepper<P>,
    now: &mut Configuration<P>,
    movers: impl IntoIterator<Item = (NodeId, D)>,
) -> Result<Vec<Move<P::Register>>, StepError> {
    let mut moves = Vec::new();
    for (node, mut dice) in movers {
        let effect = catch_panic(|| stepper.run_loop(&now.place(node), &mut dice))
            .map_err(|message| StepError::Panic(node, message))?
            .map_err(|message| StepError::Rule(node, message))?;
        moves.push(Move::of(node, effect).ok_or(StepError::NotEnabled(node))?);
    }
    moves.iter().for_each(|made| now.set_register(made.node, made.register.clone()));
    Ok(moves)
}
