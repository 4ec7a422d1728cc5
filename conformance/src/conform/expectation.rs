//! Holds a reply against what a suite expects.

use super::pcre2test::printed;
use crate::case::answer::{Groups, Matches, Reply, Span, same_groups, show_groups};
use crate::case::case_file::{Expected, Texts};

fn first<T>(all: &[T], count: usize) -> &[T] {
    &all[..all.len().min(count)]
}

/// Only the first `limit` matches count. Every call that the subject has must agree.
pub fn is_met(expected: &Expected, haystack: &[u8], reply: &Reply, limit: usize) -> bool {
    let Some(given) = reply.matches(0).filter(|given| **given != Matches::default()) else {
        return *expected == Expected::Invalid && matches!(reply, Reply::Rejected(_));
    };
    let find: Option<Vec<Groups>> =
        given.find.as_ref().map(|find| find.iter().map(|&span| vec![Some(span)]).collect());
    let calls = [(find.as_deref(), 1), (given.captures.as_deref(), usize::MAX)];
    let calls_agree = |count: usize, fits: &dyn Fn(usize, &Groups, usize) -> bool| {
        let agrees = |list: &[Groups], width| {
            let list = first(list, limit);
            list.len() == count.min(limit)
                && list.iter().enumerate().all(|(index, groups)| fits(index, groups, width))
        };
        (limit == 0 || given.is_match != Some(count == 0))
            && calls.iter().all(|&(list, width)| list.is_none_or(|list| agrees(list, width)))
    };
    match expected {
        Expected::Unstated | Expected::Invalid => false,
        Expected::Spans { matches, width } => {
            calls_agree(matches.len(), &|index, groups, own_width| {
                same_groups(
                    first(groups, own_width.min(*width)),
                    first(&matches[index], own_width.min(*width)),
                )
            })
        }
        Expected::Valid => true,
        Expected::Texts(Texts { matches, rests, is_utf, marks }) => {
            let print_mark =
                |mark: &Option<String>| mark.as_ref().map(|mark| printed(mark.as_bytes(), *is_utf));
            let marks_agree =
                given.marks.as_ref().zip(marks.as_ref()).is_none_or(|(given, marks)| {
                    given.iter().map(print_mark).eq(marks.iter().cloned())
                });
            marks_agree
                && calls_agree(matches.len(), &|index, groups, width| {
                    let (own, wanted) =
                        (texts(groups, haystack, *is_utf), first(&matches[index], width));
                    let rest =
                        groups.first().copied().flatten().and_then(|whole| haystack.get(whole.1..));
                    let agrees = |group| {
                        own.get(group).and_then(Option::as_ref)
                            == wanted.get(group).and_then(Option::as_ref)
                    };
                    (0..own.len().max(wanted.len())).all(agrees)
                        && rests.get(index).is_none_or(|wanted| {
                            rest.is_some_and(|rest| printed(rest, *is_utf) == *wanted)
                        })
                })
        }
    }
}

fn texts(groups: &Groups, haystack: &[u8], is_utf: bool) -> Vec<Option<String>> {
    let text = |(start, end): Span| {
        haystack
            .get(start..end)
            .map_or_else(|| format!("<{start}..{end}>"), |text| printed(text, is_utf))
    };
    groups.iter().map(|span| span.map(text)).collect()
}

fn show_texts(Texts { matches, marks, .. }: &Texts) -> String {
    let group =
        |text: &Option<String>| text.as_ref().map_or("-".to_owned(), |text| format!("\"{text}\""));
    let shown: Vec<String> = matches
        .iter()
        .map(|groups| groups.iter().map(group).collect::<Vec<_>>().join(","))
        .collect();
    let marks =
        marks.iter().flatten().map(|mark| format!(" (mark {})", mark.as_deref().unwrap_or("-")));
    let shown = if shown.is_empty() { "no match".to_owned() } else { shown.join(" ; ") };
    [shown].into_iter().chain(marks).collect()
}

pub fn show(expected: &Expected) -> String {
    match expected {
        Expected::Unstated => "an answer".to_owned(),
        Expected::Valid => "a valid pattern".to_owned(),
        Expected::Invalid => "an invalid pattern".to_owned(),
        Expected::Spans { matches, .. } => show_groups(matches),
        Expected::Texts(texts) => show_texts(texts),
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
            format!("{} at {given}", show_texts(&Texts { matches, ..Texts::default() }))
        }
        _ => reply.show(0),
    }
}
