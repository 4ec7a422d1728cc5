//! A pattern or a set, a text, and what to do with the two.

use std::fmt;

use rexam_engine::Dialect;
use rexam_oracle::case::by_name;
use serde::{Deserialize, Serialize};

/// The tasks, under rebar's names for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    /// Compile the pattern, and count its matches in a short text.
    Compile,
    /// Count the matches.
    Count,
    /// Add up the lengths of the matches.
    CountSpans,
    /// Count the groups that take part in each match.
    CountCaptures,
    /// Count the lines that have a match.
    Grep,
    /// Count the groups of each match, line by line.
    GrepCaptures,
    /// Count the patterns of a set that match each line.
    #[value(skip)]
    Which,
    /// The same with a set that is compiled anew, so that no cache has seen the text.
    #[value(skip)]
    CompileAndWhich,
}

impl Task {
    /// Whether compiling is part of what is timed.
    pub fn compiles(self) -> bool {
        matches!(self, Task::Compile | Task::CompileAndWhich)
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(serde_json::json!(self).as_str().unwrap_or_default())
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
    /// The dialect in which our engine reads it. `regex` is timed only in `rust`.
    #[serde(with = "by_name")]
    pub dialect: Dialect,
    /// Whether it is written to mean the same to every engine that takes it.
    pub is_portable: bool,
    #[serde(skip)]
    pub haystack: Vec<u8>,
    /// The count that its definition states.
    pub count: Option<u64>,
}

impl Workload {
    /// One pattern with Unicode on, in `rust` if `regex` takes it and else in `fancy`.
    pub fn of(name: String, task: Task, pattern: &str, haystack: Vec<u8>) -> Workload {
        let is_rust = regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern).is_ok();
        Workload {
            name,
            task,
            patterns: Patterns::One(pattern.to_owned()),
            unicode: true,
            case_insensitive: false,
            dialect: if is_rust { Dialect::Rust } else { Dialect::Fancy },
            is_portable: false,
            haystack,
            count: None,
        }
    }

    pub fn is_beyond_regex(&self) -> bool {
        self.dialect != Dialect::Rust
    }

    pub fn is_set(&self) -> bool {
        matches!(self.patterns, Patterns::Set(_))
    }
}

/// What a task found. Engines must agree on it before they are timed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TaskResult {
    pub count: u64,
    /// Of every span, in order.
    checksum: u64,
}

impl TaskResult {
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
