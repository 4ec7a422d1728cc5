//! Teddy: finds the first place where one of some shapes fits, 64 places at a time.
//!
//! The shapes share eight buckets. A probe tests the byte at one offset, and gives the buckets that
//! accept it. A place where every probe accepts one bucket is then checked against that bucket's
//! shapes. A probe accepts every byte that those shapes have at its offset, so no place is missed,
//! and the check removes the false alarms.
//!
//! Each probe costs a load and a few steps, so the scan starts with only those at the offsets with the
//! rarest bytes. Where false alarms come often, it adds the one that would have prevented the most.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod buckets;
#[cfg(target_arch = "x86_64")]
mod kernel;
mod library;
mod probe;
mod scan;

use std::fmt;
use std::ops::ControlFlow;

use self::probe::Probe;
use self::scan::{ByteTest, VectorScan};
pub use self::scan::{Vectors, Widest};
use super::odds::Odds;
use super::shapes::BUCKETS;
use super::shapes::{LONGEST, Shape};

/// The false alarms from one review to the next. They grow, so that no cluster passes for the rule.
const FEWEST_ALARMS_PER_REVIEW: usize = 8;
const MOST_ALARMS_PER_REVIEW: usize = 128;
/// A probe is added if the alarms that it would have prevented cost this many times as much as it.
const GAIN_WORTH_A_PROBE: f32 = 1.5;
/// In the bytes that a DFA reads meanwhile.
const COST_OF_AN_ALARM: f32 = 6.0;
/// One that passes the tables, so that each shape of a bucket is tried, counts as this many.
const WEIGHT_OF_A_LATE_ALARM: usize = 4;

/// What a scan knows of the shapes, which never changes.
#[derive(Clone)]
struct Shapes {
    buckets: Vec<Vec<Shape>>,
    /// A probe for each offset.
    tables: Vec<Probe>,
    /// Whether each bucket has one shape, so that the tables say all.
    are_apart: bool,
    /// The fewest bytes that a shape needs.
    shortest: usize,
}

/// The false alarms since the last review.
#[derive(Clone, Default)]
struct Alarms {
    count: usize,
    /// How many of them each offset ruled out.
    by_offset: [u8; LONGEST],
    bytes_scanned: usize,
}

#[derive(Clone)]
pub struct Teddy {
    scan: VectorScan,
    shapes: Shapes,
    alarms: Alarms,
    all_alarms: usize,
}

/// That no shape fits, with the offset that showed it if a table did.
struct Misfit(Option<usize>);

impl Shapes {
    /// Whether a shape fits the start of `text`, if its first `skipped` bytes are taken as fitting.
    #[inline(always)]
    fn check(&self, text: &[u8], skipped: usize) -> Result<(), Misfit> {
        let mut buckets = u8::MAX >> (BUCKETS - self.buckets.len());
        for (table, &byte) in self.tables[skipped..].iter().zip(text) {
            buckets &= table.by_byte[usize::from(byte)];
            if buckets == 0 {
                return Err(Misfit(Some(table.offset)));
            }
        }
        if self.are_apart && text.len() >= self.tables.len() {
            return Ok(());
        }
        while buckets != 0 {
            let fits = |shape: &Shape| shape.fits_from(skipped, text);
            if self.buckets[buckets.trailing_zeros() as usize].iter().any(fits) {
                return Ok(());
            }
            buckets &= buckets - 1;
        }
        Err(Misfit(None))
    }
}

impl Teddy {
    pub fn new(shapes: Vec<Shape>, odds: &Odds, vectors: Vectors) -> Teddy {
        debug_assert!(
            shapes.iter().all(|shape| shape.required() > 0 && shape.bytes.len() <= LONGEST),
            "a shape is not empty, and fits the window that is loaded"
        );
        let longest = shapes.iter().map(|shape| shape.bytes.len()).max().unwrap_or(1);
        let shortest = shapes.iter().map(Shape::required).min().unwrap_or(usize::MAX);
        let mut buckets = buckets::assign(shapes.clone(), odds);
        buckets.resize(buckets.len().max(1), Vec::new());
        let tables: Vec<Probe> = (0..longest).map(|offset| Probe::new(&buckets, offset)).collect();
        let offsets = probe::choose_offsets(&buckets, longest, odds);
        let probes = offsets.into_iter().map(|offset| tables[offset].clone()).collect();
        // A table takes a 0 for the end of the text, and so cannot refuse one that is in the text.
        let is_as_its_tables = |shape: &Shape| {
            shape.bytes.get(shape.required()).is_none_or(|context| context.contains(0))
        };
        let are_apart =
            buckets.iter().all(|bucket| matches!(&bucket[..], [only] if is_as_its_tables(only)));
        Teddy {
            scan: VectorScan::new(probes, &shapes, vectors, odds.is_mostly_ascii()),
            shapes: Shapes { buckets, tables, are_apart, shortest },
            alarms: Alarms::default(),
            all_alarms: 0,
        }
    }

    /// About the time of a scan for these shapes, over the time that a DFA takes for the same text.
    pub fn expected_cost(shapes: &[Shape], odds: &Odds) -> f32 {
        let buckets: Vec<&[Shape]> = shapes.chunks(shapes.len().div_ceil(BUCKETS).max(1)).collect();
        let longest = shapes.iter().map(|shape| shape.bytes.len()).max().unwrap_or(1);
        let offsets = probe::choose_offsets(&buckets, longest, odds);
        let are_narrow = offsets.iter().all(|&offset| probe::narrow(&buckets, offset).is_some());
        ByteTest::cheapest(are_narrow, odds.is_mostly_ascii()).cost() * offsets.len() as f32
    }

    /// The same for this scan as it stands, with the false alarms that it has had in so many bytes.
    pub fn cost_over(&self, bytes: usize) -> f32 {
        self.scan.cost() + COST_OF_AN_ALARM * self.all_alarms as f32 / bytes as f32
    }

    /// Whether a shape would fit if `text` had a fitting byte before it.
    #[inline(never)]
    pub fn fits_but_for_first_byte(&self, text: &[u8]) -> bool {
        self.shapes.check(text, 1).is_ok()
    }

    /// The first place from `at` on where a shape fits. Unlike the other calls, this learns nothing.
    #[inline(always)]
    pub fn peek(&self, haystack: &[u8], at: usize) -> Option<usize> {
        if haystack.len().saturating_sub(at) < self.shapes.shortest {
            return None;
        }
        let block = self.scan.next_block(haystack, at);
        if block.places == 0 { None } else { self.peek_from(haystack, block) }
    }

    #[inline(never)]
    fn peek_from(&self, haystack: &[u8], mut block: scan::Hits) -> Option<usize> {
        while block.places != 0 {
            let place = block.base + block.places.trailing_zeros() as usize;
            if self.shapes.check(&haystack[place..], 0).is_ok() {
                return Some(place);
            }
            block.places &= block.places - 1;
            let next = block.base + self.scan.places_per_block();
            if block.places == 0 && next < haystack.len() {
                block = self.scan.next_block(haystack, next);
            }
        }
        None
    }

    /// The first place from `at` on where a shape fits.
    #[inline]
    pub fn find(&mut self, haystack: &[u8], at: usize) -> Option<usize> {
        self.each_hit(haystack, at, ControlFlow::Break)
    }

    /// Gives `visit` the first place from `at` on where a shape fits. It says where to look on from.
    #[inline(always)]
    pub fn each_hit<T>(
        &mut self,
        haystack: &[u8],
        mut at: usize,
        mut visit: impl FnMut(usize) -> ControlFlow<T, usize>,
    ) -> Option<T> {
        while haystack.len().saturating_sub(at) >= self.shapes.shortest {
            let scan::Hits { base, mut places } = self.scan.next_block(haystack, at);
            let reached = if places == 0 { haystack.len() } else { base };
            self.alarms.bytes_scanned = self.alarms.bytes_scanned.wrapping_add(reached - at);
            if places == 0 {
                break;
            }
            at = base + self.scan.places_per_block();
            while places != 0 {
                let place = base + places.trailing_zeros() as usize;
                places &= places - 1;
                match self.shapes.check(&haystack[place..], 0).map(|()| visit(place)) {
                    Ok(ControlFlow::Break(outcome)) => return Some(outcome),
                    Ok(ControlFlow::Continue(next)) => {
                        places &= u64::MAX.unbounded_shl((next - base) as u32);
                        at = at.max(next);
                    }
                    Err(Misfit(Some(offset))) => self.note_false_alarm(offset),
                    Err(Misfit(None)) => self.all_alarms += WEIGHT_OF_A_LATE_ALARM,
                }
            }
        }
        None
    }

    #[inline]
    fn note_false_alarm(&mut self, offset: usize) {
        self.alarms.by_offset[offset % LONGEST] += 1;
        self.alarms.count += 1;
        self.all_alarms += 1;
        let due = (self.all_alarms / 2).clamp(FEWEST_ALARMS_PER_REVIEW, MOST_ALARMS_PER_REVIEW);
        if self.alarms.count >= due {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        let Alarms { by_offset, bytes_scanned, .. } = std::mem::take(&mut self.alarms);
        let is_worth_a_probe = |table: &&Probe| {
            let alarms = f32::from(by_offset[table.offset]);
            let cost = self.scan.cost_of_adding(table) * bytes_scanned as f32;
            alarms > 1.0 && alarms * COST_OF_AN_ALARM > GAIN_WORTH_A_PROBE * cost
        };
        let worthwhile = self.shapes.tables.iter().filter(is_worth_a_probe);
        let mut worthwhile: Vec<&Probe> = worthwhile.collect();
        worthwhile.sort_by_key(|table| std::cmp::Reverse(by_offset[table.offset]));
        // Only the first that changes anything is taken, since it may prevent the others' alarms too.
        worthwhile.into_iter().any(|table| self.scan.add(table));
    }

    /// Scans all of `sample` to learn from its false alarms, and counts its hits.
    pub fn practise(&mut self, sample: &[u8]) -> usize {
        let mut hits = 0;
        self.each_hit::<()>(sample, 0, |place| {
            hits += 1;
            ControlFlow::Continue(place + 1)
        });
        hits
    }
}

impl fmt::Display for Teddy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, shape) in self.shapes.buckets.iter().flatten().enumerate() {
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
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::hir::ByteSet;

    fn byte() -> impl Strategy<Value = u8> + Clone {
        prop::sample::select(&b"aaabbA!\0\xE1\xFF"[..])
    }

    fn shape() -> impl Strategy<Value = Shape> {
        let set = prop::collection::vec(byte(), 1..4).prop_map(ByteSet::of);
        let length = prop_oneof![1..4usize, 1..=LONGEST];
        let sets = length.prop_flat_map(move |length| prop::collection::vec(set.clone(), length));
        (sets, any::<bool>()).prop_map(|(sets, ends_in_context)| {
            let mut shape = Shape::new(sets);
            shape.ends_in_context = ends_in_context && shape.bytes.len() > 1;
            shape
        })
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 600, failure_persistence: None, ..Config::default() })]

        #[test]
        fn every_kind_of_scan_finds_just_the_places_that_fit(
            shapes in prop_oneof![prop::collection::vec(shape(), 1), prop::collection::vec(shape(), 0..12)],
            pieces in prop::collection::vec((prop::collection::vec(byte(), 0..20), 0..200usize, any::<bool>()), 0..5),
        ) {
            let mut haystack = Vec::new();
            for (bytes, gap, has_gap) in pieces {
                haystack.resize(haystack.len() + gap * usize::from(has_gap), b'.');
                haystack.extend(bytes);
            }
            let fits = |&place: &usize| shapes.iter().any(|shape| shape.fits_from(0, &haystack[place..]));
            let places: Vec<usize> = (0..haystack.len()).filter(fits).collect();
            for vectors in Vectors::available() {
                let mut teddy = Teddy::new(shapes.clone(), &Odds::new(b""), vectors);
                for at in 0..=haystack.len() {
                    let next = places.iter().copied().find(|&place| place >= at);
                    prop_assert_eq!(teddy.peek(&haystack, at), next);
                    prop_assert_eq!(teddy.find(&haystack, at), next, "{:?} from {}", vectors, at);
                }
                prop_assert_eq!(teddy.practise(&haystack), places.len());
            }
        }
    }

    #[test]
    fn false_alarms_bring_in_the_probe_that_prevents_them() {
        let shape = Shape::new(b"QZe".map(|byte| ByteSet::of([byte])).into());
        let mut teddy = Teddy::new(vec![shape], &Odds::new(b""), Vectors::up_to(Widest::Avx512));
        let probes_the_e = |teddy: &Teddy| teddy.scan.probes.iter().any(|probe| probe.offset == 2);
        assert!(!probes_the_e(&teddy));
        assert_eq!(teddy.practise(&b"QZa".repeat(20)), 0);
        assert_eq!(probes_the_e(&teddy), Vectors::up_to(Widest::Avx512).are_ours());
    }
}
