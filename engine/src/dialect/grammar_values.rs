//! The values that the rules of syntax can have.

use super::constructs::{Assertion, Group, Perl, Special};

/// A family of syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Perl,
    /// POSIX's extended regular expressions, like `(a|b){2}`.
    Extended,
    /// POSIX's basic ones, like `\(ab\)\{2\}`.
    Basic,
}

impl Notation {
    pub fn is_posix(self) -> bool {
        self != Notation::Perl
    }
}

/// What a backslash and a character start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    Char(char),
    Assertion(Assertion),
    /// `\b`, which may be followed by `{start}` and its kin.
    BracedBoundary,
    Special(Special),
    Perl(Perl, bool),
    Property(bool),
    /// Exactly this many digits, or any number in braces.
    Hex(usize),
    /// One or two digits, or any number in braces.
    ShortHex,
    /// As `ShortHex`, but digits without braces give a byte even in a text.
    ShortHexByte,
    /// Exactly this many digits, and no braces.
    FixedHex(usize),
    /// Four digits, of which two can make a pair of surrogates. With `true`, also any number in braces.
    Utf16(bool),
    BracedOctal,
    /// `\c` and any printable character.
    Control,
    /// `\c` and a letter.
    ControlLetter,
    /// `\k`, with the delimiters that it takes and whether they may hold a number.
    NamedRef(&'static str, bool),
    /// `\g`, and whether a bare or braced number is a backreference rather than a call.
    CallOrRef(bool),
    /// `\N`, which may be followed by `{U+hex}`.
    NotNewlineOrCodePoint,
    /// `\N{NAME}`, which this engine lacks.
    CharacterName,
    Unsupported(&'static str),
}

/// What an opening parenthesis starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opener {
    Group(Group),
    /// A capturing group whose name ends at this character.
    Named(char),
    NamedRef,
    NamedCall,
    RecursePattern,
    Conditional,
    ExtendedClass,
    /// A list of groups, and a pattern for the text of one of them.
    SubstringScan,
    Unsupported(&'static str),
    /// Valid in another dialect.
    Foreign(&'static str),
}

/// Why a construct gives an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The dialect forbids it.
    Invalid,
    /// The dialect allows it, and this engine does not implement it.
    Unsupported,
}

/// What a backslash and digits mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digits {
    /// They are an error.
    Nothing,
    /// They are always a backreference.
    Backref,
    /// They are an octal code where they cannot well be a group's number.
    BackrefOrOctal,
    /// They are a backreference, but for a lone `\0`, which is that character.
    BackrefOrNul,
    /// They are a backreference if the pattern has that group, and else an octal code.
    OctalUnlessGroup,
    /// A leading zero or three octal digits make an octal code. Else two at most are a backreference.
    OctalIfThreeDigits,
    /// A zero and up to three more digits are an octal code. Others are a backreference, for as many
    /// of them as name a group that has been opened.
    OctalAfterZero,
    /// They are an octal code, and an error where they look like a backreference.
    Octal,
}

/// The characters that a backslash leaves as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdentityEscapes {
    /// Only those that would otherwise mean something.
    SyntaxCharacters,
    /// All of ASCII but its letters and digits.
    AsciiSymbols,
    /// Those, and everything beyond ASCII.
    AnySymbol,
    /// Everything that starts no escape.
    AnyUnknown,
    /// That, and what starts only an incomplete one.
    Anything,
}

/// Where `\Q..\E` quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Nowhere,
    /// Outside classes. A lone `\E` is an error, and a quote ends a token.
    OutsideClasses,
    Anywhere,
}

/// The white space that the `x` flag ignores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IgnoredSpace {
    /// The space, the tab, and the line feed and carriage return.
    Common,
    /// Those and the form feed.
    CommonAndFormFeed,
    Ascii,
    /// Unicode's `Pattern_White_Space`.
    Pattern,
    /// Unicode's `White_Space`.
    Unicode,
}

impl IgnoredSpace {
    pub fn has(self, c: char) -> bool {
        let is_ascii_space = matches!(c, ' ' | '\t'..='\r');
        match self {
            IgnoredSpace::Common => matches!(c, ' ' | '\t' | '\n' | '\r'),
            IgnoredSpace::CommonAndFormFeed => c.is_ascii_whitespace(),
            IgnoredSpace::Ascii => is_ascii_space,
            IgnoredSpace::Pattern => {
                is_ascii_space || "\u{85}\u{200E}\u{200F}\u{2028}\u{2029}".contains(c)
            }
            IgnoredSpace::Unicode => c.is_whitespace(),
        }
    }
}

/// How classes combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperations {
    None,
    /// Classes nest, and `&&` intersects.
    Intersection,
    /// There are `--` and `~~` too.
    All,
    /// ECMAScript's `v` flag: `&&` and `--` between single operands, and strings in `\q{..}`.
    Strict,
}

/// What a dash is that would give a range a named class for an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DashBesideClass {
    Error,
    /// A literal after the class, and an error before it.
    LiteralAfter,
    Literal,
}

/// What in a class is taken for a POSIX class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PosixClasses {
    None,
    /// Only `[:name:]` with a known name.
    KnownNames,
    /// Whatever looks like one before the class ends. An unknown name is an error.
    AnyName,
    /// All from `[:` to the next `:]`, however far. An unknown name is an error.
    AnyText,
}

/// Where `(?i)` may stand, and how far it reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InlineFlags {
    Nowhere,
    /// At the start of the pattern, to turn flags on.
    AtStart,
    /// Anywhere. It holds to the end of its group.
    Anywhere,
    /// Anywhere. It makes a group of the rest, so that `a(?i)b|c` is `a(?i:b|c)`.
    GroupingTheRest,
    /// Anywhere, to turn flags on for the whole pattern.
    Global,
}

/// What a conditional can test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conditions {
    /// Only a group, by its bare name or number.
    Groups,
    /// A lookaround too. A bare word is a group's name.
    Lookarounds,
    /// Any pattern.
    Patterns,
}

/// When the braces after `\b` hold a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundaryBraces {
    /// When a letter or `-` comes first.
    NameIfLetter,
    /// Unless a digit or `,` comes first.
    NameUnlessCount,
}

/// What `(?#..)` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comments {
    /// It is an error.
    None,
    /// It is a comment that ends at the first `)`.
    Plain,
    /// It is a comment in which a backslash hides the next character.
    Escapable,
}

/// When white space in a class is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassSpace {
    Never,
    WithX,
    WithXx,
}

/// The characters that count as blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blanks {
    /// Only those two.
    SpaceAndTab,
    /// All that have Unicode's `White_Space` property.
    AllWhiteSpace,
}

/// What may follow a quantifier, apart from the lazy `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepeatSuffix {
    /// Another quantifier.
    Quantifier,
    /// `+`, even after `?`.
    AnyPossessive,
    /// `+`, in place of `?`.
    Possessive,
    /// Another quantifier, but `+` after a symbol is possessive, and `?` after `{n}` is not lazy.
    QuantifierOrPossessive,
    Nothing,
}

/// What a group's name is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameCharacters {
    /// `_` and the general categories `L` and `Nd`, which leave out `²` and `Ⅷ`.
    Word,
    /// `_.[]`, and all that is alphabetic or a number.
    WordDotsAndBrackets,
    /// Letters and digits of ASCII.
    AsciiAlphanumeric,
    /// Those, and `_`.
    AsciiWord,
    /// Letters, marks that take no box of their own, digits and connectors.
    WordAndMarks,
    /// Unicode's `XID_Start` or `_`, and then `XID_Continue`.
    Identifier,
    /// Unicode's `ID_Start` and `ID_Continue`, with `$` and `_`.
    IdentifierOrDollar,
    /// Anything but the character that closes the name.
    Any,
}
