//! The differential checks at the size that `scripts/mutants` holds a changed engine against.

pub mod common;

use common::{REXAM, rexam};

#[test]
#[ignore = "takes a minute; scripts/mutants runs it"]
fn the_engine_agrees_with_the_model_and_the_peers() {
    // The cheapest come first, since the first failure ends the test.
    // An engine that hangs on most patterns takes long over even these few.
    rexam(&["fuzz", "--seed=1", "--patterns=300", "--seconds=10"]).expect(0);
    rexam(&["conform"]).expect(0);
    fuzz_with_each_kind_of_scan();
    // A crash of a peer says nothing about our engine.
    rexam(&["fuzz", "--seed=2", "--patterns=6000", "--fail-on=disputed"]).expect(0);
}

/// A processor uses only its widest vectors unless it is told otherwise.
#[test]
fn fuzz_with_each_kind_of_scan() {
    for vectors in ["none", "avx2"] {
        let folder = tempfile::tempdir().unwrap();
        let call = ["fuzz", "--seed=3", "--patterns=600", "--subject=meta-warm"];
        let mut command = assert_cmd::Command::new(REXAM);
        command.args(call).env("REXAM_VECTORS", vectors).current_dir(&folder).assert().success();
    }
}
