//! Parses POSIX's bracket expressions, in which a backslash is a character like any other.

use crate::dialect::grammar::POSIX_NAMES;
use crate::error::{Error, Result};
use crate::syntax::ast::{Class, ClassKind, Openness};
use crate::syntax::class::single;
use crate::syntax::cursor::Parser;

/// Perl added these to the standard's names.
const PERLS_NAMES: [&str; 2] = ["ascii", "word"];

/// What stands between the brackets, apart from the dash of a range.
enum Element {
    /// Written as itself, or as a collating symbol like `[.-.]`.
    Character(char),
    /// `[=a=]`. It is just that character, unless the locale says otherwise.
    Equivalents(char),
    Named(String),
}

impl Parser<'_> {
    /// The bracket at `open` has been read.
    pub(super) fn posix_bracket(&mut self, open: usize) -> Result<Class> {
        let negated = self.eat("^");
        let (first, mut items) = (self.at, Vec::new());
        while self.at == first || !self.rest().starts_with(']') {
            let start = self.at;
            let is_inner_dash = start > first && self.is_at_dash_of_range();
            let low = self.element(open)?;
            if is_inner_dash {
                return self.undefined(start, "a dash that is neither first, last nor in a range");
            }
            let kind = match low {
                _ if self.is_at_dash_of_range() => {
                    self.bump();
                    let high = self.element(open)?;
                    self.posix_range(start, low, high)?
                }
                Element::Named(name) => ClassKind::Posix { name, negated: false },
                Element::Character(c) | Element::Equivalents(c) => {
                    single(self.literal(c, |byte| items.push(self.spanned(start, single(byte)))))
                }
            };
            items.push(self.spanned(start, kind));
        }
        let inner = Box::new(self.spanned(first, ClassKind::Union(items)));
        self.bump();
        Ok(self.spanned(open, ClassKind::Bracket { inner, negated }))
    }

    fn is_at_dash_of_range(&self) -> bool {
        self.rest().strip_prefix('-').is_some_and(|rest| !rest.is_empty() && !rest.starts_with(']'))
    }

    fn posix_range(&mut self, start: usize, low: Element, high: Element) -> Result<ClassKind> {
        let (Element::Character(low), Element::Character(high)) = (low, high) else {
            return self.undefined(start, "a range that ends in a class");
        };
        if !(low.is_ascii() && high.is_ascii()) {
            if !self.wide || low > high {
                return self.undefined(start, "this range beyond ASCII");
            }
            self.leave_open(Openness::Everywhere);
        } else if low > high {
            return self.fail(start, "this range runs backwards", "put the lesser character first");
        }
        Ok(ClassKind::Range(self.literal(low, drop), self.literal(high, drop)))
    }

    fn element(&mut self, open: usize) -> Result<Element> {
        let start = self.at;
        let unclosed =
            || Error::syntax(open..open + 1, "this class is never closed", "add ], or write \\[");
        let c = self.bump().ok_or_else(unclosed)?;
        let c = self.composed_member(c);
        let Some(mark) = self.peek().filter(|&mark| c == '[' && ":=.".contains(mark)) else {
            return Ok(Element::Character(c));
        };
        self.bump();
        let (name, _) = self.rest().split_once(&format!("{mark}]")).ok_or_else(unclosed)?;
        self.at += name.len() + 2;
        if mark != '.' {
            self.leave_open(Openness::BeyondAscii);
        }
        if mark == ':' {
            let mut names = POSIX_NAMES.to_vec();
            names.retain(|known| !PERLS_NAMES.contains(known));
            return if names.contains(&name) {
                Ok(Element::Named(name.to_owned()))
            } else {
                self.fail(
                    start,
                    "this is no POSIX class",
                    &format!("use one of {}", names.join(" ")),
                )
            };
        }
        match name.parse::<char>().ok().filter(char::is_ascii) {
            Some(c) if mark == '.' => Ok(Element::Character(c)),
            Some(c) => Ok(Element::Equivalents(c)),
            None => self.undefined(start, "an element that only a locale can name"),
        }
    }
}
