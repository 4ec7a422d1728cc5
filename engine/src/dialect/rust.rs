//! The dialect of the `regex` crate: its value for each rule.

use super::constructs::WordEdge;
use super::flags::Flag;
use super::grammar::{
    Blanks, BoundaryBraces, ClassSpace, Comments, Digits, Escape, Grammar, NameCharacters, Opener,
    Refusal, RepeatSuffix, one, word,
};
use super::semantics::{
    CaselessSet, Loops, PropertyNames, Semantics, SharedName, SoftEnd, SpaceSet, Unspecified,
    WordSet,
};

pub const GRAMMAR: Grammar = Grammar {
    // Escapes.
    escapes: &[
        ('b', Escape::BracedBoundary),
        ('<', word(WordEdge::Start)),
        ('>', word(WordEdge::End)),
        ('v', Escape::Char('\x0B')),
        ('x', Escape::Hex(2)),
        ('u', Escape::Hex(4)),
        ('U', Escape::Hex(8)),
    ],
    escapes_any_symbol: false,
    digits: Digits::Nothing,
    quoting: false,
    bytewise: false,
    longest_braced_hex: None,
    braced_hex_can_be_byte: false,
    boundary_braces: BoundaryBraces::NameIfLetter,
    non_boundary_refuses_name: false,
    sample_properties: "Letter gc=Lu sc!=Greek IsGreek Assigned gcb=Extend wb=Numeric sb=Upper",
    // Ignored text.
    is_space: char::is_whitespace,
    comments: Comments::None,
    space_within_tokens: true,
    space_in_fixed_hex: true,
    space_in_property_names: true,
    space_before_boundary_name: false,
    space_between_count_digits: true,
    class_space: ClassSpace::WithX,
    // Classes.
    set_operations: true,
    leading_symbol_starts_range: false,
    bare_posix_is_error: false,
    unknown_posix_is_error: false,
    bracketed_word_edges: false,
    plain_in_class: "",
    backspace_in_class: false,
    // Quantifiers.
    malformed_count_is_literal: false,
    leading_count_is_literal: false,
    count_without_minimum: false,
    count_without_bounds: false,
    blanks_in_counts: true,
    count_blanks: Blanks::AllWhiteSpace,
    blank_for_maximum: false,
    largest_count: u32::MAX,
    oversized_count: Refusal::Invalid,
    backward_count: Refusal::Invalid,
    repeat_suffix: RepeatSuffix::Quantifier,
    repeats_anchors: true,
    repeats_lookaround: false,
    repeats_empty_group: true,
    // Groups.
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
    numbered_calls: false,
    relative_reference_to_pattern: false,
    name_characters: NameCharacters::WordDotsAndBrackets,
    references_need_plain_names: false,
    name_starts_with_letter: true,
    longest_name: None,
    duplicate_names: false,
    // Flags.
    flags: &[
        ("i", one(Flag::CaseInsensitive)),
        ("m", one(Flag::MultiLine)),
        ("s", one(Flag::DotAll)),
        ("x", one(Flag::Extended)),
        ("U", one(Flag::SwapGreed)),
        ("u", one(Flag::Unicode)),
        ("R", one(Flag::Crlf)),
    ],
    repeated_flags: false,
    empty_flags: false,
    dangling_flag_minus: false,
    caret_resets_flags: false,
    x_applies_within_flags: false,
    single_x_ends_xx: false,
    unicode_flag_can_change: true,
    // Conditionals.
    any_pattern_as_condition: true,
    recursion_conditions: false,
    version_conditions: false,
    delimited_number_as_condition: true,
    extra_conditional_branches: true,
    alternatives_in_define: true,
    test_needs_branch: true,
    // Verbs and settings.
    verbs: &[],
    named_verbs: false,
    settings: false,
};

pub const SEMANTICS: Semantics = Semantics {
    // Characters.
    fixed_encoding: false,
    word: WordSet::Alphabetic,
    space: SpaceSet::WhiteSpace,
    unicode_posix_classes: false,
    caseless_posix: CaselessSet::Folded,
    property_names: PropertyNames::Standard,
    caret_negates_property: false,
    properties_need_unicode: true,
    caseless_properties: CaselessSet::Folded,
    // Lines.
    newline_convention: false,
    dollar_before_final_newline: false,
    line_starts_after_final_newline: true,
    soft_end: SoftEnd::BeforeAnyNewlines,
    next_line_byte_is_newline: false,
    // Repeats.
    loops: Loops::NoRevisitWhereRegular,
    possessive_is_always_greedy: false,
    // References and calls.
    shared_name: SharedName::Last,
    forward_named_backrefs: false,
    backrefs_keep_byte_length: true,
    calls_to_shared_names: false,
    calls_keep_groups: true,
    endless_recursion_is_error: true,
    // Lookaround and conditions.
    bounded_lookbehind: false,
    lookbehind_starts_furthest: false,
    keep_in_lookaround: Refusal::Unsupported,
    bare_conditional_asserts: true,
    negative_condition_keeps_groups: false,
    // Searching.
    stepping_breaks_continuation: true,
    unspecified: Unspecified {
        loop_rule: false,
        lookbehind_groups: false,
        hopeless_attempts: false,
        start_inside_crlf: false,
        mark_of_negative_condition: false,
        call_depth: None,
    },
};
