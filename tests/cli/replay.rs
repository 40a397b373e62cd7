//! `--record` and `replay`.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::support::{Sandbox, project};

/// Writes `edited.rec`: `run.rec` with its header and body changed by `edit`.
fn forge(sandbox: &Sandbox, edit: impl FnOnce(&mut Value, &mut Value)) {
    let mut text = String::new();
    GzDecoder::new(&std::fs::read(sandbox.path("run.rec")).unwrap()[..])
        .read_to_string(&mut text)
        .unwrap();
    let [mut header, mut body] =
        [0, 1].map(|line| text.lines().nth(line).unwrap().parse().unwrap());
    edit(&mut header, &mut body);
    let mut file = GzEncoder::new(Vec::new(), Compression::fast());
    writeln!(file, "{header}\n{body}").unwrap();
    sandbox.write("edited.rec", file.finish().unwrap());
}

#[test]
fn a_replay_prints_the_report_of_its_run() {
    let sandbox = Sandbox::new();
    for flags in
        ["--wait yield --ports shuffle", "--engine pool --protocol bfs", "--engine sim --root 7"]
    {
        let faults = "--fault corrupt:5 --fault cut:10,11 --fault node:12";
        let line =
            format!("run --graph paper --json --registers --record run.rec {faults} {flags}");
        let report = sandbox.run(&line).json();
        assert_eq!(sandbox.run("replay run.rec --json --registers").json(), report);
        assert_eq!(report["metrics"]["rounds"].is_null(), !flags.contains("sim"));
    }
}

#[test]
fn recordings_of_format_1_replay() {
    let sandbox = Sandbox::new();
    for protocol in ["dfs", "bfs", "dfs-tree"] {
        let recording =
            std::fs::read(project(&format!("tests/golden/recording-1-{protocol}.rec"))).unwrap();
        let report = sandbox.run_with_input("replay - --json", &recording).json();
        let found =
            json!([report["protocol"], report["unreachable"], report["faults"][1]["fault"]]);
        assert_eq!(found, json!([protocol, ["14", "15", "16"], "cut:11,14"]));
    }
}

#[test]
fn recordings_of_format_2_replay() {
    let replay = |kind: &str| {
        let file = std::fs::read(project(&format!("tests/golden/recording-2-{kind}.rec"))).unwrap();
        Sandbox::new().run_with_input("replay - --json --registers", &file)
    };
    let ring = replay("window").json();
    let found = json!([ring["parameters"], ring["window"], ring["registers"]["3"]]);
    assert_eq!(found, json!([{"K": 9}, 10, {"x": 6}]));

    let outage = replay("outage").json();
    assert_eq!(
        json!([outage["faults"][1]["fault"], outage["unreachable"]]),
        json!(["up:3", ["4"]])
    );

    let search = replay("search").exits(1).parsed();
    let found = json!([search["verdict"], search["model"], search["metrics"]["moves"]]);
    assert_eq!(found, json!(["livelock", "central", 15]));
    assert_eq!(search["message"], "livelock: a cycle of 15 moves can repeat for ever");

    // This one's run also left a report, of which a later release may drop or change no field.
    let report = std::fs::read(project("tests/golden/report-1-matching.json")).unwrap();
    let (report, replayed): (Value, _) =
        (serde_json::from_slice(&report).unwrap(), replay("composite").json());
    for (field, value) in report.as_object().unwrap() {
        assert_eq!(&replayed[field], value, "{field}");
    }
}

#[test]
fn recordings_of_format_3_replay() {
    let replay = |kind: &str| {
        let file = std::fs::read(project(&format!("tests/golden/recording-3-{kind}.rec"))).unwrap();
        Sandbox::new().run_with_input("replay - --json --registers", &file)
    };
    for (kind, protocol) in [("central", "token-ring"), ("synchronous", "herman")] {
        let report = replay(kind).json();
        let found =
            json!([report["protocol"], report["engine"], report["model"], report["window"]]);
        assert_eq!(found, json!([protocol, "threads", kind, 10]));
    }
    let paths = replay("inputs").json();
    assert_eq!(
        json!([paths["registers"]["c"]["d"], paths["inputs"]["a"]["km"]["c"]]),
        json!([5, 9])
    );

    let error = replay("error").exits(1).parsed();
    assert_eq!(error["verdict"], "panicked");
    assert!(error["message"].as_str().unwrap().starts_with("zero.rules:4: in rule `divide`"));
}

#[test]
fn at_its_cap_a_recording_says_so_and_replays_its_beginning() {
    let sandbox = Sandbox::new();
    let whole = sandbox
        .run("run --graph grid:12x12 --json --record run.rec --record-cap 1")
        .says("cap of 1 MiB")
        .json();
    let replay = sandbox.run("replay run.rec --json").exits(3).says("reached its cap");
    assert_eq!(replay.parsed()["metrics"]["steps"], whole["metrics"]["steps"]);
    let part = replay.stderr.split_once("made their ").unwrap().1.split(' ').next().unwrap();
    let part: u64 = part.replace(',', "").parse().unwrap();
    let whole = whole["metrics"]["moves"].as_u64().unwrap();
    assert!(0 < part && part < whole, "{part} of {whole}");
}

#[test]
fn a_damaged_or_newer_file_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("run --graph paper --record run.rec").exits(0);
    let bytes = std::fs::read(sandbox.path("run.rec")).unwrap();
    let mut flipped = bytes.clone();
    flipped[bytes.len() - 6] ^= 1;
    for (contents, cause) in [
        (&bytes[..bytes.len() / 2], "truncated or damaged"),
        (&bytes[..bytes.len() - 1], "truncated or damaged"),
        (&flipped, "truncated or damaged"),
        (b"a b\n", "not a recording"),
        (b"", "not a recording"),
    ] {
        sandbox.write("bad.rec", contents);
        sandbox.run("replay bad.rec").refuses(cause);
    }
    forge(&sandbox, |header, _| header["version"] = json!(99));
    sandbox.run("replay edited.rec").refuses("format version 99");
    forge(&sandbox, |header, _| header["protocol"] = json!("hops"));
    sandbox.run("replay edited.rec").refuses("\"hops\" is not built in");
    forge(&sandbox, |_, body| body["logs"] = json!([]));
    sandbox.run("replay edited.rec").refuses("do not fit");
    sandbox.run("replay run.rec --csv run.rec").refuses("will not be overwritten");
}

/// Each of two processors writes, and then reads the other's register as it was before.
#[test]
fn a_forged_stale_read_is_shown_as_a_cycle() {
    let sandbox = Sandbox::new();
    sandbox.run("run --graph path:2 --start clean --record run.rec").exits(0);
    let log = json!([{"w": [0, 0]}, {"r": [0, 0, 0, 0]}]);
    forge(&sandbox, |_, body| body["logs"] = json!([log, log]));
    let ran = sandbox.run("replay edited.rec").exits(1).says("form a cycle");
    ran.says("processor 0 wrote version 1 of register 0 after processor 1 read version 0")
        .says("processor 1 wrote version 1 of register 1 after processor 0 read version 0");
}

#[test]
fn a_forged_value_is_a_mismatch() {
    let sandbox = Sandbox::new();
    sandbox.run("run --graph path:2 --start clean --record run.rec").exits(0);
    forge(&sandbox, |_, body| body["start"]["registers"][1]["count"] = json!(7));
    sandbox.run("replay edited.rec").exits(1).says("the replay differs from the recording");
}
