//! Collin and Dolev's depth-first search: steps 1 and 2 alone.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::connectivity::{self, Finds, LocalAnswers};
use crate::search::{self, Link, Order};
use crate::{Chaos, Connectivity, Field, Flow, Path, Port, Protocol, Site, Turn, Wake, field};

/// The search beneath [`Dfs`](crate::Dfs). It finds the tree and none of the four answers.
#[derive(Clone, Copy, Debug)]
pub struct DfsTree;

/// The register of [`DfsTree`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Register {
    /// The first path from the root to here.
    pub path: Path,
}

// Recordings store digests, so this is written out and not derived.
impl Hash for Register {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

const PATH: Field<Register, Path> = field!(Register, path);

/// The local variables of [`DfsTree`]. The number of paths read is its program counter.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Locals {
    pub(crate) heard: Vec<Path>,
}

impl Protocol for DfsTree {
    const NAME: &'static str = "dfs-tree";
    const IDEMPOTENT: bool = true;
    type Register = Register;
    type Locals = Locals;

    #[inline(always)]
    fn step(locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        if site.is_root() {
            turn.write(PATH, &Path::ROOT);
        } else if !search::step(Self::ORDER, &mut locals.heard, site, turn, PATH) {
            return Flow::Continue;
        }
        Flow::EndLoop
    }

    fn corrupt(near: &Register, site: &Site, chaos: &mut Chaos) -> (Register, Locals) {
        let register = Register { path: chaos.path(&near.path, site) };
        (register, Locals { heard: search::corrupt_heard(false, &near.path, site, chaos) })
    }

    #[inline(always)]
    fn restart(locals: &mut Locals) {
        locals.heard.clear();
    }

    #[inline]
    fn bits(register: &Register, port_bits: u32) -> u64 {
        register.path.bits(port_bits)
    }

    #[inline(always)]
    fn wake(before: &Register, after: &Register, port: Port, reader: &Register) -> Option<Wake> {
        let unsettles = Self::ORDER.unsettles(&before.path, &after.path, port, &reader.path);
        Some(if unsettles { Wake::DepthFirst } else { Wake::Inward })
    }
}

impl Connectivity for DfsTree {
    const ORDER: Order = Order::Lexicographic;
    const FINDS: Finds = Finds::Tree;

    fn path(register: &Register) -> &Path {
        &register.path
    }

    fn local_answers(own: &Register, far: &[&Register], site: &Site) -> LocalAnswers {
        let mut links = connectivity::links(&own.path, far.iter().map(|far| &far.path), site);
        let parent = links.find(|&(_, link)| link == Link::Parent).map(|(port, _)| port);
        LocalAnswers { parent, ..LocalAnswers::default() }
    }
}
