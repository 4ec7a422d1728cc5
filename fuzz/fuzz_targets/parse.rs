//! Feeds raw text to our parser: it must not panic, and printing then parsing gives the same tree.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use rexam::internals::targets;

fuzz_target!(
    init: targets::plant_seeds(concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus"), true),
    |input: &[u8]| targets::parse(input)
);

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    targets::mutate_pattern(data, size, max_size, seed)
        .unwrap_or_else(|| fuzzer_mutate(data, size, max_size))
});
