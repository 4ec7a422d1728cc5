//! Parses the classes of ECMAScript's `v` flag.
//!
//! One pair of brackets holds a union, or operands that one kind of operator joins. Most symbols
//! must be escaped, so that the standard can give them a meaning later.

use super::ast::{Class, ClassKind, Literal, SetOp};
use super::class::{single, unclosed};
use super::cursor::Parser;
use crate::error::Result;
use crate::unicode::emoji::EmojiKind;

const OPERATORS: [(&str, SetOp); 2] = [("&&", SetOp::Intersection), ("--", SetOp::Difference)];
const RESERVED: &str = "()[]{}/-|";
const RESERVED_WHEN_DOUBLED: &str = "&!#$%*+,.:;<=>?@^`~";

impl Parser<'_> {
    /// The bracket at `start` has been read.
    pub fn strict_bracket(&mut self, start: usize) -> Result<Class> {
        self.nested(|parser| {
            let negated = parser.eat("^");
            let inner = Box::new(parser.strict_contents(start)?);
            if !parser.eat("]") {
                return parser.fail(
                    start,
                    "this class mixes operators",
                    "nest one class in another",
                );
            } else if negated && may_hold_strings(&inner) {
                return parser.fail(
                    start,
                    "a class with strings cannot be negated",
                    "remove the ^",
                );
            }
            Ok(parser.spanned(start, ClassKind::Bracket { inner, negated }))
        })
    }

    fn strict_contents(&mut self, open: usize) -> Result<Class> {
        let (start, mut items) = (self.at, Vec::new());
        while !self.rest().starts_with(']') {
            let item_start = self.at;
            let item = self.strict_operand(open)?;
            let operator = OPERATORS.iter().find(|(spelling, _)| self.rest().starts_with(spelling));
            match operator {
                Some(&operator) if items.is_empty() => {
                    return self.strict_chain(open, item, operator);
                }
                None if self.eat("-") => {
                    let high = self.strict_operand(open)?;
                    items.push(self.range(item_start, item, high)?);
                }
                _ => items.push(item),
            }
        }
        Ok(self.spanned(start, ClassKind::Union(items)))
    }

    fn strict_chain(
        &mut self,
        open: usize,
        first: Class,
        (spelling, op): (&str, SetOp),
    ) -> Result<Class> {
        let mut rest = Vec::new();
        while self.eat(spelling) {
            if op == SetOp::Intersection && self.eat("&") {
                return self.fail(self.at - 3, "this operator is too long", "write && or &&\\&");
            }
            rest.push((op, self.strict_operand(open)?));
        }
        Ok(self.operations(first.span.start, first, rest))
    }

    fn strict_operand(&mut self, open: usize) -> Result<Class> {
        let start = self.at;
        if self.eat("[") {
            self.strict_bracket(start)
        } else if self.eat("\\q{") {
            self.strings(open, start)
        } else {
            self.strict_atom(open)
        }
    }

    /// Reads a character or a named class.
    fn strict_atom(&mut self, open: usize) -> Result<Class> {
        let start = self.at;
        match self.bump().ok_or_else(|| unclosed(open))? {
            '\\' => self.class_escape(start),
            c if RESERVED.contains(c)
                || RESERVED_WHEN_DOUBLED.contains(c) && self.peek() == Some(c) =>
            {
                self.fail(start, "this is reserved in a class", &format!("write \\{c}"))
            }
            c => {
                let member = self.composed_member(c);
                Ok(self.spanned(start, single(Literal::of(member))))
            }
        }
    }

    /// `\q{` has been read.
    fn strings(&mut self, open: usize, start: usize) -> Result<Class> {
        let (mut strings, mut current) = (Vec::new(), Vec::new());
        while !self.eat("}") {
            if self.eat("|") {
                strings.push(std::mem::take(&mut current));
            } else if let ClassKind::Range(literal, _) = self.strict_atom(open)?.kind {
                current.push(literal);
            } else {
                return self.fail(start, "a string holds only characters", "move the class out");
            }
        }
        strings.push(current);
        Ok(self.spanned(start, ClassKind::Strings(strings)))
    }
}

/// The standard decides this by the syntax alone, so `[^\q{ab}--\q{ab}]` is an error.
fn may_hold_strings(class: &Class) -> bool {
    match &class.kind {
        ClassKind::Strings(strings) => strings.iter().any(|string| string.len() != 1),
        ClassKind::Property { name, .. } => EmojiKind::named(name).is_some(),
        ClassKind::Operations(first, rest) if rest[0].0 == SetOp::Difference => {
            may_hold_strings(first)
        }
        ClassKind::Operations(..) => class.children().into_iter().all(may_hold_strings),
        _ => class.children().into_iter().any(may_hold_strings),
    }
}
