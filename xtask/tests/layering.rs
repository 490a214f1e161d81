//! The crates depend on each other as ARCHITECTURE.md says, the numerical ones stay away from files and terminals, and
//! no library changes its host's allocator.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_json::Value;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn dependencies_are_those_stated_and_point_one_way() {
    let page = std::fs::read_to_string(root().join("ARCHITECTURE.md")).unwrap();
    let mut stated = BTreeMap::new();
    for line in page.split("## Invariants").next().unwrap().lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let full_name = |name: &str| if name == "fjvote" { name.to_owned() } else { format!("fjvote-{name}") };
        let uses: BTreeSet<String> = cells[2].split(", ").filter(|name| !name.is_empty()).map(full_name).collect();
        assert!(uses.iter().all(|used| stated.contains_key(used)), "{} uses a crate below it", cells[1]);
        stated.insert(cells[1].to_owned(), uses);
    }

    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = std::process::Command::new(env!("CARGO")).args(arguments).current_dir(root()).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let uses = |package: &Value| {
        let normal =
            package["dependencies"].as_array().unwrap().iter().filter(|dependency| dependency["kind"].is_null());
        (name(package), normal.map(name).filter(|name| name.starts_with("fjvote")).collect())
    };
    assert_eq!(metadata["packages"].as_array().unwrap().iter().map(uses).collect::<BTreeMap<_, _>>(), stated);
}

/// Every source file of a crate, with its text.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    let mut paths = vec![folder.join("src")];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let source = std::fs::read_to_string(&path).unwrap();
            found.push((path, source));
        }
    }
    found
}

#[test]
fn the_numerical_crates_touch_no_file_or_terminal() {
    let crates = ["graph", "voting", "dynamics", "fit", "walks", "baselines", "scenarios", "select", "analysis"];
    for (path, source) in crates.iter().flat_map(|name| sources(&root().join(format!("crates/fjvote-{name}")))) {
        for banned in ["std::fs", "std::env", "std::process", "println!", "stdout", "stderr"] {
            assert!(!source.contains(banned), "{} has {banned}", path.display());
        }
    }
}

#[test]
fn only_the_command_sets_up_the_allocator() {
    let sets_it_up = |source: &str| ["mallopt", "global_allocator"].iter().any(|name| source.contains(name));
    let crates = root().join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let found: Vec<PathBuf> =
        crates.filter(|folder| sources(folder).iter().any(|(_, source)| sets_it_up(source))).collect();
    assert_eq!(found, [root().join("crates/fjvote-cli")]);
}
