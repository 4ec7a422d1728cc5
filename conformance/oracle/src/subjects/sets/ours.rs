//! Our set searcher, on each of its machines.

use rexam_engine::internals::{Cursor, SetSearcher, Tuning};
use rexam_engine::{Error, MatcherKind};

use crate::case::Case;
use crate::case::answer::{Matches, Reply};
use crate::case::asks::SetSearch;
use crate::case::stepping::first_search;
use crate::subjects::each_haystack;
use crate::subjects::ours::{self, AVX2, BARE, SCALAR, SMALL_CACHE, SMALLEST_CACHE, USUAL, WARM};
use crate::subjects::scope::Scope;

pub fn meta(case: &Case) -> Reply {
    run(case, MatcherKind::Meta, USUAL, None)
}

pub fn meta_warm(case: &Case) -> Reply {
    run(case, MatcherKind::Meta, WARM, None)
}

pub fn meta_avx2(case: &Case) -> Reply {
    run(case, MatcherKind::Meta, AVX2, None)
}

pub fn meta_scalar(case: &Case) -> Reply {
    run(case, MatcherKind::Meta, SCALAR, None)
}

pub fn pikevm(case: &Case) -> Reply {
    run(case, MatcherKind::PikeVm, BARE, None)
}

pub fn dfa(case: &Case) -> Reply {
    run(case, MatcherKind::Dfa, USUAL, None)
}

pub fn lazy(case: &Case) -> Reply {
    run(case, MatcherKind::Lazy, USUAL, None)
}

/// In a set, it is the lazy DFA of `meta` that goes on however often it must evict.
pub fn lazy_evicting(case: &Case) -> Reply {
    run(case, MatcherKind::Meta, USUAL, Some(SMALLEST_CACHE))
}

pub fn lazy_handing_over(case: &Case) -> Reply {
    run(case, MatcherKind::Lazy, USUAL, Some(SMALL_CACHE))
}

fn run(case: &Case, matcher: MatcherKind, tuning: Tuning, cache_size: Option<usize>) -> Reply {
    if let Some(refusal) = super::beyond_our_sets(case) {
        return refusal;
    }
    let mut options = ours::options_within_budget(case);
    options.kind = case.options.kind.of_a_set();
    options.limits.cache_size = cache_size.unwrap_or(options.limits.cache_size);
    // Groups come from each pattern's own `meta`, whichever machine finds the spans.
    let with_groups = matcher == MatcherKind::Meta && cache_size.is_none();
    let scope = Scope::new(matcher, case, options.limits);
    match SetSearcher::tuned(&super::patterns(case), &options, matcher, tuning) {
        Ok(mut set) => each_haystack(case, |haystack| {
            let found = answer(&mut set, case, haystack, with_groups);
            found.map_err(|error| scope.unfinished(error, haystack))
        }),
        Err(error) => scope.refusal(&error),
    }
}

fn answer(
    set: &mut SetSearcher,
    case: &Case,
    haystack: &[u8],
    with_groups: bool,
) -> Result<Matches, Error> {
    let (first, most) = (first_search(haystack, &case.options), case.options.most_matches());
    let mut found = Vec::new();
    if case.set_search() == SetSearch::Overlapping {
        found.extend(set.overlapping(&first, most)?.into_iter().map(|span| (span, first)));
    } else {
        let (mut cursor, earliest) = (Cursor::new(first), case.set_search() == SetSearch::Earliest);
        while found.len() < crate::subjects::most_matches(case, haystack)
            && let Some(next) = set.next(&mut cursor, earliest)?
        {
            found.push(next);
        }
    }
    let mut matches = Matches::of_member_spans(
        found.iter().map(|(matched, _)| (matched.member, (matched.start, matched.end))),
    );
    if with_groups {
        let each = found.iter().map(|(span, search)| Ok(ours::groups(&set.groups(search, *span)?)));
        matches.captures = Some(each.collect::<Result<_, Error>>()?);
    }
    matches.is_match = Some(set.is_match(&first)?);
    matches.set = Some(set.which(&first)?);
    Ok(matches)
}
