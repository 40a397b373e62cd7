//! What the reference says, case by case, where the random files do not reach.

use selfstab_protocol::Flow;
use selfstab_protocol::internal::{LoadedDice, Program, Stepper, Value};
use selfstab_rules::{CATALOGUE, Locals, Register, Rules};

use crate::network::{Network, System};
use crate::support::{assert_says, file, load, system};

/// The value of an integer expression, or its error.
fn value(expression: &str) -> Result<String, String> {
    let rules = format!("var x: -99..99  rule r: true -> x := {expression}");
    let system = system(&rules, Network::star(2));
    Ok(system.show(0, &system.moves(0)?[0]))
}

#[test]
fn precedence_and_rounding() {
    for (expression, expected) in [
        ("-1 % 3", 2),
        ("1 % -3", -2),
        ("-7 / 2", -4),
        ("7 / -2", -4),
        ("9 - 3 - 2", 4),
        ("2 + 3 * 4 % 5", 4),
        ("-9223372036854775808 % -1", 0),
        ("1 + if root then 2 else 3 + 4", 3),
        ("if false implies false implies false then 1 else 0", 1),
        ("if not 1 == 2 or false and false then 1 else 0", 1),
        ("min(i in 3..2: i else 7)", 7),
        ("if ¬(1 ≠ 1) ∧ 2 × 2 ≥ 4 ∨ 1 ≤ 0 then −5 else 0", -5),
    ] {
        assert_eq!(value(expression), Ok(expected.to_string()), "{expression}");
    }
}

#[test]
fn an_error_gives_the_file_line_rule_processor_and_values() {
    let rules = "var x: 2..3\nrule grow for q in neighbours: true ->\n  x := x + q.x";
    assert_eq!(
        system(rules, Network::star(2)).moves(1).unwrap_err(),
        "my.rules:4: in rule `grow for q = v0` at processor v1, 4 is outside the domain 2..3 of \
         `x` (`x := x + q.x`); it read x = 2, x of v0 = 2"
    );
    for (expression, cause) in [
        ("1 / (x + 99)", "1 / 0 is a division by zero"),
        ("9223372036854775807 - x", "9223372036854775807 - -99 is an overflow"),
        ("-9223372036854775808 / -1", "is an overflow"),
        ("abs(-9223372036854775808)", "is an overflow"),
        ("none.x", "a node is `none`, and cannot be read (`none.x`)"),
        ("min(i in 1..0: i)", "of nothing has no `else`"),
    ] {
        assert_says(&value(expression).unwrap_err(), cause);
    }
}

#[test]
fn a_move_says_which_rule_fired_and_what_it_read() {
    let rules = "network ring  var x: 0..3\nrule r: x == pred.x or succ.x == 1 -> x := succ.id";
    let system = system(rules, Network::ring(3));
    let mut stepper = Stepper::<Rules>::new(&system.code).explaining();
    let effect = stepper.run_loop(&system.place(1), &mut LoadedDice::default()).unwrap();
    let firing = effect.firing.unwrap();
    assert_eq!((firing.rule.as_str(), firing.line), ("r", Some(3)));
    let reads = [("x", "0"), ("pred.x", "0"), ("succ.id", "2")];
    assert_eq!(firing.reads, reads.map(|(name, value)| (name.into(), value.into())));
}

/// The steps in one loop of node 1.
fn steps_in_a_loop(system: &System) -> usize {
    let (stepper, mut locals) = (Stepper::<Rules>::new(&system.code), Locals::default());
    let mut step = || stepper.step(&system.place(1), &mut locals, &mut LoadedDice::default());
    1 + (0..).take_while(|_| step().unwrap().flow == Flow::Continue).count()
}

#[test]
fn a_loop_on_a_ring_skips_the_side_that_no_rule_can_read() {
    for (guard, copies) in [
        ("x", 0),
        ("succ.root and pred.id > 0", 0),
        ("pred.x", 1),
        ("ahead", 1),
        ("pred.x and ahead", 2),
        ("(if root then pred else succ).x", 2),
        ("any(q in neighbours: q.x)", 2),
    ] {
        let rules =
            format!("network ring  var x: bool  let ahead = succ.x  rule r: {guard} -> x := true");
        assert_eq!(steps_in_a_loop(&system(&rules, Network::ring(4))), copies + 1, "{guard}");
    }
    assert_eq!(steps_in_a_loop(&system("var x: bool", Network::ring(4))), 3);
}

#[test]
fn parallel_links_count_once_with_a_note() {
    let network = Network::new(2, &[(0, 1), (1, 0), (0, 1)]);
    let system = system("var x: 0..9  rule r: true -> x := degree + max_degree", network);
    assert_eq!((system.shown_moves(1), steps_in_a_loop(&system)), (vec!["2".into()], 2));
    assert_says(&system.code.notes()[0], "2 links repeat others");
}

#[test]
fn a_network_or_a_parameter_that_does_not_suit_is_refused() {
    let mut triangles = Network::new(6, &[(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]);
    triangles.roots.push(3);
    for (declarations, network, why) in [
        ("network ring", Network::new(2, &[(0, 1), (0, 1)]), "fewer than 3 nodes"),
        ("network ring", Network::star(4), "node v0 has degree 3"),
        ("network ring", triangles.clone(), "2 connected components"),
        ("network tree", triangles, "2 connected components"),
        ("network tree", Network::ring(3), "it has a cycle"),
        ("var x: 1..n-1", Network::star(1), "is 1..0, which is empty"),
        ("param K = 1 / max_degree", Network::star(1), "a division by zero"),
    ] {
        let message = System::new(&load(file(declarations)), network).err().unwrap();
        assert_says(&message, why);
        assert_says(&message, "my.rules:2:");
    }
}

#[test]
fn a_parameter_that_is_set_changes_those_after_it() {
    let text = file("param A = 1 / 0  param B = A + n");
    let rules = Rules::load("my.rules", text.as_bytes(), &[("A".into(), 1), ("A".into(), 5)]);
    let system = System::new(&rules.unwrap(), Network::ring(3)).unwrap();
    assert_eq!(Vec::from_iter(system.code.parameters()), [("A", 5), ("B", 8)]);
}

#[test]
fn a_register_from_outside_is_checked() {
    let system = system("var x: 0..3  var mate: neighbour", Network::star(3));
    let (x, mate) = (|x| ("x", Value::Integer(x)), |node| ("mate", Value::Node(node)));
    for (values, why) in [
        (vec![x(4), mate(0)], "node v1: `x` is 4, outside its domain 0..3"),
        (vec![x(3), mate(2)], "`mate` is node v2, which is no neighbour"),
        (vec![x(3)], "`mate` is given no value"),
        (vec![x(3), x(3)], "`x` is given twice"),
        (vec![("mat", Value::Nothing)], "did you mean `mate`?"),
    ] {
        assert_says(&system.code.register(1, values).unwrap_err(), why);
    }
    for (stored, fits) in
        [("[3,0]", true), ("[3,1]", false), ("[4,0]", false), ("[3]", false), ("null", false)]
    {
        let register: Register = serde_json::from_str(stored).unwrap();
        let admitted =
            Rules::admits(&system.code, &system.network.site(1), &register, &Locals::default());
        assert_eq!(admitted, fits, "{stored}");
    }
}

#[test]
fn corruption_reaches_both_halves_of_the_widest_domain() {
    let mut system = system("var x: -9223372036854775808..9223372036854775807", Network::star(40));
    system.corrupt(0);
    let shown = (0..).zip(&system.registers).map(|(node, register)| system.show(node, register));
    assert!((10..30).contains(&shown.filter(|value| value.starts_with('-')).count()));
}

#[test]
fn each_classic_has_its_name_its_source_and_its_model() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/catalogue")).unwrap();
    assert_eq!([files.count(), CATALOGUE.len()], [20; 2]);
    for classic in CATALOGUE {
        assert_eq!(load(classic.text).name(), classic.name);
        assert_says(classic.text, &format!("# Designed for the {}", classic.model));
        let year = classic.summary.trim_end_matches(')').rsplit(' ').next().unwrap();
        assert_says(classic.text, &format!(" {year}."));
    }
}
