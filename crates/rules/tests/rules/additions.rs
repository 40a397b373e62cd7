//! Draws, functions, links, inputs, lists and `recurrent`, where the random files do not reach.

use std::cell::Cell;

use selfstab_protocol::Model;
use selfstab_protocol::internal::{
    Enumerable, LoadedDice, Program, Scope, SeededDice, Snapshot, Stepper, Value, digest,
};
use selfstab_rules::{Classic, Locals, Register, Rules};

use crate::network::{Network, Now, System};
use crate::support::{assert_says, file, load, system};

#[test]
fn a_file_declares_its_model() {
    assert_eq!(Rules::model(&load(file("model read-write"))), Some(Model::ReadWrite));
    assert_eq!(Rules::model(&load(file("use collin-dolev"))), None);
}

#[test]
fn a_draw_is_enabled_if_some_outcome_changes_the_register() {
    for (value, outcomes) in [
        ("random(0..2)", &["0", "1", "2"][..]),
        ("random(0..2) * 0", &[]),
        ("random(i in 0..2 where i != 1)", &["0", "2"]),
        ("if chance(0, 5) then 1 else 0", &[]),
        ("if chance(5, 5) then 1 else 0", &["1"]),
        ("twice(random(0..1))", &["0", "2"]),
        ("random(0..1) + random(0..1)", &["0", "1", "1", "2"]),
    ] {
        let rules = format!("var x: 0..2  let twice(a) = a + a  rule r: true -> x := {value}");
        assert_eq!(system(&rules, Network::star(2)).shown_moves(0), outcomes, "{value}");
    }
}

#[test]
fn a_draw_from_more_than_32_bits_is_even() {
    for (low, high) in [(0, 3 << 32), (i64::MIN, i64::MAX)] {
        let rules = format!("var x: {low}..{high}  rule r: true -> x := random({low}..{high})");
        let system = system(&rules, Network::star(1));
        let mut thirds = [0; 3];
        for version in 0..900 {
            let dice = &mut SeededDice { seed: 1, node: 0, version, rolled: 0 };
            let effect = Stepper::<Rules>::new(&system.code).run_loop(&system.place(0), dice);
            let x: i64 = system.show(0, &effect.unwrap().register.unwrap()).parse().unwrap();
            thirds[(x.abs_diff(low) / (high.abs_diff(low) / 3 + 1)) as usize] += 1;
        }
        assert!(thirds.iter().all(|count| (250..350).contains(count)), "{thirds:?}");
    }
}

#[test]
fn a_move_says_what_it_drew_and_whose_variables_it_read() {
    let rules = "var sent[neighbours]: 0..9  link km: 4..4
        rule r for q in neighbours: q.sent[self] == 0 -> sent[q] := km[q] + random(0 .. 2)";
    let system = system(rules, Network::star(3));
    let mut stepper = Stepper::<Rules>::new(&system.code).explaining();
    let effect = stepper.run_loop(&system.place(0), &mut LoadedDice::new(vec![1, 2])).unwrap();
    assert_eq!(system.show(0, &effect.register.unwrap()), "{v1: 0, v2: 6}");
    let firing = effect.firing.unwrap();
    assert_eq!(firing.draws, [("random(0 .. 2)".into(), "2".into())]);
    let reads = [("sent[v0] of v2", "0"), ("km[v2]", "4"), ("sent[v2]", "0")];
    assert_eq!(firing.reads, reads.map(|(name, value)| (name.into(), value.into())));
    let [copy] = &firing.copies[..] else { panic!("{firing:?}") };
    assert_eq!((copy.read, copy.node, copy.variable.as_str()), (0, 2, "sent"));
}

#[test]
fn errors_in_a_step() {
    let head = "var x: 0..3  var l: list(0..1, 2)  var sent[neighbours]: bool  var m: neighbour";
    for (assignments, cause) in [
        ("x := random(1..0)", "`random` draws from an empty set"),
        ("x := random(3..4)", "4 is outside the domain 0..3"),
        ("x := if chance(1, 0) then 1 else 2", "1/0 is no probability"),
        ("x := l[0]", "there is no item 0 in a list of length 0 (`l[0]`); it read l = []"),
        ("x := [1][-1]", "there is no item -1"),
        ("l := [0, 1, 0]", "domain list(0..1, 2) of `l`: its length is 3"),
        ("l := [2]", "it has the item 2"),
        ("sent[m] := true", "a node is `none`"),
        ("sent[self] := true", "there is no link from v0 to v0"),
        ("sent[random_one] := true, sent[pred] := false", "one link's variable is assigned twice"),
    ] {
        let rules =
            format!("network ring  {head}  let random_one = pred  rule r: true -> {assignments}");
        assert_says(&system(&rules, Network::ring(3)).moves(0).unwrap_err(), cause);
    }
}

#[test]
fn a_function_of_the_file_takes_precedence_below_its_declaration() {
    let rules = "var x: 0..99  let before(l) = len(l)  let len(a) = a * 10  let count = 2
        let half(a) = a / 2  param P = half(2 * n)
        rule r: true -> x := before([7]) + len(count) + count(q in neighbours: true) + P";
    assert_eq!(system(rules, Network::star(4)).shown_moves(0), ["28"]);
}

#[test]
fn the_predicate_can_pass_a_node_that_a_rule_could_not_read() {
    let rules = load(
        "protocol test  silent  let busier(q) = q.degree > degree  let same(a, b) = a == b
        legitimate: all(p in nodes: all(q in p.neighbours: same(p.busier(q), q.root)))",
    );
    let holds = |network| System::new(&rules, network).unwrap().is_legitimate(&[false; 3]);
    assert_eq!((holds(Network::star(3)), holds(Network::ring(3))), (Ok(true), Ok(false)));
}

#[test]
fn an_error_in_a_key_that_a_hub_never_reaches_leaves_no_trace() {
    let rules = "var l: list(0..9, 9)  rule r: true ->
        l := [count(c in 2..2: any(q in neighbours: len([7, 1 / (q.id - 9)]) == c))]";
    assert_eq!(system(rules, Network::star(20)).shown_moves(0), ["[1]"]);
}

fn with_attribute(name: &'static str, values: &[&str], mut network: Network) -> Network {
    let values = values.iter().map(|value| Some(value.to_string()).filter(|it| !it.is_empty()));
    network.attributes.insert(name, values.collect());
    network
}

fn shown_inputs(declaration: &str, network: Network) -> Result<Vec<String>, String> {
    let (nodes, system) =
        (network.ports.len() as u32, System::new(&load(file(declaration)), network)?);
    Ok((0..nodes).map(|node| system.code.show(&system.code.inputs(node)[0].1)).collect())
}

#[test]
fn inputs_come_from_attributes() {
    for (domain, written, read) in [
        ("-5..1000", ["-5", "3.00", "1e3"], ["-5", "3", "1000"]),
        ("bool", ["True", "0", "1.0"], ["true", "false", "true"]),
        ("{low, high}", ["high", "low", "high"], ["high", "low", "high"]),
    ] {
        let network = with_attribute("a", &written, Network::ring(3));
        assert_eq!(shown_inputs(&format!("input a: {domain}"), network).unwrap(), read);
    }
    let parallel = with_attribute("a", &["4", "", "5"], Network::new(3, &[(0, 1), (1, 0), (1, 2)]));
    let read = shown_inputs("link a: 1..9", parallel).unwrap();
    assert_eq!(read, ["{v1: 4}", "{v0: 4, v2: 5}", "{v1: 5}"]);
}

#[test]
fn a_bad_input_names_its_node_or_link() {
    for (declaration, value, why) in [
        ("input a: 0..3", "", "`a` of node v1 is missing"),
        ("input a: 0..3", "4", "`a` of node v1 is 4, outside its domain 0..3"),
        ("input a: 0..3", "1e30", "is 1e30, outside its domain"),
        ("input a: bool", "2", "is 2, outside its domain bool"),
        ("link a: 0..3", "2.5", "the link between v1 and v2 is 2.5, which is not a whole number"),
        ("link a: 0..3", "NaN", "is NaN, which is not a whole number"),
    ] {
        let network = with_attribute("a", &["1", value, "1"], Network::ring(3));
        let message = shown_inputs(declaration, network).unwrap_err();
        assert_says(&message, why);
        assert_says(&message, "my.rules:2:");
    }
}

#[test]
fn absent_inputs_are_drawn_by_the_seed_with_a_note() {
    let drawn = |seed| {
        let mut network = Network::star(60);
        network.seed = seed;
        let system = system("link km: 1..3", network);
        assert_says(&system.code.notes()[0], "the links have no attribute `km`");
        let Value::PerLink(links) = system.code.inputs(0).remove(0).1 else { panic!() };
        for (leaf, km) in &links {
            assert_eq!(system.code.inputs(*leaf)[0].1, Value::PerLink(vec![(0, km.clone())]));
        }
        links.into_iter().map(|(_, km)| km).collect::<Vec<_>>()
    };
    assert_eq!(drawn(1), drawn(1));
    assert_ne!(drawn(1), drawn(2));
    assert!((1..=3).all(|km| drawn(1).contains(&Value::Integer(km))));
}

#[test]
fn every_register_is_listed_once_and_counted() {
    for (declarations, count) in [
        ("var l: list(3..4, 2)  var sent[neighbours]: -1..1  var up: bool", 7 * 9 * 2),
        ("var l: list(5..5, 3)", 4),
        ("var l: list(1..0, 3)  var m: list(0..9, 0)", 1),
    ] {
        let system = system(declarations, Network::star(3));
        let (code, site, base) = (&system.code, system.network.site(0), &system.registers);
        let scope = Scope { layer: 0, node: 0, site, max_degree: 2, base };
        let registers = Rules::registers(code, &scope);
        let distinct: std::collections::HashSet<_> = registers.iter().collect();
        assert_eq!((registers.len(), distinct.len()), (count, count), "{declarations}");
        assert_eq!(Rules::count(code, &scope), count as f64);
        for register in &registers {
            assert!(Rules::admits(code, &site, register, &Locals::default()));
            assert_eq!(code.register(0, code.values(0, register)).as_ref(), Ok(register));
        }
    }
}

#[test]
fn a_list_or_a_link_variable_from_outside_is_checked() {
    let system = system("var l: list(0..1, 2)  var sent[neighbours]: 0..1", Network::star(3));
    let links = |links: &[(u32, i64)]| {
        ("sent", Value::PerLink(links.iter().map(|&(far, it)| (far, Value::Integer(it))).collect()))
    };
    for (value, why) in [
        (("l", Value::List(vec![0; 3])), "its length is 3"),
        (("l", Value::Integer(0)), "`l` is 0, outside its domain list(0..1, 2)"),
        (("sent", Value::Integer(0)), "needs a value for each neighbour"),
        (links(&[(1, 0)]), "`sent` for node v2 is given no value"),
        (links(&[(0, 0)]), "that is no neighbour"),
        (links(&[(1, 2)]), "`sent` for node v1 is 2, outside its domain"),
    ] {
        assert_says(&system.code.register(0, [value]).unwrap_err(), why);
    }
    for (stored, fits) in [
        ("[1,2,0,0,1,0,1]", true),
        ("[1,2,0,0,1,1,0]", false),
        ("[1,2,0,0,1,0,2]", false),
        ("[1,2,0,0,1,0]", false),
        ("[-1,1,0,0]", false),
        ("[0,0,0,1]", false),
        ("[0,3,0,0,1,1,1]", false),
    ] {
        let (register, site) = (serde_json::from_str(stored).unwrap(), system.network.site(0));
        assert_eq!(
            Rules::admits(&system.code, &site, &register, &Locals::default()),
            fits,
            "{stored}"
        );
    }
}

/// Recordings store these, so they hold on every compiler.
#[test]
fn digests_follow_from_the_numbers_alone() {
    use selfstab_protocol::internal::mix;
    for (stored, words) in [("null", &[0][..]), ("[7,-1]", &[3, 7, u64::MAX])] {
        let register: Register = serde_json::from_str(stored).unwrap();
        assert_eq!(u64::from(digest(&register)), words.iter().copied().fold(0, mix) >> 32);
    }
}

#[test]
fn the_outline_follows_lets_and_functions() {
    let outline = Rules::outline(&load(file(
        "var a: bool  var b: bool  var c: bool  var d[neighbours]: bool
        let unused = b and root  let first(x, y) = x
        rule r for q in neighbours: first(a, c) and port(q) == 0 -> b := d[q]",
    )));
    assert_eq!(
        (outline.unread, outline.unwritten),
        (vec!["b".into(), "c".into()], ["a", "c", "d"].map(String::from).into())
    );
    assert_eq!((outline.uses_root, outline.uses_ports), (false, true));
}

#[test]
fn a_rule_is_enabled_even_if_another_makes_the_same_move_but_not_below_a_used_one() {
    let rules = "use hops  var x: bool  rule one: true -> x := true  rule same: true -> x := true
        rule dead: x -> x := false";
    let system = system(rules, Network::star(2));
    let enabled = |node| {
        [0, 1, 2, 3].map(|rule| Rules::is_rule_enabled(&system.code, &system.registers, node, rule))
    };
    assert_eq!((enabled(0), enabled(1)), ([false, true, true, false], [true, false, false, false]));
}

#[test]
fn each_member_of_a_recurrent_line_makes_a_condition() {
    let rules = "recurrent for p in nodes: p.enabled  recurrent for i in 1..0: false
        recurrent for i in n..n+1: i == # a comment\n 3  recurrent: any(p in nodes: p.root)";
    let system = system(rules, Network::star(2));
    let predicate = Rules::predicate(&system.code).unwrap();
    let holds = |index| predicate.condition(index, &system.registers, &[false, true]).unwrap();
    let found = predicate.conditions().into_iter().enumerate();
    assert_eq!(
        found.map(|(index, name)| format!("{name}: {}", holds(index))).collect::<Vec<_>>(),
        [
            "p.enabled for p = v0: false",
            "p.enabled for p = v1: true",
            "i == 3 for i = 2: false",
            "i == 3 for i = 3: true",
            "any(p in nodes: p.root): true"
        ]
    );
}

struct Counting<'a>(Now<'a>, Cell<u32>);

impl Snapshot<Register> for Counting<'_> {
    fn register(&self, node: u32) -> &Register {
        self.1.update(|reads| reads + 1);
        self.0.register(node)
    }

    fn is_enabled(&self, node: u32) -> bool {
        self.1.update(|reads| reads + 1);
        self.0.is_enabled(node)
    }
}

#[test]
fn after_a_change_the_tracker_reads_only_its_surroundings() {
    let own = [
        "all(p in nodes: p.x == min(q in nodes: q.x))",
        "sum(p in nodes: p.succ.succ.x) == max(p in nodes where p.x > 0: p.x else 0)",
        "all(p in nodes where p.x > 0: all(q in nodes: q.x <= p.x))",
    ];
    let own = own.map(|it| format!("protocol test  network ring  var x: 0..1  legitimate: {it}"));
    let classics = ["token-ring", "four-state", "unison", "async-unison", "herman"];
    let classics = classics.map(|name| Classic::named(name).unwrap().text);
    for text in own.iter().map(String::as_str).chain(classics) {
        let system = System::new(&load(text), Network::ring(1001)).unwrap();
        let (mut tracker, now) =
            (system.tracker(), Counting(Now(&system.registers, &[false; 1001]), 0.into()));
        let mut reads_after = |changed| {
            tracker.invalidate(changed);
            tracker.holds(&system.code, &now).unwrap();
            tracker.note_conditions(&system.code, &now).unwrap();
            now.1.take()
        };
        assert!(reads_after(0) > 1000, "{text}");
        assert!(reads_after(500) < 50, "{text}");
    }
}

#[test]
fn a_tracked_sum_overflows_only_where_the_sum_in_order_does() {
    let text = "protocol test  var x: -1..1
        legitimate: sum(p in nodes: p.x * 9223372036854775807) > 0";
    let mut system = System::new(&load(text), Network::star(3)).unwrap();
    let mut tracker = system.tracker();
    for (values, expected) in
        [([1, -1, 1], Some(true)), ([1, 1, -1], None), ([0, 0, -1], Some(false))]
    {
        for (node, x) in (0..).zip(values) {
            system.registers[node as usize] = Register::from_iter([x]);
            tracker.invalidate(node);
        }
        let holds = tracker.holds(&system.code, &Now(&system.registers, &[false; 3]));
        assert_eq!(holds.ok(), expected, "{values:?}");
    }
}
