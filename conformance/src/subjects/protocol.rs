//! The messages of the subject protocol, version 1.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::case::answer::{Answer, Groups, Matches, Reply, Span};
use crate::text::brief;

pub const VERSION: u32 = 1;
/// In place of a dialect, asks for the engine to be probed.
pub const AUTO: &str = "auto";

/// The keys of a result that each answer one operation.
pub const OPERATIONS: [&str; 3] = ["is_match", "find", "captures"];
/// The other keys that a reply may have.
pub const OTHER_KEYS: [&str; 5] = ["results", "rejected", "unsupported", "gave_up", "panic"];

#[derive(Clone, Serialize, Deserialize)]
pub struct Greeting {
    pub protocol: u32,
    pub name: String,
    pub version: String,
    /// The name of a dialect or a profile, or [`AUTO`].
    pub dialect: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub flags: bool,
    #[serde(default, skip_serializing)]
    pub offsets: Offsets,
    #[serde(default, skip_serializing)]
    pub matches: Extent,
    #[serde(default, skip_serializing)]
    pub without: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Offsets {
    #[default]
    #[serde(alias = "utf8")]
    Bytes,
    Utf16,
    Chars,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Extent {
    #[default]
    All,
    First,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub pattern: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flags: Option<String>,
    pub haystacks: Vec<String>,
}

#[derive(Deserialize)]
pub struct Response {
    results: Option<Vec<Outcome>>,
    rejected: Option<String>,
    unsupported: Option<String>,
    panic: Option<String>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

type UnknownKeys = BTreeMap<String, IgnoredAny>;

#[derive(Deserialize)]
struct Outcome {
    is_match: Option<bool>,
    find: Option<Vec<Span>>,
    captures: Option<Vec<Groups>>,
    gave_up: Option<String>,
    panic: Option<String>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

impl Offsets {
    /// The byte offset of each of the subject's offsets. One inside a character stays inside it.
    fn table(self, haystack: &str) -> Vec<usize> {
        let width = |c: char| if self == Offsets::Utf16 { c.len_utf16() } else { 1 };
        haystack
            .char_indices()
            .flat_map(|(at, c)| at..at + width(c))
            .chain([haystack.len()])
            .collect()
    }
}

impl Outcome {
    fn into_answer(mut self, haystack: &str, offsets: Offsets) -> Answer {
        if let Some(text) = self.panic {
            return Answer::Panicked(brief(&text));
        } else if let Some(why) = self.gave_up {
            return Answer::GaveUp(brief(&why));
        }
        if offsets != Offsets::Bytes {
            let table = offsets.table(haystack);
            let convert = |at: usize| {
                table
                    .get(at)
                    .copied()
                    .unwrap_or_else(|| (at - table.len() + 1).saturating_add(haystack.len()))
            };
            let spans = self
                .find
                .iter_mut()
                .flatten()
                .chain(self.captures.iter_mut().flatten().flatten().flatten());
            spans.for_each(|span| *span = (convert(span.0), convert(span.1)));
        }
        Answer::Matches(Matches::new(self.is_match, self.find, self.captures))
    }
}

impl Response {
    /// The keys that it has among [`OPERATIONS`], and those that the protocol lacks.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        fn of_outcome(outcome: &Outcome) -> impl Iterator<Item = &str> {
            let Outcome { is_match, find, captures, unknown, .. } = outcome;
            let answered = [is_match.is_some(), find.is_some(), captures.is_some()];
            let operations = OPERATIONS.into_iter().zip(answered).filter(|own| own.1);
            operations.map(|(key, _)| key).chain(unknown.keys().map(String::as_str))
        }
        let in_results = self.results.iter().flatten().flat_map(of_outcome);
        in_results.chain(self.unknown.keys().map(String::as_str))
    }

    /// Fails with what is wrong with it.
    pub fn into_reply(self, haystacks: &[String], offsets: Offsets) -> Result<Reply, String> {
        match self {
            Response { panic: Some(text), .. } => Ok(Reply::Panicked(brief(&text))),
            Response { rejected: Some(why), .. } => Ok(Reply::Rejected(brief(&why))),
            Response { unsupported: Some(why), .. } => Ok(Reply::Unsupported(brief(&why))),
            Response { results: Some(results), .. } if results.len() == haystacks.len() => {
                Ok(Reply::Results(
                    results
                        .into_iter()
                        .zip(haystacks)
                        .map(|(one, haystack)| one.into_answer(haystack, offsets))
                        .collect(),
                ))
            }
            Response { results: Some(results), .. } => {
                Err(format!("{} results for {} haystacks", results.len(), haystacks.len()))
            }
            _ => Err("none of the keys results, rejected, unsupported and panic".to_owned()),
        }
    }
}

/// A reply as a subject sends it.
pub fn response(reply: &Reply) -> serde_json::Value {
    let Reply::Results(answers) = reply else { return reply.json(0) };
    let result = |answer: &Answer| match answer {
        Answer::Matches(matches) => serde_json::json!(Matches { marks: None, ..matches.clone() }),
        Answer::Declined(why) | Answer::GaveUp(why) => serde_json::json!({ "gave_up": why }),
        Answer::Panicked(text) => serde_json::json!({ "panic": text }),
    };
    serde_json::json!({ "results": answers.iter().map(result).collect::<Vec<_>>() })
}
