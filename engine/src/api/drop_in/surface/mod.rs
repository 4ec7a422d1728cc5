//! Defines the drop-in's types for one type of haystack.
//!
//! As in the engine's own surface, each part is a macro that is expanded for text and for bytes. The
//! module that invokes `define!` names `Text`, `Owned`, `TEXT_FIELD`, `append` and `quoted`.

pub(super) mod builders;
pub(super) mod iterators;
pub(super) mod matches;
pub(super) mod regex;
pub(super) mod replacers;
pub(super) mod set;

macro_rules! define {
    (utf8: $utf8:literal) => {
        use std::borrow::Cow;
        use std::fmt;
        use std::iter::FusedIterator;
        use std::ops::{Index, Range};
        use std::sync::Arc;

        use $crate::api::core::Walk;
        use $crate::api::drop_in::compiled::{Compiled, CompiledSet, finished};
        use $crate::api::drop_in::error::Error;
        pub use $crate::api::drop_in::set_matches::SetMatches;
        use $crate::api::drop_in::settings::Settings;
        use $crate::api::template;
        use $crate::automata::search::{Search, Slot, UNSET, span_of};

        $crate::api::drop_in::surface::builders::builders!(utf8: $utf8);
        $crate::api::drop_in::surface::regex::regex!();
        $crate::api::drop_in::surface::matches::matches!();
        $crate::api::drop_in::surface::iterators::iterators!();
        $crate::api::drop_in::surface::replacers::replacers!();
        $crate::api::drop_in::surface::set::set!();
    };
}

pub(super) use define;
