//! The invariants of `docs/architecture.md` that show in the source's imports.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::in_project;

/// Each may import only those before it.
const ORDER: &str = "arena parallel text header language source diagnostics console syntax lalrpop_output loader scopes \
    lints quads flow optimize codegen c interpreter simulator advice program pipeline fix classroom";

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension(path.extension().unwrap_or("rs".as_ref()))],
    }
}

/// Each file of a module, without its tests.
fn sources_of(module: &str) -> Vec<(PathBuf, String)> {
    let mut files = files_under(&in_project(&format!("src/{module}")));
    files.retain(|file| file.extension().unwrap() == "rs" && !file.ends_with("tests.rs"));
    let without_tests = |file: PathBuf| {
        let text = fs::read_to_string(&file).unwrap();
        (file, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    };
    files.into_iter().map(without_tests).collect()
}

#[test]
fn imports_run_one_way() {
    let order: Vec<&str> = ORDER.split(' ').collect();
    let import = Regex::new(r"crate::(\w+|\{[^}]*\})").unwrap();
    for (rank, module) in order.iter().enumerate() {
        for (file, text) in sources_of(module) {
            for found in import.captures_iter(&text) {
                for name in found[1].split(['{', '}', ',', ' ']) {
                    assert!(!order[rank + 1..].contains(&name), "{file:?} imports {name}");
                }
            }
        }
    }
}

#[test]
fn back_ends_never_see_the_tree() {
    let from_syntax = Regex::new(r"syntax::[^;]*").unwrap();
    let harmless = Regex::new(r"^syntax::ast::(\{|\}|, |Mode|Operator|Relation)+$").unwrap();
    for module in ["flow", "optimize", "codegen", "c", "interpreter"] {
        for (file, text) in sources_of(module) {
            for found in from_syntax.find_iter(&text) {
                assert!(harmless.is_match(found.as_str()), "{file:?} has {}", found.as_str());
            }
        }
    }
}
