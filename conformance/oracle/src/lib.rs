//! What a regex engine is asked, and what the right answer is.
//!
//! This is a part of `rexam`, and may change in any release. Use that crate instead. Of the types
//! that it exports from here, the items marked `#[doc(hidden)]` are no part of its interface.

// Each module imports only from those before it. The blank lines keep rustfmt from sorting them.
pub mod text;

pub mod error;

pub mod case;

pub mod model;

pub mod generate;

pub mod subjects;

pub mod judge;
