//! Draws characters from the Unicode data: sets that differ only in case, and spellings that
//! normalization makes the same.
//!
//! Thousands of them behave alike, and a handful do not. So they are sorted into kinds by what an
//! engine could trip over, and each kind is as likely as any other.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use icu_casemap::CaseMapper;
use icu_properties::props::{
    CanonicalCombiningClass, ChangesWhenCasemapped, ChangesWhenNfkcCasefolded, GeneralCategory,
};
use icu_properties::{CodePointMapData, CodePointSetData};

use super::dice::Dice;
use crate::case::normal_form::NormalForm;

type Kinds<T> = Vec<Vec<T>>;

fn by_kind<T, K: Ord>(all: impl Iterator<Item = T>, kind: impl Fn(&T) -> K) -> Kinds<T> {
    let mut kinds: BTreeMap<K, Vec<T>> = BTreeMap::new();
    all.for_each(|item| kinds.entry(kind(&item)).or_default().push(item));
    kinds.into_values().collect()
}

fn draw<T>(dice: &mut Dice, kinds: &'static Kinds<T>) -> &'static T {
    let kind = &kinds[dice.below(kinds.len())];
    &kind[dice.below(kind.len())]
}

/// Each orbit is the characters that some mapping of case leads to one letter.
static ORBITS: LazyLock<Kinds<Vec<char>>> = LazyLock::new(|| {
    let mapper = CaseMapper::new();
    let mut orbits: BTreeMap<char, BTreeSet<char>> = BTreeMap::new();
    let changing = CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges().flatten();
    for c in changing.filter_map(char::from_u32) {
        let letter = mapper.simple_fold(mapper.simple_lowercase(mapper.simple_uppercase(c)));
        orbits.entry(letter).or_default().insert(c);
    }
    let traits = |&c: &char| {
        let category = CodePointMapData::<GeneralCategory>::new().get(c) as u8;
        (c.len_utf8(), u32::from(c) < 0x100, category, c.to_uppercase().len() > 1)
    };
    let orbits = orbits.into_values().map(Vec::from_iter);
    by_kind(orbits, |orbit| orbit.iter().map(traits).collect::<Vec<_>>())
});

/// The orbits that have a letter of ASCII, for which engines have the most shortcuts.
static ASCII_ORBITS: LazyLock<Kinds<Vec<char>>> =
    LazyLock::new(|| ORBITS.iter().filter(|kind| kind[0][0].is_ascii()).cloned().collect());

/// Characters that differ only in case, in ascending order.
pub fn case_orbit(dice: &mut Dice) -> &'static [char] {
    let kinds: &Kinds<_> = if dice.chance(40) { &ASCII_ORBITS } else { &ORBITS };
    draw(dice, kinds).as_slice()
}

/// The characters that some form of normalization changes.
pub static CHANGING: LazyLock<Kinds<char>> = LazyLock::new(|| {
    // The first changes by compatibility or by case, and canonical decompositions lie below the second.
    let compatible = CodePointSetData::new::<ChangesWhenNfkcCasefolded>().iter_ranges().flatten();
    let candidates =
        compatible.chain(0xC0..0x2300).chain(0xAC00..0xAC40).filter_map(char::from_u32);
    let lengths = |&c: &char| {
        NormalForm::ALL.map(|form| {
            let normal = form.of_text(&c.to_string());
            (normal != c.to_string(), normal.chars().count().min(3))
        })
    };
    let changing = candidates.filter(|c| lengths(c).iter().any(|&(changes, _)| changes));
    by_kind(changing, |c| (lengths(c), NormalForm::Nfkd.is_starter(*c)))
});

/// The marks, by their combining class.
static MARKS: LazyLock<Kinds<char>> = LazyLock::new(|| {
    let classes = CodePointMapData::<CanonicalCombiningClass>::new();
    by_kind('\u{300}'..'\u{370}', |&c| classes.get(c))
});

/// A character that normalization changes, its parts, and a mark.
pub fn equivalents(dice: &mut Dice) -> Vec<char> {
    let c = *draw(dice, &CHANGING);
    let parts = dice.pick(&[NormalForm::Nfd, NormalForm::Nfkd]).of_text(&c.to_string());
    parts.chars().take(3).chain([c, c, *draw(dice, &MARKS)]).collect()
}

/// Writes a stretch of the haystack in another form, or puts in what `form` will change.
pub fn respell(dice: &mut Dice, form: NormalForm, haystack: &mut Vec<u8>) {
    let text = haystack.utf8_chunks().last().map_or("", |chunk| chunk.valid());
    let Some(start) = haystack.strip_suffix(text.as_bytes()) else { return };
    let places: Vec<usize> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
    let (before, after) = text.split_at(dice.pick(&places));
    let respelled = match dice.below(4) {
        0 => format!("{before}{}{after}", draw(dice, &CHANGING)),
        1 if matches!(form, NormalForm::Nfc | NormalForm::Nfkc) => {
            before.to_owned() + &NormalForm::Nfd.of_text(after)
        }
        1 => before.to_owned() + &NormalForm::Nfc.of_text(after),
        _ => return,
    };
    *haystack = [start, respelled.as_bytes()].concat();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odd_orbits_are_kinds_of_their_own() {
        for orbit in ["Kk\u{212A}", "Iiİı", "ßẞ", "Ÿÿ"] {
            let is_it = |members: &Vec<char>| orbit.chars().all(|c| members.contains(&c));
            let kind = ORBITS.iter().find(|kind| kind.iter().any(is_it)).expect(orbit);
            assert!(kind.len() <= 2, "{kind:?}");
        }
    }
}
