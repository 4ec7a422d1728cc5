//! Says in which direction an answer is wrong.

use std::cmp::Ordering;

use rexam_oracle::case::answer::{Reply, Span};
use rexam_oracle::judge::Symptom;

/// Each list of matches that the reply has.
fn lists(reply: &Reply) -> Vec<Vec<Span>> {
    let Some(matches) = reply.matches(0) else { return Vec::new() };
    let wholes = matches
        .captures
        .iter()
        .map(|all| all.iter().filter_map(|groups| *groups.first()?).collect());
    matches.find.clone().into_iter().chain(wholes).collect()
}

/// How the first wrong match differs, or else the symptom.
pub fn of(symptom: Symptom, expected: &Reply, given: &Reply) -> String {
    let expected = lists(expected).into_iter().next().unwrap_or_default();
    if matches!(symptom, Symptom::Span | Symptom::Groups) {
        for given in lists(given) {
            if let Some(mistake) = first_mistake(&expected, &given) {
                return mistake.to_owned();
            }
        }
    }
    format!("{symptom:?}").to_lowercase()
}

/// How `given` first differs from `expected`, if it does.
fn first_mistake(expected: &[Span], given: &[Span]) -> Option<&'static str> {
    let agreed = expected.iter().zip(given).take_while(|(a, b)| a == b).count();
    let mistake = match (expected.get(agreed), given.get(agreed)) {
        (None, None) => return None,
        (Some(_), None) => "missed-match",
        (None, Some(_)) => "extra-match",
        (Some((expected_start, expected_end)), Some((start, end))) => {
            match start.cmp(expected_start) {
                Ordering::Greater => "missed-match",
                Ordering::Less => "extra-match",
                Ordering::Equal if end < expected_end => "early-end",
                Ordering::Equal => "late-end",
            }
        }
    };
    Some(mistake)
}
