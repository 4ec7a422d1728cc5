//! One body of calls, which is compiled against our drop-in and against `regex`, for text and bytes.

use crate::case::Case;

/// What came of one haystack.
#[derive(Clone, Default)]
pub struct HaystackLog {
    /// Each call with its result.
    pub lines: Vec<String>,
    /// Asked after them, for the model to judge.
    pub is_match: Option<bool>,
    pub shortest_match: Option<usize>,
}

/// The calls of one library, for one type of haystack.
pub trait CalledCrate {
    /// One for each haystack of the case. `Err` has the kind of error.
    fn logs(case: &Case) -> Result<Vec<HaystackLog>, String>;

    /// The groups of the first match from each start on, and then all matches, for each pattern.
    fn searches(case: &Case, haystack: &[u8]) -> Option<Vec<super::Searches>>;
}

/// Each expression with its value.
macro_rules! show {
    ($($call:expr),+ $(,)?) => {
        [$(format!("{} = {:?}", stringify!($call), $call)),+].join("; ")
    };
}

macro_rules! build {
    ($builder:expr, $case:expr) => {{
        let (mut builder, options) = ($builder, $case.options);
        builder.case_insensitive(options.case_insensitive).multi_line(options.multi_line);
        builder.dot_matches_new_line(options.dot_all).swap_greed(options.swap_greed);
        builder.ignore_whitespace(options.ignore_whitespace).unicode(options.unicode);
        builder.crlf(options.crlf).line_terminator(options.line_terminator);
        for call in &$case.asks.calls {
            match *call {
                Call::Octal => builder.octal(true),
                Call::NestLimit(limit) => builder.nest_limit(limit),
                Call::CacheSize(bytes) => builder.dfa_size_limit(bytes as usize),
                _ => &mut builder,
            };
        }
        let kind =
            |error| if let Error::Syntax(_) = error { "Syntax" } else { super::super::TOO_BIG };
        builder.build().map_err(|error| kind(error).to_owned())
    }};
}

macro_rules! library {
    ($module:ident, [$($root:tt)+], [$($path:tt)+], $text:ty, $as_text:expr) => {
        pub mod $module {
            use std::borrow::Cow;
            use std::ops::Range;

            use $($root)+::{Error, escape};
            use $($path)+::{CaptureLocations, Captures, NoExpand, Regex, RegexBuilder, RegexSet, RegexSetBuilder, Replacer as _};

            use super::HaystackLog;
            use crate::case::Case;
            use crate::case::answer::Matches;
            use crate::case::calls::{Call, Replacer};
            use crate::subjects::calls::from_both_ends;
            use crate::subjects::calls::sequence::{self, Callee};
            use crate::subjects::drop_in::{Searches, written};
            use crate::subjects::{groups, most_pieces};

            pub struct Calls;

            impl super::CalledCrate for Calls {
                fn logs(case: &Case) -> Result<Vec<HaystackLog>, String> {
                    fn logs(callee: &impl Callee<Result = String>, case: &Case, last_calls: impl Fn(&$text) -> (bool, Option<usize>)) -> Vec<HaystackLog> {
                        let mut locations = callee.locations();
                        let log = |haystack: &Vec<u8>| {
                            let results = sequence::run(callee, &mut locations, &case.asks.calls, haystack);
                            let lines = results.into_iter().map(|(_, line)| line).collect();
                            let (is_match, shortest_match) = last_calls($as_text(&haystack[..]));
                            HaystackLog { lines, is_match: Some(is_match), shortest_match }
                        };
                        case.haystacks.iter().map(log).collect()
                    }
                    let patterns = written(case);
                    Ok(if case.is_set() {
                        let set = build!(RegexSetBuilder::new(patterns), case)?;
                        logs(&set, case, |haystack| (set.is_match(haystack), None))
                    } else {
                        let regex = build!(RegexBuilder::new(&patterns[0]), case)?;
                        logs(&regex, case, |haystack| (regex.is_match(haystack), regex.shortest_match(haystack)))
                    })
                }

                fn searches(case: &Case, bytes: &[u8]) -> Option<Vec<Searches>> {
                    let haystack: &$text = $as_text(bytes);
                    let searches = |pattern: &String| {
                        let regex = build!(RegexBuilder::new(pattern), case).ok()?;
                        let from = |start| Matches::new(
                            Some(regex.is_match_at(haystack, start)),
                            Some(regex.find_at(haystack, start).iter().map(|found| (found.start(), found.end())).collect()),
                            Some(regex.captures_at(haystack, start).iter().map(|found| groups!(found)).collect()),
                        );
                        let all = regex.captures_iter(haystack).take(most_pieces(bytes)).map(|found| groups!(found));
                        Some(Searches { by_start: (0..=bytes.len()).map(from).collect(), all: Matches::of(all.collect()) })
                    };
                    written(case).iter().map(searches).collect()
                }
            }

            fn captures(regex: &Regex, found: &Captures) -> String {
                let by_name: Vec<_> = regex.capture_names().flatten().map(|name| found.name(name)).collect();
                let extracted = match regex.static_captures_len() {
                    Some(1) => show!(found.extract::<0>()),
                    Some(2) => show!(found.extract::<1>()),
                    Some(3) => show!(found.extract::<2>()),
                    _ => String::new(),
                };
                show!(found, found.iter().collect::<Vec<_>>(), found.iter().len(), found.len(), by_name, found.get(usize::MAX), found.get_match(), &found[0]) + &extracted
            }

            impl Callee for Regex {
                type Locations = CaptureLocations;
                type Result = String;

                fn locations(&self) -> CaptureLocations {
                    self.capture_locations()
                }

                fn call(&self, call: &Call, locations: &mut CaptureLocations, bytes: &[u8]) -> Option<String> {
                    let (regex, text, most): (_, &$text, _) = (self, $as_text(bytes), most_pieces(bytes));
                    Some(match call {
                        Call::Describe => show!(regex, regex.to_string(), regex.as_str(), regex.captures_len(), regex.static_captures_len(), regex.capture_names().collect::<Vec<_>>(), regex.capture_names().len()),
                        Call::Escape => show!(escape(&String::from_utf8_lossy(bytes))),
                        Call::IsMatch(start) => match start.offset(bytes) {
                            None => show!(regex.is_match(text)),
                            Some(at) => show!(at, regex.is_match_at(text, at)),
                        },
                        Call::Find(start) => match start.offset(bytes) {
                            None => show!(regex.find(text).map(|found| (Range::from(found), <&$text>::from(found), found.range(), found.len(), found.is_empty()))),
                            Some(at) => show!(at, regex.find_at(text, at)),
                        },
                        Call::Captures(start) => match start.offset(bytes) {
                            None => show!(regex.captures(text).map(|found| captures(regex, &found))),
                            Some(at) => show!(at, regex.captures_at(text, at)),
                        },
                        Call::CapturesRead(start) => {
                            let found = match start.offset(bytes) {
                                None => show!(regex.captures_read(locations, text)),
                                Some(at) => show!(at, regex.captures_read_at(locations, text, at)),
                            };
                            let groups: Vec<_> = (0..=locations.len()).map(|group| locations.get(group)).collect();
                            format!("{found}; {}", show!(groups))
                        }
                        Call::ShortestMatch(start) => {
                            let (at, end) = match start.offset(bytes) {
                                None => (0, regex.shortest_match(text)),
                                Some(at) => (at, regex.shortest_match_at(text, at)),
                            };
                            // Which end it gives is left open, up to that of the first match.
                            let first = regex.find_at(text, at).map(|found| found.range());
                            let shortest_match_is_within_the_first = end.map(|end| first.is_some_and(|first| first.start <= end && end <= first.end));
                            show!(at, shortest_match_is_within_the_first)
                        }
                        Call::FindIter => show!(regex.find_iter(text).take(most).collect::<Vec<_>>(), regex.find_iter(text).count()),
                        Call::CapturesIter => self.iterate(bytes, &mut || ()),
                        Call::Split => show!(regex.split(text).take(most).collect::<Vec<_>>()),
                        &Call::Splitn(limit) => show!(limit, regex.splitn(text, limit as usize).take(most).collect::<Vec<_>>()),
                        Call::Replace { limit, with, text: template } => {
                            let (limit, template): (_, &$text) = (*limit as usize, template.as_ref());
                            let mut lent = Cow::Borrowed(template);
                            let expand = |found: &Captures| {
                                let mut expanded = Default::default();
                                found.expand(template, &mut expanded);
                                expanded
                            };
                            let replaced = match (with, limit) {
                                (Replacer::Template, 0) => regex.replace_all(text, template.to_owned()),
                                (Replacer::Template, 1) => regex.replace(text, template),
                                (Replacer::Template, _) => regex.replacen(text, limit, lent.by_ref()),
                                (Replacer::NoExpand, _) => regex.replacen(text, limit, NoExpand(template)),
                                (Replacer::Function, _) => regex.replacen(text, limit, expand),
                            };
                            show!(replaced, matches!(replaced, Cow::Borrowed(_)), lent.no_expansion())
                        }
                        _ => return None,
                    })
                }

                fn iterate(&self, bytes: &[u8], between: &mut dyn FnMut()) -> String {
                    let all = self.captures_iter($as_text(bytes)).take(most_pieces(bytes)).inspect(|_| between());
                    let captures_iter: Vec<String> = all.map(|found| captures(self, &found)).collect();
                    show!(captures_iter)
                }

                fn is_error(_: &String) -> bool {
                    false
                }
            }

            impl Callee for RegexSet {
                type Locations = ();
                type Result = String;

                fn locations(&self) {}

                fn call(&self, call: &Call, (): &mut (), bytes: &[u8]) -> Option<String> {
                    let (set, text): (_, &$text) = (self, $as_text(bytes));
                    Some(match call {
                        Call::Describe => show!(set, set.len(), set.is_empty(), set.patterns()),
                        Call::IsMatch(start) | Call::Find(start) => match start.offset(bytes) {
                            None => show!(set.is_match(text)),
                            Some(at) => show!(at, set.is_match_at(text, at)),
                        },
                        Call::Matches(start) => {
                            let found = start.offset(bytes).map_or_else(|| set.matches(text), |at| set.matches_at(text, at));
                            let matched: Vec<bool> = (0..=set.len()).map(|index| found.matched(index)).collect();
                            show!(start, matched, found.len(), found.matched_any(), found.matched_all(), from_both_ends(found.iter()), found.clone().into_iter().rev().collect::<Vec<_>>())
                        }
                        _ => return None,
                    })
                }

                fn iterate(&self, bytes: &[u8], between: &mut dyn FnMut()) -> String {
                    let matches: Vec<_> = self.matches($as_text(bytes)).iter().inspect(|_| between()).collect();
                    show!(matches)
                }

                fn is_error(_: &String) -> bool {
                    false
                }
            }
        }
    };
}

library!(
    our_text,
    [rexam_engine::regex],
    [rexam_engine::regex],
    str,
    crate::subjects::calls::as_str
);
library!(
    our_bytes,
    [rexam_engine::regex],
    [rexam_engine::regex::bytes],
    [u8],
    std::convert::identity
);
library!(real_text, [::regex], [::regex], str, crate::subjects::calls::as_str);
library!(real_bytes, [::regex], [::regex::bytes], [u8], std::convert::identity);
