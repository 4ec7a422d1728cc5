//! `rexam explain`

pub mod common;

use common::rexam;

#[test]
fn the_growth_of_backtracking_is_named() {
    for (pattern, growth) in [
        ("(a+)+b", "exponential"),
        ("(a*)*b", "exponential"),
        ("^(a|a)*$", "exponential"),
        ("a*a*b", "polynomial"),
        (r"\s+$", "polynomial"),
        ("^[a-z]+$", "linear"),
        ("(a+)+", "linear"),
    ] {
        let report = rexam(&["explain", "--json", pattern]).expect(0).json();
        assert_eq!(report["backtracking"], growth, "{pattern}");
        assert_eq!(report["attack"].is_null(), growth == "linear", "{pattern}");
    }
}

#[test]
fn the_slow_haystack_stalls_a_real_backtracker() {
    let report = rexam(&["explain", "--json", "(a+)+$"]).expect(0).json();
    let haystack = report["attack"]["haystack"].as_str().unwrap();
    let check = ["check", "--json", "--dialect=pcre2", "--subject=pcre2", "(a+)+$", haystack];
    let answers = rexam(&check).json()["answers"].take();
    assert!(answers["pcre2"]["results"][0]["gave_up"].is_string(), "{answers}");
}

#[test]
fn every_stage_is_shown() {
    let report = rexam(&["explain", "--json", "ab*c|db*c", "xabc"]).expect(0).json();
    assert_eq!(report["matcher"], "lazy");
    let lines = |key: &str| report[key].as_array().map_or(0, Vec::len);
    for key in
        ["tokens", "tree", "hir", "nfa", "minimal_dfa", "ops", "prefilter", "trace", "stages"]
    {
        assert!(lines(key) > 0, "{key}");
    }
    assert!(lines("dfa") > lines("minimal_dfa"));

    let report =
        rexam(&["explain", "--json", "--dialect=pcre2", r"(\w)\1", "abb"]).expect(0).json();
    assert_eq!(report["matcher"], "backtrack");
    assert!(report["dfa"].is_null() && report["trace"].is_array());
}

#[test]
fn a_pattern_stays_text_in_dot() {
    let dot = rexam(&["explain", "--dot=nfa", r#""; evil -> node\\"#]).expect(0).stdout;
    let unescaped = dot.replace(r"\\", "").replace(r#"\""#, "");
    let outside_quotes: String = unescaped.split('"').step_by(2).collect();
    assert!(dot.contains("evil") && !outside_quotes.contains("evil"), "{dot}");
    assert!(outside_quotes.trim_end().ends_with('}'), "{dot}");
}

#[test]
fn growth_follows_the_dialect() {
    for (options, pattern, growth) in [
        // An empty iteration is a second way out of the inner loop, unless it fails.
        ("-d python", "^(?:(?:a?)*b)*$", "exponential"),
        ("-d ecmascript", "^(?:(?:a?)*b)*$", "linear"),
        ("-d ecmascript", "^(?:(?:a?)+b)*$", "exponential"),
        ("-d ecmascript", "^(?:(a)|b)*$", "linear"),
        ("-d ecmascript --flags=mu", "^a*$", "linear"),
        ("-d ecmascript --flags=mu", "^[^x]*x", "polynomial"),
        ("-d ecmascript --flags=uy", "a*b", "linear"),
        ("-d ecmascript --flags=uy", "a*a*b", "polynomial"),
        ("-d ecmascript", "$(?<=b(a+)+)", "exponential"),
        ("-d ecmascript", "$(?<=ba*a*c)", "polynomial"),
        ("-d re2", "(a*)*b", "exponential"),
    ] {
        let call: Vec<&str> =
            ["explain", "--json", pattern].into_iter().chain(options.split(' ')).collect();
        assert_eq!(rexam(&call).expect(0).json()["backtracking"], growth, "{options} {pattern}");
    }
}

#[test]
fn a_search_that_is_declined_has_no_trace() {
    let report =
        rexam(&["explain", "--json", "--dialect=ecmascript", "--flags=", ".", "😀"]).json();
    assert!(report["trace"][0].as_str().unwrap().contains("declined"), "{report}");
}
