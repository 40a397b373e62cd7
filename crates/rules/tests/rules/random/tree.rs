//! A file as a tree, and its text, which has only the brackets that the reference asks for.

use std::fmt;

/// Every file has these, after its `protocol` and `network`. `wide` and `other` lie past the
/// variables that a register keeps inline.
const VARIABLES: &str = "
param K = n + max_degree
var x: -2..3
var up: bool
var colour: {red, green, blue}
var mate: neighbour
var wide: -K..K
var path: list(-1..2, 3)
var other: neighbour
var sent[neighbours]: -1..2
input reading: 0..3
link km: 1..3";

pub(super) struct File {
    pub on_ring: bool,
    pub silent: bool,
    pub lets: Vec<Let>,
    pub rules: Vec<Rule>,
    pub predicate: Expr,
    /// Each is a condition for every node, which is called `q0`.
    pub recurrent: Vec<Expr>,
    /// A second file, which uses this one.
    pub user: Option<User>,
}

/// It has the one variable `top`.
pub(super) struct User {
    pub rules: Vec<Rule>,
    pub predicate: Expr,
}

/// It is a function if it has parameters.
pub(super) struct Let {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Expr,
}

pub(super) enum Target {
    Variable(&'static str),
    /// `sent[EXPR]`
    Link(Expr),
    /// `sent[q in neighbours]`
    EachLink(Binder),
}

pub(super) struct Rule {
    pub each: Option<Binder>,
    pub guard: Expr,
    pub assignments: Vec<(Target, Expr)>,
}

pub(super) struct Binder {
    pub name: String,
    pub set: Set,
}

pub(super) enum Set {
    /// Those of this node, or else of the processor.
    Neighbours(Option<Expr>),
    Nodes,
    Range(Expr, Expr),
}

pub(super) enum Expr {
    Number(i64),
    Word(String),
    Dot(Box<Expr>, String),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Call(&'static str, Vec<Expr>),
    Fold(Box<Fold>),
    List(Vec<Expr>),
    Item(Box<[Expr; 2]>),
    /// `sent`, `km`, `port` or `back_port`, at this node or else the processor, towards that one.
    Link(Option<Box<Expr>>, &'static str, Box<Expr>),
    /// A function of the file, at this node or else the processor.
    Function(Option<Box<Expr>>, String, Vec<Expr>),
    Random(Box<Binder>, Option<Box<Expr>>),
}

pub(super) struct Fold {
    pub function: &'static str,
    pub binder: Binder,
    pub filter: Option<Expr>,
    pub body: Expr,
    pub empty: Option<Expr>,
}

impl Expr {
    /// From the loosest, which is 1.
    fn level(&self) -> u8 {
        match self {
            Self::Binary("implies", _) => 1,
            Self::Binary("or", _) => 2,
            Self::Binary("and", _) => 3,
            Self::Not(_) => 4,
            Self::Binary("+" | "-", _) => 6,
            Self::Binary("*" | "/" | "%", _) => 7,
            Self::Binary(..) => 5,
            Self::Negate(_) => 8,
            _ => 9,
        }
    }

    /// As an operand that must have at least the level `floor`. `last` says that no operator
    /// follows, which an `if` would take for its own.
    fn text(&self, floor: u8, last: bool) -> String {
        let level = self.level();
        if level < floor || (matches!(self, Self::If(_)) && !last) {
            return format!("({self})");
        }
        match self {
            Self::Number(number) => number.to_string(),
            Self::Word(word) => word.clone(),
            Self::Dot(node, name) => format!("{}.{name}", node.text(level, false)),
            Self::Not(operand) => format!("not {}", operand.text(level, last)),
            Self::Negate(operand) => format!("-{}", operand.text(level, last)),
            Self::Binary(sign, sides) => {
                let (left, right) = match level {
                    1 => (level + 1, level),
                    5 => (level + 1, level + 1),
                    _ => (level, level + 1),
                };
                format!("{} {sign} {}", sides[0].text(left, false), sides[1].text(right, last))
            }
            Self::If(parts) => format!("if {} then {} else {}", parts[0], parts[1], parts[2]),
            Self::Call(function, arguments) => format!("{function}({})", commas(arguments)),
            Self::List(items) => format!("[{}]", commas(items)),
            Self::Item(parts) => format!("{}[{}]", parts[0].text(level, false), parts[1]),
            Self::Link(node, name @ ("sent" | "km"), far) => format!("{}{name}[{far}]", at(node)),
            Self::Link(node, name, far) => format!("{}{name}({far})", at(node)),
            Self::Function(node, name, arguments) => {
                format!("{}{name}({})", at(node), commas(arguments))
            }
            Self::Random(binder, filter) => match (&binder.set, filter) {
                (Set::Range(low, high), None) => format!("random({low}..{high})"),
                _ => format!("random({binder}{})", clause("where", filter)),
            },
            Self::Fold(fold) => {
                let Fold { function, binder, filter, body, empty } = &**fold;
                let (filter, empty) = (clause("where", filter), clause("else", empty));
                format!("{function}({binder}{filter}: {body}{empty})")
            }
        }
    }
}

fn commas(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

fn at(node: &Option<Box<Expr>>) -> String {
    node.as_ref().map(|node| node.text(9, false) + ".").unwrap_or_default()
}

fn clause(keyword: &str, part: &Option<impl fmt::Display>) -> String {
    part.as_ref().map(|part| format!(" {keyword} {part}")).unwrap_or_default()
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(0, true))
    }
}

impl fmt::Display for Binder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in ", self.name)?;
        match &self.set {
            Set::Neighbours(None) => write!(f, "neighbours"),
            Set::Neighbours(Some(node)) => write!(f, "{}.neighbours", node.text(9, false)),
            Set::Nodes => write!(f, "nodes"),
            Set::Range(low, high) => write!(f, "{low}..{high}"),
        }
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = if self.on_ring { "network ring" } else { "" };
        let silent = if self.silent { "silent" } else { "" };
        writeln!(f, "protocol random {network} {silent} {VARIABLES}")?;
        for Let { name, parameters, body } in &self.lets {
            match parameters.len() {
                0 => writeln!(f, "let {name} = {body}")?,
                _ => writeln!(f, "let {name}({}) = {body}", commas(parameters))?,
            }
        }
        write_rules(f, &self.rules)?;
        self.recurrent.iter().try_for_each(|it| writeln!(f, "recurrent for q0 in nodes: {it}"))?;
        writeln!(f, "legitimate: {}", self.predicate)
    }
}

impl fmt::Display for User {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "protocol user  use \"random.rules\"  var top: 0..3")?;
        write_rules(f, &self.rules)?;
        writeln!(f, "legitimate: {}", self.predicate)
    }
}

fn write_rules(f: &mut fmt::Formatter<'_>, rules: &[Rule]) -> fmt::Result {
    for (number, Rule { each, guard, assignments }) in rules.iter().enumerate() {
        let assignments = assignments.iter().map(|(target, value)| match target {
            Target::Variable(name) => format!("{name} := {value}"),
            Target::Link(far) => format!("sent[{far}] := {value}"),
            Target::EachLink(binder) => format!("sent[{binder}] := {value}"),
        });
        let assignments = commas(&assignments.collect::<Vec<_>>());
        writeln!(f, "rule r{number}{}: {guard} -> {assignments}", clause("for", each))?;
    }
    Ok(())
}
