//! Parses the escapes that hold a number: codes of characters, and numbered backreferences.

use super::ast::{AstKind, Literal, Target};
use super::cursor::Parser;
use super::escape::plain;
use crate::dialect::grammar::Digits;
use crate::error::Result;

impl Parser<'_> {
    /// Digits come next, after the backslash at `start`.
    pub fn digit_escape(&mut self, start: usize, in_class: bool) -> Result<AstKind> {
        let (rest, after_backslash) = (self.rest(), self.at);
        let first = self.peek().unwrap_or_default();
        let octal_digits = rest.bytes().take(3).take_while(|b| (b'0'..b'8').contains(b)).count();
        let rule = self.grammar.digits;
        let names_a_group = |&length: &usize| {
            rest.get(..length).is_some_and(|digits| {
                digits.parse().is_ok_and(|number: u32| number <= self.last_group)
            })
        };
        let longest = match rule {
            Digits::OctalIfThreeDigits => 2,
            Digits::OctalAfterZero => 1 + (2..10).take_while(names_a_group).count(),
            _ => usize::MAX,
        };
        let number = self.digits(10, longest).unwrap_or_default();
        let is_reference = match rule {
            Digits::Nothing => return self.foreign(start, "backreferences or octal escapes"),
            Digits::Backref => true,
            Digits::BackrefOrOctal => {
                let fits = number < 10 || first >= '8' || number <= self.last_group.into();
                !in_class && first != '0' && fits
            }
            Digits::BackrefOrNul if first == '0' && self.at > after_backslash + 1 => {
                return self.foreign(start, "octal escapes");
            }
            Digits::BackrefOrNul | Digits::OctalAfterZero => first != '0',
            Digits::OctalUnlessGroup => {
                !in_class && first != '0' && number <= self.census.groups.into()
            }
            Digits::OctalIfThreeDigits if in_class => octal_digits == 0,
            Digits::OctalIfThreeDigits => first != '0' && octal_digits < 3,
            Digits::Octal if first == '0' || octal_digits > 1 => false,
            Digits::Octal => return self.foreign(start, "backreferences"),
        };
        match (is_reference, in_class) {
            (true, true) => {
                self.fail(start, "this cannot stand in a class", "write \\x01 for a code")
            }
            (true, false) => {
                self.numbered(start, number.min(u32::MAX.into()) as u32).map(AstKind::Backref)
            }
            (false, _) => {
                self.at = after_backslash;
                self.octal(start)
            }
        }
    }

    /// The group with this number, if the pattern may refer to one so.
    pub fn numbered(&self, start: usize, number: u32) -> Result<Target> {
        if self.grammar.names_stop_plain_groups && self.census.has_names && number > 0 {
            self.fail(start, "a pattern with names has no numbers", "use the group's name")
        } else {
            Ok(Target::Number(number))
        }
    }

    fn octal(&mut self, start: usize) -> Result<AstKind> {
        let rule = self.grammar.digits;
        if rule == Digits::OctalAfterZero {
            self.bump();
        }
        let stays_a_byte = matches!(rule, Digits::OctalUnlessGroup | Digits::OctalAfterZero);
        let longest = if stays_a_byte && self.peek() > Some('3') { 2 } else { 3 };
        match self.digits(8, longest) {
            None if rule != Digits::OctalAfterZero => Ok(plain(self.bump().unwrap_or_default())),
            Some(0x100..) if rule == Digits::OctalIfThreeDigits => {
                self.fail(start, "this is more than a byte", "use at most \\377")
            }
            value => self.code_point(start, value, true),
        }
    }

    /// Reads just this many hexadecimal digits.
    pub fn exact_digits(&mut self, width: usize) -> Option<u64> {
        let end = self.at + width;
        self.digits(16, width).filter(|_| self.at == end)
    }

    /// `\u` has been read. Two escapes that make a pair of surrogates are one character.
    pub fn utf16(&mut self, start: usize, takes_braces: bool, in_class: bool) -> Result<AstKind> {
        if takes_braces && self.eat("{") {
            let value = self.digits(16, usize::MAX).filter(|_| self.eat("}"));
            return self.code_point(start, value, false);
        }
        let mut value = self.exact_digits(4);
        let after_first = self.at;
        if let Some(first @ 0xD800..=0xDBFF) = value
            && !(in_class && self.grammar.code_units)
            && self.eat("\\u")
        {
            match self.exact_digits(4) {
                Some(second @ 0xDC00..=0xDFFF) => {
                    value = Some(0x1_0000 + ((first - 0xD800) << 10) + (second - 0xDC00))
                }
                _ => self.at = after_first,
            }
        }
        self.code_point(start, value, false)
    }

    pub fn hex(&mut self, start: usize, width: usize) -> Result<AstKind> {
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
        let complete = if braced { count > 0 && fits && self.eat("}") } else { count == width };
        let may_be_byte = width == 2 && (!braced || self.grammar.braced_hex_can_be_byte);
        self.code_point(start, complete.then_some(value), may_be_byte)
    }

    pub fn braced_number(&mut self, start: usize, radix: u32) -> Result<AstKind> {
        self.skip_blanks();
        let value = self.digits(radix, usize::MAX);
        self.skip_blanks();
        let closed = self.eat("}");
        self.code_point(start, value.filter(|_| closed), true)
    }

    pub fn code_point(
        &self,
        start: usize,
        value: Option<u64>,
        may_be_byte: bool,
    ) -> Result<AstKind> {
        let Some(value) = value else {
            return self.fail(start, "this escape is incomplete", "write it like \\x41");
        };
        let is_allowed = |&value: &u32| {
            char::from_u32(value).is_some()
                || (self.grammar.surrogates || self.grammar.code_units) && value <= 0xFFFF
        };
        let value = u32::try_from(value).ok().filter(is_allowed);
        match value {
            Some(value) if self.wide || value <= 0xFF => {
                let byte = may_be_byte && (0x80..=0xFF).contains(&value);
                Ok(AstKind::Literal(Literal {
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
}
