//! The results of `conform`, as a page.

use std::path::Path;

use super::html::Page;
use crate::case::case_file::Expected;
use crate::case::features;
use crate::conform::{Outcome, Trial, expectation};
use crate::judge::Oracle;
use crate::judge::tally::{Counts, Matrix};
use crate::text::{counted, shell_word};
use crate::triage::exhibit::{Exhibit, Shown};

fn counts(outcome: &Outcome) -> Counts {
    match outcome {
        Outcome::Passed => Counts { agreed: 1, ..Counts::default() },
        Outcome::Failed { .. } | Outcome::Known(_) => Counts { differed: 1, ..Counts::default() },
        Outcome::Unsupported(_) => Counts { declined: 1, ..Counts::default() },
    }
}

fn replay(trial: &Trial, command: Option<&str>, is_built_in: bool) -> String {
    let mut words = vec!["rexam conform".to_owned()];
    if let Some(command) = command {
        words.push(format!("--subject-cmd {}", shell_word(command)));
    }
    words.push(format!("--filter={}", shell_word(&trial.test.name)));
    if !is_built_in {
        let path = Path::new(".").join(&trial.path);
        words.push(shell_word(&path.to_string_lossy()));
    }
    words.join(" ")
}

fn exhibit(trial: &Trial, outcome: &Outcome, subjects: &[&str]) -> Exhibit {
    let (test, subjects) = (&trial.test, subjects.join(", "));
    let headline = format!("{} ({}:{})", test.name, trial.path.display(), test.line);
    let mut exhibit = Exhibit::new("failed", &subjects, headline, &test.case);
    exhibit.evidence.push(format!("given by {subjects}"));
    // A suite that states texts has no spans to mark, so the model's stand in.
    exhibit.expected = Shown::of(&Oracle::new(&test.case).reply());
    if let Expected::Spans { matches, .. } = test.expected.of_matches() {
        exhibit.expected =
            Shown { text: expectation::show(&test.expected), matches: matches.clone() };
    }
    match outcome.clone() {
        Outcome::Failed { expected, given, matches } => {
            exhibit.expected.text = expected;
            exhibit.given = Shown { text: given, matches };
        }
        Outcome::Known(name) => exhibit.known_as = Some(name),
        Outcome::Passed | Outcome::Unsupported(_) => {}
    }
    exhibit
}

pub fn of(trials: &[Trial], command: Option<&str>, is_built_in: bool) -> Page {
    let (mut matrix, mut exhibits) = (Matrix::default(), Vec::new());
    for trial in trials {
        let mut features = features::names_in(&trial.test.case);
        features.extend(features.is_empty().then_some("(other)"));
        for (subject, outcome) in &trial.outcomes {
            matrix.count(&features, subject, counts(outcome));
        }
        for (outcome, subjects) in trial.grouped(|outcome| counts(outcome).differed > 0) {
            let replay = replay(trial, command, is_built_in);
            exhibits.push((Exhibit { replay, ..exhibit(trial, outcome, &subjects) }, 1));
        }
    }
    let facts = vec![format!("{} with an expected answer.", counted(trials.len() as u64, "case"))];
    Page { command: "conform", noun: "wrong answer", facts, matrix, exhibits }
}
