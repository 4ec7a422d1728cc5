//! The sets behind `\w` and `[:alpha:]`, under each value of the rules that choose them.

use std::sync::LazyLock;

use crate::dialect::semantics::{Semantics, SpaceSet, WordSet};
use crate::syntax::ast::Perl;
use crate::unicode::Property;
use crate::unicode::set::{Set, UnitRange};

/// Evaluates a set once in a process.
macro_rules! cached {
    ($set:expr) => {{
        static SET: LazyLock<Set> = LazyLock::new(|| $set);
        SET.clone()
    }};
}

pub fn ranges(ranges: &[UnitRange]) -> Set {
    Set::new(ranges.iter().copied())
}

/// The union of general categories and binary properties, by their loose names.
pub fn union(names: &str) -> Set {
    let find = |name| Property::find("gc", name).or_else(|| Property::binary(name));
    names.split(' ').filter_map(find).fold(Set::empty(), |all, property| all.union(&property.set()))
}

pub fn vertical_space() -> Set {
    cached!(ranges(&[(0x0A, 0x0D), (0x85, 0x85), (0x2028, 0x2029)]))
}

fn horizontal_space() -> Set {
    cached!(union("zs").union(&Set::of(['\t', '\u{180E}'])))
}

pub fn ascii_posix(name: &str) -> Set {
    let member: fn(&u8) -> bool = match name {
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "blank" => |byte| matches!(byte, b' ' | b'\t'),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| matches!(byte, b' '..=b'~'),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
        "upper" => u8::is_ascii_uppercase,
        "word" => |byte| byte.is_ascii_alphanumeric() || *byte == b'_',
        "xdigit" => u8::is_ascii_hexdigit,
        _ => u8::is_ascii,
    };
    Set::of((0..0x80).filter(member))
}

/// A POSIX class where those follow the Unicode flag.
pub fn unicode_posix(name: &str) -> Set {
    let unprintable = || ranges(&[(0x61C, 0x61C), (0x2066, 0x2069)]);
    match name {
        "alnum" => cached!(union("l n")),
        "alpha" => cached!(union("l")),
        "blank" => horizontal_space(),
        "cntrl" => cached!(union("cc")),
        "digit" => cached!(union("nd")),
        "graph" => union("l m n p s cf").difference(&unprintable().union(&Set::of(['\u{180E}']))),
        "lower" => cached!(union("ll")),
        "print" => union("l m n p s cf zs").difference(&unprintable()),
        "punct" => cached!(union("p").union(&ascii_posix("punct"))),
        "space" => unicode_space(SpaceSet::HorizontalOrVertical),
        "upper" => cached!(union("lu")),
        "word" => unicode_word(WordSet::LettersAndNumbers),
        "xdigit" => cached!(union("hexdigit")),
        _ => ascii_posix(name),
    }
}

fn unicode_space(rule: SpaceSet) -> Set {
    match rule {
        SpaceSet::WhiteSpace => cached!(union("whitespace")),
        SpaceSet::HorizontalOrVertical => cached!(horizontal_space().union(&vertical_space())),
        SpaceSet::WithSeparators => cached!(union("whitespace").union(&ranges(&[(0x1C, 0x1F)]))),
        SpaceSet::WithByteOrderMark => {
            cached!(union("whitespace").symmetric_difference(&Set::of(['\u{85}', '\u{FEFF}'])))
        }
        SpaceSet::Ascii => cached!(ascii_posix("space")),
        SpaceSet::AsciiWithoutVerticalTab => cached!(Set::of(" \t\n\x0C\r".chars())),
    }
}

pub fn unicode_word(rule: WordSet) -> Set {
    match rule {
        WordSet::Alphabetic => cached!(union("alphabetic m nd pc joincontrol")),
        WordSet::LettersAndNumbers => cached!(union("l n mn pc")),
        WordSet::Alphanumeric => cached!(union("l n").union(&Set::of(['_']))),
        WordSet::Ascii => cached!(ascii_posix("word")),
    }
}

pub fn perl(semantics: &Semantics, class: Perl, unicode: bool) -> Set {
    let name = || {
        match class {
            Perl::Digit => r"\d",
            Perl::Space => r"\s",
            Perl::Word => r"\w",
            Perl::HorizontalSpace | Perl::Hex => r"\h",
            Perl::VerticalSpace => r"\v",
        }
        .to_owned()
    };
    if unicode && let Some(Some(of_profile)) = semantics.own_set(name) {
        return of_profile.clone();
    }
    let is_one_space_set =
        matches!(semantics.space, SpaceSet::WithByteOrderMark | SpaceSet::AsciiWithoutVerticalTab);
    match (class, unicode) {
        (Perl::Space, false) if is_one_space_set => unicode_space(semantics.space),
        (Perl::Digit, true) if !semantics.unicode_digits => cached!(ascii_posix("digit")),
        (Perl::Hex, _) => cached!(ascii_posix("xdigit")),
        (Perl::HorizontalSpace, _) => horizontal_space(),
        (Perl::VerticalSpace, _) => vertical_space(),
        (Perl::Digit, false) => cached!(ascii_posix("digit")),
        (Perl::Space, false) => cached!(ascii_posix("space")),
        (Perl::Word, false) => cached!(ascii_posix("word")),
        (Perl::Digit, true) => cached!(union("nd")),
        (Perl::Space, true) => unicode_space(semantics.space),
        (Perl::Word, true) => unicode_word(semantics.word),
    }
}
