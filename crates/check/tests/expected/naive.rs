//! A solver that stores every transition, and follows the definitions with plain fixed points.

use selfstab_check::Model;

use crate::protocols::{Distribution, Protocol, View};

/// One choice of the daemon.
struct Choice {
    actors: Vec<usize>,
    outcomes: Distribution,
}

pub(crate) struct Network {
    /// The processors whose values each one reads.
    pub reads: Vec<Vec<usize>>,
    pub values: usize,
}

pub(crate) struct Naive {
    /// Each state's registers.
    pub registers: Vec<Vec<usize>>,
    choices: Vec<Vec<Choice>>,
    pub legitimate: Vec<bool>,
    pub deadlocks: bool,
}

impl Naive {
    /// Under `read-write` each processor must read just one neighbour. Its digit of a state is then
    /// its value, and either the top of its loop or the copy that it has read.
    pub(crate) fn new(protocol: &Protocol, network: &Network, model: Model) -> Self {
        let (k, nodes) = (network.values, network.reads.len());
        let base = if model.is_composite() { k } else { k * (k + 1) };
        let unit = |node: usize| base.pow(node as u32);
        let (registers, choices, legitimate) = Default::default();
        let mut naive = Self { registers, choices, legitimate, deadlocks: false };
        for state in 0..unit(nodes) {
            let digit = |node| state / unit(node) % base;
            let x = Vec::from_iter((0..nodes).map(|node| digit(node) % k));
            let seen = |node: usize| network.reads[node].iter().map(|&far| x[far]).max().unwrap();
            let moves =
                |node, seen| protocol.choices(View { root: node == 0, x: x[node], seen, k });
            let enabled = (0..nodes).filter(|&node| !moves(node, seen(node)).is_empty()).count();
            let is_legitimate =
                protocol.predicate.1(&x, enabled) && (enabled == 0) == protocol.silent;
            naive.legitimate.push(is_legitimate);
            naive.deadlocks |= enabled == 0 && !is_legitimate;

            let mut choices = vec![Choice { actors: Vec::new(), outcomes: vec![(state, 1.0)] }];
            for (node, &own) in x.iter().enumerate() {
                let new_digits = match (model, digit(node) / k) {
                    (Model::ReadWrite, 0) => vec![vec![(own + k * (1 + seen(node)), 1.0)]],
                    (Model::ReadWrite, copy) => match moves(node, copy - 1) {
                        none if none.is_empty() => vec![vec![(own, 1.0)]],
                        some => some,
                    },
                    _ => moves(node, seen(node)),
                };
                let rewrite =
                    |to: usize, new: usize| to - digit(node) * unit(node) + new * unit(node);
                choices = extend(choices, model, node, &new_digits, &rewrite);
            }
            choices.retain(|choice| !choice.actors.is_empty());
            naive.choices.push(choices);
            naive.registers.push(x);
        }
        naive
    }

    /// The states from which some execution reaches `target`.
    pub(crate) fn reaching(&self, target: Vec<bool>) -> Vec<bool> {
        self.grow(target, |_, _| true)
    }

    /// Adds the states with an `allowed` choice that can lead into `set`, until there are no more.
    fn grow(&self, mut set: Vec<bool>, allowed: impl Fn(usize, &Choice) -> bool) -> Vec<bool> {
        loop {
            let before = set.clone();
            for (state, choices) in self.choices.iter().enumerate() {
                let leads_in = |choice: &Choice| choice.outcomes.iter().any(|&(to, _)| set[to]);
                set[state] =
                    set[state] || choices.iter().any(|it| leads_in(it) && allowed(state, it));
            }
            if set == before {
                return set;
            }
        }
    }

    /// The states from which the daemon can stay in `region` for ever, whatever is drawn. A fair
    /// one must also be able to serve each processor again and again.
    pub(crate) fn trap(&self, mut region: Vec<bool>, fair: bool) -> Vec<bool> {
        loop {
            let before = region.clone();
            for node in 0..self.registers[0].len() {
                let stays = |state: usize, choice: &Choice| {
                    region[state] && choice.outcomes.iter().all(|&(to, _)| region[to])
                };
                let serves = |(state, choices): (usize, &Vec<Choice>)| {
                    let acts = |choice: &Choice| choice.actors.contains(&node);
                    let is_owed = fair && choices.iter().any(acts);
                    choices.iter().any(|choice| stays(state, choice) && (!is_owed || acts(choice)))
                };
                region = self.grow(self.choices.iter().enumerate().map(serves).collect(), stays);
            }
            if region == before {
                return region;
            }
        }
    }

    /// Each state's greatest expected cost before a `safe` one. A step's cost is a function of how
    /// many move in it. The iteration goes on until floating point can do no better.
    pub(crate) fn expected(&self, safe: &[bool], cost: fn(usize) -> f64) -> Vec<f64> {
        let mut values = vec![0.0; safe.len()];
        loop {
            let before = values.clone();
            for state in (0..safe.len()).filter(|&state| !safe[state]) {
                let value = |choice: &Choice| {
                    let mean: f64 = choice.outcomes.iter().map(|&(to, p)| p * values[to]).sum();
                    cost(choice.actors.len()) + mean
                };
                values[state] = self.choices[state].iter().map(value).fold(0.0, f64::max);
            }
            if values == before {
                return values;
            }
        }
    }
}

/// The `earlier` processors' choices, with those of `node` where the model lets it join them.
fn extend(
    earlier: Vec<Choice>,
    model: Model,
    node: usize,
    new_digits: &[Distribution],
    rewrite: &dyn Fn(usize, usize) -> usize,
) -> Vec<Choice> {
    let shares_steps = matches!(model, Model::Distributed | Model::Synchronous);
    let mut choices = Vec::new();
    for choice in earlier.iter().filter(|choice| shares_steps || choice.actors.is_empty()) {
        for own in new_digits {
            let with_own = |&(to, p): &(usize, f64)| {
                own.iter().map(move |&(new, q)| (rewrite(to, new), p * q))
            };
            let outcomes = choice.outcomes.iter().flat_map(with_own).collect();
            choices.push(Choice { actors: [&choice.actors[..], &[node]].concat(), outcomes });
        }
    }
    if model != Model::Synchronous || new_digits.is_empty() {
        choices.extend(earlier);
    }
    choices
}
