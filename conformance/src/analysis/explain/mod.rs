//! What the engine makes of a pattern, and what a plain backtracking engine would.

mod ambiguity;
pub mod backtracking;
pub mod choice;
pub mod diagram;
pub mod listing;
mod paths;
pub mod trace;
