//! Tries each start in turn, and passes over those that are sure to fail.
//!
//! The prefilter, the start guard and the dialect's own shortcuts each rule out starts for much less
//! than an attempt costs. The first two skip only starts at which no match begins.

use std::iter::successors;

use super::machine::{Ending, Machine};
use super::ops::Pc;
use crate::automata::search::Anchor;
use crate::error::Result;
use crate::hir::ByteSet;
use crate::hir::start::Shortcuts;
use crate::prefilter::Prefilter;
use crate::unicode::text::Encoding;

/// PCRE2's checks before an attempt, which decide whether its verbs run.
struct Checks<'s> {
    shortcuts: &'s Shortcuts,
    encoding: Encoding,
    haystack: &'s [u8],
    /// The last start that leaves room for the shortest match.
    last_long_enough: Option<usize>,
    /// Where the required character was last found, or the end if it was not.
    required_at: Option<usize>,
}

impl<'s> Checks<'s> {
    fn new(shortcuts: &'s Shortcuts, encoding: Encoding, haystack: &'s [u8]) -> Checks<'s> {
        let step_back = |&at: &usize| (at > 0).then(|| encoding.before(haystack, at).1);
        let last_long_enough = successors(Some(haystack.len()), step_back).nth(shortcuts.shortest);
        Checks { shortcuts, encoding, haystack, last_long_enough, required_at: None }
    }

    /// The starts must ascend, so that the haystack is read once.
    fn allow(&mut self, start: usize) -> bool {
        let starts_well =
            |first: &ByteSet| self.haystack.get(start).is_some_and(|&byte| first.contains(byte));
        self.shortcuts.first.as_ref().is_none_or(starts_well)
            && Some(start) <= self.last_long_enough
            && self.has_required_from(start)
    }

    fn has_required_from(&mut self, start: usize) -> bool {
        let Some(required) = &self.shortcuts.required else { return true };
        let mut at = self.required_at.map_or(start, |found| found.max(start));
        while at < self.haystack.len() {
            let (unit, next) = self.encoding.after(self.haystack, at);
            if required.contains(unit) {
                break;
            }
            at = next;
        }
        self.required_at = Some(at);
        at < self.haystack.len()
    }
}

/// Tries each start from `start` on, and leaves it at the last one tried.
#[inline(always)]
pub fn scan(
    machine: &mut Machine,
    start: &mut usize,
    prefilter: &mut Option<Prefilter>,
    watch: &mut impl FnMut(Pc, usize),
) -> Result<Ending> {
    let program = machine.program;
    let search = machine.search;
    let guard = &machine.code.start_guard;
    let haystack = search.haystack;
    let is_anchored = search.anchor != Anchor::None;
    let shortcuts = program.hir.shortcuts.as_ref();
    let mut checks = shortcuts.map(|shortcuts| Checks::new(shortcuts, program.encoding, haystack));
    let hopeless = guard.bytes.complement();
    let mut hit = None;
    loop {
        if !is_anchored
            && hit < Some(*start)
            && let Some(prefilter) = prefilter.as_mut().filter(|p| p.is_paying())
        {
            let Some(candidate) = prefilter.find(haystack, *start, search.end) else {
                return Ok(Ending::Failed);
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
        if guard.admits(haystack, *start) && checks.as_mut().is_none_or(|all| all.allow(*start)) {
            match machine.attempt(*start, watch)? {
                Ending::Failed => {}
                Ending::SkipTo(position) => next = next.max(position),
                outcome => return Ok(outcome),
            }
            if let Some(skip) = &machine.code.start_skip {
                next = next.max(skip.span(&haystack[..search.end], *start));
            }
        }
        if is_anchored || *start >= search.end || next > search.end {
            return Ok(Ending::Failed);
        }
        *start = next;
    }
}
