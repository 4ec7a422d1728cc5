//! What the generator asks of a dialect: which features it has, and how it spells them.
//!
//! Every answer comes from the dialect's rules, so a new dialect needs no new code here. A rule
//! that is already a plain yes or no is read straight from `grammar` or `semantics`.

use rexam_engine::Dialect;
use rexam_engine::internals::dialect::grammar::{
    Comments, Digits, Escape, Grammar, Opener, RepeatSuffix,
};
use rexam_engine::internals::dialect::semantics::Semantics;
use rexam_engine::internals::syntax::ast::{Assertion, Group, Special, Verb};

use crate::case::features::Feature;

/// The flags that have no feature of their own.
pub const OTHER_FLAGS: [&str; 10] = ["n", "J", "r", "a", "aD", "aS", "aW", "aP", "aT", "xx"];

#[derive(Clone, Copy)]
pub struct Spellings {
    pub grammar: &'static Grammar,
    pub semantics: &'static Semantics,
}

impl Spellings {
    pub fn of(dialect: Dialect) -> Spellings {
        Spellings { grammar: Grammar::of(dialect), semantics: Semantics::of(dialect) }
    }

    /// Whether the dialect can write a feature. One that no rule decides is common to all.
    pub fn has(self, feature: Feature) -> bool {
        let grammar = self.grammar;
        match feature {
            Feature::ExtraClass => self.extra_classes().next().is_some(),
            Feature::Property => self.has_escape('p', Escape::Property(false)),
            Feature::SetOperation => grammar.set_operations || self.has_extended_classes(),
            Feature::Possessive => grammar.repeat_suffix != RepeatSuffix::Quantifier,
            Feature::StackedRepeat => grammar.repeat_suffix == RepeatSuffix::Quantifier,
            Feature::NamedGroup => self.has_opener(Opener::Named('>')),
            Feature::Atomic => self.has_group(Group::Atomic),
            Feature::BranchReset => self.has_group(Group::BranchReset),
            Feature::Absent => self.has_group(Group::Absent),
            Feature::Lookahead => self.has_group(Group::Lookahead { negated: false }),
            Feature::Lookbehind => self.has_group(Group::Lookbehind { negated: false }),
            Feature::WordEdge => {
                grammar.bracketed_word_edges || self.has_escape('b', Escape::BracedBoundary)
            }
            Feature::SearchStart => self.has_escape('G', Escape::Assertion(Assertion::SearchStart)),
            Feature::SoftEnd => self.has_escape('Z', Escape::Assertion(Assertion::SoftEnd)),
            Feature::Keep => self.has_escape('K', Escape::Special(Special::Keep)),
            Feature::Newline => self.has_escape('R', Escape::Special(Special::Newline)),
            Feature::Grapheme => self.has_escape('X', Escape::Special(Special::Grapheme)),
            Feature::Backref => grammar.digits != Digits::Nothing,
            Feature::Call => self.has_opener(Opener::NamedCall),
            Feature::Conditional => self.has_opener(Opener::Conditional),
            Feature::Fail => grammar.verbs.iter().any(|&(_, verb)| verb == Verb::Fail),
            Feature::Verb => grammar.verbs.iter().any(|&(_, verb)| verb != Verb::Fail),
            Feature::Setting => grammar.settings,
            Feature::CaseInsensitive => self.has_flag("i"),
            Feature::MultiLine => self.has_flag("m"),
            Feature::DotAll => self.has_flag("s"),
            Feature::Extended => self.has_flag("x"),
            Feature::SwapGreed => self.has_flag("U"),
            Feature::Crlf => self.has_flag("R"),
            Feature::UnicodeFlag => grammar.unicode_flag_can_change,
            Feature::OtherFlag => OTHER_FLAGS.iter().any(|flag| self.has_flag(flag)),
            _ => true,
        }
    }

    pub fn has_escape(self, letter: char, meaning: Escape) -> bool {
        self.grammar.escape(letter) == Some(meaning)
    }

    pub fn has_flag(self, spelling: &str) -> bool {
        self.grammar.flags.iter().any(|&(own, _)| own == spelling)
    }

    fn has_opener(self, meaning: Opener) -> bool {
        self.grammar.openers.iter().any(|&(_, own)| own == meaning)
    }

    fn has_group(self, group: Group) -> bool {
        self.has_opener(Opener::Group(group))
    }

    /// `(?[[a]+[b]])`
    pub fn has_extended_classes(self) -> bool {
        self.has_opener(Opener::ExtendedClass)
    }

    /// `(?'name'a)`
    pub fn has_quoted_names(self) -> bool {
        self.has_opener(Opener::Named('\''))
    }

    /// `(?#comment)`
    pub fn has_comments(self) -> bool {
        self.grammar.comments != Comments::None
    }

    /// `\012`
    pub fn has_bare_octal(self) -> bool {
        self.grammar.digits == Digits::BackrefOrOctal
    }

    /// `\k<-1>`
    pub fn has_numbers_in_named_refs(self) -> bool {
        matches!(self.grammar.escape('k'), Some(Escape::NamedRef(_, true)))
    }

    /// Whether there is a `u` flag, but one that cannot be turned off.
    pub fn insists_on_unicode(self) -> bool {
        self.has_flag("u") && !self.grammar.unicode_flag_can_change
    }

    /// The letters of the escapes that are classes, beyond `\d`, `\s` and `\w`.
    pub fn extra_classes(self) -> impl Iterator<Item = char> {
        let is_class =
            move |&letter: &char| matches!(self.grammar.escape(letter), Some(Escape::Perl(..)));
        "hHvV".chars().filter(is_class)
    }

    /// The escapes that match what a dot does, with or without the `s` flag.
    pub fn dot_escapes(self) -> Vec<&'static str> {
        let mut escapes = Vec::new();
        if self.has_escape('N', Escape::Special(Special::NotNewline))
            || self.has_escape('N', Escape::NotNewlineOrCodePoint)
        {
            escapes.push(r"\N");
        }
        if self.has_escape('O', Escape::Special(Special::Any)) {
            escapes.push(r"\O");
        }
        escapes
    }

    /// One spelling of each verb.
    pub fn verbs(self) -> Vec<&'static str> {
        let mut verbs = vec!["PRUNE", "SKIP", "COMMIT", "THEN", "ACCEPT", "FAIL", "MARK"];
        verbs.retain(|verb| self.grammar.verbs.iter().any(|(own, _)| own == verb));
        verbs
    }
}
