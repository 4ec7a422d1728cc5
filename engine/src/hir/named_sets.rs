//! The sets behind `\w`, `[:alpha:]` and `\p{..}`, under each value of the rules that choose them.

use std::sync::LazyLock;

use crate::dialect::semantics::{PropertyNames, Semantics, SpaceSet, WordSet};
use crate::syntax::ast::Perl;
use crate::unicode::set::{Set, UnitRange};
use crate::unicode::text::Encoding;
use crate::unicode::{Property, loose};

/// Why a property has no set.
pub enum Missing {
    Unknown,
    /// The peer has it, and ICU4X does not.
    NoData,
}

/// Evaluates a set once in a process.
macro_rules! cached {
    ($set:expr) => {{
        static SET: LazyLock<Set> = LazyLock::new(|| $set);
        SET.clone()
    }};
}

fn ranges(ranges: &[UnitRange]) -> Set {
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
    }
}

fn unicode_word(rule: WordSet) -> Set {
    match rule {
        WordSet::Alphabetic => cached!(union("alphabetic m nd pc joincontrol")),
        WordSet::LettersAndNumbers => cached!(union("l n mn pc")),
    }
}

pub fn perl(semantics: &Semantics, class: Perl, unicode: bool) -> Set {
    match (class, unicode) {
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

/// The set of `\p{name}`, and whether the name itself negates it.
pub fn property(
    semantics: &Semantics,
    name: &str,
    merges_cases: bool,
) -> Result<(Set, bool), Missing> {
    let vocabulary = semantics.property_names;
    let name = if vocabulary == PropertyNames::Abbreviated { &loose(name) } else { name };
    let (name, caret) = without_caret(semantics, name);
    let (set, negated) = match vocabulary {
        PropertyNames::Standard => standard_property(name)?,
        PropertyNames::StandardAndPosix => {
            posix_or_standard_property(semantics, &name.to_lowercase())?
        }
        PropertyNames::Abbreviated => (abbreviated_property(name, merges_cases)?, false),
    };
    Ok((set, negated != caret))
}

/// As [`property`], with Unicode off. Only POSIX's names are left then.
pub fn ascii_property(semantics: &Semantics, name: &str) -> Option<(Set, bool)> {
    let (name, caret) = without_caret(semantics, name);
    let names = ["alnum", "blank", "cntrl", "graph", "print", "word"];
    let name = names.into_iter().find(|own| own.eq_ignore_ascii_case(name))?;
    (semantics.property_names == PropertyNames::StandardAndPosix)
        .then(|| (ascii_posix(name), caret))
}

/// The name proper, and whether a `^` before it negates it.
fn without_caret<'n>(semantics: &Semantics, name: &'n str) -> (&'n str, bool) {
    match name.strip_prefix('^') {
        Some(rest) if semantics.caret_negates_property => (rest, true),
        _ => (name, false),
    }
}

fn posix_or_standard_property(semantics: &Semantics, name: &str) -> Result<(Set, bool), Missing> {
    Ok(match name {
        "alnum" => (union("alphabetic nd"), false),
        "blank" => (union("zs").union(&Set::of(['\t'])), false),
        "word" => (unicode_word(semantics.word), false),
        "graph" => (union("whitespace c"), true),
        "print" => (union("c"), true),
        "cs" => (Set::empty(), false),
        _ => standard_property(name)?,
    })
}

fn short_key(key: &str) -> &str {
    match key {
        "generalcategory" => "gc",
        "script" => "sc",
        "scriptextensions" => "scx",
        "bidiclass" => "bc",
        "graphemeclusterbreak" => "gcb",
        "wordbreak" => "wb",
        "sentencebreak" => "sb",
        _ => key,
    }
}

/// ICU also names values that no character has, such as scripts that are not encoded.
fn inhabited(key: &str, value: &str) -> Option<Set> {
    Property::find(key, value).map(Property::set).filter(|set| !set.is_empty())
}

/// A name as regex compares it: [`loose`], and without a leading `is` or anything beyond ASCII.
fn standard_name(name: &str) -> String {
    let ascii = |text: &str| loose(&text.replace(|c: char| !c.is_ascii(), ""));
    match name.get(..2) {
        // `isc` is short for `ISO_Comment`, and is not `C`.
        Some(start) if start.eq_ignore_ascii_case("is") && ascii(name) != "isc" => {
            ascii(&name[2..])
        }
        _ => ascii(name),
    }
}

fn standard_property(name: &str) -> Result<(Set, bool), Missing> {
    // Of all white space, only the space itself is ignored here.
    if name.contains(|c| matches!(c, '\t'..='\r')) {
        return Err(Missing::Unknown);
    }
    let category = |value: &str| match value {
        "any" => Some(Set::all(Encoding::Utf8)),
        "ascii" => Some(ascii_posix("ascii")),
        "assigned" => Some(union("cn").complement(Encoding::Utf8)),
        _ => inhabited("gc", value),
    };
    // regex has no table for the value that characters have by default.
    let listed = |key: &str, value: &str| {
        inhabited(key, value).filter(|_| !matches!(value, "unknown" | "zzzz" | "other" | "xx"))
    };
    let (pair, negated) = match name.split_once("!=") {
        Some(pair) => (Some(pair), true),
        None => (name.split_once(':').or_else(|| name.split_once('=')), false),
    };
    let set = match pair.map(|(key, value)| (standard_name(key), standard_name(value))) {
        Some((key, value)) => match short_key(&key) {
            "gc" => category(&value),
            "age" => return Err(Missing::NoData),
            "bc" => None,
            key => listed(key, &value),
        },
        None => {
            let name = standard_name(name);
            let binary = || Property::binary(&name).map(Property::set);
            match category(&name).or_else(binary).or_else(|| listed("sc", &name)) {
                None if lacks_data(&name) => return Err(Missing::NoData),
                set => set,
            }
        }
    };
    Ok((set.ok_or(Missing::Unknown)?, negated))
}

fn lacks_data(name: &str) -> bool {
    const CONTRIBUTORY: &str = "incb oalpha odi ogrext oidc oids olower omath oupper \
        otheralphabetic otherdefaultignorablecodepoint othergraphemeextend otheridcontinue \
        otheridstart otherlowercase othermath otheruppercase";
    CONTRIBUTORY.split(' ').any(|known| known == name)
}

fn abbreviated_property(name: &str, merges_cases: bool) -> Result<Set, Missing> {
    let extended =
        |script| Some(inhabited("sc", script)?.union(&Property::find("scx", script)?.set()));
    let set = match name.split_once([':', '=']).map(|(key, value)| (short_key(key), value)) {
        Some(("scx", script)) => extended(script),
        Some(("sc", script)) => inhabited("sc", script),
        Some(("bc", class)) if class.len() <= 3 => inhabited("bc", class),
        Some(_) => None,
        None => match name {
            "any" => Some(Set::all(Encoding::Utf8)),
            "ascii" => Some(ascii_posix("ascii")),
            "l&" => Some(union("lc")),
            "lu" | "ll" | "lt" if merges_cases => Some(union("lc")),
            "xan" => Some(unicode_posix("alnum")),
            "xsp" | "xps" => Some(unicode_posix("space")),
            "xwd" => Some(unicode_posix("word")),
            "xuc" => Some(ranges(&[(0xA0, 0x10_FFFF)]).union(&Set::of("$@`".chars()))),
            "hyphen" => None,
            "incb" => return Err(Missing::NoData),
            _ => Property::find("gc", name)
                .filter(|_| name.len() <= 2)
                .or_else(|| Property::binary(name))
                .map(Property::set)
                .or_else(|| extended(name))
                .or_else(|| inhabited("bc", name.strip_prefix("bidi").filter(|c| c.len() <= 3)?)),
        },
    };
    set.ok_or(Missing::Unknown)
}
