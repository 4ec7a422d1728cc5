//! Parses the classes of PCRE2's option `ALT_EXTENDED_CLASS`.
//!
//! Classes nest, and items side by side are a union. One pair of brackets may join such unions with
//! one kind of operator, since the operators have no precedence.

use super::ast::{Class, ClassKind, SetOp};
use super::class::{posix_length, unclosed};
use super::cursor::Parser;
use crate::dialect::options::Flag;
use crate::error::Result;

const OPERATORS: [(&str, SetOp); 4] = [
    ("||", SetOp::Union),
    ("&&", SetOp::Intersection),
    ("--", SetOp::Difference),
    ("~~", SetOp::SymmetricDifference),
];

impl Parser<'_> {
    /// The bracket at `start` has been read.
    pub fn alt_bracket(&mut self, start: usize) -> Result<Class> {
        self.nested(|parser| {
            parser.skip_in_class();
            let negated = !parser.quoted && parser.eat("^");
            let inner_start = parser.at;
            let first = parser.alt_operand(start, true)?;
            let mut rest: Vec<(SetOp, Class)> = Vec::new();
            while let Some((spelling, op)) = parser.alt_operator() {
                let here = parser.at;
                parser.at += spelling.len();
                if parser.eat(&spelling[1..]) {
                    return parser.fail(here, "this operator is too long", "escape one symbol");
                } else if rest.first().is_some_and(|earlier| earlier.0 != op) {
                    let mend = "nest one class in another";
                    return parser.fail(here, "this class mixes operators", mend);
                }
                rest.push((op, parser.alt_operand(start, false)?));
            }
            let inner = Box::new(parser.operations(inner_start, first, rest));
            parser.bump();
            Ok(parser.spanned(start, ClassKind::Bracket { inner, negated }))
        })
    }

    /// Whether an operator or a nested class comes next. Neither can be part of a range.
    pub fn is_at_alt_syntax(&self) -> bool {
        self.flags.has(Flag::AltExtendedClasses)
            && (self.alt_operator().is_some() || self.is_at_nested_class())
    }

    fn alt_operator(&self) -> Option<(&'static str, SetOp)> {
        OPERATORS
            .into_iter()
            .find(|(spelling, _)| !self.quoted && self.rest().starts_with(spelling))
    }

    fn is_at_nested_class(&self) -> bool {
        !self.quoted && self.rest().starts_with('[') && posix_length(self.rest()).is_none()
    }

    /// Reads items up to an operator or the closing bracket.
    fn alt_operand(&mut self, open: usize, is_first: bool) -> Result<Class> {
        let (start, mut items) = (self.at, Vec::new());
        loop {
            self.skip_in_class();
            let here = self.at;
            let is_member = is_first && items.is_empty() && !self.empty_classes;
            let closes = self.peek().ok_or_else(|| unclosed(open))? == ']' && !self.quoted;
            if closes && !is_member || self.alt_operator().is_some() {
                if items.is_empty() && !(is_first && closes) {
                    return self.fail(open, "an operand is missing", "escape the operator");
                }
                return Ok(self.spanned(start, ClassKind::Union(items)));
            }
            let item = if self.is_at_nested_class() {
                self.bump();
                self.alt_bracket(here)?
            } else {
                self.class_range(&mut items)?
            };
            items.push(item);
        }
    }
}
