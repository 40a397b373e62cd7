//! Each classic survives a campaign in its own model, and its registers hold what it promises.

use std::collections::BTreeSet;

use selfstab_rules::{CATALOGUE, Classic};
use serde_json::Value;

use crate::support::{Sandbox, project, run};

/// The flags for the model that a classic was designed for.
fn own_model(name: &str) -> String {
    match Classic::named(name).unwrap().model {
        "read-write" => format!("--protocol {name} --engine sim"),
        daemon => format!("--protocol {name} --engine sim --daemon {daemon}"),
    }
}

#[test]
fn each_passes_a_campaign_in_its_own_model() {
    for Classic { name, .. } in CATALOGUE {
        // A false path takes many more moves to die out than a false number.
        let has_paths = ["collin-dolev", "saifullah"].contains(name);
        passes_a_campaign(name, &own_model(name), if has_paths { 5 } else { 25 });
    }
}

#[test]
fn each_passes_a_campaign_on_threads_in_its_own_model() {
    for Classic { name, model, .. } in CATALOGUE {
        passes_a_campaign(name, &format!("--protocol {name} --engine threads --model {model}"), 8);
    }
}

fn passes_a_campaign(name: &str, flags: &str, trials: u32) {
    let summary = run(&format!("stress {flags} --trials {trials} --seed 1 --json")).json();
    assert_eq!([&summary["trials"], &summary["failures"]], [trials, 0], "{name}");
}

/// Two triangles with a path between them, and a leaf.
const LINKS: &[[usize; 2]] =
    &[[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 5], [5, 6], [6, 4], [6, 7]];

fn neighbours(node: usize) -> impl Iterator<Item = usize> {
    LINKS
        .iter()
        .filter(move |ends| ends.contains(&node))
        .map(move |[one, other]| one + other - node)
}

/// For each of a few random starts, one variable of every node's last register.
fn outcomes(name: &str, links: &[[usize; 2]], variable: &str) -> Vec<Vec<Value>> {
    let sandbox = Sandbox::new();
    let lines = links.iter().map(|[one, other]| format!("{one} {other}\n"));
    sandbox.write("links.txt", lines.collect::<String>());
    let outcome = |seed| {
        let flags = format!("{} --seed {seed} --json --registers", own_model(name));
        let report = sandbox.run(&format!("run --graph links.txt {flags}")).json();
        let registers = report["registers"].as_object().unwrap();
        (0..registers.len()).map(|node| registers[&node.to_string()][variable].clone()).collect()
    };
    (0..3).map(outcome).collect()
}

/// The node that a `neighbour` variable names.
fn named(pointer: &Value) -> Option<usize> {
    pointer.as_str().map(|id| id.parse().unwrap())
}

#[test]
fn distances_parents_and_the_leader() {
    for name in ["hops", "spanning-tree", "leader"] {
        assert_eq!(outcomes(name, LINKS, "d"), [[0, 1, 1, 2, 3, 4, 4, 5]; 3], "{name}");
    }
    assert_eq!(outcomes("leader", LINKS, "leader"), [[0; 8]; 3]);
    assert_eq!(outcomes("leader", &[[0, 1], [2, 3]], "leader"), [[0, 0, 2, 2]; 3]);
    for parents in outcomes("spanning-tree", LINKS, "parent") {
        assert!(parents[0].is_null());
        assert_eq!(parents[1..], ["0", "0", "2", "3", "4", "4", "6"]);
    }
}

#[test]
fn the_leader_outlives_a_false_id() {
    let sandbox = Sandbox::new();
    sandbox.write("start.json", r#"{"registers": {"2": {"leader": -1, "d": 0}}}"#);
    let line = "run --graph ring:5 --protocol leader --start start.json --json --registers";
    assert_eq!(sandbox.run(line).json()["registers"]["2"]["leader"], 0);
}

#[test]
fn the_colouring_is_proper() {
    for colours in
        ["colouring", "random-colouring"].map(|it| outcomes(it, LINKS, "colour")).concat()
    {
        assert!(LINKS.iter().all(|&[one, other]| colours[one] != colours[other]), "{colours:?}");
    }
}

#[test]
fn the_independent_set_is_maximal() {
    for states in outcomes("independent-set", LINKS, "state") {
        for (node, state) in states.iter().enumerate() {
            let covered = neighbours(node).any(|far| states[far] == "inside");
            assert_eq!(state, if covered { "outside" } else { "inside" }, "{states:?}");
        }
    }
}

#[test]
fn the_random_independent_set_is_maximal() {
    for inside in outcomes("random-independent-set", LINKS, "inside") {
        for (node, is_inside) in inside.iter().enumerate() {
            assert_eq!(*is_inside, neighbours(node).all(|far| inside[far] == false), "{inside:?}");
        }
    }
}

#[test]
fn subtrees_are_counted() {
    assert_eq!(outcomes("subtree-size", LINKS, "size"), [[8, 1, 6, 5, 4, 1, 2, 1]; 3]);
}

#[test]
fn hermans_ring_keeps_one_token() {
    for bits in outcomes("herman", &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]], "x") {
        assert_eq!((0..5).filter(|&node| bits[node] == bits[(node + 1) % 5]).count(), 1);
    }
}

#[test]
fn the_least_reading_survives_corruption_and_follows_a_cut() {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", "id,reading\n0,7\n1,9\n2,8\n3,4\n");
    let least = |fault: &str| {
        let flags = "--nodes nodes.csv --protocol least-reading --set TOP=9 --json --registers";
        let report = sandbox.run(&format!("run path:4 {flags} --fault {fault}")).json();
        ["0", "1", "2", "3"].map(|node| report["registers"][node]["least"].clone())
    };
    assert_eq!(least("corrupt:all"), [4; 4]);
    assert_eq!(least("cut:1,2"), [7, 7, 4, 4]);
}

#[test]
fn saifullah_ends_with_the_registers_of_dfs_on_real_threads() {
    let mut bridges = 0;
    for seed in 0..12 {
        let nodes = 4 + seed;
        let registers = |protocol: &str| {
            let graph = format!("random:{nodes}:{}", nodes - 1 + seed % 5);
            let flags = "--engine threads --start random --fault corrupt:all --json --registers";
            let report =
                run(&format!("run {graph} --seed {seed} --protocol {protocol} {flags}")).json();
            report["registers"].as_object().unwrap().clone()
        };
        let (ours, theirs) = (registers("saifullah"), registers("dfs"));
        assert_eq!((ours.len(), theirs.len()), (nodes, nodes));
        for (node, register) in &ours {
            for field in ["path", "count", "bcc"] {
                assert_eq!(register[field], theirs[node][field], "{field} of {node}, seed {seed}");
            }
        }
        bridges += ours.values().filter(|register| register["count"] == 0).count() - 1;
    }
    assert!(bridges > 10);
}

/// The distance from node 0 to each of `nodes`, if there is a path.
fn dijkstra(nodes: usize, links: &[(usize, usize, u64)]) -> Vec<Option<u64>> {
    let (mut distances, mut queue) = (vec![None; nodes], BTreeSet::from([(0, 0)]));
    while let Some((distance, node)) = queue.pop_first() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            let incident = links.iter().filter(|&&(one, other, _)| one == node || other == node);
            queue.extend(incident.map(|&(one, other, km)| (distance + km, one + other - node)));
        }
    }
    distances
}

#[test]
fn shortest_paths_agree_with_dijkstra_also_after_faults() {
    const FAR: u64 = 7 * 50;
    let lengths = [4, 5, 30, 7, 2, 11, 3, 50, 9];
    let links =
        Vec::from_iter(LINKS.iter().zip(lengths).map(|(&[one, other], km)| (one, other, km)));
    let sandbox = Sandbox::new();
    let rows = links.iter().map(|(one, other, km)| format!("{one},{other},{km}\n"));
    sandbox.write("roads.csv", "source,target,km\n".to_owned() + &rows.collect::<String>());
    for (fault, cut) in [("corrupt:all", None), ("cut:0,1", Some(0)), ("cut:3,4", Some(4))] {
        let flags = "--protocol shortest-paths --set LONGEST=50 --json --registers";
        let report = sandbox.run(&format!("run roads.csv {flags} --fault {fault}")).json();
        let mut live = links.clone();
        cut.map(|link| live.remove(link));
        for (node, distance) in dijkstra(8, &live).into_iter().enumerate() {
            assert_eq!(
                report["registers"][node.to_string()]["d"],
                distance.unwrap_or(FAR),
                "{fault}"
            );
        }
    }
}

#[test]
fn the_example_backbone_has_the_lengths_that_shortest_paths_reads() {
    let sandbox = Sandbox::new();
    sandbox.write("backbone.csv", std::fs::read(project("examples/backbone.csv")).unwrap());
    let line = "run backbone.csv --protocol shortest-paths";
    let report = sandbox.run(&format!("{line} --set LONGEST=2000 --json --registers")).json();
    assert_eq!(report["registers"]["Paris"]["d"], 175 + 265);
    sandbox.run(line).refuses("the link between Amsterdam and Brussels is 175, outside its domain");
}

#[test]
fn the_matching_is_maximal() {
    for mates in outcomes("matching", LINKS, "mate") {
        for (node, mate) in mates.iter().enumerate() {
            match named(mate) {
                Some(mate) => assert_eq!(named(&mates[mate]), Some(node), "{mates:?}"),
                None => assert!(neighbours(node).all(|far| !mates[far].is_null()), "{mates:?}"),
            }
        }
    }
}

#[test]
fn the_centre_is_the_peak() {
    let spider = [[0, 1], [1, 2], [2, 3], [3, 4], [1, 5], [1, 6]];
    assert_eq!(outcomes("tree-centre", &spider, "h"), [[0, 1, 2, 1, 0, 0, 0]; 3]);
    assert_eq!(outcomes("tree-centre", &spider[..3], "h"), [[0, 1, 1, 0]; 3]);
}

#[test]
fn clocks_keep_together() {
    for clocks in outcomes("unison", LINKS, "clock") {
        assert_eq!(clocks.iter().map(Value::as_i64).collect::<BTreeSet<_>>().len(), 1);
    }
    for clocks in outcomes("async-unison", LINKS, "clock") {
        for ends in LINKS {
            let [one, other] = ends.map(|node| clocks[node].as_u64().unwrap());
            assert!([0, 1, 8].contains(&one.abs_diff(other)), "the period is 9: {clocks:?}");
        }
    }
}

#[test]
fn the_four_state_ring_repairs_its_constant_bits() {
    for up in outcomes("four-state", &[[0, 1], [1, 2], [2, 3], [3, 0]], "up") {
        assert_eq!([&up[0], &up[3]], [true, false]);
    }
}

#[test]
fn the_manuals_table_of_the_four_models_is_true() {
    let page = std::fs::read_to_string(project("docs/catalogue.md")).unwrap().replace('`', "");
    let table = page.lines().skip_while(|line| !line.starts_with("| --protocol")).skip(2);
    let cell = |result: &Value| match result["verdict"].as_str().unwrap() {
        "stabilizes" if result["worst"]["moves"].is_null() => "probability 1".to_owned(),
        "stabilizes" => result["worst"]["moves"].to_string(),
        failure => failure.to_owned(),
    };
    let mut listed = BTreeSet::new();
    for row in table.take_while(|line| line.starts_with('|')) {
        let cells = Vec::from_iter(row.trim_matches('|').split('|').map(str::trim));
        let [name, network, claimed @ ..] = &cells[..] else { panic!("{row}") };
        let report = run(&format!("check --protocol {name} --graph {network} --json")).parsed();
        let found = Vec::from_iter(report["results"].as_array().unwrap().iter().map(cell));
        assert_eq!(found, claimed, "{row}");
        for warning in report["warnings"].as_array().unwrap() {
            assert!(warning["kind"].as_str().unwrap().starts_with("one-"), "{name}: {warning}");
        }
        listed.insert(*name);
    }
    assert_eq!(listed, CATALOGUE.iter().map(|classic| classic.name).collect());
}
