//! Makes a finding of a minimized case, and says who is wrong.
//!
//! The model is no witness, and nor is an engine of another dialect: that a case means the same there
//! is only our own reading. So an engine is blamed if it fails outright, if [`witnesses`] contradict
//! it, or if it reads each construct as we do and breaks one of the [`laws`].

pub(crate) mod builds;
pub(crate) mod fresh;
pub(crate) mod laws;
mod witnesses;

use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::{Case, FULL_BUDGET};
use rexam_oracle::judge::{Panel, SubjectId, Symptom, Verdict};
use rexam_oracle::subjects::Role;

use self::laws::{Breach, Court, LAWS, MOST_NODES};
use crate::Finding;
use crate::cause::diagnose::{Diagnosis, diagnose};
use crate::cause::{BREACH, Cause};
use crate::experiment::Observation;
use crate::experiment::plain_use::{Difference, first_difference};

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
    let role = panel.info(subject).role;
    let testimony = witnesses::testimony(panel, subject, &case, &given, symptom);
    let mut evidence = testimony.evidence;
    if evidence.is_empty() && role != Role::Ours && contradicted.is_none() {
        match first_difference(panel, subject, &case) {
            None => evidence.extend(by_its_own_word(panel, subject, &case, &given, symptom)),
            Some(difference) if role == Role::Outside => {
                if let Some(finding) = of_difference(panel, subject, difference) {
                    return finding;
                }
            }
            // Our dialects are meant to be those of the peers, so that is for us to settle.
            Some(_) => {}
        }
    }
    let Diagnosis { cause, contradictions } = diagnose(panel, subject, &case, &given, symptom);
    let mut finding = Finding {
        evidence: [evidence, contradictions].concat(),
        also_wrong: testimony.also_wrong.iter().map(|&other| panel.label(other)).collect(),
        cause,
        ..Finding::new(Verdict::Disputed, panel.info(subject), symptom, case, given)
    };
    let mut is_proved = !finding.evidence.is_empty();
    if let Some((other, expected)) = contradicted {
        let name = panel.label(other);
        finding.expected = expected;
        finding.evidence = vec![format!(
            "the model does not fix the answer, and the one expected is that of {name}"
        )];
        finding.contradicts = Some(name);
        is_proved = panel.siblings(subject, finding.case.rules()).contains(&other);
    }
    finding.verdict = match role {
        Role::Ours => Verdict::OwnFault,
        _ if is_proved => Verdict::PeerFault,
        _ => Verdict::Disputed,
    };
    finding
}

/// The proof of a fault in a case whose every construct is right alone.
fn by_its_own_word(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    given: &Reply,
    symptom: Symptom,
) -> Option<String> {
    if symptom == Symptom::GivesUp {
        // An engine may rightly refuse a call that could go on for ever.
        let has_calls = features::of_case(case).contains(&Feature::Call);
        return (!has_calls).then(|| "it answers for each construct alone".to_owned());
    }
    let by_spans = witnesses::impossible_spans(case, given.matches(0)?).map(str::to_owned);
    by_spans.or_else(|| Some(Court::new(panel, subject).breach(case, &LAWS, MOST_NODES)?.sentence))
}

/// `None` if the difference does not show again.
fn of_difference(panel: &mut Panel, subject: SubjectId, difference: Difference) -> Option<Finding> {
    let Difference { construct, case, .. } = difference;
    let seen = Observation::new(panel, subject, Case { budget: FULL_BUDGET, ..case });
    let Failure { case, given, symptom, .. } = Failure::of(seen)?;
    Some(Finding {
        evidence: vec![format!(
            "it differs on the plainest use of {construct}, perhaps on purpose"
        )],
        cause: Cause::of_difference(&construct),
        difference: Some(construct),
        ..Finding::new(Verdict::Disputed, panel.info(subject), symptom, case, given)
    })
}

/// The finding for a law that is broken where the model has no answer.
pub fn of_breach(panel: &mut Panel, subject: SubjectId, case: Case, breach: Breach) -> Finding {
    let (given, symptom) = (panel.ask(subject, &case), Symptom::Span);
    Finding {
        evidence: vec![breach.sentence],
        expected: breach.other_reply,
        contradicts: Some(panel.label(subject)),
        cause: Cause::of_one_pattern(BREACH, &case),
        ..Finding::new(Verdict::PeerFault, panel.info(subject), symptom, case, given)
    }
}
