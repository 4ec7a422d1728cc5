//! Draws the options of a case.

use rexam_engine::Dialect;

use super::dice::Dice;
use super::spellings::Spellings;
use crate::case::{Kind, Options};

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
    /// The option that only some dialects have: Perl's iteration, or another line terminator.
    Peculiar,
    Lex,
}

const TWEAKS: &[(usize, Tweak)] = &[
    (2, Tweak::RawBytes),
    (2, Tweak::RawBytesWithoutUnicode),
    (1, Tweak::WithoutUnicode),
    (2, Tweak::Anchored),
    (1, Tweak::Whole),
    (1, Tweak::Bounds),
    (1, Tweak::LeftmostLongest),
    (1, Tweak::Peculiar),
    (1, Tweak::Lex),
];

pub fn draw_options(dice: &mut Dice, dialect: Dialect) -> Options {
    let spellings = Spellings::of(dialect);
    // Perl's `$` is tied to the newline, so such a dialect takes no other line terminator.
    let is_like_perl = spellings.semantics.dollar_before_final_newline;
    let mut options = Options::default();
    for _ in 0..dice.pick(&[1, 1, 2]) {
        match dice.roll(TWEAKS) {
            Tweak::RawBytes => options.utf8 = false,
            Tweak::RawBytesWithoutUnicode => (options.utf8, options.unicode) = (false, false),
            Tweak::WithoutUnicode => options.unicode = spellings.insists_on_unicode(),
            Tweak::Anchored => options.anchored = true,
            Tweak::Whole => options.whole = options.kind != Kind::Lex,
            Tweak::Bounds => options.bounds = Some((dice.below(4), dice.pick(&[2, 3, 5, 8, 1000]))),
            Tweak::LeftmostLongest => options.kind = Kind::LeftmostLongest,
            Tweak::Peculiar if is_like_perl => options.perl_iteration = true,
            Tweak::Peculiar => options.line_terminator = dice.pick(b"\0\ra "),
            Tweak::Lex => (options.kind, options.whole) = (Kind::Lex, false),
        }
    }
    options
}
