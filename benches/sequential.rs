//! Times the loading of a network, and the reference search on it, for `scripts/bench.sh`.

use std::hint::black_box;
use std::time::Instant;

use selfstab_graph::{LoadOptions, Tree, load, reference};

fn main() {
    let source = std::env::var("GRAPH").unwrap_or_else(|_| "grid:1000x1000".into());
    let began = Instant::now();
    let network = load(&source, &LoadOptions::default()).expect("GRAPH names a network").network;
    let load_ms = 1000.0 * began.elapsed().as_secs_f64();

    let roots = network.components().first_nodes().to_vec();
    let began = Instant::now();
    black_box(reference(&network, &roots, &[], Tree::DepthFirst));
    println!("load_ms={load_ms:.1} ms={:.1}", 1000.0 * began.elapsed().as_secs_f64());
}
