//! `fuzz --file` checks each of a user's patterns or says that it did not, and `check` reads files.
#![cfg(target_os = "linux")]

pub mod common;

use common::{Folder, REXAM, Run, in_checkout};
use serde_json::{Value, json};

fn serve() -> String {
    format!("'{REXAM}' serve --dialect rust --engine meta")
}

/// An engine that takes a count of up to 300 for one of up to 255, which only a long haystack shows.
fn capping_counts() -> String {
    format!("sed -uE 's/,300[}}]/,255}}/' | {}", serve())
}

fn with_patterns(patterns: &str) -> Folder {
    let folder = Folder::default();
    folder.write("mine.txt", patterns);
    folder
}

fn fuzz(folder: &Folder, more: &[&str]) -> Run {
    folder.rexam(&[&["fuzz", "--file=mine.txt", "--seed=1", "--jobs=1"], more].concat())
}

fn lines(entries: &Value) -> Vec<u64> {
    entries.as_array().unwrap().iter().map(|entry| entry["line"].as_u64().unwrap()).collect()
}

#[test]
fn a_fault_that_needs_a_long_haystack_is_reported_with_each_line_that_meets_it() {
    let folder = with_patterns("id=\\d+\n\n<b>x{1,300}</b>\n^key: x{1,300};\n");
    let subject = ["--subject-cmd", &capping_counts()];
    let report =
        fuzz(&folder, &[&subject[..], &["--json", "--html=page"]].concat()).expect(1).json();
    let [finding] = &report["findings"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!(finding["haystack"].as_str().unwrap().len(), 256);
    assert!(!finding["pattern"].as_str().unwrap().contains('<'));
    assert_eq!(lines(&finding["sources"]), [3, 4]);
    let first = json!({ "file": "mine.txt", "line": 3, "pattern": "<b>x{1,300}</b>" });
    assert_eq!(finding["sources"][0], first);
    assert!(folder.read("page").contains("mine.txt:3: &lt;b&gt;x{1,300}&lt;/b&gt;"));

    let file = finding["file"].as_str().unwrap();
    assert!(folder.read(file).contains(r#"line = 4, pattern = "^key: x{1,300};""#));
    let again = folder.rexam(&[&["minimize", file], &subject[..]].concat()).expect(1);
    assert!(again.stdout.contains("from      mine.txt:4: ^key"), "{}", again.stdout);
    let known = fuzz(&folder, &[&subject[..], &["--known", file]].concat()).expect(0);
    assert!(known.stdout.contains("mine.txt:3: <b>x{1,300}</b>"), "{}", known.stdout);
}

#[test]
fn two_builds_are_held_against_each_other_on_the_patterns() {
    let folder = with_patterns("a+\nx{1,300}\n");
    let builds = ["--json", "--subject-cmd", &capping_counts(), "--baseline-cmd", &serve()];
    let report = fuzz(&folder, &builds).expect(1).json();
    assert_eq!(lines(&report["findings"][0]["sources"]), [2]);
    assert_eq!(report["listed"]["unchecked"], json!([]));
}

#[test]
fn a_sample_is_searched_as_it_is() {
    let folder = with_patterns(r#"{"pattern": "\\w+", "haystacks": ["an odd word"]}"#);
    let subject = format!("sed -u 's/odd/o-d/g' | {}", serve());
    let report = fuzz(&folder, &["--json", "--subject-cmd", &subject]).expect(1).json();
    assert_eq!(report["findings"][0]["haystack"], "odd");
}

#[test]
fn no_pattern_passes_silently() {
    let folder = with_patterns("k[a-z]{200}$\n(\na\\bb\n\\w{2000}\nx{4000000000}\nlast\n");
    let call = ["--dialect=rust", "--subject=regex", "--subject=meta", "--patterns=5"];
    let report = fuzz(&folder, &[&call[..], &["--json"]].concat()).expect(0).json();
    let text = fuzz(&folder, &[&call[..], &["--verbose"]].concat()).expect(0).stdout;
    let gaps = ["invalid", "never_matched", "partly_checked", "unchecked", "not_reached"];
    for (line, gap) in (2..).zip(gaps) {
        assert_eq!(lines(&report["listed"][gap]), [line], "{gap}");
        assert!(text.contains(&format!("mine.txt:{line}: ")), "{text}");
    }
    assert_eq!((&report["patterns"], &report["listed"]["matched"]), (&json!(5), &json!(2)));
    assert!(fuzz(&with_patterns("(\n"), &[]).expect(2).stderr.contains("nothing was checked"));
}

#[test]
fn the_dialect_is_the_first_that_takes_the_most_patterns() {
    for (patterns, dialect) in [("a\n(", "rust"), ("a\nb(?=c)", "fancy"), ("a(*PRUNE)b", "pcre2")] {
        let report = fuzz(&with_patterns(patterns), &["--json"]).expect(0).json();
        assert_eq!(report["listed"]["dialect"], dialect);
    }
}

#[test]
fn further_rounds_add_cases_and_do_not_depend_on_the_jobs() {
    let folder = with_patterns("a[bc]+\n\\d{3}|x\n");
    folder.write("empty.txt", "");
    let counts = |more: [&str; 2]| {
        let call = ["fuzz", "--json", "--seed=1", "--file=empty.txt", "--file=mine.txt"];
        let report = folder.rexam(&[&call[..], &more].concat()).expect(0).json();
        ["patterns", "cases", "nonempty_matches"].map(|key| report[key].as_u64().unwrap())
    };
    let (once, often) = (counts(["--patterns=2", "-j1"]), counts(["--patterns=20", "-j1"]));
    assert!(once[0] == 2 && often[0] == 2 && often[1] > 5 * once[1], "{once:?} {often:?}");
    assert_eq!(counts(["--patterns=20", "-j2"]), often);
}

#[test]
fn a_stored_finding_keeps_its_sources() {
    let file = in_checkout("conformance/tests/format-1/finding-with-sources.toml");
    let call = ["minimize", "--json", &file, "--subject-cmd", &capping_counts()];
    assert_eq!(lines(&common::rexam(&call).expect(1).json()["sources"]), [3, 4]);
}

#[test]
fn check_searches_the_bytes_of_a_file_and_shows_only_their_start() {
    let folder = Folder::default();
    folder.write("raw", b"\xEF\xBB\xBF\\n\xFF\r\n").write("long", "ab ".repeat(20_000));
    let call = ["check", "--subject=regex-bytes", "--escapes", r"\n"];
    let files = ["--json", "\n", "--haystack-file=raw", "--haystack-file=-"];
    let report = folder.with_input(&[&call[..], &files].concat(), "x\n").expect(0).json();
    let results = report["answers"]["regex-bytes"]["results"].as_array().unwrap();
    let spans: Vec<&Value> = results.iter().map(|result| &result["find"][0]).collect();
    assert_eq!(json!(spans), json!([[0, 1], [7, 8], [1, 2]]));

    let call = ["check", "--subject=regex", "--replace=-", "b", "--haystack-file=long"];
    let text = folder.rexam(&call).expect(0).stdout;
    assert!(text.len() < 5_000 && text.contains("more characters"), "{text}");
    let missing = folder.rexam(&["check", "a", "--haystack-file=gone"]).expect(2);
    assert!(missing.stderr.contains("gone"));
}
