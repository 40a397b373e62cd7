//! Integers of 64 bits, which never wrap.

use crate::error::{Diagnostic, Result, Span};
use crate::syntax::tree::{Arithmetic, Comparison};

impl Comparison {
    #[inline(always)]
    pub(super) fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }
}

impl Arithmetic {
    #[inline]
    pub(super) fn apply(self, left: i64, right: i64, span: Span) -> Result<i64> {
        // Rust's division rounds towards zero, which is too high if it leaves this behind.
        let too_high = |rest: i64| rest != 0 && (rest < 0) != (right < 0);
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right).map(|q| q - i64::from(too_high(left % right))),
            Self::Remainder if right == 0 => None,
            Self::Remainder => {
                let rest = left.wrapping_rem(right);
                Some(if too_high(rest) { rest + right } else { rest })
            }
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
        };
        result.ok_or_else(|| self.failure(left, right, span))
    }

    #[cold]
    fn failure(self, left: i64, right: i64, span: Span) -> Box<Diagnostic> {
        let sign = match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            _ => '%',
        };
        let kind = if right == 0 { "a division by zero" } else { "an overflow of 64 bits" };
        Diagnostic::at(span, format!("{left} {sign} {right} is {kind}"))
    }
}

#[inline]
pub(super) fn abs(value: i64, span: Span) -> Result<i64> {
    #[cold]
    fn failure(value: i64, span: Span) -> Box<Diagnostic> {
        Diagnostic::at(span, format!("abs({value}) is an overflow of 64 bits"))
    }
    value.checked_abs().ok_or_else(|| failure(value, span))
}
