//! Finds counts of a choice that consumes nothing, such as `(?:|){30}`.
//!
//! The Hir keeps one round of them, since further rounds match nothing new. A backtracker still
//! tries every way through every round, so they must be sought in the tree.

use rexam_engine::internals::syntax::ast::{Ast, AstKind};

use super::MOST_PATHS;

/// How many ways `ast` has to match, if it never consumes anything.
fn empty_ways(ast: &Ast) -> Option<u64> {
    match &ast.kind {
        _ if ast.is_lookaround() => Some(1),
        AstKind::Empty | AstKind::Assertion(_) | AstKind::Flags(_) => Some(1),
        AstKind::Group(_, body) => empty_ways(body),
        AstKind::Concat(items) => {
            items.iter().try_fold(1, |ways, item| Some(empty_ways(item)?.saturating_mul(ways)))
        }
        AstKind::Alternation(branches) => branches
            .iter()
            .try_fold(0, |ways, branch| Some(empty_ways(branch)?.saturating_add(ways))),
        AstKind::Repeat(repeat, _) if repeat.max == Some(0) => Some(1),
        AstKind::Repeat(repeat, body) => {
            let rounds = repeat.max.unwrap_or(repeat.min.saturating_add(1));
            let ways_to_stop = u64::from(rounds - repeat.min);
            Some(empty_ways(body)?.saturating_pow(rounds).saturating_add(ways_to_stop))
        }
        _ => None,
    }
}

pub fn has_idle_choices(root: &Ast) -> bool {
    let mut repeats = root.descendants().filter(|ast| matches!(ast.kind, AstKind::Repeat(..)));
    repeats.any(|repeat| empty_ways(repeat).is_some_and(|ways| ways > MOST_PATHS))
}
