//! Patterns over the units of UTF-16, beside patterns over characters.
//!
//! Such a pattern has a stand-in for each half of a pair. The other pattern is written over the same
//! units, and the two are compared on texts in which the halves come in pairs. They are the same if
//! every attempt between two characters has one result, and no search gets a match from inside one.

use rexam_engine::internals::hir::regularize::regularize;
use rexam_engine::internals::hir::{Hir, Kind, Look, Node};
use rexam_engine::internals::unicode::code_units::{SURROGATES, joined, stand_ins, units_of};
use rexam_engine::internals::{Encoding, Set};

use super::assertions;
use super::normal_form::{map_sets, without_groups};
use super::restriction::astral;

const FIRST_LOW: u32 = 0xDC00;
/// How many characters share one high half.
const ROW: u32 = 0x400;

fn unit(set: Set) -> Node {
    Node::unit(set, Encoding::Utf8)
}

fn highs() -> Set {
    units_of(&Set::new([(SURROGATES.0, FIRST_LOW - 1)]))
}

fn lows() -> Set {
    units_of(&Set::new([(FIRST_LOW, SURROGATES.1)]))
}

fn halves() -> Set {
    highs().union(&lows())
}

/// The set over units as one over characters, if it has every half or none.
fn whole_characters(set: &Set) -> Option<Set> {
    match set.intersection(&halves()) {
        some if some.is_empty() => Some(set.clone()),
        some => (some == halves()).then(|| set.union(&astral())),
    }
}

/// What the pattern would mean if each of its sets took a whole character for a half. `None` if a
/// set has only some halves.
pub fn as_characters(hir: &Hir) -> Option<Node> {
    if !hir.has_halves() {
        return Some(hir.root.clone());
    }
    let is_partial = std::cell::Cell::new(false);
    let root = map_sets(&hir.root, &|set, encoding| {
        let whole = whole_characters(set);
        is_partial.set(is_partial.get() || whole.is_none());
        (whole.unwrap_or_else(Set::empty), encoding)
    });
    (!is_partial.get()).then_some(root)
}

/// The characters that a high half from one set and a low half from the other make.
pub fn paired(first: &Hir, second: &Hir) -> Option<Node> {
    let offsets = |hir: &Hir, kind: Set| {
        let (set, _) = hir.root.as_set().filter(|_| hir.has_halves())?;
        let from_lowest = |&(low, high): &(u32, u32)| (low % ROW, high % ROW);
        let offsets = Set::new(set.ranges().iter().map(from_lowest));
        set.difference(&kind).is_empty().then_some(offsets)
    };
    let (rows, columns) = (offsets(first, highs())?, offsets(second, lows())?);
    let starts = rows.units().map(|row| 0x1_0000 + row * ROW);
    let in_row =
        |start: u32| columns.ranges().iter().map(move |(low, high)| (start + low, start + high));
    Some(unit(Set::new(starts.flat_map(in_row))))
}

/// One character of the set, as one unit or as two.
fn in_units(set: &Set) -> Node {
    let half =
        |code: u32, index| stand_ins(code).into_iter().flatten().nth(index).map_or(0, u32::from);
    let mut branches = vec![unit(set.difference(&astral()))];
    for &(mut low, high) in set.intersection(&astral()).ranges() {
        while low <= high {
            let has_whole_rows = low % ROW == 0 && high - low >= ROW - 1;
            let end =
                if has_whole_rows { (high + 1) / ROW * ROW - 1 } else { high.min(low | (ROW - 1)) };
            branches.push(Node::concat(
                [0, 1].map(|index| unit(Set::new([(half(low, index), half(end, index))]))),
            ));
            low = end + 1;
        }
    }
    Node::alternation(branches)
}

fn over_units(node: &Node) -> Node {
    match (node.as_set(), &node.kind) {
        (Some((set, _)), _) if set.intersects(&astral()) => in_units(&set),
        (_, Kind::Look(look)) if look.sets().iter().any(|set| set.intersects(&astral())) => {
            assertions::as_lookaround(look).map_or_else(|| node.clone(), |plain| over_units(&plain))
        }
        _ => node.map_children(over_units),
    }
}

/// Holds between two characters, if the rest of the text has its halves in pairs.
fn between_characters() -> Node {
    let character = in_units(&Set::all(Encoding::Utf8));
    let start = Node::new(Kind::Look(Look::Start));
    let rest =
        Node::concat([character.clone().repeated(0, None), Node::new(Kind::Look(Look::End))]);
    Node::concat([Node::alternation([start, character.behind(false)]), rest.ahead(false)])
}

/// Matches where a search would fail before a character, and succeed inside it.
fn from_inside(hir: &Hir) -> Node {
    if !hir.has_halves() {
        return Node::fail();
    }
    let root = without_groups(&regularize(&hir.root));
    Node::concat([between_characters(), root.clone().ahead(true), unit(highs()), root])
}

/// Two pairs of patterns over units. The originals are the same if each pair is.
pub fn questions(hirs: [&Hir; 2]) -> [[Node; 2]; 2] {
    let attempt = |hir: &Hir| {
        let root = if hir.has_halves() { hir.root.clone() } else { over_units(&hir.root) };
        Node::concat([between_characters(), root])
    };
    [hirs.map(attempt), hirs.map(from_inside)]
}

/// The text that one over units stands for. A half without its partner is left out.
pub fn as_text(units: &str) -> String {
    joined(units.as_bytes()).utf8_chunks().map(|chunk| chunk.valid()).collect()
}
