//! Tries the cure of one finding on another failure.

use rexam_oracle::case::Case;
use rexam_oracle::judge::{Panel, SubjectId, Symptom};

use crate::accept::{KnownFaults, Standing};
use crate::cause::{Cause, NeededConstruct};
use crate::experiment::construct::{Specificity, UsedConstruct};
use crate::experiment::rewrite::{Site, rewrite};
use crate::experiment::{Observation, with_room};

pub enum Remedy {
    Mends,
    /// The construct at fault is gone, and this is still wrong, for another cause.
    StillWrong(Box<Observation>),
    /// The case lacks the construct at fault, or has it only where the controls were right.
    Absent,
    Unclear,
}

pub fn try_on(
    panel: &mut Panel,
    known: &mut KnownFaults,
    subject: SubjectId,
    case: &Case,
    symptom: Symptom,
    cause: &Cause,
) -> Remedy {
    let most_specific = || cause.parts.iter().min_by_key(|part| part.construct.specificity);
    let Some(part) = cause.culprit().or_else(most_specific) else { return Remedy::Unclear };
    if !has(case, part) {
        // Shrinking turns one plain construct into another, so that is no sign of another cause.
        let is_ordinary = part.construct.specificity >= Specificity::Common;
        return if is_ordinary { Remedy::Unclear } else { Remedy::Absent };
    }
    // A construct that has no other spelling can still be taken out. That mends nothing.
    let taken_out: fn(&Site) -> Option<String> = |site| Some(format!("(?:{})", site.body));
    let cures = part.respellings().map(|respelling| respelling.write);
    for write in cures.chain((!part.is_cured()).then_some(taken_out)) {
        let pattern = rewrite(case, &|site| {
            let construct = UsedConstruct::of(site.case, site.tree, site.ast)?;
            part.covers(&construct).then(|| write(site))?
        });
        let cured = pattern.map(|pattern| with_room(&case.with_pattern(pattern), symptom));
        let Some(cured) = cured.filter(|cured| cured.hir().is_ok()) else { continue };
        let seen = Observation::new(panel, subject, cured);
        let is_answered = seen.result.grades.iter().any(|grade| grade.is_right());
        let first_wrong = seen.result.wrong().next();
        match first_wrong {
            None if is_answered && part.is_cured() => return Remedy::Mends,
            // A disguise may fail to hide the same fault, and a refusal is of the new spelling.
            Some(wrong) if !has(&seen.case, part) && wrong.1 != Symptom::Rejects => {
                let is_new =
                    known.standings(panel, subject, &seen.case, &[wrong]) == [Standing::New];
                return if is_new { Remedy::StillWrong(Box::new(seen)) } else { Remedy::Unclear };
            }
            _ => {}
        }
    }
    Remedy::Unclear
}

fn has(case: &Case, part: &NeededConstruct) -> bool {
    UsedConstruct::all_in(case).iter().any(|construct| part.covers(construct))
}
