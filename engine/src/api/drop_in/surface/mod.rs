//! Defines the drop-in for one type of haystack, on top of [`common`](crate::api::common).

pub(super) mod builders;
pub(super) mod iterators;
pub(super) mod regex;
pub(super) mod replacers;

macro_rules! define {
    () => {
        use $crate::api::drop_in::compiled::{
            Compiled, CompiledSet, Fallible, outcome, search_from,
        };
        use $crate::api::drop_in::error::Error;
        pub use $crate::api::drop_in::set_matches::SetMatches;
        use $crate::api::drop_in::settings::DropInSettings;

        $crate::api::common::define! {
            /// It panics if `start` is more than one byte past the end of the haystack.
        }
        $crate::api::drop_in::surface::builders::builders!();
        $crate::api::drop_in::surface::regex::regex!();
        $crate::api::drop_in::surface::iterators::iterators!();
        $crate::api::drop_in::surface::replacers::replacers!();
    };
}

pub(super) use define;
