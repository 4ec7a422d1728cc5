//! How likely each byte is: a guess for ordinary text, corrected by a sample of the haystack.

use crate::hir::ByteSet;

/// The guess weighs as much as this many sampled bytes.
const GUESS_WEIGHT: f32 = 256.0;
const SAMPLE_PIECES: usize = 16;
const PIECE: usize = 128;

/// English letters, the most frequent first.
const LETTERS: &[u8] = b"etaoinsrhldcumfpgwybvkxjqz";

/// For each byte, the share of all bytes below it.
pub struct Odds([f32; 257]);

fn guess(byte: u8) -> f32 {
    let by_rank = || {
        LETTERS
            .iter()
            .position(|&l| l == byte.to_ascii_lowercase())
            .map_or(0.0, |rank| 0.08 * 0.88f32.powi(rank as i32))
    };
    match byte {
        b' ' => 0.14,
        b'a'..=b'z' => by_rank(),
        b'A'..=b'Z' => 0.0005 + by_rank() / 20.0,
        b'\n' | b'.' | b',' => 0.015,
        b'0'..=b'9' => 0.004,
        b'\t' | b'\r' | b'!'..=b'~' => 0.002,
        _ => 0.0001,
    }
}

impl Odds {
    pub fn new(text: &[u8]) -> Odds {
        static GUESS: std::sync::LazyLock<[f32; 256]> = std::sync::LazyLock::new(|| {
            std::array::from_fn(|byte| guess(byte as u8) * GUESS_WEIGHT)
        });
        let mut counts = *GUESS;
        for stretch in text.chunks((text.len() / SAMPLE_PIECES).max(PIECE)) {
            stretch.iter().take(PIECE).for_each(|&byte| counts[usize::from(byte)] += 1.0);
        }
        let mut below = [0.0; 257];
        (0..256).for_each(|byte| below[byte + 1] = below[byte] + counts[byte]);
        Odds(below.map(|count| count / below[256]))
    }

    pub fn of(&self, bytes: ByteSet) -> f32 {
        let mut sum = 0.0;
        for (base, mut word) in (0..).step_by(64).zip(bytes.words()) {
            while word != 0 {
                // The carry clears the lowest run of members, and stops just past it.
                let carried = word.wrapping_add(word & word.wrapping_neg());
                let [start, end] =
                    [word, carried].map(|bits| base + bits.trailing_zeros() as usize);
                sum += self.0[end] - self.0[start];
                word &= carried;
            }
        }
        sum
    }
}
