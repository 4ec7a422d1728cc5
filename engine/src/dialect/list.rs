//! The list of dialects: their names, and where their rules are. Nothing else tells them apart.

use std::fmt;
use std::str::FromStr;

use super::grammar::Grammar;
use super::semantics::Semantics;
use super::{fancy, pcre2, rust};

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

impl Grammar {
    pub fn of(dialect: Dialect) -> &'static Grammar {
        match dialect {
            Dialect::Rust => &rust::GRAMMAR,
            Dialect::Fancy => &fancy::GRAMMAR,
            Dialect::Pcre2 => &pcre2::GRAMMAR,
        }
    }
}

impl Semantics {
    pub fn of(dialect: Dialect) -> &'static Semantics {
        match dialect {
            Dialect::Rust => &rust::SEMANTICS,
            Dialect::Fancy => &fancy::SEMANTICS,
            Dialect::Pcre2 => &pcre2::SEMANTICS,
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
