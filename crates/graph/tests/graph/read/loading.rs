//! From a path or a generator's name to a network.

use selfstab_graph::{Format, LoadOptions, load, load_all};

use super::{file, gzip, shape, unnamed};

fn error(spec: &str) -> String {
    load(spec, &LoadOptions::default()).unwrap_err().to_string()
}

#[test]
fn a_path_that_is_no_file_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("backbone.csv"), "a,b\n").unwrap();
    let path = folder.path().to_str().unwrap();
    assert!(error(path).contains("this is a folder"));
    assert!(error(&format!("{path}/backbnoe.csv")).contains("backbone.csv`?"));
    assert!(error("gird:8x8").contains("did you mean `grid:8x8`?"));
}

#[test]
fn a_generator_takes_no_options_for_files() {
    assert_eq!(shape(&load("path:3", &LoadOptions::default()).unwrap().network), "0-1 1-2");
    let error = load("path:3", &unnamed().parallel("keep").1).unwrap_err();
    assert!(error.to_string().contains("--parallel applies to files"));
}

#[test]
fn every_graph_of_a_list_can_be_loaded() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, gzip(b">A geng\nA_\nBw\n:Bd\n;f\n")).unwrap();
    let graphs = load_all(file.path().to_str().unwrap(), &LoadOptions::default()).unwrap();
    let shapes: Vec<_> = graphs.iter().map(|graph| shape(&graph.network)).collect();
    assert_eq!(shapes, ["0-1", "0-1 0-2 1-2", "0-1 1-2", "1-2 0"]);
}

#[test]
fn content_outweighs_the_name_and_the_flag_outweighs_both() {
    assert_eq!(file("f.csv").reads("graph { a -- b }", "a-b").format, Some(Format::Dot));
    file("F.GML.gz").refuses(gzip(b"1 2\n"), "expected a key");
    unnamed().format("edgelist").warns("3 3\n2 3\n1 3\n1 2\n", "2-3 1-3 1-2", "self-loop");
    file("f.sif").refuses("a pp b\n", "SIF, which has no reader here");
    for text in ["graph TD\na --> b\n", "<NUMBER OF ZONES> 2\n1 2\n", "NODES 2\nlabel x y\n"] {
        file("f.graph").refuses(text, "which has no reader here");
    }
    assert!("grapml".parse::<Format>().unwrap_err().to_string().contains("`graphml`?"));
}

#[test]
fn an_error_gives_its_line() {
    let error = selfstab_graph::read(b"a b\r\n\r\nb\r\n", "f", &LoadOptions::default());
    assert_eq!(error.unwrap_err().line(), Some(3));
}
