//! Proofs for haystacks of any length, by walking the product of two automata.

pub mod dfas;
pub mod letters;
mod peer;
pub mod product;
pub mod walk;
