//! The rules of meaning: each way in which the dialects differ over what the same syntax matches.
//!
//! The translator knows a dialect only through these.

use super::grammar::Refusal;

/// One value for each rule of meaning.
pub struct Semantics {
    // Characters.
    /// Whether the encoding is fixed for the whole pattern, apart from the Unicode flag: with that
    /// flag off, `.` in a text is then still a character, not a byte.
    pub fixed_encoding: bool,
    /// What `\w` and `\b` take for a word character under Unicode: `²` is one or not.
    pub word: WordSet,
    /// What `\s` matches under Unicode: U+180E is a space or not.
    pub space: SpaceSet,
    /// Whether POSIX classes follow the Unicode flag, so that `[[:alpha:]]` matches `é`.
    pub unicode_posix_classes: bool,
    /// What `i` does to a POSIX class: `(?i)[[:ascii:]]` matches the Kelvin sign or not.
    pub caseless_posix: CaselessSet,
    /// Which names `\p{..}` knows: `Letter`, `alnum` and `Xan` tell.
    pub property_names: PropertyNames,
    /// Whether `\p{^L}` means `\P{L}`.
    pub caret_negates_property: bool,
    /// Whether `\pL` is an error where the units are bytes.
    pub properties_need_unicode: bool,
    /// What `i` does to a property: `(?i)\p{ASCII}` matches the Kelvin sign or not.
    pub caseless_properties: CaselessSet,

    // Lines.
    /// Whether one convention for the whole pattern says what a newline is to `.`, `\N`, `^` and
    /// `$`, rather than the flags in force: with `;` as the line terminator, `\N` then refuses `;`.
    pub newline_convention: bool,
    /// Whether `a$` matches in `"a\n"`.
    pub dollar_before_final_newline: bool,
    /// Whether `(?m)^` matches at the end of `"a\n"`. It is read only where the newline is `\n`.
    pub line_starts_after_final_newline: bool,
    /// Where `\Z` matches: `a\Z` matches in `"a\n\n"` or not.
    pub soft_end: SoftEnd,
    /// Whether `\R` matches the byte 0x85 where the units are bytes.
    pub next_line_byte_is_newline: bool,

    // Repeats.
    /// What stops a loop that consumes nothing: in `"a"`, group 1 of `(a*)*` is `a` or empty.
    pub loops: Loops,
    /// Whether a possessive repeat ignores the `U` flag, so that `(?U)a++` takes all of `"aa"`.
    pub possessive_is_always_greedy: bool,

    // References and calls.
    /// Which group a name means when several have it: `(?<n>a)(?<n>b)\k<n>` matches `aba` or `abb`.
    pub shared_name: SharedName,
    /// Whether a backreference may name a group that comes later, as in `\k<n>(?<n>a)`.
    pub forward_named_backrefs: bool,
    /// Whether a caseless backreference needs text of as many bytes as its group, so that
    /// `(?i)(k)\1` fails on `k` and the Kelvin sign.
    pub backrefs_keep_byte_length: bool,
    /// Whether `(?<n>a)(?<n>b)\g<n>` calls the first group of the name, rather than being an error.
    pub calls_to_shared_names: bool,
    /// Whether what a call captured outlasts it, so that group 1 of `(.)\g<1>` in `"ab"` is `b`.
    pub calls_keep_groups: bool,
    /// Whether a recursion must consume text first and have a way out, so that `(a\g<1>)` is an
    /// error.
    pub endless_recursion_is_error: bool,

    // Lookaround and conditions.
    /// Whether a lookbehind must have a bounded length: `(?<=a+)` is then an error.
    pub bounded_lookbehind: bool,
    /// Whether a lookbehind that must be bounded is tried from its furthest start: the group of
    /// `(?<=(a{1,3}?))b` then takes both letters of `aab`.
    pub lookbehind_starts_furthest: bool,
    /// How `(?=a\K)` is refused.
    pub keep_in_lookaround: Refusal,
    /// Whether a conditional without a branch asserts its condition, so that `(a)?(?(1))` needs the
    /// `a`.
    pub bare_conditional_asserts: bool,
    /// Whether a negative lookaround that is a condition keeps what it captured, so that
    /// `(?(?!(a))b|a)` sets group 1 in `"a"`.
    pub negative_condition_keeps_groups: bool,

    // Searching.
    /// Whether `\G` is off after the search has stepped over an empty match, so that `\G` matches
    /// once in `"ab"`.
    pub stepping_breaks_continuation: bool,
    /// What the dialect's own engine leaves open, such as which text `(?<=(a+))` captures.
    pub unspecified: Unspecified,
}

/// The word characters under Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordSet {
    /// `Alphabetic`, marks, decimal digits, connectors and the two joiners.
    Alphabetic,
    /// Letters, all numbers, non-spacing marks and connectors.
    LettersAndNumbers,
}

/// The spaces under Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpaceSet {
    /// Unicode's `White_Space`.
    WhiteSpace,
    /// Horizontal and vertical space, which adds U+180E.
    HorizontalOrVertical,
}

/// What the `i` flag does to a set that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaselessSet {
    /// The set gains the other cases of its members.
    Folded,
    /// A set of one case stands for all cases: `Lu`, `Ll`, `Lt`, and ASCII's `upper` and `lower`.
    /// Other sets stay as they are.
    CasesMerged,
}

/// A vocabulary for `\p{..}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyNames {
    /// Unicode's long and short names. A bare script means `Script`.
    Standard,
    /// Those, and a few of POSIX's, like `alnum`, which also work with Unicode off.
    StandardAndPosix,
    /// Categories by their short names only, and `L&`, `Xan` and their kin. A bare script means
    /// `Script_Extensions`.
    Abbreviated,
}

/// Where `\Z` matches, apart from the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoftEnd {
    /// Before a newline that ends the haystack.
    BeforeOneNewline,
    /// Wherever only newlines are left.
    BeforeAnyNewlines,
}

/// What keeps a loop from going round forever on empty text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    /// An iteration that consumes nothing is kept, and ends the loop.
    EmptyIterationEnds,
    /// No path passes one choice point twice at one position. If a loop holds something irregular,
    /// or the pattern reads its groups, an empty iteration ends the loop instead.
    NoRevisitWhereRegular,
}

/// Which of several groups with one name a backreference or a condition means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SharedName {
    /// The first that has captured.
    FirstCaptured,
    /// The last in the pattern.
    Last,
}

/// What a dialect's own engine does not promise. Our matchers still always give one answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unspecified {
    /// Each loop may follow either rule for an iteration that consumes nothing.
    pub loop_rule: bool,
    /// A lookbehind of varying length may report any way in which its body matches.
    pub lookbehind_groups: bool,
    /// An attempt that could consume nothing may be left out, and its verbs with it.
    pub hopeless_attempts: bool,
    /// A scan for a likely start may pass over the place between `\r` and `\n`, or land on it.
    pub start_inside_crlf: bool,
    /// A negative lookaround that is a condition may keep or drop the mark that it set.
    pub mark_of_negative_condition: bool,
    /// Calls nested deeper than this may fail.
    pub call_depth: Option<u32>,
}
