//! From a file to a network: [`document`] makes text of the bytes, [`detect`] picks one of the
//! [`formats`], and that format's reader feeds the [`builder`]. Then [`summary`] says what was
//! chosen on the way, and [`plausibility`] asks whether the result is plausible.

mod attributes;
mod builder;
mod cables;
mod decode;
mod detect;
mod document;
mod entities;
mod error;
mod format;
mod formats;
mod ids;
mod input;
mod node_details;
mod node_table;
mod option_names;
mod options;
mod plausibility;
mod scan;
mod summary;
mod timestamps;
mod unsupported;
mod workbook;
mod xml;

pub use error::LoadError;
pub use format::{Format, Parallel, UnknownChoice};
pub use option_names::OptionNames;
pub use options::{AttributeRequest, LinkFilter, LoadOptions};

use self::builder::{Builder, Finished};
use self::document::Document;
use self::error::{Remark, Source};
use self::formats::{graph6, json};
use self::option_names::{COLUMNS, FORMAT, LINK_FILTER, MULTIPLICITY, NODE_TABLE, PARALLEL, SHEET};
use self::workbook::Sheet;
use crate::Network;
use crate::generate::{generate, is_generator};

/// A network, and what its reader has to say about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loaded {
    /// The network. It has at least one node.
    pub network: Network,
    /// The format that was read, or `None` for a generator.
    pub format: Option<Format>,
    /// Warnings, guesses, and the count of what was dropped or merged. Each is one printable line
    /// that starts with the file's name, and should be shown to the user.
    pub notes: Vec<String>,
}

/// Loads the network that `spec` names: a generator, a file, or `-` for standard input.
pub fn load(spec: &str, options: &LoadOptions) -> Result<Loaded, LoadError> {
    load_graphs(spec, options, GraphSelection::One).map(only)
}

/// Like [`load`], but gives every graph of a graph6 or sparse6 file. The list is never empty.
pub fn load_all(spec: &str, options: &LoadOptions) -> Result<Vec<Loaded>, LoadError> {
    load_graphs(spec, options, GraphSelection::All)
}

/// Reads a network from a file's contents. `name` appears in messages, and its extension is a
/// hint to the format.
///
/// ```
/// use selfstab_graph::{Format, LoadOptions, read};
///
/// let loaded = read(b"From;To\nOslo;Bergen\n", "links.txt", &LoadOptions::default())?;
/// assert_eq!((loaded.format, loaded.network.link_count()), (Some(Format::Csv), 1));
/// # Ok::<(), selfstab_graph::LoadError>(())
/// ```
pub fn read(bytes: &[u8], name: &str, options: &LoadOptions) -> Result<Loaded, LoadError> {
    read_graphs(bytes, name, options, GraphSelection::One).map(only)
}

#[derive(Clone, Copy, PartialEq)]
enum GraphSelection {
    One,
    All,
}

fn only(mut graphs: Vec<Loaded>) -> Loaded {
    graphs.pop().expect("a read that succeeds gives a graph")
}

fn load_graphs(
    spec: &str,
    options: &LoadOptions,
    selection: GraphSelection,
) -> Result<Vec<Loaded>, LoadError> {
    if is_generator(spec) {
        return Ok(vec![load_generated(spec, options)?]);
    }
    let (name, bytes) = input::read(spec);
    let bytes = bytes.map_err(|remark| Source::new(name, "", options).error(remark))?;
    read_graphs(&bytes, name, options, selection)
}

fn load_generated(spec: &str, options: &LoadOptions) -> Result<Loaded, LoadError> {
    let refuse = |remark| Source::new(spec, "", options).error(remark);
    let given = [
        (FORMAT, options.format.is_some()),
        (PARALLEL, options.parallel.is_some()),
        (COLUMNS, options.columns.is_some()),
        (SHEET, options.sheet.is_some() && options.node_table.is_none()),
        (LINK_FILTER, !options.link_filters.is_empty()),
        (MULTIPLICITY, options.multiplicity.is_some()),
    ];
    if let Some((option, _)) = given.into_iter().find(|&(_, given)| given) {
        let cause = format!("{option} applies to files, and this is a generator");
        return Err(refuse(Remark::new(cause)));
    }
    if let Some(request) = options.link_attributes.iter().find(|request| request.is_required) {
        return Err(refuse(attributes::unknown("link", &request.name, std::iter::empty())));
    }
    let loaded = Loaded { network: generate(spec, options.seed)?, format: None, notes: Vec::new() };
    with_node_attributes(loaded, Vec::new(), spec, options)
}

/// Applies the table of nodes, if there is one, and checks that the network has every required node
/// attribute. `known` names those that its own file, `name`, has.
fn with_node_attributes(
    mut loaded: Loaded,
    mut known: Vec<String>,
    name: &str,
    options: &LoadOptions,
) -> Result<Loaded, LoadError> {
    if let Some(path) = &options.node_table {
        known.extend(node_table::apply(path, &mut loaded, options)?);
    }
    let mut required = options.node_attributes.iter().filter(|request| request.is_required);
    let Some(missing) = required.find(|it| loaded.network.node_attribute(&it.name).is_none())
    else {
        return Ok(loaded);
    };
    let mut remark = attributes::unknown("node", &missing.name, known.iter().map(String::as_str));
    if known.is_empty() {
        remark = remark.and(&format!("; {NODE_TABLE} reads them from a table"));
    }
    Err(Source::new(name, "", options).error(remark))
}

fn read_graphs(
    bytes: &[u8],
    name: &str,
    options: &LoadOptions,
    selection: GraphSelection,
) -> Result<Vec<Loaded>, LoadError> {
    let refuse = |remark| Source::new(name, "", options).error(remark);
    let bytes = decode::decompress(bytes).map_err(refuse)?;
    let score = |sheet: &Sheet| detect::sheet_score(sheet, options);
    let mut document =
        Document::open(&bytes, name, options.sheet.as_deref(), score).map_err(refuse)?;
    document.offer_other_sheets();
    let format = detect::format(&document, name, options);
    let (format, by_shape) = format.map_err(|remark| document.source(options).error(remark))?;
    if format == Some(Format::Json) {
        json::blank_non_numbers(&mut document.text);
    }

    let (source, Document { text, guess, .. }) = (document.source(options), &document);
    let mut graphs = Vec::new();
    let mut finish = |builder: Builder, format| {
        let Finished { network, summary, notes, node_attributes } =
            builder.finish(format, options)?;
        let locate = |remark| source.locate(remark);
        let how = guess.iter().map(locate).chain(source.join(&summary));
        let notes = how.chain(notes.iter().map(locate)).collect();
        graphs.push((Loaded { network, format: Some(format), notes }, node_attributes));
        Ok(())
    };
    let read = if matches!(format, Some(Format::Graph6 | Format::Sparse6)) {
        graph6::read(text, selection == GraphSelection::All, options, finish)
    } else {
        let mut builder = Builder::new(options);
        builder.summary.add(by_shape);
        let read = formats::read(format, text, document.separator(), options, &mut builder);
        let is_no_table = format.is_none()
            && options.columns.is_none()
            && (read.is_err() || builder.summary.is_ragged);
        match unsupported::by_extension(&detect::extension(name)).filter(|_| is_no_table) {
            Some(refusal) => Err(refusal),
            None => read.and_then(|format| finish(builder, document.workbook.unwrap_or(format))),
        }
    };
    read.map_err(|remark| source.error(remark))?;
    let complete = |(loaded, known)| with_node_attributes(loaded, known, name, options);
    graphs.into_iter().map(complete).collect()
}
