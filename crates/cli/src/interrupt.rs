//! Ctrl-C.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::console;
use crate::exit::Exit;

static WATCHED: AtomicBool = AtomicBool::new(false);
static PRESSED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C ends the process, unless [`flag`] has been called and it is the first.
pub(crate) fn listen() {
    // Without a thread for the handler, the signal's default action does much the same.
    let _ = ctrlc::set_handler(|| {
        if PRESSED.swap(true, Relaxed) || !WATCHED.load(Relaxed) {
            console::error("interrupted");
            std::process::exit(Exit::Interrupted as i32);
        }
    });
}

/// The flag that the first Ctrl-C sets. The caller promises to wind up when it does.
pub(crate) fn flag() -> &'static AtomicBool {
    WATCHED.store(true, Relaxed);
    &PRESSED
}
