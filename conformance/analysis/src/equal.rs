//! Whether two patterns of one dialect match the same.

use rexam_oracle::case::Case;

use super::equivalence::referee::{Referee, Witness, differ};
use super::equivalence::texts::Texts;
use super::equivalence::{Effort, Sameness, Settled, settle};

/// The number of groups in the pattern, if the model can read it.
pub fn group_count(case: &Case) -> Option<usize> {
    Some(case.tree().ok()?.names.len() - 1)
}

/// The referee's engine takes both patterns.
pub fn equal(referee: &mut Referee, cases: &[Case; 2], texts: Texts, has_groups: bool) -> Settled {
    let counts = |Witness { answers, .. }: &Witness| differ(&answers[0], &answers[1], has_groups);
    let mut confirm = |haystacks: &[String]| referee.first_difference(cases, haystacks, counts);
    settle(cases, Sameness { texts, has_groups }, Effort::FULL, &mut confirm)
}
