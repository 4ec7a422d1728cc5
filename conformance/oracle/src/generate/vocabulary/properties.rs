//! Unicode's properties and their values, taken from ICU4X and not from the engine's lists.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use icu_properties::props::{self, BinaryProperty, EnumeratedProperty, NamedEnumeratedProperty};
use icu_properties::{CodePointMapData, CodePointSetData};

/// A binary property, or one value of another.
pub struct PropertyValue {
    /// The property's short name, like `sc`. A binary property has none.
    pub key: Option<&'static str>,
    pub long: &'static str,
    pub short: &'static str,
    /// Its first member. Surrogates and groups of categories have none here.
    pub first: Option<char>,
}

impl PropertyValue {
    /// The spelling that the most dialects take.
    pub fn usual_name(&self) -> String {
        match self.key {
            None => self.long.to_owned(),
            Some("gc") => self.short.to_owned(),
            Some("bc") => format!("bc={}", self.short),
            Some(key) => format!("{key}={}", self.long),
        }
    }

    /// Whether `unicode-changes.txt` says what it held in earlier versions.
    pub fn has_history(&self) -> bool {
        self.key != Some("bc") && !matches!(self.short, "CWKCF" | "Comp_Ex")
    }

    /// Its long and its short name, each with the key and without.
    pub fn names(&self) -> Vec<String> {
        let bare = [self.long, self.short];
        let keyed = self.key.iter().flat_map(|key| bare.map(|name| format!("{key}={name}")));
        keyed.chain(bare.map(str::to_owned)).collect()
    }
}

const CATEGORY_GROUPS: [(&str, &str); 8] = [
    ("Letter", "L"),
    ("Cased_Letter", "LC"),
    ("Mark", "M"),
    ("Number", "N"),
    ("Punctuation", "P"),
    ("Symbol", "S"),
    ("Separator", "Z"),
    ("Other", "C"),
];

fn binary<P: BinaryProperty>() -> PropertyValue {
    let text = |name| str::from_utf8(name).unwrap_or_default();
    let first = CodePointSetData::new::<P>().iter_ranges().flatten().find_map(char::from_u32);
    PropertyValue { key: None, long: text(P::NAME), short: text(P::SHORT_NAME), first }
}

/// The values that some code point has.
fn values<P>(key: &'static str) -> Vec<PropertyValue>
where
    P: EnumeratedProperty + NamedEnumeratedProperty + Ord,
{
    let mut firsts = BTreeMap::new();
    for range in CodePointMapData::<P>::new().iter_ranges() {
        firsts.entry(range.value).or_insert(char::from_u32(*range.range.start()));
    }
    let describe = |(value, first): (P, _)| PropertyValue {
        key: Some(key),
        long: value.long_name(),
        short: value.short_name(),
        first,
    };
    firsts.into_iter().map(describe).collect()
}

macro_rules! binaries {
    ($($name:ident)*) => { [$(binary::<props::$name>()),*] };
}

pub static PROPERTY_VALUES: LazyLock<Vec<PropertyValue>> = LazyLock::new(|| {
    let group = |(long, short)| PropertyValue { key: Some("gc"), long, short, first: None };
    let mut all = Vec::from(CATEGORY_GROUPS.map(group));
    all.extend(values::<props::GeneralCategory>("gc"));
    all.extend(values::<props::Script>("sc"));
    all.extend(values::<props::Script>("scx"));
    all.extend(values::<props::BidiClass>("bc"));
    all.extend(values::<props::GraphemeClusterBreak>("gcb"));
    all.extend(values::<props::WordBreak>("wb"));
    all.extend(values::<props::SentenceBreak>("sb"));
    all.extend(binaries! {
        AsciiHexDigit Alphabetic BidiControl BidiMirrored Cased CaseIgnorable ChangesWhenCasefolded
        ChangesWhenCasemapped ChangesWhenLowercased ChangesWhenNfkcCasefolded ChangesWhenTitlecased
        ChangesWhenUppercased Dash DefaultIgnorableCodePoint Deprecated Diacritic Emoji
        EmojiComponent EmojiModifier EmojiModifierBase EmojiPresentation ExtendedPictographic
        Extender FullCompositionExclusion GraphemeBase GraphemeExtend GraphemeLink HexDigit Hyphen
        IdCompatMathContinue IdCompatMathStart IdContinue Ideographic IdsBinaryOperator IdStart
        IdsTrinaryOperator IdsUnaryOperator JoinControl LogicalOrderException Lowercase Math
        ModifierCombiningMark NoncharacterCodePoint PatternSyntax PatternWhiteSpace
        PrependedConcatenationMark QuotationMark Radical RegionalIndicator SentenceTerminal
        SoftDotted TerminalPunctuation UnifiedIdeograph Uppercase VariationSelector WhiteSpace
        XidContinue XidStart
    });
    all
});
