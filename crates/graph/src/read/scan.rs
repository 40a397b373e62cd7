//! Small tools that the readers share.

use std::num::IntErrorKind;

use super::error::{At, Remark, Result};
use crate::limits::Limit;
use crate::wording::quoted;

/// The lines among which a format's first line is looked for, as a title may stand above it.
pub(super) const TITLE_LINES: usize = 8;

/// What stands between the items of a list in one cell.
pub(super) const LIST_MARKS: &[char] = &[',', ';', '|'];

/// The trimmed lines that are not blank and do not start with one of `comments`.
pub(super) fn content_lines<'a>(
    text: &'a str,
    comments: &'a [char],
) -> impl Iterator<Item = &'a str> + Clone {
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comments))
}

/// The empty slice at the end of `text`, for remarks on what is missing there.
pub(super) fn end_of(text: &str) -> &str {
    &text[text.len()..]
}

/// What follows `prefix`, in any case.
pub(super) fn strip_keyword<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Whether `word` is one of `keywords`, in any case.
pub(super) fn is_one_of(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

/// In lower case, and with only its letters and digits.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_whole(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// A finite number, with a decimal point or a decimal comma.
pub(super) fn real(word: &str) -> Option<f64> {
    let word = word.trim();
    let value = word.parse().ok().or_else(|| word.replacen(',', ".", 1).parse().ok());
    value.filter(|value: &f64| value.is_finite())
}

/// The whole number in `word`, a part of the file's text. One too large to hold is past every
/// limit, and comes back as the largest.
#[inline]
pub(super) fn whole(word: &str, what: &str) -> Result<u64> {
    // Up to 19 digits cannot overflow, and this loop is the hot path of the numbered formats.
    let digit = |sum, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + u64::from(byte - b'0'));
    let short = (1..20).contains(&word.len()).then(|| word.bytes().try_fold(0, digit));
    short.flatten().map_or_else(|| long_or_invalid(word, what), Ok)
}

#[cold]
fn long_or_invalid(word: &str, what: &str) -> Result<u64> {
    match word.parse() {
        Ok(number) => Ok(number),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(u64::MAX),
        Err(_) => Err(Remark::at(word, format!("expected {what}, but found {}", quoted(word)))),
    }
}

/// The whole number that must come next on `line`.
#[inline]
pub(super) fn next_whole<'a>(
    words: &mut impl Iterator<Item = &'a str>,
    line: &str,
    what: &str,
) -> Result<u64> {
    whole(words.next().ok_or_else(|| Remark::at(line, format!("the line lacks {what}")))?, what)
}

/// The words of a line, where text in double quotes is one word.
pub(super) fn quoted_words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let start = Some(line.trim_start()).filter(|start| !start.is_empty())?;
        let word;
        (word, line) = match start.strip_prefix('"') {
            Some(inside) => {
                let mut quotes = inside.match_indices('"').map(|(at, _)| at);
                let closes =
                    |&at: &usize| inside[at + 1..].chars().next().is_none_or(char::is_whitespace);
                quotes.find(closes).map_or((inside, ""), |at| (&inside[..at], &inside[at + 1..]))
            }
            None => start.split_once(char::is_whitespace).unwrap_or((start, "")),
        };
        Some(word)
    })
}

/// The items of a list such as `a;b` or `['a', 'b']`.
pub(super) fn list_items<'a>(list: &'a str, marks: &'a [char]) -> impl Iterator<Item = &'a str> {
    let items = list.split(marks).map(|item| item.trim_matches(|c| " []{}'\"".contains(c)));
    items.filter(|item| !item.is_empty())
}

pub(super) fn missing_end(link: &str) -> Remark {
    Remark::at(link, "a link lacks one of its ends")
}

/// Applies the token limit to a format whose tokens stand between spaces.
pub(super) fn check_words(text: &str) -> Result {
    if Limit::Token.check(text.len()).is_ok() {
        return Ok(());
    }
    let long_lines = text.lines().filter(|line| Limit::Token.check(line.len()).is_err());
    let mut words = long_lines.flat_map(str::split_ascii_whitespace);
    words.try_for_each(|word| Limit::Token.check(word.len()).at(word))
}

/// Counts lines with the same problem, so that one note can stand for them all.
#[derive(Default)]
pub(super) struct Tally<'a> {
    first: Option<&'a str>,
    count: usize,
}

impl<'a> Tally<'a> {
    pub(super) fn add(&mut self, place: &'a str) {
        self.first.get_or_insert(place);
        self.count += 1;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// A remark on the first of them, if there were any.
    pub(super) fn remark(&self, text: &str) -> Option<Remark> {
        Some(match self.count {
            1 => Remark::at(self.first?, text),
            count => Remark::at(self.first?, format!("{text} (the first of {count} such lines)")),
        })
    }
}

/// A note if `text` stops without a line end, in a line with fewer words than each of the two
/// before it. That is a truncation which a count of lines would miss.
pub(super) fn cut_in_last_line(text: &str) -> Option<Remark> {
    let mut lines = text.rsplit('\n');
    let [last, second, third] = [lines.next()?, lines.next()?, lines.next()?];
    let [found, before, earlier] = [last, second, third].map(|line| {
        let words = line.split_ascii_whitespace();
        if line.contains(['%', '#', '*', 'c', 'p']) { 0 } else { words.count() }
    });
    ((1..before).contains(&found) && before == earlier)
        .then(|| Remark::at(last, "this line is shorter than those above; it may be cut short"))
}
