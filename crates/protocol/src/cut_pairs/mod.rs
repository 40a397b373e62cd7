//! Cut pairs by cycle-space sampling, after Pritchard and Thurimella. The numbered comments are the
//! steps of `docs/bfs.md`.

mod fingerprint;

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use self::fingerprint::{Fingerprint, ROOT_NAME, label};
use crate::bfs::{PathField, Phased};
use crate::connectivity::{self, Finds, LocalAnswers};
use crate::search::{Link, Order};
use crate::{Chaos, Connectivity, Field, Flow, Path, Port, Protocol, Site, Turn, Wake, field};

/// Finds the bridges, and the pairs of other links whose joint loss splits the network.
///
/// It builds the tree of [`BfsFreeze`](crate::BfsFreeze), and gives each link a 128-bit label.
/// Two links form a cut pair when their labels are equal, so a wrong answer needs a collision of
/// hashes. It finds no articulation points and no blocks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CutPairs;

/// The register of [`CutPairs`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Register {
    /// The first of the shortest paths from the root to here, and its phase.
    pub path: Phased,
    /// A hash of that path.
    pub name: Fingerprint,
    /// The XOR of the labels of the non-tree links that leave this subtree.
    pub cover: Fingerprint,
}

const PATH: Field<Register, Phased> = field!(Register, path);
const NAME: Field<Register, Fingerprint> = field!(Register, name);
const COVER: Field<Register, Fingerprint> = field!(Register, cover);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Line {
    #[default]
    Search,
    ReadOwnPath,
    ReadParentName,
    WriteName,
    Cover,
}

/// The program counter and local variables of [`CutPairs`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Locals {
    line: Line,
    heard: Vec<Phased>,
    path: Path,
    parent: Port,
    name: Fingerprint,
    /// The next port to classify.
    next: u32,
    cover: Fingerprint,
}

impl Protocol for CutPairs {
    const NAME: &'static str = "cut-pairs";
    type Register = Register;
    type Locals = Locals;

    #[inline(always)]
    fn step(locals: &mut Locals, site: &Site, turn: Turn<Register>) -> Flow {
        let Locals { line, heard, path, parent, name, next, cover } = locals;
        let back_port = |port| site.back_port(port).unwrap_or_default();
        match line {
            // 1. Write the path, as `bfs-freeze` does.
            Line::Search => {
                if Phased::search(heard, site, turn, PATH) {
                    *line = Line::ReadOwnPath;
                }
            }
            // 2. Write the name: a hash of the parent's name and the back port.
            Line::ReadOwnPath => {
                *path = turn.read_own(PATH).path().clone();
                *name = if site.is_root() { ROOT_NAME } else { Fingerprint::default() };
                *line = Line::WriteName;
                let mut links = site.links().zip(&*heard);
                let found = links.find(|((_, back), far)| path.follows(far.path(), *back));
                if let Some(((port, _), _)) = found {
                    (*parent, *line) = (port, Line::ReadParentName);
                }
            }
            Line::ReadParentName => {
                *name = turn.read(*parent, NAME).with_port(back_port(*parent));
                *line = Line::WriteName;
            }
            Line::WriteName => {
                turn.write(NAME, name);
                (*line, *next, *cover) = (Line::Cover, 0, Fingerprint::default());
            }
            Line::Cover => {
                // 3. Collect each child's cover, and the label of each non-tree link.
                while let Some((port, link)) = Link::next(next, path, heard, Phased::path, site) {
                    *cover ^= match link {
                        Link::Child => turn.read(port, COVER),
                        Link::NonTree(_) => {
                            label([(*name, port), (turn.read(port, NAME), back_port(port))])
                        }
                        Link::Parent | Link::Dead => continue,
                    };
                    return Flow::Continue;
                }
                // 4. Write their XOR, which is the label of the parent link.
                turn.write(COVER, cover);
                return Flow::EndLoop;
            }
        }
        Flow::Continue
    }

    fn corrupt(near: &Register, site: &Site, chaos: &mut Chaos) -> (Register, Locals) {
        use Line::*;
        let lines = [Search, Search, ReadOwnPath, ReadParentName, WriteName, Cover];
        let line = lines[chaos.up_to(lines.len() as u32 - 1) as usize];
        let register = Register {
            path: near.path.corrupt(site, chaos),
            name: near.name.corrupt(chaos),
            cover: near.cover.corrupt(chaos),
        };
        let locals = Locals {
            line,
            heard: near.path.corrupt_heard(line != Search, site, chaos),
            path: chaos.path(near.path.path(), site),
            parent: chaos.port(site),
            name: near.name.corrupt(chaos),
            next: chaos.port(site).0,
            cover: near.cover.corrupt(chaos),
        };
        (register, locals)
    }

    #[inline(always)]
    fn restart(locals: &mut Locals) {
        locals.heard.clear();
        *locals = Locals { heard: std::mem::take(&mut locals.heard), ..Locals::default() };
    }

    #[inline]
    fn bits(register: &Register, port_bits: u32) -> u64 {
        register.path.bits(port_bits) + 2 * u64::from(u128::BITS)
    }

    #[inline(always)]
    fn wake(before: &Register, after: &Register, port: Port, reader: &Register) -> Option<Wake> {
        let (mine, theirs) = (after.path.path(), reader.path.path());
        if before.path != after.path {
            let unsettles = Phased::unsettles(&before.path, &after.path, port, &reader.path);
            Some(if unsettles { Wake::BreadthFirst } else { Wake::Inward })
        } else if before.name != after.name {
            Some(if theirs.follows(mine, port) { Wake::Outward } else { Wake::Inward })
        } else {
            (before.cover != after.cover && mine.step_from(theirs).is_some())
                .then_some(Wake::Inward)
        }
    }

    #[inline]
    fn depth(register: &Register) -> u32 {
        register.path.path().depth().unwrap_or(0)
    }
}

impl Connectivity for CutPairs {
    const ORDER: Order = Order::ShortestFirst;
    const FINDS: Finds = Finds::CutPairs;

    #[inline]
    fn path(register: &Register) -> &Path {
        register.path.path()
    }

    fn phase(register: &Register) -> Option<&'static str> {
        register.path.phase()
    }

    fn summaries(register: &Register) -> Vec<(&'static str, String)> {
        vec![("name", format!("{:?}", register.name)), ("cover", format!("{:?}", register.cover))]
    }

    fn local_answers(own: &Register, far: &[&Register], site: &Site) -> LocalAnswers {
        let mut answers = LocalAnswers::default();
        let links =
            connectivity::links(Self::path(own), far.iter().map(|far| Self::path(far)), site);
        for (((port, link), (_, back)), far) in links.zip(site.links()).zip(far) {
            match link {
                Link::Parent => {
                    (answers.parent, answers.bridge) = (Some(port), own.cover.0 == 0);
                    answers.labels.extend((!answers.bridge).then_some((port, own.cover.0)));
                }
                Link::NonTree(_) => {
                    answers.labels.push((port, label([(own.name, port), (far.name, back)]).0));
                }
                Link::Child | Link::Dead => {}
            }
        }
        answers
    }
}

// Recordings store digests, so this is written out and not derived.
impl Hash for Register {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
        self.name.hash(state);
        self.cover.hash(state);
    }
}
