//! One value for each rule: those of a dialect, or those of a profile, which changes some.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::flags::{Flag, Flags};
use super::grammar::Grammar;
use super::list::Dialect;
use super::semantics::Semantics;
use super::{ecmascript, fancy, pcre2, posix, python, re2, rust};

/// A handle on a set of rules. Two are equal if they have the same base and the same changes.
#[derive(Clone, Copy)]
pub struct Rules(&'static RuleSet);

pub struct RuleSet {
    base: Dialect,
    changes: &'static str,
    grammar: Grammar,
    /// The grammars that flags outside the pattern can choose instead.
    legacy: Grammar,
    with_sets: Grammar,
    semantics: Semantics,
}

impl RuleSet {
    /// `changes` is any text that says how these rules differ from those of `base`.
    pub const fn new(
        base: Dialect,
        changes: &'static str,
        grammar: Grammar,
        semantics: Semantics,
    ) -> RuleSet {
        let (legacy, with_sets) = (grammar.legacy(), grammar.with_sets());
        RuleSet { base, changes, grammar, legacy, with_sets, semantics }
    }
}

impl Rules {
    pub fn of(set: &'static RuleSet) -> Rules {
        Rules(set)
    }

    /// The published standard that the base dialect follows, if it has one.
    pub fn standard(self) -> Option<&'static str> {
        match self.base() {
            Dialect::Ecmascript => Some("ECMAScript"),
            Dialect::Posix | Dialect::PosixBasic => Some("POSIX"),
            _ => None,
        }
    }

    pub fn base(self) -> Dialect {
        self.0.base
    }

    /// It is empty for a dialect's own rules.
    pub fn changes(self) -> &'static str {
        self.0.changes
    }

    pub fn is_profile(self) -> bool {
        !self.0.changes.is_empty()
    }

    /// The grammar under the default flags.
    pub fn grammar(self) -> &'static Grammar {
        &self.0.grammar
    }

    /// The grammar of a pattern that is compiled with these flags.
    pub fn grammar_under(self, flags: Flags) -> &'static Grammar {
        match &self.0.grammar {
            grammar if !grammar.outside_flags || grammar.notation.is_posix() => grammar,
            _ if flags.has(Flag::UnicodeSets) => &self.0.with_sets,
            grammar if flags.has(Flag::Unicode) => grammar,
            _ => &self.0.legacy,
        }
    }

    pub fn semantics(self) -> &'static Semantics {
        &self.0.semantics
    }

    fn key(self) -> (Dialect, &'static str) {
        (self.0.base, self.0.changes)
    }
}

impl PartialEq for Rules {
    fn eq(&self, other: &Rules) -> bool {
        std::ptr::eq(self.0, other.0) || self.key() == other.key()
    }
}

impl Eq for Rules {}

impl Hash for Rules {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.base, self.0.changes.len()).hash(state);
    }
}

impl Ord for Rules {
    fn cmp(&self, other: &Rules) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Rules {
    fn partial_cmp(&self, other: &Rules) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_profile() {
            f.pad(&format!("{} with a profile", self.base()))
        } else {
            f.pad(self.base().name())
        }
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.base(), self.changes())
    }
}

impl From<Dialect> for Rules {
    fn from(dialect: Dialect) -> Rules {
        macro_rules! of_file {
            ($file:ident, $dialect:ident) => {
                of_file!($file, $dialect, GRAMMAR)
            };
            ($file:ident, $dialect:ident, $grammar:ident) => {{
                static SET: RuleSet =
                    RuleSet::new(Dialect::$dialect, "", $file::$grammar, $file::SEMANTICS);
                Rules::of(&SET)
            }};
        }
        match dialect {
            Dialect::Rust => of_file!(rust, Rust),
            Dialect::Fancy => of_file!(fancy, Fancy),
            Dialect::Pcre2 => of_file!(pcre2, Pcre2),
            Dialect::Ecmascript => of_file!(ecmascript, Ecmascript),
            Dialect::Python => of_file!(python, Python),
            Dialect::Re2 => of_file!(re2, Re2),
            Dialect::Posix => of_file!(posix, Posix),
            Dialect::PosixBasic => of_file!(posix, PosixBasic, BASIC_GRAMMAR),
        }
    }
}
