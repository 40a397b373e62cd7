//! The same answers from a breadth-first tree. The numbered comments are the steps of
//! `docs/bfs.md`.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::connectivity::{self, Branch, Findings};
use crate::search::{self, Link, Order};
use crate::{Chaos, Connectivity, Field, Flow, Path, Port, Protocol, Site, Turn, Wake, field};

/// Finds what [`Dfs`](crate::Dfs) finds, in time that follows the diameter: a false path loses as
/// soon as it is longer than the true one.
#[derive(Clone, Copy, Debug)]
pub struct Bfs;

/// The highest ancestor under which a non-tree link leaves a subtree.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exit {
    /// The ancestor's depth.
    level: u32,
    /// The ancestor's branches that such links enter, in ascending order.
    ports: Arc<[Port]>,
}

impl fmt::Debug for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "level {}, ports {:?}", self.level, self.ports)
    }
}

/// The register of [`Bfs`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Register {
    /// The first of the shortest paths from the root to here.
    pub path: Path,
    /// `None` if no link but the parent link leaves this subtree.
    #[serde(deserialize_with = "Option::deserialize")]
    pub exit: Option<Exit>,
    /// The path of the highest node in this bridge-connected component.
    pub bcc: Path,
}

const PATH: Field<Register, Path> = field!(Register, path);
const EXIT: Field<Register, Option<Exit>> = field!(Register, exit);
const BCC: Field<Register, Path> = field!(Register, bcc);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Line {
    #[default]
    Search,
    ReadOwnPath,
    Exits,
    ReadParentBcc,
    WriteBcc,
}

/// The program counter and local variables of [`Bfs`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Locals {
    line: Line,
    heard: Vec<Path>,
    /// The processor's own path, and at the end the value for `bcc`.
    path: Path,
    /// The next port to classify.
    next: u32,
    lowest: Lowest,
    parent: Option<Port>,
}

/// The lowest level of the exits met so far, and all their ports at that level.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Lowest {
    level: Option<u32>,
    ports: Vec<Port>,
}

impl Lowest {
    /// Takes in an exit, unless it stays within the subtree of `path`.
    #[inline]
    fn meet(&mut self, level: u32, ports: &[Port], path: &Path) {
        if path.depth().is_none_or(|depth| level >= depth) {
            return;
        }
        if self.level.is_none_or(|lowest| level < lowest) {
            self.level = Some(level);
            self.ports.clear();
        }
        if self.level == Some(level) {
            self.ports.extend_from_slice(ports);
        }
    }

    fn exit(&mut self) -> Option<Exit> {
        self.ports.sort_unstable();
        self.ports.dedup();
        self.level.map(|level| Exit { level, ports: self.ports[..].into() })
    }
}

impl Protocol for Bfs {
    const NAME: &'static str = "bfs";
    const IDEMPOTENT: bool = true;
    type Register = Register;
    type Locals = Locals;

    #[inline]
    fn step(locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        let Locals { line, heard, path, next, lowest, parent } = locals;
        match line {
            // 1. Read the neighbours' paths, and write the shortest extension.
            Line::Search => {
                if search::step(Self::ORDER, heard, site, turn, PATH) {
                    *line = Line::ReadOwnPath;
                }
            }
            Line::ReadOwnPath => {
                *path = turn.read_own(PATH);
                (*line, *next, lowest.level, *parent) = (Line::Exits, 0, None, None);
            }
            Line::Exits => {
                while let Some((port, link)) = Link::next(next, path, heard, site) {
                    match link {
                        // 2. Find the children and the parent, and read each child's exit.
                        Link::Child => {
                            if let Some(exit) = turn.read(port, EXIT) {
                                lowest.meet(exit.level, &exit.ports, path);
                            }
                            return Flow::Continue;
                        }
                        Link::Parent => *parent = Some(port),
                        // 3. Every other live link is an exit, at the level where the paths part.
                        Link::NonTree(fork) => {
                            lowest.meet(fork.depth, fork.next[1].as_slice(), path)
                        }
                        Link::Dead => {}
                    }
                }
                // 4. Write the lowest exit that leaves this subtree.
                turn.write(EXIT, &lowest.exit());
                // 5. With no exit, head a component; otherwise join the parent's.
                *line = match (lowest.level, parent) {
                    (None, _) => Line::WriteBcc,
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
        let lines = [Search, Search, ReadOwnPath, Exits, ReadParentBcc, WriteBcc];
        let line = lines[chaos.up_to(lines.len() as u32 - 1) as usize];
        let near_level = near.exit.as_ref().map_or(0, |exit| exit.level);
        let mut lowest = || Lowest {
            level: (chaos.up_to(3) > 0).then(|| chaos.number(near_level.into()) as u32),
            ports: (0..chaos.up_to(3)).map(|_| chaos.port(site)).collect(),
        };
        let (exit, lowest) = (lowest().exit(), lowest());
        let register =
            Register { path: chaos.path(&near.path, site), exit, bcc: chaos.path(&near.bcc, site) };
        let locals = Locals {
            line,
            heard: search::corrupt_heard(line != Search, &near.path, site, chaos),
            path: chaos.path(&near.path, site),
            next: chaos.port(site).0,
            lowest,
            parent: (chaos.up_to(3) > 0).then(|| chaos.port(site)),
        };
        (register, locals)
    }

    #[inline]
    fn restart(locals: &mut Locals) {
        let Locals { mut heard, lowest: Lowest { mut ports, .. }, .. } = std::mem::take(locals);
        heard.clear();
        ports.clear();
        (locals.heard, locals.lowest.ports) = (heard, ports);
    }

    #[inline]
    fn bits(register: &Register, port_bits: u32) -> u64 {
        let exit = register.exit.as_ref().map_or(0, |exit| {
            u64::from(32 - exit.level.leading_zeros())
                + exit.ports.len() as u64 * u64::from(port_bits)
        });
        register.path.bits(port_bits) + 1 + exit + register.bcc.bits(port_bits)
    }

    #[inline]
    fn wake(before: &Register, after: &Register, port: Port, reader: &Register) -> Option<Wake> {
        if before.path != after.path {
            let unsettles = Self::ORDER.unsettles(&before.path, &after.path, port, &reader.path);
            Some(if unsettles { Wake::BreadthFirst } else { Wake::Inward })
        } else if after.path.step_from(&reader.path).is_some() {
            (before.exit != after.exit).then_some(Wake::Inward)
        } else {
            let copies = reader.exit.is_some() && reader.path.step_from(&after.path) == Some(port);
            (copies && before.bcc != after.bcc).then_some(Wake::Outward)
        }
    }

    #[inline]
    fn depth(register: &Register) -> u32 {
        register.path.depth().unwrap_or(0)
    }
}

impl Connectivity for Bfs {
    const ORDER: Order = Order::ShortestFirst;
    const SUMMARY: &'static str = "exit";

    #[inline]
    fn path(register: &Register) -> &Path {
        &register.path
    }

    fn bcc(register: &Register) -> Option<&Path> {
        Some(&register.bcc)
    }

    fn summary(register: &Register) -> Option<String> {
        Some(register.exit.as_ref().map_or("none".into(), |exit| format!("{exit:?}")))
    }

    fn findings(own: &Register, far: &[&Register], site: &Site) -> Findings {
        let (mut parent, mut children) = (None, Vec::new());
        for (port, link) in connectivity::links::<Self>(own, far, site) {
            match link {
                Link::Parent => parent = Some(port),
                Link::Child => children.push(port),
                _ => {}
            }
        }
        // Member 0 is the outside, and member i + 1 is child i.
        let mut groups = Groups((0..=children.len()).collect());
        for (index, child) in children.iter().enumerate() {
            let Some(exit) = &far[child.0 as usize].exit else { continue };
            if exit.level < Self::depth(own) {
                groups.join(index + 1, 0);
                continue;
            }
            for sibling in exit.ports.iter().filter_map(|port| children.binary_search(port).ok()) {
                groups.join(index + 1, sibling + 1);
            }
        }
        let branch = |(index, &child): (usize, &Port)| match groups.leader(index + 1) {
            0 => (child, Branch::Outside),
            leader => (child, Branch::Starts(children[leader - 1])),
        };
        let children = children.iter().enumerate().map(branch).collect();
        Findings { parent, bridge: parent.is_some() && own.exit.is_none(), children }
    }
}

/// Disjoint sets, each led by its smallest member.
struct Groups(Vec<usize>);

impl Groups {
    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}
