//! Holds the peers against the model, guided by their coverage. It stops on any fault of theirs
//! that is not on the known list.

#![no_main]

extern crate rexam;

const SEEDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus");

rexam::define_differential_target!(rexam::internals::guided::start_diff_peers(SEEDS));
