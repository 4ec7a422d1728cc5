//! Draws the options of a case.

use rexam_engine::internals::Rules;

use super::dice::Dice;
use super::spellings::Spellings;
use crate::case::features::Feature;
use crate::case::normal_form::NormalForm;
use crate::case::offer::Offer;
use crate::case::{Case, CaseOptions, MatchPolicy};

/// No short haystack is this long.
const PAST_THE_END: usize = 1_000_000;

/// One step away from the default options.
#[derive(Clone, Copy)]
enum Tweak {
    RawBytes,
    RawBytesWithoutUnicode,
    WithoutUnicode,
    Anchored,
    Whole,
    Bounds,
    LeftmostLongest,
    /// An option that only some dialects have: PCRE2's other classes, Perl's iteration, or another
    /// line terminator.
    Peculiar,
    Lex,
    /// A flag that the builder sets, in place of the pattern.
    Flag,
    Normalization,
}

const TWEAKS: &[(usize, Tweak)] = &[
    (2, Tweak::RawBytes),
    (2, Tweak::RawBytesWithoutUnicode),
    (1, Tweak::WithoutUnicode),
    (2, Tweak::Anchored),
    (1, Tweak::Whole),
    (5, Tweak::Bounds),
    (1, Tweak::LeftmostLongest),
    (2, Tweak::Peculiar),
    (1, Tweak::Lex),
    (2, Tweak::Flag),
    (3, Tweak::Normalization),
];

/// The flags of a dialect that has them outside the pattern.
pub fn draw_flags(dice: &mut Dice, rules: Rules, without: &[Feature]) -> CaseOptions {
    let is_posix = rules.grammar().notation.is_posix();
    let has =
        |feature| !is_posix || matches!(feature, Feature::CaseInsensitive | Feature::MultiLine);
    let mut draw =
        |feature, percent| dice.chance(percent) && has(feature) && !without.contains(&feature);
    let unicode_sets = draw(Feature::UnicodeSets, 22);
    CaseOptions {
        case_insensitive: draw(Feature::CaseInsensitive, 22),
        multi_line: draw(Feature::MultiLine, 20),
        dot_all: draw(Feature::DotAll, 10),
        unicode: unicode_sets || !draw(Feature::UnicodeFlag, 40),
        unicode_sets,
        sticky: draw(Feature::Sticky, 6),
        ..CaseOptions::default()
    }
}

/// The options of `case`, after a step or two.
pub fn draw_options(dice: &mut Dice, case: &Case) -> CaseOptions {
    let spellings = Spellings::of(case);
    // A dialect with conventions for newlines takes no other line terminator.
    let is_like_perl = spellings.semantics.newline_convention;
    let mut options = case.options;
    for _ in 0..dice.pick(&[1, 1, 2]) {
        match dice.roll(TWEAKS) {
            Tweak::RawBytes => options.utf8 = false,
            Tweak::RawBytesWithoutUnicode => (options.utf8, options.unicode) = (false, false),
            Tweak::WithoutUnicode => options.unicode = spellings.insists_on_unicode(),
            Tweak::Anchored => options.anchored = true,
            Tweak::Whole => options.whole = options.kind != MatchPolicy::Lex,
            Tweak::Bounds => options.bounds = Some((dice.below(4), dice.pick(&[2, 3, 5, 8, 1000]))),
            Tweak::LeftmostLongest => options.kind = MatchPolicy::LeftmostLongest,
            Tweak::Peculiar if spellings.has_extended_classes() && dice.chance(60) => {
                options.alt_extended_classes = true
            }
            Tweak::Peculiar if is_like_perl => options.perl_iteration = true,
            Tweak::Peculiar => options.line_terminator = dice.pick(b"\0\ra "),
            Tweak::Lex => (options.kind, options.whole) = (MatchPolicy::Lex, false),
            Tweak::Flag => {
                let CaseOptions {
                    case_insensitive,
                    multi_line,
                    dot_all,
                    swap_greed,
                    ignore_whitespace,
                    crlf,
                    ..
                } = &mut options;
                for flag in
                    [case_insensitive, multi_line, dot_all, swap_greed, ignore_whitespace, crlf]
                {
                    *flag |= dice.chance(35);
                }
            }
            Tweak::Normalization => {
                options.normalization = Some(dice.pick(&NormalForm::ALL));
                options.utf8 &= dice.chance(70);
            }
        }
    }
    options
}

/// The options of `case`, now and then with some that an outside subject offers.
pub fn draw_offered(dice: &mut Dice, case: &Case, offers: &[Offer]) -> CaseOptions {
    let mut options = case.options;
    let mut draw = |offer, percent| offers.contains(&offer) && dice.chance(percent);
    if draw(Offer::Bytes, 12) && !case.flag_options().contains(&"unicode") {
        (options.utf8, options.unicode) = (false, false);
    }
    if draw(Offer::Longest, 12) {
        options.kind = MatchPolicy::LeftmostLongest;
    }
    options.ends_only = offers.contains(&Offer::Ends);
    options.own_iteration = draw(Offer::OwnIteration, 12);
    if draw(Offer::Start, 12) && !options.own_iteration {
        options.bounds = Some((1 + dice.below(3), PAST_THE_END));
    }
    options
}
