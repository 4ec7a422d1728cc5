//! Feeds raw text to our parser: it must not panic, and printing then parsing gives the same tree.

#![no_main]

extern crate rexam;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use rexam::internals::guided;

const SEEDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus");

rexam::define_text_input!();

fuzz_target!(init: guided::start_parse(SEEDS), |input: TextInput<'_>| guided::parse(input.0));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    guided::mutate_pattern(data, size, max_size, seed)
        .unwrap_or_else(|| fuzzer_mutate(data, size, max_size))
});
