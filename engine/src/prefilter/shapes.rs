//! Describes how some nodes' text can begin, as a few sequences of byte sets.
//!
//! Such a sequence is a shape, and it fits a text whose first bytes each lie in their set. Whatever
//! the nodes match fits one of their shapes. Cutting a shape short or widening its sets keeps that
//! true, and is how their length and number are bounded, at the price of more false alarms.

use super::context;
use super::odds::Odds;
use crate::hir::{ByteSet, Features, Kind, Node, edges};
use crate::unicode::set::Set;
use crate::unicode::text::{Direction, Encoding, WIDEST_UNIT};

/// How many shapes a scan tells apart: one for each bit of a byte.
pub const BUCKETS: usize = 8;

pub const LONGEST: usize = 16;
const MOST_SHAPES: usize = 64;
/// Classes up to this size are spelled out byte by byte beyond their first.
const SMALL_CLASS: usize = 128;
/// The most characters that fold alike.
const MOST_CASES: usize = 4;
/// Characters that take less of the text than this may be sought apart from the shapes.
const RARE: f32 = 0.004;
const VERY_RARE: f32 = 0.000_2;
/// Shapes that fit less often than this need not go on at any price.
const SELECTIVE: f32 = 0.002;
/// The lead bytes of the characters of each length.
const LEADS: [(u8, u8); 4] = [(0, 0x7F), (0x80, 0xDF), (0xE0, 0xEF), (0xF0, 0xFF)];

/// A set for each of the first bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub bytes: Vec<ByteSet>,
    /// Whether it covers all that was matched so far, so that the next node's bytes follow it.
    is_whole: bool,
    /// Whether it is a rare character that may stand anywhere in the first `LONGEST` bytes.
    pub is_stray: bool,
    /// Whether its last byte comes after the match, so that the text may end before it.
    pub ends_in_context: bool,
}

impl Shape {
    pub fn new(bytes: Vec<ByteSet>) -> Shape {
        Shape { bytes, ..Shape::default() }
    }

    /// The fewest bytes of a text that it fits.
    #[inline]
    pub fn required(&self) -> usize {
        self.bytes.len() - usize::from(self.ends_in_context)
    }

    /// Whether all but its first `skipped` bytes fit the start of `text`.
    #[inline]
    pub fn fits_from(&self, skipped: usize, text: &[u8]) -> bool {
        self.required() <= skipped + text.len()
            && self.bytes[skipped..].iter().zip(text).all(|(set, &byte)| set.contains(byte))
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

    pub fn prepend(&mut self, bytes: ByteSet) {
        self.bytes.insert(0, bytes);
        self.ends_in_context &= self.bytes.len() <= LONGEST;
        self.bytes.truncate(LONGEST);
    }

    /// Makes this fit wherever either did.
    pub fn widen(&mut self, other: &Shape) {
        self.is_whole &= other.is_whole && other.bytes.len() == self.bytes.len();
        self.is_stray |= other.is_stray;
        let required = self.required().min(other.required());
        self.bytes.truncate(other.bytes.len());
        self.ends_in_context = required < self.bytes.len();
        self.bytes.iter_mut().zip(&other.bytes).for_each(|(set, other)| *set = set.union(*other));
    }
}

#[derive(Clone, Copy)]
pub struct ShapeOptions<'o> {
    pub odds: &'o Odds,
    /// Without strays, shapes end at the first class whose characters have several lengths.
    pub has_strays: bool,
}

/// The shapes of `nodes` in a row. An empty shape among them fits everywhere.
pub fn of(nodes: &[&Node], style: ShapeOptions) -> Vec<Shape> {
    let mut shapes = vec![Shape { is_whole: true, ..Shape::default() }];
    let consuming = nodes.iter().rposition(|node| node.max != Some(0)).map_or(0, |last| last + 1);
    let (consuming, assertions) = nodes.split_at(consuming);
    consuming.iter().for_each(|node| extend(&mut shapes, node, style));
    // What follows a final lookahead is its own text.
    let final_lookahead = assertions.iter().find_map(|node| match &node.kind {
        Kind::Ahead { negated: false, body } => Some(body),
        _ => None,
    });
    if let Some(body) = final_lookahead {
        extend(&mut shapes, body, style);
        return shapes;
    }
    for shape in shapes.iter_mut().filter(|shape| shape.is_whole) {
        let next = shape.bytes.last().and_then(|&last| context::after(assertions, last));
        shape.ends_in_context = next.is_some();
        shape.bytes.extend(next);
    }
    shapes
}

pub fn total_rate<'s>(shapes: impl IntoIterator<Item = &'s Shape>, odds: &Odds) -> f32 {
    shapes.into_iter().map(|shape| shape.rate(odds)).sum()
}

/// Ends the shapes here, because what comes next in a match is not known.
fn close(shapes: &mut [Shape]) {
    shapes.iter_mut().for_each(|shape| shape.is_whole = false);
}

/// Continues each whole shape with the ways in which `node` can begin.
fn extend(shapes: &mut Vec<Shape>, node: &Node, style: ShapeOptions) {
    if node.max == Some(0) || shapes.iter().all(|shape| !shape.is_whole) {
        return;
    }
    match &node.kind {
        Kind::Char(c) => append(shapes, &bytes_of(*c)),
        Kind::Byte(set) => append(shapes, &[ByteSet::leading(set, Encoding::Bytes)]),
        Kind::Class(set) => class(shapes, set, style),
        Kind::Concat(items) => items.iter().for_each(|item| extend(shapes, item, style)),
        Kind::Capture(_, body) | Kind::Atomic(body) => extend(shapes, body, style),
        // A large class that is written out in bytes has far more ways than there can be shapes.
        Kind::Alternation(_) if is_large_class_in_bytes(node) => {
            let first =
                edges::units(node, Direction::Forward).filter(|_| !node.has(Features::WIDE));
            append(shapes, first.map(|set| ByteSet::leading(&set, Encoding::Bytes)).as_slice());
            close(shapes);
        }
        Kind::Alternation(branches) => {
            let whole: Vec<Shape> = shapes.extract_if(.., |shape| shape.is_whole).collect();
            for branch in branches {
                let mut with_branch = whole.clone();
                extend(&mut with_branch, branch, style);
                add(shapes, with_branch);
            }
        }
        Kind::Repeat(repeat, body) => {
            let skipping: Vec<Shape> =
                shapes.iter().filter(|s| s.is_whole && repeat.min == 0).cloned().collect();
            let copies = repeat.min.clamp(1, LONGEST as u32);
            (0..copies).for_each(|_| extend(shapes, body, style));
            if repeat.max != Some(copies) {
                close(shapes);
            }
            add(shapes, skipping);
        }
        _ => close(shapes),
    }
}

pub fn is_large_class_in_bytes(node: &Node) -> bool {
    node.size as usize > MOST_SHAPES
        && node.has(Features::HIGH_BYTE)
        && node.max.is_some_and(|bytes| bytes as usize <= WIDEST_UNIT)
}

fn append(shapes: &mut [Shape], bytes: &[ByteSet]) {
    for shape in shapes.iter_mut().filter(|shape| shape.is_whole) {
        shape.bytes.extend(bytes);
        shape.is_whole = shape.bytes.len() < LONGEST;
        shape.bytes.truncate(LONGEST);
    }
}

/// For each length that the class's characters have, a set for each of their bytes.
fn spellings(set: &Set) -> Vec<Vec<ByteSet>> {
    let leading = ByteSet::leading(set, Encoding::Utf8);
    let is_small = set.ranges().len() <= SMALL_CLASS && set.len() <= SMALL_CLASS;
    let of_length = |(length, (low, high)): (usize, (u8, u8))| {
        let leads = leading.intersection(ByteSet::range(low, high));
        leads.iter().next()?;
        let mut bytes = vec![ByteSet::CONTINUATIONS; length];
        bytes[0] = leads;
        if length > 1 && is_small {
            bytes[1..].fill(ByteSet::default());
            for c in set.units().filter_map(char::from_u32).filter(|c| c.len_utf8() == length) {
                for (set, byte) in bytes.iter_mut().zip(c.encode_utf8(&mut [0; 4]).bytes()) {
                    set.insert(byte);
                }
            }
        }
        Some(bytes)
    };
    (1..).zip(LEADS).filter_map(of_length).collect()
}

pub fn is_a_letter(set: &Set) -> bool {
    set.ranges().len() <= MOST_CASES && set.len() <= MOST_CASES
}

/// The shapes go on with the length of character that the text has most of. Going on with each other
/// length too would multiply them, so those end a shape, or are sought on their own as strays.
fn class(shapes: &mut Vec<Shape>, set: &Set, ShapeOptions { odds, has_strays }: ShapeOptions) {
    let mut others = spellings(set);
    others.sort_by(|a, b| odds.of(a[0]).total_cmp(&odds.of(b[0])));
    let Some(commonest) = others.pop() else {
        // No match gets past an empty class.
        shapes.retain(|shape| !shape.is_whole);
        return;
    };
    if others.is_empty() {
        return append(shapes, &commonest);
    }
    let leads = others.iter().map(|bytes| bytes[0]).fold(ByteSet::default(), ByteSet::union);
    let stray = |bytes| Shape { is_stray: true, ..Shape::new(bytes) };
    let whole: Vec<Shape> = shapes.iter().filter(|shape| shape.is_whole).cloned().collect();
    let has_room = shapes.len() + whole.len() <= BUCKETS;
    let is_selective = total_rate(&whole, odds) < SELECTIVE;
    let has_a_rare_byte =
        |shape: &Shape| shape.bytes.iter().any(|&bytes| odds.of(bytes) < VERY_RARE);
    // A second shape would make the scan dearer, and could rule out next to nothing more.
    let needs_no_more = matches!(&shapes[..], [only] if has_a_rare_byte(only));
    let added = if needs_no_more || !has_strays {
        append(shapes, &[leads.union(commonest[0])]);
        return close(shapes);
    } else if is_a_letter(set) && odds.of(leads) < odds.of(commonest[0]) / 2.0 {
        // Forms such as the Kelvin sign, at each place of each word, would drown the real shapes.
        others.into_iter().map(stray).collect()
    } else if odds.of(leads) < RARE && !is_selective {
        vec![stray(vec![leads])]
    } else if has_room {
        let mut forked = whole;
        // Where two lengths are common, as letters and spaces are in Russian, both go on.
        match others.pop_if(|bytes| odds.of(bytes[0]) >= RARE) {
            Some(second) => {
                let mut ended = forked.clone();
                append(&mut forked, &second);
                append(&mut ended, &[leads.without(second[0])]);
                close(&mut ended);
                forked.extend(ended.into_iter().filter(|_| !others.is_empty()));
            }
            None => {
                append(&mut forked, &[leads]);
                close(&mut forked);
            }
        }
        forked
    } else {
        append(shapes, &[leads.union(commonest[0])]);
        return close(shapes);
    };
    append(shapes, &commonest);
    add(shapes, added);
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

fn are_akin(a: &[ByteSet], b: &[ByteSet]) -> bool {
    a.first() == b.first() || a.len() == 1 && b.len() == 1
}

/// Past the limit, a new shape widens one of its length, or else the nearest shorter one.
pub fn add(shapes: &mut Vec<Shape>, more: Vec<Shape>) {
    for shape in more {
        let is_akin = |other: &&mut Shape| other.is_stray && are_akin(&other.bytes, &shape.bytes);
        if let Some(akin) = shapes.iter_mut().find(is_akin).filter(|_| shape.is_stray) {
            akin.widen(&shape);
        } else if shapes.len() < MOST_SHAPES {
            // Shapes mostly share their starts, so their ends tell them apart soonest.
            let is_same =
                |other: &Shape| other.bytes.last() == shape.bytes.last() && *other == shape;
            if !shapes.iter().any(is_same) {
                shapes.push(shape);
            }
        } else if let Some(nearest) = shapes.iter_mut().min_by_key(|other| {
            let (length, others) = (shape.bytes.len(), other.bytes.len());
            2 * length.abs_diff(others) + usize::from(shape.bytes.first() != other.bytes.first())
        }) {
            nearest.widen(&shape);
        }
    }
}
