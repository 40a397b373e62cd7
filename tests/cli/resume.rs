//! Campaigns that end early, and `--resume`.

use serde_json::json;

use crate::stress::{HOPELESS, timeless, trials, write_golden_inputs};
use crate::support::{Ran, Sandbox, project};

#[test]
fn resuming_runs_exactly_the_missing_trials_and_finds_the_seed() {
    let (sandbox, line) = (Sandbox::new(), "stress --engine sim --trials 12 --resume --json");
    let whole = sandbox.run(&format!("{line} --out whole")).json();
    let text = sandbox.read("whole");
    let five = String::from_iter(text.split_inclusive('\n').skip(3).take(5));
    for (head, tail) in [("", ""), ("", &text[..200]), ("{\"sch\n", "\0\0"), ("\0\0\n", "")] {
        let kept = format!("{head}{five}{tail}");
        sandbox.write("part", &kept);
        let summary = sandbox.run(&format!("{line} --out part")).says("after 5 trials").json();
        assert_eq!(json!([summary["trials"], summary["resumed_trials"]]), json!([12, 5]));
        assert_eq!(summary["moves"], whole["moves"]);
        let after = sandbox.read("part");
        let all = trials(&format!("{five}{}", after.strip_prefix(&kept).unwrap().trim_start()));
        assert_eq!(timeless(&json!(all)), timeless(&json!(trials(&text))));
        sandbox.run(&format!("{line} --out part")).exits(0);
        assert_eq!(sandbox.read("part"), after);
    }
}

#[test]
fn resuming_heeds_its_own_campaign_and_shard_alone() {
    let (sandbox, line) = (Sandbox::new(), "stress --engine sim --trials 6 --out all --resume");
    sandbox.run(&format!("{line} --seed 1 --shard 1/2")).exits(0);
    let other_shard = sandbox.run(&format!("{line} --shard 2/2 --json")).json();
    assert_eq!(json!([other_shard["seed"], other_shard["trials"]]), json!([1, 3]));
    sandbox.run(&format!("{line} --seed 2")).exits(0).says("holds another campaign");
    assert_eq!(sandbox.run("summarize all --json").json()["distinct_trials"], 12);
    sandbox.run(line).refuses("give --seed");
    sandbox.run("stress --resume").refuses("--out");
    sandbox.run("stress --resume --out -").refuses("plain file");
}

#[test]
fn resuming_refuses_files_that_have_changed() {
    let base = "protocol base silent var x: 0..2 rule drop: x > 0 -> x := 0
                legitimate: all(p in nodes: p.x == 0)";
    let top = "protocol top silent use \"base.rules\" var y: 0..2 rule copy: y != x -> y := x
               legitimate: all(p in nodes: p.y == 0)";
    let start = r#"{"registers": {"a": {"x": 1, "y": 0}, "b": {"x": 0, "y": 0}}}"#;
    let files = [("base.rules", base), ("top.rules", top), ("net", "a b\n"), ("start", start)];
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(name, text));
    let line =
        "stress --protocol top.rules --graph net --start start --engine sim --seed 1 --out all";
    sandbox.run(&format!("{line} --trials 2")).exits(0);
    let stored = sandbox.read("all");
    for ((name, text), (old, new), what) in [
        (files[0], ("x := 0", "x := 1"), "the protocol changed"),
        (files[1], ("y := x", "y := 1"), "the protocol changed"),
        (files[2], ("a b", "b a"), "the network or the start registers changed"),
        (files[3], ("1", "2"), "the network or the start registers changed"),
    ] {
        sandbox.write(name, text.replace(old, new));
        sandbox.run(&format!("{line} --trials 4 --resume")).refuses(what);
        assert_eq!(sandbox.read("all"), stored);
        sandbox.write(name, text);
    }
    sandbox.run(&format!("{line} --trials 4 --resume")).exits(0).says("after 2 trials");

    sandbox.write("top.rules", top.replace("0..2", "0..3"));
    sandbox.run(&format!("{line} --trials 1")).exits(0);
    sandbox.run("summarize all").exits(0).says("different versions of the protocol");
    let resumed = sandbox.run(&format!("{line} --trials 4 --resume"));
    resumed.exits(0).says("are left out").says("after 1 trial");
}

#[test]
fn golden_lines_resume_with_or_without_digests() {
    for (file, has_digests) in [("campaign-1-digests.jsonl", true), ("campaign-1.jsonl", false)] {
        let lines = std::fs::read_to_string(project("tests/golden").join(file)).unwrap();
        let sandbox = Sandbox::new();
        write_golden_inputs(&sandbox);
        sandbox.write("all", &lines);
        let first = trials(&lines).remove(0);
        let (campaign, number) = (first["campaign"].as_str().unwrap(), &first["trial"]);
        let ran = sandbox.run(&format!("{campaign} --only {number} --out all --resume"));
        let ran = ran.exits(0).says("after 1 trial");
        assert_eq!(ran.stderr.contains("no digests"), !has_digests);
        assert_eq!(sandbox.read("all"), lines);
    }
}

#[test]
fn a_failure_from_before_still_fails_the_resumed_campaign() {
    let (sandbox, line) = (Sandbox::new(), format!("{HOPELESS} --trials 1 --out all --resume"));
    sandbox.run(&line).exits(3);
    sandbox.run(&line).exits(3).says("resuming after 1 trial").prints("1 failure");
}

#[test]
fn an_error_costs_neither_the_summary_nor_a_failure() {
    let sandbox = Sandbox::new();
    let flags = "--graph star:9000 --engine threads --threads 1 --json";
    let summary = sandbox.run(&format!("stress --graph ring:3 {flags}")).exits(2).parsed();
    assert_eq!(summary["trials"], 1);
    assert!(summary["error"].as_str().unwrap().contains("--engine pool"));
    let hopeless = "--graph grid:14x14 --start random --timeout 0.000001";
    let ran = sandbox.run(&format!("stress {hopeless} {flags}")).exits(3).says("--engine pool");
    assert_eq!(ran.parsed()["failures"], 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_named_pipe_that_closes_is_an_error() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("stress --out /dev/full").exits(2).says("/dev/full: cannot write");
    ran.prints("then stopped by an error");
    let mut failing = sandbox.command(&format!("{HOPELESS} --trials 1"));
    let full = std::fs::File::create("/dev/full").unwrap();
    Ran::of(failing.stdout(full)).exits(3).says("cannot write to standard output");

    let line =
        "mkfifo pipe; head -n 1 pipe >/dev/null & exec \"$0\" stress --trials 100000 --out pipe";
    sandbox.shell(line).exits(2).says("pipe: cannot write").prints("then stopped by an error");
}
