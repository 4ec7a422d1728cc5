//! Questions about one pattern: proofs of its automata, its meaning elsewhere, and its speed.

pub mod compare;
mod describe;
pub mod equal;
pub mod equivalence;
pub mod explain;
pub mod proof;
pub mod side;
pub mod stages;
