//! Questions about one pattern: proofs of its automata, its meaning elsewhere, and its speed.
//!
//! This is a part of `rexam`, and may change in any release. Use that crate instead.

pub mod compare;
mod describe;
pub mod equal;
pub mod equivalence;
pub mod explain;
pub mod proof;
pub mod side;
pub mod stages;
