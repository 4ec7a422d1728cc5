//! How `meta` finds groups: by their offsets, in one anchored pass, or in a pass after the DFA's.

use super::Meta;
use crate::automata::search::{Anchor, Matcher, Search, Slot, Span};
use crate::error::Result;
use crate::matchers::dfa::Dfa;
use crate::matchers::onepass::OnePass;

impl Meta {
    /// Runs `onepass` on an anchored search, unless it declines.
    #[inline]
    fn onepass(&mut self, search: &Search, slots: &mut [Slot]) -> Option<bool> {
        let program = &self.for_automata;
        OnePass::takes(program, search).then_some(())?;
        self.onepass.run(|| OnePass::new(program), |onepass| onepass.search(search, slots))
    }

    /// Finds the groups of the match that `search` has at this span.
    #[inline(always)]
    pub(super) fn groups(
        &mut self,
        search: &Search,
        span: Span,
        slots: &mut [Slot],
    ) -> Result<bool> {
        let Some(offsets) = &self.offsets else { return self.second_pass(search, span, slots) };
        offsets.fill(search.haystack, span, slots);
        Ok(true)
    }

    #[inline(never)]
    fn second_pass(
        &mut self,
        search: &Search,
        (start, end): Span,
        slots: &mut [Slot],
    ) -> Result<bool> {
        let must_advance = search.must_advance && start == search.start;
        let span = Search { start, end, anchor: Anchor::Start, must_advance, ..*search };
        let found = match self.onepass(&span, slots) {
            Some(found) => found,
            None if self.has_lost_atomic_groups => {
                self.backtrack(&Search { end: search.end, ..span }, slots)?
            }
            None => self.backtrack(&span, slots)?,
        };
        debug_assert!(found && slots[..2] == [start, end], "the groups are those of the match");
        Ok(found)
    }

    #[inline]
    fn anchored_groups(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        self.onepass(search, slots).map_or_else(|| self.backtrack(search, slots), Ok)
    }

    /// Finds a match and its groups in one pass if it can tell the start, and else in two.
    #[inline(never)]
    pub(super) fn search_with_groups(
        &mut self,
        search: &Search,
        slots: &mut [Slot],
    ) -> Result<bool> {
        if search.anchor != Anchor::None {
            return self.anchored_groups(search, slots);
        }
        let mut search = *search;
        if self.tuning.shortcuts && !search.must_advance && self.guessing.is_worth_a_try() {
            if let Some(prefilter) = &mut self.prefilter {
                let candidate = prefilter.find(search.haystack, search.start, search.end);
                let Some(candidate) = candidate else { return Ok(false) };
                search.start = candidate.start;
                // No automaton asks for the origin.
                search.origin = candidate.start;
            }
            // An attempt that runs into a limit is only a wrong guess.
            let attempt = self.anchored_groups(&Search { anchor: Anchor::Start, ..search }, slots);
            self.guessing.note(attempt == Ok(true));
            if attempt == Ok(true) {
                return Ok(true);
            }
        }
        let find = |dfa: &mut Dfa| match search.is_usual() {
            true => dfa.find_briefly::<true>(&search),
            false => dfa.find(&search, false),
        };
        match self.with_dfa(find) {
            Some(Some(span)) => self.groups(&search, span, slots),
            Some(None) => Ok(false),
            None => self.backtrack(&search, slots),
        }
    }
}
