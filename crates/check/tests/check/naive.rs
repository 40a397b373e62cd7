//! The definitions of `docs/check.md`, written as plainly as can be: every state and step stored,
//! and fixed points in place of components.

use std::collections::HashMap;

use selfstab_check::internal::Options;
use selfstab_check::{Model, Verdict};
use selfstab_graph::Network;

use crate::random::{Instances, Protocol, View, Whole};

/// For each processor, its register and then its copies so far.
pub(crate) type State = Vec<Vec<i64>>;

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub to: usize,
    pub actors: u32,
    pub moves: u64,
}

pub(crate) struct Naive {
    pub states: Vec<State>,
    pub steps: Vec<Vec<Step>>,
    /// The set of processors that can take a step in each state.
    pub enabled: Vec<u32>,
    pub safe: Vec<bool>,
    legitimate: Vec<bool>,
    deadlock: Vec<bool>,
    /// For each state, whether each recurrent condition holds.
    pub conditions: Vec<Vec<bool>>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Answer {
    pub verdict: Verdict,
    pub states: u128,
    pub safe: u128,
    pub closed: bool,
    pub weak: bool,
    pub moves: Option<u64>,
    pub steps: Option<u64>,
    pub rounds: Option<u64>,
}

/// Every way to take one from each list.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |heads, list| {
        let longer = |head: &Vec<T>, item: &T| [&head[..], std::slice::from_ref(item)].concat();
        heads.iter().flat_map(|head| list.iter().map(|item| longer(head, item))).collect()
    })
}

/// What a processor with these copies can write, or `None` for an error.
fn writes(protocol: &Protocol, node: usize, x: i64, far: &[i64]) -> Option<Vec<i64>> {
    let mut written = Vec::new();
    for rule in &protocol.rules {
        let instances = match rule.instances {
            Instances::One => vec![0],
            Instances::Neighbours => far.to_vec(),
            Instances::Values => (0..protocol.values).collect(),
        };
        for q in instances {
            let view = View { q, ..view(node, x, far) };
            if (rule.guard.value)(&view)? == 1 {
                let value =
                    (rule.value.value)(&view).filter(|x| (0..protocol.values).contains(x))?;
                written.extend((value != x).then_some(value));
            }
        }
    }
    Some(written)
}

fn view(node: usize, x: i64, far: &[i64]) -> View<'_> {
    View { root: node == 0, id: node as i64, x, far, pred: *far.first().unwrap_or(&0), q: 0 }
}

impl Naive {
    /// `None` if a rule or the predicate meets an error. A ring's links must run from `v` to `v + 1`.
    pub(crate) fn new(protocol: &Protocol, network: &Network, model: Model) -> Option<Self> {
        let n = network.node_count();
        let sees = |node: selfstab_graph::NodeId| match protocol.ring {
            true => vec![(node.index() + n - 1) % n],
            false => network.neighbours(node).iter().map(|far| far.index()).collect(),
        };
        let sees: Vec<_> = network.nodes().map(sees).collect();
        let copied = |node: usize| match model {
            Model::ReadWrite if !protocol.ring || protocol.reads_pred() => sees[node].len(),
            _ => 0,
        };
        let values: Vec<_> = (0..protocol.values).collect();
        let own = |node| (0..=copied(node)).flat_map(|k| product(&vec![values.clone(); k + 1]));
        let states = product(&(0..n).map(|node| own(node).collect()).collect::<Vec<_>>());
        let number: HashMap<_, _> = states.iter().zip(0..).collect();

        let (mut steps, mut can_step, mut legitimate) = (Vec::new(), Vec::new(), Vec::new());
        let (mut deadlock, mut conditions) = (Vec::new(), Vec::new());
        for state in &states {
            let x: Vec<_> = state.iter().map(|own| own[0]).collect();
            let far = |node: usize| sees[node].iter().map(|&far| x[far]).collect::<Vec<_>>();
            let can = (0..n).map(|node| writes(protocol, node, x[node], &far(node)));
            let can: Vec<_> = can.collect::<Option<_>>()?;
            let enabled: Vec<_> = can.iter().map(|values| !values.is_empty()).collect();
            let mark = |node| (protocol.mark.value)(&view(node, x[node], &far(node)));
            let mark: Vec<_> = (0..n).map(mark).collect();
            let whole = Whole { x: &x, enabled: &enabled, mark: &mark };
            let holds = (protocol.predicate)(&whole)?;
            conditions.push((protocol.conditions)(&whole));
            let at_rest = !enabled.contains(&true);
            legitimate.push(holds && at_rest == protocol.silent);
            deadlock.push(at_rest && !(holds && protocol.silent));

            // What each processor can become in a step of its own; `None` is to sit the step out.
            let mut options = Vec::new();
            for (node, own) in state.iter().enumerate() {
                let mut next: Vec<_> = can[node].iter().map(|&x| vec![x]).collect();
                if model == Model::ReadWrite && own.len() <= copied(node) {
                    next = vec![[&own[..], &[far(node)[own.len() - 1]]].concat()];
                } else if model == Model::ReadWrite {
                    let written = writes(protocol, node, own[0], &own[1..])?;
                    let written = if written.is_empty() { vec![own[0]] } else { written };
                    next = written.into_iter().map(|x| vec![x]).collect();
                }
                options.push(next.into_iter().map(Some).chain([None]).collect::<Vec<_>>());
            }
            let able = (0..n).filter(|&node| options[node].len() > 1).map(|node| 1 << node).sum();
            let step = |choice: Vec<Option<Vec<i64>>>| {
                let actors: u32 = (0..n).filter(|&p| choice[p].is_some()).map(|p| 1 << p).sum();
                let allowed = match model {
                    Model::Distributed => true,
                    Model::Synchronous => actors == able,
                    _ => actors.count_ones() == 1,
                };
                (allowed && actors != 0).then(|| {
                    let after = choice.into_iter().zip(state);
                    let next: State = after.map(|(new, old)| new.unwrap_or(old.clone())).collect();
                    let moves = (0..n).filter(|&p| next[p][0] != x[p]).count() as u64;
                    Step { to: number[&next], actors, moves }
                })
            };
            steps.push(product(&options).into_iter().filter_map(step).collect::<Vec<_>>());
            can_step.push(able);
        }
        let safe = shrink(legitimate.clone(), |set, s| steps[s].iter().all(|step| set[step.to]));
        Some(Self { states, steps, enabled: can_step, safe, legitimate, deadlock, conditions })
    }

    /// Whether each state is a start: all are, or those within so many faults of a safe one.
    pub(crate) fn starts(&self, faults: Option<u32>) -> Vec<bool> {
        let Some(faults) = faults.filter(|_| self.safe.contains(&true)) else {
            return vec![true; self.states.len()];
        };
        let distance = |a: &State, b: &State| a.iter().zip(b).filter(|(a, b)| a != b).count();
        let safe = || self.states.iter().zip(&self.safe).filter(|(_, safe)| **safe);
        let is_near = |state| safe().any(|(safe, _)| distance(state, safe) <= faults as usize);
        self.states.iter().map(is_near).collect()
    }

    pub(crate) fn answer(&self, model: Model, fair: bool, options: &Options) -> Answer {
        let (starts, all) = (self.starts(options.corrupt), 0..self.states.len());
        let reachable = self.reachable(&starts);
        let at_risk = Vec::from_iter(all.clone().map(|s| reachable[s] && !self.safe[s]));
        let processors = if fair { self.states[0].len() } else { 0 };
        let served = |goal: usize, from: usize, step: &Step| {
            goal == processors || (self.enabled[from] & !step.actors) >> goal & 1 == 0
        };
        let can_stay_in = |set: Vec<bool>| self.can_go_on(set, processors + 1, served);
        let false_in = |index: usize| {
            all.clone().map(|s| self.safe[s] && !self.conditions[s][index]).collect()
        };
        let verdict = if all.clone().any(|s| reachable[s] && self.deadlock[s]) {
            Verdict::Deadlock
        } else if can_stay_in(at_risk.clone()) {
            Verdict::Livelock
        } else if (0..self.conditions[0].len()).map(false_in).any(can_stay_in) {
            Verdict::Starves
        } else {
            Verdict::Stabilizes
        };
        let stabilizes = matches!(verdict, Verdict::Stabilizes | Verdict::Starves);
        let bounded = stabilizes && !self.can_go_on(at_risk.clone(), 1, |_, _, s| s.moves > 0);
        let not_safe = self.safe.iter().map(|safe| !safe).collect();
        let doomed = shrink(not_safe, |set, s| self.steps[s].iter().all(|step| set[step.to]));
        let from_starts =
            |values: Vec<u64>| all.clone().filter(|&s| starts[s]).map(|s| values[s]).max();
        let longest = |cost: fn(&Step) -> u64| from_starts(self.longest(&at_risk, cost));
        let counts_rounds = options.rounds && stabilizes && model != Model::ReadWrite;
        Answer {
            verdict,
            states: self.states.len() as u128,
            safe: self.safe.iter().filter(|&&safe| safe).count() as u128,
            closed: self.safe == self.legitimate,
            weak: !all.clone().any(|s| starts[s] && doomed[s]),
            moves: bounded.then(|| longest(|step| step.moves)).flatten(),
            steps: (bounded && model != Model::ReadWrite).then(|| longest(|_| 1)).flatten(),
            rounds: counts_rounds.then(|| from_starts(self.rounds(&at_risk))).flatten(),
        }
    }

    fn reachable(&self, starts: &[bool]) -> Vec<bool> {
        let mut reached = starts.to_vec();
        let mut to_expand = Vec::from_iter((0..starts.len()).filter(|&s| starts[s]));
        while let Some(state) = to_expand.pop() {
            for step in &self.steps[state] {
                if !std::mem::replace(&mut reached[step.to], true) {
                    to_expand.push(step.to);
                }
            }
        }
        reached
    }

    /// Whether some execution stays in `alive`, and meets each of the goals again and again.
    fn can_go_on(
        &self,
        mut alive: Vec<bool>,
        goals: usize,
        meets: impl Fn(usize, usize, &Step) -> bool,
    ) -> bool {
        loop {
            let before = alive.clone();
            for goal in 0..goals {
                let hopeless = shrink(alive.clone(), |hopeless, s| {
                    let mut within = self.steps[s].iter().filter(|step| alive[step.to]);
                    within.all(|step| hopeless[step.to] && !meets(goal, s, step))
                });
                alive.iter_mut().zip(hopeless).for_each(|(alive, hopeless)| *alive &= !hopeless);
            }
            if alive == before {
                return alive.contains(&true);
            }
        }
    }

    /// From each state, the greatest cost of an execution until it leaves `set`.
    fn longest(&self, set: &[bool], cost: impl Fn(&Step) -> u64) -> Vec<u64> {
        let mut longest = vec![0; self.states.len()];
        loop {
            let before = longest.clone();
            for s in (0..longest.len()).filter(|&s| set[s]) {
                let ways = self.steps[s].iter().map(|step| cost(step) + longest[step.to]);
                longest[s] = ways.max().unwrap_or(0);
            }
            if longest == before {
                return longest;
            }
        }
    }

    /// Who still waits for a turn in this round after `step`. A round begins if nobody `waits`.
    pub(crate) fn waiting_after(&self, from: usize, waits: u32, step: &Step) -> u32 {
        let waits = if waits == 0 { self.enabled[from] } else { waits };
        waits & !step.actors & self.enabled[step.to]
    }

    /// From each state, the most rounds that begin in `set`. It tries every set of waiting processors.
    fn rounds(&self, set: &[bool]) -> Vec<u64> {
        let subsets = 1u32 << self.states[0].len();
        let mut most = vec![vec![0; subsets as usize]; self.states.len()];
        loop {
            let before = most.clone();
            for s in (0..most.len()).filter(|&s| set[s]) {
                for waits in (0..subsets).filter(|waits| waits & !self.enabled[s] == 0) {
                    let after =
                        |step: &Step| most[step.to][self.waiting_after(s, waits, step) as usize];
                    let later = self.steps[s].iter().map(after).max().unwrap_or(0);
                    most[s][waits as usize] = u64::from(waits == 0) + later;
                }
            }
            if most == before {
                return most.iter().map(|by_waiting| by_waiting[0]).collect();
            }
        }
    }
}

/// The greatest subset of `set` whose members all `stay`.
fn shrink(mut set: Vec<bool>, stay: impl Fn(&[bool], usize) -> bool) -> Vec<bool> {
    loop {
        let before = set.clone();
        for member in 0..set.len() {
            set[member] = set[member] && stay(&set, member);
        }
        if set == before {
            return set;
        }
    }
}
