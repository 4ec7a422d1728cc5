//! Takes each dimension of a case to just below, at and above the powers of two.
//!
//! Engines change their tables, their integers and their vectors at those sizes, and a case that is
//! drawn freely is never that large.

pub mod rungs;

use self::rungs::{LADDERS, Rung};
use super::atoms::Atoms;
use super::dice::{self, Dice};
use super::mix::Mix;
use super::pattern::PatternWriter;
use super::{ATTEMPTS, Generator};
use crate::case::asks::SetSearch;
use crate::case::features::{self, Feature};
use crate::case::operation::Operation;
use crate::case::{Case, SMALL_BUDGET};

/// Each power of two with its weight. A case's time grows with its size, so the high ones are rare.
const POWERS: [(usize, u32); 10] =
    [(20, 4), (20, 5), (24, 6), (12, 7), (16, 8), (3, 9), (3, 10), (1, 11), (1, 12), (1, 16)];
/// Beyond this power, a haystack of any pattern is searched only near its end.
const HIGHEST_SEARCHED_POWER: u32 = 9;
const FAR_POWERS: [u32; 4] = [12, 15, 16, 16];

/// The model's steps for each byte of a large pattern.
const BUDGET_PER_BYTE: usize = 64;
const PADDED_HAYSTACKS: usize = 2;

/// Where a rung's pattern, `@`, may stand. `%` is something small that is drawn freely.
const CONTEXTS: &str = r"@ @ @ @ (@) (?:@)+ (?:@)?Z (?:@)*?Z (?:@){2} (?=@)X (?!@)X (?<=@)- (?<!@)- (?>@)- (?i:@) (@)-\1 ^-*(?:@) (?:@)-?$ \b(?:@)\b (?:@)(?=-) ()(?:@)\1 @|X %|@ %(?:@) (?:@)% (?:@)%";

/// A size within one of a power of two, which is at most `top`.
fn draw_size(dice: &mut Dice, top: u32) -> usize {
    (1 << dice.weighted(&POWERS).min(top)) + dice.below(3) - 1
}

/// Such a pattern may read all the text before its range, and do so again at each place.
fn looks_behind(case: &Case) -> bool {
    features::of_case(case).contains(&Feature::Lookbehind)
}

impl Generator {
    /// Gives `plain` a pattern that is large in one dimension, unless no context for it is valid.
    pub(super) fn on_a_ladder(&self, dice: &mut Dice, plain: &Case) -> Option<Case> {
        let index = dice.below(LADDERS.len() + 1);
        let Some(ladder) = LADDERS.get(index) else { return self.large_set(dice, plain) };
        let Rung { pattern, text, misses, .. } = ladder.rung(draw_size(dice, ladder.top));
        let in_context = |_| {
            let (context, mix) = (dice.word(CONTEXTS), Mix::new(dice, plain, &self.without));
            let free =
                format!("(?:{})", PatternWriter::new(Atoms { dice, mix: &mix }, 0).alternation(2));
            let (before, after) = context.split_once('@')?;
            let case = plain.with_perl_pattern(
                &(before.replace('%', &free) + &pattern + &after.replace('%', &free)),
            );
            (case.hir().is_ok() && self.keeps_to_features(&case)).then_some(case)
        };
        let mut case = (0..ATTEMPTS / 4).find_map(in_context)?;
        // Some matchers take only anchored searches.
        case.options.anchored |= self.with_options && dice.chance(25);
        let twice = [format!("{text}-{text}Z"), format!("-{text}{text}-")];
        let haystacks = [dice.pick(&twice), text].into_iter().chain(misses).map(String::into_bytes);
        let budget = SMALL_BUDGET + BUDGET_PER_BYTE * pattern.len();
        Some(Case { budget, ..case.with_haystacks(haystacks.collect()) })
    }

    /// A set of many patterns, of which the first and the last few match.
    fn large_set(&self, dice: &mut Dice, plain: &Case) -> Option<Case> {
        let (size, tail) = (draw_size(dice, 8), dice.word(r"y y y+ (y) [yz] y\b"));
        let patterns = (0..size).map(|number| format!("X{number}{tail}")).collect();
        let haystack = |numbers: &[usize]| {
            numbers.iter().flat_map(|number| format!("X{number}y-").into_bytes()).collect()
        };
        let haystacks = vec![haystack(&[size - 1]), haystack(&[size, size - 2, 0, size / 2])];
        let set = plain.with_haystacks(haystacks).with_set(patterns, SetSearch::Leftmost);
        let is_wanted =
            self.operations.contains(&Operation::Set) && super::asks::suits_its_options(&set);
        Some(set).filter(|set| is_wanted && self.allows(set))
    }

    /// Now and then moves some of any case's haystacks to where an offset or the length is near a power of two.
    pub(super) fn shift_now_and_then(&self, mut case: Case, seed: u64) -> Case {
        let bytes = dice::stream(seed, 1);
        let dice = &mut Dice::new(&bytes);
        let filler = dice.pick(b"~~ -a\n");
        let shifted = |dice: &mut Dice, haystacks: &[Vec<u8>], before: usize, after: usize| {
            [vec![filler; before], dice.pick(haystacks), vec![filler; after]].concat()
        };
        if dice.chance(10) {
            let short_ones = case.haystacks.clone();
            for _ in 0..PADDED_HAYSTACKS {
                let before = draw_size(dice, HIGHEST_SEARCHED_POWER) - dice.pick(&[0, 0, 1, 3]);
                let after = dice.pick(&[0, 1, 15, 100, 200]);
                case.haystacks.push(shifted(dice, &short_ones, before, after));
            }
            // The first haystacks are bare samples, so here a match ends where the haystack does.
            let length = draw_size(dice, HIGHEST_SEARCHED_POWER);
            let before = length.saturating_sub(short_ones[0].len());
            case.haystacks.push(shifted(dice, &short_ones[..1], before, 0));
        } else if self.with_options && self.long_haystacks && dice.chance(2) && !looks_behind(&case)
        {
            let before = (1 << dice.pick(&FAR_POWERS)) - dice.below(3);
            let mut far = case.with_haystacks(
                (0..2).map(|_| shifted(dice, &case.haystacks, before, 0)).collect(),
            );
            far.options.bounds = Some((before, 2 * before));
            far.options.anchored |= dice.chance(30);
            far.asks.calls.clear();
            return if super::asks::suits_its_options(&far) { far } else { case };
        }
        case
    }
}
