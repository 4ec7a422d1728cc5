//! Parses what follows a backslash, and the references to groups.

use super::ast::{Assertion, ClassKind, Kind, Literal, Special, Target, WordEdge};
use super::cursor::Parser;
use crate::dialect::grammar::{BRACED_BOUNDARIES, BoundaryBraces, Digits, Escape, NameCharacters};
use crate::error::{Error, Result};
use crate::unicode::Property;

fn plain(c: char) -> Kind {
    Kind::Literal(Literal { value: c.into(), byte: false })
}

fn is_letter_or_decimal_digit(c: char) -> bool {
    let is_in =
        |category| Property::find("gc", category).is_some_and(|p| p.set().contains(c.into()));
    c.is_ascii_alphanumeric() || !c.is_ascii() && (is_in("l") || is_in("nd"))
}

impl<'p> Parser<'p> {
    /// The backslash at `start` has been read. In a class the result is a literal or a class.
    pub fn escape(&mut self, start: usize, in_class: bool) -> Result<Kind> {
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
            Some(escape) => self.known_escape(escape, start, in_class)?,
            None if letter.is_ascii() && !letter.is_ascii_alphabetic() => plain(letter),
            None => return self.foreign(start, &format!("escape \\{}", letter.escape_debug())),
        };
        match kind {
            Kind::Literal(_) | Kind::Class(_) => Ok(kind),
            _ if in_class => {
                self.fail(start, "this cannot stand in a class", "move it out of the brackets")
            }
            _ => Ok(kind),
        }
    }

    fn known_escape(&mut self, escape: Escape, start: usize, in_class: bool) -> Result<Kind> {
        Ok(match escape {
            Escape::Char(c) => plain(c),
            Escape::Assertion(Assertion::Word(WordEdge::Neither))
                if self.grammar.non_boundary_refuses_name =>
            {
                if self.boundary_name(start)?.is_some() {
                    return self.fail(start, "\\B takes no name", "write \\b");
                }
                Kind::Assertion(Assertion::Word(WordEdge::Neither))
            }
            Escape::Assertion(assertion) => Kind::Assertion(assertion),
            Escape::BracedBoundary => Kind::Assertion(Assertion::Word(
                self.boundary_name(start)?.unwrap_or(WordEdge::Either),
            )),
            Escape::Special(special) => Kind::Special(special),
            Escape::Perl(class, negated) => {
                Kind::Class(Box::new(self.spanned(start, ClassKind::Perl { class, negated })))
            }
            Escape::Property(negated) => {
                let name = self.property_name(start)?;
                Kind::Class(Box::new(self.spanned(start, ClassKind::Property { name, negated })))
            }
            Escape::Hex(width) => self.hex(start, width)?,
            Escape::ShortHex if self.eat("{") => self.braced_number(start, 16)?,
            Escape::ShortHex => {
                let value = self.digits(16, 2);
                self.code_point(start, value, true)?
            }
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
                Kind::Backref(self.readable(start, target)?)
            }
            Escape::CallOrRef(refers) => self.call_or_ref(start, refers)?,
            Escape::NotNewlineOrCodePoint => self.not_newline(start)?,
            Escape::Unsupported(_) if in_class => Kind::Dot,
            Escape::Unsupported(what) => return Err(Error::unsupported(what).at(self.since(start))),
        })
    }

    fn digit_escape(&mut self, start: usize, in_class: bool) -> Result<Kind> {
        let (first, after_backslash) = (self.peek().unwrap_or_default(), self.at);
        let number = self.digits(10, usize::MAX).unwrap_or_default();
        let is_reference = match self.grammar.digits {
            Digits::Nothing => return self.foreign(start, "backreferences or octal escapes"),
            Digits::Backref => true,
            Digits::BackrefOrOctal => {
                let fits = number < 10 || first >= '8' || number <= self.last_group.into();
                !in_class && first != '0' && fits
            }
        };
        if is_reference {
            return match in_class {
                true => self.fail(start, "this cannot stand in a class", "write \\x01 for a code"),
                false => Ok(Kind::Backref(Target::Number(number.min(u32::MAX.into()) as u32))),
            };
        }
        self.at = after_backslash;
        match self.digits(8, 3) {
            None => Ok(plain(self.bump().unwrap_or_default())),
            value => self.code_point(start, value, true),
        }
    }

    fn hex(&mut self, start: usize, width: usize) -> Result<Kind> {
        self.skip_within_token()?;
        let braced = self.eat("{");
        let (mut value, mut count) = (0u64, 0);
        while braced || count < width {
            if braced || self.grammar.space_in_fixed_hex {
                self.skip_within_token()?;
            }
            let Some(digit) = self.digits(16, 1) else { break };
            value = value.saturating_mul(16).saturating_add(digit);
            count += 1;
        }
        let fits = self.grammar.longest_braced_hex.is_none_or(|longest| count <= longest);
        let complete = match braced {
            true => count > 0 && fits && self.eat("}"),
            false => count == width,
        };
        let may_be_byte = width == 2 && (!braced || self.grammar.braced_hex_can_be_byte);
        self.code_point(start, complete.then_some(value), may_be_byte)
    }

    fn braced_number(&mut self, start: usize, radix: u32) -> Result<Kind> {
        self.skip_blanks();
        let value = self.digits(radix, usize::MAX);
        self.skip_blanks();
        let closed = self.eat("}");
        self.code_point(start, value.filter(|_| closed), true)
    }

    fn code_point(&self, start: usize, value: Option<u64>, may_be_byte: bool) -> Result<Kind> {
        let Some(value) = value else {
            return self.fail(start, "this escape is incomplete", "write it like \\x41 or \\x{41}");
        };
        let value = u32::try_from(value).ok().filter(|&value| char::from_u32(value).is_some());
        match value {
            Some(value) if self.wide || value <= 0xFF => {
                let byte = may_be_byte && (0x80..=0xFF).contains(&value);
                Ok(Kind::Literal(Literal {
                    value,
                    byte: byte && !(self.grammar.bytewise && self.wide),
                }))
            }
            Some(_) => self.fail(start, "this is more than a byte", "turn Unicode on"),
            None => {
                self.fail(start, "this is not a character", "use at most 10FFFF, outside D800-DFFF")
            }
        }
    }

    fn not_newline(&mut self, start: usize) -> Result<Kind> {
        let after = self.at;
        if self.eat("{") {
            self.skip_blanks();
            if self.wide && self.eat("U+") {
                return self.braced_number(start, 16);
            }
            self.at = after;
            if self.count()?.is_none() {
                return self.foreign(start, "characters by name");
            }
        }
        self.at = after;
        Ok(Kind::Special(Special::NotNewline))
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
            Some(c) if c.is_ascii_alphabetic() => Ok(c.into()),
            _ => self.fail(start, "this names no property", "write it like \\pL or \\p{Greek}"),
        }
    }

    fn call_or_ref(&mut self, start: usize, refers: bool) -> Result<Kind> {
        match self.peek() {
            Some('<' | '\'') => match self.delimited(start, "<'", true)? {
                Target::Name(name) if matches!(&*name, "+" | "-") => {
                    self.fail(start, "this sign has no number", "write it like \\g<-1>")
                }
                target => Ok(Kind::Call(target)),
            },
            Some('{') if refers => Ok(Kind::Backref(self.delimited(start, "{", true)?)),
            Some(c) if refers || c.is_ascii_digit() => match self.group_number(start)? {
                Some(number) if refers => Ok(Kind::Backref(Target::Number(number))),
                Some(number) => Ok(Kind::Call(Target::Number(number))),
                None => {
                    self.fail(start, "this names no group", "write it like \\g{1} or \\g<name>")
                }
            },
            _ => self.fail(start, "this names no group", "write it like \\g<1> or \\g<name>"),
        }
    }

    /// Reads a name or a number between one of the `openers` and its closer.
    pub fn delimited(&mut self, start: usize, openers: &str, numbers: bool) -> Result<Target> {
        let closer = match self.bump().filter(|&c| openers.contains(c)) {
            Some('<') => '>',
            Some('{') => '}',
            Some(quote) => quote,
            None => return self.fail(start, "this names no group", "put the name in <..>"),
        };
        self.target(start, closer, numbers)
    }

    /// Reads a name or a number, and the `closer`.
    pub fn target(&mut self, start: usize, closer: char, numbers: bool) -> Result<Target> {
        if closer == '}' {
            self.skip_blanks();
        }
        let first = self.at;
        if numbers && let Some(number) = self.group_number(start)? {
            if closer == '}' {
                self.skip_blanks();
            }
            if self.bump() == Some(closer) {
                return Ok(Target::Number(number));
            }
            self.at = first;
        }
        let name = self.name(closer)?;
        Ok(match name.parse() {
            Ok(number) if name.bytes().all(|b| b.is_ascii_digit()) => Target::Number(number),
            _ => Target::Name(name.into()),
        })
    }

    /// Checks that a backreference or a condition can take `target`. A call takes any name.
    pub fn readable(&self, start: usize, target: Target) -> Result<Target> {
        let is_plain = |name: &str| name.chars().all(|c| c == '_' || c.is_alphanumeric());
        match &target {
            Target::Name(name) if self.grammar.references_need_plain_names && !is_plain(name) => {
                self.fail(start, "only a call takes such a name", "use letters, digits and _")
            }
            _ => Ok(target),
        }
    }

    /// Reads a number, which a sign makes relative to the group opened last.
    pub fn group_number(&mut self, start: usize) -> Result<Option<u32>> {
        let first = self.at;
        let (ahead, back) = (self.rest().starts_with('+'), self.rest().starts_with('-'));
        self.at += usize::from(ahead || back);
        let Some(number) = self.digits(10, usize::MAX) else {
            self.at = first;
            return Ok(None);
        };
        let (number, last) = (number.min(u32::MAX.into()) as u32, self.last_group);
        match () {
            _ if !ahead && !back => Ok(Some(number)),
            _ if ahead && number > 0 => Ok(Some(last.saturating_add(number))),
            _ if (1..=last).contains(&number) => Ok(Some(last + 1 - number)),
            _ if number == last + 1 && self.grammar.relative_reference_to_pattern => Ok(Some(0)),
            _ => self.fail(start, "this refers to no group", "count from -1 or +1"),
        }
    }

    /// Reads a group's name, and the `closer`.
    pub fn name(&mut self, closer: char) -> Result<&'p str> {
        let (start, wide) = (self.at, self.wide);
        let is_word = |c: char| c == '_' || c.is_alphanumeric() && (wide || c.is_ascii());
        let name = match self.grammar.name_characters {
            NameCharacters::WordDotsAndBrackets => {
                self.take_while(|c| is_word(c) || ".[]".contains(c))
            }
            NameCharacters::Any => self.take_while(|c| c != closer),
            NameCharacters::Word => self.take_while(|c| {
                c == '_' || (wide || c.is_ascii()) && is_letter_or_decimal_digit(c)
            }),
        };
        let starts_well = match self.grammar.name_starts_with_letter {
            false => !name.is_empty(),
            true => name.starts_with(|c: char| c == '_' || c.is_alphabetic()),
        };
        if closer == '}' {
            self.skip_blanks();
        }
        if self.bump() != Some(closer) || !starts_well {
            let mend = format!(
                "start with a letter, go on with letters and digits, and end with {closer}"
            );
            return self.fail(start, "this is not a group name", &mend);
        }
        if let Some(longest) = self.grammar.longest_name
            && name.len() > longest
        {
            return self.fail(
                start,
                "this name is too long",
                &format!("use at most {longest} bytes"),
            );
        }
        Ok(name)
    }
}
