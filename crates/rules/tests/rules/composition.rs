//! `use`, with real files.

use selfstab_protocol::internal::{LoadedDice, Stepper};
use selfstab_rules::{Error, Rules};
use tempfile::TempDir;

use crate::network::{Network, System};
use crate::support::{assert_says, file, refusal};

/// Writes silent protocols with these declarations, and reads the first.
fn read(files: &[(&str, &str)]) -> Result<Rules, Error> {
    let folder = TempDir::new().unwrap();
    for (name, declarations) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, format!("protocol test silent\n{declarations}\nlegitimate: true"))
            .unwrap();
    }
    Rules::read(&folder.path().join(files[0].0), &[])
}

const DIAMOND: [(&str, &str); 4] = [
    ("top", "var t: 0..1  rule set: true -> t := 1  use \"lib/left\"  use \"lib/right\""),
    ("lib/left", "use \"base\"  var l: {off, on}  rule set: true -> l := on"),
    // It cannot see the names of `left`, so it may have a member called `l`.
    (
        "lib/right",
        "use \"../lib/base\"  var r: {off, on}  rule set for l in 0..0: b == K -> r := on",
    ),
    ("lib/base", "param K = 2  var b: 0..K  rule set: true -> b := K"),
];

#[test]
fn used_rules_go_first_in_the_order_of_their_lines_and_a_replay_needs_no_file() {
    let rules = read(&DIAMOND).unwrap();
    assert_eq!((rules.sources().count(), rules.used_paths().len()), (4, 3));
    let stored: Rules = serde_json::from_str(&serde_json::to_string(&rules).unwrap()).unwrap();
    assert_eq!(stored, rules);
    let mut system = System::new(&stored, Network::star(1)).unwrap();
    let mut stepper = Stepper::<Rules>::new(&system.code).explaining();
    let firing =
        stepper.run_loop(&system.place(0), &mut LoadedDice::default()).unwrap().firing.unwrap();
    assert!(firing.file.unwrap().ends_with("base") && firing.line == Some(2));
    for expected in ["0 2 off off", "0 2 on off", "0 2 on on", "1 2 on on"] {
        assert_eq!(system.shown_moves(0), [expected]);
        system.registers = system.moves(0).unwrap();
    }
}

#[test]
fn a_used_file_brings_its_network_line_and_its_parameters() {
    let rules = read(&[("a", "use \"b\"  let p = pred"), ("b", "network ring")]).unwrap();
    assert_says(&System::new(&rules, Network::star(4)).err().unwrap(), "b:2:1");
    let rules = Rules::load("my.rules", file("use leader").as_bytes(), &[("FALSE_IDS".into(), 5)]);
    let system = System::new(&rules.unwrap(), Network::star(2)).unwrap();
    assert_eq!(Vec::from_iter(system.code.parameters()), [("FALSE_IDS", 5)]);
}

#[test]
fn a_mistake_names_the_file_that_has_it() {
    for (main, used, words) in [
        ("use \"b\"", "let a = y", ["b:2:9", "unknown name `y`"]),
        ("use \"b\"", "let a = (", ["b:2:10", "expected a value"]),
        ("var y: bool  use \"b\"", "let a = y", ["b:2:9", "unknown name `y`"]),
        ("let a = y  use \"b\"", "var y: bool", ["a:2:9", "unknown name `y`"]),
        ("use \"b\"  var y: bool", "var y: bool", ["a:2:14", "b:2:5"]),
        (
            "use \"b\"  rule r: y -> y := false",
            "var y: bool",
            ["a:2:23", "only its rules write it"],
        ),
        ("use \"b\"  let a = f(1)", "let f(q) = q.root", ["b:2:12", "in this call"]),
        ("use \"b\"", "use \"a\"", ["b:2:5", "form a circle"]),
        ("use \"a\"", "", ["a:2:5", "form a circle"]),
        ("use \"c\"", "", ["a:2:5", "cannot read"]),
        ("use \".\"", "", ["a:2:5", "not a regular file"]),
        ("use \"b\"  network tree", "network ring", ["a:2:10", "both a ring and a tree"]),
    ] {
        let message = read(&[("a", main), ("b", used)]).unwrap_err().to_string();
        words.iter().for_each(|words| assert_says(&message, words));
    }
    let rules = read(&[("a", "use \"b\""), ("b", "var x: 0..1\nrule r: true -> x := 2")]).unwrap();
    assert_says(
        &System::new(&rules, Network::star(1)).unwrap().moves(0).unwrap_err(),
        "b:3: in rule",
    );
    assert_says(&refusal(file("use \"b\"")), "not read from a path");
}

#[test]
fn a_chain_of_files_has_a_limit() {
    let chain = |length: usize| {
        let line = |next| if next < length { format!("use \"{next}\"") } else { String::new() };
        let files: Vec<_> = (0..length).map(|index| (index.to_string(), line(index + 1))).collect();
        read(&files.iter().map(|(name, line)| (name.as_str(), line.as_str())).collect::<Vec<_>>())
    };
    assert_eq!(chain(32).unwrap().sources().count(), 32);
    assert_says(&chain(33).unwrap_err().to_string(), "too many files: the limit is 32");
}

#[test]
fn a_stored_protocol_that_lacks_a_source_is_refused() {
    for uses in ["[]", "[1]", "[0]"] {
        let stored = format!(
            r#"{{"file":"a","text":"protocol a use hops legitimate: true","uses":{uses},"sets":{{}}}}"#
        );
        assert!(serde_json::from_str::<Rules>(&stored).is_err(), "{uses}");
    }
}
