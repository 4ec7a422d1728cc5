//! Other ways to write a pattern that must find the same matches.
//!
//! The model and our matchers read one Hir, so comparing them cannot show a fault in the parser.
//! Comparing a pattern with another spelling of it can.

use rexam_engine::internals::syntax::ast::{Ast, Kind};
use rexam_engine::internals::syntax::print;

use super::dice::{self, Dice};
use crate::case::Case;

/// `number` chooses among the spellings. There is none for an invalid pattern.
pub fn respell(case: &Case, number: u64) -> Option<Case> {
    let bytes = dice::stream(number, 1);
    let dice = &mut Dice::new(&bytes);
    let plain = case.with_pattern(print(&case.tree().ok()?, case.dialect));
    let (tree, text) = (plain.tree().ok()?, &plain.pattern);
    let is_unit = |ast: &Ast| {
        matches!(&ast.kind, Kind::Class(_) | Kind::Dot)
            || matches!(&ast.kind, Kind::Literal(literal) if literal.value < 0x80)
    };
    let respelled = |ast: &Ast| {
        let own = &text[ast.span.clone()];
        let spelling = match &ast.kind {
            _ if is_unit(ast) => format!("(?:{own}{{1}})"),
            Kind::Repeat(repeat, body)
                if is_unit(body) && !repeat.possessive && (1..4).contains(&repeat.min) =>
            {
                let (unit, lazy) = (&text[body.span.clone()], if repeat.lazy { "?" } else { "" });
                let max = repeat.max.map_or(String::new(), |max| (max - 1).to_string());
                format!("(?:{unit}{unit}{{{},{max}}}{lazy})", repeat.min - 1)
            }
            Kind::Group(..) if ast.span.start == 0 || !text[..ast.span.start].ends_with("(?") => {
                format!("(?:{own})")
            }
            _ => return None,
        };
        Some([&text[..ast.span.start], &spelling, &text[ast.span.end..]].concat())
    };
    let spellings: Vec<String> =
        tree.root.descendants().filter_map(respelled).take(40).chain([text.clone()]).collect();
    Some(case.with_pattern(dice.pick(&spellings)))
        .filter(|other| other.pattern != case.pattern && other.hir().is_ok())
}
