//! The pictures' colours. Shape, width or dashes repeat whatever a colour says.

pub(crate) const INK: &str = "#1f2937";
pub(crate) const MUTED: &str = "#5b6676";
pub(crate) const FAINT: &str = "#8793a3";
pub(crate) const TREE: &str = "#3d4b5f";
pub(crate) const PAPER: &str = "#ffffff";
pub(crate) const UNREACHABLE: &str = "#d9dde3";

/// Single points of failure: bridges and articulation points.
pub(crate) const ALERT: &str = "#d1410c";

/// Backgrounds for components, pale enough to carry dark text and thin lines.
pub(crate) const TINTS: [&str; 6] =
    ["#d6e7f8", "#fbeebb", "#d2eedd", "#e6ddf6", "#cdeff2", "#f9dfe8"];
