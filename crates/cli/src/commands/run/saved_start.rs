//! `--start REPORT.json`: registers that an earlier run saved, perhaps edited since.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::Settings;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

use super::args::Ports;
use crate::numbers::counted;
use crate::output::report::json::SCHEMA;
use crate::print::Entries;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::{self, Parameters, Register, Subject};

/// A report, or just as much of one as a person would write.
#[derive(Deserialize)]
#[serde(expecting = "a report: an object that holds `registers`")]
struct Saved<R> {
    schema: Option<u64>,
    protocol: Option<String>,
    parameters: Option<HashMap<String, i64>>,
    roots: Option<Vec<Value>>,
    ports: Option<String>,
    seed: Option<Value>,
    registers: Option<R>,
}

impl<R> Saved<R> {
    /// The flags that would give this run the report's roots and ports, which paths and
    /// the direction of a ring depend on.
    fn missing_flags(&self, network: &Network, settings: &Settings, ports: Ports) -> Vec<String> {
        let components = network.components();
        let is_root = |node| {
            let home = components.of(node);
            let chosen = settings.root.filter(|&root| components.of(root) == home);
            chosen.unwrap_or(components.first_nodes()[home]) == node
        };
        let mut roots = self.roots.iter().flatten().filter_map(Value::as_str);
        let root = roots.find(|name| network.find(name).is_ok_and(|node| !is_root(node)));
        let other_seed = self.seed.as_ref().filter(|seed| **seed != settings.seed);
        let ports = match (self.ports.as_deref(), ports, other_seed) {
            (Some("input"), Ports::Shuffle, _) => Some("--ports input".into()),
            (Some("shuffle"), _, Some(seed)) => Some(format!("--ports shuffle --seed {seed}")),
            (Some("shuffle"), Ports::Input, None) => Some("--ports shuffle".into()),
            _ => None,
        };
        root.map(|name| format!("--root {name:?}")).into_iter().chain(ports).collect()
    }

    /// The flags that would give this run the report's parameters.
    fn missing_sets(&self, ours: &Parameters) -> impl Iterator<Item = String> {
        ours.iter().filter_map(|(name, ours)| {
            let saved = self.parameters.as_ref()?.get(name).filter(|saved| *saved != ours)?;
            Some(format!("--set {name}={saved}"))
        })
    }
}

/// A register for each node of `network`. One that the file lacks starts clean.
pub(crate) fn read<S: Subject>(
    subject: &S,
    file: &Path,
    network: &Arc<Network>,
    settings: &Settings,
    ports: Ports,
) -> Result<Vec<Register<S>>> {
    let bytes = std::fs::read(file).map_err(|cause| Failure::file(file, cause))?;
    // A byte-order mark decides, as some shells save standard output as UTF-16.
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    let text = if malformed { encoding_rs::WINDOWS_1252.decode(&bytes).0 } else { text };
    let saved = parse::<S::Stored>(&text, subject.about().name)
        .map_err(|cause| Failure::file(file, cause))?;
    let clean = subject::bind(subject, network.clone(), settings)?;
    let mut flags = saved.missing_flags(network, settings, ports);
    flags.extend(saved.missing_sets(&subject.parameters(&clean)));
    if !flags.is_empty() {
        let (file, flags) = (file.display(), flags.join(" "));
        console::note(format!("{file}: it was saved with other settings; {flags} restores them"));
    }
    let none = "the report holds no registers; make it with --json --registers";
    let saved = saved.registers.ok_or_else(|| Failure::file(file, none))?;
    let restore = |(node, stored)| match stored {
        Some(stored) => subject.restore(&clean, node, stored),
        None => Ok(clean.register(node).clone()),
    };
    let registers = network.nodes().zip(by_node(saved, file, network)?).map(restore);
    registers.map(|restored| restored.map_err(|cause| Failure::file(file, cause))).collect()
}

fn by_node<R>(entries: Entries<R>, file: &Path, network: &Network) -> Result<Vec<Option<R>>> {
    let mut saved = HashMap::new();
    for (name, register) in entries.0 {
        if saved.contains_key(&name) {
            return Err(Failure::file(file, format!("node {name:?} has a second register")));
        }
        saved.insert(name, register);
    }
    let found: Vec<_> = network.nodes().map(|node| saved.remove(&*network.name(node))).collect();
    let missing = found.iter().filter(|register| register.is_none()).count();
    if missing == found.len() {
        return Err(Failure::file(file, "none of its registers is of a node in this network"));
    }
    if missing > 0 {
        let nodes = counted(missing, "node");
        console::note(format!("{}: a clean start for {nodes} with no register", file.display()));
    }
    if let Some(name) = saved.keys().min() {
        let (file, registers) = (file.display(), counted(saved.len(), "register"));
        console::note(format!("{file}: left out {registers} with no node, such as {name:?}"));
    }
    Ok(found)
}

fn parse<R: DeserializeOwned>(
    text: &str,
    ours: &str,
) -> std::result::Result<Saved<Entries<R>>, String> {
    let head: Saved<IgnoredAny> =
        serde_json::from_str(text).map_err(|cause| format!("not a JSON report: {cause}"))?;
    if let Some(schema) = head.schema.filter(|schema| !(1..=SCHEMA).contains(schema)) {
        return Err(format!(
            "the report has schema {schema}, and this release reads 1 to {SCHEMA}"
        ));
    }
    if let Some(protocol) = head.protocol.filter(|protocol| !protocol.eq_ignore_ascii_case(ours)) {
        let advice = format!("add --protocol {protocol}, or the rules file of that name");
        return Err(format!("its registers are not those of {ours}; {advice}"));
    }
    serde_json::from_str(text).map_err(|cause| format!("bad {ours} register: {cause}"))
}
