//! Makes a finding of a minimized case: says who is wrong, and whether that is known.

use super::Finding;
use super::blame::blame;
use super::known::{Facts, KnownFaults};
use crate::case::Case;
use crate::case::answer::Reply;
use crate::judge::{Panel, SubjectId, Symptom, Verdict};

/// A subject's wrong reply to a case with one haystack.
pub struct Failure {
    pub subject: SubjectId,
    pub case: Case,
    pub given: Reply,
    pub symptom: Symptom,
}

pub fn finding(panel: &mut Panel, known: &KnownFaults, failure: Failure) -> Finding {
    let Failure { subject, case, given, symptom } = failure;
    let blame = blame(panel, subject, &case, &given, symptom);
    let mut finding = Finding {
        evidence: blame.evidence,
        also_wrong: blame.also_wrong.iter().map(|&other| panel.label(other)).collect(),
        ..Finding::new(blame.verdict, panel.info(subject), symptom, case, given)
    };
    if let Some(fault) = known.explaining(&finding) {
        finding.known = Some(fault.test.name.clone());
        // The entry's evidence settles what no witness could.
        finding.verdict = Verdict::PeerFault;
        let Facts { evidence, cause, upstream, .. } = &fault.facts;
        let stated = [evidence, cause, upstream].into_iter().filter(|text| !text.is_empty());
        finding.evidence.extend(stated.cloned());
    }
    finding
}
