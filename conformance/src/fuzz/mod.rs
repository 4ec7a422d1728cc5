//! Fuzzing: campaigns of generated cases, and what the libFuzzer targets run.

pub mod campaign;
mod respelling;
pub mod summary;
pub mod targets;
