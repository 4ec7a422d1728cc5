//! Finds the first place where one of some shapes fits, 32 places at a time.
//!
//! The shapes share eight buckets. For a few offsets, chosen for their rare bytes, two tables give
//! the buckets that accept a byte's low and high half. A place where one bucket is accepted at all
//! those offsets is then checked against that bucket's shapes.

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

#[derive(Clone, Copy)]
struct Probe {
    offset: usize,
    by_low_half: [u8; 16],
    by_high_half: [u8; 16],
    /// If the bytes that any bucket accepts differ in one bit at most: that bit, and the byte with it set.
    narrow: Option<(u8, u8)>,
}

impl Probe {
    fn buckets(&self, byte: u8) -> u8 {
        self.by_low_half[usize::from(byte & 15)] & self.by_high_half[usize::from(byte >> 4)]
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

/// Each shape joins the bucket that it makes the least likelier to be accepted.
fn share_out(mut shapes: Vec<Shape>, odds: &Odds) -> Vec<Vec<Shape>> {
    shapes.sort_by_key(|shape| std::cmp::Reverse(shape.bytes.len()));
    let mut buckets: Vec<(Shape, Vec<Shape>)> =
        shapes.into_iter().map(|shape| (shape.clone(), vec![shape])).collect();
    while buckets.len() > BUCKETS
        && let Some((outline, members)) = buckets.pop()
    {
        let harm = |other: &Shape| {
            let mut joined = other.clone();
            joined.widen(&outline);
            joined.rate(odds) - other.rate(odds)
        };
        let harms = buckets.iter().map(|bucket| harm(&bucket.0)).enumerate();
        let chosen = harms.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |least| least.0);
        buckets[chosen].0.widen(&outline);
        buckets[chosen].1.extend(members);
    }
    buckets.into_iter().map(|bucket| bucket.1).collect()
}

impl Teddy {
    pub fn new(shapes: Vec<Shape>, odds: &Odds) -> Teddy {
        debug_assert!(
            shapes.iter().all(|shape| (1..=shapes::LONGEST).contains(&shape.bytes.len())),
            "a shape is not empty, and fits the window that is loaded"
        );
        let longest = shapes.iter().map(|shape| shape.bytes.len()).max().unwrap_or(1);
        let buckets = share_out(shapes, odds);
        let probe = |offset| {
            let mut probe =
                Probe { offset, by_low_half: [0; 16], by_high_half: [0; 16], narrow: None };
            let mut rates = [0.0; BUCKETS];
            for (number, bucket) in buckets.iter().enumerate() {
                let bytes = bucket
                    .iter()
                    .fold(ByteSet::default(), |all, shape| all.union(at_offset(shape, offset)));
                let (low, high) = bytes.halves();
                (0..16).for_each(|half| {
                    probe.by_low_half[half] |= ((low >> half & 1) as u8) << number
                });
                (0..16).for_each(|half| {
                    probe.by_high_half[half] |= ((high >> half & 1) as u8) << number
                });
                rates[number] = odds.of(ByteSet::from_halves(low, high));
            }
            let all = buckets
                .iter()
                .flatten()
                .fold(ByteSet::default(), |all, shape| all.union(at_offset(shape, offset)));
            let ends = (all.count() <= 2 && buckets.len() == 1)
                .then(|| all.iter().min().zip(all.iter().max()))
                .flatten();
            probe.narrow = ends
                .map(|(low, high)| (low ^ high, high))
                .filter(|narrow| narrow.0.count_ones() <= 1);
            (probe, rates)
        };
        let mut unused: Vec<_> = (0..longest).map(probe).collect();
        let (mut probes, mut rates) = (Vec::new(), [1.0f32; BUCKETS]);
        while probes.len() < MOST_PROBES {
            // Neighbouring bytes go together in text, so a later probe helps less than it seems.
            let damp =
                |rate: f32| if probes.is_empty() { rate } else { (rate * rate.sqrt()).sqrt() };
            let with = |own: &[f32; BUCKETS]| -> [f32; BUCKETS] {
                std::array::from_fn(|n| rates[n] * damp(own[n]))
            };
            let totals = unused.iter().map(|probe| with(&probe.1).iter().sum::<f32>()).enumerate();
            let Some((index, total)) = totals.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            if !probes.is_empty() && rates.iter().sum::<f32>() - total < COST_OF_A_PROBE {
                break;
            }
            let (probe, own) = unused.swap_remove(index);
            rates = with(&own);
            probes.push(probe);
        }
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
