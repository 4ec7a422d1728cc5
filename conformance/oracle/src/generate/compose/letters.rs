//! The two characters of a composed pattern, and the short strings over them.

use super::combination::Combination;
use crate::case::features::Feature;
use crate::generate::dice::Dice;

/// Shared and other characters. Some differ in their length in UTF-8, and some only in case.
const PAIRS: &[(usize, [char; 2])] = &[
    (28, ['a', 'b']),
    (2, ['a', 'A']),
    (1, ['A', 'a']),
    (1, ['a', ' ']),
    (1, ['a', '\n']),
    (2, ['a', 'é']),
    (2, ['é', 'a']),
    (1, ['é', 'É']),
    (1, ['k', '\u{212A}']),
    (1, ['ſ', 'S']),
    (1, ['中', 'é']),
    (1, ['😀', 'a']),
];

#[derive(Clone, Copy)]
pub struct LetterPair {
    pub shared: char,
    pub other: char,
}

impl LetterPair {
    pub fn draw(dice: &mut Dice, combination: Combination, without: &[Feature]) -> LetterPair {
        let [mut shared, mut other] = dice.roll(PAIRS);
        let constructs = combination.constructs().iter();
        let telling: String = constructs.map(|construct| construct.telling_characters()).collect();
        if !telling.is_empty() && dice.chance(60) {
            other = dice.char_of(&telling);
            if dice.chance(30) {
                (shared, other) = (other, shared);
            }
        }
        let is_ascii = shared.is_ascii() && other.is_ascii();
        if shared == other || !is_ascii && without.contains(&Feature::NonAscii) {
            (shared, other) = ('a', 'b');
        }
        LetterPair { shared, other }
    }

    /// Every string of at most `longest` of the two, the shortest first.
    pub fn all_strings(self, longest: usize) -> Vec<Vec<u8>> {
        let of_length =
            |length: usize| (0..1_usize << length).map(move |bits| self.string(length, bits));
        (0..=longest).flat_map(of_length).collect()
    }

    /// The string that has the other character where `bits` has a one.
    pub fn string(self, length: usize, bits: usize) -> Vec<u8> {
        let letter = |place: usize| if (bits >> place) & 1 == 0 { self.shared } else { self.other };
        (0..length).map(letter).collect::<String>().into_bytes()
    }
}
