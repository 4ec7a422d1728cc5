//! Atomic groups, lookarounds and conditions: matches that are committed to once they succeed.
//!
//! A sub-match starts by pushing a barrier frame. Its success drops the choices above the barrier,
//! so that no later failure can go back into it, and keeps just the frames that restore registers.
//! That takes one pass over the frames that it pushed.

use super::machine::Machine;
use super::memo::SlotWrite;
use super::ops::{Op, Pc, SubMatch};
use super::stack::{Back, Frame};
use crate::automata::search::Slot;

/// Dropping this many frames counts as one step.
const FRAMES_CUT_PER_STEP: usize = 8;

impl Machine<'_> {
    /// The kind and the `End` of the sub-match that `barrier` began.
    #[inline(always)]
    pub fn begun_by(&self, barrier: Frame) -> (SubMatch, Pc) {
        debug_assert!(barrier.back == Back::Barrier, "a sub-match is known by its barrier");
        match self.code.ops[barrier.pc as usize] {
            Op::Begin { kind, end, .. } => (kind, end),
            _ => (SubMatch::Atomic, barrier.pc),
        }
    }

    #[inline(always)]
    pub fn leave_sub_match(&mut self, barrier: Frame) {
        self.barrier = barrier.extra;
        self.limit = if barrier.was_bounded { self.search.end } else { self.text_end };
        (self.empty_since, self.empty_count) = (barrier.at, barrier.empty_loops);
    }

    /// The innermost sub-match has succeeded at `at`. Returns where matching goes on, if it does.
    #[inline]
    pub fn end_sub_match(&mut self, at: usize) -> Option<usize> {
        let base = self.barrier;
        let barrier = self.memory.frames[base];
        let kind = self.begun_by(barrier).0;
        if self.code.has_memos {
            self.remember_success(at);
        }
        self.leave_sub_match(barrier);
        if let SubMatch::Ahead { negated: true } | SubMatch::Behind { negated: true, .. } = kind {
            while self.memory.frames.len() > base {
                self.memory.pop();
            }
            return None;
        }
        if self.memory.frames.len() == base + 1 {
            self.memory.frames.pop();
        } else {
            self.cut(base, matches!(kind, SubMatch::Behind { rightmost: true, .. }));
        }
        Some(if matches!(kind, SubMatch::Atomic | SubMatch::Condition) { at } else { barrier.at })
    }

    /// Drops the frames from `base` on, but for one that restores each register.
    pub fn cut(&mut self, base: usize, keeps_first: bool) {
        // Only a group's text keeps its first value. A call that has returned must stay so.
        let slot_count = self.code.registers.opened(0);
        let memory = &mut *self.memory;
        self.fuel -= ((memory.frames.len() - base) / FRAMES_CUT_PER_STEP) as isize;
        let mut kept = base;
        for index in base..memory.frames.len() {
            let frame = memory.frames[index];
            if frame.back != Back::Restore {
                continue;
            }
            // `extra` notes whether the register's first value has been put back.
            match memory.frames[base..kept].iter_mut().find(|earlier| earlier.pc == frame.pc) {
                None => {
                    memory.frames[kept] = Frame { extra: 0, ..frame };
                    kept += 1;
                }
                Some(earlier) if keeps_first && frame.pc < slot_count && earlier.extra == 0 => {
                    earlier.extra = 1;
                    memory.registers[frame.pc as usize] = frame.at;
                }
                Some(_) => {}
            }
        }
        memory.frames.truncate(kept);
    }

    fn remember_success(&mut self, end: usize) {
        let memory = &mut *self.memory;
        let frames = &memory.frames[self.barrier..];
        let trail = || {
            frames
                .iter()
                .filter(|frame| frame.back == Back::Trail)
                .map(|frame| (frame.pc, frame.at))
        };
        // A frame holds the value that a write replaced, so the values written show from the top down.
        let mut time = trail().count() as u32;
        let mut writes = Vec::new();
        let mut later: Vec<(u32, Slot)> = Vec::new();
        for frame in frames.iter().rev() {
            match frame.back {
                _ if time == 0 => break,
                Back::Trail => time -= 1,
                Back::Restore => {
                    let slot = frame.pc;
                    let known = later.iter().position(|&(known, _)| known == slot);
                    let index = known.unwrap_or_else(|| {
                        later.push((slot, memory.registers[slot as usize]));
                        later.len() - 1
                    });
                    let value = std::mem::replace(&mut later[index].1, frame.at);
                    writes.push(SlotWrite { slot, time, value });
                }
                _ => {}
            }
        }
        writes.reverse();
        memory.memo.succeed(trail(), end, writes);
    }

    /// Repeats what a remembered success wrote, and returns the `End` and position that it came to.
    pub fn skip_to_end(&mut self, choice: u32) -> (Pc, usize) {
        let (kind, end) = self.begun_by(self.memory.frames[self.barrier]);
        let keeps_first = matches!(kind, SubMatch::Behind { rightmost: true, .. });
        let (at, values) = self.memory.memo.replay(choice, keeps_first);
        for (slot, value) in values {
            self.memory.write(slot, value);
        }
        (end, at)
    }

    /// Offers the furthest start of a lookbehind, up to `max` units back and at least `min`.
    pub fn step_back(&mut self, pc: Pc, mut at: usize, min: u32, max: u32) -> Option<usize> {
        let (mut count, mut nearest) = (0, at);
        while count < max && at > 0 {
            at = self.program.encoding.before(self.search.haystack, at).1;
            count += 1;
            nearest = if count == min { at } else { nearest };
        }
        if count > min {
            self.push(Back::StartLater, pc, at, nearest);
        }
        (count >= min).then_some(at)
    }

    /// The next start that the lookbehind behind `frame` offers.
    pub fn move_start(&mut self, frame: Frame) -> Option<usize> {
        let (haystack, encoding) = (self.search.haystack, self.program.encoding);
        let at = match frame.back {
            _ if frame.at == frame.extra => return None,
            Back::StartLater => encoding.after(haystack, frame.at).1,
            _ => encoding.before(haystack, frame.at).1,
        };
        debug_assert!(
            frame.back != Back::StartLater || at <= frame.extra,
            "a lookbehind does not step over its nearest start"
        );
        self.push(frame.back, frame.pc, at, frame.extra);
        Some(at)
    }

    /// Where the innermost lookbehind was entered.
    pub fn lookbehind_origin(&self) -> usize {
        let mut barrier = self.memory.frames[self.barrier];
        while !matches!(self.begun_by(barrier).0, SubMatch::Behind { .. }) {
            barrier = self.memory.frames[barrier.extra];
        }
        barrier.at
    }
}
