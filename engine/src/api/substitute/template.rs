//! A template that has been read, and how it is filled in from a match.

use super::Substitution;
use super::forcing::Forcing;
use super::reader::{Parts, TemplatePart, TemplateReader};
use crate::automata::search::{Slot, UNSET};
use crate::dialect::options::{Flag, Options};
use crate::error::{Error, Result};
use crate::hir::Hir;
use crate::unicode::text::Encoding;

pub struct Template<'t> {
    text: &'t [u8],
    parts: Parts,
    refuses_unset_groups: bool,
    /// Whether a letter beyond ASCII has a case.
    is_unicode: bool,
    is_latin1: bool,
}

/// One match.
pub struct Replaceable<'a> {
    pub haystack: &'a [u8],
    pub slots: &'a [Slot],
    pub mark: Option<&'a str>,
}

impl<'a> Replaceable<'a> {
    /// The text of the first of these groups that took part in the match.
    fn text_of(&self, groups: &[usize]) -> Option<&'a [u8]> {
        let group = groups.iter().find(|&&group| self.slots[2 * group + 1] != UNSET)?;
        let span = self.slots[2 * group]..self.slots[2 * group + 1];
        Some(self.haystack.get(span).unwrap_or_default())
    }
}

impl<'t> Template<'t> {
    pub fn read(text: &'t [u8], hir: &Hir, options: &Options, how: Substitution) -> Result<Self> {
        let is_strict = options.rules.semantics().template_syntax.is_strict();
        let is_unicode = hir.text == Encoding::Utf8 || options.flags.has(Flag::Unicode);
        let reader = TemplateReader::new(text, hir, options.rules.semantics(), how, is_unicode);
        let parts = reader.parts().map_err(|error| shown(error, text))?;
        let refuses_unset_groups = is_strict && !how.unset_is_empty;
        Ok(Template { text, parts, refuses_unset_groups, is_unicode, is_latin1: hir.is_latin1 })
    }

    /// Whether it may read any group but group 0.
    pub fn needs_groups(&self) -> bool {
        self.parts.iter().any(|(part, _)| match part {
            TemplatePart::Group(groups) => *groups != [0],
            _ => matches!(part, TemplatePart::Choice(_)),
        })
    }

    /// Appends the replacement for one match.
    pub fn expand(&self, found: &Replaceable, out: &mut Vec<u8>) -> Result<()> {
        let expanded = self.expand_parts(&self.parts, found, &mut Forcing::default(), out);
        expanded.map_err(|error| shown(error, self.text))
    }

    fn expand_parts(
        &self,
        parts: &Parts,
        found: &Replaceable,
        forcing: &mut Forcing,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        for (part, place) in parts {
            let text = match part {
                TemplatePart::Text(text) => text,
                TemplatePart::Before => &found.haystack[..found.slots[0]],
                TemplatePart::After => &found.haystack[found.slots[1]..],
                TemplatePart::Haystack => found.haystack,
                TemplatePart::Mark => found.mark.unwrap_or_default().as_bytes(),
                TemplatePart::Group(groups) => match found.text_of(groups) {
                    None if self.refuses_unset_groups => {
                        let fault = "this group took no part in a match";
                        return Err(Error::template(place.clone(), fault, "let it match no text"));
                    }
                    text => text.unwrap_or_default(),
                },
                TemplatePart::Choice(choice) => {
                    let is_set = found.text_of(&choice.groups).is_some();
                    let branch = if is_set { &choice.if_set } else { &choice.if_unset };
                    self.expand_parts(branch.as_ref().map_err(Error::clone)?, found, forcing, out)?;
                    continue;
                }
                TemplatePart::Force(new) => {
                    *forcing = *new;
                    continue;
                }
            };
            if self.is_latin1 {
                forcing.append_latin1(text, out)
            } else {
                forcing.append(text, self.is_unicode, out)
            }
        }
        Ok(())
    }
}

fn shown(error: Error, template: &[u8]) -> Error {
    match str::from_utf8(template) {
        Ok(text) => error.within(text),
        Err(_) => error,
    }
}
