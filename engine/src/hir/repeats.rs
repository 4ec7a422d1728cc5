//! What the rules for repeats make of one, beyond its counts.

use super::node::{Features, Kind, LoopRule, Node, Repeat};
use crate::syntax::ast::{self, Ast, Group};

/// The counts of a repeat whose body is always empty, if further rounds would do the same again.
pub fn fewest_rounds(
    Repeat { min, max, rule, .. }: Repeat,
    body: &Node,
) -> Option<(u32, Option<u32>)> {
    // Backtracking can make a later round set another group, for a reference to read.
    let rounds_may_differ = body.has(Features::CAPTURE)
        && match rule {
            LoopRule::Rust => false,
            LoopRule::Python => max != Some(1),
            _ => max.unwrap_or(min) > 1,
        };
    let is_idle = body.max == Some(0) && !body.has(Features::STATEFUL) && !rounds_may_differ;
    is_idle.then(|| (min.min(1), Some(max.unwrap_or(1).min(1))))
}

/// `body`, after a step that unsets its groups.
pub fn with_groups_reset(body: Node, is_backward: bool) -> Node {
    if !body.has(Features::CAPTURE) {
        return body;
    }
    let groups = || {
        body.descendants().filter_map(|node| match node.kind {
            Kind::Capture(group, _) => Some(group),
            _ => None,
        })
    };
    let Some((first, last)) = groups().min().zip(groups().max()) else { return body };
    let forget = Node::new(Kind::Forget(first, last));
    Node::concat(if is_backward { [body, forget] } else { [forget, body] })
}

/// A repeat of a group that is always empty and has no choice in it, whose optional round sets the
/// groups inside and not that one. `None` for any other repeat.
pub fn without_empty_round(repeat: Repeat, written: &Ast, body: &Node) -> Option<Node> {
    let (ast::AstKind::Group(Group::Capture(_), _), Kind::Capture(_, inner)) =
        (&written.kind, &body.kind)
    else {
        return None;
    };
    let is_optional = (repeat.min, repeat.max) == (0, Some(1));
    if body.max != Some(0) || is_optional || !has_no_choice(written) {
        return None;
    }
    let has_optional_round = repeat.greedy && repeat.max != Some(repeat.min);
    let required = repeat.min.min(1);
    let optional = (**inner).clone().repeated(0, Some(has_optional_round.into()));
    Some(Node::concat([body.clone().repeated(required, Some(required)), optional]))
}

fn has_no_choice(ast: &Ast) -> bool {
    match &ast.kind {
        ast::AstKind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _) => true,
        ast::AstKind::Repeat(repeat, _) if repeat.max != Some(repeat.min) => false,
        ast::AstKind::Alternation(_) => false,
        _ => ast.children().into_iter().all(has_no_choice),
    }
}
