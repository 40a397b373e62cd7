//! Text from other people's files, made safe to show and measured without a font.

pub(crate) use selfstab_graph::internal::{counted, grouped};

/// The fonts of every picture. They share their metrics, which [`width`] follows.
pub(crate) const FONT: &str = "Helvetica, Arial, Liberation Sans, sans-serif";

/// `text` on one line, without the characters that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// `text` made [`printable`] and cut to `limit` characters, the last of them an ellipsis.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    let mut starts = text.char_indices().skip(limit - 1);
    match (starts.next(), starts.next()) {
        (Some((cut, _)), Some(_)) => printable(&text[..cut]) + "…",
        _ => printable(text),
    }
}

/// `text` as the content of an XML or HTML element.
pub(crate) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A generous estimate of the width of `text`, set at `size` pixels.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | '\'' | '|' => 0.25,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '/' | '!' => 0.3,
        'r' | '-' | '(' | ')' => 0.35,
        'm' | 'w' | 'M' | '%' | '&' => 0.86,
        'W' | '@' | '\u{1100}'.. => 1.02,
        'A'..='Z' | '\u{80}'.. => 0.73,
        _ => 0.58,
    };
    size * text.chars().map(ems).sum::<f64>()
}
