//! Holds the dialects that have no built-in peer against their own engines. `.ci/run` runs these.

pub mod common;

use common::{Folder, REXAM, impostor, in_checkout, rexam};
use serde_json::json;

fn confirms(adapter: &str, dialect: &str, rules: serde_json::Value) {
    let command = format!("{REXAM} adapter {adapter}");
    let probed = rexam(&["probe", "--json", "--subject-cmd", &command]).expect(0).json();
    let profile = ["dialect", "rules", "without"].map(|key| probed[key].clone());
    assert_eq!(profile, [json!(dialect), rules, json!([])]);

    let suite = in_checkout(&format!("conformance/suite/{dialect}.toml"));
    let of_replacing = in_checkout("conformance/suite/replace.toml");
    rexam(&["conform", &suite, &of_replacing, "--subject-cmd", &command]).expect(0);

    // Any finding fails but those of the engine's own faults, which have been accepted one by one.
    let accepted = in_checkout(&format!("conformance/tests/accepted/{adapter}"));
    let fuzz = ["fuzz", "--json", "--seed=1", "--patterns=3000", "--known", &accepted];
    let run = Folder::default().rexam(&[&fuzz[..], &["--subject-cmd", &command]].concat());
    let run = run.expect(0).json();
    let counts = run["subjects"].as_object().unwrap().values().next().unwrap();
    assert!(counts["agreed"].as_u64().unwrap() > 40_000, "{counts}");
    assert_eq!(run["postponed"], 0);
    assert_eq!(run["rejections"]["patterns"], 0, "{}", run["rejections"]);
}

#[test]
#[ignore = "it needs Node"]
fn a_version_of_unicode_predicts_a_class_with_strings() {
    let node = format!("{REXAM} adapter node");
    let check = ["check", "--json", "--flags=iv", "--subject-cmd", &node, r"[ß\q{}]", "\u{1DF95}"];
    assert_eq!(rexam(&check).expect(0).json()["unicode_differences"][0], "U+1DF95");
}

#[test]
#[ignore = "it needs Node"]
fn no_law_takes_a_character_for_one_unit() {
    let node = format!("{REXAM} adapter node");
    for pattern in ["", ".*", "[^ab]", "..a"] {
        rexam(&["check", "--flags=", "--subject-cmd", &node, pattern, "😀", "😀a"]).expect(0);
    }
}

#[test]
#[ignore = "it needs Node, and Python with google-re2"]
fn the_program_of_a_bug_report_passes_on_an_engine_that_is_right() {
    let at_the_end = ["--pattern=$", "--haystack=\n"];
    let astral = ["--pattern=\\d", "--haystack=𝟘"];
    let replacing = |template| ["--pattern=a", "--haystack=a", "--replace", template];
    let pattern = |pattern| ["--haystack=a", "--pattern", pattern];
    let splitting = ["--pattern=a?", "--haystack=ab", "--split"];
    for (name, dialect, followed, case) in [
        ("python-re", "python", "rust", &at_the_end[..]),
        ("python-re", "python", "re2", &astral),
        ("python-re", "python", "rust", &replacing("$0")),
        ("python-re", "python", "rust", &replacing("\\9")),
        ("python-re", "python", "rust", &splitting),
        ("python-re", "python", "rust", &pattern("\\pL")),
        ("python-re", "python", "rust", &pattern("(?=a)")),
        ("node", "ecmascript", "pcre2", &at_the_end),
        ("node", "ecmascript", "rust", &astral),
        ("node", "ecmascript", "rust", &replacing("$0")),
        ("node", "ecmascript", "rust", &splitting),
        ("node", "ecmascript", "rust", &pattern("\\pL")),
        ("node", "ecmascript", "rust", &pattern("(?=a)")),
        ("re2", "re2", "pcre2", &at_the_end),
        ("re2", "re2", "rust", &astral),
        ("re2", "re2", "pcre2", &pattern("(?=a)")),
    ] {
        impostor::passes_its_program(name, dialect, followed, case);
    }
}

#[test]
#[ignore = "it needs Node"]
fn node_confirms_ecmascript() {
    let greeting = rexam(&["adapter", "node"]).expect(0).json();
    let of_2024 = json!({ "flag-i": "none", "flag-m": "none", "flag-s": "none", "branches-share-names": "false" });
    confirms(
        "node",
        "ecmascript",
        if greeting["dialect"] == "ecmascript" { json!({}) } else { of_2024 },
    );
}

#[test]
#[ignore = "it needs Python 3.11 to 3.13"]
fn python_confirms_its_dialect() {
    confirms("python", "python", json!({}));
}

#[test]
#[ignore = "it needs Python with google-re2"]
fn re2_confirms_its_dialect() {
    confirms("re2", "re2", json!({}));
}
