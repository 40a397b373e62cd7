//! The replay of a script: its steps as written, and then the ending that it claims.

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{LoadedDice, Program};
use serde_json::Value;

use super::event::Event;
use super::stage::Stage;
use crate::base::error::catch_panic;
use crate::base::settings::{Daemon, Engine, Settings};
use crate::base::verdict::{Metrics, Verdict};
use crate::execute::criteria::Criteria;
use crate::execute::outcome::Outcome;
use crate::machine::start::StartState;
use crate::model::configuration::Configuration;
use crate::model::execution::{Act, Ending, Execution};
use crate::record::error::ReplayError;
use crate::record::recording::{End, Recording};
use crate::record::script::Plot;

impl<P: Program> Execution<P> {
    /// A recording of it. `at` is any configuration of the network, and `settings` give the root,
    /// the bound and the seed. Only a replay, which is given the check, confirms the whole ending.
    pub fn recording(
        &self,
        at: &Configuration<P>,
        settings: &Settings,
    ) -> Result<Recording<P>, ReplayError> {
        let (mut steps, ending) = (self.steps.clone(), self.ending);
        steps.iter_mut().for_each(|acts| acts.sort_by_key(|act| act.node));
        let engine = Engine::Sim(Daemon::of(self.model).unwrap_or_default());
        let start = StartState { registers: self.registers.clone(), locals: self.locals.clone() };
        let Settings { root, bound, seed, .. } = *settings;
        let settings = Settings { engine, root, bound, seed, ..Settings::default() };
        let network = at.topology().network.clone();
        let mut recording = Recording::begun(at.source().clone(), network, &settings, start);
        recording.script = Some(Plot { steps, ending });
        recording.check_shape()?;
        recording.end = Stage::with(&recording, None, |mut stage| {
            let plot = recording.script.as_ref().expect("it has just been given one");
            let error = act_out(&mut stage, engine, plot)?;
            let verdict = confirm(&mut stage, plot, error, &mut Criteria::none())?;
            let (tally, bits) = (stage.hand.tally, stage.now.max_bits());
            let metrics = Metrics {
                steps: tally.steps,
                moves: tally.moves,
                loops: tally.loops,
                max_register_bits: bits,
                peak_register_bits: bits.max(tally.peak_bits),
                ..Metrics::default()
            };
            Ok(End::new(verdict, metrics, Vec::new(), &stage.now))
        })?;
        Ok(recording)
    }
}

pub(super) fn perform<P: Program>(
    mut stage: Stage<P>,
    recording: &Recording<P>,
    plot: &Plot,
    mut criteria: Criteria<P>,
) -> Result<Outcome<P>, ReplayError> {
    let error = act_out(&mut stage, recording.setup.engine, plot)?;
    stage.expect_end(recording)?;
    let verdict = confirm(&mut stage, plot, error, &mut criteria)?;
    Ok(Outcome {
        verdict,
        metrics: recording.end.metrics.clone(),
        faults: Vec::new(),
        configuration: stage.now.clone(),
        recording: None,
        window: None,
        checked: criteria.exist(),
    })
}

fn mismatch<T>(what: impl Into<String>) -> Result<T, ReplayError> {
    Err(ReplayError::Mismatch(what.into()))
}

/// Takes the steps, and sees that a cycle closes. Returns the error that the last step meets.
fn act_out<P: Program>(
    stage: &mut Stage<P>,
    engine: Engine,
    plot: &Plot,
) -> Result<Option<String>, ReplayError> {
    let mut cycle_began = None;
    for (index, acts) in plot.steps.iter().enumerate() {
        if plot.ending == (Ending::Cycle { from: index }) {
            stage.announce(Event::Cycle);
            cycle_began = Some(state(stage));
        }
        match catch_panic(|| take(stage, engine, acts)) {
            Ok(taken) => taken?,
            Err(error) if plot.ending == Ending::Error && index + 1 == plot.steps.len() => {
                return Ok(Some(format!("processor {}: {error}", stage.name(stage.acting))));
            }
            Err(error) => return mismatch(format!("step {} meets an error: {error}", index + 1)),
        }
    }
    if cycle_began.is_some_and(|began| began != state(stage)) {
        return mismatch("the cycle does not end in the state in which it began");
    }
    Ok(None)
}

fn take<P: Program>(stage: &mut Stage<P>, engine: Engine, acts: &[Act]) -> Result<(), ReplayError> {
    let cues = acts.iter().map(|act| (NodeId(act.node), Some(LoadedDice::new(act.rolls.clone()))));
    if !engine.is_composite() {
        cues.for_each(|cue| stage.step(cue));
        return Ok(());
    }
    let left_out = |node: &NodeId| {
        acts.binary_search_by_key(&node.0, |act| act.node).is_err() && stage.now.is_enabled(*node)
    };
    let synchronous = engine == Engine::Sim(Daemon::Synchronous);
    let idler = synchronous.then(|| stage.now.network().nodes().find(left_out)).flatten();
    // An error in a processor that does act comes first.
    stage.step_together(cues.collect())?;
    idler.map_or(Ok(()), |node| {
        mismatch(format!("processor {} sits out a synchronous step", stage.name(node)))
    })
}

/// Each processor's register and locals. Locals need not be comparable, but their JSON is.
fn state<P: Program>(stage: &Stage<P>) -> Vec<(P::Register, Option<Value>)> {
    let top = P::Locals::default();
    let states = stage.processors.iter().map(|processor| {
        let locals = serde_json::to_value(processor.locals().unwrap_or(&top)).ok();
        (processor.register().clone(), locals)
    });
    states.collect()
}

/// The verdict, if the ending is as the script claims. What `criteria` cannot tell is believed.
fn confirm<P: Program>(
    stage: &mut Stage<P>,
    plot: &Plot,
    error: Option<String>,
    criteria: &mut Criteria<P>,
) -> Result<Verdict, ReplayError> {
    let silent = criteria.predicate.is_none();
    let mut judge = |stage: &Stage<P>| {
        let judged = catch_panic(|| match (&criteria.predicate, &mut criteria.check) {
            (Some(predicate), _) => Some(match predicate(&stage.now) {
                Ok(true) => Ok(()),
                Ok(false) => Err(Verdict::Wrong("the predicate does not hold".into())),
                Err(error) => Err(Verdict::Panicked(format!("the predicate: {error}"))),
            }),
            (None, check) => check.as_mut().map(|check| check(&stage.now)),
        });
        judged.unwrap_or_else(|panic| Some(Err(Verdict::Panicked(format!("the check: {panic}")))))
    };
    match (plot.ending, error) {
        (_, Some(error)) => Ok(Verdict::Panicked(error)),
        (Ending::Open, _) => Ok(Verdict::Incomplete),
        (Ending::Cycle { from }, _) => Ok(Verdict::Livelock(format!(
            "the state after step {from} comes back after step {}",
            plot.steps.len()
        ))),
        (Ending::Error, _) => match judge(stage) {
            Some(Err(verdict @ Verdict::Panicked(_))) => Ok(verdict),
            Some(_) => mismatch("the execution meets no error"),
            None => Ok(Verdict::Panicked("the predicate".into())),
        },
        (Ending::Deadlock, _) => {
            stage.expect_rest("the execution is said to be stuck")?;
            match judge(stage) {
                Some(Ok(())) if silent => mismatch("the deadlock passes the check"),
                Some(Err(verdict)) if silent => Ok(verdict),
                _ => Ok(Verdict::Wrong("a deadlock: no move can follow".into())),
            }
        }
        (Ending::Legitimate, _) => {
            match judge(stage) {
                Some(Err(verdict)) => return mismatch(format!("at the end: {verdict}")),
                Some(Ok(())) if silent => stage.expect_rest("the execution ends")?,
                _ => {}
            }
            stage.tell(|now| Event::Stable(now));
            Ok(Verdict::Verified)
        }
    }
}
