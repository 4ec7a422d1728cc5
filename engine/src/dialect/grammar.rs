//! What each dialect's syntax has, as data. The parser and the printer read nothing else of it.

use super::constructs::{Assertion, Group, Perl, Special, Verb, WordEdge};
use super::options::{Dialect, Flag, Flags};

pub struct Grammar {
    /// What a backslash and a character mean, beyond the [`SHARED_ESCAPES`].
    pub escapes: &'static [(char, Escape)],
    pub escape_rules: EscapeRules,
    /// What an opening parenthesis and the following text mean. The first that fits is taken.
    pub openers: &'static [(&'static str, Opener)],
    /// Longer spellings come first.
    pub flags: &'static [(&'static str, Flags)],
    pub flag_rules: FlagRules,
    pub verbs: &'static [(&'static str, Verb)],
    /// Whether a verb can have a name, and the pattern can start with settings.
    pub directives: bool,
    /// The white space that the `x` flag ignores.
    pub is_space: fn(char) -> bool,
    /// Whether ignored text may also stand inside an escape, a count or a group's opening.
    pub space_within_tokens: bool,
    pub comments: Comments,
    pub class_space: ClassSpace,
    /// Whether classes nest and have `&&`, `--` and `~~`.
    pub set_operations: bool,
    pub counts: Counts,
    pub largest_count: u32,
    pub repeat_suffix: RepeatSuffix,
    pub repeats_anchors: bool,
    pub repeats_lookaround: bool,
    pub repeats_empty_group: bool,
    pub names: Names,
    pub digits: Digits,
    pub conditions: Conditions,
    /// Whether `\Q..\E` quotes.
    pub quoting: bool,
    /// Whether, without UTF, a character in the pattern is its bytes, each an atom of its own.
    pub bytewise: bool,
    /// Whether a backslash may stand before a character beyond ASCII.
    pub escapes_any_symbol: bool,
    /// Letters whose escape means the letter itself in a class.
    pub plain_in_class: &'static str,
    pub backspace_in_class: bool,
    /// Whether the pattern can start with `(*UTF)` and the other [`SETTINGS`].
    pub settings: bool,
    /// Whether a verb can have a name, as in `(*PRUNE:here)`.
    pub named_verbs: bool,
    /// Whether `[[:<:]]` and `[[:>:]]` are the start and the end of a word.
    pub bracketed_word_edges: bool,
    /// Whether `a{,2}` means `a{0,2}`.
    pub count_without_minimum: bool,
    /// Whether `a{ 1, 2 }` means `a{1,2}`, even without the `x` flag.
    pub blanks_in_counts: bool,
    /// Whether `(?-u)` can turn Unicode off.
    pub unicode_flag_can_change: bool,
    /// Whether `(?1)` calls a group.
    pub numbered_calls: bool,
    /// Whether `(?(R)a|b)` asks if a call is under way.
    pub recursion_conditions: bool,
    /// Whether any pattern can be a condition, as `a+` is in `(?(a+)b|c)`.
    pub any_pattern_as_condition: bool,
    /// Names for `\p{..}` that are peculiar to the dialect, parted by spaces.
    pub sample_properties: &'static str,
}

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EscapeRules {
    /// Under `x`, white space may stand anywhere in a number or a property's name.
    Strict,
    /// `\x{FF}` can be a byte, and any brace after `\b` or `\B` is a name unless it is a count.
    Lenient,
    /// Only blanks just inside braces are ignored.
    Perl,
}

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FlagRules {
    /// No flag twice, and no `-` without a flag after it.
    Strict,
    /// Some flag must be named, and `u` cannot change.
    Lenient,
    /// Anything goes, and `^` resets. `(?1)` is a call.
    Perl,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    None,
    /// `(?#..)` ends at the first `)`.
    Plain,
    /// A backslash in `(?#..)` hides the next character.
    Escapable,
}

/// When white space in a class is ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClassSpace {
    Never,
    WithX,
    WithXx,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    /// A `{` always starts a count, which needs its minimum.
    Strict,
    /// What is no count is literal. Either bound or both may be left out, or out of order.
    Lenient,
    /// What is no count is literal. One bound may be left out, and blanks are allowed.
    Perl,
}

/// What may follow a quantifier, apart from the lazy `?`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepeatSuffix {
    Quantifier,
    /// `+`, even after `?`.
    AnyPossessive,
    /// `+`, in place of `?`.
    Possessive,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    /// Letters, digits and `_.[]`. No name twice.
    Dotted,
    /// Any text, any number of times.
    Free,
    /// Letters, digits and `_`. The same name twice only under `(?J)`.
    Word,
}

/// What a backslash and digits mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Digits {
    Nothing,
    Backref,
    BackrefOrOctal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conditions {
    /// A group, or any pattern. More alternatives join the second branch.
    AnyPattern,
    /// A group, a recursion or a lookaround. At most two branches.
    Perl,
}

const fn word(edge: WordEdge) -> Escape {
    Escape::Assertion(Assertion::Word(edge))
}

const fn one(flag: Flag) -> Flags {
    Flags::of(&[flag])
}

const fn ahead(negated: bool) -> Opener {
    Opener::Group(Group::Lookahead { negated })
}

const fn behind(negated: bool) -> Opener {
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

/// The flags that PCRE2's `(?^)` turns off.
pub const RESET_FLAGS: Flags = Flags::of(&[
    Flag::CaseInsensitive,
    Flag::MultiLine,
    Flag::NoAutoCapture,
    Flag::DotAll,
    Flag::Extended,
    Flag::ExtendedClasses,
    Flag::CaselessRestrict,
]);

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

const RUST: Grammar = Grammar {
    escapes: &[
        ('b', Escape::BracedBoundary),
        ('<', word(WordEdge::Start)),
        ('>', word(WordEdge::End)),
        ('v', Escape::Char('\x0B')),
        ('x', Escape::Hex(2)),
        ('u', Escape::Hex(4)),
        ('U', Escape::Hex(8)),
    ],
    openers: &[
        ("?=", Opener::Foreign("lookahead")),
        ("?!", Opener::Foreign("lookahead")),
        ("?<=", Opener::Foreign("lookbehind")),
        ("?<!", Opener::Foreign("lookbehind")),
        ("?>", Opener::Foreign("atomic groups")),
        ("?(", Opener::Foreign("conditionals")),
        ("?P=", Opener::Foreign("backreferences")),
        ("?<", Opener::Named('>')),
        ("?P<", Opener::Named('>')),
    ],
    flags: &[
        ("i", one(Flag::CaseInsensitive)),
        ("m", one(Flag::MultiLine)),
        ("s", one(Flag::DotAll)),
        ("x", one(Flag::Extended)),
        ("U", one(Flag::SwapGreed)),
        ("u", one(Flag::Unicode)),
        ("R", one(Flag::Crlf)),
    ],
    escape_rules: EscapeRules::Strict,
    flag_rules: FlagRules::Strict,
    verbs: &[],
    directives: false,
    is_space: char::is_whitespace,
    space_within_tokens: true,
    comments: Comments::None,
    class_space: ClassSpace::WithX,
    set_operations: true,
    counts: Counts::Strict,
    largest_count: u32::MAX,
    repeat_suffix: RepeatSuffix::Quantifier,
    repeats_anchors: true,
    repeats_lookaround: false,
    repeats_empty_group: true,
    names: Names::Dotted,
    digits: Digits::Nothing,
    conditions: Conditions::AnyPattern,
    quoting: false,
    bytewise: false,
    escapes_any_symbol: false,
    plain_in_class: "",
    backspace_in_class: false,
    settings: false,
    named_verbs: false,
    bracketed_word_edges: false,
    count_without_minimum: false,
    blanks_in_counts: true,
    unicode_flag_can_change: true,
    numbered_calls: false,
    recursion_conditions: false,
    any_pattern_as_condition: true,
    sample_properties: "Letter gc=Lu sc!=Greek IsGreek Assigned gcb=Extend wb=Numeric sb=Upper",
};

const FANCY: Grammar = Grammar {
    escapes: &[
        ('b', Escape::BracedBoundary),
        ('<', word(WordEdge::Start)),
        ('>', word(WordEdge::End)),
        ('v', Escape::Char('\x0B')),
        ('e', Escape::Char('\x1B')),
        ('x', Escape::Hex(2)),
        ('u', Escape::Hex(4)),
        ('U', Escape::Hex(8)),
        ('h', Escape::Perl(Perl::Hex, false)),
        ('H', Escape::Perl(Perl::Hex, true)),
        ('Z', Escape::Assertion(Assertion::SoftEnd)),
        ('G', Escape::Assertion(Assertion::SearchStart)),
        ('K', Escape::Special(Special::Keep)),
        ('N', Escape::Special(Special::NotNewline)),
        ('O', Escape::Special(Special::Any)),
        ('R', Escape::Special(Special::Newline)),
        ('k', Escape::NamedRef("<'", true)),
        ('g', Escape::CallOrRef(false)),
    ],
    openers: &[
        ("?=", ahead(false)),
        ("?!", ahead(true)),
        ("?<=", behind(false)),
        ("?<!", behind(true)),
        ("?>", Opener::Group(Group::Atomic)),
        ("?~|", Opener::Foreign("absent expressions")),
        ("?~", Opener::Group(Group::Absent)),
        ("?(", Opener::Conditional),
        ("?<", Opener::Named('>')),
        ("?P<", Opener::Named('>')),
        ("?'", Opener::Named('\'')),
        ("?P=", Opener::NamedRef),
        ("?P>", Opener::NamedCall),
    ],
    escape_rules: EscapeRules::Lenient,
    flag_rules: FlagRules::Lenient,
    verbs: &[("FAIL", Verb::Fail), ("F", Verb::Fail)],
    is_space: |c| matches!(c, ' ' | '\t' | '\n' | '\r'),
    comments: Comments::Escapable,
    class_space: ClassSpace::Never,
    counts: Counts::Lenient,
    repeat_suffix: RepeatSuffix::AnyPossessive,
    repeats_empty_group: false,
    names: Names::Free,
    digits: Digits::Backref,
    escapes_any_symbol: true,
    plain_in_class: "kAzBKGR<>",
    backspace_in_class: true,
    settings: false,
    named_verbs: false,
    bracketed_word_edges: false,
    count_without_minimum: true,
    blanks_in_counts: false,
    unicode_flag_can_change: false,
    numbered_calls: false,
    recursion_conditions: false,
    any_pattern_as_condition: true,
    sample_properties: "alnum blank cntrl word graph print ^L Letter",
    ..RUST
};

const PCRE2: Grammar = Grammar {
    escapes: &[
        ('b', word(WordEdge::Either)),
        ('e', Escape::Char('\x1B')),
        ('x', Escape::ShortHex),
        ('o', Escape::BracedOctal),
        ('c', Escape::Control),
        ('h', Escape::Perl(Perl::HorizontalSpace, false)),
        ('H', Escape::Perl(Perl::HorizontalSpace, true)),
        ('v', Escape::Perl(Perl::VerticalSpace, false)),
        ('V', Escape::Perl(Perl::VerticalSpace, true)),
        ('Z', Escape::Assertion(Assertion::SoftEnd)),
        ('G', Escape::Assertion(Assertion::SearchStart)),
        ('K', Escape::Special(Special::Keep)),
        ('N', Escape::NotNewlineOrCodePoint),
        ('R', Escape::Special(Special::Newline)),
        ('X', Escape::Special(Special::Grapheme)),
        ('C', Escape::Unsupported("\\C, which matches one code unit")),
        ('k', Escape::NamedRef("<'{", false)),
        ('g', Escape::CallOrRef(true)),
    ],
    openers: &[
        ("?=", ahead(false)),
        ("?!", ahead(true)),
        ("?<=", behind(false)),
        ("?<!", behind(true)),
        ("?>", Opener::Group(Group::Atomic)),
        ("?|", Opener::Group(Group::BranchReset)),
        ("?(", Opener::Conditional),
        ("?[", Opener::ExtendedClass),
        ("?*", Opener::Unsupported("non-atomic lookaround")),
        ("?<*", Opener::Unsupported("non-atomic lookaround")),
        ("?C", Opener::Unsupported("callouts")),
        ("?<", Opener::Named('>')),
        ("?P<", Opener::Named('>')),
        ("?'", Opener::Named('\'')),
        ("?P=", Opener::NamedRef),
        ("?P>", Opener::NamedCall),
        ("?&", Opener::NamedCall),
        ("?R)", Opener::RecursePattern),
        ("*pla:", ahead(false)),
        ("*nla:", ahead(true)),
        ("*plb:", behind(false)),
        ("*nlb:", behind(true)),
        ("*positive_lookahead:", ahead(false)),
        ("*negative_lookahead:", ahead(true)),
        ("*positive_lookbehind:", behind(false)),
        ("*negative_lookbehind:", behind(true)),
        ("*atomic:", Opener::Group(Group::Atomic)),
        ("*napla:", Opener::Unsupported("non-atomic lookaround")),
        ("*naplb:", Opener::Unsupported("non-atomic lookaround")),
        ("*non_atomic_positive_look", Opener::Unsupported("non-atomic lookaround")),
        ("*sr:", Opener::Unsupported("script runs")),
        ("*asr:", Opener::Unsupported("script runs")),
        ("*script_run:", Opener::Unsupported("script runs")),
        ("*atomic_script_run:", Opener::Unsupported("script runs")),
        ("*scs:", Opener::Unsupported("substring scans")),
        ("*scan_substring:", Opener::Unsupported("substring scans")),
    ],
    flags: &[
        ("i", one(Flag::CaseInsensitive)),
        ("m", one(Flag::MultiLine)),
        ("s", one(Flag::DotAll)),
        ("xx", Flags::of(&[Flag::Extended, Flag::ExtendedClasses])),
        ("x", one(Flag::Extended)),
        ("U", one(Flag::SwapGreed)),
        ("n", one(Flag::NoAutoCapture)),
        ("J", one(Flag::DuplicateNames)),
        ("r", one(Flag::CaselessRestrict)),
        ("aD", one(Flag::AsciiDigit)),
        ("aS", one(Flag::AsciiSpace)),
        ("aW", one(Flag::AsciiWord)),
        ("aP", Flags::of(&[Flag::AsciiPosix, Flag::AsciiPosixDigit])),
        ("aT", one(Flag::AsciiPosixDigit)),
        (
            "a",
            Flags::of(&[
                Flag::AsciiDigit,
                Flag::AsciiSpace,
                Flag::AsciiWord,
                Flag::AsciiPosix,
                Flag::AsciiPosixDigit,
            ]),
        ),
    ],
    escape_rules: EscapeRules::Perl,
    flag_rules: FlagRules::Perl,
    verbs: &[
        ("ACCEPT", Verb::Accept),
        ("FAIL", Verb::Fail),
        ("F", Verb::Fail),
        ("COMMIT", Verb::Commit),
        ("PRUNE", Verb::Prune),
        ("SKIP", Verb::Skip),
        ("THEN", Verb::Then),
        ("MARK", Verb::Mark),
        ("", Verb::Mark),
    ],
    directives: true,
    is_space: |c| {
        matches!(
            c,
            ' ' | '\t'..='\r' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
        )
    },
    space_within_tokens: false,
    comments: Comments::Plain,
    class_space: ClassSpace::WithXx,
    set_operations: false,
    counts: Counts::Perl,
    largest_count: 65_535,
    repeat_suffix: RepeatSuffix::Possessive,
    repeats_anchors: false,
    repeats_lookaround: true,
    repeats_empty_group: true,
    names: Names::Word,
    digits: Digits::BackrefOrOctal,
    conditions: Conditions::Perl,
    quoting: true,
    bytewise: true,
    escapes_any_symbol: true,
    plain_in_class: "gk",
    backspace_in_class: true,
    settings: true,
    named_verbs: true,
    bracketed_word_edges: true,
    count_without_minimum: true,
    blanks_in_counts: true,
    unicode_flag_can_change: false,
    numbered_calls: true,
    recursion_conditions: true,
    any_pattern_as_condition: false,
    sample_properties: "L& Xan Xsp Xwd Xuc ^L ^Lu bc=L bc=AL",
};

impl Grammar {
    pub fn of(dialect: Dialect) -> &'static Grammar {
        match dialect {
            Dialect::Rust => &RUST,
            Dialect::Fancy => &FANCY,
            Dialect::Pcre2 => &PCRE2,
        }
    }

    pub fn all_escapes(&self) -> impl Iterator<Item = (char, Escape)> {
        SHARED_ESCAPES.iter().chain(self.escapes).copied()
    }

    pub fn escape(&self, letter: char) -> Option<Escape> {
        self.all_escapes().find(|entry| entry.0 == letter).map(|entry| entry.1)
    }
}
