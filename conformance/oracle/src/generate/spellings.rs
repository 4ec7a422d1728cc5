//! What the generator asks of a dialect: which features it has, and how it spells them.
//!
//! Every answer comes from the dialect's rules, so a new dialect needs no new code here. A rule
//! that is already a plain yes or no is read straight from `grammar` or `semantics`.

use rexam_engine::internals::dialect::grammar::{
    Comments, Digits, Escape, Grammar, InlineFlags, Notation, Opener, PosixClasses, RepeatSuffix,
    SetOperations,
};
use rexam_engine::internals::dialect::semantics::Semantics;
use rexam_engine::internals::syntax::ast::{Assertion, Group, Special, Verb};
use rexam_engine::internals::{Flag, Flags};

use super::vocabulary::Vocabulary;
use crate::case::Case;
use crate::case::features::Feature;

/// The flags that have no feature of their own.
const OTHER_FLAGS: [&str; 10] = ["n", "J", "r", "a", "aD", "aS", "aW", "aP", "aT", "xx"];

#[derive(Clone, Copy)]
pub struct Spellings {
    pub grammar: &'static Grammar,
    pub semantics: &'static Semantics,
    pub vocabulary: &'static Vocabulary,
    /// Whether the option `alt-extended-classes` is in force.
    pub alt_classes: bool,
}

impl Spellings {
    /// Those of a case's dialect, under its options.
    pub fn of(case: &Case) -> Spellings {
        let rules = case.rules();
        Spellings {
            grammar: case.grammar(),
            semantics: rules.semantics(),
            vocabulary: Vocabulary::of(rules),
            alt_classes: case.options.alt_extended_classes
                && case.grammar().has_opener(Opener::ExtendedClass),
        }
    }

    /// Whether the dialect can write a feature. One that no rule decides is common to all.
    pub fn has(self, feature: Feature) -> bool {
        let grammar = self.grammar;
        let has_gnus = grammar.gnu_extensions;
        match feature {
            Feature::Lazy | Feature::Spelling if grammar.notation.is_posix() => false,
            Feature::PerlClass | Feature::WordBoundary | Feature::Empty
                if grammar.notation.is_posix() =>
            {
                has_gnus
            }
            Feature::Backref | Feature::StackedRepeat if grammar.notation == Notation::Extended => {
                has_gnus
            }
            Feature::Alternation if grammar.notation == Notation::Basic => has_gnus,
            Feature::StackedRepeat if grammar.notation == Notation::Basic => false,
            Feature::ExtraClass => self.extra_classes().next().is_some(),
            Feature::Property => {
                self.has_escape('p', Escape::Property(false))
                    && !self.vocabulary.properties.is_empty()
            }
            Feature::PosixClass => {
                grammar.posix_classes != PosixClasses::None
                    && !self.vocabulary.posix_names.is_empty()
            }
            Feature::SetOperation => self.nests_classes() || self.has_extended_classes(),
            Feature::ClassString => grammar.set_operations == SetOperations::Strict,
            Feature::Possessive => {
                !matches!(grammar.repeat_suffix, RepeatSuffix::Quantifier | RepeatSuffix::Nothing)
            }
            Feature::StackedRepeat => grammar.stacks_quantifiers(),
            Feature::NamedGroup => self.has_opener(Opener::Named('>')),
            Feature::Atomic => self.has_group(Group::Atomic),
            Feature::BranchReset => self.has_group(Group::BranchReset),
            Feature::Absent => self.has_group(Group::Absent),
            Feature::Lookahead => self.has_group(Group::Lookahead { negated: false }),
            Feature::Lookbehind => self.has_group(Group::Lookbehind { negated: false }),
            Feature::NonAtomicLookaround => self.has_group(Group::NonAtomicLookahead),
            Feature::SubstringScan => self.has_opener(Opener::SubstringScan),
            Feature::ScriptRun => self.has_group(Group::ScriptRun { atomic: false }),
            Feature::VersionCondition => grammar.version_conditions,
            Feature::WordEdge => !self.word_edges().is_empty(),
            Feature::SearchStart => self.has_escape('G', Escape::Assertion(Assertion::SearchStart)),
            Feature::SoftEnd => self.has_escape('Z', Escape::Assertion(Assertion::SoftEnd)),
            Feature::Keep => self.has_escape('K', Escape::Special(Special::Keep)),
            Feature::Newline => self.has_escape('R', Escape::Special(Special::Newline)),
            Feature::Grapheme => self.has_escape('X', Escape::Special(Special::Grapheme)),
            Feature::Backref => !matches!(grammar.digits, Digits::Nothing | Digits::Octal),
            Feature::Call => grammar.numbered_calls || self.has_call_escape(),
            Feature::Conditional => self.has_opener(Opener::Conditional),
            Feature::Fail => grammar.verbs.iter().any(|&(_, verb)| verb == Verb::Fail),
            Feature::Verb => grammar.verbs.iter().any(|&(_, verb)| verb != Verb::Fail),
            Feature::Setting => grammar.settings,
            Feature::CaseInsensitive => self.letter_of(Flag::CaseInsensitive).is_some(),
            Feature::MultiLine => {
                self.semantics.always_multi_line || self.letter_of(Flag::MultiLine).is_some()
            }
            Feature::DotAll => self.letter_of(Flag::DotAll).is_some(),
            Feature::Extended => self.letter_of(Flag::Extended).is_some(),
            Feature::SwapGreed => self.letter_of(Flag::SwapGreed).is_some(),
            Feature::Crlf => self.letter_of(Flag::Crlf).is_some(),
            Feature::UnicodeFlag => grammar.unicode_flag_can_change,
            Feature::OtherFlag => !self.other_flags().is_empty(),
            _ => true,
        }
    }

    pub fn has_escape(self, letter: char, meaning: Escape) -> bool {
        self.grammar.escape(letter) == Some(meaning)
    }

    /// How a pattern names just this flag.
    pub fn letter_of(self, flag: Flag) -> Option<&'static str> {
        self.grammar
            .flags
            .iter()
            .find(|&&(_, flags)| flags == Flags::of(&[flag]))
            .map(|&(letter, _)| letter)
    }

    pub fn other_flags(self) -> Vec<&'static str> {
        OTHER_FLAGS.into_iter().filter(|flag| self.has_flag(flag)).collect()
    }

    /// `a(?i)b`
    pub fn changes_flags_midway(self) -> bool {
        matches!(
            self.grammar.inline_flags,
            InlineFlags::Anywhere | InlineFlags::GroupingTheRest | InlineFlags::Global
        )
    }

    pub fn nests_classes(self) -> bool {
        self.grammar.set_operations != SetOperations::None || self.alt_classes
    }

    /// `\g<1>`
    pub fn has_call_escape(self) -> bool {
        matches!(self.grammar.escape('g'), Some(Escape::CallOrRef(_)))
    }

    pub fn has_spelling(self, opener: &str) -> bool {
        self.grammar
            .openers
            .iter()
            .any(|&(spelled, meaning)| spelled == opener && !matches!(meaning, Opener::Foreign(_)))
    }

    /// The anchors, the common ones several times.
    pub fn anchors(self) -> Vec<&'static str> {
        let is_anchor = |escape: &&str| {
            matches!(
                escape.chars().last().and_then(|letter| self.grammar.escape(letter)),
                Some(Escape::Assertion(_))
            )
        };
        ["^", "$"]
            .repeat(3)
            .into_iter()
            .chain([r"\A", r"\z", r"\Z"].into_iter().filter(is_anchor))
            .collect()
    }

    pub fn word_edges(self) -> Vec<&'static str> {
        let is_posix = self.grammar.notation.is_posix();
        let kinds: [(bool, &[&str]); 3] = [
            // The generator writes Perl's notation, and POSIX's is made from that.
            (self.grammar.bracketed_word_edges || is_posix, &["[[:<:]]", "[[:>:]]"]),
            (self.grammar.escape('<').is_some() && !is_posix, &[r"\<", r"\>"]),
            (
                self.has_escape('b', Escape::BracedBoundary),
                &[r"\b{start}", r"\b{end}", r"\b{start-half}", r"\b{end-half}"],
            ),
        ];
        kinds
            .into_iter()
            .filter(|&(is_known, _)| is_known)
            .flat_map(|(_, names)| names)
            .copied()
            .collect()
    }

    fn has_flag(self, spelling: &str) -> bool {
        self.grammar.flags.iter().any(|&(letter, _)| letter == spelling)
    }

    fn has_opener(self, meaning: Opener) -> bool {
        self.grammar.has_opener(meaning)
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
        !matches!(self.grammar.digits, Digits::Nothing | Digits::Backref | Digits::BackrefOrNul)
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
        verbs.retain(|verb| self.grammar.verbs.iter().any(|(name, _)| name == verb));
        verbs
    }
}
