//! Ctrl-C and SIGTERM. SIGHUP is left alone, so that `nohup` works.
//!
//! By default a signal ends the process at once. A command that can stop cleanly calls [`flag`]:
//! the first signal then only sets that flag, and the second ends the process.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use tempfile::NamedTempFile;

use crate::process::console;
use crate::process::exit::Exit;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static TERMINATED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// No command is polling [`INTERRUPTED`], so a signal must end the process itself.
static EXIT_AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
/// What the command is busy with, the innermost last.
static TASKS: Mutex<Vec<String>> = Mutex::new(Vec::new());
/// The latest temporary output file. Once it is renamed or dropped, no file has this name.
static TEMP_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Called before a signal ends the process.
static EXIT_HOOK: OnceLock<fn()> = OnceLock::new();

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on a signal ends the process, unless [`flag`] has been called and it is the first.
pub(crate) fn listen() {
    #[cfg(unix)]
    let listening = listener::start().is_ok();
    #[cfg(not(unix))]
    let listening = false;
    if !listening {
        handle_without_a_thread();
    }
    let _ = signal_hook::flag::register(SIGTERM, TERMINATED.clone());
}

/// The signal handlers do the work themselves, and so can print nothing.
fn handle_without_a_thread() {
    let exit_if = |signal, flag: &Arc<AtomicBool>| {
        signal_hook::flag::register_conditional_shutdown(
            signal,
            Exit::Interrupted as i32,
            flag.clone(),
        )
    };
    let _ = exit_if(SIGINT, &INTERRUPTED);
    for signal in [SIGINT, SIGTERM] {
        let _ = exit_if(signal, &EXIT_AT_ONCE);
        let _ = signal_hook::flag::register(signal, INTERRUPTED.clone());
    }
}

#[cfg(unix)]
mod listener {
    use std::time::{Duration, Instant};
    use std::{io, sync, thread};

    use signal_hook::iterator::Signals;

    use super::{EXIT_AT_ONCE, INTERRUPTED, SIGINT, SIGTERM, SeqCst, TASKS, console, lock, quit};

    /// `timeout` signals a process and then its group. A signal this soon counts as the first.
    const DEBOUNCE: Duration = Duration::from_millis(300);
    /// If stopping takes longer, a note says what it is waiting for.
    const EXPLAIN_AFTER: Duration = Duration::from_secs(1);

    /// The thread comes before the handlers: if it were refused after them, signals would be lost.
    pub(super) fn start() -> io::Result<()> {
        let (sender, receiver) = sync::mpsc::channel();
        thread::Builder::new()
            .name("signals".into())
            .spawn(move || receiver.recv().map(handle_signals))?;
        sender.send(Signals::new([SIGINT, SIGTERM])?).map_err(io::Error::other)
    }

    fn handle_signals(mut signals: Signals) {
        signals.forever().next();
        INTERRUPTED.store(true, SeqCst);
        if EXIT_AT_ONCE.load(SeqCst) {
            quit();
        }
        let (began, mut told) = (Instant::now(), None);
        thread::sleep(DEBOUNCE);
        signals.pending().for_each(drop);
        while signals.pending().next().is_none() {
            let task = lock(&TASKS).last().cloned();
            let task = task.unwrap_or_else(|| "the work under way to stop".into());
            if began.elapsed() >= EXPLAIN_AFTER && told.as_ref() != Some(&task) {
                console::note(format!("waiting for {task}; another Ctrl-C quits at once"));
                told = Some(task);
            }
            thread::sleep(Duration::from_millis(20));
        }
        quit();
    }
}

fn quit() -> ! {
    EXIT_HOOK.get().inspect(|hook| hook());
    // The lock is held to the end, so that no new temporary file appears.
    let temp_file = lock(&TEMP_FILE);
    if let Some(path) = &*temp_file {
        let _ = std::fs::remove_file(path);
    }
    console::error("interrupted");
    std::process::exit(Exit::Interrupted as i32);
}

/// The flag that the first signal sets. The caller promises to stop soon after.
pub(crate) fn flag() -> &'static AtomicBool {
    EXIT_AT_ONCE.store(false, SeqCst);
    &INTERRUPTED
}

/// The flag that SIGTERM sets and Ctrl-C does not. A scheduler that sends SIGTERM follows it with
/// SIGKILL, so slow work that Ctrl-C waits for should then be abandoned.
pub(crate) fn sigterm_flag() -> &'static AtomicBool {
    &TERMINATED
}

/// Does what Ctrl-C does, for a terminal in raw mode, where that key sends no signal.
pub(crate) fn raise() {
    // The signal comes first: a handler that found the flag set would take it for a second one.
    let _ = signal_hook::low_level::raise(SIGINT);
    INTERRUPTED.store(true, SeqCst);
}

/// Has `hook` called before a signal ends the process. Only the first hook is kept.
pub(crate) fn before_exit(hook: fn()) {
    EXIT_HOOK.get_or_init(|| hook);
}

pub(crate) fn is_pressed() -> bool {
    INTERRUPTED.load(SeqCst)
}

/// Ends the promise made by [`flag`]. Unless the command has `handled` a signal that came, that
/// signal ends the process now.
pub(crate) fn stop_watching(handled: bool) {
    EXIT_AT_ONCE.store(true, SeqCst);
    if !handled && INTERRUPTED.load(SeqCst) {
        quit();
    }
}

/// Work that a slow exit is waiting for, until this is dropped.
#[must_use]
pub(crate) struct Task(());

/// `what` completes the words "waiting for".
pub(crate) fn awaiting(what: impl Into<String>) -> Task {
    lock(&TASKS).push(what.into());
    Task(())
}

impl Drop for Task {
    fn drop(&mut self) {
        lock(&TASKS).pop();
    }
}

/// Makes a temporary file that is removed if a signal ends the process. There may be one at a time.
pub(crate) fn create_temp_file(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<NamedTempFile> {
    let mut temp_file = lock(&TEMP_FILE);
    create().inspect(|file| *temp_file = Some(file.path().into()))
}

/// Does `work`, which must be brief, before a signal can end the process.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _guard = lock(&TEMP_FILE);
    work()
}
