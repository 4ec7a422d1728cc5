//! Other ways to write a pattern that must find the same matches.
//!
//! The model and our matchers read one Hir, so comparing them cannot show a fault in the parser.
//! Comparing a pattern with another spelling of it can.

use rexam_engine::internals::syntax::ast::{Ast, AstKind};
use rexam_engine::internals::syntax::print;

use super::dice::{self, Dice};
use super::mutate::replaced;
use crate::case::Case;

/// Only so many nodes, the first that have another spelling, are chosen from.
const MOST_NODES: usize = 40;

/// `number` chooses among the spellings. There is none for an invalid pattern.
pub fn respell(case: &Case, number: u64) -> Option<Case> {
    // There, a mark that is escaped or in a group no longer belongs to the letter before it.
    if case.options.normalization.is_some() {
        return None;
    }
    let bytes = dice::stream(number, 1);
    let dice = &mut Dice::new(&bytes);
    let plain = case.with_pattern(print(&case.tree().ok()?, case.grammar()));
    let tree = plain.tree().ok()?;
    let text = &plain.pattern;
    let with_node_respelled =
        |ast: &Ast| Some(replaced(text, ast.span.clone(), &respell_node(text, ast, case)?));
    let mut spellings: Vec<String> =
        tree.root.descendants().filter_map(with_node_respelled).take(MOST_NODES).collect();
    spellings.push(text.clone());
    let other = case.with_pattern(dice.pick(&spellings));
    let is_useful = other.pattern != case.pattern && other.hir().is_ok();
    is_useful.then_some(other)
}

/// Whether a node is one atom, whatever the encoding.
fn is_unit(ast: &Ast) -> bool {
    match &ast.kind {
        AstKind::Class(_) | AstKind::Dot => true,
        AstKind::Literal(literal) => literal.value < 0x80,
        _ => false,
    }
}

/// Another spelling of one node of the pattern `text`.
fn respell_node(text: &str, ast: &Ast, case: &Case) -> Option<String> {
    let written = &text[ast.span.clone()];
    let is_condition = text[..ast.span.start].ends_with("(?");
    match &ast.kind {
        // There, every group captures.
        _ if case.grammar().notation.is_posix() => {
            is_unit(ast).then(|| case.spelled("a{1}").replace('a', written))
        }
        _ if is_unit(ast) => Some(format!("(?:{written}{{1}})")),
        // The first copy is written out.
        AstKind::Repeat(repeat, body)
            if is_unit(body) && !repeat.possessive && (1..4).contains(&repeat.min) =>
        {
            let unit = &text[body.span.clone()];
            let min = repeat.min - 1;
            let max = repeat.max.map_or(String::new(), |max| (max - 1).to_string());
            let lazy = if repeat.lazy { "?" } else { "" };
            Some(format!("(?:{unit}{unit}{{{min},{max}}}{lazy})"))
        }
        AstKind::Group(..) if !is_condition => Some(format!("(?:{written})")),
        _ => None,
    }
}
