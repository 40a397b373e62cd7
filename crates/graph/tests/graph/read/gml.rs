//! GML.

use super::{file, label_and_position, unnamed};

#[test]
fn gml_as_its_producers_write_it() {
    let igraph = "Creator \"igraph\"\nVersion 1\ngraph\n[\n node\n [\n id 0\n name \"a\"\n ]\n \
                  node\n [\n id 1\n w NaN\n ]\n edge\n [\n source 1\n target 0\n ]\n]\n";
    assert_eq!(label_and_position(&unnamed().reads(igraph, "1-0"), "0"), (Some("a"), None));
    let yed = r#"graph [ hierarchic 1 label ""
        node [ id 0 label "Z&#252;rich &amp; Gen&egrave;ve" graphics [ x 1.5 y 2 Line [ point [ x 9 ] ] ] ]
        node [ id -1 LabelGraphics [ text "]" ] ] edge [ id 9 source 0 target -1 graphics [ ] ] ]"#;
    let zurich = (Some("Zürich & Genève"), Some([1.5, -2.0]));
    assert_eq!(label_and_position(&unnamed().reads(yed, "0--1"), "0"), zurich);
    let ogdf = "graph [ node [ id 0 ] ] rootcluster [ vertex \"0\" ]";
    unnamed().reads(ogdf, "0");
}

#[test]
fn keys_come_in_any_case_and_order_but_attributes_do_not_displace_them() {
    let f = unnamed();
    f.reads("# note\nGRAPH[EDGE[TARGET \"b\" SOURCE \"a\"]NODE[ID \"a\"]NODE[ID \"b\"]]", "a-b");
    f.reads(
        r#"graph [ node [ id 1 Id 7 ] node [ id 2 ] edge [ Source "x" source 1 target 2 ] ]"#,
        "1-2",
    );
}

#[test]
fn an_entry_on_a_line_of_its_own_may_lack_quotes_and_escapes() {
    let gephi = r#"graph [
        Creator Gephi
        node [
          id New York
          label "The "Big Apple" PoP"
          2020pop 8
          Modularity Class 3
        ]
        node [
          id b label B
        ]
        edge [
          source New York
          target b
        ]
        edge [
          source b target New_York ]
        node [
          id New_York ] ]"#;
    let loaded = unnamed().reads(gephi, "New York-b b-New_York");
    assert_eq!(label_and_position(&loaded, "New York").0, Some(r#"The "Big Apple" PoP"#));
}

#[test]
fn strings_may_hold_quotes_backslashes_and_line_ends() {
    let text =
        "graph [ node [ id 1 label \"a \\\"b\\\"\" ] node [ id 2 label \"C:\\\" note \"x\ny\" ] ]";
    let loaded = unnamed().open(text);
    assert_eq!(
        [label_and_position(&loaded, "1").0, label_and_position(&loaded, "2").0],
        [Some("a \"b\""), Some("C:\\")]
    );
}

#[test]
fn repeats_are_parallel_unless_the_graph_is_directed() {
    let links = "edge [ source 1 target 2 ] edge [ source 2 target 1 ]";
    unnamed().reads(format!("graph [ {links} ]"), "1-2 2-1");
    unnamed().warns(format!("graph [ {links} directed 1 ]"), "1-2", "merged 1");
    unnamed().parallel("merge").warns(format!("graph [ {links} ]"), "1-2", "merged 1");
}

#[test]
fn flaws_are_named() {
    let f = file("f.gml");
    f.warns(
        "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]",
        "1-2",
        "lacks, starting with `2`",
    );
    f.warns("graph [ node [ id 1 ] node [ id 1 ] ]", "1", "merged 1 repeated node id");
    f.warns("graph [ node [ id 1 ] ]\ngraph [ node [ id 2 ] ]", "1", ":2: a second graph");
    f.refuses("graph [\n node [ id 1 ]\n", ":2: the file ends inside a list");
    f.refuses("graph [\n edge [ source 1 ] ]", ":2: a link lacks one of its ends");
    f.warns("graph [\n node [ label \"a\" ] ]", "a", ":2: this node has no id");
    f.refuses("graph [\n node [ x 1 ] ]", ":2: this node has no id");
    f.warns("graph [ node [ id 1 ] node [ id 2 ] ]", "1 2", "nodes, but no links");
    for link in ["egde [ source 1 target 2 ]", "node [ id 1 edge [ source 1 target 2 ] ]"] {
        f.warns(format!("graph [ node [ id 1 ]\n {link} ]"), "1", ":2: skipped a link");
    }
    f.refuses("graph [\n node [ label \"a ] ]", ":2: a string starts here and never ends");
    f.refuses("graph [ node [ id 1 ] ]\nedge [ source 1 target 2 ]", ":2: this edge is outside");
    let unclosed = "graph [ node [ id 1\n label \"a\n ] node [ id 2\n label \"b\"\n ] ]";
    f.refuses(unclosed, ":4: a string starts here and never ends");
    f.refuses("graph [ ]", "no nodes");
}
