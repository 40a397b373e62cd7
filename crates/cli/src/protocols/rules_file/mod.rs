//! A protocol read from a rules file, or from the catalogue.

mod values;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use selfstab_graph::NodeId;
use selfstab_protocol::Model;
use selfstab_protocol::internal::{Input, Program};
use selfstab_rules::{Classic, MOST_BYTES, Register, Rules, Terrain};
use selfstab_runtime::{Configuration, Verdict};
use serde_json::Value as Json;

use crate::print::Entries;
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::{About, Fields, JudgedBy, Kind, Parameters, Subject, fields_json};

pub(crate) struct RulesFile {
    rules: Rules,
    /// Empty if the rules come from the catalogue or from a recording.
    files: Vec<PathBuf>,
    sources: Vec<(String, String)>,
    inputs: Vec<Input>,
    intended_model: Option<Model>,
}

impl RulesFile {
    pub(crate) fn new(rules: Rules) -> Self {
        let classic = Classic::named(rules.name()).filter(|classic| classic.text == rules.text());
        let listed_model = classic.and_then(|classic| classic.model.parse().ok());
        Self {
            files: Vec::new(),
            sources: vec![(rules.file().into(), rules.text().into())],
            inputs: <Rules as Program>::inputs(&rules),
            intended_model: <Rules as Program>::model(&rules).or(listed_model),
            rules,
        }
    }

    pub(crate) fn classic(classic: &Classic, sets: &[(String, i64)]) -> Result<Self> {
        let file = format!("{}.rules", classic.name);
        Ok(Self::new(Rules::load(&file, classic.text.as_bytes(), sets)?))
    }

    pub(crate) fn read(path: &Path, sets: &[(String, i64)]) -> Result<Self> {
        // One byte past the limit is enough to refuse a file, also one that never ends.
        let (mut bytes, most) = (Vec::new(), MOST_BYTES as u64 + 1);
        let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map_err(|cause| Failure::file(path, cause))?;
        let rules = Rules::load(&path.display().to_string(), &bytes, sets)?;
        Ok(Self { files: vec![path.into()], ..Self::new(rules) })
    }
}

impl Subject for RulesFile {
    type Program = Rules;
    type Stored = Entries<Json>;
    type Kept = ();

    fn about(&self) -> About<'_> {
        About {
            files: &self.files,
            rules: Some(self.rules.text()),
            sources: &self.sources,
            judged_by: JudgedBy::Program,
            checked_against: Some("its `legitimate` predicate"),
            intended_model: self.intended_model,
            uses_bound: false,
            inputs: &self.inputs,
            ..About::of::<Rules>(&self.rules, Kind::Rules)
        }
    }

    fn source(&self) -> Rules {
        self.rules.clone()
    }

    fn check(&self, stable: &Configuration<Rules>, (): &mut ()) -> Result<(), Verdict> {
        let register = |node| stable.register(NodeId(node));
        let enabled = |node| stable.is_enabled(NodeId(node));
        match stable.code().predicate(&terrain(stable), register, enabled) {
            Ok(true) => Ok(()),
            Ok(false) => {
                Err(Verdict::Wrong("no rule is enabled, and `legitimate` is false".into()))
            }
            Err(error) => Err(Verdict::Panicked(format!("the predicate: {error}"))),
        }
    }

    fn predicate(&self, now: &Configuration<Rules>) -> Result<bool, String> {
        let register = |node| now.register(NodeId(node));
        now.code().is_legitimate(&terrain(now), register, |node| now.is_enabled(NodeId(node)))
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
        let values = at.code().values(node.0, register).into_iter();
        values.map(|(name, value)| (name, values::shown(value))).collect()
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
            let value = values::restored(network, variable.map(|it| &it.domain), json);
            let fault = |cause| format!("node {}: `{name}` is {json}, {cause}", network.name(node));
            values.push((name.as_str(), value.map_err(fault)?));
        }
        instance.register(node.0, values)
    }
}

fn terrain(now: &Configuration<Rules>) -> Terrain {
    let link = |node, port: u32| now.network().links_at(NodeId(node))[port as usize];
    now.code().terrain(|node, port| now.is_down(link(node, port.0)))
}
