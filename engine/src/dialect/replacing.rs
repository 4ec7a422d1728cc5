//! The values of the rules for replacing and splitting.

/// How a template refers to a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplateSyntax {
    /// `$` takes the longest word of ASCII, or anything in braces. A group that does not exist is
    /// empty, and a stray `$` is itself.
    DollarWord,
    /// So too, but a word may be of any script, and braces hold only a word.
    DollarUnicodeWord,
    /// So too, but a word that is a number is never a name, and one with a leading zero is no number.
    DollarNumberOrWord,
    /// `$1`, `$name`, `${name}`, `$<name>`, `$&`, `` $` ``, `$'`, `$_` and `$*MARK`. Any other `$`, and a
    /// group that is unset, is an error once there is a match.
    DollarStrict,
    /// `$1` to `$99`, `$<name>`, `$&`, `` $` `` and `$'`. Any other `$` is itself.
    DollarTwoDigits,
    /// `$1` and `${name}`, and `\` quotes. Any other `$` is an error once there is a match.
    DollarAndBackslash,
    /// `\1` to `\99`, `\g<name>`, octal codes, and escapes like `\n`.
    BackslashEscapes,
    /// Only `\0` to `\9`, and `\\`.
    BackslashDigit,
}

impl TemplateSyntax {
    /// Whether a group that took no part in the match is an error, and there is an extended syntax.
    pub fn is_strict(self) -> bool {
        self == TemplateSyntax::DollarStrict
    }

    /// Whether a fault in a template goes unseen until there is a match to replace.
    pub fn is_read_at_first_match(self) -> bool {
        matches!(self, TemplateSyntax::DollarStrict | TemplateSyntax::DollarAndBackslash)
    }
}

/// Which empty matches are replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyMatches {
    /// Not one that touches the end of the previous match.
    NotAfterMatch,
    /// Each. The next search starts a character later, while `\G` stays where the match ended.
    Each,
    /// Each, and then a longer match from the same place.
    EachThenLonger,
}

/// Where a text is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SplitPoints {
    /// At each match that would be replaced.
    AsReplaced,
    /// At those, but for an empty match at the start of the text.
    NotEmptyAtStart,
    /// At each match but an empty one at the start of a piece or the end of the text. An empty
    /// text that matches has no pieces.
    NotEmptyAtEdges,
    /// At each match that would be replaced, but an empty one at either end. An empty text is one
    /// piece, unless the pattern is empty too.
    NotEmptyAtEnds,
}
