//! A case's options, for a reader who does not know their keys.

use super::{Case, MatchPolicy};
use crate::text::quoted;

#[doc(hidden)]
impl Case {
    /// A few words for each option that is not at its default, with its value.
    pub fn options_in_words(&self) -> Vec<String> {
        let options = &self.options;
        let (start, end) = options.range(self.haystack());
        let in_words = |name: &str| match name {
            "unicode" => "Unicode off".to_owned(),
            "utf8" => "the text is bytes".to_owned(),
            "line-terminator" => format!("lines end at {}", quoted(&[options.line_terminator])),
            "whole" => "anchored at both ends".to_owned(),
            "bounds" => format!("search only bytes {start}..{end}"),
            "match-limit" => format!("stop after match {}", options.most_matches()),
            "perl-iteration" => {
                "after an empty match try for a longer one at that place".to_owned()
            }
            "own-iteration" => "the engine's own iteration".to_owned(),
            "ends-only" => "only the ends of all ways to match".to_owned(),
            "match-kind" if options.kind == MatchPolicy::All => {
                "the match that ends last".to_owned()
            }
            "match-kind" if options.kind == MatchPolicy::Lex => "lex's rule".to_owned(),
            "match-kind" => "the longest match".to_owned(),
            "normalization" => format!("in the form {}", serde_json::json!(options.normalization)),
            _ => name.to_owned(),
        };
        options.names().into_iter().map(in_words).collect()
    }
}
