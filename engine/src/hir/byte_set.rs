//! A set of bytes, for ruling positions out before any unit is decoded.

use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub const ASCII: ByteSet = ByteSet([u64::MAX, u64::MAX, 0, 0]);

    pub const CONTINUATIONS: ByteSet = ByteSet([0, 0, u64::MAX, 0]);

    /// The bytes that are a whole member of `set` on their own.
    pub fn singles(set: &Set, encoding: Encoding) -> ByteSet {
        let low = ByteSet(set.low_bits());
        if encoding == Encoding::Bytes { low } else { low.intersection(ByteSet::ASCII) }
    }

    #[inline(always)]
    pub fn words(&self) -> [u64; 4] {
        self.0
    }

    pub fn without(self, other: ByteSet) -> ByteSet {
        self.intersection(other.complement())
    }

    pub fn of(bytes: impl IntoIterator<Item = u8>) -> ByteSet {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }

    /// Both ends are included.
    pub fn range(low: u8, high: u8) -> ByteSet {
        let below =
            |end: usize, word: usize| !u64::MAX.unbounded_shl(end.saturating_sub(64 * word) as u32);
        ByteSet(std::array::from_fn(|word| {
            below(usize::from(high) + 1, word) & !below(low.into(), word)
        }))
    }

    /// The bytes that the members of `set` start with.
    pub fn leading(set: &Set, encoding: Encoding) -> ByteSet {
        if encoding == Encoding::Bytes {
            return ByteSet::singles(set, encoding);
        }
        ByteSet(set.leading_bits(|| ByteSet::leading_in_utf8(set).0))
    }

    fn leading_in_utf8(set: &Set) -> ByteSet {
        let (mut bytes, mut ranges, mut from) =
            (ByteSet::singles(set, Encoding::Utf8), set.ranges(), 0x80);
        // Each round jumps to the first member whose lead byte is new.
        loop {
            ranges = &ranges[ranges.partition_point(|range| range.1 < from)..];
            let Some(first) = ranges.first().map(|range| range.0.max(from)) else { return bytes };
            let (marks, shift) = match first {
                ..0x800 => (0xC0, 6),
                0x800..0x1_0000 => (0xE0, 12),
                _ => (0xF0, 18),
            };
            bytes.insert(marks | (first >> shift) as u8);
            from = ((first >> shift) + 1) << shift;
        }
    }

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    pub fn union(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn intersection(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// One bit for each low half, and for each high half, that some member has.
    pub fn halves(self) -> (u16, u16) {
        let rows = (0..16).map(|high| (high, (self.0[high / 4] >> (high % 4 * 16)) as u16));
        rows.fold((0, 0), |(lows, highs), (high, row)| {
            (lows | row, highs | u16::from(row != 0) << high)
        })
    }

    pub fn to_set(self) -> Set {
        Set::of(self.iter())
    }

    pub fn intersects(self, other: ByteSet) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    pub fn complement(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }

    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let (base, word) =
                (0..=255).step_by(64).zip(&mut self.0).find(|(_, word)| **word != 0)?;
            let byte = base + word.trailing_zeros() as u8;
            *word &= *word - 1;
            Some(byte)
        })
    }
}
