//! The bytes that PCRE2 knows a match to start with.
//!
//! It makes no attempt at any other byte, which a verb can tell. So this must know as much as PCRE2
//! does and no more: one literal, even behind verbs, or else a set that no verb stands before.
//! Whatever it knows is true of every match.

use super::byte_set::ByteSet;
use super::derived::Newline;
use super::look::Look;
use super::named_sets;
use super::node::{ConditionTest, Kind, LegStart, Node};
use crate::syntax::ast::Verb;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// A set of more ranges than this is taken for a Unicode property, which PCRE2 does not look into.
const MOST_RANGES: usize = 16;

pub fn known(root: &Node, text: Encoding) -> Option<ByteSet> {
    match literal(root, text) {
        NodeStart::Consumes(bytes) => Some(bytes),
        _ => match any_of(root, text) {
            NodeStart::Consumes(bytes) => Some(bytes),
            _ => None,
        },
    }
}

/// Whether `set` is one character, or an ASCII letter in all its cases.
pub fn is_literal(set: &Set, text: Encoding) -> bool {
    match *set.ranges() {
        [(low, high)] => low == high,
        [(upper, _), (lower, _)] if set.len() == 2 => {
            let letter = u8::try_from(upper).unwrap_or_default();
            let has_third_case = text == Encoding::Utf8 && matches!(letter, b'K' | b'S');
            letter.is_ascii_uppercase()
                && lower == u32::from(letter.to_ascii_lowercase())
                && !has_third_case
        }
        _ => false,
    }
}

/// What is known of how a node starts.
#[derive(Clone, Copy, PartialEq)]
enum NodeStart {
    /// It starts with one of these.
    Consumes(ByteSet),
    /// It starts with one of these, or leaves the start to what follows.
    MayPass(ByteSet),
    Unknown,
}

impl NodeStart {
    fn passes() -> NodeStart {
        NodeStart::MayPass(ByteSet::default())
    }

    fn optional(self) -> NodeStart {
        self.or(NodeStart::passes())
    }

    fn or(self, other: NodeStart) -> NodeStart {
        use NodeStart::{Consumes, MayPass, Unknown};
        match (self, other) {
            (Unknown, _) | (_, Unknown) => Unknown,
            (Consumes(a), Consumes(b)) => Consumes(a.union(b)),
            (Consumes(a) | MayPass(a), Consumes(b) | MayPass(b)) => MayPass(a.union(b)),
        }
    }

    fn of_sequence(items: impl Iterator<Item = NodeStart>) -> NodeStart {
        let mut passed = ByteSet::default();
        for item in items {
            match item {
                NodeStart::MayPass(bytes) => passed = passed.union(bytes),
                _ => return item.or(NodeStart::Consumes(passed)),
            }
        }
        NodeStart::MayPass(passed)
    }
}

/// The one literal that `node` starts with.
fn literal(node: &Node, text: Encoding) -> NodeStart {
    let common = |a: NodeStart, b: NodeStart| if a == b { a } else { NodeStart::Unknown };
    match &node.kind {
        _ if Newline::is_line_start(node) => NodeStart::Unknown,
        Kind::Verb(Verb::Accept, _) | Kind::Look(Look::InnerLineStart) => NodeStart::Unknown,
        Kind::Backref(_) | Kind::Call { .. } => NodeStart::Unknown,
        Kind::Concat(items) => NodeStart::of_sequence(items.iter().map(|item| literal(item, text))),
        Kind::Alternation(branches) => {
            let openings = branches.iter().map(|branch| literal(branch, text));
            openings.reduce(common).unwrap_or(NodeStart::Unknown)
        }
        Kind::Conditional(conditional) => match &conditional.test {
            _ if conditional.no.kind == Kind::Empty => NodeStart::Unknown,
            ConditionTest::Matches(test) if test.max != Some(0) => NodeStart::Unknown,
            _ => common(literal(&conditional.yes, text), literal(&conditional.no, text)),
        },
        Kind::Repeat(repeat, body) if repeat.min == 0 => {
            common(literal(body, text), NodeStart::passes())
        }
        Kind::Repeat(_, body)
        | Kind::Capture(_, body)
        | Kind::Atomic(body)
        | Kind::ScriptRun(_, body) => literal(body, text),
        _ => match node.as_set() {
            Some((set, encoding)) if is_literal(&set, text) => {
                NodeStart::Consumes(ByteSet::leading(&set, encoding))
            }
            // The empty set is `(*FAIL)`, which is passed like any other verb.
            Some((set, _)) if !set.is_empty() => NodeStart::Unknown,
            _ => NodeStart::passes(),
        },
    }
}

/// All that `node` can start with.
fn any_of(node: &Node, text: Encoding) -> NodeStart {
    match &node.kind {
        _ if Newline::is_line_start(node) => NodeStart::Unknown,
        Kind::Concat(items) => {
            let opening = |(index, item): (usize, &Node)| match item.kind {
                Kind::Ahead { .. } | Kind::Detour(_)
                    if must_consume_next(&items[index..], text) =>
                {
                    NodeStart::passes()
                }
                _ => any_of(item, text),
            };
            NodeStart::of_sequence(items.iter().enumerate().map(opening))
        }
        Kind::Alternation(branches) => {
            let openings = branches.iter().map(|branch| any_of(branch, text));
            openings.reduce(NodeStart::or).unwrap_or(NodeStart::Unknown)
        }
        Kind::Repeat(repeat, _) if repeat.max == Some(0) => NodeStart::passes(),
        Kind::Repeat(repeat, body) if repeat.min == 0 => any_of(body, text).optional(),
        Kind::Repeat(_, body)
        | Kind::Capture(_, body)
        | Kind::Atomic(body)
        | Kind::ScriptRun(_, body)
        | Kind::Ahead { negated: false, body } => any_of(body, text),
        Kind::Detour(legs) if legs[0].start == LegStart::Here => any_of(&legs[0].body, text),
        Kind::Empty | Kind::Look(Look::Start) => NodeStart::passes(),
        _ if is_assertion(node) => NodeStart::passes(),
        _ => match node.as_set() {
            Some((set, encoding)) if is_listed(&set, text) => {
                NodeStart::Consumes(ByteSet::leading(&set, encoding))
            }
            _ => NodeStart::Unknown,
        },
    }
}

fn is_assertion(node: &Node) -> bool {
    matches!(
        node.kind,
        Kind::Ahead { .. } | Kind::Behind { .. } | Kind::Detour(_) | Kind::Look(Look::Word(..))
    ) && !Newline::is_line_start(node)
}

/// Whether a literal comes after the leading assertions. It then says more than they do.
fn must_consume_next(items: &[Node], text: Encoding) -> bool {
    let Some(next) = items.iter().find(|item| !is_assertion(item)) else { return false };
    let unit = match &next.kind {
        Kind::Repeat(repeat, body) if repeat.min > 0 => body,
        _ => next,
    };
    unit.as_set().is_some_and(|(set, _)| is_literal(&set, text))
}

/// Whether PCRE2 lists the members of `set`. It does not for a dot, `[^x]` or a property.
fn is_listed(set: &Set, text: Encoding) -> bool {
    let left_out = set.complement(text);
    let is_dot = left_out.difference(&named_sets::vertical_space()).is_empty();
    let is_nearly_all = is_dot || left_out.len() == 1 || is_literal(&left_out, text);
    !set.is_empty() && !is_nearly_all && set.ranges().len() <= MOST_RANGES
}
