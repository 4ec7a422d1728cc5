//! Passes over the bytes of a set, 16 at a time.
//!
//! Besides the speed on long stretches, a short one costs no mispredicted branch at its end.

use super::ByteSet;

impl ByteSet {
    /// The first position from `at` on whose byte is no member, or else the haystack's end.
    #[inline(always)]
    pub fn span(&self, haystack: &[u8], at: usize) -> usize {
        debug_assert!(at <= haystack.len(), "a span starts within the haystack");
        #[cfg(target_arch = "x86_64")]
        if haystack.len() >= ssse3::LANES && std::is_x86_feature_detected!("ssse3") {
            #[allow(unsafe_code)]
            // SAFETY: the function's only demand is SSSE3, which the processor was just seen to have.
            return unsafe { ssse3::span(self, haystack, at) };
        }
        at + haystack[at..].iter().take_while(|&&byte| self.contains(byte)).count()
    }

    /// The first position, not before `floor`, from which all bytes up to `at` are members.
    #[inline(always)]
    pub fn span_back(&self, haystack: &[u8], floor: usize, at: usize) -> usize {
        debug_assert!(
            floor <= at && at <= haystack.len(),
            "a span back starts between its floor and the end"
        );
        #[cfg(target_arch = "x86_64")]
        if haystack.len() >= ssse3::LANES && std::is_x86_feature_detected!("ssse3") {
            #[allow(unsafe_code)]
            // SAFETY: as above.
            return unsafe { ssse3::span_back(self, haystack, floor, at) };
        }
        at - haystack[floor..at].iter().rev().take_while(|&&byte| self.contains(byte)).count()
    }
}

#[cfg(target_arch = "x86_64")]
mod ssse3 {
    use std::arch::x86_64::{
        __m128i, _mm_and_si128, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
        _mm_set1_epi64x, _mm_setzero_si128, _mm_shuffle_epi8, _mm_srli_epi16, _mm_xor_si128,
    };

    use bytemuck::{cast, pod_read_unaligned};

    use super::ByteSet;

    pub const LANES: usize = 16;

    /// A bit for each of the bytes from `at` on that is no member.
    #[target_feature(enable = "ssse3")]
    #[inline]
    fn outsiders(set: &ByteSet, haystack: &[u8], at: usize) -> u32 {
        let [below_128, from_128]: [__m128i; 2] = cast(set.words());
        let (bytes, top): (__m128i, _) =
            (pod_read_unaligned(&haystack[at..at + LANES]), _mm_set1_epi8(-128));
        // A shuffle gives 0 for an index with the top bit, so that bit picks the half of the bitmap.
        let index = _mm_or_si128(
            _mm_and_si128(_mm_srli_epi16(bytes, 3), _mm_set1_epi8(15)),
            _mm_and_si128(bytes, top),
        );
        let row = _mm_or_si128(
            _mm_shuffle_epi8(below_128, index),
            _mm_shuffle_epi8(from_128, _mm_xor_si128(index, top)),
        );
        let bit = _mm_shuffle_epi8(
            _mm_set1_epi64x(0x8040_2010_0804_0201_u64 as i64),
            _mm_and_si128(bytes, _mm_set1_epi8(7)),
        );
        _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_and_si128(row, bit), _mm_setzero_si128())) as u32
    }

    #[target_feature(enable = "ssse3")]
    pub fn span(set: &ByteSet, haystack: &[u8], mut at: usize) -> usize {
        let last = haystack.len() - LANES;
        loop {
            // The last block overlaps the one before it.
            let base = at.min(last);
            let found =
                (outsiders(set, haystack, base) | u32::from(base == last) << LANES) >> (at - base);
            if found != 0 {
                return at + found.trailing_zeros() as usize;
            }
            at += LANES;
        }
    }

    #[target_feature(enable = "ssse3")]
    pub fn span_back(set: &ByteSet, haystack: &[u8], floor: usize, mut at: usize) -> usize {
        while at > floor {
            let base = at.saturating_sub(LANES);
            let found = outsiders(set, haystack, base) & ((1 << (at - base)) - 1);
            if found != 0 {
                return floor.max(base + found.ilog2() as usize + 1);
            }
            at = base;
        }
        floor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_end_at_the_nearest_outsider() {
        for (outsider, length) in
            (0..=255u8).flat_map(|byte| [5, 16, 17, 40].map(|length| (byte, length)))
        {
            let (set, place) =
                (ByteSet::of([outsider]).complement(), usize::from(outsider) % length);
            let mut haystack: Vec<u8> =
                (1..=length as u8).map(|step| outsider ^ step.wrapping_mul(37)).collect();
            haystack[place] = outsider;
            for at in 0..=length {
                assert_eq!(set.span(&haystack, at), if at <= place { place } else { length });
                let floor = at.min(3);
                assert_eq!(
                    set.span_back(&haystack, floor, at),
                    floor.max(if at > place { place + 1 } else { 0 })
                );
            }
        }
    }
}
