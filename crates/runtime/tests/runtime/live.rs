//! A run that a person watches and steers.

use std::time::Duration;

use selfstab_runtime::internal::{LiveControl, MonitorPhase, Sample};
use selfstab_runtime::protocol::{Dfs, Model, Protocol};
use selfstab_runtime::{Engine, Outcome, Replay, Run, Settings, Verdict, Wait};

use crate::support::{network, reread, settings};
use crate::textbook::{Ring, one_token};

fn recorded(model: Model) -> Settings {
    let mut settings = settings(Engine::Threads(Wait::Backoff), 1, &["corrupt:1"]);
    (settings.model, settings.record) = (Some(model), Some(1 << 26));
    settings
}

/// Waits for the monitor's verdict, and then asks for two faults and for the end while paused.
fn steer<P: Protocol>(control: &LiveControl, second: &'static str) -> impl FnMut(Sample<P>) + Send {
    control.set_pace(Duration::from_micros(10));
    let mut has_asked = false;
    move |sample| {
        if has_asked {
            control.finish();
        } else if (sample.phase, sample.struck) == (MonitorPhase::Legitimate, 1) {
            control.set_paused(true);
            ["node:2", second]
                .into_iter()
                .for_each(|fault| control.request(fault.parse().unwrap()));
            has_asked = true;
        }
    }
}

fn faults<P: Protocol>(outcome: &Outcome<P>) -> Vec<String> {
    assert_eq!(outcome.verdict, Verdict::Verified);
    outcome.faults.iter().map(|recovery| recovery.fault.to_string()).collect()
}

#[test]
fn requested_faults_strike_in_order_and_replay() {
    let control = LiveControl::default();
    let run = Run::<Dfs>::new(network("ring:5"), recorded(Model::ReadWrite));
    let outcome = run.live(&control, steer(&control, "cut:0,1")).execute().unwrap();
    assert_eq!(faults(&outcome), ["corrupt:1", "node:2", "cut:0,1"]);
    assert_eq!(faults(&Replay::new(&reread(&outcome)).execute().unwrap()), faults(&outcome));
}

#[test]
fn a_ring_keeps_moving_until_the_person_finishes() {
    for model in [Model::ReadWrite, Model::Central, Model::Synchronous] {
        let control = LiveControl::default();
        let run = Run::<Ring<16>>::new(network("ring:5"), recorded(model)).legitimate(one_token);
        let outcome = run.live(&control, steer(&control, "corrupt:all")).execute().unwrap();
        assert_eq!(faults(&outcome), ["corrupt:1", "node:2", "corrupt:all"]);
        let replayed = Replay::new(&reread(&outcome)).legitimate(one_token).execute().unwrap();
        assert_eq!(faults(&replayed), faults(&outcome));
    }
}
