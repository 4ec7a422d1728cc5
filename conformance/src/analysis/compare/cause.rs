//! Names why two dialects differ on a witness.
//!
//! The cause is in the smallest part of the pattern that, on its own, differs on that witness.

use std::ops::Range;

use rexam_engine::internals::syntax::ast::{Assertion, Ast, ClassKind, Group, Kind, Perl};
use rexam_engine::internals::{Flag, Flags, Rules};

use super::differ;
use crate::analysis::describe;
use crate::case::Case;
use crate::case::features::{self, Feature};
use crate::judge::Oracle;
use crate::text::visible;

/// The text at a place that one dialect refuses, and what the other dialect takes it for.
pub fn construct(other: &Case, span: Range<usize>) -> (String, Option<String>) {
    let (span, name) = match named_construct(other, &span) {
        Some((span, name)) => (span, Some(name)),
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
    let name = format!("{} in {}", describe::node(innermost), case.dialect);
    Some((innermost.span.clone(), name))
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

fn differs_alone(cases: &[Case; 2], text: &str, flags: Flags) -> bool {
    let letters = [
        (Flag::CaseInsensitive, "(?i)"),
        (Flag::MultiLine, "(?m)"),
        (Flag::DotAll, "(?s)"),
        (Flag::Extended, "(?x)"),
        (Flag::SwapGreed, "(?U)"),
    ];
    let prefix: String = letters.iter().filter(|own| flags.has(own.0)).map(|own| own.1).collect();
    let [mut from, mut to] =
        cases.each_ref().map(|case| Oracle::new(&case.with_pattern(format!("{prefix}{text}"))));
    from.answer(0).zip(to.answer(0)).is_some_and(|(from, to)| differ(from, to))
}

fn has_perl_class(ast: &Ast, wanted: Perl) -> bool {
    let Kind::Class(class) = &ast.kind else { return false };
    let mut pending = vec![&**class];
    while let Some(next) = pending.pop() {
        if matches!(next.kind, ClassKind::Perl { class, .. } if class == wanted) {
            return true;
        }
        pending.extend(next.children());
    }
    false
}

/// A rule of the dialects that makes this very node differ.
fn rule(ast: &Ast, flags: Flags, dialects: [Rules; 2]) -> Option<&'static str> {
    let has = |feature| features::of_node(ast).contains(&feature);
    let [from, to] = dialects.map(Rules::semantics);
    let is_loop_rule_open = from.unspecified.loop_rule || to.unspecified.loop_rule;
    // The rules below the loops come as one set: a dialect with Perl's `$` has all of them.
    let only_one_follows_perl = from.dollar_before_final_newline != to.dollar_before_final_newline;
    let is_multi_line = flags.has(Flag::MultiLine);
    Some(match ast.kind {
        _ if has(Feature::EmptyLoop) && is_loop_rule_open => {
            "fancy promises no rule for a loop whose body can match nothing"
        }
        _ if has(Feature::EmptyLoop) => {
            "a loop whose body can match nothing keeps a last, empty round in pcre2, and not in rust"
        }
        _ if !only_one_follows_perl => return None,
        Kind::Assertion(Assertion::Dollar) if !is_multi_line => {
            "`$` also matches before a final newline in pcre2"
        }
        Kind::Assertion(Assertion::Caret) if is_multi_line => {
            "`(?m)^` does not match after a final newline in pcre2"
        }
        Kind::Assertion(Assertion::SoftEnd) => {
            r"`\Z` matches before one final newline in pcre2, and before any number in fancy"
        }
        Kind::Assertion(Assertion::Word(_)) => {
            "word boundaries follow `\\w`, which has all numbers in pcre2, but fewer marks and no joiners"
        }
        _ if has(Feature::PosixClass) => {
            "POSIX classes follow Unicode in pcre2, and are ASCII in the other dialects"
        }
        _ if has_perl_class(ast, Perl::Word) => {
            r"`\w` has all numbers in pcre2, such as ², but fewer marks and no joiners"
        }
        _ if has_perl_class(ast, Perl::Space) => r"`\s` has U+180E in pcre2",
        _ if has(Feature::Property) && flags.has(Flag::CaseInsensitive) => {
            "`(?i)` folds the case of a property in another way in pcre2"
        }
        _ if has(Feature::Property) => {
            "the name of a script also means its extensions in pcre2, and some properties differ"
        }
        _ if has(Feature::Call) => {
            "a call keeps what it captured in fancy, and forgets it in pcre2"
        }
        _ if has(Feature::Backref) && flags.has(Flag::CaseInsensitive) => {
            "a caseless backreference must have the same length in bytes in fancy"
        }
        _ => return None,
    })
}

/// How the other dialect reads the node's text, if that is as something else.
fn reading(ast: &Ast, other_root: &Ast, dialects: [Rules; 2]) -> Option<String> {
    let at_same_place = || other_root.descendants().filter(|other| other.span == ast.span);
    let own = describe::node(ast);
    let is_alike = |other: &Ast| {
        if ast.children().is_empty() { other == ast } else { describe::node(other) == own }
    };
    if !is_construct(ast) || at_same_place().any(is_alike) {
        return None;
    }
    let [from, to] = dialects;
    Some(match at_same_place().next().map(describe::node) {
        Some(other) if other != own => format!("is {own} in {from}, and {other} in {to}"),
        _ => format!("is {own} in {from}, and is read otherwise in {to}"),
    })
}

/// Each case has the witness as its haystack.
pub fn of(cases: &[Case; 2]) -> String {
    const UNNAMED: &str = "no one construct accounts for it";
    let dialects = cases.each_ref().map(Case::rules);
    let [Ok(tree), Ok(other)] = cases.each_ref().map(Case::tree) else { return UNNAMED.to_owned() };
    let text = |ast: &Ast| cases[0].pattern.get(ast.span.clone()).unwrap_or_default();

    let mut parts = Vec::new();
    collect_parts(&tree.root, &mut Flags::default(), &mut parts);
    parts.sort_by_key(|part| part.ast.span.len());
    let smallest = parts.iter().find(|part| differs_alone(cases, text(part.ast), part.flags));
    let within = &smallest.map_or(&tree.root, |part| part.ast).span;
    let inside: Vec<&Part> = parts.iter().filter(|part| encloses(within, &part.ast.span)).collect();

    for part in &inside {
        if let Some(reading) = reading(part.ast, &other.root, dialects) {
            return format!("`{}` {reading}", visible(text(part.ast)));
        }
    }
    for &Part { ast, flags } in inside {
        // A single character or anchor that agrees on its own is not to blame.
        let is_suspect =
            ast.span == *within || !matches!(ast.kind, Kind::Class(_) | Kind::Assertion(_));
        if is_suspect && let Some(rule) = rule(ast, flags, dialects) {
            return rule.to_owned();
        }
    }
    match smallest {
        Some(part) => format!("`{}` means something else in each", visible(text(part.ast))),
        None => UNNAMED.to_owned(),
    }
}
