//! The results as JUnit XML, with one suite for each subject.

use std::path::Path;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use rexam_oracle::case::files;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::{brief, quoted, visible};
use rexam_triage::finding::exhibit::Exhibit;

use crate::conform::{TestOutcome, TestResult};
use crate::front_end;

pub fn write(
    path: &Path,
    trials: &[TestResult],
    checked: Option<&front_end::FrontEndReport>,
) -> Result<()> {
    let mut report = Report::new("rexam conform");
    for (index, (subject, _)) in trials.iter().take(1).flat_map(|trial| &trial.outcomes).enumerate()
    {
        let cases = trials.iter().map(|trial| test_case(trial, index));
        report.add_test_suite(suite(&visible(subject), cases.collect()));
    }
    report.add_test_suites(checked.map(front_end_suite));
    report.set_time(report.test_suites.iter().filter_map(|suite| suite.time).sum());
    files::write(path, report.to_string().map_err(|cause| Error::in_file(path, cause))?)
}

fn suite(name: &str, cases: Vec<TestCase>) -> TestSuite {
    let mut suite = TestSuite::new(name);
    suite.set_time(cases.iter().filter_map(|case| case.time).sum());
    suite.add_test_cases(cases);
    // The library counts them only as `disabled`, which is another thing to most readers.
    suite.extra.insert("skipped".into(), suite.disabled.to_string().into());
    suite
}

/// Some readers show only the attribute, and others only the element's text.
fn with_message(mut status: TestCaseStatus, message: &str) -> TestCaseStatus {
    status.set_message(visible(message)).set_description(visible(message));
    status
}

/// A test for each dialect, which has its first failure.
fn front_end_suite(checked: &front_end::FrontEndReport) -> TestSuite {
    let mut cases = Vec::new();
    for front_end::DialectScore { engine, failed, time, .. } in &checked.scores {
        let mut status = TestCaseStatus::success();
        let mut failures = checked.failures.iter();
        if let Some(first) = failures.find(|first| first.dialect.0.base().name() == engine.dialect)
        {
            let Exhibit { headline, pattern, haystack, expected, given, .. } = first;
            let message = format!(
                "{headline}: {pattern} on \"{haystack}\": expected {}, given {} ({failed} in all)",
                expected.text, given.text
            );
            status = with_message(TestCaseStatus::non_success(NonSuccessKind::Failure), &message);
        }
        let mut test_case = TestCase::new(engine.dialect.as_str(), status);
        test_case.set_classname(front_end::NAME).set_time(*time);
        cases.push(test_case);
    }
    suite(front_end::NAME, cases)
}

/// For the subject of this index.
fn test_case(trial: &TestResult, index: usize) -> TestCase {
    let (test, case) = (&trial.test, &trial.test.case);
    let (subject, outcome) = &trial.outcomes[index];
    let status = match outcome {
        TestOutcome::Passed => TestCaseStatus::success(),
        TestOutcome::Known(name) => {
            with_message(TestCaseStatus::skipped(), &format!("known to fail: {name}"))
        }
        TestOutcome::Unsupported(reason) => {
            with_message(TestCaseStatus::skipped(), &format!("unsupported: {reason}"))
        }
        TestOutcome::Failed { expected, given, .. } => {
            let message = format!(
                "{} on {}: expected {expected}, given {given}",
                case.pattern,
                quoted(case.haystack())
            );
            with_message(TestCaseStatus::non_success(NonSuccessKind::Failure), &message)
        }
    };
    let mut test_case = TestCase::new(
        visible(&format!("{}:{} {}", trial.path.display(), test.line, brief(&test.name))),
        status,
    );
    test_case
        .set_classname(visible(&format!("{subject}.{}", trial.suite)))
        .set_time(trial.times[index]);
    test_case
}
