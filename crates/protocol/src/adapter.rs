//! Protocols that read every neighbour and then compute, with no program counter to write.

use std::hash::Hash;
use std::marker::PhantomData;

use crate::finite::{Enumerable, Scope};
use crate::program::{Layout, Program};
use crate::{Chaos, Field, Flow, Port, Site, State, Turn};

/// A protocol given as one function, from a processor's neighbourhood to its next register.
///
/// [`ReadAll`] turns it into a loop that every engine and the checker can run. Implement
/// [`Protocol`](crate::Protocol) instead if the order of the reads and writes matters.
///
/// ```
/// use selfstab_protocol::{Chaos, LocalRule, Site};
///
/// /// Everyone adopts the greatest value in the network.
/// struct Maximum;
///
/// impl LocalRule for Maximum {
///     const NAME: &'static str = "maximum";
///     type Register = u32;
///
///     fn next(own: &u32, neighbours: &[u32], _: &Site) -> u32 {
///         neighbours.iter().copied().fold(*own, u32::max)
///     }
///
///     fn arbitrary(_: &Site, chaos: &mut Chaos) -> u32 {
///         chaos.up_to(100)
///     }
/// }
/// ```
pub trait LocalRule: 'static {
    /// The name in reports and recordings.
    const NAME: &'static str;

    /// Whether each processor learns its [id](Site::id). Otherwise the network is anonymous.
    const IDS: bool = false;

    /// Whether the protocol needs a directed ring. Other networks are then refused, and so are
    /// faults that take a link down. The root's successor is the neighbour on its first port.
    const RING: bool = false;

    /// What the neighbours can read. The default is the clean start, and also what a link that
    /// is down reads as.
    type Register: State + PartialEq + Hash;

    /// The processor's next register. The processor is enabled if that differs from `own`.
    ///
    /// `neighbours` has one register for each port. On a [ring](Self::RING) it has the
    /// predecessor's and then the successor's. Under read/write atomicity they may be out of date.
    ///
    /// The function must not panic, and must depend on its arguments alone.
    fn next(own: &Self::Register, neighbours: &[Self::Register], site: &Site) -> Self::Register;

    /// Draws any register, for a random start or a fault.
    fn arbitrary(site: &Site, chaos: &mut Chaos) -> Self::Register;
}

/// A [`LocalRule`] that lists its registers, which lets `selfstab-check` try every execution.
pub trait FiniteRule: LocalRule {
    /// Every value that the register of the processor at `site` can hold.
    fn registers(site: &Site) -> Vec<Self::Register>;
}

/// Runs the rule `R` as a loop: one step to read each neighbour, and then one to write.
///
/// Name `ReadAll<R>` wherever a protocol's type is wanted, as in `Run::<ReadAll<R>>::new`.
pub struct ReadAll<R>(PhantomData<fn() -> R>);

impl<R: LocalRule> ReadAll<R> {
    /// A register is read and written in one piece.
    const REGISTER: Field<R::Register, R::Register> =
        Field::new("register", |all| all, |all| all, |all| all);

    /// The adapter needs the id to find a ring's direction. The rule sees it only if it asks.
    fn visible<'a>(site: &Site<'a>) -> Site<'a> {
        site.with_id(site.id().filter(|_| R::IDS))
    }
}

impl<R: LocalRule> Program for ReadAll<R> {
    type Source = ();
    /// On a ring, the port of each node's predecessor. Otherwise it is empty.
    type Code = Vec<Port>;
    type Register = R::Register;
    /// The registers read so far in this loop. Their number is the program counter.
    type Locals = Vec<R::Register>;

    const IDEMPOTENT: bool = false;
    const IDS: bool = R::IDS || R::RING;
    const DRAWS_NEAR: bool = false;

    fn name((): &()) -> &str {
        R::NAME
    }

    fn uses_ids((): &()) -> bool {
        R::IDS
    }

    fn allows_cuts((): &()) -> bool {
        !R::RING
    }

    fn bind((): &(), layout: &dyn Layout) -> Result<Vec<Port>, String> {
        if !R::RING {
            return Ok(Vec::new());
        }
        predecessor_ports(layout)
            .map_err(|why| format!("{} needs a ring, and this network is none: {why}", R::NAME))
    }

    fn clean(_: &Vec<Port>) -> R::Register {
        R::Register::default()
    }

    fn admits(_: &Vec<Port>, site: &Site, _: &R::Register, copies: &Self::Locals) -> bool {
        copies.len() <= site.degree() as usize
    }

    fn step(
        predecessors: &Vec<Port>,
        copies: &mut Self::Locals,
        site: &Site,
        turn: Turn<R::Register>,
    ) -> Flow {
        let read = copies.len() as u32;
        if read < site.degree() {
            let first = site.id().and_then(|id| predecessors.get(id as usize));
            let port = first.map_or(read, |first| (first.0 + read) % 2);
            copies.push(turn.read(Port(port), Self::REGISTER));
            return Flow::Continue;
        }
        let next = R::next(turn.own(), copies, &Self::visible(site));
        turn.write(Self::REGISTER, &next);
        Flow::EndLoop
    }

    fn corrupt(
        _: &Vec<Port>,
        _: &R::Register,
        site: &Site,
        chaos: &mut Chaos,
    ) -> (R::Register, Self::Locals) {
        let site = &Self::visible(site);
        let read = chaos.up_to(site.degree());
        let copies = (0..read).map(|_| R::arbitrary(site, chaos)).collect();
        (R::arbitrary(site, chaos), copies)
    }

    fn restart(copies: &mut Self::Locals) {
        copies.clear();
    }

    fn bits(_: &Vec<Port>, register: &R::Register, _: u32) -> u64 {
        8 * size_of_val(register) as u64
    }
}

impl<R: FiniteRule> Enumerable for ReadAll<R> {
    fn registers(_: &Vec<Port>, scope: &Scope<R::Register>) -> Vec<R::Register> {
        R::registers(&Self::visible(&scope.site))
    }

    fn starts(read_write: bool) -> String {
        let copies = if read_write { ", with any copies and program counters" } else { "" };
        format!("every configuration of the registers that the protocol lists{copies}")
    }
}

/// Walks round the ring from the root. The error says why the network is no ring.
fn predecessor_ports(layout: &dyn Layout) -> Result<Vec<Port>, String> {
    let nodes = layout.nodes();
    if nodes < 3 {
        return Err("it has fewer than 3 nodes".into());
    }
    if let Some(node) = (0..nodes).find(|&node| layout.neighbours(node).len() != 2) {
        let (name, degree) = (layout.name(node), layout.neighbours(node).len());
        return Err(format!("node {name} has degree {degree}"));
    }
    // Each connected component has one root.
    let roots: Vec<u32> = (0..nodes).filter(|&node| layout.is_root(node)).collect();
    let [mut node] = roots[..] else {
        return Err(format!("it has {} connected components", roots.len()));
    };
    let mut predecessors = vec![Port(1); nodes as usize];
    for _ in 1..nodes {
        let onward = 1 - predecessors[node as usize].0;
        let successor = layout.neighbours(node)[onward as usize];
        let back = if layout.neighbours(successor)[0] == node { 0 } else { 1 };
        predecessors[successor as usize] = Port(back);
        node = successor;
    }
    Ok(predecessors)
}
