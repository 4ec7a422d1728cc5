//! Writes a whole pattern, most often freely, and else in a layout that optimizers act on.

use rexam_engine::internals::Flag;
use rexam_engine::internals::dialect::grammar::InlineFlags;
use rexam_engine::internals::dialect::grammar::NameCharacters;

use super::pattern::PatternWriter;
use crate::case::features::Feature;

/// What can hold after one length of a run and fail after another.
const TESTS: [Feature; 4] =
    [Feature::Backref, Feature::WordBoundary, Feature::Lookahead, Feature::Lookbehind];

const ALPHANUMERICS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

#[derive(Clone, Copy)]
enum Layout {
    Free,
    AroundLiterals,
    WideAlternation,
    TrailingLookahead,
    RivalRepeats,
    ReferenceInwards,
    RunThenTest,
    Anchored,
    CaseTwins,
    GroupsInLoop,
    SharedName,
}

/// What matches one character.
#[derive(Clone, Copy)]
enum OneCharacter {
    Letter,
    Dot,
    Class,
    NamedClass,
}

impl PatternWriter<'_, '_> {
    pub fn pattern(&mut self) -> String {
        let mut text = self.atoms.mix.setting.to_owned();
        let flags = self.atoms.flags(false);
        let inline_flags = self.atoms.mix.spellings.grammar.inline_flags;
        let may_lead = !flags.is_empty() && inline_flags != InlineFlags::Nowhere;
        if may_lead && (!self.has(Feature::InlineFlags) || self.chance(40)) {
            text += &format!("(?{flags})");
        }
        let size = self.atoms.dice.pick(&[2, 3, 3, 4, 4, 5, 6, 6, 8, 10, 14, 20]);
        text += &match self.choose_layout() {
            Layout::Free => self.alternation(size),
            Layout::AroundLiterals => self.around_literals(size),
            Layout::WideAlternation => self.wide_alternation(),
            Layout::TrailingLookahead => {
                format!("{}(?={})", self.concat(size / 2), self.concat(size / 2))
            }
            Layout::RivalRepeats => self.rival_repeats(),
            Layout::ReferenceInwards => self.reference_inwards(),
            Layout::RunThenTest => self.run_then_test(),
            Layout::Anchored => self.anchored(size),
            Layout::GroupsInLoop => self.groups_in_loop(),
            Layout::SharedName => self.shared_name(),
            Layout::CaseTwins => self.case_twins(),
        };
        // Now and then a reference is left without its group.
        while self.groups.len() < self.highest_reference && !self.chance(10) {
            text += &self.capture(1);
        }
        text
    }

    fn choose_layout(&mut self) -> Layout {
        let mix = self.atoms.mix;
        let references = mix.weight(Feature::Backref, 6) + mix.weight(Feature::Conditional, 6);
        let tested_runs = if mix.has_any(&TESTS) { mix.weight(Feature::Repeat, 6) } else { 0 };
        let may_share_names = mix.spellings.grammar.duplicate_names
            || mix.spellings.grammar.branches_share_names
            || mix.spellings.letter_of(Flag::DuplicateNames).is_some();
        self.atoms.dice.weighted(&[
            (24, Layout::Free),
            (6, Layout::AroundLiterals),
            (mix.weight(Feature::Alternation, 1), Layout::WideAlternation),
            (mix.weight(Feature::Lookahead, 3), Layout::TrailingLookahead),
            (mix.weight(Feature::Repeat, 3), Layout::RivalRepeats),
            (references, Layout::ReferenceInwards),
            (if may_share_names { references / 3 } else { 0 }, Layout::SharedName),
            (tested_runs, Layout::RunThenTest),
            (mix.weight(Feature::Anchor, 5), Layout::Anchored),
            (
                if mix.has(Feature::Capture) { mix.weight(Feature::Repeat, 5) } else { 0 },
                Layout::GroupsInLoop,
            ),
            (
                if mix.orbit.is_empty() { 0 } else { mix.weight(Feature::Alternation, 15) },
                Layout::CaseTwins,
            ),
        ])
    }

    fn anchored(&mut self, size: usize) -> String {
        let start = self.atoms.dice.pick(&["^", "^", ""]);
        let body = self.concat(size);
        let end = self.atoms.dice.pick(&["$", ""]);
        // `$` may hold on either side of a line feed that the pattern can take.
        let last = if self.has(Feature::Repeat) && self.chance(25) {
            self.atoms.literal('\n') + &self.atoms.quantifier(false)
        } else {
            String::new()
        };
        format!("{start}{body}{last}{end}")
    }

    /// Groups of one name, of which any may be set, and then something that reads that name.
    fn shared_name(&mut self) -> String {
        let spellings = self.atoms.mix.spellings;
        let flag = spellings.letter_of(Flag::DuplicateNames).map(|letter| format!("(?{letter})"));
        let mut group = || {
            self.groups.push(true);
            format!("{}{})", spellings.grammar.named_opening("n"), self.single())
        };
        let (first, second) = (group(), group());
        let joints = [("|", ""), ("|", "+"), ("?", ""), ("", "")];
        let needs_branches = flag.is_none() && !spellings.grammar.duplicate_names;
        let (between, after) = self.atoms.dice.pick(&joints[..if needs_branches { 2 } else { 4 }]);
        let reader = if self.has(Feature::Conditional) && self.chance(60) {
            format!("(?(<n>){}|{})", self.single(), self.single())
        } else {
            let has_escapes =
                spellings.grammar.name_characters == NameCharacters::IdentifierOrDollar;
            if has_escapes {
                self.atoms.dice.pick(&[r"\k<n>", r"\k<\u006e>", r"\k<\u{6E}>"])
            } else {
                r"\k<n>"
            }
            .to_owned()
        };
        format!("{}(?:{first}{between}{second}){after}{reader}", flag.unwrap_or_default())
    }

    /// Groups that take part in some iterations and not in others.
    fn groups_in_loop(&mut self) -> String {
        let mut body = String::new();
        for index in 0..self.atoms.dice.between(2, 3) {
            let is_branch = self.has(Feature::Alternation) && self.chance(65);
            if index > 0 {
                body += if is_branch { "|" } else { "?" };
            }
            body += &format!("{}{})", self.open_capture(), self.single());
        }
        format!("(?:{body}){}{}", self.atoms.quantifier(false), self.maybe_item())
    }

    /// Branches that start with one letter in its cases. Engines merge and factor such branches.
    fn case_twins(&mut self) -> String {
        let mix = self.atoms.mix;
        let is_scoped = mix.has(Feature::CaseInsensitive)
            && mix.spellings.grammar.inline_flags != InlineFlags::Nowhere;
        let mut branches = Vec::new();
        for _ in 0..self.atoms.dice.between(2, 3) {
            let first = self.atoms.dice.below(mix.orbit.len());
            let [one, next] = [first, first + 1]
                .map(|index| self.atoms.literal(mix.orbit[index % mix.orbit.len()]));
            let start = match self.atoms.dice.below(6) {
                0 => self.atoms.letter(),
                1 | 2 => format!("[{one}{next}]"),
                3 if is_scoped => format!("(?i:{one})"),
                _ => one,
            };
            branches.push(start + &self.maybe_item());
        }
        branches.join("|")
    }

    /// Literal text at the start, inside or at the end of something looser.
    fn around_literals(&mut self, size: usize) -> String {
        let prefix = self.maybe_word(25);
        let left = self.maybe_loose_part(size);
        let inner = self.maybe_word(65);
        let right = self.maybe_loose_part(size);
        let suffix = self.maybe_word(55);
        [prefix, left, inner, right, suffix].concat()
    }

    fn maybe_word(&mut self, percent: usize) -> String {
        if self.chance(percent) { self.atoms.word(1, 4) } else { String::new() }
    }

    fn maybe_loose_part(&mut self, size: usize) -> String {
        if !self.chance(85) {
            String::new()
        } else if self.has(Feature::Alternation) && self.chance(50) {
            format!("(?:{})", self.branches(size))
        } else {
            self.concat(size / 2)
        }
    }

    fn maybe_item(&mut self) -> String {
        if self.chance(45) { self.concat(1) } else { String::new() }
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
                let is_atomic = self.has(Feature::Atomic) && self.chance(30);
                let opener = if is_atomic { "(?>" } else { "(?:" };
                part = format!("{opener}{part})");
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
        let kinds = [
            (3, OneCharacter::Letter),
            (mix.weight(Feature::Dot, 2), OneCharacter::Dot),
            (mix.weight(Feature::Class, 2), OneCharacter::Class),
            (mix.weight(Feature::PerlClass, 3), OneCharacter::NamedClass),
        ];
        match self.atoms.dice.weighted(&kinds) {
            OneCharacter::Letter => self.atoms.letter(),
            OneCharacter::Dot => self.atoms.dot().to_owned(),
            OneCharacter::Class => self.atoms.class(),
            OneCharacter::NamedClass => self.atoms.named_class(),
        }
    }

    /// A run of one kind of character, then a test that may want it shorter or begun later.
    /// Engines like to take a run in one step, and to try it only once.
    fn run_then_test(&mut self) -> String {
        let tests = TESTS.map(|test| (self.atoms.mix.weight(test, 1), test));
        let test = self.atoms.dice.weighted(&tests);
        let is_anchored = self.has(Feature::Anchor) && self.chance(60);
        let mut text = if is_anchored { "^" } else { "" }.to_owned();
        let run = self.single() + &self.atoms.quantifier(false);
        let is_captured = test == Feature::Backref || self.has(Feature::Capture) && self.chance(30);
        text += &if is_captured { format!("{}{run})", self.open_capture()) } else { run };
        if self.chance(if test == Feature::Backref { 55 } else { 15 }) {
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
        let mut text = self.maybe_item() + opener;
        let count = if self.has(Feature::Alternation) { self.atoms.dice.between(1, 3) } else { 1 };
        let capturing = self.atoms.dice.below(count);
        for index in 0..count {
            if index > 0 {
                text += "|";
            }
            if index == capturing {
                text += &self.capture(1);
            }
            text += &self.maybe_item();
        }
        text += ")";
        if opener == "(?:" && self.has(Feature::Repeat) {
            text += &self.atoms.quantifier(false);
        }
        text += &self.maybe_item();
        let is_backref =
            self.has(Feature::Backref) && (!self.has(Feature::Conditional) || self.chance(50));
        text += &if is_backref { self.backref() } else { self.conditional(2) };
        text + &self.maybe_item()
    }

    /// Enough literals to change which algorithm an engine searches for them with.
    fn wide_alternation(&mut self) -> String {
        let count = self.atoms.dice.pick(&[5, 9, 17, 33, 65, 130]) + self.atoms.dice.below(8);
        let shortest = self.atoms.dice.between(1, 3);
        let is_varied = self.chance(60);
        let mut words = Vec::new();
        for _ in 0..count {
            let start = if is_varied {
                self.atoms.dice.char_of(ALPHANUMERICS).to_string()
            } else {
                self.atoms.word(1, 4)
            };
            words.push(start + &self.atoms.word(shortest - 1, shortest));
        }
        let words = words.join("|");
        if self.chance(60) {
            words
        } else {
            format!("{}(?:{words}){}", self.concat(1), self.concat(1))
        }
    }
}
