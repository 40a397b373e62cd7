//! A file as it was written.

use selfstab_protocol::Model;

use crate::error::Span;

pub(crate) struct File<'a> {
    pub protocol: String,
    /// Each with the place of its keyword.
    pub declarations: Vec<(Span, Declaration<'a>)>,
    pub end: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// The networks that a file accepts, if not all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// One cycle of at least 3 nodes.
    Ring,
    /// Connected, with no cycle.
    Tree,
}

pub(crate) enum Declaration<'a> {
    Network(Shape),
    Silent,
    Model(Model),
    Use(Import, Span),
    Param(Name<'a>, Expr<'a>),
    Var(Variable<'a>),
    /// `input`, or `link` if it is per link.
    Input(Variable<'a>),
    Let(Name<'a>, Expr<'a>),
    Function(Function<'a>),
    Rule(Rule<'a>),
    Legitimate(Expr<'a>),
    Recurrent(Option<Binder<'a>>, Expr<'a>),
}

/// What a `use` line names.
pub(crate) enum Import {
    File(String),
    Catalogue(String),
}

pub(crate) struct Variable<'a> {
    pub name: Name<'a>,
    pub per_link: bool,
    pub domain: Domain<'a>,
    pub domain_span: Span,
}

pub(crate) struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub body: Expr<'a>,
}

pub(crate) enum Domain<'a> {
    Range([Expr<'a>; 2]),
    Boolean,
    Enumeration(Vec<Name<'a>>),
    Neighbour,
    /// The lowest item, the highest, and the greatest length.
    List([Expr<'a>; 3]),
}

pub(crate) struct Rule<'a> {
    pub name: Name<'a>,
    pub each: Option<Binder<'a>>,
    pub guard: Expr<'a>,
    pub assignments: Vec<Assignment<'a>>,
}

pub(crate) struct Assignment<'a> {
    pub name: Name<'a>,
    pub subscript: Option<Subscript<'a>>,
    pub value: Expr<'a>,
}

/// What stands in brackets to the left of `:=`.
pub(crate) enum Subscript<'a> {
    One(Expr<'a>),
    Each(Binder<'a>),
}

/// `NAME in SET`. The set is `first..last`, or else `first` names it.
pub(crate) struct Binder<'a> {
    pub name: Name<'a>,
    pub first: Box<Expr<'a>>,
    pub last: Option<Box<Expr<'a>>>,
}

pub(crate) struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

/// Runs of one operator, of suffixes and of `else if` are lists, so that length costs no stack.
pub(crate) enum Form<'a> {
    Number(i64),
    Name(&'a str),
    Postfix(Box<Expr<'a>>, Vec<Suffix<'a>>),
    List(Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    /// Operands with operators of one precedence between them.
    Chain(Vec<Expr<'a>>, Vec<(Operator, Span)>),
    /// Conditions with their branches, and the last branch.
    If(Vec<[Expr<'a>; 2]>, Box<Expr<'a>>),
    Call(Name<'a>, Vec<Expr<'a>>),
    Fold(Box<Fold<'a>>),
    /// `random(LOW..HIGH)`.
    RandomRange(Box<[Expr<'a>; 2]>),
    /// `random(q in SET where CONDITION)`.
    RandomMember(Binder<'a>, Option<Box<Expr<'a>>>),
}

/// What can follow a value.
pub(crate) enum Suffix<'a> {
    /// `.name`
    Field(Name<'a>),
    /// `.name(arguments)`
    Call(Name<'a>, Vec<Expr<'a>>, Span),
    /// `[index]`
    Index(Expr<'a>, Span),
}

impl Suffix<'_> {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Field(name) => name.span,
            Self::Call(_, _, span) | Self::Index(_, span) => *span,
        }
    }
}

pub(crate) struct Fold<'a> {
    pub function: Name<'a>,
    pub binder: Binder<'a>,
    pub filter: Option<Expr<'a>>,
    pub body: Expr<'a>,
    pub empty: Option<Expr<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Implies,
    Or,
    And,
    Compare(Comparison),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// A binary operation on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
}

impl Arithmetic {
    /// For `min` and `max`: how a value that replaces the best so far compares with it.
    pub(crate) fn keeps(self) -> Option<std::cmp::Ordering> {
        match self {
            Self::Min => Some(std::cmp::Ordering::Less),
            Self::Max => Some(std::cmp::Ordering::Greater),
            _ => None,
        }
    }
}
