//! Draws choices from a stream of bytes, through `arbitrary`.

use arbitrary::Unstructured;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// Enough for a pattern and its haystacks. Once they run out, every choice is the first.
const BYTES_PER_CASE: usize = 6 << 10;
/// What SplitMix64 adds to its state before each output.
const SPLITMIX_INCREMENT: u64 = 0x9E37_79B9_7F4A_7C15;
/// A chance is decided by one byte, and a weighted choice by two.
const CHANCE_STEPS: usize = 1 << 8;
const WEIGHT_STEPS: usize = 1 << 16;

pub struct Dice<'a>(Unstructured<'a>);

/// SplitMix64's output for the state `value`, which it reaches from one increment before.
fn scramble(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value.wrapping_sub(SPLITMIX_INCREMENT)).next_u64()
}

/// A number that looks unrelated to that of any other pair.
pub fn mix(seed: u64, number: u64) -> u64 {
    scramble(scramble(seed) ^ number)
}

/// The bytes of one stream of a seed. The same on every platform, and in every release.
pub fn stream(seed: u64, number: u64) -> Vec<u8> {
    let mut bytes = vec![0; BYTES_PER_CASE];
    SplitMix64::seed_from_u64(mix(seed, number)).fill_bytes(&mut bytes);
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
        let percent_against = 100 - percent.min(100);
        self.below(CHANCE_STEPS) * 100 >= percent_against * CHANCE_STEPS
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of the options, each of which has some of the faces of one die.
    ///
    /// It has the odds of [`Dice::weighted`], but draws a number below the total of the faces.
    pub fn roll<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let face = self.below(total_weight(options));
        option_at(options, face)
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
        let step = self.below(WEIGHT_STEPS);
        option_at(options, step * total_weight(options) / WEIGHT_STEPS)
    }
}

fn total_weight<T>(options: &[(usize, T)]) -> usize {
    options.iter().map(|(weight, _)| weight).sum()
}

/// The option that covers `point` when the weights are laid end to end, or else the first.
fn option_at<T: Copy>(options: &[(usize, T)], mut point: usize) -> T {
    for &(weight, option) in options {
        if point < weight {
            return option;
        }
        point -= weight;
    }
    let (_, first) = options[0];
    first
}
