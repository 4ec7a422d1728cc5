//! Everything that decides what a pattern means and how much it may cost.

use std::fmt;
use std::str::FromStr;

/// Whose syntax and matching rules a pattern follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Dialect {
    /// The `regex` crate.
    #[default]
    Rust,
    /// The `fancy-regex` crate.
    Fancy,
    /// PCRE2, with UTF and UCP on unless Unicode is turned off.
    Pcre2,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &'static [Dialect] = &[Dialect::Rust, Dialect::Fancy, Dialect::Pcre2];

    /// The name that [`FromStr`] accepts.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Rust => "rust",
            Dialect::Fancy => "fancy",
            Dialect::Pcre2 => "pcre2",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Dialect::ALL.iter().find(|dialect| dialect.name() == name);
        found.copied().ok_or_else(|| format!("unknown dialect {name:?}: use rust, fancy or pcre2"))
    }
}

/// Which match wins among those that start leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// The one that the pattern prefers, as in Perl.
    #[default]
    LeftmostFirst,
    /// The longest. Its groups are those of the most preferred way to match that span.
    LeftmostLongest,
    /// lex's rule. The pattern may be `r/s`: `r` is matched where `s` follows. The longest `r`
    /// plus `s` wins, and then the longest `r`. Groups do not capture.
    Lex,
}

/// Bounds on the work and memory that one pattern may take.
///
/// ```
/// use rexam_engine::{Limits, RegexBuilder};
///
/// let mut limits = Limits::default();
/// limits.nesting = 2;
/// let error = RegexBuilder::new("(((a)))").limits(limits).build().unwrap_err();
/// assert!(error.to_string().contains("`nesting` limit of 2"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the pattern.
    pub pattern_length: usize,
    /// Depth of groups, classes and stacked repeats. Values over 10,000 count as 10,000.
    pub nesting: usize,
    /// Nodes in the pattern once its counted repeats are written out.
    pub compiled_size: usize,
    /// States in a DFA that is built ahead of the search.
    pub dfa_states: usize,
    /// Bytes in each lazy DFA's cache, and in the bounded matcher's visited set.
    pub cache_size: usize,
    /// Steps in one search that cannot be made linear. Each 200,000 bytes passed allow as many again.
    pub backtrack_steps: usize,
    /// Entries that one backtracking search may hold at once.
    pub backtrack_depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            pattern_length: 2 << 20,
            nesting: 500,
            compiled_size: 2_000_000,
            dfa_states: 10_000,
            cache_size: 8 << 20,
            backtrack_steps: 50_000_000,
            backtrack_depth: 20_000_000,
        }
    }
}

impl Limits {
    /// The steps that a search may have taken once it has passed this many bytes.
    pub(crate) fn steps_allowed(&self, passed: usize) -> usize {
        (self.backtrack_steps / 200_000).saturating_mul(passed).saturating_add(self.backtrack_steps)
    }
}

/// A switch that a pattern can set for part of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    CaseInsensitive,
    MultiLine,
    DotAll,
    SwapGreed,
    Extended,
    /// PCRE2's `xx`: spaces and tabs in classes are ignored too.
    ExtendedClasses,
    Unicode,
    Crlf,
    NoAutoCapture,
    DuplicateNames,
    /// PCRE2's `r`: ASCII and other characters never match each other caselessly.
    CaselessRestrict,
    AsciiDigit,
    AsciiSpace,
    AsciiWord,
    AsciiPosix,
    AsciiPosixDigit,
}

/// A set of [`Flag`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    pub const fn of(flags: &[Flag]) -> Flags {
        let (mut bits, mut index) = (0, 0);
        while index < flags.len() {
            bits |= 1 << flags[index] as u16;
            index += 1;
        }
        Flags(bits)
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 & (1 << flag as u16) != 0
    }

    pub fn set(&mut self, flag: Flag, on: bool) {
        let one = Flags::of(&[flag]);
        *self = if on { self.with(one) } else { self.without(one) };
    }

    pub fn with(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }

    pub fn without(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// What a builder collects, apart from the choice of matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub dialect: Dialect,
    pub flags: Flags,
    /// Whether haystacks are text, so that no match may split a code point.
    pub utf8: bool,
    pub line_terminator: u8,
    pub kind: MatchKind,
    pub limits: Limits,
}

impl Options {
    pub fn new(dialect: Dialect) -> Options {
        Options {
            dialect,
            flags: Flags::of(&[Flag::Unicode]),
            utf8: true,
            line_terminator: b'\n',
            kind: MatchKind::default(),
            limits: Limits::default(),
        }
    }
}
