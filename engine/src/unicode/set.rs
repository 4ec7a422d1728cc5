//! An immutable set of units, cheap to clone and quick to test.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::text::{Encoding, Unit};

/// Both ends are included.
pub type UnitRange = (Unit, Unit);

const CODE_POINTS: [UnitRange; 2] = [(0, 0xD7FF), (0xE000, 0x10_FFFF)];

/// Sets with more ranges than this look the first plane up in a bitmap.
const FEW_RANGES: usize = 8;

#[derive(Clone)]
pub struct Set(Arc<Ranges>);

struct Ranges {
    /// Sorted, and neither overlapping nor touching.
    ranges: Box<[UnitRange]>,
    low: [u64; 4],
    first_plane: OnceLock<Box<[u64; 1024]>>,
    leading: OnceLock<[u64; 4]>,
}

fn fill(bits: &mut [u64], ranges: &[UnitRange]) {
    let last = bits.len() as u32 * 64 - 1;
    for &(low, high) in ranges.iter().take_while(|range| range.0 <= last) {
        let high = high.min(last);
        for word in low / 64..=high / 64 {
            let from = low.saturating_sub(word * 64);
            let to = (high - word * 64).min(63);
            bits[word as usize] |= (u64::MAX << from) & (u64::MAX >> (63 - to));
        }
    }
}

fn is_canonical(ranges: &[UnitRange]) -> bool {
    ranges.iter().all(|(low, high)| low <= high) && ranges.is_sorted_by(|a, b| a.1 + 1 < b.0)
}

impl Set {
    pub fn new(ranges: impl IntoIterator<Item = UnitRange>) -> Set {
        let mut ranges: Vec<UnitRange> = ranges.into_iter().collect();
        // The stable sort merges sorted runs, which is what unions are made of.
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        debug_assert!(is_canonical(&ranges), "ranges run forwards, are sorted and do not touch");
        let mut low = [0; 4];
        fill(&mut low, &ranges);
        Set(Arc::new(Ranges {
            ranges: ranges.into(),
            low,
            first_plane: OnceLock::new(),
            leading: OnceLock::new(),
        }))
    }

    pub fn of(units: impl IntoIterator<Item = impl Into<Unit>>) -> Set {
        Set::new(units.into_iter().map(Into::into).map(|unit| (unit, unit)))
    }

    pub fn empty() -> Set {
        Set::new([])
    }

    pub fn all(encoding: Encoding) -> Set {
        Set::new(universe(encoding).iter().copied())
    }

    pub fn ranges(&self) -> &[UnitRange] {
        &self.0.ranges
    }

    /// One bit for each of the units 0 to 255.
    pub fn low_bits(&self) -> [u64; 4] {
        self.0.low
    }

    /// One bit for each byte that a member starts with in UTF-8. A large set remembers them.
    pub fn leading_bits(&self, work_out: impl FnOnce() -> [u64; 4]) -> [u64; 4] {
        if self.ranges().len() > FEW_RANGES {
            *self.0.leading.get_or_init(work_out)
        } else {
            work_out()
        }
    }

    pub fn units(&self) -> impl Iterator<Item = Unit> + '_ {
        self.ranges().iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn len(&self) -> usize {
        self.ranges().iter().map(|(low, high)| (high - low + 1) as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    pub fn is_ascii(&self) -> bool {
        self.ranges().last().is_none_or(|range| range.1 < 0x80)
    }

    #[inline(always)]
    pub fn contains(&self, unit: Unit) -> bool {
        match self.0.low.get(unit as usize / 64) {
            Some(word) => word >> (unit % 64) & 1 != 0,
            None => self.contains_high(unit),
        }
    }

    fn contains_high(&self, unit: Unit) -> bool {
        let ranges = self.ranges();
        if unit <= 0xFFFF && ranges.len() > FEW_RANGES {
            let plane = self.0.first_plane.get_or_init(|| {
                let mut bits = Box::new([0; 1024]);
                fill(&mut bits[..], ranges);
                bits
            });
            return plane[unit as usize / 64] >> (unit % 64) & 1 != 0;
        }
        ranges.get(ranges.partition_point(|range| range.1 < unit)).is_some_and(|r| r.0 <= unit)
    }

    pub fn union(&self, other: &Set) -> Set {
        Set::new([self.ranges(), other.ranges()].concat())
    }

    pub fn intersection(&self, other: &Set) -> Set {
        Set::new(overlaps(self.ranges(), other.ranges()))
    }

    pub fn intersects(&self, other: &Set) -> bool {
        overlaps(self.ranges(), other.ranges()).next().is_some()
    }

    pub fn difference(&self, other: &Set) -> Set {
        Set::new(overlaps(self.ranges(), &gaps(other.ranges())))
    }

    pub fn symmetric_difference(&self, other: &Set) -> Set {
        self.difference(other).union(&other.difference(self))
    }

    pub fn complement(&self, encoding: Encoding) -> Set {
        Set::new(overlaps(universe(encoding), &gaps(self.ranges())))
    }

    /// Whether the encoding can express every member.
    pub fn is_within(&self, encoding: Encoding) -> bool {
        let ranges = self.ranges();
        let outside: &[UnitRange] = match encoding {
            Encoding::Bytes => &[(0x100, Unit::MAX)],
            Encoding::Utf8 => &[(0xD800, 0xDFFF), (0x11_0000, Unit::MAX)],
        };
        outside.iter().all(|&(low, high)| {
            let next = ranges.get(ranges.partition_point(|range| range.1 < low));
            next.is_none_or(|range| range.0 > high)
        })
    }

    /// Drops what the encoding cannot express: surrogates, or units over 255.
    pub fn within(self, encoding: Encoding) -> Set {
        let outside = match encoding {
            Encoding::Bytes => (0x100, Unit::MAX),
            Encoding::Utf8 => (0xD800, 0xDFFF),
        };
        let next = self.ranges().get(self.ranges().partition_point(|range| range.1 < outside.0));
        if next.is_some_and(|range| range.0 <= outside.1) {
            Set::new(overlaps(self.ranges(), universe(encoding)))
        } else {
            self
        }
    }
}

fn universe(encoding: Encoding) -> &'static [UnitRange] {
    match encoding {
        Encoding::Bytes => &[(0, 0xFF)],
        Encoding::Utf8 => &CODE_POINTS,
    }
}

fn gaps(ranges: &[UnitRange]) -> Vec<UnitRange> {
    let mut gaps = Vec::with_capacity(ranges.len() + 1);
    let mut from = 0;
    for &(low, high) in ranges {
        if low > from {
            gaps.push((from, low - 1));
        }
        from = high + 1;
    }
    gaps.push((from, Unit::MAX));
    gaps
}

fn overlaps<'a>(
    mut left: &'a [UnitRange],
    mut right: &'a [UnitRange],
) -> impl Iterator<Item = UnitRange> + 'a {
    std::iter::from_fn(move || {
        loop {
            let (a, b) = (*left.first()?, *right.first()?);
            if a.1 < b.1 {
                left = &left[1..]
            } else {
                right = &right[1..]
            }
            let (low, high) = (a.0.max(b.0), a.1.min(b.1));
            if low <= high {
                return Some((low, high));
            }
        }
    })
}

impl PartialEq for Set {
    fn eq(&self, other: &Set) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.ranges() == other.ranges()
    }
}

impl Eq for Set {}

impl Hash for Set {
    /// Reads only both ends, since Unicode's sets have hundreds of ranges.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ranges = self.ranges();
        (self.0.low, ranges.len(), ranges.first(), ranges.last()).hash(state);
    }
}

/// Writes a unit so that it is visible and cannot be taken for syntax.
pub fn write_unit(f: &mut impl fmt::Write, unit: Unit) -> fmt::Result {
    match char::from_u32(unit) {
        Some(c) if c.is_ascii_alphanumeric() => f.write_char(c),
        Some(c @ ('\n' | '\r' | '\t')) => write!(f, "{}", c.escape_default()),
        Some(c) if r"\[]^-".contains(c) => write!(f, "\\{c}"),
        Some(c) if c.is_ascii_graphic() || unit > 0xFF && c.is_alphanumeric() => f.write_char(c),
        _ => write!(f, "\\x{{{unit:X}}}"),
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for &(low, high) in self.ranges().iter().take(FEW_RANGES) {
            write_unit(f, low)?;
            if high > low {
                f.write_str(if high > low + 1 { "-" } else { "" })?;
                write_unit(f, high)?;
            }
        }
        match self.ranges().len().saturating_sub(FEW_RANGES) {
            0 => f.write_str("]"),
            more => write!(f, " and {more} more ranges]"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_sorted_and_joined_where_they_touch() {
        let set = Set::new([(20, 30), (1, 3), (4, 6), (22, 25), (8, 8)]);
        assert_eq!(set.ranges(), [(1, 6), (8, 8), (20, 30)]);
        assert_eq!(set.len(), 18);
    }

    #[test]
    fn operations_cut_ranges_at_the_right_units() {
        let (left, right) = (Set::new([(0, 5), (10, 15)]), Set::new([(5, 10), (20, 20)]));
        assert_eq!(left.union(&right).ranges(), [(0, 15), (20, 20)]);
        assert_eq!(left.intersection(&right).ranges(), [(5, 5), (10, 10)]);
        assert_eq!(left.difference(&right).ranges(), [(0, 4), (11, 15)]);
        assert_eq!(
            left.symmetric_difference(&right).ranges(),
            [(0, 4), (6, 9), (11, 15), (20, 20)]
        );
        assert!(left.intersects(&right));
        assert!(!left.intersects(&Set::new([(6, 9)])));
    }

    #[test]
    fn a_complement_stays_within_its_encoding() {
        let ascii = Set::new([(0, 0x7F)]);
        assert_eq!(ascii.complement(Encoding::Bytes).ranges(), [(0x80, 0xFF)]);
        assert_eq!(
            ascii.complement(Encoding::Utf8).ranges(),
            [(0x80, 0xD7FF), (0xE000, 0x10_FFFF)]
        );
    }

    #[test]
    fn within_drops_what_the_encoding_cannot_express() {
        let set = Set::new([(0xF0, 0xE001)]);
        assert!(!set.is_within(Encoding::Utf8));
        assert_eq!(set.clone().within(Encoding::Bytes).ranges(), [(0xF0, 0xFF)]);
        assert_eq!(set.within(Encoding::Utf8).ranges(), [(0xF0, 0xD7FF), (0xE000, 0xE001)]);
    }

    #[test]
    fn the_bitmaps_and_the_search_agree_with_the_ranges() {
        let few = vec![(63, 64), (255, 256), (0xFFFF, 0x1_0000)];
        let many = (1..=FEW_RANGES as Unit).map(|n| (n * 1000, n * 1000 + 70)).chain(few.clone());
        for ranges in [few, many.collect()] {
            let set = Set::new(ranges);
            let members: Vec<Unit> = (0..0x1_0100).filter(|&unit| set.contains(unit)).collect();
            assert_eq!(members, set.units().collect::<Vec<_>>());
        }
    }
}
