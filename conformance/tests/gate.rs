//! `explain` and `compare` as a gate for a repository's own patterns.

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

fn with_entries(entries: &[Value]) -> Folder {
    let folder = Folder::default();
    folder
        .write("list.jsonl", entries.iter().map(|entry| format!("{entry}\n")).collect::<String>());
    folder
}

fn explained(entries: &[Value]) -> Value {
    let run = with_entries(entries).rexam(&["explain", "--json", "--file=list.jsonl"]);
    run.expect(0).json()["patterns"].take()
}

#[test]
fn every_command_takes_the_flags_of_a_pattern() {
    for dialect in ["rust", "pcre2", "ecmascript", "python", "oniguruma", "posix"] {
        let entry = |flags| json!({ "pattern": "^(a|A)+$", "dialect": dialect, "flags": flags });
        let entries = explained(&[entry("i"), entry("")]);
        assert_eq!(entries[0]["backtracking"], "exponential", "{dialect}");
        assert_eq!(entries[1]["backtracking"], "linear", "{dialect}");
    }
    let found = rexam(&["check", "--json", "--flags=i", "a", "A"]).expect(0).json();
    assert_eq!(found["answers"]["regex"]["results"][0]["is_match"], true);
    let set = rexam(&["check", "--json", "--flags=i", "--also=b", "a", "B"]).expect(0).json();
    assert_eq!(set["answers"]["regex"]["results"][0]["set"], json!([1]));
    rexam(&["equal", "--flags=i", "a", "A"]).expect(0);
    rexam(&["equal", "a", "A"]).expect(1);
    rexam(&["compare", "--from=pcre2", "--to=rust", "--flags=m", "a$"]).expect(0);
    rexam(&["compare", "--from=pcre2", "--to=rust", "a$"]).expect(1);

    let never_matched = |flags: &str| {
        let folder = with_entries(&[json!({ "pattern": r"a$\nb", "flags": flags })]);
        let report = folder.rexam(&["fuzz", "--json", "--file=list.jsonl"]).expect(0).json();
        report["listed"]["never_matched"].as_array().unwrap().len()
    };
    assert_eq!([never_matched("m"), never_matched("")], [0, 1]);

    let folder =
        with_entries(&[json!({ "pattern": "a" }), json!({ "pattern": "b", "flags": "Q" })]);
    for command in ["explain", "fuzz", "bench"] {
        let refusal = folder.rexam(&[command, "--file=list.jsonl"]).expect(2).stderr;
        assert!(refusal.contains("list.jsonl:2: there is no flag 'Q'"), "{refusal}");
    }
}

#[test]
fn what_is_not_understood_gets_a_warning() {
    let folder = with_entries(&[
        json!({ "pattern": "/usr/", "flag": "i" }),
        json!({ "pattern": "/^(a+)+$/gi", "flag": "i", "dialect": "python" }),
    ]);
    let warnings =
        folder.rexam(&["explain", "--dialect=pcre2", "--file=list.jsonl"]).expect(0).stderr;
    let warnings: Vec<&str> = warnings.lines().collect();
    assert_eq!(warnings.len(), 3, "{warnings:?}");
    assert!(warnings[0].contains("list.jsonl:1: the key \"flag\" is not understood"));
    assert!(warnings[1].contains("list.jsonl:2: `/^(a+)+$/gi` looks like a pasted literal"));
    assert!(warnings[2].contains("names the dialect python, and is read as pcre2"));
}

#[test]
fn a_pattern_that_is_matched_at_one_position_is_not_tried_from_each() {
    let entry = |pattern, anchored| json!({ "pattern": pattern, "anchored": anchored });
    let entries = explained(&[entry(r"\s+x", false), entry(r"\s+x", true), entry("a*a*b", true)]);
    let degrees: Vec<&Value> = (0..3).map(|index| &entries[index]["degree"]).collect();
    assert_eq!(degrees, [&json!(2), &Value::Null, &json!(2)]);
    rexam(&["explain", "--anchored", "--fail-on=unknown", r"\s+x"]).expect(0);
}

#[test]
fn only_a_new_pattern_fails_once_the_others_are_accepted() {
    let explain = ["explain", "--dialect=pcre2", "--fail-on=polynomial"];
    for command in [explain, ["compare", "--from=pcre2", "--to=rust"]] {
        let folder = Folder::default();
        let run = |list: &str, option: &str| {
            folder.write("list", list).rexam(&[&command[..], &["--file=list", option]].concat())
        };
        run("x\na+$\n(a+)+$", "--out=accepted").expect(1);
        let moved = run("(a+)+$\ny\na+$", "--known=accepted").expect(0).stdout;
        assert!(moved.contains("0 new and 2 accepted") && !moved.contains("(a+)+"), "{moved}");
        let added = run("a+$\nb+$", "--known=accepted").expect(1).stdout;
        assert!(added.contains("b+$") && added.contains("1 accepted finding no"), "{added}");
        run(r#"{"pattern": "a+$", "flags": "i"}"#, "--known=accepted").expect(1);
        run("x", "--known=missing").expect(2);
    }
}

#[test]
fn a_finding_of_one_gate_opens_no_other() {
    let folder = Folder::default();
    let port =
        |to: &str, option: &str| folder.rexam(&["compare", "--from=pcre2", to, option, "a+$"]);
    port("--to=rust", "--out=accepted").expect(1);
    port("--to=rust", "--known=accepted").expect(0);
    port("--to=fancy", "--known=accepted").expect(1);
}

#[test]
fn a_stored_finding_still_accepts_its_pattern() {
    let stored = "format = 1\n[[test]]\ndialect = 'ecmascript'\nregex = 'a+$'\nhaystack = ''\n\
        case-insensitive = true\nunicode = false\n\
        [test.finding]\nverdict = 'polynomial'\nsubject = 'backtracking'\n";
    let call = [
        "explain",
        "-d",
        "ecmascript",
        "--flags=gi",
        "--fail-on=unknown",
        "--known=one.toml",
        "a+$",
    ];
    Folder::default().write("one.toml", stored).rexam(&call).expect(0);
}

#[test]
fn results_point_at_the_source() {
    let folder = with_entries(&[
        json!({ "pattern": "(?:[a](b){1})?c+$", "id": "tail", "file": "./src/my rules.js", "line": 12 }),
        json!({ "pattern": "a" }),
        json!({ "pattern": "b+$", "id": 7 }),
    ]);
    let explain = ["explain", "--dialect=pcre2", "--fail-on=polynomial"];
    for command in [explain, ["compare", "--from=pcre2", "--to=rust"]] {
        let run = |option| {
            folder.rexam(&[&command[..], &["--file=list.jsonl", option]].concat()).expect(1)
        };
        let first = run("--json").json()["patterns"][0].take();
        assert_eq!(
            json!([first["id"], first["file"], first["line"]]),
            json!(["tail", "./src/my rules.js", 12])
        );
        let text = run("--sarif=out.sarif").stdout;
        assert!(
            text.contains("(tail, ./src/my rules.js:12)") && text.contains("(7, line 3)"),
            "{text}"
        );

        let log: Value = serde_json::from_str(&folder.read("out.sarif")).unwrap();
        let results = log["runs"][0]["results"].as_array().unwrap();
        let place = |result: &Value| {
            let place = &result["locations"][0]["physicalLocation"];
            json!([result["level"], place["artifactLocation"]["uri"], place["region"]["startLine"]])
        };
        let places: Value = results.iter().map(place).collect();
        assert_eq!(places, json!([["error", "src/my%20rules.js", 12], ["error", "list.jsonl", 3]]));
        let message = results[0]["message"]["text"].as_str().unwrap();
        assert!(message.starts_with("tail: ") && message.contains(r"\[a\](b){{1}}"), "{message}");
    }
}
