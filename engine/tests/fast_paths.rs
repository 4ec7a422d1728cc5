//! The paths that only much text reaches, held against the backtracker on its own.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rexam_engine::bytes::{Regex, RegexBuilder, RegexSetBuilder};
use rexam_engine::{Dialect, Limits, MatcherKind};

const PIECES: &str = r#"a b q é ж ab qz aqz abababababababababab (a) (ab|q) (\w) (?i:k) (?i:ж) \w \w+ \w{3}
    \s+ \d* [ab]+ [ab]{2,5} [^q]+ [^\n]* .*? (?:ab)+ (?:a\s)* \b \B (?m:^) (?m:$) a++ \w?+ (?=qz) (?!\w+z)
    (?<=ab) (?<!q\s) (?=\s*ж) (?<=a|^) (?:\G|q) (['"])\w*\g{-1} (?=\s*$) (?=b*\z) |"#;
const WORDS: [&str; 16] =
    ["a", "b", "ab", "q", "qz", "z", " ", " ", "\n", "é", "ж", "K", "\u{212A}", "7", "'", "abab"];

fn pattern() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split_whitespace().collect::<Vec<_>>());
    prop::collection::vec(piece, 1..6).prop_map(|pieces| pieces.concat())
}

/// Stretches of different kinds, so that what was learnt from one is wrong for the next.
fn text() -> impl Strategy<Value = String> {
    let phrase = prop::collection::vec(prop::sample::select(&WORDS[..]), 1..8);
    let stretch = (phrase, prop_oneof![1..4usize, 1..60usize, 400..700usize]);
    let stretches = prop::collection::vec(stretch, 1..14);
    stretches
        .prop_map(|all| all.iter().map(|(words, times)| words.concat().repeat(*times)).collect())
}

fn spans(regex: &Regex, text: &[u8]) -> Option<Vec<(usize, usize)>> {
    regex
        .find_iter(text)
        .map(|found| found.ok().map(|found| (found.start(), found.end())))
        .collect()
}

fn groups(regex: &Regex, text: &[u8]) -> Option<Vec<Option<(usize, usize)>>> {
    let mut locations = regex.capture_locations();
    regex.captures_read(&mut locations, text).ok()?;
    Some((0..locations.len()).map(|group| locations.get(group)).collect())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 400, failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_fast_paths_find_what_the_backtracker_does(
        pattern in pattern(),
        text in text(),
        has_small_cache in prop::bool::weighted(0.2),
    ) {
        let mut builder = RegexBuilder::new(&pattern);
        let mut limits = Limits::default();
        if has_small_cache {
            limits.cache_size = 2_000;
        }
        builder.dialect(Dialect::Pcre2).limits(limits);
        let plain = builder.clone().matcher(MatcherKind::Backtrack).build().unwrap();
        let fast = builder.internal_warm_start().build().unwrap();
        let text = text.as_bytes();
        if let Some(expected) = spans(&plain, text) {
            prop_assert_eq!(spans(&fast, text), Some(expected));
        }
        for line in text.split(|&byte| byte == b'\n').take(40).chain([text]) {
            if let Some(expected) = groups(&plain, line) {
                prop_assert_eq!(fast.is_match(line), Ok(expected[0].is_some()));
                prop_assert_eq!(groups(&fast, line), Some(expected));
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 24, failure_persistence: None, ..Config::default() })]

    /// The first text is what the set learns from, so that the parts of the others are rare to it.
    #[test]
    fn a_set_that_lets_its_patterns_sleep_misses_none(
        patterns in prop::collection::vec((pattern(), "[abqz]{0,6}", pattern()), 1..120),
        texts in prop::collection::vec((text(), "[abqz é]{0,60}", text()), 2),
    ) {
        let patterns: Vec<String> = patterns.iter().map(|(a, b, c)| format!("(?:{a}){b}(?:{c})")).collect();
        let set = RegexSetBuilder::new(&patterns).dialect(Dialect::Pcre2).build().unwrap();
        set.matches("other words\n".repeat(6_000).as_bytes()).unwrap();
        let alone = |pattern: &String| RegexBuilder::new(pattern).dialect(Dialect::Pcre2).build().unwrap();
        let each: Vec<Regex> = patterns.iter().map(alone).collect();
        for (before, middle, after) in &texts {
            let text = [&before[..before.floor_char_boundary(3_000)], middle, &after[..after.floor_char_boundary(3_000)]].concat();
            for line in text.lines().take(10).chain([&**middle, &*text]).map(str::as_bytes) {
                let answers: Result<Vec<bool>, _> = each.iter().map(|regex| regex.is_match(line)).collect();
                let Ok(answers) = answers else { continue };
                let expected: Vec<usize> = (0..each.len()).filter(|&member| answers[member]).collect();
                prop_assert_eq!(set.is_match(line), Ok(!expected.is_empty()));
                prop_assert_eq!(set.matches(line).unwrap().iter().collect::<Vec<_>>(), expected);
            }
        }
    }
}

#[test]
fn a_far_hit_does_not_hide_a_match_that_starts_long_before_it() {
    let text = format!("{} xa{}@ xb@", "b".repeat(9_000), "b".repeat(3_000));
    for (pattern, expected) in [(r"\w{2,5}@", 12_000 - 2), (r"a\w*@", 9_002), (r"a(?=\w*@)", 9_002)]
    {
        let mut builder = RegexBuilder::new(pattern);
        let regex = builder.dialect(Dialect::Fancy).internal_warm_start().build().unwrap();
        assert_eq!(regex.find(text.as_bytes()).unwrap().map(|found| found.start()), Some(expected));
    }
}
