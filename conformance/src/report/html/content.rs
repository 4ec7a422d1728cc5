//! What a page, or its Markdown summary, says about a run, apart from how it looks.

use std::collections::BTreeMap;

use rexam_oracle::case::Case;
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::judge::Verdict;
use rexam_oracle::judge::tally::{Counts, Matrix};
use rexam_oracle::subjects::Role;
use rexam_oracle::text::{capitalized, counted};
use rexam_triage::finding::exhibit::Exhibit;

use crate::report::engines::EngineGroup;
use crate::report::tally;

pub const THE_MODEL: &str = "The model is rexam's slow and plain reference matcher, which follows \
    the rules of each dialect.";
pub const DISPUTED: &str = "A finding is disputed when nothing independent of the model settles \
    it, so the expected answer may be the wrong one.";

pub struct Page {
    pub command: &'static str,
    /// What the command calls an entry that is not known.
    pub noun: &'static str,
    pub assurance: Assurance,
    /// Sentences on what was done. They hold no text of the user's.
    pub facts: Vec<String>,
    /// Further lines about the run, which may hold any text.
    pub remarks: Vec<String>,
    pub entries: Vec<PageEntry>,
    /// An outside engine comes first.
    pub engines: Vec<EngineGroup>,
    pub scores: Scores,
    pub rows: Rows,
    pub matrix: Matrix,
}

/// Whether a run with no new entry is a success.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assurance {
    Checked,
    /// No answer was held against another.
    NothingChecked,
    /// A signal ended the run early.
    Interrupted,
    /// The work does not give the certificate that was to be verified.
    NotVerified,
}

impl Assurance {
    pub fn of(is_checked: bool) -> Assurance {
        if is_checked { Assurance::Checked } else { Assurance::NothingChecked }
    }
}

/// What the rows of a page's matrix are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    FeaturesOfGeneratedCases,
    FeaturesOfSuites,
    Families,
}

/// A finding, a known fault or a failed case.
pub struct PageEntry {
    pub exhibit: Exhibit,
    /// In a form that can be seen and that means the same.
    pub pattern: String,
    /// The labels of the subjects that gave the wrong answer.
    pub subjects: Vec<String>,
    /// There are none unless the case is minimized, since any other has features by chance.
    pub needed_features: Vec<&'static str>,
}

/// Each subject's cases, by what came of them. Every case is in exactly one column.
pub struct Scores {
    /// Each heading, and what it means.
    pub columns: Vec<(&'static str, &'static str)>,
    pub by_subject: BTreeMap<String, Vec<u64>>,
    /// Why the wrong answers are more than the entries.
    pub note: &'static str,
}

/// The features of a minimized case. A literal beside others is only something for them to match.
pub fn needed_features(minimized: &Case) -> Vec<&'static str> {
    let mut features = features::of_case(minimized);
    if features.len() > 1 {
        features.remove(&Feature::Literal);
    }
    features.into_iter().map(Feature::name).collect()
}

impl PageEntry {
    pub fn is_known(&self) -> bool {
        self.exhibit.known_as.is_some()
    }

    pub fn is_disputed(&self) -> bool {
        self.exhibit.verdict == Verdict::Disputed.to_string()
    }

    pub fn is_of(&self, engine: &EngineGroup) -> bool {
        self.subjects.iter().any(|subject| engine.subjects.contains(subject))
    }

    /// The verdict in a word. The headline says whose fault it is.
    pub fn tag(&self) -> &str {
        let is_fault = self.exhibit.verdict.ends_with("-fault");
        if is_fault { "fault" } else { &self.exhibit.verdict }
    }

    /// The dialect, and the options that are not at their defaults.
    pub fn setting(&self) -> String {
        let dialect = format!("{} dialect", self.exhibit.dialect.0);
        [&[dialect], &self.exhibit.options[..]].concat().join(", ")
    }
}

impl Scores {
    /// For a run in which answers are held against the model's, or another build's.
    pub fn of_counts(counts: &BTreeMap<String, Counts>) -> Scores {
        Scores {
            columns: tally::COLUMNS.to_vec(),
            by_subject: counts
                .iter()
                .map(|(label, of_subject)| (label.clone(), tally::numbers(of_subject).to_vec()))
                .collect(),
            note: "One fault, new or known, makes many cases differ, and is listed once.",
        }
    }
}

impl Page {
    /// Those of the engine under test come first.
    pub fn new_entries(&self) -> Vec<&PageEntry> {
        let mut new: Vec<&PageEntry> =
            self.entries.iter().filter(|entry| !entry.is_known()).collect();
        new.sort_by_key(|entry| !self.under_test().is_some_and(|engine| entry.is_of(engine)));
        new
    }

    pub fn known_entries(&self) -> Vec<&PageEntry> {
        self.entries.iter().filter(|entry| entry.is_known()).collect()
    }

    /// The engine that `--subject-cmd` starts.
    pub fn under_test(&self) -> Option<&EngineGroup> {
        self.engines.first().filter(|engine| engine.role == Role::Outside)
    }

    pub fn is_clean(&self) -> bool {
        self.assurance == Assurance::Checked && self.entries.iter().all(PageEntry::is_known)
    }

    /// The verdict, with the name of the engine under test as `quote` writes it.
    pub fn verdict(&self, quote: impl Fn(&str) -> String) -> String {
        let new = self.new_entries();
        let in_words = |count: usize| match (count, self.assurance) {
            (0, Assurance::Checked) => format!("no {}s", self.noun),
            (0, Assurance::NothingChecked) => "nothing was checked".to_owned(),
            (0, Assurance::Interrupted) => format!("interrupted, with no {}s so far", self.noun),
            (0, Assurance::NotVerified) => "this certificate does not hold".to_owned(),
            _ => counted(count as u64, self.noun),
        };
        let Some(engine) = self.under_test() else { return capitalized(&in_words(new.len())) };
        let of_engine = new.iter().filter(|entry| entry.is_of(engine)).count();
        let verdict = format!("{}: {}", quote(&engine.title()), in_words(of_engine));
        match new.len() - of_engine {
            0 => verdict,
            others => format!("{verdict}, and {} in other engines", in_words(others)),
        }
    }

    /// The engines that gave an entry's answer, with the configurations that did.
    pub fn culprits(&self, entry: &PageEntry) -> String {
        let mut culprits = Vec::new();
        for engine in self.engines.iter().filter(|engine| entry.is_of(engine)) {
            let mut wrong = engine.subjects.clone();
            wrong.retain(|subject| entry.subjects.contains(subject));
            let title = engine.title();
            culprits.push(if wrong == [title.as_str()] || engine.is_model() {
                title
            } else {
                format!("{title} (as {})", wrong.join(", "))
            });
        }
        if culprits.is_empty() { entry.subjects.join(", ") } else { culprits.join("; ") }
    }

    /// The headings of the table of engines, after that of their names.
    pub fn score_headings(&self) -> Vec<String> {
        let mut headings = vec![format!("{}s", self.noun), "known faults".to_owned()];
        headings.push("cases".to_owned());
        headings.extend(self.scores.columns.iter().map(|(heading, _)| (*heading).to_owned()));
        headings
    }

    /// An engine's numbers, in the order of the headings.
    pub fn score(&self, engine: &EngineGroup) -> Vec<u64> {
        let mut sums = vec![0; self.scores.columns.len()];
        for numbers in
            engine.subjects.iter().filter_map(|subject| self.scores.by_subject.get(subject))
        {
            sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
        }
        let count_of_engine =
            |entries: Vec<&PageEntry>| entries.iter().filter(|entry| entry.is_of(engine)).count();
        let (new, known) =
            (count_of_engine(self.new_entries()), count_of_engine(self.known_entries()));
        [vec![new as u64, known as u64, sums.iter().sum()], sums].concat()
    }

    /// How the numbers of the table of engines relate to each other.
    pub fn score_note(&self) -> String {
        let is_folded = self.engines.iter().any(|engine| engine.subjects.len() > 1);
        let folding =
            " A case counts once for each configuration of an engine that was offered it.";
        format!(
            "The columns after \"cases\" add up to it.{} {}",
            if is_folded { folding } else { "" },
            self.scores.note
        )
    }
}
