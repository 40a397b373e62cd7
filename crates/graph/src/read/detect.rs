//! Which format a text is in: by its content, and by its name where the content leaves a doubt.

use std::path::Path;

use super::builder::Builder;
use super::document::Document;
use super::error::{Remark, Result};
use super::formats::table::rows::Rows;
use super::formats::table::{self, column_names};
use super::formats::{
    adjlist, dimacs, dot, epanet, gml, graph6, json, lgl, matpower, matrix_market, metis, pajek,
    sif, sndlib, tgf,
};
use super::option_names::{COLUMNS, FORMAT, SHEET};
use super::scan::{content_lines, is_whole, strip_keyword};
use super::workbook::Sheet;
use super::{Format, LoadOptions, unsupported, xml};

type Test = fn(&str) -> bool;

/// The format to read, or `None` for a table whose separator is still to be found; and a remark
/// if only the shape of its rows tells it from a table.
pub(super) fn format(
    document: &Document<'_>,
    name: &str,
    options: &LoadOptions,
) -> Result<(Option<Format>, Option<Remark>)> {
    match (document.workbook, options.format) {
        (Some(_), Some(format @ (Format::AdjList | Format::Sif))) => Ok((Some(format), None)),
        (Some(workbook), Some(format)) if !format.is_table() => {
            Err(Remark::new(format!("{FORMAT} says {format}, but this is an {workbook} workbook")))
        }
        (Some(workbook), _) => Ok((Some(workbook), None)),
        (None, Some(format)) if format.is_workbook() => {
            Err(Remark::new(format!("{FORMAT} says {format}, but this is a text file")))
        }
        (None, _) if options.sheet.is_some() && options.node_table.is_none() => {
            Err(Remark::new(format!("{SHEET} applies to workbooks, and this is a text file")))
        }
        (None, _) => of_text(&document.text, name, options),
    }
}

/// How much a sheet looks like the list of links. In order: the table reader accepts it, its header
/// names two ends, and its own name speaks of links.
pub(super) fn sheet_score(sheet: &Sheet, options: &LoadOptions) -> (bool, bool, bool) {
    const HINTS: &[&str] =
        &["link", "edge", "cabl", "connection", "line", "branch", "circuit", "pipe"];
    let mut top = Rows::new(&sheet.text, ',').well_formed().take(table::TITLE_ROWS);
    let names_ends = top.any(|row| match &options.columns {
        Some(names) => column_names::given(&row, names).is_some(),
        None => column_names::named_ends(&row).is_some(),
    });
    // A sheet with such a header is the one that was meant, even if one of its rows is faulty.
    let is_table =
        names_ends || table::read(&sheet.text, Some(','), options, &mut Builder::default()).is_ok();
    let name = sheet.name.to_lowercase();
    (is_table, names_ends, HINTS.iter().any(|hint| name.contains(hint)))
}

fn of_text(
    text: &str,
    name: &str,
    options: &LoadOptions,
) -> Result<(Option<Format>, Option<Remark>)> {
    let extension = extension(name);
    let columns = options.columns.as_ref();
    let format = match (options.format, by_signature(text)) {
        (Some(Format::Sndlib), Ok(Some(Format::SndlibXml))) => Some(Format::SndlibXml),
        (Some(format), _) => Some(format),
        (None, signature) => match signature? {
            Some(format) => Some(format),
            None if columns.is_some() => None,
            None => match without_signature(text, &extension)? {
                None => return Ok(by_shape(text).unzip()),
                format => format,
            },
        },
    };
    let are_keys = columns.is_some_and(|names| !names.iter().all(|name| is_whole(name)));
    match format {
        Some(Format::Json) if are_keys => Ok((format, None)),
        Some(format) if columns.is_some() && !format.is_table() => {
            let cause = format!("{COLUMNS} applies to tables, and by name to JSON");
            Err(Remark::new(format!("{cause}, and this file is {format}")))
        }
        _ => Ok((format, None)),
    }
}

fn by_shape(text: &str) -> Option<(Format, Remark)> {
    let shapes: [(Format, Test, &str); 4] = [
        (Format::Tgf, tgf::recognises, "TGF, with the nodes above its line `#`"),
        (Format::Lgl, lgl::recognises, "LGL, with each node's neighbours below its `#`"),
        (Format::Sif, sif::recognises, "SIF, with a kind of link in each second cell"),
        (Format::AdjList, adjlist::recognises, "an adjacency list: a node, then its neighbours"),
    ];
    let (format, _, shape) = shapes.into_iter().find(|(_, recognises, _)| recognises(text))?;
    Some((format, Remark::new(format!("guessed that this is {shape}"))))
}

/// In lower case, and from before any `.gz`.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let extension = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension();
    extension.and_then(|extension| extension.to_str()).unwrap_or_default().to_owned()
}

fn by_signature(text: &str) -> Result<Option<Format>> {
    let start = text.trim_start();
    if strip_keyword(start, "{\\rtf").is_some() {
        return Err(unsupported::refusal("rich text", start));
    }
    if start.starts_with('<') {
        let declared = start.starts_with("<?") || start.starts_with("<!");
        let kind = match xml::root_name(text).as_deref() {
            Some("graphml") => return Ok(Some(Format::GraphMl)),
            Some("gexf") => return Ok(Some(Format::Gexf)),
            Some("network") => return Ok(Some(Format::SndlibXml)),
            Some("graph") if text.contains("XGMML") => "XGMML, which has no reader here".to_owned(),
            Some("html") => "a web page; download the raw file that it shows".to_owned(),
            Some("workbook") => "a spreadsheet; save it as xlsx or CSV".to_owned(),
            Some(root) if declared || text.contains("</") || text.contains("/>") => {
                format!("XML with the root <{root}>, and not GraphML, GEXF or SNDlib")
            }
            // An edge list may have names such as `<a>`.
            Some(_) => return Ok(None),
            None => "XML that is malformed or cut short before its first element".to_owned(),
        };
        return Err(Remark::at(start, format!("this is {kind}")));
    }
    let tests: [(Format, Test); 10] = [
        (Format::MatrixMarket, matrix_market::recognises),
        (Format::Sndlib, sndlib::recognises),
        (Format::Epanet, epanet::recognises),
        (Format::Graph6, graph6::recognises),
        (Format::Json, json::recognises),
        (Format::Dot, dot::recognises),
        (Format::Gml, gml::recognises),
        (Format::Matpower, matpower::recognises),
        (Format::Dimacs, dimacs::recognises),
        (Format::Pajek, pajek::recognises),
    ];
    Ok(tests.into_iter().find(|(_, recognises)| recognises(text)).map(|(format, _)| format))
}

fn without_signature(text: &str, extension: &str) -> Result<Option<Format>> {
    let first = content_lines(text, &['#', '%']).next().unwrap_or_default();
    if let Some(refusal) = unsupported::by_content(text, extension) {
        return Err(refusal);
    }
    let sizes: Vec<_> = first.split_whitespace().take(4).collect();
    Ok(match extension {
        // A damaged file gets its own reader's message, and is not taken for an edge list.
        "gml" => Some(Format::Gml),
        "graphml" => Some(Format::GraphMl),
        "gexf" => Some(Format::Gexf),
        "dot" | "gv" => Some(Format::Dot),
        "json" | "jsonl" | "ndjson" => Some(Format::Json),
        "adjlist" => Some(Format::AdjList),
        "sif" => Some(Format::Sif),
        "tgf" => Some(Format::Tgf),
        "lgl" => Some(Format::Lgl),
        "g6" | "s6" | "d6" | "graph6" | "sparse6" => Some(Format::Graph6),
        "paj" | "pajek" => Some(Format::Pajek),
        "net" if first.starts_with('*') => Some(Format::Pajek),
        "mtx" if sizes.len() == 3 && sizes.iter().all(|size| is_whole(size)) => {
            Some(Format::MatrixMarket)
        }
        _ if is_headless_dimacs(text, extension) => Some(Format::Dimacs),
        "csv" | "tsv" | "edges" | "edgelist" | "el" | "ncol" => None,
        _ => metis::recognises(text, matches!(extension, "graph" | "metis" | "chaco"))
            .then_some(Format::Metis),
    })
}

/// Whether the lines start as those of DIMACS do, though no valid problem line leads them.
fn is_headless_dimacs(text: &str, extension: &str) -> bool {
    let has_extension = matches!(extension, "col" | "clq" | "gr" | "dimacs");
    let mut lines = content_lines(text, &[]).take(20).peekable();
    let starts = |line: &str, kinds: &[&str]| {
        kinds.contains(&line.split_whitespace().next().unwrap_or_default())
    };
    let is_link = |line: &str| {
        starts(line, &["e", "a"])
            && line.split_whitespace().skip(1).filter(|word| is_whole(word)).count() >= 2
    };
    has_extension && lines.peek().is_some_and(|line| starts(line, &["c", "p", "e", "a"]))
        || lines.clone().count() >= 3 && lines.all(|line| is_link(line) && line.starts_with('e'))
}
