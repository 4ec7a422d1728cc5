//! `check`, `fuzz` and `serve`, as other programs see them.

pub mod common;

use common::{Folder, in_checkout, rexam};
use serde_json::{Value, json};

#[test]
fn check_lists_each_subject() {
    let report = rexam(&["check", "--json", "a(b)?", "ab a", "x"]).expect(0).json();
    assert_eq!(report["verdict"], "agree");
    for subject in ["model", "pikevm", "backtrack", "meta", "regex"] {
        let results = &report["answers"][subject]["results"];
        assert_eq!(results[0]["captures"], json!([[[0, 2], [1, 2]], [[3, 4], null]]), "{subject}");
        assert_eq!(results[1]["is_match"], false);
    }
}

#[test]
fn a_difference_between_dialects_is_no_alarm() {
    for (dialect, find) in [("rust", json!([])), ("fancy", json!([])), ("pcre2", json!([[0, 1]]))] {
        let report = rexam(&["check", "--json", "--dialect", dialect, "--escapes", "a$", r"a\n"])
            .expect(0)
            .json();
        assert_eq!(
            (&report["verdict"], &report["answers"]["model"]["results"][0]["find"]),
            (&json!("agree"), &find)
        );
    }
}

#[test]
fn a_known_fault_names_its_engine_and_does_not_fail() {
    for (dialect, pattern, haystack, subject) in
        [("pcre2", r"(?<=(?:\z|a))", "ba", "pcre2-jit"), ("fancy", "(a?)+", "aa", "fancy-regex")]
    {
        let report =
            rexam(&["check", "--json", "--dialect", dialect, pattern, haystack]).expect(0).json();
        assert_eq!(report["verdict"], "peer-fault");
        assert_eq!(
            (&report["findings"][0]["subject"], &report["findings"][0]["known"]),
            (&json!(subject), &json!(true))
        );
    }
}

#[test]
fn without_the_model_the_verdict_is_inconclusive() {
    let report = rexam(&["check", "--json", "(?:a|a)*b", &"a".repeat(40)]).expect(0).json();
    assert_eq!(report["verdict"], "inconclusive");
}

#[test]
fn a_syntax_error_shows_the_place_and_a_mend() {
    let run = rexam(&["check", "[z-a]", "a"]);
    assert!(run.stderr.contains("  | [z-a]\n  |  ^^^ write a-z"), "{}", run.stderr);
}

#[test]
fn wrong_calls_exit_with_2() {
    assert!(
        rexam(&["check", "--subject", "pikvm", "a", "a"])
            .expect(2)
            .stderr
            .contains("Did you mean pikevm?")
    );
    assert!(
        rexam(&["fuzz", "--dialect", "perl"]).expect(2).stderr.contains("use rust, fancy, pcre2,")
    );
    assert!(
        rexam(&["fuzz", "--subject", "regex", "--dialect", "pcre2"])
            .expect(2)
            .stderr
            .contains("no chosen subject speaks")
    );
    assert!(rexam(&["conform", "missing.toml"]).expect(2).stderr.contains("missing.toml"));
}

#[test]
fn fuzz_counts_what_each_subject_answered() {
    let report = rexam(&["fuzz", "--json", "--seed", "1", "--patterns", "300"]).expect(0).json();
    assert_eq!(report["patterns"], 300);
    assert!(
        report["nonempty_matches"].as_u64() > Some(2_000)
            && report["cases"].as_u64() > report["nonempty_matches"].as_u64()
    );
    assert!(report["seconds"]["total"].as_f64() > report["seconds"]["peers"].as_f64());
    for (subject, counts) in report["subjects"].as_object().unwrap() {
        assert!(counts["agreed"].as_u64() > Some(0) || subject == "pcre2-dfa", "{subject}");
    }
    // Few patterns ask for the longest match, which is all that this subject answers.
    let alone = ["fuzz", "--json", "--seed=1", "--patterns=300", "--subject=pcre2-dfa"];
    assert!(rexam(&alone).expect(0).json()["subjects"]["pcre2-dfa"]["agreed"].as_u64() > Some(0));
}

#[test]
fn serve_speaks_the_protocol() {
    let input = "{\"pattern\":\"a(b)?\",\"haystacks\":[\"ab a\",\"x\"]}\n{\"pattern\":\"a(\",\"haystacks\":[\"\"]}\n";
    for engine in ["model", "pikevm", "meta"] {
        let run = Folder::default()
            .with_input(&["serve", "--dialect", "rust", "--engine", engine], input)
            .expect(0);
        let lines: Vec<Value> =
            run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!((&lines[0]["protocol"], &lines[0]["dialect"]), (&json!(1), &json!("rust")));
        let first = json!({ "is_match": true, "find": [[0, 2], [3, 4]], "captures": [[[0, 2], [1, 2]], [[3, 4], null]] });
        assert_eq!(
            lines[1],
            json!({ "results": [first, { "is_match": false, "find": [], "captures": [] }] })
        );
        assert!(lines[2]["rejected"].is_string());
    }
    assert!(
        Folder::default().with_input(&["serve"], "nonsense\n").expect(2).stderr.contains("line 1")
    );
}

#[test]
fn the_corpus_passes() {
    // The distilled seeds reach what our engine declines too, so they are left to the fuzz targets.
    let mut paths = vec![in_checkout("corpus/regressions")];
    let seeds = std::fs::read_dir(in_checkout("corpus/seeds")).unwrap();
    paths.extend(seeds.map(|entry| entry.unwrap().path().display().to_string()));
    let mut arguments = vec!["conform", "--json"];
    arguments.extend(paths.iter().map(String::as_str).filter(|path| !path.contains("distilled")));
    let report = rexam(&arguments).expect(0).json();
    assert!(report["passed"].as_u64() > Some(40));
    assert_eq!(report["unsupported"], 0);
}
