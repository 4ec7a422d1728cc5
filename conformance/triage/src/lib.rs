//! From a wrong answer to a finding.
//!
//! [`investigate`] opens an [`inquiry`] for each subject that is wrong. What the list of [`known`]
//! faults or a version of [`unicode`] explains ends there. The rest is made small ([`minimize`],
//! [`shrink`]) for as long as it keeps its [`signature`]. Then [`verdict`] asks witnesses ([`blame`])
//! and has [`diagnose`] find the [`cause`] by [`experiment`]. The [`store`] keeps one finding for each.
//! The fuzzers that feed all this are in [`fuzz`].
//!
//! This is a part of `rexam`, and may change in any release. Use that crate instead.

mod baseline;
mod blame;
pub mod breakage;
mod cause;
mod contradiction;
mod cures;
mod diagnose;
pub mod evidence;
pub mod exhibit;
mod experiment;
mod fail_on;
mod finding;
pub mod fuzz;
mod hangs;
pub mod inquiry;
pub mod investigate;
pub mod investigator;
pub mod known;
mod members;
mod minimize;
mod mistake;
mod remedy;
pub mod saving;
mod schedule;
pub mod shrink;
mod signature;
mod source;
pub mod store;
mod unicode;
mod verdict;

pub use self::fail_on::FailOn;
pub use self::finding::Finding;
pub use self::finding::check_command;
pub use self::source::ListedAt;
