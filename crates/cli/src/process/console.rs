//! Standard output and standard error. Colour goes only to a terminal, and not under `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use selfstab_graph::printable;

use crate::process::exit::{Failure, Result};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();

/// Gives `write` the standard output. A closed pipe is no error.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::usage(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// `text` for standard output, in `style` if colour is wanted there.
pub(crate) fn styled(style: Style, text: impl Display) -> String {
    match AutoStream::choice(&io::stdout()) {
        ColorChoice::Never => text.to_string(),
        _ => format!("{style}{text}{style:#}"),
    }
}

pub(crate) fn note(message: impl Display) {
    print_diagnostic(BOLD, "note", &message);
}

pub(crate) fn error(message: impl Display) {
    print_diagnostic(BAD, "error", &message);
}

fn print_diagnostic(style: Style, kind: &str, message: &dyn Display) {
    let message = message.to_string();
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{style}{kind}:{style:#} {}", lines.join("\n"));
}
