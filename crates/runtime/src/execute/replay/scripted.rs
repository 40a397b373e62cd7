//! The replay of a script: its steps as written, and then the ending that it claims.

use selfstab_graph::NodeId;
use selfstab_graph::internal::counted;
use selfstab_protocol::Model;
use selfstab_protocol::internal::{LoadedDice, Program};
use serde_json::Value;

use super::event::Event;
use super::replayer::Replayer;
use crate::base::failure::catch_failure;
use crate::base::settings::{Daemon, Engine, Settings};
use crate::base::verdict::{Metrics, Verdict};
use crate::control::run_goal::RunGoal;
use crate::execute::outcome::Outcome;
use crate::machine::start::StartState;
use crate::model::configuration::Configuration;
use crate::model::execution::{Act, Ending, Execution};
use crate::model::goal::Status;
use crate::model::legitimacy::Legitimacy;
use crate::record::error::ReplayError;
use crate::record::recording::{End, Recording};
use crate::record::script::Script;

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
        recording.script = Some(Script { steps, ending });
        recording.check_shape()?;
        recording.end = Replayer::with(&recording, None, |mut replayer| {
            let script = recording.script.as_ref().expect("it has just been given one");
            let error = take_steps(&mut replayer, self.model, script)?;
            let verdict = confirm(&mut replayer, script, error, None)?;
            Ok(End::new(verdict, metrics(&replayer), Vec::new(), &replayer.now))
        })?;
        Ok(recording)
    }
}

/// The totals of the steps that `replayer` has taken.
fn metrics<P: Program>(replayer: &Replayer<P>) -> Metrics {
    let (counters, bits) = (replayer.worker.counters, replayer.now.max_bits());
    Metrics {
        steps: counters.steps,
        moves: counters.moves,
        loops: counters.loops,
        max_register_bits: bits,
        peak_register_bits: bits.max(counters.peak_bits),
        ..Metrics::default()
    }
}

fn compare_totals(counted: &Metrics, stored: &Metrics) -> Result<(), ReplayError> {
    let totals = [
        ("moves", counted.moves, stored.moves),
        ("steps", counted.steps, stored.steps),
        ("loops", counted.loops, stored.loops),
    ];
    match totals.into_iter().find(|(_, counted, stored)| counted != stored) {
        Some((what, counted, stored)) => {
            mismatch(format!("{counted} {what} where the recording says {stored}"))
        }
        None if counted != stored => mismatch("the recording's metrics are not those of its steps"),
        None => Ok(()),
    }
}

pub(super) fn replay<P: Program>(
    mut replayer: Replayer<P>,
    recording: &Recording<P>,
    script: &Script,
    mut goal: RunGoal<P>,
) -> Result<Outcome<P>, ReplayError> {
    let (model, checked) = (recording.model(), goal.has_test(replayer.now.code()));
    let error = take_steps(&mut replayer, model, script)?;
    replayer.expect_end(recording)?;
    let metrics = metrics(&replayer);
    compare_totals(&metrics, &recording.end.metrics)?;
    let verdict = confirm(&mut replayer, script, error, Some(&mut goal).filter(|_| checked))?;
    Ok(Outcome {
        verdict,
        metrics,
        faults: Vec::new(),
        configuration: replayer.now.clone(),
        recording: None,
        window: None,
        checked,
        model,
        unseen_conditions: Vec::new(),
    })
}

fn mismatch<T>(what: impl Into<String>) -> Result<T, ReplayError> {
    Err(ReplayError::Mismatch(what.into()))
}

/// Takes the steps, and sees that a cycle closes. Returns the error that the last step meets.
fn take_steps<P: Program>(
    replayer: &mut Replayer<P>,
    model: Model,
    script: &Script,
) -> Result<Option<Verdict>, ReplayError> {
    let mut cycle_began = None;
    for (index, acts) in script.steps.iter().enumerate() {
        if script.ending == (Ending::Cycle { from: index }) {
            replayer.emit(Event::Cycle);
            replayer.moves_before_cycle = replayer.worker.counters.moves;
            cycle_began = Some(state(replayer));
        }
        let failure = match catch_failure(String::new, || take_step(replayer, model, acts)) {
            Ok(taken) => taken.map(|()| None)?,
            // Who panicked is known only now.
            Err(Verdict::Panicked(cause)) => Some(Verdict::Panicked(format!(
                "processor {}{cause}",
                replayer.name(replayer.acting)
            ))),
            Err(verdict) => Some(verdict),
        };
        match failure {
            None => {}
            Some(_) if script.ending == Ending::Error && index + 1 == script.steps.len() => {
                return Ok(failure);
            }
            Some(error) => return mismatch(format!("step {} meets an error: {error}", index + 1)),
        }
    }
    if cycle_began.is_some_and(|began| began != state(replayer)) {
        return mismatch("the cycle does not end in the state in which it began");
    }
    Ok(None)
}

fn take_step<P: Program>(
    replayer: &mut Replayer<P>,
    model: Model,
    acts: &[Act],
) -> Result<(), ReplayError> {
    let movers =
        acts.iter().map(|act| (NodeId(act.node), Some(LoadedDice::new(act.rolls.clone()))));
    if model.is_composite() {
        return replayer.composite_step(movers.collect());
    }
    for mover in movers {
        replayer.step(mover);
    }
    Ok(())
}

/// Each processor's register and locals. Locals need not be comparable, but their JSON is.
fn state<P: Program>(replayer: &Replayer<P>) -> Vec<(P::Register, Option<Value>)> {
    let top = P::Locals::default();
    let states = replayer.processors.iter().map(|processor| {
        let locals = serde_json::to_value(processor.locals().unwrap_or(&top)).ok();
        (processor.register().clone(), locals)
    });
    states.collect()
}

/// How the last configuration stands. The error is one that a predicate or the check met.
fn status<P: Program>(now: &Configuration<P>, goal: &mut RunGoal<P>) -> Result<Status, Verdict> {
    let silent = goal.is_silent::<P>(now.source());
    let mut legitimacy = Legitimacy::new(now);
    legitimacy.update(now);
    // A search evaluates the predicate whoever is enabled, so an error in it always counts.
    legitimacy.holds(now).map_err(Verdict::RuleError)?;
    let test = goal.predicate.as_mut().or(goal.check.as_mut());
    let mut failure = None;
    let objection =
        || match catch_failure(|| "the check".into(), || test.map_or(Ok(()), |test| test(now)))
            .flatten()
        {
            Ok(()) => Ok(None),
            Err(Verdict::Wrong(why)) => Ok(Some(why)),
            Err(verdict) => Err(failure.insert(verdict).to_string()),
        };
    let status = legitimacy.status(now, silent, objection);
    status.map_err(|error| failure.unwrap_or(Verdict::RuleError(error)))
}

/// The verdict, if the ending is as the script claims. With no `goal`, what only a goal could tell
/// is believed.
fn confirm<P: Program>(
    replayer: &mut Replayer<P>,
    script: &Script,
    error: Option<Verdict>,
    goal: Option<&mut RunGoal<P>>,
) -> Result<Verdict, ReplayError> {
    let silent = goal.as_ref().is_some_and(|goal| goal.is_silent::<P>(replayer.now.source()));
    let status = || goal.map(|goal| status(&replayer.now, goal));
    match (script.ending, error) {
        (_, Some(error)) => Ok(error),
        (Ending::Open, _) => Ok(Verdict::Incomplete),
        (Ending::Cycle { .. }, _) => {
            let moves = replayer.worker.counters.moves - replayer.moves_before_cycle;
            let cycle = counted(moves, "move");
            Ok(Verdict::Livelock(format!("a cycle of {cycle} can repeat for ever")))
        }
        (Ending::Error, _) => match status() {
            Some(Err(verdict)) => Ok(verdict),
            Some(Ok(_)) => mismatch("the execution meets no error"),
            None => Ok(Verdict::Panicked("the predicate".into())),
        },
        (Ending::Deadlock, _) => {
            replayer.expect_rest("the execution is said to be stuck")?;
            match status() {
                Some(Ok(Status::Legitimate)) => mismatch("the deadlock passes the check"),
                Some(Ok(Status::Deadlock(why))) if silent => Ok(Verdict::Wrong(why)),
                Some(Err(verdict)) if silent => Ok(verdict),
                _ => Ok(Verdict::Wrong("a deadlock: no move can follow".into())),
            }
        }
        (Ending::Legitimate, _) => {
            match status().unwrap_or(Ok(Status::Legitimate)) {
                Ok(Status::Legitimate) => {}
                Ok(Status::Illegitimate) if silent => replayer.expect_rest("the execution ends")?,
                Ok(Status::Illegitimate) => {
                    return mismatch("at the end: the predicate does not hold");
                }
                Ok(Status::Deadlock(why)) => return mismatch(format!("at the end: {why}")),
                Err(verdict) => return mismatch(format!("at the end: {verdict}")),
            }
            replayer.emit_with(|now| Event::Stable(now));
            Ok(Verdict::Verified)
        }
    }
}
