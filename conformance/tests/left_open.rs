//! What PCRE2's manual leaves open is not blamed on anyone, and no more than that is let pass.

pub mod common;

use common::rexam;
use serde_json::{Value, json};

fn check(pattern: &str, haystack: &str) -> Value {
    rexam(&["check", "--json", "--dialect", "pcre2", pattern, haystack]).json()
}

#[test]
fn a_start_inside_crlf_may_depend_on_the_scans() {
    for (pattern, haystack, ours, without_scans) in [
        (r"(*ANY)(?m)^\n?xyz", "abc\r\nxyz", json!([[5, 8]]), json!([[4, 8]])),
        (r"(*CRLF).*\n", "\r\n", json!([]), json!([[1, 2]])),
        (r"(*CRLF)[\t-\x0B]", "\r\n", json!([[1, 2]]), json!([])),
    ] {
        let report = check(pattern, haystack);
        let found = |subject: &str| &report["answers"][subject]["results"][0]["find"];
        assert_eq!(report["verdict"], "agree", "{pattern}");
        let answers = [found("meta"), found("pcre2"), found("pcre2-unoptimized")];
        assert_eq!(answers, [&ours, &ours, &without_scans], "{pattern}");
    }
}

#[test]
fn only_a_negative_condition_may_drop_its_mark() {
    for (pattern, answer) in [
        ("(?(?!(*ACCEPT:n)))", "0..0"),
        ("(*:m)(?(?!(?>(*:n)(*ACCEPT))))", "0..0 (marks m)"),
        ("(*:m)(?(?<!(*:n)(*:o)(*ACCEPT)))", "0..0 (marks m)"),
        ("(*:m)(?(?!(*:n)))", "0..0 (marks n)"),
    ] {
        // Only the text shows marks.
        let text =
            rexam(&["check", "--verbose", "--dialect", "pcre2", pattern, ""]).expect(0).stdout;
        assert!(text.contains("verdict: agree"), "{text}");
        for subject in [" model ", " meta ", " pcre2 "] {
            let line = text.lines().find(|line| line.contains(subject)).unwrap();
            assert!(line.ends_with(answer), "{text}");
        }
    }
    assert_eq!(check("(?(?=(*ACCEPT:n)))", "")["verdict"], "peer-fault");
}
