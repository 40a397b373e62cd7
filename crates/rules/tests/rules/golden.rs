//! Files in each version of the language, which every later release must read the same way.

use selfstab_protocol::internal::Layout;
use selfstab_rules::Rules;

use crate::network::{Network, System};
use crate::support::load;

fn golden(name: &str) -> Rules {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/golden");
    load(std::fs::read(format!("{folder}/{name}")).unwrap())
}

/// The registers after a few synchronous steps from the clean start, in each of which everyone
/// takes its first enabled instance. They must be legitimate, and the start must not be.
fn after_some_steps(rules: &Rules, network: Network) -> Vec<String> {
    let mut system = System::new(rules, network).unwrap();
    let nodes = 0..system.network.nodes();
    let mut legitimate = Vec::new();
    for _ in 0..12 {
        let moves: Vec<_> = nodes.clone().map(|node| system.moves(node).unwrap()).collect();
        let enabled: Vec<_> = moves.iter().map(|moves| !moves.is_empty()).collect();
        legitimate.push(system.is_legitimate(&enabled).unwrap());
        for (register, moves) in system.registers.iter_mut().zip(moves) {
            *register = moves.first().unwrap_or(register).clone();
        }
    }
    assert_eq!((legitimate[0], legitimate[11]), (false, true));
    nodes.map(|node| system.show(node, &system.registers[node as usize])).collect()
}

#[test]
fn every_word_of_version_1() {
    assert_eq!(
        after_some_steps(&golden("rules-1-tree.rules"), Network::new(4, &[(0, 1), (1, 2), (1, 3)])),
        [
            "0 none 4 top top true",
            "1 v0 3 inner top true",
            "2 v1 1 leaf inner false",
            "2 v1 1 leaf inner false"
        ]
    );
}

#[test]
fn the_signs_of_a_paper_in_utf_16() {
    let registers = after_some_steps(&golden("rules-1-signs.rules"), Network::ring(4));
    assert_eq!(registers, ["1 v1", "2 none", "4 none", "-1 none"]);
}

#[test]
fn words_that_later_became_special_are_still_names() {
    let registers = after_some_steps(&golden("rules-1-names.rules"), Network::star(3));
    assert_eq!(
        registers,
        ["1 0 true none random 2", "1 1 false v0 chance 1", "1 2 false v0 chance 1"]
    );
}

#[test]
fn the_additions_to_version_1() {
    let mut network = Network::new(3, &[(0, 1), (1, 2)]);
    network.attributes.insert("km", ["2", "3"].map(|km| Some(km.into())).into());
    network.attributes.insert("kind", ["edge", "core", "edge"].map(|it| Some(it.into())).into());
    assert_eq!(
        after_some_steps(&golden("rules-1-additions.rules"), network),
        ["0 {v1: 2} [] false", "1 {v0: 2, v2: 4} [2, 0] true", "2 {v1: 4} [2, 0, 4, 1] false"]
    );
}

#[test]
fn the_form_that_recordings_store() {
    let stored =
        r#"{"file":"my.rules","text":"protocol p param K = 1 legitimate: true","sets":{"K":2}}"#;
    let rules: Rules = serde_json::from_str(stored).unwrap();
    let system = System::new(&rules, Network::star(1)).unwrap();
    assert_eq!((rules.name(), Vec::from_iter(system.code.parameters())), ("p", vec![("K", 2)]));
    assert_eq!(serde_json::to_string(&rules).unwrap(), stored);
    assert!(serde_json::from_str::<Rules>(&stored.replace("true", "1")).is_err());
}

#[test]
fn the_form_that_recordings_store_for_several_files() {
    let stored = concat!(
        r#"{"file":"a.rules","text":"protocol a use \"b.rules\" legitimate: true","uses":[1],"#,
        r#""sets":{},"used":[{"file":"b.rules","text":"protocol b silent legitimate: true"}]}"#
    );
    let rules: Rules = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_string(&rules).unwrap(), stored);
}
