//! Shrinks a failure without letting it slip to a fault that is known, or has been found already.

use std::collections::HashMap;
use std::time::Instant;

use rexam_oracle::case::Case;
use rexam_oracle::judge::{Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;

use crate::accept::{KnownFaults, Standing};
use crate::cause::Cause;
use crate::shrink::members;
use crate::shrink::remedy::{self, Remedy};
use crate::shrink::signature::Signature;
use crate::shrink::{Edits, ShrinkCache, shrink_until};

/// All caches together hold about this much. There is one for each goal, and goals keep coming.
const MOST_BYTES_CACHED: usize = 1 << 20;

/// Where shrinking has ended before, by what it kept true.
#[derive(Default)]
pub struct Minimizer(HashMap<(Signature, Standing), ShrinkCache>);

/// What a smaller case must be.
pub struct ShrinkGoal<'a> {
    pub signature: Signature,
    /// A new failure stays new, and a known one keeps its entry. Any other may turn out as either.
    pub standing: Standing,
    /// Causes that must not account for it.
    pub excluded: &'a [Cause],
}

impl ShrinkGoal<'_> {
    /// The first haystack that meets the goal.
    fn first_met(&self, panel: &mut Panel, known: &mut KnownFaults, case: &Case) -> Option<usize> {
        let subject = self.signature.subject;
        let wrong = self.signature.failing(panel, case);
        let standings = match self.standing {
            Standing::New | Standing::Known(_) => known.standings(panel, subject, case, &wrong),
            other => vec![other; wrong.len()],
        };
        let keeps_standing = |standing| match (self.standing, standing) {
            (Standing::Known(entry), Standing::Likely(other)) => entry == other,
            (wanted, standing) => wanted == standing,
        };
        let ((haystack, symptom), _) =
            wrong.into_iter().zip(standings).find(|&(_, standing)| keeps_standing(standing))?;
        let alone = case.select(&[haystack]);
        if alone.is_set() && members::is_any_wrong_alone(panel, subject, &alone) {
            return None;
        }
        let mut excluded = self.excluded.iter();
        let is_excluded = excluded.any(|cause| {
            let effect = remedy::try_on(panel, known, subject, &alone, symptom, cause);
            matches!(effect, Remedy::Mends | Remedy::Unclear)
        });
        (!is_excluded).then_some(haystack)
    }
}

impl Minimizer {
    fn forget_if_full(&mut self) {
        let bytes = |case: &Case| {
            size_of::<Case>()
                + case.pattern.len()
                + case.haystacks.iter().map(Vec::len).sum::<usize>()
        };
        let entries = self.0.values().flatten();
        if entries.map(|(from, to)| bytes(from) + bytes(to)).sum::<usize>() > MOST_BYTES_CACHED {
            self.0.clear();
        }
    }

    /// `start` has one haystack, and meets the goal.
    pub fn run(
        &mut self,
        panel: &mut Panel,
        known: &mut KnownFaults,
        start: Case,
        mut goal: ShrinkGoal,
        deadline: Instant,
    ) -> Case {
        goal.signature.pin_spared(panel, &start);
        // An outside subject has no other configuration whose answer would pin the fault down.
        let is_outside = panel.info(goal.signature.subject).role == Role::Outside;
        let edits = if is_outside { Edits::Conservative } else { Edits::Any };
        self.forget_if_full();
        let mut for_this_goal = ShrinkCache::new();
        let cache = match goal.excluded {
            [] => self.0.entry((goal.signature.clone(), goal.standing)).or_default(),
            _ => &mut for_this_goal,
        };
        shrink_until(deadline, start, edits, cache, |case| goal.first_met(panel, known, case))
    }

    /// A case can show a known fault and hide a new one behind it, so that neither can be shrunk
    /// away. With the known one's cure in place, the new one may have a smaller case of its own.
    pub fn without_known(
        &mut self,
        panel: &mut Panel,
        known: &mut KnownFaults,
        subject: SubjectId,
        small: &Case,
        deadline: Instant,
    ) -> Option<(Case, Symptom)> {
        let cured = known.partly_cured(panel, subject, small)?;
        let symptom = cured.symptom(0)?;
        let signature = Signature::new(subject, &cured.case, &cured.result.reply, symptom);
        let goal = ShrinkGoal { signature, standing: Standing::New, excluded: &[] };
        goal.first_met(panel, known, &cured.case)?;
        let other = self.run(panel, known, cured.case, goal, deadline);
        (other.pattern.len() < small.pattern.len()).then_some((other, symptom))
    }
}
