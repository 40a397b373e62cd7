//! The checker against a naive one, against known values, and on protocols written in Rust.

mod agreement;
mod known;
mod limits;
mod naive;
mod paper;
mod random;
mod rust;
mod worst;

use selfstab_check::internal::{Coverage, Options};
use selfstab_check::{Check, Model, Report};
use selfstab_graph::generate;
use selfstab_rules::{Classic, Rules};

fn rules(text: &str, sets: &[(&str, i64)]) -> Rules {
    let sets: Vec<_> = sets.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    Rules::load("test.rules", text.as_bytes(), &sets).unwrap_or_else(|error| panic!("{error}"))
}

fn classic(name: &str, sets: &[(&str, i64)]) -> Rules {
    rules(Classic::named(name).unwrap().text, sets)
}

fn on<'a>(rules: Rules, graph: &str) -> Check<'a, Rules> {
    Check::of(rules, generate(graph, 0).unwrap())
}

fn check_with(check: Check<Rules>, models: &[Model], options: &Options) -> Vec<Report<Rules>> {
    check.execute_with(models, options, &mut Coverage::new(Default::default())).unwrap()
}

fn report(rules: Rules, graph: &str, model: Model) -> Report<Rules> {
    on(rules, graph).execute(&[model]).unwrap().remove(0)
}
