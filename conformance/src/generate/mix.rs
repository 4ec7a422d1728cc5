//! The features and characters that one pattern draws on.
//!
//! A pattern with a little of everything rarely has two of anything, and faults live where a few
//! features meet again and again. So each pattern gets a small mix of its own.

use rexam_engine::Dialect;

use super::dice::Dice;
use crate::case::features::Feature;

const ALL: u8 = 0b111;
const RUST: u8 = 0b001;
const FANCY: u8 = 0b010;
const PCRE2: u8 = 0b100;

/// Each feature, the dialects that have it, and the percentage of mixes that it is in.
const FEATURES: &[(Feature, u8, usize)] = &[
    ("dot", ALL, 50),
    ("class", ALL, 35),
    ("perl-class", ALL, 18),
    ("extra-class", FANCY | PCRE2, 5),
    ("posix-class", ALL, 10),
    ("property", ALL, 7),
    ("set-operation", ALL, 8),
    ("alternation", ALL, 70),
    ("empty", ALL, 35),
    ("repeat", ALL, 88),
    ("counted", ALL, 35),
    ("lazy", ALL, 35),
    ("possessive", FANCY | PCRE2, 15),
    ("stacked-repeat", RUST, 10),
    ("group", ALL, 70),
    ("capture", ALL, 60),
    ("named-group", ALL, 10),
    ("atomic", FANCY | PCRE2, 18),
    ("branch-reset", PCRE2, 6),
    ("absent", FANCY, 4),
    ("lookahead", FANCY | PCRE2, 30),
    ("lookbehind", FANCY | PCRE2, 24),
    ("anchor", ALL, 30),
    ("word-boundary", ALL, 22),
    ("word-edge", ALL, 25),
    ("search-start", FANCY | PCRE2, 7),
    ("keep", FANCY | PCRE2, 9),
    ("newline", FANCY | PCRE2, 5),
    ("grapheme", PCRE2, 5),
    ("backref", FANCY | PCRE2, 28),
    ("call", FANCY | PCRE2, 12),
    ("conditional", FANCY | PCRE2, 14),
    ("fail", FANCY | PCRE2, 3),
    ("verb", PCRE2, 9),
    ("setting", PCRE2, 3),
    ("case-insensitive", ALL, 18),
    ("multi-line", ALL, 20),
    ("dot-all", ALL, 8),
    ("extended", ALL, 6),
    ("swap-greed", ALL, 5),
    ("unicode-flag", RUST, 12),
    ("crlf", RUST | FANCY, 6),
    ("other-flag", PCRE2, 5),
    ("inline-flags", ALL, 45),
    ("non-ascii", ALL, 35),
    ("spelling", ALL, 15),
];

/// The last and first characters of each length in UTF-8, and those around the surrogates.
pub const ENCODING_EDGES: &str = "\0\x7F\u{80}\u{FF}\u{100}\u{7FF}\u{800}\u{FFF}\u{1000}\u{D7FF}\u{E000}\u{FFFF}\u{10000}\u{10FFFF}";
const MULTI_BYTE: &str = "éßβж☃中😀\u{301}٣²";
/// Sets of characters that fold alike, some with members of different lengths.
const CASES: &[&str] = &["kK\u{212A}", "sSſ", "σςΣ", "éÉ", "ßẞ", "ǅǆǄ", "iIıİ", "ⱥȺ", "𐐨𐐀"];
const CLUSTER_PARTS: &str = "\u{301}\u{200D}\u{903}\u{600}😀❤\u{1F3FB}🇦🇧각가각\r\n";
const NEWLINES: &str = "\n\n\r\r\x0B\u{85}\u{2028}";
const SYMBOLS: &str = " _-.:,01Zx]\\^#&\t";

pub struct Mix {
    pub dialect: Dialect,
    features: Vec<Feature>,
    /// The few characters that literals and haystacks are mostly made of.
    pub alphabet: Vec<char>,
    /// The percentage of atoms that get a quantifier.
    pub repeat_rate: usize,
}

impl Mix {
    pub fn new(dice: &mut Dice, dialect: Dialect, without: &[Feature]) -> Mix {
        let bit = match dialect {
            Dialect::Fancy => FANCY,
            Dialect::Pcre2 => PCRE2,
            _ => RUST,
        };
        let is_allowed = |feature: Feature| {
            !without.iter().any(|&left_out| {
                left_out == feature || left_out == "lookaround" && feature.starts_with("look")
            })
        };
        let rarity = dice.pick(&[2, 1, 1, 1]);
        let is_drawn = |entry: &&(Feature, u8, usize)| {
            entry.1 & bit != 0 && dice.chance(if entry.2 < 50 { entry.2 / rarity } else { entry.2 })
        };
        let features = FEATURES
            .iter()
            .filter(is_drawn)
            .map(|entry| entry.0)
            .filter(|&feature| is_allowed(feature))
            .collect();
        let mut mix = Mix {
            dialect,
            features,
            alphabet: Vec::new(),
            repeat_rate: dice.pick(&[30, 15, 30, 45, 60]),
        };
        mix.alphabet = mix.draw_alphabet(dice);
        mix
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// `weight` if the mix has the feature.
    pub fn weight(&self, feature: Feature, weight: usize) -> usize {
        if self.has(feature) { weight } else { 0 }
    }

    pub fn is(&self, dialect: Dialect) -> bool {
        self.dialect == dialect
    }

    fn draw_alphabet(&self, dice: &mut Dice) -> Vec<char> {
        let mut alphabet: Vec<char> = dice.word("ab ab ab a abc abc abcde").chars().collect();
        let has_lines = ["multi-line", "crlf", "newline", "setting", "dot-all"]
            .iter()
            .any(|feature| self.has(feature));
        let pools = [
            (if self.has("word-boundary") { 70 } else { 20 }, SYMBOLS),
            (
                if has_lines { 80 } else { self.weight("anchor", 40) + 4 },
                if has_lines { NEWLINES } else { "\n" },
            ),
            (
                self.weight("crlf", 80) + self.weight("newline", 70) + self.weight("setting", 80),
                "\r\n",
            ),
            (self.weight("non-ascii", 85), MULTI_BYTE),
            (self.weight("non-ascii", 20), ENCODING_EDGES),
            (self.weight("case-insensitive", 60), "AB"),
            (self.weight("grapheme", 100), CLUSTER_PARTS),
            (self.weight("grapheme", 100), CLUSTER_PARTS),
        ];
        for (percent, pool) in pools {
            if dice.chance(percent) {
                alphabet.push(dice.char_of(pool));
            }
        }
        if self.has("case-insensitive") && self.has("non-ascii") {
            alphabet.extend(dice.pick(CASES).chars());
        }
        alphabet
    }

    pub fn letter(&self, dice: &mut Dice) -> char {
        dice.pick(&self.alphabet)
    }

    /// A character that is probably not in the alphabet.
    pub fn stranger(dice: &mut Dice) -> char {
        let pool =
            dice.pick(&["zZ0 ", "zZ0 ", SYMBOLS, MULTI_BYTE, MULTI_BYTE, NEWLINES, ENCODING_EDGES]);
        dice.char_of(pool)
    }
}
