//! Passes over the bytes that lead from a state back to itself, as those of `[^"]*` do, with vectors.
//!
//! That pays only for long stretches, which the pattern alone does not tell. So a scan looks, now and
//! then, how long the state that it is in would last. If that is long, the state's transitions to
//! itself are marked to stop the scan, and they stay so while the stretches are long.

use super::{FINAL, SPECIAL, Table};
use crate::hir::ByteSet;
use crate::unicode::text::Encoding;

pub const NO_LOOP: u32 = u32::MAX;

/// Bytes between two looks. They grow while the looks find nothing.
const SHORTEST_STRIDE: usize = 16;
const LONGEST_STRIDE: usize = 4096;
/// A shorter skip costs more than it saves.
const BYTES_WORTH_A_SKIP: isize = 10;
/// The bytes that a loop may have saved or lost, of which no more are remembered.
const MOST_CREDIT: isize = 256;

#[derive(Default)]
struct Loop {
    /// Those that are known to lead back.
    bytes: ByteSet,
    is_marked: bool,
    credit: isize,
    /// How often it has lost its mark. Each time, it takes twice as long a stretch to get it back.
    lapses: u32,
}

pub struct SelfLoops {
    all: Vec<Loop>,
    stride: usize,
    /// Bytes left until the next look.
    pub until_look: usize,
}

impl Default for SelfLoops {
    fn default() -> SelfLoops {
        SelfLoops { all: Vec::new(), stride: SHORTEST_STRIDE, until_look: SHORTEST_STRIDE }
    }
}

impl SelfLoops {
    pub fn turn_off(&mut self) {
        self.until_look = usize::MAX;
    }

    pub fn forget(&mut self) {
        self.all.clear();
    }

    pub fn note_unmarked(&mut self) {
        self.all.iter_mut().for_each(|self_loop| self_loop.is_marked = false);
    }
}

impl Table {
    fn loop_of(&mut self, state: u32) -> Option<&mut Loop> {
        self.loops.all.get_mut(self.cells[state as usize + self.columns + 1] as usize)
    }

    /// Brings the state's loop, if it has one, in line with its transitions and they with its mark.
    #[cold]
    pub(in crate::matchers::dfa) fn widen_loop(&mut self, state: u32) {
        let Some(is_marked) = self.loop_of(state).map(|self_loop| self_loop.is_marked) else {
            return;
        };
        let last = if self.alphabet.encoding == Encoding::Bytes { 0xFF } else { 0x7F };
        let mut bytes = ByteSet::default();
        for byte in 0..=last {
            let class = self.alphabet.low[usize::from(byte)];
            let cell = &mut self.cells[state as usize + usize::from(class)];
            if *cell < FINAL && *cell & !SPECIAL == state {
                bytes.insert(byte);
                *cell = if is_marked { state | SPECIAL } else { state };
            }
        }
        if let Some(self_loop) = self.loop_of(state) {
            self_loop.bytes = bytes;
        }
    }

    /// Marks the state's loop if it would go on for long from `at`.
    #[cold]
    pub(in crate::matchers::dfa) fn look_for_loop(
        &mut self,
        state: u32,
        haystack: &[u8],
        at: usize,
    ) {
        self.loops.stride = LONGEST_STRIDE.min(2 * self.loops.stride);
        self.loops.until_look = self.loops.stride;
        let lapses = self.loop_of(state).map_or(0, |self_loop| self_loop.lapses);
        let stays = |&byte: &u8| {
            let class = self.alphabet.low[usize::from(byte)];
            (byte < 0x80 || self.alphabet.encoding == Encoding::Bytes)
                && self.cells[state as usize + usize::from(class)] == state
        };
        let long = (BYTES_WORTH_A_SKIP as usize + 2) << lapses.min(8);
        if !haystack.get(at..at + long).is_some_and(|stretch| stretch.iter().all(stays)) {
            return;
        }
        if self.loop_of(state).is_none() {
            self.cells[state as usize + self.columns + 1] = self.loops.all.len() as u32;
            self.loops.all.push(Loop::default());
        }
        if let Some(self_loop) = self.loop_of(state) {
            (self_loop.is_marked, self_loop.credit) = (true, 0);
        }
        self.widen_loop(state);
        (self.loops.stride, self.loops.until_look) = (SHORTEST_STRIDE, SHORTEST_STRIDE);
    }

    /// Where the state's loop ends, if it is a marked one. It has been taken up to `at`.
    #[inline]
    pub(in crate::matchers::dfa) fn pass_loop(
        &mut self,
        state: u32,
        haystack: &[u8],
        at: usize,
    ) -> Option<usize> {
        let self_loop = self.loop_of(state).filter(|self_loop| self_loop.is_marked)?;
        let end = if at < haystack.len() { self_loop.bytes.span(haystack, at) } else { at };
        self_loop.credit =
            MOST_CREDIT.min(self_loop.credit + (end - at) as isize - BYTES_WORTH_A_SKIP);
        if self_loop.credit < -MOST_CREDIT {
            (self_loop.is_marked, self_loop.lapses) = (false, self_loop.lapses.saturating_add(1));
            self.widen_loop(state);
        }
        self.scanned += end - at;
        Some(end)
    }
}
