//! The replay page: one HTML file that plays a run back, and needs no network.
//!
//! ```
//! use selfstab_graph::{NodeId, generate};
//! use selfstab_view::page::{Event, Fields, Page, Register};
//! use selfstab_view::{Outcome, Picture};
//!
//! let network = generate("path:2", 0)?;
//! let mut page = Page::new(&network, &[None, None])?;
//! page.push(Event::Move(NodeId(0), &Some(vec![])));
//! page.push(Event::Move(NodeId(1), &Some(vec![0])));
//! let picture = Picture::new(&network, Outcome::Unstable);
//! let html = page.html(&picture, Fields::Path, |path| Register::new(path.clone()))?;
//! assert!(html.starts_with("<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod document;
mod figure;
mod phase;
mod script;

use selfstab_graph::{Answers, LinkId, Network, NodeId};

use self::phase::{Cause, Phase};
use crate::Picture;
use crate::scene::{self, MAX_LINKS, MAX_NODES};
use crate::text::{counted, grouped};

/// No page is larger than this.
const MAX_BYTES: usize = 9_500_000;

/// The run is thinned whenever it holds more registers than this. About as many fill a page.
const MAX_REGISTERS: usize = 240_000;

/// Why there can be no page.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TooLarge(String);

/// Refuses a network of more than 1,200 nodes or 6,000 links, as [`Page::new`] would.
pub fn check(network: &Network) -> Result<(), TooLarge> {
    if scene::can_draw(network) {
        return Ok(());
    }
    Err(TooLarge(format!(
        "the replay page draws at most {} nodes and {} links, and this network has {} and {}",
        grouped(MAX_NODES),
        grouped(MAX_LINKS),
        counted(network.node_count(), "node"),
        counted(network.link_count(), "link"),
    )))
}

/// The fields of a protocol's register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fields {
    /// Those of `dfs-tree`.
    Path,
    /// Those of `dfs`.
    PathCountBcc,
    /// Those of `bfs`.
    PathExitBcc,
}

/// A register as the page shows it. A path is its ports after the root symbol, or `None` if lost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// The processor's own path.
    pub path: Option<Vec<u32>>,
    /// The count or the exit, in words that are equal only for equal values.
    pub summary: String,
    /// The path that names its bridge-connected component.
    pub bcc: Option<Vec<u32>>,
}

impl Register {
    /// A register with this path, an empty summary and a lost `bcc`.
    pub fn new(path: Option<Vec<u32>>) -> Self {
        Self { path, summary: String::new(), bcc: None }
    }
}

/// Something that happened in a run whose registers have the type `R`.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a, R> {
    /// A move left this node's register so.
    Move(NodeId, &'a R),
    /// The fault with this description begins. Its corruptions, or its change to a link, follow.
    Fault(&'a str),
    /// A corruption left this node's register so.
    Corruption(NodeId, &'a R),
    /// The fault that has just begun took this link down if it was up, and up if it was down.
    Flip(LinkId),
    /// Moves that nobody recorded led to these registers, one for each node, and these links down.
    Skip(&'a [R], &'a [LinkId]),
    /// The network has stabilized on these answers. Its registers are now the legitimate ones,
    /// against which the earlier ones are judged.
    Stable(&'a Answers),
}

/// A replay page in the making. Its memory does not grow with the number of moves.
///
/// Registers are kept as they come, and only those that survive thinning are ever spelled out.
pub struct Page<R> {
    /// Never empty.
    phases: Vec<Phase<R>>,
    /// How many more registers can be stored before the run is thinned.
    room: usize,
}

impl<R: Clone> Page<R> {
    /// A page for a run on `network` from the registers `start`, one for each node.
    pub fn new(network: &Network, start: &[R]) -> Result<Self, TooLarge> {
        check(network)?;
        assert_eq!(start.len(), network.node_count(), "each node has one register");
        let phases = vec![Phase::new(Cause::Start, start, Vec::new())];
        Ok(Self { phases, room: MAX_REGISTERS - start.len() })
    }

    /// Adds the next event of the run.
    pub fn push(&mut self, event: Event<R>) {
        let phase = self.phases.last_mut().expect("a run has its start");
        let before = phase.stored();
        match event {
            Event::Move(node, register) => phase.add_move(node, register.clone()),
            Event::Corruption(node, register) => phase.add_corruption(node, register.clone()),
            Event::Flip(link) => phase.flip(link),
            Event::Stable(answers) => phase.stable = Some(answers.clone()),
            Event::Fault(fault) => {
                let next = Phase::new(Cause::Fault(fault.to_owned()), &[], phase.down.clone());
                return self.phases.push(next);
            }
            Event::Skip(registers, down) => {
                return self.phases.push(Phase::new(Cause::Skip, registers, down.to_vec()));
            }
        }
        self.room = self.room.saturating_sub(phase.stored() - before);
        if self.room == 0 {
            self.thin(MAX_REGISTERS * 3 / 4);
            self.room = MAX_REGISTERS.saturating_sub(self.stored()).max(MAX_REGISTERS / 4);
        }
    }

    /// The finished page, of less than 10 MB. `picture` shows the end of the run, and `spell`
    /// gives the `fields` of a register.
    ///
    /// It fails only if the states right after each fault and recovery are too large already.
    pub fn html(
        mut self,
        picture: &Picture,
        fields: Fields,
        spell: impl Fn(&R) -> Register,
    ) -> Result<String, TooLarge> {
        let figure = figure::json(picture, fields, &self.phases);
        loop {
            let script = script::json(&self.phases, fields, &spell);
            let html = script.map(|script| document::assemble(picture, &figure, &script));
            if let Some(html) = html.filter(|html| html.len() <= MAX_BYTES) {
                return Ok(html);
            }
            if !self.thin(self.stored() * 2 / 3) {
                let cause = "the replay page would pass 10 MB even with no move shown; \
                             use fewer faults or a lower bound";
                return Err(TooLarge(cause.to_owned()));
            }
        }
    }

    fn stored(&self) -> usize {
        self.phases.iter().map(Phase::stored).sum()
    }

    /// Thins the longest phases until at most `goal` registers are stored, or until no more can
    /// go, and says whether any could. A short recovery so keeps every move.
    fn thin(&mut self, goal: usize) -> bool {
        let mut thinned = false;
        while self.stored() > goal {
            let phases = self.phases.iter_mut().filter(|phase| phase.can_halve());
            let Some(longest) = phases.max_by_key(|phase| phase.stored()) else { break };
            longest.halve();
            thinned = true;
        }
        thinned
    }
}
