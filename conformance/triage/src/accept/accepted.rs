//! Findings that the user has accepted, and entries that have no cures.
//!
//! Either is a minimized case. It explains a new finding if the subject still fails it, and the
//! experiments on the two show the same cause.

use std::collections::HashMap;

use rexam_oracle::case::case_file::Test;
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{Panel, SubjectId, Symptom, Verdict};
use rexam_oracle::subjects::Info;

use super::{KnownFault, KnownFaults};
use crate::Finding;
use crate::cause::diagnose::diagnose;
use crate::cause::{BREACH, Cause};
use crate::experiment::Observation;
use crate::experiment::plain_use::first_difference;

pub struct Accepted {
    name: String,
    case: Case,
    source: AcceptedAs,
    /// By subject, its cause. There is none if the subject no longer fails it.
    causes: HashMap<SubjectId, Option<Cause>>,
}

enum AcceptedAs {
    /// It holds for every version of its subjects, since the user's engine changes daily.
    Finding {
        subjects: Vec<String>,
        given: Option<String>,
        cause: Option<Box<Cause>>,
    },
    Entry(Box<KnownFault>),
}

impl Accepted {
    fn new(test: &Test, source: AcceptedAs) -> Accepted {
        let name = if test.name.is_empty() { "accepted" } else { &test.name };
        Accepted { name: name.to_owned(), case: test.case.clone(), source, causes: HashMap::new() }
    }

    pub fn entry(fault: KnownFault) -> Accepted {
        Accepted::new(&fault.test.clone(), AcceptedAs::Entry(Box::new(fault)))
    }

    /// `None` for a finding that only repeats what was known already.
    pub fn finding(test: &Test, table: &toml::Table) -> Result<Option<Accepted>, String> {
        let text = |value: &toml::Value| value.as_str().map(str::to_owned);
        let subject = table.get("subject").and_then(text).ok_or("this finding names no subject")?;
        let also_wrong = table.get("also-wrong").and_then(toml::Value::as_array);
        let subjects = also_wrong.into_iter().flatten().filter_map(text).chain([subject]).collect();
        let cause = table.get("cause").cloned().map(toml::Value::try_into).transpose();
        let cause =
            cause.map_err(|error: toml::de::Error| format!("its cause: {}", error.message()))?;
        let source =
            AcceptedAs::Finding { subjects, given: table.get("given").and_then(text), cause };
        Ok((!table.contains_key("known-as")).then(|| Accepted::new(test, source)))
    }

    fn is_about(&self, name: &str, version: &str) -> bool {
        match &self.source {
            AcceptedAs::Finding { subjects, .. } => subjects.iter().any(|listed| listed == name),
            AcceptedAs::Entry(fault) => fault.may_be_in(name, version),
        }
    }

    fn find_cause(&self, panel: &mut Panel, subject: SubjectId) -> Option<Cause> {
        // The model has no answer to compare with, and such a cause is that of one pattern alone.
        if let AcceptedAs::Finding { cause: Some(cause), .. } = &self.source
            && cause.failure == BREACH
        {
            return Some(Cause::clone(cause));
        }
        let mut seen =
            Observation::new(panel, subject, Case { budget: MEDIUM_BUDGET, ..self.case.clone() });
        if seen.symptom(0).is_none() {
            seen = Observation::new(panel, subject, self.case.clone());
        }
        let (symptom, reply) = (seen.symptom(0)?, seen.result.reply.only(0));
        if let AcceptedAs::Finding { given, cause, .. } = &self.source {
            // A message may change with any edit of the engine, but other matches are another fault.
            let has_matches = symptom.is_wrong_answer() && symptom != Symptom::Mark;
            if has_matches && given.as_ref().is_some_and(|given| *given != reply.show(0)) {
                return None;
            }
            // The bounds of that day hold, or a neighbour that has broken since would be let in.
            if let Some(cause) = cause {
                return Some(Cause::clone(cause));
            }
        }
        Some(diagnose(panel, subject, &self.case.select(&[0]), &reply, symptom).cause)
    }

    /// Its cause, if that is the finding's too.
    fn explains(
        &mut self,
        panel: &mut Panel,
        subject: SubjectId,
        finding: &Finding,
    ) -> Option<Cause> {
        if finding.case.dialect != self.case.dialect
            || !self.is_about(&finding.subject, &finding.version)
        {
            return None;
        }
        if !self.causes.contains_key(&subject) {
            let cause = self.find_cause(panel, subject);
            self.causes.insert(subject, cause);
        }
        let cause = self.causes[&subject].as_ref()?;
        if let Some(construct) = &finding.difference {
            let difference = first_difference(panel, subject, &self.case)?;
            return (difference.construct == *construct).then(|| finding.cause.clone());
        }
        let (accepted, other) = (&self.case, &finding.case);
        let is_same_case = (&accepted.pattern, &accepted.haystacks, &accepted.asks)
            == (&other.pattern, &other.haystacks, &other.asks);
        let is_same = cause.explains(&finding.cause)
            || is_same_case && cause.failure == finding.cause.failure;
        let is_described = |fault: &KnownFault| {
            let has_no_cures = !cause.has_cure() && !finding.cause.has_cure();
            describes(fault, finding)
                && cause.is_compatible(&finding.cause)
                && (cause.shares_a_cure(&finding.cause) || has_no_cures)
        };
        let is_explained =
            is_same || matches!(&self.source, AcceptedAs::Entry(fault) if is_described(fault));
        is_explained.then(|| cause.clone())
    }
}

/// Whether the finding is one of those that an entry without cures says its fault gives.
fn describes(fault: &KnownFault, finding: &Finding) -> bool {
    let tree = finding.case.tree().ok();
    let is_wrong = |name: &String| *name == finding.subject || finding.also_wrong.contains(name);
    fault.facts.always.iter().all(is_wrong)
        && fault.fits_pattern(&finding.case, tree.as_ref())
        && fault.fits_answer(finding.case.haystack(), finding.symptom, &finding.given)
        && fault.describes(tree.as_ref())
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
        self.accepted.iter().any(|accepted| accepted.is_about(&subject.name, &subject.version))
    }

    /// Whether anything at all is known against a subject.
    pub fn has_any_of(&self, subject: &Info) -> bool {
        let is_listed = |entry: &KnownFault| entry.may_be_in(&subject.name, &subject.version);
        self.entries.iter().any(is_listed) || self.has_accepted_of(subject)
    }
}
