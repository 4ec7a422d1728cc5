//! Expands the lists of `questions.toml`, whose opening comment gives the notation.

use std::collections::{BTreeMap, HashSet};

use icu_properties::CodePointSetData;
use icu_properties::props::{Cased, ChangesWhenCasemapped};
use rexam_oracle::generate::vocabulary::properties::{PROPERTY_VALUES, PropertyValue};

pub type Lists = BTreeMap<String, String>;

const FIRST_CONTROL_PICTURE: u32 = 0x2400;

/// Every character that has a case, or that a change of case changes.
pub fn cased() -> impl Iterator<Item = char> {
    let changing = CodePointSetData::new::<ChangesWhenCasemapped>();
    let cased = CodePointSetData::new::<Cased>();
    let uncased = changing.iter_ranges().flatten().filter(move |&unit| !cased.contains32(unit));
    cased.iter_ranges().flatten().chain(uncased).filter_map(char::from_u32)
}

/// Each text that a word of `list` stands for, once.
pub fn expand(list: &str, lists: &Lists) -> Vec<String> {
    let mut seen = HashSet::new();
    let words = list.split_ascii_whitespace().flat_map(|word| fill(word, lists));
    words.filter(|text| seen.insert(text.clone())).collect()
}

fn fill(word: &str, lists: &Lists) -> Vec<String> {
    let Some((before, (slot, after))) =
        word.split_once('«').and_then(|(before, rest)| Some((before, rest.split_once('»')?)))
    else {
        return vec![literal(word)];
    };
    let (before, endings) = (literal(before), fill(after, lists));
    let mut texts = Vec::new();
    for filling in fillings(slot, lists) {
        texts.extend(endings.iter().map(|ending| format!("{before}{filling}{ending}")));
    }
    texts
}

fn literal(text: &str) -> String {
    let unpictured = |c: char| match c {
        '␀'..='␠' => char::from((u32::from(c) - FIRST_CONTROL_PICTURE) as u8),
        _ => c,
    };
    text.chars().filter(|&c| c != '∅').map(unpictured).collect()
}

fn fillings(slot: &str, lists: &Lists) -> Vec<String> {
    if slot.contains('¦') {
        slot.split('¦').map(literal).collect()
    } else if let Some((text, times)) = slot.split_once('×') {
        vec![text.repeat(times.parse().expect("a number follows ×"))]
    } else if let Some(name) = slot.strip_prefix('~') {
        fillings(name, lists).iter().flat_map(|text| with_slips(text)).collect()
    } else {
        lists.get(slot).map_or_else(|| built_in(slot), |list| expand(list, lists))
    }
}

fn with_slips(text: &str) -> Vec<String> {
    let mut texts = vec![text.to_owned()];
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        texts.extend([before.to_owned(), format!("{before}{after}")]);
        texts.push(format!("{before}{c} {after}"));
        if c.is_ascii_digit() {
            texts.extend(['8', 'g'].map(|wrong| format!("{before}{wrong}{after}")));
        }
    }
    texts
}

fn built_in(name: &str) -> Vec<String> {
    let ascii = || '\0'..='\x7F';
    let symbols = || ascii().filter(char::is_ascii_punctuation);
    let (with_history, without) = PROPERTY_VALUES.iter().partition(|value| value.has_history());
    let usual_names = |values: Vec<_>| values.into_iter().map(PropertyValue::usual_name).collect();
    let scripts = PROPERTY_VALUES.iter().filter(|value| value.key == Some("sc"));
    match name {
        "ascii" => ascii().map(String::from).collect(),
        "letter" => ascii().filter(char::is_ascii_alphabetic).map(String::from).collect(),
        "symbol" => symbols().map(String::from).collect(),
        "doubled" => symbols().map(|c| format!("{c}{c}")).collect(),
        "alphabet" => vec![ascii().chain("\u{80}\u{85}\u{A0}ÉéÿĀ٣\u{2028}☃".chars()).collect()],
        "cased" => cased().map(String::from).collect(),
        "property" => usual_names(with_history),
        "property-without-history" => usual_names(without),
        "script" => scripts.map(|script| script.long.to_owned()).collect(),
        "property-alias" => PROPERTY_VALUES.iter().flat_map(PropertyValue::names).collect(),
        _ => panic!("questions.toml has no list {name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_stands_for_every_way_to_fill_its_slots() {
        let lists = Lists::from([("n".to_owned(), "a1".to_owned())]);
        assert_eq!(expand("«x¦»«y×2»␠ ∅", &lists), ["xyy ", "yy ", ""]);
        assert_eq!(expand("«~n»", &lists), ["a1", "", "1", "a 1", "a", "a1 ", "a8", "ag"]);
    }
}
