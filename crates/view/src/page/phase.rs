//! A phase: the part of a run between two marks on the timeline, such as two faults.

use selfstab_graph::{Answers, LinkId, NodeId};
use selfstab_protocol::internal::Firing;

use super::sampling::{LEVELS, top_level};

/// So many frames at the start of a phase are spared from thinning, if the phase has room.
const MAX_EXACT_PREFIX: u64 = 200;

/// What began a phase.
pub enum Cause {
    /// The start of the run.
    Start,
    /// The fault with this description.
    Fault(String),
    /// A jump over what the recording lacks, which the text describes.
    Skip(String),
    /// The rest of the execution leads back to the current state.
    Cycle,
    /// A window of legitimate configurations opens with the current one.
    Window,
}

/// One state that the page can show, as its difference from the one before.
pub(super) struct Frame<R> {
    /// How many steps and corruptions of its phase lead up to it.
    events: u64,
    /// How many moves lead here from the frame before, and in how many steps.
    pub(super) moves: u64,
    pub(super) steps: u64,
    /// The latest register of each node that was written.
    pub(super) changes: Vec<(NodeId, R)>,
    /// The nodes that became enabled or ceased to be, in ascending order.
    pub(super) toggles: Vec<NodeId>,
    /// Why each move was made, in a frame of one step.
    pub(super) firings: Vec<(NodeId, Firing)>,
    pub(super) legitimate: Option<bool>,
}

impl<R> Frame<R> {
    fn new(changes: Vec<(NodeId, R)>) -> Self {
        let (toggles, firings) = (Vec::new(), Vec::new());
        Self { events: 0, moves: 0, steps: 0, changes, toggles, firings, legitimate: None }
    }

    /// `index` must be up to date for this frame's changes.
    fn set(&mut self, node: NodeId, register: R, index: &mut ChangeIndex) {
        let (position, end) = (index.of(node), self.changes.len());
        match self.changes.get_mut(*position).filter(|change| change.0 == node) {
            Some(change) => change.1 = register,
            None => {
                *position = end;
                self.changes.push((node, register));
            }
        }
    }

    pub(super) fn changes_by_node(&self) -> Vec<&(NodeId, R)> {
        let mut changes = Vec::from_iter(&self.changes);
        changes.sort_unstable_by_key(|change| change.0);
        changes
    }

    /// Toggles are small, and count for a quarter of a register.
    fn stored(&self) -> usize {
        self.changes.len() + self.toggles.len() / 4
    }

    fn merge(&mut self, next: Self, index: &mut ChangeIndex) {
        (self.moves, self.steps) = (self.moves + next.moves, self.steps + next.steps);
        next.changes.into_iter().for_each(|(node, register)| self.set(node, register, index));
        next.toggles.into_iter().for_each(|node| toggle(&mut self.toggles, node));
        (self.events, self.legitimate) = (next.events, next.legitimate);
    }
}

/// Each node's position among the changes of one frame. [`Frame::set`] checks an entry before it
/// trusts it, so entries from earlier frames need no clearing.
struct ChangeIndex(Vec<usize>);

impl ChangeIndex {
    fn of(&mut self, node: NodeId) -> &mut usize {
        self.0.resize(self.0.len().max(node.index() + 1), 0);
        &mut self.0[node.index()]
    }

    fn rebuild<R>(&mut self, frame: &Frame<R>) {
        frame.changes.iter().enumerate().for_each(|(at, change)| *self.of(change.0) = at);
    }
}

/// Takes `item` out of the ascending `list`, or puts it in.
fn toggle<T: Ord>(list: &mut Vec<T>, item: T) {
    match list.binary_search(&item) {
        Ok(position) => drop(list.remove(position)),
        Err(position) => list.insert(position, item),
    }
}

pub(super) struct Phase<R> {
    pub(super) cause: Cause,
    /// In ascending order.
    pub(super) down: Vec<LinkId>,
    /// The first is the state before any move, and the last is the latest state.
    pub(super) frames: Vec<Frame<R>>,
    /// The answers, if the last frame is stable.
    pub(super) stable: Option<Answers>,
    /// Whether the recording ends before the phase does.
    pub(super) is_truncated: bool,
    /// The [sampling](super::sampling) level. At 0 every state is kept.
    level: usize,
    /// The states after this many events are all kept, whatever the level.
    exact_prefix: u64,
    /// The steps and corruptions after the first frame.
    events: u64,
    /// Whether the latest step may have more moves.
    in_step: bool,
    stored: usize,
    /// For the last frame.
    index: ChangeIndex,
}

impl<R: Clone> Phase<R> {
    /// A phase that opens by giving the first nodes these `registers`.
    pub(super) fn new(cause: Cause, registers: &[R], mut down: Vec<LinkId>) -> Self {
        down.sort_unstable();
        Self {
            cause,
            down,
            frames: vec![Frame::new((0..).map(NodeId).zip(registers.iter().cloned()).collect())],
            stable: None,
            is_truncated: false,
            level: 0,
            exact_prefix: MAX_EXACT_PREFIX,
            events: 0,
            in_step: false,
            stored: registers.len(),
            index: ChangeIndex((0..registers.len()).collect()),
        }
    }

    /// The phase that follows this one, and opens on the state in which this one ends.
    pub(super) fn next(&self, cause: Cause) -> Self {
        let mut next = Self::new(cause, &[], self.down.clone());
        next.frames[0].legitimate = self.frames.last().and_then(|frame| frame.legitimate);
        next
    }
}

impl<R> Phase<R> {
    /// How many registers the frames hold.
    pub(super) fn stored(&self) -> usize {
        self.stored
    }

    /// The most events between two successive frames, and at least 1.
    pub(super) fn stride(&self) -> u64 {
        self.frames.windows(2).map(|pair| pair[1].events - pair[0].events).max().unwrap_or(1)
    }

    /// How many frames after the first are sure to show one event each.
    pub(super) fn exact_frames(&self) -> usize {
        if self.level == 0 { self.frames.len() - 1 } else { self.exact_prefix as usize }
    }

    pub(super) fn flip(&mut self, link: LinkId) {
        toggle(&mut self.down, link);
    }

    /// Adds a move to the step that is under way, or begins one.
    pub(super) fn add_move(&mut self, node: NodeId, register: R, firing: Option<Firing>) {
        let begins = !std::mem::replace(&mut self.in_step, true);
        if begins {
            self.count_event();
        }
        let firing = firing.filter(|_| self.level == 0);
        self.edit(|frame, index| {
            frame.set(node, register, index);
            frame.moves += 1;
            frame.steps += u64::from(begins);
            frame.firings.extend(firing.map(|firing| (node, firing)));
        });
        self.stable = None;
    }

    /// On real threads one victim may move before the fault has reached the next.
    pub(super) fn add_corruption(&mut self, node: NodeId, register: R) {
        if self.events > 0 {
            self.count_event();
        }
        self.edit(|frame, index| frame.set(node, register, index));
        self.stable = None;
    }

    pub(super) fn toggle_enabled(&mut self, node: NodeId) {
        self.edit(|frame, _| toggle(&mut frame.toggles, node));
    }

    pub(super) fn end_step(&mut self, legitimate: Option<bool>) {
        self.in_step = false;
        self.edit(|frame, _| frame.legitimate = legitimate);
    }

    /// The highest level that keeps the state after this many events.
    fn top_level(&self, events: u64) -> usize {
        if events <= self.exact_prefix { LEVELS } else { top_level(events) }
    }

    fn count_event(&mut self) {
        if self.top_level(self.events) >= self.level {
            self.frames.push(Frame::new(Vec::with_capacity(1)));
        }
        self.events += 1;
        let events = self.events;
        self.edit(|frame, _| frame.events = events);
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Frame<R>, &mut ChangeIndex)) {
        let frame = self.frames.last_mut().expect("a phase has its first frame");
        self.stored -= frame.stored();
        edit(frame, &mut self.index);
        self.stored += frame.stored();
    }

    pub(super) fn can_thin(&self) -> bool {
        self.frames.len() > 2
    }

    /// Raises the level at least once, and until at most `goal` registers are left. The first
    /// frame and the last always stay.
    pub(super) fn thin(&mut self, goal: usize) {
        self.exact_prefix = self.exact_prefix.min(self.frames.len() as u64 / 16);
        self.level = self.level_for(goal);
        let mut later = self.frames.split_off(1).into_iter();
        while let Some(mut frame) = later.next() {
            self.index.rebuild(&frame);
            while self.top_level(frame.events) < self.level
                && let Some(next) = later.next()
            {
                frame.merge(next, &mut self.index);
            }
            if frame.events > self.exact_prefix {
                frame.firings = Vec::new();
            }
            self.frames.push(frame);
        }
        self.stored = self.frames.iter().map(Frame::stored).sum();
    }

    /// Merging frames saves only where a node changes in both, so several levels in a row may save
    /// nothing. Counting the savings first lets one pass merge for all of them.
    fn level_for(&self, goal: usize) -> usize {
        let mut saved = [0; LEVELS + 2];
        // For each level, the latest frame that it keeps. For each node, its latest change.
        let mut kept = [0; LEVELS + 1];
        let mut changed = vec![None; self.index.0.len()];
        for (at, frame) in self.frames.iter().enumerate().skip(1) {
            for before in frame.changes.iter().filter_map(|it| changed[it.0.index()].replace(at)) {
                // Two changes merge at the first level that keeps no frame between them.
                saved[kept.partition_point(|&kept| kept >= before)] += 1;
            }
            kept[..=self.top_level(frame.events)].fill(at);
        }
        let mut left: usize = self.frames.iter().map(|frame| frame.changes.len()).sum();
        let is_enough = |&level: &usize| {
            left -= saved[level];
            left <= goal && level > self.level
        };
        (0..LEVELS).find(is_enough).unwrap_or(LEVELS)
    }
}
