//! `stress` and `sweep` on rules files, and campaigns that keep their network in place.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::stress::trials;
use crate::support::{Sandbox, run};
use crate::sweep::{cells, rows};

/// At rest at once, and legitimate if the root, or else its neighbour on port 0, has the id `WANT`.
fn wants(who: &str) -> String {
    format!(
        "protocol wants network ring silent param WANT = 0 var x: 0..n
         rule note: x != {who} -> x := {who}
         legitimate: all(p in nodes where p.root: p.x == WANT)"
    )
}

/// Only a start with a 1 in it is wrong.
const STUCK: &str = "protocol stuck silent var x: 0..2 rule drop: x == 2 -> x := 0
                     legitimate: all(p in nodes: p.x == 0)";

fn lines(flags: &str) -> Vec<Value> {
    trials(&run(&format!("stress --engine sim --seed 3 --out - {flags}")).exits(0).stdout)
}

fn verbs(trials: &[Value]) -> BTreeSet<&str> {
    let faults = trials.iter().flat_map(|trial| trial["faults"].as_array().unwrap());
    faults.map(|it| it["fault"].as_str().unwrap().split(':').next().unwrap()).collect()
}

#[test]
fn a_declared_network_is_all_that_is_drawn_and_it_is_never_cut() {
    let rings = lines("--protocol token-ring --set K=70 --window 30 --trials 30");
    assert!(rings.iter().all(|it| it["nodes"].as_u64() >= Some(3) && it["window"] == 30));
    assert!(BTreeSet::from_iter(rings.iter().map(|it| it["nodes"].as_u64())).len() > 4);
    assert!(verbs(&rings).into_iter().eq(["corrupt"]));
    assert_eq!(lines("--protocol token-ring --graph random:4:4 --trials 10").len(), 10);
    assert!(verbs(&lines("--protocol hops --trials 40")).contains("cut"));
}

#[test]
fn a_network_or_a_fault_that_the_file_refuses_is_an_error() {
    for (flags, cause) in [
        ("--graph ring:4 --graph grid:3x3", "grid:3x3: "),
        ("--graph all:2", "none of its 2 networks"),
        ("--set K=0", "which is empty"),
        ("--faults outages", "declares the network"),
    ] {
        run(&format!("stress --protocol token-ring {flags}")).refuses(cause);
    }
    run("sweep --protocol token-ring --graph path:{} --sizes 4").refuses("needs a ring");
}

#[test]
fn all_gives_each_small_network_that_the_protocol_accepts() {
    assert_eq!(lines("--graph all:4 --trials 1").len(), 1 + 1 + 2 + 6);
    let ran = run("stress --protocol token-ring --graph all:5 --trials 1 --engine sim --out -");
    let rings = trials(&ran.exits(0).says("accepts 3 of its 31 networks").stdout);
    assert_eq!(Vec::from_iter(rings.iter().map(|it| &it["nodes"])), [3, 4, 5]);
    run("stress --graph all:9").refuses("from 1 to 8");
}

#[test]
fn composite_daemons_and_outages_are_drawn_only_on_request() {
    let drawn = lines("--protocol hops --trials 40");
    let daemons = BTreeSet::from_iter(drawn.iter().map(|it| it["engine"]["sim"].as_str().unwrap()));
    assert!(daemons.into_iter().eq("adversary random round-robin shuffle skewed stall".split(' ')));
    assert!(!verbs(&drawn).contains("down"));
    let named = lines("--protocol hops --daemon synchronous --faults outages --trials 40");
    assert!(named.iter().all(|it| it["engine"]["sim"] == "synchronous"));
    assert!(verbs(&named).contains("down"));
    run("stress --engine sim --daemon central").refuses("for rules files");
    run("sweep --graph ring:{} --sizes 3 --daemon central").refuses("for rules files");
}

#[test]
fn the_root_the_ids_and_the_ports_vary_unless_they_are_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("id.rules", wants("id"));
    sandbox.write("succ.rules", wants("succ.id"));
    for (flags, exit) in [
        ("id.rules --root 0 --ids input", 0),
        ("id.rules --root 0", 1),
        ("id.rules --ids input", 1),
        ("succ.rules --set WANT=1 --root 0 --ids input --ports input", 0),
        ("succ.rules --set WANT=1 --root 0 --ids input", 1),
    ] {
        let line = "stress --graph ring:5 --engine sim --trials 8 --seed 1 --protocol";
        sandbox.run(&format!("{line} {flags}")).exits(exit);
    }
    run("stress --graph ring:5 --root 7").refuses("--root");
}

#[cfg(unix)]
#[test]
fn a_failed_trial_repeats_by_its_command_and_replays_without_the_file() {
    use crate::stress::{paste, timeless};

    let sandbox = Sandbox::new();
    sandbox.write("it's.rules", wants("id"));
    let line = "stress --protocol it's.rules --set WANT=1 --engine sim --daemon central --json";
    let mut failed = sandbox.run(&format!("{line} --trials 20")).exits(1).parsed()["worst"].take();
    let mut again = paste(&sandbox, &failed["repeat"]).exits(1).parsed()["worst"].take();
    std::fs::remove_file(sandbox.path("it's.rules")).unwrap();
    for trial in [&mut failed, &mut again] {
        let report = paste(&sandbox, &trial["replay"].take()).exits(1).parsed();
        assert_eq!(report["metrics"]["moves"], trial["moves"]);
        assert!(report["verdict"] == "wrong" && trial["saved"].take().is_string());
    }
    assert_eq!(timeless(&again), timeless(&failed));
}

#[test]
fn a_campaign_starts_from_saved_registers() {
    let sandbox = Sandbox::new();
    sandbox.write("stuck.rules", STUCK);
    let line = "stress --protocol stuck.rules --faults none --trials 6 --start start.json";
    for (x, exit, failures) in [(2, 0, 0), (1, 1, 6)] {
        let registers = json!({"0": {"x": 0}, "1": {"x": x}});
        sandbox.write("start.json", json!({"registers": registers}).to_string());
        let summary = sandbox.run(&format!("{line} --graph path:2 --json")).exits(exit).parsed();
        assert!(summary["failures"] == failures && summary["worst"]["given_start"] == true);
        assert!(summary["worst"]["repeat"].as_str().unwrap().contains("--start start.json"));
    }
    sandbox.run(line).refuses("exactly one network");
    sandbox.run(&format!("{line} --graph path:2 --ports shuffle")).refuses("keeps the ports");
    sandbox.run(&format!("{line} --graph path:2 --out start.json")).refuses("this is an input");
}

#[test]
fn a_sweep_has_parameters_and_windows_and_tells_two_variants_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("copy.rules", sandbox.run("protocols token-ring").stdout);
    let line = "sweep --graph ring:{} --sizes 4 --trials 1 --daemon central --window 40 --protocol";
    let ran = sandbox.run(&format!("{line} token-ring,copy.rules,hops --csv a.csv"));
    ran.exits(0).prints("observed, not proved");
    let found = cells(&rows(&sandbox.read("a.csv")), "protocol parameters window verdict");
    assert_eq!(
        found,
        ["token-ring K=4 40 verified", "copy.rules K=4 40 verified", "hops   verified"]
    );
    sandbox.run(&format!("{line} copy.rules --set K=6 --csv a.csv")).exits(0);
    assert_eq!(cells(&rows(&sandbox.read("a.csv")), "protocol parameters"), ["token-ring K=6"]);
    sandbox.run(&format!("{line} copy.rules --csv copy.rules")).refuses("this is an input");
}

#[test]
fn a_sweep_does_not_say_that_a_ring_at_rest_has_stabilized() {
    let line =
        "sweep --graph ring:{} --sizes 4 --trials 1 --seed 1 --protocol token-ring --set K=1";
    run(line).exits(1).says("seed 1: it came to rest");
}

#[test]
fn a_campaign_runs_in_the_model_of_the_flag_or_else_of_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "declared.rules",
        STUCK.replace("0..2", "0..1 model central").replace("== 2", "== 1"),
    );
    for (flags, model, engine) in [
        ("", "central", "threads"),
        ("--engine sim", "central", "sim"),
        ("--model synchronous", "synchronous", "threads"),
        ("--daemon distributed --engine threads", "distributed", "threads"),
        ("--engine sim --daemon stall", "read-write", "sim"),
    ] {
        let line = format!("stress --protocol declared.rules --trials 4 --json {flags}");
        let ran = sandbox.run(line.trim_end());
        assert_eq!(ran.stderr.contains("--model central"), model != "central", "{ran:?}");
        let summary = ran.json();
        let repeat = summary["worst"]["repeat"].as_str().unwrap().split_once(' ').unwrap().1;
        let again = sandbox.run(&format!("{repeat} --json")).json();
        for found in [&summary, &summary["worst"], &again["worst"]] {
            assert_eq!(found["model"], model, "{flags}");
        }
        assert!(!summary["worst"]["engine"][engine].is_null(), "{flags}");
    }
    run("stress --protocol colouring --trials 1").says("--model central");
    run("stress --protocol colouring --model central --engine pool").refuses("--engine threads");

    let line =
        "sweep --graph ring:{} --sizes 4 --trials 1 --csv a.csv --protocol declared.rules,hops";
    for (flags, expected) in [
        ("", ["central sim central", "read-write sim random"]),
        (" --model synchronous --engine threads", ["synchronous threads "; 2]),
    ] {
        sandbox.run(&format!("{line}{flags}")).exits(0).prints(" model ");
        assert_eq!(cells(&rows(&sandbox.read("a.csv")), "model engine daemon"), expected);
    }
}

/// It is legitimate only if each node has the inputs that the files below give it, whatever its id.
const INPUTS: &str = "protocol inputs silent input size: 0..9 link km: 0..9 var seen: 0..n
    rule note: seen != id -> seen := id
    let total = sum(q in neighbours: km[q])
    legitimate: all(p in nodes: p.total == p.size)";

#[test]
fn inputs_come_from_attributes_and_follow_their_nodes_and_links() {
    let sandbox = Sandbox::new();
    sandbox.write("inputs.rules", INPUTS);
    sandbox.write("net-3.csv", "from,to,km,kind\na,b,1,road\nb,c,3,road\na,c,5,rail\n");
    sandbox.write("sizes.csv", "id,size\na,1\nb,4\nc,3\n");
    let flags = "--protocol inputs.rules --nodes sizes.csv --engine sim --trials 8 --seed 1";
    let stress = format!("stress --graph net-3.csv --faults corrupt {flags}");
    let summary = sandbox.run(&format!("{stress} --where kind=road --json")).json();
    let repeat = summary["worst"]["repeat"].as_str().unwrap();
    assert!(repeat.contains("--nodes sizes.csv") && repeat.contains("kind=road"), "{repeat}");
    sandbox.run(&stress).exits(1).says("8 trials failed");
    sandbox.run(&format!("{stress} --out sizes.csv")).refuses("this is an input");

    let sweep = format!("sweep --graph net-{{}}.csv --sizes 3 --ports shuffle {flags}");
    sandbox.run(&format!("{sweep} --where kind=road")).exits(0);
    sandbox.run(&sweep).exits(1);
    sandbox
        .run("stress --protocol inputs.rules --trials 1")
        .says("draws the values of `size`, `km`");
}

/// The one processor tosses a fair coin until it shows 1, which takes two moves on average.
#[test]
fn the_confidence_interval_holds_the_exact_mean_of_a_random_protocol() {
    let sandbox = Sandbox::new();
    let coin = "protocol coin silent var x: 0..1 rule toss: x == 0 -> x := random(0..1)
                legitimate: all(p in nodes: p.x == 1)";
    sandbox.write("coin.rules", coin);
    let line = "stress --protocol coin.rules --graph path:1 --daemon central --start clean \
                --faults none --trials 400 --seed 1 --json";
    let moves = sandbox.run(line).json()["means"]["moves"].take();
    let [low, high] = ["low", "high"].map(|end| moves[end].as_f64().unwrap());
    assert!((low..high).contains(&2.0) && high - low < 0.4, "{moves}");
}

#[test]
fn a_recurrent_condition_that_never_holds_is_counted() {
    let sandbox = Sandbox::new();
    let blink = "protocol blink var x: 0..1 rule flip: true -> x := 1 - x legitimate: true";
    let line = "stress --protocol blink.rules --graph path:2 --engine sim --trials 3 --json";
    for (value, trials) in [(1, Value::Null), (2, json!(3))] {
        sandbox.write("blink.rules", format!("{blink} recurrent for p in nodes: p.x == {value}"));
        assert_eq!(sandbox.run(line).json()["with_unseen_conditions"], trials);
    }
}
