//! What the matchers run on: the alphabet, the NFA, the program that holds them, and a search.

pub mod alphabet;
pub mod interner;
pub mod nfa;
pub mod program;
pub mod search;
pub mod union;
