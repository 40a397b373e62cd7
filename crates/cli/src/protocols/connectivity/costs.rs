//! When a run will be long, and what helps. `docs/performance.md` has the measurements.

use selfstab_graph::Network;
use selfstab_protocol::internal::Order;
use selfstab_runtime::{Engine, Fault, Recovery, Settings, Start, Wait};

use super::cuts::{Cut, cuts};
use crate::numbers::{counted, grouped};
use crate::protocols::shape::eccentricity;
use crate::protocols::subject::Costs;

/// The search that builds a protocol's tree, which is most of its cost.
pub(super) struct Search {
    pub order: Order,
    /// Whether nodes that a cut parts from the root let go of their paths at once.
    pub freezes: bool,
}

impl Costs for Search {
    fn start(&self, network: &Network, settings: &Settings) -> Start {
        // Only the pool gains much from a clean start.
        let gains = matches!(settings.engine, Engine::Pool(_));
        if gains && self.false_path_work(network) > 1e7 { Start::Clean } else { Start::Random }
    }

    fn warnings(&self, network: &Network, settings: &Settings) -> Vec<String> {
        let long = match settings.engine {
            _ if takes_linear_time(settings) => false,
            Engine::Threads(_) => self.false_path_work(network) > 1e6,
            _ => self.false_path_work(network) > 5e7,
        };
        let start = long.then(|| format!("this run may be long{}", self.remedies(settings, &[])));
        start.into_iter().chain(self.longest_cut(network, settings).map(cut_warning)).collect()
    }

    fn advice(&self, settings: &Settings, faults: &[Recovery]) -> Vec<String> {
        vec![format!("--timeout allows more time{}", self.remedies(settings, faults))]
    }
}

fn cut_warning(Cut { fault, parted, moves }: Cut) -> String {
    // Only its first digit means anything.
    let unit = 10u64.pow(moves.ilog10());
    let effect = match parted {
        0 => "breaks the search tree".into(),
        _ => format!("parts {} from the root", counted(parted, "node")),
    };
    format!(
        "this run will be long: {fault} {effect}, which can take some {} moves; \
         try --protocol bfs-freeze, under which a cut costs only what it parts",
        grouped(moves / unit * unit)
    )
}

impl Search {
    /// `None` unless it takes seconds or more.
    fn longest_cut<'a>(&self, network: &Network, settings: &'a Settings) -> Option<Cut<'a>> {
        let min_moves =
            if matches!(settings.engine, Engine::Pool(_)) { 5_000_000 } else { 500_000 };
        let cuts = if self.freezes { Vec::new() } else { cuts(network, settings, self.order) };
        cuts.into_iter().filter(|cut| cut.moves >= min_moves).max_by_key(|cut| cut.moves)
    }

    /// The protocol that would give the same answers sooner.
    fn faster_protocol(&self, settings: &Settings) -> Option<&'static str> {
        if settings.faults.iter().any(Fault::cuts) {
            (!self.freezes).then_some("--protocol bfs-freeze")
        } else {
            (self.order == Order::Lexicographic).then_some("--protocol bfs")
        }
    }

    /// What would make the run shorter once `faults` have struck, as the end of a sentence.
    fn remedies(&self, settings: &Settings, faults: &[Recovery]) -> String {
        // No start makes a fault cheaper.
        let start_matters = faults.is_empty() && !takes_linear_time(settings);
        let remedies = [
            (settings.engine == Engine::Threads(Wait::Spin)).then_some("another --wait"),
            settings.bound.map(|_| "a lower --bound"),
            self.faster_protocol(settings),
            start_matters.then_some("--start clean on --engine pool"),
        ];
        let remedies = Vec::from_iter(remedies.into_iter().flatten());
        if remedies.is_empty() {
            String::new()
        } else {
            format!("; try {}", remedies.join(", or "))
        }
    }

    /// The network's size, times how far a false path may run before it dies.
    fn false_path_work(&self, network: &Network) -> f64 {
        let components = network.components();
        let hops = match self.order {
            Order::Lexicographic => components.sizes().iter().copied().max().unwrap_or(0),
            Order::ShortestFirst => eccentricity(network, components.first_nodes()) + 10,
        };
        (network.node_count() + network.link_count()) as f64 * f64::from(hops)
    }
}

/// From a clean start, the order in which the pool runs processors keeps the work linear.
fn takes_linear_time(settings: &Settings) -> bool {
    matches!(settings.engine, Engine::Pool(_)) && settings.start == Start::Clean
}
