//! The text of `minimize --as report`. `real_engines.rs` runs the programs that it holds.
#![cfg(unix)]

pub mod common;

use common::{impostor, rexam};
use insta::assert_snapshot;

/// Which PCRE2 is linked depends on the machine, and rexam's own version on the release.
fn without_versions(report: &str) -> String {
    let versions = regex::Regex::new(r"\b(pcre2\S*|rexam) \d+(\.\d+)+").unwrap();
    versions.replace_all(report, "$1 VERSION").into_owned()
}

#[test]
fn a_fault_of_a_crate_has_a_test_and_cures() {
    let case = ["--dialect=fancy", "--pattern=(a?)+", "--haystack=aa"];
    let run = rexam(&[&["minimize", "--as=report"], &case[..]].concat()).expect(0);
    assert_snapshot!("crate", without_versions(&run.stdout));
}

#[test]
fn an_engine_with_an_adapter_gets_a_program_and_any_other_gets_steps() {
    for (name, claimed, followed) in [
        ("python-re", "python", "rust"),
        ("node", "ecmascript", "pcre2"),
        ("re2", "re2", "pcre2"),
        ("java", "java", "rust"),
        ("mine", "pcre2", "rust"),
    ] {
        let report = impostor::report(name, claimed, followed, &["--pattern=a$", "--haystack=a\n"]);
        assert_snapshot!(name, without_versions(&report));
    }
}

#[test]
fn a_wrong_replacement_has_the_rule_of_the_template() {
    let case = ["--pattern=a", "--haystack=a", "--replace=$0"];
    let report = impostor::report("python-re", "python", "rust", &case);
    assert_snapshot!("replacement", without_versions(&report));
}

#[test]
fn markup_in_a_name_stays_text() {
    let report = impostor::report("<b>*x*", "rust", "pcre2", &["--pattern=\\Q", "--haystack="]);
    assert_snapshot!("markup", without_versions(&report));
}

#[test]
#[ignore = "it needs Java"]
fn the_program_for_java_passes_where_java_is_right() {
    for (followed, case) in [
        ("rust", &["--pattern=$", "--haystack=\n"][..]),
        ("re2", &[r"--pattern=\d", "--haystack=𝟘"]),
        ("python", &["--pattern=a", "--haystack=a", "--replace=$0"]),
        ("rust", &["--pattern=a", "--haystack=a", "--replace=$9"]),
        ("rust", &["--pattern=a?", "--haystack=ab", "--split"]),
        ("rust", &["--pattern=(?=a)", "--haystack=a"]),
    ] {
        impostor::passes_its_program("java", "java", followed, case);
    }
}
