//! The view on ratatui's test backend, with samples from real registers.

use std::sync::Arc;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use selfstab_graph::{LinkId, NodeId, generate};
use selfstab_protocol::{Bfs, Dfs};
use selfstab_rules::Classic;
use selfstab_runtime::{Configuration, Daemon};

use super::sample::{Item, MonitorPhase};
use super::*;
use crate::protocols::connectivity::BuiltIn;
use crate::protocols::rules_file::RulesFile;
use crate::protocols::subject;

/// Calls `test` with a view of the clean start, and a way to make samples of the stable end.
fn with_view<S: Subject>(
    subject: &S,
    network: Network,
    faults: &[&str],
    test: impl for<'a> FnOnce(State<'a>, &dyn Fn(MonitorPhase) -> Sample<'a>),
) {
    let (network, mut settings) = (Arc::new(network), Settings::default());
    settings.engine = Engine::Sim(Daemon::Random);
    settings.faults = faults.iter().map(|fault| fault.parse().unwrap()).collect();
    let start = subject::bind(subject, network.clone(), &settings).unwrap();
    let run = subject::run(subject, network.clone(), settings.clone(), |_: &_| Ok(()));
    let end = run.execute().unwrap().configuration;
    let sample = |configuration: &Configuration<S::Program>, phase, struck| {
        plain_sample(subject, &live::Sample { configuration, phase, moves: 1234, struck })
    };
    let allows_cuts = S::Program::allows_cuts(&subject.source());
    let info = RunInfo::new(subject.about(), allows_cuts, "maps/net", &network, &settings);
    let state = State::new(&info, sample(&start, MonitorPhase::Sampling, 0));
    test(state, &|phase| sample(&end, phase, faults.len()));
}

fn network(spec: &str) -> Network {
    generate(spec, 0).unwrap()
}

fn classic(name: &str) -> RulesFile {
    RulesFile::classic(Classic::named(name).unwrap(), &[]).unwrap()
}

/// The characters alone, with no colour or style.
fn text_at(state: &mut State, width: u16, height: u16) -> Vec<String> {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| screen::draw(state, frame.area(), frame.buffer_mut())).unwrap();
    let buffer = terminal.backend().buffer();
    let line = |y| (0..width).map(|x| buffer[(x, y)].symbol()).collect();
    (0..height).map(line).collect()
}

fn text(state: &mut State) -> String {
    text_at(state, 80, 24).join("\n")
}

/// The inside of the main pane, at 80 by 24.
fn pane(state: &mut State) -> String {
    let inside = |line: &String| line.chars().skip(1).take(51).chain(['\n']).collect::<String>();
    text_at(state, 80, 24)[3..21].iter().map(inside).collect()
}

#[track_caller]
fn assert_shows(state: &mut State, phrases: &[&str]) {
    let text = text(state);
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

fn press(state: &mut State, code: KeyCode) -> Option<Command> {
    state.handle(&Event::Key(code.into()))
}

fn fault_of(state: &mut State, key: char) -> String {
    match press(state, KeyCode::Char(key)) {
        Some(Command::Inject(fault)) => fault.to_string(),
        other => panic!("{other:?}, {:?}", state.refusal),
    }
}

fn click_on(state: &mut State, phrase: &str, right: u16) {
    let lines = text_at(state, 80, 24);
    let (row, at) = (0..).zip(&lines).find_map(|(y, line)| Some((y, line.find(phrase)?))).unwrap();
    let column = lines[usize::from(row)][..at].chars().count() as u16 + right;
    let (kind, modifiers) = (MouseEventKind::Down(MouseButton::Left), KeyModifiers::NONE);
    state.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers }));
}

#[test]
fn answers_are_marked_only_once_the_monitor_has_its_verdict() {
    with_view(&BuiltIn::<Dfs>::new(), network("paper"), &[], |mut state, stable| {
        let shown = ["dfs on net: 16 threads", "sampling", "1,234 moves", "path", "count", "bcc"];
        assert_shows(&mut state, &shown);
        assert_eq!(pane(&mut state).matches('●').count(), state.sample.enabled_count());
        assert!(state.sample.enabled_count() > 0);

        state.update(stable(MonitorPhase::Confirming));
        assert!(!text(&mut state).contains("legitimate"));
        assert!(!pane(&mut state).contains(['◆', '═', '║', '●']));

        state.update(stable(MonitorPhase::Legitimate));
        let points = state.sample.answers.as_ref().unwrap().articulation_points.len();
        assert_shows(
            &mut state,
            &[&format!("legitimate: 4 bridges, {points} articulation points")],
        );
        assert_eq!(pane(&mut state).matches('◆').count(), points);
        assert!(pane(&mut state).contains(['═', '║']));
    });
}

#[test]
fn an_eight_by_eight_grid_fits_with_every_label_and_its_whole_tree() {
    with_view(&BuiltIn::<Dfs>::new(), network("grid:8x8"), &[], |mut state, stable| {
        state.update(stable(MonitorPhase::Legitimate));
        let pane = pane(&mut state);
        let labels =
            pane.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse::<u32>().ok());
        assert!(labels.eq(0..64), "{pane}");
        let horizontal = pane.split(|c| c != '─').filter(|run| !run.is_empty()).count();
        assert_eq!(horizontal + pane.matches('│').count(), 63, "{pane}");
        assert_shows(&mut state, &["arrows/Tab select", "q quit"]);
    });
}

#[test]
fn arrows_tab_and_clicks_select_nodes_and_links() {
    with_view(&BuiltIn::<Dfs>::new(), network("grid:3x3"), &[], |mut state, _| {
        assert_shows(&mut state, &["Node 0 "]);
        for (key, title) in [
            (KeyCode::Right, "Link 0 -- 1 "),
            (KeyCode::Right, "Node 1 "),
            (KeyCode::Down, "Link 1 -- 4 "),
            (KeyCode::Down, "Node 4 "),
            (KeyCode::Tab, "Node 5 "),
            (KeyCode::Right, "Node 5 "),
            (KeyCode::BackTab, "Node 4 "),
        ] {
            press(&mut state, key);
            assert_shows(&mut state, &[title]);
        }
        click_on(&mut state, "○7", 1);
        assert_shows(&mut state, &["Node 7 "]);
        click_on(&mut state, "○7", 5);
        assert_shows(&mut state, &["Link 7 -- 8 "]);
    });
}

#[test]
fn keys_ask_for_faults_that_are_valid_after_the_pending_ones() {
    let names = ["a,b", "c", "d"].map(String::from).to_vec();
    let network = network("path:3").with_names(names).unwrap();
    with_view(&BuiltIn::<Dfs>::new(), network, &["cut:c,d"], |mut state, stable| {
        let faults = ['c', 'C', 'x', 'x'].map(|key| fault_of(&mut state, key));
        assert_eq!(faults, ["node:\"a,b\"", "corrupt:all", "down:\"a,b\"", "up:\"a,b\""]);
        assert_shows(&mut state, &["Faults, 5 pending", "pending  up:\"a,b\""]);

        state.selected = Item::Node(NodeId(2));
        assert_eq!(press(&mut state, KeyCode::Char('x')), None);
        assert_shows(&mut state, &["d has no live link"]);
        state.selected = Item::Link(LinkId(1));
        assert_eq!(['x', 'x'].map(|key| fault_of(&mut state, key)), ["mend:c,d", "cut:c,d"]);

        state.update(stable(MonitorPhase::Legitimate));
        assert_shows(&mut state, &["Faults, 6 pending", "× down"]);
        assert_eq!(pane(&mut state).matches('×').count(), 2);
    });
}

#[test]
fn the_selection_follows_the_parallel_link_that_a_fault_changes() {
    let network = Network::new(2, vec![[NodeId(0), NodeId(1)]; 2]).unwrap();
    with_view(&BuiltIn::<Dfs>::new(), network, &[], |mut state, _| {
        state.selected = Item::Link(LinkId(1));
        assert_eq!(['x', 'x'].map(|key| fault_of(&mut state, key)), ["cut:0,1", "mend:0,1"]);
        assert_shows(&mut state, &["one of 2 parallel links"]);
    });
}

#[test]
fn keys_pause_change_the_pace_and_leave() {
    with_view(&BuiltIn::<Dfs>::new(), network("path:2"), &[], |mut state, _| {
        let pace = |millis| Some(Command::Pace(Duration::from_millis(millis)));
        assert_eq!(state.pace(), state::first_pace(2));
        assert_eq!(press(&mut state, KeyCode::Char('-')), pace(50));
        assert_eq!((0..20).map(|_| press(&mut state, KeyCode::Char('+'))).last(), Some(pace(0)));
        assert_eq!(press(&mut state, KeyCode::Char(' ')), Some(Command::Pause(true)));
        assert_shows(&mut state, &["paused", "full speed"]);
        assert_eq!(press(&mut state, KeyCode::Char(' ')), Some(Command::Pause(false)));
        assert_eq!(press(&mut state, KeyCode::Char('q')), Some(Command::Finish));
        let control_c = KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL);
        assert_eq!(state.handle(&Event::Key(control_c)), Some(Command::Interrupt));
    });
}

#[test]
fn a_rules_file_is_shown_in_its_own_terms() {
    with_view(&classic("spanning-tree"), network("path:3"), &[], |mut state, stable| {
        state.update(stable(MonitorPhase::Legitimate));
        assert_shows(&mut state, &["[0]:0", "1:1", "2:2", "parent none", "no move can follow"]);
        assert_eq!(pane(&mut state).matches('←').count(), 2);
    });
    with_view(&classic("token-ring"), network("ring:4"), &[], |mut state, stable| {
        state.update(stable(MonitorPhase::Legitimate));
        assert_eq!(pane(&mut state).matches('●').count(), 1);
        assert_eq!(press(&mut state, KeyCode::Char('x')), None);
        assert_shows(&mut state, &["observed, not proved", "no link may go down"]);
    });
}

#[test]
fn a_large_network_gets_a_table_until_the_terminal_grows() {
    with_view(&BuiltIn::<Bfs>::new(), network("grid:14x14"), &[], |mut state, _| {
        assert_shows(&mut state, &["too large to draw", "node  path", "Can move: "]);
        press(&mut state, KeyCode::PageDown);
        assert_shows(&mut state, &["Node 17 ", " 17 "]);
        click_on(&mut state, " 12 ", 1);
        press(&mut state, KeyCode::Right);
        assert_shows(&mut state, &["Link 11 -- 12 ", "· 11 -- 12"]);
        let large = text_at(&mut state, 160, 50).concat();
        assert!(!large.contains("too large") && large.matches(['○', '●']).count() >= 196);
    });
}

#[test]
fn no_size_and_no_name_breaks_the_screen() {
    let long = "x".repeat(500);
    let names = ["\u{1b}[2J", "東京都の長い名前の駅です", &long, "", "a\nb"].map(String::from);
    for network in [network("complete:5").with_names(names.to_vec()).unwrap(), network("path:1")] {
        with_view(&BuiltIn::<Dfs>::new(), network, &[], |mut state, _| {
            for (width, height) in [(0, 0), (1, 1), (49, 13), (50, 14), (80, 24), (250, 15)] {
                for key in
                    [KeyCode::Tab, KeyCode::Char('c'), KeyCode::Char('t'), KeyCode::Up].repeat(4)
                {
                    press(&mut state, key);
                    assert!(
                        !text_at(&mut state, width, height).concat().contains(char::is_control)
                    );
                }
            }
        });
    }
}
