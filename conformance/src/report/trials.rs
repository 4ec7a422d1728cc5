//! What a run of `conform` came to, as text.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rexam_oracle::subjects::Role;
use rexam_oracle::text::{counted, in_words, quoted, shell_word, thousands, visible};

use super::engines::{self, EngineGroup};
use super::legend::POINTER;
use super::output::{BAD, BOLD, GOOD, Output, header};
use crate::conform::{Score, TestOutcome, TestResult};
use crate::front_end::FrontEndReport;

/// Of the reasons for unsupported cases, without `--verbose`.
const MOST_REASONS: usize = 3;
const LONGEST_REASON: usize = 64;

pub struct ConformRun<'a> {
    pub trials: &'a [TestResult],
    /// The subjects that the call chose. If it chose none, all are under test.
    pub chosen: &'a [String],
    /// The one of those that is not built in.
    pub outside: Option<String>,
    /// The outside engines that findings are about, and that the call does not start.
    pub not_replayed: &'a [Absent],
    pub front_end: Option<&'a FrontEndReport>,
    pub skipped_files: usize,
    pub is_verbose: bool,
}

/// An outside engine, as a finding records it.
#[derive(PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub struct Absent {
    pub subject: String,
    pub command: String,
}

/// The outside engines that these trials are findings about.
pub fn outside_engines(trials: &[TestResult]) -> Vec<Absent> {
    let of_trial = |trial: &TestResult| {
        let recorded = |key| Some(trial.test.finding.as_ref()?.get(key)?.as_str()?.to_owned());
        Some(Absent { subject: recorded("subject")?, command: recorded("subject-cmd")? })
    };
    let mut all: Vec<Absent> = trials.iter().filter_map(of_trial).collect();
    all.sort();
    all.dedup();
    all
}

/// Each case counts once, by the gravest outcome among the subjects.
fn score_of(subjects: &[String], trials: &[TestResult]) -> Score {
    let gravity = |outcome: &&TestOutcome| match outcome {
        TestOutcome::Failed { .. } => 0,
        TestOutcome::Known(_) => 1,
        TestOutcome::Passed => 2,
        TestOutcome::Unsupported(_) => 3,
    };
    let mut score = Score::default();
    for trial in trials {
        let outcomes = trial.outcomes.iter().filter(|(name, _)| subjects.contains(name));
        outcomes
            .map(|(_, outcome)| outcome)
            .min_by_key(gravity)
            .into_iter()
            .for_each(|gravest| score.count(gravest));
    }
    score
}

fn row(name: &str, score: &Score) -> Vec<String> {
    let failed = match score.failed {
        0 => "0".to_owned(),
        count => format!("{BAD}{}{BAD:#}", thousands(count)),
    };
    let [passed, known, unsupported] =
        [score.passed, score.known, score.unsupported].map(thousands);
    vec![visible(name), passed, failed, known, unsupported]
}

impl ConformRun<'_> {
    fn is_under_test(&self, engine: &EngineGroup) -> bool {
        match self.chosen {
            [] => !engine.is_model(),
            chosen => engine.subjects.iter().any(|subject| chosen.contains(subject)),
        }
    }

    /// The engines under test, and the others if they have failed.
    fn scores(&self) -> Vec<(EngineGroup, Score)> {
        let subjects = self.trials[0].outcomes.iter().map(|(name, _)| name.as_str());
        let engines = engines::of(subjects, self.outside.as_slice());
        let scored =
            engines.into_iter().map(|engine| (score_of(&engine.subjects, self.trials), engine));
        let shown = scored.filter(|(score, engine)| {
            self.is_verbose || score.failed > 0 || self.is_under_test(engine)
        });
        shown.map(|(score, engine)| (engine, score)).collect()
    }

    fn verdict(&self, scores: &[(EngineGroup, Score)]) -> String {
        let cases = counted(self.trials.len() as u64, "case");
        let failing = scores.iter().filter(|(_, score)| score.failed > 0);
        let failing: Vec<String> = failing
            .map(|(engine, score)| {
                format!("{} failed {}", subject_of(engine), thousands(score.failed))
            })
            .collect();
        let tested: Vec<&(EngineGroup, Score)> =
            scores.iter().filter(|(engine, _)| self.is_under_test(engine)).collect();
        match &tested[..] {
            _ if !failing.is_empty() => format!("{BAD}{}{BAD:#} of {cases}.", in_words(&failing)),
            _ if self.front_end.is_some_and(|front_end| !front_end.failures.is_empty()) => {
                format!(
                    "{BAD}rexam's front end failed{BAD:#}, though no engine failed any of {cases}."
                )
            }
            _ if !self.not_replayed.is_empty() => {
                format!("The built-in engines failed none of {cases}.")
            }
            [(engine, score)] => {
                let mut shares = vec![format!("passed {}", thousands(score.passed))];
                if score.known > 0 {
                    shares.push(format!("has {}", counted(score.known, "known failure")));
                }
                if score.unsupported > score.not_asked {
                    shares.push(format!(
                        "does not take {}",
                        thousands(score.unsupported - score.not_asked)
                    ));
                }
                if score.not_asked > 0 {
                    shares.push(format!("was never asked {}", thousands(score.not_asked)));
                }
                let (name, shares) = (subject_of(engine), in_words(&shares));
                let new = if score.known > 0 { "new " } else { "" };
                format!("{GOOD}No {new}failure{GOOD:#} in {cases}: {name} {shares}.")
            }
            _ => format!("{GOOD}No failure{GOOD:#} in {cases}."),
        }
    }

    pub fn print(&self, out: &mut Output) {
        let scores = self.scores();
        for Absent { subject, command } in self.not_replayed {
            let name = visible(subject);
            out.paragraph(format_args!(
                "{BAD}Not replayed{BAD:#} on {name}, which a finding is about. To ask it, add:"
            ));
            out.line(format_args!("  --subject-cmd {}", visible(&shell_word(command))));
        }
        out.paragraph(self.verdict(&scores));
        out.line("");
        self.trials.iter().for_each(|trial| print_failures(out, trial));
        let mut rows = vec![header(&["engine", "passed", "failed", "known", "unsupported"])];
        rows.extend(scores.iter().map(|(engine, score)| row(&engine.title(), score)));
        out.table(&rows, 1);
        out.line("");
        let is_main = |engine: &EngineGroup| {
            self.is_under_test(engine) && (!self.chosen.is_empty() || engine.role == Role::Ours)
        };
        let main = scores.iter().filter(|(engine, _)| is_main(engine));
        for (engine, score) in main.take(if self.is_verbose { usize::MAX } else { 1 }) {
            self.print_reasons(out, engine, &score.reasons);
            if self.is_verbose && engine.role == Role::Outside {
                self.print_not_asked(out, engine);
            }
        }
        if self.skipped_files > 0 {
            out.line(format_args!(
                "Skipped as no suite: {}.",
                counted(self.skipped_files as u64, "file")
            ));
        }
        if let Some(front_end) = self.front_end {
            super::front_end::print(out, front_end, self.is_verbose);
        }
        if self.is_verbose { print_by_suite(out, self.trials) } else { out.hint(POINTER) }
    }

    fn print_not_asked(&self, out: &mut Output, engine: &EngineGroup) {
        let mut cases = self
            .trials
            .iter()
            .filter(|trial| score_of(&engine.subjects, std::slice::from_ref(trial)).not_asked > 0)
            .peekable();
        if cases.peek().is_some() {
            out.paragraph(format_args!("{BOLD}Never asked of {}{BOLD:#}", subject_of(engine)));
        }
        for TestResult { path, test, .. } in cases {
            out.line(visible(&format!("  {}:{}  {}", path.display(), test.line, test.name)));
        }
    }

    fn print_reasons(
        &self,
        out: &mut Output,
        engine: &EngineGroup,
        reasons: &BTreeMap<String, u64>,
    ) {
        let mut reasons: Vec<(&String, &u64)> = reasons.iter().collect();
        if reasons.is_empty() {
            return;
        }
        reasons.sort_by_key(|(_, count)| Reverse(**count));
        let is_cut = !self.is_verbose && reasons.len() > MOST_REASONS;
        let which = if is_cut { ", for the commonest reasons" } else { "" };
        out.paragraph(format_args!("{BOLD}Unsupported by {}{which}{BOLD:#}", subject_of(engine)));
        for (reason, count) in &reasons[..if is_cut { MOST_REASONS } else { reasons.len() }] {
            let mut reason = visible(reason);
            if let Some((cut, _)) =
                reason.char_indices().nth(LONGEST_REASON).filter(|_| !self.is_verbose)
            {
                reason.replace_range(cut.., "…");
            }
            out.line(format_args!("{:>8}  {reason}", thousands(**count)));
        }
    }
}

/// The engine's name in a sentence.
fn subject_of(engine: &EngineGroup) -> String {
    visible(&engine.title())
        + if engine.role == Role::Ours && !engine.is_model() { " engine" } else { "" }
}

fn print_by_suite(out: &mut Output, trials: &[TestResult]) {
    let mut suites: Vec<&str> = Vec::new();
    for trial in trials {
        if !suites.contains(&trial.suite.as_str()) {
            suites.push(&trial.suite);
        }
    }
    let titles: Vec<String> = suites.iter().map(|suite| visible(suite)).collect();
    let titles = ["configuration"].into_iter().chain(titles.iter().map(String::as_str));
    let mut rows = vec![header(&titles.collect::<Vec<_>>())];
    for (subject, _) in &trials[0].outcomes {
        let cell = |suite: &&str| {
            let score = Score::of(subject, trials.iter().filter(|trial| trial.suite == *suite));
            row("", &score)[1..].join(" / ")
        };
        rows.push([visible(subject)].into_iter().chain(suites.iter().map(cell)).collect());
    }
    out.line(format_args!("\n{BOLD}By suite: passed / failed / known / unsupported{BOLD:#}"));
    out.table(&rows, 1);
}

fn print_failures(out: &mut Output, trial: &TestResult) {
    let (test, case) = (&trial.test, &trial.test.case);
    for (outcome, subjects) in
        trial.grouped(|outcome| matches!(outcome, TestOutcome::Failed { .. }))
    {
        let TestOutcome::Failed { expected, given, .. } = outcome else { continue };
        let place = format!("{}:{} {}", trial.path.display(), test.line, test.name);
        out.line(format_args!("{BAD}failed{BAD:#} {}", visible(&place)));
        let rows = [
            ("pattern", &case.printable_pattern()),
            ("haystack", &quoted(case.haystack())),
            ("options", &case.options_in_words().join(", ")),
            ("asked for", &case.asks_in_words().join(", ")),
            ("expected", expected),
            ("given", given),
            ("by", &subjects.join(", ")),
        ];
        let filled = rows.iter().filter(|(_, text)| !text.is_empty());
        let rows: Vec<_> =
            filled.map(|&(label, text)| vec![label.to_owned(), visible(text)]).collect();
        out.table(&rows, 2);
        out.line("");
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::case::Case;
    use rexam_triage::finding::exhibit::Exhibit;

    use super::*;

    #[test]
    fn a_failure_of_the_front_end_alone_is_the_verdict() {
        let case = Case::new(Dialect::Rust, "a", ["a"]);
        let failures = vec![Exhibit::new("disputed", "model", String::new(), &case)];
        let run = ConformRun {
            trials: &[],
            chosen: &[],
            outside: None,
            not_replayed: &[],
            front_end: Some(&FrontEndReport { scores: Vec::new(), failures }),
            skipped_files: 0,
            is_verbose: false,
        };
        assert!(run.verdict(&[]).contains("front end failed"));
    }
}
