//! Holds the peers against the model. Stops on any fault of theirs that is not on the known list.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use rexam::internals::targets::{self, Target};

fuzz_target!(
    init: targets::plant_seeds(concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus"), false),
    |input: &[u8]| -> Corpus {
        if targets::run(Target::DiffPeers, input) { Corpus::Keep } else { Corpus::Reject }
    }
);

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    targets::mutate(Target::DiffPeers, data, size, max_size, seed)
});
