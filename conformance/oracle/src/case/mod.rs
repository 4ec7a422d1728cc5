//! What a subject is asked: a dialect, a pattern, options and haystacks.

pub mod answer;
pub mod asks;
pub mod calls;
pub mod case_file;
pub mod earlier_hir;
pub mod features;
pub mod files;
mod given_flags;
pub mod listed;
pub mod normal_form;
pub mod offer;
pub mod operation;
mod options_in_words;
mod outside_flags;
pub mod pattern_file;
mod printable;
pub mod profile;
pub mod shape;
pub mod stated;
pub mod stepping;
pub mod surrogates;
pub mod toml_text;
pub mod unicode_versions;
pub mod weight;

use rexam_engine::internals::dialect::grammar::{Grammar, Notation};
use rexam_engine::internals::dialect::replacing::EmptyMatches;
use rexam_engine::internals::hir::{Hir, Preference};
use rexam_engine::internals::syntax::{self, ast::Pattern};
use rexam_engine::internals::{self, Flag, Rules};
use rexam_engine::{Anchor, Dialect, MatchKind, Substitution};
use serde::{Deserialize, Serialize};

use self::asks::Asks;
use self::normal_form::NormalForm;
pub use self::profile::StoredRules;

/// One pattern, and the haystacks to search with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Case {
    /// Whose syntax and rules the pattern follows.
    #[serde(with = "by_name")]
    pub dialect: Dialect,
    /// The rules that hold in place of the dialect's, if a profile changes any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub profile: Option<StoredRules>,
    /// The pattern, with its flags written in it, but for those of [`Case::flags`].
    pub pattern: String,
    /// Valid UTF-8, for any subject that is not built in.
    pub haystacks: Vec<Vec<u8>>,
    /// Searched first, and not judged, for a fault that needs what an engine keeps between searches.
    #[doc(hidden)]
    pub warm_up: Vec<Vec<u8>>,
    /// Lines of the subject protocol that a fresh process of an outside engine is sent first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub earlier_requests: Vec<String>,
    #[doc(hidden)]
    pub options: CaseOptions,
    #[serde(default, skip_serializing_if = "Asks::is_nothing")]
    #[doc(hidden)]
    pub asks: Asks,
    /// Steps that the model, and a backtracking subject, may spend on one haystack.
    #[doc(hidden)]
    pub budget: usize,
}

/// Enough for any case that a person writes.
pub const FULL_BUDGET: usize = 20_000_000;
/// For an experiment on a case, whose respelling may take more steps than it did.
pub const MEDIUM_BUDGET: usize = 50_000;
/// For generated cases, where one that takes longer is not worth the time.
pub const SMALL_BUDGET: usize = 5_000;

/// What cannot be written in a pattern. An outside subject is asked only for those that it offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct CaseOptions {
    pub case_insensitive: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub unicode_sets: bool,
    pub sticky: bool,
    pub alt_extended_classes: bool,
    pub swap_greed: bool,
    pub ignore_whitespace: bool,
    pub crlf: bool,
    pub normalization: Option<NormalForm>,
    pub unicode: bool,
    /// Whether haystacks are text, so that no match may split a code point.
    pub utf8: bool,
    pub line_terminator: u8,
    pub anchored: bool,
    /// Whether a match must span all of the bounds.
    pub whole: bool,
    pub kind: MatchPolicy,
    /// The part of each haystack to search, cut to its length.
    pub bounds: Option<(usize, usize)>,
    pub match_limit: Option<usize>,
    /// After an empty match, first look for a longer one at the same place, as Perl does.
    pub perl_iteration: bool,
    /// Step past an empty match as the dialect's own engine does, which is as it replaces.
    pub own_iteration: bool,
    /// In place of the matches, each place at which any way to match ends, as an empty span.
    pub ends_only: bool,
    // These four are the choices of a `Substitution`.
    pub extended_template: bool,
    pub unset_is_empty: bool,
    pub unknown_is_unset: bool,
    pub replacements_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MatchPolicy {
    LeftmostFirst,
    LeftmostLongest,
    Lex,
    /// The match that ends last. Only a set has this kind.
    All,
}

impl MatchPolicy {
    /// The engine's name for it. One pattern on its own does not take `All`.
    pub fn of_a_set(self) -> MatchKind {
        match self {
            MatchPolicy::LeftmostFirst => MatchKind::LeftmostFirst,
            MatchPolicy::LeftmostLongest => MatchKind::LeftmostLongest,
            MatchPolicy::Lex => MatchKind::Lex,
            MatchPolicy::All => MatchKind::All,
        }
    }
}

impl Default for CaseOptions {
    fn default() -> CaseOptions {
        CaseOptions {
            case_insensitive: false,
            multi_line: false,
            dot_all: false,
            unicode_sets: false,
            sticky: false,
            alt_extended_classes: false,
            swap_greed: false,
            ignore_whitespace: false,
            crlf: false,
            normalization: None,
            unicode: true,
            utf8: true,
            line_terminator: b'\n',
            anchored: false,
            whole: false,
            kind: MatchPolicy::LeftmostFirst,
            bounds: None,
            match_limit: None,
            perl_iteration: false,
            own_iteration: false,
            ends_only: false,
            extended_template: false,
            unset_is_empty: false,
            unknown_is_unset: false,
            replacements_only: false,
        }
    }
}

impl CaseOptions {
    pub fn anchor(&self) -> Anchor {
        match (self.whole, self.anchored) {
            (true, _) => Anchor::Both,
            (false, true) => Anchor::Start,
            (false, false) => Anchor::None,
        }
    }

    pub fn range(&self, haystack: &[u8]) -> (usize, usize) {
        let (start, end) = self.bounds.unwrap_or((0, usize::MAX));
        (start.min(haystack.len()), end.max(start).min(haystack.len()))
    }

    pub fn most_matches(&self) -> usize {
        self.match_limit.unwrap_or(usize::MAX)
    }

    pub fn substitution(&self) -> Substitution {
        let mut how = Substitution::default();
        how.limit = self.match_limit;
        how.extended = self.extended_template;
        how.unset_is_empty = self.unset_is_empty;
        how.unknown_is_unset = self.unknown_is_unset;
        how.replacements_only = self.replacements_only;
        how
    }

    /// The name of each option that is not at its default, and these options without it.
    pub fn non_defaults(self) -> Vec<(&'static str, CaseOptions)> {
        let plain = CaseOptions::default();
        let resets = [
            ("case-insensitive", CaseOptions { case_insensitive: plain.case_insensitive, ..self }),
            ("multi-line", CaseOptions { multi_line: plain.multi_line, ..self }),
            ("dot-all", CaseOptions { dot_all: plain.dot_all, ..self }),
            ("unicode-sets", CaseOptions { unicode_sets: plain.unicode_sets, ..self }),
            ("sticky", CaseOptions { sticky: plain.sticky, ..self }),
            ("alt-extended-classes", CaseOptions { alt_extended_classes: false, ..self }),
            ("swap-greed", CaseOptions { swap_greed: false, ..self }),
            ("ignore-whitespace", CaseOptions { ignore_whitespace: false, ..self }),
            ("crlf", CaseOptions { crlf: false, ..self }),
            ("normalization", CaseOptions { normalization: None, ..self }),
            ("unicode", CaseOptions { unicode: plain.unicode, ..self }),
            ("utf8", CaseOptions { utf8: plain.utf8, ..self }),
            ("line-terminator", CaseOptions { line_terminator: plain.line_terminator, ..self }),
            ("anchored", CaseOptions { anchored: plain.anchored, ..self }),
            ("whole", CaseOptions { whole: plain.whole, ..self }),
            ("match-kind", CaseOptions { kind: plain.kind, ..self }),
            ("bounds", CaseOptions { bounds: plain.bounds, ..self }),
            ("match-limit", CaseOptions { match_limit: plain.match_limit, ..self }),
            ("perl-iteration", CaseOptions { perl_iteration: plain.perl_iteration, ..self }),
            ("own-iteration", CaseOptions { own_iteration: false, ..self }),
            ("ends-only", CaseOptions { ends_only: false, ..self }),
            ("extended-template", CaseOptions { extended_template: false, ..self }),
            ("unset-is-empty", CaseOptions { unset_is_empty: false, ..self }),
            ("unknown-is-unset", CaseOptions { unknown_is_unset: false, ..self }),
            ("replacements-only", CaseOptions { replacements_only: false, ..self }),
        ];
        resets.into_iter().filter(|(_, without)| *without != self).collect()
    }

    /// The names of the options that are not at their defaults.
    pub fn names(self) -> Vec<&'static str> {
        self.non_defaults().into_iter().map(|(name, _)| name).collect()
    }

    /// The first option in use that is not among `taken`.
    pub fn first_beyond(self, taken: &[&str]) -> Option<&'static str> {
        self.names().into_iter().find(|name| !taken.contains(name))
    }
}

impl Case {
    /// A case with Unicode on, which asks for every match.
    pub fn new<H: Into<Vec<u8>>>(
        dialect: Dialect,
        pattern: &str,
        haystacks: impl IntoIterator<Item = H>,
    ) -> Case {
        Case::under(dialect.into(), pattern, haystacks)
    }
}

#[doc(hidden)]
impl Case {
    pub fn under<H: Into<Vec<u8>>>(
        rules: Rules,
        pattern: &str,
        haystacks: impl IntoIterator<Item = H>,
    ) -> Case {
        Case {
            dialect: rules.base(),
            profile: rules.is_profile().then_some(StoredRules(rules)),
            pattern: pattern.to_owned(),
            haystacks: haystacks.into_iter().map(Into::into).collect(),
            warm_up: Vec::new(),
            earlier_requests: Vec::new(),
            options: CaseOptions::default(),
            asks: Asks::default(),
            budget: FULL_BUDGET,
        }
    }

    pub fn rules(&self) -> Rules {
        // A caller may have set another dialect since.
        let of_profile =
            self.profile.map(|named| named.0).filter(|rules| rules.base() == self.dialect);
        of_profile.unwrap_or_else(|| self.dialect.into())
    }

    /// The same text and options, as other rules read them.
    pub fn with_rules(&self, rules: Rules) -> Case {
        let profile = rules.is_profile().then_some(StoredRules(rules));
        Case { dialect: rules.base(), profile, ..self.clone() }
    }

    /// Whether text that the generator would never write means to the engine what it does to us.
    pub fn has_plain_syntax(&self) -> bool {
        profile::has_plain_syntax(self.rules())
    }

    /// The options, with the kind of match and the iteration that the dialect makes of theirs.
    pub fn options_in_effect(&self) -> CaseOptions {
        let (semantics, mut options) = (self.rules().semantics(), self.options);
        if options.kind == MatchPolicy::LeftmostFirst && semantics.preference != Preference::First {
            options.kind = MatchPolicy::LeftmostLongest;
        }
        match semantics.empty_matches {
            EmptyMatches::NotAfterMatch => options.own_iteration = false,
            EmptyMatches::EachThenLonger => options.perl_iteration |= options.own_iteration,
            EmptyMatches::Each => {}
        }
        options
    }

    /// A pattern of Perl's notation, as nearly as the notation of the case can say it.
    pub fn spelled(&self, pattern: &str) -> String {
        let tree = || {
            syntax::parse(pattern, &internals::Options::new(Notation::Perl.fullest_dialect())).ok()
        };
        let tree = self.grammar().notation.is_posix().then(tree).flatten();
        tree.map_or_else(|| pattern.to_owned(), |tree| syntax::print(&tree, self.grammar()))
    }

    pub fn with_perl_pattern(&self, pattern: &str) -> Case {
        self.with_pattern(self.spelled(pattern))
    }

    /// The case in a dialect of Perl's notation, if its own is POSIX's.
    pub fn in_perl_notation(&self) -> Option<Case> {
        self.grammar()
            .notation
            .is_posix()
            .then(|| self.written_for(Notation::Perl.fullest_dialect().into()))?
    }

    /// The case under other rules, with its tree written in their notation. `None` if it has no tree.
    pub fn written_for(&self, rules: Rules) -> Option<Case> {
        let pattern = syntax::print(&self.tree().ok()?, rules.grammar());
        Some(self.with_pattern(pattern).with_rules(rules))
    }

    pub fn grammar(&self) -> &'static Grammar {
        self.engine_options().grammar()
    }

    pub fn with_haystacks(&self, haystacks: Vec<Vec<u8>>) -> Case {
        self.with_texts(self.pattern.clone(), haystacks)
    }

    /// The case with only the haystacks at these indexes.
    pub fn select(&self, indexes: &[usize]) -> Case {
        self.with_haystacks(indexes.iter().map(|&index| self.haystacks[index].clone()).collect())
    }

    pub fn with_pattern(&self, pattern: String) -> Case {
        self.with_texts(pattern, self.haystacks.clone())
    }

    fn with_texts(&self, pattern: String, haystacks: Vec<Vec<u8>>) -> Case {
        let (warm_up, earlier_requests) = (self.warm_up.clone(), self.earlier_requests.clone());
        Case { pattern, haystacks, warm_up, earlier_requests, asks: self.asks.clone(), ..*self }
    }

    /// The first haystack. A minimized case has no other.
    pub fn haystack(&self) -> &[u8] {
        self.haystacks.first().map_or(&[], Vec::as_slice)
    }

    pub fn engine_options(&self) -> internals::Options {
        let mut options = internals::Options::new(self.rules());
        options.flags.set(Flag::CaseInsensitive, self.options.case_insensitive);
        options.flags.set(Flag::MultiLine, self.options.multi_line);
        options.flags.set(Flag::DotAll, self.options.dot_all);
        options.flags.set(Flag::UnicodeSets, self.options.unicode_sets);
        options.flags.set(Flag::Sticky, self.options.sticky);
        options.flags.set(Flag::AltExtendedClasses, self.options.alt_extended_classes);
        options.flags.set(Flag::SwapGreed, self.options.swap_greed);
        options.flags.set(Flag::Extended, self.options.ignore_whitespace);
        options.flags.set(Flag::Crlf, self.options.crlf);
        options.normalization = self.options.normalization.map(NormalForm::of_the_engine);
        options.flags.set(Flag::Unicode, self.options.unicode);
        options.utf8 = self.options.utf8;
        options.line_terminator = self.options.line_terminator;
        if self.options.kind != MatchPolicy::All {
            options.kind = self.options.kind.of_a_set();
        }
        options.limits.backtrack_steps = self.budget;
        options
    }

    pub fn tree(&self) -> Result<Pattern, rexam_engine::Error> {
        syntax::parse(&self.pattern, &self.engine_options())
    }

    pub fn hir(&self) -> Result<Hir, rexam_engine::Error> {
        internals::parse(&self.pattern, &self.engine_options())
    }
}

/// Stores a value as the name that it prints as.
pub mod by_name {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(
        value: &impl Display,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
