//! Teddy's vector scan, on x86-64.
//!
//! A byte shuffle looks up 32 nibbles in a probe's table at once. Every load goes through a slice,
//! so none can leave the haystack; near its end the last bytes are loaded and shifted into place.

use std::arch::x86_64::{
    __m128i, __m256i, _mm_add_epi8, _mm_set1_epi8, _mm_shuffle_epi8, _mm256_and_si256,
    _mm256_broadcastsi128_si256, _mm256_cmpeq_epi8, _mm256_movemask_epi8, _mm256_or_si256,
    _mm256_set_m128i, _mm256_set1_epi8, _mm256_setzero_si256, _mm256_shuffle_epi8,
    _mm256_srli_epi16, _mm256_testz_si256,
};

use bytemuck::{cast, pod_read_unaligned};

use super::{Probe, Teddy};
use crate::prefilter::shapes::LONGEST;

const LANES: usize = 32;
/// Blocks that are tested together, where hits are rare.
const BLOCKS: usize = 4;
/// The fewest bytes that can be loaded.
pub const SHORTEST: usize = 16;

#[target_feature(enable = "avx2")]
pub fn find(teddy: &Teddy, haystack: &[u8], at: usize) -> Option<usize> {
    debug_assert!(haystack.len() >= SHORTEST, "the haystack is long enough for one load");
    debug_assert!(
        teddy.probes.iter().all(|probe| probe.offset < LONGEST),
        "every probe's load lies within the window"
    );
    // With a fixed number of probes, their tables stay in registers.
    match &teddy.probes[..] {
        [a] => scan_with::<1>(teddy, [a], haystack, at),
        [a, b] => scan_with::<2>(teddy, [a, b], haystack, at),
        [a, b, c] => scan_with::<3>(teddy, [a, b, c], haystack, at),
        [a, b, c, d] => scan_with::<4>(teddy, [a, b, c, d], haystack, at),
        many => scan(teddy, many, |probe| (probe.offset, by_nibbles(probe)), haystack, at),
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn by_nibbles(probe: &Probe) -> impl Fn(__m256i) -> __m256i + Copy + use<> {
    let (by_low, by_high) = (
        _mm256_broadcastsi128_si256(cast(probe.by_low_nibble)),
        _mm256_broadcastsi128_si256(cast(probe.by_high_nibble)),
    );
    move |bytes| {
        let low_nibble = |bytes| _mm256_and_si256(bytes, _mm256_set1_epi8(15));
        _mm256_and_si256(
            _mm256_shuffle_epi8(by_low, low_nibble(bytes)),
            _mm256_shuffle_epi8(by_high, low_nibble(_mm256_srli_epi16(bytes, 4))),
        )
    }
}

#[target_feature(enable = "avx2")]
#[inline(never)]
fn scan_with<const N: usize>(
    teddy: &Teddy,
    probes: [&Probe; N],
    haystack: &[u8],
    at: usize,
) -> Option<usize> {
    if probes.iter().any(|probe| probe.narrow.is_none()) {
        let tests = probes.map(|probe| (probe.offset, by_nibbles(probe)));
        return scan(teddy, &tests, |test| *test, haystack, at);
    }
    let tests = probes.map(|probe| {
        let (bit, byte) = probe.narrow.unwrap_or_default();
        let (bit, byte) = (_mm256_set1_epi8(bit as i8), _mm256_set1_epi8(byte as i8));
        (probe.offset, move |bytes| _mm256_cmpeq_epi8(_mm256_or_si256(bytes, bit), byte))
    });
    scan(teddy, &tests, |test| *test, haystack, at)
}

/// The bytes from `at` on. Those past the haystack's end are arbitrary.
#[target_feature(enable = "avx2")]
#[inline]
fn load_near_end(haystack: &[u8], at: usize) -> __m256i {
    debug_assert!(at < haystack.len() + LONGEST, "a load starts at most one shape past the end");
    let half = |at: usize| {
        let base = at.min(haystack.len() - SHORTEST);
        let places: __m128i = cast(std::array::from_fn::<u8, 16, _>(|lane| lane as u8));
        _mm_shuffle_epi8(
            pod_read_unaligned(&haystack[base..base + SHORTEST]),
            _mm_add_epi8(places, _mm_set1_epi8((at - base) as i8)),
        )
    };
    _mm256_set_m128i(half(at + SHORTEST), half(at))
}

/// `test` gives a probe's offset, and the buckets that it accepts for some bytes.
#[target_feature(enable = "avx2")]
#[inline]
fn scan<P, T: Fn(__m256i) -> __m256i>(
    teddy: &Teddy,
    probes: &[P],
    test: impl Fn(&P) -> (usize, T),
    haystack: &[u8],
    mut at: usize,
) -> Option<usize> {
    let every_bucket = _mm256_set1_epi8(((1u16 << teddy.buckets.len()) - 1) as i8);
    macro_rules! accepted {
        (|$offset:ident| $load:expr) => {
            probes.iter().map(&test).fold(every_bucket, |buckets, (offset, test)| {
                let $offset = offset % LONGEST;
                _mm256_and_si256(buckets, test($load))
            })
        };
    }
    let first_fit = |buckets: __m256i, base: usize| {
        let mut places =
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())) as u32;
        while places != 0 {
            let lane = places.trailing_zeros() as usize;
            if teddy.fits(cast::<_, [u8; LANES]>(buckets)[lane], haystack.get(base + lane..)?) {
                return Some(base + lane);
            }
            places &= places - 1;
        }
        None
    };
    while at < haystack.len() {
        // A hit is often near, or the haystack short, so single blocks come first.
        for _ in 0..BLOCKS {
            let buckets = match haystack
                .get(at..)
                .filter(|rest| !rest.is_empty())?
                .first_chunk::<{ LANES + LONGEST }>()
            {
                Some(window) => {
                    accepted!(|offset| pod_read_unaligned(&window[offset..offset + LANES]))
                }
                None => accepted!(|offset| load_near_end(haystack, at + offset)),
            };
            if let Some(hit) = first_fit(buckets, at) {
                return Some(hit);
            }
            at += LANES;
        }
        while let Some(window) = haystack.get(at..)?.first_chunk::<{ BLOCKS * LANES + LONGEST }>() {
            let mut any = _mm256_setzero_si256();
            for block in 0..BLOCKS {
                let start = block * LANES;
                any = _mm256_or_si256(
                    any,
                    accepted!(|offset| pod_read_unaligned(
                        &window[start + offset..start + offset + LANES]
                    )),
                );
            }
            if _mm256_testz_si256(any, any) == 0 {
                break;
            }
            at += BLOCKS * LANES;
        }
    }
    None
}
