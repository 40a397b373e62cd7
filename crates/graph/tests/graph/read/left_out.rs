//! What a file holds that could change the network, and that was not used.

use super::{file, unnamed};

fn table(name: &str, values: [&str; 2]) -> String {
    format!("from,to,{name}\na,b,{}\nb,c,{}\n", values[0], values[1])
}

#[test]
fn a_status_is_noted_with_the_filter_that_applies_it() {
    for (name, values, condition) in [
        ("in_service", ["True", "False"], "in_service!=False"),
        ("is_active", ["1", "0"], "is_active!=0"),
        ("BR_STATUS", ["1.0", "0.0"], "BR_STATUS!=0.0"),
        ("oper_state", ["up", "down"], "oper_state!=down"),
        ("disabled", ["", "yes"], "disabled!=yes"),
        ("Link Status", ["Connected", "Planned"], "'Link Status!=Planned'"),
        ("remarks", ["new", "out of service"], "'remarks!=out of service'"),
        ("status", ["A", "B"], "status=A"),
        ("state", ["closed", "open"], "state=closed"),
    ] {
        let text = table(name, values);
        unnamed().warns(&text, "a-b b-c", &format!("--where {condition} "));
        let notes = unnamed().filter(condition.trim_matches('\'')).open(&text).notes;
        assert!(matches!(&notes[..], [note] if note.ends_with("left out 1 link")), "{notes:?}");
    }
}

#[test]
fn a_count_of_circuits_is_noted() {
    for name in ["parallel", "circuits", "num_parallel", "No. of cables", "circuit_count"] {
        unnamed().warns(table(name, ["1", "2"]), "a-b b-c", "f:3: a link with");
        unnamed().multiplicity(name).reads(table(name, ["1", "2"]), "a-b b-c b-c");
    }
}

#[test]
fn a_column_that_cannot_change_the_network_is_not_noted() {
    for (name, values) in [
        ("in_service", ["True", "TRUE"]),
        ("status", ["ok", ""]),
        ("state", ["CA", "NV"]),
        ("installed", ["2020-01-01", "2021-01-01"]),
        ("direction", ["up", "down"]),
        ("parallel", ["1", "1.0"]),
        ("circuit", ["1", "2"]),
        ("line_no", ["1", "2"]),
        ("count", ["7", "9"]),
    ] {
        unnamed().reads(table(name, values), "a-b b-c");
    }
    unnamed().reads("from,to\na,planned\n", "a-planned");
}

#[test]
fn a_second_pair_of_ends_is_noted_if_it_gives_another_network() {
    let rows = "x,a,y,b\ny,b,y,c\ny,c,x,a\n";
    let text = format!("src_site,src_host,dst_site,dst_host\n{rows}");
    unnamed().warns(&text, "x-y", "--columns src_host,dst_host picks the other");
    unnamed().columns("src_host", "dst_host").reads(&text, "a-b b-c c-a");
    let json = r#"[{"source": "x", "target": "y", "src_host": "a", "dst_host": "b"},
                   {"source": "y", "target": "z", "src_host": "c", "dst_host": "d"}]"#;
    unnamed().warns(json, "x-y y-z", "--columns src_host,dst_host picks the other");
    unnamed().reads("src,dst,src_name,dst_name\n1,2,a,b\n2,3,b,c\n", "1-2 2-3");
    unnamed().reads("from_bus,to_bus,from_kv,to_kv\n1,2,110,110\n2,3,110,110\n", "1-2 2-3");
}

#[test]
fn a_second_list_of_links_in_json_is_noted() {
    let text = r#"{"links": [[1, 2]], "NAME": [{"from": 2, "to": 3}]}"#;
    unnamed().warns(text.replace("NAME", "trafos"), "1-2", "left out `trafos`");
    unnamed().reads(text.replace("NAME", "demands"), "1-2");
}

#[test]
fn the_refusal_of_a_known_format_does_not_advise_an_edge_list() {
    for (name, text) in [
        ("f.yml", "a: b\n"),
        ("f", "graph TD\na --> b\n"),
        ("f.m", "x = 1\ny\n"),
        ("f.sif", "a b\n"),
        ("f.lgl", "a b\n"),
        ("f.tgf", "a b\n"),
    ] {
        let error = selfstab_graph::read(text.as_bytes(), name, &file(name).1).unwrap_err();
        assert!(!error.to_string().contains("edgelist"), "{error}");
    }
}
