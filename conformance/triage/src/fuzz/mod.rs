//! Fuzzing: campaigns of generated cases or of a user's patterns, and the targets that coverage guides.

pub mod campaign;
mod counting;
pub mod guided;
pub mod listed;
#[cfg(test)]
mod planted;
pub mod reach;
pub mod refusals;
mod respelling;
pub mod summary;
