//! One reader for each format. Each finds nodes and links, and leaves the rest to the builder.

pub(super) mod adjlist;
pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod epanet;
mod gexf;
pub(super) mod gml;
pub(super) mod graph6;
mod graphml;
pub(super) mod json;
pub(super) mod lgl;
pub(super) mod matpower;
pub(super) mod matrix_market;
pub(super) mod metis;
pub(super) mod pajek;
pub(super) mod sif;
pub(super) mod sndlib;
mod sndlib_xml;
pub(super) mod table;
pub(super) mod tgf;

use super::builder::Builder;
use super::error::{Remark, Result};
use super::scan::check_words;
use super::{Format, LoadOptions};

/// Reads the one network in `text`. With no `format` it is some table, and the result says which.
/// `separator` is that of the table, if it is known.
pub(super) fn read(
    format: Option<Format>,
    text: &str,
    separator: Option<char>,
    options: &LoadOptions,
    builder: &mut Builder,
) -> Result<Format> {
    let Some(format) = format.filter(|format| !format.is_table()) else {
        return table::read(text, separator, options, builder);
    };
    match format {
        Format::Gml => gml::read(text, builder),
        Format::GraphMl => graphml::read(text, builder),
        Format::Gexf => gexf::read(text, builder),
        Format::SndlibXml => sndlib_xml::read(text, builder),
        Format::Dot => dot::read(text, builder),
        Format::Json => json::read(text, options, builder),
        Format::AdjList => adjlist::read(text, builder),
        Format::Sif => sif::read(text, builder),
        Format::Tgf => check_words(text).and_then(|()| tgf::read(text, builder)),
        Format::Lgl => check_words(text).and_then(|()| lgl::read(text, builder)),
        Format::Matpower => check_words(text).and_then(|()| matpower::read(text, builder)),
        Format::Epanet => check_words(text).and_then(|()| epanet::read(text, builder)),
        Format::MatrixMarket => check_words(text).and_then(|()| matrix_market::read(text, builder)),
        Format::Dimacs => check_words(text).and_then(|()| dimacs::read(text, builder)),
        Format::Metis => check_words(text).and_then(|()| metis::read(text, builder)),
        Format::Pajek => check_words(text).and_then(|()| pajek::read(text, builder)),
        Format::Sndlib => check_words(text).and_then(|()| sndlib::read(text, builder)),
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Xlsx | Format::Ods => {
            unreachable!("tables are read above")
        }
        Format::Graph6 | Format::Sparse6 => {
            unreachable!("lists of graphs are read by the caller")
        }
    }?;
    Ok(format)
}

fn title(start: &str) -> Remark {
    Remark::at(start, "skipped the text above the header")
}

fn second_graph(start: &str) -> Remark {
    Remark::at(start, "a second graph starts here; only the first was read")
}
