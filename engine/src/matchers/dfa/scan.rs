//! Runs a table over the haystack.
//!
//! The forward scan has two loops. The inner one takes only known, ordinary transitions, for two
//! loads and no unpredictable branch per byte. It leaves all else to the outer one, which takes one
//! careful step: a transition to be worked out, a skip ahead, or the end of the range.

use std::hint::select_unpredictable;

use super::subset::{BEGAN, MATCHED, Opening};
use super::table::{FINAL, Rest, SPECIAL, Table};
use crate::automata::search::{Anchor, Search, UNSET};
use crate::error::Result;
use crate::unicode::text;
use crate::unicode::text::{Direction, Encoding};

/// The bytes for which a prefilter first rests. Each further rest is twice as long.
const SHORTEST_REST: usize = 16 << 10;

/// The last match that a forward scan saw.
#[derive(Clone, Copy)]
pub struct Found {
    pub start: Option<usize>,
    pub end: usize,
}

/// Where a forward scan stands.
#[derive(Clone, Copy)]
struct Progress {
    state: u32,
    at: usize,
    began: usize,
    /// The end of the last match, and the state that reported it.
    end: usize,
    matched: u32,
}

impl Progress {
    /// Takes the transition to `next`, on the unit that ends at `after`.
    #[inline(always)]
    fn enter(&mut self, next: u32, after: usize) {
        self.began = select_unpredictable(next & BEGAN != 0, self.at, self.began);
        self.end = select_unpredictable(next & MATCHED != 0, self.at, self.end);
        self.matched = select_unpredictable(next & MATCHED != 0, next, self.matched);
        (self.state, self.at) = (next, after);
    }
}

pub fn opening(search: &Search) -> Opening {
    match (search.anchor == Anchor::None, search.must_advance) {
        (true, false) => Opening::Anywhere,
        (false, false) => Opening::Here,
        (true, true) => Opening::AnywhereAdvancing,
        (false, true) => Opening::HereAdvancing,
    }
}

impl Table {
    /// Takes known, ordinary transitions up to `limit`, or to a state with a `stop` bit.
    #[inline(always)]
    fn take_known_transitions<const UTF8: bool>(
        &self,
        haystack: &[u8],
        limit: usize,
        mut progress: Progress,
        stop: u32,
    ) -> Progress {
        let (cells, alphabet) = (&self.cells[..], &*self.alphabet);
        while let Some(&byte) = haystack[..limit].get(progress.at) {
            let (class, after) = if UTF8 && byte >= 0x80 {
                let (unit, after) = text::decode(haystack, progress.at);
                (alphabet.class_of(unit), after)
            } else {
                (alphabet.low[usize::from(byte)], progress.at + 1)
            };
            let next = cells[progress.state as usize + usize::from(class)];
            if next & stop != 0 {
                break;
            }
            progress.enter(next, after);
        }
        progress
    }

    /// The first position from `at` on where a match may start. `hit` is the prefilter's last.
    #[inline(always)]
    fn skip(&mut self, search: &Search, at: usize, hit: &mut Option<usize>) -> Option<usize> {
        let prefilter = match &mut self.prefilter {
            Some(prefilter) if search.anchor == Anchor::None && *hit < Some(at) => prefilter,
            _ => return Some(at),
        };
        let candidate = prefilter.find(search.haystack, at, search.end)?;
        if !prefilter.is_paying() {
            self.rest_prefilter();
        }
        self.scanned += candidate.start - at;
        *hit = Some(candidate.hit);
        Some(candidate.start)
    }

    #[cold]
    fn rest_prefilter(&mut self) {
        // Marking the idle states anew reads every cell.
        let last = self.resting.as_ref().map_or(SHORTEST_REST / 2, |rest| rest.bytes);
        let bytes = last.saturating_mul(2).max(self.cells.len());
        self.resting = Some(Rest { prefilter: self.prefilter.take(), bytes, bytes_left: bytes });
        self.set_prefilter(None);
    }

    /// Counts bytes that were read without the prefilter, and brings that back when its rest is over.
    #[inline(always)]
    fn count_scanned(&mut self, bytes: usize) {
        self.scanned += bytes;
        let Some(rest) = &mut self.resting else { return };
        rest.bytes_left = rest.bytes_left.saturating_sub(bytes);
        if let Some(mut prefilter) = rest.prefilter.take_if(|_| rest.bytes_left == 0) {
            prefilter.forgive();
            self.set_prefilter(Some(prefilter));
        }
    }

    /// With `earliest`, stops at the first match.
    #[inline]
    pub fn scan_forward(&mut self, search: &Search, earliest: bool) -> Result<Option<Found>> {
        let haystack = search.haystack;
        debug_assert!(
            search.is_well_formed(self.alphabet.encoding),
            "the range starts and ends between units"
        );
        let mut hit = None;
        let Some(at) = self.skip(search, search.start, &mut hit) else { return Ok(None) };
        let behind = self.alphabet.step(Direction::Backward, haystack, at).0;
        let opening = if at == search.start { opening(search) } else { Opening::Anywhere };
        let state = self.start(opening, behind)?;
        let mut progress = Progress { state, at, began: UNSET, end: UNSET, matched: 0 };
        let ends_specially = self.alphabet.final_lf().is_some() && haystack.last() == Some(&b'\n');
        let plain = &haystack[..search.end.min(haystack.len() - usize::from(ends_specially))];
        let stop = if earliest { SPECIAL | MATCHED } else { SPECIAL };
        let mut is_exact = false;
        while progress.state < FINAL && !(earliest && progress.end != UNSET) {
            let from = progress.at;
            let limit = plain.len().min(from.saturating_add(self.stride));
            progress = match self.alphabet.encoding {
                Encoding::Bytes => {
                    self.take_known_transitions::<false>(plain, limit, progress, stop)
                }
                Encoding::Utf8 => self.take_known_transitions::<true>(plain, limit, progress, stop),
            };
            self.count_scanned(progress.at - from + 1);
            if (limit..plain.len()).contains(&progress.at) {
                progress.at = self.skip_loop(progress.state, plain, progress.at);
            }
            debug_assert!(progress.at <= search.end, "the scan stays within the range");
            // The next step may evict the state that reported the match.
            if progress.matched != 0 {
                is_exact = self.is_exact(std::mem::take(&mut progress.matched));
            }
            let (class, after) = self.alphabet.step(Direction::Forward, haystack, progress.at);
            let next = self.next(progress.state, class.into(), haystack, progress.at)?;
            let is_last = progress.at == search.end;
            progress.enter(if is_last && next & MATCHED == 0 { FINAL } else { next }, after);
            if is_last {
                break;
            } else if (SPECIAL..FINAL).contains(&next) {
                progress.state = next - SPECIAL;
                let Some(at) = self.skip(search, after, &mut hit) else { return Ok(None) };
                if at > after {
                    let behind = self.alphabet.step(Direction::Backward, haystack, at).0;
                    progress.state = self.start(Opening::Anywhere, behind)?;
                    progress.at = at;
                }
            }
        }
        if progress.matched != 0 {
            is_exact = self.is_exact(progress.matched);
        }
        let start = if search.anchor == Anchor::None {
            is_exact.then_some(progress.began)
        } else {
            Some(search.start)
        };
        debug_assert!(
            progress.end == UNSET
                || [search.start, start.unwrap_or(search.start), progress.end, search.end]
                    .is_sorted(),
            "a match runs forwards, within the range"
        );
        Ok((progress.end != UNSET).then_some(Found { start, end: progress.end }))
    }

    /// The leftmost start, within the range, of a match that ends at `end`.
    pub fn scan_backward(&mut self, search: &Search, end: usize) -> Result<Option<usize>> {
        let mut start = None;
        self.each_match(
            Direction::Backward,
            search.haystack,
            Opening::Here,
            (end, search.start),
            |at| start = Some(at),
        )?;
        Ok(start)
    }

    /// Reports each position from `at` to `limit` where the automaton matches.
    #[inline]
    pub fn each_match(
        &mut self,
        direction: Direction,
        haystack: &[u8],
        opening: Opening,
        (mut at, limit): (usize, usize),
        mut report: impl FnMut(usize),
    ) -> Result<()> {
        let against =
            if direction == Direction::Forward { Direction::Backward } else { Direction::Forward };
        let mut state = self.start(opening, self.alphabet.step(against, haystack, at).0)?;
        while state < FINAL {
            debug_assert!(
                if direction == Direction::Forward { at <= limit } else { at >= limit },
                "the scan does not step over its limit"
            );
            let (class, beyond) = self.alphabet.step(direction, haystack, at);
            state = self.next(state, class.into(), haystack, at)?;
            self.scanned += 1;
            if state & MATCHED != 0 {
                report(at);
            }
            if at == limit {
                break;
            }
            at = beyond;
        }
        Ok(())
    }
}
