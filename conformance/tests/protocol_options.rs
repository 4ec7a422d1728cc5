//! The options that a greeting may offer.

pub mod common;

use common::{Folder, REXAM, rexam};
use serde_json::json;

/// The line with which our engine or the model answers a request.
fn served(dialect: &str, engine: &str, request: &str) -> String {
    let folder = Folder::default();
    folder.write("request", request);
    let input = std::fs::File::open(folder.path("request")).unwrap();
    let mut serve = std::process::Command::new(REXAM);
    let output = serve
        .args(["serve", "--dialect", dialect, "--engine", engine])
        .stdin(input)
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap().lines().nth(1).unwrap().to_owned()
}

#[test]
fn each_option_changes_the_answer() {
    for (dialect, request, part) in [
        (
            "rust",
            r#"{"pattern":".","haystacks":[[255]],"bytes":true,"replace":"$0a"}"#,
            r#""find":[[0,1]]"#,
        ),
        ("pcre2", r#"{"pattern":"(?<=a)a","haystacks":["aaa"],"starts":[2]}"#, r#""find":[[2,3]]"#),
        ("rust", r#"{"pattern":"a|ab","haystacks":["ab"],"longest":true}"#, r#""find":[[0,2]]"#),
        ("ecmascript", r#"{"pattern":".","flags":"","haystacks":["\ud83d"]}"#, r#""find":[[0,3]]"#),
        (
            "ecmascript",
            r#"{"pattern":"","flags":"","haystacks":["😀"],"split":true}"#,
            r#"["\ud83d","\ude00"]"#,
        ),
    ] {
        for engine in ["model", "meta"] {
            let line = served(dialect, engine, request);
            assert!(line.contains(part), "{engine}, {request}: {line}");
        }
    }
    let own =
        served("python", "model", r#"{"pattern":"a*","haystacks":["a"],"own_iteration":true}"#);
    assert!(own.contains(r#""find":[[0,1],[1,1]]"#), "{own}");
}

#[cfg(unix)]
mod with_a_script {
    use super::*;

    /// An adapter that gives one answer to every request.
    fn constant(greeting: &serde_json::Value, result: &str) -> String {
        format!(r#"echo '{greeting}'; while read -r _; do echo '{{"results":[{result}]}}'; done"#)
    }

    #[test]
    fn every_end_is_due_from_an_engine_that_reports_ends() {
        let folder = Folder::default();
        folder.write("case.toml", "[[test]]\nregex = 'a+?'\nhaystack = 'aab'\nends-only = true\n");
        let greeting = json!({ "protocol": 1, "name": "e", "version": "1", "dialect": "rust", "matches": "ends" });
        for (ends, status) in [("[1,2]", 0), ("[2]", 1), ("[1,2,3]", 1)] {
            let engine = constant(&greeting, &format!(r#"{{"ends":{ends}}}"#));
            folder.rexam(&["conform", "case.toml", "--subject-cmd", &engine]).expect(status);
        }
    }

    #[test]
    fn a_version_of_unicode_must_be_a_number() {
        let greeting = json!({ "protocol": 1, "name": "e", "version": "1", "dialect": "rust", "unicode": "new" });
        let run =
            rexam(&["check", "--subject-cmd", &constant(&greeting, "{}"), "a", "a"]).expect(2);
        assert!(run.stderr.contains("no version of Unicode"), "{}", run.stderr);
    }
}

#[test]
fn the_probe_knows_posix_and_go() {
    for (served, dialect, rule) in [
        ("gnu", "posix", "gnu-extensions"),
        ("gnu-basic", "posix-basic", "gnu-extensions"),
        ("go", "re2", "ten-digits-make-count"),
    ] {
        let engine = format!("{REXAM} serve --dialect {served}");
        let probed = rexam(&["probe", "--json", "--subject-cmd", &engine]).expect(0).json();
        assert_eq!([&probed["dialect"], &probed["rules"][rule]], [dialect, "true"]);
    }
}
