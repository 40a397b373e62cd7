//! The reference, followed to the letter: names are looked up as text, every value carries its
//! type, and a rule looks at the whole configuration. Nothing is compiled, cached or skipped.

use std::cell::RefCell;

use selfstab_protocol::internal::Layout;

use super::graph::{distance, input, live_neighbours, neighbours, succ};
use super::tree::{Binder, Expr, File, Fold, Rule, Set, Target};
use super::value::Value::{Boolean, Failed, Integer, List, Name, Node, PerLink};
use super::value::*;
use crate::network::Network;

pub(super) struct Walker<'a> {
    pub file: &'a File,
    pub network: &'a Network,
    pub registers: Vec<Values>,
    pub enabled: Vec<bool>,
    pub dice: RefCell<Dice>,
}

impl Walker<'_> {
    /// For each enabled instance, the registers that it can give.
    pub(super) fn moves(&self, node: u32) -> Result<Vec<Distribution>> {
        let (own, live) = (&self.registers[node as usize], live_neighbours(self.network, node));
        let mut freed = own.clone();
        for value in freed.values_mut() {
            if matches!(value, Node(Some(far)) if !live.contains(far)) {
                *value = Node(None);
            }
        }
        if freed != *own {
            return Ok(vec![[(freed, 1.0)].into()]);
        }
        match (self.moves_by(&self.file.rules, node)?, &self.file.user) {
            (moves, Some(user)) if moves.is_empty() => self.moves_by(&user.rules, node),
            (moves, _) => Ok(moves),
        }
    }

    fn moves_by(&self, rules: &[Rule], node: u32) -> Result<Vec<Distribution>> {
        let mut moves = Vec::new();
        for rule in rules {
            let instances = match &rule.each {
                Some(binder) => self.each(binder, &at(node))?,
                None => vec![at(node)],
            };
            for names in instances {
                if self.truth(&rule.guard, &names)? {
                    moves
                        .push(Dice::every_outcome(&self.dice, || self.assign(rule, node, &names))?);
                }
            }
        }
        let own = &self.registers[node as usize];
        moves.retain(|outcomes| outcomes.keys().any(|register| register != own));
        Ok(moves)
    }

    pub(super) fn holds(&self) -> Result<bool> {
        let of_user = |user: &super::tree::User| self.truth(&user.predicate, &Values::new());
        Ok(self.truth(&self.file.predicate, &Values::new())?
            && self.file.user.as_ref().map_or(Ok(true), of_user)?)
    }

    pub(super) fn condition(&self, line: usize, node: u32) -> Result<bool> {
        self.truth(&self.file.recurrent[line], &[("q0".into(), Node(Some(node)))].into())
    }

    fn assign(&self, rule: &Rule, node: u32, names: &Values) -> Result<Values> {
        let mut register = self.registers[node as usize].clone();
        for (target, expr) in &rule.assignments {
            let links = match target {
                Target::Variable(variable) => {
                    let value = self.checked(variable, self.value(expr, names)?, node)?;
                    register.insert(variable.to_string(), value);
                    continue;
                }
                Target::Link(far) => vec![(self.far_end(node, far, names)?, names.clone())],
                Target::EachLink(binder) => live_neighbours(self.network, node)
                    .into_iter()
                    .zip(self.each(binder, names)?)
                    .collect(),
            };
            for (far, names) in links {
                let Some(PerLink(sent)) = register.get_mut("sent") else { panic!("{register:?}") };
                sent.insert(far, self.checked("sent", self.value(expr, &names)?, node)?);
            }
        }
        Ok(register)
    }

    fn checked(&self, variable: &str, value: Value, node: u32) -> Result<Value> {
        let fits = match (variable, &value) {
            ("x", Integer(x)) => (-2..=3).contains(x),
            ("top", Integer(top)) => (0..=3).contains(top),
            ("sent", Integer(sent)) => (-1..=2).contains(sent),
            ("wide", Integer(wide)) => (-self.k()..=self.k()).contains(wide),
            (_, List(items)) => items.len() <= 3 && items.iter().all(|it| (-1..=2).contains(it)),
            (_, value) => *value != Node(Some(node)),
        };
        fits.then_some(value).ok_or(OUTSIDE)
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
            Expr::Call("len", only) => Ok(Integer(self.list(&only[0], names)?.len() as i64)),
            Expr::Call("starts_with", lists) => {
                Ok(Boolean(self.list(&lists[0], names)?.starts_with(&self.list(&lists[1], names)?)))
            }
            Expr::Call("chance", odds) => {
                let (a, b) = (self.integer(&odds[0], names)?, self.integer(&odds[1], names)?);
                let face = (a <= b).then(|| self.dice.borrow_mut().roll(b as usize));
                Ok(Boolean((face.ok_or(NO_PROBABILITY)? as i128) < a))
            }
            Expr::Call(function, arguments) => {
                let values = arguments.iter().map(|argument| self.value(argument, names));
                Ok(extreme(function, values.collect::<Result<_>>()?).unwrap())
            }
            Expr::Fold(fold) => self.fold(fold, names),
            Expr::List(items) => {
                let items = items.iter().map(|item| Ok(self.integer(item, names)? as i64));
                items.collect::<Result<_>>().map(List)
            }
            Expr::Item(parts) => {
                let (list, index) = (self.list(&parts[0], names)?, self.integer(&parts[1], names)?);
                list.get(index as usize).copied().map(Integer).ok_or(NO_ITEM)
            }
            Expr::Link(node, name, far) => self.link(node.as_deref(), name, far, names),
            Expr::Function(node, name, arguments) => {
                self.call(node.as_deref(), name, arguments, names)
            }
            Expr::Random(binder, filter) => {
                let mut members = Vec::new();
                for names in self.each(binder, names)? {
                    if filter.as_ref().map_or(Ok(true), |filter| self.truth(filter, &names))? {
                        members.push(names[&binder.name].clone());
                    }
                }
                let count = Some(members.len()).filter(|&count| count > 0).ok_or(EMPTY_SET)?;
                Ok(members.swap_remove(self.dice.borrow_mut().roll(count)))
            }
        }
    }

    /// The error of an argument, or of the node, counts only if the body uses it.
    fn call(
        &self,
        node: Option<&Expr>,
        name: &str,
        arguments: &[Expr],
        names: &Values,
    ) -> Result<Value> {
        let function = self.file.lets.iter().find(|known| known.name == name).unwrap();
        let lazily = |expr| self.value(expr, names).unwrap_or_else(Failed);
        let mut inner =
            Values::from([("self".into(), node.map_or_else(|| names["self"].clone(), lazily))]);
        inner.extend(function.parameters.iter().cloned().zip(arguments.iter().map(lazily)));
        self.value(&function.body, &inner)
    }

    fn far_end(&self, node: u32, far: &Expr, names: &Values) -> Result<u32> {
        let far = self.node(far, names)?;
        neighbours(self.network, node).contains(&far).then_some(far).ok_or(NO_LINK)
    }

    fn link(&self, node: Option<&Expr>, name: &str, far: &Expr, names: &Values) -> Result<Value> {
        let node = self.node(node.unwrap_or(&Expr::Word("self".into())), names)?;
        let far = self.far_end(node, far, names)?;
        let port = |at, to| neighbours(self.network, at).iter().position(|&it| it == to).unwrap();
        let links = self.network.ports[node as usize].iter().filter(|(to, _)| *to == far);
        Ok(match (name, &self.registers[node as usize]["sent"]) {
            ("port", _) => Integer(port(node, far) as i64),
            ("back_port", _) => Integer(port(far, node) as i64),
            ("sent", PerLink(sent)) => sent[&far].clone(),
            _ => Integer(input(self.network, "km", links.map(|&(_, link)| link).min().unwrap())),
        })
    }

    fn word(&self, word: &str, names: &Values) -> Result<Value> {
        Ok(match (word, names.get(word)) {
            (_, Some(Failed(failure))) => return Err(failure),
            (_, Some(value)) => value.clone(),
            ("true" | "false", _) => Boolean(word == "true"),
            ("red" | "green" | "blue", _) => Name(word.into()),
            ("none", _) => Node(None),
            ("n", _) => Integer(self.network.nodes().into()),
            ("max_degree", _) => Integer(self.max_degree()),
            ("K", _) => Integer(self.k()),
            _ => self.attribute(self.node(&Expr::Word("self".into()), names)?, word)?,
        })
    }

    fn attribute(&self, node: u32, name: &str) -> Result<Value> {
        if let Some(known) = self.file.lets.iter().find(|known| known.name == name) {
            return self.value(&known.body, &at(node));
        }
        let network = self.network;
        Ok(match name {
            "root" => Boolean(network.roots.contains(&node)),
            "id" => Integer(node.into()),
            "reading" => Integer(input(network, "reading", node as usize)),
            "degree" => Integer(live_neighbours(network, node).len() as i64),
            "succ" => Node(Some(succ(network, node))),
            "pred" => Node((0..network.nodes()).find(|&other| succ(network, other) == node)),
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
            "<" => return Ok(Boolean(value(left)? < value(right)?)),
            "<=" => return Ok(Boolean(value(left)? <= value(right)?)),
            ">" => return Ok(Boolean(value(left)? > value(right)?)),
            ">=" => return Ok(Boolean(value(left)? >= value(right)?)),
            _ => {}
        }
        let (a, b) = match (value(left)?, value(right)?) {
            (Integer(a), Integer(b)) => (i128::from(a), i128::from(b)),
            (List(a), List(b)) => return Ok(List([a, b].concat())),
            other => panic!("{sign} of {other:?}"),
        };
        let quotient = || (a * b.signum()).checked_div_euclid(b.abs()).ok_or(BY_ZERO);
        match sign {
            "+" => narrow(a + b),
            "-" => narrow(a - b),
            "*" => narrow(a * b),
            "/" => narrow(quotient()?),
            _ => narrow(a - b * quotient()?),
        }
    }

    fn fold(&self, fold: &Fold, outer: &Values) -> Result<Value> {
        let Fold { function, binder, filter, body, empty } = fold;
        let (mut values, mut sum) = (Vec::new(), 0);
        for names in self.each(binder, outer)? {
            if !filter.as_ref().map_or(Ok(true), |filter| self.truth(filter, &names))? {
                continue;
            }
            match (*function, self.value(body, &names)?) {
                ("all", Boolean(false)) => return Ok(Boolean(false)),
                ("any", Boolean(true)) => return Ok(Boolean(true)),
                ("count", Boolean(truth)) => sum += i128::from(truth),
                ("sum", Integer(number)) => sum += i128::from(number),
                (_, value) => values.push(value),
            }
            narrow(sum)?;
        }
        match (*function, extreme(function, values)) {
            ("all" | "any", _) => Ok(Boolean(*function == "all")),
            ("count" | "sum", _) => narrow(sum),
            (_, Some(value)) => Ok(value),
            (_, None) => self.value(empty.as_ref().ok_or(OF_NOTHING)?, outer),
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

    fn list(&self, expr: &Expr, names: &Values) -> Result<Vec<i64>> {
        let List(items) = self.value(expr, names)? else { panic!("no list: {expr}") };
        Ok(items)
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

fn extreme(function: &str, values: Vec<Value>) -> Option<Value> {
    if function == "min" { values.into_iter().min() } else { values.into_iter().max() }
}
