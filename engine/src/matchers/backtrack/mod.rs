//! Tries the ways to match one at a time, in order of preference, on an explicit stack.
//!
//! It takes every pattern, except under lex's rule. A search starts without memos, which is fastest
//! for ordinary text, and starts over with them once it has taken more steps than a linear search
//! would. That bounds the time for every pattern that reads no groups. The others run under the
//! step limit.

mod compile;
mod control;
mod detour;
mod guards;
mod machine;
mod memo;
pub mod ops;
mod peephole;
mod runs;
mod stack;
mod starts;
mod sub_match;

use std::sync::Arc;

pub use self::compile::Style;
use self::machine::{Ending, Machine};
use self::ops::{Code, Pc};
use self::stack::BacktrackMemory;
use crate::automata::program::Program;
use crate::automata::search::{Matcher, Search, Slot, UNSET};
use crate::dialect::options::MatchKind;
use crate::error::Result;
use crate::hir::Features;
use crate::prefilter::Prefilter;
use crate::syntax::deep;

/// The backtracker takes every construct that a pattern can have.
const EVERY_CONSTRUCT: Features = Features::IRREGULAR;

/// Steps beyond a linear search's that are borne before starting over with memos: more while the
/// ops with memos have yet to be compiled, and fewer after.
const STEPS_WORTH_COMPILING: usize = 1024;
const STEPS_WORTH_STARTING_OVER: usize = 128;

/// Searching this many bytes without guards takes about as long as working them out.
const BYTES_WORTH_IMPROVING: usize = 256;

fn compile_unimproved(program: &Program, style: Style) -> Result<Code> {
    deep::run(program.hir.nesting, || compile::compile(program, style))
}

pub fn compile(program: &Program, style: Style) -> Result<Code> {
    let mut code = compile_unimproved(program, style)?;
    if style != Style::Plain {
        peephole::improve(&mut code, program.encoding);
    }
    debug_assert!(code.is_well_formed(), "every target and index in an op is in range");
    Ok(code)
}

pub struct Backtrack {
    program: Arc<Program>,
    code: Code,
    /// The bytes that may still be searched before the code is improved, unless it has been.
    bytes_until_improved: Option<usize>,
    /// Whether a slow search may start over with memos, and the ops for that once one has.
    may_memoize: bool,
    memoized: Option<Code>,
    memory: BacktrackMemory,
    prefilter: Option<Prefilter>,
    mark: usize,
    attempt_start: usize,
    steps: usize,
}

impl Backtrack {
    pub fn new(program: &Arc<Program>, style: Style) -> Result<Backtrack> {
        // This refuses only lex's rule, which is a kind of match and no construct.
        program.require_regular("backtrack", EVERY_CONSTRUCT)?;
        Ok(Backtrack::of(program, style, compile(program, style)?))
    }

    /// One of the fast style, which improves its code only if it gets more than a little text.
    pub fn hasty(program: &Arc<Program>) -> Result<Backtrack> {
        // Without memos to fall back on, the guards may decide whether a search ends within its limit.
        if program.hir.root.has(Features::IRREGULAR) {
            return Backtrack::new(program, Style::Fast);
        }
        program.require_regular("backtrack", EVERY_CONSTRUCT)?;
        let matcher =
            Backtrack::of(program, Style::Fast, compile_unimproved(program, Style::Fast)?);
        Ok(Backtrack { bytes_until_improved: Some(BYTES_WORTH_IMPROVING), ..matcher })
    }

    fn of(program: &Arc<Program>, style: Style, code: Code) -> Backtrack {
        Backtrack {
            code,
            bytes_until_improved: None,
            may_memoize: style == Style::Fast
                && !program.hir.root.has(Features::VERB | Features::CALL),
            memoized: None,
            memory: BacktrackMemory::default(),
            prefilter: None,
            mark: UNSET,
            attempt_start: 0,
            steps: 0,
            program: program.clone(),
        }
    }

    pub fn set_prefilter(&mut self, prefilter: Option<Prefilter>) {
        self.prefilter = prefilter;
    }

    /// Those of the last search.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Each op that a search without memos starts, and where, up to `most` of them.
    pub fn trace(&mut self, search: &Search, most: usize) -> Vec<(Pc, usize)> {
        let mut steps = Vec::new();
        let mut start = search.start;
        let mut machine = Machine::new(&self.program, &self.code, search, &mut self.memory);
        // The steps say how far it came, however it ended.
        let _ = starts::scan(&mut machine, &mut start, &mut None, &mut |pc, at| {
            if steps.len() < most {
                steps.push((pc, at));
            }
        });
        steps
    }
}

impl Matcher for Backtrack {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        debug_assert!(
            search.is_well_formed(self.program.encoding),
            "the range starts and ends between units"
        );
        if let Some(bytes) = self.bytes_until_improved {
            self.bytes_until_improved = bytes.checked_sub(search.end - search.start + 1);
            if self.bytes_until_improved.is_none() {
                peephole::improve(&mut self.code, self.program.encoding);
            }
        }
        let mut start = search.start;
        let mut code = &self.code;
        self.steps = 0;
        let mut patience = self.may_memoize.then_some(match &self.memoized {
            None => STEPS_WORTH_COMPILING,
            Some(_) => STEPS_WORTH_STARTING_OVER,
        });
        loop {
            let mut machine = Machine::new(&self.program, code, search, &mut self.memory);
            machine.longest = self.program.kind == MatchKind::LeftmostLongest && !slots.is_empty();
            machine.patience = patience;
            let ending =
                starts::scan(&mut machine, &mut start, &mut self.prefilter, &mut |_, _| {})?;
            self.steps += machine.steps_taken();
            match ending {
                Ending::TooSlow => {
                    debug_assert!(patience.is_some(), "a search starts over at most once")
                }
                Ending::Matched => {
                    let registers = &self.memory.registers;
                    debug_assert!(
                        search.allows(registers),
                        "the match is one that the search allows"
                    );
                    self.mark = registers[code.registers.mark() as usize];
                    self.attempt_start = start;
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
            let memoized = self.memoized.as_ref().filter(|code| code.has_memos);
            code = memoized.unwrap_or(&self.code);
            patience = None;
            self.may_memoize = memoized.is_some();
        }
    }

    fn mark(&self) -> Option<&str> {
        self.code.names.get(self.mark).map(|name| &**name)
    }

    fn attempt_start(&self) -> Option<usize> {
        Some(self.attempt_start)
    }
}
