//! The messages of the subject protocol, version 1.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::case::answer::{Answer, Groups, Matches, Replaced, Reply, Span};
use crate::text::brief;

pub const VERSION: u32 = 1;
/// In place of a dialect, asks for the engine to be probed.
pub const AUTO: &str = "auto";

/// The keys of a result that each answer one operation.
pub const OPERATIONS: [&str; 3] = ["is_match", "find", "captures"];
/// The keys that answer the operations which a greeting may offer.
pub const OPTIONAL_KEYS: [&str; 4] = ["replaced", "bad_template", "pieces", "set"];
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub operations: Vec<String>,
    #[serde(default, skip_serializing)]
    pub offsets: OffsetKind,
    #[serde(default, skip_serializing)]
    pub matches: Extent,
    #[serde(default, skip_serializing)]
    pub without: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OffsetKind {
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    /// A set, in place of `pattern`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub patterns: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flags: Option<String>,
    pub haystacks: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replace: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
}

impl Request {
    /// It has no flags.
    pub fn of(case: &Case) -> Request {
        let text = |haystack: &Vec<u8>| String::from_utf8_lossy(haystack).into_owned();
        Request {
            pattern: (!case.is_set()).then(|| case.pattern.clone()),
            patterns: case.patterns(),
            flags: None,
            haystacks: case.haystacks.iter().map(text).collect(),
            replace: case.asks.replace.clone(),
            split: case.asks.split,
        }
    }
}

#[derive(Deserialize)]
pub struct Response {
    results: Option<Vec<HaystackResult>>,
    rejected: Option<String>,
    unsupported: Option<String>,
    panic: Option<String>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

type UnknownKeys = BTreeMap<String, IgnoredAny>;

#[derive(Deserialize)]
struct HaystackResult {
    is_match: Option<bool>,
    find: Option<Vec<Span>>,
    captures: Option<Vec<Groups>>,
    replaced: Option<String>,
    bad_template: Option<IgnoredAny>,
    pieces: Option<Vec<String>>,
    set: Option<Vec<usize>>,
    gave_up: Option<String>,
    panic: Option<String>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

impl OffsetKind {
    /// The byte offset of each of the subject's offsets. One inside a character stays inside it.
    fn table(self, haystack: &str) -> Vec<usize> {
        let width = |c: char| if self == OffsetKind::Utf16 { c.len_utf16() } else { 1 };
        haystack
            .char_indices()
            .flat_map(|(at, c)| at..at + width(c))
            .chain([haystack.len()])
            .collect()
    }
}

impl HaystackResult {
    fn into_answer(mut self, request: &Request, haystack: &str, offsets: OffsetKind) -> Answer {
        if let Some(text) = self.panic {
            return Answer::Panicked(brief(&text));
        } else if let Some(why) = self.gave_up {
            return Answer::GaveUp(brief(&why));
        }
        if request.patterns.is_some() {
            let none = Matches::default();
            return Answer::Matches(self.set.map_or(none.clone(), |set| none.with_set(set)));
        }
        if offsets != OffsetKind::Bytes {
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
        let replaced = self.replaced.map(|text| Replaced::Text(text.into_bytes()));
        let replaced = replaced.or(self.bad_template.map(|_| Replaced::Refused));
        let pieces = self.pieces.map(|all| all.into_iter().map(String::into_bytes).collect());
        Answer::Matches(Matches {
            replaced: replaced.filter(|_| request.replace.is_some()),
            pieces: pieces.filter(|_| request.split),
            ..Matches::new(self.is_match, self.find, self.captures)
        })
    }
}

impl Response {
    /// The keys that it has among [`OPERATIONS`] and [`OPTIONAL_KEYS`], and those that the protocol lacks.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        fn of_outcome(outcome: &HaystackResult) -> impl Iterator<Item = &str> {
            let HaystackResult { is_match, find, captures, unknown, .. } = outcome;
            let HaystackResult { replaced, bad_template, pieces, set, .. } = outcome;
            let basic = [is_match.is_some(), find.is_some(), captures.is_some()];
            let optional =
                [replaced.is_some(), bad_template.is_some(), pieces.is_some(), set.is_some()];
            let keys = OPERATIONS.into_iter().chain(OPTIONAL_KEYS);
            let operations =
                keys.zip(basic.into_iter().chain(optional)).filter(|&(_, is_used)| is_used);
            operations.map(|(key, _)| key).chain(unknown.keys().map(String::as_str))
        }
        let in_results = self.results.iter().flatten().flat_map(of_outcome);
        in_results.chain(self.unknown.keys().map(String::as_str))
    }

    /// Fails with what is wrong with it.
    pub fn into_reply(self, request: &Request, offsets: OffsetKind) -> Result<Reply, String> {
        let haystacks = &request.haystacks;
        match self {
            Response { panic: Some(text), .. } => Ok(Reply::Panicked(brief(&text))),
            Response { rejected: Some(why), .. } => Ok(Reply::Rejected(brief(&why))),
            Response { unsupported: Some(why), .. } => Ok(Reply::Unsupported(brief(&why))),
            Response { results: Some(results), .. } if results.len() == haystacks.len() => {
                Ok(Reply::Results(
                    results
                        .into_iter()
                        .zip(haystacks)
                        .map(|(one, haystack)| one.into_answer(request, haystack, offsets))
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
        Answer::Matches(matches) => Matches { marks: None, ..matches.clone() }.json(),
        Answer::Declined(why) | Answer::GaveUp(why) => serde_json::json!({ "gave_up": why }),
        Answer::Panicked(text) => serde_json::json!({ "panic": text }),
    };
    serde_json::json!({ "results": answers.iter().map(result).collect::<Vec<_>>() })
}
