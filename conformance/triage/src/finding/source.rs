//! The line of a user's file that a finding came from.

use rexam_oracle::case::toml_text::string;
use rexam_oracle::text::clipped;
use serde::{Deserialize, Serialize};

/// A pattern as the user wrote it, and where.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ListedAt {
    pub file: String,
    pub line: usize,
    pub pattern: String,
}

impl ListedAt {
    /// One line for a reader, with the pattern as `printable_pattern` writes it.
    pub fn in_a_line(&self, printable_pattern: impl Fn(&str) -> String) -> String {
        clipped(&format!("{}:{}: {}", self.file, self.line, printable_pattern(&self.pattern)))
    }

    pub(crate) fn to_toml(&self) -> String {
        let (file, pattern) = (string(&self.file), string(&self.pattern));
        format!("{{ file = {file}, line = {}, pattern = {pattern} }}", self.line)
    }
}
