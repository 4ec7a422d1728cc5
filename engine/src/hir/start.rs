//! What is known about how a match starts.

use super::look::Look;
use super::node::{Features, Kind, Node};
use crate::set::Set;
use crate::syntax::ast::Verb;

/// The one character, in either case, that every alternative starts with.
///
/// PCRE2 documents that it skips ahead to such a character before it runs any verb.
pub fn leading_literal(node: &Node) -> Option<Set> {
    let accepts =
        |node: &Node| node.descendants().any(|n| matches!(n.kind, Kind::Verb(Verb::Accept, _)));
    match &node.kind {
        Kind::Char(_) | Kind::Class(_) | Kind::Byte(_) => {
            node.as_set().map(|(set, _)| set).filter(|set| (1..=2).contains(&set.len()))
        }
        Kind::Concat(items) => {
            leading_literal(items.iter().find(|item| item.max != Some(0) || accepts(item))?)
        }
        Kind::Alternation(branches) => {
            let first = leading_literal(&branches[0])?;
            branches[1..]
                .iter()
                .all(|b| leading_literal(b).as_ref() == Some(&first))
                .then_some(first)
        }
        Kind::Repeat(repeat, body) if repeat.min > 0 => leading_literal(body),
        Kind::Capture(_, body) | Kind::Atomic(body) => leading_literal(body),
        _ => None,
    }
}

/// Whether every match must start at the start of the haystack.
pub fn is_anchored(node: &Node) -> bool {
    match &node.kind {
        _ if node.has(Features::VERB) => false,
        Kind::Look(look) => *look == Look::Start,
        Kind::Concat(items) => {
            let first =
                items.iter().position(|item| item.max != Some(0)).map_or(items.len(), |i| i + 1);
            items[..first].iter().any(is_anchored)
        }
        Kind::Alternation(branches) => branches.iter().all(is_anchored),
        Kind::Repeat(repeat, body) => repeat.min > 0 && is_anchored(body),
        Kind::Capture(_, body) | Kind::Atomic(body) => is_anchored(body),
        _ => false,
    }
}
