//! The units that a node's text can start or end with.

use super::node::{Kind, Node};
use crate::unicode::set::{Set, UnitRange};
use crate::unicode::text::Direction;

/// Every unit that a match can consume first when it is read in this direction. There is no answer if
/// a match may be empty, or if its first unit depends on groups or verbs.
pub fn units(node: &Node, direction: Direction) -> Option<Set> {
    let mut ranges = Vec::new();
    (node.min > 0).then(|| collect(node, direction, &mut ranges))??;
    Some(Set::new(ranges))
}

/// The units next to the position that a lookaround's body can match at.
pub fn of_lookaround(node: &Node) -> Option<Set> {
    match &node.kind {
        Kind::Ahead { body, .. } => units(body, Direction::Forward),
        Kind::Behind { branches, .. } => {
            let mut ranges = Vec::new();
            for branch in branches {
                ranges.extend(units(&branch.body, Direction::Backward)?.ranges());
            }
            Some(Set::new(ranges))
        }
        _ => None,
    }
}

fn collect(node: &Node, direction: Direction, ranges: &mut Vec<UnitRange>) -> Option<()> {
    match &node.kind {
        Kind::Char(c) => ranges.push(((*c).into(), (*c).into())),
        Kind::Class(set) | Kind::Byte(set) => ranges.extend(set.ranges()),
        Kind::Concat(items) => {
            let consumes = |item: &Node| item.min > 0;
            let reachable = match direction {
                Direction::Forward => {
                    &items[..items.iter().position(consumes).map_or(items.len(), |first| first + 1)]
                }
                Direction::Backward => &items[items.iter().rposition(consumes).unwrap_or(0)..],
            };
            reachable.iter().try_for_each(|item| collect(item, direction, ranges))?;
        }
        Kind::Alternation(branches) => {
            branches.iter().try_for_each(|branch| collect(branch, direction, ranges))?
        }
        Kind::Repeat(_, body) | Kind::Capture(_, body) | Kind::Atomic(body) => {
            collect(body, direction, ranges)?
        }
        Kind::Verb(..) => return None,
        _ if node.max == Some(0) => {}
        _ => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::Pcre2;
    use crate::hir::testing::node;

    #[test]
    fn optional_items_let_the_next_one_show() {
        let both = |pattern| {
            [Direction::Forward, Direction::Backward]
                .map(|direction| units(&node(Pcre2, pattern), direction))
        };
        assert_eq!(both(r"\ba?(b|c)de*"), [Some(Set::of(*b"abc")), Some(Set::of(*b"de"))]);
        assert_eq!(both(r"(a)\1"), [Some(Set::of(*b"a")), None]);
        assert_eq!(both("a*"), [None, None]);
    }
}
