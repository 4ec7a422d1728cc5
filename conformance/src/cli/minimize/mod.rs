//! `rexam minimize`

mod input;
mod keep;
mod parse_target;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, anyhow, bail};
use clap::{Args, ValueEnum};
use rexam_oracle::case::Case;
use rexam_oracle::case::case_file::Test;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::judge::{SubjectId, Verdict};
use rexam_oracle::subjects::Role;
use rexam_oracle::text::{shell_word, visible};
use rexam_triage::Finding;
use rexam_triage::Investigator;
use rexam_triage::group::Store;
use serde_json::json;

use self::input::MinimizeInput;
pub use self::keep::{KeepArguments, keep};
use super::baseline::BaselineArgument;
use super::check::{AskArguments, InputArguments, choose_dialect, require_verdict};
use super::long_haystack::{self, CutResult, LONG};
use super::{IsClean, NamedProfile, SubjectArguments};
use crate::report::export;
use crate::report::output::{Output, note};
use crate::workers::Lineup;

/// Shrink a failing case to the smallest one with the same fault
#[derive(Args)]
#[command(after_help = r"Examples:
  rexam minimize --dialect fancy --pattern 'x|(b|c?)(a?)+' --haystack 'baab'
  rexam minimize fuzz/artifacts/diff_peers/crash-0123
  rexam minimize findings/pcre2-0123456789.toml --as report")]
pub struct Arguments {
    /// A finding, or an artifact of the targets diff_engines, diff_peers and parse
    #[arg(required_unless_present = "pattern", conflicts_with_all = ["pattern", "haystack", "dialect"])]
    file: Option<PathBuf>,
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile [default: rust, or that of --subject-cmd]
    #[arg(long, short)]
    dialect: Option<NamedProfile>,
    /// The pattern
    #[arg(long, allow_hyphen_values = true, requires = "haystack")]
    pattern: Option<String>,
    /// The text to search
    #[arg(long, allow_hyphen_values = true)]
    haystack: Option<OsString>,
    #[command(flatten)]
    reading: InputArguments,
    #[command(flatten)]
    asking: AskArguments,
    /// Print the finding in another form
    #[arg(long = "as", value_name = "FORM")]
    form: Option<ExportForm>,
    /// The folder for the finding
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    #[command(flatten)]
    subjects: SubjectArguments,
    #[command(flatten)]
    baseline: BaselineArgument,
}

#[derive(Clone, Copy, ValueEnum)]
enum ExportForm {
    /// A #[test] for the crate of the finding's dialect
    RustTest,
    /// Input for PCRE2's test program
    Pcre2test,
    /// The text of a bug report, in Markdown
    Report,
}

/// The number of the generated pattern that a finding came from, if its file records one.
fn pattern_number<N: TryFrom<i64>>(test: &Test) -> Option<N> {
    let recorded = test.finding.as_ref()?.get("pattern-number")?;
    recorded.as_integer()?.try_into().ok()
}

/// The gravest verdict on the case's haystacks, and every finding. Long ones are cut down first.
fn examine(
    investigator: &mut Investigator,
    lineup: &Lineup,
    case: &Case,
) -> anyhow::Result<(Verdict, Vec<Finding>)> {
    let (mut verdict, mut findings) = (Verdict::Agree, Vec::new());
    let (mut short, mut verdicts) = (Vec::new(), Vec::new());
    let mut checked = Ok(());
    let mut examine = |investigator: &mut Investigator, case: &Case| {
        let mut examination = investigator.examine(case);
        if let Err(gap) = require_verdict(&investigator.panel, lineup, &mut examination) {
            checked = Err(gap);
        }
        verdict = verdict.max(examination.verdict());
        findings.extend(examination.findings);
    };
    for haystack in &case.haystacks {
        // Cutting down goes by the model, which would lose a difference between two builds.
        if haystack.len() <= LONG || lineup.baseline_command.is_some() {
            short.push(haystack.clone());
            continue;
        }
        let mut long = case.with_haystacks(vec![haystack.clone()]);
        long.warm_up.extend(short.iter().cloned());
        match long_haystack::cut_down(&mut investigator.panel, &long) {
            CutResult::Clean(verdict) => verdicts.push(verdict),
            CutResult::WithoutModel(case) => examine(investigator, &case),
            CutResult::Wrong(leads) => {
                for lead in leads {
                    examine(&mut of_one_subject(investigator, lineup, lead.subject)?, &lead.case);
                }
            }
        }
    }
    if !short.is_empty() {
        examine(investigator, &case.with_haystacks(short));
    }
    if findings.is_empty() {
        checked?;
        anyhow::ensure!(
            !verdicts.contains(&Verdict::Inconclusive),
            "there is no verdict: not all of the long haystack could be checked"
        );
    }
    Ok((verdicts.into_iter().fold(verdict, Verdict::max), findings))
}

/// An investigator that examines only this subject of `all`, since a lead may still be long.
fn of_one_subject(
    all: &Investigator,
    lineup: &Lineup,
    subject: SubjectId,
) -> anyhow::Result<Investigator> {
    let info = all.panel.info(subject);
    let lineup = match info.role {
        Role::Outside => Lineup { names: Vec::new(), ..lineup.clone() },
        _ => Lineup { names: vec![info.name.clone()], command: None, ..lineup.clone() },
    };
    let mut investigator = lineup.safe_investigator()?;
    investigator.pursues_rejections = true;
    Ok(investigator)
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let test = match arguments.file.as_deref().map(input::read).transpose()? {
        Some(MinimizeInput::OfParseTarget(Some(_))) if arguments.form.is_some() => {
            bail!("this is a fault of our own parser, which has no other form; leave out --as")
        }
        Some(MinimizeInput::OfParseTarget(fault)) => {
            return parse_target::report(fault.map(|boxed| *boxed), &arguments.out, out);
        }
        Some(MinimizeInput::Case(test)) => Some(*test),
        None => None,
    };
    let recorded = |key: &str| test.as_ref()?.finding.as_ref()?.get(key)?.as_str();
    let lineup = arguments
        .subjects
        .lineup_against(arguments.baseline.baseline_command, arguments.dialect.as_ref())?;
    let baseline = recorded("baseline-cmd")
        .map(|command| format!("--baseline-cmd {}", visible(&shell_word(command))));
    // A file may come from anyone, so a command that it names is never run unasked.
    if let (Some(command), None) = (recorded("subject-cmd"), &lineup.command) {
        let baseline = baseline.map(|flag| format!(" {flag}")).unwrap_or_default();
        bail!(
            "this finding is about an outside subject; add --subject-cmd {}{baseline}",
            visible(&shell_word(command))
        );
    }
    if let (Some(flag), None) = (baseline, &lineup.baseline_command) {
        note(format_args!(
            "warning: this finding is about two builds; to compare them, add {flag}"
        ));
    }
    let mut investigator = lineup.safe_investigator()?;
    investigator.pursues_rejections = true;
    let case = match (&test, arguments.pattern, arguments.haystack) {
        (Some(test), ..) => test.case.clone(),
        (None, Some(pattern), Some(haystack)) => arguments.asking.of(
            arguments.reading.case(
                choose_dialect(
                    &investigator.panel,
                    arguments.dialect.as_ref().map(|named| &named.profile),
                )?,
                &pattern,
                &[haystack],
            )?,
            &arguments.reading,
        )?,
        _ => bail!("give a file, or --pattern and --haystack"),
    };
    choose_dialect(&investigator.panel, Some(&Profile::new(case.rules(), Vec::new())))?;
    let (verdict, findings) = examine(&mut investigator, &lineup, &case)?;
    let best = findings.into_iter().min_by_key(|finding| {
        let is_of_another_subject = Some(&*finding.subject) != recorded("subject");
        (is_of_another_subject, finding.is_known(), std::cmp::Reverse(finding.verdict))
    });
    let Some(mut finding) = best else {
        out.line(format_args!(
            "There is nothing to minimize: the verdict on this case is {verdict}."
        ));
        let haystack = String::from_utf8_lossy(case.haystack());
        out.json(|| {
            json!({
                "verdict": verdict,
                "subject": null,
                "dialect": case.dialect.name(),
                "pattern": case.pattern,
                "haystack": haystack,
                "known": false,
                "file": null,
            })
        });
        return Ok(true);
    };
    let seed = recorded("seed").and_then(|seed| seed.parse().ok());
    finding.origin = seed.zip(test.as_ref().and_then(pattern_number));
    let sources = test.as_ref().and_then(|test| test.finding.as_ref()?.get("sources").cloned());
    finding.sources = sources.and_then(|listed| listed.try_into().ok()).unwrap_or_default();
    let mut store = Store::new(Some(arguments.out));
    let finding = &store.add(finding).context("the finding was not kept")?.clone();
    let panel = &mut investigator.panel;
    let text = match arguments.form {
        None => Ok(finding.to_string()),
        Some(ExportForm::RustTest) => export::rust_test(panel, finding),
        Some(ExportForm::Pcre2test) => export::pcre2test(panel, finding),
        Some(ExportForm::Report) => Ok(export::report(panel, finding)),
    };
    let text = text.map_err(|cause| anyhow!(cause))?;
    out.line(text.trim_end());
    out.json(|| {
        let mut json = finding.json();
        json["text"] = text.into();
        json
    });
    store.unsaved.map_or(Ok(()), Err)?;
    Ok(finding.is_known())
}
