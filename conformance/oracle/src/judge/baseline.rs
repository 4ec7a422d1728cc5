//! Holds one build of an engine against another, its baseline.
//!
//! Each build is graded by the other's reply, so two that answer alike are right whatever the model
//! says. The model only keeps runaway searches from both, and says which side of a difference is at
//! fault. Every question is asked twice, once of each build.

use super::{Grade, Oracle, Panel, SubjectId, SubjectResult, Symptom};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::operation::Operation;

/// Asks two builds, and grades each by the other.
pub fn compare(
    panel: &mut Panel,
    builds: [SubjectId; 2],
    case: &Case,
    oracle: &mut Oracle,
) -> [SubjectResult; 2] {
    // The model backtracks plainly too. Where it runs dry, an engine may rightly take ages.
    let [mut first, mut second] = builds.map(|build| {
        let is_wanted = |haystack| !oracle.is_out_of_fuel(haystack);
        panel.ask_only(build, case, is_wanted, "the search may take very long")
    });
    // The second may not have been asked, and then a failure that both have would seem the first's.
    if panel.is_closed() {
        return unasked(builds, case, "the run is out of time");
    }
    if let (Reply::Results(first), Reply::Results(second)) = (&mut first, &mut second) {
        for answers in first.iter_mut().zip(second) {
            if let (Answer::Matches(first), Answer::Matches(second)) = answers {
                keep_shared(first, second, panel.info(builds[0]).first_match_only);
            }
        }
    }
    results(builds, case, [first, second])
}

/// The results of a case that neither build is asked.
pub fn unasked(builds: [SubjectId; 2], case: &Case, why: &str) -> [SubjectResult; 2] {
    results(builds, case, builds.map(|_| Reply::Unsupported(format!("not asked, since {why}"))))
}

fn results(builds: [SubjectId; 2], case: &Case, replies: [Reply; 2]) -> [SubjectResult; 2] {
    [(0, 1), (1, 0)].map(|(build, other)| {
        let grade_on = |haystack| grade(&replies[build], &replies[other], haystack);
        SubjectResult {
            subject: builds[build],
            reply: replies[build].clone(),
            grades: (0..case.haystacks.len()).map(grade_on).collect(),
            contradicted: Default::default(),
            other_build: Some((builds[other], replies[other].clone())),
        }
    })
}

/// Takes from two answers what only one of them reports, unless that leaves nothing.
fn keep_shared(first: &mut Matches, second: &mut Matches, first_match_only: bool) {
    fn keep_if_both<T>(first: &mut Option<T>, second: &mut Option<T>) {
        (*first, *second) = first.take().zip(second.take()).unzip();
    }
    if !share_an_operation(first, second) {
        return;
    }
    keep_if_both(&mut first.is_match, &mut second.is_match);
    keep_if_both(&mut first.find, &mut second.find);
    keep_if_both(&mut first.captures, &mut second.captures);
    keep_if_both(&mut first.set, &mut second.set);
    keep_if_both(&mut first.replaced, &mut second.replaced);
    keep_if_both(&mut first.pieces, &mut second.pieces);
    if first_match_only {
        for matches in [first, second] {
            matches.find.iter_mut().for_each(|spans| spans.truncate(1));
            matches.captures.iter_mut().for_each(|groups| groups.truncate(1));
        }
    }
}

fn share_an_operation(first: &Matches, second: &Matches) -> bool {
    Operation::CALLS
        .into_iter()
        .any(|operation| first.answers(operation) && second.answers(operation))
}

/// The panic, crash or hang that the reply is for this haystack.
fn breakdown(reply: &Reply, haystack: usize) -> Option<Symptom> {
    match (reply, reply.answer(haystack)) {
        (Reply::Panicked(_), _) | (_, Some(Answer::Panicked(_))) => Some(Symptom::Panic),
        (Reply::Crashed(_), _) => Some(Symptom::Crash),
        (Reply::Hung(_), _) => Some(Symptom::Hang),
        _ => None,
    }
}

/// How one build did by the other. A breakdown counts only against the build that has it.
pub fn grade(reply: &Reply, other: &Reply, haystack: usize) -> Grade {
    let panics_somewhere = |reply: &Reply| match reply {
        Reply::Results(answers) => {
            answers.iter().any(|answer| matches!(answer, Answer::Panicked(_)))
        }
        _ => false,
    };
    match (breakdown(reply, haystack), breakdown(other, haystack)) {
        (None, None) => grade_answers(reply, other, haystack),
        // A breakdown of the whole case may be on the very haystack on which the other panics.
        (Some(_), None) if reply.answer(haystack).is_none() && panics_somewhere(other) => {
            Grade::Unchecked
        }
        (Some(symptom), None) => Grade::Wrong(symptom),
        (Some(symptom), Some(other)) if symptom == other && symptom != Symptom::Hang => {
            Grade::Right
        }
        (_, Some(_)) => Grade::Unchecked,
    }
}

fn grade_answers(reply: &Reply, other: &Reply, haystack: usize) -> Grade {
    match (reply, other) {
        (Reply::Rejected(_), Reply::Rejected(_)) => return Grade::Right,
        (Reply::Rejected(_), Reply::Results(_)) => return Grade::Wrong(Symptom::Rejects),
        (Reply::Results(_), Reply::Rejected(_)) => return Grade::Wrong(Symptom::Accepts),
        (Reply::Unsupported(_), _) => return Grade::Declined,
        _ => {}
    }
    match (reply.answer(haystack), other.matches(haystack)) {
        (Some(Answer::GaveUp(_)), _) => Grade::GaveUp,
        (Some(Answer::Declined(_)), _) => Grade::Declined,
        (Some(Answer::Matches(matches)), Some(other)) if share_an_operation(matches, other) => {
            difference(matches, other).map_or(Grade::Right, Grade::Wrong)
        }
        _ => Grade::Unchecked,
    }
}

/// The gravest way in which two answers differ, in the operations that both have.
fn difference(first: &Matches, other: &Matches) -> Option<Symptom> {
    let differs_in = |operation| !first.only(operation).is_like(other);
    let wholes = |matches: &Matches| Matches::of(matches.groups().to_vec()).find;
    if differs_in(Operation::Find) {
        Some(Symptom::Span)
    } else if differs_in(Operation::Captures) {
        // Where `find` has the same spans, only the call for groups differs.
        let has_same_spans = first.answers(Operation::Find) || wholes(first) == wholes(other);
        Some(if has_same_spans { Symptom::Groups } else { Symptom::Span })
    } else {
        let others = [
            (Operation::IsMatch, Symptom::IsMatch),
            (Operation::Set, Symptom::Set),
            (Operation::Replace, Symptom::Replace),
            (Operation::Split, Symptom::Split),
        ];
        others.into_iter().find(|&(operation, _)| differs_in(operation)).map(|(_, symptom)| symptom)
    }
}

/// Which of two builds that differ on a haystack is at fault: the one that broke down, or the one
/// that the model faults while it allows the other's answer.
pub fn at_fault(
    panel: &Panel,
    oracle: &mut Oracle,
    sides: [(SubjectId, &Reply); 2],
    haystack: usize,
) -> Option<SubjectId> {
    if let Some((build, _)) = sides.iter().find(|(_, reply)| breakdown(reply, haystack).is_some()) {
        return Some(*build);
    }
    match sides.map(|(build, reply)| oracle.grade(panel.info(build), reply, haystack)) {
        [Grade::Wrong(_), other] if other.is_right() => Some(sides[0].0),
        [other, Grade::Wrong(_)] if other.is_right() => Some(sides[1].0),
        _ => None,
    }
}

impl SubjectResult {
    /// [`at_fault`], for a haystack on which this build differs from the other.
    pub fn build_at_fault(
        &self,
        panel: &Panel,
        oracle: &mut Oracle,
        haystack: usize,
    ) -> Option<SubjectId> {
        let (other, its_reply) = self.other_build.as_ref()?;
        at_fault(panel, oracle, [(self.subject, &self.reply), (*other, its_reply)], haystack)
    }

    /// The other build, and its reply to this haystack alone.
    pub fn other_build_on(&self, haystack: usize) -> Option<(SubjectId, Reply)> {
        self.other_build.as_ref().map(|(other, reply)| (*other, reply.only(haystack)))
    }

    /// On how many haystacks the two builds differ, or have the same matches. To reject a pattern
    /// alike is not enough, since two builds that reject everything do that.
    pub fn compared_count(&self) -> u64 {
        let is_compared = |&(haystack, grade): &(usize, &Grade)| {
            grade.symptom().is_some() || grade.is_right() && self.reply.matches(haystack).is_some()
        };
        self.grades.iter().enumerate().filter(is_compared).count() as u64
    }
}
