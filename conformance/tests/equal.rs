//! `rexam equal`

pub mod common;

use common::rexam;
use serde_json::{Value, json};

fn equal(arguments: &[&str], status: i32) -> Value {
    rexam(&[&["equal", "--json"], arguments].concat()).expect(status).json()
}

#[test]
fn a_mended_pattern_is_proved_the_same() {
    for (dialect, first, second) in [
        ("rust", "(?:a+)+b", "a+b"),
        ("rust", "x.{20}y", "x.{10}.{10}y"),
        ("pcre2", r#""(?:[^"\\]|\\.)*""#, r#""[^"\\]*+(?:\\.[^"\\]*+)*+""#),
        ("pcre2", r"\s+(?!\S)|\s+", r"\s++\z|\s+(?!\S)|\s"),
        ("pcre2", "(?=(a+))a", "(?=(a++))a"),
        ("fancy", "(?<=ab|cb)d", "(?<=[ac]b)d"),
        ("pcre2", r#"(["'])x\1"#, r#"("|')x\1"#),
    ] {
        let report = equal(&["--dialect", dialect, first, second], 0);
        assert_eq!((&report["outcome"], &report["witness"]), (&json!("same"), &Value::Null));
    }
}

#[test]
fn a_guard_against_needless_starts_changes_no_match() {
    for (first, second) in [(r"\s+$", r"(?<!\s)\s+$"), (r"\d+\.\d+;", r"(?<!\d)\d+\.\d+;")] {
        let report = equal(&["--dialect=python", first, second], 0);
        assert!(report["proof"].as_str().unwrap().contains("in the middle"), "{report}");
    }
    // Here a match can end within a run, so the next search starts there.
    assert_eq!(equal(&["--dialect=python", "[ab]+?b", "(?<![ab])[ab]+?b"], 1)["witness"], "abab");
}

#[test]
fn a_possessive_look_is_pointed_out_where_it_is_none() {
    for call in [&["equal", "a++a", "a+a"][..], &["explain", "a++a"]] {
        let text = rexam(call).expect(0).stdout.replace('\n', " ");
        assert!(
            text.contains("`a++` is a repeat of a repeat") && text.contains("--dialect"),
            "{text}"
        );
    }
}

#[test]
fn a_witness_is_a_shortest_one() {
    for (dialect, first, second, witness) in [
        ("rust", "a|ab", "ab|a", "ab"),
        ("rust", "a{1,9}", "a+", "aaaaaaaaaa"),
        ("rust", "(a)(b?)c", "(ab?)()c", "abc"),
        ("pcre2", "(?>a|ab)c", "(?:a|ab)c", "abc"),
        ("pcre2", "(?<!xy)z", "(?<!y)z", "yz"),
        ("pcre2", "a$", r"a\z", "a\n"),
    ] {
        let report = equal(&["--dialect", dialect, first, second], 1);
        assert_eq!((&report["witness"], &report["shortest"]), (&json!(witness), &json!(true)));
    }
}

#[test]
fn groups_count_only_where_both_have_as_many() {
    assert_eq!(equal(&["(a+)+b", "a+b"], 0)["groups"], false);
    assert_eq!(equal(&["(a)+b", "(a+)b"], 1)["witness"], "aab");
    assert_eq!(equal(&["--ignore-groups", "(a)+b", "(a+)b"], 0)["outcome"], "same");
}

#[test]
fn the_text_and_the_mode_can_be_chosen() {
    assert_eq!(equal(&[r"\d", "[0-9]"], 1)["outcome"], "differs");
    assert_eq!(equal(&["--ascii", r"\d", "[0-9]"], 0)["outcome"], "same");
    assert_eq!(equal(&["-d", "pcre2", "--mode=utf", r"\d", "[0-9]"], 0)["outcome"], "same");
}

#[test]
fn what_has_no_proof_is_not_called_the_same() {
    let report = equal(&["--dialect=pcre2", r"(a+)b\1", r"(aa*)b\1"], 1);
    assert_eq!(report["outcome"], "unknown");
    assert!(report["tried"].as_str().unwrap().contains("backreferences"), "{report}");
}

#[test]
fn an_invalid_pattern_is_a_wrong_call() {
    let run = rexam(&["equal", "a", "[z-a]"]).expect(2);
    assert!(
        run.stderr.contains("second pattern") && run.stderr.contains("[z-a]"),
        "{}",
        run.stderr
    );
}
