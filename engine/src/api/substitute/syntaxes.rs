//! Reads one part of a template, in each of the syntaxes.

use super::reader::{TemplatePart, TemplateReader, value};
use crate::api::template as dollar_word;
use crate::dialect::replacing::TemplateSyntax;
use crate::error::Result;

impl TemplateReader<'_> {
    /// `first` is its first byte, which has been read.
    pub fn part(&mut self, first: u8) -> Result<TemplatePart> {
        match (self.semantics.template_syntax, first) {
            (TemplateSyntax::DollarWord, b'$') => Ok(self.dollar_word()),
            (TemplateSyntax::DollarUnicodeWord | TemplateSyntax::DollarNumberOrWord, b'$') => {
                Ok(self.dollar_unicode_word())
            }
            (TemplateSyntax::DollarStrict, b'$') => self.dollar_strict(),
            (TemplateSyntax::DollarStrict, b'\\') if self.how.extended => self.extended_escape(),
            (TemplateSyntax::DollarTwoDigits, b'$') => Ok(self.dollar_two_digits()),
            (TemplateSyntax::DollarAndBackslash, b'$') => self.number_or_braced_name(),
            (TemplateSyntax::DollarAndBackslash, b'\\') => {
                self.escaped().map(|quoted| TemplatePart::Text(vec![quoted]))
            }
            (TemplateSyntax::BackslashEscapes, b'\\') => self.backslash_escape(),
            (TemplateSyntax::BackslashDigit, b'\\') => match self.escaped()? {
                b'\\' => Ok(TemplatePart::Text(vec![first])),
                digit @ b'0'..=b'9' => self.existing_number(&[digit]),
                _ => Err(self.unknown_escape()),
            },
            _ => Ok(TemplatePart::Text(vec![first])),
        }
    }

    fn dollar_word(&mut self) -> TemplatePart {
        let rest = &self.text[self.start..];
        let Some((dollar_word::Piece::Group(name), length)) = dollar_word::reference(&rest[1..])
        else {
            self.eat(b"$");
            return TemplatePart::Text(vec![b'$']);
        };
        self.at = self.start + length;
        TemplatePart::Group(
            name.parse().map_or_else(|_| self.named(name.as_bytes()), |n| self.numbered(n)),
        )
    }

    fn dollar_unicode_word(&mut self) -> TemplatePart {
        if self.eat(b"$") {
            return TemplatePart::Text(vec![b'$']);
        }
        let is_braced = self.eat(b"{");
        let name = self.take_while(|c| c.is_alphanumeric() || c == '_');
        if name.is_empty() || is_braced && !self.eat(b"}") {
            return self.stray_marker();
        }
        let named = self.named(name);
        let is_number = name.iter().all(u8::is_ascii_digit)
            && match self.semantics.template_syntax {
                TemplateSyntax::DollarNumberOrWord => !matches!(name, [b'0', _, ..]),
                _ => named.is_empty(),
            };
        TemplatePart::Group(if is_number { self.numbered(value(name, 10)) } else { named })
    }

    fn dollar_strict(&mut self) -> Result<TemplatePart> {
        if let Some(part) = self.symbol() {
            return Ok(part);
        } else if self.eat(b"_") {
            return Ok(TemplatePart::Haystack);
        }
        let is_angled = self.eat(b"<");
        let is_braced = !is_angled && self.eat(b"{");
        let is_mark = !is_angled && self.eat(b"*");
        let is_number = !is_angled && !is_mark && self.peek().is_some_and(|b| b.is_ascii_digit());
        let name = if is_number { self.take_while(|c| c.is_ascii_digit()) } else { self.word() };
        let has_choice = self.how.extended && is_braced && !is_mark && self.eat(b":");
        let is_closed = match (is_angled, is_braced) {
            (true, _) => self.eat(b">"),
            (_, true) => has_choice || self.eat(b"}"),
            _ => true,
        };
        if name.is_empty() || !is_closed || is_mark && name != b"MARK" {
            return Err(self.fault("this names no group", "write $1 or ${name}, or $$ for a $"));
        } else if is_mark {
            return Ok(TemplatePart::Mark);
        }
        let groups = if is_number { self.numbered(value(name, 10)) } else { self.named(name) };
        let groups = self.existing(groups)?;
        if has_choice { self.choice(groups) } else { Ok(TemplatePart::Group(groups)) }
    }

    fn dollar_two_digits(&mut self) -> TemplatePart {
        if let Some(part) = self.symbol() {
            return part;
        }
        if self.hir.names.iter().any(Option::is_some) && self.eat(b"<") {
            return match self.take_until(b'>') {
                Some(name) => TemplatePart::Group(self.named(name)),
                None => self.stray_marker(),
            };
        }
        let digits = self.digits_ahead(10, 2);
        for length in (1..=digits.len()).rev() {
            let number = value(&digits[..length], 10);
            if (1..self.hir.names.len()).contains(&number) {
                self.at += length;
                return TemplatePart::Group(vec![number]);
            }
        }
        self.stray_marker()
    }

    /// A number takes each further digit with which it is still a group's.
    fn number_or_braced_name(&mut self) -> Result<TemplatePart> {
        let digits = self.digits_ahead(10, usize::MAX);
        if !digits.is_empty() {
            let is_group = |length: &usize| value(&digits[..*length], 10) < self.hir.names.len();
            let length = (2..=digits.len()).take_while(is_group).last().unwrap_or(1);
            self.at += length;
            return self.existing_number(&digits[..length]);
        }
        let is_braced = self.eat(b"{");
        let name = self.take_while(|c| is_braced && c.is_ascii_alphanumeric());
        if name.first().is_none_or(u8::is_ascii_digit) || !self.eat(b"}") {
            return Err(self.fault("this names no group", r"write $1 or ${name}, or \$ for a $"));
        }
        self.existing_name(name)
    }

    fn backslash_escape(&mut self) -> Result<TemplatePart> {
        let octal = self.digits_ahead(8, 3);
        if octal.len() == 3 || octal.first() == Some(&b'0') {
            self.at += octal.len();
            let code = u8::try_from(value(octal, 8))
                .map_err(|_| self.fault("this octal code is too large", r"the largest is \377"))?;
            return self.coded(code.into());
        }
        let digits = self.digits_ahead(10, 2);
        if !digits.is_empty() {
            self.at += digits.len();
            return self.existing_number(digits);
        }
        let byte = match self.escaped()? {
            b'g' => return self.angled_group(),
            b'a' => 0x07,
            b'b' => 0x08,
            b'f' => 0x0C,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'v' => 0x0B,
            b'\\' => b'\\',
            letter if letter.is_ascii_alphabetic() => return Err(self.unknown_escape()),
            other => return Ok(TemplatePart::Text(vec![b'\\', other])),
        };
        Ok(TemplatePart::Text(vec![byte]))
    }

    fn angled_group(&mut self) -> Result<TemplatePart> {
        let name = if self.eat(b"<") { self.take_until(b'>') } else { None };
        match name.filter(|name| !name.is_empty()) {
            Some(name) if name.iter().all(u8::is_ascii_digit) => self.existing_number(name),
            Some(name) => self.existing_name(name),
            None => Err(self.fault("this names no group", r"write \g<1> or \g<name>")),
        }
    }

    /// Reads the second character of `$$`, `$&`, `` $` `` or `$'`.
    fn symbol(&mut self) -> Option<TemplatePart> {
        let part = match self.peek()? {
            b'$' => TemplatePart::Text(vec![b'$']),
            b'&' => TemplatePart::Group(vec![0]),
            b'`' => TemplatePart::Before,
            b'\'' => TemplatePart::After,
            _ => return None,
        };
        self.at += 1;
        Some(part)
    }

    /// Takes the part's first character for itself, and goes back to what follows it.
    fn stray_marker(&mut self) -> TemplatePart {
        self.at = self.start + 1;
        TemplatePart::Text(vec![self.text[self.start]])
    }
}
