//! Networks made from a short description, such as `grid:8x8`.

mod connected;
mod places;
mod random;
mod regular;

use std::num::IntErrorKind;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::limits::Limit;
use crate::wording::{closest, counted, did_you_mean, quoted};
use crate::{Network, NodeId};
pub use connected::all_connected;

/// The form of every generator, with capitals standing for its numbers.
pub const GENERATORS: &[&str] = &[
    "grid:WxH",
    "torus:WxH",
    "ring:N",
    "path:N",
    "star:N",
    "complete:N",
    "tree:N",
    "hypercube:D",
    "barbell:K:L",
    "lollipop:K:L",
    "cactus:N",
    "random:N:M",
    "multi:N:M",
    "scale-free:N:K",
    "connected:N:I",
    "paper",
];

/// Larger networks are not drawn node by node, so they get no positions.
const MAX_POSITIONED_NODES: u32 = 10_000;

type Links = Vec<[u32; 2]>;

/// Why a description makes no network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", quoted(.spec))]
pub struct GenerateError {
    spec: String,
    cause: String,
}

/// Whether `spec` names a generator, even with wrong arguments, and so is not a file name.
pub fn is_generator(spec: &str) -> bool {
    let known = |name| name == "all" || form_of(name).is_some();
    spec == "paper" || spec.split_once(':').is_some_and(|(name, _)| known(name))
}

/// Makes the network that `spec` describes, in one of the forms of [`GENERATORS`].
///
/// The same `spec` and `seed` give the same network on every machine.
///
/// ```
/// let grid = selfstab_graph::generate("grid:3x2", 0)?;
/// assert_eq!((grid.node_count(), grid.link_count()), (6, 7));
/// # Ok::<(), selfstab_graph::GenerateError>(())
/// ```
pub fn generate(spec: &str, seed: u64) -> Result<Network, GenerateError> {
    let refuse = |cause| GenerateError { spec: spec.to_owned(), cause };
    let shape = Shape::parse(spec).map_err(refuse)?;
    let nodes = shape.checked_size().map_err(refuse)?;
    let links = shape.links(&mut Pcg64Mcg::seed_from_u64(seed));
    let network = Network::new(nodes, links.into_iter().map(|ends| ends.map(NodeId)).collect())
        .expect("generators join different nodes of the network")
        .numbered_from(u32::from(matches!(shape, Shape::Paper)));
    Ok(match (nodes <= MAX_POSITIONED_NODES).then(|| places::of(shape)).flatten() {
        Some(places) => network
            .with_positions(places.into_iter().map(Some).collect())
            .expect("generators place every node"),
        None => network,
    })
}

fn name_of(spec: &str) -> &str {
    spec.split_once(':').map_or(spec, |(name, _)| name)
}

fn form_of(name: &str) -> Option<&'static str> {
    GENERATORS.iter().copied().find(|form| name_of(form) == name)
}

/// The generator that `spec` may be a typo for, with the numbers as typed if there are any.
pub(crate) fn suggestion(spec: &str) -> Option<String> {
    let typed = &spec[..spec.find(|c: char| c == ':' || c.is_ascii_digit()).unwrap_or(spec.len())];
    let name = closest(typed, GENERATORS.iter().map(|form| name_of(form)))?;
    let mended = format!("{name}:{}", spec[typed.len()..].trim_start_matches(':'));
    Some(if Shape::parse(&mended).is_ok() { mended } else { form_of(name)?.to_owned() })
}

#[derive(Clone, Copy)]
enum Shape {
    Grid { width: u32, height: u32, wrap: bool },
    Ring(u32),
    Path(u32),
    Star(u32),
    Complete(u32),
    Tree(u32),
    Hypercube(u32),
    Barbell { clique: u32, between: u32 },
    Lollipop { clique: u32, tail: u32 },
    Cactus(u32),
    Random { nodes: u32, links: u32, parallel: bool },
    ScaleFree { nodes: u32, each: u32 },
    Connected { nodes: u32, place: u32 },
    Paper,
}

impl Shape {
    fn parse(spec: &str) -> Result<Self, String> {
        let name = name_of(spec);
        if name == "all" {
            let cause = "this is many networks, and only `check` and `stress` take more than one; \
                         `connected:N:I` is the I-th of those with N nodes";
            return Err(cause.to_owned());
        }
        let Some(form) = form_of(name) else {
            return Err(match suggestion(spec) {
                Some(meant) => format!("no such generator{}", did_you_mean(Some(&meant))),
                None => format!("no such generator; there are {}", GENERATORS.join(", ")),
            });
        };
        let usage = || match name {
            "paper" => "`paper` takes no numbers".to_owned(),
            _ => format!("write it as `{form}`, with a whole number for each capital"),
        };
        let number = |text: &str| match text.trim().parse::<u32>() {
            Ok(number) => Ok(number),
            // Any number this large is past a limit, which the next check names.
            Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(u32::MAX),
            Err(_) => Err(usage()),
        };
        let separators: &[char] = if form.ends_with("WxH") { &['x', 'X', '×'] } else { &[':'] };
        let numbers: Vec<u32> = match spec.split_once(':') {
            Some((_, numbers)) => {
                numbers.split(separators).map(number).collect::<Result<_, _>>()?
            }
            None => Vec::new(),
        };
        Ok(match (name, &numbers[..]) {
            ("grid", &[width, height]) => Self::Grid { width, height, wrap: false },
            ("torus", &[width, height]) => Self::Grid { width, height, wrap: true },
            ("ring", &[nodes]) => Self::Ring(nodes),
            ("path", &[nodes]) => Self::Path(nodes),
            ("star", &[nodes]) => Self::Star(nodes),
            ("complete", &[nodes]) => Self::Complete(nodes),
            ("tree", &[nodes]) => Self::Tree(nodes),
            ("hypercube", &[dimensions]) => Self::Hypercube(dimensions),
            ("barbell", &[clique, between]) => Self::Barbell { clique, between },
            ("lollipop", &[clique, tail]) => Self::Lollipop { clique, tail },
            ("cactus", &[nodes]) => Self::Cactus(nodes),
            ("random", &[nodes, links]) => Self::Random { nodes, links, parallel: false },
            ("multi", &[nodes, links]) => Self::Random { nodes, links, parallel: true },
            ("scale-free", &[nodes, each]) => Self::ScaleFree { nodes, each },
            ("connected", &[nodes, place]) => Self::Connected { nodes, place },
            ("paper", []) => Self::Paper,
            _ => return Err(usage()),
        })
    }

    /// The number of nodes, if the network can exist and is within the limits.
    fn checked_size(self) -> Result<u32, String> {
        let wide = u128::from;
        let pairs = |nodes: u32| wide(nodes) * wide(nodes.saturating_sub(1)) / 2;
        // Shapes with at most two links for each node meet the node limit first, and give 0.
        let (nodes, links) = match self {
            Self::Grid { width, height, .. } => (wide(width) * wide(height), 0),
            Self::Ring(n) | Self::Path(n) | Self::Star(n) | Self::Tree(n) | Self::Cactus(n) => {
                (wide(n), 0)
            }
            Self::Complete(nodes) => (wide(nodes), pairs(nodes)),
            Self::Hypercube(d) => (1 << d.min(64), (wide(d) << d.min(64)) / 2),
            Self::Barbell { clique: 0, .. } | Self::Lollipop { clique: 0, .. } => {
                return Err("a clique needs at least one node".to_owned());
            }
            Self::Barbell { clique, between } => {
                (2 * wide(clique) + wide(between), 2 * pairs(clique) + wide(between) + 1)
            }
            Self::Lollipop { clique, tail } => {
                (wide(clique) + wide(tail), pairs(clique) + wide(tail))
            }
            Self::Random { nodes, links, .. } => (wide(nodes), wide(links)),
            Self::ScaleFree { nodes, each } => {
                (wide(nodes), wide(each) * wide(nodes.saturating_sub(each)))
            }
            Self::Connected { nodes, place } => {
                (wide(nodes), connected::links(nodes, place)?.len() as u128)
            }
            Self::Paper => (16, 20),
        };
        (Limit::Nodes.check(nodes).and(Limit::Links.check(links)))
            .map_err(|limit| format!("the network would be past {limit}"))?;
        match self {
            _ if nodes == 0 => Err("a network needs at least one node".to_owned()),
            Self::Random { .. } if links < nodes - 1 => {
                Err(format!("it takes {} to connect {nodes} nodes", counted(nodes - 1, "link")))
            }
            Self::Random { nodes: 1, links: 1.., .. } => Err("one node can have no link".into()),
            Self::Random { nodes, parallel: false, .. } if links > pairs(nodes) => Err(format!(
                "{nodes} nodes have room for {}; `multi:N:M` allows parallel links",
                counted(pairs(nodes), "link")
            )),
            Self::ScaleFree { nodes, each } if each == 0 || each >= nodes => {
                Err("K, the links of each new node, must be at least 1 and below N".to_owned())
            }
            _ => Ok(nodes as u32),
        }
    }

    fn links(self, rng: &mut Pcg64Mcg) -> Links {
        match self {
            Self::Grid { width, height, wrap } => regular::grid(width, height, wrap),
            Self::Ring(nodes) => regular::grid(nodes, 1, true),
            Self::Path(nodes) => regular::path(0..nodes).collect(),
            Self::Star(nodes) => (1..nodes).map(|leaf| [0, leaf]).collect(),
            Self::Complete(nodes) => regular::clique(0..nodes).collect(),
            Self::Tree(nodes) => random::tree(nodes, rng),
            Self::Hypercube(dimensions) => regular::hypercube(dimensions),
            Self::Barbell { clique, between } => regular::barbell(clique, between),
            Self::Lollipop { clique, tail } => regular::lollipop(clique, tail).collect(),
            Self::Cactus(nodes) => random::cactus(nodes, rng),
            Self::Random { nodes, links, parallel: false } => random::simple(nodes, links, rng),
            Self::Random { nodes, links, parallel: true } => random::multi(nodes, links, rng),
            Self::ScaleFree { nodes, each } => random::scale_free(nodes, each, rng),
            Self::Connected { nodes, place } => {
                connected::links(nodes, place).expect("its size was checked")
            }
            Self::Paper => regular::paper(),
        }
    }
}
