//! Tells the faults of a set from those of its patterns.
//!
//! A pattern that a subject gets wrong by itself is the smaller case, and the one that the known list
//! speaks of. The set is asked again without such patterns, so that they hide nothing.

use rexam_oracle::case::{Case, MatchPolicy};
use rexam_oracle::judge::{Panel, SubjectId, Symptom};

use crate::experiment::Observation;

/// What the subject gets wrong apart from the whole set, on the haystacks in `wrong`: patterns by
/// themselves, and the set of the others. `None` if it has no pattern wrong by itself.
pub fn take_apart(
    panel: &mut Panel,
    subject: SubjectId,
    set: &Case,
    wrong: &[(usize, Symptom)],
) -> Option<Vec<Observation>> {
    let is_of_one_haystack = |&(_, symptom): &(usize, Symptom)| symptom.is_wrong_answer();
    let haystacks: Vec<usize> = wrong.iter().map(|&(haystack, _)| haystack).collect();
    let set =
        if wrong.iter().all(is_of_one_haystack) { set.select(&haystacks) } else { set.clone() };
    let observed = set.members().into_iter().map(|member| observe(panel, subject, member));
    let (mut failures, right): (Vec<_>, Vec<_>) = observed.partition(is_wrong);
    failures.first()?;
    let others = right.into_iter().map(|seen| seen.case.pattern).collect();
    let rest = Observation::new(panel, subject, set.with_set(others, set.set_search()));
    failures.extend(is_wrong(&rest).then_some(rest));
    Some(failures)
}

/// Shrinking asks this, lest a fault of the set turn into one of a pattern.
pub fn is_any_wrong_alone(panel: &mut Panel, subject: SubjectId, set: &Case) -> bool {
    set.members().into_iter().any(|member| is_wrong(&observe(panel, subject, member)))
}

/// An engine may say which patterns of a set match under a kind of match that it lacks for one.
fn observe(panel: &mut Panel, subject: SubjectId, member: Case) -> Observation {
    let seen = Observation::new(panel, subject, member);
    if seen.result.reply.refusal().is_none() || seen.case.options.kind == MatchPolicy::LeftmostFirst
    {
        return seen;
    }
    let mut member = seen.case;
    member.options.kind = MatchPolicy::LeftmostFirst;
    Observation::new(panel, subject, member)
}

fn is_wrong(seen: &Observation) -> bool {
    seen.result.wrong().next().is_some()
}
