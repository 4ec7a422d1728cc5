//! Sees before a long run of `certify` that each chosen subject answers some valid case of it.

use rexam_oracle::case::{Case, SMALL_BUDGET};
use rexam_oracle::error::Result;
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;

use crate::certify::certificate::CertifiedWork;
use crate::conform::engagement::Engagement;
use crate::report::output::progress;

/// Fails if nothing would be checked of the outside subject, or of a built-in one in `names`.
pub fn require_answers(panel: &mut Panel, names: &[String], scope: &CertifiedWork) -> Result<()> {
    for subject in panel.all_examined() {
        let info = panel.info(subject);
        if info.role == Role::Outside || names.contains(&info.name) {
            engagement(panel, subject, scope)?.require(&panel.label(subject))?;
        }
    }
    Ok(())
}

/// Goes through the work up to the first valid case that is answered, most often the very first.
fn engagement(panel: &mut Panel, subject: SubjectId, scope: &CertifiedWork) -> Result<Engagement> {
    let mut engagement = Engagement::default();
    let size = scope.bounds.iter().map(|bounds| bounds.patterns * bounds.family.dialects.len());
    let bar = progress(size.sum::<usize>() as u64);
    'work: for family in scope.bounds.iter().map(|bounds| &bounds.family) {
        let patterns = family.patterns()?;
        for dialect in crate::certify::dialects_of(family, panel) {
            if !panel.info(subject).speaks(dialect) {
                continue;
            }
            let mut case = family.case(dialect)?;
            case.budget = SMALL_BUDGET;
            for pattern in &patterns {
                case.pattern.clone_from(pattern);
                count_case(panel, subject, &case, &mut engagement);
                bar.inc(1);
                if engagement.has_checked_a_valid_case() {
                    break 'work;
                }
            }
        }
    }
    bar.finish_and_clear();
    Ok(engagement)
}

fn count_case(panel: &mut Panel, subject: SubjectId, case: &Case, engagement: &mut Engagement) {
    let mut oracle = Oracle::new(case);
    let is_valid = oracle.hir.is_ok();
    if let Some(feature) = panel.info(subject).first_lack_in(case) {
        return engagement.count(is_valid, Some(format!("it is without {feature}")));
    }
    let reply = panel.ask(subject, case);
    for haystack in 0..case.haystacks.len() {
        let unchecked = match oracle.grade(panel.info(subject), &reply, haystack) {
            Grade::Unchecked => Some("the model has no answer".to_owned()),
            Grade::Declined | Grade::GaveUp | Grade::Wrong(Symptom::Rejects | Symptom::GivesUp) => {
                Some(reply.show(haystack))
            }
            _ => None,
        };
        engagement.count(is_valid, unchecked);
    }
}
