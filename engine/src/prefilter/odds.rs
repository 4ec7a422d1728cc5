//! How likely each byte is: a guess for ordinary text, corrected by a sample of the haystack.

use crate::hir::ByteSet;

/// The guess weighs as much as this many sampled bytes.
const GUESS_WEIGHT: f32 = 256.0;
const SAMPLE_PIECES: usize = 16;
const PIECE: usize = 128;

/// English letters, the most frequent first.
const LETTERS: &[u8] = b"etaoinsrhldcumfpgwybvkxjqz";

pub struct Odds([f32; 256]);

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
        let total: f32 = counts.iter().sum();
        Odds(counts.map(|count| count / total))
    }

    pub fn of(&self, bytes: ByteSet) -> f32 {
        let sum = |bytes: ByteSet| bytes.iter().map(|byte| self.0[usize::from(byte)]).sum::<f32>();
        if bytes.count() > 128 { 1.0 - sum(bytes.complement()) } else { sum(bytes) }
    }
}
