//! A pattern or a set, a text, and what to do with the two.

use serde::{Deserialize, Serialize};

/// The tasks, under rebar's names for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    /// Compile the pattern, and count its matches in a short text.
    Compile,
    Count,
    /// Add up the lengths of the matches.
    CountSpans,
    /// Count the groups that take part in each match.
    CountCaptures,
    /// Count the lines that have a match.
    Grep,
    GrepCaptures,
    /// Count the patterns of a set that match each line.
    Which,
    /// The same with a set that is compiled anew, so that no cache has seen the text.
    CompileAndWhich,
}

impl Task {
    /// Whether compiling is part of what is timed.
    pub fn compiles(self) -> bool {
        matches!(self, Task::Compile | Task::CompileAndWhich)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Patterns {
    One(String),
    Set(Vec<String>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Workload {
    pub name: String,
    pub task: Task,
    pub patterns: Patterns,
    pub unicode: bool,
    pub case_insensitive: bool,
    /// Whether it has lookaround or backreferences, which `regex` lacks.
    pub is_fancy: bool,
    #[serde(skip)]
    pub haystack: Vec<u8>,
    /// The count that its definition states.
    pub count: Option<u64>,
}

impl Workload {
    pub fn is_set(&self) -> bool {
        matches!(self.patterns, Patterns::Set(_))
    }
}

/// What a task found. Engines must agree on it before they are timed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub count: u64,
    /// Of every span, in order.
    checksum: u64,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, count: usize, (start, end): (usize, usize)) {
        self.count += count as u64;
        self.checksum =
            self.checksum.rotate_left(7).wrapping_add(start as u64 ^ (end as u64) << 32);
    }

    /// Notes which pattern of a set matched.
    #[inline]
    pub fn add_member(&mut self, member: usize) {
        self.add(0, (member, 0));
    }
}
