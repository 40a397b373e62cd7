//! Simulated annealing in two populations. One varies starts and strategies, and the other refines
//! the best of those, activation by activation.
//!
//! The annealers work in parallel for a generation, and their results are then merged in a fixed
//! order. So the result does not depend on the number of threads.

use std::ops::Range;

use rayon::prelude::*;
use selfstab_protocol::internal::mix;
use selfstab_runtime::Error;
use selfstab_runtime::internal::catch_panic;

use super::candidate::{Candidate, QueuePolicy, Strategy};
use super::cost::{Cost, Measure};
use super::mutate::Mutator;
use super::population::{Annealer, Population, Scale, end_generation};
use super::problem::{Options, Problem};
use super::processors::Processors;
use super::result::{Attempt, SearchResult};
use super::state::Stop;
use super::{beam, trial};
use crate::Model;

/// One trial in this many is a random run, until there have been [`RANDOM_RUNS`]. Another has a
/// fresh candidate, since a counterexample need not be near a slow recovery.
const RANDOM_EVERY: u64 = 10;
const RANDOM_RUNS: u64 = 1000;

/// The most trials of one annealer in one generation.
const MAX_BATCH: u64 = 64;

/// Beam searches take one part in this many of the trials. One of width W counts as W trials.
const BEAM_SHARE: u64 = 3;

/// About the most states that one beam search may hold or have passed.
const MAX_BEAM_STATES: u64 = 1 << 21;

/// How many trials without a gain a population makes for each processor before its first restart.
const PATIENCE_PER_NODE: u64 = 200;

/// The error is a panic outside the protocol's steps.
pub(super) fn search<'a>(
    problem: &'a Problem<'a>,
    seed: u64,
    options: &Options,
) -> Result<SearchResult<'a>, Error> {
    let run = || Annealing { problem, settled: settled(problem), seed }.run(options);
    catch_panic(|| problem.watchdog.during(run))
        .map_err(|panic| Error::Refused(format!("the search cannot go on: {panic}")))
}

/// What corrupt registers are drawn near to: where a clean start leads, if the protocol cares.
fn settled<'a>(problem: &'a Problem<'a>) -> Box<dyn Processors + 'a> {
    let start = problem.clean_start.clone();
    if !problem.instance.corrupts_near() {
        return start;
    }
    let strategy = Strategy::plain(QueuePolicy::RoundRobin, problem.nodes(), 0);
    trial::run(problem, &Candidate { start, script: Vec::new(), strategy }).end
}

struct Annealing<'a> {
    problem: &'a Problem<'a>,
    settled: Box<dyn Processors + 'a>,
    seed: u64,
}

impl<'a> Annealing<'a> {
    fn run(&self, options: &Options) -> SearchResult<'a> {
        let Problem { measure, population, .. } = *self.problem;
        let patience = PATIENCE_PER_NODE * u64::from(self.problem.nodes());
        let [mut coarse, mut fine] =
            [Scale::Coarse, Scale::Fine].map(|scale| Population::new(scale, population, patience));
        let (trials, size) = (options.trials.unwrap_or(u64::MAX), population as u64);
        let (mut result, mut in_beams) = (SearchResult::default(), 0);
        loop {
            let (done, left) = (result.trials, trials - result.trials);
            let width = self.beam_width(&fine).min((done / 4).min(left) / size);
            if width > 1 && in_beams * BEAM_SHARE < done {
                let beam = |index, annealer: &mut _| self.beam(annealer, width, done + index);
                result = result.merge(measure, self.generation(fine.annealers.iter_mut(), &beam));
                in_beams += width * size;
                fine.select(0);
            } else {
                // Early on every trial tells much, so generations are short.
                let (length, first) = ((done / (16 * size)).clamp(1, MAX_BATCH), done - in_beams);
                let batch = |index: u64, annealer: &mut _| {
                    let end = first + left.min((index + 1) * length);
                    self.batch(annealer, first + index * length..end)
                };
                let annealers = coarse.annealers.iter_mut().chain(&mut fine.annealers);
                result = result.merge(measure, self.generation(annealers, &batch));
                end_generation(&mut coarse, &mut fine, length * size);
            }
            let best = result.best.as_ref().map_or(0, |best| best.result.cost.of(measure));
            (options.on_progress)(result.trials, best);
            if result.is_final() || result.trials >= trials || self.problem.watchdog.is_over() {
                return result;
            }
        }
    }

    /// Has the annealers `work` in parallel, each with its index.
    fn generation<'g>(
        &self,
        annealers: impl Iterator<Item = &'g mut Annealer<'a>>,
        work: &(dyn Fn(u64, &mut Annealer<'a>) -> SearchResult<'a> + Sync),
    ) -> SearchResult<'a>
    where
        'a: 'g,
    {
        let tasks = Vec::from_iter((0..).zip(annealers)).into_par_iter().with_max_len(1);
        let merge = |earlier: SearchResult<'a>, later| earlier.merge(self.problem.measure, later);
        tasks.map(|(index, annealer)| work(index, annealer)).reduce(SearchResult::default, merge)
    }

    /// The widest beam that fits. A beam advances by single moves, so it suits neither rounds nor
    /// the other two models.
    fn beam_width(&self, fine: &Population) -> u64 {
        let suits = matches!(self.problem.model, Model::Central | Model::Distributed)
            && self.problem.measure != Measure::Rounds;
        let states = MAX_BEAM_STATES.min(self.problem.max_logged as u64 / 2);
        let best = fine.best.as_ref().filter(|_| suits);
        best.map_or(0, |best| states / (best.length + 16 * u64::from(self.problem.nodes())))
    }

    fn beam(&self, annealer: &mut Annealer<'a>, width: u64, number: u64) -> SearchResult<'a> {
        let mut mutator =
            Mutator::new(self.problem, &*self.settled, mix(mix(self.seed, 1), number));
        let mut result = SearchResult { trials: width - 1, ..SearchResult::default() };
        let candidate = match &annealer.current {
            Some(current) => beam::propose(self.problem, current, width as usize, &mut mutator),
            None => mutator.fresh(),
        };
        self.attempt(candidate, annealer, &mut mutator, &mut result);
        result
    }

    /// Makes the trials that have these numbers.
    fn batch(&self, annealer: &mut Annealer<'a>, numbers: Range<u64>) -> SearchResult<'a> {
        let seed = mix(mix(self.seed, 0), numbers.start);
        let mut mutator = Mutator::new(self.problem, &*self.settled, seed);
        let mut result = SearchResult::default();
        for number in numbers {
            if result.is_final() || (number > 0 && self.problem.watchdog.is_over()) {
                break;
            }
            let is_random = number % RANDOM_EVERY == 0 && number < RANDOM_EVERY * RANDOM_RUNS;
            let candidate = match number % RANDOM_EVERY {
                _ if is_random => mutator.random_run(),
                1 => mutator.fresh(),
                _ => annealer.propose(&mut mutator),
            };
            let cost = self.attempt(candidate, annealer, &mut mutator, &mut result);
            // A daemon that was made fair is random no longer.
            let stayed_random = |cost: &Cost| cost.steps <= self.problem.unfair_step_limit();
            if let Some(cost) = cost.filter(|cost| is_random && stayed_random(cost)) {
                result.random_runs += 1;
                result.random_worst = result.random_worst.max(cost);
            }
        }
        result
    }

    /// Makes one trial, and returns its cost if it recovers.
    fn attempt(
        &self,
        candidate: Candidate<'a>,
        annealer: &mut Annealer<'a>,
        mutator: &mut Mutator,
        so_far: &mut SearchResult<'a>,
    ) -> Option<Cost> {
        let Problem { measure, max_scripted, .. } = *self.problem;
        let result = trial::run(self.problem, &candidate);
        let cost = matches!(result.stop, Stop::Legitimate).then_some(result.cost);
        if let Some(cost) = cost {
            annealer.consider(
                (&candidate, &result),
                cost.of(measure),
                max_scripted,
                &mut mutator.rng,
            );
        }
        so_far.trials += u64::from(!matches!(result.stop, Stop::Abandoned));
        so_far.met_unfair_cycle |= result.met_unfair_cycle;
        so_far.offer(measure, Attempt { start: candidate.start, result });
        cost
    }
}
