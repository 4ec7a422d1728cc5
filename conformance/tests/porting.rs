//! What `rexam compare` offers for patterns with flags, with halves of characters, and with no exact
//! rewrite.

pub mod common;

use common::{Folder, REXAM, rexam};
use serde_json::{Value, json};

fn ported(options: &str, pattern: &str) -> Value {
    let call = [&["compare", "--json"], &Vec::from_iter(options.split(' '))[..], &["--", pattern]];
    rexam(&call.concat()).json()["patterns"][0].take()
}

const JS_TO_RUST: &str = "--from=ecmascript --flags= --to=rust";

#[test]
fn flags_go_along_with_the_pattern() {
    assert_eq!(ported("--from=ecmascript --flags=gi --to=rust", "ab")["outcome"], "same");
    // Without the flag u, JavaScript does not fold the Kelvin sign.
    let entry = ported("--from=ecmascript --flags=i --to=python", r"k\w");
    assert_eq!(json!([entry["outcome"], entry["rewrite"]]), json!(["differs", r"(?ia)k\w"]));
    let rules: Value =
        entry["causes"].as_array().unwrap().iter().map(|cause| cause["rules"].clone()).collect();
    assert_eq!(rules, json!([["mode"], ["word"]]));
    let entry = ported("--from=python --flags=s --to=ecmascript", r"a.\Z");
    assert_eq!(json!([entry["rewrite"], entry["rewrite_flags"]]), json!(["a.$", "su"]));
    let entry = ported("--from=ecmascript --flags=y --to=pcre2", "a|b");
    assert_eq!(json!([entry["rules"], entry["rewrite"]]), json!([["flags"], r"\G(?:a|b)"]));
}

#[test]
fn halves_of_a_character_are_the_same_only_where_they_go_together() {
    for pattern in [r#""[^"]*""#, r"'(?:\\[\s\S]|[^\\'])*'", "a*", "😀"] {
        assert_eq!(ported(JS_TO_RUST, pattern)["outcome"], "same", "{pattern}");
    }
    for pattern in ["[^a]", "[^a]b", "a[^a]{2}b", "[😀]", "😀+", r"\B"] {
        let entry = ported(JS_TO_RUST, pattern);
        assert_eq!(
            json!([entry["outcome"], entry["rewrite"]]),
            json!(["differs", null]),
            "{pattern}"
        );
    }
    for (pattern, rewrite) in [
        (r"[\uD800-\uDBFF][\uDC00-\uDFFF]", r"[\x{10000}-\x{10FFFF}]"),
        (r"x\uD83D[\uDE00-\uDE4F]", r"x[\x{1F600}-\x{1F64F}]"),
    ] {
        let entry = ported(JS_TO_RUST, pattern);
        assert_eq!(json!([entry["rewrite"], entry["rewrite_proved"]]), json!([rewrite, true]));
    }
}

#[test]
fn bytes_are_ported_as_bytes() {
    let bytes = "--from=pcre2 --from-mode=bytes --to=re2 --to-mode=bytes";
    for pattern in [r"\x{b4}", "é+", r"[\x{80}-\xff]"] {
        assert_eq!(ported(bytes, pattern)["outcome"], "same", "{pattern}");
    }
    for options in [bytes, &format!("{bytes} --ascii")] {
        assert_eq!(ported(options, r"\S")["rewrite_proved"], true, "{options}");
    }
}

#[test]
fn oniguruma_has_fewer_word_characters_between_brackets() {
    for (pattern, is_match) in [(r"\w", true), (r"[\w-]", false), (r"[^\W]", false)] {
        let answers = rexam(&["check", "--json", "-d", "oniguruma", pattern, "²"]).json();
        assert_eq!(answers["answers"]["model"]["results"][0]["is_match"], is_match, "{pattern}");
    }
}

#[test]
fn the_natural_rewrite_says_where_alone_it_differs() {
    for (options, pattern, near, differs) in [
        ("--from=pcre2 --to=rust", r"\Qa.\E$", r"a\.$", "only before a final newline"),
        (JS_TO_RUST, r"[^a]\d", "[^a][0-9]", "only on text with a character beyond U+FFFF"),
        (JS_TO_RUST, r"a\s", r"a\s", "only on text with U+0085 or U+FEFF"),
    ] {
        let offer = ported(options, pattern)["near_rewrite"].take();
        assert_eq!(json!([offer["pattern"], offer["differs"]]), json!([near, differs]));
    }
    // No kind of text sets a possessive repeat apart.
    assert_eq!(ported("--from=pcre2 --to=rust", "a++a$")["near_rewrite"], Value::Null);
}

#[test]
fn a_rewrite_that_needs_a_recent_release_says_so() {
    let needs = ported("--from=re2 --to=pcre2", r"\b\w+\b")["rewrite_needs"].take();
    assert_eq!(needs, json!(["`(?a)` needs PCRE2 10.43 or later"]));
    assert_eq!(ported("--from=re2 --to=pcre2", "a$")["rewrite_needs"], json!([]));
}

#[test]
fn a_boundary_between_known_neighbours_needs_no_automaton() {
    assert_eq!(
        ported("--from=re2 --to=rust", r"<(\b[0-9]+\b)>a.{0,200}b.{0,200}c")["outcome"],
        "same"
    );
    assert_eq!(ported("--from=re2 --to=rust", r"<(\b[0-9]+\b)>?")["outcome"], "differs");
}

/// Ports a pattern to python, with this script in place of `python3`.
#[cfg(unix)]
fn with_python(script: &str, pattern: &str) -> Value {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::default();
    folder.write("python3", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(folder.path("python3"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap());
    let mut command = std::process::Command::new(REXAM);
    command.args(["compare", "--json", "--from=rust", "--to=python", pattern]).env("PATH", path);
    serde_json::from_slice::<Value>(&command.output().unwrap().stdout).unwrap()["patterns"][0]
        .take()
}

#[test]
#[cfg(unix)]
fn a_real_engine_confirms_the_model_or_withdraws_the_result() {
    let serve = |dialect| format!("exec {REXAM} serve --dialect {dialect} --engine model");
    let entry = with_python(&serve("python"), "a$");
    assert!(entry["outcome"] == "differs" && entry["confirmed_by"]["to"].is_string(), "{entry}");

    let entry = with_python("exit 1", "a$");
    assert!(entry["outcome"] == "differs" && entry["confirmed_by"]["to"].is_null(), "{entry}");

    // This engine's `$` does not match before a final newline, so the witness is false.
    let entry = with_python(&serve("rust"), "a$");
    assert_eq!(
        json!([entry["outcome"], entry["witness"], entry["rewrite"]]),
        json!(["unknown", null, null])
    );
}
