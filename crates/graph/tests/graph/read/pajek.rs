//! Pajek.

use super::{label_and_position, unnamed};

#[test]
fn links_come_as_pairs_lists_and_matrices() {
    let f = unnamed();
    f.reads(
        "% x\n*Network n\n/* y */\n*Vertices 4\n*Arcs\n*Edges\n1 2 0.5 c Red\n2 1\n",
        "1-2 2-1 3 4",
    );
    f.reads("*VERTICES 3\n*Edgeslist\n1 2 2 -3\n2\n", "1-2 1-2 1-3");
    f.warns("*vertices 3\n*arcslist\n1 2 3\n2 1\n*arcs\n3 1\n", "1-2 1-3", "merged 2");
    f.warns("*Vertices 3\n*Matrix\n0 1 0\n1 0 2.5\n0 0 0\n", "1-2 2-3", "merged 1");
    f.reads("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n", "1-3 1-5 2-4");
    f.reads("*Vertices 3\n*Arcs :1 \"likes\"\n1 2\n*Edges\n2: 2 3 1 [1-4]\n", "1-2 2-3");
}

#[test]
fn vertices_have_labels_and_places() {
    let text = "*Vertices 2\n1 \"New York\" 0.1 0.2 0.5 ic Red\n2 b\n*Edges\n\"New York\" b\n";
    assert_eq!(
        label_and_position(&unnamed().reads(text, "1-2"), "1"),
        (Some("New York"), Some([0.1, -0.2]))
    );
    let coded = unnamed().reads("*Vertices 2\n1 \"Ko&#269;evje\"\n2 b\n*Arcs\n1 2\n", "1-2");
    assert_eq!(label_and_position(&coded, "1").0, Some("Kočevje"));
    let unplaced = "*vertices 2\n0 a 0.0 0.0 ellipse\n1 b 0.0 0.0 ellipse\n*edges\n0 1 1.0\n";
    assert_eq!(label_and_position(&unnamed().reads(unplaced, "0-1"), "0"), (Some("a"), None));
}

#[test]
fn a_project_gives_its_first_network() {
    let partition = "*Partition p\n*Vertices 2\n7\n9\n";
    let network = "*Network n\n*Vertices 2\n*Edges\n1 2\n";
    unnamed().reads(format!("{partition}{network}{partition}"), "1-2");
    unnamed().warns(format!("{network}{network}"), "1-2", ":5: a second graph");
}

#[test]
fn flaws_are_named() {
    let f = unnamed();
    f.refuses("*Vertices 2\n*Edges\n1 3\n", ":3: node `3` is out of range");
    f.refuses("*Vertices 2\n*Edges\n1\n", ":3: a link lacks one of its ends");
    f.refuses("*Vertices 2\n*Matrix\n0 1\n1\n", ":2: the matrix should have 2 rows of 2");
    f.refuses("*Vertices 2\n*Egdes\n1 2\n", ":2: Pajek has no section");
    f.warns("*Vertices 4\n*Arcs\n1 2 1\n2 3 1\n3 4", "1-2 2-3 3-4", ":5: this line is shorter");
    f.warns("*Vertices 2\n1 a\n2 b\n", "1 2", "no section of links");
    f.warns("*Vertices 3\n1 a\n*Edges\n1 2\n", "1-2 3", ":1: the network has the 3 nodes");
    f.warns("*Vertices 2\n*Edges 2\n1 2\n", "1-2", ":2: this line promises 2 links");
}
