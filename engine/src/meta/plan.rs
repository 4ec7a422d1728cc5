//! Which matcher suits a pattern.
//!
//! A cold plan serves the first searches, and takes the matcher that is cheapest to build. A warm
//! plan takes the fastest one that accepts the pattern. Both read only the pattern's features.

use std::ops::RangeInclusive;

use crate::automata::program::Program;
use crate::dialect::options::MatchKind;
use crate::hir::{Features, start};
use crate::syntax::deep;
use crate::unicode::text::WIDEST_UNIT;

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
    let widest = if root.has(Features::WIDE) { WIDEST_UNIT } else { 1 };
    let longest = match root.max {
        // A final line feed may follow the match.
        Some(units) if spans_all => (units as usize).saturating_mul(widest).saturating_add(1),
        _ => usize::MAX,
    };
    deep::run(program.hir.nesting, || start::fewest_bytes(root))..=longest
}

impl Plan {
    pub fn cold(program: &Program) -> Plan {
        if program.kind == MatchKind::Lex { Plan::Trailing } else { Plan::Backtrack }
    }

    /// `program` is the one that the DFA would get.
    pub fn warm(program: &Program) -> Plan {
        let beyond_the_dfa = Features::IRREGULAR.except(Features::LOOKAROUND);
        match Plan::cold(program) {
            Plan::Backtrack if !program.hir.root.has(beyond_the_dfa) => Plan::Dfa,
            plan => plan,
        }
    }

    /// Whether the PikeVM takes the pattern, in linear time.
    pub fn has_stackless_way(program: &Program) -> bool {
        !program.hir.root.has(Features::STATEFUL | Features::ATOMIC | Features::KEEP)
    }
}
