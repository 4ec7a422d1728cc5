//! Examines a target's cases in full: shrinks and blames what is wrong, saves it, and counts.

use std::collections::BTreeMap;

use rexam_oracle::case::Case;
use rexam_oracle::case::case_file;
use rexam_oracle::case::case_file::Expected;
use rexam_oracle::judge::Comparison;
use rexam_oracle::judge::tally::Counts;
use rexam_oracle::text::{thousands, visible};

use crate::FailOn;
use crate::Finding;
use crate::group::{Store, file_stem};
use crate::investigate::investigator::Investigator;

pub struct Examiner {
    pub investigator: Investigator,
    store: Store,
    fail_on: FailOn,
    /// By engine.
    counts: BTreeMap<String, Counts>,
}

impl Examiner {
    pub fn new(investigator: Investigator, store: Store, fail_on: FailOn) -> Examiner {
        Examiner { investigator, store, fail_on, counts: BTreeMap::new() }
    }

    pub fn count(&mut self, comparison: &Comparison) {
        for result in &comparison.results {
            let engine = self.investigator.panel.info(result.subject).family.clone();
            *self.counts.entry(engine).or_default() += Counts::of(&result.grades);
        }
    }

    /// For each engine, the answers of all its configurations, and what they declined or gave up on.
    pub fn show_counts(&self) -> String {
        let row = |(name, counts): (&String, &Counts)| {
            let unanswered = counts.declined + counts.gave_up;
            format!("{name} {} ({} declined)", thousands(counts.answered()), thousands(unanswered))
        };
        self.counts.iter().map(row).collect::<Vec<_>>().join(", ")
    }

    /// Saves the findings, and returns the first that is grave enough to stop the target.
    pub fn save(&mut self, findings: Vec<Finding>) -> Option<Finding> {
        let mut stopping = None;
        for finding in findings {
            let saved = self.store.add(finding.clone()).cloned();
            self.store.unsaved.take().inspect(|error| eprintln!("rexam: {error}"));
            let first_of_its_cause = saved.as_ref();
            if self.fail_on.is_failed_by(&finding) {
                stopping = stopping.or(Some(first_of_its_cause.unwrap_or(&finding).clone()));
            } else if let Some(new) = first_of_its_cause.filter(|saved| !saved.is_known()) {
                eprintln!("\n{new}");
            }
        }
        stopping
    }

    /// The minimized case of a finding that would stop the target. Nothing is saved.
    pub fn minimize(&mut self, case: &Case) -> Option<Case> {
        let mut findings = self.investigator.examine(case).findings.into_iter();
        findings.find(|finding| self.fail_on.is_failed_by(finding)).map(|finding| finding.case)
    }

    /// Prints the finding that stops the target, with every subject's answer to its case.
    pub fn explain_stop(&mut self, finding: &Finding) {
        let expected = Expected::from_model(&finding.expected);
        let test = case_file::write(&file_stem(finding), &finding.case, &expected);
        eprintln!("\n{finding}\n{test}\n  {:<24} {}", "model", finding.expected.show(0));
        let panel = &mut self.investigator.panel;
        for subject in panel.speaking(finding.case.rules()) {
            let answer = panel.ask(subject, &finding.case).show(0);
            eprintln!("  {:<24} {}", panel.label(subject), visible(&answer));
        }
    }
}
