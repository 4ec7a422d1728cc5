//! Profiles and the probe, tried on `rexam serve` and on scripts around it.
#![cfg(unix)]

pub mod common;

use common::{Folder, REXAM, in_checkout, rexam};
use serde_json::{Value, json};

const SAMPLE: &str = "conformance/tests/format-1/profile.toml";

fn serve(dialect: &str) -> String {
    format!("{REXAM} serve --dialect {dialect} --engine model")
}

/// Runs `command`, but with its requests edited by `sed`, and with `greeting` for its own.
fn disguised(greeting: Value, edit: &str, command: &str) -> String {
    let mut whole = json!({ "protocol": 1, "name": "script", "version": "1" });
    whole.as_object_mut().unwrap().extend(greeting.as_object().unwrap().clone());
    format!("echo '{whole}'; sed -u '{edit}' | {command} | sed -u 1d")
}

fn find(dialect: &str, pattern: &str, haystack: &str) -> Value {
    let answers =
        rexam(&["check", "--json", "-d", dialect, "--", pattern, haystack]).expect(0).json();
    answers["answers"]["model"]["results"][0]["find"].clone()
}

#[test]
fn probing_a_peer_or_a_dialect_gives_just_that_dialect() {
    let peers = [("rust", "regex"), ("fancy", "fancy-regex"), ("pcre2", "pcre2")];
    let others = ["ecmascript", "python", "re2"].map(|dialect| (dialect, "meta"));
    for (dialect, engine) in peers.into_iter().chain(others) {
        let command = format!("{REXAM} serve --dialect {dialect} --engine {engine}");
        let found = rexam(&["probe", "--json", "--subject-cmd", &command]).expect(0).json();
        let profile = ["dialect", "rules", "without"].map(|key| found[key].clone());
        assert_eq!(profile, [json!(dialect), json!({}), json!([])]);
    }
}

#[test]
fn a_probe_learns_the_rules_and_sets_that_differ() {
    let (folder, command) = (Folder::default(), serve(&in_checkout(SAMPLE)));
    let said =
        folder.rexam(&["probe", "--subject-cmd", &command, "--out", "own.toml"]).expect(0).stdout;
    for words in [
        "nearest to the pcre2 dialect",
        "`$` matches only at the very end",
        "Confirm",
        r"`\w` has L Nd U+002D",
    ] {
        assert!(said.contains(words), "{words} is not in {said}");
    }
    let profile = folder.path("own.toml");
    assert_eq!(find(profile.to_str().unwrap(), r"\h\w$", "f-"), json!([[0, 2]]));
}

#[test]
fn an_engine_with_rules_of_its_own_raises_no_alarm_once_it_is_probed() {
    for profile in ["java", "oniguruma", "regex-lite"] {
        let fuzz = |dialect| {
            let command = disguised(json!({ "dialect": dialect }), "", &serve(profile));
            rexam(&["fuzz", "--seed", "1", "--patterns", "300", "--subject-cmd", &command])
        };
        assert!(fuzz("auto").expect(0).stderr.contains("is nearest to"), "{profile}");
        fuzz(profile).expect(0);
    }
}

#[test]
fn the_profile_flag_overrides_the_greeting() {
    let command = disguised(json!({ "dialect": "rust" }), "", &serve("regex-lite"));
    let check =
        |more: &[&str]| rexam(&[&["check", "--subject-cmd", &command, r"\w", "é"], more].concat());
    check(&[]).expect(1);
    check(&["--profile", "regex-lite"]).expect(0);
    check(&["--dialect", "regex-lite"]).expect(0);
}

#[test]
fn an_answer_that_fits_no_rule_is_a_finding_and_is_not_learnt() {
    let command = disguised(json!({ "dialect": "auto" }), r#"s/"\.+"/"b"/"#, &serve("pcre2"));
    let found = rexam(&["probe", "--json", "--subject-cmd", &command]).expect(1).json();
    assert_eq!((&found["rules"], &found["findings"][0]["pattern"]), (&json!({}), &json!(".+")));
    rexam(&["fuzz", "--patterns", "1", "--subject-cmd", &command]).expect(1);
}

#[test]
fn a_finding_carries_its_rules() {
    let command =
        disguised(json!({ "dialect": "java" }), r#"s/"pattern":"a/"pattern":"b/"#, &serve("java"));
    let folder = Folder::default();
    let finding = folder
        .rexam(&[
            "minimize",
            "--json",
            "--subject-cmd",
            &command,
            "--pattern",
            "a",
            "--haystack",
            "a",
        ])
        .expect(1)
        .json();
    let file = finding["file"].as_str().unwrap();
    assert!(folder.read(file).contains("rules = {"));
    folder.rexam(&["conform", file, "--subject-cmd", &command]).expect(1);
    folder.rexam(&["conform", file, "--subject-cmd", &serve("java")]).expect(0);
}

#[test]
fn refused_syntax_is_learnt_or_else_shown_with_the_engines_message() {
    // A negative lookaround gets a parenthesis too many.
    let refusing = |dialect| {
        disguised(json!({ "dialect": dialect }), r"s/(?\(<\?\)!/((?\1!/", &serve("python"))
    };
    let found = rexam(&["probe", "--json", "--subject-cmd", &refusing("auto")]).json();
    assert_eq!(found["without"], json!(["negative-lookaround"]), "{found}");

    let run = rexam(&[
        "fuzz",
        "--json",
        "--seed",
        "1",
        "--patterns",
        "300",
        "--subject-cmd",
        &refusing("python"),
    ])
    .json();
    let example = &run["rejections"]["by_construct"]["negative-lookaround"]["example"];
    assert!(example["pattern"].as_str().unwrap().contains('!'), "{run}");
    assert!(example["message"].as_str().unwrap().contains("never closed"), "{run}");
    assert!(run["rejections"]["share"].as_f64().unwrap() > 0.01);
}

#[test]
fn an_accepted_habit_hides_no_fault_that_shrinking_can_slip_from() {
    let command = disguised(json!({ "dialect": "pcre2" }), "s/{3}+/{4}+/", &serve("dot-all.toml"));
    let folder = Folder::default();
    folder.write("dot-all.toml", "dialect = 'pcre2'\nrules = { dot-all-by-default = true }");
    let minimize = |pattern, haystack| {
        let case = ["minimize", "--json", "--pattern", pattern, "--haystack", haystack];
        folder.rexam(&[&case[..], &["--subject-cmd", &command]].concat()).expect(1).json()
    };
    let accepted = minimize(".", "\n");
    let check = |pattern, haystack| {
        let known = ["--known", accepted["file"].as_str().unwrap(), "--subject-cmd", &command];
        folder.rexam(&[&["check", pattern, haystack], &known[..]].concat())
    };
    check("a.", "a\n").expect(0);
    check("(?:a+){3}+", "aaa").expect(1);
}

/// The requests that a run sends to a subject with this greeting.
fn requests(greeting: Value, dialect: &str) -> Vec<Value> {
    let (folder, command) =
        (Folder::default(), disguised(greeting, "", &format!("tee -a log | {}", serve(dialect))));
    folder
        .rexam(&["fuzz", "--seed", "1", "--patterns", "300", "-j", "1", "--subject-cmd", &command])
        .expect(0);
    folder.read("log").lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
}

#[test]
fn without_holds_for_haystacks_too() {
    let has_more_than_ascii =
        |greeting| requests(greeting, "rust").iter().any(|request| !request.to_string().is_ascii());
    assert!(has_more_than_ascii(json!({ "dialect": "rust" })));
    assert!(!has_more_than_ascii(json!({ "dialect": "rust", "without": ["non-ascii"] })));
}

#[test]
fn flags_are_sent_only_to_a_subject_that_asks_for_them() {
    let flags = |greeting| -> String {
        requests(greeting, "ecmascript")
            .iter()
            .filter_map(|request| request["flags"].as_str())
            .collect()
    };
    assert_eq!(flags(json!({ "dialect": "ecmascript" })), "");
    let sent = flags(json!({ "dialect": "ecmascript", "flags": true }));
    assert!("imsuvy".chars().all(|flag| sent.contains(flag)), "{sent}");
}

#[test]
fn a_request_without_flags_means_u() {
    let input = r#"{"pattern":"\\u{61}","haystacks":["a"]}
        {"pattern":"\\u{61}","flags":"","haystacks":["a"]}
        {"pattern":"a","flags":"uv","haystacks":["a"]}"#;
    let said = Folder::default().with_input(&["serve", "-d", "ecmascript"], input).expect(0).stdout;
    let lines: Vec<Value> = said.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines[0]["flags"], true);
    assert_eq!([1, 2].map(|line| &lines[line]["results"][0]["is_match"]), [true, false]);
    assert!(lines[3]["rejected"].is_string());
}

#[test]
fn a_mistake_in_a_profile_gets_its_line_and_the_choices() {
    let mistakes = [
        ("dialect = 'perl'", "own.toml:1", "pcre2"),
        ("dialect = 'rust'\n[rules]\ndolar = true", "own.toml:3", "dollar-before-final-newline"),
        ("dialect = 'rust'\n[rules]\n\nloops = 'perl'", "own.toml:4", "optional-empty-fails"),
        ("dialect = 'rust'\n[rules]\n'\\w' = 'Letterz'", "own.toml:3", "U+0041"),
        ("dialect = 'rust'\nwithout = ['lookbeyond']", "own.toml:2", "lookbehind"),
        ("format = 2\ndialect = 'rust'", "own.toml", "format"),
    ];
    for (text, place, choice) in mistakes {
        let said = Folder::default()
            .write("own.toml", text)
            .rexam(&["check", "-d", "own.toml", "a", "a"])
            .expect(2)
            .stderr;
        assert!(said.contains(place) && said.contains(choice), "{said}");
    }
}

#[test]
fn the_samples_of_the_first_format_open() {
    assert_eq!(find(&in_checkout(SAMPLE), r"\w$", "-ª\n-"), json!([[4, 5]]));
    let cases = in_checkout("conformance/tests/format-1/cases-with-rules.toml");
    assert_eq!(rexam(&["conform", "--json", &cases]).expect(0).json()["passed"], 3);
}

#[test]
fn a_flag_u_with_a_meaning_of_its_own_is_no_fault() {
    // Java takes `(?-u)`, and keeps its classes as they are.
    let command = format!("sed -u 's/(?-u:/(?:/; s/(?-u)//' | {}", serve("java"));
    let report = rexam(&["probe", "--json", "--subject-cmd", &command]).expect(0).json();
    assert_eq!(report["rules"]["unicode-flag-can-change"].to_string().trim_matches('"'), "false");
}
