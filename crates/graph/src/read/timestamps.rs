//! The ways in which GEXF and Pajek write when a link exists.

use super::builder::Span;
use super::xml::Element;

/// The times in a GEXF element's attributes. A bound that cannot be read is no bound.
pub(super) fn of_element(element: &Element<'_>) -> Vec<Span> {
    let bound = |closed, open, inwards: fn(f64) -> f64| {
        let inside = || element.get(open).and_then(timestamp).map(inwards);
        element.get(closed).and_then(timestamp).or_else(inside)
    };
    let first = bound("start", "startopen", f64::next_up);
    let last = bound("end", "endopen", f64::next_down);
    let mut spans = Vec::from_iter(first.or(last).map(|_| span(first, last)));
    let list = |key| element.get(key).unwrap_or_default().trim_matches(['<', '>']);
    let stamps = ["timestamp", "timestamps"].map(|key| list(key).split([',', ';', '[', ']']));
    spans.extend(stamps.into_iter().flatten().filter_map(timestamp).map(|at| [at, at]));
    for interval in list("intervals").split(';') {
        if let Some((first, last)) = interval.trim_matches(['[', ']', ' ']).split_once(',') {
            spans.push(span(timestamp(first), timestamp(last)));
        }
    }
    spans
}

/// The times on a Pajek line, as in `[1-4,7,9-*]`.
pub(super) fn in_brackets(line: &str) -> Vec<Span> {
    // Every second piece is inside quotes, where brackets are a label's.
    let mut unquoted = line.split('"').step_by(2);
    let list = unquoted.find_map(|piece| Some(piece.split_once('[')?.1.split_once(']')?.0));
    let spans = list.into_iter().flat_map(|list| list.split(',')).map(|part| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        span(timestamp(first), timestamp(last))
    });
    spans.collect()
}

fn span(first: Option<f64>, last: Option<f64>) -> Span {
    [first.unwrap_or(f64::NEG_INFINITY), last.unwrap_or(f64::INFINITY)]
}

/// A number as it is, or an XML Schema date, with or without its time and zone, in seconds.
fn timestamp(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Ok(number) = text.parse::<f64>() {
        return (!number.is_nan()).then_some(number);
    }
    // A date alone may have a zone too, as in `2021-03-01-05:00`.
    let third_dash = || text.match_indices('-').nth(2).map(|(at, _)| at);
    let date_length = text.find(['T', ' ', 'Z', '+']).or_else(third_dash).unwrap_or(text.len());
    let (date, rest) = text.split_at(date_length);
    let rest = rest.trim_start_matches(['T', ' ']);
    let mut parts = date.split(['-', '/']).map(|part| part.parse::<u16>().ok().map(i64::from));
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(1))?);
    // Years that start in March have their leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let (clock, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let seconds = |clock: &str| -> f64 {
        let parts = clock.split(':').map(|part| part.trim().parse::<f64>().unwrap_or(0.0));
        parts.zip([3600.0, 60.0, 1.0]).map(|(part, unit)| part * unit).sum()
    };
    let ahead = seconds(zone.get(1..).unwrap_or_default());
    let moment = days as f64 * 86_400.0 + seconds(clock);
    Some(if zone.starts_with('-') { moment + ahead } else { moment - ahead })
        .filter(|m| !m.is_nan())
}
