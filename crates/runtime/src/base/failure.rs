//! Turns a panic, or an error in a rule, into a value.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::base::verdict::Verdict;

/// An error that a protocol reports itself. It leaves the step by unwinding, which keeps a test for
/// errors out of every other step.
struct RuleError(String);

/// Ends the run with an error in the protocol. It unwinds as a panic does, and prints nothing.
pub(crate) fn raise_rule_error(message: String) -> ! {
    std::panic::resume_unwind(Box::new(RuleError(message)))
}

/// Runs `work`, and turns a panic into its message.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| message_of(&*payload))
}

/// Runs `work`, and turns a rule's error or a panic into a verdict. `who` was running then.
pub(crate) fn catch_failure<T>(
    who: impl FnOnce() -> String,
    work: impl FnOnce() -> T,
) -> Result<T, Verdict> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.is::<RuleError>() {
        true => Verdict::RuleError(message_of(&*payload)),
        false => Verdict::Panicked(format!("{}: {}", who(), message_of(&*payload))),
    })
}

fn message_of(payload: &dyn Any) -> String {
    let reported = payload.downcast_ref().map(|RuleError(message)| message);
    let owned = reported.or(payload.downcast_ref::<String>()).map(String::as_str);
    owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
}
