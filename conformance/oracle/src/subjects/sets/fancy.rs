//! The set of the `fancy-regex` crate.

use fancy_regex::{Error, RegexInput, RegexOptionsBuilder, RegexSet};
use rexam_engine::internals::hir::Features;
use rexam_engine::internals::{Encoding, UNSET};

use crate::case::answer::{Matches, Reply};
use crate::case::asks::SetSearch;
use crate::case::stepping::Stepper;
use crate::case::{Case, MatchPolicy};
use crate::subjects::fancy::{compile_error, configured, option_refusal};
use crate::subjects::{as_text, each_haystack, gave_up, groups};

/// The types of a match in text and in bytes have the same methods, and no trait in common.
macro_rules! search {
    ($set:ident, $case:ident, $haystack:expr, $stepper:ident) => {{
        let haystack = $haystack;
        let mut matches = Matches::default();
        let is_leftmost = $case.set_search() == SetSearch::Leftmost;
        if is_leftmost && $case.options.kind == MatchPolicy::LeftmostFirst {
            // It has no iterator. One search lists the patterns that match at the leftmost start.
            let stepped = $stepper.collect_members(&[], |search| -> Result<_, Error> {
                let input = RegexInput::new(haystack)
                    .from_pos(search.start)
                    .continue_from_previous_match_end(search.origin != UNSET);
                let first = $set.find_input(input)?.and_then(|mut all| all.next()).transpose()?;
                Ok(first.map(|found| (found.pattern(), groups!(found.captures()))))
            });
            matches = stepped.map_err(gave_up)?;
        }
        matches.with_set($set.matches(haystack).map_err(gave_up)?.iter())
    }};
}

pub fn optimized(case: &Case) -> Reply {
    run(case, true)
}

pub fn unoptimized(case: &Case) -> Reply {
    run(case, false)
}

fn run(case: &Case, optimize: bool) -> Reply {
    // Which patterns match does not depend on the kind of match.
    let mut of_any_kind = case.with_haystacks(Vec::new());
    of_any_kind.options.kind = MatchPolicy::LeftmostFirst;
    if let Some(refusal) = option_refusal(&of_any_kind) {
        return refusal;
    }
    let mut options = RegexOptionsBuilder::new();
    configured!(options, case, optimize);
    // Only then can a search be told that `\G` is off. It changes how anchors are compiled.
    let has_search_start =
        |member: &Case| member.hir().is_ok_and(|hir| hir.root.has(Features::SEARCH_START));
    options.allow_input_assertion_overrides(case.members().iter().any(has_search_start));
    let set = match RegexSet::new_with_options(super::patterns(case), &options) {
        Ok(set) => set,
        Err(error) => return compile_error(&error),
    };
    let unit = if case.options.utf8 { Encoding::Utf8 } else { Encoding::Bytes };
    each_haystack(case, |haystack| {
        let stepper = Stepper::new(haystack, case.options, unit, true);
        Ok(if case.options.utf8 {
            search!(set, case, as_text(haystack)?, stepper)
        } else {
            search!(set, case, haystack, stepper)
        })
    })
}
