//! The pictures and the page of a protocol whose registers are named values.

use selfstab_graph::{Network, NodeId, generate};
use selfstab_protocol::internal::{Firing, Value};
use selfstab_view::internal::{Cause, NamedValues, PageBuilder, RunInfo, Snapshot, SourceFile};
use selfstab_view::{Outcome, Picture, dot, svg};
use serde_json::json;

use crate::dot::graphviz;
use crate::support::{HOSTILE, embedded_json, marks, texts, tooltips};

fn register(x: i64, mate: Option<u32>) -> NamedValues {
    let mate = mate.map_or(Value::Nothing, Value::Node);
    vec![("mate".into(), mate), ("x".into(), Value::Integer(x))]
}

/// On a path, 0 and 1 name each other, 2 names 1, and 3 is enabled.
fn matching() -> (Network, Snapshot) {
    let registers = [(5, Some(1)), (7, Some(0)), (5, Some(1)), (5, None)];
    let snapshot = Snapshot {
        registers: registers.map(|(x, mate)| register(x, mate)).into(),
        enabled: vec![false, false, false, true],
        legitimate: Some(false),
        ..Snapshot::default()
    };
    (generate("path:4", 0).unwrap(), snapshot)
}

/// For each node, the first that has its colour.
fn colour_classes(svg: &str) -> Vec<usize> {
    let fills = marks(svg, "node", |node| node.attribute("fill").map(String::from));
    fills.iter().map(|fill| fills.iter().position(|other| other == fill).unwrap()).collect()
}

#[test]
fn the_svg_has_colours_arrows_and_who_is_enabled() {
    let (network, mut snapshot) = matching();
    let drawn = svg(&Picture::new(&network, Outcome::Variables(&snapshot)));
    assert_eq!(colour_classes(&drawn), [0, 1, 0, 0]);
    assert_eq!(tooltips(&drawn, "arrow"), ["0: mate = 1", "1: mate = 0", "2: mate = 1"]);
    assert_eq!(tooltips(&drawn, "enabled"), ["3"]);
    assert!(drawn.contains("not legitimate · 1 enabled") && !drawn.contains("bridge"));

    snapshot.colour = Some("mate".into());
    let drawn = svg(&Picture::new(&network, Outcome::Variables(&snapshot)));
    assert_eq!(colour_classes(&drawn), [0, 1, 0, 3]);
}

#[test]
fn the_dot_has_the_same_as_attributes() {
    let (network, snapshot) = matching();
    let text = dot(&Picture::new(&network, Outcome::Variables(&snapshot)));
    let line = |start: &str| text.lines().find(|line| line.trim().starts_with(start)).unwrap();
    assert!(line(r#""1" ["#).contains(r#"var_mate="0", var_x="7""#), "{text}");
    assert!(line(r#""3" ["#).contains("enabled=true") && text.matches("enabled=").count() == 1);
    assert!(
        line(r#""0" -- "1""#).contains("dir=both") && line(r#""1" -- "2""#).contains("dir=back")
    );
    assert!(!line(r#""2" -- "3""#).contains("dir="));
}

#[test]
fn a_large_network_becomes_a_count_of_each_value() {
    let network = generate("path:1300", 0).unwrap();
    let registers = (0..1300).map(|node| register(i64::from(node < 100), None)).collect();
    let snapshot = Snapshot { registers, enabled: vec![false; 1300], ..Snapshot::default() };
    let words = texts(&svg(&Picture::new(&network, Outcome::Variables(&snapshot)))).join("|");
    assert!(words.contains("x = 0|1,200|x = 1|100|"), "{words}");
}

#[test]
fn hostile_variables_stay_text() {
    let network = generate(&format!("ring:{}", HOSTILE.len()), 0).unwrap();
    let registers = HOSTILE.map(|it| vec![(it.to_owned(), Value::Text(it.to_owned()))]).to_vec();
    let enabled = vec![true; HOSTILE.len()];
    let snapshot = Snapshot { registers: registers.clone(), enabled, ..Snapshot::default() };
    let picture = Picture::new(&network, Outcome::Variables(&snapshot));
    assert_eq!(tooltips(&svg(&picture), "node")[1], "1: </script><!-- = </script><!--");
    if let Some(drawn) = graphviz(&dot(&picture)) {
        assert_eq!(drawn.matches(r#"class="node""#).count(), HOSTILE.len());
    }
    let sources = vec![SourceFile { name: HOSTILE[1].into(), text: HOSTILE.concat() }];
    let info = RunInfo { sources, ..RunInfo::default() };
    let page = PageBuilder::new(&network, &registers).unwrap();
    let html = page.variables_html(&picture, &info, &snapshot, &|_, named| named.clone()).unwrap();
    assert_eq!(["<script", "</script", "<!--"].map(|tag| html.matches(tag).count()), [3, 3, 0]);
}

#[test]
fn a_long_window_is_thinned_and_the_steps_before_it_keep_their_rules() {
    let network = generate("ring:3", 0).unwrap();
    let mut page = PageBuilder::new(&network, &[0; 3]).unwrap();
    let step = |page: &mut PageBuilder<i64>, movers: &[u32], value: i64| {
        for &node in movers {
            let firing = Firing { rule: "r".into(), ..Firing::default() };
            page.add_move(NodeId(node), value, Some(firing));
        }
        page.end_step(Some(true));
    };
    page.end_step(Some(false));
    step(&mut page, &[0, 2], 1);
    page.begin(Cause::Window);
    (0..250_000).for_each(|count| step(&mut page, &[1], count % 2));
    let (picture, end) = (Picture::new(&network, Outcome::Unstable), Snapshot::default());
    let html = page.variables_html(&picture, &RunInfo::default(), &end, &|_, &x| register(x, None));

    let script = embedded_json(&html.unwrap(), "script-data");
    let [start, window] = [0, 1].map(|phase| &script["phases"][phase]);
    assert_eq!([&start["moves"], &start["steps"]], [&json!([0, 2]), &json!([0, 1])]);
    assert_eq!(script["fired"][1], json!([0, 0, 2, 0]));
    assert!(window["cause"] == "window" && window["stride"].as_u64() > Some(1));
    assert!(script["legitimate"].as_str().unwrap().starts_with("nyy"));
}

/// Two nodes with a list, a variable for their link, an input each, and the link's input.
fn with_link_values() -> (Network, Snapshot) {
    let on_link = |far, value| Value::PerLink(vec![(far, Value::Integer(value))]);
    let register = |path: Vec<i64>, far, sent| {
        vec![("path".into(), Value::List(path)), ("sent".into(), on_link(far, sent))]
    };
    let inputs = |reading, far| {
        vec![("reading".into(), Value::Integer(reading)), ("km".into(), on_link(far, 40))]
    };
    let snapshot = Snapshot {
        registers: vec![register(vec![], 1, 7), register((0..12).collect(), 0, 8)],
        inputs: vec![inputs(3, 1), inputs(4, 0)],
        enabled: vec![false; 2],
        ..Snapshot::default()
    };
    (generate("path:2", 0).unwrap(), snapshot)
}

#[test]
fn a_per_link_variable_stands_at_its_end_and_an_input_along_the_link() {
    let (network, snapshot) = with_link_values();
    let drawn = svg(&Picture::new(&network, Outcome::Variables(&snapshot)));
    let x_of = |class| {
        let x = |mark: roxmltree::Node| mark.attribute("x").or(mark.attribute("cx"))?.parse().ok();
        marks::<Option<f64>>(&drawn, class, x).into_iter().flatten().collect::<Vec<_>>()
    };
    let [nodes, ends, middle] = ["node", "link-variable", "link-input"].map(x_of);
    assert!([nodes[0], ends[0], middle[0], ends[1], nodes[1]].is_sorted(), "{drawn}");
    let words = texts(&drawn).join("|");
    for expected in ["|7|40|8|", "|path = []|reading = 3|", "|path = […,7,8,9,10,11]|", "link: km."]
    {
        assert!(words.contains(expected), "{expected} in {words}");
    }
}

#[test]
fn the_dot_has_lists_inputs_and_per_link_variables() {
    let (network, snapshot) = with_link_values();
    let text = dot(&Picture::new(&network, Outcome::Variables(&snapshot)));
    for expected in [
        r#"var_path="[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]", input_reading="4""#,
        r#"tail_sent="7", taillabel="7", head_sent="8", headlabel="8", input_km="40", xlabel="40""#,
    ] {
        assert!(text.contains(expected), "{expected} in {text}");
    }
}
