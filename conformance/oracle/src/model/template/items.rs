//! The item that a template starts with, in each syntax.

use rexam_engine::internals::dialect::replacing::TemplateSyntax;

use super::{GroupReference, Read, TemplateContext, TemplateItem};

/// The longest start of `text` whose characters are all wanted, and the rest.
pub fn split_while(text: &str, is_wanted: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !is_wanted(c)).unwrap_or(text.len()))
}

/// Up to `most` digits, and the rest.
pub fn split_digits(text: &str, radix: u32, most: usize) -> (&str, &str) {
    text.split_at(split_while(text, |c| c.is_digit(radix)).0.len().min(most))
}

/// The first character as itself.
pub fn itself(text: &str) -> Read<'_> {
    let (first, rest) = text.split_at(text.chars().next()?.len_utf8());
    Some((TemplateItem::Text(first), rest))
}

/// The first of the spellings that `text` starts with.
pub fn one_of<'t>(text: &'t str, spellings: &[(&str, TemplateItem<'t>)]) -> Read<'t> {
    spellings.iter().find_map(|&(spelling, item)| Some((item, text.strip_prefix(spelling)?)))
}

/// What stands between the two, and the rest.
pub fn enclosed<'t>(text: &'t str, opener: &str, closer: char) -> Option<(&'t str, &'t str)> {
    text.strip_prefix(opener)?.split_once(closer)
}

/// A number too large to read is that of no group.
pub fn number(digits: &str) -> GroupReference<'_> {
    GroupReference::Number(digits.parse().unwrap_or(usize::MAX))
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

const DOLLAR: (&str, TemplateItem) = ("$", TemplateItem::Text("$"));

pub const SYMBOLS: [(&str, TemplateItem); 4] = [
    DOLLAR,
    ("&", TemplateItem::Group(GroupReference::Number(0))),
    ("`", TemplateItem::Before),
    ("'", TemplateItem::After),
];

pub const CONTROLS: [(&str, TemplateItem); 7] = [
    ("a", TemplateItem::Text("\x07")),
    ("b", TemplateItem::Text("\x08")),
    ("f", TemplateItem::Text("\x0C")),
    ("n", TemplateItem::Text("\n")),
    ("r", TemplateItem::Text("\r")),
    ("t", TemplateItem::Text("\t")),
    ("v", TemplateItem::Text("\x0B")),
];

impl TemplateContext<'_> {
    /// Each function that this calls is given what follows the `$` or the backslash.
    pub(super) fn read<'t>(&self, template: &'t str) -> Read<'t> {
        use TemplateSyntax::*;
        let or_itself = |read: Read<'t>| read.or_else(|| itself(template));
        match (self.semantics.template_syntax, template.split_at_checked(1)) {
            (DollarWord, Some(("$", rest))) => or_itself(ascii_word(rest)),
            (DollarUnicodeWord | DollarNumberOrWord, Some(("$", rest))) => {
                or_itself(self.unicode_word(rest))
            }
            (DollarTwoDigits, Some(("$", rest))) => or_itself(self.two_digits(rest)),
            (DollarStrict, Some(("$", rest))) => self.strict_reference(rest),
            (DollarStrict, Some(("\\", rest))) if self.options.extended_template => {
                self.extended_escape(rest)
            }
            (DollarAndBackslash, Some(("$", rest))) => self.longest_number_or_name(rest),
            (DollarAndBackslash, Some(("\\", rest))) => itself(rest),
            (BackslashEscapes, Some(("\\", rest))) => escape_or_group(rest),
            (BackslashDigit, Some(("\\", rest))) => match split_digits(rest, 10, 1) {
                ("", _) => one_of(rest, &[("\\", TemplateItem::Text("\\"))]),
                (digit, rest) => Some((TemplateItem::Group(number(digit)), rest)),
            },
            _ => itself(template),
        }
    }

    fn unicode_word<'t>(&self, text: &'t str) -> Read<'t> {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let (word, rest) = enclosed(text, "{", '}').unwrap_or(split_while(text, is_in_word));
        if word.is_empty() || !word.chars().all(is_in_word) {
            return one_of(text, &[DOLLAR]);
        }
        let name = GroupReference::Name(word);
        let is_a_name = match self.semantics.template_syntax {
            TemplateSyntax::DollarNumberOrWord => word != "0" && word.starts_with('0'),
            _ => self.has(name),
        };
        let group = if is_number(word) && !is_a_name { number(word) } else { name };
        Some((TemplateItem::AnyGroup(group), rest))
    }

    fn two_digits<'t>(&self, text: &'t str) -> Read<'t> {
        let has_names = self.hir.names.iter().any(Option::is_some);
        if let Some((name, rest)) = enclosed(text, "<", '>').filter(|_| has_names) {
            return Some((TemplateItem::AnyGroup(GroupReference::Name(name)), rest));
        }
        let group_of = |most_digits| {
            let (digits, rest) = split_digits(text, 10, most_digits);
            let is_group = digits.contains(|c| c != '0') && self.has(number(digits));
            is_group.then_some((TemplateItem::Group(number(digits)), rest))
        };
        one_of(text, &SYMBOLS).or_else(|| group_of(2)).or_else(|| group_of(1))
    }

    /// After its first digit, a number takes each one with which it is still a group's.
    fn longest_number_or_name<'t>(&self, text: &'t str) -> Read<'t> {
        if let Some((name, rest)) = enclosed(text, "{", '}') {
            return Some((TemplateItem::Group(GroupReference::Name(name)), rest));
        }
        let (digits, _) = split_digits(text, 10, usize::MAX);
        let is_taken = |&length: &usize| length == 1 || self.has(number(&digits[..length]));
        let (digits, rest) = text.split_at((1..=digits.len()).rev().find(is_taken)?);
        Some((TemplateItem::Group(number(digits)), rest))
    }
}

fn ascii_word(text: &str) -> Read<'_> {
    let bare = split_while(text, |c| c.is_ascii_alphanumeric() || c == '_');
    let Some((word, rest)) = enclosed(text, "{", '}').or((!bare.0.is_empty()).then_some(bare))
    else {
        return one_of(text, &[DOLLAR]);
    };
    Some((
        TemplateItem::AnyGroup(
            word.parse().map_or(GroupReference::Name(word), GroupReference::Number),
        ),
        rest,
    ))
}

fn escape_or_group(text: &str) -> Read<'_> {
    if let Some((name, rest)) = enclosed(text, "g<", '>') {
        let group = if is_number(name) { number(name) } else { GroupReference::Name(name) };
        return Some((TemplateItem::Group(group), rest));
    }
    let (octal, rest) = split_digits(text, 8, 3);
    if octal.len() == 3 || octal.starts_with('0') {
        return Some((TemplateItem::Code(u8::from_str_radix(octal, 8).ok()?.into()), rest));
    }
    let (digits, rest) = split_digits(text, 10, 2);
    match text.chars().next()? {
        '0'..='9' => Some((TemplateItem::Group(number(digits)), rest)),
        'a'..='z' | 'A'..='Z' => one_of(text, &CONTROLS),
        '\\' => itself(text),
        // Before any other symbol, the backslash stays.
        _ => Some((TemplateItem::Text("\\"), text)),
    }
}
