//! The simulator's counts are exact, and its seeds mean the same everywhere.

use selfstab_runtime::protocol::Dfs;
use selfstab_runtime::{Daemon, Engine, Start};

use crate::support::{network, settings, verified};

/// The root writes its path in round 1 and its bcc in round 3. Its neighbour reads that path in
/// round 1, writes its own in round 2, and after four more steps writes its bcc in round 7.
#[test]
fn two_processors_take_the_steps_that_the_protocol_lists() {
    let mut settings = settings(Engine::Sim(Daemon::RoundRobin), 0, &[]);
    settings.start = Start::Clean;
    let metrics = verified::<Dfs>(&network("path:2"), &settings).metrics;
    assert_eq!((metrics.steps, metrics.moves, metrics.rounds), (14, 4, Some(7)));
    assert_eq!(metrics.settled, Some([("path".into(), 2), ("bcc".into(), 7)].into()));
}

#[test]
fn a_seed_decides_the_whole_run() {
    let counts = |&daemon: &Daemon| {
        let settings = settings(Engine::Sim(daemon), 7, &["corrupt:3"]);
        let outcome = verified::<Dfs>(&network("paper"), &settings);
        let (first, fault) = (outcome.metrics, &outcome.faults[0].metrics);
        [first.steps, first.moves, first.rounds.unwrap(), fault.steps]
    };
    let pinned = [
        [3098, 395, 194, 3125],
        [3020, 375, 54, 3148],
        [2937, 371, 184, 3143],
        [425_300, 483, 49, 759_522],
        [7483, 452, 32, 9560],
        [7277, 499, 51, 7757],
    ];
    assert_eq!(Daemon::ALL.iter().map(counts).collect::<Vec<_>>(), pinned);
}
