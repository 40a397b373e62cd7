//! Draws a trial's faults, so that each is valid after those before it.

use rand::Rng;
use selfstab_graph::{LinkId, Network, NodeId};

use super::plan::Faults;
use crate::base::fault::quote_name;
use crate::{Fault, Settings};

pub(super) struct FaultGenerator<'a, R> {
    network: &'a Network,
    kinds: Faults,
    rng: R,
    /// The links that it has cut and not mended, and the nodes that it has left down.
    cut: Vec<LinkId>,
    down: Vec<NodeId>,
    /// Every fault so far that changed a link.
    link_faults: Vec<Fault>,
}

impl<'a, R: Rng> FaultGenerator<'a, R> {
    pub(super) fn new(network: &'a Network, kinds: Faults, rng: R) -> Self {
        Self { network, kinds, rng, cut: Vec::new(), down: Vec::new(), link_faults: Vec::new() }
    }

    /// Two times in three none, and otherwise up to `max`.
    pub(super) fn faults(&mut self, max: u32) -> Vec<Fault> {
        let any = self.kinds != Faults::None && self.rng.random_ratio(1, 3);
        let count = if any { self.rng.random_range(1..=max) } else { 0 };
        (0..count).map(|_| self.link_fault().unwrap_or_else(|| self.corruption())).collect()
    }

    fn corruption(&mut self) -> Fault {
        parsed(&match self.rng.random_range(0..4u32) {
            0 => "corrupt:1".into(),
            1 => "corrupt:all".into(),
            _ => format!("corrupt:{}", self.rng.random_range(1..=self.network.node_count())),
        })
    }

    /// A fault that changes links: half of the time, if the plan allows them.
    fn link_fault(&mut self) -> Option<Fault> {
        let allowed = matches!(self.kinds, Faults::All | Faults::Outages);
        if !(allowed && self.network.link_count() > 0 && self.rng.random_ratio(1, 2)) {
            return None;
        }
        let outage = self.kinds == Faults::Outages && self.rng.random_ratio(2, 3);
        let fault = parsed(&if outage { self.toggle_node() } else { self.toggle_link() });
        // An outage can take the link that a later fault needs.
        let faults = self.link_faults.iter().chain([&fault]).cloned().collect();
        let settings = Settings { faults, ..Settings::default() };
        settings.flipped_links(self.network).ok()?;
        self.link_faults = settings.faults;
        Some(fault)
    }

    fn toggle_link(&mut self) -> String {
        let links = self.network.link_count() as u32;
        let (link, was_cut) = toggle(&mut self.cut, &mut self.rng, links, LinkId);
        let [a, b] = self.network.ends(link).map(|end| quote_name(&self.network.name(end)));
        format!("{}:{a},{b}", if was_cut { "mend" } else { "cut" })
    }

    fn toggle_node(&mut self) -> String {
        let nodes = self.network.node_count() as u32;
        let (node, was_down) = toggle(&mut self.down, &mut self.rng, nodes, NodeId);
        let name = quote_name(&self.network.name(node));
        format!("{}:{name}", if was_down { "up" } else { "down" })
    }
}

/// Draws one of `count` things, most often the last to go down, and takes it into or out of
/// `down`. It also says whether the thing was down.
fn toggle<T: Copy + PartialEq>(
    down: &mut Vec<T>,
    rng: &mut impl Rng,
    count: u32,
    numbered: fn(u32) -> T,
) -> (T, bool) {
    let drawn = match down.last() {
        Some(&last) if rng.random_ratio(2, 3) => last,
        _ => numbered(rng.random_range(0..count)),
    };
    let was_down = down.extract_if(.., |other| *other == drawn).count() > 0;
    down.extend((!was_down).then_some(drawn));
    (drawn, was_down)
}

fn parsed(text: &str) -> Fault {
    text.parse().expect("a drawn fault is well formed")
}
