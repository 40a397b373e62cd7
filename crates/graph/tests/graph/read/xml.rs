//! GraphML, GEXF and both forms of SNDlib.

use super::{label_and_position, unnamed};

fn graphml(default: &str, body: &str) -> String {
    format!("<graphml><graph edgedefault='{default}'>\n{body}</graph></graphml>")
}

#[test]
fn graphml_keys_give_labels_and_places() {
    let text = r#"<?xml version="1.0"?><!-- <node id="no"/> -->
        <g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">
        <g:key id="d0" for="node" attr.name="label"/><g:key id="d0" for="edge" attr.name="km"/>
        <g:key id="d1" attr.name="Longitude"/><g:key id="d2" attr.name="Latitude"/>
        <g:graph><g:edge source="a&amp;b" target="c" sourceport="p"/>
        <g:node id="c"><g:port name="p"/></g:node>
        <g:node id="a&#38;b"><g:data key="d0">R &amp; <![CDATA[<D>]]></g:data>
        <g:data key="d1">10.5</g:data><g:data key="d2">59</g:data></g:node></g:graph></g:graphml>"#;
    let loaded = unnamed().reads(text, "a&b-c");
    assert_eq!(label_and_position(&loaded, "a&b"), (Some("R & <D>"), Some([10.5, 59.0])));
    assert_eq!(loaded.network.find("c").unwrap().0, 0, "the node list sets the order");
}

#[test]
fn spaces_are_part_of_an_id() {
    let body = "<node id='a'/><node id='a '/><edge source='a ' target='a'/>";
    unnamed().reads(graphml("undirected", body), "a -a");
}

#[test]
fn yed_gives_labels_and_places_inside_its_groups() {
    let body = r#"<node id="n0" yfiles.foldertype="group"><graph id="n0:">
        <node id="n0::n0"><data key="d6"><y:ShapeNode><y:Geometry x="0" y="0" width="4" height="2"/>
        <y:NodeLabel>core<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>
        <node id="n1"><data key="d9"><node id="foreign"/></data></node>
        <edge source="n0::n0" target="n1"><data key="d7"><y:EdgeLabel>x</y:EdgeLabel></data></edge>"#;
    let loaded = unnamed().open(graphml("directed", body));
    assert_eq!(super::shape(&loaded.network), "n0::n0-n1");
    assert_eq!(label_and_position(&loaded, "n0::n0"), (Some("core"), Some([2.0, -1.0])));
}

#[test]
fn repeats_are_parallel_unless_directed() {
    let (f, both) = (unnamed(), "<edge source='a' target='b'/><edge source='b' target='a'/>");
    f.reads(graphml("undirected", both), "a-b b-a");
    f.warns(graphml("directed", both), "a-b", "merged 1");
    f.reads(graphml("directed", &both.replace("/>", " directed='false'/>")), "a-b b-a");
    let gexf =
        |kind, edges: &str| format!("<gexf><graph {kind}><edges>{edges}</edges></graph></gexf>");
    f.reads(gexf("", both), "a-b b-a");
    f.warns(gexf("defaultedgetype='directed'", both), "a-b", "merged 1");
    f.warns(gexf("", &both.replace("/>", " type='dir'/>")), "a-b", "merged 1");
    f.warns(gexf("", &both.replace("/>", " type='directed'/>")), "a-b", "merged 1");
}

#[test]
fn gexf_has_attributes_places_and_nested_nodes() {
    let text = r#"<gexf xmlns:viz="http://gexf.net/1.3/viz"><meta><creator>x</creator></meta>
        <graph mode="dynamic"><attributes class="node"><attribute id="0" title="name"/></attributes>
        <attributes class="edge"><attribute id="0" title="km"/></attributes>
        <nodes count="2"><node id="a" label="A"><viz:position x="1" y="2" z="0"/>
        <nodes><node id="b"><attvalues><attvalue for="0" value="B"/></attvalues></node></nodes>
        <spells><spell start="1"/></spells></node></nodes>
        <edges count="1"><edge id="0" source="a" target="b"/></edges></graph></gexf>"#;
    let loaded = unnamed().reads(text, "a-b");
    assert_eq!(label_and_position(&loaded, "a"), (Some("A"), Some([1.0, 2.0])));
    assert_eq!(label_and_position(&loaded, "b"), (Some("B"), None));
}

#[test]
fn flaws_in_xml_are_named() {
    let f = unnamed();
    f.refuses("<graphml><graph>\n<node id='a'/>", ":2: the file ends inside <graph>");
    f.refuses("<graphml><graph>\n<node id='a", ":2: the XML is malformed or cut short");
    f.refuses(graphml("directed", "<edge source='a'/>"), ":2: this <edge> has no `target`");
    f.refuses(graphml("directed", "<node id='a'>"), ":2: the XML is malformed");
    let ends = "<endpoint node='a'/><endpoint node='b'/>";
    f.reads(graphml("directed", &format!("<hyperedge>{ends}</hyperedge>")), "a-b");
    f.refuses(graphml("directed", &format!("<hyperedge>{ends}{ends}</hyperedge>")), "has 4");
    f.warns(
        graphml("directed", "<node id='a'/></graph><graph><node id='b'/>"),
        "a",
        "second graph",
    );
    let short = "<gexf><graph>\n<nodes count='2'><node id='a'/></nodes></graph></gexf>";
    f.warns(short, "a", ":2: this line promises 2 nodes");
    let unknown = "<node id='a'/><node id='b'/><link source='a' target='b'/>";
    f.warns(graphml("directed", unknown), "a b", "nodes, but no links");
    f.refuses("<!DOCTYPE html><html></html>", "a web page");
    f.refuses("<svg></svg>", "XML with the root <svg>");
}

#[test]
fn sndlib_gives_its_links_and_not_its_demands() {
    let native = "?SNDlib native format; type: network\nMETA (\n origin = x (y\n)\n\
        NODES (\n a ( 1.5 2 )\n b\n c ( 3 4 ) # spare\n)\nLINKS (\n L1 ( a b ) 0 0 0 0 ( 40 3.5 )\n)\n\
        DEMANDS (\n D1 ( a c ) 1 2 UNLIMITED\n)\nADMISSIBLE_PATHS (\n D1 (\n P ( L1 )\n )\n)\n";
    let xml = "<network xmlns='http://sndlib.zib.de/network'><networkStructure><nodes>\
        <node id='a'><coordinates><x>1.5</x><y>2</y></coordinates></node><node id='b'/><node id='c'/>\
        </nodes><links><link id='L1'><source> a </source><target>b</target></link></links>\
        </networkStructure><demands><demand><source>a</source><target>c</target></demand></demands>\
        </network>";
    for text in [native, xml] {
        assert_eq!(
            label_and_position(&unnamed().reads(text, "a-b c"), "a"),
            (None, Some([1.5, 2.0]))
        );
    }
    unnamed().refuses(&native[..native.find("LINKS").unwrap()], "no LINKS section");
    unnamed().refuses(native.replace("( a b )", "( a )"), ":11: expected a link");
    unnamed().refuses(xml.replace("<target>b</target>", ""), "lacks one of its ends");
}

#[test]
fn a_date_may_have_any_zone() {
    for zone in ["+02:00", "-05:00", "Z", "T00:00:00-05:00"] {
        let edge = |month| {
            format!(
                "<edge source='a' target='b' start='2021-0{month}-01{zone}' end='2021-0{month}-09{zone}'/>"
            )
        };
        unnamed().warns(
            format!("<gexf><graph>{}{}</graph></gexf>", edge(3), edge(6)),
            "a-b",
            "another time",
        );
    }
}
