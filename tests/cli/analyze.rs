//! `analyze`, and the protocol `cut-pairs`. The graph crate tests the answers against brute force.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, answers, project, run};

/// The triangle Oslo, Riga, Bern, with the chain Bern, Rome, Bari hanging from it.
const NETWORK: &str = r#"graph [
  node [ id 0 label "Oslo" customers 1 Longitude 10.75 Latitude 59.91 ]
  node [ id 1 label "Riga" customers 2 Longitude 24.11 Latitude 56.95 ]
  node [ id 2 label "Bern" customers 0.5 Longitude 7.45 Latitude 46.95 ]
  node [ id 3 label "Rome, IT" Longitude 12.5 Latitude 41.9 ]
  node [ id 4 label "Bari" customers 1200 Longitude 16.87 Latitude 41.12 ]
  edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 0 ]
  edge [ source 2 target 3 ] edge [ source 3 target 4 ]
]"#;

fn with_network() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("net.gml", NETWORK);
    sandbox
}

#[test]
fn the_answers_are_those_of_run_and_absent_flags_give_null() {
    let report = run("analyze paper --json --top 1").json();
    let of_run = run("run paper --json --engine sim").json();
    assert_eq!((answers(&report), &report["graph"]), (answers(&of_run), &of_run["graph"]));
    let worst =
        json!({"link": ["10", "11"], "parted": 6, "cut_off": ["11", "12", "13", "14", "15", "16"]});
    assert_eq!(report["impact"]["bridges"][0], worst);
    assert_eq!(report["impact"]["bridges"][1], of_run["impact"]["bridges"][1]);
    for field in ["require", "between", "cut_groups", "cut_pairs", "suggested", "new"] {
        assert_eq!(report.get(field), Some(&Value::Null), "{field}");
    }
    assert_eq!(report["impact"].get("pairs"), Some(&Value::Null));
}

#[test]
fn nothing_is_said_of_how_the_answers_were_found() {
    let sandbox = Sandbox::new();
    for graph in ["paper", "cactus:1300"] {
        let line = format!("analyze {graph} --pairs --suggest biconnected --svg a.svg --dot a.dot");
        let outputs =
            [sandbox.run(&line).exits(0).stdout, sandbox.read("a.svg"), sandbox.read("a.dot")];
        for word in ["seed", "root", "engine", "tree"] {
            assert!(outputs.iter().all(|output| !output.contains(word)), "{graph}: {word}");
        }
        assert!(
            outputs[1].contains(r#"class="suggested""#) && outputs[2].contains("suggested=true")
        );
    }
}

#[test]
fn every_piece_of_an_edited_network_is_analyzed() {
    let sandbox = with_network();
    let report = sandbox.run("analyze net.gml --without Bern --json").json();
    assert_eq!(report["graph"]["connected_components"], 2);
    assert_eq!(report["bridges"], json!([["0", "1"], ["3", "4"]]));
    sandbox
        .run("analyze net.gml --without Bern --require biconnected")
        .exits(4)
        .says("in 2 pieces");
    sandbox.run("analyze net.gml --with Bari,Oslo --require biconnected").exits(0);

    // Each --without takes one of two parallel links.
    sandbox.write("twice.txt", "a b\na b\nb c\n");
    let bridges = |flags: &str| {
        sandbox.run(&format!("analyze twice.txt --parallel keep --json {flags}")).json()["bridges"]
            .take()
    };
    assert_eq!(bridges("--without a,b"), json!([["a", "b"], ["b", "c"]]));
    assert_eq!(bridges("--without a,b --without b,a --with c,b"), json!([]));
}

#[test]
fn a_name_may_hold_a_comma() {
    let sandbox = with_network();
    let size = |without: &str| {
        let graph =
            Ran::of(sandbox.command("analyze net.gml --json --without").arg(without)).json();
        [graph["graph"]["nodes"].clone(), graph["graph"]["links"].clone()]
    };
    for node in ["Rome, IT", r#""Rome, IT""#] {
        assert_eq!(size(node), [4, 3], "{node}");
    }
    for link in ["Rome, IT,Bari", r#"Bari,"Rome, IT""#, "Bern -- Rome, IT", "Oslo, Riga"] {
        assert_eq!(size(link), [5, 4], "{link}");
    }
}

#[test]
fn bad_flags_name_their_cause() {
    let sandbox = with_network();
    sandbox.write("negative.gml", NETWORK.replace("1200", "-3"));
    sandbox.write("plain.txt", "a b\nb c\n");
    for (flags, cause) in [
        ("net.gml --without Olso", "did you mean `Oslo`"),
        ("net.gml --without Oslo,Bari", "no link joins"),
        ("net.gml --without Oslo,Riga --without Oslo,Riga", "no further link"),
        ("path:1 --without 0", "no node is left"),
        ("net.gml --with Oslo", "give two nodes"),
        ("net.gml --with Oslo,Oslo", "two different nodes"),
        ("net.gml --with Oslo,Bari --without Bari", "--without leaves out"),
        ("net.gml --between Oslo,Nowhere", "no node is named `Nowhere`"),
        ("net.gml --weight clients", "customers"),
        ("negative.gml --weight customers", "node Bari has `-3`"),
        ("net.gml --shortest", "--suggest"),
        ("plain.txt --suggest biconnected --shortest", "no node has a position"),
        ("net.gml --baseline missing.gml", "no such file"),
        ("net.gml --baseline plain.txt --csv plain.txt", "will not be overwritten"),
    ] {
        sandbox.run(&format!("analyze {flags}")).refuses(cause);
    }
}

#[test]
fn weights_decide_which_piece_stays() {
    let sandbox = with_network();
    let ran =
        sandbox.run("analyze net.gml --weight customers --pairs --json").says("missing on 1 node");
    let impact = &ran.json()["impact"];
    assert_eq!(
        impact["bridges"][0],
        json!({"link": ["2", "3"], "parted": 3.5, "cut_off": ["0", "1", "2"]})
    );
    assert_eq!(
        impact["articulation_points"][1],
        json!({"node": "2", "parted": 3, "cut_off": ["0", "1"]})
    );
    let pair = json!({"links": [["0", "2"], ["1", "2"]], "parted": 3, "cut_off": ["0", "1"]});
    assert_eq!(impact["pairs"], json!([pair]));
    sandbox.run("analyze net.gml --weight customers").prints("(customers cut off by the loss)");
}

#[test]
fn between_goes_from_the_first_node_to_the_second() {
    let between =
        |flags: &str| run(&format!("analyze paper --json {flags}")).json()["between"].take();
    let found = between("--between 15,7");
    assert_eq!(found["bridges"], json!([["14", "11"], ["11", "10"], ["5", "6"]]));
    assert_eq!(found["articulation_points"], json!(["14", "11", "10", "5", "6"]));
    assert_eq!(between("--between 15,7 --without 10")["connected"], false);
    run("analyze paper --between 15,7 --without 10").exits(0).prints("they are not connected");
    run("analyze paper --between 2,3").exits(0).prints("no single link or other node");
}

#[test]
fn suggested_links_give_the_property_when_they_are_added() {
    for property in ["2-edge-connected", "biconnected"] {
        let line = "analyze paper --without 10,11";
        let report = run(&format!("{line} --suggest {property} --json")).json();
        let links = report["suggested"].as_array().unwrap();
        assert_eq!(links.len(), 2, "{property}");
        let end = |link: &Value, end: usize| link["link"][end].as_str().unwrap().to_owned();
        let with = String::from_iter(
            links.iter().map(|it| format!(" --with {},{}", end(it, 0), end(it, 1))),
        );
        run(&format!("{line}{with} --require {property}")).exits(0);
    }
    run("analyze ring:5 --suggest biconnected").exits(0).prints("already biconnected");
}

#[test]
fn shortest_measures_kilometres_and_calls_itself_a_heuristic() {
    let (sandbox, line) = (with_network(), "analyze net.gml --suggest 2-edge-connected --shortest");
    sandbox.run(line).exits(0).prints("heuristic").prints(" km");
    let links = sandbox.run(&format!("{line} --json")).json()["suggested"].take();
    assert_eq!(links.as_array().unwrap().len(), 1);
    // From Bari to Bern.
    assert!((links[0]["length"].as_f64().unwrap() - 992.0).abs() < 2.0, "{links}");
}

#[test]
fn a_baseline_is_a_network_or_a_report() {
    let sandbox = with_network();
    sandbox.write("analysis.json", sandbox.run("analyze net.gml --json").exits(0).stdout);
    sandbox.write("run.json", sandbox.run("run net.gml --json").exits(0).stdout);
    // The same network, from an exporter that gave Oslo and Bern each other's ids.
    let swapped = NETWORK.replace("id 0", "id 9").replace("id 2", "id 0").replace("id 9", "id 2");
    sandbox.write("renumbered.gml", swapped.replace("source 2 target 3", "source 0 target 3"));
    for baseline in ["net.gml", "analysis.json", "run.json", "renumbered.gml"] {
        let line = format!("analyze net.gml --baseline {baseline}");
        sandbox.run(&line).exits(0).prints("No worse than");
        let worse = sandbox.run(&format!("{line} --without Oslo,Bern --json")).exits(4);
        let new = json!({"bridges": [["0", "1"], ["1", "2"]], "articulation_points": ["1"]});
        assert_eq!(worse.says("2 new bridges and 1 new articulation point").parsed()["new"], new);
    }
    sandbox.run_with_input("analyze net.gml --baseline -", NETWORK.as_bytes()).exits(0);
    sandbox.write("links.json", r#"{"links": [{"source": "a", "target": "b"}]}"#);
    sandbox.run("analyze links.json --baseline links.json").exits(0);
    sandbox.write("tree.json", sandbox.run("run net.gml --json --protocol dfs-tree").stdout);
    sandbox.run("analyze net.gml --baseline tree.json").refuses("has no articulation points");
}

#[test]
fn a_split_is_never_called_no_worse_and_can_fail_the_gate() {
    let sandbox = with_network();
    let line = "analyze net.gml --baseline net.gml --without 2,3";
    let split = sandbox.run(line).exits(0).says("--require connected");
    assert!(!split.prints("Split since net.gml").stdout.contains("No worse"));
    sandbox.run(&format!("{line} --require connected")).exits(4).says("it is in 2 pieces");
    for command in ["analyze", "run"] {
        sandbox.run(&format!("{command} net.gml --require connected")).exits(0);
    }
    sandbox.run("analyze net.gml --suggest connected").refuses("biconnected");
}

#[test]
fn each_piece_has_its_weight() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "node,customers\n0,120\n1,45.5\n2,3000\n");
    sandbox
        .run("analyze path:3 --nodes sites.csv --weight customers --without 1,2")
        .prints("Weights of the pieces: 2, in customers\n  3,000 with 2  165.5 with 0\n");
}

#[test]
fn the_tables_have_labels_and_the_worst_rows_first() {
    let sandbox = with_network();
    sandbox.run("analyze net.gml --pairs --csv nodes.csv --links-csv links.csv").exits(0);
    let nodes = "node,label,component,cut_node,impact,component_id\n\
                 2,Bern,1,true,2,0\n3,\"Rome, IT\",2,true,1,3\n0,Oslo,1,false,0,0\n";
    assert!(sandbox.read("nodes.csv").starts_with(nodes));
    let links = "source,target,source_label,target_label,bridge,impact,block,cut_group,group_impact\n\
                 2,3,Bern,\"Rome, IT\",true,2,2,,\n3,4,\"Rome, IT\",Bari,true,1,3,,\n\
                 0,1,Oslo,Riga,false,0,1,1,2\n";
    assert!(sandbox.read("links.csv").starts_with(links), "{}", sandbox.read("links.csv"));
}

#[test]
fn the_worst_weak_points_are_labelled_on_a_crowded_map() {
    let sandbox = Sandbox::new();
    let name = |node: u32| format!("a-long-router-name-{node}");
    let link = |node: u32| format!("{} {}\n", name(node), name((node - 1) / 4));
    sandbox.write("net.txt", String::from_iter((1..250).map(link)));
    let report = sandbox.run("analyze net.txt --svg map.svg --title Risks --json").json();
    let svg = sandbox.read("map.svg");
    assert!(svg.contains(">Risks</text>") && svg.contains("No room for"));
    for point in &report["impact"]["articulation_points"].as_array().unwrap()[..10] {
        let text = format!(">{}</text>", point["node"].as_str().unwrap());
        assert!(svg.lines().any(|line| line.contains(r#"class="label""#) && line.ends_with(&text)));
    }
}

#[test]
fn cut_pairs_finds_the_same_pairs_on_every_engine_and_after_faults() {
    let expected = run("analyze paper --without 6,7 --pairs --json").json();
    assert_eq!(expected["cut_pairs"], 4 * 3);
    for engine in ["threads", "pool", "sim --daemon adversary"] {
        let faults = "--fault corrupt:all --fault down:10 --fault up:10 --fault cut:6,7";
        let report =
            run(&format!("run paper --protocol cut-pairs --engine {engine} {faults} --json"))
                .json();
        assert_eq!((&report["verified"], &report["blocks"]), (&json!(true), &Value::Null));
        for field in ["bridges", "bridge_components", "cut_groups", "cut_pairs"] {
            assert_eq!(report[field], expected[field], "{engine}: {field}");
        }
    }
    run("run paper --protocol cut-pairs --require 2-edge-connected").exits(4);
    run("run paper --protocol cut-pairs --require biconnected").refuses("does not decide");
}

/// A network of this size is renumbered, and the two protocols run at the same time.
#[test]
fn a_large_network_keeps_its_names() {
    let report =
        run("analyze ring:20001 --with 0,10000 --pairs --between 3,4 --top 1 --json").json();
    let pairs = |links: u64| links * (links - 1) / 2;
    assert_eq!(report["cut_pairs"], pairs(10_000) + pairs(10_001));
    let worst = &report["impact"]["pairs"][0];
    assert_eq!((&worst["parted"], &worst["cut_off"][0]), (&json!(10_000), &json!("10001")));
}

/// Both roots have the same name, so the links of the two triangles have equal labels.
#[test]
fn links_of_two_components_are_no_pair() {
    let sandbox = Sandbox::new();
    sandbox.write("two.txt", "a b\nb c\nc a\nx y\ny z\nz x\n");
    assert_eq!(sandbox.run("analyze two.txt --pairs --json").json()["cut_pairs"], 6);
}

#[test]
fn cut_pairs_passes_stress_and_can_be_recorded_and_restarted() {
    let sandbox = Sandbox::new();
    sandbox.run("stress --protocol cut-pairs --graph random:9:12 --trials 60 --seed 1").exits(0);
    let line = "run paper --protocol cut-pairs --json";
    let saved =
        sandbox.run(&format!("{line} --registers --record a.rec --svg a.svg --html a.html"));
    sandbox.write("saved.json", saved.exits(0).stdout);
    assert!(sandbox.read("a.svg").contains("18 cut pairs"));
    sandbox.run("replay a.rec").exits(0).prints("Cut pairs: 18 in 5 groups");
    assert_eq!(sandbox.run(&format!("{line} --start saved.json")).json()["metrics"]["moves"], 0);
}

#[test]
fn the_example_backbone_has_the_lengths_that_shortest_paths_reads() {
    let sandbox = Sandbox::new();
    let line =
        "run --protocol shortest-paths --set LONGEST=2000 --engine sim --links-csv links.csv";
    Ran::of(sandbox.command(line).arg(project("examples/backbone.csv"))).exits(0);
    assert!(sandbox.read("links.csv").contains(",down,km\nAmsterdam,Brussels,,,,false,175\n"));
}
