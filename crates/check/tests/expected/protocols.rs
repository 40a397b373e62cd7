//! Random protocols that draw. Each part has a text and a meaning, so the naive solver needs no
//! parser and shares no code with the product.

use selfstab_protocol::Chaos;

/// A processor's own value, and what it knows of its neighbours.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub root: bool,
    pub x: usize,
    /// The predecessor's value on a ring, and else the greatest among the neighbours.
    pub seen: usize,
    /// How many values there are.
    pub k: usize,
}

type Guard = (&'static str, fn(View) -> bool);
type Term = (&'static str, fn(View) -> usize);
type Test = (&'static str, fn(&[usize], usize) -> bool);

const GUARDS: [Guard; 9] = [
    ("x == seen", |v| v.x == v.seen),
    ("x == seen", |v| v.x == v.seen),
    ("x != seen", |v| v.x != v.seen),
    ("x < seen", |v| v.x < v.seen),
    ("x > 0", |v| v.x > 0),
    ("x > 0 and seen > 0", |v| v.x > 0 && v.seen > 0),
    ("root and x == seen", |v| v.root && v.x == v.seen),
    ("not root and x != seen", |v| !v.root && v.x != v.seen),
    ("true", |_| true),
];

const TERMS: [Term; 5] = [
    ("0", |_| 0),
    ("x", |v| v.x),
    ("seen", |v| v.seen),
    ("(x + 1) % K", |v| (v.x + 1) % v.k),
    ("(seen + 1) % K", |v| (v.seen + 1) % v.k),
];

/// Each is given the values and the number of enabled processors.
const PREDICATES: [Test; 4] = [
    ("true", |_, _| true),
    ("count(p in nodes: p.enabled) <= 1", |_, enabled| enabled <= 1),
    ("any(p in nodes: p.x == 0)", |x, _| x.contains(&0)),
    ("sum(p in nodes: p.x) != 1", |x, _| x.iter().sum::<usize>() != 1),
];

/// The values that a choice leads to, with their probabilities.
pub(crate) type Distribution = Vec<(usize, f64)>;

#[derive(Clone, Copy)]
enum Assignment {
    Certain(Term),
    Uniform,
    /// The first term has so many chances in 7.
    Biased(u32, Term, Term),
    /// The lesser of two draws, so that different draws have one result.
    TwoDraws,
    /// The daemon chooses the bias.
    ChosenBias(Term, Term),
}

impl Assignment {
    fn text(self) -> String {
        match self {
            Self::Certain(term) => term.0.into(),
            Self::Uniform => "random(0..K-1)".into(),
            Self::Biased(odds, a, b) => format!("if chance({odds}, 7) then {} else {}", a.0, b.0),
            Self::TwoDraws => "min(random(0..K-1), random(0..1))".into(),
            Self::ChosenBias(a, b) => format!("if chance(odds, 3) then {} else {}", a.0, b.0),
        }
    }

    /// One distribution for each instance of the rule.
    fn meaning(self, view: View) -> Vec<Distribution> {
        let coin = |p: f64, a: Term, b: Term| vec![(a.1(view), p), (b.1(view), 1.0 - p)];
        let (values, each) = (0..view.k, 1.0 / view.k as f64);
        match self {
            Self::Certain(term) => vec![vec![(term.1(view), 1.0)]],
            Self::Uniform => vec![values.map(|x| (x, each)).collect()],
            Self::Biased(odds, a, b) => vec![coin(f64::from(odds) / 7.0, a, b)],
            Self::TwoDraws => {
                vec![values.flat_map(|x| [0, 1].map(|y| (x.min(y), each / 2.0))).collect()]
            }
            Self::ChosenBias(a, b) => vec![coin(1.0 / 3.0, a, b), coin(2.0 / 3.0, a, b)],
        }
    }
}

pub(crate) struct Protocol {
    pub text: String,
    pub silent: bool,
    pub predicate: Test,
    /// Whether each processor's value must again and again be 1 while all others are 0.
    pub recurrent: bool,
    rules: Vec<(Guard, Assignment)>,
}

impl Protocol {
    pub(crate) fn draw(seed: u64, ring: bool, values: usize) -> Self {
        let mut chaos = Chaos::new(seed);
        let mut below = |bound: usize| chaos.up_to(bound as u32 - 1) as usize;
        let silent = below(2) == 0;
        let (predicate, recurrent) = (PREDICATES[if silent { 0 } else { below(4) }], !silent);
        let seen = if ring { "pred.x" } else { "max(q in neighbours: q.x)" };
        let mut text = format!(
            "protocol random\n{}\n{}\nparam K = {values}\nvar x: 0..K-1\nlet seen = {seen}\n",
            if ring { "network ring" } else { "" },
            if silent { "silent" } else { "" },
        );
        let mut rules = Vec::new();
        for index in 0..=below(2) + usize::from(!silent) {
            let (guard, a, b) = (GUARDS[below(GUARDS.len())], TERMS[below(5)], TERMS[below(5)]);
            let assignment = match below(if index == 0 { 5 } else { 8 }) {
                0 => Assignment::Uniform,
                1 | 2 => Assignment::Biased(1 + below(6) as u32, a, b),
                3 => Assignment::TwoDraws,
                4 => Assignment::ChosenBias(a, b),
                _ => Assignment::Certain(a),
            };
            let chosen = matches!(assignment, Assignment::ChosenBias(..));
            let each = if chosen { " for odds in 1..2" } else { "" };
            text += &format!("rule r{index}{each}: {} -> x := {}\n", guard.0, assignment.text());
            rules.push((guard, assignment));
        }
        text += &format!("legitimate: {}\n", predicate.0);
        if recurrent {
            text += "recurrent for p in nodes: p.x == 1 and sum(q in nodes: q.x) == 1\n";
        }
        Self { text, silent, predicate, recurrent, rules }
    }

    /// The enabled instances: those whose guard holds, and that have an outcome that changes `x`.
    pub(crate) fn choices(&self, view: View) -> Vec<Distribution> {
        let guarded = self.rules.iter().filter(|(guard, _)| guard.1(view));
        let instances = guarded.flat_map(|(_, assignment)| assignment.meaning(view));
        instances.filter(|outcomes| outcomes.iter().any(|&(x, _)| x != view.x)).collect()
    }
}
