//! Erases the marks of a dialect that cannot change an answer, so that two trees can be equal.

use rexam_engine::internals::hir::{Features, Hir, Kind, LoopRule, Node, Scan};
use rexam_engine::internals::unicode::fold::Folding;

fn normal(node: &Node) -> Node {
    let mut node = node.map_children(normal);
    match &mut node.kind {
        Kind::Repeat(repeat, body) if repeat.max.is_some() || body.min > 0 => {
            repeat.rule = LoopRule::Perl
        }
        Kind::Backref(backref) if backref.folding == Folding::Exact => backref.same_length = false,
        Kind::Behind { branches, .. } => {
            let order_matters = Features::STATEFUL | Features::ATOMIC | Features::CAPTURE;
            let plain = branches.iter_mut().filter(|branch| !branch.body.has(order_matters));
            plain.for_each(|branch| branch.scan = Scan::Backward);
        }
        _ => {}
    }
    node
}

pub fn are_equal([a, b]: [&Hir; 2]) -> bool {
    let steps_alike = a.stepping_breaks_continuation == b.stepping_breaks_continuation;
    (steps_alike || !a.root.has(Features::SEARCH_START)) && normal(&a.root) == normal(&b.root)
}

/// Whether the dialect's own engine may answer otherwise than the tree says.
pub fn is_left_open(hir: &Hir) -> bool {
    hir.root.descendants().any(|node| match &node.kind {
        Kind::Repeat(repeat, body) => {
            hir.unspecified.loop_rule && repeat.max.is_none() && body.min == 0
        }
        Kind::Behind { branches, .. } => {
            let varies = branches.iter().any(|own| {
                own.body.max != Some(branches[0].body.min) || own.body.max != Some(own.body.min)
            });
            hir.unspecified.lookbehind_groups && varies && node.has(Features::CAPTURE)
        }
        Kind::Verb(..) => hir.unspecified.hopeless_attempts,
        Kind::Call { .. } => hir.unspecified.call_depth.is_some(),
        _ => false,
    })
}
