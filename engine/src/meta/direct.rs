//! The way of the usual search through `meta`, once all has been built.
//!
//! That search has no anchor, and its range runs to the end of the haystack. On a short text, the
//! choices and the calls of the general way cost more than the scan. So this way is one function,
//! whose arguments and result fit in registers, and it leaves all that is rare to the general way.

use super::optional::Optional;
use super::warming::Warmth;
use super::{Meta, Plan};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Search, Slot, report_span};
use crate::hir::{ByteSet, edges, start};
use crate::prefilter::{Prefilter, Use};
use crate::syntax::deep;
use crate::unicode::text::{Direction, Encoding, is_continuation};

/// The DFA reads so many bytes in the time that it takes to start passing over them.
const BYTES_WORTH_PASSING: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    General,
    /// To the literals or the DFA.
    Direct,
    /// To the pattern's form on characters.
    OnCharacters,
}

impl Meta {
    pub(super) fn choose_route(&mut self) {
        let is_direct = self.warming.stage == Warmth::Settled
            && self.tuning.shortcuts
            && self.plan == Plan::Dfa
            && self.past_origin.is_none()
            && !self.program.hir.splits_pairs;
        if is_direct && self.on_characters.is_none() {
            self.route = Route::Direct;
            self.idle_bytes = self.idle_bytes();
        }
    }

    /// The bytes that start no match, if passing over them is the best way to a first attempt.
    fn idle_bytes(&self) -> Option<ByteSet> {
        let Program { hir, encoding, .. } = &*self.for_automata;
        let has_better_way = self.literals.is_some()
            || self.program.anchored
            || self.prefilter.as_ref().is_some_and(Prefilter::has_few_hits)
            || deep::run(hir.nesting, || start::reaches_the_end(&hir.root));
        let first = || deep::run(hir.nesting, || edges::units(&hir.root, Direction::Forward));
        let idle = ByteSet::leading(&(!has_better_way).then(first)??, *encoding).complement();
        let sample = self.warming.sample();
        let starts = sample.iter().filter(|&&byte| !idle.contains(byte)).count();
        let pays = starts * BYTES_WORTH_PASSING <= sample.len();
        (pays || self.tuning.prefilter == Use::Always).then_some(idle)
    }

    #[cold]
    fn drop_dfa(&mut self) -> Option<bool> {
        self.dfa = Optional::Declined;
        None
    }

    /// As `search`, from `start` on. `None` leaves the search to that.
    #[inline(always)]
    pub(super) fn search_directly(
        &mut self,
        haystack: &[u8],
        start: usize,
        resumes: bool,
        slots: &mut [Slot],
    ) -> Option<bool> {
        match slots {
            [] => self.take_route::<false>(haystack, start, resumes, slots),
            _ => self.take_route::<true>(haystack, start, resumes, slots),
        }
    }

    #[inline(never)]
    fn take_route<const SPAN: bool>(
        &mut self,
        haystack: &[u8],
        start: usize,
        resumes: bool,
        slots: &mut [Slot],
    ) -> Option<bool> {
        let meta = match self.route {
            Route::General => return None,
            Route::Direct => self,
            Route::OnCharacters => {
                let inner = &mut self.on_characters.as_mut()?.meta;
                (inner.route == Route::Direct).then_some(inner)?
            }
        };
        let is_inside_a_unit = haystack.get(start).is_some_and(|&byte| is_continuation(byte))
            && meta.program.encoding == Encoding::Utf8;
        let wants_groups = SPAN && slots.len() > 2;
        if is_inside_a_unit {
            return None;
        } else if !meta.lengths.contains(&haystack.len().checked_sub(start)?) {
            return Some(false);
        }
        let start = meta.idle_bytes.as_ref().map_or(start, |idle| idle.span(haystack, start));
        if start == haystack.len() && meta.idle_bytes.is_some() {
            return Some(false);
        }
        let anchor = if meta.program.anchored { Anchor::Start } else { Anchor::None };
        let search = Search { start, anchor, resumes, ..Search::new(haystack) };
        if wants_groups && meta.offsets.is_none() && meta.literals.is_none() {
            return meta.search_with_groups(&search, slots).ok();
        }
        let span = match (&mut meta.literals, &mut meta.dfa) {
            (Some(literals), _) => literals.find(&search),
            (None, Optional::Built(dfa)) => match dfa.find_briefly::<SPAN>(&search) {
                Ok(span) => span,
                Err(_) => return meta.drop_dfa(),
            },
            (None, _) => return None,
        };
        #[cfg(debug_assertions)]
        meta.screen.confirm(&search, span.is_some(), span.filter(|_| !slots.is_empty()));
        let Some((start, end)) = span else { return Some(false) };
        if SPAN {
            report_span(slots, start, end);
        }
        if wants_groups { meta.groups(&search, (start, end), slots).ok() } else { Some(true) }
    }
}
