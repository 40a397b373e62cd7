//! A protocol whose names are resolved and whose types are right.
//!
//! Every value is an `i64`. A boolean is 0 or 1, a member of an enumeration is its index, a node is
//! [`NONE`] or the number that the evaluator's view gives it, and a list is a handle. Functions do
//! not appear: each call has been replaced by the function's body.

use std::cmp::Ordering;
use std::ops::Range;

use selfstab_protocol::Model;

use crate::error::Span;
use crate::syntax::tree::{Arithmetic, Comparison, Shape};

/// The node `none`, in every view and in a register.
pub(crate) const NONE: i64 = -1;

/// The handle of `[]`.
pub(crate) const EMPTY_LIST: i64 = 0;

/// `n` and `max_degree` are the first constants, and the parameters follow.
pub(crate) const BUILT_IN_CONSTANTS: [&str; 2] = ["n", "max_degree"];

/// How many `let`s keep their value to the end of a step.
pub(crate) const MEMOIZED_LETS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Value(i64),
    /// Compiling puts its value here.
    Constant(usize),
    /// `self`.
    Me,
    /// The member of a fold or a `for`, counting from the innermost (a de Bruijn index).
    Bound(u32),
    /// What the processor knows of itself.
    Own(Attribute),
    /// What is known of a node, which must not be `none`.
    Of(Box<Term>, Attribute, Span),
    /// Compiled from `q.x`, where `q` is the innermost member and `x` is no node and no list.
    MemberVariable(u32),
    /// What the first node knows of its link to the second.
    Link(LinkAttribute, Box<[Term; 2]>, Span),
    Not(Box<Term>),
    Abs(Box<Term>, Span),
    /// Goes on until an operand has this value: 0 for `and`, and 1 for `or`.
    Until(i64, Vec<Term>),
    Compare(Comparison, Box<[Term; 2]>),
    /// Left to right.
    Arithmetic(Box<Term>, Box<[(Arithmetic, Term, Span)]>),
    If(Box<[[Term; 2]]>, Box<Term>),
    List(ListOperation, Box<[Term]>, Span),
    Fold(Box<Fold>),
    /// Compiled from a fold. It is an index into [`Code::totals`].
    Total(usize),
    Distance(Box<[Term; 2]>, Span),
    /// Its span identifies it. A function can use an argument twice, and both get one outcome.
    Draw(Box<Draw>, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    Variable(u32),
    /// A variable of the domain `neighbour`.
    Pointer(u32),
    /// A variable that holds a list.
    List(u32),
    Input(u32),
    Let(u32),
    Constant(u32),
    Root,
    Id,
    Degree,
    Pred,
    Succ,
    Enabled,
    Distance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkAttribute {
    Variable(u32),
    Input(u32),
    Port,
    BackPort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListOperation {
    Literal,
    Concatenate,
    Length,
    Item,
    StartsWith,
    Compare(Comparison),
    /// `min` is `Less`, and `max` is `Greater`.
    Extreme(Ordering),
}

#[derive(Clone, Debug)]
pub(crate) enum Draw {
    /// `random(LOW..HIGH)`.
    Range([Term; 2]),
    /// `random(q in SET where CONDITION)`.
    Member(Each, Term),
    Chance([Term; 2]),
}

#[derive(Clone, Debug)]
pub(crate) enum Set {
    Neighbours(Term),
    Nodes,
    Range([Term; 2]),
}

/// The members that a fold or a `for` goes through.
#[derive(Clone, Debug)]
pub(crate) struct Each {
    pub name: String,
    pub set: Set,
    /// The operations that each member is charged.
    pub weight: u64,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// As [`Term::Until`]: `all` and `any`.
    Until(i64),
    /// `count` is a sum of booleans.
    Combine(Arithmetic),
    /// As [`ListOperation::Extreme`].
    ExtremeList(Ordering),
}

#[derive(Clone, Debug)]
pub(crate) struct Fold {
    pub reduction: Reduction,
    pub each: Each,
    pub filter: Option<Term>,
    pub body: Term,
    /// The value if no member passes the filter. Without one, that is an error.
    pub empty: Option<Term>,
    /// Set by compiling, if the body is `KEY == WANTED` or `KEY != WANTED` and the fold can be
    /// answered from a sorted index of the keys: the side that is the key.
    pub key_side: Option<usize>,
    pub span: Span,
}

/// A fold over `nodes` that uses no member of a fold around it, and so has one value in a
/// configuration. The tracker keeps these up to date.
#[derive(Clone, Debug)]
pub(crate) struct Total {
    pub fold: Fold,
    /// The totals within it, which come before it.
    pub inner: Range<usize>,
    /// Whether it stands in another fold, so that its value is worth keeping.
    pub is_repeated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Let {
    pub term: Term,
    pub is_list: bool,
    /// Where a step keeps its value, if it is worth keeping.
    pub memo: Option<usize>,
}

/// What an assignment writes of its variable.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Scalar,
    List,
    /// The entry for the link to this node.
    Link(Term),
    /// The entry for each link that is up.
    EachLink(Each),
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub variable: usize,
    pub target: Target,
    pub term: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// The rank of its file. A rule is enabled only where none of a lower rank is.
    pub rank: usize,
    pub each: Option<Each>,
    pub guard: Term,
    pub assignments: Vec<Assignment>,
    pub draws: bool,
    /// Whether it draws nothing, and assigns only scalars.
    pub is_simple: bool,
    /// The operations that one instance is charged.
    pub weight: u64,
    pub span: Span,
}

/// The predicate, or the expression of a `recurrent` line.
#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub term: Term,
    /// Set by compiling: the totals within it.
    pub totals: Range<usize>,
}

impl Default for Property {
    fn default() -> Self {
        Self { term: Term::Value(1), totals: 0..0 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Recurrent {
    pub each: Option<Each>,
    pub property: Property,
    /// Of the expression.
    pub span: Span,
}

/// All that is evaluated once a network is known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    pub lets: Vec<Let>,
    /// In the order of their ranks.
    pub rules: Vec<Rule>,
    pub predicate: Property,
    pub recurrent: Vec<Recurrent>,
    pub totals: Vec<Total>,
}

/// A domain, with its bounds still to be computed.
#[derive(Debug)]
pub(crate) enum DeclaredDomain {
    Range([Term; 2]),
    Boolean,
    Enumeration(Vec<String>),
    Neighbour,
    /// The lowest item, the highest, and the greatest length.
    List([Term; 3]),
}

/// A variable or an input.
#[derive(Debug)]
pub(crate) struct Declared {
    pub name: String,
    pub domain: DeclaredDomain,
    pub per_link: bool,
    /// Of the domain.
    pub span: Span,
}

/// The things that some code can read, itself or through a `let`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Features {
    /// A bit for each variable.
    pub variables: u64,
    pub ids: bool,
    /// Anything that another choice of the root would change.
    pub root: bool,
    pub ports: bool,
    pub draws: bool,
}

impl Features {
    pub(crate) fn add(&mut self, other: Self) {
        self.variables |= other.variables;
        self.ids |= other.ids;
        self.root |= other.root;
        self.ports |= other.ports;
        self.draws |= other.draws;
    }
}

/// A protocol that has passed every check that needs no network.
#[derive(Debug, Default)]
pub(crate) struct Checked {
    pub name: String,
    pub shape: Option<(Shape, Span)>,
    pub silent: bool,
    pub model: Option<Model>,
    pub parameters: Vec<(String, Term)>,
    pub variables: Vec<Declared>,
    pub inputs: Vec<Declared>,
    pub code: Code,
    /// Whether a rule can read a variable of `pred`, and of `succ`.
    pub reads: [bool; 2],
    /// Of the rules, the predicate and the `recurrent` lines.
    pub features: Features,
}
