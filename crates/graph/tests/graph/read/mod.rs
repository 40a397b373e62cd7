//! The readers. A network is written as its links in order, then its isolated nodes: `a-b b-c d`.

mod as_saved;
mod attributes;
mod cables;
mod dot;
mod doubts;
mod gml;
mod json;
mod left_out;
mod limits;
mod lists;
mod loading;
mod node_tables;
mod numbered;
mod pajek;
mod properties;
mod repeats;
mod table_doubts;
mod tables;
mod traps;
mod utilities;
mod workbooks;
mod writers;
mod xml;

use std::io::Write;

use selfstab_graph::{AttributeRequest, Format, LoadOptions, Loaded, Network, Position, read};

fn shape(network: &Network) -> String {
    let isolated = network.nodes().filter(|&node| network.neighbours(node).is_empty());
    let text = isolated.fold(crate::links(network), |text, node| text + " " + &network.name(node));
    text.trim_start().to_owned()
}

/// The name of a file, and the options that it is read with.
struct File(&'static str, LoadOptions);

fn file(name: &'static str) -> File {
    File(name, options())
}

/// The default options, with the names that the command gives them.
fn options() -> LoadOptions {
    let mut options = LoadOptions::default();
    let names = &mut options.option_names;
    (names.format, names.parallel, names.columns) = ("--format", "--parallel", "--columns");
    (names.sheet, names.node_table) = ("--sheet", "--nodes");
    (names.link_filters, names.multiplicity) = ("--where", "--multiplicity");
    options
}

/// A file whose name gives no hint.
fn unnamed() -> File {
    file("f")
}

impl File {
    fn columns(mut self, a: &str, b: &str) -> Self {
        self.1.columns = Some([a.into(), b.into()]);
        self
    }

    fn format(mut self, name: &str) -> Self {
        self.1.format = Some(name.parse().unwrap());
        self
    }

    fn parallel(mut self, rule: &str) -> Self {
        self.1.parallel = Some(rule.parse().unwrap());
        self
    }

    fn filter(mut self, condition: &str) -> Self {
        self.1.link_filters.push(condition.parse().unwrap());
        self
    }

    fn multiplicity(mut self, name: &str) -> Self {
        self.1.multiplicity = Some(name.into());
        self
    }

    fn sheet(mut self, name: &str) -> Self {
        self.1.sheet = Some(name.into());
        self
    }

    fn node_attribute(mut self, name: &str) -> Self {
        self.1.node_attributes.push(AttributeRequest::required(name));
        self
    }

    fn link_attribute(mut self, name: &str) -> Self {
        self.1.link_attributes.push(AttributeRequest::required(name));
        self
    }

    #[track_caller]
    fn open(&self, bytes: impl AsRef<[u8]>) -> Loaded {
        match read(bytes.as_ref(), self.0, &self.1) {
            Ok(loaded) => loaded,
            Err(error) => panic!("{error}"),
        }
    }

    /// The file gives this network, with no note.
    #[track_caller]
    fn reads(&self, bytes: impl AsRef<[u8]>, expected: &str) -> Loaded {
        let loaded = self.open(bytes);
        assert_eq!((&*shape(&loaded.network), &loaded.notes[..]), (expected, &[][..]));
        loaded
    }

    /// The file gives this network, with a note that holds `note`.
    #[track_caller]
    fn warns(&self, bytes: impl AsRef<[u8]>, expected: &str, note: &str) {
        let Loaded { network, notes, .. } = self.open(bytes);
        assert_eq!(shape(&network), expected, "{notes:?}");
        assert!(notes.iter().any(|given| given.contains(note)), "{notes:?}");
    }

    /// The file is refused, with a message that holds `cause`.
    #[track_caller]
    fn refuses(&self, bytes: impl AsRef<[u8]>, cause: &str) {
        match read(bytes.as_ref(), self.0, &self.1) {
            Ok(loaded) => panic!("read as {:.200}: {:?}", shape(&loaded.network), loaded.notes),
            Err(error) => assert!(error.to_string().contains(cause), "{error}"),
        }
    }
}

#[track_caller]
fn label_and_position<'n>(loaded: &'n Loaded, id: &str) -> (Option<&'n str>, Option<Position>) {
    let node = loaded.network.find(id).unwrap();
    (loaded.network.label(node), loaded.network.position(node))
}

/// An attribute's values, with `-` for a missing one.
#[track_caller]
fn values(column: Option<&[Option<String>]>) -> String {
    Vec::from_iter(column.unwrap().iter().map(|value| value.as_deref().unwrap_or("-"))).join(" ")
}

/// Every format but the workbooks.
fn text_formats() -> Vec<Format> {
    let formats = Format::ALL.iter().copied();
    formats.filter(|format| !matches!(format, Format::Xlsx | Format::Ods)).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
