//! Finds Unicode properties by name, and turns them into sets.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::{LazyLock, PoisonError, RwLock};

use icu_properties::props::{self, BinaryProperty, GeneralCategory, GeneralCategoryGroup};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{
    CodePointMapData, CodePointSetData, CodePointSetDataBorrowed, PropertyNamesLong, PropertyParser,
};

use super::set::Set;
use super::text::Encoding;

/// One value of one property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// A mask of general categories.
    Category(u32),
    Script(props::Script),
    ScriptExtension(props::Script),
    /// An index into [`BINARY_NAMES`].
    Binary(usize),
    /// A binary property that only ECMAScript has.
    ChangesWhenNfkcCasefolded,
    BidiClass(props::BidiClass),
    GraphemeBreak(props::GraphemeClusterBreak),
    WordBreak(props::WordBreak),
    SentenceBreak(props::SentenceBreak),
}

macro_rules! binary_properties {
    ($($name:ident)*) => {
        /// The long and the short name of each binary property.
        pub const BINARY_NAMES: &[[&[u8]; 2]] = &[$([props::$name::NAME, props::$name::SHORT_NAME]),*];
        const BINARY_SETS: &[CodePointSetDataBorrowed<'static>] =
            &[$(CodePointSetData::new::<props::$name>()),*];
    };
}

binary_properties! {
    AsciiHexDigit Alphabetic BidiControl BidiMirrored Cased CaseIgnorable ChangesWhenCasefolded
    ChangesWhenCasemapped ChangesWhenLowercased ChangesWhenTitlecased ChangesWhenUppercased Dash
    Deprecated DefaultIgnorableCodePoint Diacritic EmojiModifierBase EmojiComponent EmojiModifier
    Emoji EmojiPresentation Extender ExtendedPictographic GraphemeBase GraphemeExtend GraphemeLink
    HexDigit Hyphen IdCompatMathContinue IdCompatMathStart IdContinue Ideographic IdStart
    IdsBinaryOperator IdsTrinaryOperator IdsUnaryOperator JoinControl LogicalOrderException
    Lowercase Math ModifierCombiningMark NoncharacterCodePoint PatternSyntax PatternWhiteSpace
    PrependedConcatenationMark QuotationMark Radical RegionalIndicator SoftDotted SentenceTerminal
    TerminalPunctuation UnifiedIdeograph Uppercase VariationSelector WhiteSpace XidContinue XidStart
}

static SETS: LazyLock<RwLock<HashMap<Property, Set>>> = LazyLock::new(RwLock::default);

/// A name as Unicode compares it: without case, spaces, hyphens or underscores.
pub fn loose(name: &str) -> String {
    let kept = name.chars().filter(|c| !matches!(c, ' ' | '\t'..='\r' | '-' | '_'));
    kept.map(|c| c.to_ascii_lowercase()).collect()
}

/// The long name of each script that some character has.
pub fn script_names() -> impl Iterator<Item = &'static str> {
    let scripts: BTreeSet<_> =
        CodePointMapData::<props::Script>::new().iter_ranges().map(|range| range.value).collect();
    scripts.into_iter().filter_map(|script| PropertyNamesLong::new().get(script))
}

fn value<T: props::ParseableEnumeratedProperty + icu_collections::codepointtrie::TrieValue>(
    name: &str,
) -> Option<T> {
    PropertyParser::<T>::new().get_loose(name)
}

impl Property {
    /// Looks up `key=name`. Both are [`loose`], and the key is the property's short name.
    pub fn find(key: &str, name: &str) -> Option<Property> {
        match key {
            "gc" => value::<GeneralCategoryGroup>(name).map(|mask| Property::Category(mask.into())),
            "sc" => value(name).map(Property::Script),
            "scx" => value(name).map(Property::ScriptExtension),
            "bc" => value(name).map(Property::BidiClass),
            "gcb" => value(name).map(Property::GraphemeBreak),
            "wb" => value(name).map(Property::WordBreak),
            "sb" => value(name).map(Property::SentenceBreak),
            _ => None,
        }
    }

    /// As [`Property::find`], for a category or a script whose name is spelled exactly.
    pub fn find_exactly(key: &str, name: &str) -> Option<Property> {
        let script = || PropertyParser::<props::Script>::new().get_strict(name);
        match key {
            "gc" => {
                let mask = PropertyParser::<GeneralCategoryGroup>::new().get_strict(name)?;
                Some(Property::Category(mask.into()))
            }
            "sc" => script().map(Property::Script),
            "scx" => script().map(Property::ScriptExtension),
            _ => None,
        }
    }

    /// Looks up a binary property whose name is spelled exactly.
    pub fn binary_exactly(name: &str) -> Option<Property> {
        if matches!(name, "Changes_When_NFKC_Casefolded" | "CWKCF") {
            return Some(Property::ChangesWhenNfkcCasefolded);
        }
        let name = if name == "space" { "White_Space" } else { name };
        BINARY_NAMES.iter().position(|names| names.contains(&name.as_bytes())).map(Property::Binary)
    }

    /// Looks up a binary property by its [`loose`] name.
    pub fn binary(name: &str) -> Option<Property> {
        let name = if name == "space" { "whitespace" } else { name };
        let is_named = |known: &&[u8]| {
            known.iter().filter(|&&b| b != b'_').map(u8::to_ascii_lowercase).eq(name.bytes())
        };
        BINARY_NAMES.iter().position(|names| names.iter().any(is_named)).map(Property::Binary)
    }

    pub fn set(self) -> Set {
        if let Some(set) = SETS.read().unwrap_or_else(PoisonError::into_inner).get(&self) {
            return set.clone();
        }
        let set = self.build();
        SETS.write().unwrap_or_else(PoisonError::into_inner).insert(self, set.clone());
        set
    }

    fn build(self) -> Set {
        fn collect(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> Set {
            Set::new(ranges.map(RangeInclusive::into_inner)).within(Encoding::Utf8)
        }
        fn having<T: props::EnumeratedProperty + PartialEq>(value: T) -> Set {
            collect(CodePointMapData::<T>::new().iter_ranges_for_value(value))
        }
        match self {
            Property::Category(mask) => collect(
                CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(mask.into()),
            ),
            Property::ScriptExtension(script) => {
                collect(ScriptWithExtensions::new().get_script_extensions_ranges(script))
            }
            Property::Binary(index) => collect(BINARY_SETS[index].iter_ranges()),
            Property::ChangesWhenNfkcCasefolded => {
                collect(CodePointSetData::new::<props::ChangesWhenNfkcCasefolded>().iter_ranges())
            }
            Property::Script(value) => having(value),
            Property::BidiClass(value) => having(value),
            Property::GraphemeBreak(value) => having(value),
            Property::WordBreak(value) => having(value),
            Property::SentenceBreak(value) => having(value),
        }
    }
}
