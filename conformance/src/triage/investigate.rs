//! Takes each wrong answer in a comparison through the steps of triage.

use std::collections::{BTreeSet, HashMap};

use super::hangs::Hangs;
use super::known::KnownFaults;
use super::shrink::{Edits, ShrinkCache, shrink_in_time};
use super::signature::Signature;
use super::verdict::{self, Failure};
use super::{Finding, contradiction, unicode};
use crate::case::answer::Reply;
use crate::case::{Case, FULL_BUDGET};
use crate::judge::{self, Comparison, Contradiction, Grade, Oracle, Panel, SubjectId, Symptom};
use crate::subjects::Role;

pub struct Investigator {
    pub panel: Panel,
    pub known: KnownFaults,
    /// The command that starts the outside subject.
    pub command: Option<String>,
    /// Whether an outside subject's rejection of a valid pattern is a finding, or only counted.
    pub pursues_rejections: bool,
    hangs: Hangs,
    shrink_caches: HashMap<Signature, ShrinkCache>,
}

/// What came of one wrong answer.
pub enum Conclusion {
    Fault(Box<Finding>),
    /// The subject's Unicode data is of another version, in which this character differs.
    UnicodeVersion(char),
    /// It did not hang when it was given more time.
    Slow,
}

/// A comparison, and what came of each wrong answer in it.
pub struct Examination {
    pub comparison: Comparison,
    pub findings: Vec<Finding>,
    pub unicode_differences: Vec<(SubjectId, char)>,
}

#[cfg(feature = "cli")]
impl Examination {
    pub fn verdict(&self) -> judge::Verdict {
        use judge::Verdict;

        if let Some(gravest) = self.findings.iter().map(Finding::verdict).max() {
            return gravest;
        }
        let has = |grade| self.comparison.results.iter().any(|own| own.grades.contains(&grade));
        let is_settled = has(Grade::Right) && !has(Grade::Unchecked);
        if is_settled { Verdict::Agree } else { Verdict::Inconclusive }
    }
}

impl Investigator {
    pub fn new(panel: Panel, known: KnownFaults) -> Investigator {
        Investigator {
            panel,
            known,
            command: None,
            pursues_rejections: false,
            hangs: Hangs::default(),
            shrink_caches: HashMap::new(),
        }
    }

    /// Holds every examined subject against the model, and makes findings of what is wrong.
    pub fn examine(&mut self, case: &Case) -> Examination {
        let comparison = judge::compare(&mut self.panel, case);
        self.pursue(case, comparison)
    }

    /// Makes findings of the wrong answers in a comparison of `case`.
    pub fn pursue(&mut self, case: &Case, mut comparison: Comparison) -> Examination {
        let (mut findings, mut unicode_differences) = (Vec::new(), Vec::new());
        // The configurations that an earlier finding names as wrong in the same way.
        let mut accounted_for: BTreeSet<String> = BTreeSet::new();
        for result in &mut comparison.results {
            let Some((haystack, symptom)) = result.first_wrong() else { continue };
            let info = self.panel.info(result.subject);
            let is_outside = info.role == Role::Outside;
            if is_outside && symptom == Symptom::Rejects && !self.pursues_rejections {
                result.grades.fill(Grade::Declined);
                continue;
            }
            if !is_outside && accounted_for.contains(&info.name) {
                continue;
            }
            let suspects = match result.reply {
                Reply::Results(_) => case.with_haystacks(case.haystacks[..=haystack].to_vec()),
                _ => case.clone(),
            };
            match self.investigate(result.subject, &suspects, &result.reply, symptom) {
                Conclusion::Fault(finding) => {
                    accounted_for.extend(finding.also_wrong.iter().cloned());
                    findings.push(*finding);
                }
                Conclusion::UnicodeVersion(c) => unicode_differences.push((result.subject, c)),
                Conclusion::Slow => result.grades.fill(Grade::GaveUp),
            }
        }
        let unexplained = comparison.contradiction.filter(|_| findings.is_empty());
        let mut examination = Examination { comparison, findings, unicode_differences };
        if let Some(contradiction) = unexplained {
            self.resolve(case, contradiction, &mut examination);
        }
        examination
    }

    /// Adds what comes of two subjects that differ where the model has no answer.
    fn resolve(&mut self, case: &Case, between: Contradiction, examination: &mut Examination) {
        let small = contradiction::shrink(&mut self.panel, case, between);
        if Oracle::new(&small).answer(0).is_some() {
            let mut settled = self.examine(&small);
            examination.findings.append(&mut settled.findings);
            examination.unicode_differences.append(&mut settled.unicode_differences);
            return;
        }
        let Some(difference) = contradiction::difference(&mut self.panel, between.subjects, &small)
        else {
            return;
        };
        let [trusted, subject] = between.subjects;
        let [expected, given] = difference.replies;
        let evidence = vec![format!(
            "the model has no answer, and the one expected is that of {}",
            self.panel.label(trusted)
        )];
        let failure = Failure { subject, case: small, given, symptom: difference.symptom };
        examination.findings.push(Finding { expected, evidence, ..self.finding(failure) });
    }

    /// `subject` gave `reply`, which shows `symptom`: on the case's last haystack, if it has answers.
    pub fn investigate(
        &mut self,
        subject: SubjectId,
        case: &Case,
        reply: &Reply,
        symptom: Symptom,
    ) -> Conclusion {
        if symptom == Symptom::Hang
            && let Some(earlier) = self.hangs.resembling(&self.panel.label(subject), case)
        {
            return Conclusion::Fault(Box::new(earlier.clone()));
        }
        let Some(failure) = self.minimize(subject, case, reply, symptom) else {
            return match symptom {
                Symptom::Hang => Conclusion::Slow,
                _ => Conclusion::Fault(Box::new(self.unrepeatable(subject, case, reply, symptom))),
            };
        };
        if let Some(c) =
            unicode::changed_character(&mut self.panel, subject, &failure.case, failure.symptom)
        {
            return Conclusion::UnicodeVersion(c);
        }
        let finding = self.finding(failure);
        if finding.symptom == Symptom::Hang {
            self.hangs.remember(&finding);
        }
        Conclusion::Fault(Box::new(finding))
    }

    /// The smallest failure that is like this one. There is none if it does not happen again.
    fn minimize(
        &mut self,
        subject: SubjectId,
        case: &Case,
        reply: &Reply,
        symptom: Symptom,
    ) -> Option<Failure> {
        let panel = &mut self.panel;
        let mut signature = Signature::new(subject, case, reply, symptom);
        let start = signature.single_out(panel, case, reply)?;
        signature.pin_spared(panel, &start);
        // An outside subject has no other configuration whose answer would pin the fault down.
        let is_outside = panel.info(subject).role == Role::Outside;
        let edits = if is_outside { Edits::Conservative } else { Edits::Any };
        let cache = self.shrink_caches.entry(signature.clone()).or_default();
        let small =
            shrink_in_time(start, edits, cache, |case| signature.first_failing(panel, case));

        let small = Case { budget: FULL_BUDGET, ..small };
        let given = panel.ask(subject, &small);
        match Oracle::new(&small).grade(panel.info(subject), &given, 0) {
            Grade::Wrong(symptom) => Some(Failure { subject, case: small, given, symptom }),
            _ => None,
        }
    }

    /// A finding for what cannot be shrunk, since it does not happen again.
    fn unrepeatable(
        &mut self,
        subject: SubjectId,
        case: &Case,
        reply: &Reply,
        symptom: Symptom,
    ) -> Finding {
        let last = case.haystacks.len() - 1;
        let alone = case.with_haystacks(vec![case.haystacks[last].clone()]);
        let case = Case { budget: FULL_BUDGET, ..alone };
        let mut finding = self.finding(Failure { subject, case, given: reply.only(last), symptom });
        let why = "asked again, it was not wrong, so this depends on what it did before";
        finding.evidence.insert(0, why.to_owned());
        finding.is_minimal = false;
        finding
    }

    fn finding(&mut self, failure: Failure) -> Finding {
        let is_outside = self.panel.info(failure.subject).role == Role::Outside;
        let command = self.command.clone().filter(|_| is_outside);
        Finding { command, ..verdict::finding(&mut self.panel, &self.known, failure) }
    }
}
