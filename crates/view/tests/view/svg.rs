//! The SVG picture: what it marks, where it puts things, and what it does with odd input.

use roxmltree::{Document, Node};
use selfstab_graph::{Network, Position, generate};
use selfstab_view::{Outcome, Picture, svg};

use crate::support::{HOSTILE, drawn, link, linked, marks, named, texts, tooltips};

fn number(mark: Node, attribute: &str) -> f64 {
    mark.attribute(attribute).unwrap().parse().unwrap()
}

/// Each node's x, y and radius. With no answers, every node is a circle.
fn circles(network: &Network, seed: u64) -> Vec<[f64; 3]> {
    let mut picture = Picture::new(network, Outcome::Unstable);
    picture.seed = seed;
    marks(&svg(&picture), "node", |node| ["cx", "cy", "r"].map(|name| number(node, name)))
}

fn assert_apart(circles: &[[f64; 3]]) {
    for (rank, a) in circles.iter().enumerate() {
        for b in &circles[..rank] {
            assert!((a[0] - b[0]).hypot(a[1] - b[1]) > a[2] + b[2], "{a:?} touches {b:?}");
        }
    }
}

fn ring_at(places: &[Option<Position>]) -> Network {
    let ring = generate(&format!("ring:{}", places.len()), 0).unwrap();
    ring.with_positions(places.to_vec()).unwrap()
}

#[test]
fn the_papers_findings_are_marked_and_explained() {
    let svg = drawn(&generate("paper", 0).unwrap(), &[], svg);
    let losses = |class| tooltips(&svg, class).join(", ").replace(": its loss cuts off", ":");
    assert_eq!(
        losses("bridge"),
        "1 – 4: 3 nodes, 5 – 6: 4 nodes, 10 – 11: 6 nodes, 11 – 14: 3 nodes"
    );
    let points = losses("articulation").replace(" nodes", "");
    assert_eq!(points, "1: 2, 4: 3, 5: 4, 6: 3, 10: 6, 11: 5, 14: 2");
    let widths = marks(&svg, "bridge", |bridge| number(bridge, "stroke-width"));
    assert!(widths[0] == widths[3] && widths[0] < widths[1] && widths[1] < widths[2], "{widths:?}");
    let is_solid = |link: Node| link.attribute("stroke-dasharray") == Some("none");
    assert_eq!(marks(&svg, "non-tree", is_solid), [true; 5]);
    let counts = ["tree", "non-tree", "root", "label"].map(|class| tooltips(&svg, class).len());
    assert_eq!(counts, [11, 5, 1, 16]);
    let mut tints = marks(&svg, "component", |tint| tint.attribute("stroke").map(String::from));
    tints.sort();
    tints.dedup();
    assert_eq!(tints.len(), 5);
    for key in ["bridge", "articulation point", "tree link", "non-tree link", "root"] {
        assert!(texts(&svg).contains(&key.to_owned()), "the legend lacks {key}");
    }
}

#[test]
fn a_cut_shows_the_link_down_and_the_nodes_it_parted() {
    let paper = generate("paper", 0).unwrap();
    let svg = drawn(&paper, &[link(&paper, "5", "6")], svg);
    assert_eq!(tooltips(&svg, "down"), ["5 – 6"]);
    assert_eq!(tooltips(&svg, "unreachable"), ["6", "7", "8", "9"]);
}

#[test]
fn a_run_that_did_not_stabilize_claims_nothing() {
    let svg = svg(&Picture::new(&generate("paper", 0).unwrap(), Outcome::Unstable));
    assert_eq!(["link", "tree", "bridge"].map(|class| tooltips(&svg, class).len()), [20, 0, 0]);
    assert!(svg.contains("not stabilized"));
}

#[test]
fn parallel_links_take_different_lines() {
    let svg = drawn(&linked(2, &[[0, 1], [1, 0], [0, 1]]), &[], svg);
    let lines = marks(&svg, "link", |link| link.attribute("d").unwrap().to_owned());
    assert!(lines[0] != lines[1] && lines[1] != lines[2] && lines[0] != lines[2], "{lines:?}");
}

#[test]
fn given_positions_are_kept_and_missing_ones_filled_in() {
    let places = [Some([0.0, 0.0]), Some([4.0, 0.0]), None, Some([4.0, 4.0]), Some([0.0, 4.0])];
    let at = circles(&ring_at(&places), 0);
    assert_eq!((at[0][1], at[0][0], at[1][0]), (at[1][1], at[4][0], at[3][0]));
    assert!(at[0][0] < at[1][0] && at[3][1] < at[1][1], "north is up: {at:?}");
    assert!(at[3][1] < at[2][1] && at[2][1] < at[1][1], "between its neighbours: {at:?}");
}

#[test]
fn at_sixty_degrees_north_a_degree_of_longitude_is_half_as_long() {
    let corners = [[10.0, 59.0], [12.0, 59.0], [12.0, 61.0], [10.0, 61.0]].map(Some);
    for (is_geographic, expected) in [(true, 0.5), (false, 1.0)] {
        let at = circles(&ring_at(&corners).with_geographic(is_geographic), 0);
        let shape = (at[1][0] - at[0][0]) / (at[1][1] - at[2][1]);
        assert!((shape - expected).abs() < 0.01, "{shape}");
    }
}

#[test]
fn degenerate_positions_still_give_each_node_room() {
    let cases = [
        [[1.0, 1.0]; 4],
        [[0.0, 0.0]; 4],
        [[0.0, 0.0], [0.0, 0.0], [0.0, 1.0], [0.0, 2.0]],
        [[f64::MAX, 0.0], [f64::MIN, 0.0], [1.0, 1.0], [1e-300, 0.0]],
        [[f64::NAN, 0.0], [f64::INFINITY, 0.0], [1.0, 1.0], [2.0, 2.0]],
    ];
    for places in cases {
        assert_apart(&circles(&ring_at(&places.map(Some)), 0));
    }
    assert_apart(&circles(&linked(30, &[[0, 1], [5, 6]]), 0));
    assert!(circles(&linked(1, &[]), 0)[0].iter().all(|value| value.is_finite()));
}

#[test]
fn the_seed_alone_decides_a_free_layout() {
    let network = generate("random:40:60", 1).unwrap().with_positions(vec![None; 40]).unwrap();
    assert_eq!(circles(&network, 5), circles(&network, 5));
    assert_ne!(circles(&network, 5), circles(&network, 6));
    assert_apart(&circles(&network, 5));
}

#[test]
fn labels_with_no_room_are_left_out_and_counted() {
    let grid = generate("grid:30x30", 0).unwrap();
    let labels = grid.nodes().map(|node| Some(format!("exchange {:03}", node.0))).collect();
    let svg = drawn(&grid.with_labels(labels).unwrap(), &[], svg);
    // Each label is 70 pixels wide at 11 pixels, and its letters are 8 high.
    let corners = marks(&svg, "label", |label| {
        let before = ["start", "middle", "end"].map(Some);
        let before = before.iter().position(|&anchor| anchor == label.attribute("text-anchor"));
        [number(label, "x") - 35.0 * before.unwrap() as f64, number(label, "y")]
    });
    for (rank, a) in corners.iter().enumerate() {
        let piled = |b: &[f64; 2]| (a[0] - b[0]).abs() < 70.0 && (a[1] - b[1]).abs() < 8.0;
        assert!(!corners[..rank].iter().any(piled), "two labels lie at {a:?}");
    }
    assert!(corners.len() > 100);
    assert!(svg.contains(&format!("No room for {} labels", 900 - corners.len())));
}

#[test]
fn hostile_names_stay_text() {
    let large = generate("star:1300", 0).unwrap();
    let labels = large.nodes().map(|node| Some(HOSTILE[node.index() % HOSTILE.len()].to_owned()));
    for network in [named(&HOSTILE), large.with_labels(labels.collect()).unwrap()] {
        let svg = drawn(&network, &[], svg);
        assert!(texts(&svg).iter().any(|text| text.starts_with("</script><!--")));
        for element in Document::parse(&svg).unwrap().descendants().filter(Node::is_element) {
            let known = ["svg", "desc", "rect", "g", "path", "circle", "text", "title"];
            assert!(known.contains(&element.tag_name().name()) && !element.has_attribute("onload"));
        }
    }
}

#[test]
fn a_large_network_becomes_a_tree_of_components_that_holds_every_node() {
    for spec in ["cactus:5000", "path:5000", "star:5000", "grid:100x50"] {
        let svg = drawn(&generate(spec, 3).unwrap(), &[], svg);
        assert!(svg.contains("tree of its bridge-connected components") && svg.len() < 100_000);
        let discs = [tooltips(&svg, "component"), tooltips(&svg, "folded")].concat();
        let size = |disc: &String| disc.split(' ').next()?.replace(',', "").parse::<usize>().ok();
        let single = tooltips(&svg, "node").len() - tooltips(&svg, "within").len();
        let bundles = tooltips(&svg, "bundle").len();
        assert_eq!(discs.iter().map(size).sum::<Option<usize>>(), Some(5000 - single), "{spec}");
        assert_eq!(tooltips(&svg, "bridge").len() + bundles, discs.len() + single - 1, "{spec}");
    }
}

#[test]
fn a_tree_of_components_names_its_worst_weak_points_and_invents_no_bridge() {
    // A ring of 1,300 nodes with a leaf at each of 200, and a ring of 50 that hangs on node 726.
    let mut links: Vec<_> = (0..1300).map(|node| [node, (node + 1) % 1300]).collect();
    links.extend((0..200).map(|node| [node, 1300 + node]));
    links.extend((1500..1549).map(|node| [node, node + 1]).chain([[726, 1500], [1549, 726]]));
    let svg = drawn(&linked(1550, &links), &[], svg);
    let bridges = tooltips(&svg, "bridge");
    assert!(bridges.iter().all(|bridge| bridge.ends_with("cuts off 1 node")), "{bridges:?}");
    let folded = 200 - bridges.len();
    assert_eq!(tooltips(&svg, "bundle"), [format!("{folded} bridges; the worst cuts off 1 node")]);
    assert_eq!(tooltips(&svg, "articulation")[0], "726: its loss cuts off 50 nodes");
    let words = texts(&svg).join("|");
    assert!(words.contains("Worst bridges, of 200|1|0 – 1300|"), "{words}");
    assert!(words.contains("Worst articulation points, of 201|50|726|"), "{words}");
}

#[test]
fn a_node_has_the_name_that_finds_it() {
    let labels = ["Oslo", "Oslo", "None", "Bergen"].map(|label| Some(label.to_owned()));
    let network = generate("ring:4", 0).unwrap().with_labels(labels.into()).unwrap();
    let names = tooltips(&drawn(&network, &[], svg), "node");
    assert_eq!(names, ["Oslo #0", "Oslo #1", "2", "Bergen"]);
    assert!(names.iter().map(|name| network.find(name).unwrap()).eq(network.nodes()));
}

#[test]
fn no_two_bridges_cross_in_a_tree_of_components() {
    let ends = |bridge: Node| -> Vec<f64> {
        bridge.attribute("d").unwrap()[1..].split([' ', 'L']).map(|n| n.parse().unwrap()).collect()
    };
    let parts = |a: &[f64], b: &[f64]| {
        let side = |x: f64, y: f64| (a[2] - a[0]) * (y - a[1]) - (a[3] - a[1]) * (x - a[0]);
        side(b[0], b[1]) * side(b[2], b[3]) < 0.0
    };
    for spec in ["cactus:5000", "tree:3000", "random:3000:3100", "scale-free:3000:1"] {
        for seed in 0..10 {
            let bridges = marks(&drawn(&generate(spec, seed).unwrap(), &[], svg), "bridge", ends);
            assert!(bridges.len() > 20);
            for a in &bridges {
                assert!(!bridges.iter().any(|b| parts(a, b) && parts(b, a)), "{spec} {seed}");
            }
        }
    }
}

#[test]
fn a_node_that_lies_on_another_components_tint_gets_a_clearing() {
    let network = linked(4, &[[0, 1], [1, 2], [2, 0], [2, 3]]);
    let clearings = |leaf: Position| {
        let places = [[0.0, 0.0], [10.0, 0.0], [5.0, 1.0], leaf].map(Some);
        let network = network.clone().with_positions(places.into()).unwrap();
        tooltips(&drawn(&network, &[], svg), "clearing").len()
    };
    assert_eq!((clearings([2.5, -0.1]), clearings([5.0, 6.0])), (1, 0));
}
