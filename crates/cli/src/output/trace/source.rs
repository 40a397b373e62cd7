//! The part of a trace that knows the protocol, and so is compiled once for each.

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Model;
use selfstab_protocol::internal::{Firing, Value};
use selfstab_runtime::internal::{Act, Ending, Execution, Move};
use selfstab_runtime::{Configuration, ReplayError, Settings};
use serde_json::Value as Json;

use crate::output::files::execution::{self, ExecutionFiles};
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{Fields, Register, Subject};

/// Which part of a [`RegisterView`] is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Nothing,
    Fields,
    Json,
}

/// A register, in the [`Form`] that was asked for.
#[derive(Default)]
pub(super) struct RegisterView {
    pub fields: Vec<Value>,
    /// As `--registers` writes it.
    pub json: Json,
}

/// One processor's move.
pub(super) struct Change {
    pub node: NodeId,
    pub register: RegisterView,
    pub firing: Option<Firing>,
}

/// Who acts in each step of an execution.
pub(super) struct Schedule<'a> {
    pub model: Model,
    pub steps: &'a [Vec<Act>],
    pub ending: Ending,
}

pub(super) trait Source {
    fn network(&self) -> &Network;

    fn schedule(&self) -> Schedule<'_>;

    fn inputs(&self, node: NodeId) -> Fields<'_>;

    /// The names of a register's fields.
    fn field_names(&self) -> Vec<&str>;

    fn start(&self, node: NodeId, form: Form) -> RegisterView;

    /// The moves of each step of the schedule, up to one that meets an error.
    fn steps(&self, form: Form) -> Box<dyn Iterator<Item = Vec<Change>> + '_>;

    fn save(&self, files: &ExecutionFiles) -> Result<()>;
}

pub(super) struct OfSubject<'a, S: Subject> {
    pub subject: &'a S,
    pub at: Configuration<S::Program>,
    pub settings: Settings,
    pub execution: Execution<S::Program>,
}

impl<S: Subject> OfSubject<'_, S> {
    fn show(&self, node: NodeId, register: &Register<S>, form: Form) -> RegisterView {
        let mut shown = RegisterView::default();
        match form {
            Form::Nothing => {}
            Form::Fields => shown.fields = unzip(self.subject.fields(&self.at, node, register)).1,
            // JSON cannot hold every value, such as a map whose keys are pairs.
            Form::Json => {
                shown.json = serde_json::to_value(self.subject.store(&self.at, node, register))
                    .unwrap_or_else(|_| format!("{register:?}").into());
            }
        }
        shown
    }
}

impl<S: Subject> Source for OfSubject<'_, S> {
    fn network(&self) -> &Network {
        self.at.network()
    }

    fn schedule(&self) -> Schedule<'_> {
        let Execution { model, steps, ending, .. } = &self.execution;
        Schedule { model: *model, steps, ending: *ending }
    }

    fn inputs(&self, node: NodeId) -> Fields<'_> {
        self.subject.inputs(&self.at, node)
    }

    fn field_names(&self) -> Vec<&str> {
        unzip(self.subject.fields(&self.at, NodeId(0), &self.execution.registers[0])).0
    }

    fn start(&self, node: NodeId, form: Form) -> RegisterView {
        self.show(node, &self.execution.registers[node.index()], form)
    }

    fn steps(&self, form: Form) -> Box<dyn Iterator<Item = Vec<Change>> + '_> {
        Box::new(self.execution.moves(&self.at).map(move |moves| {
            let mut changes = Vec::with_capacity(moves.len());
            for Move { node, register, firing, .. } in moves {
                changes.push(Change { node, register: self.show(node, &register, form), firing });
            }
            changes
        }))
    }

    fn save(&self, files: &ExecutionFiles) -> Result<()> {
        let recording = self.execution.recording(&self.at, &self.settings).map_err(unrecordable)?;
        execution::save(self.subject, recording, files)
    }
}

fn unzip(fields: Fields<'_>) -> (Vec<&str>, Vec<Value>) {
    fields.into_iter().unzip()
}

fn unrecordable(cause: ReplayError) -> Failure {
    Failure { exit: Exit::Wrong, message: format!("the execution cannot be recorded: {cause}") }
}
