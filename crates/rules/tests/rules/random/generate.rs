//! Generates files that are well typed, and that often meet errors all the same.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::tree::{Binder, Expr, File, Fold, Let, Rule, Set, Target, User};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Boolean,
    Colour,
    /// A node that can be read.
    Near,
    /// One that a rule can only compare with `self` and `none`.
    Far,
    List,
    /// A member that is in scope, and is not to be used.
    Hidden,
}

use Type::{Boolean, Colour, Far, Hidden, Integer, List, Near};

const VARIABLES: [(&str, Type); 7] = [
    ("x", Integer),
    ("up", Boolean),
    ("colour", Colour),
    ("mate", Near),
    ("wide", Integer),
    ("path", List),
    ("other", Near),
];

struct Generator<'a> {
    rng: &'a mut Pcg64Mcg,
    on_ring: bool,
    in_predicate: bool,
    lets: Vec<(String, Type)>,
    /// Each with the types of its parameters and of its value.
    functions: Vec<(String, Vec<Type>, Type)>,
    bound: Vec<(String, Type)>,
    /// How many more draws may stand here.
    draws: u32,
}

pub(super) fn file(rng: &mut Pcg64Mcg) -> File {
    let (is_used, on_ring) = (rng.random_bool(0.15), rng.random());
    let silent = is_used || rng.random_bool(0.1);
    let mut generator = Generator::new(rng, on_ring);
    // Now and then more than a step memoizes.
    let lets = (0..generator.pick(&[0, 2, 4, 6, 24])).map(|_| generator.definition()).collect();
    let rules = (0..generator.pick(&[1, 2, 3])).map(|_| generator.rule(&VARIABLES)).collect();
    let user_rules = (0..2).map(|_| generator.rule(&[("top", Integer)])).collect();
    generator.in_predicate = true;
    let predicate = generator.predicate();
    let user = is_used.then(|| User { rules: user_rules, predicate: generator.predicate() });
    generator.bound.push(("q0".into(), Near));
    let recurrent = (0..u32::from(!silent)).map(|_| generator.expr(Boolean, 3)).collect();
    File { on_ring, silent, lets, rules, predicate, recurrent, user }
}

/// Its rule searches the neighbours for one value after another, which a hub does with an index.
pub(super) fn searching_file(rng: &mut Pcg64Mcg) -> File {
    let mut generator = Generator::new(rng, false);
    let each = Some(generator.bind_to(Set::Range(Expr::Number(0), Expr::Number(3))));
    let wanted = binary("+", word("q0"), generator.dot(Integer, 0));
    if generator.rng.random_bool(0.8) {
        generator.bound[0].1 = Hidden;
    }
    let binder = generator.bind_to(Set::Neighbours(None));
    let filter = generator.rng.random_bool(0.5).then(|| generator.expr(Boolean, 2));
    let key = binary("+", Expr::Dot(word("q1").into(), "x".into()), generator.expr(Integer, 1));
    let (sign, function) =
        (generator.pick(&["==", "!="]), generator.pick(&["all", "any", "count"]));
    let body =
        if generator.rng.random() { binary(sign, key, wanted) } else { binary(sign, wanted, key) };
    let fold = Expr::Fold(Box::new(Fold { function, binder, filter, body, empty: None }));
    let target = Target::Variable(if function == "count" { "wide" } else { "up" });
    let rules = vec![Rule { each, guard: word("true"), assignments: vec![(target, fold)] }];
    let (predicate, recurrent) = (word("true"), vec![]);
    File { on_ring: false, silent: true, lets: vec![], rules, predicate, recurrent, user: None }
}

fn word(text: &str) -> Expr {
    Expr::Word(text.into())
}

fn binary(sign: &'static str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(sign, Box::new([left, right]))
}

impl<'a> Generator<'a> {
    fn new(rng: &'a mut Pcg64Mcg, on_ring: bool) -> Self {
        let (lets, functions, bound) = (vec![], vec![], vec![]);
        Self { rng, on_ring, in_predicate: false, lets, functions, bound, draws: 0 }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(self.rng).unwrap().clone()
    }

    fn definition(&mut self) -> Let {
        let name = format!("a{}", self.lets.len() + self.functions.len());
        let of = self.pick(&[Integer, Integer, Boolean, Boolean, Colour, Near, Far, List]);
        let takes =
            (0..self.pick(&[0, 0, 0, 1, 2])).map(|_| self.pick(&[Integer, Boolean, Near, List]));
        let takes: Vec<Type> = takes.collect();
        let parameters: Vec<String> = (0..takes.len()).map(|index| format!("q{index}")).collect();
        self.bound = parameters.iter().cloned().zip(takes.clone()).collect();
        let body = self.expr(of, 2);
        self.bound.clear();
        if takes.is_empty() {
            self.lets.push((name.clone(), of));
        } else {
            self.functions.push((name.clone(), takes, of));
        }
        Let { name, parameters, body }
    }

    fn rule(&mut self, variables: &[(&'static str, Type)]) -> Rule {
        let each = self.rng.random_bool(0.4).then(|| self.bind(1));
        let (guard, count) = (self.expr(Boolean, 3), self.pick(&[1, 2, 3]));
        self.draws = self.pick(&[0, 0, 2]);
        let targets: Vec<_> = variables.choose_multiple(self.rng, count).collect();
        let assignments = targets.into_iter().map(|&(name, of)| match of {
            Integer if self.rng.random_bool(0.8) => (Target::Variable(name), self.below(4, 2)),
            _ => (Target::Variable(name), self.expr(of, 2)),
        });
        let mut assignments: Vec<_> = assignments.collect();
        if variables.len() > 1 && self.rng.random_bool(0.3) {
            self.draws = self.draws.min(1);
            let target = match self.rng.random() {
                true => Target::EachLink(self.bind_to(Set::Neighbours(None))),
                false => Target::Link(self.without_draws(|generator| generator.neighbour(1))),
            };
            let limit = self.pick(&[3, 3, 4]);
            assignments.push((target, self.below(limit, 2)));
        }
        self.bound.clear();
        self.draws = 0;
        Rule { each, guard, assignments }
    }

    fn predicate(&mut self) -> Expr {
        match self.rng.random_range(0..5) {
            0 => binary(self.pick(&["and", "or"]), self.predicate(), self.predicate()),
            1 => binary(self.pick(&["==", "<"]), self.total(3), self.leaf(Integer)),
            2 => binary("==", binary("%", self.total(3), Expr::Number(2)), Expr::Number(0)),
            _ => self.fold(&["all", "any"], Boolean, 3),
        }
    }

    /// A fold over the nodes that uses no member of the folds around it.
    fn total(&mut self, depth: u32) -> Expr {
        let outer = self.bound.clone();
        self.bound.iter_mut().for_each(|member| member.1 = Hidden);
        let total = match self.rng.random_bool(0.3) {
            true => self.fold(&["count"], Boolean, depth),
            false => self.fold(&["sum", "min", "max"], Integer, depth),
        };
        self.bound = outer;
        total
    }

    fn without_draws<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let draws = std::mem::take(&mut self.draws);
        let made = inner(self);
        self.draws = draws;
        made
    }

    fn expr(&mut self, of: Type, depth: u32) -> Expr {
        if self.draws > 0 && matches!(of, Integer | Boolean | Near) && self.rng.random_bool(0.3) {
            self.draws -= 1;
            return self.without_draws(|generator| generator.draw(of));
        }
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(of) };
        if self.rng.random_bool(0.25)
            && let Some(call) = self.call(of, depth)
        {
            return call;
        }
        match (of, self.rng.random_range(0..10)) {
            (_, 0) => self.leaf(of),
            (_, 1) => Expr::If([Boolean, of, of].map(|part| self.expr(part, depth)).into()),
            (Integer, 4..) => self.integer(depth),
            (Boolean, 4..) => self.boolean(depth),
            (List, 4..) => self.list(depth),
            _ => self.dot(of, depth),
        }
    }

    fn draw(&mut self, of: Type) -> Expr {
        let set = match of {
            Boolean => {
                let denominator = Expr::Number(self.pick(&[1, 2, 3, 3]));
                return Expr::Call("chance", vec![self.below(3, 1), denominator]);
            }
            Near => Set::Neighbours(None),
            _ => Set::Range(self.below(2, 0), Expr::Number(self.pick(&[0, 1, 2, 2]))),
        };
        let binder = self.bind_to(set);
        let filter = self.rng.random_bool(0.3).then(|| self.expr(Boolean, 1).into());
        self.bound.pop();
        Expr::Random(binder.into(), filter)
    }

    fn call(&mut self, of: Type, depth: u32) -> Option<Expr> {
        let suitable = self.functions.iter().filter(|(_, _, gives)| *gives == of);
        let (name, takes, _) = suitable.cloned().collect::<Vec<_>>().choose(self.rng)?.clone();
        let node = self.in_predicate.then(|| self.expr(Near, depth).into());
        let arguments = takes.into_iter().map(|of| self.expr(of, depth)).collect();
        Some(Expr::Function(node, name, arguments))
    }

    /// A node that is often a neighbour, and is not `self` as it is written.
    fn neighbour(&mut self, depth: u32) -> Expr {
        let (node, mate) = (self.expr(Near, depth), word("mate"));
        match self.rng.random_range(0..3) {
            _ if self.in_predicate => node,
            0 if self.on_ring => word(self.pick(&["pred", "succ"])),
            _ => Expr::If(Box::new([binary("==", self.leaf(Near), word("none")), mate, node])),
        }
    }

    fn link(&mut self, depth: u32) -> Expr {
        let (name, node) = (self.pick(&["sent", "km", "port", "back_port"]), self.neighbour(depth));
        match self.rng.random() {
            _ if self.in_predicate => {
                Expr::Link(Some(self.expr(Near, depth).into()), name, node.into())
            }
            true => Expr::Link(Some(node.into()), name, word("self").into()),
            false => Expr::Link(None, name, node.into()),
        }
    }

    fn list(&mut self, depth: u32) -> Expr {
        match self.rng.random_range(0..5) {
            0 => Expr::List((0..self.pick(&[1, 2])).map(|_| self.below(4, depth)).collect()),
            1 => self.fold(&["min", "max"], List, depth),
            2 => Expr::Call(
                self.pick(&["min", "max"]),
                (0..3).map(|_| self.expr(List, depth)).collect(),
            ),
            _ => self.operator(&["+"], List, depth),
        }
    }

    fn integer(&mut self, depth: u32) -> Expr {
        match self.rng.random_range(0..15) {
            0 => Expr::Negate(self.expr(Integer, depth).into()),
            1 => Expr::Call("abs", vec![self.expr(Integer, depth)]),
            2 => {
                let arguments =
                    (0..self.pick(&[2, 3])).map(|_| self.expr(Integer, depth)).collect();
                Expr::Call(self.pick(&["min", "max"]), arguments)
            }
            3 => self.fold(&["count"], Boolean, depth),
            4 | 5 => self.fold(&["sum", "min", "max"], Integer, depth),
            6 | 7 if self.in_predicate => {
                Expr::Call("distance", vec![self.expr(Near, depth), self.expr(Near, depth)])
            }
            8 if self.in_predicate => self.total(depth),
            9 => Expr::Call("len", vec![self.expr(List, depth)]),
            10 => Expr::Item(Box::new([self.expr(List, depth), self.below(2, depth)])),
            11 => self.link(depth),
            _ => self.operator(&["+", "-", "*", "/", "%"], Integer, depth),
        }
    }

    fn boolean(&mut self, depth: u32) -> Expr {
        match self.rng.random_range(0..11) {
            0 => Expr::Not(self.expr(Boolean, depth).into()),
            1 | 2 => self.operator(&["and", "or", "implies"], Boolean, depth),
            3 | 4 => self.operator(&["==", "!=", "<", "<=", ">", ">="], Integer, depth),
            5 => self.fold(&["all", "any"], Boolean, depth),
            6 if !self.in_predicate => {
                binary("==", self.expr(Far, depth), word(self.pick(&["self", "none"])))
            }
            9 => self.operator(&["==", "!=", "<", "<=", ">", ">="], List, depth),
            10 => Expr::Call("starts_with", vec![self.expr(List, depth), self.expr(List, depth)]),
            _ => {
                let of = self.pick(&[Boolean, Colour, Near]);
                self.operator(&["==", "!="], of, depth)
            }
        }
    }

    fn operator(&mut self, signs: &[&'static str], of: Type, depth: u32) -> Expr {
        binary(self.pick(signs), self.expr(of, depth), self.expr(of, depth))
    }

    /// An integer from 0 to `limit - 1`.
    fn below(&mut self, limit: i64, depth: u32) -> Expr {
        binary("%", self.expr(Integer, depth), Expr::Number(limit))
    }

    fn fold(&mut self, functions: &[&'static str], takes: Type, depth: u32) -> Expr {
        let draws = std::mem::take(&mut self.draws);
        let (function, binder) = (self.pick(functions), self.bind(depth));
        let filter = self.rng.random_bool(0.3).then(|| self.expr(Boolean, depth));
        let body = self.expr(takes, depth);
        self.bound.pop();
        let has_else = matches!(function, "min" | "max") && self.rng.random_bool(0.8);
        let empty = has_else.then(|| self.expr(takes, depth));
        self.draws = draws;
        Expr::Fold(Box::new(Fold { function, binder, filter, body, empty }))
    }

    /// Generates a set, and brings its member into scope.
    fn bind(&mut self, depth: u32) -> Binder {
        let has_node = self.bound.iter().any(|(_, of)| *of == Near);
        let set = match self.rng.random_range(0..4) {
            _ if self.in_predicate && !has_node => Set::Nodes,
            0 => Set::Range(self.below(3, depth), self.below(4, depth)),
            _ if !self.in_predicate => Set::Neighbours(None),
            1 => Set::Nodes,
            _ => Set::Neighbours(Some(self.expr(Near, depth))),
        };
        self.bind_to(set)
    }

    fn bind_to(&mut self, set: Set) -> Binder {
        let name = format!("q{}", self.bound.len());
        self.bound.push((name.clone(), if matches!(set, Set::Range(..)) { Integer } else { Near }));
        Binder { name, set }
    }

    fn dot(&mut self, of: Type, depth: u32) -> Expr {
        let names = match (self.in_predicate, of) {
            (true, _) => self.known_of_itself(of),
            (false, Near) => return self.leaf(Near),
            (false, Far) => known_of_a_neighbour(Near),
            (false, _) => known_of_a_neighbour(of),
        };
        Expr::Dot(self.expr(Near, depth).into(), self.pick(&names))
    }

    fn leaf(&mut self, of: Type) -> Expr {
        if of == List && (self.in_predicate || self.rng.random_bool(0.2)) {
            return Expr::List((0..self.pick(&[0, 1, 2])).map(Expr::Number).collect());
        }
        let bound = self.bound.iter().filter(|(_, member)| *member == of);
        let mut names: Vec<String> = bound.map(|(name, _)| name.clone()).collect();
        if !names.is_empty() && self.rng.random_bool(0.7) {
            return Expr::Word(self.pick(&names));
        }
        if of == Integer && self.rng.random_bool(0.3) {
            return Expr::Number(self.pick(&[0, 1, 1, 2, 3, 7, 1 << 62, i64::MAX]));
        }
        let constants: &[&str] = match of {
            Integer => &["n", "max_degree", "K"],
            Boolean => &["true", "false"],
            Colour => &["red", "green", "blue"],
            List | Hidden => &["path"],
            Near | Far if self.in_predicate => &["none"],
            Near | Far => &["none", "self"],
        };
        names.push(self.pick(constants).into());
        if !self.in_predicate {
            names.extend(self.known_of_itself(of));
        }
        Expr::Word(self.pick(&names))
    }

    fn known_of_itself(&self, of: Type) -> Vec<String> {
        let built_in = [
            ("degree", Integer, true),
            ("pred", Near, self.on_ring),
            ("succ", Near, self.on_ring),
            ("enabled", Boolean, self.in_predicate),
            ("distance", Integer, self.in_predicate),
        ];
        let built_in = built_in.iter().filter(|&&(_, has, allowed)| has == of && allowed);
        let suits = |has| has == of || (self.in_predicate && (has, of) == (Far, Near));
        let lets = self.lets.iter().filter(|(_, has)| suits(*has));
        let mut names = known_of_a_neighbour(of);
        names.extend(built_in.map(|(name, ..)| name.to_string()));
        names.extend(lets.map(|(name, _)| name.clone()));
        names
    }
}

fn known_of_a_neighbour(of: Type) -> Vec<String> {
    let known =
        VARIABLES.into_iter().chain([("root", Boolean), ("id", Integer), ("reading", Integer)]);
    known.filter(|&(_, has)| has == of).map(|(name, _)| name.into()).collect()
}
