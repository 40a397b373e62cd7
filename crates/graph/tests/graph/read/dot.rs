//! DOT.

use super::{file, label_and_position, unnamed};

#[test]
fn statements_of_every_kind() {
    let f = unnamed();
    f.reads("graph { a -- b -- c; d }", "a-b b-c d");
    f.reads("/* x */ STRICT DiGraph \"g\" { rankdir=LR; Node [shape=box] edge [] a->b }", "a-b");
    f.reads("# 1 \"cpp\"\ngraph {\n a -- b [w=1, c=\"]\"; d=<<b>x</b>>][e] // c -- d\n}", "a-b");
    f.reads("graph { a:p:n -- \"b\":\"q\"; a:sw -- c }", "a-b a-c");
    f.reads("graph { a, b -- c }", "a-c b-c");
}

#[test]
fn ids_of_every_kind() {
    let f = unnamed();
    f.reads(r#"graph { "a" -- <b>; a -- "c" + "d"; b -- "say \"x\"" }"#, "a-b a-cd b-say \"x\"");
    f.reads("graph { -1.5--.5; \"node\" -- Київ; \"lo\\\nng\" }", "-1.5-.5 node-Київ long");
    f.warns("graph { 10.0.0.1 -- 2b }", "10.0.0.1-2b", "was read whole");
    f.warns("graph { sw-1 -- r }", "-1-r sw", "f:1: a name such as `sw-1` is two nodes");
}

#[test]
fn subgraphs_stand_for_their_nodes() {
    let f = unnamed();
    f.reads("graph { {a b} -- {c d} }", "a-c a-d b-c b-d");
    f.reads("graph { x -- subgraph s { a -- b { c } } }", "a-b x-a x-b x-c");
    f.reads("graph { subgraph s { a } subgraph s { b } -- x }", "a-x b-x");
    f.reads("graph { a -- {} { rank=same; b b } -- c }", "b-c a");
}

#[test]
fn repeats_are_parallel_only_in_a_plain_graph() {
    let f = unnamed();
    f.reads("graph { a -- b; b -- a }", "a-b b-a");
    f.reads("graph { a -- b [key=0]; a -- b [key=1]; b -- c [key=0] }", "a-b a-b b-c");
    f.warns("graph { a -- b [key=0]; a -- b [key=0] }", "a-b", "merged 1");
    f.warns("strict graph { a -- b; b -- a }", "a-b", "merged 1");
    f.warns("digraph { a -> b; b -> a }", "a-b", "merged 1");
}

#[test]
fn labels_and_places() {
    let text = r#"graph { a [label="New\nYork", pos="1,2!"]; b [label="\N"]; a -- b [label=x] }"#;
    let loaded = unnamed().reads(text, "a-b");
    assert_eq!(label_and_position(&loaded, "a"), (Some("New York"), Some([1.0, 2.0])));
    assert_eq!(label_and_position(&loaded, "b"), (None, None));
}

#[test]
fn flaws_are_named() {
    let f = file("f.dot");
    f.warns("graph { a }\ngraph { b }", "a", ":2: a second graph");
    f.refuses("graph {\n a -- b\n", ":2: expected a statement or `}`, but the file ends");
    f.refuses("graph {\n a -- ;\n}", ":2: expected the link's other end");
    f.refuses("graph {\n a -> b }", ":2: expected `--` in a graph");
    f.refuses("graph { core-a -- b }", "needs double quotes");
    f.refuses("graph {\n \"a -- b }", ":2: a string starts here");
    f.refuses("graph { a }\n b -- c }", ":2: expected nothing after");
}

#[test]
fn a_no_break_space_belongs_to_a_name() {
    unnamed().reads("graph { a\u{a0}b -- c }", "a\u{a0}b-c");
    unnamed().warns("graph {\n\u{a0}a\u{a0}-- c }", "a-c", ":2: a no-break space beside a name");
}

#[test]
fn invisible_links_are_noted() {
    let note = ":2: a link with `style=";
    unnamed().warns("graph { a -- b\nb -- c [style=\"dashed,invis\"] }", "a-b b-c", note);
    unnamed().warns("graph { { edge [style=invis] }\n edge [style=invis] a -- b }", "a-b", note);
    unnamed().reads("graph { { edge [style=invis] } a [style=invis] a -- b }", "a-b");
}
