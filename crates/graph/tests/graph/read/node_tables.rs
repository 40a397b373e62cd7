//! Node attributes from a table of their own.

use selfstab_graph::{LoadError, Loaded, NodeId, load, read};

use super::{unnamed, values};

const NETWORK: &str = r#"graph [ node [ id 1 label "New York" w 9 ] node [ id 2 label "Twin" ]
    node [ id 3 label "Twin" ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"#;

/// Loads `network`, a file's text or a generator, and asks for the attribute `w`.
pub(super) fn with_table(
    network: impl AsRef<[u8]>,
    table: impl AsRef<[u8]>,
) -> Result<Loaded, LoadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, table).unwrap();
    let mut options = unnamed().node_attribute("w").1;
    options.node_table = Some(file.path().to_str().unwrap().into());
    match network.as_ref() {
        b"path:3" => load("path:3", &options),
        bytes => read(bytes, "f", &options),
    }
}

#[test]
fn the_first_column_holds_ids_or_labels() {
    for table in [
        "id,w\n1,5\n3,7\n",
        "Sites\n\nid;kind;W\n3;a,b;7\n1;c;5\n",
        "name\tw\nNew York\t5\nTwin #3\t7\n",
        "id w\n1.0 5\n3.0 7\n",
        "#id,w\n1,5\n3,7\n",
        "# id w\n1 5\n3 7\n",
        ",id,w\n0,1,5\n1,3,7\n",
        ",name,w\n8,New York,5\n9,Twin #3,7\n",
        ",w\n1,5\n3,7\n",
        "\"w\"\n\"1\" 5\n\"3\" 7\n",
        ",,\n,id,w\n,1,5\n,3,7\n,3,7\n",
    ] {
        let Loaded { network, notes, .. } = with_table(NETWORK, table).expect(table);
        assert_eq!(
            (&*values(network.node_attribute("w")), &notes[..]),
            ("5 - 7", &[][..]),
            "{table}"
        );
    }
}

#[test]
fn it_adds_to_what_the_network_has() {
    let network = with_table(NETWORK, "id,w\n1,\n2,4\n").unwrap().network;
    assert_eq!(values(network.node_attribute("w")), "9 4 -");
    let network = with_table("path:3", "id,w,name,lat,lon\n1,4,Oslo,60,11\n").unwrap().network;
    assert_eq!(values(network.node_attribute("w")), "- 4 -");
    assert_eq!(
        (network.find("Oslo"), network.position(NodeId(1))),
        (Ok(NodeId(1)), Some([11.0, 60.0]))
    );
    assert!(network.is_geographic());
}

#[test]
fn a_column_of_numeric_labels_is_not_taken_for_ids() {
    let network =
        r#"graph [ node [ id 1 label "2" ] node [ id 2 label "701" ] edge [ source 1 target 2 ] ]"#;
    let Loaded { network, notes, .. } = with_table(network, "as,w\n2,5\n701,7\n").unwrap();
    assert_eq!(values(network.node_attribute("w")), "5 7");
    assert!(notes[0].contains(":2: `2` is one node's id and another's label"), "{notes:?}");
}

#[test]
fn a_row_that_names_no_node_is_noted() {
    let notes = with_table(NETWORK, "id,w\n8,1\n1,5\n9,1\n").unwrap().notes;
    assert!(notes[0].ends_with(":2: skipped 2 rows with no node in the network: `8`, `9`"));
}

#[test]
fn a_table_that_cannot_be_matched_is_refused() {
    for (table, cause) in [
        ("id,w\nTwin,5\n", ":2: several nodes have the label `Twin`"),
        ("id,w\n1,5\nNew York,6\n", ":3: the node `New York` has an earlier row"),
        ("id,w\nx,5\n", "such as `x`, names a node"),
        ("1,5\n2,6\n", "needs a header"),
        ("id,w\n1,5\n2,1,5\n", ":3: this row has more cells"),
        ("id,weight\n1,5\n", "the nodes have `weight`"),
        ("", "the file is empty"),
    ] {
        let network = if cause.contains("weight") { "path:3" } else { NETWORK };
        let error = with_table(network, table).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
