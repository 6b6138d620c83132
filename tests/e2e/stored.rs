//! Configurations and manifests that users have stored must open whole in every later release.
//! Never edit a file in tests/stored: add another.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::scratch::{Outcome, Scratch};

fn stored(extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1");
    let files = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.extension().unwrap() == extension)
        .collect()
}

fn json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn every_stored_file_gives_the_core_that_it_gave() {
    let manifests = stored("json");
    assert!(manifests.len() >= 4 && manifests.len() == stored("toml").len());
    for manifest in manifests {
        let then = json(&manifest);
        for source in [manifest.with_extension("toml"), manifest] {
            let scratch = Scratch::new();
            Outcome::of(
                scratch
                    .command(env!("CARGO_BIN_EXE_gen-verilog"))
                    .arg(&source),
            )
            .succeeded();
            let name = then["config"]["name"].as_str().unwrap();
            let now = json(&scratch.path(format!("out/{name}.json")));
            for (key, value) in then["config"].as_object().unwrap() {
                assert_eq!(&now["config"][key], value, "{key} of {source:?}");
            }
            // The plan and the latency may improve.
            for field in ["format", "ports", "rtl", "simulation", "window", "kernel"] {
                assert_eq!(now[field], then[field], "{field} of {source:?}");
            }
        }
    }
}

#[test]
fn every_key_has_a_stored_value_other_than_its_default() {
    let configs: Vec<Value> = stored("json")
        .iter()
        .map(|path| json(path)["config"].take())
        .collect();
    for key in pipefft_hdl::config::KEYS {
        let default = key.value(&Default::default());
        let differs = |config: &Value| config.get(key.name).is_some_and(|value| *value != default);
        assert!(
            configs.iter().any(differs),
            "store a file that uses `{}`",
            key.name
        );
    }
}
