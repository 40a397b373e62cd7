//! The page's markup, styles, code and data, joined into one file.

use crate::{Picture, text};

/// The player, which every page has. Each module comes after those that it imports.
const MODULES: [&str; 10] = [
    include_str!("assets/data.js"),
    include_str!("assets/dom.js"),
    include_str!("assets/run.js"),
    include_str!("assets/timeline.js"),
    include_str!("assets/labels.js"),
    include_str!("assets/drawing.js"),
    include_str!("assets/zoom.js"),
    include_str!("assets/inspector.js"),
    include_str!("assets/messages.js"),
    include_str!("assets/player.js"),
];

const STYLES: [&str; 4] = [
    include_str!("assets/page.css"),
    include_str!("assets/timeline.css"),
    include_str!("assets/marks.css"),
    include_str!("assets/small-screens.css"),
];

/// The code that judges and shows one kind of protocol. Its last module starts the player.
pub(super) struct View {
    pub(super) modules: &'static [&'static str],
    pub(super) styles: &'static str,
}

/// The whole page, around the JSON texts `figure` and `run`.
pub(super) fn assemble(picture: &Picture, view: &View, figure: &str, run: &str) -> String {
    // Joined, the modules share one scope and need no imports.
    let mut in_import = false;
    let is_code = |line: &&str| {
        let is_import = in_import || line.starts_with("import ");
        in_import = is_import && !line.ends_with(';');
        !is_import
    };
    let lines = MODULES.iter().chain(view.modules).flat_map(|module| module.lines());
    let code: Vec<&str> = lines.filter(is_code).collect();
    // In JSON a `<` can only be part of a string, and without one nothing can end the element.
    let inert = |json: &str| json.replace('<', r"\u003c");
    format!(
        include_str!("assets/page.html"),
        title = text::escaped(&text::shortened(picture.title, 80)),
        caption = text::escaped(&text::shortened(picture.caption, 120)),
        summary = picture.summary(),
        styles = STYLES.concat() + view.styles,
        figure = inert(figure),
        run = inert(run),
        code = code.join("\n"),
    )
}
