//! A regex engine that speaks eight dialects: those of `regex`, `fancy-regex`, PCRE2, ECMAScript,
//! Python and RE2, and POSIX's two.
//!
//! It is shaped like the `regex` crate, except that searches return a `Result`. One search takes
//! linear time unless the pattern has backreferences, conditionals, calls or verbs. Those run on a
//! budget, and running out of it is an error. The module [`regex`] has that crate's own signatures.
//!
//! ```
//! use rexam_engine::{Captures, Regex};
//!
//! let date = Regex::new(r"(?<year>\d{4})-(?<month>\d\d)")?;
//! assert_eq!(&date.captures("since 2024-06")?.unwrap()["year"], "2024");
//! assert_eq!(date.replace_all("2024-06 to 2025-01", "$month/$year")?, "06/2024 to 01/2025");
//! assert_eq!(date.replace("in 2024-06", |date: &Captures| date[1].to_owned())?, "in 2024");
//!
//! let comma = Regex::new(r"\s*,\s*")?;
//! assert_eq!(comma.split("a, b ,c").collect::<Result<Vec<_>, _>>()?, ["a", "b", "c"]);
//! # Ok::<(), rexam_engine::Error>(())
//! ```
//!
//! A [`RegexBuilder`] chooses the dialect, the flags, the matcher and the limits.
//!
//! ```
//! use rexam_engine::{Dialect, MatchKind, RegexBuilder};
//!
//! let doubled = RegexBuilder::new(r"\b(\w+) \1\b").dialect(Dialect::Pcre2).build()?;
//! assert_eq!(doubled.find("it is is so")?.unwrap().as_str(), "is is");
//!
//! let token = RegexBuilder::new("a+/aap").match_kind(MatchKind::Lex).build()?;
//! assert_eq!(token.find("aaaaap")?.unwrap().as_str(), "aaa");
//! # Ok::<(), rexam_engine::Error>(())
//! ```
//!
//! A [`RegexSet`] searches for many patterns at once, and says which one matched where.
//!
//! ```
//! use rexam_engine::{MatchKind, RegexSetBuilder};
//!
//! let lexer = RegexSetBuilder::new(["if", "[a-z]+", " +"])
//!     .match_kind(MatchKind::LeftmostLongest)
//!     .build()?;
//! let kinds = lexer.find_iter("if iffy").map(|token| token.map(|token| token.pattern()));
//! assert_eq!(kinds.collect::<Result<Vec<_>, _>>()?, [0, 2, 1]);
//! # Ok::<(), rexam_engine::Error>(())
//! ```

// Each module imports only from those before it. The blank lines keep rustfmt from sorting them.
mod error;

mod unicode;

mod dialect;

mod syntax;

mod hir;

mod automata;

mod prefilter;

mod matchers;

mod meta;

mod api;

pub use api::drop_in as regex;
pub use api::text::{
    CaptureLocations, CaptureMatches, Captures, Match, Matches, NoExpand, Regex, RegexBuilder,
    Replacer, Split,
};
pub use api::text::{RegexSet, RegexSetBuilder, SetMatch, SetMatchIter};
pub use api::{Input, Substitution, bytes, escape};
pub use api::{SetMatches, SetMatchesIter};
pub use automata::search::Anchor;
pub use dialect::options::{Dialect, Limits, MatchKind};
pub use error::{Error, ErrorKind};
pub use meta::searcher::MatcherKind;
pub use unicode::normal_form::Normalization;

/// The stages inside the engine, for the `rexam` harness of the same version and nothing else.
/// Anything here may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::api::substitute::{pieces, substitute};
    pub use crate::automata::alphabet::{Alphabet, ClassId};
    pub use crate::automata::program::{Program, parse};
    pub use crate::automata::search::{Matcher, Search, Slot, UNSET};
    pub use crate::dialect::options::{Flag, Flags, Options, RuleSet, Rules};
    pub use crate::matchers::set::SetSpan;
    pub use crate::meta::searcher::{Cursor, Searcher};
    pub use crate::meta::set::SetSearcher;
    pub use crate::meta::{HandOver, Meta, Plan, Programs, Tuning};
    pub use crate::prefilter::{Prefilter, Use as PrefilterUse, Widest};
    pub use crate::unicode::set::{Set, write_unit};
    pub use crate::unicode::text::{Direction, EDGE, Encoding, FINAL_LF, INVALID, Unit};

    pub mod dialect {
        pub use crate::dialect::*;
    }
    pub mod hir {
        pub use crate::hir::*;
    }
    pub mod matchers {
        pub use crate::matchers::*;
    }
    pub mod nfa {
        pub use crate::automata::nfa::*;
    }
    pub mod syntax {
        pub use crate::syntax::*;
    }
    pub mod unicode {
        pub use crate::unicode::*;
    }
}
