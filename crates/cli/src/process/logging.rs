//! The runtime's tracing events, as one plain line each on standard error.

use std::fmt::{self, Write};

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

use crate::process::console;

/// `-v` wins over `RUST_LOG`. With neither there is no subscriber, and an event costs one load.
pub(crate) fn start(verbose: u8) {
    let level = |level: LevelFilter| Targets::new().with_default(level);
    let filter = match (verbose, std::env::var("RUST_LOG").unwrap_or_default()) {
        (0, wanted) if wanted.is_empty() => return,
        (0, wanted) => match wanted.parse() {
            Ok(filter) => filter,
            Err(cause) => return console::note(format!("RUST_LOG is ignored: {cause}")),
        },
        (1, _) => level(LevelFilter::INFO),
        (2, _) => level(LevelFilter::DEBUG),
        _ => level(LevelFilter::TRACE),
    };
    let lines = tracing_subscriber::fmt::layer().with_writer(std::io::stderr);
    let lines = lines.log_internal_errors(false).event_format(Line);
    tracing_subscriber::registry().with(lines).with(filter).init();
}

/// Whether events may be printed, which would garble a progress line.
pub(crate) fn is_on() -> bool {
    LevelFilter::current() >= LevelFilter::INFO
}

/// `TRACE processor 3 reads path root.0 from 2 on port 1`. It has no time, so that the
/// simulator's trace is the same on every machine.
struct Line;

impl<S, N> FormatEvent<S, N> for Line
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(&self, _: &FmtContext<S, N>, mut out: Writer, event: &Event) -> fmt::Result {
        let (mut who, mut what) = (String::new(), String::new());
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = match field.name() {
                "node" => write!(who, "processor {value:?} "),
                "message" => write!(what, "{value:?}"),
                name => write!(what, " {name}={value:?}"),
            };
        });
        writeln!(out, "{:5} {who}{what}", event.metadata().level())
    }
}
