//! Says which dialect a command read its patterns in, since the default may not be the user's.

use std::collections::BTreeSet;

use rexam_engine::internals::syntax::ast::{Ast, AstKind};
use rexam_oracle::case::Case;
use rexam_oracle::text::{in_words, visible};

use crate::report::output::Output;

/// The first repeat of a repeat that is written as other dialects write a possessive one.
fn possessive_look(case: &Case) -> Option<String> {
    let looks_possessive = |ast: &&Ast| match &ast.kind {
        AstKind::Repeat(_, body) if matches!(body.kind, AstKind::Repeat(..)) => {
            case.pattern.get(body.span.end..ast.span.end) == Some("+")
        }
        _ => false,
    };
    let tree = case.tree().ok()?;
    let span = tree.root.descendants().find(looks_possessive)?.span.clone();
    case.pattern.get(span).map(visible)
}

pub fn print(out: &mut Output, cases: &[Case]) {
    let dialects: BTreeSet<String> = cases.iter().map(|case| case.rules().to_string()).collect();
    let dialect = in_words(&Vec::from_iter(dialects));
    let warning = cases.iter().find_map(possessive_look).map_or(String::new(), |text| {
        format!(", where `{text}` is a repeat of a repeat, and is not possessive")
    });
    out.paragraph(format_args!("Read as {dialect}{warning}. For another dialect, give --dialect."));
}
