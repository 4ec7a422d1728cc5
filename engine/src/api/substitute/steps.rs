//! Goes through the matches that are replaced, by the dialect's rule for empty ones.

use crate::automata::search::{Anchor, Search, Slot, UNSET};
use crate::dialect::options::{Flag, Options};
use crate::dialect::replacing::EmptyMatches;
use crate::error::Result;
use crate::hir::{Features, Hir};
use crate::meta::searcher::Searcher;

pub struct Steps<'h> {
    rule: EmptyMatches,
    is_sticky: bool,
    search: Option<Search<'h>>,
    last_match: Option<(usize, usize)>,
}

impl<'h> Steps<'h> {
    pub fn new(haystack: &'h [u8], options: &Options) -> Self {
        Steps {
            rule: options.rules.semantics().empty_matches,
            is_sticky: options.flags.has(Flag::Sticky),
            search: Some(Search::new(haystack)),
            last_match: None,
        }
    }

    /// Leaves the next match in `slots`, which has at least two.
    pub fn next(&mut self, searcher: &mut Searcher, slots: &mut [Slot]) -> Result<bool> {
        while let Some(search) = self.search.take() {
            if !searcher.search_as_it_stands(&search, slots)? {
                if search.must_advance {
                    self.search = beyond(searcher.hir(), search.haystack, search.start);
                }
                continue;
            }
            let found = (slots[0], slots[1]);
            let counts = self.counts(found);
            self.search = self.following(searcher.hir(), &search, found);
            if let Some(next) = &mut self.search {
                // What fails in a search that must advance may succeed in another.
                let is_alike = !search.must_advance && !next.must_advance;
                next.resumes = is_alike && can_resume(searcher.hir());
            }
            self.last_match = Some(found);
            if counts {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn counts(&self, (start, end): (usize, usize)) -> bool {
        match self.last_match {
            Some((_, last_end)) if self.rule == EmptyMatches::NotAfterMatch => {
                start != end || end != last_end
            }
            last_match => last_match != Some((start, end)),
        }
    }

    fn following(
        &self,
        hir: &Hir,
        search: &Search<'h>,
        (start, end): (usize, usize),
    ) -> Option<Search<'h>> {
        let at_end = Search { start: end, origin: end, ..Search::new(search.haystack) };
        if start != end {
            return Some(at_end);
        }
        if self.rule == EmptyMatches::EachThenLonger {
            // Because of `\G` or `\K`, a search from the match's own place may find something else.
            let is_retry = end == search.start;
            let retry = Search { anchor: Anchor::Start, must_advance: true, ..at_end };
            return if is_retry { (end < search.end).then_some(retry) } else { Some(at_end) };
        }
        let next = beyond(hir, search.haystack, end)?;
        let origin = match self.rule {
            EmptyMatches::Each if !self.is_sticky => end,
            _ if hir.stepping_breaks_continuation && end == search.start => UNSET,
            _ => next.start,
        };
        Some(Search { origin, ..next })
    }
}

/// The search from one character or newline after `at`, unless that is the end.
fn beyond<'h>(hir: &Hir, haystack: &'h [u8], at: usize) -> Option<Search<'h>> {
    let is_crlf = hir.crlf_is_one_newline && haystack[at..].starts_with(b"\r\n");
    let start = if is_crlf { at + 2 } else { hir.text.after(haystack, at).1 };
    (start > at).then_some(Search { start, origin: start, ..Search::new(haystack) })
}

/// Whether what a matcher has learned of a haystack holds wherever the next search starts.
pub fn can_resume(hir: &Hir) -> bool {
    !hir.root.has(Features::SEARCH_START)
}
