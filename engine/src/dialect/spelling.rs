//! How a grammar writes a character, a named group and a reference to one.

use super::grammar::{Escape, Grammar, IdentityEscapes, Opener, SetOperations};
use crate::unicode::text::Unit;

/// What a backslash may stand before where only the characters of the syntax may.
const SYNTAX_CHARACTERS: &str = r"^$\.*+?()[]{}|/";
/// What it may also stand before in a class under ECMAScript's `v` flag.
const CLASS_PUNCTUATORS: &str = "&-!#%,:;<=>@`~";

impl Grammar {
    /// Whether a backslash leaves `c` as it is, if it is no escape of the grammar's.
    pub fn may_escape(&self, c: char, in_class: bool) -> bool {
        let is_strict = self.set_operations == SetOperations::Strict;
        match self.identity_escapes {
            IdentityEscapes::SyntaxCharacters => {
                SYNTAX_CHARACTERS.contains(c)
                    || in_class && (c == '-' || is_strict && CLASS_PUNCTUATORS.contains(c))
            }
            IdentityEscapes::AsciiSymbols => c.is_ascii() && !c.is_ascii_alphanumeric(),
            IdentityEscapes::AnySymbol => !c.is_ascii_alphanumeric(),
            IdentityEscapes::AnyUnknown | IdentityEscapes::Anything => true,
        }
    }

    /// An ASCII symbol in a form that has no other meaning.
    pub fn symbol(&self, c: char, in_class: bool) -> String {
        debug_assert!(c.is_ascii() && !c.is_ascii_alphanumeric(), "only a symbol needs this");
        if self.may_escape(c, in_class) && self.escape(c).is_none() {
            format!("\\{c}")
        } else {
            format!("\\x{:02X}", u32::from(c))
        }
    }

    /// A code point as a numeric escape, or as itself if the grammar has none for it.
    pub fn code_point(&self, value: Unit) -> String {
        let is_narrow = value <= 0xFFFF;
        match (self.escape('x'), self.escape('u'), char::from_u32(value)) {
            (Some(Escape::Hex(_) | Escape::ShortHex | Escape::ShortHexByte), ..) => {
                format!("\\x{{{value:X}}}")
            }
            // In braces, two surrogates stay two.
            (_, Some(Escape::Utf16(true)), c) if !is_narrow || c.is_none() => {
                format!("\\u{{{value:X}}}")
            }
            (_, Some(Escape::Utf16(_) | Escape::FixedHex(4)), _) if is_narrow => {
                format!("\\u{value:04X}")
            }
            _ if self.escape('U') == Some(Escape::FixedHex(8)) => format!("\\U{value:08X}"),
            _ if value < 0x80 => format!("\\x{value:02X}"),
            (.., c) => c.unwrap_or_default().to_string(),
        }
    }

    /// The opening of a group with this name.
    pub fn named_opening(&self, name: &str) -> String {
        let has = |spelling| self.openers.contains(&(spelling, Opener::Named('>')));
        if has("?P<") { format!("(?P<{name}>") } else { format!("(?<{name}>") }
    }

    /// The plainest backreference to a group with this name.
    pub fn named_backref(&self, name: &str) -> String {
        match self.escape('k') {
            Some(Escape::NamedRef(..)) => format!("\\k<{name}>"),
            _ => format!("(?P={name})"),
        }
    }
}
