//! `rexam conform`

use std::path::PathBuf;

use clap::Args;
use rexam_oracle::case::files;
use rexam_oracle::case::files::Skipped;
use rexam_oracle::subjects::ours::MAIN;
use rexam_oracle::text::{counted, visible};
use rexam_triage::accept::ListFile;
use serde_json::json;

use super::{IsClean, PageArguments, SubjectArguments};
use crate::conform;
use crate::conform::baseline::{self, Baseline};
use crate::conform::suites::{self, Suite};
use crate::conform::{Score, TestOutcome, TestResult};
use crate::front_end;
use crate::report::output::{Output, note, progress};
use crate::report::trials::{Absent, ConformRun, outside_engines};
use crate::report::{self, conform_page, junit};

/// Run suites of cases with expected answers on every engine
#[derive(Args)]
#[command(after_help = "Examples:
  rexam conform
  rexam conform regex/testdata pcre2/testdata/testoutput1 --junit report.xml")]
pub struct Arguments {
    /// Files or folders of cases [default: the built-in suite]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the cases whose file or name contains this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Show each configuration of each engine, and every detail
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    pages: PageArguments,
    /// The older name of --known, for such a file
    #[arg(long, value_name = "FILE", hide = true)]
    expected_failures: Option<PathBuf>,
    /// Write this run's failures to a file, as the expected ones
    #[arg(long, value_name = "FILE", conflicts_with = "expected_failures")]
    write_expected_failures: Option<PathBuf>,
    /// In place of suites, check the named classes and case folding on every code point
    #[arg(long, conflicts_with_all = ["paths", "junit", "PageArguments", "expected_failures", "write_expected_failures"])]
    code_points: bool,
    #[command(flatten)]
    subjects: SubjectArguments,
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    if arguments.code_points {
        return super::code_points::run(
            arguments.subjects.lineup(None)?,
            arguments.filter.as_deref(),
            out,
        );
    }
    arguments.pages.check_writable()?;
    let mut outputs = arguments.junit.iter().chain(&arguments.write_expected_failures);
    outputs.try_for_each(|path| files::check_writable(path))?;
    let filter = arguments.filter.as_deref();
    let is_built_in = arguments.paths.is_empty();
    let checks_front_end = is_built_in
        && arguments.subjects.command.is_none()
        && filter.is_none_or(|text| text == front_end::NAME);
    let (suites, skipped) = select_suites(&arguments.paths, filter)?;
    let mut lineup = arguments.subjects.lineup(None)?;
    let mut expected_failures = ListFile::read_all(arguments.expected_failures.as_slice())?;
    expected_failures.extend(lineup.known_lists.extract_if(.., |list| baseline::is_one(list)));
    let mut baseline = Baseline::of(&expected_failures)?;
    let mut chosen = lineup.names.clone();
    if lineup.command.is_some() || !lineup.names.is_empty() {
        lineup.names.push(MAIN.to_owned());
    }
    let bar = progress(test_count(&suites) as u64);
    let mut trials = conform::run(&mut lineup.safe_investigator()?, suites, || bar.inc(1))?;
    bar.finish_and_clear();
    // An outside engine is the last subject.
    let outside = trials[0].outcomes.last().filter(|_| lineup.command.is_some());
    let outside = outside.map(|(name, _)| name.clone());
    chosen.extend(outside.clone());
    // This comes before the expected failures, which would hide what was only rejected.
    let checked = require_checks(&trials, &chosen);
    if let (Some(path), Ok(())) = (&arguments.write_expected_failures, &checked) {
        baseline::write(path, &trials)?;
        note(visible(&format!("Wrote the expected failures to {}", path.display())));
        baseline = Baseline::of(&ListFile::read_all(&[path])?)?;
    }
    if let unmet @ 1.. = baseline.apply(&mut trials) {
        note(format_args!(
            "warning: the case or subject of {} did not run",
            counted(unmet as u64, "expected failure")
        ));
    }
    let front_end = checks_front_end.then(front_end::check);
    if let Some(path) = &arguments.junit {
        junit::write(path, &trials, front_end.as_ref())?;
    }
    let page = || conform_page::of(&trials, &lineup, is_built_in);
    arguments.pages.write(|| report::front_end::add_to(page(), front_end.as_ref()))?;
    let not_replayed = if outside.is_some() { Vec::new() } else { outside_engines(&trials) };
    let (skipped_files, is_verbose) = (skipped.len(), arguments.verbose);
    ConformRun {
        trials: &trials,
        chosen: &chosen,
        outside,
        not_replayed: &not_replayed,
        front_end: front_end.as_ref(),
        skipped_files,
        is_verbose,
    }
    .print(out);
    let mut document = document(&trials, &skipped, &not_replayed);
    if let Some(front_end) = &front_end {
        document["front_end"] = report::front_end::document(front_end);
    }
    out.json(|| document);
    let mut outcomes = trials.iter().flat_map(|trial| &trial.outcomes);
    let has_failure = outcomes.any(|(_, outcome)| matches!(outcome, TestOutcome::Failed { .. }))
        || front_end.is_some_and(|front_end| !front_end.failures.is_empty());
    checked.map(|()| !has_failure)
}

/// Fails if nothing was checked of a subject that the call chose, or without a choice, of any.
fn require_checks(trials: &[TestResult], chosen: &[String]) -> anyhow::Result<()> {
    let require = |subject: &str| conform::engagement(subject, trials).require(subject);
    let mut subjects = trials[0].outcomes.iter().map(|(name, _)| name);
    if chosen.is_empty() && !subjects.any(|name| name != conform::MODEL && require(name).is_ok()) {
        require(MAIN)?;
    }
    Ok(chosen.iter().try_for_each(|subject| require(subject))?)
}

fn test_count(suites: &[Suite]) -> usize {
    suites.iter().map(|suite| suite.tests.len()).sum()
}

/// The suites at `paths`, or the built-in one, with the tests that pass the filter. Fails if none does.
fn select_suites(
    paths: &[PathBuf],
    filter: Option<&str>,
) -> anyhow::Result<(Vec<Suite>, Vec<Skipped>)> {
    let (mut suites, skipped) =
        if paths.is_empty() { (suites::built_in()?, Vec::new()) } else { suites::read(paths)? };
    for Skipped { path, reason } in &skipped {
        note(visible(&format!("skipped {}: {reason}", path.display())));
    }
    if let Some(text) = filter {
        for suite in &mut suites {
            let file = suite.path.file_stem().unwrap_or_default().to_string_lossy();
            suite.tests.retain(|test| format!("{file}/{}", test.name).contains(text));
        }
    }
    if test_count(&suites) == 0 {
        let places: Vec<String> =
            paths.iter().map(|path| format!(" in {}", visible(&path.to_string_lossy()))).collect();
        let named = filter.map_or(String::new(), |text| format!(" whose name contains {text:?}"));
        anyhow::bail!("found no case{}{named}", places.join(" or"));
    }
    Ok((suites, skipped))
}

fn document(
    trials: &[TestResult],
    skipped: &[Skipped],
    not_replayed: &[Absent],
) -> serde_json::Value {
    let ours = Score::of(MAIN, trials);
    let score = |(name, _): &(String, TestOutcome)| (name.clone(), json!(Score::of(name, trials)));
    json!({
        "passed": ours.passed,
        "failed": ours.failed,
        "unsupported": ours.unsupported,
        "reasons": ours.reasons,
        "subjects": trials[0].outcomes.iter().map(score).collect::<serde_json::Map<_, _>>(),
        "skipped": skipped.iter().map(|file| file.path.to_string_lossy()).collect::<Vec<_>>(),
        "not_replayed": not_replayed,
        "failures": trials.iter().flat_map(failures_as_json).collect::<Vec<_>>(),
    })
}

fn failures_as_json(trial: &TestResult) -> impl Iterator<Item = serde_json::Value> {
    trial.outcomes.iter().filter_map(move |(subject, outcome)| {
        let TestOutcome::Failed { expected, given, .. } = outcome else { return None };
        let (file, test) = (trial.path.to_string_lossy(), &trial.test);
        Some(json!({ "subject": subject, "file": file, "line": test.line, "name": test.name, "expected": expected, "given": given }))
    })
}
