//! Classic protocols, compiled in from the files of the folder `catalogue`.

/// A protocol of the [`CATALOGUE`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Classic {
    /// The name after `protocol`. Its file is this name with `.rules`.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// The model that it was designed for: `central`, `distributed`, `synchronous` or
    /// `read-write`.
    pub model: &'static str,
    /// The rules file.
    pub text: &'static str,
}

impl Classic {
    /// The protocol of this name, if the catalogue has it.
    pub fn named(name: &str) -> Option<&'static Self> {
        CATALOGUE.iter().find(|classic| classic.name == name)
    }

    /// What messages call its file.
    pub(crate) fn file(&self) -> String {
        format!("{}.rules", self.name)
    }
}

macro_rules! classics {
    ($($name:literal, $model:literal, $summary:literal;)*) => {
        &[$(Classic {
            name: $name,
            summary: $summary,
            model: $model,
            text: include_str!(concat!("../catalogue/", $name, ".rules")),
        }),*]
    };
}

/// Twenty protocols from the literature.
pub const CATALOGUE: &[Classic] = classics! {
    "token-ring", "central", "one token goes round a ring, with K states (Dijkstra 1974)";
    "three-state", "central", "one token goes to and fro, with 3 states (Dijkstra 1974)";
    "four-state", "central", "one token goes to and fro, with 4 states (Dijkstra 1974)";
    "unison", "synchronous", "all clocks tick as one (Dolev 2000, after Arora, Dolev and Gouda 1991)";
    "async-unison", "distributed", "neighbours' clocks stay a tick apart at most (Boulinier, Petit and Villain 2004)";
    "hops", "read-write", "each node's distance from the root (Dolev, Israeli and Moran 1993)";
    "spanning-tree", "read-write", "a breadth-first tree of parent pointers (Dolev, Israeli and Moran 1993)";
    "leader", "read-write", "elects the least id, and outlives false ones (Arora and Gouda 1994, Dolev 2000)";
    "colouring", "central", "neighbours get different colours (Hedetniemi, Jacobs and Srimani 2003)";
    "independent-set", "distributed", "a maximal independent set (Turau 2007)";
    "matching", "central", "a maximal matching (Hsu and Huang 1992)";
    "tree-centre", "central", "the centre of a tree (Bruell, Ghosh, Karaata and Pemmaraju 1999)";
    "herman", "synchronous", "one token goes round an odd ring, by coin tosses (Herman 1990)";
    "random-colouring", "distributed", "a colouring with no ids (Gradinariu and Tixeuil 2000)";
    "random-independent-set", "distributed", "a maximal independent set with no ids (Shukla, Rosenkrantz and Ravi 1995)";
    "collin-dolev", "read-write", "a depth-first tree of paths (Collin and Dolev 1994)";
    "saifullah", "read-write", "the bridges, as `dfs` finds them (Saifullah, on Collin and Dolev 1994)";
    "shortest-paths", "read-write", "each node's distance from the root, in `km` (Huang 2005)";
    "least-reading", "read-write", "the least `reading` of any node (after Arora and Gouda 1994)";
    "subtree-size", "read-write", "counts the nodes, on `spanning-tree` (Dolev, Israeli and Moran 1993)";
};
