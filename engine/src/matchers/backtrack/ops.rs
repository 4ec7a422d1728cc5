//! The backtracker's instructions.
//!
//! Each op is entered at its start, and leaves by going on or by failing. An op that has more to
//! offer, or something to undo, pushes a frame, and a failure comes back to it through that frame.

use crate::hir::{Backref, ByteSet, Look};
use crate::syntax::ast::Verb;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// The index of an op.
pub type Pc = u32;

/// Stands for no op, and for no alternation.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub enum Op {
    Byte(u8),
    /// Stands in for as many `Byte` ops as it has bytes, and jumps over the others.
    Literal(Box<[u8]>),
    /// One byte of a set.
    Narrow(Set),
    /// One code point of a set.
    Wide(Set),
    /// One unit of a set, from right to left.
    Back(Set),
    Run(Box<Run>),
    Look(Box<Look>),
    SearchStart,
    /// Goes to `first`, and on failure to `second`. `guards` indexes [`Code::guards`], if not `NONE`.
    Fork {
        first: Pc,
        second: Pc,
        guards: u32,
    },
    Jump(Pc),
    /// Puts the position in a register.
    Save(u32),
    /// Unsets a register.
    Clear(u32),
    /// As `Save`, for a register that every path to a match sets anew, so that nothing need restore it.
    Overwrite(u32),
    /// Ends a group whose other end is in the register `opened`.
    Close {
        group: u32,
        opened: u32,
    },
    /// Starts an iteration that is checked for consuming nothing.
    Enter,
    /// Ends that iteration, and goes to `exit` if it was empty.
    Leave {
        exit: Pc,
    },
    /// Ends that iteration, and fails if it was empty.
    Advance,
    /// regex's rule: fails if this path has been here at this position.
    Visit(u32),
    /// Fails, or skips to the end of its sub-match, if the outcome from here is known. It has one
    /// memo from `first` on for each number of enclosing loops that may still be empty.
    Memo {
        first: u32,
        in_sub_match: bool,
    },
    /// Starts a sub-match, which `End` at `end` commits to. If it fails, `otherwise` is next.
    /// `guards` indexes [`Code::guards`], if not `NONE`. The first of those is for the body.
    Begin {
        kind: SubMatch,
        end: Pc,
        otherwise: Pc,
        guards: u32,
    },
    End,
    /// Leaves an atomic group for `(*ACCEPT)`, without committing to it.
    Escape,
    /// Tries each start from `max` units back to `min`.
    StepBack {
        min: u32,
        max: u32,
    },
    /// Tries each start from here back to the haystack's.
    StepBackFreely,
    /// Fails unless the lookbehind has come to where it was entered.
    Arrive,
    /// Starts a detour or a script run, and notes where.
    Depart {
        is_detour: bool,
    },
    /// Moves to the text of the first of these groups that has captured, and ends the haystack there.
    Scan(Box<[u32]>),
    /// As `Look`, in a pattern whose scans may have moved the end of the haystack.
    ScanLook(Box<Look>),
    /// Fails unless the detour has come to where it started.
    ArriveBack,
    /// Ends the detour, and goes on from where it started. With `commits`, no failure goes back in.
    Rejoin {
        commits: bool,
    },
    /// Ends the script run. With an encoding, it fails unless the text is all of one script.
    EndScriptRun(Option<Encoding>),
    NotEmpty {
        at_start: bool,
    },
    /// With the bytes that the text of its groups can start with.
    Backref(Box<(Backref, Guard)>),
    IfCaptured {
        groups: Box<[u32]>,
        otherwise: Pc,
    },
    IfCalled {
        groups: Box<[u32]>,
        otherwise: Pc,
    },
    Call {
        group: u32,
        keeps_groups: bool,
    },
    Return,
    /// Notes the start of an alternative, for `(*THEN)` to come back to.
    Branch {
        alternation: u32,
    },
    /// Sets the mark to the name at this index. `(*SKIP:name)` sees only the findable ones.
    Mark {
        name: u32,
        findable: bool,
    },
    /// Takes the mark back to what it was when the innermost sub-match began.
    Unmark,
    /// `argument` is the name for `Skip`, and the alternation for `Then`.
    Verb {
        verb: Verb,
        argument: u32,
    },
    Match,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubMatch {
    Atomic,
    Condition,
    Ahead {
        negated: bool,
    },
    /// With `rightmost`, a group that is set more than once keeps its first text.
    Behind {
        negated: bool,
        rightmost: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// A repeat of one unit, which takes one frame however long it is.
#[derive(Clone, Debug)]
pub struct Run {
    pub set: Set,
    /// Whether the set has code points beyond ASCII.
    pub wide: bool,
    /// The members that are one byte.
    pub singles: ByteSet,
    pub min: usize,
    pub max: usize,
    pub greed: Greed,
    /// What must come next for the rest of the pattern to have a chance.
    pub follow: Guard,
}

/// The next bytes with which some ops can succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub bytes: ByteSet,
    pub at_end: bool,
}

impl Guard {
    pub const OPEN: Guard = Guard { bytes: ByteSet::ALL, at_end: true };

    #[inline(always)]
    pub fn admits(&self, haystack: &[u8], at: usize) -> bool {
        haystack.get(at).map_or(self.at_end, |&byte| self.bytes.contains(byte))
    }

    pub fn union(self, other: Guard) -> Guard {
        Guard { bytes: self.bytes.union(other.bytes), at_end: self.at_end || other.at_end }
    }
}

#[derive(Debug)]
pub struct Guards {
    /// For a fork's two ways.
    pub ways: [Guard; 2],
    /// At a loop's fork: bytes with which it can only go round, consume that byte, and do no more.
    pub idling: Option<ByteSet>,
}

/// A compiled pattern.
#[derive(Debug)]
pub struct Code {
    pub ops: Vec<Op>,
    pub guards: Vec<Guards>,
    pub start_guard: Guard,
    /// Once an attempt has failed, none can succeed between two of these bytes in the same stretch.
    pub start_skip: Option<ByteSet>,
    /// Where each called group's ops start.
    pub subroutines: Vec<Pc>,
    pub names: Vec<Box<str>>,
    pub registers: Registers,
    pub has_memos: bool,
    /// Whether every choice has a memo, so that a search needs no step limit.
    pub is_linear: bool,
}

impl Code {
    /// Whether no jump is left open, every index is in range, and no path runs off the end.
    pub(super) fn is_well_formed(&self) -> bool {
        matches!(self.ops.last(), Some(Op::Match | Op::Return))
            && self.ops.iter().enumerate().all(|(pc, op)| self.resolves(pc, op))
    }

    /// Whether all that the op at `pc` refers to exists.
    fn resolves(&self, pc: usize, op: &Op) -> bool {
        let is_op = |target: Pc| (target as usize) < self.ops.len();
        let is_guard = |index: u32| index == NONE || (index as usize) < self.guards.len();
        match *op {
            Op::Literal(ref bytes) => {
                self.ops[pc + 1..pc + bytes.len()].iter().all(|op| matches!(op, Op::Byte(_)))
            }
            Op::Fork { first, second, guards } => is_op(first) && is_op(second) && is_guard(guards),
            Op::Jump(target)
            | Op::Leave { exit: target }
            | Op::IfCaptured { otherwise: target, .. }
            | Op::IfCalled { otherwise: target, .. } => is_op(target),
            Op::Begin { end, otherwise, guards, .. } => {
                matches!(self.ops.get(end as usize), Some(Op::End))
                    && (otherwise == NONE || otherwise > end && is_op(otherwise))
                    && is_guard(guards)
            }
            Op::Save(register) | Op::Clear(register) | Op::Overwrite(register) => {
                register < self.registers.call()
            }
            Op::Close { group, opened } => {
                group < self.registers.groups && opened == self.registers.opened(group)
            }
            Op::Visit(register) => {
                self.registers.departure() < register && register < self.registers.count
            }
            Op::Call { group, .. } => {
                self.subroutines.get(group as usize).is_some_and(|&start| is_op(start))
            }
            Op::Mark { name, .. } => (name as usize) < self.names.len(),
            _ => true,
        }
    }
}

/// The registers are the slots, each group's pending start, the three below, and those of `Visit`.
#[derive(Clone, Copy, Debug)]
pub struct Registers {
    pub groups: u32,
    pub count: u32,
}

impl Registers {
    pub fn opened(self, group: u32) -> u32 {
        2 * self.groups + group
    }

    /// Holds the index of the innermost call.
    pub fn call(self) -> u32 {
        3 * self.groups
    }

    pub fn mark(self) -> u32 {
        3 * self.groups + 1
    }

    /// Holds the index of the frame that began the innermost detour or script run.
    pub fn departure(self) -> u32 {
        3 * self.groups + 2
    }
}
