//! Parses the names and numbers by which a pattern refers to its groups.

use super::ast::{AstKind, Target};
use super::cursor::Parser;
use crate::dialect::grammar::NameCharacters;
use crate::error::Result;
use crate::unicode::Property;

/// Whether `c` has one of these general categories or binary properties.
fn is_among(names: &[&str], c: char) -> bool {
    let find = |name: &&str| Property::find("gc", name).or_else(|| Property::binary(name));
    names.iter().filter_map(find).any(|property| property.set().contains(c.into()))
}

impl NameCharacters {
    /// Whether a name may have `c`. Only a wide one may have more than ASCII.
    pub(crate) fn has(self, c: char, is_wide: bool) -> bool {
        match self {
            NameCharacters::Any => true,
            _ if c.is_ascii_alphanumeric() => true,
            NameCharacters::AsciiAlphanumeric => false,
            _ if c == '_' => true,
            NameCharacters::AsciiWord => false,
            NameCharacters::WordDotsAndBrackets if ".[]".contains(c) => true,
            NameCharacters::IdentifierOrDollar if "$\u{200C}\u{200D}".contains(c) => true,
            _ if c.is_ascii() || !is_wide => false,
            NameCharacters::WordDotsAndBrackets => c.is_alphanumeric(),
            NameCharacters::Word => is_among(&["l", "nd"], c),
            NameCharacters::WordAndMarks => is_among(&["l", "nl", "mn", "mc", "nd", "pc"], c),
            NameCharacters::Identifier => is_among(&["xidcontinue"], c),
            NameCharacters::IdentifierOrDollar => is_among(&["idcontinue"], c),
        }
    }

    /// Whether a name that must start with a letter may start with `c`, which it may have.
    fn may_lead(self, c: char) -> bool {
        match self {
            _ if c.is_ascii() => c.is_ascii_alphabetic() || c == '_' || c == '$',
            NameCharacters::Identifier => is_among(&["xidstart"], c),
            NameCharacters::IdentifierOrDollar => is_among(&["idstart"], c),
            _ => c.is_alphabetic(),
        }
    }
}

impl Parser<'_> {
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
                return self.numbered(start, number);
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
    pub fn name(&mut self, closer: char) -> Result<String> {
        let (start, wide) = (self.at, self.wide);
        let characters = self.grammar.name_characters;
        let is_of_name = |c: char| c != closer && characters.has(c, wide);
        let mut name = self.take_while(is_of_name).to_owned();
        while characters == NameCharacters::IdentifierOrDollar && self.eat("\\u") {
            // Even without the flag `u`, a name may have braces and pairs of surrogates.
            let escaped = match self.utf16(start, true, false) {
                Ok(AstKind::Literal(literal)) => char::from_u32(literal.value),
                _ => None,
            };
            let Some(c) = escaped.filter(|&c| is_of_name(c)) else {
                return self.fail(start, "no name can have this escape", "write a letter");
            };
            name.push(c);
            name += self.take_while(is_of_name);
        }
        let starts_well = if self.grammar.name_starts_with_letter {
            name.starts_with(|c| characters.may_lead(c))
        } else {
            !name.is_empty()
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
