//! Tells whether a pattern over the units of UTF-16 can see that a character is two of them.
//!
//! If it cannot, or the haystack has no such character, its matches are those over code points.

use super::look::Look;
use super::node::{Kind, Node};
use crate::syntax::ast::{Ast, AstKind, Class, ClassKind, Pattern};

/// Why a search is declined.
pub const SPLITS_A_PAIR: &str = "a pattern that can match half a character of this text";

/// Why a result is withheld from a caller that takes text.
pub const HALF_A_CHARACTER: &str = "a result that has only part of a character";

/// `root` is the pattern's meaning over code points.
pub fn splits_pairs(pattern: &Pattern, root: &Node) -> bool {
    let trees = pattern.trailing.iter().chain([&pattern.root]);
    // An empty match can lie between the halves.
    root.min == 0
        || trees.flat_map(Ast::descendants).any(matches_a_half)
        || root.descendants().any(tests_for_a_pair)
}

/// A set of whole characters has no half of one.
fn tests_for_a_pair(node: &Node) -> bool {
    let (Kind::Class(set) | Kind::Look(Look::Word(_, set, _))) = &node.kind else { return false };
    set.ranges().last().is_some_and(|&(_, highest)| highest > 0xFFFF)
}

fn matches_a_half(ast: &Ast) -> bool {
    match &ast.kind {
        AstKind::Dot => true,
        AstKind::Literal(literal) => char::from_u32(literal.value).is_none(),
        AstKind::Class(class) => holds_a_half(class),
        _ => false,
    }
}

fn holds_a_half(class: &Class) -> bool {
    match class.kind {
        ClassKind::Range(low, high) => low.value <= 0xDFFF && high.value >= 0xD800,
        ClassKind::Property { .. }
        | ClassKind::Perl { negated: true, .. }
        | ClassKind::Bracket { negated: true, .. } => true,
        _ => class.children().into_iter().any(holds_a_half),
    }
}
