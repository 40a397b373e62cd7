//! In every crate, the imports between top-level modules run one way. In the runtime and the
//! command, so do those between the modules of each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use crate::support::project;

/// The code of a module, without its comments and its files of tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") || path.ends_with("tests.rs") {
        return String::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first segments of the paths in `a::b` or `{a::b, C}`.
fn heads(paths: &str) -> impl Iterator<Item = &str> {
    paths.split(['{', ',', '}']).filter_map(|path| path.trim().split("::").next())
}

/// Each top-level module of the crate, with those that it uses.
fn imports(sources: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let paths = r"(\{[^}]*\}|[A-Za-z_]+)";
    let export = Regex::new(&format!(r"pub use ([a-z_]+)::(?:[a-z_]+::)*{paths}")).unwrap();
    let import = Regex::new(&format!("crate::{paths}")).unwrap();
    let root = code(&sources.join("lib.rs"));
    let mut homes = BTreeMap::new();
    for (_, [module, names]) in export.captures_iter(&root).map(|found| found.extract()) {
        homes.extend(heads(names).map(|name| (name, module)));
    }
    let module = |path: &Path| {
        let code = code(path);
        let names = import.captures_iter(&code).flat_map(|found| heads(found.extract::<1>().1[0]));
        let used = names.filter(|name| !name.is_empty());
        let used = used.map(|name| homes.get(name).copied().unwrap_or(name).to_owned());
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), used.collect())
    };
    sources.read_dir().unwrap().map(|entry| module(&entry.unwrap().path())).collect()
}

/// Each module of `folder`, with those of the same folder that it uses.
fn sibling_imports(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let name = folder.file_name().unwrap().to_str().unwrap();
    let import =
        |prefix: &str| Regex::new(&format!(r"(?:{prefix})::(\{{[^}}]*\}}|[a-z_]+)")).unwrap();
    let (from_file, from_folder) =
        (import(&format!("use super|crate::{name}")), import(&format!("crate::{name}")));
    let module = |path: &Path| {
        let (code, import) = (code(path), if path.is_dir() { &from_folder } else { &from_file });
        let used = import.captures_iter(&code).flat_map(|found| heads(found.extract::<1>().1[0]));
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), used.map(str::to_owned).collect())
    };
    folder.read_dir().unwrap().map(|entry| module(&entry.unwrap().path())).collect()
}

fn assert_no_circle(mut left: BTreeMap<String, BTreeSet<String>>) {
    while !left.is_empty() {
        let is_lowest = |name: &&String| {
            left[*name].iter().all(|used| used == *name || !left.contains_key(used))
        };
        let lowest = left.keys().find(is_lowest);
        left.remove(&lowest.unwrap_or_else(|| panic!("a circle: {left:#?}")).clone());
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    assert!(imports(&project("crates/cli/src"))["commands"].contains("output"));
    assert!(imports(&project("crates/graph/src"))["reference"].contains("network"));
    for entry in project("crates").read_dir().unwrap() {
        assert_no_circle(imports(&entry.unwrap().path().join("src")));
    }
}

#[test]
fn no_modules_of_a_folder_import_each_other_in_a_circle() {
    assert!(sibling_imports(&project("crates/runtime/src/machine"))["processor"].contains("owner"));
    for sources in ["crates/runtime/src", "crates/cli/src"] {
        let entries = project(sources).read_dir().unwrap().map(|entry| entry.unwrap().path());
        entries
            .filter(|path| path.is_dir())
            .for_each(|folder| assert_no_circle(sibling_imports(&folder)));
    }
}
