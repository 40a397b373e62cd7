//! The panels beside the network: the selection, the faults, and the curve of enabled processors.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph, Sparkline, Widget};
use selfstab_graph::internal::grouped;
use selfstab_graph::{LinkId, NodeId, printable};

use super::sample::{Item, LinkRole};
use super::state::State;
use super::symbols::{self, Symbol};
use crate::print::shortened;
use crate::protocols::subject::Value;

const MAX_FAULTS_SHOWN: usize = 3;

/// A short run's curve is stretched as if it had this many samples, and not across the panel.
const MIN_CURVE_SAMPLES: usize = 100;

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let faults = state.faults.all().len().clamp(1, MAX_FAULTS_SHOWN) as u16;
    let heights =
        [Constraint::Fill(1), Constraint::Length(1 + faults), Constraint::Length(area.height / 4)];
    let [selection, faults, curve] = Layout::vertical(heights).areas(area);
    draw_selection(state, selection, buffer);
    draw_faults(state, faults, buffer);
    draw_curve(state, curve, buffer);
}

/// Draws a rule with `title`, and returns the area below it.
fn panel(title: &str, area: Rect, buffer: &mut Buffer) -> Rect {
    let title = shortened(title, usize::from(area.width.saturating_sub(3)));
    let block = Block::new().borders(Borders::TOP).title(format!("{title} ").bold());
    let inner = block.inner(area);
    block.render(area, buffer);
    inner
}

/// What the selection is, and its named values.
struct Details {
    title: String,
    symbol: Symbol,
    facts: Vec<String>,
    values: Vec<(String, Value)>,
}

fn node_details(State { run, sample, .. }: &State, node: NodeId) -> Details {
    let symbol = Symbol::of_node(sample, run.network, node);
    let mut facts = vec![symbol.meaning.to_owned()];
    facts.extend(sample.roots.contains(&node).then(|| "root".into()));
    let ends = sample.parent_link(node).into_iter().flat_map(|link| run.network.ends(link));
    facts
        .extend(ends.filter(|&end| end != node).map(|it| format!("child of {}", run.names.of(it))));
    let mut values = (sample.values)(node);
    let inputs = values.inputs.into_iter().map(|(name, value)| (format!("input {name}"), value));
    values.fields.extend(inputs);
    Details { title: format!("Node {}", run.names.of(node)), symbol, facts, values: values.fields }
}

/// A link has the values that its two ends keep for it, and its inputs.
fn link_details(State { run, sample, .. }: &State, link: LinkId) -> Details {
    let role = sample.link_role(run.network, link);
    let fact = match role {
        LinkRole::Down => "down",
        LinkRole::Plain => "up",
        LinkRole::Tree => "in the tree",
        LinkRole::Bridge => "a bridge",
    };
    let [a, b] = run.network.ends(link);
    let parallel = run.network.neighbours(a).iter().filter(|&&far| far == b).count();
    let mut facts = vec![fact.to_owned()];
    facts.extend((parallel > 1).then(|| format!("one of {parallel} parallel links")));

    let mut values = Vec::new();
    let mut add = |fields: Vec<(String, Value)>, far: NodeId, label: &dyn Fn(&str) -> String| {
        for (name, value) in fields {
            let Value::PerLink(entries) = value else { continue };
            let entry = entries.into_iter().find(|(neighbour, _)| *neighbour == far.0);
            values.extend(entry.map(|(_, value)| (label(&name), value)));
        }
    };
    add((sample.values)(a).inputs, b, &|name| format!("input {name}"));
    for (near, far) in [(a, b), (b, a)] {
        add((sample.values)(near).fields, far, &|name| format!("{name} at {}", run.names.of(near)));
    }
    let title = format!("Link {}", run.link_name(link));
    Details { title, symbol: Symbol::of_link(role), facts, values }
}

fn draw_selection(state: &State, area: Rect, buffer: &mut Buffer) {
    let Details { title, symbol, facts, values } = match state.selected {
        Item::Node(node) => node_details(state, node),
        Item::Link(link) => link_details(state, link),
    };
    let area = panel(&title, area, buffer);
    let width = usize::from(area.width).max(3);
    let mut lines = vec![Line::from(symbol.span())];
    for (index, fact) in facts.into_iter().enumerate() {
        let last = lines.last_mut().expect("it starts with a line");
        if last.width() + 2 + fact.chars().count() <= width {
            last.push_span(format!("{} {fact}", if index == 0 { "" } else { "," }));
        } else {
            lines.push(format!("  {fact}").into());
        }
    }
    // Each value may take an equal share of the lines that are left.
    for (index, (name, value)) in values.iter().enumerate() {
        let share = usize::from(area.height).saturating_sub(lines.len()) / (values.len() - index);
        let name = format!("{name} ");
        let room = (share.max(1) * width).saturating_sub(name.chars().count());
        let text = Vec::from_iter(shortened(&state.run.value_text(value), room).chars());
        let (first, rest) =
            text.split_at(text.len().min(width.saturating_sub(name.chars().count())));
        lines.push(Line::from(vec![name.bold(), String::from_iter(first).into()]));
        lines.extend(rest.chunks(width).map(|chunk| String::from_iter(chunk).into()));
    }
    Paragraph::new(lines).render(area, buffer);
}

/// Shows the latest faults.
fn draw_faults(state: &State, area: Rect, buffer: &mut Buffer) {
    let (faults, sample) = (state.faults.all(), &state.sample);
    let title = match faults.len().saturating_sub(sample.struck) {
        0 => "Faults".to_owned(),
        pending => format!("Faults, {pending} pending"),
    };
    let area = panel(&title, area, buffer);
    let line = |index: usize| {
        let status = match index + 1 {
            number if number > sample.struck => "pending  ".yellow(),
            number if number == sample.struck && !sample.is_legitimate() => "struck   ".red(),
            _ => "repaired ".green(),
        };
        let room = usize::from(area.width).saturating_sub(status.width());
        let fault = shortened(&printable(&faults[index].to_string()), room);
        Line::from(vec![status, Span::raw(fault)])
    };
    let shown = faults.len().saturating_sub(MAX_FAULTS_SHOWN)..faults.len();
    let lines = if faults.is_empty() { vec!["none".into()] } else { shown.map(line).collect() };
    Paragraph::new(lines).render(area, buffer);
}

/// Each column is the maximum of its share of the history.
fn draw_curve(state: &State, area: Rect, buffer: &mut Buffer) {
    let peak = state.history.iter().copied().max().unwrap_or(0);
    let (now, top) = (grouped(state.sample.enabled_count()), grouped(peak));
    let area = panel(&format!("Can move: {now} (peak {top})"), area, buffer);
    let (width, levels) = (usize::from(area.width), 8 * usize::from(area.height));
    let span = state.history.len().max(MIN_CURVE_SAMPLES).max(width);
    let column = |x: usize| {
        let (from, to) = (x * span / width, (x + 1) * span / width);
        let count = state.history.iter().take(to).skip(from).copied().max().unwrap_or(0);
        // Rounding up keeps a single enabled processor visible.
        (count * levels).div_ceil(peak.max(1)) as u64
    };
    let curve = Sparkline::default().data((0..width).map(column)).max(levels as u64);
    curve.style(symbols::ENABLED.colour).render(area, buffer);
}
