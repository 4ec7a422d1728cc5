//! `rexam compare`

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

fn to_rust(pattern: &str, status: i32) -> Value {
    let run =
        rexam(&["compare", "--json", "--from=pcre2", "--to=rust", "--", pattern]).expect(status);
    run.json()["patterns"][0].take()
}

#[test]
fn a_witness_separates_the_real_peers() {
    for (pattern, length) in [("a$", 2), ("(a*)*", 1), (r"\w+", 1), ("a++a", 2)] {
        let entry = to_rust(pattern, 1);
        assert_eq!(entry["outcome"], "differs", "{entry}");
        let witness = entry["witness"].as_str().unwrap();
        assert_eq!(witness.chars().count(), length, "{entry}");
        let [from, to] = [("pcre2", "pcre2"), ("rust", "regex")].map(|(dialect, peer)| {
            let run = rexam(&["check", "--json", "--dialect", dialect, pattern, witness]);
            run.json()["answers"][peer]["results"][0]["captures"].take()
        });
        assert!(from.is_array() && to.is_array() && from != to, "{entry}");
    }
    assert!(to_rust("a$", 1)["cause"].as_str().unwrap().contains("before a final newline"));
}

#[test]
fn what_is_the_same_is_proved() {
    for pattern in ["[a-z]+@[a-z]+", "-?([0-9]+)$\\z", "-x"] {
        let entry = to_rust(pattern, 0);
        assert_eq!((&entry["outcome"], &entry["witness"]), (&json!("same"), &Value::Null));
    }
}

#[test]
fn a_rejection_names_the_construct() {
    let entry = to_rust("(?<=a)b", 1);
    assert_eq!((&entry["outcome"], &entry["rejected_by"]), (&json!("rejected"), &json!("rust")));
    assert!(entry["cause"].as_str().unwrap().contains("lookbehind"), "{entry}");
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let folder = Folder::default();
    let read = |contents: &[u8]| {
        let arguments = ["compare", "--json", "--from=pcre2", "--to=rust", "--file=list"];
        folder.write("list", contents).rexam(&arguments)
    };
    let clean = read("é+\n\na$\n".as_bytes()).expect(1).json();
    assert_eq!(
        (&clean["patterns"][1]["pattern"], &clean["patterns"][1]["line"]),
        (&json!("a$"), &json!(3))
    );

    let windows = "\u{FEFF}é+\r\n\r\na$";
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for contents in [windows.as_bytes(), &utf16] {
        assert_eq!(read(contents).json(), clean);
    }
    assert!(read(b"\n").expect(2).stderr.contains("list: this holds no pattern"));
}

fn between(from: &str, to: &str, pattern: &str) -> Value {
    let run = rexam(&["compare", "--json", "--from", from, "--to", to, pattern]);
    run.json()["patterns"][0].take()
}

#[test]
fn the_model_stands_in_and_says_so() {
    let call = ["compare", "--from=python", "--to=rust", "a$"];
    let text = rexam(&call).expect(1).stdout.replace("\n    ", " ");
    assert!(
        text.contains("python (model)") && text.contains("model of the dialect stood in"),
        "{text}"
    );
    let document = rexam(&[&call[..], &["--json"]].concat()).json();
    assert_eq!(document["answered_by"], json!({ "from": "model", "to": "regex" }));
    assert_eq!(document["patterns"][0]["witness"], "a\n");
    // What the model lacks is not thereby invalid.
    assert_eq!(between("python", "python", "(a)(?(+1)b)")["outcome"], "unknown");
}

#[test]
fn the_cause_is_the_rule_that_mends_the_difference() {
    for (from, to, pattern, rule) in [
        ("pcre2", "rust", "a++a", "repeat-suffix"),
        ("pcre2", "rust", "[[:alpha:]]", "unicode-posix-classes"),
        ("pcre2", "fancy", "(?<=(b|ab))c", "lookbehind-order"),
        ("pcre2", "fancy", r"(a|b)\g1", "escape-g"),
        ("python", "re2", r"\d", "unicode-digits"),
        ("ecmascript", "rust", ".", "dot-stops-at"),
        ("ecmascript", "python", "(?:(a)|b)+", "iterations-reset-groups"),
        ("ecmascript", "python", r"(a)?\1b", "unset-backrefs-match"),
        ("ecmascript", "pcre2", "(?:|a)?", "loops"),
        ("python", "pcre2", "(|a){0,2}b", "loops"),
    ] {
        let entry = between(from, to, pattern);
        assert_eq!(entry["rules"], json!([rule]), "{entry}");
    }
    let entry = between("python", "ecmascript", "(?=ab)(?:(a)|b){2}(c*)*");
    assert_eq!(entry["rules"], json!(["iterations-reset-groups", "loops"]), "{entry}");
}

#[test]
fn a_reset_that_changes_no_group_is_proved_the_same() {
    for pattern in ["(a)+b", "(?:(a)(b))*", "(?=ab)(?:a?){2}"] {
        assert_eq!(between("ecmascript", "python", pattern)["outcome"], "same", "{pattern}");
    }
}

#[test]
fn the_step_after_an_empty_match_matters_only_if_one_can_be_at_the_origin() {
    assert_eq!(between("fancy", "pcre2", r"(?!\G)")["outcome"], "same");
    assert_eq!(between("fancy", "pcre2", r"\G(?=x)")["witness"], "xx");
}

#[test]
fn leading_flags_are_sent_outside() {
    let entry = between("python", "ecmascript", "(?is)a.");
    assert_eq!((&entry["outcome"], &entry["construct"]), (&json!("rejected"), &json!("(?is)")));
    assert!(entry["cause"].as_str().unwrap().contains("outside the pattern"), "{entry}");
}

#[test]
fn a_profile_is_proved_the_same_only_where_it_fixes_the_answer() {
    let folder = Folder::default();
    let profile = "dialect = 'python'\nwithout = ['lookahead']\n[rules]\n'\\d' = 'U+0030'\n\
        open-end-of-empty-repeats = true\nopen-multi-character-folding = true\n";
    folder.write("own.toml", profile);
    for (pattern, outcome) in [
        ("a+", "same"),
        (r"\d", "differs"),
        ("(|a){2}b", "unknown"),
        ("(?i)ss", "unknown"),
        ("(?=a)", "unknown"),
    ] {
        let run = folder.rexam(&["compare", "--json", "--from=python", "--to=own.toml", pattern]);
        assert_eq!(run.json()["patterns"][0]["outcome"], outcome, "{pattern}");
    }
}

fn rules_of(entry: &Value) -> Vec<&str> {
    let causes = entry["causes"].as_array().unwrap();
    causes.iter().map(|cause| cause["rules"][0].as_str().unwrap()).collect()
}

#[test]
fn every_cause_is_named_with_the_gravest_first() {
    let entry = to_rust(r"\s|<b\>", 1);
    assert_eq!(rules_of(&entry), ["escape-<", "space"]);
    assert_eq!(
        (&entry["witness"], &entry["causes"][0]["constructs"]),
        (&json!("<b"), &json!([r"\>"]))
    );
    let rare = &entry["causes"][1];
    assert_eq!((&rare["witness"], &rare["text"]), (&json!("\u{180E}"), &json!("rare")));
    assert_eq!(rare["confined"], true);

    let entry = between("fancy", "pcre2", r"\Gx\h");
    assert_eq!(
        (rules_of(&entry), &entry["causes"][0]["constructs"]),
        (vec!["escape-h"], &json!([r"\h"]))
    );
}

#[test]
fn a_witness_goes_with_its_cause() {
    let pattern = r"\w\s[[:alpha:]]$";
    let entry = to_rust(pattern, 1);
    let values = [
        ("dollar-before-final-newline", "true"),
        ("unicode-posix-classes", "true"),
        ("space", "'horizontal-or-vertical'"),
        ("word", "'letters-and-numbers'"),
    ];
    assert_eq!(rules_of(&entry).len(), values.len());
    for cause in entry["causes"].as_array().unwrap() {
        let (rule, value) =
            values.iter().find(|candidate| cause["rules"][0] == candidate.0).unwrap();
        let folder = Folder::default();
        folder.write("own.toml", format!("dialect = 'rust'\n[rules]\n{rule} = {value}\n"));
        let witness = cause["witness"].as_str().unwrap();
        let run = folder.rexam(&["check", "--json", "--dialect=own.toml", pattern, witness]);
        let answer = &run.json()["answers"]["model"]["results"][0]["captures"];
        assert_eq!(answer, &cause["answers"]["from"]["captures"], "{cause}");
        assert_ne!(answer, &cause["answers"]["to"]["captures"], "{cause}");
    }
}

#[test]
fn the_text_can_be_limited_to_ascii() {
    let call =
        |pattern| rexam(&["compare", "--json", "--ascii", "--from=pcre2", "--to=rust", pattern]);
    assert_eq!(call(r"\b\w+\s").expect(0).json()["patterns"][0]["outcome"], "same");
    assert_eq!(
        rules_of(&call(r"\w$").expect(1).json()["patterns"][0]),
        ["dollar-before-final-newline"]
    );
}

#[test]
fn what_an_outcome_assumes_is_said() {
    let assumption = |pattern, name: &str| {
        let all = to_rust(pattern, 0)["assumptions"].take();
        all.as_array().unwrap().iter().find(|entry| entry["name"] == name).cloned()
    };
    assert!(assumption(r"\d", "mode").unwrap()["assumption"].as_str().unwrap().contains("UCP"));
    assert_eq!(assumption("x*", "empty-matches").unwrap()["example"], "x");
    assert_eq!((assumption("x+", "mode"), assumption("x+", "empty-matches")), (None, None));

    let call = ["compare", "--json", "--from=pcre2", "--from-mode=utf", "--to=rust", r"\d"];
    let entry = rexam(&call).expect(1).json()["patterns"][0].take();
    assert_eq!((rules_of(&entry), &entry["rewrite"]), (vec!["mode"], &json!("[0-9]")));
    let call = ["compare", "--json", "--from=rust", "--to=pcre2", "--to-mode=bytes", "a.b"];
    assert_eq!(rexam(&call).expect(1).json()["patterns"][0]["rewrite"], "(*UTF)a.b");
}

#[test]
fn lookaround_references_and_long_counts_get_a_witness() {
    for (from, to, pattern) in [
        ("fancy", "pcre2", r"abc(?=\s*;)"),
        ("fancy", "pcre2", r"(?<=key\s{2})value"),
        ("fancy", "pcre2", r"<(first|[a-z]+)> then some more text</\1>\s"),
        ("pcre2", "rust", "k[a-z]{200}$"),
        ("pcre2", "rust", r"begin.{0,300}middle.{0,300}and so on.{0,300}end\s"),
    ] {
        assert_eq!(between(from, to, pattern)["outcome"], "differs", "{pattern}");
    }
}

#[test]
fn a_rewrite_changes_only_what_it_must() {
    for (from, to, pattern, rewrite) in [
        ("pcre2", "rust", r"\s|<b\>", r"[\s\x{180E}]|<b>"),
        ("pcre2", "rust", r"(?x) [-\w] + # a word", r"(?x) [-\p{L}\p{N}\p{Mn}\p{Pc}] + # a word"),
        ("pcre2", "rust", "(?>a+)b", "(?:a+)b"),
        ("pcre2", "rust", r"\Qa.\E+", r"a\.+"),
        ("pcre2", "fancy", "a$", r"a(?=\n?\z)"),
        ("fancy", "pcre2", r"(\h{2})\1$", r"([0-9A-Fa-f]{2})\1\z"),
        ("fancy", "pcre2", "[a-z&&[^b-y]]", "[az]"),
        ("rust", "pcre2", r"\p{Greek}a**", r"\p{sc=Greek}(?:a*)*"),
        ("re2", "python", r"\d+\b", r"(?a)\d+\b"),
        ("pcre2", "fancy", r"\bif", r"(?<![\p{L}\p{N}\p{Mn}\p{Pc}])if"),
        ("python", "ecmascript", r"(?P<n>a)(?P=n)b++", r"(?<n>a)\k<n>b+(?!b)"),
        ("pcre2", "python", "(?<=a|bc)d(?i)e", "(?:(?<=a)|(?<=bc))d[Ee]"),
    ] {
        let entry = between(from, to, pattern);
        assert_eq!(
            (&entry["rewrite"], &entry["rewrite_proved"]),
            (&json!(rewrite), &json!(true)),
            "{entry}"
        );
    }
}

#[test]
fn what_prevents_a_rewrite_is_named() {
    for (pattern, construct) in
        [("a$", "$"), (r"x\b", r"\b"), ("a(?=b)", "(?=b)"), ("a++a|b", "a++")]
    {
        let entry = to_rust(pattern, 1);
        assert_eq!(
            (&entry["rewrite"], &entry["no_rewrite"]["construct"]),
            (&Value::Null, &json!(construct))
        );
    }
}

#[test]
fn a_call_that_captures_otherwise_prevents_a_rewrite() {
    assert_eq!(between("fancy", "pcre2", r"(a|b)\g<1>")["no_rewrite"]["construct"], r"\g<1>");
}

#[test]
fn a_small_change_is_found_in_a_large_pattern() {
    let words: Vec<String> =
        (0..400).map(|number| format!("word{number}[a-z]{{0,9}}end")).collect();
    let pattern = format!(r"(?:{}|a rather long branch\s)(?:/[0-9]{{1,9}})?", words.join("|"));
    assert_eq!(to_rust(&pattern, 1)["witness"], "a rather long branch\u{180E}");
}

#[test]
fn a_report_on_a_file_opens_with_a_count_by_cause() {
    let folder = Folder::default();
    folder.write("list", "\\sa\n\\sb\nc$\n(?=d)\ne\n");
    let run = folder.rexam(&["compare", "--from=pcre2", "--to=rust", "--file=list"]).expect(1);
    let lines: Vec<&str> = run.stdout.lines().map(str::trim_start).collect();
    assert_eq!(
        lines[0],
        "5 patterns from pcre2 to rust: 1 same, 3 differs, 1 rejected, 0 unknown."
    );
    let counts: Vec<_> = lines[4..]
        .iter()
        .take_while(|line| !line.is_empty())
        .filter(|line| line.starts_with(char::is_numeric))
        .collect();
    assert_eq!(counts.len(), 3, "{}", run.stdout);
    for (line, start) in
        counts.into_iter().zip(["1  rust rejects", "1  in pcre2, `$`", "2  only with rare"])
    {
        assert!(line.starts_with(start), "{}", run.stdout);
    }
}

#[test]
fn a_run_of_bytes_is_one_of_characters_and_a_count_is_not() {
    for (pattern, outcome) in
        [("<[^>]*>", "same"), ("<[^>]{1,80}>", "differs"), ("<(.+)(.+)>", "differs")]
    {
        let call = ["compare", "--json", "--from=pcre2", "--from-mode=bytes", "--to=rust", pattern];
        assert_eq!(rexam(&call).json()["patterns"][0]["outcome"], outcome, "{pattern}");
    }
}
