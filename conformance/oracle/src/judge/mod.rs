//! Holds each subject's answers against the model, one operation at a time.

mod agreement;
pub mod baseline;
pub mod checks;
mod oracle;
mod panel;
#[cfg(test)]
mod properties;
#[cfg(test)]
mod rule_tests;
mod symptom;
pub mod tally;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::oracle::{Grade, Oracle};
pub use self::panel::{Builds, NOT_ASKED, Panel, SubjectId};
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
    /// Something was checked, and every subject that answered gave an answer that the model allows.
    Agree,
    /// The model has no answer, and the subjects do not contradict each other.
    Inconclusive,
    /// Another engine crashes, hangs or contradicts itself, or a second engine of the very same
    /// dialect gives the model's answer.
    PeerFault,
    /// A peer differs from the model or another peer, and nothing settles it. The model may be wrong.
    Disputed,
    /// One of our own matchers differs from the model or from another of ours, or panics.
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
    /// At most one for each engine.
    pub contradictions: Vec<Contradiction>,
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
    /// By haystack, where it is wrong only in that it differs from another subject: that subject,
    /// and its reply to that haystack.
    pub contradicted: BTreeMap<usize, (SubjectId, Reply)>,
    /// In a run with a baseline, the build that it was graded by, and that one's reply.
    pub other_build: Option<(SubjectId, Reply)>,
}

impl SubjectResult {
    fn new(panel: &Panel, oracle: &mut Oracle, subject: SubjectId, reply: Reply) -> SubjectResult {
        let haystacks = 0..oracle.haystack_count();
        let grade = |haystack| oracle.grade(panel.info(subject), &reply, haystack);
        let grades = haystacks.map(grade).collect();
        SubjectResult { subject, reply, grades, contradicted: BTreeMap::new(), other_build: None }
    }

    /// Each haystack on which it is wrong, and how.
    pub fn wrong(&self) -> impl Iterator<Item = (usize, Symptom)> {
        self.grades.iter().enumerate().filter_map(|(index, grade)| Some((index, grade.symptom()?)))
    }
}

impl Comparison {
    /// Whether no subject is wrong, and none contradicts another.
    pub fn is_unanimous(&self) -> bool {
        let is_wrong = |result: &SubjectResult| result.wrong().next().is_some();
        self.contradictions.is_empty() && !self.results.iter().any(is_wrong)
    }
}

/// Asks about the haystacks that the subject can be expected to answer in good time.
pub fn ask(panel: &mut Panel, subject: SubjectId, case: &Case, oracle: &mut Oracle) -> Reply {
    // The model backtracks plainly too. Where it runs dry, an outside engine may rightly take ages.
    let is_outside = panel.info(subject).role == Role::Outside;
    let is_wanted = |index: usize| {
        let is_cheap =
            case.budget == FULL_BUDGET || case.haystacks[index].len() <= LONGEST_WITHOUT_MODEL;
        !is_outside && is_cheap || oracle.hir.is_err() || oracle.answer(index).is_some()
    };
    panel.ask_only(subject, case, is_wanted, "the model has no answer")
}

/// Asks and grades one subject, as a comparison of all would.
pub fn grade_alone(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    oracle: &mut Oracle,
) -> SubjectResult {
    if let Some(builds) = panel.builds() {
        let [result, _] =
            baseline::compare(panel, [subject, builds.other_than(subject)], case, oracle);
        return result;
    }
    let reply = ask(panel, subject, case, oracle);
    let mut results = [SubjectResult::new(panel, oracle, subject, reply)];
    agreement::hold_against_plainest(panel, case, oracle, &mut results);
    let [result] = results;
    result
}

/// Holds the replies against the model, and against each other where it does not fix the answer.
pub fn grade_all(
    panel: &mut Panel,
    case: &Case,
    mut oracle: Oracle,
    replies: Vec<(SubjectId, Reply)>,
) -> Comparison {
    let grade = |(subject, reply)| SubjectResult::new(panel, &mut oracle, subject, reply);
    let mut results: Vec<SubjectResult> = replies.into_iter().map(grade).collect();
    agreement::hold_against_plainest(panel, case, &mut oracle, &mut results);
    let contradictions = agreement::contradictions(panel, &mut oracle, &results);
    Comparison { oracle, results, contradictions }
}
