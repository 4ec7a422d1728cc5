//! Fuzzing: campaigns of generated cases, and the targets that coverage guides.

pub mod campaign;
pub mod guided;
pub mod reach;
mod respelling;
pub mod summary;
