//! Draws an answer's spans on its haystack. A faulty subject's spans may be anything at all.

use maud::{Markup, html};
use rexam_oracle::case::answer::Span;
use rexam_oracle::text::{escape, unescape, visible};
use rexam_triage::finding::exhibit::{Exhibit, ShownAnswer};

const MOST_BYTES: usize = 4_000;
const MOST_GROUPS: usize = 4;

/// The text, with a sign under each space.
fn spaced(text: &str) -> Markup {
    html! {
        @for (index, word) in text.split(' ').enumerate() {
            @if index > 0 { span.space { " " } }
            (word)
        }
    }
}

/// A printable pattern. Its spaces get no sign, since some belong to words such as "(as a string)".
pub fn pattern(printable: &str) -> Markup {
    html! { code.text { (printable) } }
}

fn spans(answer: &ShownAnswer, group: usize) -> Vec<Span> {
    answer.matches.iter().filter_map(|groups| *groups.get(group)?).collect()
}

/// Leaves out a span that is reversed, out of range, or overlaps the one before.
fn marked(haystack: &[u8], spans: &[Span]) -> Markup {
    let shown = &haystack[..haystack.len().min(MOST_BYTES)];
    let mut at = 0;
    let mut pieces = Vec::new();
    for &(start, end) in spans {
        if let Some((before, inside)) = shown.get(at..start).zip(shown.get(start..end)) {
            pieces.push((before, inside));
            at = end;
        }
    }
    html! {
        code.text {
            @for (before, inside) in pieces {
                (spaced(&escape(before)))
                mark { (spaced(&escape(inside))) }
            }
            (spaced(&escape(&shown[at..])))
        }
        @if shown.len() < haystack.len() { " …" }
    }
}

/// The first few groups whose spans differ. There are none unless both answers report groups.
fn differing_groups(expected: &ShownAnswer, given: &ShownAnswer) -> Vec<usize> {
    let width = |answer: &ShownAnswer| answer.matches.iter().map(Vec::len).max().unwrap_or(0);
    if width(expected) <= 1 || width(given) <= 1 {
        return Vec::new();
    }
    let groups = 1..width(expected).max(width(given));
    groups
        .filter(|&group| spans(expected, group) != spans(given, group))
        .take(MOST_GROUPS)
        .collect()
}

/// Both answers: the whole matches, and the groups in which they differ.
pub fn answers(exhibit: &Exhibit) -> Markup {
    let Exhibit { expected, given, .. } = exhibit;
    let haystack = unescape(&exhibit.haystack);
    let groups = differing_groups(expected, given);
    html! {
        dt { "haystack" }
        dd { (marked(&haystack, &[])) @if haystack.is_empty() { span.aside { "empty" } } }
        @for (label, answer) in [("expected", expected), ("given", given)] {
            @if !answer.text.is_empty() {
                dt { (label) }
                dd class=(label) {
                    p {
                        @if !answer.matches.is_empty() { (marked(&haystack, &spans(answer, 0))) }
                        span.answer { (visible(&answer.text)) }
                    }
                    @for &group in &groups {
                        p { (marked(&haystack, &spans(answer, group))) span.aside { "group " (group) } }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_spans_can_be_drawn() {
        let drawn = marked("<é\n".as_bytes(), &[(0, 2), (1, 3), (4, 3), (4, 4), (4, 99)]);
        assert_eq!(
            drawn.into_string(),
            r#"<code class="text"><mark>&lt;\xC3</mark>\xA9\n<mark></mark></code>"#
        );
    }
}
