//! The results as JUnit XML, with one suite for each subject.

use std::path::Path;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::case::files;
use crate::conform::{Outcome, Trial};
use crate::error::{Error, Result};
use crate::text::{brief, quoted, visible};

pub fn write(path: &Path, trials: &[Trial]) -> Result<()> {
    let mut report = Report::new("rexam conform");
    for (index, (subject, _)) in trials.iter().take(1).flat_map(|trial| &trial.outcomes).enumerate()
    {
        let mut suite = TestSuite::new(visible(subject));
        suite.add_test_cases(
            trials.iter().map(|trial| test_case(trial, subject, &trial.outcomes[index].1)),
        );
        report.add_test_suite(suite);
    }
    files::write(path, report.to_string().map_err(|cause| Error::in_file(path, cause))?)
}

fn test_case(trial: &Trial, subject: &str, outcome: &Outcome) -> TestCase {
    let (test, case) = (&trial.test, &trial.test.case);
    let with_message = |mut status: TestCaseStatus, message: String| {
        status.set_message(visible(&message));
        status
    };
    let status = match outcome {
        Outcome::Passed => TestCaseStatus::success(),
        Outcome::Known(name) => {
            with_message(TestCaseStatus::skipped(), format!("known to fail: {name}"))
        }
        Outcome::Unsupported(reason) => {
            with_message(TestCaseStatus::skipped(), format!("unsupported: {reason}"))
        }
        Outcome::Failed { expected, given, .. } => {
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
