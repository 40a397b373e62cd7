//! The names of the formats, and of the rules for repeated links.

use std::fmt;
use std::str::FromStr;

use crate::wording::{closest, did_you_mean, quoted};

/// A word that names no [`Format`] or [`Parallel`] rule, or is no [`LinkFilter`](crate::LinkFilter).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownChoice(pub(super) String);

/// What a repeated link means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parallel {
    /// Each repeat is a link of its own.
    Keep,
    /// Repeats and reversed pairs are one link.
    Merge,
    /// An arc and a reverse arc are one link, so two nodes have as many links as their busier
    /// direction has arcs. Parallel links that the file says are undirected stay as they are.
    Pairs,
}

impl FromStr for Parallel {
    type Err = UnknownChoice;

    fn from_str(word: &str) -> Result<Self, UnknownChoice> {
        match word.to_ascii_lowercase().as_str() {
            "keep" => Ok(Self::Keep),
            "merge" => Ok(Self::Merge),
            "pairs" => Ok(Self::Pairs),
            _ => Err(UnknownChoice(format!("{} is not `keep`, `merge` or `pairs`", quoted(word)))),
        }
    }
}

impl fmt::Display for Parallel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Keep => "keep",
            Self::Merge => "merge",
            Self::Pairs => "pairs",
        })
    }
}

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)*) => {
        /// A file format. It parses from its name or an alias, in any case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            /// The name of every format, in the order of [`Self::ALL`].
            pub const NAMES: &[&str] = &[$($name),*];

            /// The name by which the format displays.
            const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The other names from which the format parses.
            const fn aliases(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($alias),*],)*
                }
            }
        }
    };
}

formats! {
    /// One link to a line, as SNAP, KONECT and CAIDA publish them.
    EdgeList = "edgelist" | "edge-list" | "snap" | "konect" | "caida" | "caida-as-rel" | "ncol",
    /// A table with commas or semicolons.
    Csv = "csv",
    /// A table with tabs.
    Tsv = "tsv",
    /// The Graph Modelling Language.
    Gml = "gml",
    /// GraphML, with yEd's extensions and nested graphs.
    GraphMl = "graphml",
    /// Gephi's exchange format.
    Gexf = "gexf",
    /// The language of Graphviz.
    Dot = "dot" | "gv" | "graphviz",
    /// Node-link JSON, as networkx, d3, graphology and NetJSON have it; lists of cables; JSON Lines.
    Json = "json" | "node-link-json" | "node-link" | "netjson" | "jsonl" | "ndjson",
    /// A Matrix Market matrix.
    MatrixMarket = "mtx" | "matrix-market",
    /// The formats of the DIMACS and PACE challenges.
    Dimacs = "dimacs" | "pace",
    /// The adjacency lists of METIS and Chaco.
    Metis = "metis" | "chaco",
    /// A Pajek network or project.
    Pajek = "pajek" | "net",
    /// nauty's format for small or dense graphs.
    Graph6 = "graph6" | "g6",
    /// nauty's format for sparse graphs.
    Sparse6 = "sparse6" | "s6",
    /// SNDlib's native format.
    Sndlib = "sndlib" | "sndlib-native",
    /// SNDlib's XML format.
    SndlibXml = "sndlib-xml",
    /// A node to a line, followed by its neighbours.
    AdjList = "adjlist" | "adjacency-list",
    /// Cytoscape's Simple Interaction Format.
    Sif = "sif",
    /// The Trivial Graph Format.
    Tgf = "tgf",
    /// The Large Graph Layout format.
    Lgl = "lgl",
    /// A MATPOWER case.
    Matpower = "matpower",
    /// An EPANET input file.
    Epanet = "epanet",
    /// A sheet of an Excel workbook, read as a table.
    Xlsx = "xlsx" | "xlsm" | "excel",
    /// A sheet of an OpenDocument workbook, read as a table.
    Ods = "ods",
}

impl Format {
    pub(super) fn is_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::Csv | Self::Tsv) || self.is_workbook()
    }

    pub(super) fn is_workbook(self) -> bool {
        matches!(self, Self::Xlsx | Self::Ods)
    }
}

impl FromStr for Format {
    type Err = UnknownChoice;

    fn from_str(word: &str) -> Result<Self, UnknownChoice> {
        let lower = word.to_ascii_lowercase();
        let named = |format: &Self| format.name() == lower || format.aliases().contains(&&*lower);
        Self::ALL.iter().copied().find(named).ok_or_else(|| {
            let hint = match closest(word, Self::NAMES.iter().copied()) {
                None => format!("; the formats are {}", Self::NAMES.join(", ")),
                meant => did_you_mean(meant),
            };
            UnknownChoice(format!("no format is named {}{hint}", quoted(word)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
