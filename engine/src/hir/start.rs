//! What is known about how a match starts and ends.

use super::byte_set::ByteSet;
use super::first_byte;
use super::look::Look;
use super::node::{Features, Kind, Node};
use crate::syntax::ast::Verb;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// What PCRE2 documents that it checks before an attempt, and so before any verb runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortcuts {
    /// The bytes that a match can start with.
    pub first: Option<ByteSet>,
    /// The last literal character that every match has.
    pub required: Option<Set>,
    /// The fewest units in a match.
    pub shortest: usize,
}

impl Shortcuts {
    pub fn of(root: &Node, text: Encoding) -> Shortcuts {
        let runs_to_the_end = !accepts(root);
        Shortcuts {
            first: first_byte::known(root, text),
            required: last_literal(root, text).filter(|_| runs_to_the_end),
            shortest: if runs_to_the_end { root.min as usize } else { 0 },
        }
    }
}

fn accepts(node: &Node) -> bool {
    node.descendants().any(|inner| matches!(inner.kind, Kind::Verb(Verb::Accept, _)))
}

fn last_literal(node: &Node, text: Encoding) -> Option<Set> {
    match &node.kind {
        Kind::Concat(items) => items.iter().rev().find_map(|item| last_literal(item, text)),
        Kind::Alternation(branches) => {
            let last = last_literal(&branches[0], text)?;
            let ends_alike = |branch| last_literal(branch, text).as_ref() == Some(&last);
            branches[1..].iter().all(ends_alike).then_some(last)
        }
        Kind::Repeat(repeat, body) if repeat.min > 0 => last_literal(body, text),
        Kind::Capture(_, body) | Kind::Atomic(body) | Kind::ScriptRun(_, body) => {
            last_literal(body, text)
        }
        _ => node.as_set().map(|(set, _)| set).filter(|set| first_byte::is_literal(set, text)),
    }
}

/// Whether every match must start at the start of the haystack.
pub fn is_anchored(node: &Node) -> bool {
    starts_with(node, |kind| matches!(kind, Kind::Look(Look::Start)))
}

/// Whether every match must start at the start of the haystack, or where `\G` holds.
pub fn is_anchored_at_origin(node: &Node) -> bool {
    starts_with(node, |kind| matches!(kind, Kind::Look(Look::Start) | Kind::SearchStart))
}

fn starts_with(node: &Node, is_anchor: fn(&Kind) -> bool) -> bool {
    let is_anchored = |node| starts_with(node, is_anchor);
    match &node.kind {
        _ if node.has(Features::VERB) => false,
        Kind::Concat(items) => {
            let first =
                items.iter().position(|item| item.max != Some(0)).map_or(items.len(), |i| i + 1);
            items[..first].iter().any(is_anchored)
        }
        Kind::Alternation(branches) => branches.iter().all(is_anchored),
        Kind::Repeat(repeat, body) => repeat.min > 0 && is_anchored(body),
        Kind::Capture(_, body) | Kind::Atomic(body) => is_anchored(body),
        kind => is_anchor(kind),
    }
}

/// Whether the node can match the empty text, whatever surrounds it.
pub fn always_matches(node: &Node) -> bool {
    match &node.kind {
        _ if node.has(Features::IRREGULAR) => false,
        Kind::Empty | Kind::Forget(..) => true,
        Kind::Concat(items) => items.iter().all(always_matches),
        Kind::Alternation(branches) => branches.iter().any(always_matches),
        Kind::Repeat(repeat, body) => repeat.min == 0 || always_matches(body),
        Kind::Capture(_, body) => always_matches(body),
        _ => false,
    }
}

/// Whether a match of whole characters that consumes nothing still cannot lie inside one.
pub fn is_between_characters(node: &Node) -> bool {
    match &node.kind {
        _ if node.min > 0 => true,
        Kind::Look(Look::Word(_, _, encoding)) => *encoding == Encoding::Utf8,
        Kind::Look(Look::LineStart(byte) | Look::LineEnd(byte)) => byte.is_ascii(),
        Kind::Look(look) => {
            matches!(look, Look::Start | Look::End | Look::CrlfStart | Look::CrlfEnd)
        }
        Kind::Concat(items) => items.iter().any(is_between_characters),
        Kind::Alternation(branches) => branches.iter().all(is_between_characters),
        Kind::Capture(_, body) | Kind::Atomic(body) | Kind::Ahead { negated: false, body } => {
            is_between_characters(body)
        }
        _ => false,
    }
}

/// Whether every match must end at the end of the haystack, or before a line feed that ends it.
pub fn reaches_the_end(node: &Node) -> bool {
    match &node.kind {
        Kind::Look(look) => matches!(look, Look::End | Look::EndOrFinalLf),
        Kind::Concat(items) => {
            let last = items.iter().rposition(|item| item.max != Some(0)).unwrap_or(0);
            items[last..].iter().any(reaches_the_end)
        }
        Kind::Alternation(branches) => branches.iter().all(reaches_the_end),
        Kind::Capture(_, body) => reaches_the_end(body),
        _ => false,
    }
}

/// A bound on the bytes that a match consumes, unless `(*ACCEPT)` ends it.
pub fn fewest_bytes(node: &Node) -> usize {
    match &node.kind {
        _ if node.min == 0 || !node.has(Features::WIDE) => node.min as usize,
        Kind::Char(c) => c.len_utf8(),
        Kind::Class(set) => {
            let lowest = set.units().next().and_then(char::from_u32);
            lowest.map_or(1, char::len_utf8)
        }
        Kind::Concat(items) => items.iter().map(fewest_bytes).fold(0, usize::saturating_add),
        Kind::Alternation(branches) => branches.iter().map(fewest_bytes).min().unwrap_or(0),
        Kind::Repeat(repeat, body) => fewest_bytes(body).saturating_mul(repeat.min as usize),
        Kind::Capture(_, body) | Kind::Atomic(body) => fewest_bytes(body),
        _ => node.min as usize,
    }
}

/// The node with each last lookahead that reaches the end consumed. Its matches start where the node's do.
pub fn consuming_last_lookahead(node: &Node) -> Node {
    match &node.kind {
        Kind::Ahead { negated: false, body } if reaches_the_end(body) => (**body).clone(),
        Kind::Concat(items) => {
            let (others, last) = items.split_at(items.len().saturating_sub(1));
            Node::concat(others.iter().cloned().chain(last.iter().map(consuming_last_lookahead)))
        }
        Kind::Alternation(branches) => {
            Node::alternation(branches.iter().map(consuming_last_lookahead))
        }
        Kind::Capture(_, body) => consuming_last_lookahead(body),
        _ => node.clone(),
    }
}
