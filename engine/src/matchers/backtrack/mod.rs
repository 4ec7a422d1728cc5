//! Tries the ways to match one at a time, in order of preference, on an explicit stack.
//!
//! It takes every pattern. A search starts without memos, which is fastest for ordinary text, and
//! starts over with them once it has taken more steps than a linear search would. That bounds the
//! time for every pattern that reads no groups. The others run under the step limit.

mod compile;
mod control;
mod machine;
mod memo;
pub mod ops;
mod peephole;
mod runs;
mod stack;
mod sub_match;

use std::sync::Arc;

pub use self::compile::Style;
use self::machine::{Machine, Outcome};
use self::ops::{Code, Pc};
use self::stack::Memory;
use crate::deep;
use crate::error::Result;
use crate::hir::Features;
use crate::hir::start::Shortcuts;
use crate::options::MatchKind;
use crate::prefilter::Prefilter;
use crate::program::Program;
use crate::search::{Anchor, Matcher, Search, Slot, UNSET};
use crate::text::Encoding;

pub fn compile(program: &Program, style: Style) -> Result<Code> {
    let mut code = deep::run(program.hir.nesting, || compile::compile(program, style))?;
    if style != Style::Plain {
        peephole::improve(&mut code, program.encoding);
    }
    Ok(code)
}

pub struct Backtrack {
    program: Arc<Program>,
    code: Code,
    /// Whether a slow search may start over with memos, and the ops for that once one has.
    may_memoize: bool,
    memoized: Option<Code>,
    memory: Memory,
    prefilter: Option<Prefilter>,
    mark: usize,
}

impl Backtrack {
    pub fn new(program: &Arc<Program>, style: Style) -> Result<Backtrack> {
        program.require_regular("backtrack", Features::IRREGULAR)?;
        Ok(Backtrack {
            code: compile(program, style)?,
            may_memoize: style == Style::Fast
                && !program.hir.root.has(Features::VERB | Features::CALL),
            memoized: None,
            memory: Memory::default(),
            prefilter: None,
            mark: UNSET,
            program: program.clone(),
        })
    }

    pub fn with_prefilter(self, prefilter: Option<Prefilter>) -> Backtrack {
        Backtrack { prefilter, ..self }
    }

    /// Each op that a search without memos starts, and where, up to `most` of them.
    pub fn trace(&mut self, search: &Search, most: usize) -> Vec<(Pc, usize)> {
        let (mut steps, mut start) = (Vec::new(), search.start);
        let mut machine = Machine::new(&self.program, &self.code, search, &mut self.memory);
        // The steps say how far it came, however it ended.
        let _ = scan(&mut machine, &mut start, &mut None, &mut |pc, at| {
            steps.extend((steps.len() < most).then_some((pc, at)));
        });
        steps
    }
}

/// The first start from which the haystack is too short, or lacks the required character.
#[cold]
fn hopeless_from(
    shortcuts: &Shortcuts,
    encoding: Encoding,
    haystack: &[u8],
    start: usize,
) -> usize {
    let mut starts = std::iter::successors(Some(haystack.len()), |&at| {
        (at > start).then(|| encoding.before(haystack, at).1)
    });
    let has_required = |&at: &usize| {
        shortcuts.required.as_ref().is_none_or(|set| set.contains(encoding.after(haystack, at).0))
    };
    let last_start = starts.clone().nth(shortcuts.shortest).min(starts.find(has_required));
    last_start.map_or(0, |last| last + 1)
}

/// Tries each start from `start` on, and leaves it at the last one tried.
fn scan(
    machine: &mut Machine,
    start: &mut usize,
    prefilter: &mut Option<Prefilter>,
    watch: &mut impl FnMut(Pc, usize),
) -> Result<Outcome> {
    let (program, search, guard) = (machine.program, machine.search, machine.code.start_guard);
    let haystack = search.haystack;
    let is_anchored = search.anchor != Anchor::None;
    let shortcuts = program.hir.shortcuts.as_ref();
    let first = shortcuts.and_then(|shortcuts| shortcuts.first.as_ref());
    // Only the mark that a failure leaves can tell whether the other shortcuts were taken.
    let marked = shortcuts.filter(|_| !machine.code.names.is_empty());
    let hopeless_from = marked.map_or(usize::MAX, |shortcuts| {
        hopeless_from(shortcuts, program.encoding, haystack, *start)
    });
    let mut hit = None;
    loop {
        if !is_anchored
            && hit < Some(*start)
            && let Some(prefilter) = prefilter.as_mut().filter(|p| p.is_paying())
        {
            let Some(candidate) = prefilter.find(haystack, *start, search.end) else {
                return Ok(Outcome::Failed);
            };
            (*start, hit) = (candidate.start, Some(candidate.hit));
        }
        let (unit, mut next) = program.encoding.after(haystack, *start);
        let is_skipped =
            *start >= hopeless_from || first.is_some_and(|first| !first.contains(unit));
        if !is_skipped && guard.admits(haystack, *start) {
            machine.memory.calls.clear();
            machine.memory.saved.clear();
            match machine.attempt(*start, watch)? {
                Outcome::Failed => {}
                Outcome::SkipTo(position) => next = next.max(position),
                outcome => return Ok(outcome),
            }
        }
        if is_anchored || *start >= search.end || next > search.end {
            return Ok(Outcome::Failed);
        }
        *start = next;
    }
}

impl Matcher for Backtrack {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let (mut start, mut code, mut is_impatient) = (search.start, &self.code, self.may_memoize);
        loop {
            let mut machine = Machine::new(&self.program, code, search, &mut self.memory);
            machine.longest = self.program.kind == MatchKind::LeftmostLongest && !slots.is_empty();
            machine.is_impatient = is_impatient;
            match scan(&mut machine, &mut start, &mut self.prefilter, &mut |_, _| {})? {
                Outcome::TooSlow => {}
                Outcome::Matched => {
                    let registers = &self.memory.registers;
                    self.mark = registers[code.registers.mark() as usize];
                    slots.copy_from_slice(&registers[..slots.len()]);
                    return Ok(true);
                }
                _ => {
                    self.mark = machine.last_mark;
                    return Ok(false);
                }
            }
            if self.memoized.is_none() {
                self.memoized = Some(compile(&self.program, Style::Memoized)?);
            }
            code = self.memoized.as_ref().filter(|code| code.has_memos).unwrap_or(&self.code);
            is_impatient = false;
        }
    }

    fn mark(&self) -> Option<&str> {
        self.code.names.get(self.mark).map(|name| &**name)
    }
}
