//! Formats that have no reader here. Each is refused by its name, and is not taken for a table.

use super::error::Remark;
use super::scan::{content_lines, strip_keyword};

/// The lines in which a format's signs are looked for.
const LINES: usize = 40;

/// Each format's name, its extensions, and how its first line may start, in any case.
const BY_FIRST_LINE: &[(&str, &[&str], &[&str])] = &[
    ("a Git LFS pointer", &[], &["version https://git-lfs"]),
    ("GDF", &["gdf"], &["nodedef>", "edgedef>"]),
    ("UCINET DL", &["dl"], &["dl n=", "dl n =", "dl, n", "dl nr=", "dl nr ="]),
    ("LEDA's format", &["gw", "leda"], &["LEDA.GRAPH"]),
    ("LEMON's format", &["lgf"], &["@nodes"]),
    ("Tulip's format", &["tlp"], &["(tlp "]),
    ("VNA", &["vna"], &["*node data", "*tie data", "*node properties"]),
    ("SteinLib's format", &["stp"], &["33D32945 STP", "SECTION Graph", "SECTION Comment"]),
    ("Network Workbench's format", &["nwb"], &["*Nodes"]),
    ("GraphStream's DGS", &["dgs"], &["DGS00"]),
    ("Cytoscape's NNF", &["nnf"], &[]),
    ("a router's configuration", &["cfg", "conf"], &["Building configuration"]),
    ("TNTP", &["tntp"], &["<NUMBER OF "]),
    ("BRITE's format", &["brite"], &["Topology: ("]),
    ("Mermaid", &["mmd", "mermaid"], &["flowchart ", "```mermaid"]),
    ("PlantUML", &["puml", "plantuml"], &["@startuml"]),
    ("RDF", &["ttl", "nt", "nq", "n3"], &["@prefix ", "@base ", "PREFIX :"]),
    ("Cypher", &["cypher", "cql"], &["CREATE (", "MERGE (", "MATCH ("]),
    ("SQL", &["sql"], &["CREATE TABLE ", "INSERT INTO "]),
    ("GFA", &["gfa"], &["H\tVN:Z:"]),
    ("an Abaqus model", &[], &["*Heading"]),
    ("Harwell-Boeing", &["hb", "rb", "rua", "rsa", "psa", "pua"], &[]),
    ("a mesh", &["obj", "off", "ply", "msh"], &["$MeshFormat"]),
    ("a tree in Newick or NEXUS", &["nwk", "newick", "nex"], &[]),
    ("Rocketfuel's format", &["cch"], &[]),
    ("TOML or INI", &["toml", "ini"], &[]),
    ("D2", &["d2"], &[]),
    ("MATLAB code, and no MATPOWER case", &["m"], &[]),
    ("Python code", &["py"], &["import networkx", "from mininet"]),
    ("a GridLAB-D model", &["glm"], &[]),
    ("a SPICE netlist", &["cir", "sp", "spice"], &[]),
    ("OMNeT++'s NED", &["ned"], &[]),
    ("TeX", &["tex", "tikz"], &["\\documentclass", "\\begin{"]),
    ("a PSS/E case", &["raw"], &[]),
];

/// Each format's name, and text that one of its first lines holds.
const BY_ANY_LINE: &[(&str, &[&str])] = &[
    ("a PSS/E case", &["PSS(R)E", "PSS/E-", "END OF BUS DATA", "End of Bus data"]),
    ("IEEE's common data format", &["BUS DATA FOLLOWS"]),
    ("a PYPOWER case", &["ppc = {", "ppc[\"bus\"]"]),
    (
        "an OpenDSS script",
        &["New Circuit.", "new circuit.", "New Line.", "new line.", "New object="],
    ),
    ("TSPLIB's format", &["EDGE_WEIGHT_TYPE", "EDGE_DATA_FORMAT", "NODE_COORD_SECTION"]),
    ("an ns-2 script", &["[new Simulator]", "$ns duplex-link"]),
    ("a mesh", &["element vertex "]),
    ("a Bayesian network in BIF", &["type discrete ["]),
];

pub(super) fn refusal(kind: &str, place: &str) -> Remark {
    Remark::at(place, format!("this looks like {kind}, which has no reader here"))
}

/// The refusal of a text whose content shows such a format.
pub(super) fn by_content(text: &str, extension: &str) -> Option<Remark> {
    let lines: Vec<_> = content_lines(text, &['#', '%']).take(LINES).collect();
    let kind = by_shape(&lines, extension).or_else(|| {
        let starts = |starts: &[&str]| starts.iter().any(|s| strip_keyword(lines[0], s).is_some());
        let holds = |signs: &[&str]| lines.iter().any(|l| signs.iter().any(|s| l.contains(s)));
        let first = BY_FIRST_LINE.iter().find(|row| !lines.is_empty() && starts(row.2));
        // A table's cells may mention anything.
        let is_table = matches!(extension, "csv" | "tsv");
        let any = || BY_ANY_LINE.iter().find(|row| !is_table && holds(row.1)).map(|row| row.0);
        first.map(|row| row.0).or_else(any)
    })?;
    Some(refusal(kind, lines[0]))
}

/// The refusal of a file that could not be read as a table of even rows, if its name says why.
pub(super) fn by_extension(extension: &str) -> Option<Remark> {
    let (kind, ..) = BY_FIRST_LINE.iter().find(|row| row.1.contains(&extension))?;
    Some(refusal(kind, ""))
}

fn by_shape(lines: &[&str], extension: &str) -> Option<&'static str> {
    let &first = lines.first()?;
    let words: Vec<_> = first.trim_end_matches(';').split_whitespace().take(5).collect();
    let second = lines.get(1).copied().unwrap_or_default();
    let opens_list = |pair: &[&str]| pair[0].ends_with(':') && pair[1].starts_with("- ");
    Some(match (extension, &words[..]) {
        ("yaml" | "yml", _) | (_, ["---"]) => "YAML",
        _ if lines.windows(2).any(opens_list) || lines.contains(&"topology:") => "YAML",
        _ if first.starts_with("- ") && first.contains(": ") => "YAML",
        (_, [section]) if section.starts_with('[') && second.contains('=') => "TOML or INI",
        ("hgr", _) => "a hypergraph",
        ("graph", ["NODES", _]) => "REPETITA's format",
        ("raw", [start, ..]) if start.starts_with("0,") && first.contains('/') => "a PSS/E case",
        (_, ["dl" | "DL"]) => "UCINET DL",
        (_, ["OFF"]) | ("obj", ["v", _, _, _]) => "a mesh",
        (_, ["graph", "TD" | "TB" | "BT" | "LR" | "RL"]) => "Mermaid",
        (_, [subject, _, _, "."]) if subject.starts_with('<') => "RDF",
        _ if first.starts_with("((") && first.ends_with(';') => "a tree in Newick",
        _ if lines.iter().all(|line| line.ends_with(").")) => "Prolog or Datalog",
        _ => return None,
    })
}
