//! The sets behind `\p{..}`, in each vocabulary of names.

use std::sync::LazyLock;

use super::named_sets::{ascii_posix, ranges, unicode_posix, unicode_word, union};
use crate::dialect::semantics::{PropertyNames, Semantics};
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;
use crate::unicode::{Property, loose, script_names};

/// Why a property has no set.
pub enum Missing {
    Unknown,
    /// The peer has it, and ICU4X does not.
    NoData,
}

/// The set of `\p{name}`, and whether the name itself negates it.
pub fn property(
    semantics: &Semantics,
    name: &str,
    merges_cases: bool,
) -> Result<(Set, bool), Missing> {
    let vocabulary = semantics.property_names;
    if let Some(of_profile) = semantics.own_set(|| format!("\\p{{{name}}}")) {
        return of_profile.clone().map(|set| (set, false)).ok_or(Missing::Unknown);
    }
    let name = if vocabulary == PropertyNames::Abbreviated { &loose(name) } else { name };
    let (name, caret) = without_caret(semantics, name);
    let (set, negated) = match vocabulary {
        _ if merges_cases
            && matches!(
                name.trim_start_matches("gc=").trim_start_matches("General_Category="),
                "Lu" | "Ll" | "Lt"
            )
            && vocabulary != PropertyNames::Abbreviated =>
        {
            (union("lc"), false)
        }
        PropertyNames::Exact => (exact_property(name)?, false),
        PropertyNames::CategoriesAndScripts => {
            (category_or_script(name).ok_or(Missing::Unknown)?, false)
        }
        PropertyNames::LooseCategoriesAndScripts => {
            (loose_category_or_script(name).ok_or(Missing::Unknown)?, false)
        }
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
    let name = names.into_iter().find(|listed| listed.eq_ignore_ascii_case(name))?;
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

/// A name as ECMAScript takes it.
fn exact_property(name: &str) -> Result<Set, Missing> {
    const NOT_LISTED: &str = "graphemelink hyphen idcompatmathcontinue idcompatmathstart \
        idsunaryoperator modifiercombiningmark prependedconcatenationmark";
    let is_listed = |property: &Property| {
        NOT_LISTED.split(' ').all(|unlisted| Property::binary(unlisted) != Some(*property))
    };
    let script = |key, value| {
        Property::find_exactly(key, value).filter(|property| !property.set().is_empty())
    };
    let property = match name.split_once('=') {
        Some(("General_Category" | "gc", value)) => Property::find_exactly("gc", value),
        Some(("Script" | "sc", value)) => script("sc", value),
        Some(("Script_Extensions" | "scx", value)) => script("scx", value),
        Some(_) => None,
        None if matches!(name, "Any" | "ASCII" | "Assigned") => {
            return standard_property(name).map(|(set, _)| set);
        }
        None => Property::find_exactly("gc", name)
            .or_else(|| Property::binary_exactly(name).filter(is_listed)),
    };
    property.map(Property::set).ok_or(Missing::Unknown)
}

/// A name as RE2 takes it.
fn category_or_script(name: &str) -> Option<Set> {
    static SCRIPTS: LazyLock<Vec<&str>> = LazyLock::new(|| script_names().collect());
    match name {
        "Any" => Some(Set::all(Encoding::Utf8)),
        "C" => Some(union("cc cf co")),
        "Cn" | "LC" | "Unknown" => None,
        _ if SCRIPTS.contains(&name) => Property::find_exactly("sc", name).map(Property::set),
        _ => Property::find_exactly("gc", name).filter(|_| name.len() <= 2).map(Property::set),
    }
}

/// A name as Go takes it.
fn loose_category_or_script(name: &str) -> Option<Set> {
    let name = name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let is_script = |script: &str| script != "Unknown" && loose(script) == name;
    match &*name {
        "any" | "ascii" | "assigned" => standard_property(&name).ok().map(|(set, _)| set),
        _ if script_names().any(is_script) => inhabited("sc", &name),
        _ => Property::find("gc", &name).map(Property::set),
    }
}
