//! The progress line, which only a terminal gets.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use selfstab_runtime::Progress;

use crate::numbers::counted;
use crate::process::logging;

/// A run shorter than this shows no progress.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

/// A line on standard error in the form of `template`, cleared when it is dropped.
pub(crate) fn line(template: &str) -> ProgressBar {
    if !std::io::stderr().is_terminal() || logging::is_on() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).expect("the template is a constant");
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Shows the progress of a run that has `faults` faults.
pub(crate) fn of_run(faults: usize) -> impl FnMut(Progress) + Send {
    let line = line("{spinner} {elapsed_precise} {wide_msg}");
    move |progress| {
        if line.elapsed() >= PROGRESS_DELAY {
            let phase = match progress.faults {
                0 => "running".to_owned(),
                injected => format!("after fault {injected} of {faults}"),
            };
            line.set_message(format!("{phase}: {}", counted(progress.moves, "move")));
            line.tick();
        }
    }
}

/// Shows the progress of a search. The message is computed only if it will be shown.
pub(crate) fn of_search() -> impl Fn(&dyn Fn() -> String) + Sync {
    let line = line("{spinner} {elapsed_precise} {wide_msg}");
    move |words| {
        if !line.is_hidden() && line.elapsed() >= PROGRESS_DELAY {
            line.set_message(words());
            line.tick();
        }
    }
}
