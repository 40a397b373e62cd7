//! The programs in `examples`: a protocol in Rust gets every command, in its own terms.

#[path = "../../examples/token-ring.rs"]
#[expect(dead_code, reason = "its `main` runs as a program of its own")]
mod token_ring;

use std::path::{Path, PathBuf};
use std::process::Command;

use selfstab_threads::graph::generate;
use selfstab_threads::protocol::{Chaos, LocalRule, ReadAll, Site};
use selfstab_threads::runtime::campaign::{Campaign, Plan, Source};
use selfstab_threads::runtime::{Run, Settings};
use serde_json::{Value, json};

use self::token_ring::{Register, TokenRing, one_token};
use crate::support::{BINARY, Ran, Sandbox, answers, project};

/// `cargo test` builds the examples, unless it is given `--test`.
fn example(name: &str) -> PathBuf {
    let folder = Path::new(BINARY).parent().unwrap();
    let path = folder.join("examples").join(name).with_extension(std::env::consts::EXE_EXTENSION);
    if !path.exists() {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--examples"]).args(folder.ends_with("release").then_some("-r"));
        Ran::of(cargo.current_dir(project(""))).exits(0);
    }
    path
}

struct Program(PathBuf, Sandbox);

impl Program {
    fn new(name: &str) -> Self {
        Self(example(name), Sandbox::new())
    }

    fn run(&self, line: &str) -> Ran {
        Ran::of(Command::new(&self.0).args(line.split(' ')).current_dir(self.1.path("")))
    }

    /// Runs `line` with every file, and returns the report, once a replay has given the same.
    fn run_and_replay(&self, line: &str, field: &str) -> Value {
        let files = "--svg run.svg --dot run.dot --html run.html --record run.rec";
        let report = self.run(&format!("{line} --json --registers {files}")).json();
        assert_eq!(self.run("replay run.rec --json --registers").json(), report);
        assert!(answers(&report).iter().all(|answer| answer.is_null()));
        for file in ["run.svg", "run.dot"] {
            let text = self.1.read(file);
            assert!(text.contains(field) && !text.contains("articulation point"), "{text}");
        }
        assert!(self.1.read("run.html").contains(&format!("\"{field}\"")));
        report
    }
}

#[test]
fn hops_has_every_command() {
    let hops = Program::new("hops");
    let report = hops.run_and_replay("run ring:5 --fault corrupt:all --fault cut:0,1", "hops");
    let distances = ["0", "1", "2", "3", "4"].map(|node| &report["registers"][node]["hops"]);
    assert_eq!(json!(distances), json!([0, 4, 3, 2, 1]));
    hops.run("run path:2").prints("verified against the program's check").prints("node  hops");

    hops.run("stress --graph cactus:9 --trials 40 --out trials.jsonl").exits(0);
    let summary = hops.run("summarize trials.jsonl --json").json();
    assert_eq!(json!([summary["trials"], summary["failures"]]), json!([40, 0]));
    hops.run("sweep --graph ring:{} --sizes 4,8 --csv sweep.csv").exits(0);
    assert_eq!(hops.1.read("sweep.csv").matches("hops,").count(), 10);
}

#[test]
fn worst_searches_a_program_that_is_silent_and_one_that_is_not() {
    for (name, graph) in [("hops", "ring:6"), ("token-ring", "ring:5")] {
        let program = Program::new(name);
        let search = "--model central --trials 3000 --seed 1 --json --record r";
        let found = program.run(&format!("worst --graph {graph} {search}")).json();
        assert!(found["moves"].as_u64() > found["random"]["moves"].as_u64(), "{found}");
        let replayed = program.run("replay r --json").json();
        assert_eq!(replayed["metrics"]["moves"], found["moves"]);
    }
}

#[test]
fn a_program_offers_only_its_own_protocol() {
    let hops = Program::new("hops");
    hops.run("run paper --protocol dfs").refuses("runs only hops");
    hops.1.run("run paper --record dfs.rec").exits(0);
    hops.run("replay dfs.rec").refuses("dfs");
    for line in ["--help", "run --help", "stress --help"] {
        let help = hops.run(line).exits(0).prints("Usage: hops").stdout;
        for foreign in ["selfstab-threads", "--protocol", "--require", "--set", "bridge"] {
            assert!(!help.contains(foreign), "{foreign} in {help}");
        }
    }
}

#[test]
fn the_ring_stabilizes_on_threads_and_recovers() {
    assert!(
        std::fs::read_to_string(project("examples/token-ring.rs")).unwrap().lines().count() < 60
    );
    let ring = Program::new("token-ring");
    let report = ring.run_and_replay("run ring:7 --fault corrupt:all --window 300", "x");
    let found = json!([report["engine"], report["window"], report["faults"][0]["recovered"]]);
    assert_eq!(found, json!(["threads", 300, true]));
    let text = ring.run("run ring:7").exits(0).prints("observed, not proved").stdout;
    assert_eq!(text.matches("enabled").count(), 1, "{text}");
    ring.run("sweep --graph ring:{} --sizes 3,6 --daemon central").exits(0);
}

#[test]
fn the_ring_passes_stress_with_no_flag_for_its_network() {
    let ring = Program::new("token-ring");
    for (flags, trials) in [("--trials 30", 30), ("--graph ring:4 --window 12 --trials 500", 500)] {
        let summary = ring.run(&format!("stress {flags} --json")).json();
        assert_eq!(json!([summary["trials"], summary["failures"]]), json!([trials, 0]));
    }
}

#[test]
fn the_ring_finds_its_direction_from_any_root_and_refuses_other_networks() {
    let ring = Program::new("token-ring");
    let checked = ring.run("check ring:4 --root 2 --model central --json").json();
    assert_eq!(checked["results"][0]["verdict"], "stabilizes");
    ring.run("run ring:6 --ports shuffle --root 4 --model central").exits(0);
    ring.run("run path:4").refuses("needs a ring, and this network is none: node 0 has degree 1");
    ring.run("run ring:4 --fault cut:0,1").refuses("takes a link down");
    ring.1.write("two.txt", "a b\nb c\nc a\nd e\ne f\nf d\n");
    ring.run("run two.txt").refuses("2 connected components");
}

/// The ring without the root's rule.
struct Broken;

impl LocalRule for Broken {
    const NAME: &'static str = "broken";
    const RING: bool = true;
    type Register = Register;

    fn next(own: &Register, neighbours: &[Register], site: &Site) -> Register {
        if site.is_root() { own.clone() } else { TokenRing::next(own, neighbours, site) }
    }

    fn arbitrary(site: &Site, chaos: &mut Chaos) -> Register {
        TokenRing::arbitrary(site, chaos)
    }
}

/// Each processor adds up the ids around it, with its own.
struct SumOfIds;

impl LocalRule for SumOfIds {
    const NAME: &'static str = "sum-of-ids";
    const IDS: bool = true;
    type Register = (u32, u32);

    fn next(_: &(u32, u32), neighbours: &[(u32, u32)], site: &Site) -> (u32, u32) {
        let id = site.id().unwrap();
        (id, id + neighbours.iter().map(|&(id, _)| id).sum::<u32>())
    }

    fn arbitrary(_: &Site, chaos: &mut Chaos) -> (u32, u32) {
        (chaos.up_to(99), chaos.up_to(99))
    }
}

#[test]
fn a_local_rule_reads_every_live_neighbour() {
    let mut settings = Settings::default();
    settings.faults = ["corrupt:all", "cut:0,2"].map(|fault| fault.parse().unwrap()).into();
    let run = Run::<ReadAll<SumOfIds>>::new(generate("star:5", 0).unwrap(), settings);
    let end = run.execute().unwrap().configuration;
    let sums = Vec::from_iter(end.network().nodes().map(|node| end.register(node).1));
    assert_eq!(sums, [1 + 3 + 4, 1, 2, 3, 4]);
}

#[test]
fn with_a_rule_broken_the_ring_fails_every_trial() {
    let mut plan = Plan::default();
    plan.graphs = vec![Source::generator("ring:4").unwrap()];
    plan.trials = 0..10;
    let summary = Campaign::<ReadAll<Broken>>::new(plan).legitimate(one_token).execute().unwrap();
    assert_eq!((summary.trials, summary.failures), (10, 10));
    assert!(summary.failed.iter().all(|trial| trial.verdict.name() == "wrong"));
}
