//! Teddy: finds the first place where one of some shapes fits, 32 places at a time.
//!
//! The shapes share eight buckets. A probe tests the byte at one offset: two tables give the buckets
//! that accept its low and its high nibble. A place where every probe accepts one bucket is then
//! checked against that bucket's shapes. A probe accepts every byte that those shapes have at its
//! offset, so no place is missed, and the check removes the false alarms.
//!
//! Each probe costs one load and two shuffles for 32 places, so the scan takes only a few, at the
//! offsets with the rarest bytes. Without AVX2 the same tables are read one byte at a time.

#[cfg(target_arch = "x86_64")]
mod avx2;

use std::fmt;

use super::odds::Odds;
use super::shapes::{self, Shape};
use crate::hir::ByteSet;

const BUCKETS: usize = 8;
const MOST_PROBES: usize = 12;
/// One more probe costs as much as a false alarm at this share of the places.
const COST_OF_A_PROBE: f32 = 0.0004;

/// For each bucket, the share of all places at which it is accepted.
type Rates = [f32; BUCKETS];

/// A test of the byte at `offset` from a place. Its tables have one bit for each bucket.
#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
    /// If the bytes that any bucket accepts differ in one bit at most: that bit, and the byte with it set.
    narrow: Option<(u8, u8)>,
}

impl Probe {
    /// The probe for `offset`, and how often it accepts each bucket.
    fn new(buckets: &[Vec<Shape>], offset: usize, odds: &Odds) -> (Probe, Rates) {
        let mut by_low_nibble = [0; 16];
        let mut by_high_nibble = [0; 16];
        let mut rates = [0.0; BUCKETS];
        for (number, bucket) in buckets.iter().enumerate() {
            let (lows, highs) = any_at_offset(bucket, offset).halves();
            for nibble in 0..16 {
                by_low_nibble[nibble] |= ((lows >> nibble & 1) as u8) << number;
                by_high_nibble[nibble] |= ((highs >> nibble & 1) as u8) << number;
            }
            // The tables accept any of the low nibbles together with any of the high ones.
            rates[number] = odds.of(ByteSet::from_halves(lows, highs));
        }
        let narrow = match buckets {
            [only] => as_one_comparison(any_at_offset(only, offset)),
            _ => None,
        };
        (Probe { offset, by_low_nibble, by_high_nibble, narrow }, rates)
    }

    fn buckets(&self, byte: u8) -> u8 {
        self.by_low_nibble[usize::from(byte & 15)] & self.by_high_nibble[usize::from(byte >> 4)]
    }
}

#[derive(Clone)]
pub struct Teddy {
    buckets: Vec<Vec<Shape>>,
    probes: Vec<Probe>,
}

fn at_offset(shape: &Shape, offset: usize) -> ByteSet {
    shape.bytes.get(offset).copied().unwrap_or(ByteSet::ALL)
}

/// The bytes that any of the shapes allows at `offset`.
fn any_at_offset(shapes: &[Shape], offset: usize) -> ByteSet {
    shapes.iter().fold(ByteSet::default(), |all, shape| all.union(at_offset(shape, offset)))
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

/// The index and the value of the first of the least values.
fn least(values: impl Iterator<Item = f32>) -> Option<(usize, f32)> {
    values.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))
}

/// A bucket that is being filled.
struct Bucket {
    /// Fits wherever a member does.
    outline: Shape,
    members: Vec<Shape>,
}

impl Bucket {
    fn of(shape: Shape) -> Bucket {
        Bucket { outline: shape.clone(), members: vec![shape] }
    }

    /// How much more often this would be accepted if `other` joined it.
    fn cost_of_joining(&self, other: &Bucket, odds: &Odds) -> f32 {
        let mut joined = self.outline.clone();
        joined.widen(&other.outline);
        joined.rate(odds) - self.outline.rate(odds)
    }
}

/// Starts with a bucket for each shape. While there are too many, the shortest shape joins the
/// bucket to which it adds the fewest false alarms.
fn assign_buckets(mut shapes: Vec<Shape>, odds: &Odds) -> Vec<Vec<Shape>> {
    shapes.sort_by_key(|shape| std::cmp::Reverse(shape.bytes.len()));
    let mut buckets: Vec<Bucket> = shapes.into_iter().map(Bucket::of).collect();
    while buckets.len() > BUCKETS
        && let Some(surplus) = buckets.pop()
    {
        let costs = buckets.iter().map(|bucket| bucket.cost_of_joining(&surplus, odds));
        let cheapest = least(costs).map_or(0, |(index, _)| index);
        buckets[cheapest].outline.widen(&surplus.outline);
        buckets[cheapest].members.extend(surplus.members);
    }
    buckets.into_iter().map(|bucket| bucket.members).collect()
}

/// Takes the probe that leaves the fewest false alarms, again and again, while one more pays.
fn choose_probes(buckets: &[Vec<Shape>], offsets: usize, odds: &Odds) -> Vec<Probe> {
    let mut unused: Vec<_> = (0..offsets).map(|offset| Probe::new(buckets, offset, odds)).collect();
    let mut probes = Vec::new();
    let mut rates: Rates = [1.0; BUCKETS];
    while probes.len() < MOST_PROBES {
        let is_first = probes.is_empty();
        let totals = unused.iter().map(|(_, own)| total(&with_probe(&rates, own, is_first)));
        let Some((best, total_with_best)) = least(totals) else { break };
        let gain = total(&rates) - total_with_best;
        if !is_first && gain < COST_OF_A_PROBE {
            break;
        }
        let (probe, own) = unused.swap_remove(best);
        rates = with_probe(&rates, &own, is_first);
        probes.push(probe);
    }
    probes
}

fn total(rates: &Rates) -> f32 {
    rates.iter().sum()
}

/// What is left of `rates` after one more probe, which alone accepts at the rates `own`.
fn with_probe(rates: &Rates, own: &Rates, is_first: bool) -> Rates {
    std::array::from_fn(|bucket| {
        let rate = own[bucket];
        // Neighbouring bytes go together in text, so a later probe counts only to the power 3/4.
        let damped = if is_first { rate } else { (rate * rate.sqrt()).sqrt() };
        rates[bucket] * damped
    })
}

impl Teddy {
    pub fn new(shapes: Vec<Shape>, odds: &Odds) -> Teddy {
        debug_assert!(
            shapes.iter().all(|shape| (1..=shapes::LONGEST).contains(&shape.bytes.len())),
            "a shape is not empty, and fits the window that is loaded"
        );
        let longest = shapes.iter().map(|shape| shape.bytes.len()).max().unwrap_or(1);
        let buckets = assign_buckets(shapes, odds);
        let probes = choose_probes(&buckets, longest, odds);
        let teddy = Teddy { buckets, probes };
        debug_assert!(teddy.is_well_formed(), "every probe accepts each shape in its bucket");
        teddy
    }

    /// To stay cheap, it tries each probe on only the first byte that a shape has at its offset.
    fn is_well_formed(&self) -> bool {
        let accepts = |probe: &Probe, number: usize, shape: &Shape| {
            at_offset(shape, probe.offset).iter().next().is_none_or(|byte| {
                probe.buckets(byte) >> number & 1 != 0
                    && probe.narrow.is_none_or(|(bit, wanted)| byte | bit == wanted)
            })
        };
        let accepts_all = |probe: &Probe| {
            let mut buckets = self.buckets.iter().enumerate();
            buckets.all(|(number, bucket)| bucket.iter().all(|shape| accepts(probe, number, shape)))
        };
        self.buckets.len() <= BUCKETS && self.probes.iter().all(accepts_all)
    }

    #[inline]
    fn fits(&self, mut buckets: u8, text: &[u8]) -> bool {
        while buckets != 0 {
            let fits = |shape: &Shape| shapes::fits(&shape.bytes, text);
            if self.buckets[buckets.trailing_zeros() as usize].iter().any(fits) {
                return true;
            }
            buckets &= buckets - 1;
        }
        false
    }

    #[inline]
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if haystack.len() >= avx2::SHORTEST && std::is_x86_feature_detected!("avx2") {
            #[allow(unsafe_code)]
            // SAFETY: the function's only demand is AVX2, which the processor was just seen to have.
            return unsafe { avx2::find(self, haystack, at) };
        }
        self.find_bytewise(haystack, at)
    }

    fn find_bytewise(&self, haystack: &[u8], at: usize) -> Option<usize> {
        (at..haystack.len()).find(|&place| {
            let text = &haystack[place..];
            let accept = |buckets: u8, probe: &Probe| {
                Some(buckets & probe.buckets(text.get(probe.offset).copied().unwrap_or(0)))
                    .filter(|&left| left != 0)
            };
            self.probes
                .iter()
                .try_fold(u8::MAX, accept)
                .is_some_and(|buckets| self.fits(buckets, text))
        })
    }
}

impl fmt::Display for Teddy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, shape) in self.buckets.iter().flatten().enumerate() {
            f.write_str(if number > 0 { " or " } else { "" })?;
            for set in shape.bytes.iter().map(|bytes| bytes.to_set()) {
                match set.ranges() {
                    &[(low, high)] if low == high => crate::unicode::set::write_unit(f, low)?,
                    _ => write!(f, "{set:?}")?,
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::{Dialect, Options};

    #[test]
    fn the_vector_scan_and_the_portable_one_find_the_same() {
        let hir =
            crate::automata::program::parse("(?i)ask|b[0-9]{3}|é", &Options::new(Dialect::Rust))
                .unwrap();
        let teddy = Teddy::new(shapes::of(&[&hir.root]), &Odds::new(b""));
        for needle in ["aSK", "b123", "É"] {
            for place in 0..100 {
                let haystack =
                    format!("{}{needle}{}", "a".repeat(place), "b".repeat(place % 7 * 9));
                assert_eq!(teddy.find(haystack.as_bytes(), 0), Some(place));
                assert_eq!(teddy.find_bytewise(haystack.as_bytes(), 0), Some(place));
            }
        }
    }
}
