//! Defines the engine's own interface for one type of haystack, on top of [`common`](super::common).

pub(super) mod builder;
pub(super) mod regex;
pub(super) mod replacers;
pub(super) mod set;
pub(super) mod set_match;
pub(super) mod substitution;

use super::Input;
use crate::automata::search::Search;
use crate::error::Result;

pub type Fallible<T> = Result<T>;

#[inline(always)]
pub fn outcome<T>(result: Result<T>) -> Fallible<T> {
    result
}

#[inline(always)]
pub fn search_from(haystack: &[u8], start: usize) -> Result<Option<Search<'_>>> {
    Input::new(haystack).range(start..).search().map(Some)
}

macro_rules! define {
    () => {
        use $crate::api::core::Core as Compiled;
        use $crate::api::set_core::{SetCore as CompiledSet, SetRecipe, SetWalk, Visit};
        use $crate::api::surface::{Fallible, outcome, search_from};
        use $crate::api::{Input, SetMatches};
        use $crate::error::Error;

        $crate::api::common::define! {
            /// Every search returns a `Result`: one that runs out of budget is an error, never "no match".
        }
        $crate::api::surface::builder::builder!();
        $crate::api::surface::set::set!();
        $crate::api::surface::set_match::set_match!();
        $crate::api::surface::regex::regex!();
        $crate::api::surface::replacers::replacers!();
        $crate::api::surface::substitution::substitution!();
    };
}

pub(super) use define;
