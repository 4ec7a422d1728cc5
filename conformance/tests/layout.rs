//! What the compiler does not hold of the layout that `docs/architecture.md` describes.

pub mod common;

use common::in_checkout;
use regex::Regex;
use walkdir::WalkDir;

const ENGINE_ORDER: [&str; 10] = [
    "error",
    "unicode",
    "dialect",
    "syntax",
    "hir",
    "automata",
    "prefilter",
    "matchers",
    "meta",
    "api",
];

/// Each source file below the folder: its path from there, and its text without its tests.
fn sources(folder: &str) -> Vec<(String, String)> {
    let root = in_checkout(folder);
    let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests").next().unwrap().to_owned();
        (path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/"), code)
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "rs")).map(read).collect()
}

#[test]
fn a_module_of_the_engine_imports_only_from_those_before_it() {
    for (path, code) in sources("engine/src") {
        let mut later = ENGINE_ORDER.iter().skip_while(|module| !path.starts_with(*module)).skip(1);
        assert_eq!(later.find(|module| code.contains(&format!("crate::{module}"))), None, "{path}");
    }
}

#[test]
fn only_the_rules_the_subjects_and_the_suite_readers_name_a_dialect() {
    let may_name_one = Regex::new(
        r"(^|/)(dialect|subjects|bench|att|pcre2test|tests|adapters)/|judge/(properties|rule_tests)",
    )
    .unwrap();
    let naming = Regex::new(r"(?m)^[^/\n]*\bDialect::(?:\{\s*)?[A-Z][a-z]").unwrap();
    for (path, code) in ["engine/src", "conformance"].into_iter().flat_map(sources) {
        assert!(may_name_one.is_match(&path) || !naming.is_match(&code), "{path} names a dialect");
    }
}
