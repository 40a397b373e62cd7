//! Adjacency lists, SIF, TGF and LGL.

use super::{file, label_and_position, unnamed};

#[test]
fn adjacency_lists_are_known_by_their_shape() {
    for text in [
        "a b c\nb a c\nc a b d\nd c\n",
        "a b c\nb c\nc d\nd\n",
        "a,b,c\nb,c,\nc,d,\nd,,\n",
        "sep=|\n```csv\na|b|c\nb|c\nc|d\nd\n```\n",
        "a: b, c\nb: c\nc: d\n",
        "a -> b c\nb -> c\nc -> d\n",
        "from,to\na,b;c\nb,c\nc,d\nd,\n",
        "a => b c\nb => c\nc => d\n",
        "a --> b, c\nb --> c\nc --> d\n",
        "a - b, c\nb - c\nc - d\n",
        "a|b|c\nb|c\nc|d\nd\n",
        "node,neighbours\na,\"[b, c]\"\nb,[c]\nc,[d]\nd,[]\n",
        "a\tb,c\nb\tc\nc\td\nd\n",
        "node,neighbours\na,\"['b', 'c']\"\nb,\"['c']\"\nc,\"['d']\"\nd,\n",
        "a -> b -> c\nb -> a -> c\nc -> a -> b -> d\nd -> c\n",
    ] {
        unnamed().warns(text, "a-b a-c b-c c-d", "read as adjlist");
    }
    unnamed().warns("3\n0 1 2\n1 0\n2 0\n", "0-1 0-2", "skipped a count of the nodes");
    unnamed().warns("#x.py\n# GMT Mon\n# \n0 1\n1\n2\n", "0-1 2", "read as adjlist");
    file("f.adjlist").reads("(0, 0);(0, 1)\n", "(0, 0)-(0, 1)");
    file("f.adjlist").reads("a b c # source target target\nd e\n", "a-b a-c d-e");
}

#[test]
fn rows_that_may_be_an_adjacency_list_get_the_flag_that_reads_them() {
    let text = "a b c d\nb e f\n";
    unnamed().warns(text, "a-b b-e", "--format adjlist");
    unnamed().format("adjlist").reads(text, "a-b a-c a-d b-e b-f");
    unnamed().reads("1 2 3\n2 3 1\n3 4 2\n4 1 2\n", "1-2 2-3 3-4 4-1");
}

#[test]
fn a_title_does_not_turn_a_table_into_a_list() {
    let ring = "source,target,weight\n0,1,2\n1,2,3\n2,3,4\n3,4,0\n4,0,1\n";
    for title in ["Monthly report\n\n", "Values,,\n"] {
        unnamed().warns(format!("{title}{ring}"), "0-1 1-2 2-3 3-4 4-0", "read as csv");
    }
    let kinds = "Report\nsource\tkind\ttarget\na\tx\tb\nb\tx\tc\nc\tx\td\nd\tx\ta\n";
    unnamed().warns(kinds, "a-b b-c c-d d-a", "under `source` and `target`");
    let list = "a source\nsource target b\ntarget b\nb\n";
    unnamed().warns(list, "a-source source-target source-b target-b", "read as adjlist");
}

#[test]
fn links_with_an_arrow_and_a_weight_are_no_adjacency_list() {
    for arrow in ["->", "=>", "-"] {
        let text = format!("a {arrow} b 3\nb {arrow} c 4\nc {arrow} a 5\n");
        unnamed().reads(text, "a-b b-c c-a");
    }
    unnamed().reads("1 -> 2 3\n2 -> 3 2\n3 -> 1 1\n", "1-2 2-3 3-1");
}

#[test]
fn what_may_be_no_node_in_an_adjacency_list_is_doubted() {
    file("f.adjlist").warns("0: 1(5)\n1: 0(5)\n", "0-1(5) 1-0(5)", "if it holds a weight");
    let text = "1 2 3 -1\n2 -1\n3 -1\n4 -1\n";
    file("f.adjlist").warns(text, "1-2 1-3 1--1 2--1 3--1 4--1", "`-1` stands in every row");
}

#[test]
fn sif_has_a_kind_of_link_and_any_number_of_ends() {
    let text = "a pp b c\nb pd c\nd\n";
    file("f.sif").reads(text, "a-b a-c b-c d");
    unnamed().warns(text, "a-b a-c b-c d", "read as sif");
    unnamed().warns("a pp b\nb pp c\nc pp a d\nd pp e\n", "a-b b-c c-a c-d d-e", "read as sif");
    file("f.sif").warns("a,pp,b\nb,pp,c\n", "a-b b-c", "`,` separates the cells");
    unnamed().warns("hub pp a b\n", "hub-a hub-b", "read as sif");
    file("f.sif").reads("p 53\tbinds to\tmdm 2\n", "p 53-mdm 2");
    file("f.sif").warns("source\tinteraction\ttarget\na\tpp\tb\n", "a-b", "skipped a header");
    file("f.sif").reads("a pp b\nb\tpp c\n", "a-b b-c");
    file("f.sif").warns("a pp b 0.5\n", "a-b a-0.5", "SIF has no weights");
    file("f.sif").refuses("a pp b\nb c\n", ":2: the row `b c` lacks a kind of link");
}

#[test]
fn sif_that_is_not_recognised_is_not_sent_to_two_columns() {
    let text = "a 1 b c\nb 1 c\nc 1 d\nd 1 e\na 1 e\n";
    let notes = unnamed().open(text).notes.join("\n");
    assert!(notes.contains("--format sif") && !notes.contains("--columns 1,3"), "{notes}");
    unnamed().format("sif").reads(text, "a-b a-c b-c c-d d-e a-e");
}

#[test]
fn tgf_has_labelled_nodes_above_its_links() {
    let text = "% by hand\n1 First node\n2 Room #2\n3\n#\n1 2 a label\n";
    assert_eq!(
        label_and_position(&file("f.tgf").reads(text, "1-2 3"), "2"),
        (Some("Room #2"), None)
    );
    unnamed().warns(text, "1-2 3", "read as tgf");
    unnamed().warns("# nodes\n1 a\n2 b\n# edges\n1 2\n", "1-2", "read as tgf");
    unnamed().reads("# links\n#\n1 2\n2 3\n", "1-2 2-3");
    file("f.tgf").warns("1 Core\nswitch A\n2 Edge\n#\n1 2\n", "1-2 switch", "continues a label");
    file("f.tgf").reads("a Core\nb Edge\nc Spare\n#\na b\n", "a-b c");
    file("f.tgf").refuses("1 a\n2 b\n", "this file has none");
    file("f.tgf").refuses("1 a\n#\n1\n", ":3: a link lacks one of its ends");
}

#[test]
fn lgl_lists_neighbours_under_each_node() {
    let text = "% by hand\n# a\nb 0.5\nc\n# b\nc -1e3\n# d\n";
    file("f.lgl").reads(text, "a-b a-c b-c d");
    unnamed().warns(text, "a-b a-c b-c d", "read as lgl");
    unnamed().reads("# core\n1 2\n2 3\n# edge\n3 4\n", "1-2 2-3 3-4");
    file("f.lgl").refuses("a b\n", "LGL starts with `# NODE`");
    file("f.lgl").refuses("# a\nb c\n", ":2: expected `# NODE`");
}

#[test]
fn sif_has_no_header_that_could_be_a_link_and_no_comment_that_is_one() {
    let sif = unnamed().format("sif");
    sif.reads("node1 pp node2\n", "node1-node2");
    sif.reads("source\tbinds\ttarget\ntarget\tblocks\tc\n", "source-target target-c");
    unnamed().warns("node1 pp node2\nnode2 pp node3\n", "node1-node2 node2-node3", "read as sif");
    sif.reads("%w binds x\nx pd %y #z\n#z pd x2\n%alone\n", "%w-x x-%y x-#z #z-x2 %alone");
    sif.warns("# made by \"hand\na pp b\n", "a-b", ":1: skipped a comment");
}

#[test]
fn colons_may_separate_the_names_of_an_adjacency_list() {
    for text in ["a:b:c\nb:c\nc:d\nd\n", "a : b : c\nb : c\nc : d\n", "a:b,c\nb:c\nc:d\nd:\n"] {
        file("f.adjlist").reads(text, "a-b a-c b-c c-d");
        unnamed().warns(text, "a-b a-c b-c c-d", "read as adjlist");
    }
    assert_eq!(unnamed().open("a:e0 b\nb:e1 c\nc:e0 a\n").network.link_count(), 3);
    file("f.adjlist").reads("a:1 b:1 c:1\n", "a:1-b:1 a:1-c:1");
}

#[test]
fn multiline_adjacency_lists_count_each_nodes_neighbours() {
    for text in ["#x\nd 0\na 2\nb {}\nc {'w': 1}\n", "d,0\na,2\nb,{}\nc,{}\n", "d 0\na 2\nb\nc\n"] {
        file("f.adjlist").reads(text, "a-b a-c d");
        unnamed().warns(text, "a-b a-c d", "read as adjlist");
    }
    file("f.adjlist").reads("(0, 0) 1\n(0, 1) {}\n", "(0, 0)-(0, 1)");
    file("f.adjlist").reads("1 2\n2\n3\n", "1-2 3");
    file("f.adjlist").refuses("1 2\n2 {}\n3 0\n", ":1: this line promises 2 neighbours");
}

#[test]
fn an_lgl_weight_need_not_be_finite() {
    file("f.lgl").reads("# a\nb Inf\nc -Inf\nd NaN\n", "a-b a-c a-d");
}
