//! The figure's layout, from top to bottom: heading, network, table, legend and description.

use selfstab_graph::NodeId;

use super::cells::{Cells, FONT_SIZE, widest};
use super::markup::{BOLD, CENTRED, Markup, RIGHT_ALIGNED, text_width, wrap};
use super::selection::{MAX_ROWS, is_among};
use super::{ExecutionFigure, Row};
use crate::geometry::Point;
use crate::text::{self, counted, grouped};

const MARGIN: f64 = 12.0;
const LINE_HEIGHT: f64 = 17.0;
const ROW_PADDING: f64 = 7.0;
const SMALL_FONT: f64 = 12.0;
const MIN_WIDTH: f64 = 400.0;
const MAX_RULES_WIDTH: f64 = 420.0;
/// The room for the arrow that closes a cycle.
const CYCLE_WIDTH: f64 = 38.0;
/// With more links than this among the columns, their arcs could not be told apart.
const MAX_ARCS: usize = 48;

struct Sheet<'a> {
    figure: &'a ExecutionFigure<'a>,
    cells: Cells<'a>,
    markup: Markup,
    /// The edges of the table, and of its parts from left to right.
    left: f64,
    numbers_right: f64,
    columns_left: f64,
    columns_right: f64,
    rules_left: f64,
    right: f64,
    /// How far down the sheet is filled.
    y: f64,
}

pub(super) fn draw(figure: &ExecutionFigure) -> String {
    let mut sheet = Sheet::new(figure);
    sheet.paragraph("title", figure.title, 14.0, BOLD);
    sheet.network();
    sheet.heading();
    sheet.rows();
    sheet.legend();
    sheet.paragraph("description", figure.description, SMALL_FONT, "");
    let size = Point::new(sheet.paragraph_width() + 2.0 * MARGIN, sheet.y + MARGIN);
    sheet.markup.into_document(size, &format!("{}. {}", figure.title, figure.description))
}

impl<'a> Sheet<'a> {
    fn new(figure: &'a ExecutionFigure<'a>) -> Self {
        let cells = Cells::new(figure);
        let left = MARGIN + if figure.cycle_from.is_some() { CYCLE_WIDTH } else { 0.0 };
        let numbers = figure.rows.iter().map(|row| grouped(row.step as usize));
        let numbers_right = left + widest(numbers.chain(["move".to_owned()])) + 4.0;
        let mut row_labels = Vec::from_iter(input_names(figure));
        if cells.is_stacked {
            row_labels.extend(cells.variables());
        }
        let columns_left = numbers_right + widest(row_labels) + 14.0;
        let columns_right = columns_left + cells.column_width * cells.columns.len() as f64;
        let rules_left = columns_right + 28.0;
        let rules = figure.rows.iter().map(|row| text_width(&cells.rules(row), SMALL_FONT));
        let right = rules_left + rules.fold(0.0, f64::max).min(MAX_RULES_WIDTH);
        let (markup, y) = (Markup::default(), MARGIN);
        Self {
            figure,
            cells,
            markup,
            left,
            numbers_right,
            columns_left,
            columns_right,
            rules_left,
            right,
            y,
        }
    }

    fn paragraph_width(&self) -> f64 {
        self.right.max(MIN_WIDTH) - MARGIN
    }

    fn column_x(&self, column: usize) -> f64 {
        self.columns_left + (column as f64 + 0.5) * self.cells.column_width
    }

    fn paragraph(&mut self, class: &str, text: &str, size: f64, style: &str) {
        for line in wrap(text, size, self.paragraph_width(), 8) {
            self.markup.text(class, &line, Point::new(MARGIN, self.y + 8.0), size, style);
            self.y += LINE_HEIGHT;
        }
    }

    fn horizontal_rule(&mut self, width: f64) {
        let path = format!("M{}H{:.1}", Point::new(self.left, self.y + 2.0), self.right);
        self.markup.line("table-rule", &path, width);
        self.y += 4.0;
    }

    /// The links as arcs over the columns, if every node has a column.
    fn network(&mut self) {
        let (network, columns) = (self.figure.network, &self.cells.columns);
        self.y += 10.0;
        if columns.len() < network.node_count() || network.link_count() > MAX_ARCS {
            return;
        }
        let column = |node: NodeId| columns.iter().position(|&it| it == node).unwrap_or(0);
        let arcs = Vec::from_iter(network.links().map(|link| network.ends(link).map(column)));
        let height = |[a, b]: [usize; 2]| 11.0 * (a.abs_diff(b).saturating_sub(1) as f64).sqrt();
        let y = self.y + 5.0 + arcs.iter().copied().map(height).fold(0.0, f64::max);
        for ends in arcs {
            let [from, to] = ends.map(|column| Point::new(self.column_x(column), y));
            let lift = Point::new(0.0, height(ends) * 4.0 / 3.0);
            self.markup.line("link", &format!("M{from}C{} {} {to}", from - lift, to - lift), 0.8);
        }
        for (column, node) in columns.iter().enumerate() {
            let at = Point::new(self.column_x(column), y);
            if self.figure.roots.contains(node) {
                self.markup.circle("root", at, 5.5, "white");
            }
            self.markup.circle("node", at, 2.5, "black");
        }
        self.y = y + 7.0;
    }

    /// The processors' names, and a line for each input.
    fn heading(&mut self) {
        let y = self.y + 10.0;
        let unit = self.figure.unit();
        self.markup.text(
            "heading",
            unit,
            Point::new(self.numbers_right, y),
            FONT_SIZE,
            RIGHT_ALIGNED,
        );
        if self.right > self.rules_left {
            self.markup.text("heading", "rule", Point::new(self.rules_left, y), FONT_SIZE, "");
        }
        let inputs = Vec::from_iter(input_names(self.figure));
        self.row_labels(&inputs, y + LINE_HEIGHT);
        for (column, &node) in self.cells.columns.iter().enumerate() {
            let mut at = Point::new(self.column_x(column), y);
            let style = format!("{CENTRED}{BOLD}");
            self.markup.text("processor", &self.cells.name(node), at, FONT_SIZE, &style);
            let values = self.figure.inputs.get(node.index());
            for text in values.into_iter().flat_map(|values| self.cells.texts(values)) {
                at.y += LINE_HEIGHT;
                self.markup.text("input", &text, at, FONT_SIZE, CENTRED);
            }
        }
        self.y += LINE_HEIGHT * (1 + inputs.len()) as f64 + 2.0;
        self.horizontal_rule(0.8);
    }

    fn row_labels(&mut self, labels: &[String], y: f64) {
        let style = format!(r#"{RIGHT_ALIGNED} font-style="italic""#);
        for (line, label) in labels.iter().enumerate() {
            let at = Point::new(self.columns_left - 4.0, y + line as f64 * LINE_HEIGHT);
            self.markup.text("variable", label, at, SMALL_FONT, &style);
        }
    }

    fn rows(&mut self) {
        let (mut next_step, mut cycle_top, mut last_y) = (0, None, 0.0);
        let ExecutionFigure { rows, cycle_from, .. } = self.figure;
        let steps = rows.last().map_or(0, |last| last.step);
        let room = if self.cells.is_stacked { MAX_ROWS / 2 } else { MAX_ROWS };
        for (index, row) in rows.iter().enumerate() {
            if !is_among(room, row.step, steps, *cycle_from) {
                continue;
            }
            if row.step > next_step {
                let steps = counted((row.step - next_step) as usize, self.figure.unit());
                let at = Point::new(self.columns_left + 8.0, self.y + 13.0);
                let text = format!("… {steps} left out …");
                self.markup.text("gap", &text, at, SMALL_FONT, r#" font-style="italic""#);
                self.y += 26.0;
            }
            next_step = row.step + 1;
            last_y = self.y + (LINE_HEIGHT + ROW_PADDING) / 2.0;
            if *cycle_from == Some(row.step) {
                cycle_top = Some(last_y);
            }
            let before = rows[..index].last().filter(|before| before.step + 1 == row.step);
            self.row(row, before, last_y);
        }
        if let Some(top) = cycle_top.filter(|&top| top < last_y) {
            self.cycle(top, last_y);
        }
        self.horizontal_rule(0.8);
    }

    /// `before` is the previous step's row, if it is known. `y` is the middle of the first line.
    fn row(&mut self, row: &Row, before: Option<&Row>, y: f64) {
        let number = if row.step == 0 { "start".to_owned() } else { grouped(row.step as usize) };
        self.markup.text(
            "step",
            &number,
            Point::new(self.numbers_right, y),
            FONT_SIZE,
            RIGHT_ALIGNED,
        );
        let mut height = 1;
        if self.cells.is_stacked {
            let variables = self.cells.variables();
            self.row_labels(&variables, y);
            height = variables.len();
        }
        let line_at = |x: f64, line: f64| Point::new(x, y + line * LINE_HEIGHT);
        for (column, &node) in self.cells.columns.iter().enumerate() {
            let (x, lines) = (self.column_x(column), self.cells.register(row, node));
            let last = lines.len() as f64 - 1.0;
            if row.moves.iter().any(|(mover, _)| *mover == node) {
                let size =
                    Point::new(self.cells.column_width - 6.0, (last + 1.0) * LINE_HEIGHT + 3.0);
                self.markup.mover("mover", line_at(x, last / 2.0) + Point::new(0.0, 0.5), size);
            }
            let old = before.map(|before| self.cells.register(before, node));
            for (line, text) in lines.iter().enumerate() {
                let is_new = old.as_ref().is_some_and(|old| old.get(line) != Some(text));
                let style = format!("{CENTRED}{}", if is_new { BOLD } else { "" });
                self.markup.text("value", text, line_at(x, line as f64), FONT_SIZE, &style);
            }
            if row.enabled[node.index()] {
                let below = line_at(x, last) + Point::new(0.0, 7.3);
                self.markup.underline("enabled", below, widest(lines.last().cloned()));
            }
        }
        if row.legitimate == Some(true) {
            self.markup.tick("legitimate", line_at(self.columns_right + 12.0, 0.0));
        }
        let rules = wrap(&self.cells.rules(row), SMALL_FONT, MAX_RULES_WIDTH, height.max(3));
        for (line, text) in rules.iter().enumerate() {
            self.markup.text("rule", text, line_at(self.rules_left, line as f64), SMALL_FONT, "");
        }
        self.y += height.max(rules.len()) as f64 * LINE_HEIGHT + ROW_PADDING;
    }

    /// An arrow from the last row back to the row that has the same state.
    fn cycle(&mut self, top: f64, bottom: f64) {
        let (near, far) = (self.left - 2.0, MARGIN + 18.0);
        let path = format!("M{near} {bottom:.1}H{far}V{top:.1}H{}", near - 7.0);
        self.markup.line("cycle", &path, 1.4);
        self.markup.shape("arrowhead", &format!("M{near} {top:.1}l-7-3v6z"), "black", 1.0);
        let at = Point::new(MARGIN + 8.0, (top + bottom) / 2.0);
        let style = format!(r#"{CENTRED} transform="rotate(-90 {at})""#);
        self.markup.text("cycle-label", "cycle", at, SMALL_FONT, &style);
    }

    fn legend(&mut self) {
        let (rows, y) = (&self.figure.rows, self.y + 14.0);
        let mut x = MARGIN;
        let mut key = |markup: &mut Markup, meaning: &str| {
            let mark = Point::new(x + 8.0, y);
            markup.text("key", meaning, Point::new(x + 22.0, y), SMALL_FONT, "");
            x += 36.0 + text_width(meaning, SMALL_FONT);
            mark
        };
        let markup = &mut self.markup;
        if rows.len() > 1 {
            let at = key(markup, "has just moved");
            markup.mover("key", at, Point::new(16.0, 12.0));
        }
        if rows.iter().any(|row| row.enabled.contains(&true)) {
            let at = key(markup, "enabled");
            markup.underline("key", at + Point::new(0.0, 5.0), 12.0);
        }
        if rows.iter().any(|row| row.legitimate == Some(true)) {
            let at = key(markup, "legitimate");
            markup.tick("key", at);
        }
        self.y += if x > MARGIN { 28.0 } else { 6.0 };

        let (shown, nodes) = (self.cells.columns.len(), self.figure.network.node_count());
        let mut notes = Vec::new();
        if !self.cells.is_stacked {
            notes.push(format!("Each cell shows {}.", self.cells.variables().join(", ")));
        }
        if shown < nodes {
            let nodes = counted(nodes, "processor");
            notes.push(format!("Of {nodes}, the {shown} that move most in these rows are shown."));
        }
        self.paragraph("note", &notes.join(" "), SMALL_FONT, "");
    }
}

fn input_names<'a>(figure: &'a ExecutionFigure) -> impl Iterator<Item = String> + 'a {
    figure.inputs.first().into_iter().flatten().map(|(name, _)| text::shortened(name, 14))
}
