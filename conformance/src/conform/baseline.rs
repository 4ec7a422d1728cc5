//! Expected failures: a file that lets an engine's CI fail only on a change.

use std::path::Path;

use serde::Deserialize;

use super::trial::{Outcome, Trial};
use crate::case::case_file::string;
use crate::case::files;
use crate::error::Result;
use crate::text;

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u32,
    #[serde(default)]
    failure: Vec<Entry>,
}

/// A case is known by its file's name and its own text, so that lines may move and folders too.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    subject: String,
    file: String,
    name: String,
    pattern: String,
    haystack: String,
    given: String,
}

fn entry(trial: &Trial, subject: &str, given: &str) -> Entry {
    Entry {
        subject: subject.to_owned(),
        file: trial.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        name: trial.test.name.clone(),
        pattern: trial.test.case.pattern.clone(),
        haystack: text::escape(trial.test.case.haystack()),
        given: given.to_owned(),
    }
}

pub fn write(path: &Path, trials: &[Trial]) -> Result<()> {
    let mut out = format!(
        "# Cases that `rexam conform --expected-failures` expects to fail, and how.\nformat = {FORMAT}\n"
    );
    for trial in trials {
        for (subject, outcome) in &trial.outcomes {
            if let Outcome::Failed { given, .. } = outcome {
                let Entry { subject, file, name, pattern, haystack, given } =
                    entry(trial, subject, given);
                let keys = [
                    ("subject", subject),
                    ("file", file),
                    ("name", name),
                    ("pattern", pattern),
                    ("haystack", haystack),
                    ("given", given),
                ];
                out += "\n[[failure]]\n";
                out.extend(keys.map(|(key, value)| format!("{key} = {}\n", string(&value))));
            }
        }
    }
    files::write(path, out)
}

pub struct Baseline(Vec<Entry>);

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline> {
        let text = files::read_text(path)?;
        files::check_toml_format(path, &text, FORMAT)?;
        let File { failure, format: _format } = files::parse_toml(path, &text)?;
        Ok(Baseline(failure))
    }

    /// Makes a listed failure known, and a listed case that no longer fails that way a failure.
    /// Returns the number of entries whose case did not run.
    pub fn apply(&self, trials: &mut [Trial]) -> usize {
        let mut met = vec![false; self.0.len()];
        for trial in trials {
            let case = entry(trial, "", "");
            let is_this_case = |listed: &Entry| {
                (&listed.file, &listed.name, &listed.pattern, &listed.haystack)
                    == (&case.file, &case.name, &case.pattern, &case.haystack)
            };
            let listed: Vec<usize> =
                (0..self.0.len()).filter(|&index| is_this_case(&self.0[index])).collect();
            for (subject, outcome) in &mut trial.outcomes {
                let own: Vec<usize> = listed
                    .iter()
                    .copied()
                    .filter(|&index| self.0[index].subject == *subject)
                    .collect();
                let Some(&first) = own.first() else { continue };
                own.iter().for_each(|&index| met[index] = true);
                let given = match &*outcome {
                    Outcome::Failed { given, .. }
                        if own.iter().any(|&index| self.0[index].given == *given) =>
                    {
                        None
                    }
                    Outcome::Failed { given, .. } => Some(given.clone()),
                    Outcome::Passed => {
                        Some("the right answer, so the entry is out of date".to_owned())
                    }
                    Outcome::Known(why) | Outcome::Unsupported(why) => {
                        Some(format!("no failure of its own ({why})"))
                    }
                };
                let expected = format!("the listed failure: {}", self.0[first].given);
                *outcome = given
                    .map_or(Outcome::Known("an expected failure".to_owned()), |given| {
                        Outcome::Failed { expected, given, matches: Vec::new() }
                    });
            }
        }
        met.iter().filter(|&&met| !met).count()
    }
}
