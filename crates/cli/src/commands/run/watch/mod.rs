//! `run --watch`: a live view of the threads, in the terminal.
//!
//! The run is an ordinary one on the threads engine. Its monitor sends samples to a thread that
//! draws them, and that thread passes the user's keys back through a [`LiveControl`]. Only
//! [`execute`] knows the protocol's types.

mod faults;
mod map;
mod placement;
mod sample;
mod screen;
mod sidebar;
mod state;
mod symbols;
mod table;
mod terminal;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::time::Duration;

use ratatui::crossterm::event;
use selfstab_graph::Network;
use selfstab_protocol::internal::Program;
use selfstab_runtime::internal::{self as live, LiveControl};
use selfstab_runtime::{Engine, Outcome, Recovery, Run, Settings};

use self::sample::{NodeValues, RunInfo, Sample};
use self::state::{Command, State};
use self::terminal::Screen;
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt};
use crate::protocols::subject::Subject;

/// How long the view waits for a key before it looks for a new sample.
const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// If the terminal is slower than the monitor, samples beyond these are dropped.
const MAX_QUEUED_SAMPLES: usize = 4;

/// Refuses a run that cannot be watched.
pub(super) fn check(settings: &Settings) -> Result<()> {
    if !matches!(settings.engine, Engine::Threads(_)) {
        let engine = settings.engine.name();
        return Err(Failure::usage(format!(
            "--watch shows real threads, and not the {engine} engine; use --engine threads"
        )));
    }
    terminal::check()
}

/// Executes `run` while the user watches it, and adds to `settings` the faults that struck at
/// their request. `graph` names the network.
pub(super) fn execute<S: Subject>(
    subject: &S,
    run: Run<S::Program>,
    graph: &str,
    network: &Network,
    settings: &mut Settings,
) -> Result<Outcome<S::Program>> {
    let allows_cuts = S::Program::allows_cuts(&subject.source());
    let info = RunInfo::new(subject.about(), allows_cuts, graph, network, settings);
    let (mut run, mut outcome) = (Some(run), None);
    beside_the_view(&info, &mut |control, sender| {
        let on_sample = move |sample: live::Sample<_>| {
            let _ = sender.try_send(plain_sample(subject, &sample));
        };
        outcome = run.take().map(|run| run.live(control, on_sample).execute());
    })?;
    let outcome = outcome.expect("the closure has run once")?;
    add_requested_faults(settings, &outcome.faults);
    Ok(outcome)
}

fn add_requested_faults(settings: &mut Settings, struck: &[Recovery]) {
    let requested = struck.iter().skip(settings.faults.len());
    settings.faults.extend(requested.map(|recovery| recovery.fault.clone()));
}

fn plain_sample<'a, S: Subject>(subject: &'a S, sample: &live::Sample<S::Program>) -> Sample<'a> {
    let now = sample.configuration.clone();
    let mut enabled = Vec::new();
    for node in now.network().nodes() {
        enabled.push(now.is_enabled(node));
    }
    Sample {
        phase: sample.phase,
        moves: sample.moves,
        struck: sample.struck,
        roots: now.roots().to_vec(),
        down: now.down().to_vec(),
        enabled,
        answers: subject.paths().map(|paths| (paths.answers)(&now)),
        values: Box::new(move |node| {
            let fields = subject.fields(&now, node, now.register(node));
            NodeValues::new(fields, subject.inputs(&now, node))
        }),
    }
}

/// Calls `execute` on this thread, with the view on another. The view closes when the user leaves
/// or when `execute` drops its sender.
fn beside_the_view<'a>(
    info: &'a RunInfo<'a>,
    execute: &mut dyn FnMut(&LiveControl, SyncSender<Sample<'a>>),
) -> Result<()> {
    let control = &LiveControl::default();
    control.set_pace(state::first_pace(info.network.node_count()));
    let (sender, samples) = mpsc::sync_channel(MAX_QUEUED_SAMPLES);
    let view = move || {
        let _release = ReleaseOnDrop(control);
        if let Err(cause) = show(info, control, &samples) {
            console::note(format!("the view closed, and the run goes on without it: {cause}"));
        }
    };
    std::thread::scope(|scope| {
        let spawned = std::thread::Builder::new().name("view".into()).spawn_scoped(scope, view);
        spawned.map_err(|cause| {
            Failure::usage(format!("--watch: the OS refused a thread: {cause}"))
        })?;
        execute(control, sender);
        Ok(())
    })
}

/// However the view ends, even by a panic, the run must not wait for it.
struct ReleaseOnDrop<'a>(&'a LiveControl);

impl Drop for ReleaseOnDrop<'_> {
    fn drop(&mut self) {
        // An interrupted run stops by itself. Told to finish, it could miss the interrupt.
        if !interrupt::is_pressed() {
            self.0.finish();
        }
    }
}

fn show<'a>(
    info: &'a RunInfo<'a>,
    control: &LiveControl,
    samples: &Receiver<Sample<'a>>,
) -> io::Result<()> {
    // A run that cannot start sends no sample, and leaves the terminal alone.
    let Ok(first) = samples.recv() else { return Ok(()) };
    let (mut state, mut screen) = (State::new(info, first), Screen::open()?);
    let mut changed = true;
    while !interrupt::is_pressed() {
        if changed
            && !screen.draw(&mut |it| screen::draw(&mut state, it.area(), it.buffer_mut()))?
        {
            break;
        }
        changed = event::poll(POLL_INTERVAL)?;
        if changed {
            match state.handle(&event::read()?) {
                Some(Command::Pace(pace)) => control.set_pace(pace),
                Some(Command::Pause(paused)) => control.set_paused(paused),
                Some(Command::Inject(fault)) => control.request(fault),
                Some(Command::Interrupt) => interrupt::raise(),
                Some(Command::Finish) => break,
                None => {}
            }
        }
        loop {
            match samples.try_recv() {
                Ok(sample) => changed |= state.update(sample),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
        }
    }
    Ok(())
}
