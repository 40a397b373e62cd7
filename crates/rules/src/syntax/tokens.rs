//! From text to tokens. Any character makes one, so that the parser names the first mistake.

use winnow::combinator::{alt, iterator, opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::{any, one_of, take_till, take_while};
use winnow::{LocatingSlice, Parser};

use super::words::plain;
use crate::error::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// It starts with a digit, whatever follows.
    Number,
    /// Text in double quotes, on one line.
    Quoted,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// In its plain spelling.
    pub text: &'a str,
    pub span: Span,
}

type Input<'a> = LocatingSlice<&'a str>;

/// Spans start at `offset`. The last token is the only one of [`Kind::End`].
pub(super) fn tokens(text: &str, offset: usize) -> Vec<Token<'_>> {
    let mut input = Input::new(text);
    let mut tokens: Vec<Token> = iterator(&mut input, preceded(blank, token)).collect();
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    for Token { span, .. } in &mut tokens {
        *span = Span::new(offset + span.range().start, offset + span.range().end);
    }
    tokens
}

fn blank(input: &mut Input) -> Result<(), EmptyError> {
    // Text pasted from a page has spaces of no width.
    let space =
        take_while(1.., |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}'));
    repeat(0.., alt((space.void(), ('#', take_till(0.., '\n')).void()))).parse_next(input)
}

fn token<'a>(input: &mut Input<'a>) -> Result<Token<'a>, EmptyError> {
    let rest = || take_while(0.., |c: char| c.is_alphanumeric() || c == '_');
    let number = (one_of('0'..='9'), rest()).value(Kind::Number);
    let word = (one_of(|c: char| c.is_alphabetic() || c == '_'), rest()).value(Kind::Word);
    let quoted = ('"', take_till(0.., ['"', '\n']), '"').value(Kind::Quoted);
    let kinds = alt((number, word, quoted, sign.value(Kind::Sign)));
    let ((kind, text), range) = kinds.with_taken().with_span().parse_next(input)?;
    Ok(Token { kind, text: plain(text), span: Span::new(range.start, range.end) })
}

/// Signs of other languages are kept whole, for their hints.
fn sign(input: &mut Input) -> Result<(), EmptyError> {
    alt((
        alt(["-->", "==>", "<=>", "<->", "=/=", "−>", "–>", "—>"]).void(),
        (alt(("==", "!=")), opt('=')).void(),
        ("..", opt(one_of(['.', '=']))).void(),
        alt(["->", ":=", "<=", ">="]).void(),
        alt(["&&", "||", "=>", "=<", "<>", "/=", "~=", "+=", "-=", "++", "**"]).void(),
        alt(["//", "/*", "/\\", "\\/"]).void(),
        any.void(),
    ))
    .parse_next(input)
}
