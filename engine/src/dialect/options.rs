//! Everything that decides what a pattern means and how much it may cost.

pub use super::flags::{Flag, Flags};
use super::grammar::Grammar;
pub use super::limits::Limits;
pub use super::list::Dialect;
pub use super::rules::{RuleSet, Rules};
use super::semantics::Preference;
pub use crate::unicode::normal_form::Normalization;

/// Which match wins among those that start leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// The one that the pattern prefers, as in Perl. In POSIX's dialects, that is the longest.
    #[default]
    LeftmostFirst,
    /// The longest. Its groups are those of the most preferred way to match that span.
    LeftmostLongest,
    /// lex's rule. The pattern may be `r/s`: `r` is matched where `s` follows. The longest `r`
    /// plus `s` wins, and then the longest `r`. Groups do not capture.
    Lex,
    /// For a [`RegexSet`](crate::RegexSet) only: no match rules out another. An overlapping search
    /// reports them all, and `find` picks the one that ends last.
    All,
}

/// What a builder collects, apart from the choice of matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub rules: Rules,
    pub flags: Flags,
    /// Whether haystacks are text, so that no match may split a code point.
    pub utf8: bool,
    pub line_terminator: u8,
    pub normalization: Option<Normalization>,
    pub kind: MatchKind,
    pub limits: Limits,
}

impl Options {
    pub fn grammar(&self) -> &'static Grammar {
        self.rules.grammar_under(self.flags)
    }

    /// The kind of match that is sought. A dialect may prefer the longest by itself.
    pub fn match_kind(&self) -> MatchKind {
        let prefers_longest = self.rules.semantics().preference != Preference::First;
        match self.kind {
            MatchKind::LeftmostFirst if prefers_longest => MatchKind::LeftmostLongest,
            kind => kind,
        }
    }

    pub fn new(rules: impl Into<Rules>) -> Options {
        Options {
            rules: rules.into(),
            flags: Flags::of(&[Flag::Unicode]),
            utf8: true,
            line_terminator: b'\n',
            normalization: None,
            kind: MatchKind::default(),
            limits: Limits::default(),
        }
    }
}
