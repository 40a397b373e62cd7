//! The logs as a history of reads and writes of versioned variables: registers and links.

use std::borrow::Cow;
use std::collections::VecDeque;

use selfstab_graph::{LinkId, Network, NodeId, printable};

use super::error::ReplayError;
use crate::machine::log::{Entry, LinkFlip};

/// Something that has versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    Register(NodeId),
    Link(LinkId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Version {
    pub variable: Variable,
    pub number: u64,
}

/// Whoever keeps a log: a processor, or the faults that write the links' states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Actor {
    Processor(NodeId),
    Faults,
}

impl Variable {
    pub(super) fn writer(self) -> Actor {
        match self {
            Self::Register(node) => Actor::Processor(node),
            Self::Link(_) => Actor::Faults,
        }
    }
}

/// A step, as far as it bears on the order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    /// It saw nothing; or a link that was down; or a live link, and the register beyond.
    Read([Option<Version>; 2]),
    Write {
        variable: Variable,
        stamp: u64,
    },
}

impl Op {
    /// The step of `node` that `entry` tells of. Its port, if any, must exist.
    #[inline(always)]
    fn of(network: &Network, node: NodeId, entry: Entry) -> Self {
        match (entry, entry.writes_at()) {
            (_, Some(stamp)) => Self::Write { variable: Variable::Register(node), stamp },
            (Entry::Read { port, version, link, .. }, _) => {
                let over = Variable::Link(network.links_at(node)[port as usize]);
                let far = Variable::Register(network.neighbours(node)[port as usize]);
                Self::Read([
                    Some(Version { variable: over, number: link.into() }),
                    (link % 2 == 0).then_some(Version { variable: far, number: version }),
                ])
            }
            _ => Self::Read([None; 2]),
        }
    }

    pub(super) fn reads(self) -> impl Iterator<Item = Version> {
        (if let Self::Read(seen) = self { seen } else { [None; 2] }).into_iter().flatten()
    }
}

/// Logs that can be searched for a serial order: no count stands for a loop, and every port exists.
pub(crate) struct History<'a> {
    network: &'a Network,
    pub logs: Vec<Cow<'a, [Entry]>>,
    pub flips: &'a [LinkFlip],
}

impl<'a> History<'a> {
    /// Writes out one repeat of each counted loop. That one bounds how late its versions were
    /// still current; the others fit between it and the original, whatever the order.
    pub(crate) fn new(
        network: &'a Network,
        logs: &'a [Vec<Entry>],
        flips: &'a [LinkFlip],
    ) -> Result<Self, ReplayError> {
        let unroll = |(node, log): (_, &'a Vec<_>)| unrolled(log, network.neighbours(node).len());
        let logs = network.nodes().zip(logs).map(unroll).collect::<Option<_>>();
        let malformed =
            || ReplayError::Damaged("a log names a port or a loop that is not there".into());
        Ok(Self { network, logs: logs.ok_or_else(malformed)?, flips })
    }

    pub(super) fn actors(&self) -> impl Iterator<Item = Actor> + use<> {
        self.network.nodes().map(Actor::Processor).chain([Actor::Faults])
    }

    /// The actor's place among [`Self::actors`].
    pub(super) fn position(&self, actor: Actor) -> usize {
        match actor {
            Actor::Processor(node) => node.index(),
            Actor::Faults => self.logs.len(),
        }
    }

    pub(super) fn variable_count(&self) -> usize {
        self.logs.len() + self.network.link_count()
    }

    /// The variable's number: the registers come first, and then the links.
    pub(super) fn slot(&self, variable: Variable) -> usize {
        match variable {
            Variable::Register(node) => node.index(),
            Variable::Link(link) => self.logs.len() + link.index(),
        }
    }

    /// The steps of `actor`, from the one of this index.
    pub(super) fn ops(&self, actor: Actor, from: usize) -> impl Iterator<Item = Op> {
        (from..).map_while(
            #[inline(always)]
            move |index| self.op(actor, index),
        )
    }

    #[inline(always)]
    pub(super) fn op(&self, actor: Actor, index: usize) -> Option<Op> {
        match actor {
            Actor::Processor(node) => {
                Some(Op::of(self.network, node, *self.logs[node.index()].get(index)?))
            }
            Actor::Faults => self.flips.get(index).map(|flip| Op::Write {
                variable: Variable::Link(LinkId(flip.link)),
                stamp: flip.at,
            }),
        }
    }

    pub(super) fn readers(&self, variable: Variable) -> Cow<'a, [NodeId]> {
        match variable {
            Variable::Register(node) => self.network.neighbours(node).into(),
            Variable::Link(link) => self.network.ends(link).to_vec().into(),
        }
    }

    fn name(&self, node: NodeId) -> String {
        printable(&self.network.name(node)).into_owned()
    }

    pub(super) fn who(&self, actor: Actor) -> String {
        match actor {
            Actor::Processor(node) => format!("processor {}", self.name(node)),
            Actor::Faults => "a fault".into(),
        }
    }

    pub(super) fn what(&self, variable: Variable) -> String {
        match variable {
            Variable::Register(node) => format!("register {}", self.name(node)),
            Variable::Link(link) => {
                let [a, b] = self.network.ends(link).map(|end| self.name(end));
                format!("link {a},{b}")
            }
        }
    }
}

/// `None` if the log names a port or a loop that is not there.
fn unrolled(log: &[Entry], ports: usize) -> Option<Cow<'_, [Entry]>> {
    // The entries from `plain` on are yet to be copied.
    let (mut steps, mut plain) = (Vec::new(), 0);
    for (index, &entry) in log.iter().enumerate() {
        match entry {
            Entry::Repeat { steps: length, .. } => {
                let from = index.checked_sub(length as usize).filter(|&from| from >= plain)?;
                steps.extend_from_slice(&log[plain..index]);
                steps.extend_from_slice(&log[from..index]);
                plain = index + 1;
            }
            Entry::Read { port, .. } if port as usize >= ports => return None,
            _ => {}
        }
    }
    if plain == 0 {
        return Some(log.into());
    }
    steps.extend_from_slice(&log[plain..]);
    Some(steps.into())
}

/// Cuts logs that stopped at different times back to the longest prefix in which every read has
/// its write.
pub(super) fn keep_explained_prefix(network: &Network, logs: &mut [Vec<Entry>]) {
    let (mut kept, mut written) = (vec![0; logs.len()], vec![0; logs.len()]);
    let (mut queue, mut queued) = (VecDeque::from_iter(network.nodes()), vec![true; logs.len()]);
    while let Some(node) = queue.pop_front() {
        queued[node.index()] = false;
        let before = written[node.index()];
        for &entry in &logs[node.index()][kept[node.index()]..] {
            let unwritten = |seen: Version| matches!(seen.variable, Variable::Register(far) if seen.number > written[far.index()]);
            if Op::of(network, node, entry).reads().any(unwritten) {
                break;
            }
            kept[node.index()] += 1;
            written[node.index()] += u64::from(entry.writes_at().is_some());
        }
        if written[node.index()] > before {
            let neighbours = network.neighbours(node).iter();
            queue.extend(
                neighbours.filter(|far| !std::mem::replace(&mut queued[far.index()], true)),
            );
        }
    }
    logs.iter_mut().zip(kept).for_each(|(log, kept)| log.truncate(kept));
}
