//! Fuzzing: campaigns of generated cases, and the targets that coverage guides.

pub mod campaign;
pub mod guided;
mod respelling;
pub mod summary;
