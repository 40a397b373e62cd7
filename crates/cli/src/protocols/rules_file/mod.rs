//! A protocol read from a rules file, or from the catalogue.

mod values;

use std::path::{Path, PathBuf};

use selfstab_graph::NodeId;
use selfstab_protocol::Model;
use selfstab_protocol::internal::{Input, Program};
use selfstab_rules::{Classic, Register, Rules};
use selfstab_runtime::Configuration;
use serde_json::Value as Json;

use crate::print::Entries;
use crate::process::exit::Result;
use crate::protocols::subject::{About, Fields, JudgedBy, Kind, Parameters, Subject, fields_json};

/// Herman's ring stabilizes only at an odd size, which a rules file cannot declare.
const ODD_RINGS: &[&str] = &["ring:3", "ring:5", "ring:7", "ring:9", "ring:11", "ring:13"];

pub(crate) struct RulesFile {
    rules: Rules,
    /// Empty if the rules come from the catalogue or from a recording.
    files: Vec<PathBuf>,
    sources: Vec<(String, String)>,
    inputs: Vec<Input>,
    intended_model: Option<Model>,
    stress_graphs: &'static [&'static str],
}

impl RulesFile {
    pub(crate) fn new(rules: Rules) -> Self {
        let classic = Classic::named(rules.name()).filter(|classic| classic.text == rules.text());
        let listed_model = classic.and_then(|classic| classic.model.parse().ok());
        let is_herman = classic.is_some_and(|classic| classic.name == "herman");
        Self {
            stress_graphs: if is_herman { ODD_RINGS } else { &[] },
            files: Vec::new(),
            sources: rules.sources().map(|(file, text)| (file.into(), text.into())).collect(),
            inputs: <Rules as Program>::inputs(&rules),
            intended_model: <Rules as Program>::model(&rules).or(listed_model),
            rules,
        }
    }

    pub(crate) fn classic(classic: &Classic, sets: &[(String, i64)]) -> Result<Self> {
        Ok(Self::new(classic.load(sets)?))
    }

    pub(crate) fn read(path: &Path, sets: &[(String, i64)]) -> Result<Self> {
        let rules = Rules::read(path, sets)?;
        let files = [&[path.into()], rules.used_paths()].concat();
        Ok(Self { files, ..Self::new(rules) })
    }
}

impl Subject for RulesFile {
    type Program = Rules;
    type Stored = Entries<Json>;
    type CheckState = ();

    fn about(&self) -> About<'_> {
        About {
            files: &self.files,
            sources: &self.sources,
            judged_by: JudgedBy::Program,
            checked_against: Some("its `legitimate` predicate"),
            intended_model: self.intended_model,
            stress_graphs: self.stress_graphs,
            uses_bound: false,
            inputs: &self.inputs,
            ..About::of::<Rules>(&self.rules, Kind::Rules)
        }
    }

    fn source(&self) -> Rules {
        self.rules.clone()
    }

    fn parameters(&self, at: &Configuration<Rules>) -> Parameters {
        let owned = at.code().parameters().map(|(name, value)| (name.to_owned(), value));
        Parameters(Entries(owned.collect()))
    }

    fn notes(&self, at: &Configuration<Rules>) -> Vec<String> {
        at.code().notes()
    }

    fn fields<'a>(
        &'a self,
        at: &'a Configuration<Rules>,
        node: NodeId,
        register: &Register,
    ) -> Fields<'a> {
        at.code().values(node.0, register)
    }

    fn inputs<'a>(&'a self, at: &'a Configuration<Rules>, node: NodeId) -> Fields<'a> {
        at.code().inputs(node.0)
    }

    fn store(&self, at: &Configuration<Rules>, node: NodeId, register: &Register) -> Self::Stored {
        fields_json(at.network(), &self.fields(at, node, register))
    }

    fn restore(
        &self,
        at: &Configuration<Rules>,
        node: NodeId,
        stored: Self::Stored,
    ) -> Result<Register, String> {
        let (network, instance) = (at.network(), at.code());
        let mut values = Vec::new();
        for (name, json) in &stored.0 {
            let variable = instance.variables().iter().find(|variable| variable.name == *name);
            let value = values::restored(network, node, variable.map(|it| &it.domain), json);
            let fault = |cause| format!("node {}: `{name}` is {json}, {cause}", network.name(node));
            values.push((name.as_str(), value.map_err(fault)?));
        }
        instance.register(node.0, values)
    }
}
