//! The table of what each engine answered in a run of `fuzz` or `certify`, and what its words mean.

use std::collections::BTreeMap;

use rexam_oracle::judge::tally::Counts;
use rexam_oracle::text::{counted, in_words, thousands, visible};

use super::engines::{self, EngineGroup};
use super::output::{Output, header};

/// The headings of a table of answers, and what each says of an engine.
pub const COLUMNS: [(&str, &str); 5] = [
    ("agreed", "it gave the expected answer, or another that the dialect allows"),
    ("differed", "it gave some other answer"),
    ("unchecked", "it answered, but there was no expected answer"),
    ("declined", "it does not take such a pattern or haystack, or was not asked"),
    ("gave up", "it met a limit of time, steps or memory"),
];

/// In the order of the [`COLUMNS`].
pub fn numbers(counts: &Counts) -> [u64; 5] {
    [counts.agreed, counts.differed, counts.unchecked, counts.declined, counts.gave_up]
}

pub struct CountTable<'a> {
    /// By subject, in the order of the run.
    pub counts: Vec<(&'a str, Counts)>,
    /// The labels of the subjects that are not built in.
    pub outside: Vec<String>,
    /// For each cause of wrong answers that was met, whether it is known.
    pub causes: Vec<bool>,
    /// Why else an answer may be wrong, as the end of a sentence.
    pub other_causes: Vec<String>,
}

impl CountTable<'_> {
    fn rows(&self, is_verbose: bool) -> Vec<(String, Counts)> {
        let by_subject: BTreeMap<&str, Counts> = self.counts.iter().copied().collect();
        let mut rows = Vec::new();
        for engine in engines::of(self.counts.iter().map(|(subject, _)| *subject), &self.outside) {
            let EngineGroup { subjects, .. } = &engine;
            let mut total = Counts::default();
            subjects.iter().for_each(|subject| total += by_subject[subject.as_str()]);
            rows.push((visible(&engine.title()), total));
            if is_verbose && *subjects != [engine.title()] {
                rows.extend(
                    subjects
                        .iter()
                        .map(|subject| (format!("  {subject}"), by_subject[subject.as_str()])),
                );
            }
        }
        rows
    }

    fn sum(&self, of: impl Fn(&Counts) -> u64) -> u64 {
        self.counts.iter().map(|(_, counts)| of(counts)).sum()
    }

    /// Accounts for the wrong answers, of which one cause can give many.
    fn causes_in_words(&self) -> Option<String> {
        let wrong = self.sum(|counts| counts.differed);
        let count = |is_known: bool, noun| {
            let count = self.causes.iter().filter(|&&known| known == is_known).count() as u64;
            (count > 0).then(|| counted(count, noun))
        };
        let found = [count(false, "new finding"), count(true, "known fault")].into_iter().flatten();
        let causes: Vec<String> = found.chain(self.other_causes.iter().cloned()).collect();
        let (answers, verb) = (counted(wrong, "answer"), if wrong == 1 { "comes" } else { "come" });
        (wrong > 0 && !causes.is_empty())
            .then(|| format!("The {answers} that differed {verb} from {}.", in_words(&causes)))
    }

    pub fn print(&self, out: &mut Output, is_verbose: bool) {
        let headings = COLUMNS.map(|(heading, _)| heading);
        let mut rows = vec![header(&[&["engine"], &headings[..]].concat())];
        for (name, counts) in self.rows(is_verbose) {
            rows.push([name].into_iter().chain(numbers(&counts).map(thousands)).collect());
        }
        out.table(&rows, 1);
        out.line("");
        self.causes_in_words().into_iter().for_each(|sentence| out.paragraph(sentence));
        if let allowed @ 1.. = self.sum(|counts| counts.allowed) {
            let answers = counted(allowed, "answer");
            out.paragraph(format_args!(
                "Among the agreed, only allowed as one of several: {answers}."
            ));
        }
    }
}
