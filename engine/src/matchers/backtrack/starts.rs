//! Tries each start in turn, and passes over those that are sure to fail.
//!
//! The prefilter, the start guard and the dialect's own shortcuts each rule out starts for much less
//! than an attempt costs. The first two skip only starts at which no match begins.

use super::machine::{Machine, Outcome};
use super::ops::Pc;
use crate::automata::search::Anchor;
use crate::error::Result;
use crate::hir::ByteSet;
use crate::hir::start::Shortcuts;
use crate::prefilter::Prefilter;
use crate::unicode::text::Encoding;

/// The first start from which the haystack is too short, or lacks the required character.
#[cold]
fn hopeless_from(
    shortcuts: &Shortcuts,
    encoding: Encoding,
    haystack: &[u8],
    start: usize,
) -> usize {
    let mut starts = std::iter::successors(Some(haystack.len()), |&at| {
        (at > start).then(|| encoding.before(haystack, at).1)
    });
    let has_required = |&at: &usize| {
        shortcuts.required.as_ref().is_none_or(|set| set.contains(encoding.after(haystack, at).0))
    };
    let last_long_enough = starts.clone().nth(shortcuts.shortest);
    let last_with_required = starts.find(has_required);
    let last_start = last_long_enough.min(last_with_required);
    last_start.map_or(0, |last| last + 1)
}

/// Tries each start from `start` on, and leaves it at the last one tried.
#[inline(always)]
pub fn scan(
    machine: &mut Machine,
    start: &mut usize,
    prefilter: &mut Option<Prefilter>,
    watch: &mut impl FnMut(Pc, usize),
) -> Result<Outcome> {
    let program = machine.program;
    let search = machine.search;
    let guard = &machine.code.start_guard;
    let haystack = search.haystack;
    let is_anchored = search.anchor != Anchor::None;
    let shortcuts = program.hir.shortcuts.as_ref();
    let first = shortcuts.and_then(|shortcuts| shortcuts.first.as_ref());
    // Only the mark that a failure leaves can tell whether the other shortcuts were taken.
    let marked = shortcuts.filter(|_| !machine.code.names.is_empty());
    let hopeless_from = marked.map_or(usize::MAX, |shortcuts| {
        hopeless_from(shortcuts, program.encoding, haystack, *start)
    });
    let hopeless = guard.bytes.complement();
    let mut hit = None;
    loop {
        if !is_anchored
            && hit < Some(*start)
            && let Some(prefilter) = prefilter.as_mut().filter(|p| p.is_paying())
        {
            let Some(candidate) = prefilter.find(haystack, *start, search.end) else {
                return Ok(Outcome::Failed);
            };
            *start = candidate.start;
            hit = Some(candidate.hit);
        }
        if !is_anchored && !guard.admits(haystack, *start) {
            let admitted = hopeless.span(&haystack[..search.end], *start);
            *start =
                program.encoding.straddling(haystack, admitted).map_or(admitted, |unit| unit.1);
        }
        debug_assert!(
            (search.start..=search.end).contains(start)
                && program.encoding.is_boundary(haystack, *start),
            "an attempt starts between units, within the range"
        );
        let (_, mut next) = program.encoding.after(haystack, *start);
        let starts_otherwise =
            |first: &ByteSet| haystack.get(*start).is_none_or(|&byte| !first.contains(byte));
        let is_skipped = *start >= hopeless_from || first.is_some_and(starts_otherwise);
        if !is_skipped && guard.admits(haystack, *start) {
            match machine.attempt(*start, watch)? {
                Outcome::Failed => {}
                Outcome::SkipTo(position) => next = next.max(position),
                outcome => return Ok(outcome),
            }
            if let Some(skip) = &machine.code.start_skip {
                next = next.max(skip.span(&haystack[..search.end], *start));
            }
        }
        if is_anchored || *start >= search.end || next > search.end {
            return Ok(Outcome::Failed);
        }
        *start = next;
    }
}
