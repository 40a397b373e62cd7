//! Turns what a trial found into an execution. Every state is a start, so a counterexample leaves
//! out what led to it.

use std::io;
use std::ops::Range;

use selfstab_graph::NodeId;
use selfstab_protocol::Flow;
use selfstab_protocol::internal::{LoadedDice, Program};
use selfstab_runtime::ReplayError;
use selfstab_runtime::internal::{Act, Ending, Execution};

use super::candidate::ActivationDice;
use super::problem::Problem;
use super::processors::{Processors, downcast};
use super::result::Attempt;
use super::state::Stop;
use super::trial::{Log, TrialResult};
use crate::{Model, Verdict};

/// What is wrong, unless the execution recovers.
pub(super) fn verdict(problem: &Problem, result: &TrialResult) -> Option<(Verdict, String)> {
    let steps = result.cost.steps;
    Some(match &result.stop {
        Stop::Legitimate => return None,
        Stop::Deadlock(why) => (Verdict::Deadlock, format!("no processor is enabled, but {why}")),
        Stop::Cycle(_) => {
            let kind = if problem.fair { "a fair" } else { "an" };
            let message = format!("{kind} execution goes round for ever, and is never legitimate");
            (Verdict::Livelock, message)
        }
        Stop::ErrorInLoop { node, error, .. } | Stop::ErrorInStep { node, error } => {
            (Verdict::Error, format!("processor {}: {error}", problem.network.name(NodeId(*node))))
        }
        Stop::ErrorInPredicate(error) => (Verdict::Error, error.clone()),
        Stop::StepLimit => {
            let message = format!("an execution had not recovered at the limit of {steps} steps");
            (Verdict::Incomplete, message)
        }
        Stop::Abandoned => {
            (Verdict::Incomplete, "the search ended before any execution had recovered".into())
        }
    })
}

/// An [`Execution`] whose protocol is not known.
pub(super) struct Witness<'a> {
    nodes: u32,
    start: Box<dyn Processors + 'a>,
    steps: Vec<Vec<Act>>,
    ending: Ending,
}

impl Witness<'_> {
    pub(super) fn into_execution<P: Program>(self, model: Model) -> Execution<P> {
        let (mut registers, mut locals) = (Vec::new(), Vec::new());
        for node in 0..self.nodes {
            registers.push(downcast::<P::Register>(self.start.register(node)).clone());
            locals.extend(self.start.locals(node).map(downcast::<P::Locals>).cloned());
        }
        Execution { model, registers, locals, steps: self.steps, ending: self.ending }
    }
}

/// The error of asking for an execution that [`of`] did not give.
pub(super) fn left_out() -> ReplayError {
    let cause = "the execution was left out, as it does not fit in the search's memory";
    ReplayError::Io(io::Error::new(io::ErrorKind::OutOfMemory, cause))
}

/// `None` if it needs a part of the log that did not fit in memory.
pub(super) fn of<'a>(problem: &Problem, attempt: Attempt<'a>) -> Option<Witness<'a>> {
    let Attempt { mut start, result: TrialResult { stop, log, mut end, .. } } = attempt;
    let nodes = problem.nodes();
    let logged = |times| log.is_complete().then(|| steps(&log, times));
    if matches!(stop, Stop::Deadlock(_) | Stop::ErrorInPredicate(_) | Stop::ErrorInLoop { .. }) {
        (0..nodes).for_each(|node| end.set_locals(node, None));
    }
    let (start, steps, ending) = match stop {
        Stop::Legitimate => (start, logged(0..log.time)?, Ending::Legitimate),
        Stop::StepLimit | Stop::Abandoned => (start, logged(0..log.time)?, Ending::Open),
        Stop::Deadlock(_) => (end, Vec::new(), Ending::Deadlock),
        Stop::ErrorInPredicate(_) => (end, Vec::new(), Ending::Error),
        Stop::ErrorInLoop { node, rolls, .. } => {
            let steps = match problem.model.is_composite() {
                true => vec![vec![Act { node, rolls }]],
                false => steps_of_one_loop(problem, &mut *end.clone(), node, rolls),
            };
            (end, steps, Ending::Error)
        }
        Stop::ErrorInStep { .. } => {
            // The failed step may have changed its locals, so the state before it is made again.
            let last = logged(log.time - 1..log.time)?;
            for earlier in &log.activations[..log.time - 1] {
                start.step(earlier.node, &mut ActivationDice::new(earlier.seed)).ok()?;
            }
            (start, last, Ending::Error)
        }
        Stop::Cycle(from) => {
            let mut steps = logged(from..log.time)?;
            if !problem.model.is_composite() {
                add_idle_loops(problem, end.clone(), &mut steps);
            }
            (end, steps, Ending::Cycle { from: 0 })
        }
    };
    Some(Witness { nodes, start, steps, ending })
}

/// The logged activations at these `times`, as steps.
fn steps(log: &Log, times: Range<usize>) -> Vec<Vec<Act>> {
    let mut rolls = log.rolls.iter().skip_while(|&&(time, _)| time < times.start).peekable();
    let (mut steps, mut time) = (Vec::new(), times.start);
    for step in log.activations[times.clone()].chunk_by(|_, next| next.joins) {
        let mut acts = Vec::with_capacity(step.len());
        for activation in step {
            let own =
                std::iter::from_fn(|| rolls.next_if(|roll| roll.0 == time).map(|roll| roll.1));
            acts.push(Act { node: activation.node, rolls: own.collect() });
            time += 1;
        }
        acts.sort_unstable_by_key(|act| act.node);
        steps.push(acts);
    }
    steps
}

/// Makes a read/write cycle fair. Those who sat it out have nothing to do, so each runs one loop.
fn add_idle_loops(problem: &Problem, mut now: Box<dyn Processors + '_>, cycle: &mut Vec<Vec<Act>>) {
    let mut acted = vec![false; problem.nodes() as usize];
    cycle.iter().flatten().for_each(|act| acted[act.node as usize] = true);
    for node in (0..problem.nodes()).filter(|&node| !acted[node as usize]) {
        cycle.extend(steps_of_one_loop(problem, &mut *now, node, Vec::new()));
    }
}

/// The read/write steps of one loop of `node` with these `rolls`, up to an error.
fn steps_of_one_loop(
    problem: &Problem,
    now: &mut dyn Processors,
    node: u32,
    rolls: Vec<u32>,
) -> Vec<Vec<Act>> {
    let (mut steps, mut dice) = (Vec::new(), LoadedDice::new(rolls));
    while (steps.len() as u64) < problem.max_steps {
        let rolled_before = dice.rolled().len();
        let step = now.step(node, &mut dice);
        steps.push(vec![Act { node, rolls: dice.rolled()[rolled_before..].to_vec() }]);
        if !step.is_ok_and(|step| step.flow == Flow::Continue) {
            break;
        }
    }
    steps
}
