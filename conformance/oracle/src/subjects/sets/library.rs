//! Our `RegexSet` and `bytes::RegexSet`, as their users call them.

use rexam_engine::{Error, Input, MatcherKind};

use super::{declined, patterns};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::asks::SetSearch;
use crate::subjects::library::{configure, means_the_same_on_bytes};
use crate::subjects::scope::Scope;
use crate::subjects::{as_text, calls, each_haystack, groups};

/// The two types have the same methods, and no trait in common.
macro_rules! answer {
    ($builder:ty, $case:ident, $prepare:expr) => {{
        if let Some(refusal) = super::beyond_our_sets($case) { return refusal;
        }
        let mut builder = <$builder>::new(patterns($case));
        let limits = $case.engine_options().limits;
        configure!(builder, $case, limits, $case.options.kind.of_a_set());
        let scope = Scope::new(MatcherKind::Meta, $case, limits);
        let set = match builder.build() {
            Ok(set) => set,
            Err(error) => {
                let first_invalid = $case.members().iter().position(|member| member.hir().is_err());
                assert!(
                    first_invalid.is_none() || error.pattern() == first_invalid,
                    "an error names the first pattern of the set that is at fault"
                );
                return scope.refusal(&error);
            }
        };
        let reply = each_haystack($case, |bytes| {
            let (haystack, (start, end)) = ($prepare(bytes)?, $case.options.range(bytes));
            let input = || Input::new(haystack).range(start..end).anchor($case.options.anchor());
            let search = || -> Result<Matches, Error> {
                let all = match $case.set_search() {
                    SetSearch::Leftmost => set.search_iter(input()),
                    SetSearch::Earliest => set.search_earliest_iter(input()),
                    SetSearch::Overlapping => set.search_overlapping_iter(input()),
                };
                // The iterator is alive while the groups are sought, so each needs its own searcher.
                let mut found = Vec::new();
                for one in all.take($case.options.most_matches()) {
                    let one = one?;
                    found.push((one.pattern(), groups!(set.captures_of(&one)?)));
                }
                let which = set.search_matches(input())?;
                let is_match = Some(which.matched_any());
                Ok(Matches { is_match, ..Matches::of_members(found) }.with_set(which.iter()))
            };
            search().map_err(|error| scope.unfinished(error, bytes))
        });
        calls::check(&builder, $case, limits, reply)
    }};
}

pub fn text(case: &Case) -> Reply {
    if !case.options.utf8 {
        return declined("bytes");
    }
    answer!(rexam_engine::RegexSetBuilder, case, as_text)
}

pub fn bytes(case: &Case) -> Reply {
    if case.options.utf8 && !case.members().iter().all(means_the_same_on_bytes) {
        return declined("text, where bytes would differ");
    }
    answer!(rexam_engine::bytes::RegexSetBuilder, case, Ok::<_, Answer>)
}
