//! The switches that a builder sets for a whole pattern, and `(?i)` for part of one.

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
    /// Python's `a`: classes and case follow ASCII. Turning [`Flag::Unicode`] on ends it.
    Ascii,
    /// ECMAScript's `v`: classes nest, and can hold strings.
    UnicodeSets,
    /// ECMAScript's `y`: a match starts where the search does.
    Sticky,
    /// PCRE2's `ALT_EXTENDED_CLASS`: classes nest, and have `||`, `&&`, `--` and `~~`.
    AltExtendedClasses,
    /// PCRE2's `(*TURKISH_CASING)`: `i` pairs with `İ`, and `I` with `ı`.
    TurkishCasing,
}

/// A set of [`Flag`]s.
// Not `bitflags`: callers match on one `Flag` as an enum, and its `set` would clash with ours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u32);

impl Flags {
    pub const fn of(flags: &[Flag]) -> Flags {
        let (mut bits, mut index) = (0, 0);
        while index < flags.len() {
            bits |= 1 << flags[index] as u32;
            index += 1;
        }
        Flags(bits)
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 & (1 << flag as u32) != 0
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
