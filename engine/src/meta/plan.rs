//! Which matcher suits a pattern.

use std::ops::RangeInclusive;

use crate::automata::program::Program;
use crate::dialect::options::MatchKind;
use crate::hir::{Features, start};
use crate::syntax::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// The lazy DFA finds the span, and `onepass` or `backtrack` the groups within it.
    Dfa,
    Backtrack,
    Trailing,
}

/// The lengths in bytes of the ranges that can hold a match.
pub fn lengths(program: &Program) -> RangeInclusive<usize> {
    let root = &program.hir.root;
    if root.has(Features::VERB) || program.kind == MatchKind::Lex {
        return 0..=usize::MAX;
    }
    let spans_all =
        program.anchored && deep::run(program.hir.nesting, || start::reaches_the_end(root));
    let widest = if root.has(Features::WIDE) { 4 } else { 1 };
    // A final line feed may follow the match.
    let longest = root
        .max
        .filter(|_| spans_all)
        .and_then(|max| (max as usize).checked_mul(widest)?.checked_add(1));
    root.min as usize..=longest.unwrap_or(usize::MAX)
}

impl Plan {
    pub fn cold(program: &Program) -> Plan {
        if program.kind == MatchKind::Lex { Plan::Trailing } else { Plan::Backtrack }
    }

    pub fn warm(program: &Program) -> Plan {
        match Plan::cold(program) {
            Plan::Backtrack if !program.hir.root.has(Features::IRREGULAR) => Plan::Dfa,
            plan => plan,
        }
    }

    /// Whether the PikeVM takes the pattern, in linear time.
    pub fn has_stackless_way(program: &Program) -> bool {
        !program.hir.root.has(Features::STATEFUL | Features::ATOMIC | Features::KEEP)
    }
}
