//! The names of characters.

use super::loose;

pub fn name_of(c: char) -> Option<String> {
    unicode_names2::name(c).map(|name| name.to_string())
}

/// The character with this name or alias, in any letter case.
pub fn character_named(name: &str) -> Option<char> {
    let is_word = |word: &str| {
        !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    };
    if !name.split(' ').all(is_word) || name.starts_with('-') {
        return None;
    }
    let c = unicode_names2::character(name)?;
    // The library also ignores spaces and hyphens.
    let own_name = name_of(c).unwrap_or_default();
    let is_an_alias = loose(&own_name) != loose(name);
    (is_an_alias || own_name.eq_ignore_ascii_case(name)).then_some(c)
}
