//! Changes a failing case in one way, and sees what that does to the subject's answer.

pub mod class_items;
pub mod construct;
pub mod fences;
pub mod neighbours;
pub mod plain_use;
pub mod respellings;
pub mod rewrite;
pub mod unicode;

use rexam_oracle::case::answer::{Groups, Matches, Reply};
use rexam_oracle::case::{Case, MEDIUM_BUDGET, SMALL_BUDGET};
use rexam_oracle::judge::checks::operations_showing;
use rexam_oracle::judge::{self, Grade, Oracle, Panel, SubjectId, SubjectResult, Symptom};
use serde::Deserialize;

/// One subject's graded reply to a case.
pub struct Observation {
    pub case: Case,
    pub result: SubjectResult,
    oracle: Oracle,
}

/// What a change did to a wrong answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The right answer is the same as before, and the subject now gives it.
    Mends,
    /// The subject is right, but so is another answer than before. The fault may only be hidden.
    Avoids,
    /// The right answer and the wrong one are both as before.
    Nothing,
    WrongOtherwise,
    /// The changed case is not valid, or was not answered.
    Unclear,
}

/// A part of an answer that an experiment leaves aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ignored {
    Groups,
    GroupStarts,
}

/// The case with a budget that leaves room for a respelling. Each try at a hang is waited out, so
/// that gets the budget with the shortest wait.
pub fn with_room(case: &Case, symptom: Symptom) -> Case {
    let budget =
        if symptom == Symptom::Hang { SMALL_BUDGET } else { case.budget.max(MEDIUM_BUDGET) };
    Case { budget, ..case.clone() }
}

impl Observation {
    pub fn new(panel: &mut Panel, subject: SubjectId, case: Case) -> Observation {
        let mut oracle = Oracle::new(&case);
        let result = judge::grade_alone(panel, subject, &case, &mut oracle);
        Observation { case, result, oracle }
    }

    pub fn subject(&self) -> SubjectId {
        self.result.subject
    }

    pub fn symptom(&self, haystack: usize) -> Option<Symptom> {
        self.result.grades[haystack].symptom()
    }

    /// The reply that the subject was held against, to this haystack alone.
    pub fn expected(&mut self, haystack: usize) -> Reply {
        let contradicted = self.result.contradicted.get(&haystack).cloned();
        match contradicted.or_else(|| self.result.other_build_on(haystack)) {
            Some((_, reply)) => reply,
            None => self.oracle.reply().only(haystack),
        }
    }

    /// Counts as right each answer that is wrong only in this part.
    pub fn ignore(&mut self, part: Ignored) {
        let ends =
            |groups: &Groups| groups.iter().map(|group| group.map(|(_, end)| (end, end))).collect();
        let all_ends = |matches: &Matches| Matches::of(matches.groups().iter().map(ends).collect());
        for haystack in 0..self.result.grades.len() {
            if self.symptom(haystack) != Some(Symptom::Groups) {
                continue;
            }
            let answers = self.oracle.answer(haystack).zip(self.result.reply.matches(haystack));
            let has_right_ends = answers.is_some_and(|(a, b)| all_ends(a).is_like(&all_ends(b)));
            if part == Ignored::Groups || has_right_ends {
                self.result.grades[haystack] = Grade::Allowed;
            }
        }
    }

    /// Observes the same subject on the same haystacks, with another pattern.
    pub fn with_pattern(&self, panel: &mut Panel, pattern: String) -> Observation {
        Observation::new(panel, self.subject(), self.case.with_pattern(pattern))
    }

    /// What became of the wrong answer on `haystack`, which is at `place` in the changed case.
    pub fn effect(&mut self, haystack: usize, changed: &mut Observation, place: usize) -> Effect {
        let keeps_answer = match (&self.oracle.hir, &changed.oracle.hir) {
            (Ok(_), Err(_)) => return Effect::Unclear,
            _ if gains_foreign_syntax(&self.case, &changed.case) => return Effect::Unclear,
            _ if self.result.other_build.is_some() => {
                self.expected(haystack).is_like(&changed.expected(place), 0)
            }
            (Err(_), Ok(_)) => false,
            (Err(before), Err(after)) => before.message() == after.message(),
            (Ok(_), Ok(_)) => {
                let before = self.oracle.answer(haystack);
                before.is_some() && before == changed.oracle.answer(place)
            }
        };
        let grade = changed.result.grades[place];
        let (before, after) = (self.result.reply.only(haystack), changed.result.reply.only(place));
        match grade.symptom() {
            Some(_) if keeps_answer && before.is_like(&after, 0) => Effect::Nothing,
            Some(_) => Effect::WrongOtherwise,
            // An engine may call a limit what the dialect forbids.
            None if changed.oracle.hir.is_err() && matches!(after, Reply::Unsupported(_)) => {
                Effect::Avoids
            }
            None if !grade.is_right() => Effect::Unclear,
            None if keeps_answer => Effect::Mends,
            None => Effect::Avoids,
        }
    }
}

/// Whether the reply covers the thing in dispute. A DFA cannot vouch for groups.
pub fn speaks_to(reply: &Reply, symptom: Symptom) -> bool {
    let has_answered =
        |operation| reply.matches(0).is_some_and(|matches| matches.answers(operation));
    let operations = operations_showing(symptom);
    operations.is_empty() || operations.into_iter().any(has_answered)
}

/// Experiments are written in Perl's notation, some of which POSIX would take for plain text.
fn gains_foreign_syntax(before: &Case, after: &Case) -> bool {
    let gains =
        |text: &str| after.pattern.matches(text).count() > before.pattern.matches(text).count();
    before.grammar().notation.is_posix()
        && ["(?", "(*", r"\x", "{start", "{end"].into_iter().any(gains)
}
