//! One build of an engine against another, both played by shell scripts.
#![cfg(unix)]

pub mod common;

use std::process::Command;

use common::{Folder, REXAM, Run};
use serde_json::{Value, json};

const BUILDS: [&str; 4] = ["--subject-cmd", "sh new.sh", "--baseline-cmd", "sh old.sh"];
const FUZZ: [&str; 4] = ["fuzz", "--seed=1", "--patterns=300", "--jobs=1"];

/// Replies for the haystack "aa". The first is the model's for the pattern `a`.
const BOTH: &str = r#"{"results":[{"find":[[0,1],[1,2]]}]}"#;
const FIRST: &str = r#"{"results":[{"find":[[0,1]]}]}"#;
const NEITHER: &str = r#"{"results":[{"find":[]}]}"#;
const REJECTS: &str = r#"{"rejected":"no"}"#;
const DECLINES: &str = r#"{"unsupported":"no"}"#;
const GIVES_UP: &str = r#"{"results":[{"gave_up":"limit"}]}"#;
const PANICS: &str = r#"{"panic":"oh"}"#;

fn right() -> String {
    format!("'{REXAM}' serve --dialect rust --engine meta")
}

/// It takes `+?` for `+`.
fn never_lazy() -> String {
    let filter = r#"while read -r line; do
          while case "$line" in *'+?'*'"haystacks"'*) true;; *) false;; esac; do
            line="${line%%'+?'*}+${line#*'+?'}"
          done
          printf '%s\n' "$line"
        done"#;
    format!("{filter} | {}", right())
}

/// It does `action` for any request with the one haystack "aa", and declines the others.
fn script(greeting: &str, action: &str) -> String {
    format!(
        r#"echo '{{"protocol":1,"name":"script","version":"1",{greeting}}}'
        while read -r line; do
          case "$line" in *'["aa"]'*) {action};; *) echo '{DECLINES}';; esac
        done"#
    )
}

fn doing(action: &str) -> String {
    script(r#""dialect":"rust""#, action)
}

fn saying(reply: &str) -> String {
    doing(&format!("echo '{reply}'"))
}

struct Builds(Folder);

impl Builds {
    fn new(subject: String, baseline: String) -> Builds {
        let folder = Folder::default();
        folder.write("new.sh", subject).write("old.sh", baseline);
        Builds(folder)
    }

    fn run(&self, command: &[&str], more: &[&str]) -> Run {
        self.0.rexam(&[command, &BUILDS, more].concat())
    }

    fn check(&self, pattern: &str) -> Run {
        self.run(&["check", "--json"], &[pattern, "aa"])
    }
}

fn summary_of(finding: &Value) -> [&Value; 3] {
    ["verdict", "side", "symptom"].map(|key| &finding[key])
}

#[test]
fn builds_that_are_wrong_alike_give_no_finding() {
    let run = Builds::new(never_lazy(), never_lazy()).run(&FUZZ, &[]).expect(0);
    assert!(run.stdout.contains("rexam-meta (baseline)"), "{}", run.stdout);
    assert!(run.stdout.contains("was held against"), "{}", run.stdout);
    assert!(!run.stdout.contains("model"), "{}", run.stdout);
}

#[test]
fn replies_that_are_alike_agree_whatever_the_model_says() {
    let pairs = [
        ("a", NEITHER, NEITHER),
        ("a(", BOTH, BOTH),
        ("a", PANICS, PANICS),
        ("a", REJECTS, r#"{"rejected":"in other words"}"#),
        ("a", FIRST, r#"{"results":[{"is_match":false,"find":[[0,1]],"captures":[]}]}"#),
    ];
    for (pattern, subject, baseline) in pairs {
        let run = Builds::new(saying(subject), saying(baseline)).check(pattern);
        assert_eq!(run.expect(0).json()["verdict"], "agree", "{pattern} {subject}");
    }
}

#[test]
fn a_difference_names_the_side_at_fault() {
    let rows = [
        ("a", FIRST, BOTH, ["peer-fault", "subject", "span"]),
        ("a", BOTH, FIRST, ["peer-fault", "baseline", "span"]),
        ("a", REJECTS, BOTH, ["peer-fault", "subject", "rejects"]),
        ("a(", REJECTS, BOTH, ["peer-fault", "baseline", "accepts"]),
        ("a", PANICS, NEITHER, ["peer-fault", "subject", "panic"]),
        ("a", NEITHER, PANICS, ["peer-fault", "baseline", "panic"]),
        ("(", FIRST, NEITHER, ["disputed", "subject", "span"]),
    ];
    for (pattern, subject, baseline, expected) in rows {
        let report = Builds::new(saying(subject), saying(baseline)).check(pattern).expect(1).json();
        assert_eq!(summary_of(&report["findings"][0]), expected, "{pattern} {subject}");
    }
}

#[test]
fn a_crash_or_a_hang_counts_only_if_the_other_build_has_none() {
    for (trouble, symptom, timeout) in [("kill -9 $$", "crash", "60"), ("sleep 600", "hang", "0.5")]
    {
        let check = ["check", "--json", "--timeout", timeout];
        let run = Builds::new(saying(BOTH), doing(trouble)).run(&check, &["a", "aa"]);
        let finding = &run.expect(1).json()["findings"][0];
        assert_eq!(summary_of(finding), ["peer-fault", "baseline", symptom]);
        assert_eq!(finding["subject"], "script (baseline)");
        let run = Builds::new(doing(trouble), doing(trouble)).run(&check, &["a", "aa"]);
        assert_eq!(run.json()["findings"], json!([]));
    }
}

#[test]
fn what_either_build_leaves_unanswered_is_no_agreement() {
    for other in [DECLINES, GIVES_UP, r#"{"results":[{"is_match":true}]}"#] {
        for (subject, baseline) in [(BOTH, other), (other, BOTH)] {
            let run = Builds::new(saying(subject), saying(baseline)).check("a").expect(2);
            assert_eq!(run.json()["verdict"], "inconclusive");
        }
    }
    let run = Builds::new(right(), saying(DECLINES)).run(&FUZZ, &["--json"]).expect(2);
    assert!(run.stderr.contains("nothing was compared"), "{}", run.stderr);
    assert_eq!(run.json()["baseline"]["unchecked"], run.json()["cases"]);
}

#[test]
fn only_the_first_match_is_compared_if_either_build_has_no_more() {
    let first_only = || script(r#""dialect":"rust","matches":"first""#, &format!("echo '{FIRST}'"));
    Builds::new(first_only(), saying(BOTH)).check("a").expect(0);
    Builds::new(saying(BOTH), first_only()).check("a").expect(0);
    Builds::new(saying(NEITHER), first_only()).check("a").expect(1);
}

#[test]
fn a_case_that_the_model_does_not_answer_is_compared_and_saved_without_matches() {
    let build = |reply| script(r#""dialect":"pcre2""#, &format!("echo '{reply}'"));
    let builds = Builds::new(build(FIRST), build(NEITHER));
    builds.check("(?R)").expect(1);
    // These two differ on that pattern alone, so shrinking cannot get to one that the model answers.
    let only_there =
        format!("case \"$line\" in *'\"(?R)\"'*) echo '{FIRST}';; *) echo '{NEITHER}';; esac");
    builds.0.write("new.sh", script(r#""dialect":"pcre2""#, &only_there));
    let run = builds.run(&["minimize", "--json"], &["--pattern=(?R)", "--haystack=aa"]);
    let finding = run.expect(1).json();
    assert_eq!(finding["verdict"], "disputed");
    assert!(!builds.0.read(finding["file"].as_str().unwrap()).contains("\nmatches = "));
}

#[test]
fn a_fault_of_either_build_is_shrunk_replayed_and_accepted() {
    let rows = [
        (never_lazy(), right(), "subject", "rexam-meta"),
        (right(), never_lazy(), "baseline", "rexam-meta (baseline)"),
    ];
    for (subject, baseline, side, name) in rows {
        let builds = Builds::new(subject, baseline);
        let report = builds.run(&FUZZ, &["--json"]).expect(1).json();
        let findings = report["findings"].as_array().unwrap();
        assert!(findings.iter().all(|finding| finding["side"] == side), "{findings:#?}");
        let is_the_loop = |finding: &&Value| finding["pattern"].as_str().unwrap().len() == 3;
        let finding = findings.iter().find(is_the_loop).expect("no finding is the bare loop");
        assert_eq!([&finding["verdict"], &finding["subject"]], ["peer-fault", name]);

        let file = finding["file"].as_str().unwrap();
        builds.0.rexam(&["conform", file]).expect(0);
        let text = builds.run(&["minimize", "--out=again"], &[file]).expect(1).stdout;
        let replay = text.lines().find_map(|line| line.trim().strip_prefix("replay")).unwrap();
        let line = replay.replacen("rexam", &format!("'{REXAM}'"), 1);
        let again = Command::new("sh").args(["-c", &line]).current_dir(builds.0.path("")).output();
        let shown = String::from_utf8(again.unwrap().stdout).unwrap();
        assert!(shown.contains(&format!("peer-fault: {name} ")), "{shown}");

        builds.run(&FUZZ, &["--known=findings", "--out=later"]).expect(0);
    }
}

#[test]
fn an_accepted_mend_does_not_accept_the_fault_when_it_comes_back() {
    let builds = Builds::new(right(), never_lazy());
    builds.run(&["minimize"], &["--pattern=a+?", "--haystack=aa"]).expect(1);
    builds.run(&["check", "--known=findings"], &["a+?", "aa"]).expect(0);
    builds.0.write("new.sh", never_lazy()).write("old.sh", right());
    builds.run(&["check", "--known=findings"], &["a+?", "aa"]).expect(1);
}

#[test]
fn two_dialects_need_a_profile() {
    let pcre2 = script(r#""dialect":"pcre2""#, &format!("echo '{BOTH}'"));
    let builds = Builds::new(saying(BOTH), pcre2);
    let error = builds.check("a").expect(2).stderr;
    assert!(error.contains("the subject speaks rust and the baseline pcre2"), "{error}");
    builds.run(&["check", "--profile=rust"], &["a", "aa"]).expect(0);
}

#[test]
fn the_generator_leaves_out_what_the_baseline_is_without() {
    let greeting =
        r#"{"protocol":1,"name":"old","version":"1","dialect":"rust","without":["lazy"]}"#;
    let baseline = format!("echo '{greeting}'; {} | {{ read -r greeting; cat; }}", never_lazy());
    Builds::new(right(), baseline).run(&FUZZ, &[]).expect(0);
}

#[test]
fn a_call_that_cannot_use_a_baseline_refuses_one() {
    let builds = Builds::new(right(), right());
    for command in [&["conform"][..], &["certify"], &["fuzz", "--subject=regex"]] {
        assert!(builds.run(command, &[]).expect(2).stderr.contains("--baseline-cmd"));
    }
    builds.0.rexam(&["fuzz", "--baseline-cmd=true"]).expect(2);
}
