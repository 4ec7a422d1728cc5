//! Has some cases ask for more than the matches of one pattern.
//!
//! This rolls dice of its own, so that a case's pattern does not depend on what the subjects offer.

use rexam_engine::Dialect;

use super::atoms::Atoms;
use super::dice::{self, Dice};
use super::haystack::Sampler;
use super::mix::Mix;
use super::pattern::PatternWriter;
use super::{ATTEMPTS, Generator, alphabet_of, calls, template, with_changed_subtree};
use crate::case::asks::SetSearch;
use crate::case::features::Feature;
use crate::case::operation::Operation;
use crate::case::{Case, MatchPolicy};

/// A set takes the place of its case, and most matchers have none, so sets are the rarest.
const PERCENT_OF_SETS: usize = 6;
const PERCENT_WITH_CALLS: usize = 7;
/// How many patterns a set gains. A few pass the width of a machine word.
const FURTHER_PATTERNS: [(usize, usize); 7] =
    [(10, 0), (40, 1), (25, 2), (15, 3), (7, 6), (2, 12), (1, 70)];
/// With the counts written out.
const LARGEST_IN_SET: u32 = 300;
/// The size of each pattern of a set that has many.
const SMALL: usize = 3;
const MANY: usize = 6;

const SEARCHES: [(usize, (SetSearch, MatchPolicy)); 6] = [
    (6, (SetSearch::Leftmost, MatchPolicy::LeftmostFirst)),
    (2, (SetSearch::Leftmost, MatchPolicy::LeftmostLongest)),
    (1, (SetSearch::Leftmost, MatchPolicy::All)),
    (2, (SetSearch::Earliest, MatchPolicy::LeftmostFirst)),
    (1, (SetSearch::Overlapping, MatchPolicy::LeftmostFirst)),
    (3, (SetSearch::Overlapping, MatchPolicy::All)),
];

/// Whether the case has no option that the calls for what it asks lack.
pub fn suits_its_options(case: &Case) -> bool {
    let options = case.options;
    let is_normalized = options.normalization.is_some();
    if case.is_set() {
        return options.kind != MatchPolicy::Lex && !options.perl_iteration && !is_normalized;
    }
    if case.template().is_some() && is_normalized {
        return false;
    }
    let is_plain = options.kind == MatchPolicy::LeftmostFirst
        && options.bounds.is_none()
        && !(options.anchored || options.whole || options.perl_iteration);
    is_plain || case.template().is_none() && !case.splits() && options.kind != MatchPolicy::All
}

impl Generator {
    fn may_ask(&self, dice: &mut Dice, operation: Operation, percent: usize) -> bool {
        dice.chance(percent) && self.operations.contains(&operation)
    }

    /// `case` asks only for its matches. With `eagerness` times the usual chance, it asks for more.
    pub(super) fn ask_more(&self, case: Case, seed: u64, eagerness: usize) -> Case {
        debug_assert!(case.asks.is_nothing());
        let bytes = dice::stream(seed, u64::MAX);
        let dice = &mut Dice::new(&bytes);
        let is_set = self.may_ask(dice, Operation::Set, PERCENT_OF_SETS * eagerness);
        let asking = if is_set {
            self.set_around(dice, &case, seed)
        } else {
            self.replace_or_split(dice, case.clone(), eagerness)
        };
        let case = if suits_its_options(&asking) { asking } else { case };
        // Only the library has normalization, and only one dialect has a drop-in.
        let is_for_the_library = case.rules() == Dialect::default().into();
        let percent = if case.options.normalization.is_some() {
            100
        } else if is_for_the_library || case.is_set() {
            4 * PERCENT_WITH_CALLS
        } else {
            PERCENT_WITH_CALLS
        };
        if self.may_ask(dice, Operation::Calls, percent * eagerness) {
            calls::add(dice, case)
        } else {
            case
        }
    }

    /// For a large pattern, beside which a set or many calls would take too long.
    pub(super) fn ask_more_of_one(&self, case: Case, seed: u64) -> Case {
        let bytes = dice::stream(seed, u64::MAX);
        let asking = self.replace_or_split(&mut Dice::new(&bytes), case.clone(), 1);
        if suits_its_options(&asking) { asking } else { case }
    }

    fn replace_or_split(&self, dice: &mut Dice, mut case: Case, eagerness: usize) -> Case {
        case.asks.split = self.may_ask(dice, Operation::Split, 8 * eagerness);
        // The strict syntax is much the largest.
        let is_strict = case.rules().semantics().template_syntax.is_strict();
        if self.may_ask(dice, Operation::Replace, if is_strict { 40 } else { 14 } * eagerness) {
            // The protocol has no options, and promises an outside subject valid templates.
            let is_built_in = self.with_options;
            if is_built_in {
                case.options = template::draw_options(dice, &case);
            }
            let may_be_invalid = is_built_in && dice.chance(30);
            let is_ascii_only = self.without.contains(&Feature::NonAscii);
            template::draw(dice, &mut case, may_be_invalid, |template| {
                template.is_ascii() || !is_ascii_only
            });
        }
        case
    }

    /// A set that has the case's pattern somewhere, and haystacks from all of its patterns.
    fn set_around(&self, dice: &mut Dice, case: &Case, seed: u64) -> Case {
        let mut case = case.clone();
        let mut search = SetSearch::Leftmost;
        if self.with_options && case.options.kind == MatchPolicy::LeftmostFirst {
            (search, case.options.kind) = dice.weighted(&SEARCHES);
        }
        let mut mix = Mix::new(dice, &case, &self.without);
        if let Some(hir) = case.hir().ok().filter(|_| dice.chance(70)) {
            mix.alphabet = alphabet_of(&hir);
        }
        let mut patterns = vec![case.pattern.clone()];
        let count = dice.weighted(&FURTHER_PATTERNS);
        for number in 0..count {
            let bytes = dice::stream(seed, number as u64);
            let dice = &mut Dice::new(&bytes);
            let relative = case.with_pattern(dice.pick(&patterns));
            let draw = |_| self.further_pattern(dice, &mix, &relative, count >= MANY);
            if let Some(pattern) = (0..ATTEMPTS).find_map(draw) {
                patterns.insert(dice.below(patterns.len() + 1), pattern);
            }
        }
        if count == 0 && dice.chance(5) {
            patterns.clear();
        }
        self.with_haystacks_of_all(dice, case.with_set(patterns, search))
    }

    /// Often it is like `relative`, so that the two compete for the same text.
    fn further_pattern(
        &self,
        dice: &mut Dice,
        mix: &Mix,
        relative: &Case,
        is_small: bool,
    ) -> Option<String> {
        let drawn = |pattern: String| relative.spelled(&pattern);
        let pattern = match (dice.below(10), relative.tree()) {
            _ if is_small => drawn(PatternWriter::new(Atoms { dice, mix }, 0).alternation(SMALL)),
            (0, _) => relative.pattern.clone(),
            (1..=3, Ok(_)) => with_changed_subtree(dice, mix, relative)?,
            _ => drawn(PatternWriter::new(Atoms { dice, mix }, 0).pattern()),
        };
        let member = relative.with_pattern(pattern);
        let is_fit = member.hir().is_ok_and(|hir| hir.root.size <= LARGEST_IN_SET);
        (is_fit && self.keeps_to_features(&member)).then_some(member.pattern)
    }

    /// Most haystacks give way to one from another of the set's patterns, or are joined with one.
    pub(super) fn with_haystacks_of_all(&self, dice: &mut Dice, mut set: Case) -> Case {
        let hirs: Vec<_> = set.members().iter().filter_map(|member| member.hir().ok()).collect();
        let (raw_bytes, long_ones) = (!set.options.utf8, false);
        for haystack in set.haystacks.iter_mut().filter(|_| hirs.len() > 1) {
            let bytes = dice::stream(dice.below(1 << 16) as u64, 0);
            let dice = &mut Dice::new(&bytes);
            let hir = &hirs[dice.below(hirs.len())];
            let drawn =
                Sampler::new(dice, hir, &alphabet_of(hir)).haystacks(4, raw_bytes, long_ones);
            let Some(other) = drawn.last() else { continue };
            match dice.below(4) {
                0 => haystack.clone_from(other),
                1 => haystack.extend(other),
                2 => *haystack = [&other[..], haystack].concat(),
                _ => {}
            }
        }
        set
    }
}
