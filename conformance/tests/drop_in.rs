//! `rexam_engine::regex` against the real crate, in what a generated case cannot ask: traits, panics
//! and limits. The subject `drop-in` compares the calls.

use std::fmt::{Debug, Display};
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use rexam_engine::regex as ours;

/// Defines a module that misuses, and names the types of, the given crate's module, for one type of haystack.
macro_rules! caller {
    ($name:ident, [$($module:tt)+], $text:ty) => {
        mod $name {
            use std::borrow::Cow;

            use super::*;
            use $($module)+::*;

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

#[test]
fn a_match_shows_each_byte_alike() {
    let all: Vec<u8> = (0..=255).collect();
    let ours = ours::bytes::Regex::new("(?s-u).*").unwrap().find(&all);
    let real = regex::bytes::Regex::new("(?s-u).*").unwrap().find(&all);
    assert_eq!(format!("{ours:?}"), format!("{real:?}"));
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
