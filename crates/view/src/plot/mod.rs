//! Line charts as SVG.
//!
//! ```
//! use selfstab_view::plot::{self, Axis, Panel};
//!
//! let panel = Panel::new("Moves to stabilize", Axis::log("nodes"), Axis::log("moves"))
//!     .series("dfs", [(16.0, 310.0), (64.0, 7_900.0)])
//!     .series("bfs", [(16.0, 120.0), (64.0, 800.0)]);
//! assert!(plot::svg(&[panel], 1).starts_with("<svg"));
//! ```

mod draw;
mod scale;

use plotters::prelude::{IntoDrawingArea, SVGBackend, WHITE};

/// One panel's width and height, in pixels.
const PANEL: (u32, u32) = (500, 380);

/// An axis of a [`Panel`]. Its range follows the data.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    log: bool,
}

impl Axis {
    /// A linear axis, which always shows zero.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false }
    }

    /// A logarithmic axis, which has no place for zero or less.
    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: true }
    }
}

#[derive(Clone, Debug)]
struct Series {
    name: String,
    points: Vec<(f64, f64)>,
}

/// One chart, with a title, two axes and any number of named lines.
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Panel {
    /// A chart with no lines yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a line through `points`, which are (x, y) pairs in any order.
    ///
    /// A point that an axis has no place for is left out, and a note on the panel counts it.
    #[must_use]
    pub fn series(
        mut self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.series.push(Series { name: name.into(), points: points.into_iter().collect() });
        self
    }
}

/// Draws `panels` row by row, `columns` to a row. Series of one name look alike in every panel.
pub fn svg(panels: &[Panel], columns: usize) -> String {
    let columns = columns.min(panels.len()).max(1);
    let rows = panels.len().div_ceil(columns).max(1);
    let mut names = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if !names.contains(&series.name.as_str()) {
            names.push(series.name.as_str());
        }
    }

    let mut svg = String::new();
    let mut draw = || -> draw::Drawn {
        let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
        let sheet = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        sheet.fill(&WHITE)?;
        for (area, panel) in sheet.split_evenly((rows, columns)).iter().zip(panels) {
            draw::panel(area, panel, &names)?;
        }
        sheet.present()
    };
    draw().expect("drawing into a string does no I/O");
    svg
}
