//! Finding and ordering nodes by name.

use selfstab_graph::internal::{counted, grouped, name_clash};
use selfstab_graph::{DisplayNames, Network, NodeId, generate};

fn named(names: &[&str]) -> Network {
    let network = Network::new(names.len() as u32, Vec::new()).unwrap();
    network.with_names(names.iter().map(ToString::to_string).collect()).unwrap()
}

#[test]
fn an_id_comes_before_a_label_and_a_label_must_be_unique() {
    let labels = ["b", "Bergen", "Depot", "Depot"].map(|label| Some(label.to_owned()));
    let network = named(&["a", "b", "c", "d"]).with_labels(labels.to_vec()).unwrap();
    assert_eq!(network.find("b"), Ok(NodeId(1)));
    assert_eq!(network.find("Bergen"), Ok(NodeId(1)));
    let error = |name| network.find(name).unwrap_err().to_string();
    assert_eq!(error("Depot"), "2 nodes have the label `Depot`; give one of their ids: `c`, `d`");
    assert_eq!(error("bregen"), "no node is named `bregen`; did you mean `Bergen`?");
    assert_eq!(error("\u{1b}[2J"), r"no node is named `\u{1b}[2J`; the first node's id is `a`");
}

#[test]
fn every_name_that_is_shown_is_found() {
    let long = "x".repeat(60);
    let labels = ["Oslo", "Twin", "Twin", "None", "a", "\u{1b}", &long, "Twin #c", "3", "j"];
    let labels = labels.map(|label| Some(label.to_owned())).to_vec();
    let listed = named(&["a", "b", "c", "d", "e", "f\n", "g", "h", "i", "j"]);
    let numbered = Network::new(10, Vec::new()).unwrap();
    let by_letter = r"Oslo|Twin #b|c|d|a #e|f\n|g|Twin #c|3|j";
    let by_number = "Oslo|Twin #1|Twin #2|3|a|5|6|Twin #c|3 #8|j";
    for (network, right) in [(listed, by_letter), (numbered, by_number)] {
        let network = network.with_labels(labels.clone()).unwrap();
        let names = DisplayNames::new(&network);
        assert_eq!(Vec::from_iter(network.nodes().map(|node| names.of(node))).join("|"), right);
        assert!(network.nodes().all(|node| network.find(&names.of(node)) == Ok(node)));
        let fourth = format!("None #{}", network.name(NodeId(3)));
        assert_eq!(network.find(&fourth), Ok(NodeId(3)));
        assert!(network.find("Oslo #2").is_err());
    }
}

#[test]
fn numbered_nodes_are_found_within_their_range() {
    let network = generate("paper", 0).unwrap();
    assert_eq!(network.find("16"), Ok(NodeId(15)));
    for name in ["0", "17", "x"] {
        assert!(network.find(name).unwrap_err().to_string().ends_with("from 1 to 16"));
    }
}

#[test]
fn names_rank_in_natural_order() {
    let sorted = ["-3", "2", "2.5", "10", "10.0.0.9", "10.0.0.10", "nan", "r02", "r2", "r10", "é"];
    let reversed: Vec<_> = sorted.into_iter().rev().collect();
    assert!(named(&reversed).name_ranks().into_iter().eq((0..11).rev()));
    assert_eq!(generate("ring:3", 0).unwrap().name_ranks(), [0, 1, 2]);
}

#[test]
fn a_network_in_search_order_keeps_its_names_its_ports_and_its_first_nodes() {
    let ports = |network: &Network, name: &str| {
        let node = network.find(name).unwrap();
        let far = network.neighbours(node).iter().map(|&far| network.name(far).into_owned());
        let rank = network.name_ranks()[node.index()];
        (
            rank,
            Vec::from_iter(far),
            network.back_ports(node).to_vec(),
            network.links_at(node).to_vec(),
        )
    };
    let numbered = generate("random:300:400", 1).unwrap().with_shuffled_ports(2);
    let listed = numbered.clone().with_names((0..300).map(|i| format!("n{i}")).collect()).unwrap();
    for before in [numbered, listed] {
        let after = before.in_search_order();
        assert_eq!(after.neighbours(NodeId(0))[0], NodeId(1));
        assert_ne!(after.name(NodeId(1)), before.name(NodeId(1)));
        assert_eq!(after.name(NodeId(0)), before.name(NodeId(0)));
        assert_eq!(crate::links(&after), crate::links(&before));
        for name in before.nodes().map(|node| before.name(node)) {
            assert_eq!(ports(&after, &name), ports(&before, &name));
        }
    }
}

#[test]
fn a_clash_of_an_id_with_a_label_gives_the_spelling_of_the_other_node() {
    let labels = ["32664", "701", "x"].map(|label| Some(label.to_owned()));
    let network = named(&["701", "5", "x"]).with_labels(labels.to_vec()).unwrap();
    assert!(name_clash(&network, "701").unwrap().ends_with(r#"write "701 #5""#));
    assert_eq!(network.find("701 #5"), Ok(NodeId(1)));
    assert_eq!(
        ["5", "32664", "x", "y"].map(|name| name_clash(&network, name)),
        [const { None }; 4]
    );
}

#[test]
fn counts_have_separators_and_plurals() {
    assert_eq!([0, 999, 1000, 1_234_567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
    assert_eq!([counted(1, "link"), counted(1001, "link")], ["1 link", "1,001 links"]);
}
