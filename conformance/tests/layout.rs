//! The source keeps to the layout that `docs/architecture.md` describes.

pub mod common;

use std::path::{Path, PathBuf};

use common::in_checkout;
use regex::Regex;
use walkdir::WalkDir;

const CRATES: [&str; 2] = ["engine", "conformance"];

/// The crate's modules, from the block that opens the page.
fn documented_order(name: &str) -> Vec<String> {
    let page = std::fs::read_to_string(in_checkout("docs/architecture.md")).unwrap();
    let row = Regex::new(&format!(r"(?m)^{name}/ +(\w+(?:\s+-> \w+)+)")).unwrap();
    let modules = &row.captures(&page).expect("the page gives no order")[1];
    modules.split("->").map(|module| module.trim().to_owned()).collect()
}

/// Each source file of the crate's library but `lib.rs`: its path within `src`, and its text.
fn sources(name: &str) -> Vec<(PathBuf, String)> {
    let root = PathBuf::from(in_checkout(&format!("{name}/src")));
    let mut sources = Vec::new();
    for entry in WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let relative = path.strip_prefix(&root).unwrap().to_owned();
        let is_source = relative.extension().is_some_and(|extension| extension == "rs");
        if is_source && relative != Path::new("lib.rs") && !relative.starts_with("bin") {
            sources.push((relative, std::fs::read_to_string(path).unwrap()));
        }
    }
    sources
}

fn module_of(path: &Path) -> &str {
    path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs")
}

/// The top-level modules that a file names, by `crate::` or by enough `super::` to leave its own.
fn imports(path: &Path, text: &str) -> Vec<String> {
    let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
    // A test module lies one level further in, so there `super` goes less far.
    let outside_tests = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    let mut modules = Vec::new();
    for (prefix, text) in [("crate::".to_owned(), text), ("super::".repeat(depth), outside_tests)] {
        let import = Regex::new(&format!(r"\b{prefix}(?:(\w+)|\{{([^;]*)\}};)")).unwrap();
        for found in import.captures_iter(text) {
            let names = found.get(1).or(found.get(2)).unwrap().as_str().split(',');
            modules.extend(names.map(|name| name.trim().split("::").next().unwrap().to_owned()));
        }
    }
    modules
}

fn later_imports(order: &[String], path: &Path, text: &str) -> Vec<String> {
    let place = |name: &str| order.iter().position(|module| module == name);
    let own = place(module_of(path)).unwrap_or_else(|| panic!("the docs do not list {path:?}"));
    imports(path, text).into_iter().filter(|module| place(module) > Some(own)).collect()
}

#[test]
fn a_module_imports_only_from_those_before_it() {
    for name in CRATES {
        let order = documented_order(name);
        for (path, text) in sources(name) {
            assert_eq!(later_imports(&order, &path, &text), [""; 0], "in {name}/src/{path:?}");
        }
    }
}

#[test]
fn an_import_against_the_order_is_seen() {
    let order = documented_order("conformance");
    for line in ["use crate::cli::X;", "use crate::{case, cli};", "use super::super::cli::X;"] {
        assert_eq!(later_imports(&order, Path::new("judge/panel.rs"), line), ["cli"], "{line}");
    }
}

#[test]
fn no_file_but_the_errors_lies_beside_lib_rs() {
    for (path, _) in CRATES.into_iter().flat_map(sources) {
        assert!(path.iter().count() > 1 || path == Path::new("error.rs"), "{path:?}");
    }
}

#[test]
fn only_the_rules_the_subjects_and_the_suite_readers_name_a_dialect() {
    let may_name_one = [
        "dialect",
        "subjects",
        "bench",
        "conform/att",
        "conform/pcre2test",
        "judge/properties.rs",
        "judge/rule_tests.rs",
    ];
    let naming = Regex::new(r"(?m)^[^/\n]*\bDialect::(?:\{\s*)?[A-Z][a-z]").unwrap();
    for (path, text) in CRATES.into_iter().flat_map(sources) {
        let outside_tests = text.split("#[cfg(test)]\nmod tests").next().unwrap();
        let is_allowed = may_name_one.iter().any(|place| path.starts_with(place));
        assert!(is_allowed || !naming.is_match(outside_tests), "{path:?} names a dialect");
    }
}
