//! Writes a whole pattern, most often freely, and else in a layout that optimizers act on.

use super::pattern::Writer;
use crate::case::features::Feature;

/// What can hold after one length of a run and fail after another.
const TESTS: [Feature; 4] =
    [Feature::Backref, Feature::WordBoundary, Feature::Lookahead, Feature::Lookbehind];

impl Writer<'_, '_> {
    pub fn pattern(&mut self) -> String {
        let settings = "(*CRLF) (*ANYCRLF) (*ANY) (*CR) (*NUL) (*BSR_ANYCRLF) (*NO_START_OPT) (*NO_AUTO_POSSESS)";
        let mut text =
            if self.has(Feature::Setting) { self.atoms.dice.word(settings) } else { "" }.to_owned();
        let flags = self.atoms.flags(false);
        if !flags.is_empty() && (!self.has(Feature::InlineFlags) || self.chance(40)) {
            text += &format!("(?{flags})");
        }
        let size = self.atoms.dice.pick(&[2, 3, 3, 4, 4, 5, 6, 6, 8, 10, 14, 20]);
        let (wide, trailing) = (
            self.atoms.mix.weight(Feature::Alternation, 1),
            self.atoms.mix.weight(Feature::Lookahead, 3),
        );
        let has_tests = TESTS.iter().any(|&feature| self.has(feature));
        text += &match self.atoms.dice.weighted(&[
            (24, 0),
            (6, 1),
            (wide, 2),
            (trailing, 3),
            (self.atoms.mix.weight(Feature::Repeat, 3), 4),
            (
                self.atoms.mix.weight(Feature::Backref, 6)
                    + self.atoms.mix.weight(Feature::Conditional, 6),
                5,
            ),
            (self.atoms.mix.weight(Feature::Repeat, if has_tests { 6 } else { 0 }), 6),
            (self.atoms.mix.weight(Feature::Anchor, 4), 7),
        ]) {
            0 => self.alternation(size),
            1 => self.around_literals(size),
            2 => self.wide_alternation(),
            3 => format!("{}(?={})", self.concat(size / 2), self.concat(size / 2)),
            4 => self.rival_repeats(),
            5 => self.reference_inwards(),
            6 => self.run_then_test(),
            _ => format!(
                "{}{}{}",
                self.atoms.dice.pick(&["^", "^", ""]),
                self.concat(size),
                self.atoms.dice.pick(&["$", ""])
            ),
        };
        // Now and then a reference is left without its group.
        while self.groups.len() < self.highest_reference && !self.chance(10) {
            text += &self.capture(1);
        }
        text
    }

    /// Literal text at the start, inside or at the end of something looser.
    fn around_literals(&mut self, size: usize) -> String {
        let mut text = String::new();
        for percent in [25, 65, 55] {
            text += &if self.chance(percent) { self.atoms.word(1, 4) } else { String::new() };
            if percent != 55 && self.chance(85) {
                text += &if self.has(Feature::Alternation) && self.chance(50) {
                    format!("(?:{})", self.branches(size))
                } else {
                    self.concat(size / 2)
                };
            }
        }
        text
    }

    /// Neighbours that can each take more or less of the same text.
    fn rival_repeats(&mut self) -> String {
        let (letter, mut text) = (self.atoms.letter(), String::new());
        for _ in 0..self.atoms.dice.between(2, 4) {
            let mut part = if self.chance(75) { letter.clone() } else { self.item(1) };
            if self.has(Feature::Alternation) && self.chance(25) {
                let other = if self.chance(50) { String::new() } else { self.concat(1) };
                part = if self.chance(50) {
                    format!("{part}|{other}")
                } else {
                    format!("{other}|{part}")
                };
            }
            if part != letter {
                part = format!(
                    "{}{part})",
                    if self.has(Feature::Atomic) && self.chance(30) { "(?>" } else { "(?:" }
                );
            }
            text += &part;
            if self.chance(55) {
                text += &self.atoms.quantifier(false);
            }
        }
        text
    }

    /// One character of any kind that the mix has.
    fn single(&mut self) -> String {
        let mix = self.atoms.mix;
        let named = mix.weight(Feature::PerlClass, 3);
        let kinds = [
            (3, 0),
            (mix.weight(Feature::Dot, 2), 1),
            (mix.weight(Feature::Class, 2), 2),
            (named, 3),
        ];
        match self.atoms.dice.weighted(&kinds) {
            0 => self.atoms.letter(),
            1 => self.atoms.dot().to_owned(),
            2 => self.atoms.class(),
            _ => self.atoms.named_class(),
        }
    }

    /// A run of one kind of character, then a test that may want it shorter or begun later.
    /// Engines like to take a run in one step, and to try it only once.
    fn run_then_test(&mut self) -> String {
        let test = self.atoms.dice.weighted(&TESTS.map(|own| (self.atoms.mix.weight(own, 1), own)));
        let is_anchored = self.has(Feature::Anchor) && self.chance(70);
        let mut text = if is_anchored { "^" } else { "" }.to_owned();
        let run = self.single() + &self.atoms.quantifier(false);
        let is_captured = test == Feature::Backref || self.has(Feature::Capture) && self.chance(30);
        text += &if is_captured { format!("{}{run})", self.open_capture()) } else { run };
        if self.chance(if test == Feature::Backref { 70 } else { 15 }) {
            text += &self.single();
        }
        text += &match test {
            Feature::Backref => self.backref(),
            Feature::WordBoundary => self.atoms.word_boundary().to_owned(),
            Feature::Lookahead => format!("(?{}{})", self.atoms.dice.word("= !"), self.single()),
            _ => format!("(?<{}{})", self.atoms.dice.word("= !"), self.single()),
        };
        if self.chance(30) { text + &self.concat(1) } else { text }
    }

    /// A group that only some paths through a lookaround, an atomic group or a loop set, and then
    /// something that reads it.
    fn reference_inwards(&mut self) -> String {
        let mix = self.atoms.mix;
        let opener = self.atoms.dice.weighted(&[
            (2, "(?:"),
            (mix.weight(Feature::Atomic, 4), "(?>"),
            (mix.weight(Feature::Lookahead, 4), "(?="),
            (mix.weight(Feature::Lookahead, 1), "(?!"),
            (mix.weight(Feature::Lookbehind, 2), "(?<="),
        ]);
        let maybe =
            |writer: &mut Self| if writer.chance(45) { writer.concat(1) } else { String::new() };
        let mut text = maybe(self) + opener;
        let count = if self.has(Feature::Alternation) { self.atoms.dice.between(1, 3) } else { 1 };
        let capturing = self.atoms.dice.below(count);
        let branch =
            |index| if index == capturing { self.capture(1) + &maybe(self) } else { maybe(self) };
        text += &((0..count).map(branch).collect::<Vec<_>>().join("|") + ")");
        if opener == "(?:" && self.has(Feature::Repeat) {
            text += &self.atoms.quantifier(false);
        }
        text += &maybe(self);
        let is_backref =
            self.has(Feature::Backref) && (!self.has(Feature::Conditional) || self.chance(50));
        text += &if is_backref { self.backref() } else { self.conditional(2) };
        text + &maybe(self)
    }

    /// Enough literals to change which algorithm an engine searches for them with.
    fn wide_alternation(&mut self) -> String {
        let count = self.atoms.dice.pick(&[5, 9, 17, 33, 65, 130]) + self.atoms.dice.below(8);
        let (shortest, is_varied) = (self.atoms.dice.between(1, 3), self.chance(60));
        let word = |writer: &mut Self| {
            let letter = if is_varied {
                writer
                    .atoms
                    .dice
                    .char_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")
                    .to_string()
            } else {
                writer.atoms.word(1, 4)
            };
            letter + &writer.atoms.word(shortest - 1, shortest)
        };
        let words = (0..count).map(|_| word(self)).collect::<Vec<_>>().join("|");
        if self.chance(60) {
            words
        } else {
            format!("{}(?:{words}){}", self.concat(1), self.concat(1))
        }
    }
}
