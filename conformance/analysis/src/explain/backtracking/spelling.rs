//! The letters that the texts for one pattern are made of: one for each kind that it tells apart.

use std::ops::Range;

use rexam_engine::internals::hir::{Kind, Node};
use rexam_engine::internals::{Alphabet, Encoding, Unit};

use crate::proof::letters::{Letter, Letters};

const LONGEST_SAMPLE: usize = 300;

pub type LetterId = usize;
pub type Word = Vec<LetterId>;

pub struct AttackAlphabet {
    /// Those that read best come first.
    units: Vec<Unit>,
    /// For each letter, a unit that no assertion tells from it.
    contexts: Vec<Unit>,
}

/// What real engines check before they search at all.
pub struct Sample {
    /// A short text with every literal that a match needs.
    pub word: Word,
    shortest_match: usize,
}

impl Sample {
    /// `ending`, with something after it that passes those checks. The best comes first.
    pub fn baits(&self, ending: &[LetterId]) -> [Word; 2] {
        let missing = self.shortest_match.saturating_sub(self.word.len());
        let padding = ending.last().map_or(Word::new(), |&letter| vec![letter; missing]);
        // Without its first letter, the sample is seldom a match.
        let literals = self.word.get(1..).unwrap_or_default();
        let last_literal = &self.word[self.word.len().saturating_sub(1)..];
        let first = if literals.is_empty() { last_literal } else { literals };
        [first, last_literal].map(|bait| [ending, &padding, bait].concat())
    }
}

impl AttackAlphabet {
    pub fn of(root: &Node) -> Option<AttackAlphabet> {
        let alphabet = Alphabet::new([root], Encoding::Utf8).ok()?;
        let mut letters = Letters::common(&[&alphabet], true).0;
        letters.retain(|letter| *letter != Letter::FinalLf);
        let units: Vec<Unit> = letters.iter().map(Letter::unit).collect();
        let context = |&unit: &Unit| alphabet.member(alphabet.context(alphabet.class_of(unit)));
        Some(AttackAlphabet { contexts: units.iter().map(context).collect(), units })
    }

    pub fn letters(&self) -> Range<LetterId> {
        0..self.units.len()
    }

    pub fn unit(&self, letter: LetterId) -> Unit {
        self.units[letter]
    }

    pub fn context(&self, letter: LetterId) -> Unit {
        self.contexts[letter]
    }

    pub fn spell(&self, word: &[LetterId]) -> String {
        word.iter().filter_map(|&letter| char::from_u32(self.units[letter])).collect()
    }

    pub fn sample(&self, root: &Node) -> Sample {
        Sample { word: self.literals(root), shortest_match: LONGEST_SAMPLE.min(root.min as usize) }
    }

    fn literals(&self, node: &Node) -> Word {
        let mut sample = match &node.kind {
            Kind::Concat(items) => items.iter().flat_map(|item| self.literals(item)).collect(),
            Kind::Alternation(branches) => {
                let shortest = branches.iter().min_by_key(|branch| branch.min);
                shortest.map_or(Word::new(), |branch| self.literals(branch))
            }
            // More rounds of a group add no literal, and may be slow themselves.
            Kind::Repeat(repeat, body) => {
                let most = if body.is_unit() { LONGEST_SAMPLE } else { 1 };
                self.literals(body).repeat(most.min(repeat.min as usize))
            }
            Kind::Atomic(body) | Kind::Ahead { negated: false, body } => self.literals(body),
            Kind::Behind { negated: false, branches } => self.literals(&branches[0].body),
            _ => {
                let Some((set, _)) = node.as_set() else { return Word::new() };
                self.letters().find(|&letter| set.contains(self.unit(letter))).into_iter().collect()
            }
        };
        sample.truncate(LONGEST_SAMPLE);
        sample
    }
}
