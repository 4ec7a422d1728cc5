//! Expected failures: a file that lets an engine's CI fail only on a change.

use std::path::Path;

use rexam_oracle::case::files;
use rexam_oracle::case::toml_text::string;
use rexam_oracle::error::Result;
use rexam_oracle::text;
use rexam_triage::accept::ListFile;
use serde::Deserialize;

use super::trial::{TestOutcome, TestResult};

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FailureFile {
    format: u32,
    #[serde(default)]
    failure: Vec<ExpectedFailure>,
}

/// A case is known by its file's name and its own text, so that lines may move and folders too.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct ExpectedFailure {
    subject: String,
    file: String,
    name: String,
    pattern: String,
    haystack: String,
    given: String,
}

fn entry(trial: &TestResult, subject: &str, given: &str) -> ExpectedFailure {
    ExpectedFailure {
        subject: subject.to_owned(),
        file: trial.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        name: trial.test.name.clone(),
        pattern: trial.test.case.pattern.clone(),
        haystack: text::escape(trial.test.case.haystack()),
        given: given.to_owned(),
    }
}

impl ExpectedFailure {
    fn is_same_case(&self, other: &ExpectedFailure) -> bool {
        self.file == other.file
            && self.name == other.name
            && self.pattern == other.pattern
            && self.haystack == other.haystack
    }

    fn to_toml(&self) -> String {
        let fields = [
            ("subject", &self.subject),
            ("file", &self.file),
            ("name", &self.name),
            ("pattern", &self.pattern),
            ("haystack", &self.haystack),
            ("given", &self.given),
        ];
        let mut table = "\n[[failure]]\n".to_owned();
        for (key, value) in fields {
            table += &format!("{key} = {}\n", string(value));
        }
        table
    }
}

pub fn write(path: &Path, trials: &[TestResult]) -> Result<()> {
    let mut out = format!(
        "# Cases that `rexam conform --known` expects to fail, and how.\nformat = {FORMAT}\n"
    );
    for trial in trials {
        for (subject, outcome) in &trial.outcomes {
            if let TestOutcome::Failed { given, .. } = outcome {
                out += &entry(trial, subject, given).to_toml();
            }
        }
    }
    files::write(path, out)
}

/// Whether the file lists expected failures, and not faults or findings.
pub fn is_one(list: &ListFile) -> bool {
    list.text.parse().is_ok_and(|table: toml::Table| table.contains_key("failure"))
}

pub struct Baseline(Vec<ExpectedFailure>);

impl Baseline {
    pub fn of(lists: &[ListFile]) -> Result<Baseline> {
        let mut all = Vec::new();
        for ListFile { path, text } in lists {
            let path = Path::new(path);
            files::check_toml_format(path, text, FORMAT)?;
            let FailureFile { failure, format: _format } = files::parse_toml(path, text)?;
            all.extend(failure);
        }
        Ok(Baseline(all))
    }

    /// Makes a listed failure known, and a listed case that no longer fails that way a failure.
    /// Returns the number of entries whose case did not run.
    pub fn apply(&self, trials: &mut [TestResult]) -> usize {
        let mut has_run = vec![false; self.0.len()];
        for trial in trials {
            let case = entry(trial, "", "");
            let of_case: Vec<usize> =
                (0..self.0.len()).filter(|&index| self.0[index].is_same_case(&case)).collect();
            for (subject, outcome) in &mut trial.outcomes {
                let mut listed = Vec::new();
                for &index in &of_case {
                    if self.0[index].subject == *subject {
                        has_run[index] = true;
                        listed.push(&self.0[index]);
                    }
                }
                if !listed.is_empty() {
                    *outcome = regrade(outcome, &listed);
                }
            }
        }
        has_run.iter().filter(|&&has_run| !has_run).count()
    }
}

/// What an outcome becomes, given the entries for its case and subject. There is at least one.
fn regrade(outcome: &TestOutcome, listed: &[&ExpectedFailure]) -> TestOutcome {
    let given = match outcome {
        TestOutcome::Failed { given, .. } if listed.iter().any(|entry| entry.given == *given) => {
            return TestOutcome::Known("an expected failure".to_owned());
        }
        TestOutcome::Failed { given, .. } => given.clone(),
        TestOutcome::Passed => "the right answer, so the entry is out of date".to_owned(),
        TestOutcome::Known(why) | TestOutcome::Unsupported(why) => {
            format!("no failure of its own ({why})")
        }
    };
    let expected = format!("the listed failure: {}", listed[0].given);
    TestOutcome::Failed { expected, given, matches: Vec::new() }
}
