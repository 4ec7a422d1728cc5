//! Prints a tree in one of POSIX's notations.
//!
//! The tree of a POSIX pattern parses back to itself. Any other is printed as nearly as can be: every
//! group captures, and what POSIX lacks is left out.

use std::collections::HashMap;

use super::{needs_backslash, operator};
use crate::dialect::grammar::{Escape, Grammar, Notation};
use crate::syntax::ast::{
    Assertion, Ast, AstKind, AstRepeat, Class, ClassKind, Group, Literal, Perl, Target,
};

pub fn print(root: &Ast, grammar: &'static Grammar) -> String {
    let mut printer = Printer { out: Vec::new(), grammar, groups: 0, numbers: HashMap::new() };
    printer.ast(root);
    String::from_utf8_lossy(&printer.out).into_owned()
}

struct Printer {
    /// Bytes, since each of a character's may be a literal of its own.
    out: Vec<u8>,
    grammar: &'static Grammar,
    groups: u32,
    /// The number that each capturing group of the tree has in the text.
    numbers: HashMap<u32, u32>,
}

impl Printer {
    fn put(&mut self, text: &str) {
        self.out.extend(text.bytes());
    }

    fn operator(&mut self, symbol: char) {
        self.put(&operator(self.grammar.notation, symbol));
    }

    fn escape(&mut self, escape: Escape) {
        if let Some((letter, _)) = self.grammar.all_escapes().find(|known| known.1 == escape) {
            self.put(&format!("\\{letter}"));
        }
    }

    fn character(&mut self, Literal { value, byte }: Literal) {
        match char::from_u32(value) {
            Some(c) if !byte => self.put(c.encode_utf8(&mut [0; 4])),
            _ => self.out.push(value as u8),
        }
    }

    fn ast(&mut self, ast: &Ast) {
        match &ast.kind {
            AstKind::Literal(literal) => {
                if char::from_u32(literal.value)
                    .is_some_and(|c| needs_backslash(c, self.grammar.notation))
                {
                    self.put("\\");
                }
                self.character(*literal);
            }
            AstKind::Dot => self.put("."),
            AstKind::Assertion(Assertion::Caret) => self.put("^"),
            AstKind::Assertion(Assertion::Dollar) => self.put("$"),
            AstKind::Assertion(assertion) => self.escape(Escape::Assertion(*assertion)),
            AstKind::Class(class) => self.class(class),
            AstKind::Group(group, body) => {
                self.groups += 1;
                if let Group::Capture(number) = group {
                    self.numbers.insert(*number, self.groups);
                }
                self.operator('(');
                self.ast(body);
                self.operator(')');
            }
            AstKind::Repeat(repeat, body) => {
                self.ast(body);
                self.quantifier(*repeat);
            }
            AstKind::Alternation(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    if index > 0 {
                        self.operator('|');
                    }
                    self.ast(branch);
                }
            }
            AstKind::Backref(Target::Number(number)) => {
                self.put(&format!("\\{}", self.numbers.get(number).unwrap_or(number)));
            }
            _ => ast.children().into_iter().for_each(|child| self.ast(child)),
        }
    }

    fn quantifier(&mut self, AstRepeat { min, max, .. }: AstRepeat) {
        let has_symbols =
            self.grammar.notation == Notation::Extended || self.grammar.gnu_extensions;
        let count = match (min, max) {
            (0, None) => return self.put("*"),
            (1, None) if has_symbols => return self.operator('+'),
            (0, Some(1)) if has_symbols => return self.operator('?'),
            (_, None) => format!("{min},"),
            (_, Some(max)) if max == min => min.to_string(),
            (_, Some(max)) => format!("{min},{max}"),
        };
        self.operator('{');
        self.put(&count);
        self.operator('}');
    }

    fn class(&mut self, class: &Class) {
        let (inner, negated) = match &class.kind {
            &ClassKind::Perl { class: class @ (Perl::Word | Perl::Space), negated } => {
                return self.escape(Escape::Perl(class, negated));
            }
            ClassKind::Bracket { inner, negated } => (&**inner, *negated),
            _ => (class, false),
        };
        self.put(if negated { "[^" } else { "[" });
        let opened = self.out.len();
        let items = if let ClassKind::Union(items) = &inner.kind {
            items
        } else {
            std::slice::from_ref(inner)
        };
        for (index, item) in items.iter().enumerate() {
            let (is_first, is_last) = (index == 0, index + 1 == items.len());
            match &item.kind {
                &ClassKind::Range(low, high) => {
                    let is_single = low == high;
                    let is_plain = |c| match c {
                        ']' => is_first,
                        '^' => !is_first || negated,
                        '-' => is_first || is_last && is_single,
                        _ => true,
                    };
                    self.member(low, opened, is_plain);
                    if !is_single {
                        self.put("-");
                        self.member(high, opened, |c| c != ']');
                    }
                }
                ClassKind::Posix { name, .. } => self.put(&format!("[:{name}:]")),
                ClassKind::Perl { class: Perl::Digit, .. } => self.put("[:digit:]"),
                ClassKind::Perl { class: Perl::Space, .. } => self.put("[:space:]"),
                _ => self.put("[:alnum:]"),
            }
        }
        self.put("]");
    }

    /// A character in brackets, as a collating symbol where it would otherwise be syntax. The first
    /// member is at `opened`.
    fn member(&mut self, literal: Literal, opened: usize, is_plain: impl Fn(char) -> bool) {
        let c = char::from_u32(literal.value).unwrap_or_default();
        let joins_a_bracket = ":=.".contains(c) && self.out[opened..].ends_with(b"[");
        if is_plain(c) && !joins_a_bracket {
            self.character(literal);
        } else {
            self.put(&format!("[.{c}.]"));
        }
    }
}
