//! The items of PCRE2's templates, with those of its extended syntax.

use rexam_engine::internals::Encoding;

use super::ForcedCase::{Kept, Lower, Upper};
use super::items::{
    CONTROLS, SYMBOLS, enclosed, is_number, itself, number, one_of, split_digits, split_while,
};
use super::{GroupReference, Read, TemplateContext, TemplateItem, has_category};

const FORCINGS: [(&str, TemplateItem); 7] = [
    (r"u\L", TemplateItem::Force(Upper, Lower)),
    (r"l\U", TemplateItem::Force(Lower, Upper)),
    ("u", TemplateItem::Force(Upper, Kept)),
    ("l", TemplateItem::Force(Lower, Kept)),
    ("U", TemplateItem::Force(Upper, Upper)),
    ("L", TemplateItem::Force(Lower, Lower)),
    ("E", TemplateItem::Force(Kept, Kept)),
];

/// `escape` follows a backslash.
fn starts_a_name(escape: &str) -> bool {
    let starts_a_number = |c: char| c.is_ascii_digit() || c == '+' || c == '-';
    escape.strip_prefix("g<").is_some_and(|name| !name.starts_with(starts_a_number))
}

impl TemplateContext<'_> {
    /// `text` follows a `$`.
    pub(super) fn strict_reference<'t>(&self, text: &'t str) -> Read<'t> {
        if let Some(read) =
            one_of(text, &SYMBOLS).or(one_of(text, &[("_", TemplateItem::Haystack)]))
        {
            return Some(read);
        } else if let Some(angled) = text.strip_prefix('<') {
            let (name, rest) = self.split_name(angled)?;
            return Some((
                TemplateItem::Group(GroupReference::Name(name)),
                rest.strip_prefix('>')?,
            ));
        }
        let Some(braced) = text.strip_prefix('{') else { return self.group_or_mark(text) };
        match self.group_or_mark(braced)? {
            (TemplateItem::Group(group), rest) if rest.starts_with(':') => {
                self.choice(group, rest).filter(|_| self.options.extended_template)
            }
            (item, rest) => Some((item, rest.strip_prefix('}')?)),
        }
    }

    fn split_name<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let is_in_name = |c: char| {
            if c.is_ascii() {
                c.is_ascii_alphanumeric() || c == '_'
            } else {
                self.hir.text == Encoding::Utf8 && (has_category(c, "l") || has_category(c, "nd"))
            }
        };
        Some(split_while(text, is_in_name)).filter(|(name, _)| !name.is_empty())
    }

    fn group_or_mark<'t>(&self, text: &'t str) -> Read<'t> {
        if let Some(starred) = text.strip_prefix('*') {
            let (name, rest) = self.split_name(starred)?;
            return (name == "MARK").then_some((TemplateItem::Mark, rest));
        }
        match split_digits(text, 10, usize::MAX) {
            ("", _) => self
                .split_name(text)
                .map(|(name, rest)| (TemplateItem::Group(GroupReference::Name(name)), rest)),
            (digits, rest) => Some((TemplateItem::Group(number(digits)), rest)),
        }
    }

    fn choice<'t>(&self, group: GroupReference<'t>, text: &'t str) -> Read<'t> {
        let (if_set, text) = match text.strip_prefix(":-") {
            Some(text) => (None, text),
            None => {
                let (if_set, rest) = self.split_branch(text.strip_prefix(":+")?, &[':', '}'])?;
                (Some(if_set), rest.strip_prefix(':').unwrap_or(rest))
            }
        };
        let (if_unset, rest) = self.split_branch(text, &['}'])?;
        Some((TemplateItem::Choice { group, if_set, if_unset }, &rest[1..]))
    }

    /// Splits before the first of `closers` that is in no escape and no further `${..}`. Every escape
    /// on the way must be valid, but for the name after `\g<`.
    fn split_branch<'t>(&self, text: &'t str, closers: &[char]) -> Option<(&'t str, &'t str)> {
        let (mut rest, mut depth) = (text, 0);
        while depth > 0 || !rest.starts_with(closers) {
            depth += i32::from(rest.starts_with("${")) - i32::from(rest.starts_with('}'));
            let (item, after) = match rest.strip_prefix('\\') {
                Some(escape) if starts_a_name(escape) => itself(escape)?,
                Some(escape) => self.extended_escape(escape)?,
                None => itself(rest)?,
            };
            if let TemplateItem::Code(code) = item {
                self.encode(code)?;
            }
            rest = after;
        }
        Some(text.split_at(text.len() - rest.len()))
    }

    /// `text` follows a backslash.
    pub(super) fn extended_escape<'t>(&self, text: &'t str) -> Read<'t> {
        let code = |(digits, rest): (&'t str, &'t str), radix| {
            let digits = digits.trim_matches([' ', '\t']);
            let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
            Some((TemplateItem::Code(code?), rest))
        };
        let first = text.chars().next()?;
        let rest = &text[first.len_utf8()..];
        match first {
            '0'..='9' => {
                let (digits, after) = split_digits(text, 10, usize::MAX);
                let is_group = digits.len() == 1 || first >= '8' || self.has(number(digits));
                if is_group && first != '0' {
                    Some((TemplateItem::Group(number(digits)), after))
                } else {
                    code(split_digits(text, 8, 3), 8)
                }
            }
            'Q' => {
                let (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
                Some((TemplateItem::Text(quoted), rest))
            }
            'g' => {
                let (name, rest) = self.split_name(rest.strip_prefix('<')?)?;
                let group = if name.starts_with(|c: char| c.is_ascii_digit()) {
                    is_number(name).then(|| number(name))?
                } else {
                    GroupReference::Name(name)
                };
                Some((TemplateItem::Group(group), rest.strip_prefix('>')?))
            }
            'c' => {
                let symbol = rest.chars().next().filter(|c| (' '..='~').contains(c))?;
                Some((
                    TemplateItem::Code(u32::from(symbol.to_ascii_uppercase()) ^ 0x40),
                    &rest[1..],
                ))
            }
            'e' => Some((TemplateItem::Text("\x1B"), rest)),
            'o' => code(enclosed(rest, "{", '}')?, 8),
            'x' => code(enclosed(rest, "{", '}').unwrap_or(split_digits(rest, 16, 2)), 16),
            'N' if self.is_unicode() => code(enclosed(rest, "{U+", '}')?, 16),
            'a'..='z' | 'A'..='Z' => one_of(text, &CONTROLS).or(one_of(text, &FORCINGS)),
            _ => itself(text),
        }
    }
}
