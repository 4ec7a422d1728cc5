//! The rules of syntax: each way in which the dialects differ over what a pattern's text says.
//!
//! The parser and the printer know a dialect only through these.

use super::constructs::{Assertion, Group, Perl, Special, Verb, WordEdge};
use super::flags::{Flag, Flags};

/// One value for each rule of syntax.
pub struct Grammar {
    // Escapes.
    /// What a backslash and a character mean, beyond the [`SHARED_ESCAPES`]: `\v` is one character
    /// or a class.
    pub escapes: &'static [(char, Escape)],
    /// Whether a backslash may stand before a character beyond ASCII, as in `\é`.
    pub escapes_any_symbol: bool,
    /// What a backslash and digits mean: `\101` is an error, a backreference or `A`.
    pub digits: Digits,
    /// Whether `\Q..\E` quotes, so that `\Q+\E` matches `+`.
    pub quoting: bool,
    /// Whether, without UTF, a character is its bytes, each an atom: `é+` then repeats one byte.
    pub bytewise: bool,
    /// How many digits the braces of an [`Escape::Hex`] may hold: `\x{000000041}` has nine.
    pub longest_braced_hex: Option<usize>,
    /// Whether, with Unicode off, the [`Escape::Hex`] `\x{FF}` is a byte as `\xFF` is.
    pub braced_hex_can_be_byte: bool,
    /// When braces after an [`Escape::BracedBoundary`] hold a name: `\b{!}` is a bad name, or is
    /// left to be read as a count.
    pub boundary_braces: BoundaryBraces,
    /// Whether `\B{start}` is refused for its name, rather than read as `\B` and a brace.
    pub non_boundary_refuses_name: bool,
    /// Names for `\p{..}` that are peculiar to the dialect, like `Xan`, parted by spaces. They are
    /// samples for generating patterns, and decide nothing.
    pub sample_properties: &'static str,

    // Ignored text.
    /// The white space that the `x` flag ignores: `(?x)a`, a form feed and `b` may match `ab`.
    pub is_space: fn(char) -> bool,
    /// Whether `(?#..)` is a comment, and where it ends: `(?#\))` is one comment, or has a `)` too
    /// many.
    pub comments: Comments,
    /// Whether ignored text may stand inside an escape, a count or a group's opening, as in `(?x)(
    /// ?:a)`.
    pub space_within_tokens: bool,
    /// Whether it may also part the digits of an escape without braces, as in `(?x)\x4 1`.
    pub space_in_fixed_hex: bool,
    /// Whether `x` skips white space in a property, so that `(?x)\p L` is `\pL`.
    pub space_in_property_names: bool,
    /// Whether `(?x)\b {start}` is `\b{start}`.
    pub space_before_boundary_name: bool,
    /// Whether `(?x)a{1 0}` is `a{10}`.
    pub space_between_count_digits: bool,
    /// When white space in a class is ignored, so that `[a b]` does not match a space.
    pub class_space: ClassSpace,

    // Classes.
    /// Whether classes nest and have `&&`, `--` and `~~`, so that `[a&&b]` matches nothing.
    pub set_operations: bool,
    /// Whether a `]` or `-` that comes first in a class can start a range, so that `[]-a]` matches
    /// `^`.
    pub leading_symbol_starts_range: bool,
    /// Whether `[:alpha:]` outside a class is an error, rather than a class of five characters.
    pub bare_posix_is_error: bool,
    /// Whether `[[:nope:]]` is an error, rather than plain characters in brackets.
    pub unknown_posix_is_error: bool,
    /// Whether `[[:<:]]` and `[[:>:]]` are the start and the end of a word.
    pub bracketed_word_edges: bool,
    /// Letters whose escape means the letter itself in a class: with `k`, `[\k]` matches `k`.
    pub plain_in_class: &'static str,
    /// Whether `[\b]` matches a backspace, rather than being an error.
    pub backspace_in_class: bool,

    // Quantifiers.
    /// Whether a brace that starts no count is a literal, as in `a{b}`, rather than an error.
    pub malformed_count_is_literal: bool,
    /// Whether a count that follows nothing is literal text, as in `{2}a`, rather than an error.
    pub leading_count_is_literal: bool,
    /// Whether `a{,2}` means `a{0,2}`.
    pub count_without_minimum: bool,
    /// Whether `a{,}` means `a*`.
    pub count_without_bounds: bool,
    /// Whether `a{ 1, 2 }` means `a{1,2}`, even without the `x` flag.
    pub blanks_in_counts: bool,
    /// What those blanks may be: `a{1`, a line feed and `}` is a count or not.
    pub count_blanks: Blanks,
    /// Whether blanks, where a count takes them, may stand in place of its maximum, as in `a{1, }`.
    pub blank_for_maximum: bool,
    /// The greatest bound of a count, which `a{65536}` may exceed.
    pub largest_count: u32,
    /// How a count above that is refused, like `a{4294967296}`.
    pub oversized_count: Refusal,
    /// How `a{2,1}` is refused.
    pub backward_count: Refusal,
    /// What may follow a quantifier: `a*?+` is two repeats, one possessive repeat or an error.
    pub repeat_suffix: RepeatSuffix,
    /// Whether an anchor takes a quantifier, as in `^*`.
    pub repeats_anchors: bool,
    /// Whether a lookaround takes a quantifier, as in `(?=a)*`.
    pub repeats_lookaround: bool,
    /// Whether a plain group takes a quantifier that its body would not, as in `(?:)*`.
    pub repeats_empty_group: bool,

    // Groups.
    /// What an opening parenthesis and the following text mean, like `?>` in `(?>a)`. The first
    /// that fits is taken.
    pub openers: &'static [(&'static str, Opener)],
    /// Whether `(a)(?1)` calls group 1.
    pub numbered_calls: bool,
    /// Whether counting back past the first group reaches the whole pattern, as in `a\g<-1>?`.
    pub relative_reference_to_pattern: bool,
    /// What a group's name is made of: `(?<a.b>)` and `(?<a b>)` tell.
    pub name_characters: NameCharacters,
    /// Whether a backreference or a condition takes only a name of letters, digits and `_`, so that
    /// `(?<a-b>a)\k<a-b>` is an error.
    pub references_need_plain_names: bool,
    /// Whether a name must start with a letter or `_`, so that `(?<1a>)` is an error.
    pub name_starts_with_letter: bool,
    /// How many bytes a name may have: `(?<aa..a>)` with 129 letters tells.
    pub longest_name: Option<usize>,
    /// Whether `(?<n>a)(?<n>b)` is valid without a flag that allows it.
    pub duplicate_names: bool,

    // Flags.
    /// The letters of `(?i)` and its kin. Longer spellings come first.
    pub flags: &'static [(&'static str, Flags)],
    /// Whether a flag may be named twice, as in `(?ii)`.
    pub repeated_flags: bool,
    /// Whether a list of flags may name none, as in `(?)`.
    pub empty_flags: bool,
    /// Whether a list of flags may end in `-`, as in `(?i-)`.
    pub dangling_flag_minus: bool,
    /// Whether `(?^)` turns the [`RESET_FLAGS`] off.
    pub caret_resets_flags: bool,
    /// Whether a list of flags may hold ignored text, with `x` taking effect at once, as in `(?x
    /// i)`.
    pub x_applies_within_flags: bool,
    /// Whether naming `x` alone turns `xx` off, so that `(?xx)(?x)[ a]` matches a space.
    pub single_x_ends_xx: bool,
    /// Whether `(?-u)` can turn Unicode off.
    pub unicode_flag_can_change: bool,

    // Conditionals, which only a grammar with an `Opener::Conditional` reaches.
    /// Whether any pattern can be a condition, as `a+` is in `(?(a+)b|c)`. If not, a bare word is a
    /// group's name, and the only tests are lookarounds.
    pub any_pattern_as_condition: bool,
    /// Whether `(?(R)a|b)` asks if a call is under way.
    pub recursion_conditions: bool,
    /// Whether `(?(VERSION>=10)a)` asks for the engine's version, which is not supported here.
    pub version_conditions: bool,
    /// Whether a group's number, with or without a sign, may stand where its name would, as in
    /// `(a)(?(<-1>)b)`.
    pub delimited_number_as_condition: bool,
    /// Whether further alternatives join the second branch in `(?(1)a|b|c)`, rather than being an
    /// error.
    pub extra_conditional_branches: bool,
    /// Whether `(?(DEFINE)a|b)` is valid.
    pub alternatives_in_define: bool,
    /// Whether a conditional that tests a pattern and has nothing after it is an error, like
    /// `(?(a))`.
    pub test_needs_branch: bool,

    // Verbs and settings.
    /// The words of `(*FAIL)` and its kin.
    pub verbs: &'static [(&'static str, Verb)],
    /// Whether a verb can have a name, as in `(*PRUNE:here)`.
    pub named_verbs: bool,
    /// Whether the pattern can start with `(*UTF)` and the other [`SETTINGS`].
    pub settings: bool,
}

impl Grammar {
    pub fn all_escapes(&self) -> impl Iterator<Item = (char, Escape)> {
        SHARED_ESCAPES.iter().chain(self.escapes).copied()
    }

    pub fn escape(&self, letter: char) -> Option<Escape> {
        self.all_escapes().find(|entry| entry.0 == letter).map(|entry| entry.1)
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
    BracedOctal,
    Control,
    /// `\k`, with the delimiters that it takes and whether they may hold a number.
    NamedRef(&'static str, bool),
    /// `\g`, and whether a bare or braced number is a backreference rather than a call.
    CallOrRef(bool),
    /// `\N`, which may be followed by `{U+hex}`.
    NotNewlineOrCodePoint,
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
}

/// What a group's name is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameCharacters {
    /// `_` and the general categories `L` and `Nd`, which leave out `²` and `Ⅷ`.
    Word,
    /// `_.[]`, and all that is alphabetic or a number.
    WordDotsAndBrackets,
    /// Anything but the character that closes the name.
    Any,
}

pub(super) const fn word(edge: WordEdge) -> Escape {
    Escape::Assertion(Assertion::Word(edge))
}

pub(super) const fn one(flag: Flag) -> Flags {
    Flags::of(&[flag])
}

pub(super) const fn ahead(negated: bool) -> Opener {
    Opener::Group(Group::Lookahead { negated })
}

pub(super) const fn behind(negated: bool) -> Opener {
    Opener::Group(Group::Lookbehind { negated })
}

pub const SHARED_ESCAPES: &[(char, Escape)] = &[
    ('n', Escape::Char('\n')),
    ('r', Escape::Char('\r')),
    ('t', Escape::Char('\t')),
    ('a', Escape::Char('\x07')),
    ('f', Escape::Char('\x0C')),
    ('d', Escape::Perl(Perl::Digit, false)),
    ('D', Escape::Perl(Perl::Digit, true)),
    ('s', Escape::Perl(Perl::Space, false)),
    ('S', Escape::Perl(Perl::Space, true)),
    ('w', Escape::Perl(Perl::Word, false)),
    ('W', Escape::Perl(Perl::Word, true)),
    ('p', Escape::Property(false)),
    ('P', Escape::Property(true)),
    ('A', Escape::Assertion(Assertion::TextStart)),
    ('z', Escape::Assertion(Assertion::TextEnd)),
    ('B', word(WordEdge::Neither)),
];

pub const BRACED_BOUNDARIES: &[(&str, WordEdge)] = &[
    ("start", WordEdge::Start),
    ("end", WordEdge::End),
    ("start-half", WordEdge::StartHalf),
    ("end-half", WordEdge::EndHalf),
];

pub const POSIX_NAMES: &[&str] = &[
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

/// The flags that `(?^)` turns off.
pub const RESET_FLAGS: Flags = Flags::of(&[
    Flag::CaseInsensitive,
    Flag::MultiLine,
    Flag::NoAutoCapture,
    Flag::DotAll,
    Flag::Extended,
    Flag::ExtendedClasses,
    Flag::CaselessRestrict,
]);

/// The greatest number in a setting. PCRE2 stops a little short of what 32 bits hold.
pub const LARGEST_SETTING: u32 = 4_294_967_289;

/// What a pattern may start with, in `(*..)`. A trailing `=` takes a number.
pub const SETTINGS: &[&str] = &[
    "UTF",
    "UCP",
    "CR",
    "LF",
    "CRLF",
    "ANY",
    "ANYCRLF",
    "NUL",
    "BSR_ANYCRLF",
    "BSR_UNICODE",
    "NO_START_OPT",
    "NO_AUTO_POSSESS",
    "NO_DOTSTAR_ANCHOR",
    "NO_JIT",
    "CASELESS_RESTRICT",
    "TURKISH_CASING",
    "NOTEMPTY",
    "NOTEMPTY_ATSTART",
    "LIMIT_MATCH=",
    "LIMIT_DEPTH=",
    "LIMIT_HEAP=",
    "LIMIT_RECURSION=",
    "UTF8",
];
