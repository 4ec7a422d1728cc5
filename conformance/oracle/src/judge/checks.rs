//! How the answer to each operation is judged. A new operation needs one entry in [`CHECKS`], and
//! nothing else in the judge.

use super::symptom::Symptom;
use crate::case::answer::{Groups, Matches, Replaced, same_groups};
use crate::case::offer::Offer;
use crate::case::operation::Operation;
use crate::case::surrogates;
use crate::model::{Model, NoAnswer};
use crate::subjects::{Info, Role};

/// How an answer is wrong, if it is.
type Mistake = Option<Symptom>;

/// Holds the second answer against the first. An operation that it lacks is not wrong.
type Compare = fn(&Info, &Matches, &Matches) -> Mistake;

/// Holds an answer against everything that the dialect allows.
type CompareLoosely = fn(&mut Allowed, &Matches) -> Result<Mistake, NoAnswer>;

struct Check {
    operation: Operation,
    exactly: Compare,
    /// `None` if no dialect leaves the answer open.
    loosely: Option<CompareLoosely>,
    /// The symptoms that it can be a witness to. Any operation is a witness to one that none lists.
    shows: &'static [Symptom],
}

/// The first check that fails names the symptom, so the gravest come first.
const CHECKS: [Check; 9] = [
    Check {
        operation: Operation::Find,
        exactly: find_exactly,
        loosely: Some(find_loosely),
        shows: &[Symptom::Span],
    },
    Check {
        operation: Operation::Captures,
        exactly: captures_exactly,
        loosely: Some(captures_loosely),
        shows: &[Symptom::Span, Symptom::Groups],
    },
    Check {
        operation: Operation::IsMatch,
        exactly: is_match_exactly,
        loosely: Some(is_match_loosely),
        shows: &[],
    },
    Check {
        operation: Operation::Marks,
        exactly: marks_exactly,
        loosely: Some(marks_loosely),
        shows: &[Symptom::Mark],
    },
    Check {
        operation: Operation::Members,
        exactly: |_, expected, given| differs(&expected.members, &given.members, Symptom::Member),
        loosely: None,
        shows: &[Symptom::Member],
    },
    Check {
        operation: Operation::Set,
        exactly: |_, expected, given| differs(&expected.set, &given.set, Symptom::Set),
        loosely: None,
        shows: &[Symptom::Set],
    },
    Check {
        operation: Operation::Replace,
        exactly: |info, expected, given| {
            let as_sent = |replaced: &Replaced| match replaced {
                Replaced::Text(text) => Replaced::Text(as_sent_by(info, text)),
                Replaced::Refused => Replaced::Refused,
            };
            let [expected, given] =
                [expected, given].map(|side| side.replaced.as_ref().map(as_sent));
            differs(&expected, &given, Symptom::Replace)
        },
        loosely: Some(|allowed, given| as_the_model(allowed, given, Operation::Replace)),
        shows: &[Symptom::Replace],
    },
    Check {
        operation: Operation::Split,
        exactly: |info, expected, given| {
            let as_sent = |pieces: &Vec<Vec<u8>>| {
                Vec::from_iter(pieces.iter().map(|text| as_sent_by(info, text)))
            };
            let [expected, given] = [expected, given].map(|side| side.pieces.as_ref().map(as_sent));
            differs(&expected, &given, Symptom::Split)
        },
        loosely: Some(|allowed, given| as_the_model(allowed, given, Operation::Split)),
        shows: &[Symptom::Split],
    },
    Check {
        operation: Operation::Calls,
        exactly: |_, _, given| given.wrong_call.as_ref().map(|_| Symptom::Call),
        loosely: None,
        shows: &[Symptom::Call],
    },
];

/// The first way in which `given` differs from `expected`.
pub fn difference(info: &Info, expected: &Matches, given: &Matches) -> Mistake {
    CHECKS.iter().find_map(|check| (check.exactly)(info, expected, given))
}

/// Whether a dialect may allow an answer that has this symptom.
pub fn may_be_allowed(symptom: Symptom) -> bool {
    !CHECKS.iter().any(|check| check.shows.contains(&symptom) && check.loosely.is_none())
}

/// The first way in which `given` is none of the answers that the dialect allows. Each call may take
/// its own way through what is left open.
pub fn disallowed(allowed: &mut Allowed, given: &Matches) -> Result<Mistake, NoAnswer> {
    for loosely in CHECKS.iter().filter_map(|check| check.loosely) {
        if let Some(symptom) = loosely(allowed, given)? {
            return Ok(Some(symptom));
        }
    }
    Ok(None)
}

/// The operations of which a witness must have answered one, or none if any can speak to the symptom.
pub fn operations_showing(symptom: Symptom) -> Vec<Operation> {
    let showing = CHECKS.iter().filter(|check| check.shows.contains(&symptom));
    showing.map(|check| check.operation).collect()
}

/// The answers that the dialect allows one subject on one haystack.
pub struct Allowed<'a> {
    pub model: Model<'a>,
    /// The one that our own matchers must give.
    pub expected: &'a Matches,
    pub haystack: &'a [u8],
    pub info: &'a Info,
}

impl Allowed<'_> {
    fn has_spans(&mut self, matches: &[Groups]) -> Result<bool, NoAnswer> {
        self.has(matches, false)
    }

    fn has_groups(&mut self, matches: &[Groups]) -> Result<bool, NoAnswer> {
        self.has(matches, true)
    }

    fn has(&mut self, matches: &[Groups], with_groups: bool) -> Result<bool, NoAnswer> {
        let is_complete = !self.info.first_match_only || matches.is_empty();
        self.model.allows(self.haystack, reported(self.info, matches), with_groups, is_complete)
    }
}

/// The matches that the subject reports: all, or only the first.
fn reported<'a, T>(info: &Info, all: &'a [T]) -> &'a [T] {
    if info.first_match_only { &all[..all.len().min(1)] } else { all }
}

fn find_exactly(info: &Info, expected: &Matches, given: &Matches) -> Mistake {
    let is_right = reported(info, given.find.as_ref()?) == reported(info, expected.spans());
    (!is_right).then_some(Symptom::Span)
}

fn find_loosely(allowed: &mut Allowed, given: &Matches) -> Result<Mistake, NoAnswer> {
    let Some(spans) = &given.find else { return Ok(None) };
    let matches: Vec<Groups> = spans.iter().map(|&span| vec![Some(span)]).collect();
    Ok((!allowed.has_spans(&matches)?).then_some(Symptom::Span))
}

fn captures_exactly(info: &Info, expected: &Matches, given: &Matches) -> Mistake {
    let matches = reported(info, given.captures.as_ref()?);
    let spans = matches.iter().map(|groups| groups.first().copied().flatten());
    let expected_spans = reported(info, expected.spans()).iter().copied().map(Some);
    if !spans.eq(expected_spans) {
        // Where `find` has the right spans, only the call for groups is at fault.
        return Some(if given.find.is_some() { Symptom::Groups } else { Symptom::Span });
    }
    let is_right = matches.iter().zip(expected.groups()).all(|(a, b)| same_groups(a, b));
    (!is_right).then_some(Symptom::Groups)
}

fn captures_loosely(allowed: &mut Allowed, given: &Matches) -> Result<Mistake, NoAnswer> {
    let Some(matches) = &given.captures else { return Ok(None) };
    if given.find.is_none() && !allowed.has_spans(matches)? {
        return Ok(Some(Symptom::Span));
    }
    Ok((!allowed.has_groups(matches)?).then_some(Symptom::Groups))
}

fn is_match_exactly(_: &Info, expected: &Matches, given: &Matches) -> Mistake {
    let has_match = !expected.spans().is_empty();
    (given.is_match? != has_match).then_some(Symptom::IsMatch)
}

fn is_match_loosely(allowed: &mut Allowed, given: &Matches) -> Result<Mistake, NoAnswer> {
    let Some(is_match) = given.is_match else { return Ok(None) };
    // The lists of matches have been allowed already, so an answer that fits them is too.
    let listed = given.find.as_ref().map(Vec::len).or(given.captures.as_ref().map(Vec::len));
    let is_allowed = if listed.is_some_and(|count| is_match == (count > 0)) {
        true
    } else if is_match {
        allowed.model.may_match(allowed.haystack)?
    } else {
        allowed.has_spans(&[])?
    };
    Ok((!is_allowed).then_some(Symptom::IsMatch))
}

fn marks_exactly(info: &Info, expected: &Matches, given: &Matches) -> Mistake {
    // Which mark a failed search leaves depends on the attempts that an engine cares to make.
    let is_promised = info.role == Role::Ours || !expected.spans().is_empty();
    let is_right = given.marks.as_ref()? == expected.marks.as_ref()?;
    (is_promised && !is_right).then_some(Symptom::Mark)
}

fn marks_loosely(allowed: &mut Allowed, given: &Matches) -> Result<Mistake, NoAnswer> {
    let Some(marks) = given.marks.as_ref().filter(|_| !given.groups().is_empty()) else {
        return Ok(None);
    };
    let is_allowed = allowed.model.allows_marks(allowed.haystack, given.groups(), marks)?;
    Ok((!is_allowed).then_some(Symptom::Mark))
}

/// An outside engine that does not offer lone surrogates sends U+FFFD for each.
fn as_sent_by(info: &Info, text: &[u8]) -> Vec<u8> {
    let loses_halves =
        info.role == Role::Outside && !info.offered_options.contains(&Offer::Surrogates);
    if loses_halves { surrogates::well_formed(text) } else { text.to_vec() }
}

fn differs<T: PartialEq>(expected: &Option<T>, given: &Option<T>, symptom: Symptom) -> Mistake {
    (expected.as_ref()? != given.as_ref()?).then_some(symptom)
}

/// A replacement or a split shows too little of its matches to say whether other ones are allowed.
fn as_the_model(
    allowed: &mut Allowed,
    given: &Matches,
    operation: Operation,
) -> Result<Mistake, NoAnswer> {
    if given.only(operation).is_like(allowed.expected) {
        Ok(None)
    } else {
        Err(NoAnswer("the matches that it is made from are left open"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_call_has_a_check() {
        for operation in Operation::CALLS {
            assert!(CHECKS.iter().any(|check| check.operation == operation), "{operation:?}");
        }
    }

    #[test]
    fn the_symptom_names_the_gravest_operation_that_is_wrong() {
        let info = Info::new("x", "1", Default::default());
        let right = Matches::of(vec![vec![Some((0, 2)), Some((1, 2))]]);
        let shorter = Matches::of(vec![vec![Some((0, 1))]]);
        let answers = [
            right.clone(),
            shorter.clone(),
            shorter.only(Operation::Captures),
            Matches { captures: shorter.captures.clone(), ..right.clone() },
            Matches { is_match: Some(false), ..right.clone() },
        ];
        let (span, groups) = (Some(Symptom::Span), Some(Symptom::Groups));
        let symptoms = answers.map(|given| difference(&info, &right, &given));
        assert_eq!(symptoms, [None, span, span, groups, Some(Symptom::IsMatch)]);
    }
}
