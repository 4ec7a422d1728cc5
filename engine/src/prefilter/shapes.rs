//! Describes how some nodes' text can begin, as a few sequences of byte sets.
//!
//! Such a sequence is a shape, and it fits a text whose first bytes each lie in their set. Whatever
//! the nodes match fits one of their shapes. Cutting a shape short or widening its sets keeps that
//! true, and is how their length and number are bounded, at the price of more false alarms.

use super::odds::Odds;
use crate::hir::{ByteSet, Kind, Node};
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

pub const LONGEST: usize = 16;
const MOST_SHAPES: usize = 48;
/// Classes up to this size are spelled out byte by byte beyond their first.
const SMALL_CLASS: usize = 128;
/// The most characters that fold alike.
const MOST_CASES: usize = 4;

/// A set for each of the first bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub bytes: Vec<ByteSet>,
    /// Whether it covers all that was matched so far, so that the next node's bytes follow it.
    is_whole: bool,
    /// Whether it is a rare character that may stand anywhere in the first `LONGEST` bytes.
    pub is_stray: bool,
}

impl Shape {
    pub fn new(bytes: Vec<ByteSet>) -> Shape {
        Shape { bytes, is_whole: false, is_stray: false }
    }

    /// How likely it is to fit at a random place. Text repeats itself, so later bytes count less.
    pub fn rate(&self, odds: &Odds) -> f32 {
        let mut rarest = 1.0f32;
        let mut second_rarest = 1.0f32;
        let mut product_of_roots = 1.0f32;
        for &bytes in &self.bytes {
            let rate = odds.of(bytes);
            second_rarest = second_rarest.min(rarest.max(rate));
            rarest = rarest.min(rate);
            product_of_roots *= rate.sqrt();
        }
        // The two rarest bytes count in full, and each other one by its square root.
        product_of_roots * (rarest * second_rarest).sqrt()
    }

    /// Makes this fit wherever either did.
    pub fn widen(&mut self, other: &Shape) {
        self.is_whole &= other.is_whole && other.bytes.len() == self.bytes.len();
        self.is_stray |= other.is_stray;
        self.bytes.truncate(other.bytes.len());
        self.bytes.iter_mut().zip(&other.bytes).for_each(|(own, other)| *own = own.union(*other));
    }
}

/// The shapes of `nodes` in a row. An empty shape among them fits everywhere.
pub fn of(nodes: &[&Node]) -> Vec<Shape> {
    let mut shapes = vec![Shape { bytes: Vec::new(), is_whole: true, is_stray: false }];
    for (index, node) in nodes.iter().enumerate() {
        match &node.kind {
            // What follows a final lookahead is its own text.
            Kind::Ahead { negated: false, body } if index + 1 == nodes.len() => {
                extend(&mut shapes, body)
            }
            _ => extend(&mut shapes, node),
        }
    }
    shapes
}

#[inline]
pub fn fits(bytes: &[ByteSet], text: &[u8]) -> bool {
    bytes.len() <= text.len() && bytes.iter().zip(text).all(|(set, &byte)| set.contains(byte))
}

/// Ends the shapes here, because what comes next in a match is not known.
fn close(shapes: &mut [Shape]) {
    shapes.iter_mut().for_each(|shape| shape.is_whole = false);
}

/// Continues each whole shape with the ways in which `node` can begin.
fn extend(shapes: &mut Vec<Shape>, node: &Node) {
    if node.max == Some(0) || shapes.iter().all(|shape| !shape.is_whole) {
        return;
    }
    match &node.kind {
        Kind::Char(c) => append(shapes, &bytes_of(*c)),
        Kind::Byte(set) => append(shapes, &[ByteSet::leading(set, Encoding::Bytes)]),
        Kind::Class(set) => class(shapes, set),
        Kind::Concat(items) => items.iter().for_each(|item| extend(shapes, item)),
        Kind::Capture(_, body) | Kind::Atomic(body) => extend(shapes, body),
        Kind::Alternation(branches) => {
            let whole: Vec<Shape> = shapes.extract_if(.., |shape| shape.is_whole).collect();
            for branch in branches {
                let mut own = whole.clone();
                extend(&mut own, branch);
                add(shapes, own);
            }
        }
        Kind::Repeat(repeat, body) => {
            let skipping: Vec<Shape> =
                shapes.iter().filter(|s| s.is_whole && repeat.min == 0).cloned().collect();
            let copies = repeat.min.clamp(1, LONGEST as u32);
            (0..copies).for_each(|_| extend(shapes, body));
            if repeat.max != Some(copies) {
                close(shapes);
            }
            add(shapes, skipping);
        }
        _ => close(shapes),
    }
}

fn append(shapes: &mut [Shape], bytes: &[ByteSet]) {
    for shape in shapes.iter_mut().filter(|shape| shape.is_whole) {
        shape.bytes.extend(bytes);
        shape.is_whole = shape.bytes.len() < LONGEST;
        shape.bytes.truncate(LONGEST);
    }
}

/// A set for each byte of the class's shortest characters. `leading` has the first bytes of all.
fn shortest_members(set: &Set, leading: ByteSet) -> Option<Vec<ByteSet>> {
    let (length, leads) = match leading.iter().next()? {
        ..0x80 => (1, 0..=0x7F),
        0x80..0xE0 => (2, 0x80..=0xDF),
        0xE0..0xF0 => (3, 0xE0..=0xEF),
        _ => (4, 0xF0..=0xFF),
    };
    let mut shortest = vec![ByteSet::CONTINUATIONS; length];
    shortest[0] = ByteSet::of(leading.iter().filter(|byte| leads.contains(byte)));
    if length > 1 && set.len() <= SMALL_CLASS {
        shortest[1..].fill(ByteSet::default());
        for c in set.units().filter_map(char::from_u32).filter(|c| c.len_utf8() == length) {
            for (bytes, byte) in shortest.iter_mut().zip(c.encode_utf8(&mut [0; 4]).bytes()) {
                bytes.insert(byte);
            }
        }
    }
    Some(shortest)
}

/// Only the class's shortest characters keep a shape whole, or the shapes would multiply.
fn class(shapes: &mut Vec<Shape>, set: &Set) {
    let leading = ByteSet::leading(set, Encoding::Utf8);
    let Some(shortest) = shortest_members(set, leading) else {
        // No match gets past an empty class.
        shapes.retain(|shape| !shape.is_whole);
        return;
    };
    let length = shortest.len();
    let longer = leading.intersection(shortest[0].complement());
    let mut others = Vec::new();
    if longer.count() > 0 && set.ranges().len() <= MOST_CASES && set.len() <= MOST_CASES {
        // Forms such as the Kelvin sign, at each place of each word, would drown the real shapes.
        let rare = set.units().filter_map(char::from_u32).filter(|c| c.len_utf8() > length);
        others.extend(rare.map(|c| Shape { is_stray: true, ..Shape::new(bytes_of(c)) }));
    } else if longer.count() > 0 {
        others.extend(shapes.iter().filter(|shape| shape.is_whole).cloned());
        append(&mut others, &[longer]);
        close(&mut others);
    }
    append(shapes, &shortest);
    add(shapes, others);
}

/// A set for each byte of a node that is one unit, if its members all have one length.
pub fn fixed_bytes(node: &Node) -> Option<Vec<ByteSet>> {
    match &node.kind {
        Kind::Char(c) => Some(bytes_of(*c)),
        Kind::Class(set) if !set.is_ascii() => None,
        Kind::Class(set) | Kind::Byte(set) => Some(vec![ByteSet::singles(set, Encoding::Bytes)]),
        _ => None,
    }
}

fn bytes_of(c: char) -> Vec<ByteSet> {
    c.encode_utf8(&mut [0; 4]).bytes().map(|byte| ByteSet::of([byte])).collect()
}

/// Past the limit, a new shape widens one of its length, or else the nearest shorter one.
pub fn add(shapes: &mut Vec<Shape>, more: Vec<Shape>) {
    for shape in more {
        let is_akin =
            |other: &&mut Shape| other.is_stray && other.bytes.first() == shape.bytes.first();
        if let Some(akin) = shapes.iter_mut().find(is_akin).filter(|_| shape.is_stray) {
            akin.widen(&shape);
        } else if shapes.len() < MOST_SHAPES {
            if !shapes.contains(&shape) {
                shapes.push(shape);
            }
        } else if let Some(nearest) = shapes.iter_mut().min_by_key(|other| {
            let (own, others) = (shape.bytes.len(), other.bytes.len());
            (own.abs_diff(others), shape.bytes.first() != other.bytes.first())
        }) {
            nearest.widen(&shape);
        }
    }
}
