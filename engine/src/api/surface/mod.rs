//! Defines `Regex` and its companions for one type of haystack.
//!
//! Text and bytes have the same API, so each part of it is a macro that is expanded once for each.
//! The module that invokes `define!` names the types `Text` (`str` or `[u8]`) and `Owned`, a
//! function `append` that adds the one to the other, and `as_text` and `owned`, which make each of
//! bytes. All parts expand into that one module, so they share the imports below and see each other's
//! private fields.

pub(super) mod builder;
pub(super) mod iterators;
pub(super) mod matches;
pub(super) mod regex;
pub(super) mod replacers;
pub(super) mod set;
pub(super) mod set_match;
pub(super) mod substitution;

macro_rules! define {
    (utf8: $utf8:literal) => {
        use std::borrow::Cow;
        use std::fmt;
        use std::ops::{Index, Range};
        use std::sync::Arc;

        use $crate::api::core::{Core, Walk};
        use $crate::api::{Input, template};
        use $crate::error::Error;
        use $crate::api::SetMatches;
        use $crate::api::set_core::{SetCore, SetRecipe, SetWalk, Visit};
        use $crate::automata::search::{Search, Slot, UNSET, span_of};

        $crate::api::surface::builder::builder!(utf8: $utf8);
        $crate::api::surface::set::set!();
        $crate::api::surface::set_match::set_match!();
        $crate::api::surface::regex::regex!();
        $crate::api::surface::matches::matches!();
        $crate::api::surface::iterators::iterators!();
        $crate::api::surface::replacers::replacers!();
        $crate::api::surface::substitution::substitution!();
    };
}

pub(super) use define;
