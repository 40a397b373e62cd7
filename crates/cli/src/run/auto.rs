//! What `auto` means. `docs/performance.md` has the measurements behind these sizes.

use selfstab_graph::Network;
use selfstab_protocol::Connectivity;
use selfstab_protocol::internal::Order;
use selfstab_runtime::{Engine, Settings, Start};

use crate::shape::eccentricity;

/// Whether a thread for each node stabilizes within seconds.
pub(crate) fn suits_threads(network: &Network) -> bool {
    network.node_count() <= 300 && network.link_count() <= 3000
}

pub(super) fn start<P: Connectivity>(network: &Network, settings: &Settings) -> Start {
    // Only the pool gains much from a clean start.
    let gains = matches!(settings.engine, Engine::Pool(_));
    if gains && blind_work::<P>(network) > 1e7 { Start::Clean } else { Start::Random }
}

pub(super) fn will_be_long<P: Connectivity>(network: &Network, settings: &Settings) -> bool {
    match settings.engine {
        Engine::Pool(_) if settings.start == Start::Clean => false,
        Engine::Threads(_) => blind_work::<P>(network) > 1e6,
        _ => blind_work::<P>(network) > 5e7,
    }
}

/// What would make the run shorter.
pub(super) fn advice<P: Connectivity>() -> &'static str {
    match P::ORDER {
        Order::Lexicographic => "try --protocol bfs, or --start clean on --engine pool",
        Order::ShortestFirst => "try --start clean on --engine pool",
    }
}

/// The network's size, times how far a false path may run before it dies.
fn blind_work<P: Connectivity>(network: &Network) -> f64 {
    let components = network.components();
    let hops = match P::ORDER {
        Order::Lexicographic => components.sizes().iter().copied().max().unwrap_or(0),
        Order::ShortestFirst => eccentricity(network, components.first_nodes()) + 10,
    };
    (network.node_count() + network.link_count()) as f64 * f64::from(hops)
}
