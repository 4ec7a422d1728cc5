//! regex-automata's dense DFA, which reads bytes, as one side of a proof over characters.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton as _, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};
use rexam_engine::internals::matchers::dfa::subset::Opening;
use rexam_engine::internals::{Alphabet, Direction};
use rexam_oracle::case::Case;
use rexam_oracle::subjects::automata::dense_dfa;
use rustc_hash::FxHashSet;

use super::letters::{Letter, Letters};
use super::product::{LetterDfa, LetterTransition};

const MOST_LETTERS: usize = 20_000;

pub struct Dense {
    dfa: dense::DFA<Vec<u32>>,
    /// The bytes of each letter, in the order of reading.
    letters: Vec<Vec<u8>>,
}

/// One text of the sequence for each combination of the peer's byte classes.
fn representatives(dfa: &dense::DFA<Vec<u32>>, sequence: &Utf8Sequence) -> Vec<Vec<u8>> {
    let mut texts: Vec<Vec<u8>> = vec![Vec::new()];
    for range in sequence.as_slice() {
        let mut bytes: Vec<u8> = (range.start..=range.end).collect();
        bytes.dedup_by_key(|byte| dfa.byte_classes().get(*byte));
        let mut longer = Vec::new();
        for text in &texts {
            longer.extend(bytes.iter().map(|&byte| [text, &[byte][..]].concat()));
        }
        texts = longer;
    }
    texts
}

/// One character for each combination of our class and the peer's classes of its bytes.
fn letters(dfa: &dense::DFA<Vec<u32>>, alphabet: &Alphabet) -> Option<Letters> {
    let class = |byte: u8| dfa.byte_classes().get(byte);
    let firsts = alphabet.intervals().iter().map(|interval| interval.0);
    let lasts = firsts.clone().skip(1).map(|next| next - 1).chain([char::MAX.into()]);
    let (mut seen, mut letters) = (FxHashSet::default(), Vec::new());
    for (first, last) in firsts.zip(lasts) {
        // An edge among the surrogates moves to the nearest character inside the interval.
        let first = char::from_u32(first).unwrap_or('\u{E000}');
        let last = char::from_u32(last).unwrap_or('\u{D7FF}');
        for sequence in Utf8Sequences::new(first, last) {
            for letter in representatives(dfa, &sequence).into_iter().map(Letter::Text) {
                let theirs: Vec<u8> = letter.bytes().iter().copied().map(class).collect();
                if seen.insert((letter.classes(alphabet), theirs)) {
                    letters.push(letter);
                }
            }
            if letters.len() > MOST_LETTERS {
                return None;
            }
        }
    }
    Some(Letters(letters))
}

impl Dense {
    /// `None` if the DFA or its alphabet is too large.
    pub fn new(case: &Case, ours: &Alphabet, direction: Direction) -> Option<(Dense, Letters)> {
        let dfa = dense_dfa(case, direction == Direction::Backward).ok()?;
        let letters = letters(&dfa, ours)?;
        let bytes = |letter: &Letter| match direction {
            Direction::Forward => letter.bytes().to_vec(),
            Direction::Backward => letter.bytes().iter().rev().copied().collect(),
        };
        Some((Dense { dfa, letters: letters.0.iter().map(bytes).collect() }, letters))
    }
}

impl LetterDfa for Dense {
    fn start(&self, opening: Opening, behind: Option<usize>) -> Option<u32> {
        let config = start::Config::new()
            .anchored(if opening == Opening::Here { Anchored::Yes } else { Anchored::No })
            .look_behind(behind.and_then(|letter| self.letters[letter].last().copied()));
        self.dfa.start_state(&config).ok().map(|state| state.as_u32())
    }

    fn step(&self, state: u32, letter: Option<usize>) -> Option<LetterTransition> {
        let mut state = StateID::new(state as usize).ok()?;
        let Some(letter) = letter else {
            state = self.dfa.next_eoi_state(state);
            let has_matched = self.dfa.is_match_state(state);
            return Some(LetterTransition { next: state.as_u32(), has_matched });
        };
        let mut has_matched = false;
        for (index, &byte) in self.letters[letter].iter().enumerate() {
            state = self.dfa.next_state(state, byte);
            // The peer's search drops a match inside a character, which its DFA alone does not.
            if self.dfa.is_quit_state(state) || index > 0 && self.dfa.is_match_state(state) {
                return None;
            }
            has_matched |= self.dfa.is_match_state(state);
        }
        Some(LetterTransition { next: state.as_u32(), has_matched })
    }
}
