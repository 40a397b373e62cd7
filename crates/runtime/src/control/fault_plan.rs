//! Faults resolved to processors and links.

use std::collections::BTreeMap;

use selfstab_graph::{LinkId, Network, NodeId};

use crate::base::error::Error;
use crate::base::fault::{Fault, Kind};
use crate::base::seed::{Stream, rng};
use crate::base::settings::Settings;

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// In ascending order.
    Victims(Vec<NodeId>),
    Links(Vec<LinkId>),
}

impl Target {
    /// The processors that the fault touches, in ascending order.
    pub(crate) fn nodes(&self, network: &Network) -> Vec<NodeId> {
        let mut nodes = match self {
            Self::Victims(victims) => victims.clone(),
            Self::Links(links) => links.iter().flat_map(|&link| network.ends(link)).collect(),
        };
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}

/// The links that are down, each with the node whose outage took it down, if it was not cut.
type DownLinks = BTreeMap<LinkId, Option<NodeId>>;

#[derive(Clone, Debug)]
pub(crate) struct PlannedFault {
    pub fault: Fault,
    /// Its place among the run's faults, the early ones first.
    pub number: u32,
    pub target: Target,
}

/// Resolves a run's faults in order, each on the links that the earlier ones leave down.
pub(crate) struct FaultPlanner<'a> {
    network: &'a Network,
    seed: u64,
    down: DownLinks,
    planned: u32,
}

impl<'a> FaultPlanner<'a> {
    pub(crate) fn new(network: &'a Network, seed: u64) -> Self {
        Self { network, seed, down: DownLinks::new(), planned: 0 }
    }

    pub(crate) fn plan(&mut self, fault: &Fault) -> Result<PlannedFault, Error> {
        let number = self.planned;
        let target = resolve(&fault.kind, self.network, &mut self.down, (self.seed, number));
        let target = target.map_err(|cause| Error::BadFault { fault: fault.to_string(), cause })?;
        self.planned += 1;
        Ok(PlannedFault { fault: fault.clone(), number, target })
    }
}

/// Resolves all of a run's `faults`.
pub(crate) fn plan<'a>(
    faults: impl Iterator<Item = &'a Fault>,
    network: &Network,
    seed: u64,
) -> Result<Vec<PlannedFault>, Error> {
    let mut planner = FaultPlanner::new(network, seed);
    faults.map(|fault| planner.plan(fault)).collect()
}

impl Settings {
    /// For each of [`Self::faults`], the links that it takes down or brings up.
    #[doc(hidden)]
    pub fn flipped_links(&self, network: &Network) -> Result<Vec<Vec<LinkId>>, Error> {
        let planned = plan(self.early_faults.iter().chain(&self.faults), network, self.seed)?;
        let links = |fault: PlannedFault| match fault.target {
            Target::Links(links) => links,
            Target::Victims(_) => Vec::new(),
        };
        Ok(planned.into_iter().skip(self.early_faults.len()).map(links).collect())
    }
}

fn resolve(
    kind: &Kind,
    network: &Network,
    down: &mut DownLinks,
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
            let link = between.iter().filter(|link| down.contains_key(link) != *cut).min();
            let &link = link.ok_or(match (between.is_empty(), cut) {
                (true, _) => "no link joins those nodes",
                (false, true) => "every link between those nodes is down by then",
                (false, false) => "no link between those nodes is down by then",
            })?;
            return Ok(toggle(vec![link], None, down));
        }
        Kind::Outage { node, down: goes_down } => {
            let node = find(node)?;
            let wanted = (!goes_down).then_some(Some(node));
            let links = network.links_at(node).iter().copied();
            let links: Vec<_> = links.filter(|link| down.get(link).copied() == wanted).collect();
            return match (links.is_empty(), goes_down) {
                (false, _) => Ok(toggle(links, Some(node), down)),
                (true, true) => Err("that node has no live link by then".into()),
                (true, false) => Err("no earlier down: of that node has left a link down".into()),
            };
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

fn toggle(links: Vec<LinkId>, outage: Option<NodeId>, down: &mut DownLinks) -> Target {
    for &link in &links {
        if down.remove(&link).is_none() {
            down.insert(link, outage);
        }
    }
    Target::Links(links)
}
