//! The SVG elements of the figure. Styles are attributes, as drawing programs often ignore CSS.

use crate::geometry::Point;
use crate::text::{self, FONT, escaped};

pub(super) const CENTRED: &str = r#" text-anchor="middle""#;
pub(super) const RIGHT_ALIGNED: &str = r#" text-anchor="end""#;
pub(super) const BOLD: &str = r#" font-weight="bold""#;

/// Wider than Helvetica needs, so that nothing is cut off where a wider font stands in for it.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    1.12 * text::width(text, size)
}

#[derive(Default)]
pub(super) struct Markup(String);

impl Markup {
    /// Writes `text` so that the middle of its line is at the height of `at`.
    pub(super) fn text(&mut self, class: &str, text: &str, at: Point, size: f64, style: &str) {
        let (x, y, text) = (at.x, at.y + 0.35 * size, escaped(text));
        self.0 += &format!(
            "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{style}>{text}</text>\n"
        );
    }

    pub(super) fn shape(&mut self, class: &str, path: &str, fill: &str, width: f64) {
        self.0 += &format!(
            "<path class=\"{class}\" d=\"{path}\" fill=\"{fill}\" stroke=\"black\" stroke-width=\"{width}\"/>\n"
        );
    }

    pub(super) fn line(&mut self, class: &str, path: &str, width: f64) {
        self.shape(class, path, "none", width);
    }

    pub(super) fn circle(&mut self, class: &str, centre: Point, radius: f64, fill: &str) {
        let (left, across) = (centre - Point::new(radius, 0.0), 2.0 * radius);
        let half = format!("a{radius} {radius} 0 0 0");
        self.shape(class, &format!("M{left}{half} {across} 0{half} -{across} 0z"), fill, 1.0);
    }

    /// The box around a processor that has just moved.
    pub(super) fn mover(&mut self, class: &str, centre: Point, size: Point) {
        let path = format!("M{}h{:.1}v{:.1}h-{:.1}z", centre - size * 0.5, size.x, size.y, size.x);
        self.shape(class, &path, "#e0e0e0", 1.0);
    }

    /// The line under a processor that is enabled.
    pub(super) fn underline(&mut self, class: &str, centre: Point, width: f64) {
        self.line(class, &format!("M{}h{width:.1}", centre - Point::new(width / 2.0, 0.0)), 1.4);
    }

    /// The tick beside a legitimate configuration.
    pub(super) fn tick(&mut self, class: &str, centre: Point) {
        self.line(class, &format!("M{centre}m-4.5 0l3 3.5 6-8"), 1.6);
    }

    pub(super) fn into_document(self, size: Point, description: &str) -> String {
        let (width, height) = (size.x.ceil(), size.y.ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONT}" role="img">
<desc>{}</desc>
<rect width="{width}" height="{height}" fill="white"/>
<g class="figure">
{}</g>
</svg>
"#,
            escaped(description),
            self.0
        )
    }
}

/// `text` broken at spaces into at most `max_lines` lines of at most `width` pixels.
pub(super) fn wrap(text: &str, size: f64, width: f64, max_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| text::shortened(word, (width / size) as usize)) {
        let is_last = lines.len() == max_lines;
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => {
                *line += &format!(" {word}");
            }
            Some(line) if is_last => {
                *line += " …";
                break;
            }
            _ => lines.push(word),
        }
    }
    lines
}
