//! Repeats of one unit, which scan ahead in a tight loop and keep one frame.
//!
//! Each iteration consumes one unit and writes nothing, so the way back to any shorter run can be
//! read off the haystack. A run thus costs one frame, however long it is.

use super::machine::Machine;
use super::ops::{Greed, Op, Pc, Run};
use super::stack::{Back, Frame};
use crate::hir::ByteSet;
use crate::unicode::text;
use crate::unicode::text::Encoding;

/// A scan is cheap, so this many bytes or units of it count as one step.
const SCANNED_PER_STEP: usize = 4;

impl Run {
    fn encoding(&self) -> Encoding {
        if self.wide { Encoding::Utf8 } else { Encoding::Bytes }
    }

    /// Passes up to `most` units of the set. Returns where they end, and how many they are.
    #[inline(always)]
    fn take(&self, haystack: &[u8], from: usize, most: usize) -> (usize, usize) {
        let (mut at, mut count) = (from, 0);
        loop {
            let limit = haystack.len().min(at.saturating_add(most - count));
            let end = self.singles.span(&haystack[..limit], at);
            count += end - at;
            at = end;
            if !self.wide || count == most || haystack.get(at).is_none_or(u8::is_ascii) {
                return (at, count);
            }
            while count < most && haystack.get(at).is_some_and(|byte| !byte.is_ascii()) {
                let (unit, after) = text::decode(haystack, at);
                if !self.set.contains(unit) {
                    return (at, count);
                }
                at = after;
                count += 1;
            }
        }
    }
}

impl Machine<'_> {
    /// Consumes all the `bytes` that there are at `from`.
    #[inline(always)]
    pub fn pass(&mut self, bytes: &ByteSet, from: usize) -> usize {
        self.pass_within(bytes, from, usize::MAX)
    }

    #[inline(always)]
    fn pass_within(&mut self, bytes: &ByteSet, from: usize, most: usize) -> usize {
        let limit = self.limit.min(from.saturating_add(most));
        let end = bytes.span(&self.search.haystack[..limit], from);
        self.fuel -= ((end - from) / SCANNED_PER_STEP) as isize;
        self.furthest = self.furthest.max(end);
        end
    }

    #[inline(always)]
    fn take(&mut self, run: &Run, from: usize, most: usize) -> (usize, usize) {
        let (end, count) = run.take(&self.search.haystack[..self.limit], from, most);
        self.fuel -= (count / SCANNED_PER_STEP) as isize;
        self.furthest = self.furthest.max(end);
        (end, count)
    }

    #[inline(always)]
    fn take_minimum(&mut self, run: &Run, from: usize) -> Option<usize> {
        let (end, count) = if run.min == 0 { (from, 0) } else { self.take(run, from, run.min) };
        (count == run.min).then_some(end)
    }

    #[inline(always)]
    pub fn start_greedy(&mut self, run: &Run, pc: Pc, from: usize) -> Option<usize> {
        let (longest, count) = self.take(run, from, run.max);
        if count < run.min || run.greed == Greed::Possessive {
            return (count >= run.min).then_some(longest);
        }
        let shortest =
            if longest - from == count { from + run.min } else { self.take_minimum(run, from)? };
        self.offer_at_most(run, pc, longest, shortest, self.empty_loops(shortest))
    }

    #[inline(always)]
    pub fn start_lazy(&mut self, run: &Run, pc: Pc, from: usize) -> Option<usize> {
        let shortest = self.take_minimum(run, from)?;
        self.offer_at_least(run, pc, shortest, run.max - run.min)
    }

    /// Offers the furthest end, from `at` down to `shortest`, that the rest has a chance at.
    /// `empty_loops` holds at `shortest`, the only end at which the run may have consumed nothing.
    #[inline(always)]
    fn offer_at_most(
        &mut self,
        run: &Run,
        pc: Pc,
        mut at: usize,
        shortest: usize,
        empty_loops: u16,
    ) -> Option<usize> {
        let haystack = self.search.haystack;
        while !run.follow.admits(haystack, at) {
            if at == shortest {
                return None;
            }
            // The last byte that the rest has a chance at, or the start of its character.
            at = run.follow.bytes.complement().span_back(haystack, shortest + 1, at) - 1;
            at = run.encoding().straddling(haystack, at).map_or(at, |unit| unit.0);
        }
        debug_assert!(at >= shortest, "a run gives back no more than its minimum allows");
        if at > shortest {
            let frame = Frame {
                at,
                extra: shortest,
                pc,
                empty_loops,
                back: Back::Shorten,
                was_bounded: false,
            };
            self.memory.frames.push(frame);
        }
        (self.empty_since, self.empty_count) = (shortest, empty_loops);
        Some(at)
    }

    /// Offers the nearest end, from `at` on, that the rest has a chance at.
    #[inline(always)]
    fn offer_at_least(
        &mut self,
        run: &Run,
        pc: Pc,
        mut at: usize,
        mut spare: usize,
    ) -> Option<usize> {
        while !run.follow.admits(self.search.haystack, at) {
            at = self.one_more(run, at)?;
            spare = spare.checked_sub(1)?;
            let idle_end = self.pass_within(&run.singles.without(run.follow.bytes), at, spare);
            (at, spare) = (idle_end, spare - (idle_end - at));
        }
        if spare > 0 {
            self.push(Back::Lengthen, pc, at, spare);
        }
        Some(at)
    }

    #[inline(always)]
    fn one_more(&mut self, run: &Run, at: usize) -> Option<usize> {
        let (unit, after) = run.encoding().after(&self.search.haystack[..self.limit], at);
        self.fuel -= 1;
        run.set.contains(unit).then_some(after)
    }

    /// The next end that the run behind `frame` offers.
    #[inline(always)]
    pub fn resume_run(&mut self, frame: Frame) -> Option<usize> {
        debug_assert!(
            matches!(self.code.ops[frame.pc as usize], Op::Run(_)),
            "a run's frame points to the run"
        );
        let Op::Run(run) = &self.code.ops[frame.pc as usize] else { return None };
        if frame.back == Back::Shorten {
            let at = run.encoding().before(self.search.haystack, frame.at).1;
            self.offer_at_most(run, frame.pc, at, frame.extra, frame.empty_loops)
        } else {
            let at = self.one_more(run, frame.at)?;
            self.offer_at_least(run, frame.pc, at, frame.extra - 1)
        }
    }
}
