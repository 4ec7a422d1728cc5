//! Writes a finding for the people who can mend it: as a Rust test, pcre2test input, or a report.

mod bug_report;
mod experiment;
mod literals;
mod options;
mod pcre2_crate;
mod pcre2test;
mod programs;
mod rewriting;
mod rust_set;
mod rust_test;
mod searches;

pub use self::bug_report::report;
pub use self::pcre2test::pcre2test;
pub use self::rust_test::rust_test;
