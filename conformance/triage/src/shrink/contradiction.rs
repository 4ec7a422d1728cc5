//! Two subjects that differ where the model has no answer.

use std::time::Instant;

use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::{Case, FULL_BUDGET};
use rexam_oracle::judge::{Contradiction, Oracle, Panel, SubjectId, Symptom};

use crate::shrink::{Edits, ShrinkCache, shrink_until};

/// The first haystack on which two subjects differ.
pub struct Difference {
    haystack: usize,
    /// How the second is wrong, if the first is right.
    pub symptom: Symptom,
    pub replies: [Reply; 2],
}

pub fn difference(panel: &mut Panel, subjects: [SubjectId; 2], case: &Case) -> Option<Difference> {
    let oracle = Oracle::new(case);
    let replies = subjects.map(|subject| panel.ask(subject, case));
    let (haystack, symptom) = (0..case.haystacks.len()).find_map(|index| {
        let (first, second) = (replies[0].matches(index)?, replies[1].matches(index)?);
        let symptom = oracle.contradiction(panel.info(subjects[1]), first, second)?;
        Some((index, symptom))
    })?;
    Some(Difference { haystack, symptom, replies })
}

/// Shrinks a case for as long as the two differ on it, which most often lets the model answer.
pub fn shrink(
    panel: &mut Panel,
    case: &Case,
    contradiction: Contradiction,
    deadline: Instant,
) -> Case {
    let start = case.with_haystacks(vec![case.haystacks[contradiction.haystack].clone()]);
    let small = shrink_until(deadline, start, Edits::Any, &mut ShrinkCache::new(), |case| {
        difference(panel, contradiction.subjects, case).map(|found| found.haystack)
    });
    Case { budget: FULL_BUDGET, ..small }
}
