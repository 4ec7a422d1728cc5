//! What `PCRE2_SUBSTITUTE_EXTENDED` adds to a template: escapes, forced case, and choices.

use std::ops::Range;

use super::forcing::{Forcing, LetterCase};
use super::reader::GroupChoice;
use super::reader::{Parts, TemplatePart, TemplateReader, value};
use crate::error::Result;

/// How many choices may stand one inside another, as in PCRE2.
const DEEPEST_CHOICE: usize = 10;

fn starts_a_number(byte: u8) -> bool {
    byte.is_ascii_digit() || matches!(byte, b'+' | b'-')
}

impl TemplateReader<'_> {
    /// Reads what follows a backslash.
    pub fn extended_escape(&mut self) -> Result<TemplatePart> {
        use LetterCase::{Kept, Lower, Upper};
        let force = |next, later| Ok(TemplatePart::Force(Forcing { next, later }));
        if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return self.group_or_octal();
        }
        let code = match self.escaped()? {
            b'U' => return force(Upper, Upper),
            b'L' => return force(Lower, Lower),
            b'E' => return force(Kept, Kept),
            b'u' => return force(Upper, if self.eat(br"\L") { Lower } else { Kept }),
            b'l' => return force(Lower, if self.eat(br"\U") { Upper } else { Kept }),
            b'Q' => return Ok(self.quotation()),
            b'g' => return self.angled_number_or_name(),
            b'a' => 0x07,
            b'b' => 0x08,
            b'e' => 0x1B,
            b'f' => 0x0C,
            b'n' => 0x0A,
            b'r' => 0x0D,
            b't' => 0x09,
            b'v' => 0x0B,
            b'c' => match self.bump() {
                Some(byte @ b' '..=b'~') => usize::from(byte.to_ascii_uppercase() ^ 0x40),
                _ => return Err(self.unknown_escape()),
            },
            b'o' if self.eat(b"{") => self.code_in_braces(8)?,
            b'x' if self.eat(b"{") => self.code_in_braces(16)?,
            b'N' if self.is_unicode && self.eat(b"{U+") => self.code_in_braces(16)?,
            b'x' if !self.digits_ahead(16, 1).is_empty() => self.code(16, 2),
            letter if letter.is_ascii_alphabetic() => return Err(self.unknown_escape()),
            other => return Ok(TemplatePart::Text(vec![other])),
        };
        self.coded(code)
    }

    /// As in a pattern, `\12` is an octal code unless there are twelve groups.
    fn group_or_octal(&mut self) -> Result<TemplatePart> {
        let digits = self.digits_ahead(10, usize::MAX);
        let is_group = match digits {
            [b'0', ..] => false,
            [_] | [b'8' | b'9', ..] => true,
            _ => value(digits, 10) < self.hir.names.len(),
        };
        if is_group {
            self.at += digits.len();
            return self.existing_number(digits);
        }
        let code = self.code(8, 3);
        self.coded(code)
    }

    fn code(&mut self, radix: u32, most_digits: usize) -> usize {
        let digits = self.digits_ahead(radix, most_digits);
        self.at += digits.len();
        value(digits, radix)
    }

    fn code_in_braces(&mut self, radix: u32) -> Result<usize> {
        let is_blank = |c| c == ' ' || c == '\t';
        self.take_while(is_blank);
        let digits = self.take_while(|c| c.is_digit(radix));
        self.take_while(is_blank);
        if digits.is_empty() || !self.eat(b"}") {
            return Err(self.fault("this is no code", "write only digits between the braces"));
        }
        Ok(value(digits, radix))
    }

    fn angled_number_or_name(&mut self) -> Result<TemplatePart> {
        let name = if self.eat(b"<") { self.word() } else { b"" };
        let is_number = name.first().is_some_and(u8::is_ascii_digit);
        if name.is_empty() || is_number && !name.iter().all(u8::is_ascii_digit) || !self.eat(b">") {
            return Err(self.fault("this names no group", r"write \g<1> or \g<name>"));
        }
        if is_number { self.existing_number(name) } else { self.existing_name(name) }
    }

    /// Reads up to `\E`, or to the end.
    fn quotation(&mut self) -> TemplatePart {
        let rest = &self.text[self.at..];
        let quoted = &rest[..memchr::memmem::find(rest, br"\E").unwrap_or(rest.len())];
        self.at += quoted.len();
        self.eat(br"\E");
        TemplatePart::Text(quoted.to_vec())
    }

    /// Reads what follows `${1:`.
    pub fn choice(&mut self, groups: Vec<usize>) -> Result<TemplatePart> {
        let (if_set, if_unset) = match self.bump() {
            Some(b'-') => {
                let unset = self.branch(b"}")?;
                (
                    Ok(vec![(TemplatePart::Group(groups.clone()), self.start..self.at)]),
                    self.parts_in(unset),
                )
            }
            Some(b'+') => {
                let set = self.branch(b":}")?;
                let unset = if self.text[set.end] == b':' { self.branch(b"}")? } else { 0..0 };
                (self.parts_in(set), self.parts_in(unset))
            }
            _ => {
                return Err(self.fault("this is no choice", "write ${1:-unset} or ${1:+set:unset}"));
            }
        };
        Ok(TemplatePart::Choice(Box::new(GroupChoice { groups, if_set, if_unset })))
    }

    /// Moves past the first of `closers` that is neither escaped nor in further braces. Returns the
    /// place of what came before it.
    fn branch(&mut self, closers: &[u8]) -> Result<Range<usize>> {
        let (start, mut open_braces) = (self.at, 0_usize);
        while let Some(byte) = self.bump() {
            match byte {
                _ if open_braces == 0 && closers.contains(&byte) => return Ok(start..self.at - 1),
                b'}' => open_braces -= 1,
                b'$' if self.eat(b"{") => open_braces += 1,
                // A name after `\g<` is not looked at until its branch is taken.
                b'\\' if matches!(self.text[self.at..], [b'g', b'<', next, ..] if !starts_a_number(next)) =>
                    {}
                b'\\' => {
                    // Only the escape's form counts here, and not whether its group exists.
                    let mut lenient = TemplateReader { start: self.at - 1, ..*self };
                    lenient.how.unknown_is_unset = true;
                    lenient.extended_escape()?;
                    self.at = lenient.at;
                }
                _ => {}
            }
        }
        Err(self.fault("this choice is never closed", "add a }"))
    }

    fn parts_in(&self, Range { start, end }: Range<usize>) -> Result<Parts> {
        if self.depth == DEEPEST_CHOICE {
            return Err(self.fault("choices are nested more than ten deep", ""));
        }
        TemplateReader { text: &self.text[..end], start, at: start, depth: self.depth + 1, ..*self }
            .parts()
    }
}
