//! Random protocols. Each part is both text and a closure, so the naive checker needs no parser
//! and shares no code with the product.

use std::rc::Rc;

use selfstab_protocol::Chaos;

/// What a processor sees. `q` is the instance's neighbour or number, if the rule has any.
pub(crate) struct View<'a> {
    pub root: bool,
    pub id: i64,
    pub x: i64,
    pub far: &'a [i64],
    pub pred: i64,
    pub q: i64,
}

/// A configuration, as the predicate sees it.
pub(crate) struct Whole<'a> {
    pub x: &'a [i64],
    pub enabled: &'a [bool],
    /// Each processor's value of the `let`.
    pub mark: &'a [Option<i64>],
}

/// A boolean is 0 or 1, and `None` is an error.
type Meaning = Rc<dyn Fn(&View) -> Option<i64>>;

#[derive(Clone)]
pub(crate) struct Expression {
    text: String,
    pub value: Meaning,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Instances {
    One,
    Neighbours,
    Values,
}

pub(crate) struct Rule {
    pub instances: Instances,
    pub guard: Expression,
    pub value: Expression,
}

pub(crate) struct Protocol {
    pub text: String,
    /// The rules read `pred` and nothing else of their neighbours, or else not even that.
    pub ring: bool,
    pub silent: bool,
    pub values: i64,
    pub rules: Vec<Rule>,
    pub mark: Expression,
    pub predicate: fn(&Whole) -> Option<bool>,
    /// For each condition that must recur, whether it holds.
    pub conditions: fn(&Whole) -> Vec<bool>,
}

fn expression(
    text: impl Into<String>,
    value: impl Fn(&View) -> Option<i64> + 'static,
) -> Expression {
    Expression { text: text.into(), value: Rc::new(value) }
}

struct Writer {
    chaos: Chaos,
    ring: bool,
    values: i64,
    instances: Instances,
}

impl Writer {
    fn leaf(&mut self) -> Expression {
        let constant = i64::from(self.chaos.up_to(self.values as u32 - 1));
        match (self.chaos.up_to(11), self.instances) {
            (0..=2, _) => expression("x", |view| Some(view.x)),
            (3 | 4, _) => expression(constant.to_string(), move |_| Some(constant)),
            (5, _) => expression("id % 2", |view| Some(view.id % 2)),
            (6..=9, Instances::Neighbours) => expression("q.x", |view| Some(view.q)),
            (6..=8, Instances::Values) => expression("q", |view| Some(view.q)),
            _ if self.ring => expression("pred.x", |view| Some(view.pred)),
            (6..=8, _) => {
                expression("min(r in neighbours: r.x)", |view| view.far.iter().copied().min())
            }
            _ => expression("max(r in neighbours: r.x)", |view| view.far.iter().copied().max()),
        }
    }

    fn number(&mut self) -> Expression {
        let (a, b, k) = (self.leaf(), self.leaf(), self.values);
        type Combine = fn(i64, i64, i64) -> Option<i64>;
        let (text, combine): (_, Combine) = match self.chaos.up_to(59) {
            0 => ("A + B", |a, b, _| Some(a + b)),
            1 => ("(A) / (B)", |a, b, _| a.checked_div(b)),
            2..=9 => ("(A + 1) % K", |a, _, k| Some((a + 1) % k)),
            10..=15 => ("(A - B) % K", |a, b, k| Some((a - b).rem_euclid(k))),
            16..=21 => ("min(A + 1, K - 1)", |a, _, k| Some((a + 1).min(k - 1))),
            _ => return a,
        };
        let text = text.replace('A', &a.text).replace('B', &b.text);
        expression(text, move |view| combine((a.value)(view)?, (b.value)(view)?, k))
    }

    fn truth(&mut self, depth: u32) -> Expression {
        let choice = self.chaos.up_to(if depth == 0 { 7 } else { 11 });
        if choice >= 8 {
            let (a, b) = (self.truth(depth - 1), self.truth(depth - 1));
            let (word, stop) = if choice == 8 { ("or", 1) } else { ("and", 0) };
            let text = format!("({} {word} {})", a.text, b.text);
            return expression(text, move |view| match (a.value)(view)? {
                first if first == stop => Some(first),
                _ => (b.value)(view),
            });
        }
        let (sign, compare): (_, fn(&i64, &i64) -> bool) = match choice {
            0 => return expression("root", |view| Some(view.root.into())),
            1 => return expression("not root", |view| Some((!view.root).into())),
            2 => return expression("true", |_| Some(1)),
            3 | 4 => ("==", i64::eq),
            5 => ("!=", i64::ne),
            _ => ("<", i64::lt),
        };
        let (a, b) = (self.number(), self.number());
        expression(format!("{} {sign} {}", a.text, b.text), move |view| {
            Some(compare(&(a.value)(view)?, &(b.value)(view)?).into())
        })
    }
}

type Predicate = (&'static str, fn(&Whole) -> Option<bool>);

const PREDICATES: [Predicate; 8] = [
    ("true", |_| Some(true)),
    ("true", |_| Some(true)),
    ("count(p in nodes: p.enabled) <= 1", |c| Some(c.enabled.iter().filter(|&&e| e).count() <= 1)),
    ("any(p in nodes: not p.enabled)", |c| Some(c.enabled.contains(&false))),
    ("any(p in nodes: p.x == 0)", |c| Some(c.x.contains(&0))),
    ("sum(p in nodes: p.x) != 1", |c| Some(c.x.iter().sum::<i64>() != 1)),
    ("sum(p in nodes: p.mark) != 2", |c| Some(c.mark.iter().copied().sum::<Option<i64>>()? != 2)),
    ("any(p in nodes: p.mark != 1)", |c| {
        let first = c.mark.iter().find(|&&mark| mark != Some(1));
        first.map_or(Some(false), |mark| mark.map(|_| true))
    }),
];

type Conditions = (&'static str, fn(&Whole) -> Vec<bool>);

const CONDITIONS: [Conditions; 5] = [
    ("", |_| Vec::new()),
    ("", |_| Vec::new()),
    ("recurrent for p in nodes: p.enabled\n", |c| c.enabled.to_vec()),
    ("recurrent for p in nodes: p.x == 0\n", |c| c.x.iter().map(|&x| x == 0).collect()),
    ("recurrent: any(p in nodes: p.x == 1)\n", |c| vec![c.x.contains(&1)]),
];

impl Protocol {
    pub(crate) fn draw(seed: u64, ring: bool, values: i64) -> Self {
        let mut writer =
            Writer { chaos: Chaos::new(seed), ring, values, instances: Instances::One };
        let (mark, silent) = (writer.number(), writer.chaos.up_to(2) > 0);
        let mut text = format!(
            "protocol random\n{}\n{}\nparam K = {values}\nvar x: 0..K-1\nlet mark = {}\n",
            if ring { "network ring" } else { "" },
            if silent { "silent" } else { "" },
            mark.text
        );
        let mut rules = Vec::new();
        for index in 0..=writer.chaos.up_to(1) + u32::from(!silent) {
            let (instances, each) = match writer.chaos.up_to(5) {
                0 => (Instances::Values, " for q in 0..K-1"),
                1 | 2 if !ring => (Instances::Neighbours, " for q in neighbours"),
                _ => (Instances::One, ""),
            };
            writer.instances = instances;
            let (guard, value) = (writer.truth(1), writer.number());
            text += &format!("rule r{index}{each}: {} -> x := {}\n", guard.text, value.text);
            rules.push(Rule { instances, guard, value });
        }
        let (words, predicate) = PREDICATES[writer.chaos.up_to(7) as usize];
        text += &format!("legitimate: {words}\n");
        let (words, conditions) =
            CONDITIONS[if silent { 0 } else { writer.chaos.up_to(4) as usize }];
        text += words;
        Self { text, ring, silent, values, rules, mark, predicate, conditions }
    }

    /// Whether any rule names `pred`.
    pub(crate) fn reads_pred(&self) -> bool {
        let names = |expression: &Expression| expression.text.contains("pred");
        self.rules.iter().any(|rule| names(&rule.guard) || names(&rule.value))
    }
}
