//! Examines one of the user's patterns, and says how much of an answer that gave.

use std::collections::BTreeMap;

use rexam_engine::ErrorKind;
use rexam_engine::internals::Rules;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::case::{Case, MatchPolicy};
use rexam_oracle::error::Result;
use rexam_oracle::generate::{Generator, dice, listed};
use rexam_oracle::judge::{Grade, Panel, SubjectResult};
use serde::{Deserialize, Serialize};

use crate::Finding;
use crate::fuzz::counting::{checked_count, count_cases, count_pattern};
use crate::fuzz::summary::Summary;
use crate::investigate::Examination;
use crate::investigate::investigator::Investigator;

/// Enough for a search that is quadratic in a line of text, and for fancy-regex its own default.
const BUDGET: usize = 1_000_000;

/// One turn of one pattern. Its haystacks depend on nothing but this and the seed.
#[derive(Serialize, Deserialize)]
pub struct Turn {
    pub number: u64,
    pub is_first_round: bool,
    /// Its haystacks are the user's samples.
    pub case: Case,
}

/// What the trials of one pattern came to.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PatternStatus {
    /// Why the dialect rejects the pattern.
    pub invalid: Option<String>,
    pub has_matched: bool,
    /// For each engine, why none of its answers was checked, or `None` if some were.
    pub excuses: BTreeMap<String, Option<String>>,
    /// Whether a wrong answer was seen, and not looked into.
    pub is_postponed: bool,
}

impl PatternStatus {
    pub(super) fn add(&mut self, other: PatternStatus) {
        self.invalid = other.invalid;
        self.has_matched |= other.has_matched;
        self.is_postponed |= other.is_postponed;
        other.excuses.into_iter().for_each(|(engine, excuse)| self.note(engine, excuse));
    }

    fn note(&mut self, engine: String, excuse: Option<String>) {
        if excuse.is_none() || !self.excuses.contains_key(&engine) {
            self.excuses.insert(engine, excuse);
        }
    }

    fn of(panel: &Panel, case: &Case, examination: &mut Examination) -> PatternStatus {
        let mut standing =
            PatternStatus { is_postponed: examination.postponed > 0, ..PatternStatus::default() };
        let oracle = &mut examination.comparison.oracle;
        let error = oracle.hir.as_ref().err().cloned();
        let syntax_error = error.as_ref().filter(|error| error.kind() == ErrorKind::Syntax);
        standing.invalid = syntax_error.map(|error| error.message().to_owned());
        for haystack in 0..case.haystacks.len() {
            standing.has_matched |=
                oracle.answer(haystack).is_some_and(|matches| matches.has_a_match());
        }
        for result in &examination.comparison.results {
            let is_checked = checked_count(panel, result, error.is_none()) > 0;
            let excuse = (!is_checked).then(|| excuse(result, error.as_ref()));
            standing.note(panel.info(result.subject).family.clone(), excuse);
        }
        standing
    }
}

fn excuse(result: &SubjectResult, error: Option<&rexam_engine::Error>) -> String {
    match error {
        Some(error) => format!("the model cannot read it: {}", error.message()),
        None if result.grades.contains(&Grade::Unchecked) => {
            "there is no answer to compare with".to_owned()
        }
        None => result.reply.show(0),
    }
}

/// A user's pattern as the rules read it, with its samples.
pub(super) fn case_of(rules: Rules, listed: &Listed) -> Result<Case> {
    let haystacks = listed.haystacks.iter().map(|sample| sample.clone().into_bytes()).collect();
    Ok(Case { budget: BUDGET, haystacks, ..listed.case(rules)? }.with_leading_flags_outside())
}

impl Turn {
    pub(super) fn run(
        &self,
        investigator: &mut Investigator,
        generator: &Generator,
        seed: u64,
        summary: &mut Summary,
    ) -> (PatternStatus, Vec<Finding>) {
        let mut case = self.case.clone();
        if generator.longest_only {
            case.options.kind = MatchPolicy::LeftmostLongest;
        }
        case.haystacks = listed::haystacks(&case, dice::mix(seed, self.number));

        let mut examination = investigator.examine(&case);
        let panel = &investigator.panel;
        if self.is_first_round {
            count_pattern(summary, panel, &case, &examination);
        }
        count_cases(summary, panel, &case, &mut examination);
        let standing = PatternStatus::of(panel, &case, &mut examination);
        for finding in &mut examination.findings {
            finding.origin = Some((seed, self.number));
        }
        (standing, examination.findings)
    }
}
