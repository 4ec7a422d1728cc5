//! Experiments, and not looks, decide whether a failure is known, and what was checked.
#![cfg(target_os = "linux")]

pub mod common;

use common::{Folder, REXAM, rexam};
use serde_json::Value;

/// A command for our server behind two filters: `plant` on the requests, `spoil` on the replies.
fn stand_in(dialect: &str, engine: &str, plant: &str, spoil: &str) -> String {
    let serve = format!("'{REXAM}' serve --dialect {dialect} --engine {engine}");
    format!("sed -uE '{plant}' | {serve} | sed -uE '{spoil}'")
}

/// PCRE2 in one configuration, under its own name and version.
fn named_like(peer: &str, plant: &str) -> String {
    stand_in("pcre2", peer, plant, r#"1s/rexam-//; 1s/"version":"[^"]*"/"version":"10.46"/"#)
}

/// What each finding is known as, or else its pattern.
fn outline(report: &Value) -> Vec<&str> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings
        .filter_map(|finding| finding["known_as"].as_str().or(finding["pattern"].as_str()))
        .collect()
}

#[test]
fn a_listed_cause_is_known_in_any_spelling() {
    for (dialect, pattern, haystack, entry) in [
        ("fancy", "(?U)(?<=a(b*))", "ab", "fancy-lookbehind-group-ends-early"),
        ("fancy", r"(?>\G)*?a", "bba", "fancy-search-start-after-anchor"),
        ("fancy", "(?:a||b)*(?=)", "aab", "fancy-optimizer-changes-loop-rule"),
        ("fancy", "(?(a)(?:(?:)))", "", "fancy-empty-branches-assert"),
        ("fancy", "(?i:(a+?))*", "aa", "fancy-nested-repeat-folded"),
        ("fancy", r"(?(DEFINE)\p{Foo})", "", "fancy-skipped-part-unchecked"),
        ("fancy", r"(?:\g<2>){,0}", "", "fancy-skipped-part-unchecked"),
        ("pcre2", r"(*:n)\Xa|.*", "\u{111C3}\u{2B05}a", "pcre2-grapheme-prepend-pictograph"),
        ("pcre2", "(?<=a?(?>(b)?))", "a", "pcre2-possess-before-optional-atomic"),
        ("pcre2", "[ÿĀ耆耈耊而耎]", "Ā", "pcre2-class-loses-range"),
        ("pcre2", r"(?<*(?(?!)\Qa\E))", "", "pcre2-lookbehind-lone-branch"),
    ] {
        let report = rexam(&["check", "--json", "-d", dialect, pattern, haystack]).expect(0).json();
        assert_eq!(outline(&report), [entry]);
    }
}

#[test]
fn a_case_that_needs_two_listed_faults_is_known() {
    rexam(&["check", "-d", "pcre2", r"\X*.", "🇦🇦🇦"]).expect(0);
    rexam(&["check", "-d", "pcre2", r"\X.(?=a)(?<=aa?|\b)", "🇿\u{903}a"]).expect(0);
}

#[test]
fn a_version_of_unicode_predicts_a_caseless_backreference() {
    let report =
        rexam(&["check", "--json", "-d", "pcre2", r"(?i)(.)\1", "ẞ\u{1DF95}ß"]).expect(0).json();
    assert_eq!(report["unicode_differences"][0], "U+1DF95");
}

#[test]
fn a_peers_name_does_not_make_a_fault_known() {
    for (peer, plant, pattern) in [
        ("pcre2-jit", r"s/\{0,3\}/(?!)/", "a{0,3}"),
        ("pcre2", r"s/\(\?<=\\\\b\)/(?!)/", r"(?<=\b)"),
    ] {
        let subject = named_like(peer, plant);
        let report = rexam(&["check", "--json", "--subject-cmd", &subject, pattern, "a"]);
        assert_eq!(outline(&report.expect(1).json()), [pattern]);
    }
}

#[test]
fn a_known_fault_hides_no_other_in_its_case() {
    let subject = named_like("pcre2", r"s/\{0,3\}/{0,2}/");
    let case = ["check", "--json", "--subject-cmd", &subject, r"(?<=\ba)|c{0,3}d", "aa", "cccd"];
    let report = rexam(&case).expect(1).json();
    assert_eq!(outline(&report), ["a{0,3}", "pcre2-boundary-in-lookbehind"]);
}

#[test]
fn accepting_a_finding_silences_its_cause_and_no_other() {
    let (one, both) = (r"s/\{0,3\}/{0,2}/", r"s/\{0,3\}/{0,2}/; s/\{1,4\}/{1,3}/");
    let folder = Folder::default();
    let run = |plant, pattern: &str, more: &[&str]| {
        let subject = stand_in("rust", "meta", plant, "");
        let case =
            ["--json", "--subject-cmd", &subject, "--pattern", pattern, "--haystack", "xyyyy"];
        folder.rexam(&[&["minimize"], &case[..], more].concat())
    };
    run(one, "y{0,3}", &[]).expect(1);
    let accepting = ["--known", "findings", "--out", "later"];
    run(both, r"(x|z)(?:\w){0,3}", &accepting).expect(0);
    assert_eq!(run(both, "xy{1,4}", &accepting).expect(1).json()["pattern"], "a{1,4}");
    assert_eq!(run(both, "xy{0,3}z|y{1,4}", &accepting).expect(1).json()["pattern"], "a{1,4}");
}

#[test]
fn stored_findings_and_lists_still_silence_their_faults() {
    let as_stored = r#"1s/rexam-meta","version":"[^"]*/mine","version":"0.1.0/"#;
    let subject = stand_in("rust", "meta", r"s/\{0,3\}/{0,2}/", as_stored);
    let case = ["check", "--subject-cmd", &subject, "x(y){0,3}", "xyyy"];
    rexam(&case).expect(1);
    for name in ["finding-with-cause", "entry-with-cures", "entry-without-cures"] {
        let file = common::in_checkout(&format!("conformance/tests/format-1/{name}.toml"));
        rexam(&[&case[..], &["--known", &file]].concat()).expect(0);
    }
}

#[test]
fn a_list_is_no_witness() {
    let report = rexam(&["check", "--json", "-d", "pcre2", r"\X", "\u{600}😀"]).expect(0).json();
    assert_eq!(
        (&report["verdict"], &report["findings"][0]["known"]),
        (&"disputed".into(), &true.into())
    );
}

#[test]
fn configurations_agree_where_the_model_lacks_the_syntax() {
    let report =
        rexam(&["check", "--json", "-d", "pcre2", "(?C)(?<=a?(?=b))", "b"]).expect(1).json();
    assert_eq!(report["verdict"], "peer-fault");
    assert_eq!(report["findings"][0]["subject"], "pcre2-jit");
}

#[test]
fn an_answer_that_is_only_allowed_is_shown() {
    let subject = ["--subject", "fancy-regex-unoptimized", "-d", "fancy"];
    let run = rexam(&[&["check", "(?:a||b)*(?=)", "aab"], &subject[..]].concat()).expect(0);
    assert!(run.stdout.contains("allowed"), "{}", run.stdout);
    let fuzz = ["fuzz", "--json", "--seed=1", "--patterns=2000", "--fail-on=own-fault"];
    let report = rexam(&[&fuzz[..], &subject[..]].concat()).json();
    assert!(report["subjects"]["fancy-regex-unoptimized"]["allowed"].as_u64() > Some(0));
}

#[test]
fn a_subject_that_answers_nothing_checks_nothing() {
    for spoil in [
        r#"1!s/.*/{"rejected":"no"}/"#,
        r#"1!s/.*/{"unsupported":"no"}/"#,
        r#"1s/"operations":[^]]*\]/"operations":[]/; 1!s/\{"is_match[^}]*\}/{"gave_up":"no"}/g"#,
    ] {
        let subject = stand_in("rust", "meta", "", spoil);
        for command in [&["fuzz", "--seed=1", "--patterns=200"][..], &["check", "a", "a"]] {
            let run = rexam(&[command, &["--subject-cmd", &subject]].concat()).expect(2);
            assert!(run.stderr.contains("nothing was checked"), "{}", run.stderr);
        }
    }
}

#[test]
fn a_misspelt_key_gives_one_warning() {
    let subject = stand_in("rust", "meta", "", "s/captures/capture/g");
    let run = rexam(&["fuzz", "--json", "--patterns=100", "--subject-cmd", &subject]).expect(0);
    assert_eq!(run.stderr.matches(r#"key "capture". Did you mean "captures"?"#).count(), 1);
    assert_eq!(run.json()["never_compared"], serde_json::json!(["captures"]));
}

#[test]
fn backtracking_that_the_pattern_explains_is_no_hang() {
    let subject = stand_in("pcre2", "meta", "/a{16}/e sleep 600", "");
    let case = ["check", "--json", "--timeout=1", "--subject-cmd", &subject, "(?:a|a)*b"];
    let report = rexam(&[&case[..], &[&"a".repeat(16)]].concat()).expect(0).json();
    assert_eq!(report["verdict"], "inconclusive");
    assert!(report["answers"]["rexam-meta"].to_string().contains("slow"));
}
