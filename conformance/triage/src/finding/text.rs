//! A finding as text for a terminal.

use std::fmt;
use std::path::Path;

use rexam_oracle::case::Case;
use rexam_oracle::case::asks::Asks;
use rexam_oracle::text::{clipped, first_few, quoted, visible};

use super::Finding;
use crate::ListedAt;
use crate::finding::evidence;

const MOST_CURES_SHOWN: usize = 4;
const MOST_VARIANTS_SHOWN: usize = 6;
const MOST_SOURCES_SHOWN: usize = 10;

impl Finding {
    /// The first few of the user's patterns that led here, and how many more there are.
    pub fn source_lines(&self) -> Vec<String> {
        let in_a_line = |source: &ListedAt| source.in_a_line(|pattern| self.printable(pattern));
        let rest = |hidden| format!("and {hidden} more, which its file lists");
        first_few(self.sources.iter().map(in_a_line), MOST_SOURCES_SHOWN, rest)
    }

    /// Another pattern, such as a control, as the finding's dialect and options read it.
    pub fn printable(&self, pattern: &str) -> String {
        let alone = Case { asks: Asks::default(), ..self.case.with_pattern(pattern.to_owned()) };
        alone.printable_pattern()
    }

    /// A sentence of the evidence. If it ends in a pattern, that keeps its meaning.
    pub fn printable_evidence(&self, sentence: &str) -> String {
        evidence::printable(sentence, |pattern| self.printable(pattern))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.verdict, self.headline())?;
        let mut row = |label: &str, text: &str| {
            if text.is_empty() { Ok(()) } else { writeln!(f, "  {label:<9} {}", visible(text)) }
        };
        let label = if self.case.is_set() { "patterns" } else { "pattern" };
        row(label, &format!("{}  ({})", self.case.printable_pattern(), self.case.rules()))?;
        row("haystack", &clipped(&quoted(self.case.haystack())))?;
        for source in self.source_lines() {
            row("from", &source)?;
        }
        row("asked for", &self.case.asks_in_words().join(", "))?;
        let warm_up: Vec<_> = self.case.warm_up.iter().map(|haystack| quoted(haystack)).collect();
        row("after", &warm_up.join(", "))?;
        match self.case.flags_for_all_options() {
            Some(flags) => row("flags", if flags.is_empty() { "none" } else { &flags })?,
            None => row("options", &self.case.options_in_words().join(", "))?,
        }
        for (label, reply) in self.labelled_answers() {
            row(label, &clipped(&reply.show(0)))?;
        }
        row("note", if self.is_minimal { "" } else { "this case is not minimized" })?;
        row("also by", &self.also_wrong.join(", "))?;
        if let Some(sentence) = self.evidence.first() {
            row("evidence", &self.printable_evidence(sentence))?;
        }
        let rest = |hidden| format!("and {hidden} more");
        let cures = first_few(self.cause.cures().into_iter(), MOST_CURES_SHOWN, rest);
        row("cured by", &cures.join("; "))?;
        let controls: Vec<String> =
            self.cause.controls.iter().map(|control| self.printable(control)).collect();
        row("right on", &controls.join("  "))?;
        let variants = self.variants.iter().map(|variant| variant.case.printable_pattern());
        row("variants", &first_few(variants, MOST_VARIANTS_SHOWN, rest).join("  "))?;
        row("known as", self.known.as_deref().unwrap_or_default())?;
        row("file", &self.file.as_deref().unwrap_or(Path::new("")).to_string_lossy())?;
        if self.file.is_none() && self.has_long_haystack() {
            row("replay", "the haystack is too long for a command; --json gives it")
        } else {
            row("replay", &self.replay())
        }
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::case::answer::Reply;
    use rexam_oracle::judge::{Symptom, Verdict};
    use rexam_oracle::subjects::Info;

    use super::*;

    fn finding(pattern: &str) -> Finding {
        let case = Case::new(Dialect::Pcre2, pattern, [""]);
        let (info, given) = (Info::new("mine", "1", Dialect::Pcre2), Reply::Crashed(String::new()));
        Finding::new(Verdict::PeerFault, &info, Symptom::Crash, case, given)
    }

    #[test]
    fn every_pattern_is_shown_in_a_form_that_means_the_same() {
        assert!(finding("").to_string().contains(r#"pattern   "" (the empty pattern)"#));
        let pattern = "(?x)a\u{85}";
        let mut longer = finding(pattern);
        longer.evidence.push(format!("{}{pattern}", evidence::RIGHT_ON_EQUAL_PATTERN));
        longer.cause.controls.push(pattern.to_owned());
        longer.variants.push(finding(pattern));
        longer.sources.insert(ListedAt {
            file: "mine.txt".into(),
            line: 1,
            pattern: pattern.into(),
        });
        let text = longer.to_string();
        assert_eq!(text.matches(r#""(?x)a\u{85}" (as a string)"#).count(), 5, "{text}");
        assert!(!text.contains(r"\x{85}"), "{text}");
    }
}
