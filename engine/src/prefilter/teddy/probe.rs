//! A probe tests the byte at one offset from a place, and says which buckets can fit there.

use super::buckets::least;
use crate::hir::ByteSet;
use crate::prefilter::odds::Odds;
use crate::prefilter::shapes::BUCKETS;
use crate::prefilter::shapes::Shape;

/// One more probe costs as much as a false alarm at this share of the places.
const COST_OF_A_PROBE: f32 = 0.001;

/// For each bucket, the share of all places at which it is accepted.
type Rates = [f32; BUCKETS];

/// Its tables have one bit for each bucket.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Probe {
    pub by_byte: [u8; 256],
    /// Its last entry stands for all bytes beyond ASCII too.
    pub by_ascii: [u8; 128],
    /// These two accept any of a bucket's low nibbles together with any of its high ones.
    pub by_low_nibble: [u8; 16],
    pub by_high_nibble: [u8; 16],
    pub offset: usize,
    /// Whether the bytes of all buckets differ in one bit at most.
    pub is_narrow: bool,
    /// If so: that bit, and the byte with it set.
    pub comparison: (u8, u8),
}

/// The bytes that any of the shapes allows at `offset`. What lies past the haystack is read as 0.
fn allowed(shapes: &[Shape], offset: usize) -> ByteSet {
    let of_shape = |shape: &Shape| match shape.bytes.get(offset) {
        Some(&bytes) if offset < shape.required() => bytes,
        Some(&bytes) => bytes.union(ByteSet::of([0])),
        None => ByteSet::ALL,
    };
    shapes.iter().map(of_shape).fold(ByteSet::default(), ByteSet::union)
}

/// A `(bit, wanted)` such that `byte | bit == wanted` holds for just these bytes, if there is one.
fn as_one_comparison(bytes: ByteSet) -> Option<(u8, u8)> {
    if bytes.count() > 2 {
        return None;
    }
    let low = bytes.iter().min()?;
    let high = bytes.iter().max()?;
    let difference = low ^ high;
    (difference.count_ones() <= 1).then_some((difference, high))
}

pub fn narrow(buckets: &[impl AsRef<[Shape]>], offset: usize) -> Option<(u8, u8)> {
    let each = buckets.iter().map(|bucket| allowed(bucket.as_ref(), offset));
    as_one_comparison(each.fold(ByteSet::default(), ByteSet::union))
}

impl Probe {
    pub fn new(buckets: &[Vec<Shape>], offset: usize) -> Probe {
        let comparison = narrow(buckets, offset);
        let mut probe = Probe {
            by_byte: [0; 256],
            by_ascii: [0; 128],
            by_low_nibble: [0; 16],
            by_high_nibble: [0; 16],
            offset,
            is_narrow: comparison.is_some(),
            comparison: comparison.unwrap_or_default(),
        };
        for (number, bucket) in buckets.iter().enumerate() {
            let (bytes, bit) = (allowed(bucket, offset), 1 << number);
            if bytes.count() > 128 {
                probe.by_byte.iter_mut().for_each(|entry| *entry |= bit);
                bytes.complement().iter().for_each(|byte| probe.by_byte[usize::from(byte)] ^= bit);
            } else {
                bytes.iter().for_each(|byte| probe.by_byte[usize::from(byte)] |= bit);
            }
            let (lows, highs) = bytes.halves();
            for nibble in 0..16 {
                probe.by_low_nibble[nibble] |= ((lows >> nibble & 1) as u8) << number;
                probe.by_high_nibble[nibble] |= ((highs >> nibble & 1) as u8) << number;
            }
        }
        let (ascii, beyond) = probe.by_byte.split_at(128);
        probe.by_ascii.copy_from_slice(ascii);
        probe.by_ascii[127] |= beyond.iter().fold(0, |all, buckets| all | buckets);
        probe
    }
}

/// Takes the offset that leaves the fewest false alarms, again and again, while one more pays.
pub fn choose_offsets(buckets: &[impl AsRef<[Shape]>], offsets: usize, odds: &Odds) -> Vec<usize> {
    let rates_at = |offset: usize| -> Rates {
        let rate = |number: usize| Some(odds.of(allowed(buckets.get(number)?.as_ref(), offset)));
        std::array::from_fn(|number: usize| rate(number).unwrap_or(0.0))
    };
    let mut unused: Vec<(usize, Rates)> =
        (0..offsets).map(|offset| (offset, rates_at(offset))).collect();
    let mut chosen = Vec::new();
    let mut rates: Rates = [1.0; BUCKETS];
    loop {
        let is_first = chosen.is_empty();
        let totals =
            unused.iter().map(|(_, at_offset)| total(&with_probe(&rates, at_offset, is_first)));
        let Some((best, total_with_best)) = least(totals) else { return chosen };
        if !is_first && total(&rates) - total_with_best < COST_OF_A_PROBE {
            return chosen;
        }
        let (offset, at_offset) = unused.swap_remove(best);
        rates = with_probe(&rates, &at_offset, is_first);
        chosen.push(offset);
    }
}

fn total(rates: &Rates) -> f32 {
    rates.iter().sum()
}

/// What is left of `rates` after one more probe, which alone accepts at the rates `at_offset`.
fn with_probe(rates: &Rates, at_offset: &Rates, is_first: bool) -> Rates {
    std::array::from_fn(|bucket| {
        let rate = at_offset[bucket];
        // Neighbouring bytes go together in text, so a later probe counts only to the power 3/4.
        let damped = if is_first { rate } else { (rate * rate.sqrt()).sqrt() };
        rates[bucket] * damped
    })
}
