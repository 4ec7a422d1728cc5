//! `rexam compare`

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

fn to_rust(pattern: &str, status: i32) -> Value {
    let run = rexam(&["compare", "--json", "--from=pcre2", "--to=rust", pattern]).expect(status);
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
    let text = rexam(&call).expect(1).stdout;
    assert!(text.contains("python (model)") && text.contains("our model stood in"), "{text}");
    let document = rexam(&[&call[..], &["--json"]].concat()).json();
    assert_eq!(document["answered_by"], json!({ "from": "model", "to": "regex" }));
    assert_eq!(document["patterns"][0]["witness"], "a\n");
    // What the model lacks is not thereby invalid.
    assert_eq!(between("python", "python", r"\N{DIGIT ONE}")["outcome"], "unknown");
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
