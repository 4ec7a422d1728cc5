//! Questions about one pattern: proofs of its automata, its meaning elsewhere, and its speed.

pub mod compare;
mod describe;
pub mod explain;
pub mod proof;
pub mod stages;
