//! How a protocol is judged and shown. Every command is written against [`Subject`] alone.
//!
//! Code that is generic over a subject is compiled once for each protocol. So it only runs the
//! protocol, and hands plain data to code that is not generic.

mod about;
mod findings;
mod goal;
mod inputs;
mod requirement;
mod value;

use std::sync::Arc;

use selfstab_graph::{Answers, Network, NodeId};
use selfstab_protocol::internal::Program;
pub(crate) use selfstab_protocol::internal::Value;
use selfstab_runtime::{Configuration, Settings};
use selfstab_view::page;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::about::{About, JudgedBy, Kind};
pub(crate) use self::findings::{Costs, Findings, LinkColumn};
pub(crate) use self::goal::{bind, goal, is_legitimate, replay, run};
pub(crate) use self::inputs::{Inputs, fields_json};
pub(crate) use self::requirement::{Judgement, Requirement};
pub(crate) use self::value::{Fields, Parameters, ToValue};
use crate::print::Order;

pub(crate) type Register<S> = <<S as Subject>::Program as Program>::Register;
pub(crate) type Source<S> = <<S as Subject>::Program as Program>::Source;

/// A protocol, with the way to judge and to show it.
///
/// A method that takes `at` and a register uses `at` only for what a run never changes, such as
/// the network. The register need not be one of that configuration's.
pub(crate) trait Subject: Sync {
    type Program: Program;

    /// A register as `--registers` writes it and `--start` reads it.
    type Stored: Serialize + DeserializeOwned;

    /// State that the checks of a run keep for its [`Findings`].
    type CheckState: Default + Send;

    fn about(&self) -> About<'_>;

    fn source(&self) -> Source<Self>;

    /// Starts the part of a run's checks that does not depend on the registers.
    fn prepare(&self, _network: &Arc<Network>, _settings: &Settings) -> Self::CheckState {
        Self::CheckState::default()
    }

    /// Under [`JudgedBy::Check`], judges each configuration in which the protocol comes to rest.
    fn check(
        &self,
        _stable: &Configuration<Self::Program>,
        _check_state: &mut Self::CheckState,
    ) -> Result<(), String> {
        Ok(())
    }

    /// Under [`JudgedBy::Predicate`], judges every configuration.
    fn predicate(&self, _now: &Configuration<Self::Program>) -> bool {
        false
    }

    /// The values that its parameters have on this network.
    fn parameters(&self, _at: &Configuration<Self::Program>) -> Parameters {
        Parameters::default()
    }

    /// Notes for the user on how the protocol interprets this network.
    fn notes(&self, _at: &Configuration<Self::Program>) -> Vec<String> {
        Vec::new()
    }

    /// The register's fields, as reports show them. Every register has the same names, in the same order.
    fn fields<'a>(
        &'a self,
        at: &'a Configuration<Self::Program>,
        node: NodeId,
        register: &Register<Self>,
    ) -> Fields<'a>;

    /// The inputs of `node`. That of a link is a [`Value::PerLink`].
    fn inputs<'a>(&'a self, _at: &'a Configuration<Self::Program>, _node: NodeId) -> Fields<'a> {
        Vec::new()
    }

    /// The register as `--registers` writes it.
    fn store(
        &self,
        at: &Configuration<Self::Program>,
        node: NodeId,
        register: &Register<Self>,
    ) -> Self::Stored;

    /// The inverse of [`Self::store`]. The error says why `node` cannot have that register.
    fn restore(
        &self,
        at: &Configuration<Self::Program>,
        node: NodeId,
        stored: Self::Stored,
    ) -> Result<Register<Self>, String>;

    /// What a run found out, or `None` if the registers are all that there is to show.
    /// `check_state` is `None` unless the run stabilized.
    fn findings<'a>(
        &self,
        _end: &'a Configuration<Self::Program>,
        _check_state: Option<Self::CheckState>,
        _order: &Order,
    ) -> Option<Box<dyn Findings + 'a>> {
        None
    }

    /// The height of the tree, if the registers hold one.
    fn height(&self, _stable: &Configuration<Self::Program>) -> Option<u32> {
        None
    }

    /// How the replay page shows registers that hold paths.
    fn paths(&self) -> Option<Paths<Self::Program>> {
        None
    }
}

/// What the replay page needs of a protocol whose registers hold paths.
pub(crate) struct Paths<P: Program> {
    pub fields: page::Fields,
    pub spell: fn(&P::Register) -> page::Register<selfstab_protocol::Path>,
    pub answers: fn(&Configuration<P>) -> Answers,
}
