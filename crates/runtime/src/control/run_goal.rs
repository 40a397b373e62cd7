//! What a run or a replay asks of its configurations.

use selfstab_protocol::internal::Program;

use crate::base::verdict::Verdict;
use crate::model::configuration::Configuration;
use crate::model::goal::{Goal, Status};
use crate::model::legitimacy::Legitimacy;

/// A caller's test of a configuration. [`Verdict::Wrong`] rejects it, and any other is an error.
pub(crate) type Test<'a, P> = Box<dyn FnMut(&Configuration<P>) -> Result<(), Verdict> + Send + 'a>;

pub(crate) type RunGoal<'a, P> = Goal<Test<'a, P>>;

impl<'a, P: Program> RunGoal<'a, P> {
    pub(crate) fn set_predicate(&mut self, holds: impl Fn(&Configuration<P>) -> bool + Send + 'a) {
        let rejection = || Verdict::Wrong("the predicate does not hold".into());
        self.predicate = Some(Box::new(move |now| holds(now).then_some(()).ok_or_else(rejection)));
    }

    /// Whether anything looks at the registers' values.
    pub(crate) fn has_test(&self, code: &P::Code) -> bool {
        self.test().is_some() || P::predicate(code).is_some()
    }

    /// Tests a configuration in which the run has stabilized. If the protocol is `silent`, it is at
    /// rest there. Otherwise its window has already tested the predicates.
    pub(crate) fn verify(
        &mut self,
        stable: &Configuration<P>,
        silent: bool,
    ) -> Result<(), Verdict> {
        if silent && P::predicate(stable.code()).is_some() {
            let status = Legitimacy::at_rest(stable).status(stable, true, || Ok(None));
            if let Status::Deadlock(why) = status.map_err(Verdict::RuleError)? {
                return Err(Verdict::Wrong(why));
            }
        }
        self.check.as_mut().map_or(Ok(()), |check| check(stable))
    }
}
