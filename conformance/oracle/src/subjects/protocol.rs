//! The messages of the subject protocol, version 1.

use std::collections::BTreeMap;

use rexam_engine::internals::Rules;
use rexam_engine::internals::unicode;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::wire_text::WireText;
use crate::case::Case;
use crate::case::answer::{Answer, Groups, Matches, Replaced, Reply, Span};
use crate::case::asks::SetSearch;
use crate::case::offer::Offer;
use crate::case::unicode_versions::{OLDEST, UnicodeVersion};
use crate::case::{MatchPolicy, surrogates};
use crate::text::brief;

pub const VERSION: u32 = 1;
/// In place of a dialect, asks for the engine to be probed.
pub const AUTO: &str = "auto";

/// The keys of a result that each answer one operation.
pub const OPERATIONS: [&str; 3] = ["is_match", "find", "captures"];
/// The keys that answer the operations which a greeting may offer.
pub const OPTIONAL_KEYS: [&str; 5] = ["replaced", "bad_template", "pieces", "set", "ends"];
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<String>,
    /// A version, like `15.1`.
    #[serde(default, skip_serializing)]
    pub unicode: Option<String>,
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
    Ends,
}

impl Greeting {
    /// The version that it states, or the nearest of those that our data has.
    pub fn unicode_version(&self) -> Result<Option<UnicodeVersion>, String> {
        let read =
            |stated: &String| match stated.split('.').next().map(str::parse::<UnicodeVersion>) {
                Some(Ok(major)) => Ok(major.clamp(OLDEST, unicode::VERSION.0)),
                _ => Err(format!(
                    "in its greeting, {stated:?} is no version of Unicode, like \"15.1\""
                )),
            };
        self.unicode.as_ref().map(read).transpose()
    }

    pub fn offers(&self) -> Vec<Offer> {
        let is_listed =
            |(name, _): &(&str, Offer)| self.options.iter().any(|listed| listed == name);
        let listed = Offer::NAMED.into_iter().filter(is_listed).map(|(_, offer)| offer);
        listed.chain((self.matches == Extent::Ends).then_some(Offer::Ends)).collect()
    }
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
    pub haystacks: Vec<WireText>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bytes: bool,
    /// One for each haystack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub starts: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub longest: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub own_iteration: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replace: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
}

impl Request {
    /// It has no flags.
    pub fn of(case: &Case, offsets: OffsetKind) -> Request {
        let (options, bytes) = (case.options, case.is_on_bytes());
        let text = |haystack: &Vec<u8>| WireText { bytes: haystack.clone(), is_array: bytes };
        let start = |haystack: &Vec<u8>| {
            let (start, _) = options.range(haystack);
            offsets
                .of(case)
                .table(haystack)
                .map_or(start, |table| table.partition_point(|&at| at < start))
        };
        Request {
            pattern: (!case.is_set()).then(|| case.pattern.clone()),
            patterns: case.patterns(),
            flags: None,
            haystacks: case.haystacks.iter().map(text).collect(),
            bytes,
            starts: options.bounds.map(|_| case.haystacks.iter().map(start).collect()),
            longest: options.kind == MatchPolicy::LeftmostLongest,
            own_iteration: options.own_iteration,
            replace: case.asks.replace.clone(),
            split: case.asks.split,
        }
    }

    /// What it asks, but for its flags and starts. `None` if it has no pattern.
    pub fn case(&self, rules: Rules) -> Option<Case> {
        let mut case = Case::under(rules, "", self.haystacks.iter().map(|text| &text.bytes[..]));
        (case.options.utf8, case.options.unicode) = (!self.bytes, !self.bytes);
        case.options.own_iteration = self.own_iteration;
        if self.longest {
            case.options.kind = MatchPolicy::LeftmostLongest;
        }
        if let Some(patterns) = &self.patterns {
            return Some(case.with_set(patterns.clone(), SetSearch::Leftmost));
        }
        (case.asks.replace, case.asks.split) = (self.replace.clone(), self.split);
        Some(Case { pattern: self.pattern.clone()?, ..case })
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
    ends: Option<Vec<usize>>,
    replaced: Option<WireText>,
    bad_template: Option<IgnoredAny>,
    pieces: Option<Vec<WireText>>,
    set: Option<Vec<usize>>,
    gave_up: Option<String>,
    unsupported: Option<String>,
    panic: Option<String>,
    #[serde(flatten)]
    unknown: UnknownKeys,
}

impl OffsetKind {
    fn of(self, case: &Case) -> OffsetKind {
        if case.is_on_bytes() { OffsetKind::Bytes } else { self }
    }

    /// The byte offset of each of the subject's offsets, unless it counts bytes. One between two
    /// surrogates is one byte into their character.
    fn table(self, haystack: &[u8]) -> Option<Vec<usize>> {
        if self == OffsetKind::Bytes {
            return None;
        }
        // U+FFFD is as long as a lone surrogate.
        let text = String::from_utf8(surrogates::well_formed(haystack)).ok()?;
        let width = |c: char| if self == OffsetKind::Utf16 { c.len_utf16() } else { 1 };
        Some(
            text.char_indices().flat_map(|(at, c)| at..at + width(c)).chain([text.len()]).collect(),
        )
    }
}

impl HaystackResult {
    fn into_answer(mut self, case: &Case, haystack: &[u8], offsets: OffsetKind) -> Answer {
        if let Some(text) = self.panic {
            return Answer::Panicked(brief(&text));
        } else if let Some(why) = self.gave_up {
            return Answer::GaveUp(brief(&why));
        } else if let Some(why) = self.unsupported {
            return Answer::Declined(brief(&why));
        }
        if case.is_set() {
            let none = Matches::default();
            return Answer::Matches(self.set.map_or(none.clone(), |set| none.with_set(set)));
        }
        if let Some(ends) = self.ends {
            self.is_match.get_or_insert(!ends.is_empty());
            self.find =
                case.options.ends_only.then(|| ends.into_iter().map(|end| (end, end)).collect());
        }
        if let Some(table) = offsets.of(case).table(haystack) {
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
        let replaced = self.replaced.map(|text| Replaced::Text(text.bytes));
        let replaced = replaced.or(self.bad_template.map(|_| Replaced::Refused));
        let pieces = self.pieces.map(|all| all.into_iter().map(|text| text.bytes).collect());
        Answer::Matches(Matches {
            replaced: replaced.filter(|_| case.asks.replace.is_some()),
            pieces: pieces.filter(|_| case.asks.split),
            ..Matches::new(self.is_match, self.find, self.captures)
        })
    }
}

impl Response {
    /// The keys that it has among [`OPERATIONS`] and [`OPTIONAL_KEYS`], and those that the protocol lacks.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        fn of_outcome(outcome: &HaystackResult) -> impl Iterator<Item = &str> {
            let HaystackResult { is_match, find, captures, unknown, .. } = outcome;
            let HaystackResult { replaced, bad_template, pieces, set, ends, .. } = outcome;
            let basic = [is_match.is_some(), find.is_some(), captures.is_some()];
            let optional = [
                replaced.is_some(),
                bad_template.is_some(),
                pieces.is_some(),
                set.is_some(),
                ends.is_some(),
            ];
            let keys = OPERATIONS.into_iter().chain(OPTIONAL_KEYS);
            let operations =
                keys.zip(basic.into_iter().chain(optional)).filter(|&(_, is_used)| is_used);
            operations.map(|(key, _)| key).chain(unknown.keys().map(String::as_str))
        }
        let in_results = self.results.iter().flatten().flat_map(of_outcome);
        in_results.chain(self.unknown.keys().map(String::as_str))
    }

    /// Fails with what is wrong with it.
    pub fn into_reply(self, case: &Case, offsets: OffsetKind) -> Result<Reply, String> {
        let haystacks = &case.haystacks;
        match self {
            Response { panic: Some(text), .. } => Ok(Reply::Panicked(brief(&text))),
            Response { rejected: Some(why), .. } => Ok(Reply::Rejected(brief(&why))),
            Response { unsupported: Some(why), .. } => Ok(Reply::Unsupported(brief(&why))),
            Response { results: Some(results), .. } if results.len() == haystacks.len() => {
                Ok(Reply::Results(
                    results
                        .into_iter()
                        .zip(haystacks)
                        .map(|(one, haystack)| one.into_answer(case, haystack, offsets))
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

/// A reply in the protocol's keys, with U+FFFD for what is not UTF-8.
pub fn response(reply: &Reply) -> serde_json::Value {
    let Reply::Results(answers) = reply else { return reply.json(0) };
    let result = |answer: &Answer| match answer {
        Answer::Matches(matches) => Matches { marks: None, ..matches.clone() }.json(),
        Answer::Declined(why) | Answer::GaveUp(why) => serde_json::json!({ "gave_up": why }),
        Answer::Panicked(text) => serde_json::json!({ "panic": text }),
    };
    serde_json::json!({ "results": answers.iter().map(result).collect::<Vec<_>>() })
}

/// A reply as a subject sends it.
pub fn response_line(reply: &Reply, is_on_bytes: bool) -> String {
    fn raw(value: &impl Serialize) -> Box<RawValue> {
        to_raw_value(value).expect("a reply is plain data")
    }
    let lossy = response(reply);
    let Some(results) = lossy["results"].as_array() else { return lossy.to_string() };
    let text = |bytes: &Vec<u8>| WireText { bytes: bytes.clone(), is_array: is_on_bytes };
    let result = |(index, lossy): (usize, &serde_json::Value)| {
        let member = |(key, value): (&String, &serde_json::Value)| {
            let value = match (&**key, reply.matches(index)) {
                ("replaced", Some(Matches { replaced: Some(Replaced::Text(bytes)), .. })) => {
                    raw(&text(bytes))
                }
                ("pieces", Some(Matches { pieces: Some(pieces), .. })) => {
                    raw(&Vec::from_iter(pieces.iter().map(text)))
                }
                _ => raw(value),
            };
            format!("{}:{value}", raw(key))
        };
        format!(
            "{{{}}}",
            Vec::from_iter(lossy.as_object().into_iter().flatten().map(member)).join(",")
        )
    };
    format!(
        r#"{{"results":[{}]}}"#,
        Vec::from_iter(results.iter().enumerate().map(result)).join(",")
    )
}
