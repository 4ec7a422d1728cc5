//! Each limit refuses by name, and nothing overflows a small stack.

use rexam_engine::{Dialect, Error, ErrorKind, Limits, MatcherKind, Regex, RegexBuilder};

#[track_caller]
fn assert_names<T: std::fmt::Debug>(outcome: Result<T, Error>, limit: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{error}");
}

fn with(
    pattern: &str,
    matcher: MatcherKind,
    change: impl FnOnce(&mut Limits),
) -> Result<Regex, Error> {
    let mut limits = Limits::default();
    change(&mut limits);
    RegexBuilder::new(pattern).dialect(Dialect::Pcre2).matcher(matcher).limits(limits).build()
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn huge_patterns_are_refused() {
    on_a_small_stack(|| {
        assert_names(Regex::new("((a{1000}){1000}){1000}"), "compiled_size");
        assert_names(Regex::new(&"(".repeat(100_000)), "nesting");
        assert_names(Regex::new(&"[".repeat(100_000)), "nesting");
        assert_names(Regex::new(&format!("a{}", "*".repeat(100_000))), "nesting");
        assert_names(Regex::new(&"a".repeat(50_000_000)), "pattern_length");
        assert_names(Regex::new(&r"[\w--a]".repeat(100_000)), "compiled_size");
    });
}

#[test]
fn limits_of_matchers_and_searches() {
    assert_names(with("[ab]*a[ab]{20}", MatcherKind::Dfa, |_| {}), "dfa_states");
    assert_names(
        with("a+", MatcherKind::Bounded, |limits| limits.cache_size = 100)
            .unwrap()
            .find(&"a".repeat(1_000)),
        "cache_size",
    );
    for matcher in [MatcherKind::Meta, MatcherKind::PikeVm] {
        let regex =
            with(r"(a*)*(a*)*\1\2[bc]", matcher, |limits| limits.backtrack_steps = 10_000).unwrap();
        assert_names(regex.is_match(&("a".repeat(60) + "xb")), "backtrack_steps");
    }
    let deep =
        with("(a(?1)?)", MatcherKind::Meta, |limits| limits.backtrack_depth = 1_000).unwrap();
    assert_names(deep.find(&"a".repeat(50_000)), "backtrack_depth");
    assert_names(with("(?R)?a", MatcherKind::Meta, |_| {}).unwrap().find("a"), "calls itself");
}

#[test]
fn a_lookbehind_that_fails_at_its_start_takes_few_steps() {
    let mut limits = Limits::default();
    limits.backtrack_steps = 5_000;
    let pattern = r"(?<!b(?:(?:c??){3,14}?){3})\n(*PRUNE)";
    let regex = RegexBuilder::new(pattern).dialect(Dialect::Pcre2).limits(limits).build().unwrap();
    assert_eq!(regex.is_match("xx\n"), Ok(true));
}

#[test]
fn an_iteration_ends_at_its_first_error() {
    let regex =
        with(r"b|(a*)*\1c", MatcherKind::Backtrack, |limits| limits.backtrack_steps = 10_000)
            .unwrap();
    let outcomes: Vec<bool> =
        regex.find_iter(&format!("b{}b", "a".repeat(60))).map(|found| found.is_ok()).collect();
    assert_eq!(outcomes, [true, false]);
}

#[test]
fn the_limit_on_steps_grows_with_the_bytes_passed() {
    let finishes = |steps: usize, bytes: usize| {
        let haystack = format!("abc{}", "-".repeat(197)).repeat(bytes / 200);
        let regex = with(r"(\w+)\1", MatcherKind::PikeVm, |limits| limits.backtrack_steps = steps);
        regex.unwrap().is_match(&haystack).is_ok()
    };
    let least = (0..30).map(|power| 1 << power).find(|&steps| finishes(steps, 400_000)).unwrap();
    assert!(finishes(2 * least, 4_000_000) && !finishes(least / 2, 4_000_000), "{least}");
}

#[test]
fn a_regular_pattern_outlasts_the_depth_limit() {
    let regex =
        with("(?:(a)|a|b)*a", MatcherKind::Meta, |limits| limits.backtrack_depth = 100).unwrap();
    assert_eq!(
        regex.captures(&"ba".repeat(10_000)).unwrap().unwrap().get(1).unwrap().start(),
        19_997
    );
}

#[test]
fn the_deepest_nesting_compiles_matches_and_drops() {
    on_a_small_stack(|| {
        for (depth, open, close) in [
            (500, "(b|x?", ")+"),
            (500, "(?=", ")"),
            (500, "(?>b|", ")"),
            (30, "(?=(?<!b)", ")"),
            (10_000, "(?:b|", ")"),
        ] {
            let pattern = format!("{}a{}", open.repeat(depth), close.repeat(depth));
            for matcher in
                [MatcherKind::Meta, MatcherKind::Backtrack, MatcherKind::PikeVm, MatcherKind::Lazy]
            {
                match with(&pattern, matcher, |limits| limits.nesting = limits.nesting.max(depth)) {
                    Ok(regex) => assert_eq!(
                        regex.find(&format!("{}a", "-".repeat(500))).unwrap().unwrap().start(),
                        500
                    ),
                    Err(error) => assert!(
                        error.kind() == ErrorKind::Unsupported && matcher != MatcherKind::Meta,
                        "{error}"
                    ),
                }
            }
        }
    });
}

#[test]
fn a_long_match_needs_no_stack() {
    on_a_small_stack(|| {
        let haystack = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
        for pattern in [r"(?:\(|\))*", r"\((?R)?\)", r"(?:(.)(?=\1|.|$))*"] {
            assert_eq!(
                with(pattern, MatcherKind::Meta, |_| {})
                    .unwrap()
                    .captures(&haystack)
                    .unwrap()
                    .unwrap()[0]
                    .len(),
                200_000
            );
        }
    });
}

#[test]
fn ten_thousand_words() {
    let words: Vec<String> = (0..10_000u64)
        .map(|number| format!("{:x}z", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 30))
        .collect();
    let regex = Regex::new(&format!(r"\b(?:{})\b", words.join("|"))).unwrap();
    let haystack =
        format!("{} {} x{} {}", words[9_999], "filler ".repeat(1_000), words[1], words[5_000]);
    assert_eq!(
        regex.find_iter(&haystack).map(|found| found.unwrap().as_str()).collect::<Vec<_>>(),
        [&words[9_999], &words[5_000]]
    );
}

/// Each would take longer than the universe has existed, or pass the step limit, if it were not linear.
#[test]
fn traps_for_backtracking_need_no_budget() {
    let haystack = "a".repeat(20_000) + "!";
    let patterns = [
        "(a*)*[bc]",
        "(a|a)*[bc]",
        "(a+)+$",
        "(?:(?=(a*)!)a)*[bc]",
        "(?<=(a)+)a*[bc]",
        "(?>a|aa)*[bc]",
        "(?:a*+a)*[bc]",
    ];
    for (pattern, matcher) in patterns
        .into_iter()
        .flat_map(|pattern| [(pattern, MatcherKind::Meta), (pattern, MatcherKind::Backtrack)])
    {
        let mut limits = Limits::default();
        limits.backtrack_steps = 0;
        let regex = RegexBuilder::new(pattern)
            .dialect(Dialect::Fancy)
            .matcher(matcher)
            .limits(limits)
            .prefilter(false)
            .build()
            .unwrap();
        assert!(regex.captures(&haystack).unwrap().is_none(), "{pattern}");
    }
}
