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
        let mut suite = TestSuite::new(visible(subject));
        suite.add_test_cases(
            trials.iter().map(|trial| test_case(trial, subject, &trial.outcomes[index].1)),
        );
        report.add_test_suite(suite);
    }
    report.add_test_suites(checked.map(front_end_suite));
    files::write(path, report.to_string().map_err(|cause| Error::in_file(path, cause))?)
}

/// A test for each dialect, which has its first failure.
fn front_end_suite(checked: &front_end::FrontEndReport) -> TestSuite {
    let mut suite = TestSuite::new(front_end::NAME);
    for front_end::DialectScore { engine, failed, .. } in &checked.scores {
        let mut status = TestCaseStatus::success();
        let mut failures = checked.failures.iter();
        if let Some(first) = failures.find(|first| first.dialect.0.base().name() == engine.dialect)
        {
            let Exhibit { headline, pattern, haystack, expected, given, .. } = first;
            status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_message(visible(&format!(
                "{headline}: {pattern} on \"{haystack}\": expected {}, given {} ({failed} in all)",
                expected.text, given.text
            )));
        }
        let mut test_case = TestCase::new(engine.dialect.as_str(), status);
        test_case.set_classname(front_end::NAME);
        suite.add_test_case(test_case);
    }
    suite
}

fn test_case(trial: &TestResult, subject: &str, outcome: &TestOutcome) -> TestCase {
    let (test, case) = (&trial.test, &trial.test.case);
    let with_message = |mut status: TestCaseStatus, message: String| {
        status.set_message(visible(&message));
        status
    };
    let status = match outcome {
        TestOutcome::Passed => TestCaseStatus::success(),
        TestOutcome::Known(name) => {
            with_message(TestCaseStatus::skipped(), format!("known to fail: {name}"))
        }
        TestOutcome::Unsupported(reason) => {
            with_message(TestCaseStatus::skipped(), format!("unsupported: {reason}"))
        }
        TestOutcome::Failed { expected, given, .. } => {
            let message = format!(
                "{} on {}: expected {expected}, given {given}",
                case.pattern,
                quoted(case.haystack())
            );
            with_message(TestCaseStatus::non_success(NonSuccessKind::Failure), message)
        }
    };
    let mut test_case = TestCase::new(
        visible(&format!("{}:{} {}", trial.path.display(), test.line, brief(&test.name))),
        status,
    );
    test_case.set_classname(visible(&format!("{subject}.{}", trial.suite)));
    test_case
}
