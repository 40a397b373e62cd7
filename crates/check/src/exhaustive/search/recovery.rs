//! Safe states, livelocks and the longest recovery, in one pass over the components.
//!
//! - A component is *safe* if its states are legitimate and every exit leads to a safe one.
//! - Any other component with a cycle holds a livelock. It holds a fair one if each processor
//!   acts in it or is somewhere not enabled: a tour of all its edges is then fair, and otherwise
//!   no cycle in it is.
//! - If no move is made on such a cycle, the longest recovery from a component follows from those
//!   of its successors.
//!
//! A component's label has a lane for the moves. Where a step can have several moves, a lane for
//! the steps comes before it. A lane holds [`SAFE`], or 1 more than the longest recovery.

use selfstab_protocol::Model;

use super::components::{Analysis, Component, Stop, Summary, Tarjan};
use super::marks::{Mark, Marks, Word};
use super::walk::{CycleFinder, Walk, Walker};
use crate::exhaustive::budget::{Budget, Halt};
use crate::exhaustive::graph::{Confined, Edge, Graph, ModelGraph, StateInfo};
use crate::exhaustive::state_set::StateSet;

const SAFE: u32 = 0;

/// The memory that a search takes for each state, as long as 16 bits hold its numbers. It includes
/// a bit each for the legitimate and the safe states.
pub(crate) fn bytes_per_state(model: Model) -> f64 {
    0.25 + if model == Model::Central { 2.0 } else { 4.0 }
}

/// What a search is to do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    /// The states that executions start from, if not all.
    pub starts: Option<&'a StateSet>,
    /// Whether only a fair cycle is a livelock.
    pub fair: bool,
    pub on_livelock: OnLivelock,
    pub wants_worst_case: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum OnLivelock {
    #[default]
    Ignore,
    /// Find a cycle, and go on.
    Trace,
    /// Find a cycle, and end the search.
    TraceAndStop,
}

/// What a finished search knows about the states that it reached.
pub(crate) struct Recovery {
    pub safe: StateSet,
    /// Whether every legitimate state is safe.
    pub closed: bool,
    /// Whether a safe state can be reached from every state.
    pub weak: bool,
    /// Whether the unsafe states have a cycle with a move in it, and whether they have a fair one.
    pub has_moving_cycle: bool,
    pub has_fair_cycle: bool,
    /// If it was asked for, and has a bound.
    pub worst_case: Option<WorstCase>,
}

pub(crate) struct WorstCase {
    /// Under read/write atomicity this counts moves too.
    pub steps: u32,
    pub moves: u32,
    /// An execution that takes those steps, or why there is none.
    pub walk: Result<Walk, Halt>,
}

/// Searches the graph of a model. A livelock is left in `cycles`, where it outlasts a halt. The
/// result is `None` if the search ended at one.
pub(crate) fn search(
    graph: ModelGraph,
    query: Query,
    cycles: &mut CycleFinder,
    budget: Budget,
) -> Result<Option<Recovery>, Halt> {
    let model = graph.model();
    let search = Search { query, task: model.name(), budget };
    match graph {
        // Its components are large, and nearly always overflow 16 bits.
        ModelGraph::ReadWrite(graph) => finished(search.run::<_, u32, 1>(graph, None, cycles)),
        ModelGraph::Composite(graph) if model == Model::Central => {
            search.run_narrow_first::<_, 1>(&graph, Some(graph.legitimate), cycles)
        }
        ModelGraph::Composite(graph) => {
            search.run_narrow_first::<_, 2>(&graph, Some(graph.legitimate), cycles)
        }
    }
}

/// As [`search`], for the executions that stay in a region.
pub(crate) fn search_confined(
    graph: &Confined,
    query: Query,
    cycles: &mut CycleFinder,
    budget: Budget,
) -> Result<Option<Recovery>, Halt> {
    let query = Query { starts: Some(graph.region), ..query };
    let search = Search { query, task: graph.graph.model().name(), budget };
    search.run_narrow_first::<_, 1>(graph, None, cycles)
}

fn finished(result: Result<Recovery, Stop>) -> Result<Option<Recovery>, Halt> {
    result.map(Some).or_else(|stop| stop.into_result().map(|()| None))
}

struct Search<'a> {
    query: Query<'a>,
    task: &'static str,
    budget: Budget<'a>,
}

impl Search<'_> {
    /// Tries marks of 16 bits, and starts again with 32 if a number outgrows them.
    fn run_narrow_first<G: Graph, const LANES: usize>(
        &self,
        graph: &G,
        first_roots: Option<&StateSet>,
        cycles: &mut CycleFinder,
    ) -> Result<Option<Recovery>, Halt> {
        finished(match self.run::<G, u16, LANES>(graph, first_roots, cycles) {
            Err(Stop::Overflow) => self.run::<G, u32, LANES>(graph, first_roots, cycles),
            result => result,
        })
    }

    /// If all states are starts, the search begins with `first_roots`. A livelock that can be
    /// reached from a legitimate state is then found early.
    fn run<G: Graph, W: Word, const LANES: usize>(
        &self,
        graph: &G,
        first_roots: Option<&StateSet>,
        cycles: &mut CycleFinder,
    ) -> Result<Recovery, Stop> {
        let Self { query, task, .. } = *self;
        let size = graph.size();
        let safe_bytes = StateSet::bytes(size);
        self.budget.afford(size as f64, safe_bytes + Marks::<W, LANES>::bytes(size))?;
        let search_budget = self.budget.less(safe_bytes);
        let budget = search_budget.less(Marks::<W, LANES>::bytes(size));
        let recovery = Recovery {
            safe: StateSet::new(size)?,
            closed: true,
            weak: true,
            has_moving_cycle: false,
            has_fair_cycle: false,
            worst_case: None,
        };
        let mut analysis = RecoveryAnalysis { graph, query, budget, cycles, recovery };

        let listed = query.starts.or(first_roots).into_iter().flat_map(StateSet::iter);
        let every_state = 0..if query.starts.is_none() { size } else { 0 };
        let roots = listed.chain(every_state.clone());
        let marks =
            Tarjan::<G, _, W, LANES>::run(graph, roots, &mut analysis, task, search_budget)?;

        let mut recovery = analysis.recovery;
        if query.wants_worst_case && recovery.weak && !recovery.has_moving_cycle {
            let starts = query.starts.into_iter().flat_map(StateSet::iter).chain(every_state);
            recovery.worst_case = Some(worst_case(graph, &marks, starts, budget));
        }
        Ok(recovery)
    }
}

/// What an edge adds to a recovery in one lane.
#[inline(always)]
fn cost<const LANES: usize>(edge: &Edge, lane: usize) -> u32 {
    if lane + 1 < LANES { 1 } else { edge.moves }
}

/// The longest recovery from a state with this number in a lane of its label.
#[inline(always)]
fn length(label: u32) -> u32 {
    label.saturating_sub(1)
}

#[derive(Clone, Copy)]
struct RecoverySummary<const LANES: usize> {
    /// The processors that are enabled in every state, and act on no inner edge.
    starved: u32,
    /// The longest recovery that begins with an exit.
    longest: [u32; LANES],
    is_safe: bool,
    has_legitimate_state: bool,
    has_exit: bool,
    has_cycle: bool,
    has_inner_move: bool,
}

impl<const LANES: usize> Summary<LANES> for RecoverySummary<LANES> {
    const EMPTY: Self = Self {
        starved: u32::MAX,
        longest: [0; LANES],
        is_safe: true,
        has_legitimate_state: false,
        has_exit: false,
        has_cycle: false,
        has_inner_move: false,
    };

    #[inline(always)]
    fn add_state(&mut self, info: StateInfo) {
        self.starved &= info.enabled;
        self.is_safe &= info.legitimate;
        self.has_legitimate_state |= info.legitimate;
    }

    #[inline(always)]
    fn add_inner_edge(&mut self, edge: &Edge) {
        self.starved &= !edge.actors;
        self.has_cycle = true;
        self.has_inner_move |= edge.moves > 0;
    }

    #[inline(always)]
    fn add_exit(&mut self, edge: &Edge, label: [u32; LANES]) {
        self.has_exit = true;
        self.is_safe &= label[0] == SAFE;
        for (lane, longest) in self.longest.iter_mut().enumerate() {
            *longest = (*longest).max(cost::<LANES>(edge, lane) + length(label[lane]));
        }
    }

    #[inline(always)]
    fn merge(&mut self, other: &Self) {
        self.starved &= other.starved;
        self.longest = std::array::from_fn(|lane| self.longest[lane].max(other.longest[lane]));
        self.is_safe &= other.is_safe;
        self.has_legitimate_state |= other.has_legitimate_state;
        self.has_exit |= other.has_exit;
        self.has_cycle |= other.has_cycle;
        self.has_inner_move |= other.has_inner_move;
    }
}

struct RecoveryAnalysis<'a> {
    graph: &'a dyn Graph,
    query: Query<'a>,
    budget: Budget<'a>,
    cycles: &'a mut CycleFinder,
    recovery: Recovery,
}

impl<const LANES: usize> Analysis<LANES> for RecoveryAnalysis<'_> {
    type Summary = RecoverySummary<LANES>;

    #[inline(always)]
    fn label(
        &mut self,
        component: Component,
        summary: &Self::Summary,
    ) -> Result<[u32; LANES], Stop> {
        let recovery = &mut self.recovery;
        if summary.is_safe {
            component.states.iter().for_each(|&state| recovery.safe.insert(state));
            return Ok([SAFE; LANES]);
        }
        recovery.closed &= !summary.has_legitimate_state;
        // Every execution can be led into a component with no exit, so all of those must be safe.
        recovery.weak &= summary.has_exit;
        if summary.has_cycle {
            let is_fair = summary.starved == 0;
            recovery.has_moving_cycle |= summary.has_inner_move;
            recovery.has_fair_cycle |= is_fair;
            if (is_fair || !self.query.fair) && self.query.on_livelock != OnLivelock::Ignore {
                self.trace_livelock(component)?;
            }
        }
        Ok(summary.longest.map(|longest| longest + 1))
    }
}

impl RecoveryAnalysis<'_> {
    #[cold]
    fn trace_livelock(&mut self, component: Component) -> Result<(), Stop> {
        let walker = Walker::new(self.graph, self.budget.less(component.stack_bytes));
        self.cycles.offer(walker, component.states, component.contains, self.query.fair)?;
        match self.query.on_livelock {
            OnLivelock::TraceAndStop => Err(Stop::Satisfied),
            _ => Ok(()),
        }
    }
}

fn worst_case<W: Word, const LANES: usize>(
    graph: &dyn Graph,
    marks: &Marks<W, LANES>,
    starts: impl Iterator<Item = u64>,
    budget: Budget,
) -> WorstCase {
    let label = |state| match marks.get(state) {
        Mark::Finished(label) => label,
        _ => unreachable!("the search has finished all that a start leads to"),
    };
    let (mut slowest, mut greatest) = (None, [SAFE; LANES]);
    starts.for_each(|state| {
        let label = label(state);
        if label[0] > greatest[0] || slowest.is_none() {
            (slowest, greatest[0]) = (Some(state), label[0]);
        }
        greatest[LANES - 1] = greatest[LANES - 1].max(label[LANES - 1]);
    });
    let (steps, moves) = (length(greatest[0]), length(greatest[LANES - 1]));
    let start = slowest.expect("there is a start");

    // The walk takes only edges that lose nothing of the longest recovery. Under read/write
    // atomicity some of those are no moves and may form cycles, so each move is searched for.
    let remaining = |state| length(label(state)[0]);
    let is_tight =
        |from, edge: &Edge| remaining(from) == cost::<LANES>(edge, 0) + remaining(edge.to);
    let makes_progress = |edge: &Edge| edge.moves > 0 || label(edge.to)[0] == SAFE;
    let trace = || {
        let (mut walk, mut walker) = (Walk::at(start), Walker::new(graph, budget));
        while label(walk.end())[0] != SAFE {
            walker.extend(&mut walk, &is_tight, &makes_progress)?;
        }
        Ok(walk)
    };
    WorstCase { steps, moves, walk: trace() }
}
