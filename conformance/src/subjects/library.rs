//! Our engine as its users call it: one `Regex` or `bytes::Regex`, reused for every search.

use rexam_engine::internals::hir::{Features, Node};
use rexam_engine::{Anchor, Error, Input, bytes};

use super::ours::{self, unfinished};
use super::{Info, Subject, as_text, each_haystack, groups};
use crate::case::Case;
use crate::case::answer::{Answer, Groups, Matches, Reply, Span};

/// Small enough for a long haystack to fill it, so that the lazy DFA has to clear it.
const SMALL_CACHE: usize = 8 << 10;

enum Library {
    Text,
    Bytes,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(Library::Text), Box::new(Library::Bytes)]
}

/// The two types have the same methods, and no trait in common.
macro_rules! answer {
    ($builder:ty, $case:ident, $limits:expr, $prepare:expr) => {{
        let built = <$builder>::new(&$case.pattern)
            .dialect($case.dialect)
            .case_insensitive($case.options.case_insensitive)
            .unicode($case.options.unicode)
            .line_terminator($case.options.line_terminator)
            .match_kind($case.engine_options().kind)
            .limits($limits)
            .build();
        let regex = match built {
            Ok(regex) => regex,
            Err(error) => return ours::refusal(&error),
        };
        let mut locations = regex.capture_locations();
        let (anchor, most) = ($case.options.anchor(), $case.options.most_matches());
        each_haystack($case, |bytes| {
            let (haystack, (start, end)) = ($prepare(bytes)?, $case.options.range(bytes));
            let mut search = || -> Result<Matches, Error> {
                if !searches_whole_haystack($case) {
                    let input = Input::new(haystack).range(start..end).anchor(anchor);
                    let find = regex.search(input)?.map(|found| (found.start(), found.end()));
                    let captures = regex.search_captures(input)?.map(|all| groups!(all));
                    return Ok(first_only(find, captures, most));
                }
                // The two iterators are alive at once, so each needs a searcher of its own.
                let mut finding = regex.find_iter(haystack).take(most);
                let mut capturing = regex.captures_iter(haystack).take(most);
                let (mut find, mut captures) = (Vec::new(), Vec::<Groups>::new());
                loop {
                    let found = finding.next().transpose()?;
                    let captured = capturing.next().transpose()?;
                    if found.is_none() && captured.is_none() {
                        break;
                    }
                    find.extend(found.map(|found| (found.start(), found.end())));
                    captures.extend(captured.map(|all| groups!(all)));
                }
                let first = regex.captures_read(&mut locations, haystack)?;
                let read = first.map(|_| (0..locations.len()).map(|n| locations.get(n)).collect());
                assert!(
                    most == 0 || read.as_ref() == captures.first(),
                    "captures_read differs from captures_iter"
                );
                Ok(Matches::new(Some(regex.is_match(haystack)?), Some(find), Some(captures)))
            };
            search().map_err(unfinished)
        })
    }};
}

/// Whether the case is one for the iterators, which take no range and no anchor.
fn searches_whole_haystack(case: &Case) -> bool {
    case.options.anchor() == Anchor::None && case.options.bounds.is_none()
}

/// The answer of a single search. Where more matches may follow, it can only say that there is one.
fn first_only(find: Option<Span>, captures: Option<Groups>, most: usize) -> Matches {
    if most == 1 || find.is_none() && captures.is_none() {
        Matches::new(None, Some(find.into_iter().collect()), Some(captures.into_iter().collect()))
    } else {
        Matches::new(Some(find.is_some() && captures.is_some()), None, None)
    }
}

/// A pattern of text means the same on bytes, unless a match can start inside a character.
fn means_the_same_on_bytes(case: &Case) -> bool {
    let always_consumes = |root: &Node| root.min > 0 && !root.has(Features::VERB | Features::KEEP);
    case.options.unicode && case.hir().is_ok_and(|hir| always_consumes(&hir.root))
}

impl Subject for Library {
    fn info(&self) -> Info {
        ours::info(if let Library::Text = self { "library" } else { "library-bytes" })
    }

    fn run(&mut self, case: &Case) -> Reply {
        let declined = |what: &str| Reply::Unsupported(what.to_owned());
        let mut limits = case.engine_options().limits;
        match (self, case.options.utf8) {
            _ if case.options.perl_iteration => declined("the option perl-iteration"),
            (Library::Text, true) => answer!(rexam_engine::RegexBuilder, case, limits, as_text),
            (Library::Text, false) => declined("bytes"),
            (Library::Bytes, true) if !means_the_same_on_bytes(case) => {
                declined("text, where bytes would differ")
            }
            (Library::Bytes, _) => {
                limits.cache_size = SMALL_CACHE;
                answer!(bytes::RegexBuilder, case, limits, Ok::<_, Answer>)
            }
        }
    }
}
