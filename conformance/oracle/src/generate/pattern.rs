//! Writes the structure of a pattern.
//!
//! Optimizers act on regularities that independent random draws seldom have. So parts are reused,
//! and branches share their starts and ends.

use rexam_engine::internals::dialect::grammar::{Conditions, Escape};
use rexam_engine::internals::dialect::semantics::LookbehindLength;

use super::atoms::Atoms;
use super::spellings::Spellings;
use crate::case::features::Feature;

/// The lengths, in bytes, of the parts that are worth writing again.
const REUSABLE_LENGTHS: std::ops::Range<usize> = 2..30;

#[derive(Clone, Copy)]
enum ItemKind {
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
    ScriptRun,
    SubstringScan,
    Conditional,
}

type Repeatable = bool;

/// What a conditional tests.
#[derive(Clone, Copy)]
enum ConditionKind {
    Group,
    Pattern,
    Define,
    Recursion,
    Version,
}

/// Text that can be written more than once, since none of its groups has a name.
#[derive(Clone, Default)]
struct RepeatableText {
    text: String,
    group_count: usize,
}

pub struct PatternWriter<'a, 'd> {
    pub atoms: Atoms<'a, 'd>,
    /// Whether each group so far has a name.
    pub groups: Vec<bool>,
    pub highest_reference: usize,
    /// Earlier parts that can be written again.
    parts: Vec<RepeatableText>,
    lookarounds: usize,
    /// Whether this is in a lookbehind whose length must have a bound.
    bounded: bool,
}

impl<'a, 'd> PatternWriter<'a, 'd> {
    /// For text that comes after `groups` groups.
    pub fn new(atoms: Atoms<'a, 'd>, groups: usize) -> Self {
        PatternWriter {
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

    fn spellings(&self) -> Spellings {
        self.atoms.mix.spellings
    }

    pub fn alternation(&mut self, size: usize) -> String {
        if self.has(Feature::Alternation) && size > 1 && self.chance(45) {
            self.branches(size)
        } else if self.has(Feature::Empty) && self.chance(6) {
            String::new()
        } else {
            self.concat(size)
        }
    }

    pub fn branches(&mut self, size: usize) -> String {
        let count = self.atoms.dice.pick(&[2, 2, 2, 2, 3, 3, 4]);
        let start = self.shared_part(25);
        let end = self.shared_part(12);
        let mut branches = Vec::new();
        for _ in 0..count {
            let mut branch = self.reuse(start.clone());
            let is_empty = self.has(Feature::Empty) && self.chance(25);
            if !is_empty {
                let own_size = self.atoms.dice.between(1, 2 * size / count);
                branch += &self.concat(own_size);
            }
            branch += &self.reuse(end.clone());
            branches.push(branch);
        }
        branches.join("|")
    }

    /// Something for every branch to have. Its groups are not yet counted.
    fn shared_part(&mut self, percent: usize) -> RepeatableText {
        let before = self.groups.len();
        let size = self.atoms.dice.between(1, 2);
        let text = if self.chance(percent) { self.concat(size) } else { String::new() };
        let groups = self.groups.split_off(before);
        let has_names = groups.contains(&true);
        if has_names {
            RepeatableText::default()
        } else {
            RepeatableText { text, group_count: groups.len() }
        }
    }

    /// Counts the groups of one more copy of a part, and gives its text.
    fn reuse(&mut self, part: RepeatableText) -> String {
        self.groups.extend(vec![false; part.group_count]);
        part.text
    }

    pub fn concat(&mut self, size: usize) -> String {
        let (mut text, mut left) = (String::new(), size.max(1));
        while left > 0 {
            let share = if self.chance(45) { self.atoms.dice.between(1, left) } else { 1 };
            text += &self.item(share);
            text += self.atoms.filler();
            left -= share;
        }
        text
    }

    fn choose_item(&mut self, size: usize) -> ItemKind {
        let mix = self.atoms.mix;
        let weight = |feature, weight| mix.weight(feature, weight);
        let leaf = usize::from(size == 1);
        let unbounded = usize::from(!self.bounded);
        let nested = if size == 1 { 1 } else { 8 };
        let wants_groups = mix.has_any(&[
            Feature::Backref,
            Feature::Call,
            Feature::Conditional,
            Feature::SubstringScan,
        ]);
        let captures = if wants_groups { 7 } else { weight(Feature::Capture, 4) };
        let classes = weight(Feature::Class, 9)
            + weight(Feature::PosixClass, 5)
            + weight(Feature::SetOperation, 5);
        let named_classes = weight(Feature::PerlClass, 10)
            + weight(Feature::Property, 8)
            + weight(Feature::ExtraClass, 6);
        let anchors = weight(Feature::Anchor, if mix.has(Feature::MultiLine) { 16 } else { 8 })
            + weight(Feature::MultiLine, 5);
        let keeps = if self.lookarounds == 0 { weight(Feature::Keep, 8) } else { 0 };
        let midway_flags =
            if mix.spellings.changes_flags_midway() { weight(Feature::InlineFlags, 6) } else { 0 };
        let refers = leaf * unbounded * if self.groups.is_empty() { 1 } else { 6 };
        let scans = if self.groups.is_empty() { 1 } else { 8 };
        let items = [
            (24 * leaf + 1, ItemKind::Letter),
            (4, ItemKind::Word),
            (weight(Feature::Dot, 12) * leaf, ItemKind::Dot),
            (classes * leaf, ItemKind::Class),
            (named_classes * leaf, ItemKind::NamedClass),
            (anchors * leaf, ItemKind::Anchor),
            (weight(Feature::WordBoundary, 12) * leaf, ItemKind::WordBoundary),
            (weight(Feature::SearchStart, 8) * leaf, ItemKind::Fixed(r"\G", false)),
            (keeps * leaf, ItemKind::Fixed(r"\K", false)),
            (weight(Feature::Newline, 10) * leaf, ItemKind::Fixed(r"\R", true)),
            (weight(Feature::Grapheme, 14) * leaf * unbounded, ItemKind::Fixed(r"\X", true)),
            (weight(Feature::Fail, 4) * leaf, ItemKind::Fixed("(*FAIL)", false)),
            (weight(Feature::Verb, 14) * leaf, ItemKind::Verb),
            (midway_flags * leaf, ItemKind::Flags),
            (weight(Feature::Backref, 3) * refers, ItemKind::Backref),
            (weight(Feature::Call, 2) * refers, ItemKind::Call),
            (if self.parts.is_empty() { 0 } else { 5 * unbounded }, ItemKind::Copy),
            ((weight(Feature::Group, 4) + 1) * nested, ItemKind::Group),
            (captures * nested, ItemKind::Capture),
            (weight(Feature::Atomic, 4) * nested, ItemKind::Wrapped("(?>")),
            (weight(Feature::BranchReset, 3) * nested, ItemKind::BranchReset),
            (weight(Feature::Absent, 3) * nested, ItemKind::Wrapped("(?~")),
            (weight(Feature::Lookahead, 3) * (nested + 1), ItemKind::Lookahead),
            (weight(Feature::Lookbehind, 3) * (nested + 1), ItemKind::Lookbehind),
            (weight(Feature::ScriptRun, 6) * (nested + 1), ItemKind::ScriptRun),
            (weight(Feature::SubstringScan, 1) * scans * (nested + 2), ItemKind::SubstringScan),
            (weight(Feature::Conditional, 3) * (nested + 1), ItemKind::Conditional),
        ];
        self.atoms.dice.weighted(&items)
    }

    pub fn item(&mut self, size: usize) -> String {
        let groups_before = self.groups.len();
        let (mut text, is_repeatable) = self.bare_item(size);
        let repeat_rate = self.atoms.mix.repeat_rate + if size > 1 { 15 } else { 0 };
        if is_repeatable && self.has(Feature::Repeat) && self.chance(repeat_rate) {
            text += self.atoms.filler();
            text += &self.atoms.quantifier(self.bounded);
        }
        let groups = &self.groups[groups_before..];
        let has_names = groups.contains(&true);
        if REUSABLE_LENGTHS.contains(&text.len()) && !has_names {
            self.parts.push(RepeatableText { text: text.clone(), group_count: groups.len() });
        }
        text
    }

    /// An item without a quantifier, and whether it may get one.
    fn bare_item(&mut self, size: usize) -> (String, Repeatable) {
        let grammar = self.spellings().grammar;
        let assertions_repeat = grammar.repeats_anchors && self.chance(20);
        let lookarounds_repeat =
            (grammar.repeats_lookahead || grammar.repeats_lookbehind) && self.chance(20);
        match self.choose_item(size) {
            ItemKind::Letter => (self.atoms.letter(), true),
            ItemKind::Word => (self.atoms.word(2, 4), true),
            ItemKind::Dot => (self.atoms.dot().to_owned(), true),
            ItemKind::Class => (self.atoms.class(), true),
            ItemKind::NamedClass => (self.atoms.named_class(), true),
            ItemKind::Anchor => (self.atoms.anchor().to_owned(), assertions_repeat),
            ItemKind::WordBoundary => (self.atoms.word_boundary().to_owned(), assertions_repeat),
            ItemKind::Fixed(text, is_repeatable) => (text.to_owned(), is_repeatable),
            ItemKind::Verb => (self.atoms.verb(), false),
            ItemKind::Flags => match self.atoms.flags(true) {
                flags if flags.is_empty() => (self.atoms.letter(), true),
                flags => (format!("(?{flags})"), false),
            },
            ItemKind::Backref => (self.backref(), true),
            ItemKind::Call => (self.call(), true),
            ItemKind::Copy => {
                let part = self.atoms.dice.pick(&self.parts);
                (self.reuse(part), false)
            }
            ItemKind::Group => (self.group(size), true),
            ItemKind::Capture => (self.capture(size), true),
            ItemKind::Wrapped(opener) => (format!("{opener}{})", self.alternation(size)), true),
            ItemKind::BranchReset => (self.branch_reset(size), true),
            ItemKind::Lookahead => (self.any_lookaround(size, false), lookarounds_repeat),
            ItemKind::Lookbehind => {
                (self.any_lookaround(size, true), lookarounds_repeat && grammar.repeats_lookbehind)
            }
            ItemKind::ScriptRun => (self.script_run(size), true),
            ItemKind::SubstringScan => (self.substring_scan(size), lookarounds_repeat),
            ItemKind::Conditional => (self.conditional(size), true),
        }
    }

    fn group(&mut self, size: usize) -> String {
        let has_flags = self.has(Feature::InlineFlags) && self.chance(50);
        let flags = if has_flags { self.atoms.flags(true) } else { String::new() };
        format!("(?{flags}:{})", self.alternation(size))
    }

    pub fn capture(&mut self, size: usize) -> String {
        let opener = self.open_capture();
        format!("{opener}{})", self.alternation(size))
    }

    pub fn open_capture(&mut self) -> String {
        let is_named = self.has(Feature::NamedGroup) && self.chance(60);
        self.groups.push(is_named);
        let number = self.groups.len();
        if !is_named {
            "(".to_owned()
        } else if !self.has(Feature::Spelling) || !self.spellings().has_spelling("?<") {
            self.spellings().grammar.named_opening(&format!("n{number}"))
        } else if self.spellings().has_quoted_names() && self.chance(40) {
            format!("(?'n{number}'")
        } else {
            format!("(?<n{number}>")
        }
    }

    /// Each branch numbers its groups from the same start, and so gives them the same names.
    fn branch_reset(&mut self, size: usize) -> String {
        let (before, count) = (self.groups.len(), self.atoms.dice.between(2, 3));
        let mut shared: Vec<bool> = Vec::new();
        let mut branches = Vec::new();
        for _ in 0..count {
            let mut text = if self.chance(70) { self.capture(1) } else { String::new() };
            if text.is_empty() || self.chance(40) {
                text += &self.concat(size / count);
            }
            let of_branch = self.groups.split_off(before);
            shared.resize(shared.len().max(of_branch.len()), false);
            for (is_named, is_named_here) in shared.iter_mut().zip(of_branch) {
                *is_named |= is_named_here;
            }
            branches.push(text);
        }
        self.groups.extend(shared);
        format!("(?|{})", branches.join("|"))
    }

    /// One that can be the test of a conditional.
    fn lookaround(&mut self, size: usize, behind: bool) -> String {
        let direction = if behind { "<" } else { "" };
        let sign = self.atoms.dice.word("= = !");
        format!("(?{direction}{sign}{})", self.asserted(size, behind))
    }

    fn any_lookaround(&mut self, size: usize, behind: bool) -> String {
        if !(self.has(Feature::NonAtomicLookaround) && self.chance(70)) {
            return self.lookaround(size, behind);
        }
        let opener = self.atoms.dice.word(if behind { "?<* *naplb:" } else { "?* *napla:" });
        format!("({opener}{})", self.asserted(size, behind))
    }

    /// The body of a lookaround or a scan.
    fn asserted(&mut self, size: usize, behind: bool) -> String {
        let was_bounded = self.bounded;
        self.bounded =
            behind && self.spellings().semantics.lookbehind_length != LookbehindLength::Any;
        self.lookarounds += 1;
        let body = self.alternation(size);
        self.lookarounds -= 1;
        self.bounded = was_bounded;
        body
    }

    fn script_run(&mut self, size: usize) -> String {
        let opener = self.atoms.dice.word("sr sr sr asr asr script_run atomic_script_run");
        format!("(*{opener}:{})", self.alternation(size))
    }

    fn substring_scan(&mut self, size: usize) -> String {
        let count = self.atoms.dice.pick(&[1, 1, 1, 2, 3]);
        let group = |_| match self.target() {
            (number, true) => format!("<n{number}>"),
            (number, false) if self.has(Feature::Spelling) => self.relative(number),
            (number, false) => number.to_string(),
        };
        let groups: Vec<String> = (0..count).map(group).collect();
        format!("(*scs:({}){})", groups.join(","), self.asserted(size, false))
    }

    /// A group that is closed, still open, or sometimes yet to come, and whether it has a name.
    fn target(&mut self) -> (usize, bool) {
        let count = self.groups.len();
        let may_come_later = self.spellings().semantics.forward_numbered_backrefs;
        let number = if count == 0 || self.chance(8) && may_come_later {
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
        let (number, is_named) = self.target();
        let varies = self.has(Feature::Spelling) && self.chance(50);
        let spellings = self.spellings();
        match (is_named, varies) {
            (true, false) if spellings.has_spelling("?P=") => format!("(?P=n{number})"),
            (true, _) => spellings.grammar.named_backref(&format!("n{number}")),
            (false, true) if spellings.has_numbers_in_named_refs() => {
                format!("\\k<{}>", self.relative(number))
            }
            (false, true) if spellings.has_escape('g', Escape::CallOrRef(true)) => {
                format!("\\g{{{}}}", self.relative(number))
            }
            (false, _) => format!("\\{number}"),
        }
    }

    fn call(&mut self) -> String {
        let (calls_whole_pattern, spellings) = (self.chance(12), self.spellings());
        let (number, is_named) = if calls_whole_pattern { (0, false) } else { self.target() };
        if is_named && spellings.has_spelling("?P>") {
            format!("(?P>n{number})")
        } else if is_named && spellings.has_call_escape() {
            format!("\\g<n{number}>")
        } else if !calls_whole_pattern && self.has(Feature::Spelling) && spellings.has_call_escape()
        {
            format!("\\g<{}>", self.relative(number))
        } else if spellings.grammar.numbered_calls {
            format!("(?{number})")
        } else {
            format!("\\g<{number}>")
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

    /// A condition that matches text, with its parentheses.
    fn pattern_condition(&mut self) -> String {
        let behind = self.chance(30);
        if self.spellings().grammar.conditions != Conditions::Patterns {
            return self.lookaround(1, behind);
        }
        let pattern = if self.chance(50) { self.lookaround(1, behind) } else { self.concat(1) };
        format!("({pattern})")
    }

    pub fn conditional(&mut self, size: usize) -> String {
        let calls = self.atoms.mix.weight(Feature::Call, 2);
        let grammar = self.spellings().grammar;
        let recursions = if grammar.recursion_conditions { calls } else { 0 };
        let tests_only_groups = grammar.conditions == Conditions::Groups;
        let kinds = [
            (8, ConditionKind::Group),
            (if tests_only_groups { 0 } else { 4 }, ConditionKind::Pattern),
            (if grammar.define_conditions { calls } else { 0 }, ConditionKind::Define),
            (recursions, ConditionKind::Recursion),
            (self.atoms.mix.weight(Feature::VersionCondition, 3), ConditionKind::Version),
        ];
        let condition = match self.atoms.dice.weighted(&kinds) {
            ConditionKind::Group => match self.target() {
                (number, true) if tests_only_groups => format!("(n{number})"),
                (number, true) => format!("(<n{number}>)"),
                (number, false) => format!("({number})"),
            },
            ConditionKind::Pattern => self.pattern_condition(),
            ConditionKind::Define => return format!("(?(DEFINE){})", self.capture(size)),
            ConditionKind::Version => {
                let relation = self.atoms.dice.word("= >=");
                format!("(VERSION{relation}{})", self.atoms.dice.word("8 10 10.4 10.46 10.5 11.0"))
            }
            ConditionKind::Recursion if self.chance(50) => "(R)".to_owned(),
            ConditionKind::Recursion => {
                let (number, _) = self.target();
                format!("(R{number})")
            }
        };
        let yes = self.conditional_branch(size.div_ceil(2));
        if self.chance(60) {
            format!("(?{condition}{yes}|{})", self.conditional_branch(size / 2))
        } else {
            format!("(?{condition}{yes})")
        }
    }
}
