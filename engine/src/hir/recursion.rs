//! Finds recursion that can never end, for the dialect that refuses it before any search.

use super::Hir;
use super::node::{ConditionTest, Features, Kind, Node};

/// Says what is wrong with the pattern's calls, if anything certainly is.
pub fn fault(hir: &Hir) -> Option<&'static str> {
    let bodies = hir.subroutines();
    if !least_fixed_point(&bodies, can_end)[0] {
        return Some("this recursion never ends");
    }
    let settled = least_fixed_point(&bodies, calls_only_settled_groups_first);
    let mut entered = vec![0];
    reachable_calls(&hir.root, &mut entered);
    entered
        .iter()
        .any(|&group| !settled[group as usize])
        .then_some("this recurs before it consumes anything")
}

/// The groups that `holds` is true of, given only the groups that it is already known of.
fn least_fixed_point(bodies: &[Option<&Node>], holds: fn(&Node, &[bool]) -> bool) -> Vec<bool> {
    let mut known = vec![false; bodies.len()];
    loop {
        let mut changed = false;
        for group in (0..bodies.len()).rev().chain(0..bodies.len()) {
            if !known[group] && bodies[group].is_none_or(|body| holds(body, &known)) {
                (known[group], changed) = (true, true);
            }
        }
        if !changed {
            return known;
        }
    }
}

fn all_children(node: &Node, mut holds: impl FnMut(&Node) -> bool) -> bool {
    let mut all = true;
    node.kind.for_each_child(|child| all = all && holds(child));
    all
}

fn can_end(node: &Node, ending: &[bool]) -> bool {
    match &node.kind {
        _ if !node.has(Features::CALL) => true,
        Kind::Call { group, .. } => ending[*group as usize],
        Kind::Repeat(repeat, _) if repeat.min == 0 => true,
        Kind::Alternation(_) | Kind::Behind { .. } => {
            !all_children(node, |child| !can_end(child, ending))
        }
        Kind::Conditional(conditional) => {
            can_end(&conditional.no, ending)
                || all_children(node, |c| *c == conditional.no || can_end(c, ending))
        }
        _ => all_children(node, |child| can_end(child, ending)),
    }
}

/// Calls and backreferences count as consuming, so that only certain faults are found.
fn calls_only_settled_groups_first(node: &Node, settled: &[bool]) -> bool {
    let recurse = |child: &Node| calls_only_settled_groups_first(child, settled);
    let may_consume = |item: &Node| item.min > 0 || item.has(Features::CALL | Features::BACKREF);
    match &node.kind {
        _ if !node.has(Features::CALL) => true,
        Kind::Call { group, .. } => settled[*group as usize],
        Kind::Repeat(repeat, _) if repeat.max == Some(0) => true,
        Kind::Concat(items) => {
            let first = items.iter().position(may_consume).map_or(items.len(), |index| index + 1);
            items[..first].iter().all(recurse)
        }
        Kind::Conditional(conditional) => match &conditional.test {
            ConditionTest::Matches(test) if may_consume(test) => {
                recurse(test) && recurse(&conditional.no)
            }
            _ => all_children(node, recurse),
        },
        _ => all_children(node, recurse),
    }
}

/// Collects the groups that the pattern enters or calls outside of `{0}` and `DEFINE`.
fn reachable_calls(node: &Node, groups: &mut Vec<u32>) {
    match &node.kind {
        Kind::Repeat(repeat, _) if repeat.max == Some(0) => return,
        Kind::Call { group, .. } | Kind::Capture(group, _) => groups.push(*group),
        _ => {}
    }
    node.kind.for_each_child(|child| reachable_calls(child, groups));
}
