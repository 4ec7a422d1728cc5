//! Finds the parts of a pattern that one dialect refuses, or that a rule changes.

use std::ops::Range;

use rexam_engine::ErrorKind;
use rexam_engine::internals::syntax::ast::{Ast, AstKind, Group};
use rexam_engine::internals::{Flag, Flags};
use rexam_oracle::case::Case;
use rexam_oracle::text::visible;

use super::rules::are_read_alike;
use crate::describe;
use crate::side::Side;

/// A longer part is no help in finding the place.
const LONGEST_PART: usize = 60;
const MOST_PARTS: usize = 4;

/// The construct that `side` refuses with this message, and a sentence about it.
pub fn refused(
    cases: &[Case; 2],
    sides: [Side; 2],
    side: usize,
    message: &str,
) -> (Option<String>, String) {
    if let Some((group, cause)) = misplaced_flags(&cases[side], sides[side].name) {
        return (Some(group), cause);
    }
    let error = cases[side].hir().err().filter(|error| error.kind() == ErrorKind::Syntax);
    let Some(span) = error.and_then(|error| error.span()) else {
        return (None, message.to_owned());
    };
    let (text, name) = construct(&cases[1 - side], sides[1 - side].name, span);
    let cause = match name {
        Some(name) => {
            format!("`{}` is {name}, but in {}, {message}", visible(&text), sides[side].name)
        }
        None => format!("`{}`: {message}", visible(&text)),
    };
    (Some(text), cause)
}

/// The leading `(?im)` of a pattern whose flags stand outside it, and how to write it there.
fn misplaced_flags(case: &Case, dialect: &str) -> Option<(String, String)> {
    let moved = case.clone().with_leading_flags_outside();
    let group = case.pattern.strip_suffix(&moved.pattern).filter(|group| !group.is_empty())?;
    let flags = moved.flags()?;
    let cause = format!(
        "`{group}`: in {dialect} the flags go outside the pattern, so remove it and give the flags `{flags}`"
    );
    Some((group.to_owned(), cause))
}

/// The text at a place that one dialect refuses, and what the other dialect takes it for.
fn construct(other: &Case, dialect: &str, span: Range<usize>) -> (String, Option<String>) {
    let (span, name) = match named_construct(other, &span) {
        Some((span, name)) => (span, Some(format!("{name} in {dialect}"))),
        None => (span, None),
    };
    (other.pattern.get(span).unwrap_or_default().to_owned(), name)
}

/// The place and the name of the innermost node around `span`, if that is a construct.
fn named_construct(case: &Case, span: &Range<usize>) -> Option<(Range<usize>, String)> {
    let tree = case.tree().ok()?;
    let innermost = tree.root.descendants().filter(|ast| encloses(&ast.span, span)).last()?;
    if !is_construct(innermost) {
        return None;
    }
    Some((innermost.span.clone(), describe::node(innermost)))
}

fn encloses(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Whether the node is more than a list of other nodes.
fn is_construct(ast: &Ast) -> bool {
    !matches!(ast.kind, AstKind::Concat(_) | AstKind::Alternation(_) | AstKind::Empty)
}

/// The cases with just this part of their pattern, under the flags that hold there.
fn alone(cases: &[Case; 2], text: &str, flags: Flags) -> [Case; 2] {
    let letters = [
        (Flag::CaseInsensitive, "(?i)"),
        (Flag::MultiLine, "(?m)"),
        (Flag::DotAll, "(?s)"),
        (Flag::Extended, "(?x)"),
        (Flag::SwapGreed, "(?U)"),
    ];
    let prefix: String =
        letters.iter().filter_map(|&(flag, letter)| flags.has(flag).then_some(letter)).collect();
    cases.each_ref().map(|case| case.with_pattern(format!("{prefix}{text}")))
}

/// Adds the smallest parts of `ast` that the two cases read differently.
fn collect_changed<'c>(cases: &'c [Case; 2], ast: &Ast, flags: &mut Flags, all: &mut Vec<&'c str>) {
    let (outer, found_before) = (*flags, all.len());
    if let AstKind::Flags(change) | AstKind::Group(Group::Plain(change), _) = ast.kind {
        *flags = change.apply(outer);
    }
    let text = cases[0].pattern.get(ast.span.clone()).unwrap_or_default();
    // A part with a backreference is not valid on its own, and may still hold a change.
    let is_alike = are_read_alike(&alone(cases, text, outer));
    let sets_flags = ast.descendants().any(|node| matches!(node.kind, AstKind::Flags(_)));
    if is_alike != Some(true) || sets_flags {
        for child in ast.children() {
            collect_changed(cases, child, flags, all);
        }
    }
    if is_alike == Some(false) && all.len() == found_before {
        all.push(text);
    }
    if let AstKind::Group(..) = ast.kind {
        *flags = outer;
    }
}

/// The first few parts of the one pattern that the two cases read differently, each once.
pub fn changed(cases: &[Case; 2]) -> Vec<String> {
    let Ok(tree) = cases[0].tree() else { return Vec::new() };
    let mut all = Vec::new();
    collect_changed(cases, &tree.root, &mut Flags::default(), &mut all);
    let mut parts: Vec<String> = Vec::new();
    for text in all.into_iter().filter(|text| text.len() <= LONGEST_PART) {
        if parts.len() < MOST_PARTS && !parts.iter().any(|known| known == text) {
            parts.push(text.to_owned());
        }
    }
    parts
}
