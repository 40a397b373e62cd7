//! What holds for random networks in every format.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use selfstab_graph::{Format, LoadOptions, Network, NodeId, generate, printable, read};

use super::writers::{id, keeps_parallel_links, write};
use super::{shape, unnamed};
use crate::{networks, seeded};

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

fn contents(network: &Network, id: impl Fn(NodeId) -> String) -> (Vec<String>, Vec<Vec<String>>) {
    let links = network.links().map(|link| sorted(network.ends(link).map(&id)));
    (sorted(network.nodes().map(&id)), sorted(links))
}

fn check_round_trip(format: Format, network: &Network) {
    let text = write(format, network);
    let (nodes, mut links) = contents(network, |node| id(format, node.0));
    if !keeps_parallel_links(format) {
        links.dedup();
    }
    // With few links, these are told from an edge list only by their names.
    let is_mute = match format {
        Format::Metis => links.is_empty(),
        Format::AdjList | Format::Sif | Format::Tgf | Format::Lgl => links.len() < 10,
        _ => false,
    };
    let loaded =
        if is_mute { unnamed().format(&format.to_string()) } else { unnamed() }.open(&text);
    assert_eq!(loaded.format, Some(format), "{text}");
    let found = contents(&loaded.network, |node| loaded.network.name(node).into());
    assert_eq!(found, (nodes, links), "{text}");
}

/// Pieces that mean something in one format or another.
const PIECES: &[&str] = &[
    "\n",
    " ",
    "\t",
    ",",
    ";",
    "|",
    ":",
    "\"",
    "\\",
    "'",
    "#",
    "%",
    "*",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "<",
    ">",
    "/",
    "&",
    "=",
    "-",
    "--",
    "+",
    ".",
    "~",
    "0",
    "1",
    "99999999999999999999",
    "é",
    "\u{a0}",
    "\u{1b}",
    "\r",
    "sep=",
    "subgraph",
    "*Matrix\n",
    "<![CDATA[",
    "&#x",
    "/*",
    "NaN",
    "array",
    "->",
    "...",
    "%{\n",
    "\n#\n",
    "[PUMPS]\n",
    "mpc.dcline = [",
];

fn mangled(text: String, edits: Vec<(Index, usize, &str)>) -> Vec<u8> {
    let mut bytes = text.into_bytes();
    for (place, removed, inserted) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_network_is_read_back_from_every_format(network in networks()) {
        super::text_formats().into_iter().for_each(|format| check_round_trip(format, &network));
    }

    #[test]
    fn a_format_with_no_signature_is_not_misread_in_silence(network in networks()) {
        for format in [Format::AdjList, Format::Sif, Format::Tgf, Format::Lgl] {
            let text = write(format, &network);
            let meant = unnamed().format(&format.to_string()).open(&text).network;
            let by_name = |network: &Network| contents(network, |node| network.name(node).into());
            if let Ok(found) = read(text.as_bytes(), "f", &LoadOptions::default()) {
                prop_assert!(!found.notes.is_empty() || by_name(&found.network) == by_name(&meant), "{text}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mangled_file_gives_a_network_or_one_printable_line(
        network in networks(),
        format in select(super::text_formats()),
        forced in select(Format::ALL),
        edits in prop::collection::vec((any::<Index>(), 0..6usize, select(PIECES)), 1..6),
    ) {
        let bytes = mangled(write(format, &network), edits);
        for format in [None, Some(format), Some(forced)] {
            let mut options = LoadOptions::default();
            options.format = format;
            let messages = read(&bytes, "f", &options).map_or_else(|e| vec![e.to_string()], |l| l.notes);
            for message in messages {
                prop_assert!(message.starts_with("f:") && printable(&message) == message);
            }
        }
    }
}

#[test]
fn larger_networks_are_read_back_too() {
    for spec in ["random:60:90", "random:64:100", "multi:300:700"] {
        let network = generate(spec, 1).unwrap();
        super::text_formats().into_iter().for_each(|format| check_round_trip(format, &network));
    }
}

/// The other formats have no count of links and no closing mark, so a cut can be unseen.
#[test]
fn a_file_cut_anywhere_is_not_misread_in_silence() {
    use Format::*;
    let network = generate("random:8:12", 1).unwrap();
    for format in [
        Gml,
        GraphMl,
        Gexf,
        Dot,
        Json,
        MatrixMarket,
        Dimacs,
        Metis,
        Graph6,
        Sndlib,
        SndlibXml,
        Matpower,
        Epanet,
    ] {
        let text = write(format, &network);
        let options = unnamed().format(&format.to_string()).1;
        let whole = shape(&unnamed().open(&text).network);
        for length in 0..text.len() {
            if let Ok(cut) = read(&text.as_bytes()[..length], "f", &options) {
                assert!(
                    !cut.notes.is_empty() || shape(&cut.network) == whole,
                    "{format} at {length}"
                );
            }
        }
    }
}
