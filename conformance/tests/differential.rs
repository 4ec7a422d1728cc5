//! The differential checks at the size that `scripts/mutants` holds a changed engine against.

pub mod common;

use common::rexam;

#[test]
#[ignore = "takes minutes; scripts/mutants runs it"]
fn the_engine_agrees_with_the_model_and_the_peers() {
    // A crash of a peer says nothing about our engine, so it fails nothing.
    // The cheapest come first, since the first failure ends the test.
    rexam(&["fuzz", "--seed=1", "--patterns=300", "--fail-on=disputed"]).expect(0);
    rexam(&["conform"]).expect(0);
    rexam(&["fuzz", "--seed=2", "--patterns=20000", "--fail-on=disputed"]).expect(0);
}
