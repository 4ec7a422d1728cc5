//! Erases the marks of a dialect that cannot change an answer, so that two trees can be equal.

use rexam_engine::internals::hir::{Branch, Features, Kind, Look, LoopRule, Node, Repeat, Scan};
use rexam_engine::internals::unicode::fold::Folding;
use rexam_engine::internals::{Encoding, Set};

use super::assertions;
use super::texts::Texts;

/// Whether the repeat does what it would under Perl's rule, whatever follows it.
fn is_like_perl(repeat: Repeat, body: &Node) -> bool {
    let has_at_most = |rounds: u32| repeat.max.is_some_and(|max| max <= rounds);
    match repeat.rule {
        _ if body.min > 0 => true,
        LoopRule::Perl => true,
        LoopRule::Rust => repeat.max.is_some(),
        LoopRule::Ecmascript => has_at_most(repeat.min),
        // An empty round ends the repeat, which the last round does anyway.
        LoopRule::Python => has_at_most(repeat.min.saturating_add(1)),
        LoopRule::Java => has_at_most(1),
    }
}

/// Whether it matches the same texts, and leaves the same groups, in either direction.
fn reads_both_ways(body: &Node) -> bool {
    // Under Java's rule only the last round can be empty, and the direction says which that is.
    let ends_early =
        |node: &Node| matches!(node.kind, Kind::Repeat(repeat, _) if repeat.rule == LoopRule::Java);
    !body.has(Features::STATEFUL | Features::ATOMIC | Features::CAPTURE)
        && !body.descendants().any(ends_early)
}

/// The node without its groups. Nothing may read them.
pub fn without_groups(node: &Node) -> Node {
    match &node.kind {
        _ if !node.has(Features::CAPTURE) => node.clone(),
        Kind::Capture(_, body) => without_groups(body),
        Kind::Forget(..) => Node::empty(),
        _ => node.map_children(without_groups),
    }
}

/// The node with `change` applied to each set that it consumes from or looks at.
pub fn map_sets(node: &Node, change: &impl Fn(&Set, Encoding) -> (Set, Encoding)) -> Node {
    if let Some((set, encoding)) = node.as_set() {
        let (set, encoding) = change(&set, encoding);
        return Node::unit(set, encoding);
    }
    match node.kind.as_look() {
        Some(Look::Word(edge, set, encoding)) => {
            let (set, encoding) = change(&set, encoding);
            Node::new(Kind::Look(Look::Word(edge, set, encoding)))
        }
        Some(Look::Unit { behind, negated, set, encoding }) => {
            let (set, encoding) = change(&set, encoding);
            Node::new(Kind::Look(Look::Unit { behind, negated, set, encoding }))
        }
        _ => node.map_children(|child| map_sets(child, change)),
    }
}

fn with_references_to_ascii(node: &Node) -> Node {
    match &node.kind {
        _ if !node.has(Features::BACKREF) => node.clone(),
        Kind::Backref(backref) => {
            let mut backref = backref.clone();
            if backref.folding != Folding::Exact && backref.folding != Folding::Turkish {
                backref.folding = Folding::Ascii;
            }
            (backref.encoding, backref.same_length) = (Encoding::Utf8, false);
            Node::new(Kind::Backref(backref))
        }
        _ => node.map_children(with_references_to_ascii),
    }
}

/// The node with each of its sets cut down to the characters of these texts.
pub fn within(node: &Node, texts: Texts) -> Node {
    let cut = map_sets(node, &|set, encoding| match encoding {
        // A byte beyond ASCII may be part of any character beyond it.
        Encoding::Bytes if !texts.is_ascii() && !set.is_ascii() => (set.clone(), encoding),
        _ => (set.intersection(texts.characters()), Encoding::Utf8),
    });
    if texts.is_ascii() { with_references_to_ascii(&cut) } else { cut }
}

/// One spelling for each assertion.
fn with_plain_assertions(node: &Node) -> Node {
    match &node.kind {
        Kind::Look(Look::Word(edge, ..)) if assertions::is_two_sided(*edge) => node.clone(),
        Kind::Look(look) => assertions::as_lookaround(look).unwrap_or_else(|| node.clone()),
        _ => node.map_children(with_plain_assertions),
    }
}

/// One branch for a lookbehind, if the order of its branches cannot show.
fn joined(branches: &mut Vec<Branch>) {
    for branch in branches.iter_mut().filter(|branch| reads_both_ways(&branch.body)) {
        branch.scan = Scan::Backward;
    }
    if branches.len() > 1 && branches.iter().all(|branch| reads_both_ways(&branch.body)) {
        let body = Node::alternation(branches.drain(..).map(|branch| branch.body));
        branches.push(Branch { body, scan: Scan::Backward });
    }
}

fn tidied(node: &Node) -> Node {
    let mut node = node.map_children(tidied);
    match &mut node.kind {
        Kind::Repeat(repeat, body) if is_like_perl(*repeat, body) => repeat.rule = LoopRule::Perl,
        Kind::Backref(backref) if backref.folding == Folding::Exact => backref.same_length = false,
        Kind::Behind { branches, .. } => joined(branches),
        Kind::Alternation(_) => return assertions::as_boundary(&node).unwrap_or(node),
        Kind::Concat(items) => return assertions::with_known_sides(items),
        _ => return node,
    }
    Node::new(node.kind)
}

/// A tree that means the same on these texts. Two that are equal mean the same.
pub fn of(root: &Node, texts: Texts) -> Node {
    within(&tidied(&within(&with_plain_assertions(root), texts)), texts)
}
