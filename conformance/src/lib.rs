//! A differential fuzzing and conformance harness for regex engines.
//!
//! Most people use the `rexam` command. An engine written in Rust can also be fuzzed from its own
//! tests: implement [`Subject`], and run a [`Campaign`].
//!
//! ```
//! use rexam::{Answer, Campaign, Case, Dialect, Info, Matches, Reply, Subject};
//!
//! struct Mine;
//!
//! impl Subject for Mine {
//!     fn info(&self) -> Info {
//!         Info::new("mine", "0.1.0", Dialect::Rust)
//!     }
//!
//!     fn run(&mut self, case: &Case) -> Reply {
//!         let regex = match rexam_engine::Regex::new(&case.pattern) {
//!             Ok(regex) => regex,
//!             Err(error) => return Reply::Rejected(error.to_string()),
//!         };
//!         let answer = |haystack: &Vec<u8>| {
//!             let found = regex.find_iter(str::from_utf8(haystack).unwrap());
//!             match found.map(|found| found.map(|m| (m.start(), m.end()))).collect() {
//!                 Ok(spans) => Answer::Matches(Matches::new(None, Some(spans), None)),
//!                 Err(error) => Answer::GaveUp(error.to_string()),
//!             }
//!         };
//!         Reply::Results(case.haystacks.iter().map(answer).collect())
//!     }
//! }
//!
//! let report = Campaign::new(Mine).seed(7).patterns(200).run()?;
//! assert!(report.findings.is_empty(), "{}", report.findings[0]);
//! assert!(report.agreed > 1_000);
//! # Ok::<(), rexam::Error>(())
//! ```
//!
//! With [`fuzz_target!`], the same subject gets a cargo-fuzz target that its own coverage guides.

mod campaign;
mod fuzz_target;

pub use campaign::{Campaign, Finding, Report};
pub use rexam_engine::Dialect;
pub use rexam_oracle::case::Case;
pub use rexam_oracle::case::answer::{Answer, Groups, Matches, Reply, Span};
pub use rexam_oracle::error::{Error, ErrorKind};
pub use rexam_oracle::judge::Verdict;
pub use rexam_oracle::subjects::{Info, Subject};

/// For the macros, and the fuzz targets of rexam's checkout. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use rexam_triage::fuzz::guided;
}
