//! Rewrites atomic groups, backreferences and lookaround into what a DFA can do, where that is simple.
//!
//! A possessive run of one unit is a greedy one that the unit does not follow. That holds only for a
//! search that may read on to the haystack's end, since a run stops at the end of the range and a
//! lookahead does not. A group with a few possible texts becomes one alternative for each, in which
//! its backreferences are literals. A lookaround for a unit or an anchor, such as `(?<=;|^)`, becomes
//! a choice of assertions.
//!
//! Lookbehinds, and loops that can go round on empty text, see more than that, and are left alone.

use super::node::{Backref, Features, Kind, Node, Repeat};
use crate::unicode::fold::Folding;
use crate::unicode::text::Encoding;

pub const REWRITTEN: Features =
    Features::ATOMIC.union(Features::BACKREF).union(Features::LOOKAROUND);

const MOST_TEXTS: usize = 64;
/// Writing out the alternatives may make a tree of at most this many nodes.
const LARGEST_TREE: u32 = 4_000;
const MOST_GROUPS_WRITTEN_OUT: usize = 3;

pub fn regularize(root: &Node) -> Node {
    if root.has(Features::STATEFUL.except(Features::BACKREF)) {
        return root.clone();
    }
    with_groups_written_out(rewrite(root, &mut |node| {
        without_possession(node).or_else(|| as_assertions(node))
    }))
}

/// Only the rewrite of backreferences, which leaves a backtracker just the paths that it had.
pub fn with_groups_written_out(mut root: Node) -> Node {
    for _ in 0..MOST_GROUPS_WRITTEN_OUT {
        let Some(group) = root.descendants().find_map(|node| reference(node)?.groups.first())
        else {
            break;
        };
        let mentions = count_mentions(&root, *group);
        let written_out = rewrite(&root, &mut |node| write_out(node, *group, mentions));
        if written_out.size > LARGEST_TREE {
            break;
        }
        root = written_out;
    }
    root
}

/// Replaces each node that `change` has something for, from the leaves up.
fn rewrite(node: &Node, change: &mut impl FnMut(&Node) -> Option<Node>) -> Node {
    match &node.kind {
        _ if !node.has(REWRITTEN) => node.clone(),
        Kind::Behind { .. } => change(node).unwrap_or_else(|| node.clone()),
        Kind::Repeat(repeat, body) if body.min == 0 && repeat.max != Some(1) => node.clone(),
        _ => {
            let node = node.map_children(|child| rewrite(child, change));
            change(&node).unwrap_or(node)
        }
    }
}

fn without_possession(node: &Node) -> Option<Node> {
    let Kind::Atomic(body) = &node.kind else { return None };
    let Kind::Repeat(repeat, unit) = &body.kind else { return None };
    if !unit.is_unit() {
        return None;
    }
    let run = |min, max| Node::new(Kind::Repeat(Repeat { min, max, ..*repeat }, unit.clone()));
    let whole_run = |max| Node::concat([run(repeat.min, max), (**unit).clone().ahead(true)]);
    Some(match repeat.max {
        _ if !repeat.greedy || repeat.max == Some(repeat.min) => run(repeat.min, Some(repeat.min)),
        None => whole_run(None),
        Some(max) => Node::alternation([run(max, Some(max)), whole_run(Some(max - 1))]),
    })
}

fn as_assertions(node: &Node) -> Option<Node> {
    fn alternatives(body: &Node) -> &[Node] {
        if let Kind::Alternation(branches) = &body.kind {
            branches
        } else {
            std::slice::from_ref(body)
        }
    }
    let (branches, is_behind): (Vec<&Node>, bool) = match &node.kind {
        Kind::Ahead { negated: false, body } => (alternatives(body).iter().collect(), false),
        Kind::Behind { negated: false, branches } => {
            (branches.iter().flat_map(|branch| alternatives(&branch.body)).collect(), true)
        }
        _ => return None,
    };
    let assertion = |branch: &&Node| match branch.kind {
        Kind::Look(_) => Some((*branch).clone()),
        _ if !branch.is_unit() => None,
        _ if is_behind => Some((*branch).clone().behind(false)),
        _ => Some((*branch).clone().ahead(false)),
    };
    Some(Node::alternation(branches.iter().map(assertion).collect::<Option<Vec<_>>>()?))
}

fn reference(node: &Node) -> Option<&Backref> {
    if let Kind::Backref(reference) = &node.kind { Some(reference) } else { None }
}

/// How many nodes capture the group or refer to it.
fn count_mentions(root: &Node, group: u32) -> usize {
    let mentions = |node: &&Node| match &node.kind {
        Kind::Capture(number, _) => *number == group,
        Kind::Backref(reference) => reference.groups.contains(&group),
        _ => false,
    };
    root.descendants().filter(mentions).count()
}

/// If the node is a row that captures the group and then has all its other mentions: one alternative
/// for each text of the group.
fn write_out(node: &Node, group: u32, mentions: usize) -> Option<Node> {
    let Kind::Concat(items) = &node.kind else { return None };
    let (index, body) = items.iter().enumerate().find_map(|(index, item)| match &item.kind {
        Kind::Capture(number, body) if *number == group => Some((index, body)),
        _ => None,
    })?;
    let rest = Node::concat(items[index + 1..].iter().cloned());
    let texts =
        texts(body).filter(|texts| rest.size as usize * texts.len() <= LARGEST_TREE as usize)?;
    if count_mentions(&rest, group) + 1 != mentions {
        return None;
    }
    let alternative = |text: &String| {
        let literal = Node::concat(text.chars().map(|c| Node::new(Kind::Char(c))));
        let has_no_case = text.chars().all(|c| c.is_ascii() && !c.is_alphabetic());
        let as_literal = |backref: &Backref| {
            let is_exact = has_no_case || backref.folding == Folding::Exact;
            (backref.groups == [group] && !backref.backward && is_exact).then(|| literal.clone())
        };
        let rest = rewrite(&rest, &mut |node| as_literal(reference(node)?));
        let capture = Node::new(Kind::Capture(group, Box::new(literal)));
        (count_mentions(&rest, group) == 0).then(|| Node::concat([capture, rest]))
    };
    let alternatives: Vec<Node> = texts.iter().map(alternative).collect::<Option<_>>()?;
    Some(Node::concat(items[..index].iter().cloned().chain([Node::alternation(alternatives)])))
}

/// The texts that the node matches, in order of preference, if they are few and it tests nothing else.
fn texts(node: &Node) -> Option<Vec<String>> {
    let all = match &node.kind {
        Kind::Empty => vec![String::new()],
        Kind::Char(_) | Kind::Class(_) => {
            let (set, Encoding::Utf8) = node.as_set()? else { return None };
            set.units()
                .take(MOST_TEXTS + 1)
                .map(|unit| char::from_u32(unit).map(String::from))
                .collect::<Option<_>>()?
        }
        Kind::Alternation(branches) => {
            branches.iter().map(texts).collect::<Option<Vec<_>>>()?.concat()
        }
        Kind::Concat(items) => items.iter().try_fold(vec![String::new()], |starts, item| {
            let ends = texts(item).filter(|ends| starts.len() * ends.len() <= MOST_TEXTS)?;
            let joined = |start: &String| ends.iter().map(|end| format!("{start}{end}")).collect();
            Some(starts.iter().flat_map::<Vec<_>, _>(joined).collect())
        })?,
        Kind::Repeat(Repeat { min: 0, max: Some(1), greedy, .. }, body) if body.min > 0 => {
            let mut all = texts(body)?;
            all.insert(if *greedy { all.len() } else { 0 }, String::new());
            all
        }
        _ => return None,
    };
    (1..=MOST_TEXTS).contains(&all.len()).then_some(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::Pcre2;
    use crate::hir::testing::node;

    #[track_caller]
    fn becomes(before: &str, after: &str) {
        assert_eq!(regularize(&node(Pcre2, before)), node(Pcre2, after), "{before}");
    }

    #[test]
    fn a_possessive_run_is_one_that_its_unit_does_not_follow() {
        becomes("a++b", "a+(?!a)b");
        becomes("a{2,5}+", "a{5}|a{2,4}(?!a)");
        becomes("(?>a{2,}?)", "a{2}?");
    }

    #[test]
    fn a_group_with_few_texts_is_written_out() {
        becomes(r"x([ab]?)y\1", r"x(?|(a)ya|(b)yb|()y)");
        becomes(r"(?i)(['`])\1", r"(?|(')'|(`)`)");
    }

    #[test]
    fn a_lookaround_for_a_unit_or_an_anchor_is_a_choice_of_assertions() {
        becomes(r"a(?=;|\z)", r"a(?:(?=;)|\z)");
    }

    #[test]
    fn the_rest_stays() {
        for pattern in
            [r"(a+)\1", r"(?i)(a)\1", r"(?:(a)\1)?\1", "(?:ab)++", "(?:a*+)*", r"(a)(?<=\1)"]
        {
            becomes(pattern, pattern);
        }
    }
}
