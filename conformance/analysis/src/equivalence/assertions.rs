//! Assertions as lookaround, and word boundaries whose neighbours settle one side.

use rexam_engine::internals::hir::{Features, Kind, Look, Node, edges};
use rexam_engine::internals::syntax::ast::WordEdge;
use rexam_engine::internals::{Direction, Encoding, Set};

/// Whether it is `\b` or `\B`, each of which can hold in two ways.
pub fn is_two_sided(edge: WordEdge) -> bool {
    matches!(edge, WordEdge::Either | WordEdge::Neither)
}

fn boundary(edge: WordEdge, word: &Node) -> Node {
    let sides = |is_word_before: bool, is_word_after: bool| {
        Node::concat([word.clone().behind(!is_word_before), word.clone().ahead(!is_word_after)])
    };
    match edge {
        WordEdge::Either => Node::alternation([sides(true, false), sides(false, true)]),
        WordEdge::Neither => Node::alternation([sides(true, true), sides(false, false)]),
        WordEdge::Start => sides(false, true),
        WordEdge::End => sides(true, false),
        WordEdge::StartHalf => word.clone().behind(true),
        WordEdge::EndHalf => word.clone().ahead(true),
    }
}

/// What the assertion means in valid UTF-8, said with lookaround and the two ends of the text.
pub fn as_lookaround(look: &Look) -> Option<Node> {
    let one_of = |members: &[u8]| Node::unit(Set::of(members.iter().copied()), Encoding::Utf8);
    let none_of = |members: &[u8]| {
        Node::unit(Set::of(members.iter().copied()).complement(Encoding::Utf8), Encoding::Utf8)
    };
    let end = |look| Node::new(Kind::Look(look));
    let outside_crlf =
        || Node::alternation([one_of(b"\r").behind(true), one_of(b"\n").ahead(true)]);
    Some(match look {
        Look::Start | Look::End => return None,
        Look::LineStart(byte) | Look::LineEnd(byte) if !byte.is_ascii() => return None,
        Look::SomeText => {
            Node::alternation([none_of(b"").behind(false), none_of(b"").ahead(false)])
        }
        Look::EndOrFinalLf => {
            Node::concat([one_of(b"\n").repeated(0, Some(1)), end(Look::End)]).ahead(false)
        }
        Look::LineStart(byte) => none_of(&[*byte]).behind(true),
        Look::LineEnd(byte) => none_of(&[*byte]).ahead(true),
        Look::InnerLineStart => {
            let inner = Node::concat([one_of(b"\n").behind(false), end(Look::End).ahead(true)]);
            Node::alternation([end(Look::Start), inner])
        }
        Look::CrlfStart => Node::concat([none_of(b"\r\n").behind(true), outside_crlf()]),
        Look::CrlfEnd => Node::concat([none_of(b"\r\n").ahead(true), outside_crlf()]),
        Look::Word(edge, word, encoding) => boundary(*edge, &Node::unit(word.clone(), *encoding)),
        Look::Unit { behind, negated, set, encoding } => {
            let unit = Node::unit(set.clone(), *encoding);
            if *behind { unit.behind(*negated) } else { unit.ahead(*negated) }
        }
    })
}

/// The `\b` or `\B` that this alternation spells out, if it does.
pub fn as_boundary(node: &Node) -> Option<Node> {
    let Kind::Alternation(branches) = &node.kind else { return None };
    let Look::Unit { set, encoding, .. } = branches[0].items().first()?.kind.as_look()? else {
        return None;
    };
    let looks = |node: &Node| -> Vec<Vec<Option<Look>>> {
        let Kind::Alternation(branches) = &node.kind else { return Vec::new() };
        let of_branch =
            |branch: &Node| branch.items().iter().map(|item| item.kind.as_look()).collect();
        branches.iter().map(of_branch).collect()
    };
    let word = Node::unit(set.clone(), encoding);
    let mut edges = [WordEdge::Either, WordEdge::Neither].into_iter();
    let edge = edges.find(|&edge| looks(&boundary(edge, &word)) == looks(node))?;
    Some(Node::new(Kind::Look(Look::Word(edge, set, encoding))))
}

/// A lookaround on one side in place of `\b` or `\B`, if the node on the other side always has a
/// word character there, or never.
pub fn one_sided(look: &Look, before: Option<&Node>, after: Option<&Node>) -> Option<Look> {
    let Look::Word(edge, word, encoding) = look else { return None };
    let is_word = |neighbour: Option<&Node>, direction| {
        let units = edges::units(neighbour?, direction)?;
        let is_outside = !units.intersects(word);
        (is_outside || units.difference(word).is_empty()).then_some(!is_outside)
    };
    let (behind, is_other_side_word) = match is_word(after, Direction::Forward) {
        Some(is_word) => (true, is_word),
        None => (false, is_word(before, Direction::Backward)?),
    };
    let negated = is_other_side_word == (*edge == WordEdge::Either);
    let unit = Look::Unit { behind, negated, set: word.clone(), encoding: *encoding };
    is_two_sided(*edge).then_some(unit)
}

/// The items in sequence, with each boundary [one-sided](one_sided) that can be.
pub fn with_known_sides(items: &[Node]) -> Node {
    let simplified = |(index, item): (usize, &Node)| {
        let Kind::Look(look) = &item.kind else { return item.clone() };
        let (before, after) = (items[..index].last(), items.get(index + 1));
        one_sided(look, before, after)
            .map_or_else(|| item.clone(), |simpler| Node::new(Kind::Look(simpler)))
    };
    Node::concat(items.iter().enumerate().map(simplified))
}

/// The units that can come first in these nodes, and in `beyond` if they consume nothing.
fn first_units<'n>(
    nodes: impl Iterator<Item = &'n Node>,
    direction: Direction,
    beyond: Option<&Set>,
) -> Option<Set> {
    let mut all = Set::empty();
    for node in nodes.filter(|node| node.max != Some(0)) {
        let consuming = match &node.kind {
            Kind::Repeat(_, body) if node.min == 0 => body,
            _ => node,
        };
        all = all.union(&edges::units(consuming, direction)?);
        if node.min > 0 {
            return Some(all);
        }
    }
    Some(all.union(beyond?))
}

/// The node with each assertion cut down to the units that can be beside it. `before` and `after`
/// have those beside the node, where the pattern says so.
pub fn within_neighbours(node: &Node, before: Option<&Set>, after: Option<&Set>) -> Node {
    match (&node.kind, before, after) {
        _ if !node.has(Features::LOOK)
            || node.has(Features::VERB | Features::CALL | Features::HIGH_BYTE) =>
        {
            node.clone()
        }
        (Kind::Look(Look::Word(edge, word, encoding)), Some(before), Some(after)) => {
            let word = word.intersection(&before.union(after));
            Node::new(Kind::Look(Look::Word(*edge, word, *encoding)))
        }
        (Kind::Capture(..) | Kind::Alternation(_), ..) => {
            node.map_children(|child| within_neighbours(child, before, after))
        }
        (Kind::Repeat(repeat, _), ..) if repeat.max == Some(1) => {
            node.map_children(|child| within_neighbours(child, before, after))
        }
        (Kind::Concat(items), ..) => Node::concat(items.iter().enumerate().map(|(index, item)| {
            if !item.has(Features::LOOK) {
                return item.clone();
            }
            let before = first_units(items[..index].iter().rev(), Direction::Backward, before);
            let after = first_units(items[index + 1..].iter(), Direction::Forward, after);
            within_neighbours(item, before.as_ref(), after.as_ref())
        })),
        _ => node.clone(),
    }
}
