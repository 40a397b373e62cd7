//! Tarjan's algorithm for strongly connected components, without recursion.
//!
//! It finishes a component only after all that can be reached from it. An [`Analysis`] then gives
//! the component a label, which may depend on the labels of its successors. To spare a second pass
//! over the edges, the search collects what the analysis needs of them in a [`Summary`].

use std::ops::ControlFlow;

use super::marks::{Mark, Marks, Word};
use crate::exhaustive::budget::{Budget, Halt};
use crate::exhaustive::graph::{Edge, Graph, StateInfo};

/// Progress is reported, and the limits checked, after this many states and edges.
const WORK_PER_TICK: isize = 1 << 16;

/// Why a search ended before it had visited every state.
pub(super) enum Stop {
    /// A number does not fit in a mark.
    Overflow,
    /// The analysis has what it needs.
    Satisfied,
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl Stop {
    /// For a search whose marks had 32 bits.
    pub(super) fn into_result(self) -> Result<(), Halt> {
        match self {
            Self::Overflow => Err(Halt::Unsupported("an execution is over 2^31 steps long".into())),
            Self::Satisfied => Ok(()),
            Self::Halt(halt) => Err(halt),
        }
    }
}

/// What an analysis knows of a part of one component.
pub(super) trait Summary<const LANES: usize>: Copy {
    const EMPTY: Self;

    /// Adds a state, without its edges.
    fn add_state(&mut self, info: StateInfo);

    /// Adds an edge that stays in the component.
    fn add_inner_edge(&mut self, edge: &Edge);

    /// Adds an edge to a finished component, which has this label.
    fn add_exit(&mut self, edge: &Edge, label: [u32; LANES]);

    /// Adds another part of the same component.
    fn merge(&mut self, other: &Self);
}

pub(super) trait Analysis<const LANES: usize> {
    type Summary: Summary<LANES>;

    /// The label of a finished component.
    fn label(
        &mut self,
        component: Component,
        summary: &Self::Summary,
    ) -> Result<[u32; LANES], Stop>;
}

pub(super) struct Component<'a> {
    pub states: &'a [u64],
    /// Whether a state that an edge from the component leads to is in it.
    pub contains: &'a dyn Fn(u64) -> bool,
    /// The memory that the search's stacks take now.
    pub stack_bytes: f64,
}

/// One call of the recursive form of the algorithm: a state on the depth-first path.
struct Frame<S> {
    /// Where the state's unexplored edges start in [`Tarjan::edges`].
    first_edge: usize,
    /// Its index in [`Tarjan::stack`].
    index: u32,
    /// The least such index that it is known to reach.
    low_link: u32,
    /// Of the state, and of its descendants that are in its component.
    summary: S,
}

impl<S> Frame<S> {
    /// Takes account of an edge whose target has `mark`. Returns false if that must be explored
    /// first.
    #[inline(always)]
    fn add_edge<const LANES: usize>(&mut self, edge: &Edge, mark: Mark<LANES>) -> bool
    where
        S: Summary<LANES>,
    {
        match mark {
            Mark::Unvisited => return false,
            Mark::Open(index) => {
                self.low_link = self.low_link.min(index);
                self.summary.add_inner_edge(edge);
            }
            Mark::Finished(label) => self.summary.add_exit(edge, label),
        }
        true
    }
}

pub(super) struct Tarjan<'a, G, A: Analysis<LANES>, W, const LANES: usize> {
    graph: &'a G,
    analysis: &'a mut A,
    task: &'static str,
    budget: Budget<'a>,
    marks: Marks<W, LANES>,
    /// The ancestors of the current state.
    path: Vec<Frame<A::Summary>>,
    /// The edges that they and the current state have yet to explore.
    edges: Vec<Edge>,
    /// The visited states whose components are unfinished.
    stack: Vec<u64>,
    visited: u64,
    work_before_tick: isize,
    /// The memory that those three lists took at the last tick.
    stack_bytes: f64,
}

impl<'a, G: Graph, A: Analysis<LANES>, W: Word, const LANES: usize> Tarjan<'a, G, A, W, LANES> {
    /// Labels every state that can be reached from `roots`. `task` names the work in progress.
    pub(super) fn run(
        graph: &'a G,
        mut roots: impl Iterator<Item = u64>,
        analysis: &'a mut A,
        task: &'static str,
        budget: Budget<'a>,
    ) -> Result<Marks<W, LANES>, Stop> {
        let mark_bytes = Marks::<W, LANES>::bytes(graph.size());
        budget.afford(graph.size() as f64, mark_bytes)?;
        let mut search = Self {
            graph,
            analysis,
            task,
            budget: budget.less(mark_bytes),
            marks: Marks::new(graph.size())?,
            path: Vec::new(),
            edges: Vec::new(),
            stack: Vec::new(),
            visited: 0,
            work_before_tick: 0,
            stack_bytes: 0.0,
        };
        roots.try_for_each(|root| match search.marks.get(root) {
            Mark::Unvisited => search.explore(root),
            _ => Ok(()),
        })?;
        Ok(search.marks)
    }

    #[inline(never)]
    fn explore(&mut self, root: u64) -> Result<(), Stop> {
        let mut frame = self.visit(root)?;
        loop {
            if let Some(&edge) = self.edges[frame.first_edge..].last() {
                if frame.add_edge(&edge, self.marks.get(edge.to)) {
                    self.edges.pop();
                } else {
                    // The edge stays in the list, and is added when its target has been explored.
                    self.path.push(frame);
                    frame = self.visit(edge.to)?;
                }
                continue;
            }
            let is_component_root = frame.low_link == frame.index;
            if is_component_root {
                self.finish_component(&frame)?;
            }
            let Some(mut parent) = self.path.pop() else { return Ok(()) };
            if !is_component_root {
                parent.low_link = parent.low_link.min(frame.low_link);
                parent.summary.merge(&frame.summary);
            }
            frame = parent;
        }
    }

    /// Opens `state`. Of its edges, only those to unvisited states are left in the list.
    #[inline(always)]
    fn visit(&mut self, state: u64) -> Result<Frame<A::Summary>, Stop> {
        if self.work_before_tick <= 0 {
            self.tick()?;
        }
        let (first_edge, index) = (self.edges.len(), self.stack.len() as u32);
        if !Marks::<W, LANES>::can_hold(index) {
            return Err(Stop::Overflow);
        }
        self.stack.push(state);
        self.marks.open(state, index);
        self.visited += 1;
        let mut frame = Frame { first_edge, index, low_link: index, summary: A::Summary::EMPTY };
        let mut work = 1;
        let info = self.graph.expand_filtered(state, &mut self.edges, |edge| {
            work += 1;
            !frame.add_edge(edge, self.marks.get(edge.to))
        });
        frame.summary.add_state(info);
        self.work_before_tick -= work;
        Ok(frame)
    }

    /// The component is the top of the stack, from the state of `root` on.
    #[inline(always)]
    fn finish_component(&mut self, root: &Frame<A::Summary>) -> Result<(), Stop> {
        let states = &self.stack[root.index as usize..];
        let contains = &|state| matches!(self.marks.get(state), Mark::Open(_));
        let component = Component { states, contains, stack_bytes: self.stack_bytes };
        let label = self.analysis.label(component, &root.summary)?;
        if label.iter().any(|&number| !Marks::<W, LANES>::can_hold(number)) {
            return Err(Stop::Overflow);
        }
        states.iter().for_each(|&state| self.marks.finish(state, label));
        self.stack.truncate(root.index as usize);
        Ok(())
    }

    #[cold]
    fn tick(&mut self) -> Result<(), Halt> {
        fn allocated<T>(list: &Vec<T>) -> f64 {
            (list.capacity() * size_of::<T>()) as f64
        }
        self.work_before_tick = WORK_PER_TICK;
        self.stack_bytes = allocated(&self.path) + allocated(&self.edges) + allocated(&self.stack);
        self.budget.afford(self.graph.size() as f64, self.stack_bytes)?;
        self.budget.tick(self.task, self.visited, Some(self.graph.size()))
    }
}

/// Is given the states of a component, and can end the search.
pub(crate) type EachComponent<'a> = dyn FnMut(&[u64]) -> Result<ControlFlow<()>, Halt> + 'a;

/// Gives `each` every component that can be reached from `roots`, after those that it leads to.
pub(crate) fn for_each_component(
    graph: &dyn Graph,
    roots: &mut dyn Iterator<Item = u64>,
    budget: Budget,
    each: &mut EachComponent,
) -> Result<(), Halt> {
    let mut analysis = Callback(each);
    let marks = Tarjan::<_, _, u32, 1>::run(&graph, roots, &mut analysis, "components", budget);
    marks.map(drop).or_else(Stop::into_result)
}

struct Callback<'a, 'b>(&'a mut EachComponent<'b>);

impl Analysis<1> for Callback<'_, '_> {
    type Summary = ();

    fn label(&mut self, component: Component, (): &()) -> Result<[u32; 1], Stop> {
        if self.0(component.states)?.is_break() { Err(Stop::Satisfied) } else { Ok([0]) }
    }
}

impl Summary<1> for () {
    const EMPTY: Self = ();

    fn add_state(&mut self, _: StateInfo) {}
    fn add_inner_edge(&mut self, _: &Edge) {}
    fn add_exit(&mut self, _: &Edge, _: [u32; 1]) {}
    fn merge(&mut self, (): &()) {}
}
