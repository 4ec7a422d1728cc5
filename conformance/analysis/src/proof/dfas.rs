//! Proves that two DFAs for one pattern report the same matches.
//!
//! A forward DFA reports where the preferred match ends, and a backward one where a match can
//! start. If both pairs report at the same positions of every text, from every start and with
//! anything behind it, then every search of every range gives the same span. Groups are no part of it.

use std::sync::Arc;

use rexam_engine::Error;
use rexam_engine::internals::matchers::dfa::automaton::Automaton;
use rexam_engine::internals::matchers::dfa::minimize::hopcroft;
use rexam_engine::internals::matchers::dfa::subset::Opening;
use rexam_engine::internals::{ClassId, Direction, Programs};
use rexam_oracle::case::Case;
use rexam_oracle::subjects::automata;
use serde::{Deserialize, Serialize};

use super::letters::{Letter, Letters};
use super::peer;
use super::product::{LetterDfa, LetterTransition, ProofOutcome, compare};

/// Which two automata a proof is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Claim {
    Minimization,
    Rewrites,
    RegexAutomata,
}

struct OurDfa<'a> {
    automaton: &'a Automaton,
    /// The classes of each letter, in the order of reading.
    classes: Vec<Vec<ClassId>>,
}

impl<'a> OurDfa<'a> {
    fn new(automaton: &'a Automaton, letters: &Letters, direction: Direction) -> Self {
        let classes = |letter: &Letter| {
            let mut classes = letter.classes(&automaton.alphabet);
            if direction == Direction::Backward {
                classes.reverse();
            }
            classes
        };
        OurDfa { automaton, classes: letters.0.iter().map(classes).collect() }
    }

    fn classes(&self, letter: Option<usize>) -> &[ClassId] {
        letter.map_or(std::slice::from_ref(&self.automaton.alphabet.edge), |at| &self.classes[at])
    }
}

impl LetterDfa for OurDfa<'_> {
    fn start(&self, opening: Opening, behind: Option<usize>) -> Option<u32> {
        Some(self.automaton.start(opening, *self.classes(behind).last()?))
    }

    fn step(&self, mut state: u32, letter: Option<usize>) -> Option<LetterTransition> {
        let mut has_matched = false;
        for &class in self.classes(letter) {
            state = self.automaton.row(state)[usize::from(class)];
            has_matched |= self.automaton.matched[state as usize];
        }
        Some(LetterTransition { next: state, has_matched })
    }
}

fn compare_ours(automata: [&Automaton; 2], direction: Direction) -> ProofOutcome {
    let letters = Letters::common(&automata.map(|automaton| &*automaton.alphabet), false);
    let [a, b] = automata.map(|automaton| OurDfa::new(automaton, &letters, direction));
    compare([&a, &b], &letters, direction, &Opening::ALL)
}

fn compare_with_peer(case: &Case, automaton: &Automaton, direction: Direction) -> ProofOutcome {
    let Some((peer, letters)) = peer::Dense::new(case, &automaton.alphabet, direction) else {
        return ProofOutcome::GaveUp;
    };
    let openings = match direction {
        Direction::Forward => &[Opening::Anywhere, Opening::Here][..],
        Direction::Backward => &[Opening::Here],
    };
    compare([&OurDfa::new(automaton, &letters, direction), &peer], &letters, direction, openings)
}

/// The weaker of the outcomes for the two directions.
fn in_both_directions(
    mut prove: impl FnMut(Direction) -> Result<ProofOutcome, Error>,
) -> ProofOutcome {
    let outcomes = [Direction::Forward, Direction::Backward]
        .map(|way| prove(way).unwrap_or(ProofOutcome::GaveUp));
    let strength = |outcome: &ProofOutcome| match outcome {
        ProofOutcome::Separated(separation) => (0, separation.haystack.len()),
        ProofOutcome::GaveUp => (1, 0),
        ProofOutcome::EquivalentOnAscii => (2, 0),
        ProofOutcome::Equivalent => (3, 0),
    };
    let [forward, backward] = outcomes;
    std::cmp::min_by_key(forward, backward, strength)
}

/// The DFA of a pattern without rewrites, before and after minimization.
struct Dfas {
    plain: Automaton,
    minimal: Automaton,
}

impl Dfas {
    fn of(programs: &Programs, direction: Direction) -> Result<Dfas, Error> {
        let plain = Automaton::of(&programs.plain, direction)?;
        let minimal = hopcroft(&plain);
        Ok(Dfas { plain, minimal })
    }
}

/// Every proof that applies to the case's pattern. There is none for an irregular one, and none of
/// the rewrites if they change nothing.
pub fn prove(case: &Case) -> Vec<(Claim, ProofOutcome)> {
    let programs = case.hir().and_then(|hir| Programs::new(Arc::new(hir), &case.engine_options()));
    let Some(programs) = programs.ok().filter(|programs| programs.plain.is_regular()) else {
        return Vec::new();
    };
    let forward = Dfas::of(&programs, Direction::Forward);
    let backward = Dfas::of(&programs, Direction::Backward);
    let dfas = |direction| match direction {
        Direction::Forward => forward.as_ref().map_err(Error::clone),
        Direction::Backward => backward.as_ref().map_err(Error::clone),
    };

    let minimization = in_both_directions(|direction| {
        let Dfas { plain, minimal } = dfas(direction)?;
        Ok(compare_ours([plain, minimal], direction))
    });
    let mut proofs = vec![(Claim::Minimization, minimization)];

    let rewritten = programs.rewritten();
    if rewritten.hir != programs.plain.hir {
        let outcome = in_both_directions(|direction| {
            let plain = &dfas(direction)?.plain;
            let rewritten = Automaton::of(rewritten, direction)?;
            Ok(compare_ours([plain, &rewritten], direction))
        });
        proofs.push((Claim::Rewrites, outcome));
    }

    if case.rules() == automata::DIALECT.into() {
        let outcome = in_both_directions(|direction| {
            Ok(compare_with_peer(case, &dfas(direction)?.minimal, direction))
        });
        proofs.push((Claim::RegexAutomata, outcome));
    }
    proofs
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    fn automaton(dialect: Dialect, pattern: &str, direction: Direction) -> Automaton {
        let case = Case::new(dialect, pattern, [""]);
        let programs = Programs::new(Arc::new(case.hir().unwrap()), &case.engine_options());
        hopcroft(&Automaton::of(&programs.unwrap().plain, direction).unwrap())
    }

    fn witness(outcome: ProofOutcome) -> String {
        let ProofOutcome::Separated(separation) = outcome else { panic!("{outcome:?}") };
        String::from_utf8(separation.haystack).unwrap()
    }

    #[test]
    fn every_changed_transition_is_caught() {
        let (pattern, way) = ("(?:a|ab)+c{1,2}|é", Direction::Forward);
        let right = automaton(Dialect::Rust, pattern, way);
        assert_eq!(compare_ours([&right, &right], way), ProofOutcome::Equivalent);
        let columns = right.alphabet.class_count();
        // Nothing is read after the edge, so where that leads can only matter for a match.
        let is_text = |cell: &usize| cell % columns != usize::from(right.alphabet.edge);
        for cell in (0..right.next.len()).filter(is_text) {
            let mut wrong = right.clone();
            wrong.next[cell] = (wrong.next[cell] + 1) % right.state_count() as u32;
            let outcome = compare_ours([&right, &wrong], way);
            assert!(matches!(outcome, ProofOutcome::Separated(_)), "cell {cell}");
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
        assert_eq!(against("[^a]"), ProofOutcome::Equivalent);
        assert_eq!(witness(against("[^a😀]")), "😀");
    }

    #[test]
    fn a_proof_says_when_it_covers_only_ascii() {
        let proofs = prove(&Case::new(Dialect::Rust, r"\b(?:ab|ac)", [""]));
        let expected = [
            (Claim::Minimization, ProofOutcome::Equivalent),
            (Claim::Rewrites, ProofOutcome::Equivalent),
            (Claim::RegexAutomata, ProofOutcome::EquivalentOnAscii),
        ];
        assert_eq!(proofs, expected);
        assert_eq!(prove(&Case::new(Dialect::Fancy, r"(a)\1", [""])), []);
    }
}
