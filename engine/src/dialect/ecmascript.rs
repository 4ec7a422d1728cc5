//! The dialect of ECMAScript 2025, with the `u` flag: its value for each rule.

use super::constructs::WordEdge;
use super::flags::Flag;
use super::grammar::{
    Blanks, BoundaryBraces, ClassSpace, Comments, Conditions, DashBesideClass, Digits, Escape,
    Grammar, IdentityEscapes, IgnoredSpace, InlineFlags, NameCharacters, Notation, Opener,
    PosixClasses, Quoting, Refusal, RepeatSuffix, SetOperations, ahead, behind, one, word,
};
use super::replacing::{EmptyMatches, SplitPoints, TemplateSyntax};
use super::semantics::{
    CaselessPerl, CaselessSet, Folding, InOwnGroup, LineBreaks, LineStartAtEnd, LookbehindLength,
    LookbehindOrder, Loops, Preference, PropertyNames, Semantics, SharedName, SoftEnd, SpaceSet,
    Unspecified, WordSet,
};

pub const GRAMMAR: Grammar = Grammar {
    // Modes.
    outside_flags: true,
    code_units: false,
    legacy_code_units: true,
    notation: Notation::Perl,
    gnu_extensions: false,
    // Escapes.
    escapes: &[
        ('b', word(WordEdge::Either)),
        ('v', Escape::Char('\x0B')),
        ('c', Escape::ControlLetter),
        ('x', Escape::FixedHex(2)),
        ('u', Escape::Utf16(true)),
        ('p', Escape::Property(false)),
        ('P', Escape::Property(true)),
        ('k', Escape::NamedRef("<", false)),
    ],
    identity_escapes: IdentityEscapes::SyntaxCharacters,
    surrogates: true,
    digits: Digits::BackrefOrNul,
    quoting: Quoting::Nowhere,
    bytewise: false,
    longest_braced_hex: None,
    braced_hex_can_be_byte: true,
    boundary_braces: BoundaryBraces::NameIfLetter,
    non_boundary_refuses_name: false,
    bare_property_letter: false,
    sample_properties: "Letter gc=Lu General_Category=Nd Script=Greek sc=Cyrl Script_Extensions=Latin Assigned LC AHex",
    // Ignored text.
    ignored_space: IgnoredSpace::Ascii,
    comments: Comments::None,
    escapes_in_line_comments: false,
    space_within_tokens: false,
    space_in_fixed_hex: false,
    space_in_property_names: false,
    space_before_boundary_name: false,
    space_between_count_digits: false,
    space_before_suffix: false,
    class_space: ClassSpace::Never,
    // Classes.
    set_operations: SetOperations::None,
    empty_classes: true,
    dash_beside_class: DashBesideClass::Error,
    leading_symbol_starts_range: true,
    bare_posix_is_error: false,
    posix_classes: PosixClasses::None,
    bracketed_word_edges: false,
    plain_in_class: "",
    backspace_in_class: true,
    // Quantifiers.
    lone_closer_is_literal: false,
    zero_may_lead_count: true,
    ten_digits_make_count: false,
    nested_counts_multiply: false,
    malformed_count_is_literal: false,
    leading_count_is_literal: false,
    count_without_minimum: false,
    count_without_bounds: false,
    blanks_in_counts: false,
    count_blanks: Blanks::SpaceAndTab,
    blank_for_maximum: false,
    largest_count: u32::MAX,
    oversized_count: Refusal::Unsupported,
    backward_count: Refusal::Invalid,
    repeat_suffix: RepeatSuffix::Nothing,
    repeats_anchors: false,
    repeats_lookahead: false,
    repeats_lookbehind: false,
    repeated_flag_change: Refusal::Invalid,
    repeats_empty_group: true,
    // Groups.
    openers: &[
        ("?=", ahead(false)),
        ("?!", ahead(true)),
        ("?<=", behind(false)),
        ("?<!", behind(true)),
        ("?<", Opener::Named('>')),
        ("?>", Opener::Foreign("atomic groups")),
        ("?(", Opener::Foreign("conditionals")),
    ],
    numbered_calls: false,
    relative_reference_to_pattern: false,
    name_characters: NameCharacters::IdentifierOrDollar,
    references_need_plain_names: false,
    name_starts_with_letter: true,
    longest_name: None,
    duplicate_names: false,
    branches_share_names: true,
    names_stop_plain_groups: false,
    // Flags.
    flags: &[
        ("i", one(Flag::CaseInsensitive)),
        ("m", one(Flag::MultiLine)),
        ("s", one(Flag::DotAll)),
    ],
    inline_flags: InlineFlags::Nowhere,
    opposed_flags: false,
    repeated_flags: false,
    empty_flags: false,
    dangling_flag_minus: true,
    caret_resets_flags: false,
    x_applies_within_flags: false,
    single_x_ends_xx: false,
    unicode_flag_can_change: false,
    // Conditionals.
    conditions: Conditions::Groups,
    define_conditions: false,
    recursion_conditions: false,
    version_conditions: false,
    delimited_number_as_condition: false,
    extra_conditional_branches: false,
    alternatives_in_define: false,
    test_needs_branch: false,
    // Verbs and settings.
    verbs: &[],
    unimplemented_verbs: &[],
    named_verbs: false,
    settings: false,
};

pub const SEMANTICS: Semantics = Semantics {
    // Characters.
    fixed_encoding: true,
    word: WordSet::Ascii,
    space: SpaceSet::WithByteOrderMark,
    unicode_digits: false,
    own_sets: &[],
    folding: Folding::Unicode,
    folding_without_unicode: Folding::Uppercase,
    caseless_perl_classes: CaselessPerl::FoldedWithBoundaries,
    folds_whole_brackets: false,
    unicode_posix_classes: false,
    caseless_posix: CaselessSet::Folded,
    property_names: PropertyNames::Exact,
    caret_negates_property: false,
    properties_need_unicode: false,
    caseless_properties: CaselessSet::Folded,
    folds_negated_properties: true,
    // Lines.
    newline_convention: false,
    dollar_before_final_newline: false,
    dot_stops_at: LineBreaks::Separators,
    line_ends: LineBreaks::Separators,
    crlf_is_one_line_end: false,
    always_multi_line: false,
    multi_line_by_default: false,
    dot_all_by_default: false,
    multi_line_excludes_newline: false,
    line_start_at_end: LineStartAtEnd::Always,
    atomic_newline: true,
    graphemes_see_earlier_text: false,
    non_boundary_in_empty_text: true,
    soft_end: SoftEnd::BeforeOneNewline,
    next_line_byte_is_newline: true,
    // Repeats.
    loops: Loops::OptionalEmptyFails,
    iterations_reset_groups: true,
    skips_empty_groups: false,
    possessive_is_always_greedy: true,
    // References and calls.
    shared_name: SharedName::FirstCaptured,
    forward_named_backrefs: true,
    forward_numbered_backrefs: true,
    backrefs_in_own_group: InOwnGroup::EarlierText,
    unset_backrefs_match: true,
    backrefs_compare_lower_case: false,
    backrefs_keep_byte_length: false,
    calls_to_shared_names: true,
    calls_keep_groups: false,
    endless_recursion_is_error: false,
    // Lookaround and conditions.
    lookbehind_length: LookbehindLength::Any,
    lookbehind_order: LookbehindOrder::Mirrored,
    keep_in_lookaround: Refusal::Invalid,
    nested_absent_groups: true,
    bare_conditional_asserts: false,
    negative_condition_keeps_groups: false,
    // Replacing and splitting.
    template_syntax: TemplateSyntax::DollarTwoDigits,
    empty_matches: EmptyMatches::Each,
    split_points: SplitPoints::NotEmptyAtEdges,

    // Searching.
    stepping_breaks_continuation: false,
    preference: Preference::First,
    unspecified: Unspecified::NOTHING,
};

impl Grammar {
    /// This grammar without `u` or `v`, by the standard's Annex B. Most of its errors are literals.
    pub(super) const fn legacy(self) -> Grammar {
        Grammar {
            code_units: self.legacy_code_units,
            escapes: LEGACY_ESCAPES,
            identity_escapes: IdentityEscapes::Anything,
            digits: Digits::OctalUnlessGroup,
            dash_beside_class: DashBesideClass::Literal,
            lone_closer_is_literal: true,
            malformed_count_is_literal: true,
            repeats_lookahead: true,
            ..self
        }
    }

    /// This grammar with `v` in place of `u`.
    pub(super) const fn with_sets(self) -> Grammar {
        Grammar { set_operations: SetOperations::Strict, ..self }
    }
}

const LEGACY_ESCAPES: &[(char, Escape)] = &[
    ('b', word(WordEdge::Either)),
    ('v', Escape::Char('\x0B')),
    ('c', Escape::ControlLetter),
    ('x', Escape::FixedHex(2)),
    ('u', Escape::Utf16(false)),
    ('k', Escape::NamedRef("<", false)),
];
