//! The last step of a processor's loop: choose an enabled rule, and fire it.

use selfstab_protocol::internal::Firing;
use selfstab_protocol::{Field, Turn};

use crate::eval::{Choice, Evaluator, Local};
use crate::explain::Attempt;
use crate::instance::Instance;
use crate::register::Register;
use crate::term::NONE;

/// A register is read and written in one piece.
pub(crate) const WHOLE: Field<Register, Register> =
    Field::new("register", |all| all, |all| all, |all| all);

impl Instance {
    pub(crate) fn fire(&self, id: u32, copies: &[Register], mut turn: Turn<Register>) {
        let own = &turn.own().clone();
        if let Some(register) = self.without_dead_pointers(own, copies) {
            let rule = "the built-in rule for a link that is down";
            turn.explain(|| Firing { rule: rule.into(), ..Firing::default() });
            return turn.write(WHOLE, &register);
        }
        let local = &Local::new(&self.adjacency, id, own, copies);
        let (mut wanted, mut next) = (0, own.clone());
        let enabled = loop {
            let mut evaluator = Evaluator::for_step(self, local, ());
            match evaluator.enabled(&self.code.rules, &mut next, wanted) {
                // The first pass counts. A second finds the one chosen, so none has to be stored.
                Ok(enabled) if wanted > 0 => break enabled,
                Ok(enabled) => match turn.roll(enabled.count) {
                    0 => break enabled,
                    later => wanted = later,
                },
                Err((choice, error)) => {
                    let attempt = Attempt { choice, outcomes: None };
                    return turn.fail(self.rule_error(
                        local,
                        attempt,
                        &error,
                        evaluator.is_exhausted(),
                    ));
                }
            }
            next.reset_to(own);
        };
        if enabled.count == 0 {
            return;
        }
        let choice = enabled.chosen;
        if self.code.rules[choice.rule].draws {
            return self.fire_with_draws(local, choice, own.clone(), turn);
        }
        turn.explain(|| self.firing(local, Attempt { choice, outcomes: None }));
        turn.write(WHOLE, &next);
    }

    /// Evaluates an enabled instance once more, now with the turn's dice.
    #[inline(never)]
    fn fire_with_draws(
        &self,
        local: &Local,
        choice: Choice,
        mut next: Register,
        mut turn: Turn<Register>,
    ) {
        let mut outcomes = Vec::new();
        let (result, exhausted) = {
            let mut dice = |odds| {
                let outcome = turn.draw(odds);
                outcomes.push(outcome);
                outcome
            };
            let mut evaluator = Evaluator::for_step(self, local, ());
            evaluator.dice = Some(&mut dice);
            let rule = &self.code.rules[choice.rule];
            (evaluator.attempt(rule, choice.member, Some(&mut next)), evaluator.is_exhausted())
        };
        let attempt = Attempt { choice, outcomes: Some(&outcomes) };
        if let Err(error) = result {
            return turn.fail(self.rule_error(local, attempt, &error, exhausted));
        }
        turn.explain(|| self.firing(local, attempt));
        turn.write(WHOLE, &next);
    }

    /// The register with `none` for each neighbour whose link is down, if it names any.
    #[inline]
    fn without_dead_pointers(&self, own: &Register, copies: &[Register]) -> Option<Register> {
        let mut cleared = None;
        for &pointer in &self.pointers {
            let slot = own.get(pointer);
            if slot != NONE && copies.get(slot as usize).is_none_or(Register::is_down) {
                cleared.get_or_insert_with(|| own.clone()).set(pointer, NONE);
            }
        }
        cleared
    }
}
