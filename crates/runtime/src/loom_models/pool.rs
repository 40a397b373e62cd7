//! The pool's wake-up, its idle detection and its shutdown, with two workers.

use std::sync::Arc;
use std::time::Duration;

use selfstab_protocol::{Bfs, Connectivity};
use serde_json::json;

use super::scenario::{Scenario, assert_closed, assert_right, stable_pair};
use super::{explore_race, spawn};
use crate::Configuration;
use crate::base::counters::SharedCounters;
use crate::base::watchdog::Watchdog;
use crate::control::monitor::Monitor;
use crate::engine::pool::Pool;
use crate::engine::pool::workers::Workers;
use crate::engine::scheduler::Scheduler;
use crate::machine::processor::Processor;
use crate::machine::shared_state::SharedState;
use crate::machine::worker::WorkerContext;

/// A pool whose workers have stopped.
struct Ended<P: Connectivity, T> {
    shared: Arc<SharedState<P>>,
    processors: Vec<Processor<P>>,
    both_worked: bool,
    found: T,
}

/// Releases two workers that share every wave, runs `supervise`, and shuts them down.
fn with_pool<P: Connectivity, T>(
    scenario: &Scenario<P>,
    supervise: impl FnOnce(&mut Pool<P>) -> T,
) -> Ended<P, T> {
    let (shared, processors) = scenario.instantiate();
    let shared = Arc::new(shared);
    let workers = Arc::new(Workers::new(&shared, processors, 1));
    let all_counters = Arc::new([SharedCounters::default(), SharedCounters::default()]);
    let threads = [0, 1].map(|index| {
        let (shared, workers, all_counters) =
            (shared.clone(), workers.clone(), all_counters.clone());
        spawn(move || {
            workers.work(
                &shared,
                &mut WorkerContext::new(&all_counters[index], None).with_long_stride(),
                |_| (),
            )
        })
    });
    let mut pool =
        Pool { shared: &shared, workers: &workers, all_counters: &*all_counters, strict: false };
    pool.release();
    let found = supervise(&mut pool);
    workers.shut_down(&shared);
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    let both_worked = all_counters
        .chunks(1)
        .all(|shared_counters| SharedCounters::sum(shared_counters).loops > 0);
    Ended {
        shared,
        processors: Arc::into_inner(workers).unwrap().into_processors(),
        both_worked,
        found,
    }
}

/// The root's two children run side by side, and each reads the other.
fn clean_triangle() -> Scenario<Bfs> {
    let lost = json!({"path": null, "exit": null, "bcc": null});
    Scenario::new(super::scenario::TRIANGLE, json!([lost, lost, lost]))
}

#[test]
fn an_idle_pool_has_no_work_left() {
    let scenario = clean_triangle();
    explore_race("pool, idle", Some(3), move || {
        let at_rest = |pool: &mut Pool<Bfs>| -> Configuration<Bfs> {
            assert!(pool.workers.await_idle(Duration::MAX, false));
            pool.shared.collect()
        };
        let Ended { found, both_worked, .. } = with_pool(&scenario, at_rest);
        assert_right(&found);
        both_worked
    });
}

/// The monitor wakes an idle pool from outside, and a stale write is pending.
#[test]
fn the_monitor_wakes_the_pool() {
    let scenario = stable_pair().with_locals(1, json!({"line": "WriteBcc", "path": [5]}));
    explore_race("pool, monitor", Some(3), move || {
        let Ended { shared, processors, both_worked, found } = with_pool(&scenario, |pool| {
            let (shared, watchdog) = (pool.shared, &mut Watchdog::default());
            Monitor { shared, scheduler: pool, watchdog, checker: None, live: None }
                .stabilize(Duration::ZERO)
                .unwrap()
        });
        assert_closed(&shared, processors, &found);
        assert_right(&found);
        both_worked
    });
}

/// One processor starts in mid-loop, so that it shows whether the stop came before its visit.
#[test]
fn the_pool_shuts_down() {
    let scenario = stable_pair().with_locals(1, json!({"line": "ReadOwnPath"}));
    explore_race("pool, shutdown", Some(3), move || {
        let Ended { processors, .. } = with_pool(&scenario, |_| ());
        processors.iter().any(Processor::is_mid_loop)
    });
}
