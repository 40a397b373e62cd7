//! What `auto` means. `docs/performance.md` has the measurements behind these sizes.

use selfstab_graph::Network;
use selfstab_protocol::Connectivity;
use selfstab_protocol::internal::Order;
use selfstab_runtime::{Engine, Settings, Start, Wait};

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
        _ if is_ordered(settings) => false,
        Engine::Threads(_) => blind_work::<P>(network) > 1e6,
        _ => blind_work::<P>(network) > 5e7,
    }
}

/// What would make the run shorter, as the end of a sentence.
pub(super) fn advice<P: Connectivity>(settings: &Settings) -> String {
    let dfs = P::ORDER == Order::Lexicographic;
    let ways = [
        (settings.engine == Engine::Threads(Wait::Spin), "another --wait"),
        (settings.bound.is_some(), "a lower --bound"),
        (dfs, "--protocol bfs"),
        (!is_ordered(settings), "--start clean on --engine pool"),
    ];
    let ways: Vec<_> = ways.into_iter().filter_map(|(helps, way)| helps.then_some(way)).collect();
    if ways.is_empty() { String::new() } else { format!("; try {}", ways.join(", or ")) }
}

/// Whether the pool's order keeps the work linear.
fn is_ordered(settings: &Settings) -> bool {
    matches!(settings.engine, Engine::Pool(_)) && settings.start == Start::Clean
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
