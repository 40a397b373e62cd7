//! The program that both breadth-first protocols run. They differ in step 1 alone. The numbered
//! comments are the steps of `docs/bfs.md`.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::exit::{self, Exit, LowestExit, NoExit};
use crate::connectivity::{self, LocalAnswers};
use crate::digest::Digest;
use crate::search::Link;
use crate::{Chaos, Field, Flow, Path, Port, Site, State, Turn, Wake, field};

/// A register's first field, which holds its path, and step 1, which writes it.
pub trait PathField: State + PartialEq + Hash {
    fn path(&self) -> &Path;

    /// Its phase in a word, if it has one.
    fn phase(&self) -> Option<&'static str> {
        None
    }

    /// Takes the next read or the write of step 1, and says whether it was the write. `heard`
    /// starts empty, and ends with the field as it was read on each port.
    fn search<R: Clone>(
        heard: &mut Vec<Self>,
        site: &Site,
        turn: Turn<R>,
        field: Field<R, Self>,
    ) -> bool;

    /// Whether the neighbour on `port`, which holds `held`, is likely to change it after this move.
    fn unsettles(before: &Self, after: &Self, port: Port, held: &Self) -> bool;

    fn corrupt(&self, site: &Site, chaos: &mut Chaos) -> Self;

    /// How many reads step 1 makes.
    fn reads(site: &Site) -> u32;

    /// Arbitrary contents for `heard`: any number of reads while step 1 runs, and all after it.
    fn corrupt_heard(&self, is_done: bool, site: &Site, chaos: &mut Chaos) -> Vec<Self> {
        let reads = if is_done { Self::reads(site) } else { chaos.up_to(Self::reads(site)) };
        (0..reads).map(|_| self.corrupt(site, chaos)).collect()
    }

    fn bits(&self, port_bits: u32) -> u64;
}

/// The register of [`Bfs`](super::Bfs) and of [`BfsFreeze`](super::BfsFreeze).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Register<R> {
    /// The first of the shortest paths from the root to here.
    pub path: R,
    /// `None` if no link but the parent link leaves this subtree.
    #[serde(deserialize_with = "Option::deserialize")]
    pub exit: Option<Exit>,
    /// The path of the highest node in this bridge-connected component.
    pub bcc: Path,
}

// Recordings store digests, so this is written out and not derived.
impl<R: Hash> Hash for Register<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
        match &self.exit {
            Some(exit) => exit.hash(state),
            None => NoExit.hash(state),
        }
        self.bcc.hash(state);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Line {
    #[default]
    Search,
    ReadOwnPath,
    Exits,
    ReadParentBcc,
    WriteBcc,
}

/// The program counter and the local variables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Locals<R> {
    pub(super) line: Line,
    pub(super) heard: Vec<R>,
    /// The processor's own path, and at the end the value for `bcc`.
    pub(super) path: Path,
    /// The next port to classify.
    pub(super) next: u32,
    pub(super) lowest: LowestExit,
    pub(super) parent: Option<Port>,
}

impl<R: PathField> Locals<R> {
    #[inline(always)]
    pub(super) fn step(&mut self, site: &Site, turn: Turn<Register<R>>) -> Flow {
        let Self { line, heard, path, next, lowest, parent } = self;
        match line {
            // 1. Read the neighbours' paths, and write the shortest extension.
            Line::Search => {
                if R::search(heard, site, turn, Register::PATH) {
                    *line = Line::ReadOwnPath;
                }
            }
            Line::ReadOwnPath => {
                *path = turn.read_own(Register::PATH).path().clone();
                (*line, *next, lowest.level, *parent) = (Line::Exits, 0, None, None);
            }
            Line::Exits => {
                while let Some((port, link)) = Link::next(next, path, heard, R::path, site) {
                    match link {
                        // 2. Find the children and the parent, and read each child's exit.
                        Link::Child => {
                            if let Some(exit) = turn.read(port, Register::EXIT) {
                                lowest.add_exit(&exit, path);
                            }
                            return Flow::Continue;
                        }
                        Link::Parent => *parent = Some(port),
                        // 3. Every other live link is an exit, at the level where the paths part.
                        Link::NonTree(fork) => {
                            lowest.add(fork.depth, fork.next[1].as_slice(), path)
                        }
                        Link::Dead => {}
                    }
                }
                // 4. Write the lowest exit that leaves this subtree.
                turn.write(Register::EXIT, &lowest.exit());
                // 5. With no exit, head a component; otherwise join the parent's.
                *line = match (lowest.level, parent) {
                    (None, _) => Line::WriteBcc,
                    (_, Some(_)) => Line::ReadParentBcc,
                    (_, None) => return Flow::EndLoop,
                };
            }
            Line::ReadParentBcc => {
                *path = turn.read(parent.unwrap_or_default(), Register::BCC);
                *line = Line::WriteBcc;
            }
            Line::WriteBcc => {
                turn.write(Register::BCC, path);
                return Flow::EndLoop;
            }
        }
        Flow::Continue
    }

    #[inline(always)]
    pub(super) fn restart(&mut self) {
        let Self { line, heard, path, next, lowest: LowestExit { level, ports }, parent } = self;
        heard.clear();
        ports.clear();
        (*line, *path, *next, *level, *parent) = Default::default();
    }
}

impl<R: PathField> Register<R> {
    const PATH: Field<Self, R> = field!(Self, path);
    const EXIT: Field<Self, Option<Exit>> =
        Field::new("exit", |it| &it.exit, |it| &mut it.exit, Self::exit_to_digest);
    const BCC: Field<Self, Path> = field!(Self, bcc);

    /// The exit without its `Option`, whose hash the standard library may change.
    fn exit_to_digest(&self) -> &dyn Digest {
        self.exit.as_ref().map_or(&NoExit, |exit| exit as &dyn Digest)
    }

    pub(super) fn corrupt(&self, site: &Site, chaos: &mut Chaos) -> (Self, Locals<R>) {
        use Line::*;
        let lines = [Search, Search, ReadOwnPath, Exits, ReadParentBcc, WriteBcc];
        let line = lines[chaos.up_to(lines.len() as u32 - 1) as usize];
        let mut lowest = || LowestExit::corrupt(self.exit.as_ref(), site, chaos);
        let (exit, lowest) = (lowest().exit(), lowest());
        let register =
            Self { path: self.path.corrupt(site, chaos), exit, bcc: chaos.path(&self.bcc, site) };
        let locals = Locals {
            line,
            heard: self.path.corrupt_heard(line != Search, site, chaos),
            path: chaos.path(self.path.path(), site),
            next: chaos.port(site).0,
            lowest,
            parent: (chaos.up_to(3) > 0).then(|| chaos.port(site)),
        };
        (register, locals)
    }

    #[inline]
    pub(super) fn bits(&self, port_bits: u32) -> u64 {
        let exit = self.exit.as_ref().map_or(0, |exit| exit.bits(port_bits));
        self.path.bits(port_bits) + 1 + exit + self.bcc.bits(port_bits)
    }

    #[inline(always)]
    pub(super) fn wake(before: &Self, after: &Self, port: Port, reader: &Self) -> Option<Wake> {
        let (mine, theirs) = (after.path.path(), reader.path.path());
        if before.path != after.path {
            let unsettles = R::unsettles(&before.path, &after.path, port, &reader.path);
            Some(if unsettles { Wake::BreadthFirst } else { Wake::Inward })
        } else if mine.step_from(theirs).is_some() {
            (before.exit != after.exit).then_some(Wake::Inward)
        } else {
            let copies = reader.exit.is_some() && theirs.follows(mine, port);
            (copies && before.bcc != after.bcc).then_some(Wake::Outward)
        }
    }

    pub(super) fn local_answers(&self, far: &[&Self], site: &Site) -> LocalAnswers {
        let (path, mut parent, mut children) = (self.path.path(), None, Vec::new());
        for (port, link) in connectivity::links(path, far.iter().map(|far| far.path.path()), site) {
            match link {
                Link::Parent => parent = Some(port),
                Link::Child => children.push(port),
                _ => {}
            }
        }
        let exit_of = |child: Port| far[child.0 as usize].exit.as_ref();
        let children = exit::child_blocks(path.depth().unwrap_or(0), &children, exit_of);
        LocalAnswers {
            parent,
            bridge: parent.is_some() && self.exit.is_none(),
            children,
            labels: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Stored recordings hold these values.
    #[test]
    fn the_digests_of_exits_are_those_of_the_first_release() {
        let mut lowest = LowestExit { level: Some(1), ports: vec![Port(0), Port(300)] };
        let register = |exit| Register::<Path> { exit, ..Register::default() };
        let digests = [None, lowest.exit()].map(|exit| register(exit).exit_to_digest().digest());
        assert_eq!(digests, [3793791033, 2398713973]);
    }
}
