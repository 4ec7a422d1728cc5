//! `rexam conform`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::{IsClean, PageArguments, SubjectArguments};
use crate::conform;
use crate::conform::baseline::{self, Baseline};
use crate::conform::folder::Skipped;
use crate::conform::suites::{self, Suite};
use crate::conform::{Outcome, Score, Trial};
use crate::report::output::{BAD, BOLD, GOOD, Output, header, note, progress};
use crate::report::{conform_page, junit};
use crate::subjects::ours::MAIN;
use crate::text::{counted, quoted, thousands, visible};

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
    #[command(flatten)]
    pages: PageArguments,
    /// Fail only on a change from the failures in this file
    #[arg(long, value_name = "FILE")]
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
    let mut baseline = arguments.expected_failures.as_deref().map(Baseline::read).transpose()?;
    let (suites, skipped) = select_suites(&arguments.paths, arguments.filter.as_deref())?;
    let mut lineup = arguments.subjects.lineup(None)?;
    let named = lineup.names.clone();
    if lineup.command.is_some() || !lineup.names.is_empty() {
        lineup.names.push(MAIN.to_owned());
    }
    let bar = progress(test_count(&suites) as u64);
    let mut trials = conform::run(&mut lineup.safe_investigator()?, suites, || bar.inc(1))?;
    bar.finish_and_clear();
    // This comes before the expected failures, which would hide what was only rejected.
    let checked = require_checks(&trials, named, lineup.command.is_some());
    if let (Some(path), Ok(())) = (&arguments.write_expected_failures, &checked) {
        baseline::write(path, &trials)?;
        baseline = Some(Baseline::read(path)?);
    }
    if let Some(unmet @ 1..) = baseline.map(|baseline| baseline.apply(&mut trials)) {
        note(format_args!(
            "warning: the case or subject of {} did not run",
            counted(unmet as u64, "expected failure")
        ));
    }
    if let Some(path) = &arguments.junit {
        junit::write(path, &trials)?;
    }
    let command = lineup.command.as_deref();
    let is_built_in = arguments.paths.is_empty();
    arguments.pages.write(|| conform_page::of(&trials, command, is_built_in))?;
    let is_clean = print_results(out, &trials, &skipped, command.is_some());
    checked.map(|()| is_clean)
}

/// Fails if nothing was checked of a subject that the call chose, or without a choice, of any.
fn require_checks(
    trials: &[Trial],
    mut chosen: Vec<String>,
    has_outside_engine: bool,
) -> anyhow::Result<()> {
    let require = |subject: &str| conform::engagement(subject, trials).require(subject);
    let mut subjects = trials[0].outcomes.iter().map(|(name, _)| name);
    if has_outside_engine {
        chosen.extend(subjects.next_back().cloned());
    }
    if chosen.is_empty() && !subjects.any(|name| name != conform::MODEL && require(name).is_ok()) {
        chosen.push(MAIN.to_owned());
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

/// An outside engine, if there is one, is the last subject.
fn print_results(
    out: &mut Output,
    trials: &[Trial],
    skipped: &[Skipped],
    has_outside_engine: bool,
) -> IsClean {
    let scores: Vec<(&str, Score)> = trials[0]
        .outcomes
        .iter()
        .map(|(name, _)| (name.as_str(), Score::of(name, trials)))
        .collect();
    let ours = Score::of(MAIN, trials);
    print_table(out, trials);
    print_reasons(out, "our engine", &ours);
    if has_outside_engine && let Some((name, score)) = scores.last() {
        print_reasons(out, name, score);
    }
    trials.iter().for_each(|trial| print_failures(out, trial));
    let failures: u64 = scores.iter().map(|(_, score)| score.failed).sum();
    let style = if failures == 0 { GOOD } else { BAD };
    let [passed, failed, unsupported] = [ours.passed, ours.failed, ours.unsupported].map(thousands);
    out.line(format_args!(
        "\nOur engine: {passed} passed, {failed} failed, {unsupported} unsupported."
    ));
    out.line(format_args!(
        "All subjects: {style}{}{style:#} on {}.",
        counted(failures, "failure"),
        counted(trials.len() as u64, "case")
    ));
    if !skipped.is_empty() {
        out.line(format_args!("Skipped as no suite: {}.", counted(skipped.len() as u64, "file")));
    }
    out.json(|| {
        let subjects: serde_json::Map<_, _> =
            scores.iter().map(|(name, score)| ((*name).to_owned(), json!(score))).collect();
        json!({
            "passed": ours.passed,
            "failed": ours.failed,
            "unsupported": ours.unsupported,
            "reasons": ours.reasons,
            "subjects": subjects,
            "skipped": skipped.iter().map(|own| own.path.to_string_lossy()).collect::<Vec<_>>(),
            "failures": trials.iter().flat_map(failures_as_json).collect::<Vec<_>>(),
        })
    });
    failures == 0
}

fn failures_as_json(trial: &Trial) -> impl Iterator<Item = serde_json::Value> {
    trial.outcomes.iter().filter_map(move |(subject, outcome)| {
        let Outcome::Failed { expected, given, .. } = outcome else { return None };
        let (file, test) = (trial.path.to_string_lossy(), &trial.test);
        Some(json!({ "subject": subject, "file": file, "line": test.line, "name": test.name, "expected": expected, "given": given }))
    })
}

fn print_table(out: &mut Output, trials: &[Trial]) {
    let mut suites: Vec<&str> = Vec::new();
    for trial in trials {
        if !suites.contains(&trial.suite.as_str()) {
            suites.push(&trial.suite);
        }
    }
    let titles: Vec<String> = suites.iter().map(|suite| visible(suite)).collect();
    let mut rows = vec![header(
        &["subject"].into_iter().chain(titles.iter().map(String::as_str)).collect::<Vec<_>>(),
    )];
    for (subject, _) in &trials[0].outcomes {
        let cell = |suite: &&str| {
            let Score { passed, failed, known, unsupported, .. } =
                Score::of(subject, trials.iter().filter(|trial| trial.suite == *suite));
            let failed = if failed > 0 { format!("{BAD}{failed}{BAD:#}") } else { "0".to_owned() };
            format!("{passed} / {failed} / {known} / {unsupported:>4}")
        };
        rows.push([subject.clone()].into_iter().chain(suites.iter().map(cell)).collect());
    }
    out.line("Cases passed / failed / known to fail / unsupported:\n");
    out.table(&rows, 1);
}

fn print_reasons(out: &mut Output, subject: &str, score: &Score) {
    if score.unsupported > 0 {
        out.line(format_args!("\n{BOLD}Unsupported by {subject}{BOLD:#}"));
        let rows: Vec<_> = score
            .reasons
            .iter()
            .map(|(reason, count)| vec![visible(reason), thousands(*count)])
            .collect();
        out.table(&rows, 1);
    }
}

fn print_failures(out: &mut Output, trial: &Trial) {
    let (test, case) = (&trial.test, &trial.test.case);
    for (outcome, subjects) in trial.grouped(|outcome| matches!(outcome, Outcome::Failed { .. })) {
        let Outcome::Failed { expected, given, .. } = outcome else { continue };
        out.line(format_args!(
            "\n{BAD}failed{BAD:#} {}",
            visible(&format!("{}:{} {}", trial.path.display(), test.line, test.name))
        ));
        let rows = [
            ("pattern", &case.pattern),
            ("haystack", &quoted(case.haystack())),
            ("expected", expected),
            ("given", given),
            ("by", &subjects.join(", ")),
        ];
        out.table(&rows.map(|(label, text)| vec![label.to_owned(), visible(text)]), 2);
    }
}
