//! Rewrites code points as the bytes of their UTF-8, for patterns that test both kinds of unit.

use super::node::{Features, Kind, Node};
use crate::unicode::set::{Set, UnitRange};
use crate::unicode::text::{Encoding, Unit};

/// For each length of sequence: its first and last code point, and the marks of its lead byte.
const LENGTHS: [(Unit, Unit, Unit); 4] =
    [(0, 0x7F, 0), (0x80, 0x7FF, 0xC0), (0x800, 0xFFFF, 0xE0), (0x1_0000, 0x10_FFFF, 0xF0)];

pub fn to_bytes(node: &Node) -> Node {
    match node.as_set() {
        _ if !node.has(Features::WIDE) => node.clone(),
        Some((set, _)) => {
            let by_length = LENGTHS.iter().zip(0..).flat_map(|(&(first, last, marks), tail)| {
                branches(set.intersection(&Set::new([(first, last)])).ranges(), marks, tail)
            });
            Node::alternation(by_length)
        }
        None => node.map_children(to_bytes),
    }
}

/// The same, but a lookaround for one character stays an assertion, so a regular pattern stays one.
pub fn to_regular_bytes(node: &Node) -> Node {
    match node.kind.as_look() {
        Some(look) => Node::new(Kind::Look(look)),
        None if node.is_unit() || !node.has(Features::WIDE) => to_bytes(node),
        None => node.map_children(to_regular_bytes),
    }
}

/// Whether no node consumes a code point beyond ASCII. Assertions may still test one.
pub fn is_lowered(root: &Node) -> bool {
    !root.has(Features::WIDE)
        || !root.descendants().any(|node| node.is_unit() && node.has(Features::WIDE))
}

/// An upper bound on the size of `to_bytes(node)`.
pub fn lowered_size(node: &Node) -> usize {
    let mut size = match &node.kind {
        Kind::Class(set) if !set.is_ascii() => 4 * set.ranges().len() + 32,
        Kind::Char(c) => c.len_utf8(),
        _ => 1,
    };
    node.kind.for_each_child(|child| size = size.saturating_add(lowered_size(child)));
    match &node.kind {
        Kind::Repeat(repeat, body) => size.saturating_mul(repeat.copies(body) as usize),
        _ => size,
    }
}

/// Alternatives with distinct first bytes, each followed by `tail` continuation bytes.
fn branches(ranges: &[UnitRange], marks: Unit, tail: u32) -> Vec<Node> {
    let shift = 6 * tail;
    let low_bits = (1 << shift) - 1;
    let mut rests: Vec<(Unit, Vec<UnitRange>)> = Vec::new();
    for &(low, high) in ranges {
        for first in low >> shift..=high >> shift {
            let base = first << shift;
            let rest = (low.max(base) & low_bits, high.min(base | low_bits) & low_bits);
            match rests.last_mut() {
                Some((last, ranges)) if *last == first => ranges.push(rest),
                _ => rests.push((first, vec![rest])),
            }
        }
    }
    rests.sort_by(|a, b| a.1.cmp(&b.1));
    let branch = |alike: &[(Unit, Vec<UnitRange>)]| {
        let first =
            Node::unit(Set::of(alike.iter().map(|(first, _)| first | marks)), Encoding::Bytes);
        let rest = (tail > 0).then(|| Node::alternation(branches(&alike[0].1, 0x80, tail - 1)));
        Node::concat([first].into_iter().chain(rest))
    };
    rests.chunk_by(|a, b| a.1 == b.1).map(branch).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(ranges: &[UnitRange]) -> Node {
        Node::concat(ranges.iter().map(|&range| Node::unit(Set::new([range]), Encoding::Bytes)))
    }

    #[test]
    fn a_character_becomes_its_utf8() {
        let euro = Node::new(Kind::Char('€'));
        assert_eq!(to_bytes(&euro), bytes(&[(0xE2, 0xE2), (0x82, 0x82), (0xAC, 0xAC)]));
        assert!(!is_lowered(&euro));
        assert!(is_lowered(&to_bytes(&euro)));
    }

    #[test]
    fn a_class_is_split_by_length_and_shares_equal_tails() {
        let class = Node::unit(Set::new([(0x70, 0x7FF)]), Encoding::Utf8);
        let lengths = [bytes(&[(0x70, 0x7F)]), bytes(&[(0xC2, 0xDF), (0x80, 0xBF)])];
        assert_eq!(to_bytes(&class), Node::alternation(lengths));
    }
}
