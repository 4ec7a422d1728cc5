//! Fuzzing: campaigns of generated cases, and the targets that coverage guides.

pub mod campaign;
pub mod guided;
#[cfg(test)]
mod planted;
pub mod reach;
pub mod refusals;
mod respelling;
pub mod summary;
