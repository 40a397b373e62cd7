//! `--svg`, `--dot` and `--html`. The tests in `tests/browser` check what the page shows.

use serde_json::{Value, json};

use crate::support::{Sandbox, answers, project};

const ALL: &str = "--svg out.svg --dot out.dot --html out.html";
const FILES: [&str; 3] = ["out.dot", "out.html", "out.svg"];

/// The JSON that the page carries in the element with this id.
fn embedded_json(sandbox: &Sandbox, id: &str) -> Value {
    let html = sandbox.read("out.html");
    let element = html.split_once(&format!("<script id=\"{id}\"")).unwrap().1;
    let json = element.split_once('>').unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(json).unwrap()
}

/// A field of each of the page's phases.
fn phases(sandbox: &Sandbox, field: &str) -> Vec<Value> {
    let script = embedded_json(sandbox, "script-data");
    script["phases"].as_array().unwrap().iter().map(|phase| phase[field].clone()).collect()
}

fn length(list: &Value) -> usize {
    list.as_array().map_or(0, Vec::len)
}

/// All three files mark as much as `report` lists.
#[track_caller]
fn assert_marked(sandbox: &Sandbox, report: &Value) {
    let (svg, dot) = (sandbox.read("out.svg"), sandbox.read("out.dot"));
    let figure = svg.split_once(r#"class="legend""#).unwrap().0;
    let on_page = &embedded_json(sandbox, "figure-data")["findings"][0];
    for (list, mark, page_list) in [
        ("bridges", "bridge", "bridges"),
        ("articulation_points", "articulation", "articulationPoints"),
        ("unreachable", "unreachable", "unreachable"),
    ] {
        let shown = [
            figure.matches(&format!(" {mark}\"")).count(),
            dot.matches(&format!("{mark}=true")).count(),
            length(&on_page[page_list]),
        ];
        assert_eq!(shown, [length(&report[list]); 3], "{list} of {report}");
    }
}

/// The files mark what `report` lists, and each phase of the page has the moves that it counts.
#[track_caller]
fn assert_shown(sandbox: &Sandbox, report: &Value) {
    assert_marked(sandbox, report);
    let costs = [&report["metrics"]].into_iter().chain(report["faults"].as_array().unwrap());
    let total = |moves: &Value| moves.as_array()?.iter().map(Value::as_u64).sum::<Option<u64>>();
    assert_eq!(
        phases(sandbox, "moves").iter().map(total).collect::<Vec<_>>(),
        costs.map(|cost| cost["moves"].as_u64()).collect::<Vec<_>>(),
        "{report}"
    );
}

#[test]
fn a_replay_draws_a_map_as_its_run_did() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "node,lat,lon\n0,59,10\n1,59,12\n2,61,12\n");
    sandbox.run("run ring:3 --nodes sites.csv --record run.rec --svg run.svg").exits(0);
    sandbox.run("replay run.rec --svg replay.svg").exits(0);
    let circles = |file| {
        let svg = sandbox.read(file);
        Vec::from_iter(svg.lines().filter(|line| line.contains("<circle")).map(str::to_owned))
    };
    assert!(!circles("run.svg").is_empty());
    assert_eq!(circles("replay.svg"), circles("run.svg"));
}

#[test]
fn every_protocol_on_every_engine_is_shown_as_reported() {
    let faults = "--fault corrupt:all --fault cut:1,4 --fault mend:1,4 --fault cut:2,3 \
                  --fault cut:5,6 --fault node:8";
    for protocol in ["dfs", "bfs", "dfs-tree"] {
        for engine in ["threads", "pool", "sim"] {
            let sandbox = Sandbox::new();
            let run = format!("run --graph paper --protocol {protocol} --engine {engine}");
            let report = sandbox.run(&format!("{run} {faults} {ALL} --json")).json();
            assert_shown(&sandbox, &report);
            assert_eq!(report["unreachable"], json!(["6", "7", "8", "9"]));
            let down: Vec<_> = phases(&sandbox, "down").iter().map(length).collect();
            assert_eq!(down, [0, 0, 1, 0, 1, 2, 2]);
            assert_eq!(sandbox.read("out.dot").matches("down=true").count(), 2);
            assert_eq!(sandbox.files(), FILES);
        }
    }
}

#[test]
fn a_replay_makes_the_same_files_as_its_run() {
    let sandbox = Sandbox::new();
    let links = "a -- b -- c -- a; c -- d; e";
    sandbox.write(
        "net.dot",
        format!(r#"graph {{ a [label=Oslo, pos="1,2"]; b [pos="3,4"]; {links} }}"#),
    );
    for graph in ["net.dot", "random:20:25 --ports shuffle"] {
        sandbox
            .run(&format!("run --graph {graph} --fault corrupt:3 --record run.rec {ALL}"))
            .exits(0);
        let first = FILES.map(|file| sandbox.read(file));
        FILES.iter().for_each(|file| sandbox.write(file, ""));
        sandbox.run(&format!("replay run.rec {ALL}")).exits(0);
        assert!(first == FILES.map(|file| sandbox.read(file)), "{graph}");
    }
}

#[test]
fn odd_networks_are_shown_and_their_dot_reads_back() {
    let hostile = r#"graph { "</script><b>" -- "]]>&x;" -- "a\" -- \"b" -- "<!--" -- node_ }"#;
    for network in ["graph { a }", "graph { a -- b -- a -- c; d; e -- f -- g -- e }", hostile] {
        let sandbox = Sandbox::new();
        sandbox.write("net.dot", network);
        let report = sandbox.run(&format!("run --graph net.dot --json {ALL}")).json();
        assert_shown(&sandbox, &report);
        let back = sandbox.run("run --graph out.dot --json").json();
        assert_eq!(answers(&back), answers(&report));
        assert_eq!(back["graph"]["links"], report["graph"]["links"]);
        for file in ["out.svg", "out.html"] {
            assert!(!["<b>", "<!--", "]]>&x;<"].iter().any(|raw| sandbox.read(file).contains(raw)));
        }
    }
}

#[test]
fn a_run_that_timed_out_is_shown_with_no_answers() {
    for engine in ["threads", "pool", "sim"] {
        let sandbox = Sandbox::new();
        let run = format!("run --graph grid:20x20 --start random --engine {engine}");
        let report = sandbox.run(&format!("{run} --timeout 0.005 --json {ALL}")).exits(3).parsed();
        assert_marked(&sandbox, &report);
        assert!(FILES.iter().all(|file| sandbox.read(file).contains("not stabilized, so no")));
    }
}

#[test]
fn a_recording_that_filled_up_still_gives_a_page_with_the_answers() {
    let sandbox = Sandbox::new();
    let run = "run --graph grid:12x12 --engine sim --seed 1 --start random --record-cap 1";
    sandbox.run(&format!("{run} --html out.html")).exits(0).says("--record-cap");
    assert_eq!(phases(&sandbox, "cause"), ["start", "skip"]);
    assert_eq!(length(&embedded_json(&sandbox, "figure-data")["findings"][0]["blocks"][0]), 144);
}

#[test]
fn a_large_network_is_drawn_as_a_tree_but_gets_no_page() {
    let sandbox = Sandbox::new();
    let run = "run --graph cactus:1500 --protocol bfs --engine pool --start clean --seed 1";
    sandbox.run(&format!("{run} --record run.rec {ALL}")).exits(2).says("at most 1,200 nodes");
    assert!(sandbox.files().is_empty());

    let line = format!("{run} --record run.rec --svg out.svg --dot out.dot --json");
    let report = sandbox.run(&line).json();
    assert!(sandbox.read("out.svg").contains("the tree of its bridge-connected components"));
    assert_eq!(sandbox.read("out.dot").matches("bridge=true").count(), length(&report["bridges"]));
    sandbox.run("replay run.rec --html out.html").exits(2).says("at most 1,200 nodes");

    sandbox.run("run --graph star:1500 --protocol dfs-tree --engine pool --svg out.svg").exits(0);
    assert!(sandbox.read("out.svg").contains("no components to draw"));
}

#[test]
fn a_bad_path_is_refused_before_the_work_begins() {
    let sandbox = Sandbox::new();
    sandbox.write("input", "a b\n");
    for command in ["run --graph input", "replay input"] {
        for flag in ["--svg", "--dot", "--html"] {
            for (path, cause) in [
                ("nowhere/out", "its folder does not exist"),
                ("./input", "will not be overwritten"),
                ("same --csv same", "two outputs"),
            ] {
                let ran = sandbox.run(&format!("{command} {flag} {path}")).exits(2).says(cause);
                assert_eq!(ran.stdout, "");
            }
        }
    }
    assert_eq!((sandbox.read("input"), sandbox.files().len()), ("a b\n".into(), 1));
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_costs_no_other() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("run --graph paper --svg /dev/full --dot out.dot --html out.html");
    ran.exits(2).says("/dev/full: cannot write").prints("Bridges: 4");
    assert_eq!(sandbox.files(), ["out.dot", "out.html"]);
    assert!(sandbox.read("out.html").ends_with("</html>\n"));
}

#[test]
fn a_name_that_promises_another_format_gets_a_note() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("run --graph paper --svg out.PNG --dot graph.svg --html page.pdf");
    ran.exits(0)
        .says("out.PNG will hold SVG, and not PNG; name it out.svg")
        .says("graph.svg will hold DOT")
        .says("page.pdf will hold HTML");
    let ran = sandbox.run("run --graph paper --svg out.v2 --dot out.gv --html out.htm").exits(0);
    assert_eq!(ran.stderr, "");
}

#[test]
fn the_dot_and_the_csv_agree_on_each_component_id() {
    let sandbox = Sandbox::new();
    sandbox.write("net.dot", "graph { z -- y -- x -- z; x -- m; m -- b -- c -- m; c -- a }");
    sandbox.run("run --graph net.dot --dot out.dot --csv out.csv").exits(0);
    let (dot, csv) = (sandbox.read("out.dot"), sandbox.read("out.csv"));
    let mut rows = csv.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let column = rows.next().unwrap().iter().position(|&name| name == "component_id").unwrap();
    let mut ids = String::new();
    for row in rows {
        let line = dot.lines().find(|line| line.starts_with(&format!("  \"{}\" [", row[0])));
        assert!(line.unwrap().contains(&format!("component_id=\"{}\"", row[column])), "{dot}");
        ids += row[column];
    }
    assert_eq!(ids, "abbbxxx");
}

#[test]
fn a_rules_file_is_drawn_in_its_own_terms() {
    let sandbox = Sandbox::new();
    let run = "run --graph paper --protocol spanning-tree --engine pool --fault cut:2,3";
    let report = sandbox.run(&format!("{run} {ALL} --json --registers")).json();
    let (svg, dot) = (sandbox.read("out.svg"), sandbox.read("out.dot"));
    for (node, register) in report["registers"].as_object().unwrap() {
        let parent = register["parent"].as_str();
        let arrow = format!("<title>{node}: parent = {}</title>", parent.unwrap_or("none"));
        assert_eq!(svg.contains(&arrow), parent.is_some(), "{arrow}");
        let line = dot.lines().find(|line| line.starts_with(&format!("  \"{node}\" ["))).unwrap();
        assert!(line.contains(&format!("var_parent=\"{}\"", parent.unwrap_or("none"))), "{line}");
    }
    for picture in [svg, dot] {
        assert!(picture.contains("legitimate · at rest") && !picture.contains("articulation"));
    }
    let source = &embedded_json(&sandbox, "figure-data")["info"]["sources"][0]["text"];
    assert_eq!(*source, sandbox.run("protocols spanning-tree").stdout);
}

#[test]
fn a_rule_names_its_neighbours_as_the_page_does() {
    let sandbox = Sandbox::new();
    sandbox.write("net.dot", "graph { a [label=Oslo]; b [label=Bergen]; a -- b }");
    let run = "run --graph net.dot --protocol spanning-tree --start clean --engine sim";
    sandbox.run(&format!("{run} --html out.html")).exits(0);
    assert_eq!(embedded_json(&sandbox, "figure-data")["nodes"][0]["name"], "Oslo");
    let firings = embedded_json(&sandbox, "script-data")["firings"].to_string();
    assert!(firings.contains("q = Oslo") && firings.contains("d of Oslo"), "{firings}");
}

#[test]
fn the_colour_is_a_variable_that_the_protocol_has() {
    let sandbox = Sandbox::new();
    let run = format!("run --graph ring:4 --engine sim {ALL} --colour");
    sandbox.run(&format!("{run} y --protocol token-ring")).exits(2).says("\"y\"; it has x");
    sandbox.run(&format!("{run} path")).exits(2).says("coloured by its answers");
    assert!(sandbox.files().is_empty());
    sandbox.run(&format!("{run} parent --protocol spanning-tree")).exits(0);
    let script = embedded_json(&sandbox, "script-data");
    assert_eq!(script["fields"][script["coloured"].as_u64().unwrap() as usize], "parent");
}

#[test]
fn a_rule_that_fails_still_leaves_its_pictures() {
    let sandbox = Sandbox::new();
    let rules = "protocol up silent var x: 0..3 rule up: true -> x := x + 1 legitimate: true";
    sandbox.write("up.rules", rules);
    sandbox.run(&format!("run --graph path:2 --protocol up.rules --start clean {ALL}")).exits(1);
    let info = &embedded_json(&sandbox, "figure-data")["info"];
    assert!(info["failed"] == true && info["ending"].as_str().unwrap().contains("up.rules:1"));
    assert!(sandbox.read("out.dot").contains("enabled=true"));
}

#[test]
fn the_pictures_in_the_docs_are_those_that_the_product_makes() {
    let sandbox = Sandbox::new();
    for (name, command, exit) in [
        ("paper.svg", "run paper --seed 7", 0),
        (
            "matching.svg",
            "run grid:3x4 --protocol matching --model central --engine sim --seed 7",
            0,
        ),
        ("livelock.svg", "check ring:5 --protocol token-ring --set K=3 --model central", 1),
    ] {
        sandbox.run(&format!("{command} --svg {name}")).exits(exit);
        let kept = std::fs::read_to_string(project(&format!("docs/images/{name}"))).unwrap();
        assert!(sandbox.read(name).lines().eq(kept.lines()), "see docs/pictures.md for {name}");
    }
}

/// The contents of the figure's `text` elements of this class.
fn figure_texts(svg: &str, class: &str) -> Vec<String> {
    let elements = svg.lines().filter(|line| line.starts_with(&format!("<text class=\"{class}\"")));
    elements.map(|line| line.split(['>', '<']).nth(2).unwrap().to_owned()).collect()
}

#[test]
fn the_figure_of_a_livelock_has_the_configurations_of_its_trace() {
    let sandbox = Sandbox::new();
    let check = "check ring:5 --protocol token-ring --set K=3 --model central --svg out.svg --json";
    let (report, svg) = (sandbox.run(check).exits(1).parsed(), sandbox.read("out.svg"));
    let trace = &report["results"][0]["trace"];
    let configurations = trace["configurations"].as_array().unwrap().iter();
    let values = configurations
        .flat_map(|it| it.as_object().unwrap().values().map(|it| it["x"].to_string()));
    assert_eq!(figure_texts(&svg, "value"), values.collect::<Vec<_>>());
    let rule =
        |step: &Value| format!("{} at {}", step[0]["rule"], step[0]["node"]).replace('"', "");
    let rules = trace["moves"].as_array().unwrap().iter().map(rule);
    assert_eq!(figure_texts(&svg, "rule"), rules.collect::<Vec<_>>());
    assert!(svg.contains(r#"class="cycle""#) && !svg.contains(r#"class="legitimate""#));
}

#[test]
fn a_capped_recording_replays_to_a_page_without_the_faults_that_it_lacks() {
    let sandbox = Sandbox::new();
    let run =
        "run grid:10x10 --seed 1 --engine sim --record-cap 1 --fault cut:0,1 --record run.rec";
    sandbox.run(run).exits(0);
    sandbox.run("replay run.rec --html out.html");
    assert_eq!(phases(&sandbox, "cause"), ["start"]);
    assert_eq!(phases(&sandbox, "truncated"), [true]);
}
