//! Runs a table over the haystack.
//!
//! The forward scan has two loops. The inner one takes only known, ordinary transitions, for two
//! loads and no unpredictable branch per byte. It leaves all else to the outer one, which takes one
//! careful step: a transition to be worked out, a skip ahead, or the end of the range.
//!
//! The tracking of where the match began is left out of a scan that is anchored.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use super::subset::{BEGAN, MATCHED, Opening};
use super::table::lookaround::ASKS;
use super::table::{FINAL, Rest, SPECIAL, Table, UNKNOWN};
use crate::automata::search::{Anchor, Search, Span, UNSET};
use crate::error::Result;
use crate::unicode::text::{Direction, Encoding, INVALID};

/// The bytes for which a prefilter first rests. Each further rest is twice as long.
const SHORTEST_REST: usize = 16 << 10;

/// So many bytes of an attempt are read in a plain loop.
const QUICK_BYTES: usize = 24;
/// A prefilter's hit that is no more bytes away is reached in the usual way.
const NEAR: usize = 8;

/// The last match that a forward scan saw.
#[derive(Clone, Copy)]
pub struct Found {
    pub start: Option<usize>,
    pub end: usize,
}

/// Where a scan that reports each match stands. It is over at a state from `FINAL` on.
#[derive(Clone, Copy)]
pub struct Resumption {
    pub state: u32,
    pub at: usize,
}

/// Where a forward scan stands.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub state: u32,
    pub at: usize,
    pub began: usize,
    /// The end of the last match, and the state that reported it.
    pub end: usize,
    matched: u32,
    /// Whether that match began at `began`, once its state has been asked.
    pub is_exact: bool,
}

impl Progress {
    #[inline(always)]
    pub(super) fn new(state: u32, at: usize) -> Progress {
        Progress { state, at, began: UNSET, end: UNSET, matched: 0, is_exact: false }
    }

    /// Takes the transition to `next`, on the unit that ends at `after`.
    #[inline(always)]
    pub(super) fn enter<const SEEKS: bool>(&mut self, next: u32, after: usize) {
        if SEEKS {
            self.began = select_unpredictable(next & BEGAN != 0, self.at, self.began);
            self.matched = select_unpredictable(next & MATCHED != 0, next, self.matched);
        }
        self.end = select_unpredictable(next & MATCHED != 0, self.at, self.end);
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
    /// Takes known, ordinary transitions up to `limit`, or up to one with a `stop` bit, which it returns
    /// with the end of its unit.
    #[inline(always)]
    pub(super) fn take_known_transitions<const UTF8: bool, const SEEKS: bool>(
        &self,
        haystack: &[u8],
        limit: usize,
        progress: &mut Progress,
        stop: u32,
    ) -> (u32, usize) {
        let (cells, alphabet) = (&self.cells[..], &*self.alphabet);
        while let Some(&byte) = haystack[..limit].get(progress.at) {
            let (class, after) = alphabet.class_at::<UTF8>(haystack, progress.at, byte);
            let next = cells[progress.state as usize + usize::from(class)];
            if next & stop != 0 {
                return (next, after);
            }
            progress.enter::<SEEKS>(next, after);
        }
        (UNKNOWN, progress.at)
    }

    /// Takes known transitions whatever their marks, up to a match or the end of `text`. Before a
    /// prefilter's hit there is nothing to skip, and a stop at each idle state would be slow.
    #[inline(always)]
    fn take_transitions_up_to(&mut self, text: &[u8], mut progress: Progress) -> Progress {
        let from = progress.at;
        while let Some(&byte) = text.get(progress.at) {
            let (class, after) = match self.alphabet.encoding.after(text, progress.at) {
                // The end of `text` may cut a character.
                (INVALID, _) => break,
                (_, after) if byte < 0x80 => (self.alphabet.low[usize::from(byte)], after),
                (unit, after) => (self.alphabet.class_of(unit), after),
            };
            let next = self.cells[progress.state as usize + usize::from(class)];
            if next >= FINAL || next & MATCHED != 0 {
                break;
            }
            progress.enter::<true>(next & !SPECIAL, after);
        }
        self.scanned += progress.at - from;
        progress
    }

    /// Takes ordinary transitions, and returns the next one, with the end of its unit. `plain` is the
    /// start of the haystack, up to where the range ends or a line feed has a class of its own.
    #[inline(always)]
    fn advance<const SEEKS: bool>(
        &mut self,
        (haystack, plain): (&[u8], &[u8]),
        progress: &mut Progress,
        stop: u32,
    ) -> Result<(u32, usize)> {
        let from = progress.at;
        let limit = plain.len().min(from.saturating_add(self.loops.until_look));
        let (next, after) = match self.alphabet.encoding {
            Encoding::Bytes => {
                self.take_known_transitions::<false, SEEKS>(plain, limit, progress, stop)
            }
            Encoding::Utf8 => {
                self.take_known_transitions::<true, SEEKS>(plain, limit, progress, stop)
            }
        };
        self.scanned += progress.at - from + 1;
        self.loops.until_look = self.loops.until_look.saturating_sub(progress.at - from);
        if SEEKS {
            self.note_exactness(progress);
        }
        if next < ASKS {
            return Ok((next, after));
        }
        if self.loops.until_look == 0 {
            self.look_for_loop(progress.state, plain, progress.at);
        }
        let (class, after) = self.alphabet.step(Direction::Forward, haystack, progress.at);
        Ok((self.next(progress.state, class.into(), haystack, progress.at)?, after))
    }

    /// Asks the state that reported the last match, before a further step can evict it.
    #[inline(always)]
    pub(super) fn note_exactness(&self, progress: &mut Progress) {
        if progress.matched != 0 {
            progress.is_exact = self.is_exact(std::mem::take(&mut progress.matched));
        }
    }

    /// Enters the state of a marked transition. If that is a loop's, passes the loop and says so.
    #[inline(always)]
    fn enter_marked<const SEEKS: bool>(
        &mut self,
        plain: &[u8],
        progress: &mut Progress,
        (next, after): (u32, usize),
    ) -> bool {
        let (state, stays) = (next - SPECIAL, next - SPECIAL == progress.state);
        progress.enter::<SEEKS>(state, after);
        let Some(end) = stays.then(|| self.pass_loop(state, plain, after)).flatten() else {
            return false;
        };
        if end > after {
            progress.at = end - 1;
            progress.enter::<SEEKS>(state, end);
        }
        true
    }

    #[inline(always)]
    pub(super) fn plain<'h>(&self, haystack: &'h [u8], end: usize) -> &'h [u8] {
        let ends_specially = self.alphabet.final_lf().is_some() && haystack.last() == Some(&b'\n');
        &haystack[..end.min(haystack.len() - usize::from(ends_specially))]
    }

    /// Scans from `at` for a match that starts there and ends by `end`. Returns the end of the last
    /// match, or with `earliest` of the first, and the position at which the scan stopped.
    #[inline(always)]
    pub(super) fn attempt(
        &mut self,
        haystack: &[u8],
        (at, end): Span,
        opening: Opening,
        earliest: bool,
    ) -> Result<(Option<usize>, usize)> {
        let state = self.start(opening, self.alphabet.context_before(haystack, at))?;
        let mut progress = Progress::new(state, at);
        // Most attempts end within a few bytes of ASCII, which need none of the books that a scan keeps.
        let limit = end.min(haystack.len().saturating_sub(1)).min(at + QUICK_BYTES);
        let text = if state < FINAL { &haystack[..limit] } else { &[] };
        while let Some(&byte @ ..0x80) = text.get(progress.at) {
            let class = self.alphabet.low[usize::from(byte)];
            let next = self.next(progress.state, class.into(), haystack, progress.at)?;
            if next < SPECIAL && !(earliest && next & MATCHED != 0) {
                progress.enter::<false>(next, progress.at + 1);
                continue;
            } else if (SPECIAL..FINAL).contains(&next) {
                // A loop's mark is in a cell that was known, so the state has not been evicted.
                break;
            }
            self.scanned += progress.at - at + 1;
            let last = if next & MATCHED != 0 { progress.at } else { progress.end };
            return Ok(((last != UNSET).then_some(last), progress.at));
        }
        self.scanned += progress.at - at;
        self.finish_attempt(haystack, (progress.at, end), (progress.state, progress.end), earliest)
    }

    #[inline(never)]
    fn finish_attempt(
        &mut self,
        haystack: &[u8],
        (at, end): Span,
        (state, last_end): (u32, usize),
        earliest: bool,
    ) -> Result<(Option<usize>, usize)> {
        let mut progress = Progress { end: last_end, ..Progress::new(state, at) };
        let (plain, stop) =
            (self.plain(haystack, end), if earliest { SPECIAL | MATCHED } else { SPECIAL });
        while progress.state < FINAL {
            let (next, after) = self.advance::<false>((haystack, plain), &mut progress, stop)?;
            if next >= FINAL || progress.at == end || earliest && next & MATCHED != 0 {
                if next & MATCHED != 0 {
                    return Ok((Some(progress.at), progress.at));
                }
                break;
            } else if next >= SPECIAL {
                self.enter_marked::<false>(plain, &mut progress, (next, after));
            } else {
                progress.enter::<false>(next, after);
            }
        }
        Ok(((progress.end != UNSET).then_some(progress.end), progress.at))
    }

    /// The first position from `at` on where a match may start. `hit` is the prefilter's last.
    #[inline(always)]
    pub fn skip(&mut self, search: &Search, at: usize, hit: &mut Option<usize>) -> Option<usize> {
        let prefilter = match &mut self.prefilter {
            Some(prefilter) if *hit < Some(at) => prefilter,
            _ => return Some(at),
        };
        let way_back = |part| self.way_back.as_mut()?.earliest_start(search.haystack, part);
        let candidate = prefilter.find_with_help(search.haystack, (at, search.end), way_back)?;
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
    #[inline]
    pub(super) fn count_rest(&mut self, bytes: usize) {
        let Some(rest) = &mut self.resting else { return };
        rest.bytes_left = rest.bytes_left.saturating_sub(bytes);
        if let Some(mut prefilter) = rest.prefilter.take_if(|_| rest.bytes_left == 0) {
            prefilter.forgive();
            self.set_prefilter(Some(prefilter));
        }
    }

    /// With `earliest`, stops at the first match.
    pub fn scan_forward(&mut self, search: &Search, earliest: bool) -> Result<Option<Found>> {
        let haystack = search.haystack;
        debug_assert!(
            search.is_well_formed(self.alphabet.encoding),
            "the range starts and ends between units"
        );
        if search.anchor != Anchor::None {
            let range = (search.start, search.end);
            let (end, _) = self.attempt(haystack, range, opening(search), earliest)?;
            return Ok(end.map(|end| Found { start: Some(search.start), end }));
        }
        let mut hit = None;
        let Some(at) = self.skip(search, search.start, &mut hit) else { return Ok(None) };
        let opening = if at == search.start { opening(search) } else { Opening::Anywhere };
        let state = self.start(opening, self.alphabet.context_before(haystack, at))?;
        self.scan_on(search, Progress::new(state, at), hit, earliest)
    }

    /// Ends an unanchored scan that has come this far. `hit` is the prefilter's last.
    #[inline(never)]
    pub(super) fn scan_on(
        &mut self,
        search: &Search,
        mut progress: Progress,
        mut hit: Option<usize>,
        earliest: bool,
    ) -> Result<Option<Found>> {
        let haystack = search.haystack;
        let (plain, mut counted) = (self.plain(haystack, search.end), progress.at);
        let stop = if earliest { SPECIAL | MATCHED } else { SPECIAL };
        while progress.state < FINAL {
            if self.resting.is_some() {
                self.count_rest(progress.at - std::mem::replace(&mut counted, progress.at));
            }
            let (next, after) = self.advance::<true>((haystack, plain), &mut progress, stop)?;
            debug_assert!(progress.at <= search.end, "the scan stays within the range");
            if next >= FINAL || progress.at == search.end || earliest && next & MATCHED != 0 {
                if next & MATCHED != 0 {
                    progress
                        .enter::<true>(if next < FINAL { next & !SPECIAL } else { next }, after);
                }
                break;
            } else if next < SPECIAL {
                progress.enter::<true>(next, after);
            } else if !self.enter_marked::<true>(plain, &mut progress, (next, after)) {
                let Some(at) = self.skip(search, after, &mut hit) else { return Ok(None) };
                if at > after {
                    let behind = self.alphabet.context_before(haystack, at);
                    (progress.state, progress.at) = (self.start(Opening::Anywhere, behind)?, at);
                } else if let Some(hit) = hit.filter(|&hit| hit > at + NEAR) {
                    progress =
                        self.take_transitions_up_to(&plain[..hit.min(plain.len())], progress);
                }
            }
        }
        self.note_exactness(&mut progress);
        self.count_rest(progress.at - counted);
        let start = progress.is_exact.then_some(progress.began);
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
    #[inline(always)]
    pub fn each_match(
        &mut self,
        direction: Direction,
        haystack: &[u8],
        opening: Opening,
        (at, limit): (usize, usize),
        mut report: impl FnMut(usize),
    ) -> Result<()> {
        let state =
            self.start(opening, self.alphabet.step(direction.opposite(), haystack, at).0)?;
        let resumed =
            self.resume(direction, haystack, limit, &mut Resumption { state, at }, |at, _, _| {
                report(at);
                ControlFlow::Continue(())
            });
        resumed.map(drop)
    }

    /// Reports each match with its state, until `report` breaks or a `SPECIAL` state is reached.
    #[inline(always)]
    pub fn resume(
        &mut self,
        direction: Direction,
        haystack: &[u8],
        limit: usize,
        place: &mut Resumption,
        mut report: impl FnMut(usize, &Table, u32) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let mut flow = ControlFlow::Continue(());
        while place.state < SPECIAL && flow.is_continue() {
            if direction == Direction::Forward {
                let (plain, from) = (self.plain(haystack, limit), place.at);
                flow = match self.alphabet.encoding {
                    Encoding::Bytes => self.report_known::<false>(plain, place, &mut report),
                    Encoding::Utf8 => self.report_known::<true>(plain, place, &mut report),
                };
                self.scanned += place.at - from;
                if flow.is_break() {
                    break;
                }
            }
            let at = place.at;
            debug_assert!(
                if direction == Direction::Forward { at <= limit } else { at >= limit },
                "the scan does not step over its limit"
            );
            let (class, beyond) = self.alphabet.step(direction, haystack, at);
            let next = self.next(place.state, class.into(), haystack, at)?;
            self.scanned += 1;
            *place = Resumption { state: if at == limit { FINAL } else { next }, at: beyond };
            if next & MATCHED != 0 {
                flow = report(at, self, next);
            }
        }
        Ok(flow)
    }

    /// As `resume`, for as long as the transitions are known and ordinary.
    #[inline(always)]
    fn report_known<const UTF8: bool>(
        &self,
        plain: &[u8],
        place: &mut Resumption,
        report: &mut impl FnMut(usize, &Table, u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut progress, mut flow) =
            (Progress::new(place.state, place.at), ControlFlow::Continue(()));
        while flow.is_continue()
            && let (next @ ..SPECIAL, after) = self.take_known_transitions::<UTF8, false>(
                plain,
                plain.len(),
                &mut progress,
                SPECIAL | MATCHED,
            )
        {
            flow = report(progress.at, self, next);
            progress.enter::<false>(next, after);
        }
        *place = Resumption { state: progress.state, at: progress.at };
        flow
    }
}
