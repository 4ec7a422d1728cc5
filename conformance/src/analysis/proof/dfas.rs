//! Proves that two DFAs for one pattern report the same matches.
//!
//! A forward DFA reports where the preferred match ends, and a backward one where a match can
//! start. If both pairs report at the same positions of every text, from every start and with
//! anything behind it, then every search of every range gives the same span. Groups are no part of it.

use std::sync::Arc;

use rexam_engine::internals::matchers::dfa::automaton::Automaton;
use rexam_engine::internals::matchers::dfa::minimize::hopcroft;
use rexam_engine::internals::matchers::dfa::subset::Opening;
use rexam_engine::internals::{ClassId, Direction, Programs};
use rexam_engine::{Dialect, Error};
use serde::{Deserialize, Serialize};

use super::letters::{Letter, Letters, Sequel};
use super::peer;
use super::walk::{Graph, Walk};
use crate::case::Case;

const MOST_PAIRS: usize = 1_000_000;

/// Which two automata a proof is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Claim {
    Minimization,
    Rewrites,
    RegexAutomata,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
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
pub trait Machine {
    fn start(&self, opening: Opening, behind: Option<usize>) -> Option<u32>;

    /// The next state, and whether a match ends before the letter. `None` if it cannot say.
    fn step(&self, state: u32, letter: Option<usize>) -> Option<(u32, bool)>;
}

struct Ours<'a> {
    automaton: &'a Automaton,
    /// The classes of each letter, in the order of reading.
    classes: Vec<Vec<ClassId>>,
}

impl<'a> Ours<'a> {
    fn new(automaton: &'a Automaton, letters: &Letters, direction: Direction) -> Self {
        let classes = |letter: &Letter| {
            let mut classes = letter.classes(&automaton.alphabet);
            if direction == Direction::Backward {
                classes.reverse();
            }
            classes
        };
        Ours { automaton, classes: letters.0.iter().map(classes).collect() }
    }

    fn classes(&self, letter: Option<usize>) -> &[ClassId] {
        letter.map_or(std::slice::from_ref(&self.automaton.alphabet.edge), |at| &self.classes[at])
    }
}

impl Machine for Ours<'_> {
    fn start(&self, opening: Opening, behind: Option<usize>) -> Option<u32> {
        Some(self.automaton.start(opening, *self.classes(behind).last()?))
    }

    fn step(&self, mut state: u32, letter: Option<usize>) -> Option<(u32, bool)> {
        let mut has_matched = false;
        for &class in self.classes(letter) {
            state = self.automaton.row(state)[usize::from(class)];
            has_matched |= self.automaton.matched[state as usize];
        }
        Some((state, has_matched))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// The next letter lies behind the search's start.
    Outside(usize),
    Reading([u32; 2]),
    Separated,
}

struct Product<'a> {
    machines: [&'a dyn Machine; 2],
    letters: &'a Letters,
    direction: Direction,
    openings: &'a [Opening],
    is_partial: bool,
}

impl Product<'_> {
    fn start(&mut self, opening: usize, behind: Option<usize>) -> Option<Stage> {
        let [a, b] = self.machines.map(|machine| machine.start(self.openings[opening], behind));
        self.is_partial |= a.and(b).is_none();
        Some(Stage::Reading([a?, b?]))
    }

    fn read(&mut self, states: [u32; 2], letter: Option<usize>) -> Option<Stage> {
        let [a, b] = [0, 1].map(|side| self.machines[side].step(states[side], letter));
        self.is_partial |= a.and(b).is_none();
        Some(if a?.1 == b?.1 { Stage::Reading([a?.0, b?.0]) } else { Stage::Separated })
    }
}

impl Graph for Product<'_> {
    /// With the last letter's sequel, or `None` before the first letter.
    type State = (Stage, Option<Sequel>);

    fn letter_count(&self) -> usize {
        self.letters.0.len()
    }

    fn step(&mut self, &(stage, last): &Self::State, letter: usize) -> Option<Self::State> {
        let own = self.letters.sequel(letter);
        let (is_impossible, sequel) = match (self.direction, last) {
            (Direction::Forward, _) => (last == Some(Sequel::Nothing), own),
            (Direction::Backward, None) => (own == Sequel::MoreText, Sequel::Anything),
            (Direction::Backward, Some(_)) => (own == Sequel::Nothing, Sequel::Anything),
        };
        let stage = match stage {
            _ if is_impossible => return None,
            Stage::Outside(opening) => self.start(opening, Some(letter))?,
            Stage::Reading(states) => self.read(states, Some(letter))?,
            Stage::Separated => stage,
        };
        Some((stage, Some(sequel)))
    }

    fn is_goal(&mut self, &(stage, last): &Self::State) -> bool {
        let at_edge = match stage {
            Stage::Reading(states) => self.read(states, None),
            _ => Some(stage),
        };
        last != Some(Sequel::MoreText) && at_edge == Some(Stage::Separated)
    }
}

pub fn compare(
    machines: [&dyn Machine; 2],
    letters: &Letters,
    direction: Direction,
    openings: &[Opening],
) -> Outcome {
    let mut product = Product { machines, letters, direction, openings, is_partial: false };
    let (mut origins, mut starts) = (Vec::new(), Vec::new());
    for (opening, &origin) in openings.iter().enumerate() {
        // Read backwards, a line feed behind the start need not be the haystack's last letter.
        let inner = (direction == Direction::Backward).then_some(Sequel::Anything);
        let outside = [None].into_iter().chain(inner.map(Some).filter(|_| letters.has_final_lf()));
        let stages = product.start(opening, None).map(|stage| (stage, None)).into_iter();
        for state in stages.chain(outside.map(|last| (Stage::Outside(opening), last))) {
            origins.push(origin);
            starts.push(state);
        }
    }
    match product.walk(starts.clone(), MOST_PAIRS) {
        Walk::Exhausted if product.is_partial => Outcome::EquivalentOnAscii,
        Walk::Exhausted => Outcome::Equivalent,
        Walk::TooLarge => Outcome::GaveUp,
        Walk::Found(start, mut word) => {
            let is_forward = direction == Direction::Forward;
            let behind = usize::from(is_forward && matches!(starts[start].0, Stage::Outside(_)));
            if !is_forward {
                word.reverse();
                word.extend(starts[start].1.map(|_| 0));
            }
            Outcome::Separated(Separation {
                haystack: letters.spell(&word),
                is_anchored: is_forward
                    && matches!(origins[start], Opening::Here | Opening::HereAdvancing),
                start: letters.spell(&word[..behind]).len(),
            })
        }
    }
}

fn compare_ours(automata: [&Automaton; 2], direction: Direction) -> Outcome {
    let letters = Letters::common(&automata.map(|automaton| &*automaton.alphabet), false);
    let [a, b] = automata.map(|automaton| Ours::new(automaton, &letters, direction));
    compare([&a, &b], &letters, direction, &Opening::ALL)
}

fn compare_with_peer(case: &Case, automaton: &Automaton, direction: Direction) -> Outcome {
    let Some((peer, letters)) = peer::Dense::new(case, &automaton.alphabet, direction) else {
        return Outcome::GaveUp;
    };
    let openings = match direction {
        Direction::Forward => &[Opening::Anywhere, Opening::Here][..],
        Direction::Backward => &[Opening::Here],
    };
    compare([&Ours::new(automaton, &letters, direction), &peer], &letters, direction, openings)
}

/// The weaker of the outcomes for the two directions.
fn both(mut prove: impl FnMut(Direction) -> Result<Outcome, Error>) -> Outcome {
    let outcomes =
        [Direction::Forward, Direction::Backward].map(|way| prove(way).unwrap_or(Outcome::GaveUp));
    let strength = |outcome: &Outcome| match outcome {
        Outcome::Separated(separation) => (0, separation.haystack.len()),
        Outcome::GaveUp => (1, 0),
        Outcome::EquivalentOnAscii => (2, 0),
        Outcome::Equivalent => (3, 0),
    };
    let [forward, backward] = outcomes;
    std::cmp::min_by_key(forward, backward, strength)
}

/// Every proof that applies to the case's pattern. There is none for an irregular one, and none of
/// the rewrites if they change nothing.
pub fn prove(case: &Case) -> Vec<(Claim, Outcome)> {
    let programs = case.hir().and_then(|hir| Programs::new(Arc::new(hir), &case.engine_options()));
    let Some(programs) = programs.ok().filter(|programs| programs.plain.is_regular()) else {
        return Vec::new();
    };
    let built = [Direction::Forward, Direction::Backward].map(|direction| {
        let plain = Automaton::of(&programs.plain, direction)?;
        let minimal = hopcroft(&plain);
        Ok::<_, Error>([plain, minimal])
    });
    let built = |direction: Direction| built[direction as usize].as_ref().map_err(Error::clone);
    let mut proofs =
        vec![(Claim::Minimization, both(|way| Ok(compare_ours(built(way)?.each_ref(), way))))];
    let rewritten = programs.rewritten();
    if rewritten.hir != programs.plain.hir {
        let prove = |way| Ok(compare_ours([&built(way)?[0], &Automaton::of(rewritten, way)?], way));
        proofs.push((Claim::Rewrites, both(prove)));
    }
    if case.dialect == Dialect::Rust {
        let prove = |way| Ok(compare_with_peer(case, &built(way)?[1], way));
        proofs.push((Claim::RegexAutomata, both(prove)));
    }
    proofs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn automaton(dialect: Dialect, pattern: &str, direction: Direction) -> Automaton {
        let case = Case::new(dialect, pattern, [""]);
        let programs = Programs::new(Arc::new(case.hir().unwrap()), &case.engine_options());
        hopcroft(&Automaton::of(&programs.unwrap().plain, direction).unwrap())
    }

    fn witness(outcome: Outcome) -> String {
        let Outcome::Separated(separation) = outcome else { panic!("{outcome:?}") };
        String::from_utf8(separation.haystack).unwrap()
    }

    #[test]
    fn every_changed_transition_is_caught() {
        let (pattern, way) = ("(?:a|ab)+c{1,2}|é", Direction::Forward);
        let right = automaton(Dialect::Rust, pattern, way);
        assert_eq!(compare_ours([&right, &right], way), Outcome::Equivalent);
        let columns = right.alphabet.class_count();
        // Nothing is read after the edge, so where that leads can only matter for a match.
        let is_text = |cell: &usize| cell % columns != usize::from(right.alphabet.edge);
        for cell in (0..right.next.len()).filter(is_text) {
            let mut wrong = right.clone();
            wrong.next[cell] = (wrong.next[cell] + 1) % right.state_count() as u32;
            let outcome = compare_ours([&right, &wrong], way);
            assert!(matches!(outcome, Outcome::Separated(_)), "cell {cell}");
        }
    }

    #[test]
    fn the_witness_is_a_shortest_haystack() {
        for (left, right, direction, haystack) in [
            ("ab{2,}c", "ab{2,3}c", Direction::Forward, "abbbbc"),
            ("ab{2,}c", "ab{2,3}c", Direction::Backward, "abbbbc"),
            ("a|ab", "ab|a", Direction::Forward, "ab"),
            ("a$", r"a\z", Direction::Forward, "a\n"),
            ("a$", r"a\z", Direction::Backward, "a\n"),
        ] {
            let pair = [left, right].map(|pattern| automaton(Dialect::Pcre2, pattern, direction));
            assert_eq!(witness(compare_ours(pair.each_ref(), direction)), haystack);
        }
    }

    #[test]
    fn one_character_in_all_of_unicode_separates_us_from_the_peer() {
        let (ours, way) =
            (automaton(Dialect::Rust, "[^a]", Direction::Forward), Direction::Forward);
        let against =
            |pattern| compare_with_peer(&Case::new(Dialect::Rust, pattern, [""]), &ours, way);
        assert_eq!(against("[^a]"), Outcome::Equivalent);
        assert_eq!(witness(against("[^a😀]")), "😀");
    }

    #[test]
    fn a_proof_says_when_it_covers_only_ascii() {
        let proofs = prove(&Case::new(Dialect::Rust, r"\b(?:ab|ac)", [""]));
        let expected = [
            (Claim::Minimization, Outcome::Equivalent),
            (Claim::Rewrites, Outcome::Equivalent),
            (Claim::RegexAutomata, Outcome::EquivalentOnAscii),
        ];
        assert_eq!(proofs, expected);
        assert_eq!(prove(&Case::new(Dialect::Fancy, r"(a)\1", [""])), []);
    }
}
