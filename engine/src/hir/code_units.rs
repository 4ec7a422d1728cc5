//! Tells whether a pattern over the units of UTF-16 can see that a character is two of them.
//!
//! If it cannot, or the haystack has no such character, its matches are those over code points.

use super::node::Node;
use crate::syntax::ast::{Ast, AstKind, Class, ClassKind, Pattern};

/// Why a search is declined.
pub const SPLITS_A_PAIR: &str =
    "a pattern without `u` or `v` that can match half a character of this text";

pub fn splits_pairs(pattern: &Pattern, root: &Node) -> bool {
    let trees = pattern.trailing.iter().chain([&pattern.root]);
    // An empty match can lie between the halves.
    root.min == 0 || trees.flat_map(Ast::descendants).any(matches_a_half)
}

pub fn has_pair(haystack: &[u8]) -> bool {
    haystack.iter().any(|&byte| byte >= 0xF0)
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
        ClassKind::Perl { negated: true, .. } | ClassKind::Bracket { negated: true, .. } => true,
        _ => class.children().into_iter().any(holds_a_half),
    }
}
