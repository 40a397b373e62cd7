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

pub(crate) mod builder;
mod connectivity;
mod document;
mod figure;
mod phase;
mod sampling;
mod timeline;
mod variables;

use selfstab_graph::{Answers, LinkId, Network, NodeId};

use self::builder::{Cause, PageBuilder, RunInfo};
pub use self::connectivity::{Fields, Register};
use crate::Picture;
use crate::scene::{self, MAX_LINKS, MAX_NODES};
use crate::text::{counted, grouped};

/// No page is larger than this.
const MAX_BYTES: usize = 9_500_000;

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
pub struct Page<R>(PageBuilder<R>);

impl<R: Clone> Page<R> {
    /// A page for a run on `network` from the registers `start`, one for each node.
    pub fn new(network: &Network, start: &[R]) -> Result<Self, TooLarge> {
        PageBuilder::new(network, start).map(Self)
    }

    /// Adds the next event of the run.
    pub fn push(&mut self, event: Event<R>) {
        let page = &mut self.0;
        match event {
            Event::Move(node, register) => {
                page.add_move(node, register.clone(), None);
                page.end_step(None);
            }
            Event::Fault(fault) => page.begin(Cause::Fault(fault.to_owned())),
            Event::Corruption(node, register) => page.add_corruption(node, register.clone()),
            Event::Flip(link) => page.flip(link),
            Event::Skip(registers, down) => page.skip_to(registers, down, String::new()),
            Event::Stable(answers) => page.set_stable(answers.clone()),
        }
    }

    /// The finished page, of less than 10 MB. `picture` shows the end of the run, and `spell`
    /// gives the `fields` of a register.
    ///
    /// It fails only if the states right after each fault and recovery are too large already.
    pub fn html(
        self,
        picture: &Picture,
        fields: Fields,
        spell: impl Fn(&R) -> Register,
    ) -> Result<String, TooLarge> {
        let whole = |ports: &Option<Vec<u32>>| Some((None, ports.clone()?));
        self.0.connectivity_html(picture, &RunInfo::default(), fields, &spell, whole)
    }
}
