//! Faults resolved to processors and links, and dealt to a running network.

use std::collections::BTreeSet;

use selfstab_graph::{LinkId, Network, NodeId};
use selfstab_protocol::{Chaos, Protocol};

use super::spec::{Fault, Kind};
use crate::Error;
use crate::board::Corruption;
use crate::monitor::Monitor;
use crate::outcome::Verdict;
use crate::record::log::Flip;
use crate::seed::{Stream, derive, rng};

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// In ascending order.
    Victims(Vec<NodeId>),
    Link(LinkId),
}

#[derive(Clone, Debug)]
pub(crate) struct Strike {
    pub fault: Fault,
    /// Its place among the run's faults, the early ones first.
    pub number: u32,
    pub target: Target,
}

/// Resolves every fault before the run starts, so that a bad one costs no time.
pub(crate) fn plan<'a>(
    faults: impl Iterator<Item = &'a Fault>,
    network: &Network,
    seed: u64,
) -> Result<Vec<Strike>, Error> {
    let mut down = BTreeSet::new();
    let strike = |(fault, number): (&Fault, u32)| {
        let target = aim(&fault.kind, network, &mut down, (seed, number));
        let target = target.map_err(|cause| Error::BadFault { fault: fault.to_string(), cause })?;
        Ok(Strike { fault: fault.clone(), number, target })
    };
    faults.zip(0..).map(strike).collect()
}

fn aim(
    kind: &Kind,
    network: &Network,
    down: &mut BTreeSet<LinkId>,
    (seed, number): (u64, u32),
) -> Result<Target, String> {
    let nodes = network.node_count();
    let find = |name: &str| network.find(name).map_err(|unknown| unknown.to_string());
    let count = match kind {
        Kind::Count(count) => *count as usize,
        Kind::Percent(percent) => {
            ((percent * nodes as f64 / 100.0).ceil() as usize).clamp(1, nodes)
        }
        Kind::Node(name) => return Ok(Target::Victims(vec![find(name)?])),
        Kind::Link { ends: [a, b], cut } => {
            let (a, b) = (find(a)?, find(b)?);
            let ports = network.links_at(a).iter().zip(network.neighbours(a));
            let between: Vec<_> =
                ports.filter(|(_, far)| **far == b).map(|(link, _)| *link).collect();
            let link = between.iter().filter(|link| down.contains(link) != *cut).min();
            let &link = link.ok_or(match (between.is_empty(), cut) {
                (true, _) => "no link joins those nodes",
                (false, true) => "every link between those nodes is down by then",
                (false, false) => "no link between those nodes is down by then",
            })?;
            if !down.remove(&link) {
                down.insert(link);
            }
            return Ok(Target::Link(link));
        }
    };
    if count > nodes {
        return Err(format!("the network has only {nodes} processors"));
    }
    let drawn =
        rand::seq::index::sample(&mut rng(seed, Stream::Victims, number.into()), nodes, count);
    let mut victims: Vec<_> = drawn.into_iter().map(|node| NodeId(node as u32)).collect();
    victims.sort_unstable();
    Ok(Target::Victims(victims))
}

impl Strike {
    /// Deals the fault while the processors run. A change to a link is noted in `flips`.
    pub(crate) fn deal<P: Protocol>(
        &self,
        monitor: &mut Monitor<P>,
        seed: u64,
        flips: &mut Vec<Flip>,
    ) -> Result<(), Verdict> {
        match self.target {
            Target::Victims(ref victims) => corrupt(monitor, victims, self.number, seed),
            Target::Link(link) => {
                let at = monitor.scheduler.logical_time().unwrap_or_else(|| monitor.board.now());
                flips.push(Flip { link: link.0, fault: self.number, at });
                monitor.board.flip(link);
                monitor.scheduler.wake(&monitor.board.topology.network.ends(link));
                Ok(())
            }
        }
    }
}

/// A fault repaired unseen would test nothing, so the victims make no move until every neighbour
/// that can see the damage has finished a fresh loop.
fn corrupt<P: Protocol>(
    monitor: &mut Monitor<P>,
    victims: &[NodeId],
    fault: u32,
    seed: u64,
) -> Result<(), Verdict> {
    let (board, topology) = (monitor.board, &monitor.board.topology);
    let mut chaos = Chaos::new(derive(seed, Stream::Corruption, fault.into()));
    for &victim in victims {
        let near = board.registers.peek(victim, |register| register.value.clone());
        let (register, locals) = P::corrupt(&near, &topology.site(victim), &mut chaos);
        board.post(victim).send(Corruption { fault, register, locals });
    }
    monitor.scheduler.wake(victims);
    for &victim in victims {
        while board.post(victim).has_mail() {
            monitor.pause()?;
        }
    }

    let ticket = board.raise_ticket();
    let neighbours = victims.iter().flat_map(|&victim| topology.network.neighbours(victim));
    let neighbours: Vec<_> =
        neighbours.copied().filter(|far| victims.binary_search(far).is_err()).collect();
    monitor.scheduler.wake(&neighbours);
    monitor
        .await_loops(neighbours.into_iter().filter(|&far| !topology.site(far).is_root()), ticket)?;

    victims.iter().for_each(|&victim| board.post(victim).release());
    monitor.scheduler.wake(victims);
    Ok(())
}
