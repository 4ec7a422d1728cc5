//! What `explain` and `compare` share as a gate in CI: accepted findings, saved ones, and SARIF.

mod sarif;

use std::path::PathBuf;

use clap::Args;
use rexam_oracle::case::case_file::{self, Expected, Test};
use rexam_oracle::case::listed::Listed;
use rexam_oracle::case::toml_text::string;
use rexam_oracle::case::{Case, files};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::{counted, visible};
use rexam_triage::accept::ListFile;
use rexam_triage::finding::saving;
use serde_json::{Value, json};

use super::IsClean;
use crate::report::output::Output;

const DIGEST_BYTES: usize = 5;

#[derive(Args)]
#[command(next_help_heading = "As a gate")]
pub struct GateArguments {
    /// Accept the patterns in a finding, a folder of findings or a list; can be given again
    #[arg(long, value_name = "PATH")]
    known: Vec<PathBuf>,
    /// Save a finding in this folder for each pattern that is reported
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write the results as SARIF 2.1.0
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
}

/// A pattern that a command reports.
pub struct Alert<'a> {
    pub listed: &'a Listed,
    /// The pattern as it was read.
    pub case: Case,
    pub verdict: &'static str,
    /// What that verdict means, whatever the pattern.
    pub meaning: &'static str,
    pub message: String,
    /// Whether it is grave enough to fail the run.
    pub is_grave: bool,
    pub is_known: bool,
}

pub struct Gate<'a> {
    arguments: &'a GateArguments,
    command: &'static str,
    /// What the patterns are judged for. A finding holds for that alone.
    subject: String,
    accepted: Vec<Test>,
}

/// Adds the keys that say which pattern an entry is about.
pub fn add_source(entry: &mut Value, listed: &Listed, is_known: bool) {
    entry["pattern"] = json!(listed.pattern);
    entry["flags"] = json!(listed.flags);
    entry["id"] = json!(listed.source.id);
    entry["file"] = json!(listed.source.file);
    entry["line"] = json!(listed.source.line);
    entry["known"] = json!(is_known);
}

fn detail<'t>(test: &'t Test, key: &str) -> Option<&'t str> {
    test.finding.as_ref()?.get(key)?.as_str()
}

impl Alert<'_> {
    /// It is known by its text and its flags, so that it may move to another line or file.
    fn is_recorded_in(&self, test: &Test) -> bool {
        let (recorded, case) = (&test.case, &self.case);
        (recorded.rules(), &recorded.pattern, recorded.options)
            == (case.rules(), &case.pattern, case.options)
            && detail(test, "verdict") == Some(self.verdict)
    }

    fn fails(&self) -> bool {
        self.is_grave && !self.is_known
    }
}

impl GateArguments {
    /// Reads what is accepted, so that a wrong path is refused before any work is done.
    pub fn open(&self, command: &'static str, subject: String) -> Result<Gate<'_>> {
        let mut accepted = Vec::new();
        for ListFile { path, text } in ListFile::read_all(&self.known)? {
            for test in case_file::parse(path.as_ref(), &text)? {
                if test.finding.is_none() && test.fault.is_none() {
                    let cause = "this is no finding, since it has no [test.finding] table";
                    return Err(Error::on_line(path.as_ref(), test.line, cause));
                }
                accepted.extend((detail(&test, "subject") == Some(&subject)).then_some(test));
            }
        }
        self.sarif.as_deref().map(files::check_writable).transpose()?;
        Ok(Gate { arguments: self, command, subject, accepted })
    }
}

impl Gate<'_> {
    pub fn accept<'a>(&self, alert: Alert<'a>) -> Alert<'a> {
        Alert { is_known: self.accepted.iter().any(|test| alert.is_recorded_in(test)), ..alert }
    }

    /// The same for as long as the pattern and its verdict are.
    fn fingerprint(&self, alert: &Alert) -> String {
        let case =
            case_file::write("", &alert.case.with_haystacks(Vec::new()), &Expected::Unstated);
        saving::digest(&format!("{case}{} {}", self.subject, alert.verdict), DIGEST_BYTES)
    }

    fn as_finding(&self, alert: &Alert) -> String {
        let name = alert.listed.source.id_in_words().unwrap_or_default();
        let case = alert.case.with_haystacks(vec![Vec::new()]);
        format!(
            "format = {}\n\n{}\n[test.finding]\nverdict = {}\nsubject = {}\ngiven = {}\n",
            case_file::FORMAT,
            case_file::write(&name, &case, &Expected::Unstated),
            string(alert.verdict),
            string(&self.subject),
            string(&alert.message),
        )
    }

    /// Writes the files that were asked for, and says what was accepted.
    pub fn close(&self, alerts: &[&Alert], out: &mut Output) -> Result<IsClean> {
        let new: Vec<&Alert> = alerts.iter().copied().filter(|alert| !alert.is_known).collect();
        if !self.arguments.known.is_empty() {
            let is_used = |test: &&Test| alerts.iter().any(|alert| alert.is_recorded_in(test));
            let unused = self.accepted.len() - self.accepted.iter().filter(is_used).count();
            let (new, accepted) = (new.len(), alerts.len() - new.len());
            out.paragraph(format_args!("{new} new and {accepted} accepted."));
            if unused > 0 {
                out.paragraph(format_args!(
                    "{} no longer needed.",
                    counted(unused as u64, "accepted finding")
                ));
            }
        }
        if let Some(folder) = &self.arguments.out {
            std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
            for alert in &new {
                let name = format!("{}-{}.toml", alert.verdict, self.fingerprint(alert));
                saving::save(&folder.join(name), &self.as_finding(alert))?;
            }
            let (count, folder) = (counted(new.len() as u64, "finding"), folder.display());
            out.paragraph(visible(&format!("Saved {count} in {folder}, which --known accepts.")));
        }
        if let Some(path) = &self.arguments.sarif {
            files::write(path, format!("{:#}\n", sarif::log(self, alerts)))?;
        }
        Ok(!alerts.iter().any(|alert| alert.fails()))
    }
}
