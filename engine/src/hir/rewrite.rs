//! Simplifies the Hir without changing any match, its groups, or the order of preference.
//!
//! So `(a+)+` stays as it is, since its group would change, and so does `ab*b|ab*c`, since
//! `ab*(?:b|c)` prefers another match. Only a prefix that matches in one way is factored out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Features, Kind, LoopRule, Node, Repeat};
use crate::unicode::set::Set;
use crate::unicode::text::{Encoding, Unit};

/// Factoring adds a level to the tree each time, so it stops after this many.
const DEEPEST_FACTORING: usize = 8;

pub fn simplify(root: &Node) -> Node {
    // A verb can see alternations and choice points that nothing else can.
    let simpler = if root.has(Features::VERB) { root.clone() } else { rewrite(root, false, false) };
    debug_assert!(groups(&simpler) == groups(root), "a rewrite keeps every group");
    debug_assert!(
        (simpler.min, simpler.max) == (root.min, root.max),
        "a rewrite keeps the bounds on the length"
    );
    debug_assert!(
        !simpler.features.except(root.features).any(Features::IRREGULAR),
        "a rewrite adds nothing irregular"
    );
    simpler
}

fn groups(root: &Node) -> FxHashSet<u32> {
    let group =
        |node: &Node| if let Kind::Capture(group, _) = node.kind { Some(group) } else { None };
    root.descendants().filter_map(group).collect()
}

/// In a loop under regex's rule, the choice points on paths that consume nothing decide the
/// match. `in_empty_loop` keeps the nodes that have such paths as they are.
fn rewrite(node: &Node, in_empty_loop: bool, in_lookbehind: bool) -> Node {
    let in_lookbehind = in_lookbehind || matches!(node.kind, Kind::Behind { .. });
    let frozen = in_empty_loop && node.min == 0;
    let is_empty_loop = matches!(&node.kind,
        Kind::Repeat(Repeat { max: None, rule: LoopRule::Rust, .. }, body) if body.min == 0);
    let node = node.map_children(|child| rewrite(child, frozen || is_empty_loop, in_lookbehind));
    match node.kind {
        _ if frozen => node,
        Kind::Alternation(branches) => alternation(branches, 0, !in_lookbehind),
        Kind::Repeat(repeat, body) => self::repeat(repeat, *body),
        Kind::Atomic(body) if is_deterministic(&body) => *body,
        _ => node,
    }
}

/// Whether the node has at most one way to match at a position.
fn is_deterministic(node: &Node) -> bool {
    match &node.kind {
        Kind::Concat(items) => items.iter().all(is_deterministic),
        Kind::Capture(_, body) | Kind::ScriptRun(_, body) => is_deterministic(body),
        Kind::Repeat(repeat, body) => repeat.max == Some(repeat.min) && is_deterministic(body),
        Kind::Alternation(_) | Kind::Conditional(_) | Kind::Call { .. } | Kind::Detour(_) => false,
        _ => true,
    }
}

fn repeat(outer: Repeat, body: Node) -> Node {
    match &body.kind {
        _ if outer.min == 1 && outer.max == Some(1) => return body,
        _ if outer.max == Some(0) && !body.has(Features::CAPTURE) => return Node::empty(),
        // Greedy repeats of one unit offer every length in falling order, however they nest.
        Kind::Repeat(inner, unit) if unit.is_unit() && inner.greedy && outer.greedy => {
            let simple = |r: &Repeat| r.min <= 1 && matches!(r.max, None | Some(1));
            if simple(inner) && simple(&outer) {
                let (min, max) = (inner.min * outer.min, inner.max.and(outer.max));
                return Node::new(Kind::Repeat(Repeat { min, max, ..outer }, unit.clone()));
            }
        }
        _ => {}
    }
    Node::new(Kind::Repeat(outer, Box::new(body)))
}

/// Text that is read backwards does not tell alternatives apart by their starts, so they `may_move` only elsewhere.
fn alternation(branches: Vec<Node>, depth: usize, may_move: bool) -> Node {
    let mut flat = Vec::with_capacity(branches.len());
    for branch in branches {
        match branch.kind {
            Kind::Alternation(inner) => flat.extend(inner),
            _ => flat.push(branch),
        }
    }
    drop_repeated(&mut flat);
    if may_move && flat.len() > 2 {
        flat = gather(flat);
    }
    let factored = if depth < DEEPEST_FACTORING { factor(flat, depth, may_move) } else { flat };
    Node::alternation(merge_units(factored))
}

/// A later copy of an alternative can only fail as the earlier one did.
fn drop_repeated(branches: &mut Vec<Node>) {
    let mut seen = FxHashSet::default();
    let is_new: Vec<bool> = branches.iter().map(|branch| seen.insert(branch)).collect();
    let mut is_new = is_new.into_iter();
    branches.retain(|_| is_new.next().unwrap_or(true));
}

/// Moves each alternative up to the last one that starts with the same unit, where it passes only
/// alternatives that cannot match at the same place: `ab|c|ad` becomes `ab|ad|c`.
fn gather(branches: Vec<Node>) -> Vec<Node> {
    /// Sets with more members than this are not worth listing.
    const MOST_MEMBERS: usize = 4;
    // For each unit: the place of the latest group of alternatives that can start with it.
    let (mut places, mut groups) = (FxHashMap::<Unit, usize>::default(), Vec::<Vec<Node>>::new());
    for branch in branches {
        let units: Vec<Unit> = match branch.items().first().map(|first| &first.kind) {
            Some(&Kind::Char(c)) => vec![c.into()],
            Some(Kind::Class(set))
                if set.ranges().len() <= MOST_MEMBERS && set.len() <= MOST_MEMBERS =>
            {
                set.units().collect()
            }
            _ => Vec::new(),
        };
        let latest = units.iter().filter_map(|unit| places.get(unit).copied()).max();
        match latest.filter(|&place| groups[place][0].items()[0] == branch.items()[0]) {
            Some(place) => groups[place].push(branch),
            None => {
                if units.is_empty() {
                    places.clear();
                }
                places.extend(units.into_iter().map(|unit| (unit, groups.len())));
                groups.push(vec![branch]);
            }
        }
    }
    groups.into_iter().flatten().collect()
}

fn shared_prefix(a: &Node, b: &Node) -> usize {
    let is_plain = |node: &Node| node.is_unit() || matches!(node.kind, Kind::Look(_));
    a.items().iter().zip(b.items()).take_while(|(a, b)| is_plain(a) && a == b).count()
}

/// Joins neighbours that start alike: `ab|ac` becomes `a(?:b|c)`.
fn factor(branches: Vec<Node>, depth: usize, may_move: bool) -> Vec<Node> {
    let mut factored = Vec::new();
    let mut branches = branches.into_iter().peekable();
    while let Some(first) = branches.next() {
        let mut run = Vec::new();
        while let Some(next) = branches.next_if(|next| shared_prefix(&first, next) > 0) {
            run.push(next);
        }
        let Some(length) = run.iter().map(|other| shared_prefix(&first, other)).min() else {
            factored.push(first);
            continue;
        };
        debug_assert!(
            run.iter().all(|other| other.items().starts_with(&first.items()[..length])),
            "every alternative of a run starts with the prefix that is factored out"
        );
        let prefix = first.items()[..length].to_vec();
        let rests = [first].into_iter().chain(run).map(|branch| match branch.kind {
            Kind::Concat(items) => Node::concat(items.into_iter().skip(length)),
            _ => Node::empty(),
        });
        factored.push(Node::concat(prefix.into_iter().chain([alternation(
            rests.collect(),
            depth + 1,
            may_move,
        )])));
    }
    factored
}

/// Joins neighbours that are one character each: `a|[bc]` becomes `[a-c]`.
fn merge_units(branches: Vec<Node>) -> Vec<Node> {
    let is_char = |node: &Node| matches!(node.kind, Kind::Char(_) | Kind::Class(_));
    let mut merged = Vec::with_capacity(branches.len());
    let mut branches = branches.into_iter().peekable();
    while let Some(first) = branches.next() {
        if !is_char(&first) || !branches.peek().is_some_and(is_char) {
            merged.push(first);
            continue;
        }
        let run = [first].into_iter().chain(std::iter::from_fn(|| branches.next_if(is_char)));
        let sets: FxHashSet<Set> =
            run.filter_map(|node| node.as_set()).map(|(set, _)| set).collect();
        merged.push(Node::unit(
            Set::new(sets.iter().flat_map(|s| s.ranges()).copied()),
            Encoding::Utf8,
        ));
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::{Pcre2, Rust};
    use crate::hir::testing::node;

    #[track_caller]
    fn becomes(before: &str, after: &str) {
        assert_eq!(simplify(&node(Pcre2, before)), node(Pcre2, after), "{before}");
    }

    #[track_caller]
    fn stays(pattern: &str) {
        becomes(pattern, pattern);
    }

    #[test]
    fn trivial_repeats_go_unless_they_hold_a_group() {
        becomes("a{1}b{0}", "a");
        stays("(a){0}");
    }

    #[test]
    fn nested_greedy_repeats_of_a_unit_become_one() {
        becomes("(?:a+)+", "a+");
        becomes("(?:a+)?", "a*");
        becomes("(?:a?)?", "a?");
        stays("(?:a+?)+");
        stays("(?:a{2,})+");
        stays("(a+)+");
    }

    #[test]
    fn an_atomic_group_without_a_choice_goes() {
        becomes("(?>ab{2})", "ab{2}");
        stays("(?>ab*)");
    }

    #[test]
    fn nested_alternations_are_flattened() {
        becomes("ab|(?:cd|ef)", "ab|cd|ef");
    }

    #[test]
    fn a_later_copy_of_an_alternative_goes() {
        becomes("a+|b+|a+", "a+|b+");
    }

    #[test]
    fn alternatives_pass_only_those_that_start_differently() {
        becomes("ab|cd|ae", "a[be]|cd");
        stays("ab|.d|ae");
        stays("(?<=ab|cd|ae)");
    }

    #[test]
    fn only_a_prefix_that_matches_in_one_way_is_factored_out() {
        becomes("abcd|abef", "ab(?:cd|ef)");
        becomes("a|ab", "a(?:|b)");
        stays("a*b|a*c");
    }

    #[test]
    fn neighbouring_characters_become_a_class() {
        becomes("a|[bc]|de|f", "[a-c]|de|f");
    }

    #[test]
    fn a_verb_stops_every_rewrite() {
        stays("(?:a|b)(*PRUNE)");
    }

    #[test]
    fn empty_paths_stay_in_a_loop_that_can_see_them() {
        let pattern = "(?:a|b|)*";
        assert_eq!(simplify(&node(Rust, pattern)), node(Rust, pattern));
        becomes(pattern, "(?:[ab]|)*");
    }
}
