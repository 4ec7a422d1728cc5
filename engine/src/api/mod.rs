//! The library's face. Its own interface and the drop-in for `regex` share [`common`].

mod common;
mod core;
mod input;
mod normalizing;
mod pool;
mod set_core;
mod set_matches;
mod surface;
mod template;

pub mod bytes;
pub mod drop_in;
pub mod substitute;
pub mod text;

pub use input::Input;
pub use set_matches::{SetMatches, SetMatchesIter};
pub use substitute::Substitution;

use crate::dialect::options::{Dialect, Rules};
use crate::error::Error;

/// What `\C` and its kin can leave of a text.
fn half_a_character() -> Error {
    Error::unsupported(crate::hir::HALF_A_CHARACTER)
}

/// Escapes `text` so that it matches itself under every flag, in the `rust`, `fancy`, `pcre2` and
/// `python` dialects. [`Dialect::escape`] serves the others too.
///
/// ```
/// assert_eq!(rexam_engine::escape("1+1 = 2?"), r"1\+1\ =\ 2\?");
/// ```
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            _ if r"\.+*?()|[]{}^$#&-~/ ".contains(c) => escaped.extend(['\\', c]),
            '\t' | '\n' | '\r' => escaped.extend(c.escape_default()),
            // The `x` flag would ignore these. `\x` would mean a byte in some modes, unless ASCII.
            '\x0B' | '\x0C' => escaped.push_str(&format!("\\x{:02X}", u32::from(c))),
            _ if c.is_whitespace() || matches!(c, '\u{200E}' | '\u{200F}') => {
                escaped.push_str(&format!("(?-x:{c})"));
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

impl Dialect {
    /// Escapes `text` so that it matches itself in this dialect, under every flag.
    ///
    /// ```
    /// assert_eq!(rexam_engine::Dialect::Ecmascript.escape("1+1 = 2"), r"1\+1\x20=\x202");
    /// ```
    pub fn escape(self, text: &str) -> String {
        let grammar = Rules::from(self).grammar();
        if grammar.flags.iter().any(|&(letter, _)| letter == "x") {
            return escape(text);
        } else if grammar.notation.is_posix() {
            return crate::syntax::escape_in_posix(text, grammar.notation);
        }
        let spell = |c: char| match c {
            _ if r"\.+*?()|[]{}^$/#".contains(c) || grammar.ignored_space.has(c) => {
                grammar.symbol(c, false)
            }
            _ => c.to_string(),
        };
        text.chars().map(spell).collect()
    }
}
