//! Executions that a search found: a replay confirms a true claim, and refuses a false one.

use selfstab_runtime::internal::{Act, Ending, Execution};
use selfstab_runtime::protocol::Model;
use selfstab_runtime::{
    Configuration, Daemon, Recording, RecordingFile, Replay, ReplayError, Settings, Verdict,
};

use crate::support::network;
use crate::textbook::{Colouring, proper, values};

/// Two neighbours start in a clash on colour 0. Each act is a processor and its one roll.
fn replay(
    by: Option<Daemon>,
    steps: &[&[(u32, u32)]],
    ending: Ending,
) -> Result<Verdict, ReplayError> {
    let act = |&(node, roll): &(u32, u32)| Act { node, rolls: vec![roll] };
    let steps = steps.iter().map(|acts| acts.iter().map(act).collect()).collect();
    let model = by.map_or(Model::ReadWrite, Daemon::model);
    let execution = Execution { model, registers: values(&[0, 0]), locals: vec![], steps, ending };
    let settings = Settings::default();
    let clean = Configuration::<Colouring<false>>::clean((), network("path:2").into(), &settings);
    let made = execution.recording(&clean.unwrap(), &settings)?;
    let mut file = Vec::new();
    made.write(&mut file).unwrap();
    let recording = RecordingFile::read(&file[..])?.parse::<Colouring<false>>()?;
    Ok(Replay::new(&recording).check(proper).execute()?.verdict)
}

#[test]
fn true_endings_are_confirmed() {
    let (central, together) = (Some(Daemon::Central), Some(Daemon::Synchronous));
    assert_eq!(replay(central, &[&[(1, 2)]], Ending::Legitimate).unwrap(), Verdict::Verified);
    let there_and_back: &[&[_]] = &[&[(0, 3), (1, 3)], &[(0, 3), (1, 3)]];
    let verdict = replay(together, there_and_back, Ending::Cycle { from: 0 }).unwrap();
    assert_eq!(verdict.name(), "livelock");
    // Under read/write atomicity both read before either writes.
    let one_by_one = [&[(0, 3)][..], &[(1, 3)]].repeat(6);
    assert_eq!(replay(None, &one_by_one, Ending::Cycle { from: 0 }).unwrap().name(), "livelock");
}

#[test]
fn false_endings_are_refused() {
    let (central, together) = (Some(Daemon::Central), Some(Daemon::Synchronous));
    let cases: [(_, &[&[_]], _, _); 9] = [
        (together, &[&[(0, 3), (1, 3)]], Ending::Cycle { from: 0 }, "the cycle does not end"),
        (together, &[&[(0, 3), (1, 3)]], Ending::Legitimate, "can still move"),
        (together, &[&[(0, 3)]], Ending::Open, "sits out"),
        (central, &[&[(0, 3)], &[(1, 3)]], Ending::Open, "not enabled"),
        (central, &[&[(0, 3)]], Ending::Deadlock, "passes the check"),
        (central, &[], Ending::Deadlock, "can still move"),
        (central, &[&[(0, 3)]], Ending::Error, "no error"),
        (central, &[&[(0, 3), (1, 3)]], Ending::Open, "do not fit"),
        (None, &[&[(2, 0)]], Ending::Open, "do not fit"),
    ];
    for (daemon, steps, ending, cause) in cases {
        let error = replay(daemon, steps, ending).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn edited_totals_are_refused() {
    let steps = vec![vec![Act { node: 1, rolls: vec![2] }]];
    let (model, ending) = (Model::Central, Ending::Legitimate);
    let execution = Execution { model, registers: values(&[0, 0]), locals: vec![], steps, ending };
    let settings = Settings::default();
    let clean = Configuration::<Colouring<false>>::clean((), network("path:2").into(), &settings);
    let stored = serde_json::to_value(execution.recording(&clean.unwrap(), &settings).unwrap());
    for total in ["moves", "steps", "loops", "max_register_bits"] {
        let mut edited = stored.as_ref().unwrap().clone();
        edited["end"]["metrics"][total] = 7.into();
        let recording: Recording<Colouring<false>> = serde_json::from_value(edited).unwrap();
        let replayed = Replay::new(&recording).check(proper).execute();
        assert!(matches!(replayed.err(), Some(ReplayError::Mismatch(_))), "{total}");
    }
}
