use roxmltree::Document;
use selfstab_view::plot::{self, Axis, Panel};

use crate::support::texts;

/// The fill and the first corner of each marker, the legend's among them.
fn markers(svg: &str) -> Vec<(String, [i32; 2])> {
    let document = Document::parse(svg).unwrap();
    let polygons = document.descendants().filter(|element| element.has_tag_name("polygon"));
    let marker = |polygon: roxmltree::Node| {
        let mut numbers = polygon.attribute("points").unwrap().split([',', ' ']);
        let corner = [(); 2].map(|()| numbers.next().unwrap().parse().unwrap());
        (polygon.attribute("fill").unwrap().to_owned(), corner)
    };
    polygons.map(marker).collect()
}

#[test]
fn a_log_axis_spaces_equal_ratios_equally() {
    let points = [(100.0, 3.0), (1.0, 1.0), (10.0, 2.0)];
    let panel = Panel::new("t", Axis::log("x"), Axis::linear("y")).series("s", points);
    let markers = markers(&plot::svg(&[panel], 1));
    let [_legend, (_, a), (_, b), (_, c)] = markers.as_slice() else { panic!("{markers:?}") };
    assert!(a[0] < b[0] && a[1] > b[1]);
    assert!((b[0] - a[0]).abs_diff(c[0] - b[0]) <= 1 && (b[1] - a[1]).abs_diff(c[1] - b[1]) <= 1);
}

#[test]
fn a_name_keeps_its_colour_across_panels() {
    let panel = || Panel::new("t", Axis::linear("x"), Axis::linear("y"));
    let panels = [panel().series("a", []).series("b", []), panel().series("b", [])];
    let markers = markers(&plot::svg(&panels, 2));
    assert_ne!(markers[0].0, markers[1].0);
    assert_eq!(markers[1].0, markers[2].0);
}

#[test]
fn awkward_data_stays_on_the_sheet() {
    let values = [0.0, 1.0, -3.0, 1e-290, 9e299, f64::MAX, f64::NAN, f64::INFINITY];
    for axis in [Axis::linear("axis"), Axis::log("axis")] {
        for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
            let panel = Panel::new("t", axis.clone(), axis.clone()).series("s", [(a, b), (b, a)]);
            for (_, [x, y]) in markers(&plot::svg(&[panel], 1)) {
                assert!((0..500).contains(&x) && (0..380).contains(&y), "{axis:?} {a} {b}");
            }
        }
    }
}

#[test]
fn what_is_not_drawn_is_said() {
    let panel = || Panel::new("<a & b>\0", Axis::linear("x"), Axis::log("y"));
    let texts = texts(&plot::svg(&[panel(), panel().series("s", [(1.0, 0.0), (2.0, 5.0)])], 0));
    for expected in ["<a & b>\u{fffd}", "no data", "1 point is off the scale"] {
        assert!(texts.iter().any(|text| text == expected), "{expected} in {texts:?}");
    }
}
