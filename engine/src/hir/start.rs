//! What is known about how a match starts and ends.

use super::look::Look;
use super::node::{Features, Kind, Node};
use crate::syntax::ast::Verb;
use crate::unicode::set::Set;

/// What PCRE2 documents that it checks before an attempt, and so before any verb runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortcuts {
    /// The character, in either case, that every match starts with.
    pub first: Option<Set>,
    /// The last literal character that every match has.
    pub required: Option<Set>,
    /// The fewest units in a match.
    pub shortest: usize,
}

impl Shortcuts {
    pub fn of(root: &Node) -> Shortcuts {
        let runs_to_the_end = !accepts(root);
        Shortcuts {
            first: literal_at(Edge::First, root),
            required: literal_at(Edge::Last, root).filter(|_| runs_to_the_end),
            shortest: if runs_to_the_end { root.min as usize } else { 0 },
        }
    }
}

#[derive(Clone, Copy)]
enum Edge {
    First,
    Last,
}

fn accepts(node: &Node) -> bool {
    node.descendants().any(|inner| matches!(inner.kind, Kind::Verb(Verb::Accept, _)))
}

fn literal_at(edge: Edge, node: &Node) -> Option<Set> {
    match &node.kind {
        Kind::Char(_) | Kind::Class(_) | Kind::Byte(_) => {
            node.as_set().map(|(set, _)| set).filter(|set| (1..=2).contains(&set.len()))
        }
        Kind::Concat(items) => match edge {
            Edge::First => {
                literal_at(edge, items.iter().find(|item| item.max != Some(0) || accepts(item))?)
            }
            Edge::Last => items.iter().rev().find_map(|item| literal_at(edge, item)),
        },
        Kind::Alternation(branches) => {
            let first = literal_at(edge, &branches[0])?;
            branches[1..]
                .iter()
                .all(|b| literal_at(edge, b).as_ref() == Some(&first))
                .then_some(first)
        }
        Kind::Repeat(repeat, body) if repeat.min > 0 => literal_at(edge, body),
        Kind::Capture(_, body) | Kind::Atomic(body) => literal_at(edge, body),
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
