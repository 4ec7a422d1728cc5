//! The interface of the `regex` crate, on this engine.
//!
//! A program changes its import, and nothing else. Patterns are in the `rust` dialect, whose searches
//! cannot run out of budget, so none returns a `Result`.
//!
//! ```
//! use rexam_engine::regex::{Regex, regex};
//!
//! let setting = Regex::new(r"(\w+)=(\d+)")?;
//! let (_, [key, value]) = setting.captures("set depth=12").unwrap().extract();
//! assert_eq!((key, value), ("depth", "12"));
//! assert_eq!(regex!(" +").replace_all("a  b   c", "_"), "a_b_c");
//! # Ok::<(), rexam_engine::regex::Error>(())
//! ```

mod compiled;
mod error;
mod measures;
mod set_matches;
mod settings;
mod surface;
mod text;

pub mod bytes;

pub use error::Error;
pub use text::*;

pub use self::set_matches::{SetMatchesIntoIter, SetMatchesIter};
#[doc(inline)]
pub use crate::__text_regex as regex;

/// Puts a backslash before each character that can be an operator. White space stays as it is, so the
/// result is not for the `x` flag: [`escape`](crate::escape) at the crate's root is.
pub fn escape(pattern: &str) -> String {
    let backslash = |c| r"\.+*?()|[]{}^$#&-~".contains(c).then_some('\\');
    pattern.chars().flat_map(|c| backslash(c).into_iter().chain([c])).collect()
}

/// Makes a `&'static Regex` of a literal. It is compiled when it is first reached, and panics then if
/// it is not valid.
#[doc(hidden)]
#[macro_export]
macro_rules! __text_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::regex::Regex, $pattern)
    };
}

/// Makes a `&'static bytes::Regex` of a literal. It is compiled when it is first reached, and panics
/// then if it is not valid.
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::regex::bytes::Regex, $pattern)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($type:ty, $pattern:literal) => {{
        static COMPILED: ::std::sync::OnceLock<$type> = ::std::sync::OnceLock::new();
        COMPILED
            .get_or_init(|| <$type>::new($pattern).unwrap_or_else(|why| ::std::panic!("{}", why)))
    }};
}
