//! Real topologies against the answers of other tools.
//!
//! The files belong to others and lie outside the checkout, so `scripts/check-corpus.sh` runs
//! these tests, with `CORPUS` naming a folder that holds `graphs`, `traps` and `misreads`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use regex::Regex;
use serde_json::Value;

use crate::support::{Ran, Sandbox};

/// Each file of `folder`: its name, its path, and what is right for it.
fn files(folder: &str) -> Vec<(String, PathBuf, Value)> {
    let corpus = PathBuf::from(std::env::var_os("CORPUS").expect("CORPUS names the folder"));
    let expected = std::fs::read(corpus.join(folder).join("expected.json")).unwrap();
    let expected: BTreeMap<String, Value> = serde_json::from_slice(&expected).unwrap();
    assert!(!expected.is_empty());
    let with_path =
        |(name, right): (String, _)| (name.clone(), corpus.join(folder).join(name), right);
    expected.into_iter().map(with_path).collect()
}

/// Runs each file for which `flags`, given its name and its number of nodes, has any.
fn check(flags: impl Fn(&str, u64) -> Option<&'static str>) {
    let (sandbox, mut checked) = (Sandbox::new(), 0);
    for (name, path, right) in ["graphs", "traps"].into_iter().flat_map(files) {
        let Some(flags) = flags(&name, right["nodes"].as_u64().unwrap()) else { continue };
        let ran = Ran::of(sandbox.command(&format!("run --json {flags} --graph")).arg(path));
        let of_the_file = ran.stderr.replace("this run may be long", "");
        for doubt in ["read as", "guessed", "skipped", "may be", "left out", "--where"] {
            assert!(!of_the_file.contains(doubt), "{}", ran.stderr);
        }
        compare(&name, &ran.json(), &right);
        checked += 1;
    }
    assert!(checked > 0);
}

fn compare(name: &str, report: &Value, right: &Value) {
    for key in ["nodes", "links", "connected_components"] {
        assert_eq!(report["graph"][key], right[key], "{name}: {key}");
    }
    for key in ["bridges", "articulation_points", "bridge_components", "blocks"] {
        assert_eq!(right[key], report[key].as_array().unwrap().len(), "{name}: {key}");
    }
    for (ours, theirs) in [("bridges", "bridge_list"), ("articulation_points", "articulation_list")]
    {
        if let Some(list) = right.get(theirs) {
            assert_eq!(sorted(&report[ours]), sorted(list), "{name}: {ours}");
        }
    }
}

fn sorted(value: &Value) -> Value {
    let Some(items) = value.as_array() else { return value.clone() };
    let mut items: Vec<_> = items.iter().map(sorted).collect();
    items.sort_by_key(Value::to_string);
    items.into()
}

#[test]
#[ignore = "needs CORPUS"]
fn every_file_matches_with_no_flags() {
    check(|_, _| Some(""));
}

#[test]
#[ignore = "needs CORPUS"]
fn every_file_matches_under_bfs() {
    check(|_, nodes| {
        Some(if nodes <= 50_000 {
            "--protocol bfs --start random"
        } else {
            "--protocol bfs --start clean"
        })
    });
}

#[test]
#[ignore = "needs CORPUS"]
fn every_file_matches_under_bfs_freeze() {
    check(|_, nodes| {
        Some(match nodes {
            ..=50_000 => "--protocol bfs-freeze --start random",
            _ => "--protocol bfs-freeze --start clean",
        })
    });
}

#[test]
#[ignore = "needs CORPUS"]
fn every_operators_network_matches_on_threads() {
    check(|name, _| name.starts_with("zoo-").then_some("--engine threads --start random"));
}

/// A file with a pattern is ambiguous, and a note or a refusal that matches it will do.
#[test]
#[ignore = "needs CORPUS"]
fn every_misread_gives_what_was_meant_or_names_the_cause() {
    let sandbox = Sandbox::new();
    for (name, path, right) in files("misreads") {
        let flags = right["flags"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let ran = Ran::of(sandbox.command("run --json --graph").arg(&path).args(flags));
        let said = ran.stderr.replace(path.to_str().unwrap(), "");
        let forbidden = right["must_not_say"].as_str();
        assert!(forbidden.is_none_or(|words| !said.contains(words)), "{name}: {said}");
        let pattern = right.get("says").or(right.get("or_says")).and_then(Value::as_str);
        if !pattern
            .is_some_and(|pattern| Regex::new(&format!("(?-u){pattern}")).unwrap().is_match(&said))
        {
            assert!(right.get("says").is_none(), "{name}: {said}");
            compare(&name, &ran.json(), &right);
        }
    }
}
