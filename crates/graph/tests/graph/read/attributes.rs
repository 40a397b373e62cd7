//! Attributes of nodes and links, and the options that use them.

use selfstab_graph::{AttributeRequest, LinkFilter, LoadOptions, NodeId, load, read};

use super::{shape, unnamed, values};

/// In each format: the links a-b, b-c and c-a of 1, 2 and 3 km, of which b-c is down, and the loads
/// 5 and 7 at a and c.
const TRIANGLES: [&str; 6] = [
    r#"graph [ node [ id "a" Load 5 ] node [ id "b" ] node [ id "c" Load 7 ]
       edge [ source "a" target "b" km 1 status "up" ] edge [ source "b" target "c" km 2 status "down" ]
       edge [ source "c" target "a" km 3 status "up" ] ]"#,
    r#"<graphml><key id="k" for="node" attr.name="load"/><key id="k" for="edge" attr.name="km"/>
       <key id="s" for="edge" attr.name="status"><default>up</default></key><graph>
       <edge source="a" target="b"><data key="k">1</data></edge>
       <edge source="b" target="c"><data key="k"> 2 </data><data key="s">down</data></edge>
       <edge source="c" target="a"><data key="k">3</data></edge>
       <node id="a"><data key="k">5</data></node><node id="b"/><node id="c"><data key="k">7</data></node>
       </graph></graphml>"#,
    r#"<gexf><graph><attributes class="node"><attribute id="0" title="load"/></attributes>
       <attributes class="edge"><attribute id="0" title="km"><default>1</default></attribute>
       <attribute id="1" title="status"><default>up</default></attribute></attributes><nodes>
       <node id="a"><attvalues><attvalue for="0" value="5"/></attvalues></node><node id="b"/>
       <node id="c"><attvalues><attvalue for="0" value="7"/></attvalues></node></nodes><edges>
       <edge source="a" target="b"/><edge source="b" target="c"><attvalues>
       <attvalue for="0" value="2"/><attvalue for="1" value="down"/></attvalues></edge>
       <edge source="c" target="a"><attvalues><attvalue for="0" value="3"/></attvalues></edge>
       </edges></graph></gexf>"#,
    "graph { a [load=5]; b; edge [status=up]; a -- b [km=1]
     { edge [status=down]; node [load=7]; b -- c [km=2] } c -- a [km=3] }",
    r#"{"nodes": [{"id": "a", "load": 5}, {"id": "b", "load": null}, {"id": "c", "load": 7}],
        "links": [{"source": "a", "target": "b", "km": 1, "status": "up"},
                  {"source": "b", "target": "c", "km": 2, "status": "down"},
                  {"source": "c", "target": "a", "properties": {"km": 3, "status": "up"}}]}"#,
    r#"{"elements": {"nodes": [{"data": {"id": "a", "load": 5}}, {"data": {"id": "b"}},
                               {"data": {"id": "c", "load": "7"}}],
        "edges": [{"data": {"source": "a", "target": "b", "km": 1, "status": "up"}},
                  {"data": {"source": "b", "target": "c", "km": 2, "status": "down"}},
                  {"data": {"source": "c", "target": "a", "km": 3, "status": "up"}}]}}"#,
];

const TABLES: [&str; 4] = [
    "from,to,KM,status\na,b,1,up\nb,c,2,down\nc,a,3,up\n",
    "# from to km status\na b 1 up\nb c 2 down\nc a 3 up\n",
    "a b {'km': 1, 'status': 'up'}\nb c {'km': 2, 'status': 'down'}\nc a {'km': 3, 'status': 'up'}\n",
    "a 1\nb {'km': 1, 'status': 'up'}\nb 1\nc {'km': 2, 'status': 'down'}\nc 1\na {'km': 3, 'status': 'up'}\n",
];

#[test]
fn every_format_gives_the_attributes_that_are_asked_for_and_no_others() {
    for text in TRIANGLES {
        let network = unnamed().node_attribute("load").open(text).network;
        assert_eq!(values(network.node_attribute("load")), "5 - 7", "{text}");
        assert_eq!(network.link_attribute("km"), None);
    }
    for text in TRIANGLES.into_iter().chain(TABLES) {
        let network = unnamed().link_attribute("km").open(text).network;
        assert_eq!(values(network.link_attribute("km")), "1 2 3", "{text}");
        assert_eq!(network.attributes().links.len(), 1);
        assert_eq!(*unnamed().open(text).network.attributes(), Default::default());
    }
}

#[test]
fn every_format_is_filtered_and_multiplied() {
    for text in TRIANGLES.into_iter().chain(TABLES) {
        unnamed().warns(text, "a-b b-c c-a", "--where status!=down leaves such links out");
        for condition in ["status!=down", "STATUS=Up", "km!=2.0"] {
            unnamed().filter(condition).warns(text, "a-b c-a", "left out 1 link");
        }
        unnamed().filter("status=up").filter("km=3").warns(text, "c-a b", "left out 2 links");
        let file = unnamed().filter("status=up").multiplicity("km").link_attribute("km");
        let network = file.open(text).network;
        assert_eq!(shape(&network), "a-b c-a c-a c-a");
        assert_eq!(values(network.link_attribute("km")), "1 3 3 3");
    }
}

#[test]
fn an_unknown_name_is_an_error_that_lists_the_known_ones() {
    let known = "the links have `from`, `to`, `KM`, `status`; did you mean `status`?";
    unnamed().filter("staus=up").refuses(TABLES[0], known);
    unnamed().multiplicity("staus").refuses(TABLES[0], known);
    unnamed().link_attribute("staus").refuses(TABLES[0], known);
    unnamed().node_attribute("size").refuses(TRIANGLES[0], "the nodes have `id`, `Load`");
    unnamed().node_attribute("size").refuses(TABLES[0], "--nodes reads them from a table");
    unnamed().filter("a=b").refuses("p edge 2 1\ne 1 2\n", "the links have no attributes");
    assert!(load("ring:3", &unnamed().filter("a=b").1).is_err());
    for text in ["status", "=up", "km>=3"] {
        assert!(text.parse::<LinkFilter>().is_err());
    }
}

#[test]
fn an_optional_attribute_may_be_absent() {
    let mut file = unnamed();
    file.1.node_attributes = ["load", "size"].map(AttributeRequest::optional).into();
    file.1.link_attributes = vec![AttributeRequest::optional("cost")];
    let network = file.open(TRIANGLES[0]).network;
    assert_eq!(Vec::from_iter(network.attributes().nodes.keys()), ["load"]);
    assert_eq!(network.link_attribute("cost"), None);
    assert!(load("ring:3", &file.1).is_ok());
}

#[test]
fn a_value_that_no_link_has_is_noted() {
    let note = "no link has `status` `dwon`; the values are `up`, `down`";
    unnamed().filter("status!=dwon").warns(TABLES[0], "a-b b-c c-a", note);
    unnamed().filter("status=dwon").warns(TABLES[0], "a b c", note);
}

#[test]
fn a_link_that_is_left_out_does_not_hide_its_repeat() {
    let up = unnamed().filter("s=up");
    up.warns("from,to,s\na,b,down\nb,a,up\n", "b-a", "left out 1 link");
    up.warns("from,from_port,to,to_port,s\na,e0,b,e1,down\nb,e1,a,e0,up\n", "b-a", "left out");
    up.warns("graph { a -- b [key=1 s=down] a -- b [key=1 s=up] }", "a-b", "left out");
    up.warns("graph [ edge [ source 1 target 2 s 0 ] directed 1 ]", "1 2", "left");
}

#[test]
fn merged_links_keep_their_values() {
    let text = "from,to,km\na,a,9\na,b,\nb,c,2\nb,a,1\nc,b,4\nc,d,5\n";
    let file = unnamed().link_attribute("km");
    assert_eq!(values(file.open(text).network.link_attribute("km")), "1 2 5");
    file.warns(text, "a-b b-c c-d", "a repeated link has `km` `2` and then `4`; the first counts");
    assert_eq!(values(file.parallel("keep").open(text).network.link_attribute("km")), "- 2 1 4 5");
}

#[test]
fn attributes_follow_their_nodes_and_links() {
    let before = unnamed().node_attribute("load").link_attribute("km").open(TRIANGLES[0]).network;
    let after = before.with_shuffled_ports(1).reordered(&[2, 0, 1].map(NodeId));
    assert_eq!(values(after.node_attribute("load")), "7 5 -");
    assert_eq!((&*shape(&after), &*values(after.link_attribute("km"))), ("a-b b-c c-a", "1 2 3"));

    let links_first = r#"graph [ edge [ source 1 target 2 ] node [ id 3 isGroup 1 w 3 ]
                                 node [ id 2 w 2 ] node [ id 1 w 1 ] ]"#;
    let network = unnamed().node_attribute("w").open(links_first).network;
    assert_eq!((&*network.name(NodeId(0)), &*values(network.node_attribute("w"))), ("2", "2 1"));
}

#[test]
fn a_multiplicity_is_a_whole_number() {
    let (file, table) = (unnamed().multiplicity("n"), |rows: &str| format!("from;to;n\n{rows}\n"));
    file.reads(table("a;b;2.0\nb;c;1"), "a-b a-b b-c");
    file.warns(table("a;b;1\nb;c;0"), "a-b c", "left out 1 link with `n` 0");
    file.warns(table("a;b;2\nb;c;"), "a-b a-b b-c", "took `n` as 1 for 1 link");
    file.warns(table("a;b;1\nb;a;2"), "a-b a-b", "merged 1");
    for value in ["1,5", "-1", "two"] {
        file.refuses(table(&format!("a;b;1\nb;c;{value}")), "f:3: --multiplicity: `n` must be");
    }
    file.refuses(table("a;b;1e300"), "the link limit");
    file.refuses(table("a;b;90000000\nb;c;90000000"), "the link limit");
    unnamed().multiplicity("3").reads("a b 2\nb c 1\n", "a-b a-b b-c");
}

#[test]
fn an_exact_name_comes_before_one_in_another_case() {
    let network = unnamed().link_attribute("w").open("from;to;w;W\na;b;1,5;2\n").network;
    assert_eq!(values(network.link_attribute("w")), "1.5");
}

#[test]
fn messages_name_no_flags_unless_the_caller_supplies_them() {
    let notes = read(b"a b\nb a\n", "f", &LoadOptions::default()).unwrap().notes;
    assert!(notes[0].contains("LoadOptions::parallel keep") && !notes[0].contains("--"));
}

#[test]
fn a_number_in_a_table_is_stored_in_the_plain_notation_unless_it_is_ambiguous() {
    let file = unnamed().link_attribute("w");
    for (separator, cell, stored) in [
        (';', "-1,5", "-1.5"),
        (';', "1,200", "1.200"),
        (';', "1.200,25", "1200.25"),
        (';', "1.200.000", "1200000"),
        (';', "70\u{a0}000", "70000"),
        (',', "1,200.25", "1200.25"),
        (',', "1,200,000", "1200000"),
        (',', "1,200", "1,200"),
        (',', "1.200", "1.200"),
        (',', "0,125", "0.125"),
        (';', "0.125", "0.125"),
        (';', "192.168.100.200", "192.168.100.200"),
        (';', "007", "007"),
    ] {
        let text = format!("from|to|w\na|b|\"{cell}\"\n").replace('|', &separator.to_string());
        assert_eq!(values(file.reads(text, "a-b").network.link_attribute("w")), stored);
    }
    file.warns(
        "from;to;w\na;b;70.000\n",
        "a-b",
        "f:2: the point in `70.000` was read as a decimal",
    );
}
