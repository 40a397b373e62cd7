//! Protocols that never rest.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use selfstab_runtime::graph::NodeId;
use selfstab_runtime::protocol::internal::digest;
use selfstab_runtime::{
    Configuration, Daemon, Engine, Event, Recording, Replay, Run, Settings, Start, Verdict,
};
use serde_json::json;

use crate::support::{every_engine, network, reread, settings};
use crate::textbook::{Hog, Ring, one_token, values};

type Dijkstra = Ring<16>;

fn run(settings: Settings) -> Run<'static, Dijkstra> {
    Run::new(network("ring:6"), settings).legitimate(one_token)
}

/// The replay counts the moves before each window again, and fails if the run's count differs.
#[test]
fn the_ring_stabilizes_recovers_and_replays_on_every_engine() {
    let mut moves = 0;
    for (engine, seed) in every_engine().into_iter().cycle().zip(0..84) {
        let mut settings = settings(engine, seed, &["corrupt:all", "corrupt:1"]);
        (settings.record, settings.jitter) = (Some(1 << 28), seed % 2 == 0);
        settings.window = [None, Some(1), Some(30)][seed as usize % 3];
        settings.early_faults = (0..seed % 4 / 3).map(|_| "corrupt:2".parse().unwrap()).collect();
        let outcome = run(settings.clone()).execute().unwrap();
        assert_eq!(outcome.verdict, Verdict::Verified, "{settings:?}");
        assert_eq!(outcome.window, Some(settings.window.unwrap_or(200)));
        assert!(outcome.message().ends_with("observed, not proved"));
        assert!(one_token(&outcome.configuration) && outcome.faults.len() == 2);
        moves += outcome.faults[0].metrics.moves;

        let recording = reread(&outcome);
        let replay = Replay::new(&recording).legitimate(one_token).execute();
        assert_eq!(replay.unwrap().verdict, Verdict::Verified, "{settings:?}");
    }
    assert!(moves > 84, "corrupt:all should mostly leave several tokens");
}

#[test]
fn the_metrics_stop_where_the_window_starts() {
    for engine in every_engine() {
        let mut settings = settings(engine, 1, &[]);
        (settings.record, settings.window) = (Some(1 << 28), Some(50));
        let outcome = run(settings).start_from(values(&[0, 5, 4, 3, 2, 1])).execute().unwrap();
        let (mut moves, mut until_legitimate, mut was_legitimate) = (0, 0, false);
        let count = |event: Event<Dijkstra>| match event {
            Event::Move(..) => moves += 1,
            Event::Reached(now) => {
                until_legitimate =
                    if was_legitimate && one_token(now) { until_legitimate } else { moves };
                was_legitimate = one_token(now);
            }
            _ => {}
        };
        Replay::new(&reread(&outcome)).observe(count).execute().unwrap();
        assert!(until_legitimate > 0);
        assert_eq!(outcome.metrics.moves, until_legitimate);
        // After the 50, each of the six may finish one loop and run another.
        assert!((50..=62).contains(&(moves - until_legitimate)), "{engine:?}: {moves}");
    }
}

/// One token goes round from this start, but a sample taken as it moves could show two or none.
#[test]
fn no_torn_sample_is_judged() {
    for engine in every_engine() {
        let mut settings = settings(engine, 1, &[]);
        settings.window = Some(2000);
        let outcome = run(settings).start_from(values(&[0; 6])).execute().unwrap();
        assert_eq!((outcome.verdict, outcome.metrics.moves), (Verdict::Verified, 0), "{engine:?}");
    }
}

#[test]
fn coming_to_rest_is_a_failure() {
    for engine in every_engine() {
        let mut settings = settings(engine, 1, &[]);
        settings.record = Some(1 << 28);
        let run = Run::<Ring<1>>::new(network("ring:4"), settings).legitimate(|_| true);
        let outcome = run.execute().unwrap();
        assert!(matches!(&outcome.verdict, Verdict::Wrong(why) if why.contains("came to rest")));
        let recording = reread(&outcome);
        assert_eq!(Replay::new(&recording).execute().unwrap().verdict, outcome.verdict);
    }
}

#[test]
fn a_predicate_that_keeps_failing_times_out() {
    for engine in every_engine() {
        let mut settings = settings(engine, 1, &[]);
        settings.timeout = Some(Duration::from_millis(30));
        let run = run(settings).legitimate(|now| now.register(NodeId(0)).x != 3);
        assert_eq!(run.execute().unwrap().verdict, Verdict::TimedOut, "{engine:?}");
    }
}

#[test]
fn a_replay_judges_the_window_again() {
    let mut settings = settings(Engine::Sim(Daemon::Random), 1, &[]);
    settings.record = Some(1 << 28);
    let recording = reread(&run(settings).execute().unwrap());
    let refused = Replay::new(&recording).legitimate(|_| false).execute().err().unwrap();
    assert!(refused.to_string().contains("not all legitimate"), "{refused}");
}

/// Two tokens start on a ring of three. In step 1 both move, to 1 1 0, and in step 2 one, to 1 1 1.
#[test]
fn synchronous_steps_moves_and_rounds_are_exact() {
    let mut settings = settings(Engine::Sim(Daemon::Synchronous), 0, &[]);
    settings.window = Some(3);
    let run = Run::<Dijkstra>::new(network("ring:3"), settings).start_from(values(&[1, 0, 2]));
    let moved_on = |now: &Configuration<Dijkstra>| {
        let held = [0, 1, 2].map(|node| now.register(NodeId(node)).x);
        ![[1, 0, 2], [1, 1, 0]].contains(&held)
    };
    let metrics = run.legitimate(moved_on).execute().unwrap().metrics;
    assert_eq!((metrics.steps, metrics.moves, metrics.rounds), (2, 3, Some(2)));
}

/// The child's first move breaks the predicate for ever, and the root alone could fill the window.
#[test]
fn one_processor_cannot_fill_the_window() {
    let untouched = |now: &Configuration<Hog>| now.register(NodeId(1)).x == 0;
    for (engine, seed) in every_engine().into_iter().cycle().zip(0..42) {
        let mut settings = settings(engine, seed, &[]);
        (settings.start, settings.window) = (Start::Clean, Some(1 + seed % 3));
        // The run would go on for ever, so it ends once the predicate has been false.
        let broken = AtomicBool::new(false);
        let run = Run::<Hog>::new(network("path:2"), settings).interrupt_on(&broken);
        let run =
            run.legitimate(|now| !broken.fetch_or(!untouched(now), Relaxed) && untouched(now));
        assert_eq!(run.execute().unwrap().verdict, Verdict::Interrupted, "{engine:?}");
    }
}

/// A recording of version 2 has no `whole_loops`, and its window may be one processor's alone.
#[test]
fn a_replay_asks_for_whole_loops_only_if_the_run_did() {
    for daemon in [Daemon::Skewed, Daemon::Central] {
        let mut settings = settings(Engine::Sim(daemon), 0, &[]);
        (settings.start, settings.window, settings.record) = (Start::Clean, Some(1), Some(1 << 20));
        let outcome =
            Run::<Hog>::new(network("path:2"), settings).legitimate(|_| true).execute().unwrap();
        assert_eq!(outcome.configuration.register(NodeId(1)).x, 1);

        // The child's log is taken out, and the root reads nobody, so its own log still replays.
        let mut json = serde_json::to_value(outcome.recording.unwrap()).unwrap();
        json["logs"][1] = json!([]);
        json["end"]["registers"][1] = json!([0, digest(&values(&[0])[0])]);
        let replay = |json: &serde_json::Value| {
            let recording: Recording<Hog> = serde_json::from_value(json.clone()).unwrap();
            Replay::new(&recording).legitimate(|_| true).execute().map(|outcome| outcome.verdict)
        };
        let root_moved = json["logs"][0].to_string().contains('w');
        assert!(root_moved, "{daemon}: this seed lets the child move first");
        let refusal = replay(&json).unwrap_err().to_string();
        assert!(refusal.contains("processor 1 ran no whole loop"), "{refusal}");
        json["setup"].as_object_mut().unwrap().remove("whole_loops");
        assert_eq!(replay(&json).unwrap(), Verdict::Verified);
    }
}

/// Only the root can move, and it is the last node. A dry run that missed it would find rest.
#[test]
fn the_dry_run_covers_the_upper_half_of_a_large_network() {
    let mut settings = settings(Engine::Pool(1), 0, &[]);
    (settings.root, settings.window) = (Some(NodeId(20_000)), Some(2));
    let run = Run::<Hog>::new(network("path:20001"), settings).start_from(values(&[1; 20_001]));
    assert_eq!(run.legitimate(|_| true).execute().unwrap().verdict, Verdict::Verified);
}
