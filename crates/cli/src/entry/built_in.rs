//! The `selfstab-threads` command, with its protocols: the built-in ones, the catalogue, and files.

use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

use clap::CommandFactory;
use selfstab_graph::printable;
use selfstab_protocol::internal::Enumerable;
use selfstab_protocol::{Bfs, BfsFreeze, Connectivity, CutPairs, Dfs, DfsTree, Protocol};
use selfstab_rules::{CATALOGUE, Classic, Rules};

use super::args::{Cli, Command};
use super::{dispatch, erased};
use crate::commands::replay::{self, ReplayArgs};
use crate::commands::{DynSubject, analyze};
use crate::process::console;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::connectivity::BuiltIn;
use crate::protocols::rules_file::RulesFile;

struct Entry {
    name: &'static str,
    summary: &'static str,
    open: fn() -> Rc<dyn DynSubject>,
}

const fn entry<P: Connectivity + Enumerable>(summary: &'static str) -> Entry {
    Entry { name: P::NAME, summary, open: || erased::with_check(BuiltIn::<P>::new()) }
}

const BUILT_IN: &[Entry] = &[
    entry::<Dfs>("bridges and articulation points (Saifullah); the default"),
    entry::<Bfs>("the same answers from a breadth-first tree, which recovers faster"),
    entry::<BfsFreeze>("as bfs, and a cut costs only what it parts"),
    // Its 128-bit registers cannot be listed, so `check` does not take it.
    Entry {
        name: CutPairs::NAME,
        summary: "bridges, and pairs of links whose joint loss splits the network",
        open: || erased::without_check(BuiltIn::<CutPairs>::new()),
    },
    entry::<DfsTree>("the depth-first tree beneath dfs, with no answers"),
];

fn built_in(name: &str) -> Option<Rc<dyn DynSubject>> {
    BUILT_IN.iter().find(|entry| entry.name == name).map(|entry| (entry.open)())
}

/// Each protocol's name, the model that it was designed for, and what it does.
fn listing() -> impl Iterator<Item = [&'static str; 3]> {
    let built_in = BUILT_IN.iter().map(|entry| [entry.name, "read-write", entry.summary]);
    built_in.chain(CATALOGUE.iter().map(|classic| [classic.name, classic.model, classic.summary]))
}

fn choices() -> String {
    Vec::from_iter(listing().map(|[name, ..]| name)).join(", ")
}

fn rules_file(name: &str, sets: &[(String, i64)]) -> Result<RulesFile> {
    let path = Path::new(name);
    match Classic::named(name) {
        Some(classic) => RulesFile::classic(classic, sets),
        None if path.try_exists().unwrap_or(true) => RulesFile::read(path, sets),
        None if Path::new(&format!("{name}.rules")).is_file() => Err(Failure::usage(format!(
            "--protocol {0}: no such file or protocol; did you mean {0}.rules?",
            printable(name)
        ))),
        None => Err(Failure::usage(format!(
            "--protocol {}: no such file or protocol; the choices are {}, or a rules file",
            printable(name),
            choices()
        ))),
    }
}

pub(crate) fn main() -> ExitCode {
    dispatch::main(Cli::command(), &|command| match command {
        Command::Common(command) => dispatch::common(command, &open, &Cli::command),
        Command::Analyze(args) => analyze::command(&args),
        Command::Replay(args) => replay(&args),
        Command::Protocols { name } => list(name.as_deref()),
    })
}

fn open(name: &str, sets: &[(String, i64)]) -> Result<Rc<dyn DynSubject>> {
    if listing().any(|[known, ..]| known == name) && Path::new(name).is_file() {
        console::note(format!("{name} is the built-in protocol; ./{name} names the file"));
    }
    match built_in(name) {
        Some(protocol) => dispatch::refuse_parameters(name, sets).map(|()| protocol),
        None => rules_file(name, sets).map(erased::with_check),
    }
}

/// Replays a recording with the protocol that made it.
fn replay(args: &ReplayArgs) -> Result {
    let file = replay::read(args)?;
    if file.has_source() {
        let recording = replay::parse::<Rules>(args, file)?;
        return replay::command(&RulesFile::new(recording.source().clone()), args, &recording);
    }
    let name = file.protocol();
    let protocol = built_in(name).ok_or_else(|| {
        let cause = format!("{name:?} is not built in; replay it with the program that ran it");
        Failure::file(&args.file, cause)
    })?;
    protocol.replay(args, file)
}

/// `protocols`: lists them all, or prints the rules of one.
fn list(name: Option<&str>) -> Result {
    let line = |[name, model, summary]: [&str; 3]| format!("{name:16} {model:12} {summary}\n");
    let text = match name.map(|name| (name, Classic::named(name))) {
        None => listing().map(line).collect(),
        Some((_, Some(classic))) => classic.text.to_owned(),
        Some((name, None)) if built_in(name).is_some() => {
            return Err(Failure::usage(format!(
                "{name} is written in Rust, and has no rules file"
            )));
        }
        Some((name, None)) => {
            let (name, choices) = (printable(name), choices());
            return Err(Failure::usage(format!(
                "no protocol is called {name}; there are {choices}"
            )));
        }
    };
    console::print(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Success)
}
