//! What the replay page carries. The tests in `tests/browser` check what it shows.

use selfstab_graph::{Network, NodeId, generate};
use selfstab_view::page::{Event, Fields, Page, Register};
use selfstab_view::{Outcome, Picture};
use serde_json::Value;

use crate::support::{HOSTILE, embedded_json, named};

/// In these tests a register is a number, which stands for the path of its digits.
fn spell(register: &u64) -> Register {
    Register::new(Some(register.to_string().bytes().map(|digit| (digit - b'0').into()).collect()))
}

fn finished(page: Page<u64>, network: &Network) -> String {
    let mut picture = Picture::new(network, Outcome::Unstable);
    (picture.title, picture.caption) = ("</title><script>", "<script>");
    page.html(&picture, Fields::Path, spell).unwrap()
}

fn numbers(list: &Value) -> Vec<u64> {
    serde_json::from_value(list.clone()).unwrap()
}

/// The register that the page's path of this number stands for.
fn register(paths: &[u64], path: u64) -> u64 {
    let (back, digit) = (paths[2 * path as usize], paths[2 * path as usize + 1]);
    if path == 1 { 0 } else { 10 * register(paths, path - back) + digit }
}

#[test]
fn a_long_run_is_thinned_to_states_that_it_really_had() {
    const NODES: u64 = 7;
    const MOVES: u64 = 1_000_000;
    // Scattered values share few prefixes, and so take more room than the page has.
    let written = |step: u64| step.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let network = generate("ring:7", 0).unwrap();
    let mut page = Page::new(&network, &[0; NODES as usize]).unwrap();
    for step in 1..=MOVES + 40 {
        if step == MOVES + 1 {
            page.push(Event::Fault("late"));
        }
        page.push(Event::Move(NodeId((step % NODES) as u32), &written(step)));
    }
    let html = finished(page, &network);
    assert!((2_000_000..10_000_000).contains(&html.len()), "{}", html.len());

    let script = embedded_json(&html, "script-data");
    let (paths, phases) = (numbers(&script["paths"]), script["phases"].as_array().unwrap());
    assert!(phases[0]["stride"].as_u64() > Some(1));
    assert_eq!(numbers(&phases[1]["moves"]).len(), 41, "a short recovery keeps every move");
    let (mut shown, mut real, mut step) = ([0; NODES as usize], [0; NODES as usize], 0);
    for phase in phases {
        let changes = numbers(&phase["changes"]);
        let mut changes = changes.chunks(4);
        for (moves, size) in numbers(&phase["moves"]).into_iter().zip(numbers(&phase["sizes"])) {
            for change in changes.by_ref().take(size as usize) {
                shown[change[0] as usize] = register(&paths, change[1]);
            }
            for _ in 0..moves {
                step += 1;
                real[(step % NODES) as usize] = written(step);
            }
            assert_eq!(shown, real, "after move {step}");
        }
    }
    assert_eq!(step, MOVES + 40);
}

#[test]
fn a_page_that_no_thinning_would_fit_is_refused() {
    let network = generate("ring:3", 0).unwrap();
    let page = Page::new(&network, &[0, 1, 2]).unwrap();
    let endless = |&port: &u32| Register::new(Some(vec![port; 1_000_000]));
    let html = page.html(&Picture::new(&network, Outcome::Unstable), Fields::Path, endless);
    assert!(html.unwrap_err().to_string().contains("10 MB"));
}

#[test]
fn the_largest_network_makes_a_page_and_a_larger_one_is_refused() {
    let page = |spec| {
        let network = generate(spec, 0).unwrap();
        Page::new(&network, &vec![0; network.node_count()]).map(|page| finished(page, &network))
    };
    assert!(page("random:1200:6000").unwrap().len() < 2_000_000);
    for spec in ["path:1201", "random:200:6001"] {
        assert!(page(spec).unwrap_err().to_string().contains("1,200 nodes and 6,000 links"));
    }
}

#[test]
fn hostile_names_cannot_leave_the_data() {
    let network = named(&HOSTILE);
    let mut page = Page::new(&network, &[0; HOSTILE.len()]).unwrap();
    page.push(Event::Fault(HOSTILE[1]));
    let html = finished(page, &network);
    let tags = ["<script", "</script", "</title", "<!--"].map(|tag| html.matches(tag).count());
    assert_eq!(tags, [3, 3, 1, 0]);
    assert_eq!(embedded_json(&html, "figure-data")["nodes"][0]["name"], HOSTILE[0]);
    assert_eq!(embedded_json(&html, "script-data")["phases"][1]["fault"], HOSTILE[1]);
}
