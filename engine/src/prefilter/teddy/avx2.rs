//! The scan with AVX2, whose byte shuffle looks up a nibble in a table of 16.
//!
//! Every load goes through a slice, so none can leave the haystack. Near its end, the last bytes are
//! loaded and shifted into place.

use std::arch::x86_64::{
    __m128i, __m256i, _mm_adds_epu8, _mm_set1_epi8, _mm_shuffle_epi8, _mm256_and_si256,
    _mm256_broadcastsi128_si256, _mm256_cmpeq_epi8, _mm256_min_epu8, _mm256_movemask_epi8,
    _mm256_or_si256, _mm256_set_m128i, _mm256_set1_epi8, _mm256_setzero_si256, _mm256_shuffle_epi8,
    _mm256_srli_epi16, _mm256_xor_si256,
};

use bytemuck::{cast, pod_read_unaligned};

super::kernel::kernel!("avx2");

type Lanes = [__m256i; 2];

const IS_ASCII_CHEAPER: bool = false;
const IS_A_BRANCH_DEARER: bool = false;
const BLOCKS: usize = 2;

/// The bytes that one shuffle can choose from.
const QUARTER: usize = 16;
/// Each lane's number, raised so that its top bit is set once it passes 15. A shuffle gives 0 for that.
const LANE_NUMBERS: [u8; QUARTER] =
    *b"\x70\x71\x72\x73\x74\x75\x76\x77\x78\x79\x7A\x7B\x7C\x7D\x7E\x7F";

#[target_feature(enable = "avx2")]
#[inline]
fn splat(byte: u8) -> Lanes {
    [_mm256_set1_epi8(byte as i8); 2]
}

#[target_feature(enable = "avx2")]
#[inline]
fn load(bytes: &[u8]) -> Lanes {
    [pod_read_unaligned(&bytes[..32]), pod_read_unaligned(&bytes[32..64])]
}

/// Fewer than 16 bytes, followed by zeros. Two loads that overlap cover each range of lengths.
#[inline(always)]
fn padded(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(first))
            | u128::from(u64::from_le_bytes(last)) << (8 * (length - 8))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(first))
            | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4)))
            .into()
    } else {
        bytes.iter().rev().fold(0, |all, &byte| all << 8 | u128::from(byte))
    }
}

/// The 16 bytes from `at` on, with zeros for those past the haystack's end.
#[target_feature(enable = "avx2")]
#[inline]
fn quarter(haystack: &[u8], at: usize) -> __m128i {
    let (base, bytes) = match haystack.len().checked_sub(QUARTER) {
        Some(last) => (at.min(last), pod_read_unaligned(&haystack[at.min(last)..][..QUARTER])),
        None => (0, cast(padded(haystack))),
    };
    debug_assert!(at - base < 0x80, "a load starts at most one window past the end");
    _mm_shuffle_epi8(bytes, _mm_adds_epu8(cast(LANE_NUMBERS), _mm_set1_epi8((at - base) as i8)))
}

#[inline(always)]
fn load_ending(haystack: &[u8], at: usize) -> (&[u8], usize) {
    (haystack, at)
}

/// The bytes of an ending from this offset into this block on.
#[target_feature(enable = "avx2")]
#[inline]
fn part_of((haystack, start): (&[u8], usize), block: usize, offset: usize) -> Lanes {
    let at = start + block * PLACES + offset;
    let mut lanes = splat(0);
    for (half, start) in lanes.iter_mut().zip([at, at + 2 * QUARTER]) {
        if let Some(bytes) = haystack.get(start..start + 2 * QUARTER) {
            *half = pod_read_unaligned(bytes);
        } else if start < haystack.len() {
            *half = _mm256_set_m128i(quarter(haystack, start + QUARTER), quarter(haystack, start));
        }
    }
    lanes
}

#[target_feature(enable = "avx2")]
#[inline]
fn keep_accepted(mut buckets: Lanes, probe: &Probe, bytes: Lanes, _is_ascii: bool) -> Lanes {
    let by_low = _mm256_broadcastsi128_si256(cast(probe.by_low_nibble));
    let by_high = _mm256_broadcastsi128_si256(cast(probe.by_high_nibble));
    let nibble = _mm256_set1_epi8(15);
    for half in 0..2 {
        let low = _mm256_and_si256(bytes[half], nibble);
        let high = _mm256_and_si256(_mm256_srli_epi16(bytes[half], 4), nibble);
        let accepted =
            _mm256_and_si256(_mm256_shuffle_epi8(by_low, low), _mm256_shuffle_epi8(by_high, high));
        buckets[half] = _mm256_and_si256(buckets[half], accepted);
    }
    buckets
}

#[target_feature(enable = "avx2")]
#[inline]
fn add_differences(mut differences: Lanes, (bit, wanted): (u8, u8), bytes: Lanes) -> Lanes {
    let (bit, wanted) = (_mm256_set1_epi8(bit as i8), _mm256_set1_epi8(wanted as i8));
    for half in 0..2 {
        let differing = _mm256_xor_si256(_mm256_or_si256(bytes[half], bit), wanted);
        differences[half] = _mm256_or_si256(differences[half], differing);
    }
    differences
}

#[target_feature(enable = "avx2")]
#[inline]
fn zeros([low, high]: Lanes) -> u64 {
    let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, _mm256_setzero_si256())) as u32;
    let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, _mm256_setzero_si256())) as u32;
    u64::from(high) << 32 | u64::from(low)
}

#[target_feature(enable = "avx2")]
#[inline]
fn least(a: Lanes, b: Lanes) -> Lanes {
    [_mm256_min_epu8(a[0], b[0]), _mm256_min_epu8(a[1], b[1])]
}

#[target_feature(enable = "avx2")]
#[inline]
fn either(a: Lanes, b: Lanes) -> Lanes {
    [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])]
}
