//! From a wrong answer to a finding, in four steps. [`investigate`] takes each wrong answer through them.
//!
//! 1. [`accept`] sets aside what a known fault, or a version of Unicode, explains.
//! 2. [`shrink`] makes the rest as small as it can be.
//! 3. `blame` says who is wrong, by the engine's own word.
//! 4. [`group`] keeps one [`finding`] for each `cause`, and folds the likely repeats beneath it.
//!
//! Each step works by `experiment`: it changes a case, and asks again. The fuzzers that feed all
//! this are in [`fuzz`].
//!
//! This is a part of `rexam`, and may change in any release. Use that crate instead.

pub mod accept;
mod blame;
mod cause;
mod experiment;
pub mod finding;
pub mod fuzz;
pub mod group;
pub mod investigate;
pub mod shrink;

pub use self::finding::fail_on::FailOn;
pub use self::finding::source::ListedAt;
pub use self::finding::{Finding, check_command};
pub use self::investigate::investigator::Investigator;
