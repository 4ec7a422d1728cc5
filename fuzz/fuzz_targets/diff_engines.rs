//! Holds our matchers and the peers against the model, guided by our engine's coverage. It stops on
//! a fault of ours, or on a dispute.

#![no_main]

extern crate rexam;

const SEEDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../corpus");

rexam::define_differential_target!(rexam::internals::guided::start_diff_engines(SEEDS));
