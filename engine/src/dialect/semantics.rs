//! The rules of meaning: each way in which the dialects differ over what the same syntax matches.
//!
//! The translator knows a dialect only through these.

use super::grammar::Refusal;
use super::replacing::{EmptyMatches, SplitPoints, TemplateSyntax};
pub use crate::unicode::fold::Folding;
use crate::unicode::set::Set;

/// One value for each rule of meaning.
#[derive(Clone, Copy, Debug)]
pub struct Semantics {
    // Characters.
    /// Whether the encoding is fixed for the whole pattern, apart from the Unicode flag: with that
    /// flag off, `.` in a text is then still a character, not a byte.
    pub fixed_encoding: bool,
    /// What `\w` and `\b` take for a word character under Unicode: `²` is one or not.
    pub word: WordSet,
    /// What `\s` matches under Unicode: U+180E is a space or not.
    pub space: SpaceSet,
    /// Whether `\d` matches the digits of every script under Unicode, such as `٣`.
    pub unicode_digits: bool,
    /// Sets that are not what the other rules make them. Only a profile has any.
    pub own_sets: &'static [OwnSet],
    /// Which characters match each other caselessly under Unicode: `(?i)i` matches `ı` or not.
    pub folding: Folding,
    /// Which do so in a text with Unicode off, if the encoding is fixed.
    pub folding_without_unicode: Folding,
    /// What `i` does to `\w` and its kin: `(?i)\w` matches the Kelvin sign or not, if `\w` does not.
    pub caseless_perl_classes: CaselessPerl,
    /// Whether `i` acts once on all that brackets hold, and on no named class outside them, so that
    /// `(?i)[a-z&&[^A]]` matches `a`.
    pub folds_whole_brackets: bool,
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
    /// Whether `(?i)\P{Lu}` is folded after it is negated, and so matches `A`, unless `v` is on.
    pub folds_negated_properties: bool,

    // Lines.
    /// Whether one convention for the whole pattern says what a newline is to `.`, `\N`, `^` and
    /// `$`, rather than the flags in force: with `;` as the line terminator, `\N` then refuses `;`.
    pub newline_convention: bool,
    /// Whether `a$` matches in `"a\n"`.
    pub dollar_before_final_newline: bool,
    /// What `.` does not match, unless a flag or a setting says otherwise.
    pub dot_stops_at: LineBreaks,
    /// What ends a line for `^`, `$` and `\Z`, likewise.
    pub line_ends: LineBreaks,
    /// Whether those anchors take `\r\n` for one line end, if `\r` is one: `(?m)$` tells.
    pub crlf_is_one_line_end: bool,
    /// Whether `^` and `$` match at each line without any flag.
    pub always_multi_line: bool,
    /// Whether the `m` flag is on until a pattern turns it off.
    pub multi_line_by_default: bool,
    /// Whether the `s` flag is, so that `.` matches a newline.
    pub dot_all_by_default: bool,
    /// Whether the `m` flag keeps `.` and `[^a]` from matching a newline, as `REG_NEWLINE` does.
    pub multi_line_excludes_newline: bool,
    /// Whether `(?m)^` matches at the end of `"a\n"`, and in the empty text.
    pub line_start_at_end: LineStartAtEnd,
    /// Whether `\R` never stops between `\r` and `\n`, so that `\R\n` fails on `"\r\n"`.
    pub atomic_newline: bool,
    /// Whether `\X` goes on with an emoji sequence that began before it: `.\X` on one tells.
    pub graphemes_see_earlier_text: bool,
    /// Whether `\B` matches in the empty text.
    pub non_boundary_in_empty_text: bool,
    /// Where `\Z` matches: `a\Z` matches in `"a\n\n"` or not.
    pub soft_end: SoftEnd,
    /// Whether `\R` matches the byte 0x85 where the units are bytes.
    pub next_line_byte_is_newline: bool,

    // Repeats.
    /// What stops a loop that consumes nothing: in `"a"`, group 1 of `(a*)*` is `a` or empty.
    pub loops: Loops,
    /// Whether each iteration starts with its groups unset, so that `(?:(a)|b)*` on `ab` has none.
    pub iterations_reset_groups: bool,
    /// Whether an optional round of a group that is always empty leaves it unset, as in `()*`.
    pub skips_empty_groups: bool,
    /// Whether a possessive repeat ignores the `U` flag, so that `(?U)a++` takes all of `"aa"`.
    pub possessive_is_always_greedy: bool,

    // References and calls.
    /// Which group a name means when several have it: `(?<n>a)(?<n>b)\k<n>` matches `aba` or `abb`.
    pub shared_name: SharedName,
    /// Whether a backreference may name a group that comes later, as in `\k<n>(?<n>a)`.
    pub forward_named_backrefs: bool,
    /// Whether it may do so by number, as in `\1(a)`.
    pub forward_numbered_backrefs: bool,
    /// What a backreference or a condition inside its own group sees, as in `(a|b\1)+`.
    pub backrefs_in_own_group: InOwnGroup,
    /// Whether a backreference to an unset group matches, so that `(a)?\1b` matches `b`.
    pub unset_backrefs_match: bool,
    /// Whether a caseless backreference compares only lower cases, so that `(?i)(s)\1` fails on `sſ`.
    pub backrefs_compare_lower_case: bool,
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
    /// Which lengths a lookbehind may have: `(?<=a+)` and `(?<=a|bc)` tell.
    pub lookbehind_length: LookbehindLength,
    /// How a lookbehind finds its text: the groups of `(?<=(a{1,2}?)(a{1,2}))` in `aaa` tell.
    pub lookbehind_order: LookbehindOrder,
    /// How `(?=a\K)` is refused.
    pub keep_in_lookaround: Refusal,
    /// Whether `(?~..)` inside another has a meaning. If not, it is not supported.
    pub nested_absent_groups: bool,
    /// Whether a conditional without a branch asserts its condition, so that `(a)?(?(1))` needs the
    /// `a`.
    pub bare_conditional_asserts: bool,
    /// Whether a negative lookaround that is a condition keeps what it captured, so that
    /// `(?(?!(a))b|a)` sets group 1 in `"a"`.
    pub negative_condition_keeps_groups: bool,

    // Replacing and splitting.
    /// How a template refers to a match: `$1` or `\1` is the first group.
    pub template_syntax: TemplateSyntax,
    /// Which empty matches are replaced: `x*` by `-` in `abxd` gives `-a-b-d-` or `-a-b--d-`.
    pub empty_matches: EmptyMatches,
    /// Where a text is split: the empty pattern cuts `ab` into two, three or four pieces.
    pub split_points: SplitPoints,

    // Searching.
    /// Whether `\G` is off after the search has stepped over an empty match, so that `\G` matches
    /// once in `"ab"`.
    pub stepping_breaks_continuation: bool,
    /// Which way to match wins: `(a|ab)(c|bc)` tells, on `ab` and on `abc`.
    pub preference: Preference,
    /// What the dialect's own engine leaves open, such as which text `(?<=(a+))` captures.
    pub unspecified: Unspecified,
}

/// Which way to match wins, among those that start leftmost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// The first, in the order of the alternatives and by the greed of the repeats.
    First,
    /// The first of the longest.
    Longest,
    /// The longest, in which each part is in turn as long as it can be.
    Posix,
}

/// The word characters under Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordSet {
    /// `Alphabetic`, marks, decimal digits, connectors and the two joiners.
    Alphabetic,
    /// Letters, all numbers, non-spacing marks and connectors.
    LettersAndNumbers,
    /// Letters, all numbers and `_`.
    Alphanumeric,
    Ascii,
}

/// The spaces under Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpaceSet {
    /// Unicode's `White_Space`.
    WhiteSpace,
    /// Horizontal and vertical space, which adds U+180E.
    HorizontalOrVertical,
    /// `White_Space` and the four separators from U+001C on.
    WithSeparators,
    /// `White_Space` with the byte-order mark, and without U+0085.
    WithByteOrderMark,
    Ascii,
    /// ASCII's, without the vertical tab, whether Unicode is on or not.
    AsciiWithoutVerticalTab,
}

/// A set that a profile defines for itself.
#[derive(Clone, Debug)]
pub struct OwnSet {
    /// How a pattern writes it: `\w`, `[:punct:]` or `\p{Greek}`. `\b` names the boundary's words.
    pub name: String,
    /// `None` if the engine has no such set.
    pub members: Option<Set>,
}

/// What the `i` flag does to `\w`, `\d` and `\s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaselessPerl {
    Unchanged,
    /// They gain the other cases of their members.
    Folded,
    /// So do the words of `\b`.
    FoldedWithBoundaries,
}

/// The characters that end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineBreaks {
    LineFeed,
    /// That and the carriage return.
    CrAndLf,
    /// Those, U+2028 and U+2029.
    Separators,
    /// Those and U+0085.
    SeparatorsAndNextLine,
    /// Those, the vertical tab and the form feed.
    VerticalSpace,
}

impl LineBreaks {
    pub fn characters(self) -> &'static str {
        match self {
            LineBreaks::LineFeed => "\n",
            LineBreaks::CrAndLf => "\n\r",
            LineBreaks::Separators => "\n\r\u{2028}\u{2029}",
            LineBreaks::SeparatorsAndNextLine => "\n\r\u{2028}\u{2029}\u{85}",
            LineBreaks::VerticalSpace => "\n\r\u{2028}\u{2029}\u{85}\x0B\x0C",
        }
    }
}

/// Whether a line starts at the end of the haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStartAtEnd {
    /// In the empty text, and after a final newline.
    Always,
    InEmptyText,
    Never,
}

/// What a backreference inside its own group does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InOwnGroup {
    /// It compares what the group captured before.
    EarlierText,
    /// The group counts as unset.
    Fails,
    Invalid,
}

/// The lengths that a lookbehind may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookbehindLength {
    Any,
    Bounded,
    /// Each alternative has one length.
    FixedBranches,
    /// The whole has one length, and reads no group of its own.
    Fixed,
}

/// How a lookbehind finds the text that it matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookbehindOrder {
    /// Each alternative is matched forwards from its furthest start, if it is bounded.
    Furthest,
    /// The whole is matched forwards from the nearest start.
    Nearest,
    /// From right to left where that changes only the groups, each of which keeps its rightmost text.
    Backward,
    /// From right to left in everything, so that a backreference reads a group on its right.
    Mirrored,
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
    /// Unicode's names, spelled exactly. A script needs `Script=` or `scx=` before it.
    Exact,
    /// Categories by their short names and scripts by their long ones, spelled exactly. `C` leaves
    /// out what is unassigned.
    CategoriesAndScripts,
    /// Categories by either name, scripts by their long ones, `ASCII` and `Assigned`, in any case
    /// and spacing.
    LooseCategoriesAndScripts,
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
    /// An optional iteration that consumes nothing fails.
    OptionalEmptyFails,
    /// An optional iteration that consumes nothing is kept, and ends the repeat, even a counted one.
    OptionalEmptyEnds,
    /// So does a required one.
    AnyEmptyEnds,
}

/// Which of several groups with one name a backreference or a condition means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SharedName {
    /// The first that has captured.
    FirstCaptured,
    /// The last in the pattern.
    Last,
    /// The last whose text comes next.
    LastThatMatches,
}

impl Semantics {
    /// What the profile makes of the set that is written as `name`, if it defines that.
    pub fn own_set(&self, name: impl FnOnce() -> String) -> Option<&'static Option<Set>> {
        if self.own_sets.is_empty() {
            return None;
        }
        let name = name();
        self.own_sets.iter().find(|set| set.name == name).map(|set| &set.members)
    }
}

/// What a dialect's own engine does not promise. Our matchers still always give one answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unspecified {
    /// Each loop may follow either rule for an iteration that consumes nothing.
    pub loop_rule: bool,
    /// Each repeat may follow any of the three rules by which an empty iteration is kept and ends it.
    pub end_of_empty_repeats: bool,
    /// One character may match several caselessly, as `ß` does `ss`. The model then has no answer.
    pub multi_character_folding: bool,
    /// Something atomic in a lookbehind may stop where that ends. The model then has no answer.
    pub atomic_in_lookbehind: bool,
    /// An empty iteration may go on if it changed a group that is read. The model then has no answer.
    pub empty_iterations_that_capture: bool,
    /// It takes some patterns that these rules call invalid, with a meaning of its own.
    pub invalid_patterns: bool,
    /// A lookbehind of varying length may report any way in which its body matches.
    pub lookbehind_groups: bool,
    /// An attempt that could consume nothing may be left out, and its verbs with it.
    pub hopeless_attempts: bool,
    /// A scan for a likely start may pass over the place between `\r` and `\n`, or land on it.
    pub start_inside_crlf: bool,
    /// A negative lookaround that is a condition may keep or drop the mark that it set.
    pub mark_of_negative_condition: bool,
    /// After an empty match, replacing may step between the halves of a surrogate pair. The model
    /// then has no answer.
    pub step_inside_pair: bool,
    /// Calls nested deeper than this may fail.
    pub call_depth: Option<u32>,
}

impl Unspecified {
    pub const NOTHING: Unspecified = Unspecified {
        loop_rule: false,
        end_of_empty_repeats: false,
        multi_character_folding: false,
        atomic_in_lookbehind: false,
        empty_iterations_that_capture: false,
        invalid_patterns: false,
        lookbehind_groups: false,
        hopeless_attempts: false,
        start_inside_crlf: false,
        mark_of_negative_condition: false,
        step_inside_pair: false,
        call_depth: None,
    };
}
