//! The rules of syntax that are one field of the grammar each.

use rexam_engine::internals::dialect::grammar::{
    Blanks, BoundaryBraces, ClassSpace, Comments, Conditions, DashBesideClass, Digits,
    IdentityEscapes, IgnoredSpace, InlineFlags, NameCharacters, PosixClasses, Quoting, Refusal,
    RepeatSuffix, SetOperations,
};

use super::rule::{Rule, field_rules, validity_rules};

pub fn all() -> Vec<Rule> {
    [escapes(), ignored_text(), classes(), quantifiers(), groups(), validity()]
        .into_iter()
        .flatten()
        .collect()
}

fn escapes() -> Vec<Rule> {
    field_rules! {
        grammar.identity_escapes: [(r"\-", "-"), (r"\é", "é"), (r"\j", "j")] {
            IdentityEscapes::SyntaxCharacters => "only a character of the syntax can be escaped",
            IdentityEscapes::AsciiSymbols => "any symbol of ASCII can be escaped",
            IdentityEscapes::AnySymbol => "anything but a letter or digit of ASCII can be escaped",
            IdentityEscapes::AnyUnknown => r"an unknown escape like `\j` is that character",
        }
        grammar.digits: [(r"(a)\1", "aa"), (r"\0", "\0"), (r"\101", "A"), (r"\011", "\t"), (r"\0101", "A\x081"), (r"\11", "\t"), (r"\1", "\x01")] {
            Digits::Nothing => "there are no backreferences or octal escapes",
            Digits::Backref => "a backslash and digits are always a backreference",
            Digits::BackrefOrOctal => r"`\11` is an octal code unless eleven groups come before it",
            Digits::BackrefOrNul => r"a backslash and digits are a backreference, but for `\0`",
            Digits::OctalUnlessGroup => r"`\1` is an octal code unless the pattern has that group",
            Digits::OctalIfThreeDigits => "an octal code has three digits or a leading zero",
            Digits::OctalAfterZero => r"an octal code is a zero and up to three digits, like `\0101`",
            Digits::Octal => "there are octal escapes, and no backreferences",
        }
        grammar.quoting: [(r"\Q.\E", "a."), (r"[\Q]\E]", "]")] {
            Quoting::Nowhere => r"`\Q..\E` does not quote",
            Quoting::OutsideClasses => r"`\Q..\E` quotes outside classes",
            Quoting::Anywhere => r"`\Q..\E` quotes anywhere",
        }
        grammar.gnu_extensions: [(r"\w\>\'", "ab"), (r"\`\(a\|\)b\+", "ab"), (r"(a|)\1a**", "aa")] {
            true => r"in POSIX's syntax, `\w`, `a|` and the other extensions of GNU are promised",
            false => "what POSIX leaves undefined is open",
        }
        grammar.code_units: [("^.$", "😀"), ("😀?a", "a"), ("[^a]", "😀")] {
            false => "a pattern and a text are made of whole characters",
            true => "a pattern and a text are made of the units of UTF-16",
        }
        grammar.legacy_code_units: [("(?-u)😀?a", "a")] {
            true => "without the flag `u`, a pattern is made of the units of UTF-16",
            false => "without the flag `u`, a pattern is still made of whole characters",
        }
        grammar.longest_braced_hex: [(r"\x{000000041}", "A")] {
            None => r"`\x{..}` takes any number of digits",
            Some(8) => r"`\x{..}` takes at most eight digits",
        }
        grammar.bare_property_letter: [(r"\pL", "a")] {
            true => r"`\pL` is `\p{L}`",
            false => "a property needs its braces",
        }
        grammar.boundary_braces: [(r"\b{!}", "a{!}")] {
            BoundaryBraces::NameIfLetter => r"braces after `\b` hold a name only if a letter comes first",
            BoundaryBraces::NameUnlessCount => r"braces after `\b` hold a name unless they hold a count",
        }
    }
}

fn ignored_text() -> Vec<Rule> {
    field_rules! {
        grammar.ignored_space: [("(?x)a\x0Cb", "ab"), ("(?x)a\x0Bb", "ab"), ("(?x)a\u{200E}b", "ab"), ("(?x)a\u{3000}b", "ab")] {
            IgnoredSpace::Common => "`(?x)` ignores spaces, tabs, line feeds and carriage returns",
            IgnoredSpace::CommonAndFormFeed => "`(?x)` ignores ASCII's white space but the vertical tab",
            IgnoredSpace::Ascii => "`(?x)` ignores ASCII's white space",
            IgnoredSpace::Pattern => "`(?x)` ignores Unicode's Pattern_White_Space",
            IgnoredSpace::Unicode => "`(?x)` ignores Unicode's White_Space",
        }
        grammar.comments: [("a(?#c)b", "ab"), (r"a(?#\))b", "ab")] {
            Comments::None => "`(?#..)` is no comment",
            Comments::Plain => "`(?#..)` is a comment that ends at the first `)`",
            Comments::Escapable => r"`(?#..)` is a comment that can hold `\)`",
        }
        grammar.escapes_in_line_comments: [("(?x)a#\\\nb", "ab")] {
            true => "a `#` comment goes on past a line end that follows a backslash",
            false => "a `#` comment ends with its line",
        }
        grammar.space_within_tokens: [("(?x)( ?:a)", "a"), ("(?x)a{1 ,2}", "aa")] {
            true => "ignored text may stand inside a count or a group's opening",
            false => "ignored text may stand only between tokens",
        }
        grammar.space_before_suffix: [("(?x)a{1,2} ?", "aa"), ("a+(?#)?", "aa")] {
            true => "ignored text may part a quantifier from its `?`",
            false => "the `?` of a lazy quantifier must follow it at once",
        }
        grammar.space_before_boundary_name: [(r"(?x)\b {start}a", "a")] {
            true => r"`(?x)\b {start}` is `\b{start}`",
            false => r"the name must follow `\b` at once",
        }
        grammar.space_between_count_digits: [("(?x)a{0 2}", "aa")] {
            true => "`(?x)a{1 0}` is `a{10}`",
            false => "the digits of a count must stand together",
        }
        grammar.class_space: [("(?x)[a b]", " "), ("(?xx)[a b]", " ")] {
            ClassSpace::Never => "white space in a class always counts",
            ClassSpace::WithX => "`(?x)` ignores white space in a class",
            ClassSpace::WithXx => "`(?xx)` ignores blanks in a class",
        }
    }
}

fn classes() -> Vec<Rule> {
    field_rules! {
        grammar.set_operations: [("[ab&&b]", "ab&"), ("[a[b]]", "b]"), ("[ab~~b]", "ab~")] {
            SetOperations::None => "classes do not nest, and have no operators",
            SetOperations::Intersection => "classes nest, and `&&` intersects them",
            SetOperations::All => "classes nest, and have `&&`, `--` and `~~`",
        }
        grammar.empty_classes: [("[]a]", "a"), ("[^]", "a")] {
            true => "`[]` matches nothing, and `[^]` anything",
            false => "a `]` that comes first in a class is a member",
        }
        grammar.dash_beside_class: [(r"[\d-a]", "-"), (r"[a-\d]", "-")] {
            DashBesideClass::Error => r"`[\d-a]` is an error",
            DashBesideClass::LiteralAfter => r"`[\d-a]` has a dash, and `[a-\d]` is an error",
            DashBesideClass::Literal => r"`[\d-a]` and `[a-\d]` have a dash",
        }
        grammar.leading_symbol_starts_range: [("[]-a]", "^"), ("[--a]", "0")] {
            true => "a leading `]` or `-` in a class can start a range",
            false => "a leading `]` or `-` in a class starts no range",
        }
        grammar.posix_classes: [("[[:digit:]]", "1d]"), ("[[:nope:]]", "n]"), ("[[:a]b:]", "ab:]")] {
            PosixClasses::None => "there are no POSIX classes",
            PosixClasses::KnownNames => "a POSIX class with an unknown name is plain characters",
            PosixClasses::AnyName => "a POSIX class with an unknown name is an error",
            PosixClasses::AnyText => "all from `[:` to the next `:]` must be a POSIX class",
        }
        grammar.bracketed_word_edges: [("[[:<:]]a", "a ba")] {
            true => "`[[:<:]]` and `[[:>:]]` are the edges of a word",
            false => "`[[:<:]]` is not the start of a word",
        }
        grammar.plain_in_class: [(r"[\g]", "g"), (r"[\A]", "A")] {
            "" => "an assertion or a reference is an error in a class",
            "gk" => r"`[\g]` and `[\k]` match those letters",
            "kAzBKGR<>" => r"`[\A]` and its kin match those letters",
        }
    }
}

fn quantifiers() -> Vec<Rule> {
    field_rules! {
        grammar.zero_may_lead_count: [("a{02}", "aa")] {
            true => "`a{02}` is `a{2}`",
            false => "`a{02}` is no count",
        }
        grammar.ten_digits_make_count: [("a{9876543210}", "a{9876543210}")] {
            false => "where no zero may lead a count, `a{9876543210}` is none either",
            true => "`a{9876543210}` is a count, though too large a one",
        }
        grammar.count_without_minimum: [("a{,2}", "aa")] {
            true => "`a{,2}` is `a{0,2}`",
            false => "`a{,2}` is no count",
        }
        grammar.count_without_bounds: [("a{,}", "aa")] {
            true => "`a{,}` is `a*`",
            false => "`a{,}` is no count",
        }
        grammar.blanks_in_counts: [("a{ 1, 2 }", "aa")] {
            true => "`a{ 1, 2 }` is `a{1,2}`",
            false => "`a{ 1, 2 }` is no count",
        }
        grammar.count_blanks: [("a{2\n}", "aa")] {
            Blanks::SpaceAndTab => "only spaces and tabs are blanks in a count",
            Blanks::AllWhiteSpace => "all white space is blank in a count",
        }
        grammar.blank_for_maximum: [("a{2, }", "aa")] {
            true => "`a{2, }` is `a{2,}`, if a count takes blanks",
            false => "`a{2, }` is no count",
        }
        grammar.largest_count: [("a{1001}", "a"), ("a{65536}", "a")] {
            1_000 => "a count goes up to 1,000",
            65_535 => "a count goes up to 65,535",
            u32::MAX - 1 => "a count goes up to 4,294,967,294",
            u32::MAX => "a count goes up to 4,294,967,295",
        }
        grammar.backward_count: [("a{2,1}", "aa")] {
            Refusal::Invalid => "`a{2,1}` is an error",
            Refusal::Unsupported => "`a{2,1}` has a meaning that the model lacks",
        }
        grammar.repeat_suffix: [("a++a", "aaa"), ("a{1,2}+a", "aa"), ("a+?+", "aa"), ("a{2}{2}", "aaaa"), ("ba{2}?", "b")] {
            RepeatSuffix::Nothing => "only `?` can follow a quantifier",
            RepeatSuffix::Quantifier => "quantifiers stack, so that `a++` is `(?:a+)+`",
            RepeatSuffix::Possessive => "`+` makes a greedy quantifier possessive",
            RepeatSuffix::AnyPossessive => "`+` makes any quantifier possessive",
            RepeatSuffix::QuantifierOrPossessive => "quantifiers stack, but `?+`, `*+` and `++` are possessive",
        }
        grammar.repeated_flag_change: [("a(?i)*", "aa")] {
            Refusal::Invalid => "`a(?i)*` is an error",
            Refusal::Unsupported => "`a(?i)*` has a meaning that the model lacks",
        }
    }
}

fn groups() -> Vec<Rule> {
    field_rules! {
        grammar.name_characters: [
            ("(?<a_b>a)", "a"), ("(?<a.b>a)", "a"), ("(?<a b>a)", "a"), ("(?<a$>a)", "a"), ("(?<a\u{301}>a)", "a"), ("(?<a·>a)", "a"),
            ("(?P<a\u{301}>a)", "a"), ("(?P<a·>a)", "a"), ("(?P<aé>a)", "a"), ("(?P<a_b>a)", "a"),
        ] {
            NameCharacters::AsciiAlphanumeric => "a name has letters and digits of ASCII",
            NameCharacters::AsciiWord => "a name has letters and digits of ASCII, and `_`",
            NameCharacters::Word => "a name has letters, digits and `_`",
            NameCharacters::WordAndMarks => "a name has letters, marks, digits and connectors",
            NameCharacters::WordDotsAndBrackets => "a name has letters, digits and `_.[]`",
            NameCharacters::Identifier => "a name is an identifier",
            NameCharacters::IdentifierOrDollar => "a name is an identifier, and may have `$`",
            NameCharacters::Any => "a name may have any character",
        }
        grammar.longest_name: [(concat!("(?<", "nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn",
            "nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn", ">a)"), "a")] {
            None => "a name may have any length",
            Some(128) => "a name has at most 128 bytes",
        }
        grammar.names_stop_plain_groups: [("(a)(?<n>b)", "ab")] {
            true => "a pattern with a named group captures only those",
            false => "named and plain groups both capture",
        }
        grammar.inline_flags: [("(?i)a", "A"), ("a(?i)b|c", "c aC"), ("a(?i)", "A")] {
            InlineFlags::Nowhere => "`(?i)` is an error",
            InlineFlags::AtStart => "`(?i)` may stand only at the start",
            InlineFlags::Anywhere => "`(?i)` holds to the end of its group",
            InlineFlags::GroupingTheRest => "`a(?i)b|c` is `a(?i:b|c)`",
            InlineFlags::Global => "`(?i)` holds for the whole pattern, wherever it stands",
        }
        grammar.single_x_ends_xx: [("(?xx)(?x)[a b]", " ")] {
            true => "`(?x)` turns `xx` off",
            false => "`(?x)` leaves `xx` as it is",
        }
        grammar.conditions: [("(?(?=a)ab|c)", "ab"), ("(?(a+)b|c)", "aab")] {
            Conditions::Groups => "a condition is a group",
            Conditions::Lookarounds => "a condition is a group or a lookaround",
            Conditions::Patterns => "a condition is a group or any pattern",
        }
        grammar.define_conditions: [("(?(DEFINE)a|b)", "b"), ("(?(DEFINE)(a))b", "b"), ("(?(DEFINE)D)", "DEFINE")] {
            true => "`(?(DEFINE)..)` holds groups that are only called",
            false => "`DEFINE` is no special condition",
        }
        grammar.version_conditions: [("(?(VERSION>=1)a|b)", "ab")] {
            true => "`(?(VERSION>=10)..)` compares the number with 10.46",
            false => "`VERSION` is no condition",
        }
        grammar.recursion_conditions: [("(?(R)a|b)", "Ra b")] {
            true => "`(?(R)..)` asks whether a call is under way",
            false => "`R` is no special condition",
        }
        semantics.unspecified.invalid_patterns: [("a", "a")] {
            false => "a pattern that these rules call invalid must be refused",
            true => "it takes some patterns that these rules call invalid, so none are generated",
        }
    }
}

fn validity() -> Vec<Rule> {
    validity_rules! {
        grammar.non_boundary_refuses_name = false for (r"\B{start}", "a");
        grammar.space_in_fixed_hex = true for (r"(?x)\x4 1", "A");
        grammar.space_in_property_names = true for (r"(?x)\p L", "a");
        grammar.bare_posix_is_error = false for ("[:alpha:]", "a");
        grammar.backspace_in_class = true for (r"[\b]", "\x08");
        grammar.lone_closer_is_literal = true for ("a]", "a]");
        grammar.nested_counts_multiply = false for ("(?:a{40}){40}", "a");
        grammar.malformed_count_is_literal = true for ("a{b}", "a{b}");
        grammar.leading_count_is_literal = true for ("{2}a", "{2}a");
        grammar.repeats_anchors = true for ("^*a", "a");
        grammar.repeats_lookahead = true for ("(?=a)*a", "a");
        grammar.repeats_lookbehind = true for ("(?<=a)*a", "a");
        grammar.repeats_empty_group = true for ("(?:)*a", "a");
        grammar.numbered_calls = true for ("(a)(?1)", "aa");
        grammar.relative_reference_to_pattern = true for (r"a\g<-1>?", "aa");
        grammar.references_need_plain_names = false for (r"(?<a-b>a)\k<a-b>", "aa");
        grammar.name_starts_with_letter = false for ("(?<1a>a)", "a");
        grammar.duplicate_names = true for ("(?<n>a)(?<n>b)", "ab");
        grammar.branches_share_names = true for ("(?<n>a)|(?<n>b)", "b");
        grammar.opposed_flags = true for ("(?i-i:a)", "aA");
        grammar.repeated_flags = true for ("(?ii:a)", "A");
        grammar.empty_flags = true for ("(?)a", "a");
        grammar.dangling_flag_minus = true for ("(?i-:a)", "A");
        grammar.caret_resets_flags = true for ("(?i)(?^)a", "aA");
        grammar.x_applies_within_flags = true for ("(?x i)a", "A");
        grammar.unicode_flag_can_change = true for (r"(?-u:\w)", "aé");
        grammar.delimited_number_as_condition = true for ("(a)(?(<-1>)b)", "ab");
        grammar.extra_conditional_branches = true for ("(a)?(?(1)a|b|c)", "c");
        grammar.alternatives_in_define = true for ("(?(DEFINE)a|b)c", "c");
        grammar.test_needs_branch = false for ("(?(a))", "a");
        grammar.named_verbs = true for ("a|(*FAIL:m)", "a");
        grammar.settings = true for ("(*CR)a", "a");
    }
}
