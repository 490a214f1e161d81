//! Within a crate, the files depend on each other one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The crates that keep to it.
const CRATES: [&str; 3] = ["fjvote-io", "fjvote-select", "fjvote-py"];

/// A module's path below the crate's root.
type Module = Vec<String>;

fn read_modules(folder: &Path, module: &[String], sources: &mut BTreeMap<Module, String>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = if name == "mod" || name == "lib" { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            read_modules(&path, &inner, sources);
        } else if inner.last().is_none_or(|name| name != "tests") {
            let source = std::fs::read_to_string(&path).unwrap();
            let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            sources.insert(inner, code.lines().filter(|line| !line.trim_start().starts_with("//")).collect());
        }
    }
}

/// The paths that a text starts with, with braces expanded, and what follows them.
fn paths(text: &str) -> (Vec<Module>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.starts_with('}') {
            let (some, after) = paths(rest);
            all.extend(some);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',').trim_start();
        }
        return (all, &rest[1..]);
    }
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![Vec::new()], rest), paths);
    (tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect(), rest)
}

/// The files that each file names: through `crate::`, through `super::`, or as its own child.
fn imports(sources: &BTreeMap<Module, String>) -> BTreeMap<Module, BTreeSet<Module>> {
    let file_of = |mut path: Module| {
        while !sources.contains_key(&path) {
            path.pop();
        }
        path
    };
    let imports_of = |module: &Module, source: &str| {
        let mut starts = vec![("crate::".to_owned(), Vec::new())];
        starts.extend(module.split_last().map(|(_, parent)| ("super::".to_owned(), parent.to_vec())));
        for child in sources.keys().filter(|other| other.split_last().is_some_and(|(_, parent)| parent == module)) {
            starts.push((format!("{}::", child[module.len()]), child.clone()));
        }
        let mut used = BTreeSet::new();
        for (word, base) in starts {
            for (position, _) in source.match_indices(&word) {
                // `pub(in crate::a)` says who may use an item, and uses nothing.
                if source[..position].ends_with("pub(in ") {
                    continue;
                }
                let (named, _) = paths(&source[position + word.len()..]);
                used.extend(named.into_iter().map(|path| file_of([base.clone(), path].concat())));
            }
        }
        used.remove(module);
        used
    };
    sources.iter().map(|(module, source)| (module.clone(), imports_of(module, source))).collect()
}

/// The files that are in a circle of imports, or import one that is.
fn circular(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let mut left = imports(sources);
    while let Some(free) = left.keys().find(|&file| left[file].iter().all(|used| !left.contains_key(used))).cloned() {
        left.remove(&free);
    }
    left.keys().map(|module| module.join("/")).collect()
}

#[test]
fn no_files_import_each_other() {
    for name in CRATES {
        let mut sources = BTreeMap::new();
        read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../crates/{name}/src")), &[], &mut sources);
        assert_eq!(circular(&sources), Vec::<String>::new(), "in {name}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let check = |files: &[(&str, &str)]| {
        let module = |name: &str| name.split_terminator('/').map(String::from).collect();
        circular(&files.iter().map(|(name, source)| (module(name), source.to_string())).collect())
    };
    assert!(check(&[("", "pub use a::A;"), ("a", "use crate::b::B;"), ("b", "")]).is_empty());
    assert_eq!(check(&[("", ""), ("a", "use crate::{c, b::{B, D}};"), ("b", "crate::a::f()"), ("c", "")]), ["a", "b"]);
    assert!(check(&[("", ""), ("a", "use b::B;"), ("a/b", "pub(in crate::a) struct B;")]).is_empty());
    assert_eq!(check(&[("", "pub use a::A;"), ("a", "use crate::B;")]), ["", "a"]);
    assert_eq!(check(&[("", ""), ("a", "use b::B;"), ("a/b", "use super::A;")]), ["a", "a/b"]);
}
