//! Sets of patterns, by example and against single regexes.

use std::cmp::Reverse;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rexam_engine::internals::{Options, PrefilterUse, Search, SetSearcher, Tuning};
use rexam_engine::{
    Anchor, Dialect, Error, ErrorKind, Input, Limits, MatchKind, MatcherKind, RegexBuilder,
    RegexSet, RegexSetBuilder, SetMatch, bytes,
};

/// A pattern's index, a start and an end.
type Way = (usize, usize, usize);

/// Each matcher, with the size of its cache.
const MATCHERS: [(MatcherKind, usize); 6] = [
    (MatcherKind::Meta, 1 << 20),
    (MatcherKind::Meta, 0),
    (MatcherKind::PikeVm, 0),
    (MatcherKind::Lazy, 1 << 20),
    (MatcherKind::Lazy, 0),
    (MatcherKind::Dfa, 0),
];

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

fn on_each_matcher(patterns: &[&str], kind: MatchKind) -> [RegexSet; 6] {
    MATCHERS.map(|(matcher, cache_size)| {
        let limits = limits(|limits| limits.cache_size = cache_size);
        let mut builder = RegexSetBuilder::new(patterns);
        builder.match_kind(kind).matcher(matcher).limits(limits).build().unwrap()
    })
}

fn pcre2(patterns: &[&str]) -> RegexSetBuilder {
    RegexSetBuilder::new(patterns).dialect(Dialect::Pcre2).clone()
}

fn ways<'h>(matches: impl Iterator<Item = Result<SetMatch<'h>, Error>>) -> Vec<Way> {
    matches.map(Result::unwrap).map(|found| (found.pattern(), found.start(), found.end())).collect()
}

#[test]
fn each_kind_picks_its_own_matches() {
    let expected: [(MatchKind, &[Way]); 3] = [
        (MatchKind::LeftmostFirst, &[(0, 0, 2), (1, 2, 4), (0, 5, 7)]),
        (MatchKind::LeftmostLongest, &[(1, 0, 4), (0, 5, 7)]),
        (MatchKind::All, &[(0, 5, 7)]),
    ];
    for (kind, expected) in expected {
        for set in on_each_matcher(&["if", "[a-z]+"], kind) {
            assert_eq!(ways(set.find_iter("iffy if")), expected, "{kind:?}");
            let earliest = ways(set.search_earliest_iter(Input::new("if")));
            assert_eq!(earliest, [(1, 0, 1), (1, 1, 2)]);
        }
    }
}

#[test]
fn overlapping_matches_come_by_end_then_first_way_then_falling_start() {
    for set in on_each_matcher(&["é", "[xé]+"], MatchKind::All) {
        let found = ways(set.search_overlapping_iter(Input::new("xé")));
        assert_eq!(found, [(1, 0, 1), (1, 1, 3), (1, 0, 3), (0, 1, 3)]);
    }
    let documented: [(MatchKind, &[Way]); 2] = [
        (MatchKind::All, &[(1, 0, 1), (0, 0, 2), (1, 1, 2), (1, 0, 2)]),
        (MatchKind::LeftmostFirst, &[(1, 0, 1), (0, 0, 2)]),
    ];
    for (kind, expected) in documented {
        for set in on_each_matcher(&["ab", "[ab]+"], kind) {
            assert_eq!(ways(set.search_overlapping_iter(Input::new("ab"))), expected);
        }
    }
}

#[test]
fn under_leftmost_first_a_match_ends_the_less_preferred_overlaps() {
    for set in on_each_matcher(&["xyz", "x+", "xy", "z"], MatchKind::LeftmostFirst) {
        let found = ways(set.search_overlapping_iter(Input::new("xyz x")));
        assert_eq!(found, [(1, 0, 1), (0, 0, 3)]);
        let whole = Input::new("xy").anchor(Anchor::Both);
        assert_eq!(ways(set.search_overlapping_iter(whole)), [(2, 0, 2)]);
    }
}

#[test]
fn an_anchored_iteration_ends_at_text_that_no_pattern_takes() {
    for set in on_each_matcher(&["a", "b"], MatchKind::LeftmostFirst) {
        let tokens = set.search_iter(Input::new("ab?a").anchor(Anchor::Start));
        assert_eq!(ways(tokens), [(0, 0, 1), (1, 1, 2)]);
    }
}

#[test]
fn an_empty_set_matches_nothing() {
    for set in on_each_matcher(&[], MatchKind::All) {
        assert!(!set.is_match("").unwrap() && !set.matches("a").unwrap().matched_any());
        assert_eq!(
            ways(set.find_iter("a").chain(set.search_overlapping_iter(Input::new("a")))),
            []
        );
    }
}

#[test]
fn groups_are_those_of_the_pattern_that_matched() {
    let set = pcre2(&[r"(?<key>\w+)=", r"(?<twice>\d)\1", r"#\K(\w)"]).build().unwrap();
    let groups = |found: Result<SetMatch, Error>| {
        let groups = set.captures_of(&found.unwrap()).unwrap();
        (groups[1].to_owned(), groups.name("twice").is_some())
    };
    let found: Vec<_> = set.find_iter("ab= 12 33 #x").map(groups).collect();
    assert_eq!(found, [("ab".into(), false), ("3".into(), true), ("x".into(), false)]);

    let foreign = set.find("77").unwrap().unwrap();
    assert!(RegexSet::new(["7"]).unwrap().captures_of(&foreign).is_err());
    assert!(RegexSet::new(["7", "8"]).unwrap().captures_of(&foreign).is_err());
}

#[test]
fn what_a_set_cannot_do_is_refused() {
    let refusal = |error: Error| (error.kind(), error.pattern());
    let irregular = pcre2(&["a", "b(?=cd)"]);
    let in_member = (ErrorKind::Unsupported, Some(1));
    let (set, input) = (irregular.build().unwrap(), Input::new("a"));
    assert_eq!(refusal(set.search_earliest(input).unwrap_err()), in_member);
    let overlapping: Vec<_> = set.search_overlapping_iter(input).collect();
    assert!(matches!(&overlapping[..], [Err(error)] if refusal(error.clone()) == in_member));
    let all = irregular.clone().match_kind(MatchKind::All).build().unwrap();
    assert_eq!(refusal(all.find("a").unwrap_err()), in_member);
    let lazy = irregular.clone().matcher(MatcherKind::Lazy).build();
    assert_eq!(refusal(lazy.unwrap_err()), in_member);

    let in_set = (ErrorKind::Unsupported, None);
    assert_eq!(refusal(pcre2(&["a"]).match_kind(MatchKind::Lex).build().unwrap_err()), in_set);
    assert_eq!(refusal(pcre2(&["a"]).matcher(MatcherKind::OnePass).build().unwrap_err()), in_set);
    let longest = pcre2(&["a"]).match_kind(MatchKind::LeftmostLongest).build().unwrap();
    assert!(longest.search_overlapping_iter(input).next().unwrap().is_err());
    assert!(matches!(longest.search_iter(input.range(..9)).collect::<Vec<_>>()[..], [Err(_)]));
    let single = RegexBuilder::new("a").match_kind(MatchKind::All).build();
    assert!(single.unwrap_err().message().contains("RegexSet"));
}

#[test]
fn an_invalid_pattern_is_named() {
    let error = RegexSet::new(["a", "b", "[z-a]"]).unwrap_err();
    assert_eq!((error.pattern(), error.span()), (Some(2), Some(1..4)));
    assert!(error.to_string().starts_with("pattern 2 of the set: this range runs backwards"));
}

#[test]
fn limits_bound_the_whole_set() {
    let cases = [
        ("set_members", limits(|limits| limits.set_members = 2)),
        ("pattern_length", limits(|limits| limits.pattern_length = 12)),
        ("compiled_size", limits(|limits| limits.compiled_size = 50)),
        ("dfa_states", limits(|limits| limits.dfa_states = 110)),
    ];
    for (name, limits) in cases {
        let build = |patterns| pcre2(patterns).matcher(MatcherKind::Dfa).limits(limits).build();
        assert!(build(&["a{20}"]).is_ok(), "{name}");
        let error = build(&["a{20}", "b{20}", "c{20}"]).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(name), "{error}");
    }
}

#[test]
fn large_classes_count_together_though_each_is_one_node() {
    let limits = limits(|limits| limits.compiled_size = 1_000);
    let build = |count| RegexSetBuilder::new(vec![r"\pL"; count]).limits(limits).build();
    assert!(build(2).is_ok());
    assert!(build(100).unwrap_err().message().contains("compiled_size"));
}

#[test]
fn long_texts_give_the_same_matches_whether_the_prefilter_pays_or_stops() {
    let sparse = format!("{}Qz é7Zq", "lorem ipsum ".repeat(20)).repeat(40);
    let text = format!("{sparse}{}{sparse}", "Qz 7Zq Qzz ".repeat(2_000));
    let [skipping, .., plain] = [MatcherKind::Meta, MatcherKind::PikeVm]
        .map(|matcher| RegexSetBuilder::new([r"Qz\b", r"\w+Zq"]).matcher(matcher).build().unwrap());
    let found = ways(skipping.find_iter(&text));
    assert_eq!(found.len(), 2 * (40 + 2_000 + 40));
    assert_eq!(found, ways(plain.find_iter(&text)));
    let earliest = |set: &RegexSet| ways(set.search_earliest_iter(Input::new(&*text)));
    assert_eq!(earliest(&skipping), earliest(&plain));
}

#[test]
fn the_patterns_that_matched_can_be_read_from_both_ends() {
    let matches = RegexSet::new(["x", "a", "b", "x", "c", "x"]).unwrap().matches("abc").unwrap();
    let mut all = matches.iter();
    assert_eq!((all.next(), all.next_back(), all.next()), (Some(1), Some(4), Some(2)));
    assert_eq!((all.next(), all.next_back(), all.next()), (None, None, None));
}

fn pattern(atoms: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::sample::select(atoms).prop_map(str::to_owned).prop_recursive(3, 8, 3, |inner| {
        let repeat = prop::sample::select(&["*", "+", "?", "*?", "+?", "{2}", "{0,2}"][..]);
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(|items| items.concat()),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
            (inner, repeat).prop_map(|(body, repeat)| format!("(?:{body}){repeat}")),
        ]
    })
}

const REGULAR: &[&str] =
    &["a", "b", "ab", "bab", "é", ".", r"\w", "[ab]", "", "^", "(?m:$)", r"\b", r"(?-u:\xA9)"];
const IRREGULAR: &[&str] =
    &["a", "b", "ab", "bab", "é", ".", "$", r"\b", "(?=ab)", "(?<!ab)", "(?>a*)", r"\G"];

/// Mostly atoms that consume, since a pattern that can match nothing has no prefilter.
const LITERAL: &[&str] =
    &["a", "b", "ab", "bab", "é", " a", r"\w", "[ab]", "(?i:ék)", "$", r"\b", "(?=a)", "(?<=b)"];

fn haystack() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(&["a", "b", "ab", "é", " ", "\n"][..]);
    prop::collection::vec(piece, 0..7).prop_map(|pieces| pieces.concat())
}

fn way(found: bytes::SetMatch) -> Way {
    (found.pattern(), found.start(), found.end())
}

/// What a leftmost search must find, from the same search for each pattern on its own.
fn leftmost(singles: &[bytes::Regex], kind: MatchKind, input: Input<[u8]>) -> Option<Way> {
    let of_singles = singles.iter().enumerate().filter_map(|(index, single)| {
        single.search(input).unwrap().map(|found| (index, found.start(), found.end()))
    });
    let is_longest = kind == MatchKind::LeftmostLongest;
    of_singles.min_by_key(|&(index, start, end)| (start, Reverse(is_longest.then_some(end)), index))
}

fn single(pattern: &str, dialect: Dialect, kind: MatchKind) -> bytes::Regex {
    let kind = if kind == MatchKind::All { MatchKind::LeftmostFirst } else { kind };
    bytes::RegexBuilder::new(pattern).dialect(dialect).match_kind(kind).build().unwrap()
}

fn check_which(set: &bytes::RegexSet, singles: &[bytes::Regex], input: Input<[u8]>) {
    let matches = |index: &usize| singles[*index].search(input).unwrap().is_some();
    let expected: Vec<usize> = (0..singles.len()).filter(matches).collect();
    assert_eq!(set.search_matches(input).unwrap().iter().collect::<Vec<_>>(), expected);
}

proptest! {
    #![proptest_config(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_regular_set_agrees_with_its_patterns(
        patterns in prop::collection::vec(pattern(REGULAR), 1..5),
        text in haystack(),
        kind in prop::sample::select(
            &[MatchKind::LeftmostFirst, MatchKind::LeftmostLongest, MatchKind::All][..]
        ),
        anchor in prop::sample::select(&[Anchor::None, Anchor::None, Anchor::Start, Anchor::Both][..]),
        (skipped, cut) in (0..3usize, 0..3usize),
    ) {
        let text = text.as_bytes();
        let last = text.len().saturating_sub(cut);
        let first = skipped.min(last);
        let input = Input::new(text).range(first..last).anchor(anchor);
        let singles: Vec<_> = patterns.iter().map(|pattern| single(pattern, Dialect::Rust, kind)).collect();
        let exactly = |(index, start, end): Way| {
            let span = Input::new(text).range(start..end).anchor(Anchor::Both);
            singles[index].search_captures(span).unwrap()
        };
        let mut all: Vec<Way> = Vec::new();
        for start in first..=if anchor == Anchor::None { last } else { first } {
            for end in if anchor == Anchor::Both { last } else { start }..=last {
                all.extend((0..singles.len()).map(|index| (index, start, end)));
            }
        }
        all.retain(|&way| exactly(way).is_some());
        let earliest = all.iter().copied().min_by_key(|&(index, start, end)| (end, start, index));
        let picked = match kind {
            MatchKind::All => all.iter().copied().min_by_key(|way| (Reverse(way.2), way.1, way.0)),
            _ => leftmost(&singles, kind, input),
        };
        let mut overlapping = all.clone();
        overlapping.sort_by_key(|&(index, start, end)| {
            let least = all.iter().find(|way| (way.0, way.2) == (index, end)).map(|way| way.1);
            (end, least, index, Reverse(start))
        });

        let mut first_iterations = None;
        for (matcher, cache_size) in MATCHERS {
            let limits = limits(|limits| limits.cache_size = cache_size);
            let mut builder = bytes::RegexSetBuilder::new(&patterns);
            let set = match builder.match_kind(kind).matcher(matcher).limits(limits).build() {
                // A DFA over bytes cannot test for a Unicode word boundary.
                Err(error) if matches!(matcher, MatcherKind::Lazy | MatcherKind::Dfa) => {
                    prop_assert!(error.message().contains("another kind of unit"), "{error}");
                    continue;
                }
                built => built.unwrap(),
            };
            check_which(&set, &singles, input);
            let is_match = singles.iter().any(|single| single.is_match(text).unwrap());
            prop_assert_eq!(set.is_match(text).unwrap(), is_match);
            prop_assert_eq!(set.search_earliest(input).unwrap().map(way), earliest);
            let iterations = [set.search_iter(input), set.search_earliest_iter(input)]
                .map(|all| all.map(|found| way(found.unwrap())).collect::<Vec<_>>());
            prop_assert_eq!(&iterations, first_iterations.get_or_insert(iterations.clone()));
            let found = set.search(input).unwrap();
            prop_assert_eq!(found.map(way), picked);
            if let Some(found) = found {
                let (groups, expected) = (set.captures_of(&found).unwrap(), exactly(way(found)));
                prop_assert!(groups.iter().eq(expected.unwrap().iter()));
            }
            if kind == MatchKind::All {
                let found = set.search_overlapping_iter(input).map(|found| way(found.unwrap()));
                prop_assert_eq!(&found.collect::<Vec<_>>(), &overlapping);
            }
        }
    }

    #[test]
    fn no_answer_depends_on_the_prefilter(
        patterns in prop::collection::vec(pattern(LITERAL), 1..4),
        pieces in prop::collection::vec(haystack(), 1..5),
        kind in prop::sample::select(&[MatchKind::LeftmostFirst, MatchKind::All][..]),
        cache_size in prop::sample::select(&[0, 1 << 20][..]),
        must_advance in any::<bool>(),
    ) {
        let text = pieces.join("-");
        let mut options = Options { kind, ..Options::new(Dialect::Pcre2) };
        options.limits.cache_size = cache_size;
        let tuning = Tuning { prefilter: PrefilterUse::Always, cold_start: false, ..Tuning::default() };
        let mut searchers = [MatcherKind::Meta, MatcherKind::PikeVm]
            .map(|matcher| SetSearcher::tuned(&patterns, &options, matcher, tuning).unwrap());
        for start in 0..=text.len() {
            let end = (text.len() - start % 3).max(start);
            let search = Search { start, end, must_advance, ..Search::new(text.as_bytes()) };
            let [skipping, plain] = searchers.each_mut().map(|set| {
                let picked = (set.search(&search), set.search_earliest(&search));
                (picked, set.which(&search), set.overlapping(&search, 50))
            });
            prop_assert_eq!(skipping, plain);
        }
    }

    #[test]
    fn an_irregular_set_iterates_as_the_alternation_of_its_patterns(
        patterns in prop::collection::vec(pattern(IRREGULAR), 1..5),
        text in haystack(),
        kind in prop::sample::select(&[MatchKind::LeftmostFirst, MatchKind::LeftmostLongest][..]),
    ) {
        let (text, dialect) = (text.as_bytes(), Dialect::Pcre2);
        let mut builder = bytes::RegexSetBuilder::new(&patterns);
        let set = builder.dialect(dialect).match_kind(kind).build().unwrap();
        let singles: Vec<_> = patterns.iter().map(|pattern| single(pattern, dialect, kind)).collect();
        check_which(&set, &singles, Input::new(text));
        prop_assert_eq!(set.find(text).unwrap().map(way), leftmost(&singles, kind, Input::new(text)));
        let alternation = single(&patterns.join("|"), dialect, kind);
        let expected: Vec<_> = alternation.find_iter(text).map(|found| found.unwrap().range()).collect();
        let found: Vec<_> = set.find_iter(text).map(|found| found.unwrap().range()).collect();
        prop_assert_eq!(found, expected);
    }
}
