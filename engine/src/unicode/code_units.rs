//! Lets matchers for UTF-8 read the units of UTF-16.
//!
//! Each surrogate has a stand-in, which is a character for private use. A text is searched with each
//! pair written as two stand-ins, so that no other character beyond U+FFFF is left in it. A lone
//! surrogate is read from the three bytes that UTF-8 would give it. The offset between the halves of
//! a pair is one byte into their character.

use super::set::Set;
use super::text::Unit;

pub const SURROGATES: (Unit, Unit) = (0xD800, 0xDFFF);
const TO_STAND_IN: Unit = 0x10_0000 - SURROGATES.0;
const STAND_IN_BYTES: usize = 4;

fn stand_in(surrogate: Unit) -> char {
    char::from_u32(surrogate + TO_STAND_IN).expect("the stand-ins are characters")
}

fn surrogate_of(c: char) -> Option<Unit> {
    let unit = Unit::from(c).checked_sub(TO_STAND_IN)?;
    (SURROGATES.0..=SURROGATES.1).contains(&unit).then_some(unit)
}

/// The stand-ins for a surrogate, or for the two that make a character. Any other unit has none.
pub fn stand_ins(value: Unit) -> Option<impl Iterator<Item = char>> {
    let surrogates = match value.checked_sub(0x1_0000) {
        Some(offset) => [Some(0xD800 + (offset >> 10)), Some(0xDC00 + (offset & 0x3FF))],
        None if char::from_u32(value).is_none() => [Some(value), None],
        None => return None,
    };
    Some(surrogates.into_iter().flatten().map(stand_in))
}

/// The members that are one unit, with stand-ins for the surrogates.
pub fn units_of(set: &Set) -> Set {
    let surrogates = set.intersection(&Set::new([SURROGATES]));
    let moved =
        surrogates.ranges().iter().map(|(low, high)| (low + TO_STAND_IN, high + TO_STAND_IN));
    set.intersection(&Set::new([(0, 0xD7FF), (0xE000, 0xFFFF)])).union(&Set::new(moved))
}

/// The pair or lone surrogate that `text` starts with, and its length.
fn leading_surrogates(text: &[u8]) -> Option<(Unit, usize)> {
    match *text {
        [0xED, second @ 0xA0..=0xBF, third @ 0x80..=0xBF, ..] => {
            Some((0xD000 | Unit::from(second & 0x3F) << 6 | Unit::from(third & 0x3F), 3))
        }
        [0xF0..=0xF4, _, _, _, ..] => {
            Some((str::from_utf8(&text[..4]).ok()?.chars().next()?.into(), 4))
        }
        _ => None,
    }
}

pub fn has_surrogates(text: &[u8]) -> bool {
    (0..text.len()).any(|at| leading_surrogates(&text[at..]).is_some())
}

/// A text with stand-ins for its surrogates.
#[derive(Default)]
pub struct UnitText {
    pub text: Vec<u8>,
    /// For each stand-in, its start and end in the original, and its start here.
    places: Vec<(usize, usize, usize)>,
}

impl UnitText {
    /// `None` if the text has no surrogate.
    pub fn of(original: &[u8]) -> Option<UnitText> {
        let (mut units, mut copied) = (UnitText::default(), 0);
        for at in 0..original.len() {
            let Some((value, length)) = leading_surrogates(&original[at..]) else { continue };
            units.text.extend(&original[copied..at]);
            copied = at + length;
            let is_pair = value > SURROGATES.1;
            let spans = [(at, if is_pair { at + 1 } else { copied }), (at + 1, copied)];
            for (c, (start, end)) in stand_ins(value).into_iter().flatten().zip(spans) {
                units.places.push((start, end, units.text.len()));
                units.text.extend(c.encode_utf8(&mut [0; 4]).bytes());
            }
        }
        (copied > 0).then(|| {
            units.text.extend(&original[copied..]);
            units
        })
    }

    /// The nearest offsets here, before and after one of the original. They differ inside a surrogate.
    pub fn offsets(&self, at: usize) -> (usize, usize) {
        match self.places[..self.places.partition_point(|&(start, ..)| start < at)].last() {
            None => (at, at),
            Some(&(_, end, here)) if at < end => (here, here + STAND_IN_BYTES),
            Some(&(_, end, here)) => {
                (here + STAND_IN_BYTES + at - end, here + STAND_IN_BYTES + at - end)
            }
        }
    }

    /// The offset in the original of one between units.
    pub fn original(&self, at: usize) -> usize {
        let before = &self.places[..self.places.partition_point(|&(.., here)| here < at)];
        before.last().map_or(at, |&(_, end, here)| end + at - here - STAND_IN_BYTES)
    }
}

/// `text` with the characters that serve as stand-ins written as pairs of them, so that [`joined`]
/// gives them back.
pub fn shielded(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match surrogate_of(c).and(stand_ins(c.into())) {
                Some(pair) => out.extend(String::from_iter(pair).bytes()),
                None => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        out.extend(chunk.invalid());
    }
    out
}

/// The text that one with stand-ins stands for.
pub fn joined(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for chunk in text.utf8_chunks() {
        let mut units = Vec::new();
        for c in chunk.valid().chars() {
            match surrogate_of(c) {
                Some(surrogate) => units.push(surrogate as u16),
                None => units.extend(&*c.encode_utf16(&mut [0; 2])),
            }
        }
        for decoded in char::decode_utf16(units) {
            match decoded.map_err(|lone| lone.unpaired_surrogate()) {
                Ok(c) => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                Err(lone) => {
                    out.extend([0xED, 0x80 | (lone >> 6 & 0x3F) as u8, 0x80 | (lone & 0x3F) as u8])
                }
            }
        }
        out.extend(chunk.invalid());
    }
    out
}
