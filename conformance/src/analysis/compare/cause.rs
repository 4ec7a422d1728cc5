//! Says why two dialects differ on a witness, or why one refuses a pattern.
//!
//! The cause of a difference is a rule, which [`super::rules`] finds. Its place is the smallest part
//! of the pattern that, on its own, differs on that witness by that rule.

use std::ops::Range;

use rexam_engine::internals::syntax::ast::{Ast, Group, Kind};
use rexam_engine::internals::{Flag, Flags};

use super::rules::{Blame, Contrast};
use crate::analysis::describe;
use crate::case::Case;
use crate::case::answer::Matches;
use crate::text::visible;

pub struct Cause {
    pub sentence: String,
    /// The names of the rules, as a profile has them.
    pub rules: Vec<String>,
}

impl Cause {
    pub fn without_rule(sentence: String) -> Cause {
        Cause { sentence, rules: Vec::new() }
    }
}

/// The leading `(?im)` of a pattern whose flags stand outside it, and how to write it there.
pub fn misplaced_flags(case: &Case, dialect: &str) -> Option<(String, String)> {
    let moved = case.clone().with_leading_flags_outside();
    let group = case.pattern.strip_suffix(&moved.pattern).filter(|group| !group.is_empty())?;
    let flags = moved.flags()?;
    let cause = format!(
        "`{group}`: in {dialect} the flags go outside the pattern, so remove it and give the flags `{flags}`"
    );
    Some((group.to_owned(), cause))
}

/// The text at a place that one dialect refuses, and what the other dialect takes it for.
pub fn construct(other: &Case, dialect: &str, span: Range<usize>) -> (String, Option<String>) {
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
    !matches!(ast.kind, Kind::Concat(_) | Kind::Alternation(_) | Kind::Empty)
}

/// A node, with the flags that hold there.
struct Part<'a> {
    ast: &'a Ast,
    flags: Flags,
}

fn collect_parts<'a>(ast: &'a Ast, flags: &mut Flags, parts: &mut Vec<Part<'a>>) {
    let outer = *flags;
    parts.push(Part { ast, flags: outer });
    if let Kind::Flags(change) | Kind::Group(Group::Plain(change), _) = ast.kind {
        *flags = change.apply(outer);
    }
    for child in ast.children() {
        collect_parts(child, flags, parts);
    }
    if let Kind::Group(..) = ast.kind {
        *flags = outer;
    }
}

/// The cases with just this part of their pattern.
fn alone(cases: &[Case; 2], text: &str, flags: Flags) -> [Case; 2] {
    let letters = [
        (Flag::CaseInsensitive, "(?i)"),
        (Flag::MultiLine, "(?m)"),
        (Flag::DotAll, "(?s)"),
        (Flag::Extended, "(?x)"),
        (Flag::SwapGreed, "(?U)"),
    ];
    let prefix: String = letters.iter().filter(|own| flags.has(own.0)).map(|own| own.1).collect();
    cases.each_ref().map(|case| case.with_pattern(format!("{prefix}{text}")))
}

/// The smallest part that shows the difference, unless that is the whole pattern.
fn place<'c>(cases: &'c [Case; 2], blame: &Blame) -> Option<&'c str> {
    let (pattern, tree) = (&cases[0].pattern, cases[0].tree().ok()?);
    let mut parts = Vec::new();
    collect_parts(&tree.root, &mut Flags::default(), &mut parts);
    parts.sort_by_key(|part| part.ast.span.len());
    parts.iter().find_map(|part| {
        let text = pattern.get(part.ast.span.clone()).filter(|text| text != pattern)?;
        blame.explains(&alone(cases, text, part.flags)).then_some(text)
    })
}

/// Each case has the witness as its haystack, and `given` is what the two sides said of it.
pub fn of(cases: &[Case; 2], given: &[Matches; 2], [from, to]: [&str; 2]) -> Cause {
    let Some(blame) = Blame::of(cases, given) else {
        return Cause::without_rule("no rule accounts for it".to_owned());
    };
    let in_words = |Contrast { sentences, .. }: &Contrast| {
        format!("in {from}, {}; in {to}, {}", sentences[0], sentences[1])
    };
    let sentences: Vec<String> = blame.contrasts.iter().map(in_words).collect();
    let mut sentence = sentences.join(". Also, ");
    if let Some(part) = place(cases, &blame).map(|text| format!("`{}`", visible(text)))
        && !sentence.contains(&part)
    {
        sentence = format!("{part}: {sentence}");
    }
    Cause { sentence, rules: blame.contrasts.into_iter().map(|contrast| contrast.name).collect() }
}
