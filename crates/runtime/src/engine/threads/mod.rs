//! The `threads` engine: an OS thread for each processor, and the OS as the daemon.

pub(crate) mod bell;
pub(crate) mod life;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crossbeam::sync::WaitGroup;
use selfstab_graph::NodeId;
use selfstab_protocol::Protocol;

use super::jitter::Jitter;
use super::{Activity, Reading, Scheduler, Supervisor};
use crate::Error;
use crate::board::Board;
use crate::processor::{Hand, Processor};
use crate::settings::Wait;
use crate::tally::Gauge;
use bell::Bell;

/// The most processors that this engine takes.
pub(crate) const MOST_THREADS: usize = 8192;

/// Runs the processors until `supervise` returns. `gauges` has one for each.
pub(crate) fn run<P: Protocol>(
    board: &Board<P>,
    processors: &mut [Processor<P>],
    gauges: &[Gauge],
    (wait, jitter): (Wait, Option<u64>),
    supervise: Supervisor,
) -> Result<(), Error> {
    let (bells, ears): (Vec<_>, Vec<_>) = processors.iter().map(|_| bell::pair()).unzip();
    // One wake-up from the kernel opens the gate to every thread at once.
    let (gate, at_gate) = (OnceLock::new(), WaitGroup::new());
    std::thread::scope(|scope| {
        let (bells, gate) = (&bells[..], &gate);
        let mut seats = processors.iter_mut().zip(ears).zip(gauges).enumerate();
        let started = seats.try_for_each(|(index, ((processor, ear), gauge))| {
            let (name, at_gate) = (board.topology.name(processor.node()), at_gate.clone());
            let thread = super::spawn(scope, format!("node {name}"), move || {
                let mut hand = Hand::new(gauge, Jitter::of(jitter, index));
                drop(at_gate);
                gate.wait();
                let live = || life::live(processor, board, &mut hand, (bells, &ear), wait);
                board.guard(|| format!("processor {name}"), live);
            });
            thread.map(drop).map_err(|cause| Error::ThreadRefused { started: index, cause })
        });
        let result = started.and_then(|()| {
            at_gate.wait();
            let monitor = || {
                supervise(&mut Threads { bells, gauges, gate, moves: 0, woken: Instant::now() });
            };
            super::on_monitor_thread(monitor)
                .map_err(|cause| Error::ThreadRefused { started: bells.len(), cause })
        });
        life::shut_down(board, bells);
        gate.get_or_init(|| ());
        result
    })
}

struct Threads<'a> {
    bells: &'a [Bell],
    gauges: &'a [Gauge],
    gate: &'a OnceLock<()>,
    /// The moves counted at the last pause.
    moves: u64,
    /// When the monitor last gave the processors something to do.
    woken: Instant,
}

impl Scheduler for Threads<'_> {
    fn release(&mut self) {
        self.gate.get_or_init(|| ());
    }

    fn wake(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|node| self.bells[node.index()].ring());
        self.woken = Instant::now();
    }

    fn wake_all(&mut self) {
        self.bells.iter().for_each(Bell::ring);
        self.woken = Instant::now();
    }

    /// The longer the wait has been, the longer the nap: the monitor shares the cores.
    fn pause(&mut self) -> Activity {
        let nap = self.woken.elapsed() / 16;
        std::thread::sleep(nap.clamp(Duration::from_micros(50), Duration::from_millis(20)));
        let moves = Gauge::sum(self.gauges).moves;
        if std::mem::replace(&mut self.moves, moves) == moves {
            Activity::Calm
        } else {
            Activity::Busy
        }
    }

    fn reading(&self) -> Reading {
        Reading { tally: Gauge::sum(self.gauges), exact: None }
    }
}
