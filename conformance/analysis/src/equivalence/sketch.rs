//! A rough copy of a pattern that is small and regular enough for the automata.
//!
//! It proves nothing. A text that tells two sketches apart is only a good guess at a witness.

use rexam_engine::internals::hir::{ConditionTest, Features, Kind, Node, Repeat};

use super::{bytes, fates};

/// The optional rounds that a count keeps.
const SPARE_ROUNDS: u32 = 2;
/// How many references and calls are written out within one another.
const DEEPEST_COPY: usize = 2;
/// The branches that an alternation keeps if it is beside the point.
const SPARE_BRANCHES: usize = 3;
const MOST_CLOSE_UPS: usize = 8;
/// A larger group is not copied for a reference to it.
const LARGEST_COPY: u32 = 500;

fn group_of(root: &Node, wanted: u32) -> Option<&Node> {
    let is_wanted = |node: &&Node| matches!(node.kind, Kind::Capture(group, _) if group == wanted);
    if wanted == 0 { Some(root) } else { root.descendants().find(is_wanted) }
}

fn of_part(node: &Node, root: &Node, copies: usize) -> Node {
    let inner = |node: &Node| of_part(node, root, copies);
    let copy_of = |group: u32| {
        let is_small = |node: &&Node| copies < DEEPEST_COPY && node.size <= LARGEST_COPY;
        let group = group_of(root, group).filter(is_small);
        group.map_or_else(Node::fail, |referred| of_part(referred, root, copies + 1))
    };
    match &node.kind {
        Kind::Byte(set) => bytes::ascii_part(set),
        Kind::Repeat(repeat, body) if repeat.max.is_none() => {
            let whole =
                if let Kind::Byte(set) = &body.kind { bytes::whole_characters(set) } else { None };
            Node::new(Kind::Repeat(*repeat, Box::new(whole.unwrap_or_else(|| inner(body)))))
        }
        Kind::Repeat(repeat, body) => {
            let max = repeat.max.map(|max| max.min(repeat.min.saturating_add(SPARE_ROUNDS)));
            Node::new(Kind::Repeat(Repeat { max, ..*repeat }, Box::new(inner(body))))
        }
        Kind::Capture(_, body) | Kind::ScriptRun(_, body) => inner(body),
        Kind::Backref(backref) => copy_of(backref.groups[0]),
        Kind::Call { group, .. } => copy_of(*group),
        Kind::Conditional(conditional) => {
            let test = if let ConditionTest::Matches(test) = &conditional.test {
                inner(test)
            } else {
                Node::empty()
            };
            Node::alternation([
                Node::concat([test, inner(&conditional.yes)]),
                inner(&conditional.no),
            ])
        }
        Kind::Behind { .. } => {
            let behind = node.map_children(inner);
            if fates::obstacle(&behind).is_some() { Node::empty() } else { behind }
        }
        Kind::Forget(..)
        | Kind::Detour(_)
        | Kind::NotEmpty { .. }
        | Kind::Keep
        | Kind::Verb(..) => Node::empty(),
        _ => node.map_children(inner),
    }
}

/// It has no groups. Counts are cut short, a lone byte is ASCII, and a reference is a copy of its group.
pub fn of(root: &Node) -> Node {
    let sketch = of_part(root, root, 0);
    debug_assert!(!sketch.has(Features::STATEFUL | Features::CAPTURE));
    sketch
}

/// Just enough of a sketch to get through it.
fn skeleton(node: &Node) -> Node {
    match &node.kind {
        Kind::Repeat(repeat, body) if repeat.min == 0 && !body.is_unit() => Node::empty(),
        Kind::Alternation(branches) => {
            let mut kept: Vec<Node> = branches.iter().map(skeleton).collect();
            kept.sort_by_key(|branch| branch.size);
            Node::alternation(kept.into_iter().take(SPARE_BRANCHES))
        }
        _ => node.map_children(skeleton),
    }
}

fn children(node: &Node) -> Vec<&Node> {
    let mut all = Vec::new();
    node.kind.for_each_child(|child| all.push(child));
    all
}

/// For a few of the places where two sketches differ, the two cut down to one way through that place.
pub fn close_ups(a: &Node, b: &Node) -> Vec<[Node; 2]> {
    let (ours, theirs) = (children(a), children(b));
    let emptied = |node: &Node| node.map_children(|_| Node::fail());
    if ours.is_empty() || emptied(a) != emptied(b) {
        return vec![[a.clone(), b.clone()]];
    }
    let mut all = Vec::new();
    for place in (0..ours.len()).filter(|&place| ours[place] != theirs[place]) {
        let in_context = |part: Node| {
            let mut places = 0..;
            match a.kind {
                Kind::Alternation(_) => part,
                _ => a.map_children(|child| {
                    if places.next() == Some(place) { part.clone() } else { skeleton(child) }
                }),
            }
        };
        // One place must not use up the share of all the others.
        let share = (MOST_CLOSE_UPS - all.len()).div_ceil(2);
        let inner = close_ups(ours[place], theirs[place]).into_iter().take(share);
        all.extend(inner.map(|pair| pair.map(in_context)));
        if all.len() == MOST_CLOSE_UPS {
            break;
        }
    }
    all
}
