//! Findings that have been accepted. An entry of a list that has no cures counts as one.
//!
//! Each is a minimized case. It explains a new finding if the subject still fails it, and the
//! experiments on the two show the same cause.

use std::cell::OnceCell;
use std::collections::HashMap;

use rexam_oracle::case::case_file::Test;
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{Panel, SubjectId, Symptom, Verdict};
use rexam_oracle::subjects::{Info, Role};
use serde::Deserialize;

use super::{KnownFault, KnownFaults};
use crate::Finding;
use crate::cause::diagnose::diagnose;
use crate::cause::{BREACH, Cause};
use crate::experiment::Observation;
use crate::experiment::plain_use::first_difference;

pub struct Accepted {
    name: String,
    case: Case,
    subjects: Vec<String>,
    /// With none it holds for every version, since the user's engine changes daily.
    versions: Vec<String>,
    pub is_built_in: bool,
    given: Option<String>,
    cause: Option<Cause>,
    /// The entry that it came from, which may state the shape of its fault's cases.
    entry: Option<KnownFault>,
    /// There is none for a subject that no longer fails it.
    failures: HashMap<SubjectId, Option<StandingFailure>>,
}

struct StandingFailure {
    cause: Cause,
    /// The first of its constructs that the subject reads otherwise. It is found when first needed.
    difference: OnceCell<Option<String>>,
}

/// The keys of a `finding` table that bear on accepting it.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct StoredFinding {
    subject: String,
    version: Option<String>,
    #[serde(default)]
    also_wrong: Vec<String>,
    given: Option<String>,
    cause: Option<Cause>,
    known_as: Option<String>,
}

impl Accepted {
    fn new(test: &Test, subjects: Vec<String>, versions: Vec<String>) -> Accepted {
        Accepted {
            name: if test.name.is_empty() { "accepted" } else { &test.name }.to_owned(),
            case: test.case.clone(),
            subjects,
            versions,
            is_built_in: false,
            given: None,
            cause: None,
            entry: None,
            failures: HashMap::new(),
        }
    }

    pub fn entry(fault: KnownFault) -> Accepted {
        let subjects = [&fault.facts.subjects[..], &fault.facts.also_in].concat();
        let accepted = Accepted::new(&fault.test, subjects, fault.facts.versions.clone());
        Accepted { entry: Some(fault), ..accepted }
    }

    /// `None` for a finding that only repeats what was known already.
    pub fn finding(
        test: &Test,
        table: &toml::Table,
        is_built_in: bool,
    ) -> Result<Option<Accepted>, String> {
        let StoredFinding { subject, version, also_wrong, given, cause, known_as } = table
            .clone()
            .try_into()
            .map_err(|error: toml::de::Error| format!("this finding: {}", error.message()))?;
        let subjects = also_wrong.into_iter().chain([subject]).collect();
        let versions = version.into_iter().filter(|_| is_built_in).collect();
        let accepted =
            Accepted { given, cause, is_built_in, ..Accepted::new(test, subjects, versions) };
        Ok(known_as.is_none().then_some(accepted))
    }

    fn is_about(&self, subject: &Info) -> bool {
        self.subjects.contains(&subject.name)
            && (self.versions.is_empty() || self.versions.contains(&subject.version))
            && (!self.is_built_in || subject.role == Role::Peer)
    }

    fn find_cause(&self, panel: &mut Panel, subject: SubjectId) -> Option<Cause> {
        // The model has no answer to compare with, and such a cause is that of one pattern alone.
        if self.cause.as_ref().is_some_and(|cause| cause.failure == BREACH) {
            return self.cause.clone();
        }
        let mut seen =
            Observation::new(panel, subject, Case { budget: MEDIUM_BUDGET, ..self.case.clone() });
        if seen.symptom(0).is_none() {
            seen = Observation::new(panel, subject, self.case.clone());
        }
        let (symptom, reply) = (seen.symptom(0)?, seen.result.reply.only(0));
        // A message may change with any edit of the engine, but other matches are another fault.
        let has_matches = symptom.is_wrong_answer() && symptom != Symptom::Mark;
        if has_matches && self.given.as_ref().is_some_and(|given| *given != reply.show(0)) {
            return None;
        }
        // The bounds of that day hold, or a neighbour that has broken since would be let in.
        let diagnosed = || diagnose(panel, subject, &self.case.select(&[0]), &reply, symptom).cause;
        Some(self.cause.clone().unwrap_or_else(diagnosed))
    }

    /// Its cause, if that is the finding's too.
    fn explains(
        &mut self,
        panel: &mut Panel,
        subject: SubjectId,
        finding: &Finding,
    ) -> Option<Cause> {
        if finding.case.dialect != self.case.dialect || !self.is_about(panel.info(subject)) {
            return None;
        }
        if !self.failures.contains_key(&subject) {
            let cause = self.find_cause(panel, subject);
            let failure = cause.map(|cause| StandingFailure { cause, difference: OnceCell::new() });
            self.failures.insert(subject, failure);
        }
        let StandingFailure { cause, difference } = self.failures[&subject].as_ref()?;
        if finding.difference.is_some() {
            let find = || Some(first_difference(panel, subject, &self.case)?.construct);
            return (*difference.get_or_init(find) == finding.difference)
                .then(|| finding.cause.clone());
        }
        let (accepted, other) = (&self.case, &finding.case);
        let is_same_case = (&accepted.pattern, &accepted.haystacks, &accepted.asks)
            == (&other.pattern, &other.haystacks, &other.asks);
        let is_same = cause.explains(&finding.cause)
            || is_same_case && cause.failure == finding.cause.failure;
        let has_no_cures = !cause.has_cure() && !finding.cause.has_cure();
        let is_described = self.entry.as_ref().is_some_and(|entry| entry.describes(finding))
            && cause.is_compatible(&finding.cause)
            && (cause.shares_a_cure(&finding.cause) || has_no_cures);
        (is_same || is_described).then(|| cause.clone())
    }
}

impl KnownFaults {
    /// Marks the finding as known if an accepted one has its cause, and gives it that one's bounds.
    pub fn accept(&mut self, panel: &mut Panel, subject: SubjectId, finding: &mut Finding) {
        for accepted in self.accepted.iter_mut().filter(|_| finding.verdict != Verdict::OwnFault) {
            if let Some(cause) = accepted.explains(panel, subject, finding) {
                finding.known = Some(accepted.name.clone());
                finding.cause = cause;
                return;
            }
        }
    }

    /// Whether a failure of the subject may be one that only its minimized case shows to be accepted.
    pub fn has_accepted_of(&self, subject: &Info) -> bool {
        self.accepted.iter().any(|accepted| !accepted.is_built_in && accepted.is_about(subject))
    }

    /// Whether anything at all is known against a subject.
    pub fn has_any_of(&self, subject: &Info) -> bool {
        let is_listed = |entry: &KnownFault| entry.may_be_in(&subject.name, &subject.version);
        self.entries.iter().any(is_listed)
            || self.accepted.iter().any(|accepted| accepted.is_about(subject))
    }
}
