//! What differs between the dialects, as data.

pub mod constructs;
mod flags;
pub mod grammar;
mod limits;
mod list;
pub mod options;
pub mod semantics;
