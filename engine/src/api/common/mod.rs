//! What the engine's own interface and the drop-in for `regex` have in common.
//!
//! Each of the two has the same types for text and for bytes, so every part is a macro that is
//! expanded four times. All parts of one expansion lie in one module, and see each other's private
//! fields. That module imports one half of [`haystacks`], and names these:
//!
//! - `Compiled` and `CompiledSet`, which are or lead to a `Core` and a `SetCore`;
//! - `Error`, of a pattern that does not compile;
//! - `Fallible<T>`, which a search returns, and `outcome`, which makes that of a `Result`;
//! - `search_from`, which says what becomes of a start past the end.

pub(super) mod flags;
pub(super) mod haystacks;
pub(super) mod iterators;
pub(super) mod matches;
pub(super) mod regex;
pub(super) mod set;
pub mod set_matches;

/// The doc comment goes on `Regex`.
macro_rules! define {
    ($(#[$doc:meta])*) => {
        use std::borrow::Cow;
        use std::fmt;
        use std::iter::FusedIterator;
        use std::ops::{Index, Range};
        use std::sync::Arc;

        use $crate::api::core::Walk;
        use $crate::api::template;
        use $crate::automata::search::{Search, Slot, UNSET, span_of};
        use $crate::error::Result;

        $crate::api::common::regex::regex!($(#[$doc])*);
        $crate::api::common::matches::matches!();
        $crate::api::common::iterators::iterators!();
        $crate::api::common::set::set!();
    };
}

pub(super) use define;
