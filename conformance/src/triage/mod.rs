//! From a wrong answer to a finding.
//!
//! [`investigate`] leads each one through the steps. It is made small ([`shrink`]) for as long as it
//! keeps its [`signature`]. A difference between versions of [`unicode`] ends there. Otherwise
//! [`verdict`] asks witnesses ([`blame`]) and the list of [`known`] faults, and the [`store`] keeps
//! one finding for each [`cause`].

mod blame;
pub mod cause;
mod contradiction;
#[cfg(feature = "cli")]
pub mod exhibit;
mod fail_on;
mod finding;
mod hangs;
pub mod investigate;
pub mod known;
mod shape;
pub mod shrink;
mod signature;
pub mod store;
mod unicode;
mod verdict;

pub use self::fail_on::FailOn;
pub use self::finding::Finding;
#[cfg(feature = "cli")]
pub use self::finding::check_command;
