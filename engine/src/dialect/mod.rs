//! What differs between the dialects, as data.

pub mod grammar;
pub mod options;
pub mod semantics;
