//! Holds one reply against the model.

use rexam_engine::ErrorKind;
use rexam_engine::internals::hir::{Features, Hir, Kind};
use rexam_engine::internals::syntax::ast::{Ast, Openness};

use super::checks::{self, Allowed};
use super::symptom::Symptom;
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Replaced, Reply};
use crate::case::features::{self, Feature};
use crate::model::{Model, NoAnswer, OUT_OF_FUEL, SetModel};
use crate::subjects::{Info, Role, our_replies, scope};

const TINY_HAYSTACK: usize = 8;
const TINY_FUEL: usize = 300;

/// How a subject did on one haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Right,
    /// It is not the model's answer, but another that the dialect leaves open.
    Allowed,
    Wrong(Symptom),
    /// It answered, and the model could not say whether rightly.
    Unchecked,
    Declined,
    GaveUp,
}

impl Grade {
    pub fn is_right(self) -> bool {
        matches!(self, Grade::Right | Grade::Allowed)
    }

    pub fn symptom(self) -> Option<Symptom> {
        if let Grade::Wrong(symptom) = self { Some(symptom) } else { None }
    }
}

/// The model's answers to one case, each worked out when it is first needed.
pub struct Oracle {
    case: Case,
    /// Of a set, the focus, or the error of any pattern.
    pub hir: Result<Hir, rexam_engine::Error>,
    /// Each pattern of a valid set.
    pub members: Vec<Hir>,
    answers: Vec<Option<Result<Matches, NoAnswer>>>,
}

impl Oracle {
    pub fn new(case: &Case) -> Oracle {
        let (mut hir, mut members) = (case.hir(), Vec::new());
        if case.is_set() {
            let each: Vec<_> = case.members().iter().map(Case::hir).collect();
            // A subject that stops at the first error may not get to an invalid pattern.
            let mut errors = each.iter().filter_map(|answer| answer.as_ref().err());
            let first = errors.clone().next();
            match errors.find(|error| error.kind() != ErrorKind::Syntax).or(first) {
                Some(error) => hir = Err(error.clone()),
                None => members = each.into_iter().flatten().collect(),
            }
        }
        Oracle { case: case.clone(), hir, members, answers: vec![None; case.haystacks.len()] }
    }

    pub fn haystack(&self, index: usize) -> &[u8] {
        &self.case.haystacks[index]
    }

    pub(super) fn haystack_count(&self) -> usize {
        self.answers.len()
    }

    fn outcome(&mut self, haystack: usize) -> Option<&Result<Matches, NoAnswer>> {
        let (hir, case) = (self.hir.as_ref().ok()?, &self.case);
        let work_out = || {
            if case.is_set() {
                SetModel::new(&self.members, case).answer(&case.haystacks[haystack])
            } else {
                Model::new(hir, case).answer(&case.haystacks[haystack])
            }
        };
        Some(self.answers.get_mut(haystack)?.get_or_insert_with(work_out))
    }

    pub fn answer(&mut self, haystack: usize) -> Option<&Matches> {
        self.outcome(haystack)?.as_ref().ok()
    }

    /// Whether no limit that an engine may fairly have is near.
    fn is_tiny(&self, haystack: usize) -> bool {
        let (text, case) =
            (self.haystack(haystack), Case { budget: TINY_FUEL, ..self.case.select(&[]) });
        // To give up is a fair way to refuse a template.
        let is_quick = |hir| {
            Model::new(hir, &case)
                .answer(text)
                .is_ok_and(|right| right.replaced != Some(Replaced::Refused))
        };
        // The model cuts a count of nothing short, and a plain backtracker tries every way.
        let counts_nothing = |ast: &Ast| {
            features::of_node(ast).contains(&Feature::Counted)
                && features::lengths(ast.children()[0]).0 == 0
        };
        let is_plain =
            || case.tree().is_ok_and(|tree| !tree.root.descendants().any(counts_nothing));
        text.len() <= TINY_HAYSTACK
            && is_plain()
            && !case.is_set()
            && self.hir.as_ref().is_ok_and(is_quick)
    }

    pub fn is_out_of_fuel(&mut self, haystack: usize) -> bool {
        self.outcome(haystack) == Some(&Err(OUT_OF_FUEL))
    }

    /// Whether the pattern may be valid, and has something that the model lacks.
    pub fn lacks_the_syntax(&self) -> bool {
        self.hir.as_ref().is_err_and(|error| error.kind() != ErrorKind::Syntax)
    }

    fn is_lenient(&self) -> bool {
        self.case.rules().semantics().unspecified.invalid_patterns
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
            return our_replies::refusal(error);
        }
        let count = self.answers.len();
        let answer = |haystack| match self.outcome(haystack)? {
            Ok(matches) => Some(Answer::Matches(matches.clone())),
            Err(NoAnswer(why)) => Some(Answer::GaveUp((*why).to_owned())),
        };
        Reply::Results((0..count).filter_map(answer).collect())
    }

    pub fn grade(&mut self, info: &Info, reply: &Reply, haystack: usize) -> Grade {
        match self.grade_by_our_reading(info, reply, haystack) {
            Grade::Wrong(symptom)
                if (symptom.is_wrong_answer() || symptom == Symptom::Rejects)
                    && info.role != Role::Ours
                    && self.is_left_open(haystack) =>
            {
                Grade::Unchecked
            }
            grade => grade,
        }
    }

    /// Whether the dialect's standard does not say what the pattern means on this haystack.
    pub fn is_left_open(&self, haystack: usize) -> bool {
        self.hir.iter().chain(&self.members).any(|hir| match hir.openness {
            Openness::None => false,
            Openness::BeyondAscii => {
                !(self.haystack(haystack).is_ascii() && self.case.pattern.is_ascii())
            }
            Openness::Everywhere => true,
        })
    }

    fn grade_by_our_reading(&mut self, info: &Info, reply: &Reply, haystack: usize) -> Grade {
        let is_invalid = self.hir.as_ref().is_err_and(|error| error.kind() == ErrorKind::Syntax);
        match (reply, reply.answer(haystack)) {
            (Reply::Panicked(_), _) | (_, Some(Answer::Panicked(_))) => {
                Grade::Wrong(Symptom::Panic)
            }
            (Reply::Crashed(_), _) => Grade::Wrong(Symptom::Crash),
            (Reply::Hung(_), _) => Grade::Wrong(Symptom::Hang),
            (Reply::Unsupported(why), _)
            | (_, Some(Answer::Declined(why) | Answer::GaveUp(why)))
                if info.role == Role::Ours && scope::is_unstated(why) =>
            {
                Grade::Wrong(Symptom::Refuses)
            }
            (Reply::Unsupported(_), _) => Grade::Declined,
            (Reply::Rejected(_), _) if is_invalid => Grade::Right,
            (Reply::Rejected(_), _) if self.hir.is_err() => Grade::Unchecked,
            (Reply::Rejected(_), _) => Grade::Wrong(Symptom::Rejects),
            (Reply::Results(_), _) if is_invalid && self.is_lenient() => Grade::Unchecked,
            (Reply::Results(_), _) if is_invalid => Grade::Wrong(Symptom::Accepts),
            (_, Some(Answer::GaveUp(_)))
                if info.role == Role::Outside && self.is_tiny(haystack) =>
            {
                Grade::Wrong(Symptom::GivesUp)
            }
            (_, Some(Answer::GaveUp(_))) => Grade::GaveUp,
            (_, Some(Answer::Matches(matches))) if *matches != Matches::default() => {
                self.grade_matches(info, matches, haystack)
            }
            _ => Grade::Declined,
        }
    }

    fn grade_matches(&mut self, info: &Info, given: &Matches, haystack: usize) -> Grade {
        let Some(expected) = self.answer(haystack) else { return Grade::Unchecked };
        let Some(symptom) = checks::difference(info, expected, given) else { return Grade::Right };
        let expected = &expected.clone();
        if self.case.is_set() {
            return self.grade_other_answer_of_set(info, symptom);
        }
        let hir = match &self.hir {
            Ok(hir) if leaves_room(info, hir) && checks::may_be_allowed(symptom) => hir,
            _ => return Grade::Wrong(symptom),
        };
        let model = Model::new(hir, &self.case);
        let haystack = &self.case.haystacks[haystack];
        let mut allowed = Allowed { model, expected, haystack, info };
        match checks::disallowed(&mut allowed, given) {
            Ok(None) => Grade::Allowed,
            Ok(Some(symptom)) => Grade::Wrong(symptom),
            Err(NoAnswer(_)) => Grade::Unchecked,
        }
    }

    /// The model does not list what a set's patterns leave open. Whether a regular pattern matches at
    /// all is never open.
    fn grade_other_answer_of_set(&self, info: &Info, symptom: Symptom) -> Grade {
        let is_about_any_match = matches!(symptom, Symptom::Set | Symptom::IsMatch);
        let is_open = |hir: &Hir| {
            let is_regular = !hir.root.has(Features::IRREGULAR) && !hir.crlf_is_one_newline;
            leaves_room(info, hir) && !(is_about_any_match && is_regular)
        };
        if self.members.iter().any(is_open) { Grade::Unchecked } else { Grade::Wrong(symptom) }
    }

    /// How `given` contradicts another subject's answer, where the dialect allows only one.
    pub fn contradiction(&self, info: &Info, other: &Matches, given: &Matches) -> Option<Symptom> {
        let hir = self.hir.as_ref().ok()?;
        let is_open = |hir: &Hir| {
            let has_limited_calls =
                hir.unspecified.call_depth.is_some() && hir.root.has(Features::CALL);
            info.role != Role::Ours && has_limited_calls || leaves_room(info, hir)
        };
        if is_open(hir) || self.members.iter().any(is_open) {
            return None;
        }
        let is_open_case = info.role != Role::Ours && self.may_force_an_open_case(other, given);
        checks::difference(info, other, given)
            .filter(|&symptom| !(symptom == Symptom::Replace && is_open_case))
    }

    /// Whether the template forces a case, and a letter beyond ASCII came of it in either answer.
    /// Such a letter may have no single other case, as `ß` has none.
    fn may_force_an_open_case(&self, first: &Matches, second: &Matches) -> bool {
        let forces_a_case = |template: &str| {
            [r"\U", r"\L", r"\u", r"\l"].iter().any(|escape| template.contains(escape))
        };
        let is_beyond_ascii = |matches: &Matches| matches!(&matches.replaced, Some(Replaced::Text(text)) if !text.is_ascii());
        self.case.options.extended_template
            && self.case.template().is_some_and(forces_a_case)
            && (is_beyond_ascii(first) || is_beyond_ascii(second))
    }
}

/// Whether the dialect may let this subject answer otherwise than our own matchers must.
fn leaves_room(info: &Info, hir: &Hir) -> bool {
    let is_open = |kind: &Kind| match kind {
        Kind::Verb(..) => hir.unspecified.hopeless_attempts,
        Kind::Conditional(conditional) => conditional.may_drop_mark,
        _ => is_left_to_the_engine(hir, kind),
    };
    let is_open_at_crlf =
        hir.unspecified.start_inside_crlf || info.role == Role::Outside && hir.crlf_is_one_newline;
    info.role != Role::Ours
        && (is_open_at_crlf || hir.root.descendants().any(|node| is_open(&node.kind)))
}

/// Whether the node has several right answers, of which one engine must always give the same. The
/// other open answers are those that PCRE2's manual lets its optimizations change.
pub(super) fn is_left_to_the_engine(hir: &Hir, kind: &Kind) -> bool {
    match kind {
        Kind::Repeat(repeat, body) => {
            let may_mix_rules = hir.unspecified.loop_rule && repeat.max.is_none();
            (may_mix_rules || hir.unspecified.end_of_empty_repeats) && body.min == 0
        }
        Kind::Behind { .. } => hir.unspecified.lookbehind_groups && hir.root.has(Features::CAPTURE),
        _ => false,
    }
}
