//! How each subject did on a test, and the totals over many tests.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use rexam_oracle::case::answer::{Groups, Reply};
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::judge::NOT_ASKED;
use serde::Serialize;

use super::engagement::Engagement;

#[derive(Clone, Debug, PartialEq)]
pub enum TestOutcome {
    Passed,
    Failed {
        expected: String,
        given: String,
        matches: Vec<Groups>,
    },
    /// It failed in a way that is on a list, under this name.
    Known(String),
    /// It was not run, or not to its end, for this reason.
    Unsupported(String),
}

/// One test, and how each subject did on it.
pub struct TestResult {
    pub suite: String,
    pub path: PathBuf,
    pub test: Test,
    pub outcomes: Vec<(String, TestOutcome)>,
    /// What each of the outcomes took.
    pub times: Vec<Duration>,
}

impl TestResult {
    /// Each distinct outcome that `is_wanted`, with the subjects that share it.
    pub fn grouped(
        &self,
        is_wanted: impl Fn(&TestOutcome) -> bool,
    ) -> Vec<(&TestOutcome, Vec<&str>)> {
        let mut groups: Vec<(&TestOutcome, Vec<&str>)> = Vec::new();
        for (subject, outcome) in self.outcomes.iter().filter(|(_, outcome)| is_wanted(outcome)) {
            match groups.iter_mut().find(|(shared, _)| *shared == outcome) {
                Some((_, subjects)) => subjects.push(subject),
                None => groups.push((outcome, vec![subject])),
            }
        }
        groups
    }

    /// Why an outcome says nothing about the subject's matching, if it does not.
    fn unchecked(&self, outcome: &TestOutcome) -> Option<String> {
        // A finding or a known fault may be about that very rejection.
        let is_replay = self.test.finding.is_some() || self.test.fault.is_some();
        match outcome {
            TestOutcome::Unsupported(reason) => Some(reason.clone()),
            TestOutcome::Failed { given, .. } if tells_of_rejection(given) && !is_replay => {
                // Where the model rejects the pattern too, the case is what has failed.
                self.test.case.hir().is_ok().then(|| given.clone())
            }
            _ => None,
        }
    }
}

pub(super) fn tells_of_rejection(given: &str) -> bool {
    given.starts_with(Reply::Rejected(String::new()).show(0).trim_end_matches(')'))
}

/// How far the trials put a subject to the test.
pub fn engagement(subject: &str, trials: &[TestResult]) -> Engagement {
    let mut engagement = Engagement::default();
    for trial in trials {
        let is_valid = trial.test.expected != Expected::Invalid && trial.test.unsupported.is_none();
        for (_, outcome) in trial.outcomes.iter().filter(|(name, _)| name == subject) {
            engagement.count(is_valid, trial.unchecked(outcome));
        }
    }
    engagement
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Score {
    pub passed: u64,
    pub failed: u64,
    pub known: u64,
    pub unsupported: u64,
    /// Those of the unsupported cases that it was never asked.
    pub not_asked: u64,
    /// The unsupported cases, by reason.
    pub reasons: BTreeMap<String, u64>,
}

impl Score {
    pub fn of<'t>(subject: &str, trials: impl IntoIterator<Item = &'t TestResult>) -> Score {
        let mut score = Score::default();
        let outcomes = trials.into_iter().flat_map(|trial| &trial.outcomes);
        for (_, outcome) in outcomes.filter(|(name, _)| name == subject) {
            score.count(outcome);
        }
        score
    }

    pub fn count(&mut self, outcome: &TestOutcome) {
        match outcome {
            TestOutcome::Passed => self.passed += 1,
            TestOutcome::Failed { .. } => self.failed += 1,
            TestOutcome::Known(_) => self.known += 1,
            TestOutcome::Unsupported(reason) => {
                self.unsupported += 1;
                self.not_asked += u64::from(reason.starts_with(NOT_ASKED));
                *self.reasons.entry(reason.clone()).or_default() += 1;
            }
        }
    }
}
