//! Finds where any of many shapes fits, in a time that hardly grows with their number.
//!
//! A gram is four bytes of text, with letter case ignored. Each shape enters the grams that it allows
//! at one offset into a hash table, and the scan looks up the text's grams. To look up only every
//! second one, each shape has both an even and an odd offset.

use std::ops::ControlFlow::{self, Continue};

use super::odds::Odds;
use super::shapes::Shape;
use crate::hir::ByteSet;

const GRAM: usize = 4;
/// The bit in which the cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;
/// The most grams that one shape may enter for one offset.
const MOST_SPELLINGS: usize = 128;
const SLOT_BITS: u32 = 16;
/// An odd number with no pattern in its bits: 2³² over the golden ratio.
const MULTIPLIER: u32 = 0x9E37_79B1;
/// The bytes that a step of the scan moves on by.
const STEP: usize = 8;

/// That a shape may have this gram at this offset.
#[derive(Clone, Copy)]
struct Entry {
    gram: u32,
    shape: u32,
    offset: u8,
}

pub struct Grams {
    shapes: Vec<Shape>,
    /// Whether any entry has the slot. Nearly every lookup ends here.
    is_taken: Box<[bool; 1 << SLOT_BITS]>,
    /// The entries by the low bits of their slots.
    chains: Vec<Vec<Entry>>,
    is_strided: bool,
}

#[inline(always)]
fn gram_of(bytes: &[u8]) -> u32 {
    let bytes = bytes.first_chunk().expect("a gram is read within the text");
    u32::from_le_bytes(*bytes) | u32::from_le_bytes([CASE_BIT; GRAM])
}

#[inline(always)]
fn slot(gram: u32) -> usize {
    (gram.wrapping_mul(MULTIPLIER) >> (u32::BITS - SLOT_BITS)) as usize
}

fn caseless(bytes: ByteSet) -> ByteSet {
    ByteSet::of(bytes.iter().map(|byte| byte | CASE_BIT))
}

/// The offsets at which the shape allows few enough grams.
fn offsets(shape: &Shape) -> impl Iterator<Item = usize> {
    let counts: Vec<usize> =
        shape.bytes[..shape.required()].iter().map(|&bytes| caseless(bytes).count()).collect();
    (0..counts.len().saturating_sub(GRAM - 1))
        .filter(move |&offset| counts[offset..][..GRAM].iter().product::<usize>() <= MOST_SPELLINGS)
}

fn spellings(sets: &[ByteSet]) -> Vec<u32> {
    sets.iter().rev().fold(vec![0], |tails, &bytes| {
        let before =
            |tail: u32| caseless(bytes).iter().map(move |byte| tail << 8 | u32::from(byte));
        tails.into_iter().flat_map(before).collect()
    })
}

impl Grams {
    pub fn takes(shape: &Shape) -> bool {
        offsets(shape).next().is_some()
    }

    /// Whether a scan that passes over every second place can find the shape.
    pub fn takes_in_strides(shape: &Shape) -> bool {
        (0..2).all(|parity| offsets(shape).any(|offset| offset % 2 == parity))
    }

    pub fn new(shapes: Vec<Shape>, odds: &Odds, sample: &[u8]) -> Grams {
        let mut seen = vec![0u8; 1 << SLOT_BITS];
        for gram in sample.windows(GRAM).map(gram_of) {
            seen[slot(gram)] = seen[slot(gram)].saturating_add(1);
        }
        let is_strided = shapes.iter().all(Grams::takes_in_strides);
        let stride = 1 + usize::from(is_strided);
        let mut entries = Vec::new();
        for (number, shape) in (0..).zip(&shapes) {
            let window = |offset: usize| &shape.bytes[offset..][..GRAM];
            let rate = |offset: usize| {
                let hits = spellings(window(offset)).into_iter().map(|gram| seen[slot(gram)]);
                let guess: f32 = window(offset)
                    .iter()
                    .map(|&bytes| odds.of(caseless(bytes).union(bytes)))
                    .product();
                hits.map(f32::from).sum::<f32>() + guess
            };
            for parity in 0..stride {
                let rated = offsets(shape)
                    .filter(|offset| offset % stride == parity)
                    .map(|offset| (rate(offset), offset));
                let (_, offset) =
                    rated.min_by(|a, b| a.0.total_cmp(&b.0)).expect("each shape has grams");
                let entry = |gram| Entry { gram, shape: number, offset: offset as u8 };
                entries.extend(spellings(window(offset)).into_iter().map(entry));
            }
        }
        let mut grams = Grams {
            shapes,
            is_taken: Box::new([false; _]),
            chains: vec![Vec::new(); entries.len().next_power_of_two().min(1 << SLOT_BITS)],
            is_strided,
        };
        for entry in entries {
            let chain = grams.chain(entry.gram);
            grams.chains[chain].push(entry);
            grams.is_taken[slot(entry.gram)] = true;
        }
        grams
    }

    #[inline(always)]
    fn chain(&self, gram: u32) -> usize {
        slot(gram) & (self.chains.len() - 1)
    }

    /// Gives `visit` the number of each shape that fits in `text`, and where, in no certain order.
    #[inline(always)]
    pub fn each_hit<T>(
        &self,
        text: &[u8],
        visit: &mut impl FnMut(usize, usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        if self.is_strided {
            self.scan::<2, T>(text, visit)
        } else {
            self.scan::<1, T>(text, visit)
        }
    }

    #[inline(never)]
    fn scan<const STRIDE: usize, T>(
        &self,
        text: &[u8],
        visit: &mut impl FnMut(usize, usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let is_taken = |bytes: &[u8]| self.is_taken[slot(gram_of(bytes))];
        let mut at = 0;
        while let Some(window) = text[at..].first_chunk::<{ STEP + GRAM }>() {
            for place in (0..STEP / STRIDE).map(|number| number * STRIDE) {
                if is_taken(&window[place..]) {
                    self.confirm(text, at + place, visit)?;
                }
            }
            at += STEP;
        }
        while at + GRAM <= text.len() {
            if is_taken(&text[at..]) {
                self.confirm(text, at, visit)?;
            }
            at += STRIDE;
        }
        Continue(())
    }

    #[cold]
    #[inline(never)]
    fn confirm<T>(
        &self,
        text: &[u8],
        at: usize,
        visit: &mut impl FnMut(usize, usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let gram = gram_of(&text[at..]);
        for entry in self.chains[self.chain(gram)].iter().filter(|entry| entry.gram == gram) {
            if let Some(place) = at.checked_sub(entry.offset.into())
                && self.shapes[entry.shape as usize].fits_from(0, &text[place..])
            {
                visit(entry.shape as usize, place)?;
            }
        }
        Continue(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_scan_finds_just_the_places_that_fit(
            words in prop::collection::vec(prop::collection::vec("[aAb\0]{1,3}", GRAM..9), 1..6),
            text in "[aaaAbb \0]{0,60}",
        ) {
            let shape = |sets: &Vec<String>| Shape::new(sets.iter().map(|set| ByteSet::of(set.bytes())).collect());
            let (shapes, text): (Vec<Shape>, _) = (words.iter().map(shape).collect(), text.as_bytes());
            let mut expected = Vec::new();
            for (number, shape) in shapes.iter().enumerate() {
                let places = (0..text.len()).filter(|&place| shape.fits_from(0, &text[place..]));
                expected.extend(places.map(|place| (number, place)));
            }
            let mut found = Vec::new();
            let _ = Grams::new(shapes, &Odds::new(text), text).each_hit::<()>(text, &mut |number, place| {
                found.push((number, place));
                Continue(())
            });
            found.sort();
            prop_assert_eq!(found, expected);
        }
    }
}
