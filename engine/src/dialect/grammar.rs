//! The rules of syntax: each way in which the dialects differ over what a pattern's text says.
//!
//! The parser and the printer know a dialect only through these.

use super::constructs::{Assertion, Group, Perl, Verb, WordEdge};
use super::flags::{Flag, Flags};
pub use super::grammar_values::*;

/// One value for each rule of syntax.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grammar {
    // Modes.
    /// Whether the flags stand outside the pattern and choose among three grammars, as in
    /// ECMAScript. This one is that of `u`; see `Grammar::legacy` and `Grammar::with_sets`.
    pub outside_flags: bool,
    /// Whether the units are those of UTF-16, so that `😀+` repeats half a character.
    pub code_units: bool,
    /// Whether they are so in the legacy grammar, and not whole characters.
    pub legacy_code_units: bool,
    /// Which family of syntax this is. POSIX's own fix nearly all that the rules below leave to choose.
    pub notation: Notation,
    /// Whether what GNU adds to POSIX, like `\w` and `a|`, is promised, rather than left open.
    pub gnu_extensions: bool,

    // Escapes.
    /// What a backslash and a character mean, beyond the [`SHARED_ESCAPES`]: `\v` is one character
    /// or a class.
    pub escapes: &'static [(char, Escape)],
    /// Which other characters a backslash may stand before: `\-`, `\é` and `\y` tell.
    pub identity_escapes: IdentityEscapes,
    /// Whether an escape may name a surrogate, like `\uD800`, which matches nothing.
    pub surrogates: bool,
    /// What a backslash and digits mean: `\101` is an error, a backreference or `A`.
    pub digits: Digits,
    /// Where `\Q..\E` quotes, so that `\Q+\E` matches `+`.
    pub quoting: Quoting,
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
    /// Whether a property of one letter needs no braces, as in `\pL`.
    pub bare_property_letter: bool,
    /// Names for `\p{..}` that are peculiar to the dialect, like `Xan`, parted by spaces. They are
    /// samples for generating patterns, and decide nothing.
    pub sample_properties: &'static str,

    // Ignored text.
    /// The white space that the `x` flag ignores: `(?x)a`, a form feed and `b` may match `ab`.
    pub ignored_space: IgnoredSpace,
    /// Whether `(?#..)` is a comment, and where it ends: `(?#\))` is one comment, or has a `)` too
    /// many.
    pub comments: Comments,
    /// Whether a backslash hides the next character in a `#` comment, even the end of the line.
    pub escapes_in_line_comments: bool,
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
    /// Whether ignored text may part a quantifier from its `?` or `+`, as in `(?x)a+ ?`.
    pub space_before_suffix: bool,
    /// When white space in a class is ignored, so that `[a b]` does not match a space.
    pub class_space: ClassSpace,

    // Classes.
    /// Whether classes nest, and which operators they have: `[a&&b]` and `[ab--b]` tell.
    pub set_operations: SetOperations,
    /// Whether `[]` matches nothing and `[^]` anything, rather than starting with a literal `]`.
    pub empty_classes: bool,
    /// What a dash beside a named class is, as in `[\w-a]` and `[a-\w]`.
    pub dash_beside_class: DashBesideClass,
    /// Whether a `]` or `-` that comes first in a class can start a range, so that `[]-a]` matches
    /// `^`.
    pub leading_symbol_starts_range: bool,
    /// Whether `[:alpha:]` outside a class is an error, rather than a class of five characters.
    pub bare_posix_is_error: bool,
    /// What in a class is taken for a POSIX class: `[[:alpha:]]` and `[[:nope:]]` tell.
    pub posix_classes: PosixClasses,
    /// Whether `[[:<:]]` and `[[:>:]]` are the start and the end of a word.
    pub bracketed_word_edges: bool,
    /// Letters whose escape means the letter itself in a class: with `k`, `[\k]` matches `k`.
    pub plain_in_class: &'static str,
    /// Whether `[\b]` matches a backspace, rather than being an error.
    pub backspace_in_class: bool,

    // Quantifiers.
    /// Whether `]` and `}` match themselves where they close nothing, rather than being an error.
    pub lone_closer_is_literal: bool,
    /// Whether a bound may start with a zero, so that `a{01}` is a count.
    pub zero_may_lead_count: bool,
    /// Whether a number of ten digits is read as a count, in a grammar where no zero may lead one.
    pub ten_digits_make_count: bool,
    /// Whether nested counts multiply towards the greatest bound, so that `(a{100}){100}` exceeds it.
    pub nested_counts_multiply: bool,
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
    /// Whether a lookahead takes a quantifier, as in `(?=a)*`.
    pub repeats_lookahead: bool,
    /// Whether a lookbehind takes one.
    pub repeats_lookbehind: bool,
    /// How a quantifier after a change of flags is refused, as in `a(?i)*`.
    pub repeated_flag_change: Refusal,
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
    /// Whether `(?<n>a)|(?<n>b)` is, since no match can have both groups.
    pub branches_share_names: bool,
    /// Whether a pattern with a named group captures only those, so that `(a)(?<n>b)` has one group.
    pub names_stop_plain_groups: bool,

    // Flags.
    /// The letters of `(?i)` and its kin. Longer spellings come first.
    pub flags: &'static [(&'static str, Flags)],
    /// Where a change of flags may stand without a body, as in `a(?i)b|c`, and how far it reaches.
    pub inline_flags: InlineFlags,
    /// Whether a flag may be turned on and off at once, as in `(?i-i:a)`, if it may be named twice.
    pub opposed_flags: bool,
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
    /// What can be a condition beside a group: `(?(?=a)a|b)` and `(?(a+)b|c)` tell.
    pub conditions: Conditions,
    /// Whether `(?(DEFINE)..)` holds groups that are only called.
    pub define_conditions: bool,
    /// Whether `(?(R)a|b)` asks if a call is under way.
    pub recursion_conditions: bool,
    /// Whether `(?(VERSION>=10)a)` compares a number with [`VERSION`].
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
    /// The words of those that the engine parses, and refuses only if it has to compile them.
    pub unimplemented_verbs: &'static [&'static str],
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
        self.all_escapes().find_map(|(listed, escape)| (listed == letter).then_some(escape))
    }

    pub fn stacks_quantifiers(&self) -> bool {
        matches!(
            self.repeat_suffix,
            RepeatSuffix::Quantifier | RepeatSuffix::QuantifierOrPossessive
        )
    }

    pub fn has_opener(&self, meaning: Opener) -> bool {
        self.openers.iter().any(|&(_, listed)| listed == meaning)
    }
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
    ('f', Escape::Char('\x0C')),
    ('d', Escape::Perl(Perl::Digit, false)),
    ('D', Escape::Perl(Perl::Digit, true)),
    ('s', Escape::Perl(Perl::Space, false)),
    ('S', Escape::Perl(Perl::Space, true)),
    ('w', Escape::Perl(Perl::Word, false)),
    ('W', Escape::Perl(Perl::Word, true)),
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

/// The release of PCRE2 that a condition on the version sees.
pub const VERSION: (u32, u32) = (10, 46);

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
