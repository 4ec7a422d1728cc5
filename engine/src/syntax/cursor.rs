//! The parser's state, and how it moves over the text.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::ast::{Openness, PatternSpan, Spanned};
use super::census::GroupCensus;
use crate::dialect::grammar::{Comments, Grammar, Quoting};
use crate::dialect::options::{Dialect, Flag, Flags, Normalization};
use crate::error::{Error, Result};

pub struct Parser<'p> {
    pub text: &'p str,
    pub at: usize,
    pub dialect: Dialect,
    pub grammar: &'static Grammar,
    pub flags: Flags,
    /// Whether a character beyond ASCII is one atom, rather than one for each of its bytes.
    pub wide: bool,
    pub normalization: Option<Normalization>,
    /// Whether a `/` outside all groups ends the pattern's first part.
    pub lex: bool,
    /// What ends a `#` comment.
    pub line_ends: &'static [&'static str],
    pub quoted: bool,
    /// The grammar's rule of this name, which does not hold inside `(?[..])`.
    pub empty_classes: bool,
    /// Empty, unless the grammar has a rule that needs it.
    pub census: GroupCensus,
    /// Whether anything but changes of flags has been read.
    pub is_past_the_start: bool,
    /// The flags that have been turned on for the whole pattern.
    pub leading_flags: Flags,
    /// The number of the group opened last. A branch reset takes it back.
    pub last_group: u32,
    pub names: Vec<Option<String>>,
    pub groups_by_name: HashMap<String, u32>,
    /// For each open alternation, the groups of the branches before the present one.
    pub earlier_branches: Vec<RangeInclusive<u32>>,
    /// The refusals of constructs that are invalid only in a part which gets compiled.
    pub unimplemented: Vec<Error>,
    pub openness: Openness,
    pub depth: usize,
    /// The greatest depth within the atom being read.
    pub deepest: usize,
    pub depth_limit: usize,
}

impl<'p> Parser<'p> {
    #[inline]
    pub fn rest(&self) -> &'p str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.at += expected.len();
        }
        found
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'p str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Reads up to `most` digits. The value stops growing at `u64::MAX`.
    pub fn digits(&mut self, radix: u32, most: usize) -> Option<u64> {
        let mut value = None;
        for _ in 0..most {
            let Some(digit) = self.peek().and_then(|c| c.to_digit(radix)) else { break };
            self.at += 1;
            value = Some(
                value.unwrap_or(0u64).saturating_mul(radix.into()).saturating_add(digit.into()),
            );
        }
        value
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(|c| c == ' ' || c == '\t');
    }

    /// Skips what stands between tokens and means nothing.
    #[inline]
    pub fn skip_ignored(&mut self) -> Result<()> {
        let may_skip = matches!(self.text.as_bytes().get(self.at), Some(b'\\' | b'('));
        if may_skip || self.flags.has(Flag::Extended) { self.skip_ignored_slowly() } else { Ok(()) }
    }

    fn skip_ignored_slowly(&mut self) -> Result<()> {
        loop {
            let start = self.at;
            self.skip_quote_marks();
            if self.quoted {
                return Ok(());
            }
            self.skip_extended_space();
            if self.grammar.comments != Comments::None && self.rest().starts_with("(?#") {
                self.skip_comment()?;
            }
            if self.at == start {
                return Ok(());
            }
        }
    }

    pub fn skip_quote_marks(&mut self) {
        while self.grammar.quoting != Quoting::Nowhere {
            let may_end = self.quoted || self.grammar.quoting == Quoting::Anywhere;
            if may_end && self.eat("\\E") {
                self.quoted = false;
            } else if !self.quoted && self.eat("\\Q") {
                self.quoted = true;
            } else {
                return;
            }
        }
    }

    pub fn skip_extended_space(&mut self) {
        while self.flags.has(Flag::Extended) {
            let (wide, ignored) = (self.wide, self.grammar.ignored_space);
            self.take_while(|c| (wide || c.is_ascii()) && ignored.has(c));
            if !self.eat("#") {
                return;
            }
            self.skip_line_comment();
        }
    }

    fn skip_line_comment(&mut self) {
        let (ends, has_escapes) = (self.line_ends, self.grammar.escapes_in_line_comments);
        let ends_at_a_byte = !self.wide && ends.contains(&"\u{85}");
        while !ends.iter().any(|end| (self.wide || end.is_ascii()) && self.eat(end)) {
            // A backslash at the very end is left to be refused as an escape.
            if has_escapes && self.rest() == "\\" {
                return;
            } else if has_escapes {
                self.eat("\\");
            }
            let start = self.at;
            if self.bump().is_none() {
                return;
            }
            let bytes = &self.text.as_bytes()[start..self.at];
            if ends_at_a_byte && let Some(place) = bytes.iter().position(|&byte| byte == 0x85) {
                if place + 1 < bytes.len() {
                    let refusal = self.unsupported(start, "a comment that ends inside a character");
                    self.refuse_later(refusal, ());
                }
                return;
            }
        }
    }

    fn skip_comment(&mut self) -> Result<()> {
        let start = self.at;
        loop {
            match self.bump() {
                Some(')') => return Ok(()),
                Some('\\') if self.grammar.comments == Comments::Escapable => drop(self.bump()),
                Some(_) => {}
                None => {
                    return Err(Error::syntax(
                        start..start + 3,
                        "this comment is never closed",
                        "add )",
                    ));
                }
            }
        }
    }

    /// Skips ignored text inside a token, in the dialects that allow it there.
    pub fn skip_within_token(&mut self) -> Result<()> {
        if self.grammar.space_within_tokens { self.skip_ignored() } else { Ok(()) }
    }

    pub fn since(&self, start: usize) -> PatternSpan {
        start..self.at
    }

    pub fn spanned<T>(&self, start: usize, kind: T) -> Spanned<T> {
        Spanned { span: self.since(start), kind }
    }

    pub fn fail<T>(&self, start: usize, message: &str, mend: &str) -> Result<T> {
        Err(Error::syntax(self.since(start), message, mend))
    }

    /// Refuses a construct that another dialect has.
    pub fn foreign<T>(&self, start: usize, construct: &str) -> Result<T> {
        let message = format!("the {} dialect has no {construct}", self.dialect);
        self.fail(start, &message, "remove it, or use another dialect")
    }

    /// Refuses a construct that the dialect has, and this engine lacks.
    pub fn unsupported<T>(&self, start: usize, construct: &str) -> Result<T> {
        Err(Error::unsupported(construct).at(self.since(start)))
    }

    /// Runs `read` one level further in.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.reach_depth(self.depth)?;
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    pub fn reach_depth(&mut self, depth: usize) -> Result<()> {
        self.deepest = self.deepest.max(depth);
        if depth > self.depth_limit {
            Err(Error::limit("nesting", self.depth_limit).at(self.at..self.at))
        } else {
            Ok(())
        }
    }
}
