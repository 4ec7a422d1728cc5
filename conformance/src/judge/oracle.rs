//! Holds one reply against the model.

use std::fmt;

use rexam_engine::ErrorKind;
use rexam_engine::internals::hir::{Features, Hir, Kind};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::case::answer::{Answer, Groups, Matches, Reply, same_groups};
use crate::model::{Model, NoAnswer};
use crate::subjects::{Info, Role, ours};

/// How a reply is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    Panic,
    Crash,
    Hang,
    Accepts,
    Rejects,
    /// A match is missing, should not be there, or has the wrong span.
    Span,
    /// The matches are right, and only `captures` is wrong.
    Groups,
    /// The matches are right, and only `is_match` is wrong.
    IsMatch,
    Mark,
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Symptom::Panic => "panics",
            Symptom::Crash => "crashes",
            Symptom::Hang => "hangs",
            Symptom::Accepts => "accepts an invalid pattern",
            Symptom::Rejects => "rejects a valid pattern",
            Symptom::Span => "finds the wrong matches",
            Symptom::Groups => "reports the wrong groups",
            Symptom::IsMatch => "is wrong about whether there is a match",
            Symptom::Mark => "reports the wrong mark",
        })
    }
}

/// Where a subject stands on one haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Right,
    Wrong(Symptom),
    /// It answered, and the model could not say whether rightly.
    Unchecked,
    Declined,
    GaveUp,
}

/// The model's answers to one case, each worked out when it is first needed.
pub struct Oracle {
    case: Case,
    pub hir: Result<Hir, rexam_engine::Error>,
    answers: Vec<Option<Result<Matches, NoAnswer>>>,
}

impl Oracle {
    pub fn new(case: &Case) -> Oracle {
        Oracle { case: case.clone(), hir: case.hir(), answers: vec![None; case.haystacks.len()] }
    }

    fn outcome(&mut self, haystack: usize) -> Option<&Result<Matches, NoAnswer>> {
        let (hir, case) = (self.hir.as_ref().ok()?, &self.case);
        Some(
            self.answers
                .get_mut(haystack)?
                .get_or_insert_with(|| Model::new(hir, case).answer(&case.haystacks[haystack])),
        )
    }

    pub fn answer(&mut self, haystack: usize) -> Option<&Matches> {
        self.outcome(haystack)?.as_ref().ok()
    }

    /// Works out every answer now, and not when it is first needed.
    pub fn answer_all(&mut self) {
        for haystack in 0..self.answers.len() {
            self.outcome(haystack);
        }
    }

    /// The model's answers, as a subject would give them.
    pub fn reply(&mut self) -> Reply {
        if let Err(error) = &self.hir {
            return ours::refusal(error);
        }
        let count = self.answers.len();
        let answer = |haystack| match self.outcome(haystack)? {
            Ok(matches) => Some(Answer::Matches(matches.clone())),
            Err(NoAnswer(why)) => Some(Answer::GaveUp((*why).to_owned())),
        };
        Reply::Results((0..count).filter_map(answer).collect())
    }

    pub fn grade(&mut self, info: &Info, reply: &Reply, haystack: usize) -> Grade {
        let is_invalid = self.hir.as_ref().is_err_and(|error| error.kind() == ErrorKind::Syntax);
        match (reply, reply.answer(haystack)) {
            (Reply::Panicked(_), _) | (_, Some(Answer::Panicked(_))) => {
                Grade::Wrong(Symptom::Panic)
            }
            (Reply::Crashed(_), _) => Grade::Wrong(Symptom::Crash),
            (Reply::Hung(_), _) => Grade::Wrong(Symptom::Hang),
            (Reply::Unsupported(_), _) => Grade::Declined,
            (Reply::Rejected(_), _) if is_invalid => Grade::Right,
            (Reply::Rejected(_), _) if self.hir.is_err() => Grade::Unchecked,
            (Reply::Rejected(_), _) => Grade::Wrong(Symptom::Rejects),
            (Reply::Results(_), _) if is_invalid => Grade::Wrong(Symptom::Accepts),
            (_, Some(Answer::GaveUp(_))) => Grade::GaveUp,
            (_, Some(Answer::Matches(matches))) if *matches != Matches::default() => {
                self.grade_matches(info, matches, haystack)
            }
            _ => Grade::Declined,
        }
    }

    fn grade_matches(&mut self, info: &Info, given: &Matches, haystack: usize) -> Grade {
        let Some(expected) = self.answer(haystack) else { return Grade::Unchecked };
        let Some(symptom) = difference(info, expected, given) else { return Grade::Right };
        match self
            .hir
            .as_ref()
            .ok()
            .filter(|hir| leaves_room(info, hir) && symptom != Symptom::Mark)
        {
            None => Grade::Wrong(symptom),
            Some(hir) => {
                let mut model = Model::new(hir, &self.case);
                let haystack = &self.case.haystacks[haystack];
                disallowed(&mut model, haystack, given, !info.first_match_only)
                    .map_or(Grade::Unchecked, |symptom| symptom.map_or(Grade::Right, Grade::Wrong))
            }
        }
    }

    /// How `given` contradicts another subject's answer, where the dialect allows only one.
    pub fn contradiction(&self, info: &Info, other: &Matches, given: &Matches) -> Option<Symptom> {
        let may_stop_early = |hir: &Hir| {
            info.role != Role::Ours
                && hir.latitude.call_depth.is_some()
                && hir.root.has(Features::CALL)
        };
        self.hir
            .as_ref()
            .ok()
            .filter(|hir| !leaves_room(info, hir) && !may_stop_early(hir))
            .and_then(|_| difference(info, other, given))
    }
}

/// Whether the dialect may let this subject answer otherwise than our own matchers must.
fn leaves_room(info: &Info, hir: &Hir) -> bool {
    let is_open = |kind: &Kind| match kind {
        Kind::Repeat(repeat, body) => {
            hir.latitude.loop_rule && repeat.max.is_none() && body.min == 0
        }
        Kind::Behind { .. } => hir.latitude.lookbehind_groups && hir.root.has(Features::CAPTURE),
        Kind::Verb(..) => hir.latitude.hopeless_attempts,
        _ => false,
    };
    info.role != Role::Ours && hir.root.descendants().any(|node| is_open(&node.kind))
}

fn first<T>(all: &[T], only_first: bool) -> &[T] {
    if only_first { &all[..all.len().min(1)] } else { all }
}

fn difference(info: &Info, expected: &Matches, given: &Matches) -> Option<Symptom> {
    let only_first = info.first_match_only;
    let spans = first(expected.spans(), only_first);
    if given.find.as_ref().is_some_and(|find| first(find, only_first) != spans) {
        return Some(Symptom::Span);
    }
    if let Some(captures) = given.captures.as_deref().map(|all| first(all, only_first)) {
        let wholes_agree = captures
            .iter()
            .map(|groups| groups.first().copied().flatten())
            .eq(spans.iter().copied().map(Some));
        if !wholes_agree && given.find.is_none() {
            return Some(Symptom::Span);
        } else if !wholes_agree
            || !captures.iter().zip(expected.groups()).all(|(a, b)| same_groups(a, b))
        {
            return Some(Symptom::Groups);
        }
    }
    if given.is_match.is_some_and(|is_match| is_match == spans.is_empty()) {
        return Some(Symptom::IsMatch);
    }
    // Which mark a failed search leaves depends on the attempts that an engine cares to make.
    let marks_count = info.role == Role::Ours || !spans.is_empty();
    given
        .marks
        .as_ref()
        .zip(expected.marks.as_ref())
        .filter(|(a, b)| marks_count && a != b)
        .map(|_| Symptom::Mark)
}

/// Each call may take its own way through what the dialect leaves open.
fn disallowed(
    model: &mut Model,
    haystack: &[u8],
    given: &Matches,
    is_complete: bool,
) -> Result<Option<Symptom>, NoAnswer> {
    let find: Option<Vec<Groups>> =
        given.find.as_ref().map(|find| find.iter().map(|&span| vec![Some(span)]).collect());
    let mut allows = |list: &[Groups], with_groups| {
        model.allows(
            haystack,
            first(list, !is_complete),
            with_groups,
            is_complete || list.is_empty(),
        )
    };
    let spans = find.as_ref().or(given.captures.as_ref());
    if let Some(spans) = spans
        && !allows(spans, false)?
    {
        return Ok(Some(Symptom::Span));
    }
    if let Some(captures) = &given.captures
        && !allows(captures, true)?
    {
        return Ok(Some(Symptom::Groups));
    }
    let is_allowed = match given.is_match {
        Some(is_match) if spans.is_some_and(|spans| spans.is_empty() != is_match) => true,
        Some(false) => allows(&[], false)?,
        Some(true) => model.may_match(haystack)?,
        None => true,
    };
    Ok((!is_allowed).then_some(Symptom::IsMatch))
}
