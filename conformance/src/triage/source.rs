//! The line of a user's file that a finding came from.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::case::case_file::string;

/// A pattern as the user wrote it, and where.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Source {
    pub file: String,
    pub line: usize,
    pub pattern: String,
}

impl Source {
    pub(super) fn to_toml(&self) -> String {
        let (file, pattern) = (string(&self.file), string(&self.pattern));
        format!("{{ file = {file}, line = {}, pattern = {pattern} }}", self.line)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.pattern)
    }
}
