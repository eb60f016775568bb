//! Each layer of the source uses only those before it.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 6] = ["scenario", "plan", "models", "analysis", "output", "cli"];
/// What every layer may use.
const BELOW_ALL: [&str; 4] = ["error", "progress", "prose", "VERSION"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn no_layer_uses_a_later_one() {
    for (at, layer) in LAYERS.iter().enumerate() {
        for path in sources(
            &Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("src")
                .join(layer),
        ) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            for used in code.flat_map(|line| line.split("crate::").skip(1)) {
                let name = used.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                let is_allowed = BELOW_ALL.contains(&name) || LAYERS[..=at].contains(&name);
                assert!(is_allowed, "{} uses crate::{used}", path.display());
            }
        }
    }
}
