//! The dialects, by name. Only their rules tell them apart.

use std::fmt;
use std::str::FromStr;

use super::grammar::Notation;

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
    /// JavaScript, by ECMAScript 2024. Its flags are set by the builder, and Unicode stands for `u`.
    /// Without that, a search that could split a pair of UTF-16 surrogates is an error.
    Ecmascript,
    /// Python's `re` on text, from 3.11 on.
    Python,
    /// RE2.
    Re2,
    /// POSIX's extended syntax, with its rule for the longest match and its groups. The builder's
    /// `multi_line` is `REG_NEWLINE`. GNU's extensions, such as `\w`, are read too.
    Posix,
    /// The same with POSIX's basic syntax, like `\(ab\)\{2\}\1`.
    PosixBasic,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &'static [Dialect] = &[
        Dialect::Rust,
        Dialect::Fancy,
        Dialect::Pcre2,
        Dialect::Ecmascript,
        Dialect::Python,
        Dialect::Re2,
        Dialect::Posix,
        Dialect::PosixBasic,
    ];

    /// The name that [`FromStr`] accepts.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Rust => "rust",
            Dialect::Fancy => "fancy",
            Dialect::Pcre2 => "pcre2",
            Dialect::Ecmascript => "ecmascript",
            Dialect::Python => "python",
            Dialect::Re2 => "re2",
            Dialect::Posix => "posix",
            Dialect::PosixBasic => "posix-basic",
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
        found.copied().ok_or_else(|| {
            let names: Vec<&str> = Dialect::ALL.iter().map(|dialect| dialect.name()).collect();
            format!("unknown dialect {name:?}: use one of {}", names.join(", "))
        })
    }
}

impl Notation {
    /// The dialect that has the most of this notation.
    pub fn fullest_dialect(self) -> Dialect {
        match self {
            Notation::Perl => Dialect::Pcre2,
            Notation::Extended => Dialect::Posix,
            Notation::Basic => Dialect::PosixBasic,
        }
    }
}
