//! The commands that repeat a trial and replay a failure, written for a POSIX shell.

use std::borrow::Cow;

use clap::ValueEnum;
use selfstab_runtime::campaign::Trial;

use super::args::{Ids, StressArgs};
use crate::commands::run::{Ports, StartChoice};
use crate::process::program;

/// Every flag that affects a trial, in a fixed order. All shards have the same label.
pub(super) fn label(args: &StressArgs, seed: u64) -> String {
    let engine = &args.engine;
    let graphs = args.graphs.iter().map(|spec| ("graph", Some(spec.clone())));
    let reading = args.input.flags().into_iter().map(|(flag, value)| (flag, Some(value)));
    let protocol = args.protocol.flags().map(|(flag, value)| (flag, Some(value)));
    let others = [
        ("model", text(engine.model)),
        ("engine", unless_default(engine.engine)),
        ("wait", text(engine.wait)),
        ("register", text(engine.register)),
        ("workers", text(engine.workers)),
        ("daemon", text(engine.daemon)),
        ("window", text(engine.window)),
        ("start", args.start.as_ref().and_then(start)),
        ("root", args.root.clone()),
        ("ports", (args.ports == Some(Ports::Input)).then(|| "input".into())),
        ("ids", (args.ids == Some(Ids::Input)).then(|| "input".into())),
        ("faults", unless_default(args.faults)),
        ("timeout", text(args.timeout.map(|time| time.as_secs_f64()))),
        ("seed", text(Some(seed))),
    ];
    let flags = graphs.chain(reading).chain(protocol).chain(others).filter_map(|(flag, value)| {
        let value = value?;
        let separator = if value.len() > 1 && value.starts_with('-') { '=' } else { ' ' };
        let word = if flag == "set" { Cow::from(&value) } else { quote_for_label(&value) };
        Some(format!(" --{flag}{separator}{word}"))
    });
    format!("stress{}", String::from_iter(flags))
}

pub(super) fn repeat(trial: &Trial) -> String {
    format!("{} {} --only {}", program::name(), trial.label, trial.number)
}

pub(super) fn replay(trial: &Trial) -> Option<String> {
    let file = trial.saved.as_ref()?;
    let here = if file.starts_with('-') { "./" } else { "" };
    Some(format!("{} replay {here}{}", program::name(), program::quote(file)))
}

/// Whether [`repeat`] needs the campaign's standard input again.
pub(super) fn reads_input(trial: &Trial) -> bool {
    trial.label.contains(" --graph - ")
}

fn start(choice: &StartChoice) -> Option<String> {
    match choice {
        StartChoice::Auto => None,
        StartChoice::Named(start) => Some(start.to_string()),
        StartChoice::File(file) => Some(file.display().to_string()),
    }
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

fn unless_default<T: ValueEnum + Default + PartialEq>(value: T) -> Option<String> {
    let name = value.to_possible_value().filter(|_| value != T::default());
    name.map(|name| name.get_name().to_owned())
}

/// A label identifies a stored campaign, so its spelling must never change. [`program::quote`]
/// leaves more words without quotes.
fn quote_for_label(word: &str) -> Cow<'_, str> {
    shlex::Quoter::new().allow_nul(true).quote(word).expect("only a NUL can be refused")
}
