//! The differential checks at the size that `scripts/mutants` holds a changed engine against.

pub mod common;

use common::rexam;

#[test]
#[ignore = "takes a minute; scripts/mutants runs it"]
fn the_engine_agrees_with_the_model_and_the_peers() {
    // The cheapest come first, since the first failure ends the test.
    // An engine that hangs on most patterns takes long over even these few.
    rexam(&["fuzz", "--seed=1", "--patterns=300", "--seconds=10"]).expect(0);
    rexam(&["conform"]).expect(0);
    // A crash of a peer says nothing about our engine.
    rexam(&["fuzz", "--seed=2", "--patterns=6000", "--fail-on=disputed"]).expect(0);
}
