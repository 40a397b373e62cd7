//! What the commands know of a protocol before they run it.

use std::path::{Path, PathBuf};

use selfstab_protocol::Model;
use selfstab_protocol::internal::{Input, Program};

use super::findings::Costs;
use super::requirement::Requirement;

/// Where a protocol comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One of the connectivity protocols that the command is built with.
    BuiltIn,
    /// A user's own, in Rust.
    Rust,
    /// A rules file, or an entry of the catalogue.
    Rules,
}

/// What decides whether a configuration is legitimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JudgedBy {
    /// Nothing: the protocol only has to come to rest.
    Nothing,
    /// [`Subject::check`](super::Subject::check), wherever the protocol comes to rest.
    Check,
    /// [`Subject::predicate`](super::Subject::predicate), in every configuration.
    Predicate,
    /// The program's own predicate, which the runtime and the searches ask directly.
    Program,
}

/// The facts about a protocol. Start from [`About::of`].
#[derive(Clone, Copy)]
pub(crate) struct About<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// The rules file that it was read from, and the files that it uses.
    pub files: &'a [PathBuf],
    /// The name and the text of its rules file, and then of each file that it uses.
    pub sources: &'a [(String, String)],
    /// Whether it must come to rest. Otherwise it must never.
    pub silent: bool,
    pub judged_by: JudgedBy,
    /// What judges it, as the end of "verified against".
    pub checked_against: Option<&'a str>,
    /// Whether it can run in the composite models.
    pub composite: bool,
    /// The model of its `model` line, which is its default.
    pub declared_model: Option<Model>,
    /// The model that it was designed for: the declared one, or the one that the catalogue lists.
    pub intended_model: Option<Model>,
    /// Whether another numbering of the nodes can change what it does.
    pub uses_ids: bool,
    /// Whether it reads the bound N.
    pub uses_bound: bool,
    /// Whether it makes random draws.
    pub draws: bool,
    /// The attributes that it reads from a network.
    pub inputs: &'a [Input],
    /// The networks that `stress` takes by default. If there are none, it draws from its mix.
    pub stress_graphs: &'a [&'a str],
    /// The values of `--require` that its answers decide.
    pub decides: &'a [Requirement],
    /// What each field of a register means, as lines for the text report.
    pub legend: &'a [&'a str],
    pub costs: Option<&'a dyn Costs>,
}

impl<'a> About<'a> {
    /// What `P` says of itself. The other fields are those of a protocol with no check.
    pub(crate) fn of<P: Program>(source: &'a P::Source, kind: Kind) -> Self {
        Self {
            name: P::name(source),
            kind,
            files: &[],
            sources: &[],
            silent: P::is_silent(source),
            judged_by: JudgedBy::Nothing,
            checked_against: None,
            composite: true,
            declared_model: P::model(source),
            intended_model: P::model(source),
            uses_ids: P::uses_ids(source),
            uses_bound: true,
            draws: P::draws(source),
            inputs: &[],
            stress_graphs: &[],
            decides: &[],
            legend: &[],
            costs: None,
        }
    }

    /// The files that the protocol was read from, which no output may replace.
    pub(crate) fn paths(self) -> impl Iterator<Item = &'a Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// The model that it was designed for, unless every execution in `model` is also one of that.
    pub(crate) fn intended_model_unless(self, model: Model) -> Option<Model> {
        self.intended_model.filter(|&intended| match intended {
            Model::ReadWrite => false,
            Model::Distributed => !model.is_composite(),
            _ => model != intended,
        })
    }
}
