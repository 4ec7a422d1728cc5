//! `rexam_engine::regex` against the real crate: the same source text must compile with both, and
//! give the same answers.
//!
//! What patterns mean is the fuzzer's business. These patterns vary what the calls depend on: groups,
//! empty matches, flags, nesting and offsets.

use std::fmt::{Debug, Display};
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use rexam_engine::regex as ours;

const ATOMS: &[&str] = &[
    "a",
    "b",
    "B",
    "é",
    "",
    ".",
    " ",
    r"\n",
    "^",
    "$",
    r"\b",
    r"\B",
    r"\d",
    "[ab]",
    "[^a]",
    "[a]",
    "[a-c&&[^b]--a]",
    r"\141",
    r"\1",
    r"\351",
    r"\\1",
    r"\8",
    r"(?-u:\xFF)",
    "(?i)",
];
const SHAPES: &[&str] = &[
    "@@",
    "@@",
    "@|@",
    "(@)@",
    "(?<x>@)@",
    "(@)|(@)",
    "(?:@|@)*",
    "(@)?@",
    "(@)+?@",
    "(?:@){2}@",
    "@(@){0}",
    "(?<x>@){0}@",
];
const TEMPLATE_PARTS: &[&str] =
    &["$", "$", "0", "1", "2", "x", "{", "}", "${1}", "$x", "${x}", "-", "é", "+", "_"];

#[derive(Clone, Debug)]
struct Setup {
    flags: [bool; 8],
    line_terminator: u8,
    nest_limit: Option<u32>,
    dfa_size_limit: Option<usize>,
}

macro_rules! build {
    ($builder:expr, $setup:expr) => {{
        let (mut builder, setup) = ($builder, $setup);
        let [i, m, s, swap, x, ascii, crlf, octal] = setup.flags;
        builder.case_insensitive(i).multi_line(m).dot_matches_new_line(s).swap_greed(swap);
        builder.ignore_whitespace(x).unicode(!ascii).crlf(crlf).octal(octal);
        builder.line_terminator(setup.line_terminator);
        setup.nest_limit.map(|limit| builder.nest_limit(limit));
        setup.dfa_size_limit.map(|limit| builder.dfa_size_limit(limit));
        builder.build()
    }};
}

/// Each call with its answer.
type Log = Vec<String>;

macro_rules! log {
    ($log:ident, $($call:expr),+ $(,)?) => {
        $($log.push(format!("{} = {:?}", stringify!($call), $call));)+
    };
}

/// Defines a module that makes every call of the given crate's module, for one type of haystack.
macro_rules! caller {
    ($name:ident, [$($module:tt)+], $text:ty) => {
        mod $name {
            use std::borrow::Cow;
            use std::ops::Range;

            use super::*;
            use $($module)+::*;

            pub fn single(pattern: &str, setup: &Setup, text: &$text, template: &$text) -> Log {
                let mut log = Log::new();
                let regex = match build!(RegexBuilder::new(pattern), setup) {
                    Ok(regex) => regex,
                    Err(error) => return vec![format!("{:.6}", format!("{error:?}"))],
                };
                log!(log, regex, regex.to_string(), regex.as_str(), regex.static_captures_len());
                log!(log, regex.is_match(text), regex.shortest_match(text).is_some());
                log!(log, regex.find(text).map(|own| (Range::from(own), <&$text>::from(own))));
                log!(log, regex.find_iter(text).collect::<Vec<_>>(), regex.captures_iter(text).count());
                log!(log, regex.captures_len(), regex.capture_names().collect::<Vec<_>>());
                for groups in regex.captures(text).into_iter().chain(regex.captures_iter(text)) {
                    log!(log, groups, format!("{groups:#?}").replace([' ', '\n', ','], ""));
                    log!(log, groups.iter().collect::<Vec<_>>(), groups.iter().len(), groups.len());
                    log!(log, groups.name("x"), groups.get(usize::MAX), groups.get_match(), &groups[0]);
                    match regex.static_captures_len() {
                        Some(1) => log.push(format!("{:?}", groups.extract::<0>())),
                        Some(2) => log.push(format!("{:?}", groups.extract::<1>())),
                        Some(3) => log.push(format!("{:?}", groups.extract::<2>())),
                        _ => {}
                    }
                }
                let mut locations = regex.capture_locations();
                for start in 0..=text.len() + 1 {
                    log!(log, start, regex.is_match_at(text, start), regex.find_at(text, start));
                    log!(log, regex.captures_at(text, start));
                    log!(log, regex.captures_read_at(&mut locations, text, start), locations.len());
                    log!(log, [0, 1, 2, 9].map(|group| locations.get(group)));
                    // Which end it gives is left open.
                    let end = regex.find_at(text, start).map(|own| own.end());
                    let shortest = regex.shortest_match_at(text, start);
                    log!(log, shortest.map(|own| start <= own && Some(own) <= end));
                }
                log!(log, regex.split(text).collect::<Vec<_>>());
                log!(log, regex.replace(text, template), regex.replace_all(text, template.to_owned()));
                log!(log, matches!(regex.replace_all(text, NoExpand(template)), Cow::Borrowed(_)));
                let mut lent = Cow::Borrowed(template);
                log!(log, lent.no_expansion());
                for limit in 0..4 {
                    log!(log, limit, regex.splitn(text, limit).collect::<Vec<_>>());
                    log!(log, regex.replacen(text, limit, Replacer::by_ref(&mut lent)));
                    log!(log, regex.replacen(text, limit, NoExpand(template)));
                    log!(log, regex.replacen(text, limit, |own: &Captures| own[0].repeat(2)));
                }
                log
            }

            pub fn set(patterns: &[String], setup: &Setup, text: &$text) -> Log {
                let mut log = Log::new();
                let Ok(set) = build!(RegexSetBuilder::new(patterns), setup) else { return log };
                log!(log, set, set.len(), set.is_empty(), set.patterns(), set.is_match(text));
                log!(log, set.matches(text).iter().rev().collect::<Vec<_>>());
                for start in 0..=text.len() + 1 {
                    let found = set.matches_at(text, start);
                    log!(log, start, set.is_match_at(text, start), found.len());
                    log!(log, found.matched_any(), found.matched_all());
                    log!(log, (0..=set.len()).map(|own| found.matched(own)).collect::<Vec<_>>());
                    log!(log, found.into_iter().collect::<Vec<_>>());
                }
                log
            }

            /// Whether each misuse panics.
            pub fn panics(text: &$text) -> [bool; 7] {
                let (regex, set) = (regex!("(a)|(b)"), RegexSet::default());
                [
                    catch_unwind(|| regex.find_at(text, text.len() + 2)).is_err(),
                    catch_unwind(|| set.is_match_at(text, text.len() + 2)).is_err(),
                    catch_unwind(|| regex.captures(text).unwrap().extract::<2>()).is_err(),
                    catch_unwind(|| regex!("(a)?").captures(text).unwrap().extract::<1>()).is_err(),
                    catch_unwind(|| regex.captures(text).unwrap()[2].len()).is_err(),
                    catch_unwind(|| regex.captures(text).unwrap()["x"].len()).is_err(),
                    catch_unwind(|| Regex::try_from(String::from("(")).unwrap()).is_err(),
                ]
            }

            #[test]
            fn the_types_have_their_traits() {
                fn plain<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
                fn cloned<T: Clone>() {}
                fn fused<T: FusedIterator>() {}
                fn exact<T: ExactSizeIterator>() {}
                fn reversible<T: DoubleEndedIterator>() {}
                fn parsed<T: Display + std::str::FromStr + for<'p> TryFrom<&'p str>>() {}
                fn compared<T: Copy + Eq>() {}
                fn replacer<T: Replacer>() {}
                each!(plain: Regex, RegexSet, Match, Captures, CaptureLocations, SetMatches);
                each!(plain: Matches, CaptureMatches, Split, SplitN, SubCaptureMatches, CaptureNames);
                each!(cloned: Regex, RegexSet, RegexBuilder, RegexSetBuilder, CaptureLocations);
                each!(cloned: SetMatches, SetMatchesIter, CaptureNames, SubCaptureMatches, NoExpand);
                each!(fused: Matches, CaptureMatches, Split, SplitN, CaptureNames, SubCaptureMatches);
                each!(fused: SetMatchesIter, SetMatchesIntoIter);
                each!(exact: CaptureNames, SubCaptureMatches);
                each!(reversible: SetMatchesIter, SetMatchesIntoIter);
                each!(parsed: Regex);
                each!(compared: Match);
                each!(replacer: &<$text as ToOwned>::Owned, &Cow<$text>, ReplacerRef<NoExpand>);
            }
        }
    };
}

macro_rules! each {
    ($bound:ident: $($type:ty),+) => {
        $($bound::<$type>();)+
    };
}

caller!(our_text, [rexam_engine::regex], str);
caller!(our_bytes, [rexam_engine::regex::bytes], [u8]);
caller!(real_text, [::regex], str);
caller!(real_bytes, [::regex::bytes], [u8]);

fn pattern() -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(String::from).prop_recursive(3, 8, 2, |inner| {
        (select(SHAPES), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replacen('@', &a, 1).replacen('@', &b, 1))
    })
}

fn joined(parts: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(select(parts), 0..6).prop_map(|parts| parts.concat())
}

fn haystack() -> impl Strategy<Value = String> {
    joined(&["a", "a", "b", "B", "é", " ", "1", "\n", "\r", "\x01", "~"])
}

/// `~` stands for a byte that is not UTF-8.
fn with_invalid_bytes(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| if byte == b'~' { 0xFF } else { byte }).collect()
}

fn setup() -> impl Strategy<Value = Setup> {
    let rarely = || prop::bool::weighted(0.15);
    let flags = (prop::array::uniform7(rarely()), prop::bool::weighted(0.7))
        .prop_map(|(flags, octal)| std::array::from_fn(|at| *flags.get(at).unwrap_or(&octal)));
    let nest_limit = prop::option::weighted(0.3, 0..7u32);
    let dfa_size_limit = prop::option::weighted(0.3, select(&[0, 500, usize::MAX][..]));
    (flags, select(&b"\n\n\n "[..]), nest_limit, dfa_size_limit).prop_map(
        |(flags, line_terminator, nest_limit, dfa_size_limit)| Setup {
            flags,
            line_terminator,
            nest_limit,
            dfa_size_limit,
        },
    )
}

fn first_difference(ours: Log, real: Log) -> Option<String> {
    let at = (0..ours.len().max(real.len())).find(|&at| ours.get(at) != real.get(at))?;
    let start = real[..at].iter().rfind(|line| line.starts_with("start"));
    Some(format!("after {start:?}\nours: {:?}\nreal: {:?}", ours.get(at), real.get(at)))
}

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_regex_answers_alike(
        pattern in pattern(),
        setup in setup(),
        text in haystack(),
        template in joined(TEMPLATE_PARTS),
    ) {
        let [ours, real] = [our_text::single, real_text::single].map(|call| call(&pattern, &setup, &text, &template));
        prop_assert_eq!(first_difference(ours, real), None);
        let (text, template) = (with_invalid_bytes(&text), template.as_bytes());
        let [ours, real] = [our_bytes::single, real_bytes::single].map(|call| call(&pattern, &setup, &text, template));
        prop_assert_eq!(first_difference(ours, real), None);
    }

    #[test]
    fn a_set_answers_alike(
        patterns in prop::collection::vec(pattern(), 0..4),
        setup in setup(),
        text in haystack(),
    ) {
        let [ours, real] = [our_text::set, real_text::set].map(|call| call(&patterns, &setup, &text));
        prop_assert_eq!(first_difference(ours, real), None);
        let text = with_invalid_bytes(&text);
        let [ours, real] = [our_bytes::set, real_bytes::set].map(|call| call(&patterns, &setup, &text));
        prop_assert_eq!(first_difference(ours, real), None);
    }
}

#[test]
fn the_same_misuses_panic() {
    let all = [
        our_text::panics("a"),
        real_text::panics("a"),
        our_bytes::panics(b"a"),
        real_bytes::panics(b"a"),
    ];
    assert_eq!(all, [[true; 7]; 4]);
}

#[test]
fn the_same_characters_are_escaped() {
    let all: String = ('\0'..'\u{3000}').collect();
    assert_eq!(ours::escape(&all), regex::escape(&all));
}

/// The least limit that `fits`.
fn threshold(fits: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, 1 << 24);
    while low < high {
        let middle = (low + high) / 2;
        (low, high) = if fits(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low
}

#[test]
fn a_size_limit_means_about_the_same() {
    let patterns = [
        r"\w",
        r"\w{20}",
        r"\pL+",
        r"\d{4}-\d\d",
        r"\p{Greek}{9}",
        ".{100}",
        "(?i)привет{9}",
        "[a-z]{100}",
        "(a|bc*){50}",
        r"(?i)[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,9}",
        r"^(\S+) (\S+) \[([^\]]+)\]",
    ];
    for pattern in patterns {
        let ours =
            threshold(|limit| ours::RegexBuilder::new(pattern).size_limit(limit).build().is_ok());
        let real =
            threshold(|limit| regex::RegexBuilder::new(pattern).size_limit(limit).build().is_ok());
        println!("{pattern}: {ours} and {real}");
        assert!((0.1..=1.1).contains(&(ours as f64 / real as f64)), "{pattern}: {ours} and {real}");
    }
    let refusal = ours::RegexSetBuilder::new([r"\w"; 3]).size_limit(100_000).build().unwrap_err();
    assert_eq!(refusal, ours::Error::CompiledTooBig(100_000));
    for huge in ["(?:a{9999}){9999}", r"\w{300}"] {
        assert!(matches!(ours::Regex::new(huge), Err(ours::Error::CompiledTooBig(_))));
        assert!(matches!(regex::Regex::new(huge), Err(regex::Error::CompiledTooBig(_))));
    }
}

#[test]
fn a_list_of_words_is_exempt_from_the_size_limit() {
    let words: Vec<String> = (0..4000).map(|number| format!("{}x", number * 7)).collect();
    let pattern = words.join("|");
    assert!(regex::RegexBuilder::new(&pattern).size_limit(100).build().is_ok());
    assert!(ours::RegexBuilder::new(&pattern).size_limit(100).build().is_ok());
}

#[test]
fn the_default_nest_limit_is_the_same() {
    for depth in [250, 251] {
        let pattern = format!("{}a{}", "(?:".repeat(depth), ")".repeat(depth));
        let valid = [ours::Regex::new(&pattern).is_ok(), regex::Regex::new(&pattern).is_ok()];
        assert_eq!(valid, [depth == 250; 2]);
    }
}

#[test]
fn a_higher_nest_limit_lifts_the_engines_own() {
    let pattern = format!("{}a{}", "(".repeat(600), ")".repeat(600));
    assert!(matches!(ours::Regex::new(&pattern), Err(ours::Error::Syntax(_))));
    let deep = ours::RegexBuilder::new(&pattern).nest_limit(600).build().unwrap();
    assert_eq!((deep.static_captures_len(), deep.shortest_match("ba")), (Some(601), Some(2)));
}

/// These searches pass the limits on the cache and on the backtracker's stack.
#[test]
fn no_search_runs_out_of_budget() {
    let text = "ab".repeat(4_000_000);
    let regex = ours::RegexBuilder::new("(?:(a)|(b)|(a)b)*$").dfa_size_limit(0).build().unwrap();
    assert_eq!(regex.captures(&text).unwrap().get(1).unwrap().start(), text.len() - 2);
    let set = ours::RegexSetBuilder::new(["a.{20}c", "b$"]).dfa_size_limit(0).build().unwrap();
    assert_eq!(set.matches(&text[..20_000]).into_iter().collect::<Vec<_>>(), [1]);
}

/// Written out over bytes, this has more nodes than the engine allows by default.
#[test]
fn a_set_that_compiles_can_be_searched() {
    let set = ours::bytes::RegexSet::new([r"[éê]{80000}", r"(?-u:\xFF)\b"]).unwrap();
    assert_eq!(set.matches(b"\xFFa").into_iter().collect::<Vec<_>>(), [1]);
}
