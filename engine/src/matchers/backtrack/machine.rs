//! Runs the ops: forwards until one fails, then back to the latest frame that has more to offer.
//!
//! Perl's rule needs no stack of positions. The iterations that are still empty all began at one
//! position, so that position and their number say it all, and each frame carries the number.

use super::memo::Recall;
use super::ops::{Code, Greed, Guards, NONE, Op, Pc, SubMatch};
use super::stack::{Back, BacktrackMemory, Frame};
use crate::automata::program::Program;
use crate::automata::search::{Search, UNSET};
use crate::error::{Error, Result};
use crate::matchers::backref;
use crate::unicode::text::Encoding;

/// How an attempt at one start ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Matched,
    Failed,
    /// Failed, and no match starts before this position.
    SkipTo(usize),
    /// Failed, and so has the search.
    Committed,
    /// Took more steps than a linear search would.
    TooSlow,
}

/// Steps between two looks at the limits. They grow with the steps taken.
const FEWEST_STEPS_PER_CHECK: usize = 128;
const MOST_STEPS_PER_CHECK: usize = 4096;
/// Steps that each byte passed allows before the search starts over with memos.
const PATIENCE_PER_BYTE: usize = 16;
/// Steps that each op of the pattern allows besides.
const PATIENCE_PER_OP: usize = 2;

pub struct Machine<'a> {
    pub program: &'a Program,
    pub code: &'a Code,
    pub search: &'a Search<'a>,
    pub memory: &'a mut BacktrackMemory,
    pub longest: bool,
    /// Steps, beyond those of a linear search, after which to stop with `TooSlow`.
    pub patience: Option<usize>,
    /// The last mark passed on any path.
    pub last_mark: usize,
    /// Nothing is consumed beyond this.
    pub limit: usize,
    /// Where the haystack ends, or in a substring scan, the text of its group.
    pub text_end: usize,
    /// The frame of the innermost sub-match.
    pub barrier: usize,
    /// Where the empty iterations began, and how many they are.
    pub empty_since: usize,
    pub empty_count: u16,
    /// Steps left until the next look at the limits, and how many there were after the last.
    pub fuel: isize,
    ration: isize,
    pub steps: usize,
    pub furthest: usize,
}

impl<'a> Machine<'a> {
    #[inline]
    pub fn new(
        program: &'a Program,
        code: &'a Code,
        search: &'a Search<'a>,
        memory: &'a mut BacktrackMemory,
    ) -> Self {
        memory.frames.clear();
        memory.calls.clear();
        memory.saved.clear();
        memory.best.clear();
        memory.memo.clear();
        memory.registers.clear();
        memory.registers.resize(code.registers.count as usize, UNSET);
        Machine {
            program,
            code,
            search,
            memory,
            longest: false,
            patience: None,
            last_mark: UNSET,
            limit: search.end,
            text_end: search.haystack.len(),
            barrier: UNSET,
            empty_since: UNSET,
            empty_count: 0,
            fuel: FEWEST_STEPS_PER_CHECK as isize,
            ration: FEWEST_STEPS_PER_CHECK as isize,
            steps: 0,
            furthest: search.start,
        }
    }

    #[inline(always)]
    pub fn empty_loops(&self, at: usize) -> u16 {
        if at == self.empty_since { self.empty_count } else { 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, back: Back, pc: Pc, at: usize, extra: usize) {
        let (empty_loops, was_bounded) = (self.empty_loops(at), self.limit == self.search.end);
        self.memory.frames.push(Frame { at, extra, pc, empty_loops, back, was_bounded });
    }

    fn is_outside_sub_matches(&self) -> bool {
        self.barrier == UNSET && self.limit == self.search.end
    }

    #[inline]
    pub fn steps_taken(&self) -> usize {
        self.steps.saturating_add((self.ration - self.fuel) as usize)
    }

    /// Returns whether the search is too slow to go on without memos.
    #[cold]
    fn check_limits(&mut self, at: usize) -> Result<bool> {
        self.steps = self.steps_taken();
        self.ration = (self.steps / 2).clamp(FEWEST_STEPS_PER_CHECK, MOST_STEPS_PER_CHECK) as isize;
        self.fuel = self.ration;
        self.furthest = self.furthest.max(at);
        let limits = &self.program.limits;
        let passed = self.furthest - self.search.start;
        if let Some(patience) = self.patience {
            let budget =
                PATIENCE_PER_BYTE * passed + PATIENCE_PER_OP * self.code.ops.len() + patience;
            return Ok(self.steps > budget || self.memory.entries() > limits.backtrack_depth);
        }
        if self.memory.entries() > limits.backtrack_depth {
            return Err(Error::limit("backtrack_depth", limits.backtrack_depth));
        }
        if !self.code.is_linear && self.steps > limits.steps_allowed(passed) {
            return Err(Error::limit("backtrack_steps", limits.backtrack_steps));
        }
        Ok(false)
    }

    /// Tries to match at `start`. A match is left in the registers, and a failure restores them.
    #[inline(always)]
    pub fn attempt(&mut self, start: usize, watch: &mut impl FnMut(Pc, usize)) -> Result<Ending> {
        let (code, haystack) = (self.code, self.search.haystack);
        let (mut pc, mut at): (Pc, usize) = (0, start);
        debug_assert!(self.memory.frames.is_empty(), "a failed attempt pops every frame");
        debug_assert!(self.is_outside_sub_matches(), "a failed attempt leaves every sub-match");
        self.memory.registers[0] = start;
        self.empty_count = 0;
        loop {
            debug_assert!(at <= self.limit, "no op starts beyond the limit");
            watch(pc, at);
            let goes_on = match &code.ops[pc as usize] {
                Op::Byte(byte) => {
                    at += 1;
                    at <= self.limit && haystack[at - 1] == *byte
                }
                Op::Literal(bytes) => {
                    (at, pc) = (at + bytes.len(), pc + bytes.len() as Pc - 1);
                    at <= self.limit
                        && haystack[at - bytes.len()..at].iter().zip(bytes).all(|(a, b)| a == b)
                }
                Op::Narrow(set) => {
                    at += 1;
                    at <= self.limit && set.contains(haystack[at - 1].into())
                }
                Op::Wide(set) => {
                    let unit;
                    (unit, at) = Encoding::Utf8.after(haystack, at);
                    at <= self.limit && set.contains(unit)
                }
                Op::Back(set) => {
                    let unit;
                    (unit, at) = self.program.encoding.before(haystack, at);
                    set.contains(unit)
                }
                Op::Run(run) => {
                    let end = if run.greed == Greed::Lazy {
                        self.start_lazy(run, pc, at)
                    } else {
                        self.start_greedy(run, pc, at)
                    };
                    at = end.unwrap_or(at);
                    end.is_some()
                }
                Op::Look(look) => look.holds(haystack, at),
                Op::SearchStart => at == self.search.origin,
                &Op::Fork { first, second, guards } => {
                    let (mut takes_first, mut takes_second) = (true, true);
                    if let Some(Guards { ways, idling }) = code.guards.get(guards as usize) {
                        if let Some(idling) = idling {
                            at = self.pass(idling, at);
                        }
                        (takes_first, takes_second) =
                            (ways[0].admits(haystack, at), ways[1].admits(haystack, at));
                    }
                    if takes_first && takes_second {
                        self.push(Back::Resume, second, at, 0);
                    }
                    self.fuel -= 1;
                    if self.fuel < 0 && self.check_limits(at)? {
                        return Ok(Ending::TooSlow);
                    }
                    pc = if takes_first { first } else { second };
                    continue;
                }
                &Op::Jump(target) => {
                    pc = target;
                    continue;
                }
                &Op::Save(register) => {
                    self.memory.write(register, at);
                    true
                }
                &Op::Clear(register) => {
                    self.memory.write(register, UNSET);
                    true
                }
                &Op::Overwrite(register) => {
                    self.memory.registers[register as usize] = at;
                    true
                }
                &Op::Close { group, opened } => {
                    let other_end = self.memory.registers[opened as usize];
                    self.memory.write(2 * group, other_end.min(at));
                    self.memory.write(2 * group + 1, other_end.max(at));
                    true
                }
                Op::Enter => {
                    (self.empty_count, self.empty_since) = (self.empty_loops(at) + 1, at);
                    true
                }
                &Op::Leave { exit } if self.empty_loops(at) > 0 => {
                    (self.empty_count, pc) = (self.empty_count - 1, exit);
                    continue;
                }
                Op::Leave { .. } => true,
                Op::Advance => self.empty_loops(at) == 0,
                &Op::Visit(register) => {
                    let is_new = self.memory.registers[register as usize] != at;
                    self.memory.write(register, at);
                    is_new
                }
                &Op::Memo { first, in_sub_match } => {
                    let memo = first + u32::from(self.empty_loops(at));
                    match in_sub_match.then(|| self.memory.memo.recall(memo, at)) {
                        None => self.memory.memo.visit(memo, at),
                        Some(Recall::Failed) => false,
                        Some(Recall::New) => {
                            self.push(Back::Trail, memo, at, 0);
                            true
                        }
                        Some(Recall::Succeeded(choice)) => {
                            (pc, at) = self.skip_to_end(choice);
                            continue;
                        }
                    }
                }
                &Op::Begin { guards, otherwise, .. }
                    if code
                        .guards
                        .get(guards as usize)
                        .is_some_and(|fork| !fork.ways[0].admits(haystack, at)) =>
                {
                    if otherwise != NONE {
                        pc = otherwise;
                        continue;
                    }
                    false
                }
                &Op::Begin { kind, .. } => {
                    self.push(Back::Barrier, pc, at, self.barrier);
                    (self.barrier, self.empty_count) = (self.memory.frames.len() - 1, 0);
                    if matches!(kind, SubMatch::Ahead { .. } | SubMatch::Behind { .. }) {
                        self.limit = self.text_end;
                    }
                    true
                }
                Op::End => {
                    debug_assert!(
                        self.begun_by(self.memory.frames[self.barrier]).1 == pc,
                        "the innermost sub-match is the first to end"
                    );
                    self.end_sub_match(at).map(|resumed| at = resumed).is_some()
                }
                Op::Backref(reference) => {
                    let end = backref::match_end(
                        &reference.0,
                        &self.memory.registers,
                        haystack,
                        at,
                        self.limit,
                    );
                    self.fuel -= end.map_or(0, |end| end.abs_diff(at) / 16) as isize;
                    end.map(|end| at = end).is_some()
                }
                Op::Match if self.search.may_end_at(at) => {
                    debug_assert!(
                        self.is_outside_sub_matches(),
                        "a match ends outside every sub-match"
                    );
                    self.memory.registers[1] = at;
                    if !self.longest {
                        return Ok(Ending::Matched);
                    }
                    if self.memory.best.get(1).is_none_or(|&end| end < at) {
                        self.memory.best.clone_from(&self.memory.registers);
                    }
                    false
                }
                Op::Match => false,
                rare => match self.start_rare(rare, pc, at)? {
                    Some(next) => {
                        (pc, at) = next;
                        self.fuel -= 1;
                        if self.fuel < 0 && self.check_limits(at)? {
                            return Ok(Ending::TooSlow);
                        }
                        continue;
                    }
                    None => false,
                },
            };
            if goes_on {
                pc += 1;
                continue;
            }
            self.fuel -= 1;
            if self.fuel < 0 && self.check_limits(at.min(haystack.len()))? {
                return Ok(Ending::TooSlow);
            }
            (pc, at) = match self.go_back() {
                Ok(resumed) => resumed,
                Err(_) if !self.memory.best.is_empty() => {
                    std::mem::swap(&mut self.memory.best, &mut self.memory.registers);
                    return Ok(Ending::Matched);
                }
                Err(outcome) => return Ok(outcome),
            };
        }
    }

    /// Pops frames up to one that offers another way, and returns that.
    #[inline(always)]
    fn go_back(&mut self) -> Result<(Pc, usize), Ending> {
        loop {
            let frame = self.memory.pop().ok_or(Ending::Failed)?;
            if frame.back == Back::Restore {
                continue;
            }
            (self.empty_since, self.empty_count) = (frame.at, frame.empty_loops);
            let resumed = match frame.back {
                Back::Resume => Some((frame.pc, frame.at)),
                Back::Shorten | Back::Lengthen => {
                    self.resume_run(frame).map(|at| (frame.pc + 1, at))
                }
                Back::StartLater | Back::StartEarlier => {
                    self.move_start(frame).map(|at| (frame.pc + 1, at))
                }
                Back::Barrier => {
                    debug_assert!(
                        self.barrier == self.memory.frames.len(),
                        "the innermost sub-match is the first to fail"
                    );
                    self.leave_sub_match(frame);
                    match self.code.ops[frame.pc as usize] {
                        Op::Begin { otherwise, .. } if otherwise != NONE => {
                            Some((otherwise, frame.at))
                        }
                        _ => None,
                    }
                }
                Back::Reenter => {
                    self.barrier = frame.extra;
                    None
                }
                Back::Ends => {
                    self.restore_ends(frame);
                    None
                }
                Back::Verb => self.trigger(frame).map(|()| None)?,
                Back::Restore
                | Back::Trail
                | Back::Call
                | Back::Branch
                | Back::Mark
                | Back::Departure => None,
            };
            if let Some(resumed) = resumed {
                return Ok(resumed);
            }
        }
    }
}
