//! The logs as a history of reads and writes of versioned variables: registers and links.

use std::collections::VecDeque;

use selfstab_graph::{LinkId, Network, NodeId};

use super::ReplayError;
use super::log::{Entry, Flip};

/// Something that has versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    Register(NodeId),
    Link(LinkId),
}

/// Whoever keeps a log: a processor, or the faults that write the links' states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Actor {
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

/// The versions that a step of `node` saw. Its port, if any, must exist.
pub(super) fn reads(
    network: &Network,
    node: NodeId,
    entry: Entry,
) -> impl Iterator<Item = (Variable, u64)> + Clone + use<> {
    let mut seen = [None; 2];
    if let Entry::Read { port, version, link, .. } = entry {
        seen[0] = Some((Variable::Link(network.links_at(node)[port as usize]), link.into()));
        let far = Variable::Register(network.neighbours(node)[port as usize]);
        seen[1] = (link % 2 == 0).then_some((far, version));
    }
    seen.into_iter().flatten()
}

/// Logs that can be searched for a serial order: no count stands for a loop, and every port exists.
pub(super) struct History<'a> {
    pub network: &'a Network,
    pub logs: Vec<Vec<Entry>>,
    pub flips: &'a [Flip],
}

impl<'a> History<'a> {
    /// Writes out one repeat of each counted loop. That one bounds how late its versions were
    /// still current; the others fit between it and the original, whatever the order.
    pub(super) fn new(
        network: &'a Network,
        logs: &[Vec<Entry>],
        flips: &'a [Flip],
    ) -> Result<Self, ReplayError> {
        let unroll = |(node, log): (NodeId, &Vec<Entry>)| {
            let (mut steps, mut plain) = (Vec::with_capacity(log.len()), 0);
            for &entry in log {
                match entry {
                    Entry::Repeat { steps: length, .. } => {
                        let from = steps
                            .len()
                            .checked_sub(length as usize)
                            .filter(|&from| from >= plain)?;
                        steps.extend_from_within(from..);
                        plain = steps.len();
                    }
                    Entry::Read { port, .. } if port as usize >= network.neighbours(node).len() => {
                        return None;
                    }
                    _ => steps.push(entry),
                }
            }
            Some(steps)
        };
        let logs = network.nodes().zip(logs).map(unroll).collect::<Option<_>>();
        let malformed =
            || ReplayError::Damaged("a log names a port or a loop that is not there".into());
        Ok(Self { network, logs: logs.ok_or_else(malformed)?, flips })
    }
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
            let unwritten = |(variable, version)| matches!(variable, Variable::Register(far) if version > written[far.index()]);
            if reads(network, node, entry).any(unwritten) {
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
