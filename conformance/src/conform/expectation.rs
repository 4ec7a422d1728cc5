//! Holds a reply against what a suite expects.

use rexam_oracle::case::answer::{
    Groups, Matches, Replaced, Reply, Span, same_groups, show_groups,
};
use rexam_oracle::case::case_file::{Expected, PrintedMatches, Substituted};
use rexam_oracle::case::operation::Operation;

use super::pcre2test::{printed, remarks};

fn first<T>(all: &[T], count: usize) -> &[T] {
    &all[..all.len().min(count)]
}

/// Only the first `limit` matches count. Every call that the subject has must agree.
pub fn is_met(expected: &Expected, haystack: &[u8], reply: &Reply, limit: usize) -> bool {
    let Some(given) = reply.matches(0).filter(|given| **given != Matches::default()) else {
        return *expected == Expected::Invalid && matches!(reply, Reply::Rejected(_));
    };
    match expected {
        _ if given.wrong_call.is_some() => false,
        Expected::Unstated | Expected::Invalid => false,
        Expected::Valid => true,
        Expected::Substituted(stated) => match (stated, &given.replaced) {
            (Substituted::Printed { text, is_utf }, Some(Replaced::Text(given))) => {
                printed(given, *is_utf) == *text
            }
            (Substituted::Length(length), Some(Replaced::Text(given))) => given.len() == *length,
            _ => false,
        },
        Expected::Further { matches, stated } => {
            let mut given = given.clone();
            given.members.iter_mut().for_each(|members| members.truncate(limit));
            let has_its_matches =
                **matches == Expected::Unstated || is_met(matches, haystack, reply, limit);
            has_its_matches && given.is_like(stated)
        }
        Expected::Spans { matches, width } => {
            calls_agree(given, matches.len(), limit, |index, groups, call_width| {
                let compared = call_width.min(*width);
                same_groups(first(groups, compared), first(&matches[index], compared))
            })
        }
        Expected::Unlike(wrong) => {
            given.groups().first().is_none_or(|groups| !same_groups(groups, wrong))
        }
        Expected::Texts(stated) => {
            marks_agree(given, stated)
                && calls_agree(given, stated.matches.len(), limit, |index, groups, call_width| {
                    let wanted = first(&stated.matches[index], call_width);
                    let given = texts(groups, haystack, stated.is_utf);
                    let has_groups = call_width >= stated.names.len();
                    same_texts(first(&given, stated.room.unwrap_or(usize::MAX)), wanted)
                        && (!has_groups
                            || remarks::of(stated, groups, haystack) == stated.remarks[index])
                        && rest_agrees(stated, index, groups, haystack)
                })
        }
    }
}

/// Whether the test is about groups, a set, a replacement or a split, and the answer says nothing of that.
pub fn is_beside_the_point(expected: &Expected, given: &Matches) -> bool {
    if let Expected::Unlike(_) = expected {
        return !given.answers(Operation::Captures);
    }
    let Expected::Further { stated, .. } = expected else {
        return matches!(expected, Expected::Substituted(_)) && !given.answers(Operation::Replace);
    };
    let further = [Operation::Members, Operation::Set, Operation::Replace, Operation::Split];
    !further.into_iter().any(|operation| stated.answers(operation) && given.answers(operation))
}

/// Whether each call gives `count` matches, as far as `limit`, and each of those fits.
///
/// `fits` takes the index of a match, its groups, and how many groups the call can report.
fn calls_agree(
    given: &Matches,
    count: usize,
    limit: usize,
    fits: impl Fn(usize, &Groups, usize) -> bool,
) -> bool {
    let is_match_is_wrong = given.is_match == Some(count == 0);
    if limit > 0 && is_match_is_wrong {
        return false;
    }
    let agrees = |matches: &[Groups], width: usize| {
        let matches = first(matches, limit);
        matches.len() == count.min(limit)
            && matches.iter().enumerate().all(|(index, groups)| fits(index, groups, width))
    };
    if let Some(spans) = &given.find {
        let whole_matches: Vec<Groups> = spans.iter().map(|&span| vec![Some(span)]).collect();
        if !agrees(&whole_matches, 1) {
            return false;
        }
    }
    given.captures.as_deref().is_none_or(|captures| agrees(captures, usize::MAX))
}

/// Marks are compared only if both sides have them.
fn marks_agree(given: &Matches, stated: &PrintedMatches) -> bool {
    let (Some(given_marks), Some(stated_marks)) = (&given.marks, &stated.marks) else {
        return true;
    };
    let print =
        |mark: &Option<String>| mark.as_ref().map(|mark| printed(mark.as_bytes(), stated.is_utf));
    given_marks.iter().map(print).eq(stated_marks.iter().cloned())
}

/// A group that one side leaves out counts as unset.
fn same_texts(given: &[Option<String>], wanted: &[Option<String>]) -> bool {
    (0..given.len().max(wanted.len())).all(|group| {
        given.get(group).and_then(Option::as_ref) == wanted.get(group).and_then(Option::as_ref)
    })
}

/// Compares the text after the match of this index, if the suite states it.
fn rest_agrees(stated: &PrintedMatches, index: usize, groups: &Groups, haystack: &[u8]) -> bool {
    let Some(wanted) = stated.rests.get(index) else { return true };
    let Some(&Some((_, end))) = groups.first() else { return false };
    haystack.get(end..).is_some_and(|rest| printed(rest, stated.is_utf) == *wanted)
}

fn texts(groups: &Groups, haystack: &[u8], is_utf: bool) -> Vec<Option<String>> {
    let text = |(start, end): Span| {
        haystack
            .get(start..end)
            .map_or_else(|| format!("<{start}..{end}>"), |text| printed(text, is_utf))
    };
    groups.iter().map(|span| span.map(text)).collect()
}

fn show_texts(PrintedMatches { matches, marks, remarks, .. }: &PrintedMatches) -> String {
    let group =
        |text: &Option<String>| text.as_ref().map_or("-".to_owned(), |text| format!("\"{text}\""));
    let shown: Vec<String> = matches
        .iter()
        .map(|groups| groups.iter().map(group).collect::<Vec<_>>().join(","))
        .collect();
    let mut shown = if shown.is_empty() { "no match".to_owned() } else { shown.join(" ; ") };
    for mark in marks.iter().flatten() {
        shown += &format!(" (mark {})", mark.as_deref().unwrap_or("-"));
    }
    for remark in remarks.iter().flatten() {
        shown += &format!(" [{}]", remark.trim_start());
    }
    shown
}

pub fn show(expected: &Expected) -> String {
    match expected {
        Expected::Unstated => "an answer".to_owned(),
        Expected::Valid => "a valid pattern".to_owned(),
        Expected::Invalid => "an invalid pattern".to_owned(),
        Expected::Spans { matches, .. } => show_groups(matches),
        Expected::Unlike(wrong) => {
            format!("anything but {}", show_groups(std::slice::from_ref(wrong)))
        }
        Expected::Texts(texts) => show_texts(texts),
        Expected::Substituted(Substituted::Printed { text, .. }) => format!("replaced \"{text}\""),
        Expected::Substituted(Substituted::Length(length)) => format!("a result of {length} bytes"),
        Expected::Further { matches, stated } if **matches == Expected::Unstated => {
            stated.to_string()
        }
        Expected::Further { matches, stated } => format!("{} ({stated})", show(matches)),
    }
}

/// The reply, and where the suite states texts, the texts of its matches.
pub fn show_reply(expected: &Expected, haystack: &[u8], reply: &Reply) -> String {
    match (expected, reply.matches(0).filter(|given| !given.groups().is_empty())) {
        (Expected::Texts(stated), Some(given)) => {
            let matches = given
                .groups()
                .iter()
                .map(|groups| texts(groups, haystack, stated.is_utf))
                .collect();
            let remark = |groups| remarks::of(stated, groups, haystack);
            let remarks = given.groups().iter().map(remark).collect();
            format!(
                "{} at {given}",
                show_texts(&PrintedMatches { matches, remarks, ..PrintedMatches::default() })
            )
        }
        _ => reply.show(0),
    }
}
