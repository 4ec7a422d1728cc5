//! The results of `conform`, as a page.

use std::path::Path;

use rexam_oracle::case::case_file::Expected;
use rexam_oracle::case::features;
use rexam_oracle::judge::Oracle;
use rexam_oracle::judge::tally::{Counts, Matrix};
use rexam_oracle::subjects::ours::MAIN;
use rexam_oracle::text::{counted, shell_word};
use rexam_triage::finding::exhibit::{Exhibit, ShownAnswer};

use super::engines;
use super::html::content::{Assurance, Page, PageEntry, Rows, Scores, THE_MODEL, needed_features};
use crate::conform::{MODEL, Score, TestOutcome, TestResult, engagement, expectation};
use crate::workers::Lineup;

fn counts(outcome: &TestOutcome) -> Counts {
    match outcome {
        TestOutcome::Passed => Counts { agreed: 1, ..Counts::default() },
        TestOutcome::Failed { .. } | TestOutcome::Known(_) => {
            Counts { differed: 1, ..Counts::default() }
        }
        TestOutcome::Unsupported(_) => Counts { declined: 1, ..Counts::default() },
    }
}

fn replay(trial: &TestResult, lineup: &Lineup, is_built_in: bool) -> String {
    let mut words = vec!["rexam conform".to_owned()];
    for (flag, value) in [("--subject-cmd", &lineup.command), ("--profile", &lineup.profile_name)] {
        words.extend(value.iter().map(|value| format!("{flag} {}", shell_word(value))));
    }
    words.push(format!("--filter={}", shell_word(&trial.test.name)));
    if !is_built_in {
        let path = Path::new(".").join(&trial.path);
        words.push(shell_word(&path.to_string_lossy()));
    }
    words.join(" ")
}

fn exhibit(trial: &TestResult, outcome: &TestOutcome, subjects: &[&str]) -> Exhibit {
    let (test, subjects) = (&trial.test, subjects.join(", "));
    let headline = format!("{} ({}:{})", test.name, trial.path.display(), test.line);
    let mut exhibit = Exhibit::new("failed", &subjects, headline, &test.case);
    // A suite that states texts has no spans to mark, so the model's stand in.
    exhibit.expected = ShownAnswer::of(&Oracle::new(&test.case).reply());
    if let Expected::Spans { matches, .. } = test.expected.of_matches() {
        exhibit.expected =
            ShownAnswer { text: expectation::show(&test.expected), matches: matches.clone() };
    }
    match outcome.clone() {
        TestOutcome::Failed { expected, given, matches } => {
            exhibit.expected.text = expected;
            exhibit.given = ShownAnswer { text: given, matches };
        }
        TestOutcome::Known(name) => exhibit.known_as = Some(name),
        TestOutcome::Passed | TestOutcome::Unsupported(_) => {}
    }
    exhibit
}

fn entries(trial: &TestResult, replay: &str) -> Vec<PageEntry> {
    let test = &trial.test;
    // The case of a known fault is minimized only for that fault, and not for another engine's.
    let is_minimized = |outcome: &TestOutcome| {
        test.finding.is_some() || matches!(outcome, TestOutcome::Known(name) if *name == test.name)
    };
    let entry = |(outcome, subjects): (&TestOutcome, Vec<&str>)| PageEntry {
        exhibit: Exhibit { replay: replay.to_owned(), ..exhibit(trial, outcome, &subjects) },
        pattern: test.case.printable_pattern(),
        subjects: subjects.into_iter().map(str::to_owned).collect(),
        needed_features: if is_minimized(outcome) {
            needed_features(&test.case)
        } else {
            Vec::new()
        },
    };
    trial.grouped(|outcome| counts(outcome).differed > 0).into_iter().map(entry).collect()
}

fn scores(trials: &[TestResult], labels: &[String]) -> Scores {
    let numbers = |label: &str| {
        let Score { passed, failed, known, unsupported, .. } = Score::of(label, trials);
        vec![passed, failed, known, unsupported]
    };
    Scores {
        columns: vec![
            ("passed", "it gave the expected answer"),
            ("failed", "it gave some other answer"),
            ("known to fail", "it failed in a way that is on a list"),
            (
                "unsupported",
                "the case is not in its dialect, or it declined the case or met a limit",
            ),
        ],
        by_subject: labels.iter().map(|label| (label.clone(), numbers(label))).collect(),
        note: "A case that several fail in the same way is listed once.",
    }
}

fn matrix(trials: &[TestResult]) -> Matrix {
    let mut matrix = Matrix::default();
    for trial in trials {
        let mut features = features::names_in(&trial.test.case);
        features.extend(features.is_empty().then_some("(other)"));
        for (subject, outcome) in &trial.outcomes {
            matrix.count(&features, subject, counts(outcome));
        }
    }
    matrix
}

/// An outside engine is the last subject of each trial.
pub fn of(trials: &[TestResult], lineup: &Lineup, is_built_in: bool) -> Page {
    let outcomes = trials.first().map_or(&[][..], |trial| &trial.outcomes);
    let mut labels: Vec<String> = outcomes.iter().map(|(label, _)| label.clone()).collect();
    let under_test = lineup.command.as_ref().and(labels.last().cloned());
    // The model and our matcher run unasked beside an outside engine, and matter only if they fail.
    let is_bystander = |label: &str| label == MODEL || label == MAIN && under_test.is_some();
    let is_outside = |label: &str| under_test.as_deref() == Some(label);
    labels.retain(|label| {
        is_outside(label) || !is_bystander(label) || Score::of(label, trials).failed > 0
    });

    let was_checked = |label: &String| engagement(label, trials).require(label).is_ok();
    let is_checked = match &under_test {
        Some(label) => was_checked(label),
        None => labels.iter().filter(|label| *label != MODEL).any(was_checked),
    };
    let cases = counted(trials.len() as u64, "case");
    let mut facts = vec![
        format!("rexam ran {cases} from suites."),
        "A case is a pattern, a haystack to search and the expected answer.".to_owned(),
    ];
    facts.extend(labels.iter().any(|label| label == MODEL).then(|| THE_MODEL.to_owned()));
    let entries_of = |trial| entries(trial, &replay(trial, lineup, is_built_in));
    Page {
        command: "conform",
        noun: "new failure",
        assurance: Assurance::of(is_checked),
        facts,
        remarks: Vec::new(),
        entries: trials.iter().flat_map(entries_of).collect(),
        engines: engines::of(labels.iter().map(String::as_str), under_test.as_slice()),
        scores: scores(trials, &labels),
        rows: Rows::FeaturesOfSuites,
        matrix: matrix(trials),
    }
}
