//! What a template means: how it is cut into items, and what each stands for in a match.

mod items;
mod strict;

use rexam_engine::internals::Encoding;
use rexam_engine::internals::dialect::semantics::{Semantics, SharedName};
use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::unicode::Property;

use super::NoAnswer;
use crate::case::answer::{Groups, Span};
use crate::case::unicode_versions::is_stable;
use crate::case::{Case, Options};

/// PCRE2's limit on choices inside choices.
const DEEPEST_CHOICE: usize = 10;

pub struct Match<'t> {
    pub haystack: &'t [u8],
    pub groups: Groups,
    pub mark: Option<String>,
}

/// All that a template's meaning depends on, apart from the match.
pub struct Context<'h> {
    pub hir: &'h Hir,
    pub semantics: &'static Semantics,
    pub options: Options,
}

/// Why a template gives no text.
pub enum Fault {
    Invalid,
    Open(NoAnswer),
}

#[derive(Clone, Copy)]
enum Group<'t> {
    Number(usize),
    Name(&'t str),
}

#[derive(Clone, Copy)]
enum Item<'t> {
    Text(&'t str),
    /// A character, or without Unicode a byte.
    Code(u32),
    /// The pattern must have it.
    Group(Group<'t>),
    /// It is empty if the pattern lacks it.
    AnyGroup(Group<'t>),
    Before,
    After,
    Haystack,
    Mark,
    /// Without `if_set`, a group that is set stands for its text.
    Choice {
        group: Group<'t>,
        if_set: Option<&'t str>,
        if_unset: &'t str,
    },
    /// The case of the next character, and of those after it.
    Force(LetterCase, LetterCase),
}

#[derive(Clone, Copy, PartialEq)]
enum LetterCase {
    Kept,
    Upper,
    Lower,
}

/// An item, and the rest of the template. `None` if the template does not start with one.
type Read<'t> = Option<(Item<'t>, &'t str)>;

struct Output {
    text: Vec<u8>,
    forced: (LetterCase, LetterCase),
}

/// Whether the case's pattern is valid, and its template too for a match that sets every group.
pub fn is_valid_template(case: &Case) -> bool {
    let (semantics, options) = (case.rules().semantics(), case.options);
    let accepts = |template, hir| Context { hir: &hir, semantics, options }.accepts(template);
    case.template().is_none_or(|template| case.hir().is_ok_and(|hir| accepts(template, hir)))
}

impl Match<'_> {
    pub fn span(&self) -> Span {
        self.groups[0].expect("a match has group 0")
    }
}

impl Context<'_> {
    /// Whether the template is valid for a match that sets every group.
    pub fn accepts(&self, template: &str) -> bool {
        let groups = vec![Some((0, 0)); self.hir.names.len()];
        let expanded = self.expand(template, &Match { haystack: b"", groups, mark: None });
        !matches!(expanded, Err(Fault::Invalid))
    }

    pub fn expand(&self, template: &str, found: &Match) -> Result<Vec<u8>, Fault> {
        let mut output = Output { text: Vec::new(), forced: (LetterCase::Kept, LetterCase::Kept) };
        self.write(template, found, 0, &mut output)?;
        Ok(output.text)
    }

    fn write(
        &self,
        mut template: &str,
        found: &Match,
        depth: usize,
        output: &mut Output,
    ) -> Result<(), Fault> {
        if depth > DEEPEST_CHOICE {
            return Err(Fault::Invalid);
        }
        let (start, end) = found.span();
        let must_be_set =
            self.semantics.template_syntax.is_strict() && !self.options.unset_is_empty;
        while !template.is_empty() {
            let (item, rest) = self.read(template).ok_or(Fault::Invalid)?;
            template = rest;
            let text = match item {
                Item::Text(text) => text.as_bytes(),
                Item::Code(code) => &self.encode(code).ok_or(Fault::Invalid)?,
                Item::Group(group) => match self.text_of_existing(group, found)? {
                    None if must_be_set => return Err(Fault::Invalid),
                    text => text.unwrap_or_default(),
                },
                Item::AnyGroup(group) => self.text_of(group, found).unwrap_or_default(),
                Item::Before => &found.haystack[..start],
                Item::After => &found.haystack[end..],
                Item::Haystack => found.haystack,
                Item::Mark => found.mark.as_deref().unwrap_or_default().as_bytes(),
                Item::Choice { group, if_set, if_unset } => {
                    match (self.text_of_existing(group, found)?, if_set) {
                        (Some(text), None) => self.put(text, output)?,
                        (Some(_), Some(if_set)) => self.write(if_set, found, depth + 1, output)?,
                        (None, _) => self.write(if_unset, found, depth + 1, output)?,
                    }
                    continue;
                }
                Item::Force(next, later) => {
                    output.forced = (next, later);
                    continue;
                }
            };
            self.put(text, output)?;
        }
        Ok(())
    }

    fn is_unicode(&self) -> bool {
        self.hir.text == Encoding::Utf8 || self.options.unicode
    }

    fn encode(&self, code: u32) -> Option<Vec<u8>> {
        match self.is_unicode() {
            true => Some(char::from_u32(code)?.to_string().into_bytes()),
            false => Some(vec![code.try_into().ok()?]),
        }
    }

    /// Adds text in the case that is forced.
    fn put(&self, text: &[u8], output: &mut Output) -> Result<(), Fault> {
        let Output { text: all, forced: (next, later) } = output;
        if (*next, *later) == (LetterCase::Kept, LetterCase::Kept) {
            all.extend(text);
            return Ok(());
        }
        // The case of such a byte is up to PCRE2's tables.
        let open = Fault::Open(NoAnswer("a case is forced on a byte beyond ASCII"));
        let text = str::from_utf8(text).ok().filter(|text| self.is_unicode() || text.is_ascii());
        for c in text.ok_or(open)?.chars() {
            all.extend(in_case(c, std::mem::replace(next, *later))?.to_string().bytes());
        }
        Ok(())
    }

    /// The groups that it may mean, the preferred first.
    fn numbers(&self, group: Group) -> Vec<usize> {
        let is_meant = |&number: &usize| match group {
            Group::Number(wanted) => number == wanted,
            Group::Name(name) => self.hir.names[number].as_deref() == Some(name),
        };
        let all = (0..self.hir.names.len()).filter(is_meant);
        match self.semantics.shared_name {
            SharedName::FirstCaptured => all.collect(),
            SharedName::Last => all.rev().take(1).collect(),
            SharedName::LastThatMatches => all.rev().collect(),
        }
    }

    fn has(&self, group: Group) -> bool {
        !self.numbers(group).is_empty()
    }

    fn text_of<'t>(&self, group: Group, found: &Match<'t>) -> Option<&'t [u8]> {
        let (start, end) =
            self.numbers(group).into_iter().find_map(|number| found.groups[number])?;
        Some(&found.haystack[start..end.max(start)])
    }

    fn text_of_existing<'t>(
        &self,
        group: Group,
        found: &Match<'t>,
    ) -> Result<Option<&'t [u8]>, Fault> {
        let may_lack = self.semantics.template_syntax.is_strict() && self.options.unknown_is_unset;
        if self.has(group) || may_lack {
            Ok(self.text_of(group, found))
        } else {
            Err(Fault::Invalid)
        }
    }
}

fn has_category(c: char, name: &str) -> bool {
    Property::find("gc", name).is_some_and(|category| category.set().contains(c.into()))
}

/// PCRE2's manual says that letters are given a case by Unicode's properties. That settles a pair of
/// letters that are each other's other case, in every version of Unicode.
fn in_case(c: char, case: LetterCase) -> Result<char, Fault> {
    let (upper, lower) = (c.to_uppercase().to_string(), c.to_lowercase().to_string());
    let forced = match case {
        LetterCase::Kept => return Ok(c),
        _ if !c.is_ascii() && !has_category(c, "l") => return Ok(c),
        LetterCase::Upper => &upper,
        LetterCase::Lower => &lower,
    };
    let is_one = |text: &str| text.chars().count() == 1 && text.chars().all(is_stable);
    let is_pair = is_one(&upper)
        && is_one(&lower)
        && (upper.to_lowercase() == lower && lower.to_uppercase() == upper)
        && (upper.contains(c) || lower.contains(c));
    let open = Fault::Open(NoAnswer("a case is forced on a letter that has no single other case"));
    forced.chars().next().filter(|_| is_pair).ok_or(open)
}
