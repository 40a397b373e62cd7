//! Small files of the kinds that other graph tools have misread.

use selfstab_graph::{Format, LoadOptions, Loaded, NodeId, Tree, load, reference};
use serde_json::{Map, Value, json};

const TRAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/traps");

#[test]
fn the_traps_give_the_expected_answers_and_raise_no_doubt() {
    let expected = std::fs::read(format!("{TRAPS}/expected.json")).unwrap();
    let expected: Map<String, Value> = serde_json::from_slice(&expected).unwrap();
    assert!(!expected.is_empty());
    for (name, expected) in expected {
        let Loaded { network, format, notes, .. } =
            load(&format!("{TRAPS}/{name}"), &LoadOptions::default()).unwrap();
        let components = network.components();
        let answers = reference(&network, components.first_nodes(), &[], Tree::DepthFirst);
        let sorted_names = |nodes: &[NodeId]| {
            let mut names: Vec<_> = nodes.iter().map(|&node| network.name(node)).collect();
            names.sort();
            names
        };
        let mut bridges: Vec<_> =
            answers.bridges.iter().map(|&link| sorted_names(&network.ends(link))).collect();
        bridges.sort();
        let found = json!({
            "nodes": network.node_count(),
            "links": network.link_count(),
            "connected_components": components.count(),
            "bridges": answers.bridges.len(),
            "articulation_points": answers.articulation_points.len(),
            "bridge_components": answers.bridge_components.len(),
            "blocks": answers.blocks.len(),
            "bridge_list": bridges,
            "articulation_list": sorted_names(&answers.articulation_points),
        });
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
