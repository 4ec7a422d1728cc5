//! Makes a finding of a minimized case: finds its cause, and says who is wrong.

pub(crate) mod builds;
pub(crate) mod witnesses;

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Panel, SubjectId, Symptom, Verdict};
use rexam_oracle::subjects::Role;

use crate::Finding;
use crate::blame::witnesses::blame;
use crate::cause::diagnose::{Diagnosis, diagnose};
use crate::experiment::Observation;

/// A subject's wrong reply to a case with one haystack.
pub struct Failure {
    pub subject: SubjectId,
    pub case: Case,
    pub given: Reply,
    pub symptom: Symptom,
    /// The subject that it differs from, and that one's reply, where the model cannot fault it.
    pub contradicted: Option<(SubjectId, Reply)>,
}

impl Failure {
    /// `None` if the subject is not wrong on the first haystack.
    pub fn of(seen: Observation) -> Option<Failure> {
        let symptom = seen.symptom(0)?;
        let Observation { case, mut result, .. } = seen;
        let contradicted = result.contradicted.remove(&0).or_else(|| result.other_build_on(0));
        Some(Failure { subject: result.subject, case, given: result.reply, symptom, contradicted })
    }
}

pub fn finding(panel: &mut Panel, failure: Failure) -> Finding {
    let Failure { subject, case, given, symptom, contradicted } = failure;
    let blame = blame(panel, subject, &case, &given, symptom);
    let Diagnosis { cause, contradictions } = diagnose(panel, subject, &case, &given, symptom);
    let info = panel.info(subject);
    let mut finding = Finding {
        evidence: blame.evidence,
        also_wrong: blame.also_wrong.iter().map(|&other| panel.label(other)).collect(),
        cause,
        ..Finding::new(Verdict::Disputed, info, symptom, case, given)
    };
    let is_witnessed = match contradicted {
        Some((other, expected)) => {
            let name = panel.label(other);
            finding.expected = expected;
            finding.evidence = vec![format!(
                "the model does not fix the answer, and the one expected is that of {name}"
            )];
            finding.contradicts = Some(name);
            panel.siblings(subject, finding.case.rules()).contains(&other)
        }
        None => {
            finding.evidence.extend(contradictions);
            !finding.evidence.is_empty()
        }
    };
    finding.verdict = match info.role {
        Role::Ours => Verdict::OwnFault,
        _ if is_witnessed => Verdict::PeerFault,
        _ => Verdict::Disputed,
    };
    finding
}
