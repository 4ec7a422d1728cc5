//! Detours and script runs: parts that remember where they began, and that a failure can go back
//! into.
//!
//! Each pushes a frame with its start, and a register points to the innermost of those frames. A
//! failure that goes back into a finished one thus finds its start again, like any other register.

use super::machine::Machine;
use super::ops::Pc;
use super::stack::{Back, Frame};
use crate::automata::search::UNSET;
use crate::unicode::script_run::is_script_run;
use crate::unicode::text::Encoding;

impl Machine<'_> {
    fn departure_index(&self) -> usize {
        self.memory.registers[self.code.registers.departure() as usize]
    }

    pub fn departure(&self) -> Frame {
        let frame = self.memory.frames[self.departure_index()];
        debug_assert!(frame.back == Back::Departure, "a departure's frame outlives its body");
        frame
    }

    /// Sets the limit and the end of the haystack, so that a failure restores them.
    fn move_ends(&mut self, pc: Pc, limit: usize, text_end: usize) {
        self.push(Back::Ends, pc, self.limit, self.text_end);
        (self.limit, self.text_end) = (limit, text_end);
    }

    pub fn restore_ends(&mut self, frame: Frame) {
        (self.limit, self.text_end) = (frame.at, frame.extra);
    }

    /// A detour's frame lies just above one with the ends that hold outside it.
    pub fn depart(&mut self, is_detour: bool, pc: Pc, at: usize) {
        if is_detour {
            self.move_ends(pc, self.text_end, self.text_end);
        }
        self.push(Back::Departure, pc, at, self.departure_index());
        self.memory.write(self.code.registers.departure(), self.memory.frames.len() - 1);
        if is_detour {
            self.empty_count = 0;
        }
    }

    /// Returns where the text of the group starts, if one has captured.
    pub fn scan(&mut self, groups: &[u32], pc: Pc) -> Option<usize> {
        let registers = &self.memory.registers;
        let span =
            |&group: &u32| (registers[2 * group as usize], registers[2 * group as usize + 1]);
        let (start, end) = groups.iter().map(span).find(|span| span.1 != UNSET)?;
        self.move_ends(pc, end, end);
        Some(start)
    }

    /// Ends the innermost detour, and returns where it began.
    pub fn rejoin(&mut self, commits: bool, pc: Pc) -> usize {
        let (departure, base) = (self.departure(), self.departure_index() - 1);
        let outer_ends = self.memory.frames[base];
        self.memory.write(self.code.registers.departure(), departure.extra);
        if commits {
            self.cut(base, false);
            self.restore_ends(outer_ends);
        } else {
            self.move_ends(pc, outer_ends.at, outer_ends.extra);
        }
        (self.empty_since, self.empty_count) = (departure.at, departure.empty_loops);
        departure.at
    }

    /// Ends the innermost script run, and returns whether matching goes on.
    pub fn end_script_run(&mut self, encoding: Option<Encoding>, at: usize) -> bool {
        let departure = self.departure();
        self.memory.write(self.code.registers.departure(), departure.extra);
        let text = &self.search.haystack[departure.at..at];
        // The step limit allows for what has been read.
        self.furthest = self.furthest.max(at);
        self.fuel -= text.len() as isize;
        encoding.is_none_or(|encoding| is_script_run(text, encoding))
    }
}
