//! Writes the structure of a pattern.
//!
//! Optimizers act on regularities that independent random draws seldom have. So parts are reused,
//! and branches share their starts and ends.

use rexam_engine::Dialect::{Fancy, Pcre2, Rust};

use super::atoms::Atoms;
use crate::case::features::Feature;

#[derive(Clone, Copy)]
enum Item {
    Letter,
    Word,
    Dot,
    Class,
    NamedClass,
    Anchor,
    WordBoundary,
    Fixed(&'static str, Repeatable),
    Verb,
    Flags,
    Backref,
    Call,
    Copy,
    Group,
    Capture,
    Wrapped(&'static str),
    BranchReset,
    Lookahead,
    Lookbehind,
    Conditional,
}

type Repeatable = bool;

pub struct Writer<'a, 'd> {
    pub atoms: Atoms<'a, 'd>,
    /// Whether each group so far has a name.
    pub groups: Vec<bool>,
    pub highest_reference: usize,
    /// Earlier parts that can be written again, and how many groups each has.
    parts: Vec<(String, usize)>,
    lookarounds: usize,
    /// Whether this is in a lookbehind whose length must have a bound.
    bounded: bool,
}

impl<'a, 'd> Writer<'a, 'd> {
    /// For text that comes after `groups` groups.
    pub fn new(atoms: Atoms<'a, 'd>, groups: usize) -> Self {
        Writer {
            atoms,
            groups: vec![false; groups],
            highest_reference: 0,
            parts: Vec::new(),
            lookarounds: 0,
            bounded: false,
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.atoms.mix.has(feature)
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.atoms.dice.chance(percent)
    }

    pub fn alternation(&mut self, size: usize) -> String {
        match self.has(Feature::Alternation) && size > 1 && self.chance(45) {
            true => self.branches(size),
            false if self.has(Feature::Empty) && self.chance(6) => String::new(),
            false => self.concat(size),
        }
    }

    pub fn branches(&mut self, size: usize) -> String {
        let count = self.atoms.dice.pick(&[2, 2, 2, 2, 3, 3, 4]);
        let (start, end) = (self.shared_part(25), self.shared_part(12));
        let branch = |writer: &mut Self| {
            writer.groups.extend(vec![false; start.1]);
            let own = match writer.has(Feature::Empty) && writer.chance(25) {
                true => String::new(),
                false => {
                    let size = writer.atoms.dice.between(1, 2 * size / count);
                    writer.concat(size)
                }
            };
            writer.groups.extend(vec![false; end.1]);
            format!("{}{own}{}", start.0, end.0)
        };
        (0..count).map(|_| branch(self)).collect::<Vec<_>>().join("|")
    }

    /// Something for every branch to have, and its number of groups, which are not yet counted.
    fn shared_part(&mut self, percent: usize) -> (String, usize) {
        let before = self.groups.len();
        let size = self.atoms.dice.between(1, 2);
        let text = if self.chance(percent) { self.concat(size) } else { String::new() };
        let groups = self.groups.split_off(before);
        if groups.contains(&true) { Default::default() } else { (text, groups.len()) }
    }

    pub fn concat(&mut self, size: usize) -> String {
        let (mut text, mut left) = (String::new(), size.max(1));
        while left > 0 {
            let own = if self.chance(45) { self.atoms.dice.between(1, left) } else { 1 };
            text += &self.item(own);
            text += self.atoms.filler();
            left -= own;
        }
        text
    }

    fn choose_item(&mut self, size: usize) -> Item {
        let mix = self.atoms.mix;
        let weight = |feature, weight| mix.weight(feature, weight);
        let leaf = usize::from(size == 1);
        let unbounded = usize::from(!self.bounded);
        let nested = if size == 1 { 1 } else { 8 };
        let wants_groups = [Feature::Backref, Feature::Call, Feature::Conditional]
            .iter()
            .any(|&feature| mix.has(feature));
        let refers = leaf * unbounded * if self.groups.is_empty() { 1 } else { 6 };
        let items = [
            (24 * leaf + 1, Item::Letter),
            (4, Item::Word),
            (weight(Feature::Dot, 12) * leaf, Item::Dot),
            (
                (weight(Feature::Class, 9)
                    + weight(Feature::PosixClass, 5)
                    + weight(Feature::SetOperation, 5))
                    * leaf,
                Item::Class,
            ),
            (
                (weight(Feature::PerlClass, 10)
                    + weight(Feature::Property, 8)
                    + weight(Feature::ExtraClass, 6))
                    * leaf,
                Item::NamedClass,
            ),
            (
                weight(Feature::Anchor, if mix.has(Feature::MultiLine) { 16 } else { 8 }) * leaf
                    + weight(Feature::MultiLine, 5) * leaf,
                Item::Anchor,
            ),
            (weight(Feature::WordBoundary, 12) * leaf, Item::WordBoundary),
            (weight(Feature::SearchStart, 8) * leaf, Item::Fixed(r"\G", false)),
            (
                weight(Feature::Keep, 8) * leaf * usize::from(self.lookarounds == 0),
                Item::Fixed(r"\K", false),
            ),
            (weight(Feature::Newline, 10) * leaf, Item::Fixed(r"\R", true)),
            (weight(Feature::Grapheme, 14) * leaf * unbounded, Item::Fixed(r"\X", true)),
            (weight(Feature::Fail, 4) * leaf, Item::Fixed("(*FAIL)", false)),
            (weight(Feature::Verb, 14) * leaf, Item::Verb),
            (weight(Feature::InlineFlags, 6) * leaf, Item::Flags),
            (weight(Feature::Backref, 3) * refers, Item::Backref),
            (weight(Feature::Call, 2) * refers, Item::Call),
            (if self.parts.is_empty() { 0 } else { 5 * unbounded }, Item::Copy),
            ((weight(Feature::Group, 4) + 1) * nested, Item::Group),
            (if wants_groups { 7 } else { weight(Feature::Capture, 4) } * nested, Item::Capture),
            (weight(Feature::Atomic, 4) * nested, Item::Wrapped("(?>")),
            (weight(Feature::BranchReset, 3) * nested, Item::BranchReset),
            (weight(Feature::Absent, 3) * nested, Item::Wrapped("(?~")),
            (weight(Feature::Lookahead, 3) * (nested + 1), Item::Lookahead),
            (weight(Feature::Lookbehind, 3) * (nested + 1), Item::Lookbehind),
            (weight(Feature::Conditional, 3) * (nested + 1), Item::Conditional),
        ];
        self.atoms.dice.weighted(&items)
    }

    pub fn item(&mut self, size: usize) -> String {
        let (mix, groups_before) = (self.atoms.mix, self.groups.len());
        let (assertions_repeat, lookarounds_repeat) =
            (!mix.is(Pcre2) && self.chance(20), mix.is(Pcre2) && self.chance(20));
        let (mut text, is_repeatable) = match self.choose_item(size) {
            Item::Letter => (self.atoms.letter(), true),
            Item::Word => (self.atoms.word(2, 4), true),
            Item::Dot => (self.atoms.dot().to_owned(), true),
            Item::Class => (self.atoms.class(), true),
            Item::NamedClass => {
                (self.atoms.named_class().unwrap_or_else(|| self.atoms.letter()), true)
            }
            Item::Anchor => (self.atoms.anchor().to_owned(), assertions_repeat),
            Item::WordBoundary => (self.atoms.word_boundary().to_owned(), assertions_repeat),
            Item::Fixed(text, is_repeatable) => (text.to_owned(), is_repeatable),
            Item::Verb => (self.atoms.verb(), false),
            Item::Flags => match self.atoms.flags(true) {
                flags if flags.is_empty() => (self.atoms.letter(), true),
                flags => (format!("(?{flags})"), false),
            },
            Item::Backref => (self.backref(), true),
            Item::Call => (self.call(), true),
            Item::Copy => {
                let (text, groups) = self.atoms.dice.pick(&self.parts);
                self.groups.extend(vec![false; groups]);
                (text, false)
            }
            Item::Group => {
                let flags = if self.has(Feature::InlineFlags) && self.chance(50) {
                    self.atoms.flags(true)
                } else {
                    String::new()
                };
                (format!("(?{flags}:{})", self.alternation(size)), true)
            }
            Item::Capture => (self.capture(size), true),
            Item::Wrapped(opener) => (format!("{opener}{})", self.alternation(size)), true),
            Item::BranchReset => (self.branch_reset(size), true),
            Item::Lookahead => (self.lookaround(size, false), lookarounds_repeat),
            Item::Lookbehind => (self.lookaround(size, true), lookarounds_repeat),
            Item::Conditional => (self.conditional(size), true),
        };
        if is_repeatable
            && self.has(Feature::Repeat)
            && self.chance(mix.repeat_rate + if size > 1 { 15 } else { 0 })
        {
            text += self.atoms.filler();
            text += &self.atoms.quantifier(self.bounded);
        }
        let groups = &self.groups[groups_before..];
        if text.len() > 1 && text.len() < 30 && !groups.contains(&true) {
            self.parts.push((text.clone(), groups.len()));
        }
        text
    }

    pub fn capture(&mut self, size: usize) -> String {
        let opener = self.open_capture();
        format!("{opener}{})", self.alternation(size))
    }

    pub fn open_capture(&mut self) -> String {
        let is_named = self.has(Feature::NamedGroup) && self.chance(60);
        self.groups.push(is_named);
        let number = self.groups.len();
        match (is_named, self.has(Feature::Spelling)) {
            (false, _) => "(".to_owned(),
            (true, true) if !self.atoms.mix.is(Rust) && self.chance(40) => format!("(?'n{number}'"),
            (true, true) => format!("(?<n{number}>"),
            (true, false) => format!("(?P<n{number}>"),
        }
    }

    /// Each branch numbers its groups from the same start, and so gives them the same names.
    fn branch_reset(&mut self, size: usize) -> String {
        let (before, count) = (self.groups.len(), self.atoms.dice.between(2, 3));
        let mut shared: Vec<bool> = Vec::new();
        let branch = |_| {
            let mut text = if self.chance(70) { self.capture(1) } else { String::new() };
            if text.is_empty() || self.chance(40) {
                text += &self.concat(size / count);
            }
            let own = self.groups.split_off(before);
            shared.resize(shared.len().max(own.len()), false);
            shared.iter_mut().zip(own).for_each(|(is_named, own)| *is_named |= own);
            text
        };
        let branches = (0..count).map(branch).collect::<Vec<_>>().join("|");
        self.groups.extend(shared);
        format!("(?|{branches})")
    }

    fn lookaround(&mut self, size: usize, behind: bool) -> String {
        let outer = (self.lookarounds, self.bounded);
        (self.lookarounds, self.bounded) =
            (self.lookarounds + 1, behind && self.atoms.mix.is(Pcre2));
        let text = format!(
            "(?{}{}{})",
            if behind { "<" } else { "" },
            self.atoms.dice.word("= = !"),
            self.alternation(size)
        );
        (self.lookarounds, self.bounded) = outer;
        text
    }

    /// A group that is closed, still open, or sometimes yet to come, and whether it has a name.
    fn target(&mut self) -> (usize, bool) {
        let count = self.groups.len();
        let number = if count == 0 || self.chance(8) {
            count + 1
        } else {
            count - self.atoms.dice.below(count.min(3))
        };
        self.highest_reference = self.highest_reference.max(number);
        (number, self.groups.get(number - 1).is_some_and(|&is_named| is_named))
    }

    fn relative(&self, number: usize) -> String {
        let count = self.groups.len();
        if number > count {
            format!("+{}", number - count)
        } else {
            format!("-{}", count + 1 - number)
        }
    }

    pub fn backref(&mut self) -> String {
        let ((number, is_named), varies) =
            (self.target(), self.has(Feature::Spelling) && self.chance(50));
        match (is_named, varies, self.atoms.mix.dialect) {
            (true, false, _) => format!("(?P=n{number})"),
            (true, true, _) => format!("\\k<n{number}>"),
            (false, true, Fancy) => format!("\\k<{}>", self.relative(number)),
            (false, true, _) => format!("\\g{{{}}}", self.relative(number)),
            (false, false, _) => format!("\\{number}"),
        }
    }

    fn call(&mut self) -> String {
        let (number, is_named) = if self.chance(12) { (0, false) } else { self.target() };
        match (is_named, self.atoms.mix.dialect) {
            (true, _) => format!("(?P>n{number})"),
            (false, _) if number > 0 && self.has(Feature::Spelling) => {
                format!("\\g<{}>", self.relative(number))
            }
            (false, Fancy) => format!("\\g<{number}>"),
            (false, _) => format!("(?{number})"),
        }
    }

    /// Any body, of which an alternation needs a group here.
    fn conditional_branch(&mut self, size: usize) -> String {
        if self.has(Feature::Empty) && self.chance(15) {
            String::new()
        } else if self.has(Feature::Alternation) && self.chance(20) {
            format!("(?:{})", self.branches(size.max(2)))
        } else {
            self.concat(size)
        }
    }

    pub fn conditional(&mut self, size: usize) -> String {
        let (calls, is_pcre2) = (self.atoms.mix.weight(Feature::Call, 2), self.atoms.mix.is(Pcre2));
        let condition = match self.atoms.dice.weighted(&[
            (8, 0),
            (4, 1),
            (calls, 2),
            (if is_pcre2 { calls } else { 0 }, 3),
        ]) {
            0 => match self.target() {
                (number, true) => format!("(<n{number}>)"),
                (number, false) => format!("({number})"),
            },
            1 => {
                let behind = self.chance(30);
                if is_pcre2 {
                    self.lookaround(1, behind)
                } else if self.chance(50) {
                    format!("({})", self.lookaround(1, behind))
                } else {
                    format!("({})", self.concat(1))
                }
            }
            2 => return format!("(?(DEFINE){})", self.capture(size)),
            _ if self.chance(50) => "(R)".to_owned(),
            _ => format!("(R{})", self.target().0),
        };
        let yes = self.conditional_branch(size.div_ceil(2));
        if self.chance(60) {
            format!("(?{condition}{yes}|{})", self.conditional_branch(size / 2))
        } else {
            format!("(?{condition}{yes})")
        }
    }
}
