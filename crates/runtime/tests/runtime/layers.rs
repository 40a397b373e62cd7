//! The runtime's imports run one way, as `docs/architecture.md` says.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 7] = ["base", "model", "machine", "engine", "control", "record", "execute"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn each_layer_uses_only_those_below_it_and_knows_of_no_bridge() {
    for (height, layer) in LAYERS.into_iter().enumerate() {
        let files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer));
        assert!(!files.is_empty());
        for file in files {
            let text = std::fs::read_to_string(&file).unwrap();
            assert!(!text.contains("bridge") && !text.contains("Connectivity"), "{file:?}");
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let allowed = LAYERS[..=height].iter().any(|below| path.starts_with(below));
                assert!(allowed, "{file:?} uses crate::{path}");
            }
        }
    }
}
