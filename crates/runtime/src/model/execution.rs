//! An execution that a search found: a start, and who acts in each step.

use selfstab_graph::NodeId;
use selfstab_protocol::Model;
use selfstab_protocol::internal::{LoadedDice, Program, Stepper};
use serde::{Deserialize, Serialize};

use super::configuration::Configuration;
use super::step::{Move, composite_step};
use crate::base::failure::catch_panic;

/// A start and a schedule. The protocol's own code gives all that follows from them.
pub struct Execution<P: Program> {
    /// What a step is.
    pub model: Model,
    /// Each processor's register at the start.
    pub registers: Vec<P::Register>,
    /// Each processor's locals at the start. Empty if all are at the top of the loop.
    pub locals: Vec<P::Locals>,
    /// Under `read-write` a step has one act, which is one [`Program::step`]. Otherwise each act
    /// is a whole loop that moves, and all read the configuration before the step.
    pub steps: Vec<Vec<Act>>,
    /// What the execution shows.
    pub ending: Ending,
}

/// One processor's part in a step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Act {
    /// The processor.
    pub node: u32,
    /// How its dice fall.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rolls: Vec<u32>,
}

/// What an execution claims, and a replay confirms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// The last configuration is legitimate.
    Legitimate,
    /// Nobody is enabled in it, and either it fails the check or the protocol is not silent.
    Deadlock,
    /// The last state is an earlier one.
    Cycle {
        /// How many steps lead to that earlier state.
        from: usize,
    },
    /// The last step meets an error, or the check or the predicate does after it.
    Error,
    /// Nothing.
    Open,
}

impl<P: Program> Execution<P> {
    /// The moves of each step, computed one step at a time, up to a step that meets an error.
    /// `at` is any configuration of the network with no link down.
    pub fn moves<'a>(
        &'a self,
        at: &'a Configuration<P>,
    ) -> impl Iterator<Item = Vec<Move<P::Register>>> + 'a {
        let mut now = at.clone();
        for (node, register) in at.network().nodes().zip(&self.registers) {
            now.set_register(node, register.clone());
        }
        let mut locals = self.locals.clone();
        locals.resize(self.registers.len(), P::Locals::default());
        let mut stepper = Stepper::<P>::new(at.code()).explaining();
        self.steps.iter().map_while(move |acts| {
            let mut movers =
                acts.iter().map(|act| (NodeId(act.node), LoadedDice::new(act.rolls.clone())));
            if self.model.is_composite() {
                return composite_step(&mut stepper, &mut now, movers).ok();
            }
            let (node, mut dice) = movers.next()?;
            let step = || stepper.step(&now.place(node), &mut locals[node.index()], &mut dice);
            let made = Move::of(node, catch_panic(step).flatten().ok()?);
            made.iter().for_each(|made| now.set_register(node, made.register.clone()));
            Some(Vec::from_iter(made))
        })
    }
}
