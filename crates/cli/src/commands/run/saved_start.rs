//! `--start REPORT.json`: registers that an earlier run saved, perhaps edited since.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Input;
use selfstab_runtime::Settings;
use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::args::Ports;
use crate::numbers::counted;
use crate::output::report::json::SCHEMA;
use crate::print::Entries;
use crate::process::console;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::{self, Parameters, Register, Subject};

/// What is read of a report. A file that a person wrote may have `registers` alone.
#[derive(Deserialize)]
#[serde(expecting = "a report: an object that holds `registers`")]
struct Saved {
    schema: Option<u64>,
    protocol: Option<String>,
    parameters: Option<HashMap<String, i64>>,
    roots: Option<Vec<Json>>,
    ports: Option<String>,
    seed: Option<Json>,
    #[serde(default)]
    inputs: Json,
    /// Each register is parsed later, by the protocol.
    registers: Option<Entries<Box<RawValue>>>,
}

/// A report of the right protocol.
pub(crate) struct SavedStart<'a> {
    file: &'a Path,
    text: String,
    saved: Saved,
}

impl<'a> SavedStart<'a> {
    pub(crate) fn open(file: &'a Path, protocol: &str) -> Result<Self> {
        let bytes = std::fs::read(file).map_err(|cause| Failure::file(file, cause))?;
        // A byte-order mark decides, as some shells save standard output as UTF-16.
        let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
        let text = if malformed { encoding_rs::WINDOWS_1252.decode(&bytes).0 } else { text };
        let saved = parse(&text, protocol).map_err(|cause| Failure::file(file, cause))?;
        Ok(Self { file, text: text.into_owned(), saved })
    }

    /// Gives `network` the report's value of each input that it has no attribute for, so that the
    /// registers meet the inputs that they were computed from.
    pub(crate) fn restore_inputs(&self, mut network: Network, inputs: &[Input]) -> Result<Network> {
        for Input { name, of_links } in inputs {
            let at = |node: NodeId| &self.saved.inputs[&*network.name(node)][name];
            let along = |[near, far]: [NodeId; 2]| &at(near)[&*network.name(far)];
            let (given, saved): (_, Vec<_>) = if *of_links {
                let saved = network.links().map(|link| along(network.ends(link)));
                (network.link_attribute(name), saved.map(attribute_text).collect())
            } else {
                let saved = network.nodes().map(at);
                (network.node_attribute(name), saved.map(attribute_text).collect())
            };
            if given.is_some() || saved.iter().all(Option::is_none) {
                continue;
            }
            network = match of_links {
                true => network.with_link_attribute(name, saved)?,
                false => network.with_node_attribute(name, saved)?,
            };
            self.note(format!("the input `{name}` is taken from this report"));
        }
        Ok(network)
    }

    /// A register for each node of `network`. One that the file lacks starts clean.
    pub(crate) fn registers<S: Subject>(
        &self,
        subject: &S,
        network: &Arc<Network>,
        settings: &Settings,
        ports: Ports,
    ) -> Result<Vec<Register<S>>> {
        let clean = subject::bind(subject, network.clone(), settings)?;
        self.note_other_settings(
            clean.roots(),
            network,
            settings.seed,
            ports,
            &subject.parameters(&clean),
        );
        let mut registers = Vec::new();
        for (node, json) in network.nodes().zip(self.by_node(network)?) {
            registers.push(match json {
                None => clean.register(node).clone(),
                Some(json) => {
                    let stored = serde_json::from_slice(json.as_bytes())
                        .map_err(|cause| self.bad_register(&network.name(node), json, &cause))?;
                    subject.restore(&clean, node, stored).map_err(|cause| self.error(&cause))?
                }
            });
        }
        Ok(registers)
    }

    /// Paths and the direction of a ring depend on the roots and the ports, and domains depend on
    /// the parameters. Names the flags that would give this run those of the report.
    fn note_other_settings(
        &self,
        roots: &[NodeId],
        network: &Network,
        seed: u64,
        ports: Ports,
        parameters: &Parameters,
    ) {
        let (saved, mut flags) = (&self.saved, Vec::new());
        let roots = HashSet::<&NodeId>::from_iter(roots);
        let mut saved_roots = saved.roots.iter().flatten().filter_map(Json::as_str);
        let is_no_root = |name: &&str| network.find(name).is_ok_and(|node| !roots.contains(&node));
        flags.extend(saved_roots.find(is_no_root).map(|name| format!("--root {name:?}")));
        let other_seed = saved.seed.as_ref().filter(|saved| **saved != seed);
        flags.extend(match (saved.ports.as_deref(), ports, other_seed) {
            (Some("input"), Ports::Shuffle, _) => Some("--ports input".into()),
            (Some("shuffle"), _, Some(seed)) => Some(format!("--ports shuffle --seed {seed}")),
            (Some("shuffle"), Ports::Input, None) => Some("--ports shuffle".into()),
            _ => None,
        });
        for (name, ours) in parameters.iter() {
            let value = saved.parameters.as_ref().and_then(|all| all.get(name));
            flags.extend(value.filter(|it| *it != ours).map(|it| format!("--set {name}={it}")));
        }
        if !flags.is_empty() {
            let flags = flags.join(" ");
            self.note(format!("it was saved with other settings; {flags} restores them"));
        }
    }

    /// The JSON text of each node's register, matched by id.
    fn by_node(&self, network: &Network) -> Result<Vec<Option<&str>>> {
        let Some(entries) = &self.saved.registers else {
            return Err(
                self.error("the report holds no registers; make it with --json --registers")
            );
        };
        let mut saved = HashMap::new();
        for (name, register) in &entries.0 {
            if saved.insert(name.as_str(), register.get()).is_some() {
                return Err(self.error(&format!("node {name:?} has a second register")));
            }
        }
        let found: Vec<_> =
            network.nodes().map(|node| saved.remove(&*network.name(node))).collect();
        let missing = found.iter().filter(|register| register.is_none()).count();
        if missing == found.len() {
            return Err(self.error("none of its registers is of a node in this network"));
        }
        if missing > 0 {
            self.note(format!("a clean start for {} with no register", counted(missing, "node")));
        }
        if let Some(name) = saved.keys().min() {
            let registers = counted(saved.len(), "register");
            self.note(format!("left out {registers} with no node, such as {name:?}"));
        }
        Ok(found)
    }

    /// `cause` counts lines from the start of the register's `json`, and not of the file.
    fn bad_register(&self, node: &str, json: &str, cause: &serde_json::Error) -> Failure {
        let before = &self.text[..self.text.find(json).unwrap_or(0)];
        let line = before.matches('\n').count() + cause.line();
        let cause = cause.to_string();
        let what = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(what, _)| what);
        self.error(&format!("node {node}: bad register: {what} at line {line}"))
    }

    fn note(&self, message: impl Display) {
        console::note(format!("{}: {message}", self.file.display()));
    }

    fn error(&self, cause: &str) -> Failure {
        Failure::file(self.file, cause)
    }
}

fn parse(text: &str, ours: &str) -> Result<Saved, String> {
    let saved: Saved = serde_json::from_slice(text.as_bytes())
        .map_err(|cause| format!("not a JSON report: {cause}"))?;
    if let Some(schema) = saved.schema.filter(|schema| !(1..=SCHEMA).contains(schema)) {
        return Err(format!(
            "the report has schema {schema}, and this release reads 1 to {SCHEMA}"
        ));
    }
    if let Some(protocol) = saved.protocol.as_ref().filter(|it| !it.eq_ignore_ascii_case(ours)) {
        let advice = format!("add --protocol {protocol}, or the rules file of that name");
        return Err(format!("its registers are not those of {ours}; {advice}"));
    }
    Ok(saved)
}

fn attribute_text(value: &Json) -> Option<String> {
    match value {
        Json::Null => None,
        Json::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}
