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
    folder.write("text", "one\r\ntwo\n");
    folder.write("empty", "");
    let call =
        ["bench", "--json", "--set=empty", "--set=plain.txt", "--set=more.jsonl", "--text=text"];
    let report = folder.rexam(&call).expect(0).json();
    assert_eq!(
        report["set"],
        serde_json::json!({ "patterns": 2, "left_out": 1, "text_bytes": 11 })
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

#[test]
fn each_pattern_of_a_file_is_timed_on_the_samples_or_on_a_text() {
    let folder = Folder::default();
    folder.write(
        "mine.jsonl",
        "{\"pattern\": \"(o)+\", \"haystacks\": [\"foo\"]}\n\n{\"pattern\": \"o(?!o)\"}",
    );
    folder.write("text", "one\ntwo\n");
    for text in [&[][..], &["--text=text"]] {
        let call = [&["bench", "--json", "--file=mine.jsonl", "--peer=pcre2-jit"], text].concat();
        let report = folder.rexam(&call).expect(0).json();
        assert_eq!(report["benchmarks"][1]["name"], "mine.jsonl:3 o(?!o)");
        for section in ["search", "lookaround"] {
            assert!(report[section]["pcre2-jit"].as_f64() > Some(0.0), "{report}");
            assert!(report[section]["regex"].is_null());
        }
    }
    folder.write("broken.txt", "(");
    let run = folder.rexam(&["bench", "--file=broken.txt", "--text=text"]).expect(2);
    assert!(run.stderr.contains("no engine takes"), "{}", run.stderr);
}

#[test]
fn per_line_means_nothing_without_a_path() {
    let definitions = r#"[[bench]]
name = "listed"
model = "count"
regex = { patterns = ["one", "two"], per-line = "alternate" }
haystack = "one two"
count = 2"#;
    let report =
        checkout(definitions).rexam(&["bench", "--json", ".", "--filter=mine"]).expect(0).json();
    assert_eq!(report["benchmarks"][0]["section"], "set_search");
}

#[test]
fn the_hunt_times_each_pattern_and_names_an_engine_that_fails_on_long_text() {
    let serve = format!("'{}' serve --dialect rust --engine meta", common::REXAM);
    let short_only =
        r#"while read -r line && [ ${#line} -lt 1700 ]; do printf '%s\n' "$line"; done"#;
    let subject = format!("{short_only} | {serve}");
    let folder = Folder::default();
    let call =
        ["bench", "--json", "--hunt", "--seed=1", "--patterns=3", "--peer=regex", "--out=cases"];
    let report = folder.rexam(&[&call[..], &["--subject-cmd", &subject]].concat()).expect(0).json();
    for (ratios, section) in [(0, "search"), (1, "short_text")] {
        assert_eq!(report["ratios"][ratios]["section"], section);
        assert_eq!(report["ratios"][ratios]["benchmarks"], 3);
    }
    let growth = report["growth"].as_array().unwrap();
    let failures: Vec<_> = growth.iter().filter(|entry| entry["engine"] == "rexam-meta").collect();
    assert_eq!(failures.len(), 3, "{report}");
    assert!(
        failures.iter().all(|failure| failure["fails"].is_string() && failure["bytes"].as_u64() >= Some(1_280))
    );
    folder.rexam(&["bench", "--file=cases/growth-1.jsonl", "--peer=regex"]).expect(0);
}
