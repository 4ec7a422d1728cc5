//! What differs between the dialects, as data.
//!
//! A rule is one decision on which engines differ. It is a field of [`grammar::Grammar`] if it is
//! about syntax, and of [`semantics::Semantics`] if it is about meaning. A dialect is one value for
//! each rule, spelled out in a file of its own, so a new rule does not compile until every dialect
//! has taken a side. The rest of the engine reads the rules, and never asks which dialect it has.

pub mod constructs;
mod flags;
pub mod grammar;
mod grammar_values;
mod limits;
mod list;
pub mod options;
pub mod replacing;
mod rules;
pub mod semantics;
mod spelling;

mod ecmascript;
mod fancy;
mod pcre2;
mod posix;
mod python;
mod re2;
mod rust;
