//! Tells whether a text is all of one script, as Unicode's UTS #39 has it.

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, Script};
use icu_properties::script::ScriptWithExtensions;

use super::text::{Encoding, Unit};

/// What a text can be written in.
#[derive(Clone, Copy, PartialEq)]
enum Writing {
    One(Script),
    /// Han, together with this script. Katakana counts as Hiragana.
    HanAnd(Script),
}

/// The ways of writing that have `unit`, or none at all if it goes with any.
fn writings(unit: Unit) -> impl Iterator<Item = Writing> {
    let scripts = ScriptWithExtensions::new().get_script_extensions_val32(unit);
    scripts.iter().flat_map(|script| {
        let partners: &[Script] = match script {
            Script::Han => &[Script::Hiragana, Script::Bopomofo, Script::Hangul],
            Script::Hiragana | Script::Katakana => &[Script::Hiragana],
            Script::Bopomofo => &[Script::Bopomofo],
            Script::Hangul => &[Script::Hangul],
            _ => &[],
        };
        let is_shared = matches!(script, Script::Common | Script::Inherited);
        let of_script = (!is_shared).then_some(Writing::One(script));
        partners.iter().copied().map(Writing::HanAnd).chain(of_script)
    })
}

/// The zero of the ten digits that `unit` is one of.
fn zero_of(unit: Unit) -> Option<Unit> {
    let categories = CodePointMapData::<GeneralCategory>::new();
    let is_digit = |unit: &Unit| categories.get32(*unit) == GeneralCategory::DecimalNumber;
    // Some sets of ten follow each other without a gap.
    let first = (0..=unit).rev().take_while(is_digit).last()?;
    Some(unit - (unit - first) % 10)
}

pub fn is_script_run(text: &[u8], encoding: Encoding) -> bool {
    if text.is_ascii() || encoding.after(text, 0).1 >= text.len() {
        return true;
    }
    let (mut at, mut zero) = (0, None);
    // Empty until a character has narrowed it.
    let mut possible: Vec<Writing> = Vec::new();
    while at < text.len() {
        let unit;
        (unit, at) = encoding.after(text, at);
        if zero_of(unit).is_some_and(|of_unit| *zero.get_or_insert(of_unit) != of_unit) {
            return false;
        }
        match writings(unit).next() {
            None => {}
            Some(Writing::One(Script::Unknown)) => return false,
            Some(_) if possible.is_empty() => possible.extend(writings(unit)),
            Some(_) => {
                possible.retain(|&known| writings(unit).any(|writing| writing == known));
                if possible.is_empty() {
                    return false;
                }
            }
        }
    }
    true
}
