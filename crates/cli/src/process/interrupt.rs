//! Ctrl-C, and SIGTERM, which means the same. SIGHUP is left alone, so that `nohup` works.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use tempfile::NamedTempFile;

use crate::process::console;
use crate::process::exit::Exit;

static PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// Nobody is looking at [`PRESSED`], so a signal must end the process itself.
static UNWATCHED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
/// What the command is busy with, the innermost last.
static TASKS: Mutex<Vec<String>> = Mutex::new(Vec::new());
/// The latest draft of an output. Once it is finished or dropped, nothing has this name.
static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on a signal ends the process, unless [`flag`] has been called and it is the first.
pub(crate) fn listen() {
    #[cfg(unix)]
    if listener::start().is_ok() {
        return;
    }
    // With no thread to listen, the handlers do the work. They can say nothing.
    let exit_if = |signal, flag: &Arc<AtomicBool>| {
        signal_hook::flag::register_conditional_shutdown(
            signal,
            Exit::Interrupted as i32,
            flag.clone(),
        )
    };
    let _ = exit_if(SIGINT, &PRESSED);
    for signal in [SIGINT, SIGTERM] {
        let _ = exit_if(signal, &UNWATCHED);
        let _ = signal_hook::flag::register(signal, PRESSED.clone());
    }
}

#[cfg(unix)]
mod listener {
    use std::time::{Duration, Instant};
    use std::{io, sync, thread};

    use signal_hook::iterator::Signals;

    use super::{PRESSED, SIGINT, SIGTERM, SeqCst, TASKS, UNWATCHED, console, lock, quit};

    /// `timeout` signals a process and then its group. A signal this soon is the first one again.
    const ECHO: Duration = Duration::from_millis(300);
    /// An exit that takes longer says why.
    const PATIENCE: Duration = Duration::from_secs(1);

    /// The thread comes before the handlers: if it were refused after them, signals would be lost.
    pub(super) fn start() -> io::Result<()> {
        let (sender, receiver) = sync::mpsc::channel();
        thread::Builder::new().name("signals".into()).spawn(move || receiver.recv().map(attend))?;
        sender.send(Signals::new([SIGINT, SIGTERM])?).map_err(io::Error::other)
    }

    fn attend(mut signals: Signals) {
        signals.forever().next();
        PRESSED.store(true, SeqCst);
        if UNWATCHED.load(SeqCst) {
            quit();
        }
        let (began, mut told) = (Instant::now(), None);
        thread::sleep(ECHO);
        signals.pending().for_each(drop);
        while signals.pending().next().is_none() {
            let task = lock(&TASKS).last().cloned();
            let task = task.unwrap_or_else(|| "the work under way to stop".into());
            if began.elapsed() >= PATIENCE && told.as_ref() != Some(&task) {
                console::note(format!("waiting for {task}; another Ctrl-C quits at once"));
                told = Some(task);
            }
            thread::sleep(Duration::from_millis(20));
        }
        quit();
    }
}

fn quit() -> ! {
    // The lock is held to the end, so that no new draft appears.
    let draft = lock(&DRAFT);
    if let Some(path) = &*draft {
        let _ = std::fs::remove_file(path);
    }
    console::error("interrupted");
    std::process::exit(Exit::Interrupted as i32);
}

/// The flag that the first signal sets. The caller promises to wind up when it does.
pub(crate) fn flag() -> &'static AtomicBool {
    UNWATCHED.store(false, SeqCst);
    &PRESSED
}

pub(crate) fn is_pressed() -> bool {
    PRESSED.load(SeqCst)
}

/// Takes that promise back. A signal that came too late to be `heeded` ends the process now.
pub(crate) fn stop_watching(heeded: bool) {
    UNWATCHED.store(true, SeqCst);
    if !heeded && PRESSED.load(SeqCst) {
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

/// Makes a draft that a signal will not leave behind. There may be one at a time.
pub(crate) fn tidied(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<NamedTempFile> {
    let mut draft = lock(&DRAFT);
    create().inspect(|file| *draft = Some(file.path().into()))
}

/// Does `work`, which must be brief, before a signal can end the process.
pub(crate) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let _draft = lock(&DRAFT);
    work()
}
