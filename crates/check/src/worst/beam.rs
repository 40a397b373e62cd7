//! Proposes a script by a beam search: many executions advance in step, one move at a time, and
//! those with the most enabled processors are kept. The last to survive gives the script.

use std::cmp::Reverse;

use rand::Rng;
use rustc_hash::FxHashSet;

use super::candidate::{Activation, Candidate, Evaluated, ScriptEntry};
use super::mutate::Mutator;
use super::problem::Problem;
use super::processors::Processors;
use super::state::{LOOK_AHEAD_SEEDS, State, Stop, Stoppable};

/// What one enabled processor adds to a score.
const POINTS: i64 = 1024;

/// A score is raised at random by up to this many processors' points, so that beams differ.
const NOISE: [i64; 4] = [1, 1, 2, 3];

/// The candidate of `current`, with another script and perhaps another start.
pub(super) fn propose<'a>(
    problem: &'a Problem<'a>,
    current: &Evaluated<'a>,
    width: usize,
    mutator: &mut Mutator<'a, '_>,
) -> Candidate<'a> {
    let candidate = &current.candidate;
    let (mut starts, kept) = mutator.beam_starts(current, width);
    let prefix = &candidate.script[..kept];
    // If there is a cycle the beam may never end. The trial of a long script will find that.
    let depth = 2 * candidate.script.len() + problem.nodes() as usize;
    let noise = POINTS * mutator.one_of(&NOISE);
    let mut beam = Beam { problem, width, noise, levels: Vec::new() };
    let states = starts.iter().map(|start| follow(problem, start.clone(), prefix));
    let Ok(states) = states.collect() else { return candidate.clone() };
    let last = beam.run(states, depth, &mut mutator.rng);
    let (start, activations) = beam.trace_back(last);
    let script = prefix.iter().copied().chain(activations.into_iter().map(ScriptEntry::Activate));
    let strategy = candidate.strategy.clone();
    Candidate { start: starts.swap_remove(start), script: script.collect(), strategy }
}

/// The state that the activations of `script` lead to.
fn follow<'a>(
    problem: &'a Problem<'a>,
    start: Box<dyn Processors + 'a>,
    script: &[ScriptEntry],
) -> Stoppable<State<'a>> {
    let mut state = State::new(problem, start);
    let activations = Vec::from_iter(script.iter().filter_map(ScriptEntry::activation));
    for step in activations.chunk_by(|_, next| next.joins) {
        let moves = step.iter().map(|&activation| state.move_of(activation));
        let moves = moves.collect::<Stoppable<Vec<_>>>()?;
        state.commit(&moves);
    }
    Ok(state)
}

/// How a state follows from one of the level before.
#[derive(Clone, Copy)]
struct Link {
    parent: usize,
    activation: Activation,
}

struct ScoredLink {
    link: Link,
    score: i64,
}

struct Beam<'a> {
    problem: &'a Problem<'a>,
    width: usize,
    noise: i64,
    levels: Vec<Vec<Link>>,
}

impl<'a> Beam<'a> {
    /// Returns the last link of an execution that has failed, if one does before all have ended.
    fn run(
        &mut self,
        mut states: Vec<State<'a>>,
        depth: usize,
        rng: &mut impl Rng,
    ) -> Option<Link> {
        let mut links = Vec::new();
        while self.levels.len() < depth && !self.problem.watchdog.is_over() {
            for (parent, state) in states.iter_mut().enumerate() {
                if let Err(activation) = self.expand(parent, state, rng, &mut links) {
                    return Some(Link { parent, activation });
                }
            }
            match self.select(&mut states, &mut links) {
                Ok(next) if next.is_empty() => break,
                Ok(next) => states = next,
                Err(link) => return Some(link),
            }
        }
        None
    }

    /// Adds the moves of `state` to `links`. The error is the activation that meets one.
    fn expand(
        &self,
        parent: usize,
        state: &mut State,
        rng: &mut impl Rng,
        links: &mut Vec<ScoredLink>,
    ) -> Result<(), Activation> {
        let (first, mut enabled) = (links.len(), 0);
        for node in 0..self.problem.nodes() {
            if !state.is_enabled(node).or(Err(Activation::new(node, 0)))? {
                continue;
            }
            enabled += 1;
            for _ in 0..LOOK_AHEAD_SEEDS {
                let activation = Activation::new(node, rng.random());
                let (gain, rolled) = state.gain(activation).or(Err(activation))?;
                let score = POINTS * i64::from(gain) + rng.random_range(0..self.noise);
                links.push(ScoredLink { link: Link { parent, activation }, score });
                if !rolled {
                    break;
                }
            }
        }
        links[first..].iter_mut().for_each(|link| link.score += POINTS * enabled);
        Ok(())
    }

    /// Makes a level of the best states that differ and are not legitimate, if there are any. The
    /// error leads to a failure.
    fn select(
        &mut self,
        states: &mut [State<'a>],
        links: &mut Vec<ScoredLink>,
    ) -> Result<Vec<State<'a>>, Link> {
        links.sort_by_key(|link| Reverse(link.score));
        let (mut next, mut level, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for ScoredLink { link, .. } in links.drain(..) {
            if next.len() == self.width {
                break;
            }
            let parent = &mut states[link.parent];
            let pending = parent.move_of(link.activation).or(Err(link))?;
            let copy_if_new =
                |state: &mut State<'a>| Ok(seen.insert(state.fingerprint).then(|| state.clone()));
            let Some(mut state) = parent.look_ahead(&pending, copy_if_new).or(Err(link))? else {
                continue;
            };
            match state.classify().map_err(|stop| *stop) {
                Ok(()) => {
                    next.push(state);
                    level.push(link);
                }
                Err(Stop::Legitimate) => {}
                Err(_) => return Err(link),
            }
        }
        self.levels.extend((!level.is_empty()).then_some(level));
        Ok(next)
    }

    /// The start and the activations that lead to `last`, or else to the best of the last level.
    fn trace_back(&self, last: Option<Link>) -> (usize, Vec<Activation>) {
        let mut index = last.map_or(0, |link| link.parent);
        let mut activations = Vec::from_iter(last.map(|link| link.activation));
        for level in self.levels.iter().rev() {
            activations.push(level[index].activation);
            index = level[index].parent;
        }
        activations.reverse();
        (index, activations)
    }
}
