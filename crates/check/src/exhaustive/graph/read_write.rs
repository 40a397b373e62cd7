//! Read/write atomicity. A state has one digit for each processor: a class of its automaton.

use super::{Edge, Graph, StateInfo};
use crate::exhaustive::space::Moves;
use crate::exhaustive::space::automaton::Automaton;
use crate::exhaustive::space::radix::{Radix, Sums};
use crate::exhaustive::state_set::StateSet;

pub(crate) struct ReadWrite<'a> {
    /// Numbers the states.
    pub radix: Radix,
    /// How many of the protocol's states they stand for, unless that overflows.
    pub total_weight: Option<u128>,
    digits: Sums,
    processors: Vec<Processor>,
    /// The legitimate configurations.
    legitimate: &'a StateSet,
    draws: bool,
}

/// An automaton in flat arrays.
#[derive(Default)]
struct Processor {
    classes: Vec<Class>,
    /// Where each row starts in `transitions`, and where the last one ends.
    row_starts: Vec<u32>,
    transitions: Vec<Transition>,
}

struct Class {
    value: u32,
    /// What that value adds to the configuration's number.
    offset: u64,
    weight: u64,
    reads: Option<u32>,
    first_row: u32,
}

struct Transition {
    /// What it adds to the state's number.
    delta: i64,
    choice: u32,
    is_move: bool,
}

impl Processor {
    /// The strides are those of its digit in a state's number and in a configuration's.
    fn new(automaton: &Automaton, state_stride: u64, configuration_stride: u64) -> Self {
        let mut flat = Self { row_starts: vec![0], ..Self::default() };
        for (from, class) in (0..).zip(&automaton.classes) {
            let (value, reads) = (class.behaviour.value, class.behaviour.reads);
            let offset = u64::from(value) * configuration_stride;
            let first_row = flat.row_starts.len() as u32 - 1;
            flat.classes.push(Class { value, offset, weight: class.weight, reads, first_row });
            for row in &class.behaviour.rows {
                flat.transitions.extend(row.iter().map(|it| Transition {
                    delta: (i64::from(it.to) - from) * state_stride as i64,
                    choice: it.choice,
                    is_move: it.is_move,
                }));
                flat.row_starts.push(flat.transitions.len() as u32);
            }
        }
        flat
    }
}

impl Transition {
    #[inline(always)]
    fn edge(&self, from: u64, node: usize) -> Edge {
        let to = from.wrapping_add_signed(self.delta);
        Edge { to, actors: 1 << node, moves: self.is_move.into() }
    }
}

impl<'a> ReadWrite<'a> {
    pub(crate) fn new(moves: &Moves, automata: &[&Automaton], legitimate: &'a StateSet) -> Self {
        let radix = Radix::new(automata.iter().map(|automaton| automaton.classes.len()).collect());
        let flatten =
            |node| Processor::new(automata[node], radix.strides[node], moves.radix.strides[node]);
        let processors = Vec::from_iter((0..automata.len()).map(flatten));
        let weight = |it: &Processor| it.classes.iter().map(|class| u128::from(class.weight)).sum();
        let total_weight = processors.iter().map(weight).try_fold(1, u128::checked_mul);
        let digits = Sums::new(&radix, &|sum, digit| u32::from(sum == digit));
        Self { radix, total_weight, digits, processors, legitimate, draws: moves.draws }
    }

    /// Gives `each` every processor's class in `state`, and its transitions from there.
    #[inline(always)]
    fn for_each_processor(&self, state: u64, mut each: impl FnMut(usize, &Class, &[Transition])) {
        let digits = self.digits.of(state);
        let class_of = |node: usize| &self.processors[node].classes[digits[node] as usize];
        for (node, Processor { row_starts, transitions, .. }) in self.processors.iter().enumerate()
        {
            let class = class_of(node);
            let far_value = class.reads.map_or(0, |far| class_of(far as usize).value);
            let row = (class.first_row + far_value) as usize;
            each(node, class, &transitions[row_starts[row] as usize..row_starts[row + 1] as usize]);
        }
    }

    /// Gives `each` the outcomes of every choice that the daemon has in `state`.
    pub(crate) fn choices(&self, state: u64, each: &mut dyn FnMut(&[Edge])) {
        let mut outcomes = Vec::new();
        self.for_each_processor(state, |node, _, transitions| {
            for choice in transitions.chunk_by(|a, b| self.draws && a.choice == b.choice) {
                outcomes.clear();
                outcomes.extend(choice.iter().map(|transition| transition.edge(state, node)));
                each(&outcomes);
            }
        });
    }

    pub(super) fn configuration(&self, state: u64) -> u64 {
        let mut configuration = 0;
        self.for_each_processor(state, |_, class, _| configuration += class.offset);
        configuration
    }

    /// How many of the protocol's states `state` stands for, unless that overflows.
    pub(super) fn weight(&self, state: u64) -> Option<u128> {
        let mut weights = self.processors.iter().zip(self.digits.of(state));
        weights.try_fold(1u128, |product, (processor, class)| {
            product.checked_mul(processor.classes[class as usize].weight.into())
        })
    }

    pub(super) fn movers(&self, state: u64) -> u32 {
        let mut movers = 0;
        self.for_each_processor(state, |node, _, transitions| {
            movers |= u32::from(transitions.iter().any(|transition| transition.is_move)) << node;
        });
        movers
    }
}

impl Graph for ReadWrite<'_> {
    fn size(&self) -> u64 {
        self.radix.size
    }

    fn expand(&self, state: u64, edges: &mut Vec<Edge>) -> StateInfo {
        self.expand_filtered(state, edges, |_| true)
    }

    #[inline(always)]
    fn expand_filtered(
        &self,
        state: u64,
        edges: &mut Vec<Edge>,
        mut keep: impl FnMut(&Edge) -> bool,
    ) -> StateInfo {
        let mut configuration = 0;
        self.for_each_processor(state, |node, class, transitions| {
            configuration += class.offset;
            for transition in transitions {
                let edge = transition.edge(state, node);
                if keep(&edge) {
                    edges.push(edge);
                }
            }
        });
        let everyone = u32::MAX >> (32 - self.processors.len());
        StateInfo { legitimate: self.legitimate.contains(configuration), enabled: everyone }
    }
}
