//! The state of the view, and what each key and click does to it.

use std::collections::VecDeque;
use std::time::Duration;

use ratatui::crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use ratatui::layout::{Position, Rect};
use selfstab_graph::NodeId;
use selfstab_runtime::Fault;

use super::faults::FaultList;
use super::placement::{self, Placement};
use super::sample::{Item, RunInfo, Sample};

/// The pauses between two steps of a processor that `+` and `-` choose from, in microseconds.
const PACES: [u64; 12] =
    [0, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000];

/// The samples that the curve covers: about a minute's.
const MAX_HISTORY: usize = 2000;

/// What the user asks of the run.
#[derive(Debug, PartialEq)]
pub(super) enum Command {
    Pace(Duration),
    Pause(bool),
    Inject(Fault),
    /// Leave, and let the run finish.
    Finish,
    /// Leave, and stop the run.
    Interrupt,
}

/// What the main pane showed in the last frame, which arrows and clicks refer to.
pub(super) enum Pane {
    Map(Placement),
    /// Its rows fill `rows`, from the item with the index `first`.
    Table {
        rows: Rect,
        first: usize,
    },
}

pub(super) struct State<'a> {
    pub run: &'a RunInfo<'a>,
    pub sample: Sample<'a>,
    /// How many processors were enabled in each recent sample.
    pub history: VecDeque<usize>,
    pub faults: FaultList<'a>,
    pub selected: Item,
    pub pane: Pane,
    pub paused: bool,
    /// Which of the variables the map's labels show, counted modulo their number.
    pub variable: usize,
    /// Why the last key did nothing.
    pub refusal: Option<String>,
    pace: usize,
    wants_table: bool,
}

/// A larger network needs more steps to stabilize, so it starts with shorter pauses.
fn first_pace_index(nodes: usize) -> usize {
    match nodes {
        ..=20 => 7,
        21..=100 => 5,
        _ => 3,
    }
}

pub(super) fn first_pace(nodes: usize) -> Duration {
    Duration::from_micros(PACES[first_pace_index(nodes)])
}

impl<'a> State<'a> {
    pub(super) fn new(run: &'a RunInfo<'a>, sample: Sample<'a>) -> Self {
        Self {
            run,
            history: VecDeque::from([sample.enabled_count()]),
            faults: FaultList::new(run),
            selected: Item::Node(sample.roots.first().copied().unwrap_or(NodeId(0))),
            sample,
            pane: Pane::Table { rows: Rect::ZERO, first: 0 },
            paused: false,
            variable: 0,
            refusal: None,
            pace: first_pace_index(run.network.node_count()),
            wants_table: false,
        }
    }

    pub(super) fn pace(&self) -> Duration {
        Duration::from_micros(PACES[self.pace])
    }

    /// Says whether the new sample may look different. The curve stands still while nothing
    /// happens, so that the last repair stays in view.
    pub(super) fn update(&mut self, sample: Sample<'a>) -> bool {
        let progress = |sample: &Sample| (sample.phase, sample.moves, sample.struck);
        let waiting = self.paused || sample.is_legitimate();
        let changed = !waiting || progress(&sample) != progress(&self.sample);
        if changed {
            if self.history.len() == MAX_HISTORY {
                self.history.pop_front();
            }
            self.history.push_back(sample.enabled_count());
        }
        self.sample = sample;
        changed
    }

    /// Chooses the map or the table for a pane of this size. A table scrolls to the selection.
    pub(super) fn arrange(&mut self, area: Rect) {
        let network = self.run.network;
        if !self.wants_table && placement::fits(network, area) {
            if !matches!(&self.pane, Pane::Map(placement) if placement.area == area) {
                self.pane = Pane::Map(Placement::new(network, self.run.settings.seed, area));
            }
            return;
        }
        let rows = Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area };
        let first = if let Pane::Table { first, .. } = self.pane { first } else { 0 };
        let selected = self.selected.index(network);
        let earliest = selected.saturating_sub(usize::from(rows.height.saturating_sub(1)));
        self.pane = Pane::Table { rows, first: first.clamp(earliest, selected) };
    }

    pub(super) fn handle(&mut self, event: &Event) -> Option<Command> {
        match *event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.refusal = None;
                return self.press(key).unwrap_or_else(|refusal| {
                    self.refusal = Some(refusal);
                    None
                });
            }
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => {
                    self.click(Position::new(mouse.column, mouse.row));
                }
                MouseEventKind::ScrollUp => self.scroll(-1),
                MouseEventKind::ScrollDown => self.scroll(1),
                _ => {}
            },
            _ => {}
        }
        None
    }

    fn press(&mut self, key: KeyEvent) -> Result<Option<Command>, String> {
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            return Ok((key.code == KeyCode::Char('c')).then_some(Command::Interrupt));
        }
        Ok(Some(match (key.code, self.selected) {
            (KeyCode::Char('q'), _) => Command::Finish,
            (KeyCode::Char(' '), _) => {
                self.paused = !self.paused;
                Command::Pause(self.paused)
            }
            (KeyCode::Char('+' | '='), _) => self.change_pace(-1),
            (KeyCode::Char('-'), _) => self.change_pace(1),
            (KeyCode::Char('C'), _) => Command::Inject(self.faults.corrupt(None)?),
            (KeyCode::Char('c'), Item::Node(node)) => {
                Command::Inject(self.faults.corrupt(Some(node))?)
            }
            (KeyCode::Char('c'), Item::Link(_)) => {
                return Err("a link has no state to corrupt; select a node".into());
            }
            (KeyCode::Char('x'), Item::Node(node)) => {
                Command::Inject(self.faults.toggle_node(node)?)
            }
            (KeyCode::Char('x'), Item::Link(link)) => {
                let (fault, changed) = self.faults.toggle_link(link)?;
                self.selected = Item::Link(changed);
                Command::Inject(fault)
            }
            (code, _) => {
                self.navigate(code);
                return Ok(None);
            }
        }))
    }

    fn change_pace(&mut self, steps: isize) -> Command {
        self.pace = self.pace.saturating_add_signed(steps).min(PACES.len() - 1);
        Command::Pace(self.pace())
    }

    /// The keys that change only the view.
    fn navigate(&mut self, code: KeyCode) {
        let network = self.run.network;
        let (index, count) = (self.selected.index(network), Item::count(network));
        match (code, &self.pane) {
            (KeyCode::Char('t'), _) => self.wants_table = !self.wants_table,
            (KeyCode::Char('v'), _) => self.variable += 1,
            (KeyCode::Tab, _) => self.selected = Item::at(network, (index + 1) % count),
            (KeyCode::BackTab, _) => self.selected = Item::at(network, (index + count - 1) % count),
            (_, Pane::Map(placement)) => {
                let direction = match code {
                    KeyCode::Left => [-1.0, 0.0],
                    KeyCode::Right => [1.0, 0.0],
                    KeyCode::Up => [0.0, -1.0],
                    KeyCode::Down => [0.0, 1.0],
                    _ => return,
                };
                self.selected = placement.next_towards(network, self.selected, direction);
            }
            (KeyCode::Up, _) => self.scroll(-1),
            (KeyCode::Down, _) => self.scroll(1),
            (KeyCode::PageUp, Pane::Table { rows, .. }) => self.scroll(-(rows.height as isize)),
            (KeyCode::PageDown, Pane::Table { rows, .. }) => self.scroll(rows.height as isize),
            (KeyCode::Left | KeyCode::Right, _) => self.switch_between_node_and_link(),
            _ => {}
        }
    }

    fn scroll(&mut self, rows: isize) {
        let network = self.run.network;
        let index = self.selected.index(network).saturating_add_signed(rows);
        self.selected = Item::at(network, index.min(Item::count(network) - 1));
    }

    /// The table lists the links after all the nodes, which is too far to scroll.
    fn switch_between_node_and_link(&mut self) {
        let network = self.run.network;
        self.selected = match self.selected {
            Item::Node(node) => {
                network.links_at(node).first().map_or(self.selected, |&it| Item::Link(it))
            }
            Item::Link(link) => Item::Node(network.ends(link)[0]),
        };
    }

    fn click(&mut self, cell: Position) {
        let network = self.run.network;
        let clicked = match &self.pane {
            Pane::Map(placement) => placement.item_at(network, cell),
            Pane::Table { rows, first } if rows.contains(cell) => {
                let index = first + usize::from(cell.y - rows.y);
                (index < Item::count(network)).then(|| Item::at(network, index))
            }
            Pane::Table { .. } => None,
        };
        self.selected = clicked.unwrap_or(self.selected);
    }
}
