//! The reference, followed to the letter: names are looked up as text, every value carries its
//! type, and a rule looks at the whole configuration. Nothing is compiled, cached or skipped.

use std::collections::BTreeMap;

use selfstab_protocol::Port;
use selfstab_protocol::internal::Layout;

use super::tree::{Binder, Expr, File, Fold, Rule, Set};
use crate::network::Network;

/// A value, with its type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    Integer(i64),
    Boolean(bool),
    Name(String),
    Node(Option<u32>),
}

use Value::{Boolean, Integer, Name, Node};

impl From<selfstab_protocol::internal::Value> for Value {
    fn from(value: selfstab_protocol::internal::Value) -> Self {
        use selfstab_protocol::internal::Value as Shown;
        match value {
            Shown::Integer(number) => Integer(number),
            Shown::Bool(truth) => Boolean(truth),
            Shown::Text(name) => Name(name),
            Shown::Node(node) => Node(Some(node)),
            _ => Node(None),
        }
    }
}

/// A kind of error, by words of its message.
pub(super) type Failure = &'static str;

const OUTSIDE: Failure = "is outside the domain";
const OVERFLOW: Failure = "is an overflow";
const BY_ZERO: Failure = "is a division by zero";
const OF_NONE: Failure = "a node is `none`";
const OF_NOTHING: Failure = "of nothing";

pub(super) fn failure_in(message: &str) -> Failure {
    let mut kinds = [OUTSIDE, OVERFLOW, BY_ZERO, OF_NONE, OF_NOTHING].into_iter();
    kinds.find(|kind| message.contains(kind)).unwrap_or_else(|| panic!("{message}"))
}

type Result<T> = std::result::Result<T, Failure>;

/// A register, or else the names that are bound: `self` and the members of folds.
pub(super) type Values = BTreeMap<String, Value>;

pub(super) struct Walker<'a> {
    pub file: &'a File,
    pub network: &'a Network,
    pub registers: Vec<Values>,
    pub enabled: Vec<bool>,
}

impl Walker<'_> {
    /// The register after each enabled instance.
    pub(super) fn moves(&self, node: u32) -> Result<Vec<Values>> {
        let (own, live) = (&self.registers[node as usize], live_neighbours(self.network, node));
        let mut freed = own.clone();
        for value in freed.values_mut() {
            if matches!(value, Node(Some(far)) if !live.contains(far)) {
                *value = Node(None);
            }
        }
        if freed != *own {
            return Ok(vec![freed]);
        }
        let mut moves = Vec::new();
        for rule in &self.file.rules {
            let instances = match &rule.each {
                Some(binder) => self.each(binder, &at(node))?,
                None => vec![at(node)],
            };
            for names in instances {
                if self.truth(&rule.guard, &names)? {
                    moves.push(self.assign(rule, node, &names)?);
                }
            }
        }
        moves.retain(|register| register != own);
        Ok(moves)
    }

    pub(super) fn is_legitimate(&self) -> Result<bool> {
        let at_rest = !self.enabled.contains(&true);
        Ok(self.truth(&self.file.predicate, &Values::new())? && at_rest == self.file.silent)
    }

    fn assign(&self, rule: &Rule, node: u32, names: &Values) -> Result<Values> {
        let mut register = self.registers[node as usize].clone();
        for &(variable, ref expr) in &rule.assignments {
            let value = self.value(expr, names)?;
            let fits = match (variable, &value) {
                ("x", Integer(x)) => (-2..=3).contains(x),
                ("wide", Integer(wide)) => (-self.k()..=self.k()).contains(wide),
                (_, value) => *value != Node(Some(node)),
            };
            register.insert(variable.into(), fits.then_some(value).ok_or(OUTSIDE)?);
        }
        Ok(register)
    }

    fn value(&self, expr: &Expr, names: &Values) -> Result<Value> {
        match expr {
            Expr::Number(number) => Ok(Integer(*number)),
            Expr::Word(word) => self.word(word, names),
            Expr::Dot(node, name) => self.attribute(self.node(node, names)?, name),
            Expr::Not(operand) => Ok(Boolean(!self.truth(operand, names)?)),
            Expr::Negate(operand) => narrow(-self.integer(operand, names)?),
            Expr::Binary(sign, sides) => self.binary(sign, sides, names),
            Expr::If(parts) if self.truth(&parts[0], names)? => self.value(&parts[1], names),
            Expr::If(parts) => self.value(&parts[2], names),
            Expr::Call("abs", only) => narrow(self.integer(&only[0], names)?.abs()),
            Expr::Call("distance", ends) => {
                let (from, to) = (self.node(&ends[0], names)?, self.node(&ends[1], names)?);
                narrow(distance(self.network, &[from], to).into())
            }
            Expr::Call(function, arguments) => {
                let values = arguments.iter().map(|argument| self.integer(argument, names));
                narrow(extreme(function, values.collect::<Result<_>>()?).unwrap())
            }
            Expr::Fold(fold) => self.fold(fold, names),
        }
    }

    fn word(&self, word: &str, names: &Values) -> Result<Value> {
        Ok(match (word, names.get("self")) {
            _ if names.contains_key(word) => names[word].clone(),
            ("true" | "false", _) => Boolean(word == "true"),
            ("red" | "green" | "blue", _) => Name(word.into()),
            ("none", _) => Node(None),
            ("n", _) => Integer(self.network.nodes().into()),
            ("max_degree", _) => Integer(self.max_degree()),
            ("K", _) => Integer(self.k()),
            (_, Some(&Node(Some(me)))) => self.attribute(me, word)?,
            _ => panic!("nothing is called {word}"),
        })
    }

    fn attribute(&self, node: u32, name: &str) -> Result<Value> {
        if let Some((_, expr)) = self.file.lets.iter().find(|(known, _)| known == name) {
            return self.value(expr, &at(node));
        }
        let network = self.network;
        Ok(match name {
            "root" => Boolean(network.roots.contains(&node)),
            "id" => Integer(node.into()),
            "degree" => Integer(live_neighbours(network, node).len() as i64),
            "succ" => Node(Some(self.succ(node))),
            "pred" => Node((0..network.nodes()).find(|&other| self.succ(other) == node)),
            "enabled" => Boolean(self.enabled[node as usize]),
            "distance" => Integer(distance(network, &network.roots, node).into()),
            variable => self.registers[node as usize][variable].clone(),
        })
    }

    fn binary(&self, sign: &str, [left, right]: &[Expr; 2], names: &Values) -> Result<Value> {
        let (truth, value) = (|side| self.truth(side, names), |side| self.value(side, names));
        match sign {
            "and" => return Ok(Boolean(truth(left)? && truth(right)?)),
            "or" => return Ok(Boolean(truth(left)? || truth(right)?)),
            "implies" => return Ok(Boolean(!truth(left)? || truth(right)?)),
            "==" => return Ok(Boolean(value(left)? == value(right)?)),
            "!=" => return Ok(Boolean(value(left)? != value(right)?)),
            _ => {}
        }
        let (a, b) = (self.integer(left, names)?, self.integer(right, names)?);
        let quotient = || (a * b.signum()).checked_div_euclid(b.abs()).ok_or(BY_ZERO);
        match sign {
            "<" => Ok(Boolean(a < b)),
            "<=" => Ok(Boolean(a <= b)),
            ">" => Ok(Boolean(a > b)),
            ">=" => Ok(Boolean(a >= b)),
            "+" => narrow(a + b),
            "-" => narrow(a - b),
            "*" => narrow(a * b),
            "/" => narrow(quotient()?),
            _ => narrow(a - b * quotient()?),
        }
    }

    fn fold(&self, fold: &Fold, outer: &Values) -> Result<Value> {
        let Fold { function, binder, filter, body, empty } = fold;
        let mut values = Vec::new();
        for names in self.each(binder, outer)? {
            if !filter.as_ref().map_or(Ok(true), |filter| self.truth(filter, &names))? {
                continue;
            }
            match (*function, self.value(body, &names)?) {
                ("all", Boolean(false)) => return Ok(Boolean(false)),
                ("any", Boolean(true)) => return Ok(Boolean(true)),
                (_, Boolean(truth)) => values.push(i128::from(truth)),
                (_, Integer(number)) => values.push(number.into()),
                (_, other) => panic!("{function} of {other:?}"),
            }
            if *function == "sum" {
                narrow(values.iter().sum())?;
            }
        }
        match *function {
            "all" | "any" => Ok(Boolean(*function == "all")),
            "count" | "sum" => narrow(values.iter().sum()),
            _ => match extreme(function, values) {
                Some(number) => narrow(number),
                None => self.value(empty.as_ref().ok_or(OF_NOTHING)?, outer),
            },
        }
    }

    /// The names in force for each member of the set.
    fn each(&self, Binder { name, set }: &Binder, outer: &Values) -> Result<Vec<Values>> {
        let members: Vec<Value> = match set {
            Set::Nodes => (0..self.network.nodes()).map(Some).map(Node).collect(),
            Set::Neighbours(node) => {
                let node = self.node(node.as_ref().unwrap_or(&Expr::Word("self".into())), outer)?;
                live_neighbours(self.network, node).into_iter().map(Some).map(Node).collect()
            }
            Set::Range(low, high) => {
                let range = self.integer(low, outer)?..=self.integer(high, outer)?;
                range.map(narrow).collect::<Result<_>>()?
            }
        };
        let bind = |member| outer.clone().into_iter().chain([(name.clone(), member)]).collect();
        Ok(members.into_iter().map(bind).collect())
    }

    fn truth(&self, expr: &Expr, names: &Values) -> Result<bool> {
        let Boolean(truth) = self.value(expr, names)? else { panic!("no boolean: {expr}") };
        Ok(truth)
    }

    fn integer(&self, expr: &Expr, names: &Values) -> Result<i128> {
        let Integer(number) = self.value(expr, names)? else { panic!("no integer: {expr}") };
        Ok(number.into())
    }

    fn node(&self, expr: &Expr, names: &Values) -> Result<u32> {
        let Node(node) = self.value(expr, names)? else { panic!("no node: {expr}") };
        node.ok_or(OF_NONE)
    }

    /// Walks round the ring from the root.
    fn succ(&self, node: u32) -> u32 {
        let mut here = self.network.roots[0];
        let mut next = self.network.neighbours(here)[0];
        while here != node {
            let onward = self.network.neighbours(next).into_iter().find(|&far| far != here);
            (here, next) = (next, onward.unwrap());
        }
        next
    }

    fn max_degree(&self) -> i64 {
        let degrees = (0..self.network.nodes()).map(|node| neighbours(self.network, node).len());
        degrees.max().unwrap() as i64
    }

    fn k(&self) -> i64 {
        i64::from(self.network.nodes()) + self.max_degree()
    }
}

fn at(node: u32) -> Values {
    Values::from([("self".into(), Node(Some(node)))])
}

fn narrow(number: i128) -> Result<Value> {
    number.try_into().map(Integer).map_err(|_| OVERFLOW)
}

fn extreme(function: &str, values: Vec<i128>) -> Option<i128> {
    if function == "min" { values.into_iter().min() } else { values.into_iter().max() }
}

/// Each once, in port order.
fn neighbours(network: &Network, node: u32) -> Vec<u32> {
    let ports = network.neighbours(node);
    let first = ports.iter().enumerate().filter(|&(port, far)| !ports[..port].contains(far));
    first.map(|(_, &far)| far).collect()
}

fn live_neighbours(network: &Network, node: u32) -> Vec<u32> {
    let ports = 0..network.site(node).degree();
    let live: Vec<u32> = ports.filter_map(|port| network.across(node, Port(port))).collect();
    neighbours(network, node).into_iter().filter(|far| live.contains(far)).collect()
}

/// The hops from the nearest of `from`, or the number of nodes if there is no way.
pub(super) fn distance(network: &Network, from: &[u32], to: u32) -> u32 {
    let mut reached = from.to_vec();
    for hops in 0..network.nodes() {
        if reached.contains(&to) {
            return hops;
        }
        reached = reached.iter().flat_map(|&node| live_neighbours(network, node)).collect();
    }
    network.nodes()
}
