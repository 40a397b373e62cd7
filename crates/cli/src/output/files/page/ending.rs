//! How an execution ended, in words, counted in the units that the pictures show.

use selfstab_runtime::Verdict;

use super::playback::Event;
use crate::numbers::{counted, grouped};
use crate::output::report::Report;

/// The tag of a search's recording that says what the execution shows.
pub(crate) const DESCRIPTION_TAG: &str = "description";

/// Only steps in which somebody moves are counted, so under read/write atomicity no reads are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Length {
    pub steps: u64,
    pub moves: u64,
    /// The steps before the cycle.
    pub cycle_from: Option<u64>,
    in_step: bool,
}

impl Length {
    pub(crate) fn count(&mut self, event: &Event) {
        match event {
            Event::Move(..) => {
                self.steps += u64::from(!std::mem::replace(&mut self.in_step, true));
                self.moves += 1;
            }
            Event::Reached(_) => self.in_step = false,
            Event::Cycle => self.cycle_from = Some(self.steps),
            _ => {}
        }
    }
}

/// `description` is what the search that found the execution says of it.
pub(crate) fn ending(report: &Report, length: Length, description: Option<&str>) -> String {
    let deadlock = match report.verdict {
        Verdict::Wrong(what) if report.about.silent => Some(what.as_str()),
        Verdict::Wrong(_) => Some("no processor is enabled, and the protocol must never rest"),
        _ => None,
    };
    if !report.origin.scripted {
        let deadlock = deadlock.filter(|_| report.about.silent);
        return deadlock
            .map_or_else(|| report.message.clone(), |why| format!("A deadlock: {why}."));
    }
    let unit = if report.model.is_composite() { "step" } else { "move" };
    let mut total = counted(length.steps, unit);
    if length.moves != length.steps {
        total += &format!(" ({})", counted(length.moves, "move"));
    }
    let (kind, facts) = match (length.cycle_from, deadlock, report.verdict) {
        (Some(from), ..) => ("A livelock.", cycle(from, length.steps, unit)),
        (_, Some(why), _) if length.steps == 0 => ("A deadlock.", format!("At the start, {why}.")),
        (_, Some(why), _) => ("A deadlock.", format!("After {total}, {why}.")),
        (.., Verdict::Verified) => (
            "The slowest execution that the search found.",
            format!("It ends in a legitimate configuration after {total}."),
        ),
        (.., Verdict::Incomplete) => (
            "The longest execution that the search found.",
            format!("It has not stabilized after {total}."),
        ),
        _ => ("An error.", format!("After {total}: {}", report.message)),
    };
    format!("{} {facts}", description.unwrap_or(kind))
}

fn cycle(from: u64, steps: u64, unit: &str) -> String {
    if from == steps {
        return format!("After {} the processors only read, for ever.", counted(steps, unit));
    }
    let earlier = match from {
        0 => "at the start".to_owned(),
        _ => format!("after {unit} {}", grouped(from)),
    };
    let (last, cycle) = (grouped(steps), counted(steps - from, unit));
    format!(
        "The state {earlier} comes back after {unit} {last}, so this cycle of {cycle} can repeat for ever."
    )
}
