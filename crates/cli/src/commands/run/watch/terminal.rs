//! Takes over the terminal, and restores it however the process ends.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use ratatui::crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::crossterm::{cursor, execute, terminal};
use ratatui::{Frame, Terminal};

use crate::process::exit::{Failure, Result};
use crate::process::{interrupt, logging};

/// Whether the terminal is in raw mode and shows the alternate screen.
static ACTIVE: AtomicBool = AtomicBool::new(false);

pub(super) fn check() -> Result<()> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if is_dumb || !(io::stdout().is_terminal() || io::stderr().is_terminal()) {
        return Err(Failure::usage(
            "--watch needs a terminal that can draw; without one, --html FILE makes a page that \
             replays the run",
        ));
    }
    if logging::is_on() && io::stderr().is_terminal() {
        return Err(Failure::usage("the log would overwrite the view of --watch; add 2>FILE"));
    }
    if is_in_background() {
        return Err(Failure::usage(
            "--watch must run in the foreground of its terminal; `timeout` needs --foreground",
        ));
    }
    let raw_mode = terminal::enable_raw_mode().and_then(|()| terminal::disable_raw_mode());
    raw_mode.map_err(|cause| {
        Failure::usage(format!("--watch needs a terminal to read keys from: {cause}"))
    })
}

/// The system stops a background process that changes the terminal's modes, and no signal but
/// SIGKILL then ends it.
#[cfg(unix)]
fn is_in_background() -> bool {
    let terminal = std::fs::File::open("/dev/tty").ok();
    let foreground = terminal.and_then(|terminal| rustix::termios::tcgetpgrp(terminal).ok());
    foreground.is_some_and(|group| group != rustix::process::getpgrp())
}

#[cfg(not(unix))]
fn is_in_background() -> bool {
    false
}

/// Standard output, or standard error if the report is redirected.
fn output() -> Box<dyn Write + Send> {
    if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) }
}

/// The terminal, until this is dropped, a thread panics, or a signal ends the process.
pub(super) struct Screen(Terminal<CrosstermBackend<BufWriter<Box<dyn Write + Send>>>>);

impl Screen {
    pub(super) fn open() -> io::Result<Self> {
        let screen = Self(Terminal::new(CrosstermBackend::new(BufWriter::new(output())))?);
        interrupt::before_exit(restore);
        let print_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            print_panic(panic);
        }));
        let _exclusive = io::stdout().lock();
        terminal::enable_raw_mode()?;
        ACTIVE.store(true, SeqCst);
        execute!(output(), EnterAlternateScreen, EnableMouseCapture)?;
        Ok(screen)
    }

    /// Draws nothing, and returns false, once the terminal has been restored.
    pub(super) fn draw(&mut self, render: &mut dyn FnMut(&mut Frame)) -> io::Result<bool> {
        let _exclusive = io::stdout().lock();
        if !ACTIVE.load(SeqCst) {
            return Ok(false);
        }
        self.0.draw(render).map(|_| true)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Any thread may call this. The lock on standard output makes it wait for a frame that another
/// thread is drawing. That lock is reentrant, so a panic while drawing does not deadlock here.
fn restore() {
    let _exclusive = io::stdout().lock();
    if ACTIVE.swap(false, SeqCst) {
        // If the terminal is gone, there is nothing left to restore.
        let _ = execute!(output(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}
