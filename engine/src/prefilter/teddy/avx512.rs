//! The scan with AVX-512, which looks up a whole byte, and so accepts no more than a bucket has.
//!
//! Its masked load reads a short haystack in one step, without a branch on the length.

use std::arch::x86_64::{
    __m512i, _bzhi_u64, _mm512_and_si512, _mm512_mask_blend_epi8, _mm512_maskz_loadu_epi8,
    _mm512_min_epu8, _mm512_movepi8_mask, _mm512_or_si512, _mm512_permutex2var_epi8,
    _mm512_set1_epi8, _mm512_testn_epi8_mask, _mm512_xor_si512,
};

use bytemuck::pod_read_unaligned;

super::kernel::kernel!("avx512bw,avx512vbmi,bmi2");

const IS_ASCII_CHEAPER: bool = true;
const IS_A_BRANCH_DEARER: bool = true;
const BLOCKS: usize = 4;

static NUMBERS: [u8; 2 * PLACES] = {
    let (mut numbers, mut number) = ([0; 2 * PLACES], 0);
    while number < numbers.len() {
        (numbers[number], number) = (number as u8, number + 1);
    }
    numbers
};

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn splat(byte: u8) -> __m512i {
    _mm512_set1_epi8(byte as i8)
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn load(bytes: &[u8]) -> __m512i {
    pod_read_unaligned(&bytes[..PLACES])
}

/// The first bytes of `text`, with zeros for those past its end.
#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn load_padded(text: &[u8]) -> __m512i {
    let within = _bzhi_u64(u64::MAX, text.len().min(PLACES) as u32);
    #[allow(unsafe_code)]
    // SAFETY: only the lanes of the mask are read, and each of those is a byte of the text.
    unsafe {
        _mm512_maskz_loadu_epi8(within, text.as_ptr().cast())
    }
}

/// The last two blocks of a haystack, which begin at `at`, and one of zeros.
#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn load_ending(haystack: &[u8], at: usize) -> [__m512i; 3] {
    let rest = &haystack[at..];
    [load_padded(rest), load_padded(&rest[rest.len().min(PLACES)..]), splat(0)]
}

/// The bytes of an ending from this offset into this block on.
#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn part_of(ending: [__m512i; 3], block: usize, offset: usize) -> __m512i {
    _mm512_permutex2var_epi8(ending[block], load(&NUMBERS[offset..]), ending[block + 1])
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn keep_accepted(buckets: __m512i, probe: &Probe, bytes: __m512i, is_ascii: bool) -> __m512i {
    if is_ascii {
        let (table, index) = (&probe.by_ascii, _mm512_min_epu8(bytes, splat(127)));
        let accepted = _mm512_permutex2var_epi8(load(table), index, load(&table[64..]));
        return _mm512_and_si512(buckets, accepted);
    }
    let table = &probe.by_byte;
    let below_128 = _mm512_permutex2var_epi8(load(table), bytes, load(&table[64..]));
    let from_128 = _mm512_permutex2var_epi8(load(&table[128..]), bytes, load(&table[192..]));
    let accepted = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), below_128, from_128);
    _mm512_and_si512(buckets, accepted)
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn add_differences(differences: __m512i, (bit, wanted): (u8, u8), bytes: __m512i) -> __m512i {
    let differing = _mm512_xor_si512(_mm512_or_si512(bytes, splat(bit)), splat(wanted));
    _mm512_or_si512(differences, differing)
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn zeros(lanes: __m512i) -> u64 {
    _mm512_testn_epi8_mask(lanes, lanes)
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn least(a: __m512i, b: __m512i) -> __m512i {
    _mm512_min_epu8(a, b)
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
#[inline]
fn either(a: __m512i, b: __m512i) -> __m512i {
    _mm512_or_si512(a, b)
}
