//! The ops that few patterns have: lookbehind scans, conditionals, calls and verbs.

use super::machine::{Ending, Machine};
use super::ops::{NONE, Op, Pc, SubMatch};
use super::stack::{Back, CallFrame, Frame};
use crate::automata::search::{Anchor, UNSET};
use crate::error::{Error, Result};
use crate::syntax::ast::Verb;

/// Saving this many registers for a call costs as much as one step.
const REGISTERS_PER_STEP: u32 = 16;
/// Looking through this many frames for a mark costs as much as one step.
const FRAMES_PER_STEP: usize = 8;
/// The registers before this one hold the span of the whole match.
const FIRST_GROUP_REGISTER: u32 = 2;

impl Machine<'_> {
    fn current_call(&self) -> usize {
        self.memory.registers[self.code.registers.call() as usize]
    }

    /// Starts one of these ops, and returns where matching goes on, if it does.
    pub fn start_rare(&mut self, op: &Op, pc: Pc, at: usize) -> Result<Option<(Pc, usize)>> {
        let choose =
            |holds: bool, otherwise: Pc| Ok(Some((if holds { pc + 1 } else { otherwise }, at)));
        match *op {
            Op::StepBack { min, max } => {
                return Ok(self.step_back(pc, at, min, max).map(|start| (pc + 1, start)));
            }
            Op::StepBackFreely => self.push(Back::StartEarlier, pc, at, 0),
            Op::Arrive if at != self.lookbehind_origin() => return Ok(None),
            Op::Depart { is_detour } => self.depart(is_detour, pc, at),
            Op::Scan(ref groups) => return Ok(self.scan(groups, pc).map(|start| (pc + 1, start))),
            Op::ScanLook(ref look) if !look.holds(&self.search.haystack[..self.text_end], at) => {
                return Ok(None);
            }
            Op::ArriveBack if at != self.departure().at => return Ok(None),
            Op::Rejoin { commits } => return Ok(Some((pc + 1, self.rejoin(commits, pc)))),
            Op::EndScriptRun(encoding) if !self.end_script_run(encoding, at) => return Ok(None),
            Op::NotEmpty { at_start } => {
                let is_empty = self.current_call() == UNSET && self.memory.registers[0] == at;
                if is_empty && (!at_start || at == self.search.origin) {
                    return Ok(None);
                }
            }
            Op::Escape => {
                self.push(Back::Reenter, pc, at, self.barrier);
                self.barrier = self.memory.frames[self.barrier].extra;
            }
            Op::IfCaptured { ref groups, otherwise } => {
                let is_set = |&group: &u32| self.memory.registers[2 * group as usize + 1] != UNSET;
                return choose(groups.iter().any(is_set), otherwise);
            }
            Op::IfCalled { ref groups, otherwise } => {
                let call = self.memory.calls.get(self.current_call());
                let is_in_call =
                    call.is_some_and(|call| groups.is_empty() || groups.contains(&call.group));
                return choose(is_in_call, otherwise);
            }
            Op::Call { group, keeps_groups } => {
                return self.call(group, keeps_groups, pc, at).map(Some);
            }
            Op::Return => return Ok(Some((self.finish_call(), at))),
            Op::Branch { alternation } => {
                self.push(Back::Branch, alternation, at, self.current_call())
            }
            Op::Mark { name, findable } => {
                self.last_mark = name as usize;
                self.memory.write(self.code.registers.mark(), name as usize);
                if findable {
                    self.push(Back::Mark, name, at, 0);
                }
            }
            Op::Unmark => {
                let register = self.code.registers.mark();
                let replaced_mark =
                    |frame: &&Frame| frame.back == Back::Restore && frame.pc == register;
                let frames = &self.memory.frames[self.barrier..];
                if let Some(&Frame { at: earlier, .. }) = frames.iter().find(replaced_mark) {
                    self.memory.write(register, earlier);
                }
            }
            // A failure that comes back to it ends its call. Outside any call, that can happen only
            // where a match must reach the end, and this is short of it.
            Op::Verb { verb: Verb::Accept, .. }
                if self.current_call() == UNSET
                    && (self.search.anchor != Anchor::Both || at == self.search.end) => {}
            Op::Verb { .. } => self.push(Back::Verb, pc, at, self.current_call()),
            _ => {}
        }
        Ok(Some((pc + 1, at)))
    }

    fn call(&mut self, group: u32, keeps_groups: bool, pc: Pc, at: usize) -> Result<(Pc, usize)> {
        let caller = self.current_call();
        let calls = &self.memory.calls;
        let callers = std::iter::successors(calls.get(caller), |call| calls.get(call.caller));
        if callers.take_while(|call| call.at == at).any(|call| call.group == group) {
            return Err(Error::endless("a group calls itself again without consuming anything"));
        }
        let index = calls.len();
        let empty_loops = self.empty_loops(at);
        let register = self.code.registers.call();
        let memory = &mut *self.memory;
        memory.calls.push(CallFrame {
            group,
            keeps_groups,
            return_to: pc + 1,
            caller,
            at,
            empty_loops,
            saved: memory.saved.len(),
        });
        memory.saved.extend_from_slice(&memory.registers[..register as usize]);
        self.push(Back::Call, pc, at, index);
        self.memory.write(register, index);
        self.empty_count = 0;
        self.fuel -= (register / REGISTERS_PER_STEP) as isize;
        Ok((self.code.subroutines[group as usize], at))
    }

    fn finish_call(&mut self) -> Pc {
        let CallFrame { keeps_groups, return_to, caller, at, empty_loops, saved, .. } =
            self.memory.calls[self.current_call()];
        let registers = self.code.registers;
        // The match's own start stays, since `\K` may have moved it.
        let first_restored = if keeps_groups { registers.opened(0) } else { FIRST_GROUP_REGISTER };
        for register in first_restored..registers.call() {
            let value = self.memory.saved[saved + register as usize];
            if self.memory.registers[register as usize] != value {
                self.memory.write(register, value);
            }
        }
        self.memory.write(registers.call(), caller);
        self.empty_since = at;
        self.empty_count = empty_loops;
        return_to
    }

    /// Where the latest mark of this name was passed. A call that accepted has left none.
    fn find_mark(&self, name: u32) -> Option<usize> {
        let is_accept =
            |pc: Pc| matches!(self.code.ops[pc as usize], Op::Verb { verb: Verb::Accept, .. });
        let mut frames = self.memory.frames.iter().rev();
        while let Some(frame) = frames.next() {
            match frame.back {
                Back::Mark if frame.pc == name => return Some(frame.at),
                Back::Verb if is_accept(frame.pc) => {
                    frames.find(|below| below.back == Back::Call && below.extra == frame.extra)?;
                }
                _ => {}
            }
        }
        None
    }

    /// A failure has come back to a verb. Drops the frames that the verb cuts off.
    #[cold]
    pub fn trigger(&mut self, passed: Frame) -> Result<(), Ending> {
        debug_assert!(
            matches!(self.code.ops[passed.pc as usize], Op::Verb { .. }),
            "a verb's frame points to the verb"
        );
        let Op::Verb { verb, argument } = self.code.ops[passed.pc as usize] else { return Ok(()) };
        let outcome = match verb {
            Verb::Commit => Ending::Committed,
            Verb::Skip if argument == NONE => Ending::SkipTo(passed.at),
            Verb::Skip => {
                self.fuel -= (self.memory.frames.len() / FRAMES_PER_STEP) as isize;
                match self.find_mark(argument) {
                    Some(at) => Ending::SkipTo(at),
                    None => return Ok(()),
                }
            }
            _ => Ending::Failed,
        };
        while let Some(&frame) = self.memory.frames.last() {
            let stops_it = match frame.back {
                Back::Call => frame.extra == passed.extra,
                Back::Branch => {
                    verb == Verb::Then && frame.pc == argument && frame.extra == passed.extra
                }
                Back::Barrier => match self.begun_by(frame).0 {
                    SubMatch::Atomic => false,
                    SubMatch::Condition => true,
                    SubMatch::Ahead { negated } | SubMatch::Behind { negated, .. } => {
                        negated || verb == Verb::Then
                    }
                },
                _ => false,
            };
            if stops_it {
                return Ok(());
            }
            self.memory.pop();
            match frame.back {
                Back::Barrier => self.leave_sub_match(frame),
                Back::Reenter => self.barrier = frame.extra,
                Back::Ends => self.restore_ends(frame),
                _ => {}
            }
        }
        Err(outcome)
    }
}
