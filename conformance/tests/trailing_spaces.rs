//! The hint on a pcre2test file whose trailing spaces an editor has changed.

pub mod common;

use common::{Folder, REXAM};

/// What each failure says was expected.
fn failures(file: &str, subject: &str) -> Vec<String> {
    let arguments = ["conform", "testoutput", "--json", subject];
    let report = Folder::default().write("testoutput", file).rexam(&arguments).expect(1).json();
    let all = report["failures"].as_array().unwrap();
    assert!(!all.is_empty(), "{file}");
    all.iter().map(|failure| failure["expected"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_failure_that_comes_of_trailing_spaces_says_so() {
    for file in [
        "/a /\n    a b\n 0: a\n",
        "/a/\n    a b\n 0: a  \n",
        "/a( )b/\n    a b\n 0: a b\n 1:\n",
        "/(x)?(a)/\n    a\n 0: a\n 1: <unset> \n 2: a\n",
        "/a/aftertext\n    ab\\x20\n 0: a\n 0+ b\n",
        "/a/replace=x\n    a\\x20\n 1: x\n",
        "/a \nb/\n    a\\nb\n 0: a\\x0ab\n",
        "/a\nb/\n    a \\nb\n 0: a \\x0ab\n",
    ] {
        for expected in failures(file, "--subject=pcre2") {
            assert!(expected.contains("spaces at the end"), "{file}: {expected}");
        }
    }
}

#[test]
fn no_other_failure_does() {
    for file in
        ["/a /\n    a b\n 0: b\n", "/(a) /\n    a b\n 0: a\n 1: b\n", "/a \nb/\n    c\n 0: c\n"]
    {
        for expected in failures(file, "--subject=pcre2") {
            assert!(!expected.contains("hint"), "{file}: {expected}");
        }
    }
}

#[cfg(unix)]
#[test]
fn an_engine_that_is_wrong_by_a_space_is_not_excused() {
    let stopping_short = format!(
        r#"--subject-cmd='{REXAM}' serve --dialect pcre2 --engine meta |
            while read -r line; do echo "$line" | sed 's/0,2/0,1/g'; done"#
    );
    assert_eq!(failures("/a ?/\n    a b\n 0: a \n", &stopping_short), [r#""a ""#]);
}
