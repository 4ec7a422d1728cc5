//! Writes a finding for the people who can mend it: as a Rust test, pcre2test input, or a report.

mod bug_report;
mod fitness;
mod pcre2test;
mod programs;
mod rust_test;
mod script;
mod searches;

pub use self::bug_report::report;
pub use self::pcre2test::pcre2test;
pub use self::rust_test::rust_test;
