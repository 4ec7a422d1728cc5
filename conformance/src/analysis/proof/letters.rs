//! One unit for each kind that some automata can tell apart. It stands for all of its kind.

use std::collections::BTreeMap;

use rexam_engine::internals::{Alphabet, ClassId, Encoding, FINAL_LF, INVALID, Unit};

use crate::case::unicode_versions::is_stable;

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
            own if own.bytes() == b"\n" && self.has_final_lf() => Sequel::MoreText,
            _ => Sequel::Anything,
        }
    }

    pub fn spell(&self, word: &[usize]) -> Vec<u8> {
        word.iter().flat_map(|&letter| self.0[letter].bytes()).copied().collect()
    }

    /// For alphabets of one encoding. Without `valid_only`, invalid UTF-8 is a letter too.
    pub fn common(alphabets: &[&Alphabet], valid_only: bool) -> Letters {
        let is_bytes = alphabets[0].encoding == Encoding::Bytes;
        let edges = alphabets.iter().flat_map(|own| own.intervals()).map(|interval| interval.0);
        let mut by_kind: BTreeMap<Vec<ClassId>, Unit> = BTreeMap::new();
        // The first unit of every interval finds every kind. The others only read better.
        for unit in edges.flat_map(|first| [first, first + 1]).chain(PLAIN.chars().map(Unit::from))
        {
            let unit = if (0xD800..0xE000).contains(&unit) { 0xE000 } else { unit };
            if unit < if is_bytes { 0x100 } else { INVALID } {
                let kind = alphabets.iter().map(|own| own.class_of(unit)).collect();
                let best = by_kind.entry(kind).or_insert(unit);
                *best = std::cmp::min_by_key(*best, unit, |&unit| oddness(unit));
            }
        }
        let mut units: Vec<Unit> = by_kind.into_values().collect();
        units.sort_by_key(|&unit| oddness(unit));
        let letter = |unit: Unit| match char::from_u32(unit).filter(|_| !is_bytes) {
            Some(c) => Letter::of(c),
            None => Letter::Text(vec![unit as u8]),
        };
        let invalid = (!is_bytes && !valid_only).then(|| Letter::Text(vec![0xFF]));
        let final_lf = alphabets.iter().find_map(|own| own.final_lf()).map(|_| Letter::FinalLf);
        Letters(units.into_iter().map(letter).chain(invalid).chain(final_lf).collect())
    }
}

const PLAIN: &str = "abcxyz019ABXZ !-._é中";

/// Lower for a unit that reads well, and means the same in every version of Unicode.
fn oddness(unit: Unit) -> (bool, usize, bool, Unit) {
    let c = char::from_u32(unit).unwrap_or_default();
    let rank = PLAIN.find(c).unwrap_or(PLAIN.len());
    (!is_stable(c), rank, !c.is_alphanumeric() && !c.is_ascii_graphic(), unit)
}
