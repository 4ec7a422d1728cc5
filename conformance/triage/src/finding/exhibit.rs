//! A disagreement as a reader sees it, in a certificate or on a page.

use rexam_oracle::case::answer::{Groups, Reply};
use rexam_oracle::case::{Case, StoredRules};
use rexam_oracle::text::{escape, quoted};
use serde::{Deserialize, Serialize};

use crate::Finding;
use crate::finding::evidence;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exhibit {
    pub verdict: String,
    pub subject: String,
    pub headline: String,
    pub dialect: StoredRules,
    pub pattern: String,
    /// With the escapes that `--escapes` reads.
    pub haystack: String,
    pub options: Vec<String>,
    pub known_as: Option<String>,
    pub expected: ShownAnswer,
    pub given: ShownAnswer,
    pub evidence: Vec<String>,
    pub replay: String,
    /// The user's own patterns that led to it. A certificate has none.
    #[serde(skip)]
    pub sources: Vec<String>,
}

/// One answer, in words and as spans.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ShownAnswer {
    pub text: String,
    pub matches: Vec<Groups>,
}

impl ShownAnswer {
    pub fn of(reply: &Reply) -> ShownAnswer {
        let matches = reply.matches(0).map(|matches| {
            let wholes = || matches.spans().iter().map(|&span| vec![Some(span)]).collect();
            matches.captures.clone().unwrap_or_else(wholes)
        });
        ShownAnswer { text: reply.show(0), matches: matches.unwrap_or_default() }
    }
}

impl Exhibit {
    /// With no answers or evidence yet.
    pub fn new(verdict: impl ToString, subject: &str, headline: String, case: &Case) -> Exhibit {
        Exhibit {
            verdict: verdict.to_string(),
            subject: subject.to_owned(),
            headline,
            dialect: StoredRules(case.rules()),
            pattern: case.shown_pattern(),
            haystack: escape(case.haystack()),
            options: case
                .options
                .names()
                .into_iter()
                .map(str::to_owned)
                .chain(case.asks_in_words())
                .collect(),
            known_as: None,
            expected: ShownAnswer::default(),
            given: ShownAnswer::default(),
            evidence: Vec::new(),
            replay: crate::check_command(case, ""),
            sources: Vec::new(),
        }
    }

    pub fn of(finding: &Finding) -> Exhibit {
        Exhibit {
            known_as: finding.known.clone(),
            expected: ShownAnswer::of(&finding.expected),
            given: ShownAnswer::of(&finding.given),
            evidence: finding.evidence.clone(),
            replay: finding.replay(),
            sources: finding.source_lines(),
            ..Exhibit::new(finding.verdict, &finding.subject, finding.headline(), &finding.case)
        }
    }

    /// Its own pattern or another, in a form that can be seen and that means the same.
    pub fn printable(&self, pattern: &str) -> String {
        let escaped = Case::under(self.dialect.0, pattern, [""]).printable_pattern();
        // The options are kept only as words, so nothing shows that an escape means the same under them.
        let is_in_doubt = !self.options.is_empty() && !pattern.is_empty() && escaped != pattern;
        if is_in_doubt { format!("{} (as a string)", quoted(pattern.as_bytes())) } else { escaped }
    }

    pub fn printable_evidence(&self) -> impl Iterator<Item = String> {
        let printable = |pattern: &str| self.printable(pattern);
        self.evidence.iter().map(move |sentence| evidence::printable(sentence, printable))
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn an_escape_is_shown_only_where_no_option_could_change_its_meaning() {
        let mut exhibit = Exhibit::new("", "", String::new(), &Case::new(Dialect::Rust, "", [""]));
        exhibit.evidence.push(format!("{}a ", evidence::ANOTHER_SPELLING));
        assert_eq!(exhibit.printable("a "), r"a\x20");
        exhibit.options.push("ignore-whitespace".to_owned());
        assert_eq!(exhibit.printable("a"), "a");
        assert_eq!(exhibit.printable("a "), r#""a " (as a string)"#);
        assert!(exhibit.printable_evidence().all(|line| line.ends_with("(as a string)")));
    }
}
