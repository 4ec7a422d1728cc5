//! The constructs that a grammar can give a spelling to. The syntax tree is made of the same ones.

use super::flags::{Flag, Flags};

/// A test of a position, which consumes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assertion {
    Caret,
    Dollar,
    TextStart,
    TextEnd,
    /// `\Z`
    SoftEnd,
    /// `\G`
    SearchStart,
    Word(WordEdge),
}

/// Which sides of a position must be word characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordEdge {
    Either,
    Neither,
    Start,
    End,
    StartHalf,
    EndHalf,
}

/// An escape that is neither a character, a class nor an assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    /// `\N`
    NotNewline,
    /// `\O`
    Any,
    /// `\R`
    Newline,
    /// `\X`
    Grapheme,
    /// `\K`
    Keep,
}

/// A class that is written as a backslash and a letter, like `\d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Perl {
    Digit,
    Space,
    Word,
    HorizontalSpace,
    VerticalSpace,
    Hex,
}

/// The flags that `(?i-s)` turns on and off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FlagChange {
    pub on: Flags,
    pub off: Flags,
}

impl FlagChange {
    pub fn apply(self, mut flags: Flags) -> Flags {
        if self.on.has(Flag::Unicode) {
            flags.set(Flag::Ascii, false);
        }
        flags.with(self.on).without(self.off)
    }
}

/// What a pair of parentheses does with its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Capture(u32),
    Plain(FlagChange),
    Atomic,
    BranchReset,
    Lookahead {
        negated: bool,
    },
    Lookbehind {
        negated: bool,
    },
    /// `(?~x)`: any text in which `x` does not start.
    Absent,
    /// `(*napla:x)`: a lookahead that a later failure can go back into.
    NonAtomicLookahead,
    /// `(*naplb:x)`
    NonAtomicLookbehind,
    /// `(*sr:x)`: `x`, where its text is all of one script.
    ScriptRun {
        atomic: bool,
    },
}

/// A backtracking verb, like `(*PRUNE)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    Accept,
    Fail,
    Commit,
    Prune,
    Skip,
    Then,
    Mark,
}
