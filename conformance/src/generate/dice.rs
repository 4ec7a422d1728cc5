//! Draws choices from a stream of bytes, through `arbitrary`.

use arbitrary::Unstructured;

/// Enough for a pattern and its haystacks. Once they run out, every choice is the first.
const BYTES_PER_CASE: usize = 6 << 10;

pub struct Dice<'a>(Unstructured<'a>);

/// SplitMix64's finalizer.
fn scramble(mut z: u64) -> u64 {
    z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// A number that looks unrelated to that of any other pair.
pub fn mix(seed: u64, number: u64) -> u64 {
    scramble(scramble(seed) ^ number)
}

/// The bytes of one stream of a seed. The same on every platform, and in every release.
pub fn stream(seed: u64, number: u64) -> Vec<u8> {
    let start = mix(seed, number);
    let mut bytes = vec![0; BYTES_PER_CASE];
    for (word, step) in bytes.as_chunks_mut().0.iter_mut().zip(1u64..) {
        *word =
            scramble(start.wrapping_add(step.wrapping_mul(0x9E37_79B9_7F4A_7C15))).to_le_bytes();
    }
    bytes
}

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Dice(Unstructured::new(bytes))
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        self.0.int_in_range(low as u32..=high.max(low) as u32).map_or(low, |value| value as usize)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0, count.saturating_sub(1))
    }

    /// True in about `percent` of a hundred draws, and never once the bytes have run out.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(256) * 100 >= (100 - percent.min(100)) * 256
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of the words in `options`.
    pub fn word(&mut self, options: &'static str) -> &'static str {
        let index = self.below(options.split(' ').count());
        options.split(' ').nth(index).unwrap_or_default()
    }

    pub fn char_of(&mut self, options: &str) -> char {
        let index = self.below(options.chars().count());
        options.chars().nth(index).unwrap_or('a')
    }

    /// One of the options, each as likely as its weight.
    pub fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let total: usize = options.iter().map(|option| option.0).sum();
        let mut rest = (self.below(1 << 16) * total) >> 16;
        let is_drawn =
            |option: &&(usize, T)| rest.checked_sub(option.0).map(|left| rest = left).is_none();
        options.iter().find(is_drawn).unwrap_or(&options[0]).1
    }
}
