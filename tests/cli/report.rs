//! What `run` prints.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, answers, project, run};

#[test]
fn the_main_job_runs_64_threads_from_a_random_state() {
    let report = run("run --graph grid:8x8 --json").json();
    let graph = json!({"source": "grid:8x8", "nodes": 64, "links": 112, "connected_components": 1});
    assert_eq!(report["graph"], graph);
    let fields = ["schema", "protocol", "engine", "start", "stabilized", "verified"];
    assert_eq!(
        json!(fields.map(|key| &report[key])),
        json!([1, "dfs", "threads", "random", true, true])
    );
    assert!(report["seed"].as_u64().unwrap() < 1 << 53);
    assert!(report["metrics"]["moves"].as_u64().unwrap() >= 64);
    assert_eq!(report["metrics"]["rounds"], Value::Null);
    let all: Vec<_> = (0..64).map(|node| node.to_string()).collect();
    assert_eq!(json!(answers(&report)), json!([[], [], [all], [all]]));
}

#[test]
fn the_papers_answers_come_in_one_order_whatever_ran() {
    let first = run("run --graph paper --json").json();
    assert_eq!(first["bridges"], json!([["1", "4"], ["5", "6"], ["10", "11"], ["11", "14"]]));
    assert_eq!(first["articulation_points"], json!(["1", "4", "5", "6", "10", "11", "14"]));
    for flags in [
        "--root 13 --ports shuffle",
        "--protocol bfs --wait park --register lock",
        "--engine pool --workers 3 --start clean --bound 40",
        "--engine sim --daemon adversary --hold 0.01",
    ] {
        let report = run(&format!("run --graph paper --json {flags}")).json();
        assert_eq!(
            (answers(&report), &report["impact"]),
            (answers(&first), &first["impact"]),
            "{flags}"
        );
    }
}

#[test]
fn the_worst_losses_come_first() {
    let impact = &run("run --graph paper --json").json()["impact"];
    assert_eq!(impact["bridges"][0], json!({"link": ["10", "11"], "parted": 6}));
    assert_eq!(impact["articulation_points"][0], json!({"node": "10", "parted": 6}));
    run("run --graph paper").prints("10 -- 11 (6)  5 -- 6 (4)  1 -- 4 (3)  11 -- 14 (3)");
}

#[test]
fn auto_turns_to_the_pool_and_then_to_a_clean_start() {
    let chosen = |graph: &str| {
        let report = run(&format!("run --graph {graph} --json")).json();
        json!([report["engine"], report["start"]])
    };
    assert_eq!(chosen("grid:16x16"), json!(["threads", "random"]));
    assert_eq!(chosen("cactus:600"), json!(["pool", "random"]));
    assert_eq!(chosen("cactus:20000"), json!(["pool", "clean"]));
    assert_eq!(chosen("path:20000 --protocol bfs"), json!(["pool", "clean"]));
    assert_eq!(chosen("scale-free:20000:2 --protocol bfs"), json!(["pool", "random"]));
}

/// A run that writes no file may renumber the nodes, for the cache's sake.
#[test]
fn renumbering_a_large_network_changes_nothing_in_the_report() {
    let line = "run --graph random:21000:27000 --seed 1 --root 77 --json";
    let [mut plain, mut with_file] =
        ["", "--csv nodes.csv"].map(|more| run(&format!("{line} {more}")).json());
    assert_eq!(plain["metrics"]["max_register_bits"], with_file["metrics"]["max_register_bits"]);
    (plain["metrics"], with_file["metrics"]) = (Value::Null, Value::Null);
    assert!(plain == with_file, "the reports differ");
}

#[test]
fn a_large_network_keeps_its_ids_under_a_rules_file() {
    let rules = project("tests/rules/slips/own-id.rules");
    let line = "run random:21000:27000 --seed 1 --start clean --json --registers --protocol";
    let report = Ran::of(Sandbox::new().command(line).arg(rules)).json();
    assert_eq!(report["engine"], "pool");
    assert!((0..21_000).all(|node| report["registers"][node.to_string()]["x"] == node));
}

/// There the sequential search is made ahead of time, which must serve the first check alone.
#[test]
fn a_large_network_in_pieces_is_verified_from_any_root_and_after_a_cut() {
    let sandbox = Sandbox::new();
    let links = (1..21_000).filter(|node| node % 7000 != 0);
    let links =
        links.map(|node| format!("{node} {}\n", node / 7000 * 7000 + (node % 7000 - 1) / 2));
    sandbox.write("trees.edges", links.collect::<String>());
    for (more, bridges) in [("", 20_997), ("--fault cut:3499,6999", 20_996)] {
        let line =
            format!("run trees.edges --root 7005 --protocol bfs-freeze --start clean {more}");
        let report = sandbox.run(&format!("{line} --json")).json();
        assert_eq!(report["verified"], true);
        assert_eq!(report["bridges"].as_array().unwrap().len(), bridges);
    }
}

#[test]
fn the_simulator_repeats_itself_times_aside() {
    let report = |seed: u32| {
        let line =
            format!("run --graph cactus:20 --engine sim --seed {seed} --fault corrupt:4 --json");
        let mut report = run(&line).json();
        report["metrics"]["seconds"].take();
        report["faults"][0]["seconds"].take();
        report
    };
    assert_eq!(report(5), report(5));
    assert_ne!(report(5)["metrics"], report(6)["metrics"]);
    let metrics = &report(5)["metrics"];
    let settled = ["path", "count", "bcc"].map(|field| metrics["settled"][field].as_u64().unwrap());
    assert_eq!(metrics["rounds"].as_u64(), settled.into_iter().max());
}

#[test]
fn registers_hold_paths_as_ports() {
    let registers = |protocol: &str| {
        run(&format!("run --graph paper --json --registers --protocol {protocol}")).json()["registers"].take()
    };
    assert_eq!(registers("dfs")["4"], json!({"path": [2], "count": 0, "bcc": [2]}));
    assert_eq!(registers("bfs")["4"], json!({"path": [2], "exit": null, "bcc": [2]}));
    assert_eq!(registers("dfs-tree")["4"], json!({"path": [2]}));
    run("run --graph paper --registers").prints("  4: path root.2  count 0  bcc root.2\n");
}

#[test]
fn the_text_lets_a_reader_follow_the_papers_example() {
    let ran = run("run paper").exits(0).prints("the configuration is legitimate");
    let text = ran.prints("count: ").stdout;
    let (_, table) = text.split_once("Registers at the end, which are legitimate\n").unwrap();
    let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    let rows = Vec::from_iter(table.lines().map(words));
    assert_eq!(rows[..2], ["node path count bcc", "1 root 0 root"]);
    assert_eq!(rows[4], "4 root.2 0 root.2 child of 1, by a bridge");
    assert_eq!(rows[16], "16 root.2.0.1.2.3.0.1 1 root.2.0.1.2.3 child of 15");
}

#[test]
fn a_run_that_did_not_stabilize_is_not_called_legitimate() {
    let ran = run("run grid:40x40 --start random --timeout 0.001").exits(3);
    assert!(!ran.prints("Registers at the end\n").stdout.contains("legitimate"));
}

#[test]
fn full_shows_every_register() {
    for protocol in ["dfs", "hops"] {
        let line = format!("run path:40 --start clean --protocol {protocol}");
        let rows = |text: &str| text.split_once("Registers at").unwrap().1.lines().count();
        let short = run(&line).exits(0).prints("more; --registers shows them all").stdout;
        let full = run(&format!("{line} --full")).exits(0).stdout;
        assert!(rows(&short) < 20 && rows(&full) > 40 && !full.contains("more;"), "{full}");
    }
}

#[test]
fn registers_past_a_gibibyte_are_refused_and_the_answers_kept() {
    let ran = run("run --graph path:30000 --json --registers").exits(2).says("limit of 1 GiB");
    assert_eq!((&ran.parsed()["verified"], ran.parsed().get("registers")), (&json!(true), None));
}

#[test]
fn the_tree_alone_gives_no_answers() {
    let report = run("run --graph paper --protocol dfs-tree --json").json();
    assert_eq!(
        json!([report["verified"], answers(&report)]),
        json!([true, [null, null, null, null]])
    );
}

#[test]
fn the_text_of_a_large_network_is_short_and_says_how_to_get_the_rest() {
    let text = run("run --graph cactus:3000 --start clean")
        .exits(0)
        .prints("--json gives them whole")
        .prints("and 2,997 more; --registers shows them all")
        .stdout;
    assert!(text.lines().count() <= 32, "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn the_text_shows_labels_and_no_control_character() {
    let sandbox = Sandbox::new();
    let nodes = [(1, "Oslo"), (2, "Twin"), (3, "Twin"), (4, "\u{1b}[2J\u{9b}")];
    let nodes = nodes.map(|(id, label)| json!({"id": id, "label": label}));
    let links = [[1, 2], [2, 3], [3, 4]].map(|[a, b]| json!({"source": a, "target": b}));
    sandbox.write("net.json", json!({"nodes": nodes, "links": links}).to_string());
    let text = sandbox.run("run --graph net.json").prints("Oslo -- Twin #2").stdout;
    let ran = sandbox.run("run --graph net.json --json");
    assert_eq!(ran.parsed()["labels"]["4"], "\u{1b}[2J\u{9b}");
    assert!(!(text + &ran.stdout).contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn odd_networks_have_answers() {
    let of = |links: &str| {
        Sandbox::new().run_with_input("run --graph - --json --parallel keep", links.as_bytes())
    };
    let ran = of("a b\na b\nb c\nd d\ne f\n").says("self-loop");
    let report = ran.json();
    assert_eq!(report["graph"]["connected_components"], 3);
    let right = json!([
        [["b", "c"], ["e", "f"]],
        ["b"],
        [["a", "b"], ["c"], ["d"], ["e"], ["f"]],
        [["a", "b"], ["b", "c"], ["e", "f"]]
    ]);
    assert_eq!(json!(answers(&report)), right);
    assert_eq!(
        json!(answers(&run("run --graph path:1 --json").json())),
        json!([[], [], [["0"]], []])
    );
}

#[test]
fn require_gives_4_and_the_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("bowtie.txt", "a b\nb c\nc a\nc d\nd e\ne c\n");
    sandbox.write("apart.txt", "a b\nb c\nc a\nd e\ne f\nf d\n");
    let require = |flags: &str| sandbox.run(&format!("run --require {flags}"));
    require("biconnected --graph ring:5").exits(0).prints("the network is biconnected");
    require("2-edge-connected --graph bowtie.txt").exits(0);
    require("biconnected --graph bowtie.txt").exits(4).says("it has 1 articulation point");
    require("2-edge-connected --graph paper").exits(4).says("it has 4 bridges");
    require("2-edge-connected --graph apart.txt").exits(4).says("it is in 2 pieces");
    let ran = require("biconnected --graph lollipop:4:1 --fault cut:3,4 --json").exits(4);
    assert_eq!(ran.says("1 unreachable node").parsed()["require"]["holds"], false);
}

#[test]
fn a_pipe_gets_no_colour_and_no_progress() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("run --graph paper --hold 0.7").exits(0);
    assert_eq!((ran.stdout.contains('\u{1b}'), &*ran.stderr), (false, ""));
    let coloured = |variables: &[&str]| {
        let mut command = sandbox.command("run --graph paper");
        Ran::of(command.envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\u{1b}')
    };
    assert!(coloured(&["CLICOLOR_FORCE"]) && !coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn the_trace_has_a_line_for_each_step() {
    let ran = run("run --graph ring:3 --engine sim --seed 1 --json -vvv").says("round 1 ends");
    let steps: Vec<_> =
        ran.stderr.lines().filter(|line| line[6..].starts_with("processor")).collect();
    let steps: Vec<_> = steps.into_iter().filter(|line| !line.contains("monitor")).collect();
    let is_move = |line: &&str| line.contains(" moves its ");
    let metrics = &ran.parsed()["metrics"];
    assert_eq!(metrics["moves"], steps.iter().copied().filter(is_move).count());
    assert_eq!(metrics["steps"], steps.iter().rposition(is_move).unwrap() + 1);

    let ran = Ran::of(Sandbox::new().command("run --graph paper").env("RUST_LOG", "info"));
    assert!(!ran.says("legitimate").stderr.contains("moves its"));
}

#[test]
fn help_completions_and_the_man_page_know_the_flags() {
    run("run --help").exits(0).prints("Examples:").prints("round-robin");
    run("completions bash").exits(0).prints("--daemon");
    run("man").exits(0).prints(".TH selfstab-threads 1").prints(r"\-\-fault");
}

#[test]
fn the_help_explains_its_terms_and_mentions_loom() {
    run("--help").exits(0).prints("loom");
    for line in ["--help", "run --help"] {
        run(line).exits(0).prints("\n  step ").prints("\n  move ").prints("\n  loop ");
    }
}

#[test]
fn the_short_help_of_run_fits_one_screen_and_names_real_flags() {
    let [short, long] = ["run -h", "run --help"].map(|line| run(line).exits(0).stdout);
    assert!(short.lines().count() <= 24, "{short}");
    assert!(short.lines().all(|line| line.chars().count() <= 80), "{short}");
    let flags = short.lines().filter_map(|line| line.strip_prefix("  --")?.split(' ').next());
    let flags = Vec::from_iter(flags);
    assert_eq!(flags[0], "graph");
    for flag in flags {
        let is_defined = |end: &str| long.contains(&format!(" --{flag}{end}"));
        assert!(is_defined(" <") || is_defined("\n"), "--{flag} is not in {long}");
    }
}
