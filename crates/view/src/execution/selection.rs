//! Which rows of a long execution are shown: its beginning, its end, and the start of its cycle.

/// About the most rows of one line that fit on a page.
pub(super) const MAX_ROWS: u64 = 36;

/// Whether the figure of an execution with `steps` steps may have a row for `step`.
pub fn is_row_shown(step: u64, steps: u64, cycle_from: Option<u64>) -> bool {
    is_among(MAX_ROWS, step, steps, cycle_from)
}

/// Whether `step` has a row if there is room for about `rows`.
pub(super) fn is_among(rows: u64, step: u64, steps: u64, cycle_from: Option<u64>) -> bool {
    let is_kept = |step: u64| match cycle_from {
        None => step <= rows / 2 || step + rows / 3 >= steps,
        Some(from) => {
            let is_near_cycle = (from.saturating_sub(2)..=from + rows * 2 / 5).contains(&step);
            step <= rows * 2 / 9 || is_near_cycle || step + rows / 6 >= steps
        }
    };
    // One row takes no more room than the note that it is left out.
    steps <= rows || is_kept(step) || (is_kept(step - 1) && is_kept(step + 1))
}
