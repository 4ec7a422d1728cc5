//! Parses what follows a backslash.

use super::ast::{Assertion, AstKind, ClassKind, Literal, Special, Target, WordEdge};
use super::cursor::Parser;
use crate::dialect::grammar::{BRACED_BOUNDARIES, BoundaryBraces, Escape, IdentityEscapes};
use crate::error::{ErrorKind, Result};
use crate::unicode::character_named;

pub fn plain(c: char) -> AstKind {
    AstKind::Literal(Literal::of(c))
}

impl<'p> Parser<'p> {
    /// The backslash at `start` has been read. In a class the result is a literal or a class.
    pub fn escape(&mut self, start: usize, in_class: bool) -> Result<AstKind> {
        let Some(letter) = self.peek() else {
            return self.fail(start, "the pattern ends in a backslash", "write \\\\ to match one");
        };
        if letter.is_ascii_digit() {
            return self.digit_escape(start, in_class);
        }
        self.bump();
        if in_class && self.grammar.plain_in_class.contains(letter) {
            return Ok(plain(letter));
        }
        if in_class && letter == 'b' && self.grammar.backspace_in_class {
            return Ok(plain('\x08'));
        }
        let kind = match self.grammar.escape(letter) {
            Some(escape) if self.grammar.identity_escapes == IdentityEscapes::Anything => {
                self.escape_or_its_letter(escape, letter, start, in_class)?
            }
            Some(escape) => self.known_escape(escape, start, in_class)?,
            None if self.grammar.may_escape(letter, in_class) => plain(letter),
            None => return self.foreign(start, &format!("escape \\{}", letter.escape_debug())),
        };
        match kind {
            AstKind::Literal(_) | AstKind::Class(_) => Ok(kind),
            _ if in_class => {
                self.fail(start, "this cannot stand in a class", "move it out of the brackets")
            }
            _ => Ok(kind),
        }
    }

    /// Reads an escape in a grammar where one that is incomplete or out of place is no error.
    fn escape_or_its_letter(
        &mut self,
        escape: Escape,
        letter: char,
        start: usize,
        in_class: bool,
    ) -> Result<AstKind> {
        let after_letter = self.at;
        match escape {
            Escape::NamedRef(..) if self.census.has_names => {
                return self.known_escape(escape, start, in_class);
            }
            Escape::NamedRef(..) => return Ok(plain(letter)),
            Escape::Assertion(_) if in_class => return Ok(plain(letter)),
            Escape::ControlLetter => {
                let is_control = |c: &char| {
                    c.is_ascii_alphabetic() || in_class && (c.is_ascii_digit() || *c == '_')
                };
                let Some(c) = self.peek().filter(is_control) else {
                    // The backslash stands for itself, and the `c` is read again.
                    self.at = start + 1;
                    return Ok(plain('\\'));
                };
                self.bump();
                return Ok(plain((c as u8 % 32).into()));
            }
            _ => {}
        }
        match self.known_escape(escape, start, in_class) {
            Err(error) if error.kind() == ErrorKind::Syntax => {
                self.at = after_letter;
                Ok(plain(letter))
            }
            outcome => outcome,
        }
    }

    fn known_escape(&mut self, escape: Escape, start: usize, in_class: bool) -> Result<AstKind> {
        Ok(match escape {
            Escape::Char(c) => plain(c),
            Escape::Assertion(Assertion::Word(WordEdge::Neither))
                if self.grammar.non_boundary_refuses_name =>
            {
                if self.boundary_name(start)?.is_some() {
                    return self.fail(start, "\\B takes no name", "write \\b");
                }
                AstKind::Assertion(Assertion::Word(WordEdge::Neither))
            }
            Escape::Assertion(assertion) => AstKind::Assertion(assertion),
            Escape::BracedBoundary => AstKind::Assertion(Assertion::Word(
                self.boundary_name(start)?.unwrap_or(WordEdge::Either),
            )),
            Escape::Special(special) => AstKind::Special(special),
            Escape::Perl(class, negated) => {
                AstKind::Class(Box::new(self.spanned(start, ClassKind::Perl { class, negated })))
            }
            Escape::Property(negated) => {
                let name = self.property_name(start)?;
                AstKind::Class(Box::new(self.spanned(start, ClassKind::Property { name, negated })))
            }
            Escape::Hex(width) => self.hex(start, width)?,
            Escape::ShortHex | Escape::ShortHexByte if self.eat("{") => {
                self.braced_number(start, 16)?
            }
            Escape::ShortHex | Escape::ShortHexByte => match self.digits(16, 2) {
                Some(0x80..) if escape == Escape::ShortHexByte => {
                    return self.unsupported(start, "a byte in a text");
                }
                value => self.code_point(start, value, true)?,
            },
            Escape::FixedHex(width) => {
                let value = self.exact_digits(width);
                self.code_point(start, value, width == 2)?
            }
            Escape::Utf16(takes_braces) => self.utf16(start, takes_braces, in_class)?,
            Escape::ControlLetter => match self.bump() {
                Some(c) if c.is_ascii_alphabetic() => plain((c as u8 % 32).into()),
                _ => return self.fail(start, "\\c needs a letter", "write \\cA"),
            },
            Escape::BracedOctal if self.eat("{") => self.braced_number(start, 8)?,
            Escape::BracedOctal => return self.fail(start, "\\o needs braces", "write \\o{101}"),
            Escape::Control => match self.bump() {
                Some(c @ ' '..='~') => plain((c.to_ascii_uppercase() as u8 ^ 0x40).into()),
                _ => {
                    return self.fail(start, "\\c needs a printable ASCII character", "write \\cA");
                }
            },
            Escape::NamedRef(openers, numbers) => {
                let target = self.delimited(start, openers, numbers)?;
                AstKind::Backref(self.readable(start, target)?)
            }
            Escape::CallOrRef(refers) => self.call_or_ref(start, refers)?,
            Escape::NotNewlineOrCodePoint => self.not_newline(start)?,
            Escape::CharacterName => plain(self.named_character(start)?),
            Escape::Unsupported(_) if in_class => AstKind::Dot,
            Escape::Unsupported(what) => return self.unsupported(start, what),
        })
    }

    fn named_character(&mut self, start: usize) -> Result<char> {
        let name = if self.eat("{") { self.take_while(|c| c != '}') } else { "" };
        match character_named(name) {
            Some(c) if self.eat("}") => Ok(c),
            _ => self.fail(start, "this names no character", "write it like \\N{DIGIT ONE}"),
        }
    }

    fn not_newline(&mut self, start: usize) -> Result<AstKind> {
        let after = self.at;
        if self.eat("{") {
            self.skip_blanks();
            if self.wide && self.eat("U+") {
                if self.rest().starts_with([' ', '\t']) {
                    return self.fail(start, "a blank follows U+", "write it like \\N{U+41}");
                }
                return self.braced_number(start, 16);
            }
            self.at = after;
            if self.count()?.is_none() {
                return self.foreign(start, "characters by name");
            }
        }
        self.at = after;
        Ok(AstKind::Special(Special::NotNewline))
    }

    /// Reads `{start}` or its kin, and leaves a count alone.
    fn boundary_name(&mut self, start: usize) -> Result<Option<WordEdge>> {
        let after = self.at;
        if self.grammar.space_before_boundary_name {
            self.skip_ignored()?;
        }
        let braced = self.eat("{");
        self.skip_ignored()?;
        let is_name_part = |c: char| c.is_ascii_alphabetic() || c == '-';
        let is_count = |c: char| match self.grammar.boundary_braces {
            BoundaryBraces::NameIfLetter => !is_name_part(c),
            BoundaryBraces::NameUnlessCount => c.is_ascii_digit() || c == ',',
        };
        if !braced || self.peek().is_some_and(is_count) {
            self.at = after;
            return Ok(None);
        }
        let mut name = String::new();
        while self.peek().is_some_and(is_name_part) {
            name += self.take_while(is_name_part);
            self.skip_ignored()?;
        }
        match BRACED_BOUNDARIES.iter().find(|known| known.0 == name) {
            Some(&(_, edge)) if self.eat("}") => Ok(Some(edge)),
            _ => self.fail(
                start,
                "this is no kind of boundary",
                "use start, end, start-half or end-half",
            ),
        }
    }

    fn property_name(&mut self, start: usize) -> Result<String> {
        let spaced = self.grammar.space_in_property_names;
        let next = |parser: &mut Self| {
            if spaced {
                parser.skip_extended_space();
            }
            parser.bump()
        };
        let mut name = String::new();
        match next(self) {
            Some('{') => loop {
                match next(self) {
                    Some('}') => return Ok(name),
                    Some(c) => name.push(c),
                    None => return self.fail(start, "this property is never closed", "add }"),
                }
            },
            Some(c) if c.is_ascii_alphabetic() && self.grammar.bare_property_letter => Ok(c.into()),
            _ => self.fail(start, "this names no property", "write it like \\p{L}"),
        }
    }

    fn call_or_ref(&mut self, start: usize, refers: bool) -> Result<AstKind> {
        match self.peek() {
            Some('<' | '\'') => match self.delimited(start, "<'", true)? {
                Target::Name(name) if matches!(&*name, "+" | "-") => {
                    self.fail(start, "this sign has no number", "write it like \\g<-1>")
                }
                target => Ok(AstKind::Call(target)),
            },
            Some('{') if refers => Ok(AstKind::Backref(self.delimited(start, "{", true)?)),
            Some(c) if refers || c.is_ascii_digit() => match self.group_number(start)? {
                Some(number) if refers => Ok(AstKind::Backref(Target::Number(number))),
                Some(number) => Ok(AstKind::Call(Target::Number(number))),
                None => {
                    self.fail(start, "this names no group", "write it like \\g{1} or \\g<name>")
                }
            },
            _ => self.fail(start, "this names no group", "write it like \\g<1>"),
        }
    }
}
