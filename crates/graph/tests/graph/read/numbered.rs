//! Matrix Market, DIMACS, METIS, graph6 and sparse6.

use super::{file, unnamed};

fn matrix(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}")
}

#[test]
fn matrix_market_of_every_kind() {
    let f = unnamed();
    f.reads(matrix("coordinate pattern symmetric", "4 4 2\n2 1\n3 2\n"), "2-1 3-2 4");
    f.reads(matrix("COORDINATE Complex Hermitian", "2 2 1\n2 1 0 1e-3\n"), "2-1");
    f.warns(matrix("coordinate real general", "2 2 3\n1 1 4\n1 2 1\n2 1 1\n"), "1-2", "merged 1");
    f.reads(matrix("array real general", "2 2\n0\n1.5\n0\n0\n"), "2-1");
    f.reads(matrix("array integer symmetric", "3 3\n0\n1\n0\n0\n1\n0\n"), "2-1 3-2");
    f.reads(matrix("array real skew-symmetric", "3 3\n0\n1\n0\n"), "3-1 2");
    f.reads("%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "2-1");
    file("f.mtx").reads("3 3 1\n2 1\n", "2-1 3");
}

#[test]
fn flaws_in_matrix_market_are_named() {
    let (f, real) = (unnamed(), |body| matrix("coordinate real general", body));
    f.warns(real("2 3 1\n1 3 1\n"), "1-5 2 3 4", ":3: the matrix is not square");
    f.warns(real("2 2 1\n1 2 0.0\n"), "1-2", ":4: an entry that is stored counts as a link");
    f.warns(real("3 3 1\n1 2 1\n2 3 1\n"), "1-2 2-3", ":3: this line promises 1");
    f.warns(format!("Title\n{}", real("2 2 1\n1 2 1\n")), "1-2", ":1: skipped the text");
    let cut = real("40 40 3\n1 2 1\n2 3 1\n3 4");
    assert!(f.open(cut).notes[0].contains(":6: this line is shorter than those above"));
    f.refuses(real("3 3 2\n1 2 1\n"), ":3: this line promises 2 entries, but the file ends");
    f.refuses(real("2 2 1\n0 1 1\n"), ":4: the entry (0, 1) is outside");
    f.refuses(real("2 2 1\n1\n"), ":4: the line lacks a column");
}

#[test]
fn dimacs_of_every_kind() {
    let f = unnamed();
    f.reads("c x\np edge 4 2\nn 1 5\ne 1 2\nc y\ne 2 3\n", "1-2 2-3 4");
    f.reads("P COL 2 1\nE 1 2", "1-2");
    f.warns("p sp 2 2\na 1 2 7\na 2 1 7\n", "1-2", "merged 1");
    f.reads("p tw 3 2\n1 2\n2\t3\n", "1-2 2-3");
    f.reads("p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "1-2");
}

#[test]
fn flaws_in_dimacs_are_named() {
    let f = unnamed();
    f.warns("My graph\np edge 2 1\ne 1 2\n", "1-2", ":1: skipped the text");
    f.warns("p edge 2 2\ne 1 2\n", "1-2", ":1: this line promises 2 links");
    f.warns("p edge 3 1\ne 1 2\ne 2 3\n", "1-2 2-3", ":1: this line promises 1 link");
    f.warns("p sp 4 3\na 1 2 5\na 2 3 5\na 3 4", "1-2 2-3 3-4", ":4: this line is shorter");
    f.refuses("p edge 3 3\ne 1 2\n", ":1: this line promises 3 links, but the file ends");
    f.refuses("p edge 2 1\ne 0 1\n", ":2: node `0` is out of range");
    f.refuses("p edge 2 1\ne 1 2x\n", ":2: expected a node's number");
    f.refuses("p edge 2 1\ne 1\n", ":2: a link lacks one of its ends");
    f.refuses("p cnf 2 1\n1 2 0\n", "not a graph");
    f.refuses("e 1 2\ne 2 3\ne 3 1\n", ":1: expected a problem line");
}

#[test]
fn metis_with_every_flag() {
    for text in [
        "% x\n3 2\n2\n% y\n1 3\n2\n",
        "3 2 1\n2 9\n1 9 3 8\n2 8\n",
        "3 2 10\n7 2\n7 1 3\n7 2\n",
        "3 2 011\n7 2 9\n7 1 9 3 8\n7 2 8\n",
        "3 2 010 2\n7 7 2\n7 7 1 3\n7 7 2\n",
        "3 2 100\n5 2\n5 1 3\n5 2\n",
        "3 2 111 2\n5 7 7 2 9\n5 7 7 1 9 3 8\n5 7 7 2 8\n",
        "3 2\n\n2\n\n1 3\n\n2\n\n",
    ] {
        unnamed().reads(text, "1-2 2-3");
    }
    unnamed().reads("4 1\n\n3\n2\n\n", "2-3 1 4");
    unnamed().reads("3 3\n2 3\n1 3\n1 2\n", "1-2 1-3 2-3");
}

#[test]
fn flaws_in_metis_are_named() {
    let f = file("f.graph");
    f.warns("3 1\n2\n1\n", "1-2 3", ":1: this line promises 3 node lines");
    f.warns("2 5\n2\n1\n", "1-2", ":1: this line promises 5 links");
    f.refuses("3 2\n2\n1 3\n", ":1: this line promises 3 nodes, but the file ends after 2");
    f.refuses("3 2\n2\n1 3\n1\n", ":4: node 3 lists 1, but 1 does not list 3");
    f.refuses("2 1\n2\n1\n1\n", ":4: the header promises 2 nodes");
    f.refuses("2 1 1\n2 5\n1\n", ":3: the link to 1 lacks its weight");
}

#[test]
fn the_examples_of_nautys_specification() {
    let f = unnamed();
    f.reads("DQc\n", "0-2 1-3 0-4 3-4");
    f.reads(">>graph6<<DQc", "0-2 1-3 0-4 3-4");
    f.reads(":Fa@x^\n", "0-1 0-2 1-2 5-6 3 4");
    f.reads(">>sparse6<<:Fa@x^\n", "0-1 0-2 1-2 5-6 3 4");
    f.reads("&DI?AO?\n", "0-2 0-4 3-1 3-4");
}

#[test]
fn flaws_in_graph6_are_named() {
    file("f.g6").refuses("DQ\n", ":1: 5 nodes take 2 characters");
    file("f.g6").refuses("D 1\n", ":1: graph6 and sparse6 use only");
    unnamed().refuses("DQc\nDQc\n", "holds 2 graphs");
}
