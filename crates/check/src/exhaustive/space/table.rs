//! One processor's composite moves, for every value of the registers that it reads.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;
use selfstab_protocol::internal::LoadedDice;
use selfstab_runtime::internal::Act;

use super::outcomes::{Outcome, distributions};
use super::probe::{NumberedProtocol, Probe, Write};
use super::radix::Radix;
use crate::exhaustive::budget::{Budget, Halt, ProtocolError, zeros};

/// Progress is reported, and memory checked, once in this many loops.
const LOOPS_PER_TICK: u64 = 1024;

pub(crate) struct Table {
    /// What a unit of each processor's digit adds to an index into `entries`.
    pub weights: Vec<u32>,
    /// Indices into `views`.
    pub entries: Vec<u32>,
    pub views: Vec<LocalView>,
    /// How many different values [`LocalView::predicate_key`] has.
    pub predicate_keys: u64,
    pub bytes: f64,
}

/// What a processor can do in some neighbourhood, and what the predicate can see of it there.
pub(crate) struct LocalView {
    /// What each of its moves adds to the configuration's number. It is empty if the processor is
    /// not enabled, and has 0 for a draw that changes nothing.
    pub moves: Vec<i64>,
    /// Only if the protocol draws: for each choice of the daemon, the moves that can result, with
    /// their probabilities.
    pub choices: Vec<Vec<(i64, f64)>>,
    /// Configurations in which every processor has the same key agree on the predicate.
    pub predicate_key: u32,
    /// Whether its loop meets an error. Only with [`TableOptions::defer_errors`].
    pub fails: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct TableOptions<'a> {
    /// Whether an error in a rule is noted in its view and does not end the work. It then counts
    /// only if its configuration can be reached.
    pub defer_errors: bool,
    /// A flag for each rule, which is set once the rule has been seen enabled.
    pub enabled_rules: &'a [AtomicBool],
}

impl Table {
    /// Runs the loop of `node` on every value of the registers in the set `reads`. If it turns
    /// out to read another register, the table is begun again with that one too.
    pub(super) fn new(
        protocol: &dyn NumberedProtocol,
        radix: &Radix,
        node: u32,
        mut reads: u32,
        options: TableOptions,
        budget: Budget,
    ) -> Result<Self, Halt> {
        loop {
            let mut builder = Builder::new(protocol, radix, node, reads, options, budget)?;
            builder.fill()?;
            if builder.reads == reads {
                return Ok(builder.table);
            }
            reads = builder.reads;
        }
    }

    #[inline(always)]
    pub(crate) fn view(&self, index: u32) -> &LocalView {
        &self.views[self.entries[index as usize] as usize]
    }
}

struct Builder<'a> {
    protocol: &'a dyn NumberedProtocol,
    radix: &'a Radix,
    node: u32,
    options: TableOptions<'a>,
    budget: Budget<'a>,
    table: Table,
    /// The set of processors that the loop has been seen to read.
    reads: u32,
    probe: Box<dyn Probe + 'a>,
    /// The number of each register in the probe.
    digits: Vec<u64>,
    /// The entries that are filled, and the loops that this took.
    filled: usize,
    loops: u64,
    unlisted_values: usize,
    views: Interner,
    predicate_keys: Interner,
    /// These three are kept between entries only for their allocations.
    dice: LoadedDice,
    outcomes: Vec<Outcome>,
    key: Vec<i64>,
}

impl<'a> Builder<'a> {
    fn new(
        protocol: &'a dyn NumberedProtocol,
        radix: &'a Radix,
        node: u32,
        reads: u32,
        options: TableOptions<'a>,
        budget: Budget<'a>,
    ) -> Result<Self, Halt> {
        let (mut weights, mut size) = (vec![0; radix.bases.len()], 1);
        for far in members(reads) {
            weights[far] = size as u32;
            size *= radix.bases[far];
        }
        if u32::try_from(size).is_err() {
            return Err(Halt::Unsupported(format!("a neighbourhood has {size} states")));
        }
        let bytes = 4.0 * size as f64;
        budget.afford(radix.size as f64, bytes)?;
        let entries = zeros(0, size)?;
        Ok(Self {
            protocol,
            radix,
            node,
            options,
            budget,
            table: Table { weights, entries, views: Vec::new(), predicate_keys: 0, bytes },
            reads,
            probe: protocol.probe(),
            digits: vec![0; radix.bases.len()],
            filled: 0,
            loops: 0,
            unlisted_values: 0,
            views: Interner::default(),
            predicate_keys: Interner::default(),
            dice: LoadedDice::default(),
            outcomes: Vec::new(),
            key: Vec::new(),
        })
    }

    /// Fills every entry, but stops as soon as the loop reads a register that the table lacks.
    fn fill(&mut self) -> Result<(), Halt> {
        let (reads, read) = (self.reads, Vec::from_iter(members(self.reads)));
        while self.filled < self.table.entries.len() && self.reads == reads {
            let fails = match self.find_outcomes() {
                Ok(()) => false,
                Err(Halt::Error(_)) if self.options.defer_errors => true,
                Err(halt) => return Err(halt),
            };
            self.note_enabled_rules(fails)?;
            self.table.entries[self.filled] = self.view_index(fails);
            self.filled += 1;
            self.advance(&read);
        }
        self.table.predicate_keys = self.predicate_keys.indices.len() as u64;
        Ok(())
    }

    /// Runs the loop with every fall of its dice.
    fn find_outcomes(&mut self) -> Result<(), Halt> {
        let node = self.node as usize;
        let (stride, draws) = (self.radix.strides[node] as i64, self.protocol.properties().draws);
        let (mut choice, mut chosen_rolls) = (0, Vec::new());
        self.outcomes.clear();
        loop {
            self.tick()?;
            let write = self.probe.run_loop(self.node, &mut self.dice, &mut self.reads);
            if draws && self.dice.choices() != chosen_rolls {
                (choice, chosen_rolls) = (choice + 1, self.dice.choices().to_vec());
            }
            match write.map_err(|message| self.error(message))? {
                Write::Nothing => {}
                Write::Listed(value) => {
                    let delta = (i64::from(value) - self.digits[node] as i64) * stride;
                    // Without a draw, a write that leaves this layer as it was is no move in it.
                    if delta != 0 || draws {
                        let probability = self.dice.probability();
                        self.outcomes.push(Outcome { choice, delta, probability });
                    }
                }
                Write::Unlisted(count) => self.unlisted_values = count,
            }
            if !self.dice.advance() {
                return Ok(());
            }
        }
    }

    fn error(&mut self, message: String) -> ProtocolError {
        let digits = self.digits.iter().zip(&self.radix.strides);
        let configuration = Some(digits.map(|(digit, stride)| digit * stride).sum());
        let rolls = std::mem::take(&mut self.dice).rolled().to_vec();
        ProtocolError { message, configuration, act: Some(Act { node: self.node, rolls }) }
    }

    fn note_enabled_rules(&self, fails: bool) -> Result<(), Halt> {
        if self.outcomes.is_empty() && !fails {
            return Ok(());
        }
        for (rule, seen) in self.options.enabled_rules.iter().enumerate() {
            if !seen.load(Relaxed) {
                self.budget.poll()?;
                seen.fetch_or(self.probe.is_rule_enabled(self.node, rule), Relaxed);
            }
        }
        Ok(())
    }

    /// The index of the view that the outcomes make. A new view is added to the table.
    fn view_index(&mut self, fails: bool) -> u32 {
        let key = &mut self.key;
        key.clear();
        key.push(self.outcomes.is_empty().into());
        self.probe.predicate_key(self.node, key);
        let predicate_key = self.predicate_keys.index_of(key);

        key.clear();
        key.extend(self.outcomes.iter().map(|outcome| outcome.delta));
        key.sort_unstable();
        key.dedup();
        let moves = key.len();
        let draws = self.protocol.properties().draws;
        let choices = if draws { distributions(&self.outcomes) } else { Vec::new() };
        for choice in &choices {
            key.extend(choice.iter().flat_map(|&(delta, odds)| [delta, odds.to_bits() as i64]));
            key.push(choice.len() as i64);
        }
        key.extend([moves as i64, predicate_key.into(), fails.into()]);

        let index = self.views.index_of(key);
        if index as usize == self.table.views.len() {
            let moves = key[..moves].to_vec();
            self.table.views.push(LocalView { moves, choices, predicate_key, fails });
            self.table.bytes += (size_of::<LocalView>() + size_of_val(&key[..])) as f64;
        }
        index
    }

    /// Counts up in the digits of the processors in `read`, like an odometer.
    fn advance(&mut self, read: &[usize]) {
        for &far in read {
            let digit = &mut self.digits[far];
            *digit = if *digit + 1 == self.radix.bases[far] { 0 } else { *digit + 1 };
            self.probe.set(far, *digit as usize);
            if *digit > 0 {
                break;
            }
        }
    }

    fn tick(&mut self) -> Result<(), Halt> {
        self.loops += 1;
        if self.loops % LOOPS_PER_TICK != 1 {
            return self.budget.poll();
        }
        let entries = self.table.entries.len() as u64;
        self.budget.tick("tabulating moves", self.filled as u64, Some(entries))?;
        let unlisted = self.unlisted_values as f64 * self.protocol.bytes_per_value();
        let scratch = self.views.bytes + self.predicate_keys.bytes + size_of_val(&*self.outcomes);
        self.budget.afford(self.radix.size as f64, self.table.bytes + unlisted + scratch as f64)
    }
}

/// The processors in `set`.
fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..u32::BITS as usize).filter(move |node| set >> node & 1 == 1)
}

/// Numbers keys in the order in which they first come.
#[derive(Default)]
struct Interner {
    indices: FxHashMap<Vec<i64>, u32>,
    bytes: usize,
}

impl Interner {
    fn index_of(&mut self, key: &[i64]) -> u32 {
        self.indices.get(key).copied().unwrap_or_else(|| {
            let index = self.indices.len() as u32;
            self.indices.insert(key.to_vec(), index);
            self.bytes += 80 + size_of_val(key);
            index
        })
    }
}
