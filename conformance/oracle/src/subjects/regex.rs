//! The `regex` crate, on text and on bytes.

use rexam_engine::Dialect;

use super::{
    Info, Subject, as_text, each_haystack, groups, most_matches, most_pieces, refusal,
    template_and_limit,
};
use crate::case::Case;
use crate::case::answer::{Matches, Replaced, Reply};
use crate::case::operation::{Operation, OperationResult};

pub const VERSION: &str = "1.13.2";

enum RegexCrate {
    Text,
    Bytes,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(RegexCrate::Text), Box::new(RegexCrate::Bytes)]
}

/// Builds a pattern or a set with the case's options, or gives the reply that refuses it.
macro_rules! build {
    ($builder:expr, $case:ident) => {
        $builder
            .case_insensitive($case.options.case_insensitive)
            .unicode($case.options.unicode)
            .line_terminator($case.options.line_terminator)
            .build()
            .map_err(|error| match error {
                regex::Error::Syntax(why) => $crate::subjects::regex::syntax_error(&why),
                other => Reply::Unsupported(other.to_string()),
            })
    };
}
pub(super) use build;

/// A pattern of text means the same on bytes, unless it can match inside a character.
pub fn means_the_same_on_bytes(case: &Case) -> bool {
    case.hir().is_ok_and(|hir| hir.root.min > 0)
}

/// The two types have the same methods, and no trait in common.
macro_rules! answer {
    ($builder:ty, $text:ty, $case:ident, $prepare:expr) => {{
        match build!(<$builder>::new(&$case.pattern), $case) {
            Err(refusal) => refusal,
            Ok(regex) => each_haystack($case, |haystack| {
                let (most, haystack) = (most_matches($case, haystack), $prepare(haystack)?);
                Matches::from_calls(|operation| {
                    Ok(match operation {
                        Operation::IsMatch => {
                            Some(OperationResult::IsMatch(regex.is_match(haystack)))
                        }
                        Operation::Find => {
                            let all = regex.find_iter(haystack).take(most);
                            Some(OperationResult::Find(all.map(|m| (m.start(), m.end())).collect()))
                        }
                        Operation::Captures => {
                            let all = regex.captures_iter(haystack).take(most);
                            Some(OperationResult::Captures(
                                all.map(|found| groups!(found)).collect(),
                            ))
                        }
                        Operation::Replace => template_and_limit($case).map(|(template, limit)| {
                            let template: &$text = template.as_ref();
                            let replaced = regex.replacen(haystack, limit, template);
                            OperationResult::Replace(Replaced::Text(replaced.into_owned().into()))
                        }),
                        Operation::Split if $case.splits() => {
                            let all = regex.split(haystack).take(most_pieces(haystack.as_ref()));
                            Some(OperationResult::Split(all.map(Vec::from).collect()))
                        }
                        _ => None,
                    })
                })
            }),
        }
    }};
}

/// The last line of regex's message is its cause.
pub fn syntax_error(message: &str) -> Reply {
    let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned();
    if cause.contains("exceed") { Reply::Unsupported(cause) } else { Reply::Rejected(cause) }
}

impl Subject for RegexCrate {
    fn info(&self) -> Info {
        Info::peer(
            if let RegexCrate::Text = self { "regex" } else { "regex-bytes" },
            "regex",
            VERSION,
            Dialect::Rust,
        )
        .with_operations(&["replace", "split"])
    }

    fn run(&mut self, case: &Case) -> Reply {
        if let Some(refusal) = refusal(
            case,
            &["case-insensitive", "unicode", "utf8", "line-terminator", "match-limit"],
        ) {
            return refusal;
        }
        match (self, case.options.utf8) {
            (RegexCrate::Text, true) => answer!(regex::RegexBuilder, str, case, as_text),
            (RegexCrate::Text, false) => Reply::Unsupported("bytes".to_owned()),
            (RegexCrate::Bytes, true) if !means_the_same_on_bytes(case) => {
                Reply::Unsupported("text, where bytes would differ".to_owned())
            }
            (RegexCrate::Bytes, _) => answer!(regex::bytes::RegexBuilder, [u8], case, Ok),
        }
    }
}
