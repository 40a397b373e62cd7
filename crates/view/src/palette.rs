//! The pictures' colours. Shape, width or dashes repeat whatever a colour says.

pub(crate) const INK: &str = "#1f2937";
pub(crate) const MUTED: &str = "#5b6676";
pub(crate) const FAINT: &str = "#8793a3";
pub(crate) const TREE: &str = "#3d4b5f";
pub(crate) const PAPER: &str = "#ffffff";
pub(crate) const UNREACHABLE: &str = "#d9dde3";

/// Single points of failure: bridges and articulation points.
pub(crate) const ALERT: &str = "#d1410c";
pub(crate) const ALERT_TEXT: &str = "#a33108";

/// The links of a cut pair.
pub(crate) const PAIR: &str = "#7b3fb5";
/// A link that is suggested, and not yet part of the network.
pub(crate) const SUGGESTED: &str = "#0f7b4a";

/// Backgrounds for components, pale enough to carry dark text and thin lines.
pub(crate) const TINTS: [&str; 6] =
    ["#d6e7f8", "#fbeebb", "#d2eedd", "#e6ddf6", "#cdeff2", "#f9dfe8"];

/// The glow around a processor that is enabled, and its edge.
pub(crate) const GLOW: &str = "#ffc933";
pub(crate) const GLOW_EDGE: &str = "#9a6a00";

/// One for each variable that names a neighbour.
pub(crate) const ARROWS: [&str; 3] = ["#1459a6", "#9c1f6b", "#1c7a46"];

/// Fills for the values of a variable. All carry dark text, and none is the [`GLOW`].
pub(crate) const HUES: [&str; 10] = [
    "#e8edf2", "#7fbcf0", "#8fd694", "#f59c9c", "#c3a6ee", "#6fdcd6", "#d2b48c", "#f7b8e2",
    "#c9dc5e", "#9aa7b8",
];

/// A fill from pale to deep, as `share` goes from 0 to 1.
pub(crate) fn ramp(share: f64) -> String {
    const STOPS: [[f64; 3]; 3] =
        [[244.0, 250.0, 214.0], [122.0, 210.0, 190.0], [128.0, 140.0, 232.0]];
    let (stop, part) = if share < 0.5 { (0, 2.0 * share) } else { (1, 2.0 * share - 1.0) };
    let mixed = |at: usize| (STOPS[stop][at] * (1.0 - part) + STOPS[stop + 1][at] * part) as u8;
    format!("#{:02x}{:02x}{:02x}", mixed(0), mixed(1), mixed(2))
}
