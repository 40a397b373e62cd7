//! Which of the links between two nodes are one link.

use crate::NodeId;
use crate::read::Parallel;
use crate::read::error::Remark;
use crate::read::option_names::PARALLEL;

/// What a link means if another has the same ends.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Rule {
    /// An undirected link of its own.
    Keep,
    /// An arc that the file says is a link of its own.
    KeepArc,
    Merge,
    /// An arc that makes one link with a reverse arc.
    Pair,
    /// The file shows that this is another mention of a link.
    Duplicate,
    /// A link that the options leave out. It repeats none, and none repeats it.
    Excluded,
}

impl From<Parallel> for Rule {
    #[inline]
    fn from(rule: Parallel) -> Self {
        match rule {
            Parallel::Keep => Self::Keep,
            Parallel::Merge => Self::Merge,
            Parallel::Pairs => Self::Pair,
        }
    }
}

impl Rule {
    /// The rule under the option `parallel`. Only arcs have a reverse, so `pairs` leaves the rest alone.
    pub(super) fn under(self, option: Parallel) -> Self {
        match (self, option) {
            (Self::Keep | Self::Duplicate, Parallel::Pairs) | (Self::Excluded, _) => self,
            _ => option.into(),
        }
    }
}

/// Whether each link repeats another. Grouping links by their lower end makes that linear, with
/// no hash.
pub(super) fn find(nodes: u32, ends: &[[NodeId; 2]], rules: &[Rule]) -> Vec<bool> {
    const NONE: u32 = u32::MAX;
    let is_kept = |rule: &Rule| matches!(rule, Rule::Keep | Rule::KeepArc);
    let mut repeats = vec![false; ends.len()];
    if rules.iter().all(|rule| is_kept(rule) || *rule == Rule::Excluded) {
        return repeats;
    }
    // Each node heads a chain of links: those to be kept, then the others, each kind in order.
    let (mut head, mut next) = (vec![NONE; nodes as usize], vec![NONE; ends.len()]);
    for kept in [false, true] {
        for link in (0..ends.len()).rev().filter(|&link| is_kept(&rules[link]) == kept) {
            if rules[link] == Rule::Excluded {
                continue;
            }
            let [a, b] = ends[link];
            next[link] = std::mem::replace(&mut head[a.min(b).index()], link as u32);
        }
    }
    // For each node: the last lower node that it was joined to, and the number of arcs from that
    // node to it minus the number of arcs back.
    let mut joined = vec![(NONE, 0i32); nodes as usize];
    for (lower, mut link) in (0..).zip(head) {
        while let Some(&[a, b]) = ends.get(link as usize) {
            let (last, balance) = &mut joined[a.max(b).index()];
            let seen = std::mem::replace(last, lower) == lower;
            if !seen {
                *balance = 0;
            }
            repeats[link as usize] = match rules[link as usize] {
                Rule::Keep | Rule::KeepArc | Rule::Excluded => false,
                Rule::Merge => seen,
                Rule::Duplicate => true,
                Rule::Pair => {
                    let step = if a < b { 1 } else { -1 };
                    *balance += step;
                    *balance * step <= 0
                }
            };
            link = next[link as usize];
        }
    }
    repeats
}

/// A note if arcs that were kept apart have reverse arcs: each such pair hides a bridge.
pub(super) fn reversed_arcs(nodes: u32, ends: &[[NodeId; 2]], rules: &[Rule]) -> Option<Remark> {
    let as_pairs = |&rule: &Rule| if rule == Rule::Excluded { rule } else { Rule::Pair };
    let has_reverse =
        || find(nodes, ends, &Vec::from_iter(rules.iter().map(as_pairs))).contains(&true);
    (rules.contains(&Rule::KeepArc) && has_reverse()).then(|| {
        Remark::new(format!(
            "the file says that it is a multigraph, so an arc and its reverse were read as two \
             parallel links; {PARALLEL} pairs makes them one"
        ))
    })
}
