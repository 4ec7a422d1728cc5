//! The backtracker's memory: its frames, registers and calls.
//!
//! Each write to a register pushes a frame with the old value, so popping frames restores the state
//! of any earlier choice. All of it is on the heap, and counts against the depth limit.

use super::memo::Memo;
use super::ops::Pc;
use crate::automata::search::Slot;

/// The size of calls and of saved registers, measured in frames.
const FRAMES_PER_CALL: usize = 2;
const SLOTS_PER_FRAME: usize = 3;

/// What a failure does on coming to a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Back {
    /// Resumes at `pc` and `at`.
    Resume,
    /// Puts `at` back in the register `pc`.
    Restore,
    /// Gives back a unit of the run at `pc`, down to `extra`.
    Shorten,
    /// Takes another unit for the run at `pc`, which may take `extra` more.
    Lengthen,
    /// Moves the start of a lookbehind on, up to `extra`.
    StartLater,
    StartEarlier,
    /// Fails the sub-match begun at `pc`. `extra` is the enclosing one's frame.
    Barrier,
    /// Goes back into the sub-match whose frame is `extra`.
    Reenter,
    /// Nothing. A detour or a script run began at `at`. `extra` is the enclosing one's frame.
    Departure,
    /// Puts `at` back as the limit, and `extra` as the end of the haystack.
    Ends,
    /// Nothing. The path has passed the memo `pc`.
    Trail,
    /// Forgets the call `extra`.
    Call,
    /// Nothing. An alternative of the alternation `pc` starts here, in the call `extra`.
    Branch,
    /// Nothing. The mark `pc` was passed at `at`.
    Mark,
    /// Triggers the verb at `pc`, which was passed in the call `extra`.
    Verb,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub at: usize,
    pub extra: usize,
    pub pc: Pc,
    /// How many enclosing loops had consumed nothing in their current iteration.
    pub empty_loops: u16,
    pub back: Back,
    /// For a barrier: whether the end of the range bound consumption before it.
    pub was_bounded: bool,
}

pub struct CallFrame {
    pub group: u32,
    pub keeps_groups: bool,
    pub return_to: Pc,
    pub caller: usize,
    pub at: usize,
    pub empty_loops: u16,
    /// Where the caller's registers start in [`BacktrackMemory::saved`].
    pub saved: usize,
}

#[derive(Default)]
pub struct BacktrackMemory {
    pub frames: Vec<Frame>,
    pub registers: Vec<Slot>,
    pub calls: Vec<CallFrame>,
    pub saved: Vec<Slot>,
    pub memo: Memo,
    /// The registers of the longest match so far, in a leftmost-longest search.
    pub best: Vec<Slot>,
}

impl BacktrackMemory {
    /// Sets a register so that a failure restores it.
    #[inline(always)]
    pub fn write(&mut self, register: u32, value: Slot) {
        let at = std::mem::replace(&mut self.registers[register as usize], value);
        self.frames.push(Frame {
            at,
            extra: 0,
            pc: register,
            empty_loops: 0,
            back: Back::Restore,
            was_bounded: false,
        });
    }

    /// Pops a frame, and undoes what it stands for.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        match frame.back {
            Back::Restore => self.registers[frame.pc as usize] = frame.at,
            Back::Call => {
                debug_assert!(
                    self.calls[frame.extra].saved < self.saved.len(),
                    "a call keeps its caller's registers until it is popped"
                );
                self.saved.truncate(self.calls[frame.extra].saved);
                self.calls.truncate(frame.extra);
            }
            _ => {}
        }
        Some(frame)
    }

    /// The memory in use, in frames.
    pub fn entries(&self) -> usize {
        let calls = FRAMES_PER_CALL * self.calls.len();
        let saved = self.saved.len() / SLOTS_PER_FRAME;
        self.frames.len() + calls + saved + self.memo.entries()
    }
}
