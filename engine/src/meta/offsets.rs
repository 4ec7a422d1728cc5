//! Groups that need no second pass, since each lies at a fixed distance from an end of the match.
//!
//! That is so if every group is a part of the pattern's outermost row, and all that stands before
//! one of its ends, or all that stands after it, has one length.

use crate::automata::program::Program;
use crate::automata::search::{Slot, Span};
use crate::hir::{Features, Kind, Node};
use crate::syntax::deep;
use crate::unicode::text::{Direction, Encoding};

/// A distance from the match's start, forwards, or from its end, backwards.
#[derive(Clone, Copy)]
struct Offset {
    direction: Direction,
    units: usize,
    /// `Bytes` if each of those units takes one.
    encoding: Encoding,
}

/// One for each slot from the third on.
pub struct Offsets(Vec<Offset>);

enum Segment<'n> {
    Slot(usize),
    Other(&'n Node),
}

fn flatten<'n>(node: &'n Node, row: &mut Vec<Segment<'n>>) -> Option<()> {
    match &node.kind {
        _ if !node.has(Features::CAPTURE) => row.push(Segment::Other(node)),
        Kind::Concat(items) => items.iter().try_for_each(|item| flatten(item, row))?,
        Kind::Capture(group, body) => {
            row.push(Segment::Slot(2 * *group as usize));
            flatten(body, row)?;
            row.push(Segment::Slot(2 * *group as usize + 1));
        }
        _ => return None,
    }
    Some(())
}

/// Notes the offset of each slot that has none yet, up to the first part whose length varies.
fn measure<'r>(
    parts: impl Iterator<Item = &'r Segment<'r>>,
    direction: Direction,
    offsets: &mut [Option<Offset>],
) {
    let mut offset = Offset { direction, units: 0, encoding: Encoding::Bytes };
    for part in parts {
        match *part {
            Segment::Slot(slot) => {
                let kept = &mut offsets[slot];
                *kept = kept.filter(|kept| kept.units <= offset.units).or(Some(offset));
            }
            Segment::Other(node) if node.max == Some(node.min) => {
                offset.units += node.min as usize;
                if node.min > 0 && node.has(Features::WIDE) {
                    offset.encoding = Encoding::Utf8;
                }
            }
            Segment::Other(_) => return,
        }
    }
}

impl Offsets {
    pub fn new(program: &Program) -> Option<Offsets> {
        let (root, mut row) = (&program.hir.root, Vec::new());
        deep::run(program.hir.nesting, || flatten(root, &mut row))?;
        let mut offsets = vec![None; 2 * program.group_count()];
        let slot_count = row.iter().filter(|part| matches!(part, Segment::Slot(_))).count();
        if slot_count + 2 != offsets.len() || root.has(Features::STATEFUL | Features::KEEP) {
            return None;
        }
        measure(row.iter(), Direction::Forward, &mut offsets);
        measure(row.iter().rev(), Direction::Backward, &mut offsets);
        let in_program_units = |offset: Offset| match program.encoding {
            Encoding::Bytes => Offset { encoding: Encoding::Bytes, ..offset },
            Encoding::Utf8 => offset,
        };
        offsets[2..]
            .iter()
            .map(|offset| offset.map(in_program_units))
            .collect::<Option<_>>()
            .map(Offsets)
    }

    #[inline]
    pub fn fill(&self, haystack: &[u8], (start, end): Span, slots: &mut [Slot]) {
        for (slot, &Offset { direction, units, encoding }) in slots[2..].iter_mut().zip(&self.0) {
            *slot = match (direction, encoding) {
                (Direction::Forward, Encoding::Bytes) => start + units,
                (Direction::Backward, Encoding::Bytes) => end - units,
                (Direction::Forward, _) => {
                    (0..units).fold(start, |at, _| encoding.after(haystack, at).1)
                }
                (Direction::Backward, _) => {
                    (0..units).fold(end, |at, _| encoding.before(haystack, at).1)
                }
            };
        }
    }
}
