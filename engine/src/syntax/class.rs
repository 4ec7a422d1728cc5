//! Parses bracketed classes.

use super::ast::{AstKind, Class, ClassKind, Literal, SetOp};
use super::cursor::Parser;
use crate::dialect::grammar::{
    ClassSpace, DashBesideClass, POSIX_NAMES, PosixClasses, Quoting, SetOperations,
};
use crate::dialect::options::Flag;
use crate::error::{Error, Result};
use crate::unicode::set::write_unit;

const OPERATORS: [(&str, SetOp); 3] =
    [("&&", SetOp::Intersection), ("--", SetOp::Difference), ("~~", SetOp::SymmetricDifference)];

/// The operators of `(?[..])`, the loosest first.
const EXTENDED_OPERATORS: [&[(&str, SetOp)]; 2] = [
    &[
        ("+", SetOp::Union),
        ("|", SetOp::Union),
        ("-", SetOp::Difference),
        ("^", SetOp::SymmetricDifference),
    ],
    &[("&", SetOp::Intersection)],
];

pub fn single(literal: Literal) -> ClassKind {
    ClassKind::Range(literal, literal)
}

pub fn unclosed(open: usize) -> Error {
    Error::syntax(open..open + 1, "this class is never closed", "add ], or write \\[")
}

impl Parser<'_> {
    /// The bracket at `start`, which is in no other, has been read.
    pub fn outer_bracket(&mut self, start: usize) -> Result<Class> {
        if self.grammar.bare_posix_is_error && posix_length(&self.text[start..]).is_some() {
            return self.fail(
                start,
                "a POSIX class must stand in a class",
                "write it like [[:alpha:]]",
            );
        }
        match self.grammar.set_operations {
            _ if self.flags.has(Flag::AltExtendedClasses) => self.alt_bracket(start),
            SetOperations::Strict => self.strict_bracket(start),
            _ => self.bracket(start),
        }
    }

    /// The operator that comes next, if the grammar has it.
    fn next_operator(&self) -> Option<SetOp> {
        let known = match self.grammar.set_operations {
            _ if self.quoted => &[],
            SetOperations::None => &[],
            SetOperations::Intersection => &OPERATORS[..1],
            SetOperations::All | SetOperations::Strict => &OPERATORS[..],
        };
        known.iter().find(|(spelling, _)| self.rest().starts_with(spelling)).map(|&(_, op)| op)
    }

    fn bracket(&mut self, start: usize) -> Result<Class> {
        self.nested(|parser| {
            parser.skip_in_class();
            let negated = !parser.quoted && parser.eat("^");
            let inner_start = parser.at;
            let first = parser.class_union(start, true)?;
            let mut rest = Vec::new();
            while let Some(op) = parser.next_operator() {
                parser.at += 2;
                rest.push((op, parser.class_union(start, false)?));
            }
            let inner = Box::new(parser.operations(inner_start, first, rest));
            parser.bump();
            Ok(parser.spanned(start, ClassKind::Bracket { inner, negated }))
        })
    }

    pub fn operations(&self, start: usize, first: Class, rest: Vec<(SetOp, Class)>) -> Class {
        if rest.is_empty() {
            first
        } else {
            self.spanned(start, ClassKind::Operations(Box::new(first), rest))
        }
    }

    /// Reads items up to an operator or the closing bracket. If `leading`, there is at least one.
    fn class_union(&mut self, open: usize, leading: bool) -> Result<Class> {
        let start = self.at;
        let leading = leading && !self.empty_classes;
        let mut items = Vec::new();
        let mut only_dashes = leading && !self.grammar.leading_symbol_starts_range;
        loop {
            self.skip_in_class();
            let here = self.at;
            let at_operator = self.next_operator().is_some();
            match self.peek() {
                None => return Err(unclosed(open)),
                // A leading `]` or `-` that is a literal and starts no range.
                Some(c @ ('-' | ']')) if only_dashes && (c == '-' || items.is_empty()) => {
                    self.bump();
                    only_dashes = c == '-';
                    items
                        .push(self.spanned(here, single(Literal { value: c.into(), byte: false })));
                    continue;
                }
                Some(']') if !(self.quoted || leading && items.is_empty()) => break,
                Some(_) if at_operator => break,
                Some(_) => only_dashes = false,
            }
            let item = self.class_range(&mut items)?;
            items.push(item);
        }
        Ok(self.spanned(start, ClassKind::Union(items)))
    }

    pub fn class_range(&mut self, items: &mut Vec<Class>) -> Result<Class> {
        let start = self.at;
        let nests = self.grammar.set_operations != SetOperations::None && !self.quoted;
        if !self.quoted
            && self.grammar.posix_classes == PosixClasses::KnownNames
            && let Some(posix) = self.known_posix()
        {
            return Ok(posix);
        }
        if nests && self.peek() == Some('[') {
            self.bump();
            return self.bracket(start);
        }
        if self.grammar.posix_classes == PosixClasses::AnyText
            && let Some(posix) = self.strict_posix(far_posix_length)?
        {
            return Ok(posix);
        }
        let mut low = self.class_atom(items)?;
        let is_named = |class: &Class| !matches!(class.kind, ClassKind::Range(..));
        let dash_rule = self.grammar.dash_beside_class;
        if is_named(&low) && dash_rule == DashBesideClass::LiteralAfter {
            return Ok(low);
        }
        while self.range_dash() {
            let dash = self.spanned(self.at - 1, single(Literal::of('-')));
            let mut bytes = Vec::new();
            let last = self.class_atom(&mut bytes)?;
            if dash_rule == DashBesideClass::Literal && (is_named(&low) || is_named(&last)) {
                items.extend([low, dash]);
                if bytes.is_empty() {
                    return Ok(last);
                }
                items.append(&mut bytes);
                low = last;
                continue;
            }
            if bytes.is_empty() {
                return self.range(start, low, last);
            }
            // A character that is several bytes ends a range with its first, and may start
            // another with its last.
            items.push(self.range(start, low, bytes.remove(0))?);
            items.append(&mut bytes);
            low = last;
        }
        Ok(low)
    }

    /// Reads a dash, unless it is a literal.
    fn range_dash(&mut self) -> bool {
        self.skip_in_class();
        let dash = self.at;
        if self.quoted || self.is_at_alt_syntax() || !self.eat("-") {
            return false;
        }
        self.skip_in_class();
        let (rest, nests) = (self.rest(), self.grammar.set_operations == SetOperations::All);
        let ends = !self.quoted && (rest.starts_with(']') || nests && rest.starts_with('-'));
        if ends || self.is_at_alt_syntax() || self.peek().is_none() {
            (self.at, self.quoted) = (dash, false);
            return false;
        }
        true
    }

    pub fn range(&self, start: usize, low: Class, high: Class) -> Result<Class> {
        match (low.kind, high.kind) {
            (ClassKind::Range(low, _), ClassKind::Range(high, _)) if low.value <= high.value => {
                Ok(self.spanned(start, ClassKind::Range(low, high)))
            }
            (ClassKind::Range(low, _), ClassKind::Range(high, _)) => {
                let mut mend = String::from("write ");
                let _ = write_unit(&mut mend, high.value);
                mend.push('-');
                let _ = write_unit(&mut mend, low.value);
                self.fail(start, "this range runs backwards", &mend)
            }
            _ => self.fail(start, "a range needs a character at each end", "write \\- for a dash"),
        }
    }

    /// Reads one item. A character that is several leaves all but its last in `items`.
    fn class_atom(&mut self, items: &mut Vec<Class>) -> Result<Class> {
        let start = self.at;
        if !self.quoted
            && self.grammar.posix_classes == PosixClasses::AnyName
            && let Some(posix) = self.strict_posix(posix_length)?
        {
            return Ok(posix);
        }
        let c = match self.bump().unwrap_or_default() {
            '\\' if !self.quoted => match self.wide_symbol() {
                Some(c) => c,
                None => return self.class_escape(start),
            },
            c => c,
        };
        let c = self.composed_member(c);
        if let Some([first, second]) = Literal::of(c).halves().filter(|_| self.grammar.code_units) {
            items.push(self.spanned(start, single(first)));
            return Ok(self.spanned(start, single(second)));
        }
        let last = self.literal(c, |byte| items.push(self.spanned(start, single(byte))));
        Ok(self.spanned(start, single(last)))
    }

    pub fn class_escape(&mut self, start: usize) -> Result<Class> {
        match self.escape(start, true)? {
            AstKind::Class(class) => Ok(*class),
            AstKind::Literal(literal) => Ok(self.spanned(start, single(literal))),
            _ => self.fail(start, "this cannot stand in a class", "move it out of the brackets"),
        }
    }

    pub fn skip_in_class(&mut self) {
        loop {
            let start = self.at;
            if self.grammar.quoting == Quoting::Anywhere {
                self.skip_quote_marks();
            }
            match self.grammar.class_space {
                _ if self.quoted => return,
                ClassSpace::WithX => self.skip_extended_space(),
                ClassSpace::WithXx if self.flags.has(Flag::ExtendedClasses) => self.skip_blanks(),
                _ => {}
            }
            if self.at == start {
                return;
            }
        }
    }

    /// Reads `[:name:]` if the name is known.
    fn known_posix(&mut self) -> Option<Class> {
        let start = self.at;
        let rest = self.rest().strip_prefix("[:")?;
        let negated = rest.starts_with('^');
        let rest = &rest[usize::from(negated)..];
        let is_next = |name: &&&str| rest.strip_prefix(**name).is_some_and(|r| r.starts_with(":]"));
        let name = POSIX_NAMES.iter().find(is_next)?;
        self.at += name.len() + 4 + usize::from(negated);
        Some(self.spanned(start, ClassKind::Posix { name: (*name).to_owned(), negated }))
    }

    /// As `known_posix`, but anything else that looks like a POSIX item is an error.
    fn strict_posix(&mut self, length_of: fn(&str) -> Option<usize>) -> Result<Option<Class>> {
        let start = self.at;
        match (length_of(self.rest()), self.known_posix()) {
            (Some(length), None) => {
                self.at += length;
                self.fail(
                    start,
                    "this is no POSIX class",
                    &format!("use one of {}", POSIX_NAMES.join(" ")),
                )
            }
            (_, posix) => Ok(posix),
        }
    }

    /// `(?[` has been read.
    pub fn extended_class(&mut self, start: usize) -> Result<Class> {
        let outer = self.flags;
        self.flags.set(Flag::ExtendedClasses, true);
        self.flags.set(Flag::AltExtendedClasses, false);
        self.empty_classes = false;
        let inner = self.nested(|parser| parser.set_expression(0))?;
        (self.flags, self.empty_classes) = (outer, self.grammar.empty_classes);
        if self.eat("])") {
            Ok(self.spanned(start, ClassKind::Extended(Box::new(inner))))
        } else {
            self.fail(self.at, "an operator or the end of the class is missing", "add + or ])")
        }
    }

    fn set_expression(&mut self, level: usize) -> Result<Class> {
        let Some(operators) = EXTENDED_OPERATORS.get(level) else { return self.set_operand() };
        let start = self.at;
        let first = self.set_expression(level + 1)?;
        let mut rest = Vec::new();
        loop {
            self.skip_in_class();
            let found = operators.iter().find(|(spelling, _)| !self.quoted && self.eat(spelling));
            let Some(&(_, op)) = found else { return Ok(self.operations(start, first, rest)) };
            rest.push((op, self.set_expression(level + 1)?));
        }
    }

    fn set_operand(&mut self) -> Result<Class> {
        self.skip_in_class();
        let start = self.at;
        if !self.quoted
            && let Some(posix) = self.strict_posix(posix_length)?
        {
            return Ok(posix);
        }
        match self.bump().filter(|_| !self.quoted) {
            Some('!') => {
                let inner = self.nested(Self::set_operand)?;
                Ok(self.spanned(start, ClassKind::Not(Box::new(inner))))
            }
            Some('(') => {
                let inner = self.nested(|parser| parser.set_expression(0))?;
                if self.eat(")") {
                    Ok(inner)
                } else {
                    self.fail(start, "this group is never closed", "add )")
                }
            }
            Some('[') => self.bracket(start),
            Some('\\') => self.class_atom_after_backslash(start),
            _ => self.fail(start, "an operand is missing", "put characters in brackets, like [a]"),
        }
    }

    fn class_atom_after_backslash(&mut self, start: usize) -> Result<Class> {
        match self.wide.then(|| self.wide_symbol()).flatten() {
            Some(c) => Ok(self.spanned(start, single(Literal { value: c.into(), byte: false }))),
            None => self.class_escape(start),
        }
    }
}

/// The length of the `[:..:]`, `[. .]` or `[=..=]` that `text` starts with, as PCRE2 sees one.
pub fn posix_length(text: &str) -> Option<usize> {
    let [b'[', mark @ (b':' | b'.' | b'='), rest @ ..] = text.as_bytes() else { return None };
    let mut index = 0;
    while let Some(&[first, second]) = rest.get(index..index + 2) {
        match (first, second) {
            (b'\\', b']' | b'\\') => index += 1,
            (b']', _) => return None,
            (b'[', _) if second == *mark => return None,
            (_, b']') if first == *mark => return Some(index + 4),
            _ => {}
        }
        index += 1;
    }
    None
}

/// The length of the `[:..:]` that `text` starts with, as RE2 sees one.
fn far_posix_length(text: &str) -> Option<usize> {
    Some(text.strip_prefix("[:")?.find(":]")? + 4)
}
