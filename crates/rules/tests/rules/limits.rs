//! Each limit: a file just within it works, and one past it is refused.

use selfstab_protocol::internal::{SeededDice, Stepper, Value};
use selfstab_rules::{CATALOGUE, Classic, Rules};

use crate::exercise::exercise;
use crate::network::{Network, System};
use crate::support::{assert_says, file, load, refusal, system};

/// What the runtime gives a processor's thread.
const PROCESSOR_STACK: usize = 256 << 10;

fn assigning(value: &str) -> String {
    format!("var x: -9..999999  rule r: true -> x := {value}")
}

/// A file for each way to nest, `depth` deep.
fn nests(depth: usize) -> [String; 14] {
    let wrap = |open: &str, close: &str| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let folds: String = (0..depth).map(|level| format!("max(i{level} in 0..0: ")).collect();
    let lets: String = (0..depth).map(|n| format!("let a{} = a{n}\n", n + 1)).collect();
    let functions: String = (0..depth).map(|n| format!("let f{}(a) = f{n}(a)\n", n + 1)).collect();
    let operators = wrap("if x or x and 1 < 1 + 1 * ", " then 1 else 0");
    let dots = format!("all(p in nodes: p{} != none)", ".succ".repeat(depth));
    [
        file(&assigning(&wrap("(", ")"))),
        file(&assigning(&wrap("- ", ""))),
        file(&assigning(&wrap("min(x + 1, ", ")"))),
        file(&assigning(&wrap("if root then ", " else 2"))),
        file(&assigning(&format!("{folds}1{}", ")".repeat(depth)))),
        file(&format!("let a0 = id + 1\n{lets}{}", assigning(&format!("a{depth}")))),
        file(&format!("let f0(a) = a + id\n{functions}{}", assigning(&format!("f{depth}(1)")))),
        file(&format!("let f(a) = a + id  {}", assigning(&wrap("f(", ")")))),
        file(&assigning(&wrap("len([", "])"))),
        file(&assigning(&format!("len({folds}[1]{})", ")".repeat(depth)))),
        file(&format!(
            "network ring  {}",
            assigning(&wrap("port(if 0 < ", " then pred else succ)"))
        )),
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
    assert_says(&refusal(vec![b' '; (4 << 20) + 1]), "the file is too large");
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

#[test]
fn functions_that_double() {
    let functions = |count| (0..count).map(|n| format!("let f{}(a) = f{n}(a) + f{n}(a)\n", n + 1));
    let functions = |count| format!("let f0(a) = a\n{}", functions(count).collect::<String>());
    let within = functions(10) + &assigning("f10(1)");
    assert_eq!(system(&within, Network::star(2)).shown_moves(0), ["1024"]);
    let calls: String = (0..400).map(|n| format!("let a{n} = f10(1)\n")).collect();
    for past in [functions(40), functions(10) + &calls] {
        assert_says(&refusal(file(&past)), "the limit is 1000000 operations");
    }
}

#[test]
fn the_size_of_lists_and_the_number_of_conditions() {
    let bind = |text: &str, nodes| System::new(&load(file(text)), Network::star(nodes)).map(drop);
    for (within, past, nodes, why) in [
        ("var l: list(0..1, 65536)", "var m: list(0..1, 1)", 2, "65536 for all the lists"),
        ("var l: list(0..1, 64000)", "var m: list(0..1, 1)", 1000, "64000000 for the lists of all"),
        ("var l: list(1..0, 99999)", "var m: list(0..1, -1)", 2, "which is negative"),
        ("recurrent for i in 1..100000: true", "recurrent for i in 0..0: true", 2, "is 100000"),
    ] {
        assert_eq!(bind(within, nodes), Ok(()));
        assert_says(&bind(&format!("{within}  {past}"), nodes).unwrap_err(), why);
    }
}

#[test]
fn lists_that_double() {
    let lets: String = (0..15).map(|n| format!("let a{} = a{n} + a{n}\n", n + 1)).collect();
    let moves = |length| {
        let rules =
            format!("var l: list(0..0, 64)  let a0 = l\n{lets}{}", assigning("len(a15) / 2"));
        let mut system = system(&rules, Network::star(1));
        let values = [("l", Value::List(vec![0; length])), ("x", Value::Integer(0))];
        system.registers[0] = system.code.register(0, values).unwrap();
        system.moves(0).map(|moves| moves.len())
    };
    assert_eq!(moves(30), Ok(1));
    assert_says(&moves(31).unwrap_err(), "too long: the limit is 1000000 items");
}

#[test]
fn the_search_for_an_outcome_that_changes_something() {
    let system =
        system("var x: 0..1  rule r: true -> x := random(0..999999999) * 0", Network::star(1));
    assert_says(&system.moves(0).unwrap_err(), "too much work");
}

#[test]
fn the_tracker_meets_the_same_limit_as_a_full_evaluation() {
    let rules = load(
        "protocol test  legitimate: all(p in nodes: sum(i in 0..1999999: 0 + 0 + 0 + 0 + 0) == 0)",
    );
    let holds =
        |nodes| System::new(&rules, Network::star(nodes)).unwrap().is_legitimate(&[true; 4]);
    assert_eq!(holds(3), Ok(true));
    assert_says(&holds(4).unwrap_err(), "too much work");
}

const HUB: u32 = 5000;

/// The hub's worst case: it must look at every colour, and finds each one late.
#[test]
fn a_hub_finds_a_free_colour_among_5000() {
    for name in ["colouring", "random-colouring"] {
        let mut system =
            System::new(&load(Classic::named(name).unwrap().text), Network::star(HUB)).unwrap();
        for leaf in 1..HUB {
            let colour = [("colour", Value::Integer(i64::from(leaf) - 1))];
            system.registers[leaf as usize] = system.code.register(leaf, colour).unwrap();
        }
        assert_eq!(system.shown_moves(0).last().unwrap(), "4999");
    }
}

#[test]
fn every_silent_classic_settles_on_a_hub_of_5000() {
    for classic in CATALOGUE.iter().filter(|classic| load(classic.text).is_silent()) {
        let mut network = Network::star(HUB);
        network.roots = vec![HUB - 1];
        // A false id would take thousands of passes to die out.
        let sets = Vec::from_iter((classic.name == "leader").then(|| ("FALSE_IDS".into(), 0)));
        let mut system = System::new(&classic.load(&sets).unwrap(), network).unwrap();
        let mut version = 0;
        // The hub moves once in each pass over the nodes.
        for pass in 0.. {
            let before = version;
            for node in (0..HUB).rev() {
                let dice = &mut SeededDice { seed: 1, node, version, rolled: 0 };
                let effect =
                    Stepper::<Rules>::new(&system.code).run_loop(&system.place(node), dice);
                if let Some(register) = effect.unwrap().register {
                    (system.registers[node as usize], version) = (register, version + 1);
                }
            }
            if version == before {
                break;
            }
            assert!(pass < 100, "{}", classic.name);
        }
        assert_eq!(system.is_legitimate(&[false; HUB as usize]), Ok(true), "{}", classic.name);
    }
}
