//! Whether two patterns of one dialect match the same.

use rexam_oracle::case::Case;

use super::equivalence::referee::{Referee, Witness, differ};
use super::equivalence::second_opinion::Hearing;
use super::equivalence::texts::Texts;
use super::equivalence::{Effort, Sameness, Settled, probes, settle};

/// The number of groups in the pattern, if the model can read it.
pub fn group_count(case: &Case) -> Option<usize> {
    Some(case.tree().ok()?.names.len() - 1)
}

/// The referee's engine takes both patterns. Also gives the real engine that stands behind the outcome.
pub fn equal(
    referee: &mut Referee,
    cases: &[Case; 2],
    texts: Texts,
    has_groups: bool,
) -> (Settled, Option<String>) {
    let counts = |Witness { answers, .. }: &Witness| differ(&answers[0], &answers[1], has_groups);
    let mut confirm = |haystacks: &[String]| referee.first_difference(cases, haystacks, counts);
    let settled = settle(cases, Sameness { texts, has_groups }, Effort::FULL, &mut confirm);
    let haystacks = || match &settled {
        Settled::Differs { witness, .. } => vec![witness.haystack.clone()],
        _ => probes::assorted(cases, texts),
    };
    let [first, second] = [0, 1].map(|side| referee.hear(side, &cases[side], haystacks));
    match first.max(second) {
        Hearing::Confirmed(engine) => (settled, Some(engine)),
        Hearing::ModelAlone => (settled, None),
        Hearing::Contradicted(sentence) => (Settled::Unknown(sentence), None),
    }
}
