//! Moves through a template, and resolves the groups that it names.

use std::ops::Range;

use super::Substitution;
use super::forcing::Forcing;
use crate::dialect::grammar::NameCharacters;
use crate::dialect::semantics::{Semantics, SharedName};
use crate::error::{Error, Result};
use crate::hir::Hir;
use crate::unicode::text::Encoding;

pub enum TemplatePart {
    Text(Vec<u8>),
    /// The first of these groups that took part in the match.
    Group(Vec<usize>),
    /// All that comes before the match.
    Before,
    After,
    Haystack,
    Mark,
    Choice(Box<GroupChoice>),
    Force(Forcing),
}

/// Each with its place in the template.
pub type Parts = Vec<(TemplatePart, Range<usize>)>;

#[derive(Clone, Copy)]
pub struct TemplateReader<'a> {
    pub text: &'a [u8],
    /// Where the part that is being read starts.
    pub start: usize,
    pub at: usize,
    /// How many choices the text stands in.
    pub depth: usize,
    pub hir: &'a Hir,
    pub semantics: &'static Semantics,
    pub how: Substitution,
    /// Whether a code stands for a character, and not for a byte.
    pub is_unicode: bool,
}

impl<'a> TemplateReader<'a> {
    pub fn new(
        text: &'a [u8],
        hir: &'a Hir,
        semantics: &'static Semantics,
        how: Substitution,
        is_unicode: bool,
    ) -> Self {
        TemplateReader { text, start: 0, at: 0, depth: 0, hir, semantics, how, is_unicode }
    }

    pub fn parts(mut self) -> Result<Parts> {
        let mut parts = Parts::new();
        while let Some(first) = self.bump() {
            let part = self.part(first)?;
            match (parts.last_mut(), part) {
                (Some((TemplatePart::Text(text), place)), TemplatePart::Text(more)) => {
                    text.extend(more);
                    place.end = self.at;
                }
                (_, part) => parts.push((part, self.start..self.at)),
            }
            self.start = self.at;
        }
        Ok(parts)
    }

    pub fn numbered(&self, number: usize) -> Vec<usize> {
        Vec::from_iter((number < self.hir.names.len()).then_some(number))
    }

    pub fn named(&self, name: &[u8]) -> Vec<usize> {
        let names = &self.hir.names;
        let has_name = |&group: &usize| names[group].as_deref().map(str::as_bytes) == Some(name);
        let mut groups = (0..names.len()).filter(has_name);
        match self.semantics.shared_name {
            SharedName::FirstCaptured => groups.collect(),
            SharedName::Last => Vec::from_iter(groups.next_back()),
            SharedName::LastThatMatches => groups.rev().collect(),
        }
    }

    pub fn existing(&self, groups: Vec<usize>) -> Result<Vec<usize>> {
        let is_forgiven = self.how.unknown_is_unset && self.semantics.template_syntax.is_strict();
        if groups.is_empty() && !is_forgiven {
            let mend = format!("its groups are 0 to {}", self.hir.names.len() - 1);
            return Err(self.fault("the pattern has no such group", &mend));
        }
        Ok(groups)
    }

    pub fn existing_number(&self, digits: &[u8]) -> Result<TemplatePart> {
        self.existing(self.numbered(value(digits, 10))).map(TemplatePart::Group)
    }

    pub fn existing_name(&self, name: &[u8]) -> Result<TemplatePart> {
        self.existing(self.named(name)).map(TemplatePart::Group)
    }

    /// The character or byte of this code.
    pub fn coded(&self, code: usize) -> Result<TemplatePart> {
        let text = if self.is_unicode {
            u32::try_from(code).ok().and_then(char::from_u32).map(|c| c.to_string().into())
        } else {
            u8::try_from(code).ok().map(|byte| vec![byte])
        };
        text.map(TemplatePart::Text).ok_or_else(|| self.fault("no character has this code", ""))
    }

    pub fn fault(&self, message: &str, mend: &str) -> Error {
        let cut_character = Encoding::Utf8.straddling(self.text, self.at);
        Error::template(self.start..cut_character.map_or(self.at, |(_, end)| end), message, mend)
    }

    pub fn unknown_escape(&self) -> Error {
        self.fault("a template has no such escape", r"write \\ for a backslash")
    }

    /// Reads the byte after a backslash.
    pub fn escaped(&mut self) -> Result<u8> {
        let byte = self.bump();
        byte.ok_or_else(|| self.fault("the template ends in a backslash", r"write \\ for one"))
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    pub fn bump(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    pub fn eat(&mut self, wanted: &[u8]) -> bool {
        let is_next = self.text[self.at..].starts_with(wanted);
        self.at += if is_next { wanted.len() } else { 0 };
        is_next
    }

    /// Up to `most` digits, which are not consumed.
    pub fn digits_ahead(&self, radix: u32, most: usize) -> &'a [u8] {
        let rest = &self.text[self.at..];
        &rest[..rest.iter().take(most).take_while(|&&b| char::from(b).is_digit(radix)).count()]
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a [u8] {
        let start = self.at;
        while let (unit, end) = Encoding::Utf8.after(self.text, self.at)
            && char::from_u32(unit).is_some_and(&is_wanted)
        {
            self.at = end;
        }
        &self.text[start..self.at]
    }

    /// As much as could be the name of a group.
    pub fn word(&mut self) -> &'a [u8] {
        let is_wide = self.hir.text == Encoding::Utf8;
        self.take_while(|c| NameCharacters::Word.has(c, is_wide))
    }

    /// What comes before `closer`, which is consumed too.
    pub fn take_until(&mut self, closer: u8) -> Option<&'a [u8]> {
        let rest = &self.text[self.at..];
        let length = memchr::memchr(closer, rest)?;
        self.at += length + 1;
        Some(&rest[..length])
    }
}

/// A number that is too large becomes the largest, which no group has.
pub fn value(digits: &[u8], radix: u32) -> usize {
    let digits = digits.iter().filter_map(|&digit| char::from(digit).to_digit(radix));
    digits.fold(0, |sum: usize, digit| {
        sum.saturating_mul(radix as usize).saturating_add(digit as usize)
    })
}

/// `${1:+set:unset}`, or `${1:-unset}`. A fault in a branch counts only once that branch is taken.
pub struct GroupChoice {
    pub groups: Vec<usize>,
    pub if_set: Result<Parts>,
    pub if_unset: Result<Parts>,
}
