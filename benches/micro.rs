//! criterion benches of the path operations, the registers and the engines.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_main};
use selfstab_protocol::{Bfs, Dfs, Path, Port, Protocol};
use selfstab_runtime::{Daemon, Engine, RegisterKind, Run, Settings, Verdict, Wait};

fn paths(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("path");
    for depth in [10, 1000, 1_000_000] {
        let grow = |from: Path, ports: u32| {
            (0..ports).fold(from, |path, index| path.extended(Port(index % 3), u32::MAX))
        };
        let stem = grow(Path::ROOT, depth / 2);
        let [left, right] = [0, 1].map(|port| grow(stem.extended(Port(port), u32::MAX), depth / 2));
        let copy = left.clone();
        group.bench_function(BenchmarkId::new("extend", depth), |bencher| {
            bencher.iter(|| black_box(&left).extended(Port(1), u32::MAX));
        });
        group.bench_function(BenchmarkId::new("compare", depth), |bencher| {
            bencher.iter(|| black_box(&left).cmp(black_box(&right)));
        });
        group.bench_function(BenchmarkId::new("equal", depth), |bencher| {
            bencher.iter(|| black_box(&left) == black_box(&copy));
        });
    }
}

/// Times whole runs from a random start, from the release to the last move.
fn runs<P: Protocol>(criterion: &mut Criterion, name: [&str; 2], graph: &str, base: &Settings) {
    let network = Arc::new(selfstab_graph::generate(graph, 1).expect("a generator"));
    let run = |seed| {
        let mut settings = base.clone();
        settings.seed = seed % 8;
        let outcome = Run::<P>::new(network.clone(), settings).execute().expect("good settings");
        assert_eq!(outcome.verdict, Verdict::Verified);
        Duration::from_secs_f64(outcome.metrics.seconds)
    };
    let mut group = criterion.benchmark_group(name[0]);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.bench_function(format!("{}/{}/{graph}", name[1], P::NAME), |bencher| {
        bencher.iter_custom(|times| (0..times).map(run).sum());
    });
}

/// On one worker the moves are the same each time, so the difference is the register's. Threads
/// come last: an `ArcSwap` store stays slower once many threads have used the crate.
fn registers_and_engines(criterion: &mut Criterion) {
    let mut settings = Settings::default();
    let threads = Engine::Threads(Wait::Backoff);
    for engine in [Engine::Sim(Daemon::Random), Engine::Pool(1), threads] {
        (settings.engine, settings.register) = (engine, RegisterKind::default());
        runs::<Dfs>(criterion, ["engine", engine.name()], "grid:8x8", &settings);
        runs::<Bfs>(criterion, ["engine", engine.name()], "grid:8x8", &settings);
        for &register in RegisterKind::ALL.iter().filter(|_| !matches!(engine, Engine::Sim(_))) {
            settings.register = register;
            let name = format!("{register}/{}", engine.name());
            runs::<Dfs>(criterion, ["register", &name], "grid:12x12", &settings);
        }
    }
}

fn all() {
    let mut criterion = Criterion::default().configure_from_args();
    paths(&mut criterion);
    registers_and_engines(&mut criterion);
}

criterion_main!(all);
