//! How nodes and links look, and what they are called. Every role has a symbol of its own, so
//! colour only repeats what the symbol says.

use ratatui::style::{Color, Style};
use ratatui::text::Span;
use selfstab_graph::{Network, NodeId};

use super::sample::{LinkRole, Sample};

pub(super) const SELECTED: Style = Style::new().reversed().bold();

pub(super) const ENABLED: Symbol = Symbol::new("●", "can move", Color::Yellow);
pub(super) const IDLE: Symbol = Symbol::new("○", "idle", Color::Reset);
pub(super) const ARTICULATION_POINT: Symbol =
    Symbol::new("◆", "articulation point", Color::Magenta);
pub(super) const UNREACHABLE: Symbol = Symbol::new("?", "unreachable", Color::Blue);
pub(super) const DOWN: Symbol = Symbol::new("×", "down", Color::Red);
pub(super) const PLAIN_LINK: Symbol = Symbol::new("·", "link", Color::DarkGray);
pub(super) const TREE_LINK: Symbol = Symbol::new("─", "tree", Color::Green);
pub(super) const BRIDGE: Symbol = Symbol::new("═", "bridge", Color::Red);
pub(super) const POINTER: Symbol = Symbol::new("→", "points to", Color::Green);

#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub glyph: &'static str,
    pub meaning: &'static str,
    pub colour: Color,
}

impl Symbol {
    const fn new(glyph: &'static str, meaning: &'static str, colour: Color) -> Self {
        Self { glyph, meaning, colour }
    }

    pub(super) fn of_node(sample: &Sample, network: &Network, node: NodeId) -> Self {
        if sample.enabled[node.index()] {
            ENABLED
        } else if sample.is_node_down(network, node) {
            DOWN
        } else if sample.is_unreachable(node) {
            UNREACHABLE
        } else if sample.is_articulation_point(node) {
            ARTICULATION_POINT
        } else {
            IDLE
        }
    }

    pub(super) fn of_link(role: LinkRole) -> Self {
        match role {
            LinkRole::Down => DOWN,
            LinkRole::Plain => PLAIN_LINK,
            LinkRole::Tree => TREE_LINK,
            LinkRole::Bridge => BRIDGE,
        }
    }

    pub(super) fn span(self) -> Span<'static> {
        Span::styled(self.glyph, self.colour)
    }
}
