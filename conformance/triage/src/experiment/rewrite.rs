//! Rewrites chosen nodes in a pattern's text, and leaves every other spelling as it was.

use rexam_engine::internals::dialect::grammar::{Notation, Quoting};
use rexam_engine::internals::syntax::ast::{Ast, AstKind, Pattern};
use rexam_engine::internals::syntax::print;
use rexam_oracle::case::Case;

/// A node that may be rewritten. Its texts have the rewrites of the nodes below it.
pub struct Site<'a> {
    pub case: &'a Case,
    pub tree: &'a Pattern,
    pub ast: &'a Ast,
    pub whole: &'a str,
    /// What is inside a group, or before a quantifier.
    pub body: &'a str,
    /// What follows the body: a quantifier, or a closing parenthesis.
    pub suffix: &'a str,
}

type Write<'a> = &'a dyn Fn(&Site) -> Option<String>;

/// The pattern with each node replaced by what `write` gives for it, if that changes anything.
pub fn rewrite(case: &Case, write: Write) -> Option<String> {
    // The operators that `write` gives would be plain text there.
    let tree = case.tree().ok().filter(|_| case.grammar().notation != Notation::Basic)?;
    if let Some(pattern) = whole(case, &tree, write) {
        return (pattern != case.pattern).then_some(pattern);
    }
    let plain = case.with_pattern(print(&tree, case.grammar()));
    whole(&plain, &plain.tree().ok()?, write).filter(|pattern| *pattern != plain.pattern)
}

fn whole(case: &Case, tree: &Pattern, write: Write) -> Option<String> {
    let (text, span) = (&case.pattern, &tree.root.span);
    let root = node(case, tree, &tree.root, write)?;
    Some([text.get(..span.start)?, &root, text.get(span.end..)?].concat())
}

/// `None` if the spans do not nest, as when each byte of a character is a node.
fn node(case: &Case, tree: &Pattern, ast: &Ast, write: Write) -> Option<String> {
    let (text, has_quoting) = (&case.pattern, case.grammar().quoting != Quoting::Nowhere);
    let (mut whole, mut body, mut copied) = (String::new(), String::new(), ast.span.start);
    for child in ast.children() {
        // A quotation's marks lie outside the spans of its characters, but are part of the body.
        let before = text.get(copied..child.span.start)?;
        let after = text.get(child.span.end..ast.span.end)?;
        let opening = if has_quoting && before.ends_with(r"\Q") { r"\Q" } else { "" };
        let closing = if has_quoting && after.starts_with(r"\E") { r"\E" } else { "" };
        whole += &before[..before.len() - opening.len()];
        body = [opening, &node(case, tree, child, write)?, closing].concat();
        whole += &body;
        copied = child.span.end + closing.len();
    }
    let suffix = text.get(copied..ast.span.end)?;
    whole += suffix;
    let site = Site { case, tree, ast, whole: &whole, body: &body, suffix };
    let written = if is_condition(text, ast) { None } else { write(&site) };
    Some(written.unwrap_or(whole))
}

/// Whether the node is the test of a conditional, where nothing but a bare lookaround can stand.
pub fn is_condition(pattern: &str, ast: &Ast) -> bool {
    matches!(ast.kind, AstKind::Group(..))
        && pattern.get(..ast.span.start).is_some_and(|before| before.ends_with("(?"))
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn the_body_of_a_group_has_the_whole_of_a_quotation() {
        let atomic = |site: &Site| {
            matches!(site.ast.kind, AstKind::Group(..)).then(|| format!("(?>{})", site.body))
        };
        for body in [r"\Qa\E", r"\Qa.\E", r"a\Q.\E", r"\Q.\Ea", r"\Qa\E|\Qb\E", r"\Qa\E\Qb\E*"] {
            let case = Case::new(Dialect::Pcre2, &format!("(?:{body})"), [""]);
            assert_eq!(rewrite(&case, &atomic), Some(format!("(?>{body})")));
        }
    }
}
