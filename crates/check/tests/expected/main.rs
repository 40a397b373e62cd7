//! Protocols that draw: the checker against a naive solver, and against closed forms.

mod agreement;
mod known;
mod naive;
mod protocols;

use selfstab_check::{Check, Model, Report};
use selfstab_graph::generate;
use selfstab_rules::Rules;

fn check<'a>(text: &str, graph: &str) -> Check<'a, Rules> {
    let rules = Rules::load("test.rules", text.as_bytes(), &[]);
    Check::of(rules.unwrap_or_else(|error| panic!("{error}")), generate(graph, 0).unwrap())
}

fn report(text: &str, graph: &str, model: Model) -> Report<Rules> {
    check(text, graph).execute(&[model]).unwrap().remove(0)
}

/// Asserts that `found` is within the relative `error` that the checker has promised.
#[track_caller]
fn assert_within(found: f64, error: f64, exact: f64, case: &str) {
    assert!(error <= 1e-5, "the error is {error} on {case}");
    assert!((found - exact).abs() <= (error + 1e-12) * exact, "{found} is not {exact} on {case}");
}
