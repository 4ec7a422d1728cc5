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
use crate::case::{Case, CaseOptions};

/// PCRE2's limit on choices inside choices.
const DEEPEST_CHOICE: usize = 10;

pub struct MatchToReplace<'t> {
    pub haystack: &'t [u8],
    pub groups: Groups,
    pub mark: Option<String>,
}

/// All that a template's meaning depends on, apart from the match.
pub struct TemplateContext<'h> {
    pub hir: &'h Hir,
    pub semantics: &'static Semantics,
    pub options: CaseOptions,
}

/// Why a template gives no text.
pub enum TemplateError {
    Invalid,
    Open(NoAnswer),
}

#[derive(Clone, Copy)]
enum GroupReference<'t> {
    Number(usize),
    Name(&'t str),
}

#[derive(Clone, Copy)]
enum TemplateItem<'t> {
    Text(&'t str),
    /// A character, or without Unicode a byte.
    Code(u32),
    /// The pattern must have it.
    Group(GroupReference<'t>),
    /// It is empty if the pattern lacks it.
    AnyGroup(GroupReference<'t>),
    Before,
    After,
    Haystack,
    Mark,
    /// Without `if_set`, a group that is set stands for its text.
    Choice {
        group: GroupReference<'t>,
        if_set: Option<&'t str>,
        if_unset: &'t str,
    },
    /// The case of the next character, and of those after it.
    Force(ForcedCase, ForcedCase),
}

#[derive(Clone, Copy, PartialEq)]
enum ForcedCase {
    Kept,
    Upper,
    Lower,
}

/// An item, and the rest of the template. `None` if the template does not start with one.
type Read<'t> = Option<(TemplateItem<'t>, &'t str)>;

struct Replacement {
    text: Vec<u8>,
    forced: (ForcedCase, ForcedCase),
}

/// Whether the case's pattern is valid, and its template too for a match that sets every group.
pub fn is_valid_template(case: &Case) -> bool {
    let (semantics, options) = (case.rules().semantics(), case.options);
    let accepts =
        |template, hir| TemplateContext { hir: &hir, semantics, options }.accepts(template);
    case.template().is_none_or(|template| case.hir().is_ok_and(|hir| accepts(template, hir)))
}

impl MatchToReplace<'_> {
    pub fn span(&self) -> Span {
        self.groups[0].expect("a match has group 0")
    }
}

impl TemplateContext<'_> {
    /// Whether the template is valid for a match that sets every group.
    pub fn accepts(&self, template: &str) -> bool {
        let groups = vec![Some((0, 0)); self.hir.names.len()];
        let expanded = self.expand(template, &MatchToReplace { haystack: b"", groups, mark: None });
        !matches!(expanded, Err(TemplateError::Invalid))
    }

    pub fn expand(&self, template: &str, found: &MatchToReplace) -> Result<Vec<u8>, TemplateError> {
        let mut output =
            Replacement { text: Vec::new(), forced: (ForcedCase::Kept, ForcedCase::Kept) };
        self.write(template, found, 0, &mut output)?;
        Ok(output.text)
    }

    fn write(
        &self,
        mut template: &str,
        found: &MatchToReplace,
        depth: usize,
        output: &mut Replacement,
    ) -> Result<(), TemplateError> {
        if depth > DEEPEST_CHOICE {
            return Err(TemplateError::Invalid);
        }
        let (start, end) = found.span();
        let must_be_set =
            self.semantics.template_syntax.is_strict() && !self.options.unset_is_empty;
        while !template.is_empty() {
            let (item, rest) = self.read(template).ok_or(TemplateError::Invalid)?;
            template = rest;
            let text = match item {
                TemplateItem::Text(text) => text.as_bytes(),
                TemplateItem::Code(code) => &self.encode(code).ok_or(TemplateError::Invalid)?,
                TemplateItem::Group(group) => match self.text_of_existing(group, found)? {
                    None if must_be_set => return Err(TemplateError::Invalid),
                    text => text.unwrap_or_default(),
                },
                TemplateItem::AnyGroup(group) => self.text_of(group, found).unwrap_or_default(),
                TemplateItem::Before => &found.haystack[..start],
                TemplateItem::After => &found.haystack[end..],
                TemplateItem::Haystack => found.haystack,
                TemplateItem::Mark => found.mark.as_deref().unwrap_or_default().as_bytes(),
                TemplateItem::Choice { group, if_set, if_unset } => {
                    match (self.text_of_existing(group, found)?, if_set) {
                        (Some(text), None) => self.put(text, output)?,
                        (Some(_), Some(if_set)) => self.write(if_set, found, depth + 1, output)?,
                        (None, _) => self.write(if_unset, found, depth + 1, output)?,
                    }
                    continue;
                }
                TemplateItem::Force(next, later) => {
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
        if self.is_unicode() {
            Some(char::from_u32(code)?.to_string().into_bytes())
        } else {
            Some(vec![code.try_into().ok()?])
        }
    }

    /// Adds text in the case that is forced.
    fn put(&self, text: &[u8], output: &mut Replacement) -> Result<(), TemplateError> {
        let Replacement { text: all, forced: (next, later) } = output;
        if (*next, *later) == (ForcedCase::Kept, ForcedCase::Kept) {
            all.extend(text);
            return Ok(());
        }
        // The case of such a byte is up to PCRE2's tables.
        let open = TemplateError::Open(NoAnswer("a case is forced on a byte beyond ASCII"));
        let text = str::from_utf8(text).ok().filter(|text| self.is_unicode() || text.is_ascii());
        for c in text.ok_or(open)?.chars() {
            all.extend(in_case(c, std::mem::replace(next, *later))?.to_string().bytes());
        }
        Ok(())
    }

    /// The groups that it may mean, the preferred first.
    fn numbers(&self, group: GroupReference) -> Vec<usize> {
        let is_meant = |&number: &usize| match group {
            GroupReference::Number(wanted) => number == wanted,
            GroupReference::Name(name) => self.hir.names[number].as_deref() == Some(name),
        };
        let all = (0..self.hir.names.len()).filter(is_meant);
        match self.semantics.shared_name {
            SharedName::FirstCaptured => all.collect(),
            SharedName::Last => all.rev().take(1).collect(),
            SharedName::LastThatMatches => all.rev().collect(),
        }
    }

    fn has(&self, group: GroupReference) -> bool {
        !self.numbers(group).is_empty()
    }

    fn text_of<'t>(&self, group: GroupReference, found: &MatchToReplace<'t>) -> Option<&'t [u8]> {
        let (start, end) =
            self.numbers(group).into_iter().find_map(|number| found.groups[number])?;
        Some(&found.haystack[start..end.max(start)])
    }

    fn text_of_existing<'t>(
        &self,
        group: GroupReference,
        found: &MatchToReplace<'t>,
    ) -> Result<Option<&'t [u8]>, TemplateError> {
        let may_lack = self.semantics.template_syntax.is_strict() && self.options.unknown_is_unset;
        if self.has(group) || may_lack {
            Ok(self.text_of(group, found))
        } else {
            Err(TemplateError::Invalid)
        }
    }
}

fn has_category(c: char, name: &str) -> bool {
    Property::find("gc", name).is_some_and(|category| category.set().contains(c.into()))
}

/// PCRE2's manual says that letters are given a case by Unicode's properties. That settles a pair of
/// letters that are each other's other case, in every version of Unicode.
fn in_case(c: char, case: ForcedCase) -> Result<char, TemplateError> {
    let (upper, lower) = (c.to_uppercase().to_string(), c.to_lowercase().to_string());
    let forced = match case {
        ForcedCase::Kept => return Ok(c),
        _ if !c.is_ascii() && !has_category(c, "l") => return Ok(c),
        ForcedCase::Upper => &upper,
        ForcedCase::Lower => &lower,
    };
    let is_one = |text: &str| text.chars().count() == 1 && text.chars().all(is_stable);
    let is_pair = is_one(&upper)
        && is_one(&lower)
        && (upper.to_lowercase() == lower && lower.to_uppercase() == upper)
        && (upper.contains(c) || lower.contains(c));
    let open =
        TemplateError::Open(NoAnswer("a case is forced on a letter that has no single other case"));
    forced.chars().next().filter(|_| is_pair).ok_or(open)
}
