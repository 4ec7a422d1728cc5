//! The features and characters that one pattern draws on.
//!
//! A pattern with a little of everything rarely has two of anything, and faults live where a few
//! features meet again and again. So each pattern gets a small mix of its own.

use super::characters;
use super::dice::Dice;
use super::spellings::Spellings;
use crate::case::Case;
use crate::case::features::{self, Feature};

/// A feature that is in fewer mixes than this percentage is rare. Some mixes have fewer of those.
const RARE_BELOW: usize = 50;

/// Each feature, and the percentage of mixes that it is in if the dialect has it.
const FEATURES: &[(Feature, usize)] = &[
    (Feature::Dot, 50),
    (Feature::Class, 35),
    (Feature::PerlClass, 18),
    (Feature::ExtraClass, 5),
    (Feature::PosixClass, 10),
    (Feature::Property, 7),
    (Feature::SetOperation, 8),
    (Feature::ClassString, 40),
    (Feature::Alternation, 70),
    (Feature::Empty, 35),
    (Feature::Repeat, 88),
    (Feature::Counted, 35),
    (Feature::Lazy, 35),
    (Feature::Possessive, 15),
    (Feature::StackedRepeat, 10),
    (Feature::Group, 70),
    (Feature::Capture, 60),
    (Feature::NamedGroup, 10),
    (Feature::Atomic, 18),
    (Feature::BranchReset, 6),
    (Feature::Absent, 4),
    (Feature::Lookahead, 30),
    (Feature::Lookbehind, 24),
    (Feature::NonAtomicLookaround, 25),
    (Feature::SubstringScan, 7),
    (Feature::ScriptRun, 5),
    (Feature::Anchor, 30),
    (Feature::WordBoundary, 22),
    (Feature::WordEdge, 25),
    (Feature::SearchStart, 7),
    (Feature::Keep, 9),
    (Feature::Newline, 5),
    (Feature::Grapheme, 5),
    (Feature::Backref, 28),
    (Feature::Call, 12),
    (Feature::Conditional, 14),
    (Feature::VersionCondition, 15),
    (Feature::Fail, 3),
    (Feature::Verb, 9),
    (Feature::Setting, 6),
    (Feature::CaseInsensitive, 18),
    (Feature::MultiLine, 20),
    (Feature::DotAll, 8),
    (Feature::Extended, 6),
    (Feature::SwapGreed, 5),
    (Feature::UnicodeFlag, 12),
    (Feature::Crlf, 6),
    (Feature::OtherFlag, 5),
    (Feature::InlineFlags, 45),
    (Feature::NonAscii, 35),
    (Feature::Spelling, 15),
];

/// The last and first characters of each length in UTF-8, and those around the surrogates.
pub const ENCODING_EDGES: &str = "\0\x7F\u{80}\u{FF}\u{100}\u{7FF}\u{800}\u{FFF}\u{1000}\u{D7FF}\u{E000}\u{FFFF}\u{10000}\u{10FFFF}";
const MULTI_BYTE: &str = "éßβж☃中😀\u{301}٣²";
const CLUSTER_PARTS: &str = "\u{301}\u{200D}\u{903}\u{600}😀❤\u{1F3FB}🇦🇧각가각\r\n";
/// Letters, digits and marks of one script, of several, of all, and of none.
const SCRIPTS: &str = "βжあア中가ㄅー、ب\u{640}1٣۳१𝟗𝟘\u{301}\u{200D}\u{378}";
const NEWLINES: &str = "\n\n\r\r\x0B\u{85}\u{2028}";
const SYMBOLS: &str = " _-.:,01Zx]\\^#&\t";

const SETTINGS: &str = "(*CRLF) (*ANYCRLF) (*ANY) (*CR) (*NUL) (*BSR_ANYCRLF) (*NO_START_OPT) \
    (*NO_AUTO_POSSESS) (*NOTEMPTY) (*NOTEMPTY) (*NOTEMPTY_ATSTART) (*NOTEMPTY_ATSTART) (*UCP) \
    (*TURKISH_CASING) (*TURKISH_CASING)";
const TURKISH: &str = "(*TURKISH_CASING)";

pub struct Mix {
    pub spellings: Spellings,
    features: Vec<Feature>,
    /// The few characters that literals and haystacks are mostly made of.
    pub alphabet: Vec<char>,
    /// Those of them that differ only in case, if it has such.
    pub orbit: &'static [char],
    /// The percentage of atoms that get a quantifier.
    pub repeat_rate: usize,
    /// What the pattern starts with, if it has a setting.
    pub setting: &'static str,
}

impl Mix {
    /// For a pattern that will have the dialect and the options of `case`.
    pub fn new(dice: &mut Dice, case: &Case, without: &[Feature]) -> Mix {
        let spellings = Spellings::of(case);
        let is_bytewise = !case.options.utf8 && !case.options.unicode;
        let rarity = dice.pick(&[2, 1, 1, 1]);
        let mut features = if spellings.grammar.outside_flags {
            features::of_options(case.options)
        } else {
            Vec::new()
        };
        for &(feature, percent) in FEATURES {
            let percent = match feature {
                // The flag was drawn for the sake of its classes.
                Feature::SetOperation if case.options.unicode_sets || spellings.alt_classes => 70,
                // Only a setting gives Unicode's classes to bytes.
                Feature::Setting if is_bytewise => 50,
                Feature::NonAscii if features.contains(&Feature::ScriptRun) => 90,
                _ if percent < RARE_BELOW => percent / rarity,
                _ => percent,
            };
            let is_drawn = spellings.has(feature) && dice.chance(percent);
            if is_drawn && !is_left_out(feature, without) {
                features.push(feature);
            }
        }
        let repeat_rate = dice.pick(&[30, 15, 30, 45, 60]);
        let setting = match features.contains(&Feature::Setting) {
            true if is_bytewise && dice.chance(70) => "(*UCP)",
            true => dice.word(SETTINGS),
            false => "",
        };
        if setting == TURKISH {
            let telling = [Feature::CaseInsensitive, Feature::NonAscii];
            features.extend(telling.into_iter().filter(|feature| !without.contains(feature)));
        }
        let mut mix =
            Mix { spellings, features, alphabet: Vec::new(), orbit: &[], repeat_rate, setting };
        if setting == TURKISH && mix.has(Feature::NonAscii) {
            mix.orbit = &['I', 'i', 'İ', 'ı'];
        } else if mix.has(Feature::NonAscii)
            && (mix.has(Feature::CaseInsensitive) || dice.chance(20))
        {
            mix.orbit = characters::case_orbit(dice);
        }
        mix.alphabet = [mix.draw_alphabet(dice), mix.orbit.to_vec()].concat();
        if case.options.normalization.is_some() {
            mix.alphabet.extend(characters::equivalents(dice));
        }
        mix
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// `weight` if the mix has the feature.
    pub fn weight(&self, feature: Feature, weight: usize) -> usize {
        if self.has(feature) { weight } else { 0 }
    }

    pub fn has_any(&self, features: &[Feature]) -> bool {
        features.iter().any(|&feature| self.has(feature))
    }

    fn draw_alphabet(&self, dice: &mut Dice) -> Vec<char> {
        let mut alphabet: Vec<char> = dice.word("ab ab ab a abc abc abcde").chars().collect();
        // One letter of ASCII would keep a pattern from its greatest length in bytes.
        if dice.chance(self.weight(Feature::NonAscii, 15)) {
            alphabet = dice.word("жβ 中文 😀𐐨 😀 é中😀").chars().collect();
        }
        let has_lines = self.has_any(&[
            Feature::MultiLine,
            Feature::Crlf,
            Feature::Newline,
            Feature::Setting,
            Feature::DotAll,
        ]);
        let symbol_percent = if self.has(Feature::WordBoundary) { 70 } else { 20 };
        let (newline_percent, newlines) =
            if has_lines { (80, NEWLINES) } else { (self.weight(Feature::Anchor, 40) + 4, "\n") };
        let crlf_percent = self.weight(Feature::Crlf, 80)
            + self.weight(Feature::Newline, 70)
            + self.weight(Feature::Setting, 80);
        let pools = [
            (symbol_percent, SYMBOLS),
            (newline_percent, newlines),
            (crlf_percent, "\r\n"),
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
        if self.has(Feature::ScriptRun) && self.has(Feature::NonAscii) {
            alphabet.extend((0..3).map(|_| dice.char_of(SCRIPTS)));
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

fn is_left_out(feature: Feature, without: &[Feature]) -> bool {
    let is_lookaround = matches!(feature, Feature::Lookahead | Feature::Lookbehind);
    without.contains(&feature) || is_lookaround && without.contains(&Feature::Lookaround)
}
