//! Constructs that a dialect's engine parses and cannot compile, like `(*PRUNE)` in fancy-regex.
//!
//! That engine compiles no part of a pattern that never runs. So such a construct makes a pattern
//! invalid only outside those parts, which is not known until the whole pattern has been read.

use super::ast::{Ast, AstKind, Condition, PatternSpan};
use super::cursor::Parser;
use crate::error::{Error, Result};

/// Whether only a call can reach what the node holds.
fn is_skipped(ast: &Ast) -> bool {
    match &ast.kind {
        AstKind::Repeat(repeat, _) => repeat.max == Some(0),
        AstKind::Conditional(conditional) => conditional.condition == Condition::Define,
        _ => false,
    }
}

/// The outermost of those parts, from left to right.
fn skipped_parts(root: &Ast) -> Vec<&PatternSpan> {
    let mut parts: Vec<&PatternSpan> = Vec::new();
    for ast in root.descendants().filter(|ast| is_skipped(ast)) {
        if parts.last().is_none_or(|last| last.end <= ast.span.start) {
            parts.push(&ast.span);
        }
    }
    parts
}

impl Parser<'_> {
    /// Keeps the refusal for the end of the pattern, and goes on with `placeholder`.
    pub fn refuse_later<T>(&mut self, outcome: Result<T>, placeholder: T) -> T {
        outcome.unwrap_or_else(|refusal| {
            self.unimplemented.push(refusal);
            placeholder
        })
    }

    /// Fails if any refusal was kept, so that no placeholder leaves the parser.
    pub fn check_implemented(&self, root: &Ast) -> Result<()> {
        let Some(first) = self.unimplemented.first() else { return Ok(()) };
        let start_of = |refusal: &Error| refusal.span().unwrap_or_default().start;
        let skipped = skipped_parts(root);
        let is_compiled = |refusal: &&Error| {
            let start = start_of(refusal);
            let next = skipped.get(skipped.partition_point(|part| part.end <= start));
            !next.is_some_and(|part| part.contains(&start))
        };
        Err(self.unimplemented.iter().find(is_compiled).cloned().unwrap_or_else(|| {
            let what = "a construct that the dialect lacks, in a part that is skipped";
            Error::unsupported(what).at(first.span().unwrap_or_default())
        }))
    }
}

#[cfg(test)]
mod tests {
    use crate::dialect::options::{Dialect, Options};
    use crate::error::ErrorKind::{Syntax, Unsupported};
    use crate::syntax::parse;

    #[test]
    fn what_fancy_regex_cannot_compile_is_invalid_only_where_it_would_be_compiled() {
        for (pattern, kind) in [
            ("a(*SKIP)b", Syntax),
            ("((*PRUNE))?", Syntax),
            ("a{0}(*COMMIT)b{0}", Syntax),
            ("((*PRUNE)){0}(*SKIP)", Syntax),
            ("((*THEN)){0}", Syntax),
            ("((*PRUNE:name)){0}", Syntax),
            ("((*PRUNE)){0}(", Syntax),
            ("(a)(?(1+0)b|c)", Syntax),
            ("(a)(?(<n+>)b|c){0}", Syntax),
            ("((*PRUNE)){0}", Unsupported),
            ("(a{0}(*SKIP)){0}", Unsupported),
            ("(?(DEFINE)(*COMMIT))a(b(*ACCEPT)){0}", Unsupported),
            ("(?(*PRUNE)a|b){0}", Unsupported),
            ("(a)(?(1+0)b|c){0}", Unsupported),
            ("(?<n>a)(?(<n-1>)b|c){0}", Unsupported),
        ] {
            let error = parse(pattern, &Options::new(Dialect::Fancy)).unwrap_err();
            assert_eq!(error.kind(), kind, "{pattern}");
        }
    }
}
