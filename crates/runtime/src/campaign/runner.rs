//! The only part of a campaign that depends on the protocol's types: running one trial.
//!
//! The rest works through [`Runner`], so that it is compiled once and not for each protocol.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use selfstab_graph::Network;
use selfstab_protocol::Model;
use selfstab_protocol::internal::Program;

use crate::{Configuration, Error, Metrics, Outcome, Recording, Recovery, Run, Settings, Verdict};

/// A protocol and its goal, with the types erased.
pub(super) trait Runner: Sync {
    fn info(&self) -> ProtocolInfo<'_>;

    /// Fails with [`Error::Refused`] if the protocol does not run on `network`.
    fn accepts(&self, network: &Arc<Network>) -> Result<(), Error>;

    fn run(
        &self,
        network: Arc<Network>,
        settings: Settings,
        interrupt: &AtomicBool,
    ) -> Result<RunResult, Error>;
}

/// The facts about a protocol that decide what its trials may vary.
pub(super) struct ProtocolInfo<'a> {
    pub name: &'a str,
    pub uses_ids: bool,
    pub allows_cuts: bool,
    pub declared_model: Option<Model>,
    /// Whether every trial starts from the same given registers.
    pub given_start: bool,
}

/// An [`Outcome`] without its registers.
pub(super) struct RunResult {
    pub verdict: Verdict,
    pub metrics: Metrics,
    pub faults: Vec<Recovery>,
    pub window: Option<u64>,
    pub checked: bool,
    pub unseen_conditions: Vec<String>,
    pub recording: Option<Box<dyn AnyRecording>>,
}

/// A [`Recording`] of any protocol.
pub(super) trait AnyRecording: Send {
    fn tags_mut(&mut self) -> &mut BTreeMap<String, String>;

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()>;
}

impl<P: Program> AnyRecording for Recording<P> {
    fn tags_mut(&mut self) -> &mut BTreeMap<String, String> {
        &mut self.tags
    }

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write(out)
    }
}

type RunFactory<'a, P> = Box<dyn Fn(Arc<Network>, Settings) -> Run<'a, P> + Sync + 'a>;
type Test<'a, P, T> = Box<dyn Fn(&Configuration<P>) -> T + Sync + 'a>;

pub(super) struct ProgramRunner<'a, P: Program> {
    pub source: P::Source,
    /// Replaces [`Run::of`].
    pub factory: Option<RunFactory<'a, P>>,
    pub check: Option<Test<'a, P, Result<(), String>>>,
    pub predicate: Option<Test<'a, P, bool>>,
    pub registers: Option<Vec<P::Register>>,
}

impl<P: Program> Runner for ProgramRunner<'_, P> {
    fn info(&self) -> ProtocolInfo<'_> {
        ProtocolInfo {
            name: P::name(&self.source),
            uses_ids: P::uses_ids(&self.source),
            allows_cuts: P::allows_cuts(&self.source),
            declared_model: P::model(&self.source),
            given_start: self.registers.is_some(),
        }
    }

    fn accepts(&self, network: &Arc<Network>) -> Result<(), Error> {
        Configuration::<P>::clean(self.source.clone(), network.clone(), &Settings::default())?;
        Ok(())
    }

    fn run(
        &self,
        network: Arc<Network>,
        settings: Settings,
        interrupt: &AtomicBool,
    ) -> Result<RunResult, Error> {
        let mut run: Run<P> = match &self.factory {
            Some(factory) => factory(network, settings),
            None => Run::of(self.source.clone(), network, settings),
        };
        if let Some(check) = &self.check {
            run = run.check(check);
        }
        if let Some(predicate) = &self.predicate {
            run = run.legitimate(predicate);
        }
        if let Some(registers) = &self.registers {
            run = run.start_from(registers.clone());
        }
        let Outcome {
            verdict, metrics, faults, window, checked, unseen_conditions, recording, ..
        } = run.interrupt_on(interrupt).execute()?;
        let recording = recording.map(|recording| Box::new(recording) as _);
        Ok(RunResult { verdict, metrics, faults, window, checked, unseen_conditions, recording })
    }
}
