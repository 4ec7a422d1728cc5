//! How likely each byte is: a guess for ordinary text, corrected by a sample of the haystack.
//!
//! The odds only choose among scans that are all correct, so bad ones cost time and never a match.
//! A sample is a few short pieces spread over a haystack, so its cost does not grow with that.

use crate::hir::ByteSet;

/// The guess weighs as much as this many sampled bytes.
const GUESS_WEIGHT: f32 = 256.0;
/// A sample is whole once it has this many bytes.
pub const SAMPLE_BYTES: usize = 4096;
const PIECE: usize = 128;
const MOSTLY: f32 = 0.98;

/// English letters, the most frequent first.
const LETTERS: &[u8] = b"etaoinsrhldcumfpgwybvkxjqz";

/// The share of text that the most frequent letter takes, and each next letter's ratio to the last.
const FIRST_LETTER_SHARE: f32 = 0.08;
const NEXT_LETTER_RATIO: f32 = 0.88;

/// For each byte, the share of all bytes below it.
pub struct Odds([f32; 257]);

/// The share of English text that a letter takes in lower case.
fn letter_share(letter: u8) -> f32 {
    match LETTERS.iter().position(|&known| known == letter.to_ascii_lowercase()) {
        Some(rank) => FIRST_LETTER_SHARE * NEXT_LETTER_RATIO.powi(rank as i32),
        None => 0.0,
    }
}

/// The share of ordinary text that a byte takes.
fn guess(byte: u8) -> f32 {
    match byte {
        b' ' => 0.14,
        b'a'..=b'z' => letter_share(byte),
        b'A'..=b'Z' => 0.0005 + letter_share(byte) / 20.0,
        b'\n' | b'.' | b',' => 0.015,
        b'0'..=b'9' => 0.004,
        b'\t' | b'\r' | b'!'..=b'~' => 0.002,
        _ => 0.00002,
    }
}

/// All of a short text, or pieces of a long one that make about one whole sample.
pub fn pieces(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let stretches = text.chunks((text.len() / (SAMPLE_BYTES / PIECE)).max(PIECE));
    stretches.map(|stretch| &stretch[..stretch.len().min(PIECE)])
}

impl Odds {
    pub fn new(text: &[u8]) -> Odds {
        static GUESS: std::sync::LazyLock<[f32; 256]> = std::sync::LazyLock::new(|| {
            std::array::from_fn(|byte| guess(byte as u8) * GUESS_WEIGHT)
        });
        let mut counts = *GUESS;
        for &byte in pieces(text).flatten() {
            counts[usize::from(byte)] += 1.0;
        }
        let mut below = [0.0; 257];
        for byte in 0..256 {
            below[byte + 1] = below[byte] + counts[byte];
        }
        let total = below[256];
        Odds(below.map(|count| count / total))
    }

    pub fn is_mostly_ascii(&self) -> bool {
        self.0[128] > MOSTLY
    }

    /// How likely a byte of the haystack is to be one of these.
    pub fn of(&self, bytes: ByteSet) -> f32 {
        let mut sum = 0.0;
        for (base, mut word) in (0..).step_by(64).zip(bytes.words()) {
            while word != 0 {
                // The carry clears the lowest run of members, and stops just past it.
                let carried = word.wrapping_add(word & word.wrapping_neg());
                let start = base + word.trailing_zeros() as usize;
                let end = base + carried.trailing_zeros() as usize;
                sum += self.0[end] - self.0[start];
                word &= carried;
            }
        }
        sum
    }
}
