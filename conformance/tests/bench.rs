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
