//! The text that the commands end in.

pub mod common;

use common::{Folder, REXAM, in_checkout, rexam};
use regex::Regex;

const MOST_LINES: usize = 20;
const WIDTH: usize = 80;

const SUITE: &str = r#"
[[test]]
name = "letter"
regex = 'a'
haystack = "ab"
matches = [[0, 1]]

[[test]]
name = "empty"
regex = ''
haystack = "a"
matches = [[0, 0], [1, 1]]

[[test]]
name = "lookahead"
dialect = "pcre2"
regex = 'b(?=c)'
haystack = "bc"
matches = [[0, 1]]
"#;

/// Our own engine as an outside one.
fn right_engine() -> String {
    format!("{REXAM} serve --dialect rust --engine meta | sed -u 's/rexam-meta/mine/'")
}

/// The same, but it never finds an empty match at the start.
fn wrong_engine() -> String {
    format!(r"{} | sed -u 's/\[\[0,0\]\],//; s/\[0,0\],//'", right_engine())
}

/// The text without what varies from run to run, or with the generator and the matchers.
fn steady(text: &str) -> String {
    let numbers = Regex::new(r" *\b\d[\d,]*\b(\.\d\b)?").unwrap();
    let text = text.replace(REXAM, "rexam");
    let words = |paragraph: &str| {
        if paragraph.starts_with("  ") {
            numbers.replace_all(paragraph, " N").into_owned()
        } else {
            numbers.replace_all(&paragraph.replace('\n', " "), " N").into_owned()
        }
    };
    text.split("\n\n").map(words).collect::<Vec<_>>().join("\n\n")
}

#[track_caller]
fn assert_fits_a_screen(text: &str) {
    assert!(text.lines().count() <= MOST_LINES, "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= WIDTH), "{text}");
}

#[test]
fn a_clean_run_fits_a_small_screen() {
    let (families, engine) =
        (in_checkout("conformance/tests/format-1/families.toml"), right_engine());
    for call in [
        &["fuzz", "--seed=1", "--patterns=300"][..],
        &["fuzz", "--seed=1", "--patterns=100", "--subject-cmd", &engine],
        &["conform"],
        &["conform", "--subject-cmd", &engine],
        &["certify", "--families", &families],
    ] {
        let run = rexam(call).expect(0);
        assert_fits_a_screen(&(run.stderr + &run.stdout));
    }
}

#[test]
fn fuzz_gives_a_line_to_each_engine() {
    let folder = Folder::default();
    folder.write("mine.txt", "ab+c\n");
    let call = ["fuzz", "--seed=1", "--dialect=rust", "--file=mine.txt"];
    insta::assert_snapshot!(steady(&folder.rexam(&call).expect(0).stdout));
    let verbose = folder.rexam(&[&call[..], &["--verbose"]].concat()).expect(0).stdout;
    assert!(
        verbose.contains("\n    automata-dense ") && verbose.contains("\n    lazy "),
        "{verbose}"
    );
}

#[test]
fn the_wrong_answers_of_fuzz_are_accounted_for() {
    let folder = Folder::default();
    folder.write("mine.txt", "(a?)+\n");
    let call = ["fuzz", "--seed=1", "--subject=fancy-regex", "--file=mine.txt"];
    let text = folder.rexam(&call).expect(0).stdout.replace('\n', " ");
    let report = folder.rexam(&[&call[..], &["--json"]].concat()).json();
    let wrong = &report["subjects"]["fancy-regex"]["differed"];
    assert!(
        text.contains(&format!("The {wrong} answers that differed come from 1 known fault.")),
        "{text}"
    );
}

#[test]
fn fuzz_gives_its_verdict_first_and_once() {
    let folder = Folder::default();
    folder.write("mine.txt", "x*\n");
    let call = ["fuzz", "--seed=1", "--file=mine.txt", "--subject-cmd", &wrong_engine()];
    let text = folder.rexam(&call).expect(1).stdout;
    let first = text.lines().next().unwrap();
    assert!(first.contains("new finding") && first.contains(" in mine)"), "{text}");
    assert_eq!(text.matches(" in mine)").count(), 1, "{text}");
    assert!(text.find("  pattern ").unwrap() < text.find("  engine ").unwrap(), "{text}");
}

#[test]
fn conform_speaks_of_the_engine_under_test() {
    let folder = Folder::default();
    folder.write("suite.toml", SUITE);
    let run = |more: &[&str], status| {
        folder.rexam(&[&["conform", "suite.toml"], more].concat()).expect(status).stdout
    };
    insta::assert_snapshot!("conform_all", run(&[], 0));
    insta::assert_snapshot!("conform_passing", run(&["--subject-cmd", &right_engine()], 0));
    insta::assert_snapshot!("conform_failing", run(&["--subject-cmd", &wrong_engine()], 1));
}

#[test]
fn a_finding_is_not_replayed_without_its_engine() {
    let finding = in_checkout("conformance/tests/format-1/finding-with-cause.toml");
    let text = rexam(&["conform", &finding]).expect(0).stdout;
    assert!(text.starts_with("Not replayed") && text.contains("\n  --subject-cmd "), "{text}");
    assert!(!text.contains("No failure"), "{text}");
    assert!(
        rexam(&["conform", "--json", &finding]).json()["not_replayed"][0]["command"].is_string()
    );
}

#[test]
fn certify_gives_a_line_to_each_engine() {
    let families = "[[family]]\nname = 'loops'\ndialects = ['fancy']\natoms = ['a']\n\
        operators = ['(%)', '%?', '%+']\nletters = 'a'\nquick = { size = 4, length = 2 }\n";
    let folder = Folder::default();
    let text = folder
        .write("own.toml", families)
        .rexam(&["certify", "--families=own.toml"])
        .expect(0)
        .stdout;
    let digest = Regex::new("[0-9a-f]{64}").unwrap();
    insta::assert_snapshot!(steady(&digest.replace(&text, "DIGEST")));
}

#[test]
fn check_folds_the_configurations_that_agree() {
    insta::assert_snapshot!("check_agreeing", rexam(&["check", "", "a"]).expect(0).stdout);
    let call = ["check", "--dialect=fancy", "(a?)+", "aa"];
    insta::assert_snapshot!("check_differing", rexam(&call).expect(0).stdout);
    let verbose = rexam(&[&call[..], &["--verbose"]].concat()).stdout;
    assert!(verbose.contains("own: onepass") && verbose.contains("Declined: "), "{verbose}");
}

#[test]
fn a_failed_case_shows_the_options_that_its_answer_depends_on() {
    let folder = Folder::default();
    folder.write("a.toml", "[[test]]\nregex = 'a'\nhaystack = 'aa'\nbounds = [1, 9]\nmatches = []");
    let text = folder.rexam(&["conform", "a.toml"]).expect(1).stdout;
    assert!(text.contains("options   search only bytes 1..2\n"), "{text}");
}
