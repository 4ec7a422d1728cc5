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
    (Feature::Dot, ALL, 50),
    (Feature::Class, ALL, 35),
    (Feature::PerlClass, ALL, 18),
    (Feature::ExtraClass, FANCY | PCRE2, 5),
    (Feature::PosixClass, ALL, 10),
    (Feature::Property, ALL, 7),
    (Feature::SetOperation, ALL, 8),
    (Feature::Alternation, ALL, 70),
    (Feature::Empty, ALL, 35),
    (Feature::Repeat, ALL, 88),
    (Feature::Counted, ALL, 35),
    (Feature::Lazy, ALL, 35),
    (Feature::Possessive, FANCY | PCRE2, 15),
    (Feature::StackedRepeat, RUST, 10),
    (Feature::Group, ALL, 70),
    (Feature::Capture, ALL, 60),
    (Feature::NamedGroup, ALL, 10),
    (Feature::Atomic, FANCY | PCRE2, 18),
    (Feature::BranchReset, PCRE2, 6),
    (Feature::Absent, FANCY, 4),
    (Feature::Lookahead, FANCY | PCRE2, 30),
    (Feature::Lookbehind, FANCY | PCRE2, 24),
    (Feature::Anchor, ALL, 30),
    (Feature::WordBoundary, ALL, 22),
    (Feature::WordEdge, ALL, 25),
    (Feature::SearchStart, FANCY | PCRE2, 7),
    (Feature::Keep, FANCY | PCRE2, 9),
    (Feature::Newline, FANCY | PCRE2, 5),
    (Feature::Grapheme, PCRE2, 5),
    (Feature::Backref, FANCY | PCRE2, 28),
    (Feature::Call, FANCY | PCRE2, 12),
    (Feature::Conditional, FANCY | PCRE2, 14),
    (Feature::Fail, FANCY | PCRE2, 3),
    (Feature::Verb, PCRE2, 9),
    (Feature::Setting, PCRE2, 3),
    (Feature::CaseInsensitive, ALL, 18),
    (Feature::MultiLine, ALL, 20),
    (Feature::DotAll, ALL, 8),
    (Feature::Extended, ALL, 6),
    (Feature::SwapGreed, ALL, 5),
    (Feature::UnicodeFlag, RUST, 12),
    (Feature::Crlf, RUST | FANCY, 6),
    (Feature::OtherFlag, PCRE2, 5),
    (Feature::InlineFlags, ALL, 45),
    (Feature::NonAscii, ALL, 35),
    (Feature::Spelling, ALL, 15),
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
                left_out == feature
                    || left_out == Feature::Lookaround
                        && matches!(feature, Feature::Lookahead | Feature::Lookbehind)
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
        let has_lines = [
            Feature::MultiLine,
            Feature::Crlf,
            Feature::Newline,
            Feature::Setting,
            Feature::DotAll,
        ]
        .iter()
        .any(|&feature| self.has(feature));
        let pools = [
            (if self.has(Feature::WordBoundary) { 70 } else { 20 }, SYMBOLS),
            (
                if has_lines { 80 } else { self.weight(Feature::Anchor, 40) + 4 },
                if has_lines { NEWLINES } else { "\n" },
            ),
            (
                self.weight(Feature::Crlf, 80)
                    + self.weight(Feature::Newline, 70)
                    + self.weight(Feature::Setting, 80),
                "\r\n",
            ),
            (self.weight(Feature::NonAscii, 85), MULTI_BYTE),
            (self.weight(Feature::NonAscii, 20), ENCODING_EDGES),
            (self.weight(Feature::CaseInsensitive, 60), "AB"),
            (self.weight(Feature::Grapheme, 100), CLUSTER_PARTS),
            (self.weight(Feature::Grapheme, 100), CLUSTER_PARTS),
        ];
        for (percent, pool) in pools {
            if dice.chance(percent) {
                alphabet.push(dice.char_of(pool));
            }
        }
        if self.has(Feature::CaseInsensitive) && self.has(Feature::NonAscii) {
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
