//! Each limit: a file just within it works, and one past it is refused.

use selfstab_rules::{MAX_FILE_BYTES, Rules};

use crate::exercise::exercise;
use crate::network::{Network, System};
use crate::support::{assert_says, file, load, refusal, system};

/// What the runtime gives a processor's thread.
const PROCESSOR_STACK: usize = 256 << 10;

fn assigning(value: &str) -> String {
    format!("var x: -9..999999  rule r: true -> x := {value}")
}

/// A file for each way to nest, `depth` deep.
fn nests(depth: usize) -> [String; 9] {
    let wrap = |open: &str, close: &str| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let folds: String = (0..depth).map(|level| format!("max(i{level} in 0..0: ")).collect();
    let lets: String = (0..depth).map(|n| format!("let a{} = a{n}\n", n + 1)).collect();
    let operators = wrap("if x or x and 1 < 1 + 1 * ", " then 1 else 0");
    let dots = format!("all(p in nodes: p{} != none)", ".succ".repeat(depth));
    [
        file(&assigning(&wrap("(", ")"))),
        file(&assigning(&wrap("- ", ""))),
        file(&assigning(&wrap("min(x + 1, ", ")"))),
        file(&assigning(&wrap("if root then ", " else 2"))),
        file(&assigning(&format!("{folds}1{}", ")".repeat(depth)))),
        file(&format!("let a0 = id + 1\n{lets}{}", assigning(&format!("a{depth}")))),
        file(&format!("var x: bool  rule r: {}x -> x := true", "not ".repeat(depth))),
        file(&format!("var x: bool  let a = {operators}  rule r: a > 0 -> x := true")),
        format!("protocol test  network ring  legitimate: {dots}"),
    ]
}

#[test]
fn the_deepest_files_fit_a_processors_stack() {
    for way in 0..nests(0).len() {
        let loads = |text: &String| Rules::load("my.rules", text.as_bytes(), &[]).is_ok();
        let deepest = (1..=100).rev().map(|depth| nests(depth)[way].clone()).find(loads).unwrap();
        let system = System::new(&load(&deepest), Network::ring(3)).unwrap();
        let thread = std::thread::Builder::new().stack_size(PROCESSOR_STACK);
        let step = move || system.moves(0).and_then(|_| system.is_legitimate(&[true; 3]));
        assert_eq!(thread.spawn(step).unwrap().join().unwrap(), Ok(true), "{deepest}");
    }
}

#[test]
fn deeper_files_are_refused() {
    for text in [nests(101), nests(5000)].concat() {
        assert_says(&refusal(text), "nested too deep: the limit is 100 levels");
    }
    let message = refusal(file(&assigning(&"(".repeat(200_000))));
    assert!(message.len() < 1000, "the whole line is shown");
}

#[test]
fn length_is_no_depth() {
    let cases: String = (1..5000).map(|case| format!("if id == {case} then 0 else ")).collect();
    for value in ["1 + ".repeat(49_999) + "1", cases + "50000"] {
        assert_eq!(system(&assigning(&value), Network::star(2)).shown_moves(0), ["50000"]);
    }
    assert!(exercise(file(&format!("let a = {}true", "root implies ".repeat(15_000))).as_bytes()));
}

#[test]
fn a_huge_file_is_not_decoded() {
    assert_says(&refusal(vec![b' '; MAX_FILE_BYTES + 1]), "the file is too large");
}

#[test]
fn variables() {
    let bits = |count| (0..count).map(|bit| format!("var b{bit}: bool\n")).collect::<String>();
    let system = system(&(bits(64) + "rule r: true -> b63 := true"), Network::star(2));
    assert_eq!(system.shown_moves(0), ["false ".repeat(63) + "true"]);
    assert_says(&refusal(file(&bits(65))), "too many variables: the limit is 64");
}

#[test]
fn lets_that_double() {
    let lets: String = (0..40).map(|n| format!("let a{} = a{n} + a{n}\n", n + 1)).collect();
    assert_says(&refusal(file(&format!("let a0 = id\n{lets}"))), "the limit is 1000000 operations");
}

#[test]
fn the_work_of_a_step() {
    let within = system(&assigning("count(i in 1..999999: i > x)"), Network::star(2));
    assert_eq!(within.shown_moves(0), ["999999"]);
    for past in [
        assigning("count(i in -9223372036854775808..9223372036854775807: true)"),
        assigning("count(i in 0..99999: all(j in 0..99999: x + x + x + x + x + x < j))"),
        "var x: bool  rule r for i in 0..9999999999: true -> x := true".into(),
    ] {
        let error = system(&past, Network::star(2)).moves(0).unwrap_err();
        assert_says(&error, "my.rules:2: in rule `r` at processor v0, this is too much work");
    }
}

#[test]
fn the_work_of_constants_and_of_the_predicate() {
    let endless = "sum(i in 0..9999999999: 0)";
    let constant = System::new(&load(file(&format!("param K = {endless}"))), Network::star(2));
    assert_says(&constant.err().unwrap(), "too much work");
    let rules = load(format!("protocol test  legitimate: {endless} == 0"));
    let judged = System::new(&rules, Network::star(2)).unwrap().is_legitimate(&[false; 2]);
    assert_says(&judged.unwrap_err(), "in `legitimate`, this is too much work");
}

#[test]
fn a_fold_that_stops_early_may_have_any_range() {
    let value = "if any(i in 0..9223372036854775807: i == 3) then 1 else 0";
    assert_eq!(system(&assigning(value), Network::star(2)).shown_moves(0), ["1"]);
}

#[test]
fn a_hub_evaluates_a_let_once_for_all_instances() {
    let rules = "var x: bool  let calm = all(q in neighbours: not q.x)
        rule r for q in neighbours: calm and q.id == 7 -> x := true";
    assert_eq!(system(rules, Network::star(50_000)).shown_moves(0), ["true"]);
}

#[test]
fn distances_between_all_pairs() {
    let rules = load("protocol test  silent  legitimate: all(p in nodes: distance(p, p) == 0)");
    let judge = |nodes| {
        let system = System::new(&rules, Network::star(nodes)).unwrap();
        system.is_legitimate(&vec![false; nodes as usize])
    };
    assert_eq!(judge(500), Ok(true));
    assert_says(&judge(6000).unwrap_err(), "too many distances are needed");
}
