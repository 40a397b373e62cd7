//! Putting text from outside into messages.

use std::borrow::Cow;

/// Escapes whatever could control a terminal: control characters, line separators and the marks
/// that reorder bidirectional text. All other text, in any script, stays as it is.
///
/// ```
/// assert_eq!(selfstab_graph::printable("Tromsø\u{1b}[2J\n"), r"Tromsø\u{1b}[2J\n");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.bytes().all(|byte| byte.is_ascii_graphic()) || !text.contains(is_unsafe) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe.into()
}

/// Text in backquotes, printable and cut to fit a line.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}

/// The first few of `texts`, each [`quoted`], with commas between them.
pub(crate) fn quoted_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MAX_SHOWN: usize = 30;
    let mut texts = texts.into_iter();
    let mut shown: Vec<_> = texts.by_ref().take(MAX_SHOWN).map(|it| quoted(it.as_ref())).collect();
    shown.extend(texts.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

/// `1,234,567`.
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 link`, `1,200 links`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The first of the candidates that `typed` is most likely a typo for, if any is close.
pub fn closest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // An edit distance costs the product of two lengths.
    const MAX_LENGTH: usize = 200;
    let typed = typed.trim().to_lowercase();
    let length = typed.chars().count();
    if length == 0 || length > MAX_LENGTH {
        return None;
    }
    let max_edits = (length + 1) / 3;
    let distance = |candidate: &str| {
        let other = candidate.chars().count();
        let candidate = candidate.to_lowercase();
        let edits = (length.abs_diff(other) <= max_edits)
            .then(|| strsim::osa_distance(&typed, &candidate))
            .filter(|&edits| edits <= max_edits);
        edits.or_else(|| (length >= 3 && candidate.starts_with(&typed)).then_some(max_edits + 1))
    };
    let close = candidates.into_iter().filter_map(|name| Some((distance(name)?, name)));
    close.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// The end of a message that offers `suggestion`, or nothing.
pub fn did_you_mean(suggestion: Option<&str>) -> String {
    suggestion.map(|name| format!("; did you mean {}?", quoted(name))).unwrap_or_default()
}
