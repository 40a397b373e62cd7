//! The replay of a run's logs, phase by phase.

use std::iter::{Enumerate, Peekable};
use std::slice::Iter;

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::Program;

use super::event::Event;
use super::replayer::Replayer;
use super::whole_loops::WholeLoops;
use crate::base::limits::Limits;
use crate::base::verdict::Verdict;
use crate::control::run_goal::RunGoal;
use crate::control::window::Window;
use crate::execute::outcome::Outcome;
use crate::machine::log::Entry;
use crate::machine::mailbox::Corruption;
use crate::record::error::ReplayError;
use crate::record::history::{Actor, History};
use crate::record::order::serial_order;
use crate::record::recording::Recording;

/// What is left of one processor's log, with each entry's index.
type Unread<'h> = Peekable<Enumerate<Iter<'h, Entry>>>;

pub(super) fn replay<P: Program>(
    replayer: Replayer<P>,
    recording: &Recording<P>,
    mut goal: RunGoal<P>,
) -> Result<Outcome<P>, ReplayError> {
    let history = History::new(&recording.network, &recording.logs, &recording.flips)?;
    let order = serial_order(&history)?;
    let (setup, start) = (&recording.setup, &replayer.now);
    let checked = goal.has_test(start.code());
    let length = setup.window.filter(|_| !goal.is_silent::<P>(start.source()));
    let window = length.map(|length| Window::new(length, start, goal.predicate.take()));
    let whole_loops = (window.is_some() && setup.whole_loops)
        .then(|| WholeLoops::new(start, recording.model().is_composite()));
    let mut replay = LogReplay {
        replayer,
        recording,
        goal,
        window,
        whole_loops,
        faults_begun: 0,
        phase_began: 0,
        checks: Vec::new(),
        unseen_conditions: Vec::new(),
    };
    replay.observe();
    replay.follow(&history, order)?;
    replay.finish(checked)
}

struct LogReplay<'a, 'b, 'c, 'g, P: Program> {
    replayer: Replayer<'a, 'b, P>,
    recording: &'c Recording<P>,
    goal: RunGoal<'g, P>,
    /// `Some` if the run had a window, and there is a predicate to test it by.
    window: Option<Window<'g, P>>,
    /// `Some` if that window also had to hold a whole loop of every processor.
    whole_loops: Option<WholeLoops<P>>,
    faults_begun: usize,
    /// The moves before this phase.
    phase_began: u64,
    /// What the check said of each phase that has ended in stability.
    checks: Vec<Result<(), Verdict>>,
    unseen_conditions: Vec<String>,
}

impl<P: Program> LogReplay<'_, '_, '_, '_, P> {
    fn follow(&mut self, history: &History, order: Vec<Actor>) -> Result<(), ReplayError> {
        let mut logs: Vec<Unread> =
            history.logs.iter().map(|log| log.iter().enumerate().peekable()).collect();
        let mut states: Vec<_> = self.recording.corruptions.iter().map(|all| all.iter()).collect();
        let (mut flips, mut order) = (history.flips.iter(), order.into_iter().peekable());
        let (composite, shared_steps) =
            (self.recording.model().is_composite(), self.recording.setup.has_shared_steps());
        while let Some(actor) = order.next() {
            let Actor::Processor(node) = actor else {
                let flip = flips.next().expect("the order has each flip once");
                if !self.begin_fault(flip.fault)? {
                    break;
                }
                self.replayer.flip(LinkId(flip.link));
                self.note_fault(None);
                continue;
            };
            let (index, &entry) = logs[node.index()].next().expect("the order has each entry once");
            match entry {
                Entry::Corrupt { fault, .. } => {
                    let missing = || ReplayError::Damaged("a corruption has no state".into());
                    let (register, locals) =
                        states[node.index()].next().ok_or_else(missing)?.clone();
                    if !self.begin_fault(fault)? {
                        break;
                    }
                    self.replayer.corrupt(node, Corruption { fault, register, locals })?;
                    self.note_fault(Some(node));
                }
                // The moves of one composite step share a timestamp, and so stand side by side.
                Entry::Move { at, .. } if composite => {
                    let mut moves = vec![(node, index, entry)];
                    let same_step = |entry: &Entry| matches!(*entry, Entry::Move { at: other, .. } if other == at);
                    while shared_steps
                        && let Some(&Actor::Processor(other)) = order.peek()
                        && let Some((index, &entry)) =
                            logs[other.index()].next_if(|(_, entry)| same_step(entry))
                    {
                        moves.push((other, index, entry));
                        order.next();
                    }
                    self.replayer
                        .composite_step(moves.iter().map(|&(node, ..)| (node, None)).collect())?;
                    for (node, index, entry) in moves {
                        self.compare(node, index, entry)?;
                        self.note_move(node);
                    }
                    self.observe();
                }
                _ if composite => {
                    return Err(ReplayError::Damaged("a composite log holds a read".into()));
                }
                _ => self.read_write_step(node, index, entry)?,
            }
        }
        Ok(())
    }

    fn read_write_step(
        &mut self,
        node: NodeId,
        index: usize,
        entry: Entry,
    ) -> Result<(), ReplayError> {
        if let Some(loops) = &mut self.whole_loops {
            let now = &self.replayer.now;
            if !self.replayer.processors[node.index()].is_mid_loop() {
                loops.note_read(node, (node, now.version(node)), true);
            }
            if let Entry::Read { port, version, link, .. } = entry
                && link % 2 == 0
            {
                loops.note_read(
                    node,
                    (now.network().neighbours(node)[port as usize], version),
                    false,
                );
            }
        }
        let ended_whole_loop = self.replayer.step((node, None));
        self.compare(node, index, entry)?;
        if let Some(loops) = self.whole_loops.as_mut().filter(|_| ended_whole_loop) {
            loops.note_whole_loop(node);
        }
        if entry.writes_at().is_some() {
            self.note_move(node);
            self.observe();
        }
        Ok(())
    }

    /// Compares the step that `node` has just taken with entry `index` of its log.
    fn compare(&self, node: NodeId, index: usize, recorded: Entry) -> Result<(), ReplayError> {
        match (recorded, self.replayer.latest(node)) {
            (Entry::Move { digest: then, .. }, Entry::Move { digest, .. }) if then == digest => {
                Ok(())
            }
            (_, taken) if taken == recorded => Ok(()),
            (_, taken) => Err(ReplayError::Mismatch(format!(
                "step {} of processor {} was {recorded:?}, and is now {taken:?}",
                index + 1,
                self.replayer.name(node),
            ))),
        }
    }

    fn note_move(&mut self, node: NodeId) {
        let now = &self.replayer.now;
        self.window.iter_mut().for_each(|window| window.note_move(now, node));
        self.whole_loops.iter_mut().for_each(|loops| loops.note_change(now, Some(node)));
    }

    /// `victim` is `None` if the fault changed a link.
    fn note_fault(&mut self, victim: Option<NodeId>) {
        let now = &self.replayer.now;
        self.window.iter_mut().for_each(|window| window.note_fault(now, victim));
        self.whole_loops.iter_mut().for_each(|loops| loops.note_change(now, victim));
        self.observe();
    }

    /// Shows the window the configuration just reached.
    fn observe(&mut self) {
        let (Some(window), now) = (&mut self.window, &self.replayer.now) else { return };
        // An error ended the run, whose verdict says so.
        let opens = window.observe(now, Limits::default()) == Ok(true);
        self.whole_loops.iter_mut().for_each(|loops| loops.note_configuration(now, opens));
    }

    /// Call before each effect of a fault. The first effect of one that waited for stability ends
    /// a phase. Returns false if the logs reached their cap before that, so the replay must stop.
    fn begin_fault(&mut self, number: u32) -> Result<bool, ReplayError> {
        let Recording { setup, capped, .. } = self.recording;
        while self.faults_begun <= number as usize {
            let fault = setup.early_faults.iter().chain(&setup.faults).nth(self.faults_begun);
            let fault =
                fault.ok_or_else(|| ReplayError::Damaged("a log names an unknown fault".into()))?;
            if self.faults_begun >= setup.early_faults.len()
                && let Err(mismatch) = self.end_phase()
            {
                return if *capped { Ok(false) } else { Err(mismatch) };
            }
            self.replayer.emit(Event::Fault(fault));
            self.faults_begun += 1;
        }
        Ok(true)
    }

    /// The moves of the whole run when it became stable, if the replay can tell.
    fn stable_since(&self) -> Result<Option<u64>, ReplayError> {
        match (&self.window, self.recording.setup.window) {
            (Some(window), _) if window.is_long_enough() => {
                let lagging = self.whole_loops.as_ref().and_then(WholeLoops::lagging);
                lagging.map_or(Ok(window.opened), |node| {
                    let name = self.replayer.name(node);
                    Err(ReplayError::Mismatch(format!(
                        "processor {name} ran no whole loop inside the window"
                    )))
                })
            }
            (Some(window), _) => Err(ReplayError::Mismatch(format!(
                "the last {} moves were not all legitimate where the run stabilized",
                window.length
            ))),
            (None, Some(_)) => Ok(None),
            (None, None) => {
                self.replayer.expect_rest("the run stabilized")?;
                Ok(Some(self.replayer.worker.counters.moves))
            }
        }
    }

    /// The run stabilized here: so must the replay, after as many moves.
    fn end_phase(&mut self) -> Result<(), ReplayError> {
        let end = &self.recording.end;
        let mut phases = [&end.metrics].into_iter().chain(end.faults.iter().map(|f| &f.metrics));
        let reported = phases.nth(self.checks.len()).map(|metrics| metrics.moves);
        let moves = self.stable_since()?.map(|since| since.saturating_sub(self.phase_began));
        if let Some(moves) = moves.filter(|&moves| reported != Some(moves)) {
            let reported = reported.unwrap_or(0);
            let mismatch = format!("{moves} moves where the run reported {reported}");
            return Err(ReplayError::Mismatch(mismatch));
        }
        self.replayer.emit_with(|now| Event::Stable(now));
        self.phase_began = self.replayer.worker.counters.moves;
        let now = &self.replayer.now;
        self.window
            .iter()
            .for_each(|window| window.add_unseen_conditions(now, &mut self.unseen_conditions));
        self.checks.push(self.goal.verify(now, self.recording.setup.window.is_none()));
        Ok(())
    }

    fn finish(mut self, checked: bool) -> Result<Outcome<P>, ReplayError> {
        let Recording { end, capped, setup, .. } = self.recording;
        let mut faults = end.faults.clone();
        let verdict = match (self.replayer.expect_end(self.recording), &end.verdict) {
            (Err(_), _) if *capped => {
                faults.truncate(self.checks.len().saturating_sub(1));
                Verdict::Incomplete
            }
            (Err(mismatch), _) => return Err(mismatch),
            // It came to rest, and must not.
            (_, Verdict::Wrong(_))
                if setup.window.is_some() && self.replayer.now.first_enabled().is_none() =>
            {
                end.verdict.clone()
            }
            (_, verdict) if verdict.stabilized() => self.end_phase().map(|()| Verdict::Verified)?,
            (_, verdict) => verdict.clone(),
        };
        for (fault, checked) in faults.iter_mut().zip(self.checks.iter().skip(1)) {
            fault.recovered = checked.is_ok();
        }
        Ok(Outcome {
            verdict: self.checks.into_iter().find_map(Result::err).unwrap_or(verdict),
            metrics: end.metrics.clone(),
            faults,
            configuration: self.replayer.now.clone(),
            recording: None,
            window: setup.window,
            checked,
            model: self.recording.model(),
            unseen_conditions: self.unseen_conditions,
        })
    }
}
