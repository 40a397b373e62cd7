//! Small files of the kinds that graph tools have misread.

use selfstab_graph::{Format, LoadOptions, Loaded, Network, NodeId, Tree, load, reference};
use serde_json::{Map, Value, json};

const TRAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/traps");
const MISREADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/misreads");

fn cases(folder: &str) -> Map<String, Value> {
    let expected = std::fs::read(format!("{folder}/expected.json")).unwrap();
    let expected: Map<String, Value> = serde_json::from_slice(&expected).unwrap();
    assert!(!expected.is_empty());
    expected
}

fn answers(network: &Network) -> Value {
    let components = network.components();
    let answers = reference(network, components.first_nodes(), &[], Tree::DepthFirst);
    let sorted_names = |nodes: &[NodeId]| {
        let mut names: Vec<_> = nodes.iter().map(|&node| network.name(node)).collect();
        names.sort();
        names
    };
    let mut bridges: Vec<_> =
        answers.bridges.iter().map(|&link| sorted_names(&network.ends(link))).collect();
    bridges.sort();
    json!({
        "nodes": network.node_count(),
        "links": network.link_count(),
        "connected_components": components.count(),
        "bridges": answers.bridges.len(),
        "articulation_points": answers.articulation_points.len(),
        "bridge_components": answers.bridge_components.len(),
        "blocks": answers.blocks.len(),
        "bridge_list": bridges,
        "articulation_list": sorted_names(&answers.articulation_points),
    })
}

#[test]
fn the_traps_give_the_expected_answers_and_raise_no_doubt() {
    for (name, expected) in cases(TRAPS) {
        let Loaded { network, format, notes, .. } =
            load(&format!("{TRAPS}/{name}"), &LoadOptions::default()).unwrap();
        let found = answers(&network);
        for (key, value) in expected.as_object().unwrap() {
            match key.as_str() {
                "format" => assert_eq!(format, value.as_str().unwrap().parse::<Format>().ok()),
                _ => assert_eq!(&found[key], value, "{key} of {name}"),
            }
        }
        let is_count = |note: &String| note.contains(": dropped ") || note.contains(": merged ");
        assert!(notes.len() <= 1 && notes.iter().all(is_count), "{notes:?}");
    }
}

/// The files that cannot be read as their authors meant without a guess, and what is said of each.
const AMBIGUOUS: &[(&str, &str)] = &[
    ("hash-name.txt", "skipped this as a comment, though it names a node"),
    ("edgelist-advice.clab.yml", "YAML, which has no reader here"),
    ("incidence-matrix.csv", "an incidence matrix"),
    ("invisible-link.dot", "a link with `style=invis`"),
    ("many-links-a-row.txt", "most cells were never used"),
    ("matpower-dc-grid.m", "left out `busdc`, `convdc`, `branchdc`"),
    ("matpower-edited.m", ":14: this code may change"),
    ("matpower-switch.m", "left out `switch`"),
    ("matpower-three-phase.m", "left out `bus3p`, `line3p`"),
    ("parallel-column.csv", "--multiplicity parallel"),
    ("status-column.csv", "--where in_service!=False"),
    ("two-pairs-of-ends.csv", "--columns src_host,dst_host"),
    ("spaced-names.edgelist", "`New York` looks like one name, but spaces separate"),
    ("wrong-named-columns.csv", "--columns site_a,site_b"),
];

#[test]
fn the_misreads_give_the_network_that_was_meant_or_name_the_cause() {
    for (name, expected) in cases(MISREADS) {
        let mut options = super::options();
        options.parallel = expected["flags"][1].as_str().map(|rule| rule.parse().unwrap());
        let loaded = load(&format!("{MISREADS}/{name}"), &options);
        if let Some((_, cause)) = AMBIGUOUS.iter().find(|(file, _)| *file == name) {
            assert!(expected.get("or_says").or(expected.get("says")).is_some(), "{name}");
            let said = loaded.map_or_else(|error| error.to_string(), |l| l.notes.join("\n"));
            assert!(said.contains(cause), "{said}");
            let forbidden = expected["must_not_say"].as_str();
            assert!(forbidden.is_none_or(|words| !said.contains(words)), "{said}");
            continue;
        }
        let found = answers(&loaded.unwrap().network);
        for (key, count) in found.as_object().unwrap().iter().filter(|(_, v)| v.is_number()) {
            assert_eq!(count, &expected[key], "{key} of {name}");
        }
    }
}
