//! Erases the marks of a dialect that cannot change an answer, so that two trees can be equal.

use rexam_engine::internals::hir::{Features, Hir, Kind, LoopRule, Node, Repeat, Scan};
use rexam_engine::internals::unicode::fold::Folding;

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

fn normal(node: &Node) -> Node {
    let mut node = node.map_children(normal);
    match &mut node.kind {
        Kind::Repeat(repeat, body) if is_like_perl(*repeat, body) => repeat.rule = LoopRule::Perl,
        Kind::Backref(backref) if backref.folding == Folding::Exact => backref.same_length = false,
        Kind::Behind { branches, .. } => {
            let plain = branches.iter_mut().filter(|branch| reads_both_ways(&branch.body));
            plain.for_each(|branch| branch.scan = Scan::Backward);
        }
        _ => {}
    }
    node
}

pub fn are_equal([a, b]: [&Hir; 2]) -> bool {
    normal(&a.root) == normal(&b.root)
}

/// Whether the two go on from one match to the next alike.
pub fn step_alike([a, b]: [&Hir; 2]) -> bool {
    let continue_alike = a.stepping_breaks_continuation == b.stepping_breaks_continuation;
    let pass_crlf_alike = a.crlf_is_one_newline == b.crlf_is_one_newline
        || a.root.min > 0 && !a.root.has(Features::KEEP);
    (continue_alike || !a.root.has(Features::SEARCH_START)) && pass_crlf_alike
}

/// Whether the dialect's own engine may answer otherwise than the tree says.
pub fn is_left_open(hir: &Hir) -> bool {
    let may_fold_to_several = hir.unspecified.multi_character_folding && hir.has_caseless_part;
    hir.splits_pairs
        || may_fold_to_several
        || hir.root.descendants().any(|node| match &node.kind {
            Kind::Repeat(repeat, body) => {
                let may_mix_rules = hir.unspecified.loop_rule && repeat.max.is_none();
                let may_end_early =
                    hir.unspecified.end_of_empty_repeats && repeat.max.is_none_or(|max| max > 1);
                (may_mix_rules || may_end_early) && body.min == 0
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
