//! `rexam explain`

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

fn report(pattern: &str) -> Value {
    rexam(&["explain", "--json", "--dialect=pcre2", "--", pattern]).expect(0).json()
}

/// Each pattern's `backtracking`, `degree` and `bounded`.
fn verdicts(patterns: &[&str]) -> Vec<Value> {
    let folder = Folder::default();
    folder.write("patterns.txt", patterns.join("\n"));
    let call = ["explain", "--json", "--dialect=pcre2", "--file=patterns.txt"];
    let report = folder.rexam(&call).expect(0).json();
    let entries = report["patterns"].as_array().unwrap();
    assert_eq!(entries.len(), patterns.len());
    entries
        .iter()
        .map(|entry| json!([entry["backtracking"], entry["degree"], entry["bounded"]]))
        .collect()
}

fn expect_all(patterns: &[&str], expected: Value) {
    for (pattern, verdict) in patterns.iter().zip(verdicts(patterns)) {
        assert_eq!(verdict, expected, "{pattern}");
    }
}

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

#[test]
fn counts_and_written_out_choices_do_not_hide_an_exponential() {
    let optional = "a?".repeat(25) + &"a".repeat(25);
    let too_large_for_a_graph = "a?".repeat(1000) + &"a".repeat(1000);
    let choices: String = ('a'..='z').map(|c| format!("({c}|{c})")).collect::<String>() + "!";
    let behind_counts = format!("foo.{{1,100}}bar.{{1,9}}{}{choices}", "-=".repeat(20));
    let patterns = [
        r"^(?:\w{1,9} ?){1,12}$",
        "^(a|a){0,50}$",
        "(a|a){50}",
        "^(?:a{1,5}){1,8}$",
        "^(?:a?|b?){30}c",
        "^(?=(a|a){0,40}b)",
        "(?<=(a|a){30})b",
        r"^(a|a){0,40}\1b",
        "^(?>(a|a){0,40}b)c",
        r"\s+$|foo(a|a){40}b",
        &optional,
        &too_large_for_a_graph,
        &choices,
        &behind_counts,
    ];
    expect_all(&patterns, json!(["exponential", null, true]));
}

#[test]
fn a_polynomial_has_its_degree() {
    let quadratic = [r"/\*.*?\*/", "xy.*yx", r"^(a+)\1b", "^(a+)(?1)b", r"(?=foo)\w+x"];
    expect_all(&quadratic, json!(["polynomial", 2, false]));
    expect_all(&["a*a*b", "^a*a*xb*b*y", "foo.*bar.*x"], json!(["polynomial", 3, false]));
    expect_all(&["a*a*a*a*b"], json!(["polynomial", 5, false]));
    expect_all(&["a{1,5000}b", "a{60000}b"], json!(["polynomial", 2, true]));
    let cubic = [".{0,200}.{0,200}x", "^.{0,200}.{0,200}.{0,200}x", "^(?:a{1,100}){1,3}$"];
    expect_all(&cubic, json!(["polynomial", 3, true]));
}

#[test]
fn harmless_counts_and_paths_that_are_never_tried_are_linear() {
    let words: Vec<String> = (0..2000).map(|number| format!("w{number}q")).collect();
    let patterns = [
        &words.join("|"),
        r"\d{1,3}\d{1,3}x",
        "^(a|a){0,8}$",
        "foo.{1,300}bar",
        "^.{1,60000}$",
        "^(?>a|a){0,40}b",
        r"\s+(?!\S)|\s+",
        r"(?<=foo)\s*x",
        r"^(\w+) \1$",
    ];
    expect_all(&patterns, json!(["linear", null, false]));
}

#[test]
fn what_is_not_analysed_is_not_called_linear() {
    let deep = "(".repeat(200) + "a" + &")*".repeat(200) + "b";
    expect_all(&["(?:|){30}x", r"^(\((?:[^()]|(?1))*\))$", &deep], json!(["unknown", null, false]));
}

#[test]
fn the_verdict_comes_first() {
    let text = rexam(&["explain", "a*a*b"]).expect(0).stdout;
    assert!(text.starts_with("polynomial of degree 3 in"), "{text}");
}

#[test]
fn the_parts_of_an_attack_make_its_haystack() {
    let attack = report("^a*a*xb*b*y")["attack"].take();
    let text = |object: &Value, key: &str| object[key].as_str().unwrap().to_owned();
    let copies = attack["copies"].as_u64().unwrap() as usize;
    let pumped = |pump: &Value| text(pump, "prefix") + &text(pump, "pump").repeat(copies);
    let pumps: Vec<String> = attack["pumps"].as_array().unwrap().iter().map(pumped).collect();
    assert_eq!(pumps.len(), 2);
    assert_eq!(attack["haystack"], pumps.concat() + &text(&attack, "ending"));
    assert_eq!(attack["haystack"], pumped(&attack) + &text(&attack, "suffix"));
}

#[test]
fn a_file_lists_its_slow_patterns_the_gravest_first() {
    let folder = Folder::default();
    folder.write("own.txt", "^a$\n\\s+$\n\n(\n(a+)+\x1B\na*a*b\n");
    let text = folder.rexam(&["explain", "--file", "own.txt"]).expect(0).stdout;
    let headlines: Vec<&str> = text.lines().filter(|line| line.contains("(line")).collect();
    let expected = [
        "exponential  (line 5)",
        "polynomial of degree 3  (line 6)",
        "polynomial of degree 2  (line 2)",
        "rejected  (line 4)",
    ];
    assert_eq!(headlines, expected);
    assert!(text.contains("1 exponential, 2 polynomial, 1 rejected, 1 linear"), "{text}");
    assert!(!text.contains('\x1B'), "{text:?}");

    let report = folder.rexam(&["explain", "--json", "--file", "own.txt"]).expect(0).json();
    assert_eq!(report["counts"]["rejected"], 1);
    assert_eq!(report["patterns"][0]["matcher"], "lazy");
    assert_eq!(report["patterns"][2]["line"], 4);
    assert!(report["patterns"][2]["rejected"].is_string(), "{report}");
}

#[test]
fn fail_on_sets_the_exit_status() {
    let folder = Folder::default();
    for (pattern, statuses) in [
        ("(a+)+b", [1, 1, 1]),
        ("a*a*b", [0, 1, 1]),
        ("(?:|){30}x", [0, 0, 1]),
        ("^a*b", [0, 0, 0]),
    ] {
        folder.write("own.jsonl", json!({ "pattern": pattern }).to_string());
        for (least, status) in ["exponential", "polynomial", "unknown"].into_iter().zip(statuses) {
            folder.rexam(&["explain", "--fail-on", least, pattern]).expect(status);
            folder.rexam(&["explain", "--fail-on", least, "--file", "own.jsonl"]).expect(status);
        }
    }
    folder.write("broken.txt", "a\n(\n");
    folder.rexam(&["explain", "--fail-on=exponential", "--file=broken.txt"]).expect(1);
}

#[test]
fn file_is_a_flag_unless_it_follows_two_dashes() {
    assert!(rexam(&["explain", "--file", "missing"]).expect(2).stderr.contains("missing"));
    rexam(&["explain", "--file", "missing", "a"]).expect(2);
    assert_eq!(report("--file")["backtracking"], "linear");
}

#[test]
fn a_reference_to_a_quote_hides_no_doubling() {
    for pattern in
        [r#"<(?:[^"/#]|(")(?:(?!\1).)*\1|#.*)*$"#, r#"\[(?:[^\]"]|(["'])(?:(?!\1).)*\1)*\]"#]
    {
        let report =
            rexam(&["explain", "--json", "--dialect=ecmascript", pattern]).expect(0).json();
        assert_eq!(
            json!([report["backtracking"], report["bounded"]]),
            json!(["exponential", false])
        );
    }
    expect_all(&[r#"^(?:(["'])(?:(?!\1).)*\1,)*$"#], json!(["linear", null, false]));
}

#[test]
fn counts_side_by_side_are_no_exponential() {
    expect_all(&[r"\w{0,50}?\w{0,50}?key\w{0,20}="], json!(["polynomial", 4, true]));
}

#[test]
fn the_search_gets_past_a_count_to_the_end_of_a_long_rule() {
    let rule = r#"(?i)[\w.]{0,60}?(?:warehouse)[ \w.]{0,15}[\s"]{0,4}(?:=|:{1,2}|->)[\s"=]{0,6}([a-f0-9]{72})(?:[\s",]|$)"#;
    expect_all(&[rule], json!(["linear", null, false]));
}

#[test]
fn the_slow_part_is_marked_and_mended() {
    for (pattern, parts, mend) in [
        (r"^x\d+\.?\d*$", json!([r"\d+", r"\d*"]), json!(r"^x\d+(?:\.\d*)?$")),
        (r"\s+$", json!([r"\s+"]), json!(r"(?<!\s)\s+$")),
        (r"^é+-(?:\w|\d)+$", json!([r"(?:\w|\d)+"]), json!(r"^é+-(?:\w)+$")),
        ("^(?:a+)+$", json!(["(?:a+)+", "a+"]), json!("^(?:a+)$")),
        // A guard would lose the match that starts where another ends.
        (r"\w+@\w", json!([r"\w+"]), Value::Null),
    ] {
        let report = report(pattern);
        let text = |part: &Value| {
            let [start, end] = ["start", "end"].map(|key| part[key].as_u64().unwrap() as usize);
            pattern[start..end].to_owned()
        };
        let marked: Value = report["slow_parts"].as_array().unwrap().iter().map(text).collect();
        assert_eq!((marked, &report["mend"]), (parts, &mend), "{pattern}");
    }
    let text = rexam(&["explain", "--flags=x", "^ a (?:b+)+ $"]).expect(0).stdout;
    assert!(
        text.contains("  ^ a (?:b+)+ $\n      ~~~^^~~\n") && text.contains("same: ^ a (?:b+) $"),
        "{text}"
    );
}
