//! Runs suites of cases with expected answers on the model and on every subject that can take them.

mod att;
mod attempt;
pub mod baseline;
pub mod code_points;
pub mod engagement;
pub mod expectation;
pub mod folder;
mod pcre2test;
mod sizes;
mod spellings;
pub mod suites;
mod trial;

use std::time::{Duration, Instant};

use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::error::Result;
use rexam_oracle::judge::Oracle;
use rexam_oracle::subjects::Role;
use rexam_triage::Investigator;
use rexam_triage::accept::KnownFault;

use self::attempt::TestRunner;
use self::suites::Suite;
use self::trial::tells_of_rejection;
pub use self::trial::{Score, TestOutcome, TestResult, engagement};

pub const MODEL: &str = "model";

pub fn run(
    investigator: &mut Investigator,
    suites: Vec<Suite>,
    mut progress: impl FnMut(),
) -> Result<Vec<TestResult>> {
    let mut trials = Vec::new();
    for Suite { name, path, tests } in suites {
        for test in tests {
            let fault = KnownFault::of(&path, &test)?;
            for haystack in &test.case.haystacks {
                let test =
                    Test { case: test.case.with_haystacks(vec![haystack.clone()]), ..test.clone() };
                let is_large = path.as_os_str() == sizes::NAME;
                let (outcomes, times) =
                    try_all(investigator, &test, fault.as_ref(), is_large).into_iter().unzip();
                trials.push(TestResult {
                    suite: name.clone(),
                    path: path.clone(),
                    test,
                    outcomes,
                    times,
                });
            }
            progress();
        }
    }
    Ok(trials)
}

fn try_all(
    investigator: &mut Investigator,
    test: &Test,
    fault: Option<&KnownFault>,
    is_large: bool,
) -> Vec<((String, TestOutcome), Duration)> {
    let subjects = investigator.panel.all_examined();
    let names: Vec<String> =
        subjects.iter().map(|&subject| investigator.panel.label(subject)).collect();
    let names = [MODEL.to_owned()].into_iter().chain(names);
    if let Some(reason) = &test.unsupported {
        return names
            .map(|name| ((name, TestOutcome::Unsupported(reason.clone())), Duration::ZERO))
            .collect();
    }
    let mut started = Instant::now();
    let by_model = Oracle::new(&test.case).reply();
    let is_unstated = test.expected == Expected::Unstated;
    let expected = match Expected::from_model(&by_model) {
        _ if !is_unstated => test.expected.clone(),
        // A case that does not say `compiles = false` claims that the pattern compiles.
        Expected::Invalid => Expected::Valid,
        of_model => of_model,
    };
    let mut attempt = TestRunner::new(investigator, &test.case, &expected);
    let model = match attempt.compare(&test.case, &by_model, false) {
        TestOutcome::Passed if is_unstated => {
            TestOutcome::Unsupported("no expected answer but its own".to_owned())
        }
        outcome => outcome,
    };
    let outcomes = subjects.into_iter().map(|subject| {
        let is_listed = fault.is_some_and(|fault| fault.names(attempt.info(subject)));
        let may_have_limits = is_large && attempt.info(subject).role != Role::Ours;
        match attempt.subject(subject, is_listed) {
            TestOutcome::Failed { given, .. } if may_have_limits && tells_of_rejection(&given) => {
                TestOutcome::Unsupported("it rejects a pattern this large".to_owned())
            }
            TestOutcome::Passed if is_listed => TestOutcome::Failed {
                expected: "the known fault".to_owned(),
                given: "the right answer, so the entry is out of date".to_owned(),
                matches: Vec::new(),
            },
            outcome => outcome,
        }
    });
    let timed = |outcome| (outcome, std::mem::replace(&mut started, Instant::now()).elapsed());
    names.zip([model].into_iter().chain(outcomes)).map(timed).collect()
}

#[cfg(test)]
mod tests {
    use rexam_oracle::judge::Panel;
    use rexam_oracle::subjects::{self, Info, Role};
    use rexam_triage::accept::KnownFaults;

    use super::*;

    #[test]
    fn the_built_in_suite_passes_and_a_peer_confirms_each_value() {
        let infos: Vec<Info> = subjects::built_in().iter().map(|subject| subject.info()).collect();
        let mut investigator = Investigator::new(
            Panel::new(subjects::built_in(), &[], None).unwrap(),
            KnownFaults::load(&[] as &[&str]).unwrap(),
        );
        let trials = run(&mut investigator, suites::built_in().unwrap(), || {}).unwrap();
        assert!(trials.len() > 300);
        for TestResult { suite, test, outcomes, .. } in &trials {
            let passes = |name: &str| outcomes.contains(&(name.to_owned(), TestOutcome::Passed));
            assert_eq!(
                outcomes.iter().find(|outcome| matches!(outcome.1, TestOutcome::Failed { .. })),
                None,
                "{}",
                test.name
            );
            // An engine can contradict itself where the model has no answer, and so none is expected.
            let is_open = |(name, outcome): &(String, TestOutcome)| {
                name == MODEL && matches!(outcome, TestOutcome::Unsupported(_))
            };
            if test.finding.is_some() && outcomes.iter().any(is_open) {
                continue;
            }
            // Only our engine has normalization.
            let is_normalized = test.case.options.normalization.is_some();
            assert!(passes(MODEL) && passes(subjects::ours::MAIN), "{}", test.name);
            let mut peers = infos
                .iter()
                .filter(|info| info.role == Role::Peer && info.speaks(test.case.rules()));
            // `tests/real_engines.rs` has the other dialects confirmed.
            assert!(
                !rexam_oracle::subjects::has_peer(test.case.rules())
                    || test.fault.is_some()
                    || test.finding.is_some()
                    || is_normalized
                    || *suite == sizes::NAME
                    || peers.any(|peer| passes(&peer.name)),
                "no peer confirms {}",
                test.name
            );
        }
    }
}
