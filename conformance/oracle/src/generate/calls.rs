//! Draws a sequence of calls of our library, and options that only its builders have.

use rexam_engine::MatcherKind;

use super::dice::Dice;
use super::template;
use crate::case::Case;
use crate::case::calls::{Anchoring, Call, Replacer, Start};

/// Each call is made on each haystack, and is a search for the model too.
const HAYSTACKS: usize = 5;
const MOST_CALLS: usize = 10;

const MATCHERS: [MatcherKind; 7] = {
    use MatcherKind::*;
    [PikeVm, Bounded, Backtrack, OnePass, Dfa, Lazy, Trailing]
};

/// Parts of a template for `Captures::expand`. A name of the pattern's takes the place of `@`.
const TEMPLATE_PARTS: &str = "$ $ $$ $0 $1 $1 $2 ${1} ${0} ${10} $@ ${@} 0 1 @ { } - é + _ a";

/// The case with some calls, and with fewer haystacks.
pub fn add(dice: &mut Dice, mut case: Case) -> Case {
    let count = dice.between(2, MOST_CALLS);
    case.asks.calls = (0..count).map(|_| draw(dice, &case)).collect();
    // A limit shows only with the matcher that it bounds.
    if dice.chance(12) {
        let bytes = Call::CacheSize(dice.between(1, 256) as u32);
        let entries = Call::BacktrackDepth(dice.between(1, 64) as u32);
        let limited = [
            (MatcherKind::Bounded, bytes.clone()),
            (MatcherKind::Lazy, bytes),
            (MatcherKind::Backtrack, entries),
        ];
        let (matcher, limit) = dice.pick(&limited);
        case.asks.calls.extend([Call::Matcher(matcher), limit]);
    }
    thin_out(dice, &mut case.haystacks);
    case
}

/// Leaves as many haystacks as a case with calls has. The last one stays, since it may be long.
pub fn thin_out(dice: &mut Dice, haystacks: &mut Vec<Vec<u8>>) {
    while haystacks.len() > HAYSTACKS {
        haystacks.remove(dice.below(haystacks.len() - 1));
    }
}

fn draw(dice: &mut Dice, case: &Case) -> Call {
    match dice.below(8) {
        0 => setting(dice),
        1 | 2 => dice.pick(&[
            Call::Clone,
            Call::Nest,
            Call::Nest,
            Call::Threads,
            Call::Clone,
            Call::Warm,
            Call::OtherLocations,
        ]),
        _ => question(dice, case),
    }
}

fn setting(dice: &mut Dice) -> Call {
    let settings = [
        Call::Matcher(dice.pick(&MATCHERS)),
        Call::Matcher(dice.pick(&MATCHERS)),
        Call::WithoutRewrites,
        Call::WithoutShortcuts,
        Call::WithoutPrefilter,
        Call::CacheSize((1 << dice.below(14)) - 1),
        Call::BacktrackDepth((1 << dice.below(6)) - 1),
        Call::NestLimit(dice.below(8) as u32),
        Call::Octal,
    ];
    dice.pick(&settings)
}

fn question(dice: &mut Dice, case: &Case) -> Call {
    let (offset, limit) = (dice.below(7) as u32, dice.below(4) as u32);
    let start = dice.roll(&[(4, Start::Whole), (5, Start::At(offset)), (1, Start::PastTheEnd)]);
    let search = Call::Search {
        start: offset / 2,
        end: dice.pick(&[1, 2, 3, 4, 5, 8, 70, 2_000]),
        anchor: dice.pick(&[Anchoring::None, Anchoring::None, Anchoring::Start, Anchoring::Both]),
    };
    let of_any = [
        dice.pick(&[Call::Describe, Call::Limits]),
        Call::IsMatch(start),
        Call::Find(start),
        Call::ShortestMatch(start),
        search,
        Call::FindIter,
        Call::CapturesIter,
    ];
    match dice.below(16) {
        0..4 if case.is_set() => Call::Matches(start),
        _ if case.is_set() => dice.pick(&of_any),
        0 => Call::Captures(start),
        1 | 2 => Call::CapturesRead(start),
        3 => Call::Splitn(limit),
        4 | 5 | 9 => {
            let with = dice.pick(&[
                Replacer::Template,
                Replacer::Template,
                Replacer::NoExpand,
                Replacer::Function,
            ]);
            Call::Replace { limit, with, text: draw_template(dice, case) }
        }
        6 => {
            let mut replacing = case.clone();
            template::draw(dice, &mut replacing, true, |_| true);
            replacing.asks.replace.map_or(Call::Pieces, Call::Substitute)
        }
        7 | 8 => dice.pick(&[Call::Split, Call::Pieces, Call::Escape]),
        _ => dice.pick(&of_any),
    }
}

fn draw_template(dice: &mut Dice, case: &Case) -> String {
    let names = case.hir().map(|hir| hir.names.clone()).unwrap_or_default();
    let names: Vec<String> = names.into_iter().flatten().chain(["x".to_owned()]).collect();
    let count = dice.between(0, 4);
    (0..count).map(|_| dice.word(TEMPLATE_PARTS).replace('@', &dice.pick(&names))).collect()
}
