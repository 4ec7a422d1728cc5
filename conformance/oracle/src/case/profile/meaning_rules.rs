//! The rules of meaning.

use rexam_engine::internals::dialect::grammar::Refusal;
use rexam_engine::internals::dialect::semantics::{
    CaselessPerl, CaselessSet, Folding, InOwnGroup, LineBreaks, LineStartAtEnd, LookbehindLength,
    LookbehindOrder, Loops, Preference, PropertyNames, SharedName, SoftEnd, SpaceSet, WordSet,
};

use super::rule::{Rule, TinyCase, field_rules, validity_rules};

const BREAKS: &str = "a\nb\rc\u{2028}d\u{85}e\x0Bf";

/// Small and large counts, since some engines write only the small ones out.
const EMPTY_ROUNDS: [TinyCase; 10] = [
    ("(?:^a*){2}", "a"),
    ("(?:^|a){2}b", "ab"),
    ("(a*)*", "aa"),
    ("(a*)*", "b"),
    ("(?:|a)*", "aa"),
    ("(a*)*(?!b)", "aa"),
    ("(|a){0,2}b", "ab"),
    ("(|a){2}b", "ab"),
    ("(|a){0,12}b", "ab"),
    ("(|a){12}b", "ab"),
];

const LOOKBEHIND_GROUPS: [TinyCase; 4] = [
    ("(?<=(a{1,3}))b", "aaab"),
    ("(?<=(a{1,3}?))b", "aaab"),
    ("(?<=(.){2})c", "abc"),
    ("(?<=(ba)|(a))c", "bac"),
];

pub fn all() -> Vec<Rule> {
    [characters(), lines(), repeats(), references(), lookaround(), validity()]
        .into_iter()
        .flatten()
        .collect()
}

fn characters() -> Vec<Rule> {
    field_rules! {
        semantics.word: [(r"\w", "é"), (r"\w", "²"), (r"\w", "\u{301}"), (r"\w", "\u{200D}"), (r"\w", "\u{903}")] {
            WordSet::Alphabetic => r"`\w` has what is alphabetic, marks, digits, connectors and joiners",
            WordSet::LettersAndNumbers => r"`\w` has letters, all numbers, non-spacing marks and connectors",
            WordSet::Alphanumeric => r"`\w` has letters, all numbers and `_`",
            WordSet::Ascii => r"`\w` has only ASCII",
        }
        semantics.space: [(r"\s", "\u{180E}"), (r"\s", "\x1C"), (r"\s", "\u{FEFF}"), (r"\s", "\u{2003}"), (r"\s", "\x0B")] {
            SpaceSet::WhiteSpace => r"`\s` is Unicode's White_Space",
            SpaceSet::HorizontalOrVertical => r"`\s` is Unicode's White_Space and U+180E",
            SpaceSet::WithSeparators => r"`\s` is Unicode's White_Space and U+001C to U+001F",
            SpaceSet::WithByteOrderMark => r"`\s` is Unicode's White_Space with U+FEFF and without U+0085",
            SpaceSet::Ascii => r"`\s` has only ASCII",
            SpaceSet::AsciiWithoutVerticalTab => r"`\s` has only ASCII, and no vertical tab",
        }
        semantics.unicode_digits: [(r"\d", "٣")] {
            true => r"`\d` has the digits of every script",
            false => r"`\d` has only ASCII",
        }
        semantics.folding: [("(?i)é", "É"), ("(?i)k", "\u{212A}"), ("(?i)i", "ı"), ("(?i)ω", "\u{2126}"), ("(?i)s", "ſ")] {
            Folding::Unicode => "`(?i)` follows Unicode's simple case folding",
            Folding::Dotless => "`(?i)` follows Unicode's simple folding, and `i` also matches `ı` and `İ`",
            Folding::Ascii => "`(?i)` folds only ASCII",
            Folding::Restricted => "`(?i)` never matches ASCII with anything beyond it",
            Folding::Uppercase => "`(?i)` compares upper cases, and never leads into ASCII",
            Folding::Lowercase => "`(?i)` compares lower cases",
        }
        semantics.unspecified.multi_character_folding: [("(?i)ß", "ss")] {
            false => "`(?i)ß` does not match `ss`",
            true => "`(?i)ß` may match `ss`, so the model has no answer on such text",
        }
        semantics.caseless_perl_classes: [(r"(?i)\w", "\u{212A}"), (r"(?i)\b", "\u{212A}")] {
            CaselessPerl::Unchanged => r"`(?i)` does not change `\w`",
            CaselessPerl::Folded => r"`(?i)\w` has the other cases of its members",
            CaselessPerl::FoldedWithBoundaries => r"`(?i)` gives `\w` and `\b` the other cases of their members",
        }
        semantics.folds_whole_brackets: [(r"(?i)\p{Lu}", "a"), (r"(?i)[\P{Lu}]", "A"), ("(?i)[a-z&&[^A]]", "a")] {
            false => "`(?i)` acts on each item of a class",
            true => r"`(?i)` acts once on all that brackets hold, and not on a bare `\p{Lu}`",
        }
        semantics.unicode_posix_classes: [("[[:alpha:]]", "é")] {
            true => "POSIX classes follow Unicode",
            false => "POSIX classes have only ASCII",
        }
        semantics.caseless_posix: [("(?i)[[:ascii:]]", "\u{212A}")] {
            CaselessSet::Folded => "`(?i)` gives a POSIX class the other cases of its members",
            CaselessSet::CasesMerged => "`(?i)` changes no POSIX class but ASCII's `upper` and `lower`",
        }
        semantics.property_names: [(r"\p{Letter}", "a"), (r"\p{alnum}", "a"), (r"\p{Xan}", "a"), (r"\p{Greek}", "α\u{342}"), (r"\p{sc=Greek}", "α"), (r"\p{lu}", "A")] {
            PropertyNames::Standard => r"`\p{..}` takes Unicode's names, and a bare script is `Script`",
            PropertyNames::StandardAndPosix => r"`\p{..}` takes Unicode's names and some of POSIX's",
            PropertyNames::Abbreviated => r"`\p{..}` takes short names, and a bare script is `Script_Extensions`",
            PropertyNames::Exact => r"`\p{..}` takes Unicode's names spelled exactly, and no bare script",
            PropertyNames::CategoriesAndScripts => r"`\p{..}` takes only categories and scripts, and `C` has nothing unassigned",
            PropertyNames::LooseCategoriesAndScripts => r"`\p{..}` takes categories, scripts, `ASCII` and `Assigned`, in any spelling",
        }
        semantics.caseless_properties: [(r"(?i)\p{Lu}", "ĸ"), (r"(?i)\p{ASCII}", "\u{212A}")] {
            CaselessSet::Folded => "`(?i)` gives a property the other cases of its members",
            CaselessSet::CasesMerged => "`(?i)` makes `Lu`, `Ll` and `Lt` one set, and changes no other property",
        }
        semantics.folds_negated_properties: [(r"(?i)\P{Lu}", "Aa")] {
            false => r"`(?i)\P{Lu}` is folded before it is negated",
            true => r"`(?i)\P{Lu}` is folded after it is negated, and so matches `A`",
        }
    }
}

fn lines() -> Vec<Rule> {
    field_rules! {
        semantics.dot_all_by_default: [(".", "\n")] {
            false => r"`.` matches `\n` only under a flag",
            true => r"`.` matches `\n` unless a flag is turned off",
        }
        semantics.multi_line_excludes_newline: [("(?m)[^a]", "\n")] {
            false => r"`[^a]` matches `\n` whatever the flags",
            true => r"the flag for lines keeps `.` and `[^a]` from matching `\n`",
        }
        semantics.multi_line_by_default: [("^b", "a\nb"), ("(?-m:^b)", "a\nb")] {
            false => "the flag for lines is off at first",
            true => "`^` and `$` match at each line unless a flag is turned off",
        }
        semantics.always_multi_line: [("^b", "a\nb"), ("(?-m:^b)", "a\nb")] {
            false => "`^` and `$` match at each line only under a flag",
            true => "`^` and `$` always match at each line",
        }
        semantics.dollar_before_final_newline: [("a$", "a\n")] {
            true => "`$` also matches before a final newline",
            false => "`$` matches only at the very end",
        }
        semantics.dot_stops_at: [(".+", BREAKS)] {
            LineBreaks::LineFeed => r"`.` matches all but `\n`",
            LineBreaks::CrAndLf => r"`.` matches all but `\n` and `\r`",
            LineBreaks::Separators => r"`.` matches all but `\n`, `\r`, U+2028 and U+2029",
            LineBreaks::SeparatorsAndNextLine => r"`.` matches all but `\n`, `\r`, U+0085, U+2028 and U+2029",
            LineBreaks::VerticalSpace => "`.` matches all but vertical space",
        }
        semantics.line_ends: [("(?m)^[a-f]", BREAKS), ("(?m)[a-f]$", BREAKS)] {
            LineBreaks::LineFeed => r"only `\n` ends a line",
            LineBreaks::CrAndLf => r"`\n` and `\r` end a line",
            LineBreaks::Separators => r"`\n`, `\r`, U+2028 and U+2029 end a line",
            LineBreaks::SeparatorsAndNextLine => r"`\n`, `\r`, U+0085, U+2028 and U+2029 end a line",
            LineBreaks::VerticalSpace => "all vertical space ends a line",
        }
        semantics.crlf_is_one_line_end: [("(?m)$", "a\r\nb")] {
            false => r"`\r\n` is not one line end",
            true => r"`\r\n` is one line end",
        }
        semantics.line_start_at_end: [("(?m)^", "a\n"), ("(?m)^", "")] {
            LineStartAtEnd::Always => "`(?m)^` matches after a final newline",
            LineStartAtEnd::InEmptyText => "`(?m)^` does not match after a final newline",
            LineStartAtEnd::Never => "`(?m)^` never matches at the end, even of the empty text",
        }
        semantics.soft_end: [(r"a\Z", "a\n\n")] {
            SoftEnd::BeforeOneNewline => r"`\Z` matches before one final newline",
            SoftEnd::BeforeAnyNewlines => r"`\Z` matches before any number of final newlines",
        }
        semantics.atomic_newline: [(r"\R\n", "\r\n")] {
            true => r"`\R` never stops between `\r` and `\n`",
            false => r"`\R` can stop between `\r` and `\n`",
        }
        semantics.graphemes_see_earlier_text: [(r".\X", "☠\u{200D}♣")] {
            false => r"`\X` takes no emoji sequence to have begun before it",
            true => r"`\X` goes on with an emoji sequence that began before it",
        }
        semantics.non_boundary_in_empty_text: [(r"\B", "")] {
            true => r"`\B` matches in the empty text",
            false => r"`\B` does not match in the empty text",
        }
        semantics.stepping_breaks_continuation: [(r"\G", "ab")] {
            true => r"`\G` is off once the search has stepped over an empty match",
            false => r"`\G` matches wherever a search starts",
        }
    }
}

fn repeats() -> Vec<Rule> {
    field_rules! {
        semantics.preference: [("a|ab", "ab"), ("(a|ab)(c|bc)", "abc"), (r"a*\(ab\)*", "aab")] {
            Preference::First => "the first alternative that leads to a match is taken",
            Preference::Longest => "the longest match is taken, with the groups of the first way to it",
            Preference::Posix => "the longest match is taken, and each part of it is in turn the longest",
        }
        semantics.loops: EMPTY_ROUNDS {
            Loops::EmptyIterationEnds => "an empty iteration is kept, and ends a loop that has no bound",
            Loops::NoRevisitWhereRegular => "no path through a loop passes one choice twice at one position",
            Loops::OptionalEmptyFails => "an optional iteration that is empty fails",
            Loops::OptionalEmptyEnds => "an optional iteration that is empty is kept, and ends any repeat",
            Loops::AnyEmptyEnds => "an empty iteration is kept and ends any repeat, even before its minimum",
        }
        semantics.unspecified.loop_rule: EMPTY_ROUNDS {
            false => "a loop does not mix Perl's and regex's rules for an empty iteration",
            true => "each loop may follow Perl's or regex's rule for an empty iteration",
        }
        semantics.unspecified.end_of_empty_repeats: EMPTY_ROUNDS {
            false => "every counted repeat treats an empty iteration alike",
            true => "an empty iteration may or may not end a counted repeat",
        }
        semantics.unspecified.empty_iterations_that_capture: [(r"(?:()|())*\1\2", "a")] {
            false => "an iteration is empty whatever it captured",
            true => "an empty iteration that sets a group which is read may go on, so the model has no answer",
        }
        semantics.iterations_reset_groups: [("(?:(a)|b)*", "ab")] {
            false => "a group keeps its text through later iterations",
            true => "each iteration starts with its groups unset",
        }
        semantics.skips_empty_groups: [("()*", "a")] {
            false => "`()*` follows the rule for empty iterations",
            true => "`()*` leaves its group unset",
        }
        semantics.possessive_is_always_greedy: [("(?U)a++", "aa")] {
            true => "`(?U)` does not change a possessive repeat",
            false => "`(?U)` makes a possessive repeat lazy",
        }
    }
}

fn references() -> Vec<Rule> {
    field_rules! {
        semantics.shared_name: [(r"(?<n>a)(?<n>b)\k<n>", "aba abb")] {
            SharedName::FirstCaptured => "a name that groups share means the first that has captured",
            SharedName::Last => "a name that groups share means the last",
            SharedName::LastThatMatches => "a name that groups share means the last whose text comes next",
        }
        semantics.backrefs_in_own_group: [(r"(a|b\1)+", "aba")] {
            InOwnGroup::EarlierText => "a backreference inside its group sees the group's earlier text",
            InOwnGroup::Fails => "inside a group, a reference to it finds it unset",
            InOwnGroup::Invalid => "a backreference inside its group is an error",
        }
        semantics.unset_backrefs_match: [(r"(a)?\1b", "b")] {
            false => "a backreference to an unset group fails",
            true => "a backreference to an unset group matches the empty text",
        }
        semantics.backrefs_compare_lower_case: [(r"(?i)(σ)\1", "σς")] {
            false => "a caseless backreference folds as a literal does",
            true => "a caseless backreference compares lower cases",
        }
        semantics.backrefs_keep_byte_length: [
            (r"(?i)(k)\1", "k\u{212A}"), (r"(?i)(Ⱥ)\1", "Ⱥⱥ"), (r"(?i)(ⱥ)\1", "ⱥȺ-"),
        ] {
            false => "a caseless backreference may match text of another length in bytes",
            true => "a caseless backreference needs text of the same length in bytes",
        }
        semantics.calls_keep_groups: [(r"(.)\g<1>", "ab"), ("(.)(?1)", "ab")] {
            false => "a call forgets what it captured",
            true => "a call keeps what it captured",
        }
        semantics.nested_absent_groups: [("(?~(?~))", "a")] {
            true => "an absent group may stand inside another",
            false => "an absent group inside another has a meaning that the model lacks",
        }
        semantics.bare_conditional_asserts: [("(a)?(?(1))b", "b")] {
            false => "a conditional without a branch always matches",
            true => "a conditional without a branch asserts its condition",
        }
        semantics.negative_condition_keeps_groups: [("(?(?!(a))b|a)", "a"), ("(?((?!(a)))b|a)", "a")] {
            false => "a negative lookaround that is a condition captures nothing",
            true => "a negative lookaround that is a condition keeps what it captured",
        }
    }
}

fn lookaround() -> Vec<Rule> {
    field_rules! {
        semantics.lookbehind_length: [("(?<=(?:ab|c)+)d", "abd"), ("(?<=a{1,2})b", "ab"), ("(?<=a|bc)d", "bcd")] {
            LookbehindLength::Any => "a lookbehind may have any length",
            LookbehindLength::Bounded => "a lookbehind must have a bounded length",
            LookbehindLength::FixedBranches => "each alternative of a lookbehind must have one length",
            LookbehindLength::Fixed => "a lookbehind must have one length",
        }
        semantics.lookbehind_order: LOOKBEHIND_GROUPS {
            LookbehindOrder::Furthest => "a bounded lookbehind tries the longest text first",
            LookbehindOrder::Nearest => "a lookbehind tries the shortest text first",
            LookbehindOrder::Backward => "a lookbehind runs backwards, and a group keeps its rightmost text",
            LookbehindOrder::Mirrored => "a lookbehind runs backwards, and a group keeps its leftmost text",
        }
        semantics.unspecified.lookbehind_groups: LOOKBEHIND_GROUPS {
            false => "a lookbehind always tries its texts in one order",
            true => "a lookbehind of varying length may report any way in which it matches",
        }
        semantics.unspecified.atomic_in_lookbehind: [("(?<=b(?>a{0,2}))a", "baa")] {
            false => "an atomic group in a lookbehind also takes text beyond its end",
            true => "an atomic group in a lookbehind may stop at its end, so the model has no answer",
        }
        semantics.keep_in_lookaround: [(r"(?=a\K)", "b")] {
            Refusal::Invalid => r"`\K` in a lookaround is an error",
            Refusal::Unsupported => r"`\K` in a lookaround has a meaning that the model lacks",
        }
    }
}

fn validity() -> Vec<Rule> {
    validity_rules! {
        semantics.caret_negates_property = true for (r"\p{^L}", "a1");
        semantics.forward_named_backrefs = true for (r"(?:\k<n>|b)(?<n>a)", "ba");
        semantics.forward_numbered_backrefs = true for (r"(?:\1|b)(a)", "ba");
        semantics.calls_to_shared_names = true for (r"(?<n>a)(?<n>b)\g<n>", "aba");
        semantics.endless_recursion_is_error = false for (r"(a\g<1>)", "aa");
    }
}
