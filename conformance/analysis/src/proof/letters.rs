//! One unit for each kind that some automata can tell apart. It stands for all of its kind.

use std::collections::BTreeMap;
use std::ops::Range;

use rexam_engine::internals::{Alphabet, ClassId, Encoding, FINAL_LF, INVALID, Unit};
use rexam_oracle::case::unicode_versions::is_stable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Letter {
    /// A line feed that ends the haystack.
    FinalLf,
    /// A character's bytes, or one byte.
    Text(Vec<u8>),
}

impl Letter {
    pub fn of(c: char) -> Letter {
        Letter::Text(c.to_string().into_bytes())
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Letter::FinalLf => b"\n",
            Letter::Text(bytes) => bytes,
        }
    }

    /// For a letter that is one character.
    pub fn unit(&self) -> Unit {
        if *self == Letter::FinalLf { FINAL_LF } else { Encoding::Utf8.after(self.bytes(), 0).0 }
    }

    /// The class of each unit in it, from left to right.
    pub fn classes(&self, alphabet: &Alphabet) -> Vec<ClassId> {
        match (self, alphabet.final_lf()) {
            (Letter::FinalLf, Some(class)) => vec![class],
            _ if alphabet.encoding == Encoding::Bytes => {
                self.bytes().iter().map(|&byte| alphabet.class_of(byte.into())).collect()
            }
            _ => vec![alphabet.class_of(Encoding::Utf8.after(self.bytes(), 0).0)],
        }
    }
}

/// What the last letter read allows to follow it, when the text is read forwards.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sequel {
    Anything,
    /// After a line feed that does not end the haystack.
    MoreText,
    Nothing,
}

/// Letters that cover an alphabet. `FinalLf` is among them only if it matters.
pub struct Letters(pub Vec<Letter>);

impl Letters {
    pub fn has_final_lf(&self) -> bool {
        self.0.last() == Some(&Letter::FinalLf)
    }

    pub fn sequel(&self, letter: usize) -> Sequel {
        match &self.0[letter] {
            Letter::FinalLf => Sequel::Nothing,
            plain if plain.bytes() == b"\n" && self.has_final_lf() => Sequel::MoreText,
            _ => Sequel::Anything,
        }
    }

    pub fn spell(&self, word: &[usize]) -> Vec<u8> {
        word.iter().flat_map(|&letter| self.0[letter].bytes()).copied().collect()
    }

    /// For alphabets of one encoding. Without `valid_only`, invalid UTF-8 is a letter too.
    pub fn common(alphabets: &[&Alphabet], valid_only: bool) -> Letters {
        let is_bytes = alphabets[0].encoding == Encoding::Bytes;
        let mut letters = Vec::new();
        for unit in representatives(alphabets, is_bytes) {
            letters.push(match char::from_u32(unit) {
                Some(c) if !is_bytes => Letter::of(c),
                _ => Letter::Text(vec![unit as u8]),
            });
        }
        if !is_bytes && !valid_only {
            letters.push(Letter::Text(vec![INVALID_BYTE]));
        }
        if alphabets.iter().any(|alphabet| alphabet.final_lf().is_some()) {
            letters.push(Letter::FinalLf);
        }
        Letters(letters)
    }
}

/// Characters that read well in a witness, the best first.
const PLAIN: &str = "abcxyz019ABXZ !-._é中";
const SURROGATES: Range<Unit> = 0xD800..0xE000;
const BYTE_VALUES: Unit = 0x100;
/// No valid UTF-8 has this byte.
const INVALID_BYTE: u8 = 0xFF;

/// The least odd unit of each kind that the alphabets tell apart, the least odd first.
fn representatives(alphabets: &[&Alphabet], is_bytes: bool) -> Vec<Unit> {
    let end = if is_bytes { BYTE_VALUES } else { INVALID };
    let intervals = alphabets.iter().flat_map(|alphabet| alphabet.intervals());
    let firsts = intervals.map(|interval| interval.0);
    // The first unit of every interval finds every kind. The others only read better.
    let candidates =
        firsts.flat_map(|first| [first, first + 1]).chain(PLAIN.chars().map(Unit::from));
    let mut by_kind: BTreeMap<Vec<ClassId>, Unit> = BTreeMap::new();
    for unit in candidates {
        let unit = if SURROGATES.contains(&unit) { SURROGATES.end } else { unit };
        if unit < end {
            let kind = alphabets.iter().map(|alphabet| alphabet.class_of(unit)).collect();
            let best = by_kind.entry(kind).or_insert(unit);
            *best = std::cmp::min_by_key(*best, unit, |&unit| oddness(unit));
        }
    }
    let mut units: Vec<Unit> = by_kind.into_values().collect();
    units.sort_by_key(|&unit| oddness(unit));
    units
}

/// Lower for a unit that reads well, and means the same in every version of Unicode. The fields
/// are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Oddness {
    is_unstable: bool,
    rank_in_plain: usize,
    is_hard_to_read: bool,
    unit: Unit,
}

fn oddness(unit: Unit) -> Oddness {
    let c = char::from_u32(unit).unwrap_or_default();
    Oddness {
        is_unstable: !is_stable(c),
        rank_in_plain: PLAIN.find(c).unwrap_or(PLAIN.len()),
        is_hard_to_read: !c.is_alphanumeric() && !c.is_ascii_graphic(),
        unit,
    }
}
