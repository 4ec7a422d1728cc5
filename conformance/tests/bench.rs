//! What `rexam bench` reads and reports. No time is held against a target here.

pub mod common;

use common::Folder;

const DEFINITIONS: &str = r#"
[[bench]]
model = "count"
name = "words"
regex = '[a-z]+'
haystack = { path = "words.txt" }
count = 3
engines = ["rust/regex"]

[[bench]]
model = "count"
name = "absent"
regex = 'a'
haystack = { path = "absent.txt" }
count = 1
engines = ["rust/regex"]
"#;

fn checkout(definitions: &str) -> Folder {
    let folder = Folder::default();
    folder.write("benchmarks/definitions/curated/mine.toml", definitions);
    folder.write("benchmarks/haystacks/words.txt", "one two three");
    folder
}

#[test]
fn a_checkout_of_rebar_is_read_and_what_is_skipped_is_named() {
    let report =
        checkout(DEFINITIONS).rexam(&["bench", "--json", ".", "--filter=mine"]).expect(0).json();
    for peer in ["regex", "fancy-regex", "pcre2-jit"] {
        assert!(report["search"][peer].as_f64() > Some(0.0), "{peer}");
    }
    assert_eq!(report["skipped"][0]["name"], "curated/mine/absent");
}

#[test]
fn a_wrong_result_is_not_timed() {
    let folder = checkout(&DEFINITIONS.replace("count = 3", "count = 4"));
    let report = folder.rexam(&["bench", "--json", ".", "--filter=mine"]).expect(1).json();
    assert!(report["search"]["regex"].is_null(), "{report}");
}

#[test]
fn a_set_of_rebar_is_timed_in_a_section_of_its_own() {
    let folder = checkout(&DEFINITIONS.replace("'[a-z]+'", "['t[a-z]+', '[a-z]+']"));
    let report = folder.rexam(&["bench", "--json", ".", "--filter=mine"]).expect(0).json();
    assert!(report["set_search"]["regex"].as_f64() > Some(0.0), "{report}");
    assert!(report["search"]["regex"].is_null(), "{report}");
}

#[test]
fn a_set_is_read_from_the_users_files_and_what_is_left_out_is_counted() {
    let folder = Folder::default();
    folder.write("plain.txt", "o+\n\n(?=t)\n");
    folder.write("more.jsonl", r#"{"pattern": "\\d\n?", "haystacks": ["4"]}"#);
    folder.write("text", "one\ntwo\n");
    let call = ["bench", "--json", "--set=plain.txt", "--set=more.jsonl", "--text=text"];
    let report = folder.rexam(&call).expect(0).json();
    assert_eq!(
        report["set"],
        serde_json::json!({ "patterns": 2, "left_out": 1, "text_bytes": 10 })
    );
    for section in ["set_search", "set_compile"] {
        assert!(report[section]["regex"].as_f64() > Some(0.0), "{report}");
    }

    folder.write("broken.jsonl", "\n{");
    folder.write("fancy.txt", "(?=t)");
    let refusals = [
        ("--set=plain.txt", "--text"),
        ("--set=broken.jsonl", "broken.jsonl:2"),
        ("--set=fancy.txt", "no pattern"),
    ];
    for (flag, cause) in refusals {
        let run = folder.rexam(&["bench", flag]).expect(2);
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
