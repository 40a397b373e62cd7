//! The words of the language, and what people type in their place.

use super::tree::Name;
use crate::error::Diagnostic;

/// The reserved words that start a declaration.
pub(crate) const DECLARATIONS: [&str; 8] =
    ["protocol", "network", "silent", "param", "var", "let", "rule", "legitimate"];

/// The words that are special only at the start of a declaration. Elsewhere they are names.
pub(crate) const CONTEXTUAL_DECLARATIONS: [&str; 5] =
    ["model", "input", "link", "use", "recurrent"];

/// The other words of the grammar.
const CONNECTIVES: [&str; 12] = [
    "for",
    "in",
    "where",
    "if",
    "then",
    "else",
    "implies",
    "or",
    "and",
    "not",
    "bool",
    "neighbour",
];

/// The names that need no declaration.
pub(crate) const BUILT_IN: [&str; 15] = [
    "true",
    "false",
    "none",
    "self",
    "root",
    "id",
    "degree",
    "neighbours",
    "n",
    "max_degree",
    "pred",
    "succ",
    "nodes",
    "enabled",
    "distance",
];

/// The names that are special before `(`.
pub(crate) const FUNCTIONS: [&str; 14] = [
    "all",
    "any",
    "count",
    "sum",
    "min",
    "max",
    "abs",
    "distance",
    "random",
    "chance",
    "port",
    "back_port",
    "len",
    "starts_with",
];

pub(crate) fn is_keyword(word: &str) -> bool {
    DECLARATIONS.contains(&word) || CONNECTIVES.contains(&word)
}

/// The error for declaring a name that the language uses.
pub(crate) fn reserved(Name { text, span }: Name) -> Box<Diagnostic> {
    Diagnostic::at(span, format!("the name `{text}` is reserved"))
        .help(format!("choose another name, such as `{text}_`"))
}

/// The plain spelling of a word or sign that has another. Papers print the signs.
pub(super) fn plain(text: &str) -> &str {
    match text {
        "neighbor" => "neighbour",
        "neighbors" => "neighbours",
        "≠" => "!=",
        "≤" | "⩽" => "<=",
        "≥" | "⩾" => ">=",
        "∧" => "and",
        "∨" => "or",
        "¬" => "not",
        "⇒" | "⟹" => "implies",
        "→" | "⟶" | "↦" | "⟼" | "−>" | "–>" | "—>" => "->",
        "≔" | "←" | "⟵" => ":=",
        "−" | "–" | "‐" | "‑" => "-",
        "×" | "·" | "⋅" | "∗" => "*",
        "∈" => "in",
        "⊥" => "none",
        "…" => "..",
        _ => text,
    }
}

/// What to write in place of a word or sign of another language.
pub(crate) fn hint(found: &str) -> Option<&'static str> {
    Some(match found {
        "=" | "===" | "≡" | "is" => "to compare, write `==`",
        "<>" | "!==" | "/=" | "=/=" | "~=" => "write `!=`",
        "=<" => "write `<=`",
        "=>" | "==>" | "-->" => {
            "write `->` after a guard, `implies` between conditions, and `>=` to compare"
        }
        "&&" | "&" | "/\\" | "AND" => "write `and`",
        "||" | "\\/" | "OR" => "write `or`",
        "|" => "write `or`; for an absolute value, `abs(a)`; in a fold, `where`",
        "!" | "~" | "NOT" => "write `not`",
        "xor" | "⊕" | "iff" | "⇔" | "<=>" | "<->" => {
            "compare the two conditions with `!=` or `==`"
        }
        "in" | "∉" => "`in` belongs to a fold or a `for`; to test, write `x == a or x == b`",
        "mod" => "write `%`",
        "div" | "÷" => "write `/`, which rounds down",
        "^" | "**" | "²" => "there is no power; write `a * a`",
        "+=" | "-=" | "++" => "write it out, as in `x := x + 1`",
        "//" | "/*" => "a comment starts with `#`; `/` divides and rounds down",
        ";" => "nothing ends a declaration, and commas part assignments",
        "?" => "write `if A then B else C`",
        "elif" | "elsif" => "write `else if`",
        "fi" | "end" | "endif" => "nothing closes an `if`",
        "..." | "..=" | "to" => "write a range as `0..3`, which has both its ends",
        _ if found.starts_with(['\'', '"', '‘', '’', '“', '”']) => {
            "names take no quotes or primes"
        }
        "∀" | "forall" => "write `all(q in neighbours: ...)`",
        "∃" | "exists" => "write `any(q in neighbours: ...)`",
        "∑" | "Σ" => "write `sum(q in neighbours: ...)`",
        "length" | "size" => "write `len(l)`, `degree`, or `count(q in neighbours: ...)`",
        "rand" | "coin" | "uniform" => "write `random(LOW..HIGH)`, or `chance(A, B)`",
        "import" | "include" => "write `use \"FILE\"`",
        "fn" | "def" | "function" => "write `let name(a, b) = EXPR`",
        "null" | "nil" | "NULL" => "write `none`",
        "me" | "this" => "write `self`",
        "left" | "right" => "on a ring the neighbours are `pred` and `succ`",
        "Δ" => "write `max_degree`",
        "const" => "write `param`",
        "int" | "integer" | "nat" | "∞" => "a domain is finite: give both ends, as in `0..n`",
        "boolean" => "write `bool`",
        "\0" | "\u{fffd}" => "the file is damaged, or is not text",
        _ => return None,
    })
}
