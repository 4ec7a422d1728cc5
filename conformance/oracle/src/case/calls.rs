//! The calls of our engine's library that a case can ask for, in order, on each of its haystacks.
//!
//! One compiled pattern serves all of them, so each call meets what the earlier ones have left. A
//! call that a type lacks is passed over.

use std::fmt;

use rexam_engine::MatcherKind;
use serde::{Deserialize, Serialize};

use super::by_name;

pub const MOST_CALLS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Call {
    // Settings of the builder, which hold for all calls wherever they stand.
    Matcher(#[serde(with = "by_name")] MatcherKind),
    WithoutRewrites,
    WithoutShortcuts,
    WithoutPrefilter,
    CacheSize(u32),
    BacktrackDepth(u32),
    NestLimit(u32),
    /// Turns octal escapes on, and writes the pattern's letters with them.
    Octal,

    // These change how the later calls are made.
    /// On a clone.
    Clone,
    /// While an iterator over the same haystack stands between two matches.
    Nest,
    /// On several threads at once.
    Threads,
    /// After so many searches that the engine has built its faster matchers.
    Warm,
    /// With locations that another pattern has made and filled.
    OtherLocations,

    /// The pattern's text, its groups and their names.
    Describe,
    /// Builds the pattern again, under limits that it just keeps to and just passes.
    Limits,
    /// Escapes the haystack, and searches it with that.
    Escape,
    IsMatch(Start),
    Find(Start),
    Captures(Start),
    CapturesRead(Start),
    ShortestMatch(Start),
    /// Which patterns of a set match.
    Matches(Start),
    /// The calls that take an `Input`.
    Search {
        start: u32,
        end: u32,
        anchor: Anchoring,
    },
    FindIter,
    CapturesIter,
    Split,
    Splitn(u32),
    /// At most `limit` matches, or all of them if it is 0.
    Replace {
        limit: u32,
        with: Replacer,
        text: String,
    },
    Substitute(String),
    Pieces,
}

/// Where a search starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The call is the one that takes no start.
    Whole,
    /// An offset, cut to the haystack's length.
    At(u32),
    PastTheEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Anchoring {
    None,
    Start,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Replacer {
    Template,
    NoExpand,
    /// A function that expands the template itself.
    Function,
}

impl Start {
    pub fn offset(self, haystack: &[u8]) -> Option<usize> {
        match self {
            Start::Whole => None,
            Start::At(offset) => Some(haystack.len().min(offset as usize)),
            Start::PastTheEnd => Some(haystack.len() + 1),
        }
    }
}

/// As a case file has it.
impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        toml::Value::try_from(self).map_err(|_| fmt::Error)?.fmt(f)
    }
}
