//! Numbers as spreadsheets format them, with a decimal comma or with grouped digits.

use crate::read::scan::is_whole;

/// Marks that can only group digits.
const GROUPING: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// The number in `cell` with a decimal point and no grouping, if its notation leaves no doubt.
/// Tables separate their cells by semicolons where the comma is the decimal mark.
pub(super) fn normalize(cell: &str, separator: char) -> Option<String> {
    let (sign, digits) = cell.split_at(usize::from(cell.starts_with('-')));
    let with_decimal_mark = |decimal: char, grouping: char| {
        let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
        let groups: Vec<_> = whole.split(|c| c == grouping || GROUPING.contains(&c)).collect();
        // Four groups with points are an IP address.
        let is_grouped = groups[0].len() <= 3
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && whole.matches('.').count() < 3;
        let is_number = groups.iter().all(|group| is_whole(group))
            && (groups.len() == 1 || is_grouped)
            && (whole == digits || is_whole(fraction));
        let point = if fraction.is_empty() { "" } else { "." };
        is_number.then(|| format!("{sign}{}{point}{fraction}", groups.concat()))
    };
    match (with_decimal_mark('.', ','), with_decimal_mark(',', '.')) {
        // `1,200` or `1.200`. The second is a number as it stands.
        (Some(point), Some(comma)) if point != comma => {
            (separator == ';' && cell.contains(',')).then_some(comma)
        }
        (point, comma) => point.or(comma),
    }
}

/// Whether `cell` is like `1.200` in a table whose separator suggests that points group digits.
pub(super) fn may_be_grouped(cell: &str, separator: char) -> bool {
    separator == ';'
        && cell.split_once('.').is_some_and(|(whole, rest)| is_whole(whole) && is_whole(rest))
        && normalize(cell, separator).is_none()
}
