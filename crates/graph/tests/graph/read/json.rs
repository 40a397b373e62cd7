//! Node-link JSON.

use super::{file, label_and_position, unnamed};

#[test]
fn json_as_its_producers_write_it() {
    let f = unnamed();
    let networkx = r#"{"directed": false, "multigraph": false, "graph": {},
        "nodes": [{"id": 7, "w": NaN}, {"id": [0, 1]}, {"id": "c"}],
        "edges": [{"source": "7", "target": [0, 1]}]}"#;
    f.reads(networkx, "7-[0,1] c");
    let d3 = r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}"#;
    assert_eq!(label_and_position(&f.reads(d3, "1-0"), "0"), (Some("a"), None));
    let graphology = r#"{"nodes": [{"key": "a", "attributes": {"label": "A", "x": 1, "y": 2}},
        {"key": "b"}], "edges": [{"key": "e", "source": "a", "target": "b"}]}"#;
    assert_eq!(label_and_position(&f.reads(graphology, "a-b"), "a"), (Some("A"), Some([1.0, 2.0])));
    let netjson = r#"{"type": "NetworkCollection", "collection": [{"type": "NetworkGraph",
        "nodes": [{"id": "a", "location": {"lat": 5, "lng": 6}}, {"id": "b"}],
        "links": [{"source": "a", "target": "b", "cost": 1}]}]}"#;
    assert_eq!(label_and_position(&f.reads(netjson, "a-b"), "a"), (None, Some([6.0, 5.0])));
    let cytoscape = r#"{"data": [], "elements": {"nodes": [{"data": {"id": "1"}}, {"data": {"id": "2"}}],
        "edges": [{"data": {"id": "e", "source": 1, "target": 2}}]}}"#;
    f.reads(cytoscape, "1-2");
    f.reads(
        r#"{"graph": {"nodes": {"b": {}, "a": {}}, "edges": [{"from": "a", "to": "b"}]}}"#,
        "a-b",
    );
    f.reads(r#"[{"Source": "a", "Target": "b"}]"#, "a-b");
    f.reads(
        r#"[{"source": "survey", "from": 1, "to": 2}, {"sourceId": 2, "targetId": 3}]"#,
        "1-2 2-3",
    );
    f.reads("[[1, 2], [2, 3]]", "1-2 2-3");
    f.warns(r#"[["From", "To"], ["a", "b"]]"#, "a-b", "this row is a header");
}

#[test]
fn an_id_is_the_same_as_a_string_and_as_any_number() {
    let links = r#""links": [{"source": 1.0, "target": 2}]"#;
    unnamed().reads(format!(r#"{{"nodes": [{{"id": "1"}}, {{"id": 2.0}}], {links}}}"#), "1-2.0");
}

#[test]
fn ends_that_are_not_ids_are_a_stated_guess() {
    let graph = |ends| {
        format!(
            r#"{{"nodes": [{{"id": "a", "name": "A"}}, {{"id": "b", "name": "B"}}], "links": [{ends}]}}"#
        )
    };
    unnamed().warns(graph("[1, 0]"), "b-a", "read as indices");
    unnamed().warns(graph(r#"["B", "A"]"#), "b-a", "read as the nodes' names");
    unnamed().warns(graph(r#"["a", "c"]"#), "a-c b", "added 1 node");
}

#[test]
fn repeats_are_parallel_only_in_a_multigraph() {
    let links = r#""links": [["a", "b"], ["b", "a"]]"#;
    unnamed().reads(format!(r#"{{{links}, "multigraph": true}}"#), "a-b b-a");
    unnamed().warns(format!("{{{links}}}"), "a-b", "merged 1");
}

#[test]
fn flaws_are_named() {
    let f = file("f.json");
    f.refuses("{\"links\": [\n[1, 2],", ":2: the JSON is cut short");
    f.refuses("{\"links\": [\n[1, 2],]}", ":2: the JSON is malformed");
    f.refuses("{\"links\": [\n{\"source\": 1, \"target\": null}]}", ":2: a link lacks one");
    f.refuses(r#"{"nodes": [{"id": 1}], "adjacency": [[]]}"#, "no `links` or `edges`");
    f.refuses(r#"{"links": [[1, 2]], "edges": [[2, 3]]}"#, "both here, and differ");
    f.refuses(r#"{"edges": {"a": ["b", "c"], "b": ["a", "c"]}}"#, "lists of neighbours");
    f.warns("[[0, 1, 2], [1, 2, 3]]", "0-1 1-2", "if each list holds one end of three links");
    f.reads("[[0, 1, 0.5], [1, 2, 3]]", "0-1 1-2");
    f.refuses("[[0, 1, 2, 3], [1, 2, 3, 0]]", "this list has 4 items");
    f.refuses("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", "an adjacency matrix");
}

#[test]
fn json_lines_hold_links_and_may_hold_nodes() {
    let f = unnamed();
    f.reads("{\"source\": 1, \"target\": 2}\n", "1-2");
    f.reads(
        "{\"id\": 3}\n\n{\"start\": {\"id\": 1}, \"end\": {\"id\": 2}}\n{\"id\": 1}{\"id\": 2}",
        "1-2 3",
    );
    f.warns("{\"u\": 1, \"v\": 2}\n{\"u\": 2, \"v\": 3}\n", "1-2 2-3", "under `u` and `v`");
    let text = "{\"left\": 1, \"right\": 2}\n{\"left\": 2, \"right\": 3}\n";
    f.refuses(text, "--columns A,B picks two of `left`, `right`");
    unnamed().columns("left", "right").reads(text, "1-2 2-3");
    f.refuses("{\"from\": 1, \"to\": 2}\n{\"from\": 2}\n", ":2: a link lacks one");
}

#[test]
fn indices_may_count_from_0_or_from_1() {
    let graph = |ids: [u8; 3], links: &str| {
        let nodes = ids.map(|id| format!(r#"{{"id": {id}}}"#)).join(",");
        format!(r#"{{"nodes": [{nodes}], "links": {links}}}"#)
    };
    unnamed().warns(graph([1, 2, 3], "[[0, 1], [1, 2]]"), "1-2 2-3", "read as indices");
    unnamed().warns(graph([0, 1, 2], "[[1, 2], [2, 3]]"), "0-1 1-2", "into the nodes, from 1");
}

#[test]
fn containerlabs_pseudo_nodes_are_no_devices() {
    let links =
        r#""links": [{"endpoints": ["r1:e1", "r2:e1"]}, {"endpoints": ["r1:e2", "NAME:x"]}]"#;
    for name in ["host", "mgmt-net", "macvlan"] {
        unnamed().warns(format!("{{{}}}", links.replace("NAME", name)), "r1-r2", "no device");
    }
    let listed = format!(r#"{{"nodes": ["r1", "r2", "host"], {}}}"#, links.replace("NAME", "host"));
    unnamed().reads(listed, "r1-r2 r1-host");
    unnamed().reads(r#"[{"source": "host", "target": "sw"}]"#, "host-sw");
}
