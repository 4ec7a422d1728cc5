//! Composes small patterns that put every construct inside, before and after every other.
//!
//! The free generator meets a given pair only by luck, and a layout only if someone thought of it.
//! Here a case's number names a pair or a triple, and the rest of the case is drawn again until the
//! model finds both a match and a miss.

pub mod census;
mod combination;
mod constructs;
mod letters;
mod outline;
mod plan;
mod repertoire;
mod tour;
mod write;

use rexam_engine::internals::dialect::grammar::Notation;
use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::syntax::ast::Openness;

use self::combination::Combination;
pub use self::combination::combinations_in;
use self::letters::LetterPair;
use self::plan::Planner;
use self::repertoire::Repertoire;
use super::dice::Dice;
use super::haystack::Sampler;
use super::spellings::Spellings;
use super::{Generator, HAYSTACKS, LARGEST};
use crate::case::features::Feature;
use crate::case::{Case, CaseOptions};
use crate::model::Model;

/// Of every `CYCLE` cases of a dialect, the first `COMPOSED` are composed.
const COMPOSED: u64 = 4;
const CYCLE: u64 = 9;
const TRIES: usize = 8;
/// Some patterns are kept though they cannot miss, since engines treat a bare `(a*)*` specially.
const PERCENT_UNAIMED: usize = 10;

/// Which step of the tour a dialect's case with this number takes, if it is a composed one.
pub(super) fn step_of(number_in_dialect: u64) -> Option<u64> {
    let (cycle, place) = (number_in_dialect / CYCLE, number_in_dialect % CYCLE);
    (place < COMPOSED).then_some(cycle * COMPOSED + place)
}

impl Generator {
    /// A POSIX pattern is composed in Perl's notation, of what its own has, and then respelled.
    fn repertoire(&self, plain: &Case) -> Repertoire {
        if !plain.grammar().notation.is_posix() {
            return Repertoire::new(plain.rules(), &self.without);
        }
        let lacking = Feature::ALL.iter().filter(|&&feature| !Spellings::of(plain).has(feature));
        let without: Vec<Feature> = lacking.chain(&self.without).copied().collect();
        Repertoire::new(Notation::Perl.fullest_dialect().into(), &without)
    }

    /// Gives `plain` a pattern and haystacks, unless the step's combination is not valid.
    pub(super) fn composed(
        &self,
        dice: &mut Dice,
        plain: &Case,
        haystack_count: usize,
        seed: u64,
        step: u64,
    ) -> Option<Case> {
        let repertoire = self.repertoire(plain);
        let combination = tour::stop(&repertoire, seed, step)?;
        let takes_any_outcome = dice.chance(PERCENT_UNAIMED);
        let mut first_valid = None;
        for attempt in 0..TRIES {
            let letters = LetterPair::draw(dice, combination, &self.without);
            let pattern = Planner::new(dice, &repertoire).pattern(combination, letters);
            let mut case = plain.with_perl_pattern(&pattern);
            if attempt > 0 {
                // The options may be what stands in the way.
                let flags = plain.flags().filter(|_| attempt < TRIES / 2);
                let with_flags = flags.and_then(|flags| {
                    CaseOptions::default().with_flags(&flags, plain.rules()).ok()
                });
                case.options = with_flags.unwrap_or_default();
            }
            let Ok(hir) = case.hir() else { continue };
            let is_fit = hir.root.size <= LARGEST
                && hir.openness != Openness::Everywhere
                && self.keeps_to_features(&case);
            if !is_fit || !has_combination(&case, combination) {
                continue;
            }
            case.haystacks = haystacks(dice, &hir, letters, haystack_count, !case.options.utf8);
            if takes_any_outcome || matches_and_misses(&hir, &case) {
                return Some(case);
            }
            first_valid.get_or_insert(case);
        }
        first_valid
    }
}

fn has_combination(case: &Case, combination: Combination) -> bool {
    // In POSIX's notations every group captures, so the tree cannot show which constructs were meant.
    case.grammar().notation.is_posix()
        || case.tree().is_ok_and(|tree| combinations_in(&tree).contains(&combination))
}

/// About `count`: all the short strings over the two letters, two longer ones, and derived ones.
fn haystacks(
    dice: &mut Dice,
    hir: &Hir,
    letters: LetterPair,
    count: usize,
    raw_bytes: bool,
) -> Vec<Vec<u8>> {
    let longest = if count < HAYSTACKS { 2 } else { 3 };
    let mut haystacks = letters.all_strings(longest);
    haystacks.push(letters.string(dice.between(4, 6), 0));
    haystacks.push(letters.string(dice.between(4, 6), dice.between(1, 15)));
    let derived_count = count.saturating_sub(haystacks.len());
    let long_ones = dice.chance(10);
    let mut sampler = Sampler::new(dice, hir, &[letters.shared, letters.shared, letters.other]);
    for derived in sampler.haystacks(derived_count, raw_bytes, long_ones) {
        if !haystacks.contains(&derived) {
            haystacks.push(derived);
        }
    }
    haystacks
}

fn matches_and_misses(hir: &Hir, case: &Case) -> bool {
    let mut model = Model::new(hir, case);
    let answers = case.haystacks.iter().filter_map(|haystack| model.answer(haystack).ok());
    have_both_outcomes(answers.map(|matches| !matches.spans().is_empty()))
}

/// Whether some haystack has a match and some other has none. It reads no more than it must.
pub fn have_both_outcomes(mut is_match: impl Iterator<Item = bool>) -> bool {
    is_match.next().is_some_and(|first| is_match.any(|other| other != first))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rexam_engine::Dialect;

    use super::combination::Arrangement;
    use super::constructs::Construct::{self, *};
    use super::*;

    fn has(pattern: &str, shape: Arrangement, constructs: &[Construct]) -> bool {
        has_combination(
            &Case::new(Dialect::Pcre2, pattern, [""]),
            Combination::new(shape, constructs),
        )
    }

    #[test]
    fn a_tree_is_read_as_pairs_and_triples() {
        assert!(has(r"(?:a|)*?\b", Arrangement::Inside, &[LazyStar, EmptyLast]));
        assert!(has(r"(?:a|)*?\b", Arrangement::InsideThenNext, &[LazyStar, EmptyLast, Boundary]));
        assert!(has(r"(?>(?<n>.))\k<n>", Arrangement::Nested, &[Atomic, ReferencedGroup, Dot]));
        assert!(has(r"(?=^a?)", Arrangement::BothInside, &[Ahead, Caret, Optional]));
        assert!(has(r"^(.)(?1)", Arrangement::Row, &[Caret, CalledGroup, Call]));
        assert!(has(r"^(.)", Arrangement::NextThenInside, &[Caret, Capture, Dot]));
        assert!(!has(r"^a$", Arrangement::Before, &[Caret, Dollar]));
        assert!(!has(r"^|$", Arrangement::Before, &[Caret, Dollar]));
        assert!(!has(r"(?>(.))", Arrangement::Inside, &[Atomic, Dot]));
    }

    #[test]
    fn every_spelling_is_of_use_in_some_dialect() {
        let repertoires: Vec<_> =
            Dialect::ALL.iter().map(|&dialect| Repertoire::new(dialect.into(), &[])).collect();
        let mut unused = Vec::new();
        for &construct in Construct::ALL {
            let kept: Vec<_> =
                repertoires.iter().flat_map(|repertoire| repertoire.spellings(construct)).collect();
            unused.extend(
                construct
                    .spellings()
                    .filter(|&text| kept.iter().all(|spelling| spelling.text != text)),
            );
        }
        assert_eq!(unused, [""; 0]);
    }

    #[test]
    fn a_repertoire_follows_the_grammar_and_the_subject() {
        let rust = Repertoire::new(Dialect::Rust.into(), &[]);
        assert!(rust.has(WordStart) && rust.has(LazyStar));
        assert!(
            ![PossessiveStar, WholeCall, ReferencedGroup]
                .into_iter()
                .any(|construct| rust.has(construct))
        );
        let narrowed =
            Repertoire::new(Dialect::Pcre2.into(), &[Feature::Lookaround, Feature::Capture]);
        assert!(narrowed.has(Atomic));
        assert!(
            ![NotBehind, Backref, CalledGroup].into_iter().any(|construct| narrowed.has(construct))
        );
    }

    #[test]
    fn the_tour_has_every_pair_before_it_repeats_one() {
        let repertoire = Repertoire::new(Dialect::Rust.into(), &[]);
        for shape in [Arrangement::Inside, Arrangement::Before] {
            let count = repertoire.count(shape) as usize;
            let stops = (0..).filter_map(|step| tour::stop(&repertoire, 7, step));
            let lap = stops.filter(|stop| stop.shape == shape).take(count);
            assert_eq!(lap.map(Combination::code).collect::<BTreeSet<_>>().len(), count);
        }
        assert_ne!(tour::stop(&repertoire, 7, 0), tour::stop(&repertoire, 8, 0));
    }

    #[test]
    fn most_steps_meet_their_combination_with_a_match_and_a_miss() {
        for &dialect in Dialect::ALL {
            let generator = Generator { dialects: vec![dialect.into()], ..Generator::default() };
            let repertoire = generator.repertoire(&Case::new(dialect, "", [""]));
            let steps: Vec<_> =
                (0..900).filter_map(|number| Some((number, step_of(number)?))).collect();
            let is_met = |&&(number, step): &&(u64, u64)| {
                let case = generator.case(1, number);
                has_combination(&case, tour::stop(&repertoire, 1, step).unwrap())
                    && case.hir().is_ok_and(|hir| matches_and_misses(&hir, &case))
            };
            let met = steps.iter().filter(is_met).count();
            assert!(met * 100 >= steps.len() * 75, "{dialect}: {met} of {}", steps.len());
        }
    }

    #[test]
    fn a_subject_gets_only_what_it_was_promised() {
        let most =
            Feature::ALL.iter().copied().filter(|&feature| feature != Feature::Literal).collect();
        let some = vec![Feature::Group, Feature::NonAscii, Feature::EmptyLoop, Feature::Spelling];
        for without in [some, most] {
            let generator = Generator {
                without,
                with_options: false,
                with_flags: false,
                ..Generator::default()
            };
            for case in (0..400).map(|number| generator.case(2, number)) {
                assert!(
                    generator.allows(&case) && case.options == CaseOptions::default(),
                    "{case:?}"
                );
                assert!(!case.pattern.contains(r"\N"), "{case:?}");
            }
        }
    }

    #[test]
    fn the_whole_leaves_out_what_is_invalid_and_counts_only_its_own() {
        use super::census::Census;

        let generator = Generator { without: vec![Feature::Verb], ..Generator::default() };
        let pairs = [[Atomic, Star], [Atomic, Prune]];
        let met =
            pairs.iter().map(|pair| Combination::new(Arrangement::Inside, pair).code()).collect();
        let share = Census::new(&generator, Dialect::Pcre2.into(), &met).pairs();
        let repertoire = Repertoire::new(Dialect::Pcre2.into(), &generator.without);
        let all = repertoire.count(Arrangement::Inside) + repertoire.count(Arrangement::Before);
        assert_eq!(share.met, 1);
        // A lookbehind with a loop in it is among the few.
        assert!((all * 95 / 100..all).contains(&share.of), "{} of {all}", share.of);
    }
}
