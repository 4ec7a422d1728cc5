//! What a pattern with `\G` means once the search has left the place where that holds.

use super::look::Look;
use super::node::{Features, Kind, Node};
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// Whether an attempt that starts after the origin can never test `\G` at the origin.
pub fn is_left_behind(root: &Node) -> bool {
    let looks_back_at_it = |node: &Node| match &node.kind {
        Kind::Behind { branches, .. } => {
            branches.iter().any(|branch| moves_before_it(&branch.body))
        }
        _ => false,
    };
    root.has(Features::SEARCH_START)
        && !root.has(Features::STATEFUL.except(Features::BACKREF) | Features::KEEP)
        && !root.descendants().any(looks_back_at_it)
}

fn moves_before_it(body: &Node) -> bool {
    match &body.kind {
        Kind::Alternation(branches) => branches.iter().any(moves_before_it),
        _ => body.has(Features::SEARCH_START) && body.max != Some(0),
    }
}

/// The node with an assertion that never holds in place of each `\G`.
pub fn without(node: &Node) -> Node {
    let never = || Look::Unit {
        behind: false,
        negated: false,
        set: Set::empty(),
        encoding: Encoding::Bytes,
    };
    match &node.kind {
        _ if !node.has(Features::SEARCH_START) => node.clone(),
        Kind::SearchStart => Node::new(Kind::Look(never())),
        _ => node.map_children(without),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::Pcre2;
    use crate::hir::testing::node;

    #[test]
    fn only_a_lookbehind_that_moves_can_get_back_to_the_origin() {
        for (pattern, expected) in
            [(r"(?:\G|,)a", true), (r"(?<=,|\G)a", true), (r"(?<=\G,)a", false), ("a", false)]
        {
            assert_eq!(is_left_behind(&node(Pcre2, pattern)), expected, "{pattern}");
        }
    }
}
