//! One pass over the configurations: which are legitimate, which are deadlocks, and where the
//! protocol's code fails.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU64};

use rayon::prelude::*;
use selfstab_protocol::internal::{KeyScope, LoadedDice};
use selfstab_runtime::internal::{Act, Status};

use super::Moves;
use super::digest::{Digest, Digests};
use super::probe::{Cursor, NumberedProtocol, Properties};
use crate::exhaustive::budget::{Budget, Halt, ProtocolError};
use crate::exhaustive::state_set::StateSet;

/// The configurations that one task classifies. It is a multiple of 64.
const CHUNK: usize = 1 << 14;

/// The predicate's answers are cached if its keys have at most this many combinations.
const MAX_CACHE_SIZE: u64 = 1 << 20;

/// The entries of that cache.
const UNKNOWN: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;

pub(crate) struct Classification {
    pub legitimate: StateSet,
    pub flaws: Flaws,
}

/// What is wrong with the configurations that were classified.
#[derive(Default)]
pub(crate) struct Flaws {
    /// The error in the first configuration that has one.
    pub error: Option<ProtocolError>,
    /// The first deadlock, and why it is not legitimate.
    pub deadlock: Option<(u64, String)>,
    /// Whether the protocol's own predicate is false anywhere, and anywhere at rest.
    pub predicate_fails: bool,
    pub predicate_fails_at_rest: bool,
}

impl Flaws {
    fn followed_by(self, later: Self) -> Self {
        Self {
            error: self.error.or(later.error),
            deadlock: self.deadlock.or(later.deadlock),
            predicate_fails: self.predicate_fails || later.predicate_fails,
            predicate_fails_at_rest: self.predicate_fails_at_rest || later.predicate_fails_at_rest,
        }
    }
}

/// Classifies the configurations in `region`, or else all. One with an error is not legitimate.
pub(crate) fn classify(
    protocol: &dyn NumberedProtocol,
    moves: &Moves,
    region: Option<&StateSet>,
    budget: Budget,
) -> Result<Classification, Halt> {
    let (size, properties) = (moves.radix.size, protocol.properties());
    let cache_size = (moves.tables.iter())
        .try_fold(1u64, |product, table| product.checked_mul(table.predicate_keys))
        .filter(|&size| size <= MAX_CACHE_SIZE && properties.predicate != Some(KeyScope::None));
    let cache = Vec::from_iter((0..cache_size.unwrap_or(0)).map(|_| AtomicU8::new(UNKNOWN)));
    let done = AtomicU64::new(0);

    let classify_chunk = |(chunk, words): (usize, &mut [u64])| {
        let first = (chunk * CHUNK) as u64;
        let end = size.min(first + CHUNK as u64);
        budget.tick("judging configurations", done.fetch_add(end - first, Relaxed), Some(size))?;
        let (cursor, flaws) = (Cursor::new(protocol, &moves.radix), Flaws::default());
        let mut classifier = Classifier {
            properties,
            moves,
            digests: Digests::new(moves),
            cache: &cache,
            budget,
            cursor,
            flaws,
        };
        for state in first..end {
            if region.is_some_and(|region| !region.contains(state)) {
                continue;
            }
            match classifier.is_legitimate(state) {
                Ok(bit) => words[(state - first) as usize / 64] |= u64::from(bit) << (state % 64),
                Err(Halt::Error(error)) => drop(classifier.flaws.error.get_or_insert(*error)),
                Err(halt) => return Err(halt),
            }
        }
        Ok(classifier.flaws)
    };
    let mut legitimate = StateSet::new(size)?;
    let chunks = legitimate.words_mut().par_chunks_mut(CHUNK / 64).enumerate();
    let merge = |earlier: Flaws, later| Ok(earlier.followed_by(later));
    let flaws = chunks.map(classify_chunk).try_reduce(Flaws::default, merge)?;
    Ok(Classification { legitimate, flaws })
}

/// The members of `configurations` in which the recurrent condition with this index is false.
pub(crate) fn where_condition_is_false(
    protocol: &dyn NumberedProtocol,
    moves: &Moves,
    condition: usize,
    configurations: &StateSet,
    budget: Budget,
) -> Result<StateSet, Halt> {
    let mut cursor = Cursor::new(protocol, &moves.radix);
    let mut found = StateSet::new(moves.radix.size)?;
    for state in configurations.iter() {
        budget.poll()?;
        let holds = cursor.at(state).condition(condition, moves.enabled(state));
        if !holds.map_err(error_in(state))? {
            found.insert(state);
        }
    }
    Ok(found)
}

fn error_in(configuration: u64) -> impl Fn(String) -> ProtocolError {
    move |message| ProtocolError { message, configuration: Some(configuration), act: None }
}

struct Classifier<'a> {
    properties: &'a Properties,
    moves: &'a Moves,
    digests: Digests<'a>,
    /// Whether the predicate holds, for each combination of the processors' keys. May be empty.
    cache: &'a [AtomicU8],
    budget: Budget<'a>,
    cursor: Cursor<'a>,
    flaws: Flaws,
}

impl Classifier<'_> {
    #[inline(always)]
    fn is_legitimate(&mut self, state: u64) -> Result<bool, Halt> {
        let Digest { enabled, key, fails } = self.digests.of(state);
        if fails {
            return self.find_rule_error(state).map(|()| false);
        }
        let holds = match self.cache.get(key as usize).map_or(UNKNOWN, |it| it.load(Relaxed)) {
            UNKNOWN => self.evaluate_predicate(state, enabled, key)?,
            known => known == TRUE,
        };
        self.flaws.predicate_fails |= !holds;
        self.flaws.predicate_fails_at_rest |= !holds && enabled == 0;

        let silent = self.properties.silent;
        let objection = || match (holds, enabled) {
            (true, _) => self.run_test(state),
            (false, 0) => Ok(Some("the predicate does not hold".into())),
            // Only a deadlock needs the words, and an empty string allocates nothing.
            (false, _) => Ok(Some(String::new())),
        };
        match Status::classify(silent, enabled != 0, objection)? {
            Status::Legitimate => return Ok(true),
            Status::Illegitimate => {}
            Status::Deadlock(why) => drop(self.flaws.deadlock.get_or_insert((state, why))),
        }
        Ok(false)
    }

    fn evaluate_predicate(&mut self, state: u64, enabled: u32, key: u64) -> Result<bool, Halt> {
        self.budget.poll()?;
        let holds = self.cursor.at(state).predicate(enabled).map_err(error_in(state))?;
        if let Some(entry) = self.cache.get(key as usize) {
            entry.store(if holds { TRUE } else { FALSE }, Relaxed);
        }
        Ok(holds)
    }

    fn run_test(&mut self, state: u64) -> Result<Option<String>, Halt> {
        if !self.properties.has_test {
            return Ok(None);
        }
        self.budget.poll()?;
        Ok(self.cursor.at(state).objection().map_err(error_in(state))?)
    }

    /// Runs the loops in `state` again to get the error that a table has noted, unless an earlier
    /// error is known.
    #[cold]
    fn find_rule_error(&mut self, state: u64) -> Result<(), Halt> {
        let failing = self.moves.at(state).position(|view| view.fails);
        let Some(node) = failing.filter(|_| self.flaws.error.is_none()) else { return Ok(()) };
        let (node, mut dice) = (node as u32, LoadedDice::default());
        loop {
            self.budget.poll()?;
            if let Err(message) = self.cursor.at(state).run_loop(node, &mut dice, &mut 0) {
                let act = Some(Act { node, rolls: dice.rolled().to_vec() });
                return Err(ProtocolError { act, ..error_in(state)(message) }.into());
            }
            if !dice.advance() {
                return Ok(());
            }
        }
    }
}
