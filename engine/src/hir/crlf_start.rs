//! Whether a search tries the place between `\r` and `\n`, where the two are one newline.
//!
//! PCRE2 documents that an attempt which fails before the pair moves on past both, unless the
//! pattern spells out either. Its scans for a likely start bend that rule both ways. We answer as it
//! does with them on, and another engine may do without them.

use super::derived::Newline;
use super::first_byte;
use super::look::Look;
use super::node::{ConditionTest, Conditional, Features, Kind, LegStart, Node};
use super::start;
use crate::syntax::ast::{self, Ast, Class, ClassKind, Literal, Pattern, Verb};

/// What a search does when it has moved on to between `\r` and `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CrlfStart {
    /// It makes an attempt, as anywhere else.
    Tried,
    /// It makes none. The first item of the root sees to that.
    Skipped,
    /// As `Tried`, but only because a scan for the first byte made no attempt before the `\r`.
    ReachedByScan,
    /// As `Skipped`, but only because a scan for the start of a line passes over it.
    SkippedByScan,
}

impl CrlfStart {
    pub(super) fn of(pattern: &Pattern, root: &Node, newline: &Newline, may_scan: bool) -> Self {
        let passes_cr = || {
            let first = first_byte::known(root, newline.encoding);
            first.is_some_and(|bytes| bytes.contains(b'\n') && !bytes.contains(b'\r'))
        };
        if !newline.crlf {
            CrlfStart::Tried
        } else if !names_cr_or_lf(&pattern.root) {
            if may_scan && passes_cr() { CrlfStart::ReachedByScan } else { CrlfStart::Skipped }
        } else if may_scan && starts_only_lines(pattern, root, newline) {
            CrlfStart::SkippedByScan
        } else {
            CrlfStart::Tried
        }
    }

    /// Whether an engine without PCRE2's scans does otherwise.
    pub fn is_by_scan(self) -> bool {
        matches!(self, CrlfStart::ReachedByScan | CrlfStart::SkippedByScan)
    }

    /// `root`, after a test of the start if this calls for one.
    pub(super) fn enforce(self, root: Node) -> Node {
        if matches!(self, CrlfStart::Tried | CrlfStart::ReachedByScan) {
            return root;
        }
        let mut guard = Newline::outside_crlf();
        if root.has(Features::CALL) {
            // A call to the whole pattern starts no attempt.
            let test = ConditionTest::Called(Vec::new());
            let unless_called =
                Conditional { test, yes: Node::empty(), no: guard, may_drop_mark: false };
            guard = Node::new(Kind::Conditional(Box::new(unless_called)));
        }
        Node::concat([guard, root])
    }
}

/// Whether the pattern spells out a match for `\r` or `\n`.
fn names_cr_or_lf(root: &Ast) -> bool {
    root.descendants().any(|ast| match &ast.kind {
        ast::AstKind::Literal(literal) => is_cr_or_lf(literal),
        ast::AstKind::Class(class) => !excludes_one_character(class) && lists_cr_or_lf(class),
        _ => false,
    })
}

fn is_cr_or_lf(literal: &Literal) -> bool {
    matches!(literal.value, 0x0A | 0x0D)
}

fn lists_cr_or_lf(class: &Class) -> bool {
    match &class.kind {
        ClassKind::Range(low, high) => is_cr_or_lf(low) || is_cr_or_lf(high),
        _ => class.children().into_iter().any(lists_cr_or_lf),
    }
}

/// Whether this is `[^x]`.
fn excludes_one_character(class: &Class) -> bool {
    let ClassKind::Bracket { inner, negated: true } = &class.kind else { return false };
    let ClassKind::Union(items) = &inner.kind else { return false };
    matches!(&items[..], [Class { kind: ClassKind::Range(low, high), .. }] if low == high)
}

/// Whether each alternative starts with `^` or `.*`, so that only the starts of lines are tried.
fn starts_only_lines(pattern: &Pattern, root: &Node, newline: &Newline) -> bool {
    let mut compared_groups = Vec::new();
    let mut dot_star_counts =
        !pattern.settings.iter().any(|setting| setting == "NO_DOTSTAR_ANCHOR");
    for node in root.descendants() {
        match &node.kind {
            Kind::Backref(backref) => compared_groups.extend(&backref.groups),
            Kind::Verb(Verb::Prune | Verb::Skip, _) => dot_star_counts = false,
            _ => {}
        }
    }
    let lines = Lines { dot: newline.dot(), compared_groups };
    !start::is_anchored(root) && lines.start(root, dot_star_counts)
}

struct Lines {
    dot: Node,
    compared_groups: Vec<u32>,
}

impl Lines {
    fn is_dot_star(&self, node: &Node) -> bool {
        matches!(&node.kind, Kind::Repeat(repeat, body)
            if repeat.min == 0 && repeat.max.is_none() && **body == self.dot)
    }

    /// `.*` counts only where a later start could find nothing that an earlier one did not.
    fn start(&self, node: &Node, dot_star_counts: bool) -> bool {
        let is_significant = |item: &&Node| match &item.kind {
            Kind::Verb(verb, Some(_)) => matches!(verb, Verb::Accept | Verb::Fail),
            Kind::Repeat(repeat, _) => repeat.max != Some(0),
            _ => true,
        };
        match &node.kind {
            _ if Newline::is_line_start(node) => true,
            _ if self.is_dot_star(node) => dot_star_counts,
            Kind::Look(look) => *look == Look::Start,
            Kind::Concat(items) => items
                .iter()
                .find(is_significant)
                .is_some_and(|item| self.start(item, dot_star_counts)),
            Kind::Alternation(branches) => {
                branches.iter().all(|branch| self.start(branch, dot_star_counts))
            }
            Kind::Repeat(repeat, body) => repeat.min > 0 && self.start(body, dot_star_counts),
            Kind::Capture(group, body) => {
                self.start(body, dot_star_counts && !self.compared_groups.contains(group))
            }
            // This is `.*+`.
            Kind::Atomic(body) if self.is_dot_star(body) => dot_star_counts,
            Kind::Atomic(body) | Kind::Ahead { negated: false, body } => self.start(body, false),
            Kind::Detour(legs) if legs[0].start == LegStart::Here => {
                self.start(&legs[0].body, false)
            }
            _ => false,
        }
    }
}
