//! The constructs that an engine has had only since a recent release.

use rexam_engine::Dialect;
use rexam_engine::internals::Flag;
use rexam_engine::internals::hir::Kind;
use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, Class, ClassKind, FlagChange, Group, WordEdge,
};
use rexam_engine::internals::unicode::{Property, loose};

use crate::case::Case;
use crate::text::{brief, visible};

/// Whether a part of a pattern, which has this text, is the construct.
type Test = fn(&Case, &Ast, &str) -> bool;

const RECENT: [(Dialect, &str, Test); 10] = [
    (Dialect::Pcre2, "PCRE2 10.45", |_, ast, text| {
        matches!(ast.kind, AstKind::Class(_)) && text.starts_with("(?[")
    }),
    (Dialect::Pcre2, "PCRE2 10.43", |_, ast, _| {
        use Flag::{AsciiDigit, AsciiPosixDigit, AsciiSpace, AsciiWord, CaselessRestrict};
        names_a_flag(ast, &[AsciiDigit, AsciiSpace, AsciiWord, AsciiPosixDigit, CaselessRestrict])
    }),
    (Dialect::Pcre2, "PCRE2 10.43", |case, ast, _| match &ast.kind {
        AstKind::Repeat(_, body) => {
            let quantifier = case.pattern[body.span.end..ast.span.end].trim_start();
            quantifier.starts_with("{,") || quantifier.starts_with('{') && quantifier.contains(' ')
        }
        _ => false,
    }),
    (Dialect::Pcre2, "PCRE2 10.43", |case, ast, text| {
        ast.looks_behind() && varies_in_length(case, text)
    }),
    (
        Dialect::Pcre2,
        "PCRE2 10.40",
        |_, ast, _| matches!(&ast.kind, AstKind::Class(class) if has_a_further_property(class)),
    ),
    (Dialect::Python, "Python 3.11", |_, ast, _| match ast.kind {
        AstKind::Repeat(repeat, _) => repeat.possessive,
        _ => matches!(ast.kind, AstKind::Group(Group::Atomic, _)),
    }),
    (Dialect::Ecmascript, "ES2025, as in Node 23", |_, ast, _| {
        names_a_flag(ast, &[Flag::CaseInsensitive, Flag::MultiLine, Flag::DotAll])
    }),
    (
        Dialect::Rust,
        "regex 1.10",
        |_, ast, _| matches!(ast.kind, AstKind::Assertion(Assertion::Word(edge)) if !matches!(edge, WordEdge::Either | WordEdge::Neither)),
    ),
    (Dialect::Rust, "regex 1.9", |_, ast, _| names_a_flag(ast, &[Flag::Crlf])),
    (Dialect::Re2, "Go 1.22 or RE2 2023-09-01", |_, ast, text| {
        matches!(ast.kind, AstKind::Group(Group::Capture(_), _)) && text.starts_with("(?<")
    }),
];

fn names_a_flag(ast: &Ast, some: &[Flag]) -> bool {
    let (AstKind::Flags(FlagChange { on, off })
    | AstKind::Group(Group::Plain(FlagChange { on, off }), _)) = ast.kind
    else {
        return false;
    };
    some.iter().any(|&flag| on.with(off).has(flag))
}

fn varies_in_length(case: &Case, lookbehind: &str) -> bool {
    let Ok(hir) = case.with_pattern(lookbehind.to_owned()).hir() else { return false };
    let Kind::Behind { branches, .. } = &hir.root.kind else { return false };
    branches.iter().any(|branch| branch.body.max != Some(branch.body.min))
}

/// One that is neither a general category nor a script by its bare name.
fn has_a_further_property(class: &Class) -> bool {
    match &class.kind {
        ClassKind::Property { name, .. } => {
            name.contains(['=', ':'])
                || loose(name) != "any" && Property::binary(&loose(name)).is_some()
        }
        _ => class.children().into_iter().any(has_a_further_property),
    }
}

/// A sentence for each construct of the pattern that an older release lacks, the newest first.
pub fn needed_by(case: &Case) -> Vec<String> {
    let Ok(tree) = case.tree() else { return Vec::new() };
    let of_dialect = RECENT
        .iter()
        .filter(|(dialect, ..)| *dialect == case.dialect && !case.rules().is_profile());
    let sentence = |(_, release, test): &(Dialect, &str, Test)| {
        let parts = tree.root.descendants().map(|ast| (ast, &case.pattern[ast.span.clone()]));
        let (_, text) = parts
            .filter(|&(ast, text)| test(case, ast, text))
            .min_by_key(|(_, text)| text.len())?;
        Some(format!("`{}` needs {release} or later", visible(&brief(text))))
    };
    of_dialect.filter_map(sentence).collect()
}
