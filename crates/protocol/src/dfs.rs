//! Saifullah's algorithm, corrected. The numbered comments are the steps of `docs/algorithm.md`.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::connectivity::{self, ChildBlock, LocalAnswers};
use crate::path::Fork;
use crate::search::{self, Link, Order};
use crate::{Chaos, Connectivity, Field, Flow, Path, Port, Protocol, Site, Turn, Wake, field};

/// Saifullah's algorithm: a depth-first tree, and for each tree link a count of the links that
/// bypass it.
#[derive(Clone, Copy, Debug)]
pub struct Dfs;

/// The register of [`Dfs`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Register {
    /// The first path from the root to here.
    pub path: Path,
    /// How many non-tree links lead from this subtree to above it.
    pub count: i64,
    /// The path of the highest node in this bridge-connected component.
    pub bcc: Path,
}

// Recordings store digests, so this is written out and not derived.
impl Hash for Register {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
        state.write_u64(self.count.cast_unsigned());
        self.bcc.hash(state);
    }
}

const PATH: Field<Register, Path> = field!(Register, path);
const COUNT: Field<Register, i64> = field!(Register, count);
const BCC: Field<Register, Path> = field!(Register, bcc);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Line {
    #[default]
    Search,
    ReadOwnPath,
    Count,
    ReadOwnCount,
    RereadOwnPath,
    ReadParentBcc,
    WriteBcc,
}

/// The program counter and local variables of [`Dfs`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Locals {
    pub(crate) line: Line,
    pub(crate) heard: Vec<Path>,
    /// The processor's own path, and at the end the value for `bcc`.
    pub(crate) path: Path,
    /// The next port to classify.
    pub(crate) next: u32,
    pub(crate) count: i64,
    pub(crate) parent: Option<Port>,
}

impl Protocol for Dfs {
    const NAME: &'static str = "dfs";
    const IDEMPOTENT: bool = true;
    type Register = Register;
    type Locals = Locals;

    #[inline(always)]
    fn step(locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        if site.is_root() {
            return root_step(&mut locals.line, turn);
        }
        let Locals { line, heard, path, next, count, parent } = locals;
        match line {
            // 1 and 2. Read the neighbours' paths, and write the smallest extension.
            Line::Search => {
                if search::step(Self::ORDER, heard, site, turn, PATH) {
                    *line = Line::ReadOwnPath;
                }
            }
            // 3. Read the path back, and classify each link.
            Line::ReadOwnPath => {
                *path = turn.read_own(PATH);
                (*line, *next, *count, *parent) = (Line::Count, 0, 0, None);
            }
            Line::Count => {
                while let Some((port, link)) = Link::next(next, path, heard, |path| path, site) {
                    match link {
                        Link::Child => {
                            *count = count.wrapping_add(turn.read(port, COUNT));
                            return Flow::Continue;
                        }
                        Link::Parent => *parent = Some(port),
                        Link::NonTree(fork) => *count = count.wrapping_add(bypasses(fork)),
                        Link::Dead => {}
                    }
                }
                // 4. Write the count.
                turn.write(COUNT, count);
                *line = Line::ReadOwnCount;
            }
            // 5. With a count of 0, head a component; otherwise join the parent's.
            Line::ReadOwnCount => {
                *count = turn.read_own(COUNT);
                *line = Line::RereadOwnPath;
            }
            Line::RereadOwnPath => {
                *path = turn.read_own(PATH);
                *line = match (count, parent) {
                    (0, _) => Line::WriteBcc,
                    (_, Some(_)) => Line::ReadParentBcc,
                    (_, None) => return Flow::EndLoop,
                };
            }
            Line::ReadParentBcc => {
                *path = turn.read(parent.unwrap_or_default(), BCC);
                *line = Line::WriteBcc;
            }
            Line::WriteBcc => {
                turn.write(BCC, path);
                return Flow::EndLoop;
            }
        }
        Flow::Continue
    }

    fn corrupt(near: &Register, site: &Site, chaos: &mut Chaos) -> (Register, Locals) {
        use Line::*;
        let lines = [
            Search,
            Search,
            ReadOwnPath,
            Count,
            ReadOwnCount,
            RereadOwnPath,
            ReadParentBcc,
            WriteBcc,
        ];
        let line = lines[chaos.up_to(lines.len() as u32 - 1) as usize];
        let register = Register {
            path: chaos.path(&near.path, site),
            count: chaos.number(near.count),
            bcc: chaos.path(&near.bcc, site),
        };
        let locals = Locals {
            line,
            heard: search::corrupt_heard(line != Search, &near.path, site, chaos),
            path: chaos.path(&near.path, site),
            next: chaos.port(site).0,
            count: chaos.number(near.count),
            parent: (chaos.up_to(3) > 0).then(|| chaos.port(site)),
        };
        (register, locals)
    }

    #[inline(always)]
    fn restart(locals: &mut Locals) {
        let Locals { line, heard, path, next, count, parent } = locals;
        heard.clear();
        (*line, *path, *next, *count, *parent) = Default::default();
    }

    #[inline]
    fn bits(register: &Register, port_bits: u32) -> u64 {
        let signed_count = 65 - register.count.unsigned_abs().leading_zeros();
        register.path.bits(port_bits) + u64::from(signed_count) + register.bcc.bits(port_bits)
    }

    #[inline(always)]
    fn wake(before: &Register, after: &Register, port: Port, reader: &Register) -> Option<Wake> {
        if before.path != after.path {
            let unsettles = Self::ORDER.unsettles(&before.path, &after.path, port, &reader.path);
            Some(if unsettles { Wake::DepthFirst } else { Wake::Inward })
        } else if before.count != after.count && after.path.step_from(&reader.path).is_some() {
            Some(Wake::Inward)
        } else {
            let copies = reader.count != 0 && reader.path.follows(&after.path, port);
            (copies && before.bcc != after.bcc).then_some(Wake::Outward)
        }
    }

    #[inline]
    fn depth(register: &Register) -> u32 {
        register.path.depth().unwrap_or(0)
    }
}

/// The root writes its path, its count and its bcc, for ever.
#[inline]
fn root_step(line: &mut Line, turn: Turn<Register>) -> Flow {
    match line {
        Line::Search | Line::ReadOwnPath => {
            turn.write(PATH, &Path::ROOT);
            *line = Line::Count;
        }
        Line::Count | Line::ReadOwnCount => {
            turn.write(COUNT, &0);
            *line = Line::WriteBcc;
        }
        Line::RereadOwnPath | Line::ReadParentBcc | Line::WriteBcc => {
            turn.write(BCC, &Path::ROOT);
            return Flow::EndLoop;
        }
    }
    Flow::Continue
}

/// What a non-tree link adds to the count.
#[inline]
fn bypasses(fork: Fork) -> i64 {
    match fork.next {
        // Incoming: it ends here, and a child has counted it.
        [None, Some(_)] => -1,
        // Outgoing: it leads to an ancestor.
        [Some(_), None] => 1,
        _ => 0,
    }
}

impl Connectivity for Dfs {
    const ORDER: Order = Order::Lexicographic;

    #[inline]
    fn path(register: &Register) -> &Path {
        &register.path
    }

    fn bcc(register: &Register) -> Option<&Path> {
        Some(&register.bcc)
    }

    fn summaries(register: &Register) -> Vec<(&'static str, String)> {
        vec![("count", register.count.to_string())]
    }

    #[inline]
    fn local_answers(own: &Register, far: &[&Register], site: &Site) -> LocalAnswers {
        let mut answers = LocalAnswers::default();
        // For each incoming link, the port of the child under which it starts.
        let mut incoming = Vec::new();
        for (port, link) in connectivity::links(&own.path, far.iter().map(|far| &far.path), site) {
            match link {
                Link::Parent => answers.parent = Some(port),
                Link::Child => answers.children.push((port, ChildBlock::Outside)),
                Link::NonTree(Fork { next: [None, Some(child)], .. }) => incoming.push(child),
                _ => {}
            }
        }
        incoming.sort_unstable();
        for (child, branch) in &mut answers.children {
            let below = &incoming[incoming.partition_point(|port| port < child)..];
            if far[child.0 as usize].count == below.partition_point(|port| port == child) as i64 {
                *branch = ChildBlock::Starts(*child);
            }
        }
        answers.bridge = answers.parent.is_some() && own.count == 0;
        answers
    }
}
