//! What a script run is: text that one way of writing can spell, with one set of digits.

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, Script};
use icu_properties::script::ScriptWithExtensions;

/// The scripts that Japanese, Korean and Taiwanese Mandarin mix.
const MIXTURES: [&[Script]; 3] = [
    &[Script::Han, Script::Hiragana, Script::Katakana],
    &[Script::Han, Script::Hangul],
    &[Script::Han, Script::Bopomofo],
];

pub fn is_script_run(units: &[u32]) -> bool {
    units.len() < 2 || has_one_writing(units) && has_one_set_of_digits(units)
}

fn has_one_writing(units: &[u32]) -> bool {
    let data = ScriptWithExtensions::new();
    let is_in =
        |unit, scripts: &[Script]| scripts.iter().any(|&script| data.has_script32(unit, script));
    let particular =
        || units.iter().copied().filter(|&unit| !is_in(unit, &[Script::Common, Script::Inherited]));
    let spells_all = |scripts: &[Script]| particular().all(|unit| is_in(unit, scripts));
    let Some(first) = particular().next() else { return true };
    let mut own_scripts = data.get_script_extensions_val32(first).iter();
    own_scripts.any(|script| script != Script::Unknown && spells_all(&[script]))
        || MIXTURES.into_iter().any(spells_all)
}

/// Unicode keeps each set of decimal digits together, from zero to nine.
fn has_one_set_of_digits(units: &[u32]) -> bool {
    let categories = CodePointMapData::<GeneralCategory>::new();
    let is_digit = |&unit: &u32| categories.get32(unit) == GeneralCategory::DecimalNumber;
    let mut digits = units.iter().copied().filter(is_digit);
    let Some(first) = digits.next() else { return true };
    let value = (0..first).rev().take_while(is_digit).count() as u32 % 10;
    let zero = first - value;
    digits.all(|digit| (zero..zero + 10).contains(&digit))
}
