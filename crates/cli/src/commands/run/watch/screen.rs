//! One frame: two lines of status, the network beside its panels, the legend and the keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Paragraph, Widget, Wrap};
use selfstab_graph::NodeId;
use selfstab_graph::internal::{counted, grouped};

use super::sample::MonitorPhase;
use super::state::{Pane, State};
use super::{map, placement, sidebar, symbols, table};

const MIN_WIDTH: u16 = 50;
const MIN_HEIGHT: u16 = 14;

const KEYS: [(&str, &str); 7] = [
    ("arrows/Tab", "select"),
    ("c", "corrupt"),
    ("C", "all"),
    ("x", "down/up"),
    ("Space", "pause"),
    ("+/-", "speed"),
    ("q", "quit"),
];

pub(super) fn draw(state: &mut State, area: Rect, buffer: &mut Buffer) {
    if area.width < MIN_WIDTH || area.height < MIN_HEIGHT {
        let notice = format!("The view needs {MIN_WIDTH} by {MIN_HEIGHT} characters. q quits.");
        let text = vec![monitor_status(state), notice.into()];
        return Paragraph::new(text).wrap(Wrap { trim: true }).render(area, buffer);
    }
    let line = Constraint::Length(1);
    let [title, status, body, legend, keys] =
        Layout::vertical([line, line, Constraint::Fill(1), line, line]).areas(area);
    let side_width = Constraint::Length((area.width / 3).min(44));
    let [main, side] = Layout::horizontal([Constraint::Fill(1), side_width]).spacing(1).areas(body);

    draw_pair(state.run.title.as_str().bold().into(), speed(state), title, buffer);
    draw_pair(monitor_status(state), counted(state.sample.moves, "move").into(), status, buffer);
    draw_network(state, main, buffer);
    sidebar::draw(state, side, buffer);
    match &state.refusal {
        Some(refusal) => refusal.as_str().red().bold().render(legend, buffer),
        None => legend_line(state).render(legend, buffer),
    }
    let key = |(key, effect): (&'static str, &str)| [key.bold(), format!(" {effect}  ").into()];
    let mut hints = Line::from_iter(KEYS.into_iter().flat_map(key));
    // On a narrow terminal, the way out is the last hint to go.
    while hints.width() > usize::from(keys.width) + 2 {
        hints.spans.drain(..2);
    }
    hints.render(keys, buffer);
}

/// `right` is always whole, and `left` gets the rest of the line.
fn draw_pair(left: Line, right: Line, area: Rect, buffer: &mut Buffer) {
    let widths = [Constraint::Fill(1), Constraint::Length(right.width() as u16)];
    let [left_area, right_area] = Layout::horizontal(widths).spacing(1).areas(area);
    left.render(left_area, buffer);
    right.render(right_area, buffer);
}

fn speed(state: &State) -> Line<'static> {
    let pace = match state.pace() {
        pace if pace.is_zero() => "full speed".into(),
        pace => format!("{} ms a step", pace.as_secs_f64() * 1e3),
    };
    let paused = state.paused.then(|| [" paused ".reversed(), " ".into()]);
    paused.into_iter().flatten().chain([pace.into()]).collect()
}

fn monitor_status(state: &State) -> Line<'static> {
    let State { run, sample, .. } = state;
    let activity = match sample.phase {
        MonitorPhase::Sampling => {
            let (enabled, all) = (sample.enabled_count(), run.network.node_count());
            format!("sampling: {} of {} processors can move", grouped(enabled), grouped(all))
        }
        MonitorPhase::Confirming => "none can move; waiting for a fresh loop from each".into(),
        MonitorPhase::Window { moves, length } => {
            format!("the predicate has held for {} of {}", grouped(moves), counted(length, "move"))
        }
        MonitorPhase::Injecting => "injecting a fault".into(),
        MonitorPhase::Legitimate => {
            let verdict = if run.checked { "legitimate" } else { "stabilized" };
            let findings = match sample.final_answers().filter(|_| run.has_answers) {
                Some(answers) => format!(
                    ": {}, {}",
                    counted(answers.bridges.len(), "bridge"),
                    counted(answers.articulation_points.len(), "articulation point")
                ),
                None if run.silent => ": no move can follow".into(),
                None => " for a whole window: observed, not proved".into(),
            };
            return Line::from(vec!["Monitor: ".into(), verdict.green().bold(), findings.into()]);
        }
    };
    format!("Monitor: {activity}").into()
}

fn draw_network(state: &mut State, area: Rect, buffer: &mut Buffer) {
    let inner = Block::bordered().inner(area);
    state.arrange(inner);
    let hint = match (&state.pane, map::labelled_variable(state)) {
        (Pane::Map(_), Some((_, name))) => format!(" node:{name}   v next variable   t table "),
        (Pane::Map(_), None) => " t table ".into(),
        _ if placement::fits(state.run.network, inner) => " t map ".into(),
        _ => " too large to draw   ←/→ node or its link ".into(),
    };
    Block::bordered().title_bottom(Line::from(hint).right_aligned()).render(area, buffer);
    match &state.pane {
        Pane::Map(placement) => map::draw(state, placement, buffer),
        Pane::Table { rows, first } => table::draw(state, *rows, *first, buffer),
    }
}

/// The symbols that can appear in the current sample.
fn legend_line(State { run, sample, .. }: &State) -> Line<'static> {
    let answers = sample.final_answers();
    let has_answers = answers.is_some() && run.has_answers;
    let has_pointers = (sample.values)(NodeId(0)).fields.iter().any(|(_, it)| map::is_pointer(it));
    let entries = [
        (symbols::ENABLED, answers.is_none()),
        (symbols::IDLE, true),
        (symbols::ARTICULATION_POINT, has_answers),
        (symbols::BRIDGE, has_answers),
        (symbols::TREE_LINK, sample.answers.is_some()),
        (symbols::POINTER, has_pointers),
        (symbols::PLAIN_LINK, true),
        (symbols::DOWN, !sample.down.is_empty()),
        (symbols::UNREACHABLE, answers.is_some_and(|it| !it.unreachable.is_empty())),
    ];
    let shown = entries.into_iter().filter(|&(_, shown)| shown);
    let spans =
        shown.flat_map(|(symbol, _)| [symbol.span(), format!(" {}  ", symbol.meaning).into()]);
    spans.chain([Span::raw("[ ] root")]).collect()
}
