//! `stress`: its trials, its summary, its lines, and the commands that it prints.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, project, run};

/// No trial of this can stabilize in time.
pub(crate) const HOPELESS: &str = "stress --graph grid:40x40 --start random --timeout 0.001";

/// The lines of `text`, by trial number.
pub(crate) fn trials(text: &str) -> Vec<Value> {
    let mut trials: Vec<Value> = text.lines().map(|line| line.parse().unwrap()).collect();
    trials.sort_by_key(|trial| trial["trial"].as_u64());
    trials
}

/// `value` with the fields that `blank` picks set to whether they are there.
fn without(blank: fn(&str) -> bool, value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(|item| without(blank, item)).collect(),
        Value::Object(fields) => (fields.iter())
            .map(|(k, v)| (k, if blank(k) { json!(!v.is_null()) } else { without(blank, v) }))
            .collect(),
        other => other.clone(),
    }
}

pub(crate) fn timeless(value: &Value) -> Value {
    without(|field| field.ends_with("seconds"), value)
}

/// Runs a printed command as a user would: in a shell, with the program on its path.
#[cfg(unix)]
pub(crate) fn paste(sandbox: &Sandbox, command: &Value) -> Ran {
    let folder = std::path::Path::new(crate::support::BINARY).parent().unwrap();
    let line = format!("{} --json", command.as_str().unwrap());
    let mut shell = std::process::Command::new("/bin/sh");
    Ran::of(shell.args(["-c", &line]).env("PATH", folder).current_dir(sandbox.path("")))
}

#[test]
fn every_protocol_passes_on_every_engine_and_leaves_no_file() {
    for protocol in ["dfs", "bfs", "dfs-tree"] {
        for engine in ["threads", "pool", "sim"] {
            let sandbox = Sandbox::new();
            let line = format!("stress --protocol {protocol} --engine {engine} --trials 12 --json");
            let summary = sandbox.run(&line).json();
            let worst = &summary["worst"];
            assert_eq!(json!([summary["trials"], summary["failures"]]), json!([12, 0]));
            assert!(worst["protocol"] == protocol && !worst["engine"][engine].is_null());
            assert_eq!(worst["moves"], summary["moves"]["max"]);
            assert_eq!(summary["rounds"].is_object(), engine == "sim");
            assert_eq!(sandbox.files(), [""; 0]);
        }
    }
}

#[test]
fn the_percentiles_the_mean_and_the_histogram_are_those_of_the_lines() {
    let sandbox = Sandbox::new();
    let line = "stress --engine sim --protocol bfs --trials 100 --seed 5";
    let summary = sandbox.run(&format!("{line} --out all --json")).json();
    let moves = trials(&sandbox.read("all")).into_iter().map(|trial| trial["moves"].as_u64());
    let mut moves: Vec<_> = moves.map(Option::unwrap).collect();
    moves.sort_unstable();
    let [min, p50, p90, p99, max] = [0, 49, 89, 98, 99].map(|rank| moves[rank]);
    let expected = json!({"min": min, "p50": p50, "p90": p90, "p99": p99, "max": max});
    assert_eq!(summary["moves"], expected);
    let mut next = min;
    for bin in summary["histogram"].as_array().unwrap() {
        let range = next..=bin["to"].as_u64().unwrap();
        let inside = moves.iter().filter(|moves| range.contains(moves)).count();
        assert_eq!(json!([bin["from"], bin["trials"]]), json!([next, inside]));
        next = range.end() + 1;
    }
    assert_eq!(next, max + 1);
    let mean = moves.iter().sum::<u64>() as f64 / 100.0;
    let variance = moves.iter().map(|&it| (it as f64 - mean).powi(2)).sum::<f64>() / 99.0;
    // Student's t is 1.9842 for 99 degrees of freedom.
    let margin = 1.9842 * (variance / 100.0).sqrt();
    for (field, expected) in [("mean", mean), ("low", mean - margin), ("high", mean + margin)] {
        let found = summary["means"]["moves"][field].as_f64().unwrap();
        assert!((found - expected).abs() < margin / 1000.0, "{field}: {found}, not {expected}");
    }
    let text = sandbox.run(line).exits(0).prints("100 trials in").prints("no failure");
    let text = text.prints("95% confidence interval").prints(&format!(" {mean:.2} "));
    text.prints("p99").prints("|####").prints(summary["worst"]["repeat"].as_str().unwrap());
}

#[test]
fn a_flag_fixes_what_trials_would_draw() {
    for (flag, field, fixed) in [
        ("--wait park", "engine", json!({"threads": "park"})),
        ("--engine pool --workers 3", "engine", json!({"pool": 3})),
        ("--engine sim --daemon stall", "engine", json!({"sim": "stall"})),
        ("--register lock", "register", json!("lock")),
        ("--start clean", "start", json!("clean")),
        ("--faults none", "faults", json!([])),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("stress --graph ring:3 --trials 12 --out all {flag}")).exits(0);
        assert!(trials(&sandbox.read("all")).iter().all(|trial| trial[field] == fixed), "{flag}");
    }
}

#[cfg(unix)]
#[test]
fn the_printed_command_repeats_the_worst_trial() {
    let sandbox = Sandbox::new();
    let file = "-it's $a \"net\".txt";
    sandbox.write(file, "w,\"x,1\",y\n1,a,b\n2,b,c\n3,c,a\n4,c,d\n5,d,c\n");
    let flags = "--format csv --parallel keep --columns \"x,1\",y --protocol bfs --engine sim \
                 --daemon skewed --start random --faults corrupt --timeout 99.5";
    for flags in [flags, "--columns 2,3 --engine sim --graph cactus:5"] {
        let mut command = sandbox.command(&format!("stress --trials 20 --json {flags}"));
        let worst = &Ran::of(command.arg(format!("--graph={file}"))).json()["worst"];
        let again = paste(&sandbox, &worst["repeat"]).json();
        assert_eq!((&again["trials"], timeless(&again["worst"])), (&json!(1), timeless(worst)));
    }
}

#[cfg(unix)]
#[test]
fn time_outs_give_3_and_are_saved_with_a_command_that_replays_them() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("{HOPELESS} --trials 2 --failures=-bad's --json")).exits(3);
    let summary = ran.says("2 trials timed out").says("selfstab-threads replay ./").parsed();
    let counts = json!([summary["failures"], summary["timeouts"], summary["moves"]]);
    assert_eq!(counts, json!([2, 2, null]));
    for failure in [&summary["failed"][0], &summary["failed"][1]] {
        let report = paste(&sandbox, &failure["replay"]).exits(3).parsed();
        let found = json!([report["seed"], report["metrics"]["moves"], report["ports"]]);
        assert_eq!(found, json!([failure["seed"], failure["moves"], "shuffle"]));
    }
}

#[test]
fn every_network_of_a_graph6_file_gets_a_trial() {
    let sandbox = Sandbox::new();
    let connected_on_four_nodes = b"CF\nCU\nCV\nC]\nC^\nC~\n";
    let line = "stress --graph - --graph path:1 --trials 2 --out all";
    let ran = sandbox.run_with_input(line, connected_on_four_nodes).exits(0);
    ran.says("7 trials, one for each").prints("given the same standard input");
    let seen = trials(&sandbox.read("all")).into_iter().map(|it| json!([it["graph"], it["links"]]));
    let file = (1..).zip([3, 3, 4, 4, 5, 6]).map(|(k, links)| json!([format!("-#{k}"), links]));
    assert_eq!(Vec::from_iter(seen), Vec::from_iter(file.chain([json!(["path:1", 0])])));
}

#[test]
fn shards_add_up_to_the_whole_campaign() {
    let sandbox = Sandbox::new();
    let line = "stress --engine sim --trials 20 --seed 9 --json";
    let whole = sandbox.run(&format!("{line} --out whole")).json();
    for part in 1..=3 {
        sandbox.run(&format!("{line} --shard {part}/3 --out parts")).exits(0);
    }
    let [parts, all] = ["parts", "whole"].map(|file| json!(trials(&sandbox.read(file))));
    assert_eq!(timeless(&parts), timeless(&all));
    let mut summed = sandbox.run("summarize parts --json").json();
    summed["elapsed_seconds"] = json!(0);
    let take = |summary: &mut Value, field| summary.as_object_mut().unwrap().remove(field).unwrap();
    let counts = ["distinct_trials", "missing_trials"].map(|field| take(&mut summed, field));
    assert_eq!(json!(counts), json!([20, 0]));
    assert_eq!(timeless(&summed), timeless(&whole));
    run("stress --trials 1 --shard 1/2").exits(0).says("the same --seed").prints("0 trials");
}

#[test]
fn a_duration_ends_the_campaign() {
    let summary = run("stress --graph path:2 --duration 0.05 --json").json();
    assert!(summary["elapsed_seconds"].as_f64().unwrap() >= 0.05 && summary["failures"] == 0);
}

/// The files that the campaigns of `campaign-1-digests.jsonl` name.
pub(crate) fn write_golden_inputs(sandbox: &Sandbox) {
    let rules = std::fs::read(project("tests/golden/rules-1-tree.rules")).unwrap();
    sandbox.write("tree.rules", rules);
    sandbox.write("net.txt", "a b\nb c\nb d\n");
}

/// The stored lines hold commands that repeat them, so what a seed draws is part of the format.
#[test]
fn lines_have_the_fields_and_the_draws_of_the_golden_file() {
    let measured = |field: &str| {
        ["steps", "moves", "loops", "rounds", "settled", "disturbed", "radius"].contains(&field)
            || field.ends_with("seconds")
            || field.ends_with("bits")
    };
    let read = |name| std::fs::read_to_string(project("tests/golden").join(name)).unwrap();
    let files = ["campaign-1.jsonl", "campaign-1-rules.jsonl", "campaign-1-digests.jsonl"];
    for mut trial in trials(&files.map(read).concat()) {
        trial.as_object_mut().unwrap().remove("planned");
        let (sandbox, campaign) = (Sandbox::new(), trial["campaign"].as_str().unwrap());
        write_golden_inputs(&sandbox);
        sandbox.run(&format!("{campaign} --only {} --out one", trial["trial"])).exits(0);
        assert!(sandbox.read("one").starts_with("{\"schema\":1,"));
        let mut again = trials(&sandbox.read("one")).remove(0);
        if trial["protocol_digest"].is_null() {
            for added in ["model", "protocol_digest"] {
                again.as_object_mut().unwrap().remove(added).unwrap();
            }
        }
        assert_eq!(without(measured, &again), without(measured, &trial));
    }
}

#[test]
fn out_adds_to_trials_and_leaves_any_other_file_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("notes", "1 2\n");
    sandbox.run("stress --out notes").refuses("something other than trials");
    sandbox.run("stress --graph notes --out ./notes").refuses("this is an input");
    assert_eq!(sandbox.read("notes"), "1 2\n");

    sandbox.write("all", "{\"schema\":1,\"camp");
    sandbox.run("stress --trials 2 --out all").exits(0).says("adding to the trials");
    let text = sandbox.read("all");
    assert_eq!(trials(text.strip_prefix("{\"schema\":1,\"camp\n").unwrap()).len(), 2);

    let first = trials(text.lines().nth(1).unwrap()).remove(0);
    sandbox.write("rewritten", format!("\u{feff}{first:#}").replace('\n', " "));
    sandbox.run("stress --trials 2 --out rewritten --resume").exits(0).says("after 1 trial");
}

#[test]
fn lines_can_take_the_place_of_the_summary_until_the_pipe_closes() {
    assert_eq!(trials(&run("stress --trials 3 --out -").exits(0).stdout).len(), 3);
    assert_eq!(trials(&run(&format!("{HOPELESS} --trials 1 --out -")).exits(3).stdout).len(), 1);
    run("stress --out - --json").refuses("both need standard output");
    let (sandbox, (_, closed)) = (Sandbox::new(), std::io::pipe().unwrap());
    let mut endless = sandbox.command("stress --trials 1000000000000 --out -");
    assert_eq!(Ran::of(endless.stdout(closed)).exits(0).stderr, "");
}

#[cfg(unix)]
#[test]
fn neither_ctrl_c_nor_a_kill_loses_a_finished_trial() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = Sandbox::new();
        sandbox.write("all", "");
        let mut child = sandbox.command("stress --duration 900 --out all --json").spawn().unwrap();
        while sandbox.read("all").lines().count() < 5 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        crate::support::signal(&child, signal);
        let ran = Ran::from(child.wait_with_output().unwrap());
        let stored = sandbox.run("summarize all --json").json();
        assert!(stored["trials"].as_u64().unwrap() >= 4);
        if signal != "KILL" {
            let summary = ran.exits(130).parsed();
            let lines = trials(&sandbox.read("all"));
            let numbers: BTreeSet<_> = lines.iter().map(|it| it["trial"].as_u64()).collect();
            assert!(summary["interrupted"] == true && summary["trials"] == numbers.len());
            assert_eq!(summary["moves"], stored["moves"]);
        }
    }
}

/// A pipe with no room for another byte, so that the next write to it blocks.
#[cfg(target_os = "linux")]
fn full_pipe() -> (std::io::PipeReader, std::io::PipeWriter) {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;

    const O_NONBLOCK: i32 = 0o4000;
    let (reader, writer) = std::io::pipe().unwrap();
    let path = format!("/proc/self/fd/{}", writer.as_raw_fd());
    let filler = std::fs::File::options().write(true).custom_flags(O_NONBLOCK).open(path);
    let mut filler = filler.unwrap();
    while filler.write(&[b'\n'; 4096]).is_ok() {}
    (reader, writer)
}

/// The full pipe holds the campaign at the failed trial's line, so the signal precedes the save.
#[cfg(target_os = "linux")]
#[test]
fn a_failures_line_comes_before_its_recording_which_sigterm_abandons_and_ctrl_c_does_not() {
    for (signal, saved) in [("TERM", false), ("INT", true)] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "a.rules",
            "protocol a silent var x: 0..1 rule r: x > 0 -> x := 0 legitimate: false",
        );
        let line = "stress --protocol a.rules --graph path:2 --engine sim --trials 1 --seed 1 \
                    --failures . --out";
        let (reader, writer) = full_pipe();
        let mut child = sandbox.command(&format!("{line} -")).stdout(writer).spawn().unwrap();
        while !sandbox.path("a-1-0.rec.partial").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        crate::support::signal(&child, signal);
        let lines = std::io::read_to_string(reader).unwrap();
        // The failure gives 1 if the campaign has ended before the signal is handled.
        assert!(matches!(child.wait().unwrap().code(), Some(1 | 130)));
        assert_eq!(trials(lines.trim())[0]["saved"], "./a-1-0.rec");
        assert_eq!(sandbox.files(), &["a-1-0.rec", "a.rules"][usize::from(!saved)..]);

        sandbox.write("all", lines.trim_start());
        let resumed = sandbox.run(&format!("{line} all --resume --json")).exits(1).parsed();
        assert!(resumed["resumed_trials"] == 1 && resumed["worst"]["replay"].is_string() == saved);
    }
}

#[test]
fn bad_flags_are_refused_before_any_file_is_made() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--trials 0", "--trials"),
        ("--trials -3", "--trials"),
        ("--duration 0", "above 0"),
        ("--threads 0", "--threads"),
        ("--shard 4/3", "I/N"),
        ("--only 3", "--seed"),
        ("--only 3 --seed 1 --trials 5", "cannot be used with"),
        ("--only 18446744073709551615 --seed 1", "--only"),
        ("--daemon stall", "--engine sim"),
        ("--graph grid:40x40 --wait spin", "pool engine, which auto chose"),
        ("--graph paper --graph gird:3x3", "grid:3x3"),
        ("--graph - --graph -", "only once"),
        ("--format gml", "apply to files"),
        ("--nodes nodes.csv", "needs a --graph"),
    ] {
        sandbox.run(&format!("stress --out all {flags}")).refuses(cause);
    }
    sandbox.run("stress --out no/all").refuses("folder does not exist");
    assert_eq!(sandbox.files(), [""; 0]);
    sandbox.write("file", "");
    sandbox.run("stress --failures file/in").refuses("not a folder");
    run("stress --graph star:9000 --engine threads").refuses("--engine pool");
}
