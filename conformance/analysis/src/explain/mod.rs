//! What the engine makes of a pattern, and what a plain backtracking engine would.

pub mod backtracking;
pub mod choice;
pub mod diagram;
pub mod listing;
pub mod trace;
