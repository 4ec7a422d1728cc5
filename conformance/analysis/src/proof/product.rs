//! Walks the product of two DFAs, to find a shortest haystack on which only one reports a match.
//!
//! The two read the same letters in step. There are finitely many pairs of states, so a walk that
//! sees them all without a disagreement is a proof for haystacks of any length.

use rexam_engine::internals::Direction;
use rexam_engine::internals::matchers::dfa::subset::Opening;

use super::letters::{Letters, Sequel};
use super::walk::{WalkEnd, Walkable};

const MOST_PAIRS: usize = 1_000_000;

#[derive(Debug, PartialEq, Eq)]
pub enum ProofOutcome {
    Equivalent,
    /// The peer's DFA gives up beyond ASCII, and the two are equivalent short of that.
    EquivalentOnAscii,
    Separated(Separation),
    /// An automaton, or their product, is too large.
    GaveUp,
}

/// A shortest haystack on which the two differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Separation {
    pub haystack: Vec<u8>,
    pub is_anchored: bool,
    /// Where the search starts.
    pub start: usize,
}

/// A DFA that reads the letters of one list, by their index. `None` is the haystack's edge.
pub trait LetterDfa {
    fn start(&self, opening: Opening, behind: Option<usize>) -> Option<u32>;

    /// `None` if it cannot say.
    fn step(&self, state: u32, letter: Option<usize>) -> Option<LetterTransition>;
}

pub struct LetterTransition {
    pub next: u32,
    /// Whether a match ends before the letter.
    pub has_matched: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ProductStage {
    /// The next letter lies behind the search's start. This holds the index of the opening.
    Outside(usize),
    Reading([u32; 2]),
    Separated,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProductState {
    stage: ProductStage,
    /// What may follow the last letter, or `None` before the first letter.
    sequel: Option<Sequel>,
}

/// A state that the walk begins in, and the kind of search that it stands for.
struct ProductStart {
    state: ProductState,
    opening: Opening,
}

struct DfaProduct<'a> {
    machines: [&'a dyn LetterDfa; 2],
    letters: &'a Letters,
    direction: Direction,
    openings: &'a [Opening],
    /// Whether a machine could not say where some letter leads.
    is_partial: bool,
}

impl DfaProduct<'_> {
    fn start(&mut self, opening: usize, behind: Option<usize>) -> Option<ProductStage> {
        let opening = self.openings[opening];
        let states = self.machines.map(|machine| machine.start(opening, behind));
        let [Some(left), Some(right)] = states else {
            self.is_partial = true;
            return None;
        };
        Some(ProductStage::Reading([left, right]))
    }

    fn read(&mut self, states: [u32; 2], letter: Option<usize>) -> Option<ProductStage> {
        let transitions = [0, 1].map(|side| self.machines[side].step(states[side], letter));
        let [Some(left), Some(right)] = transitions else {
            self.is_partial = true;
            return None;
        };
        if left.has_matched == right.has_matched {
            Some(ProductStage::Reading([left.next, right.next]))
        } else {
            Some(ProductStage::Separated)
        }
    }

    /// Every way that a search can begin: at the haystack's edge, or with a letter behind it.
    fn starts(&mut self) -> Vec<ProductStart> {
        let mut starts = Vec::new();
        for (index, &opening) in self.openings.iter().enumerate() {
            let mut add = |stage, sequel| {
                starts.push(ProductStart { state: ProductState { stage, sequel }, opening })
            };
            if let Some(at_edge) = self.start(index, None) {
                add(at_edge, None);
            }
            add(ProductStage::Outside(index), None);
            // Read backwards, a line feed behind the start need not be the haystack's last letter.
            if self.direction == Direction::Backward && self.letters.has_final_lf() {
                add(ProductStage::Outside(index), Some(Sequel::Anything));
            }
        }
        starts
    }

    /// The search that reads `word` from `start`.
    fn separation(&self, start: &ProductStart, mut word: Vec<usize>) -> Separation {
        if self.direction == Direction::Backward {
            word.reverse();
            if start.state.sequel.is_some() {
                // This start stands for more text after the word, and any letter will do.
                word.push(0);
            }
            return Separation {
                haystack: self.letters.spell(&word),
                is_anchored: false,
                start: 0,
            };
        }
        let letters_behind = usize::from(matches!(start.state.stage, ProductStage::Outside(_)));
        Separation {
            haystack: self.letters.spell(&word),
            is_anchored: matches!(start.opening, Opening::Here | Opening::HereAdvancing),
            start: self.letters.spell(&word[..letters_behind]).len(),
        }
    }
}

impl Walkable for DfaProduct<'_> {
    type State = ProductState;

    fn letter_count(&self) -> usize {
        self.letters.0.len()
    }

    fn step(&mut self, state: &ProductState, letter: usize) -> Option<ProductState> {
        let own_sequel = self.letters.sequel(letter);
        let is_impossible = match (self.direction, state.sequel) {
            (Direction::Forward, last) => last == Some(Sequel::Nothing),
            (Direction::Backward, None) => own_sequel == Sequel::MoreText,
            (Direction::Backward, Some(_)) => own_sequel == Sequel::Nothing,
        };
        if is_impossible {
            return None;
        }
        let stage = match state.stage {
            ProductStage::Outside(opening) => self.start(opening, Some(letter))?,
            ProductStage::Reading(states) => self.read(states, Some(letter))?,
            ProductStage::Separated => ProductStage::Separated,
        };
        let sequel = match self.direction {
            Direction::Forward => own_sequel,
            Direction::Backward => Sequel::Anything,
        };
        Some(ProductState { stage, sequel: Some(sequel) })
    }

    fn is_goal(&mut self, state: &ProductState) -> bool {
        let at_edge = match state.stage {
            ProductStage::Reading(states) => self.read(states, None),
            stage => Some(stage),
        };
        let may_end_here = state.sequel != Some(Sequel::MoreText);
        may_end_here && at_edge == Some(ProductStage::Separated)
    }
}

pub fn compare(
    machines: [&dyn LetterDfa; 2],
    letters: &Letters,
    direction: Direction,
    openings: &[Opening],
) -> ProofOutcome {
    let mut product = DfaProduct { machines, letters, direction, openings, is_partial: false };
    let starts = product.starts();
    let states = starts.iter().map(|start| start.state).collect();
    match product.walk(states, MOST_PAIRS) {
        WalkEnd::Exhausted if product.is_partial => ProofOutcome::EquivalentOnAscii,
        WalkEnd::Exhausted => ProofOutcome::Equivalent,
        WalkEnd::TooLarge => ProofOutcome::GaveUp,
        WalkEnd::Found(start, word) => {
            ProofOutcome::Separated(product.separation(&starts[start], word))
        }
    }
}
