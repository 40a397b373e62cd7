//! Which format a text is in: by its content, and by its name where the content leaves a doubt.

use std::path::Path;

use super::error::{Remark, Result};
use super::formats::{dimacs, dot, gml, graph6, json, matrix_market, metis, pajek, sndlib};
use super::scan::{content_lines, is_whole, strip_keyword};
use super::{Format, LoadOptions, xml};

/// The format to read, or `None` for a table whose separator is still to be found.
pub(super) fn format(text: &str, name: &str, options: &LoadOptions) -> Result<Option<Format>> {
    let extension = extension(name);
    let has_columns = options.columns.is_some();
    let format = match (options.format, by_signature(text)) {
        (Some(Format::Sndlib), Ok(Some(Format::SndlibXml))) => Some(Format::SndlibXml),
        (Some(format), _) => Some(format),
        (None, signature) => match signature? {
            Some(format) => Some(format),
            None if has_columns => None,
            None => without_signature(text, &extension)?,
        },
    };
    match format {
        Some(format) if has_columns && !format.is_table() => {
            Err(Remark::new(format!("--columns applies to tables, and this file is {format}")))
        }
        _ => Ok(format),
    }
}

/// In lower case, and from before any `.gz`.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let extension = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension();
    extension.and_then(|extension| extension.to_str()).unwrap_or_default().to_owned()
}

fn by_signature(text: &str) -> Result<Option<Format>> {
    let start = text.trim_start();
    if start.starts_with('<') {
        let declared = start.starts_with("<?") || start.starts_with("<!");
        let kind = match xml::root_name(text).as_deref() {
            Some("graphml") => return Ok(Some(Format::GraphMl)),
            Some("gexf") => return Ok(Some(Format::Gexf)),
            Some("network") => return Ok(Some(Format::SndlibXml)),
            Some("html") => "a web page; download the raw file that it shows".to_owned(),
            Some("workbook") => "a spreadsheet; save the sheet of links as CSV".to_owned(),
            Some(root) if declared || text.contains("</") || text.contains("/>") => {
                format!("XML with the root <{root}>, and not GraphML, GEXF or SNDlib")
            }
            // An edge list may have names such as `<a>`.
            Some(_) => return Ok(None),
            None => "XML that is malformed or cut short before its first element".to_owned(),
        };
        return Err(Remark::at(start, format!("this is {kind}")));
    }
    type Test = fn(&str) -> bool;
    let tests: [(Format, Test); 8] = [
        (Format::MatrixMarket, matrix_market::recognises),
        (Format::Sndlib, sndlib::recognises),
        (Format::Graph6, graph6::recognises),
        (Format::Json, json::recognises),
        (Format::Dot, dot::recognises),
        (Format::Gml, gml::recognises),
        (Format::Dimacs, dimacs::recognises),
        (Format::Pajek, pajek::recognises),
    ];
    Ok(tests.into_iter().find(|(_, recognises)| recognises(text)).map(|(format, _)| format))
}

fn without_signature(text: &str, extension: &str) -> Result<Option<Format>> {
    let first = content_lines(text, &['#', '%']).next().unwrap_or_default();
    if let Some(kind) = unsupported(first, extension) {
        let cause = format!(
            "this looks like {kind}, which has no reader here; if it is an edge list, pass \
             --format edgelist"
        );
        return Err(Remark::at(first, cause));
    }
    let sizes: Vec<_> = first.split_whitespace().take(4).collect();
    Ok(match extension {
        // A damaged file gets its own reader's message, and is not taken for an edge list.
        "gml" => Some(Format::Gml),
        "graphml" => Some(Format::GraphMl),
        "gexf" => Some(Format::Gexf),
        "dot" | "gv" => Some(Format::Dot),
        "json" => Some(Format::Json),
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

/// Whether the lines start as those of DIMACS do, though no sound problem line leads them.
fn is_headless_dimacs(text: &str, extension: &str) -> bool {
    let named_so = matches!(extension, "col" | "clq" | "gr" | "dimacs");
    let mut lines = content_lines(text, &[]).take(20).peekable();
    let starts = |line: &str, kinds: &[&str]| {
        kinds.contains(&line.split_whitespace().next().unwrap_or_default())
    };
    let is_link = |line: &str| {
        starts(line, &["e", "a"])
            && line.split_whitespace().skip(1).filter(|word| is_whole(word)).count() >= 2
    };
    named_so && lines.peek().is_some_and(|line| starts(line, &["c", "p", "e", "a"]))
        || lines.clone().count() >= 3 && lines.all(|line| is_link(line) && line.starts_with('e'))
}

/// The name of a format that has no reader here, and that would pass for an edge list.
fn unsupported(first: &str, extension: &str) -> Option<&'static str> {
    let starts = |prefix| strip_keyword(first, prefix).is_some();
    Some(match extension {
        _ if starts("version https://git-lfs") => "a Git LFS pointer",
        _ if starts("{\\rtf") => "rich text",
        _ if starts("nodedef>") => "GDF",
        _ if starts("dl n=") || starts("dl n =") || first.eq_ignore_ascii_case("dl") => "UCINET DL",
        _ if starts("LEDA.GRAPH") => "LEDA's format",
        _ if starts("(tlp ") => "Tulip's format",
        _ if starts("*node data") || starts("*tie data") => "VNA",
        _ if starts("33D32945 STP") => "SteinLib's format",
        _ if starts("<NUMBER OF ") => "TNTP",
        _ if starts("Topology: (") => "BRITE's format",
        _ if ["graph TD", "graph LR"].contains(&first) || starts("flowchart ") => "Mermaid",
        _ if first == "---" => "YAML",
        "graph" if starts("NODES ") => "REPETITA's format",
        "yaml" | "yml" => "YAML",
        "tgf" => "the Trivial Graph Format",
        "lgl" => "LGL",
        "sif" => "SIF",
        "hgr" => "a hypergraph",
        "adjlist" => "an adjacency list",
        _ => return None,
    })
}
