//! The composite models on real threads.

use selfstab_runtime::graph::NodeId;
use selfstab_runtime::protocol::{Bfs, Model};
use selfstab_runtime::{
    Configuration, Daemon, Engine, Event, Recording, Replay, Run, Settings, Start, Verdict, Wait,
};
use serde_json::json;

use crate::support::{network, registers, reread, settings, verified};
use crate::textbook::{Colouring, Ring, TakeTurns, one_token, proper, values};

const COMPOSITE: [Model; 3] = [Model::Central, Model::Distributed, Model::Synchronous];

fn on_threads(model: Model, seed: u64, faults: &[&str]) -> Settings {
    let wait = [Wait::Backoff, Wait::Park, Wait::Yield, Wait::Backoff][seed as usize % 4];
    let mut settings = settings(Engine::Threads(wait), seed, faults);
    (settings.model, settings.record, settings.jitter) =
        (Some(model), Some(1 << 26), seed.is_multiple_of(2));
    settings
}

#[test]
fn a_silent_protocol_recovers_from_every_fault_and_replays() {
    for (model, seed) in COMPOSITE.into_iter().cycle().zip(0..24) {
        let mut settings = on_threads(model, seed, &["corrupt:3", "down:4", "up:4", "cut:0,1"]);
        settings.early_faults = ["corrupt:2", "cut:7,8"].map(|fault| fault.parse().unwrap()).into();
        let outcome = verified::<Bfs>(&network("grid:3x3"), &settings);
        let replayed = Replay::new(&reread(&outcome)).execute().unwrap();
        assert_eq!((&replayed.verdict, replayed.model), (&Verdict::Verified, model));
        assert_eq!(registers(&replayed), registers(&outcome));
    }
}

#[test]
fn a_token_ring_recovers_and_replays() {
    for (model, seed) in COMPOSITE.into_iter().cycle().zip(0..24) {
        let mut settings = on_threads(model, seed, &["corrupt:all", "corrupt:1"]);
        settings.window = Some(1 + 10 * (seed % 5));
        let outcome = Run::<Ring<16>>::new(network("ring:6"), settings)
            .legitimate(one_token)
            .execute()
            .unwrap();
        assert_eq!(outcome.verdict, Verdict::Verified, "{model}, seed {seed}");
        let replayed = Replay::new(&reread(&outcome)).legitimate(one_token).execute();
        assert_eq!(replayed.unwrap().verdict, Verdict::Verified, "{model}, seed {seed}");
    }
}

/// The synchronous model leaves the daemon no choice, so threads and the simulator must agree.
#[test]
fn synchronous_threads_take_the_steps_of_the_simulator() {
    for seed in 0..8 {
        let threads = on_threads(Model::Synchronous, seed, &["corrupt:all"]);
        let mut simulated = threads.clone();
        simulated.engine = Engine::Sim(Daemon::Random);
        let [real, expected] = [threads, simulated].map(|settings| {
            let outcome = Run::<Colouring<false>>::new(network("grid:3x3"), settings)
                .check(proper)
                .execute()
                .unwrap();
            let last: Vec<_> =
                (0..9).map(|node| outcome.configuration.register(NodeId(node)).x).collect();
            (
                outcome.verdict,
                outcome.metrics.steps,
                outcome.metrics.moves,
                outcome.faults[0].metrics.moves,
                last,
            )
        });
        assert!(real.2 > 0);
        assert_eq!(real, expected);
    }
}

fn nobody_inside_together(now: &Configuration<TakeTurns>) -> bool {
    let inside = |node| now.register(node).x == 1;
    now.network().nodes().all(|node| !inside(node) || !now.live_neighbours(node).any(inside))
}

#[test]
fn neighbours_never_move_at_once_under_central() {
    let mut settings = on_threads(Model::Central, 0, &[]);
    (settings.start, settings.window) = (Start::Clean, Some(5000));
    let run =
        Run::<TakeTurns>::new(network("grid:3x3"), settings).legitimate(nobody_inside_together);
    let outcome = run.execute().unwrap();
    // No move came before the window, so it never had to start again.
    assert_eq!((&outcome.verdict, outcome.metrics.moves), (&Verdict::Verified, 0));
    let mut movers = [false; 9];
    let note = |event: Event<_>| {
        if let Event::Move(node, _) = event {
            movers[node.index()] = true
        }
    };
    Replay::new(&reread(&outcome)).observe(note).execute().unwrap();
    assert!(movers.iter().filter(|&&moved| moved).count() > 1);
}

#[test]
fn a_replay_refuses_an_execution_of_another_model() {
    let relabelled = |ran: Model, claimed: &str| {
        let run = Run::<Colouring<true>>::new(network("path:2"), on_threads(ran, 1, &[]));
        let outcome = run.start_from(values(&[7, 7])).execute().unwrap();
        let mut json = serde_json::to_value(outcome.recording.unwrap()).unwrap();
        json["setup"]["model"] = json!(claimed);
        let recording: Recording<Colouring<true>> = serde_json::from_value(json).unwrap();
        Replay::new(&recording).execute().err().expect("it is refused").to_string()
    };
    assert!(relabelled(Model::Synchronous, "central").contains("is not enabled"));
    assert!(relabelled(Model::Central, "synchronous").contains("sits out"));
}

#[test]
fn an_engine_refuses_a_model_that_it_lacks() {
    for engine in [Engine::Pool(1), Engine::Sim(Daemon::Synchronous)] {
        let mut settings = on_threads(Model::Central, 0, &[]);
        settings.engine = engine;
        let refusal = Run::<Bfs>::new(network("path:2"), settings).execute().err().unwrap();
        assert!(refusal.to_string().contains("does not run the central model"), "{refusal}");
    }
}
