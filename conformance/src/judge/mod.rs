//! Holds each subject's answers against the model, one operation at a time.

pub mod checks;
mod oracle;
mod panel;
#[cfg(test)]
mod properties;
mod symptom;
pub mod tally;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::oracle::{Grade, Oracle};
pub use self::panel::{Panel, SubjectId};
pub use self::symptom::Symptom;
use crate::case::answer::Reply;
use crate::case::{Case, FULL_BUDGET};
use crate::subjects::Role;

/// On a small budget, longer haystacks that the model cannot answer would take most of the time.
const LONGEST_WITHOUT_MODEL: usize = 64;

/// What the judge makes of a case, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every subject that answered gave an answer that the model allows.
    Agree,
    /// The model has no answer, and the subjects do not contradict each other.
    Inconclusive,
    /// A peer panics, or differs from the model while something independent sides with the model.
    PeerFault,
    /// A peer differs from the model, and nothing settles it. The model may be wrong.
    Disputed,
    /// One of our own matchers differs from the model, or panics.
    OwnFault,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Agree => "agree",
            Verdict::Inconclusive => "inconclusive",
            Verdict::PeerFault => "peer-fault",
            Verdict::Disputed => "disputed",
            Verdict::OwnFault => "own-fault",
        })
    }
}

/// What the model and every examined subject say about a case.
pub struct Comparison {
    pub oracle: Oracle,
    pub results: Vec<SubjectResult>,
    pub contradiction: Option<Contradiction>,
}

/// Two subjects that differ on a haystack for which the model has no answer.
#[derive(Clone, Copy)]
pub struct Contradiction {
    pub haystack: usize,
    pub subjects: [SubjectId; 2],
}

pub struct SubjectResult {
    pub subject: SubjectId,
    pub reply: Reply,
    /// One for each haystack.
    pub grades: Vec<Grade>,
}

impl SubjectResult {
    /// The first haystack on which it is wrong, and how.
    pub fn first_wrong(&self) -> Option<(usize, Symptom)> {
        self.grades.iter().enumerate().find_map(|(index, grade)| match grade {
            Grade::Wrong(symptom) => Some((index, *symptom)),
            _ => None,
        })
    }
}

impl Comparison {
    /// Whether no subject is wrong, and none contradicts another.
    pub fn is_unanimous(&self) -> bool {
        let is_wrong = |result: &SubjectResult| result.first_wrong().is_some();
        self.contradiction.is_none() && !self.results.iter().any(is_wrong)
    }
}

pub fn compare(panel: &mut Panel, case: &Case) -> Comparison {
    let mut oracle = Oracle::new(case);
    let replies = ask_all(panel, case, &mut oracle);
    grade_all(panel, case, oracle, replies)
}

/// The reply of each examined subject that speaks the case's dialect.
pub fn ask_all(panel: &mut Panel, case: &Case, oracle: &mut Oracle) -> Vec<(SubjectId, Reply)> {
    let mut replies = Vec::new();
    for subject in panel.examined(case.dialect) {
        // The model backtracks plainly too. Where it runs dry, an outside engine may rightly take ages.
        let is_outside = panel.info(subject).role == Role::Outside;
        let reply = panel.ask_only(subject, case, |index| {
            let is_cheap =
                case.budget == FULL_BUDGET || case.haystacks[index].len() <= LONGEST_WITHOUT_MODEL;
            !is_outside && is_cheap || oracle.hir.is_err() || oracle.answer(index).is_some()
        });
        replies.push((subject, reply));
    }
    replies
}

/// Holds the replies against the model, and against each other where it has no answer.
pub fn grade_all(
    panel: &Panel,
    case: &Case,
    mut oracle: Oracle,
    replies: Vec<(SubjectId, Reply)>,
) -> Comparison {
    let mut results = Vec::new();
    for (subject, reply) in replies {
        let grades = (0..case.haystacks.len())
            .map(|haystack| oracle.grade(panel.info(subject), &reply, haystack))
            .collect();
        results.push(SubjectResult { subject, reply, grades });
    }
    let contradiction = (0..case.haystacks.len())
        .find_map(|haystack| contradiction_at(panel, &mut oracle, &results, haystack));
    Comparison { oracle, results, contradiction }
}

/// Where the model has no answer, the first subject's stands in for it.
fn contradiction_at(
    panel: &Panel,
    oracle: &mut Oracle,
    results: &[SubjectResult],
    haystack: usize,
) -> Option<Contradiction> {
    let mut answers =
        results.iter().filter_map(|result| Some((result.subject, result.reply.matches(haystack)?)));
    let (first, stand_in) = answers.next()?;
    if oracle.answer(haystack).is_some() {
        return None;
    }
    let (second, _) = answers
        .find(|(other, own)| oracle.contradiction(panel.info(*other), stand_in, own).is_some())?;
    Some(Contradiction { haystack, subjects: [first, second] })
}
