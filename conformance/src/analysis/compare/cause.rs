//! Names why two dialects differ on a witness.
//!
//! The cause is in the smallest part of the pattern that, on its own, differs on that witness.

use std::ops::Range;

use rexam_engine::Dialect;
use rexam_engine::internals::syntax::ast::{Assertion, Ast, ClassKind, Group, Kind, Perl};
use rexam_engine::internals::{Flag, Flags};

use super::differ;
use crate::analysis::describe;
use crate::case::Case;
use crate::case::features::{self, Feature};
use crate::judge::Oracle;
use crate::text::visible;

/// The text at a place that one dialect refuses, and what the other dialect takes it for.
pub fn construct(other: &Case, span: Range<usize>) -> (String, Option<String>) {
    let named = other.tree().ok().and_then(|tree| {
        let is_around = |ast: &&Ast| ast.span.start <= span.start && span.end <= ast.span.end;
        let ast = tree.root.descendants().filter(is_around).last()?;
        let is_construct =
            !matches!(ast.kind, Kind::Concat(_) | Kind::Alternation(_) | Kind::Empty);
        is_construct
            .then(|| (ast.span.clone(), format!("{} in {}", describe::node(ast), other.dialect)))
    });
    let (span, name) = named.map_or((span, None), |(span, name)| (span, Some(name)));
    (other.pattern.get(span).unwrap_or_default().to_owned(), name)
}

/// Each node, with the flags that hold there.
fn parts<'a>(ast: &'a Ast, flags: &mut Flags, all: &mut Vec<(&'a Ast, Flags)>) {
    let outer = *flags;
    all.push((ast, outer));
    if let Kind::Flags(change) | Kind::Group(Group::Plain(change), _) = ast.kind {
        *flags = change.apply(outer);
    }
    ast.children().into_iter().for_each(|child| parts(child, flags, all));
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

/// A rule of the dialects that makes this very node differ.
fn rule(ast: &Ast, flags: Flags, dialects: [Dialect; 2]) -> Option<&'static str> {
    let has = |feature| features::of_node(ast).contains(&feature);
    let has_perl = |wanted: Perl| {
        let Kind::Class(class) = &ast.kind else { return false };
        let mut pending = vec![&**class];
        std::iter::from_fn(|| pending.pop().inspect(|class| pending.extend(class.children())))
            .any(|own| matches!(own.kind, ClassKind::Perl { class, .. } if class == wanted))
    };
    let (with_pcre2, is_multi_line) =
        (dialects.contains(&Dialect::Pcre2), flags.has(Flag::MultiLine));
    Some(match ast.kind {
        _ if has(Feature::EmptyLoop) && dialects.contains(&Dialect::Fancy) => {
            "fancy promises no rule for a loop whose body can match nothing"
        }
        _ if has(Feature::EmptyLoop) => {
            "a loop whose body can match nothing keeps a last, empty round in pcre2, and not in rust"
        }
        _ if !with_pcre2 => return None,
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
        _ if has_perl(Perl::Word) => {
            r"`\w` has all numbers in pcre2, such as ², but fewer marks and no joiners"
        }
        _ if has_perl(Perl::Space) => r"`\s` has U+180E in pcre2",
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
fn reading(ast: &Ast, other_root: &Ast, dialects: [Dialect; 2]) -> Option<String> {
    let at_same_place = || other_root.descendants().filter(|other| other.span == ast.span);
    let own = describe::node(ast);
    let is_alike = |other: &Ast| {
        if ast.children().is_empty() { other == ast } else { describe::node(other) == own }
    };
    if matches!(ast.kind, Kind::Concat(_) | Kind::Alternation(_) | Kind::Empty)
        || at_same_place().any(is_alike)
    {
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
    let (dialects, unnamed) =
        (cases.each_ref().map(|case| case.dialect), "no one construct accounts for it".to_owned());
    let [Ok(tree), Ok(other)] = cases.each_ref().map(Case::tree) else { return unnamed };
    let (mut all, text) =
        (Vec::new(), |ast: &Ast| cases[0].pattern.get(ast.span.clone()).unwrap_or_default());
    parts(&tree.root, &mut Flags::default(), &mut all);
    all.sort_by_key(|(ast, _)| ast.span.len());
    let smallest = all.iter().find(|(ast, flags)| differs_alone(cases, text(ast), *flags));
    let within = smallest.map_or(&tree.root, |part| part.0).span.clone();
    let inside = || {
        all.iter().filter(|(ast, _)| within.start <= ast.span.start && ast.span.end <= within.end)
    };
    // A single character or anchor that agrees on its own is not to blame.
    let is_suspect = |(ast, _): &&(&Ast, Flags)| {
        ast.span == within || !matches!(ast.kind, Kind::Class(_) | Kind::Assertion(_))
    };
    let misread = |(ast, _): &(&Ast, Flags)| {
        Some(format!("`{}` {}", visible(text(ast)), reading(ast, &other.root, dialects)?))
    };
    let by_rule = || {
        inside()
            .filter(is_suspect)
            .find_map(|&(ast, flags)| rule(ast, flags, dialects))
            .map(str::to_owned)
    };
    let by_place = || {
        smallest.map(|(ast, _)| format!("`{}` means something else in each", visible(text(ast))))
    };
    inside().find_map(misread).or_else(by_rule).or_else(by_place).unwrap_or(unnamed)
}
