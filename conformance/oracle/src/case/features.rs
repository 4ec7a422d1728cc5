//! Names for the constructs in a pattern.
//!
//! A subject's `without` list, the known faults' shapes, and the reports all use these names.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;

use rexam_engine::internals::Flag;
use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, Class, ClassKind, Condition, FlagChange, Group, Literal, Pattern,
    Perl, Special, Target, Verb, WordEdge,
};

use super::{Case, CaseOptions};

/// Defines each feature with its name and some examples.
macro_rules! features {
    ($($variant:ident = $name:literal, $examples:literal;)*) => {
        /// A kind of construct. One node can have several: `a*?` is a repeat, a loop and lazy.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Feature {
            $($variant,)*
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$variant,)*];

            /// What files, reports and the subject protocol call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Feature::$variant => $name,)*
                }
            }

            pub fn examples(self) -> &'static str {
                match self {
                    $(Feature::$variant => $examples,)*
                }
            }
        }
    };
}

features! {
    Literal = "literal", "a";
    NonAscii = "non-ascii", "é";
    Dot = "dot", r". \N \O";
    Empty = "empty", "(|a)";
    Class = "class", "[a-c]";
    NegatedClass = "negated-class", r"[^a] \W [[:^alpha:]]";
    PerlClass = "perl-class", r"\d \s \w";
    ExtraClass = "extra-class", r"\h \v";
    PosixClass = "posix-class", "[[:alpha:]]";
    Property = "property", r"\p{Greek}";
    SetOperation = "set-operation", "[a-z&&[^b]] (?[[a]+[b]])";
    ClassString = "class-string", r"[\q{ab|c}]";
    Alternation = "alternation", "a|b";
    Repeat = "repeat", "a? a* a+ a{2}";
    Optional = "optional", "a? a* a{0,2}";
    Loop = "loop", "a* a+ a{2,}";
    EmptyLoop = "empty-loop", "(a?)*";
    Counted = "counted", "a{2,3}";
    Never = "never", "a{0}";
    Lazy = "lazy", "a*?";
    Possessive = "possessive", "a*+";
    StackedRepeat = "stacked-repeat", "a**";
    Group = "group", "(?:a)";
    Capture = "capture", "(a)";
    NamedGroup = "named-group", "(?P<n>a)";
    Atomic = "atomic", "(?>a)";
    BranchReset = "branch-reset", "(?|(a)|(b))";
    Absent = "absent", "(?~a)";
    Lookaround = "lookaround", "(?=a) (?<!a)";
    Lookahead = "lookahead", "(?=a) (?!a)";
    Lookbehind = "lookbehind", "(?<=a) (?<!a)";
    VariableLookbehind = "variable-lookbehind", "(?<=a|bc)";
    NegativeLookaround = "negative-lookaround", "(?!a) (?<!a)";
    NonAtomicLookaround = "non-atomic-lookaround", "(*napla:a) (*naplb:a)";
    SubstringScan = "substring-scan", "(*scs:(1)a)";
    ScriptRun = "script-run", "(*sr:a) (*asr:a)";
    Anchor = "anchor", r"^ $ \A \z \Z";
    StartAnchor = "start-anchor", r"^ \A";
    EndAnchor = "end-anchor", r"$ \z \Z";
    SoftEnd = "soft-end", r"\Z";
    WordBoundary = "word-boundary", r"\b \B \<";
    WordEdge = "word-edge", r"\< \b{end}";
    SearchStart = "search-start", r"\G";
    Keep = "keep", r"\K";
    Newline = "newline", r"\R";
    Grapheme = "grapheme", r"\X";
    Backref = "backref", r"\1 \k<n>";
    Call = "call", r"(?1) \g<1>";
    WholeCall = "whole-call", r"(?R) \g<0>";
    Conditional = "conditional", "(?(1)a|b)";
    TestCondition = "test-condition", "(?(?=a)a|b)";
    CallCondition = "call-condition", "(?(R)a|b)";
    VersionCondition = "version-condition", "(?(VERSION>=10)a|b)";
    Define = "define", "(?(DEFINE)(a))";
    Verb = "verb", "(*PRUNE) (*FAIL)";
    Accept = "accept", "(*ACCEPT)";
    Fail = "fail", "(*FAIL)";
    Commit = "commit", "(*COMMIT)";
    Prune = "prune", "(*PRUNE)";
    Skip = "skip", "(*SKIP)";
    Then = "then", "(*THEN)";
    Mark = "mark", "(*MARK:m) (*PRUNE:m)";
    Setting = "setting", "(*CRLF)";
    Flags = "flags", "(?i) (?i:a)";
    InlineFlags = "inline-flags", "a(?i)b";
    CaseInsensitive = "case-insensitive", "(?i)";
    MultiLine = "multi-line", "(?m)";
    DotAll = "dot-all", "(?s)";
    Extended = "extended", "(?x)";
    SwapGreed = "swap-greed", "(?U)";
    UnicodeFlag = "unicode-flag", "(?-u)";
    Crlf = "crlf", "(?R)";
    OtherFlag = "other-flag", "(?n) (?J) (?r) (?a)";
    UnicodeSets = "unicode-sets", "the flag v";
    Sticky = "sticky", "the flag y";
    Spelling = "spelling", r"\x61 \Qa\E (?#..) a{,2} (?<n>a)";
}

/// By name, since reports list features in that order, and a finding's file is named after the list.
impl Ord for Feature {
    fn cmp(&self, other: &Feature) -> Ordering {
        self.name().cmp(other.name())
    }
}

impl PartialOrd for Feature {
    fn partial_cmp(&self, other: &Feature) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The feature that `name` means, in any case, with or without a plural or hyphens.
pub fn named(name: &str) -> Option<Feature> {
    let plain = |name: &str| {
        name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
    };
    let wanted = plain(name)
        .replace("backreference", "backref")
        .replace("boundaries", "boundary")
        .replace("recursion", "call");
    let forms = |known: String| [format!("{known}s"), format!("{known}es"), known];
    Feature::ALL.iter().copied().find(|known| forms(plain(known.name())).contains(&wanted))
}

/// Every feature of a pattern.
pub fn of_pattern(pattern: &Pattern) -> BTreeSet<Feature> {
    let nodes = pattern.trailing.iter().chain([&pattern.root]).flat_map(Ast::descendants);
    let mut features: BTreeSet<Feature> = nodes.flat_map(of_node).collect();
    features.extend(pattern.names.iter().any(Option::is_some).then_some(Feature::NamedGroup));
    features.extend((!pattern.settings.is_empty()).then_some(Feature::Setting));
    if matches!(pattern.root.descendants().filter(|ast| matches!(ast.kind, AstKind::Flags(_))).last(), Some(flags) if flags.span.start == 0)
    {
        features.remove(&Feature::InlineFlags);
    }
    features
}

fn those(candidates: &[(bool, Feature)]) -> Vec<Feature> {
    candidates.iter().filter_map(|&(is_present, feature)| is_present.then_some(feature)).collect()
}

/// The features of one node, without those of the nodes below it.
pub fn of_node(ast: &Ast) -> Vec<Feature> {
    match &ast.kind {
        AstKind::Empty => vec![Feature::Empty],
        AstKind::Concat(_) => Vec::new(),
        AstKind::Literal(literal) => {
            those(&[(true, Feature::Literal), (is_wide(literal), Feature::NonAscii)])
        }
        AstKind::Dot | AstKind::Special(Special::Any | Special::NotNewline) => vec![Feature::Dot],
        AstKind::Special(Special::Keep) => vec![Feature::Keep],
        AstKind::Special(Special::Newline) => vec![Feature::Newline],
        AstKind::Special(Special::Grapheme) => vec![Feature::Grapheme],
        AstKind::Assertion(Assertion::Caret | Assertion::TextStart) => {
            vec![Feature::Anchor, Feature::StartAnchor]
        }
        AstKind::Assertion(Assertion::Dollar | Assertion::TextEnd) => {
            vec![Feature::Anchor, Feature::EndAnchor]
        }
        AstKind::Assertion(Assertion::SoftEnd) => {
            vec![Feature::Anchor, Feature::EndAnchor, Feature::SoftEnd]
        }
        AstKind::Assertion(Assertion::SearchStart) => vec![Feature::SearchStart],
        AstKind::Assertion(Assertion::Word(WordEdge::Either | WordEdge::Neither)) => {
            vec![Feature::WordBoundary]
        }
        AstKind::Assertion(Assertion::Word(_)) => vec![Feature::WordBoundary, Feature::WordEdge],
        AstKind::Class(class) => of_class(class, 0),
        AstKind::Flags(change) => [of_flags(*change), vec![Feature::InlineFlags]].concat(),
        AstKind::Group(group, body) => of_group(*group, body),
        AstKind::Alternation(_) => vec![Feature::Alternation],
        AstKind::Repeat(repeat, body) => those(&[
            (true, Feature::Repeat),
            (repeat.min == 0, Feature::Optional),
            (repeat.max.is_none(), Feature::Loop),
            (repeat.max.is_none() && lengths(body).0 == 0, Feature::EmptyLoop),
            (!matches!((repeat.min, repeat.max), (0 | 1, None) | (0, Some(1))), Feature::Counted),
            (repeat.max == Some(0), Feature::Never),
            (repeat.lazy, Feature::Lazy),
            (repeat.possessive, Feature::Possessive),
            (matches!(body.kind, AstKind::Repeat(..)), Feature::StackedRepeat),
        ]),
        AstKind::Backref(_) => vec![Feature::Backref],
        AstKind::SubstringScan(..) => vec![Feature::SubstringScan],
        AstKind::Call(target) => {
            those(&[(true, Feature::Call), (*target == Target::Number(0), Feature::WholeCall)])
        }
        AstKind::Conditional(conditional) => those(&[
            (true, Feature::Conditional),
            (matches!(conditional.condition, Condition::Matches(_)), Feature::TestCondition),
            (matches!(conditional.condition, Condition::Called(_)), Feature::CallCondition),
            (matches!(conditional.condition, Condition::Version { .. }), Feature::VersionCondition),
            (conditional.condition == Condition::Define, Feature::Define),
        ]),
        AstKind::Verb(verb, name) => those(&[
            (true, Feature::Verb),
            (*verb == Verb::Accept, Feature::Accept),
            (*verb == Verb::Fail, Feature::Fail),
            (*verb == Verb::Commit, Feature::Commit),
            (*verb == Verb::Prune, Feature::Prune),
            (*verb == Verb::Skip, Feature::Skip),
            (*verb == Verb::Then, Feature::Then),
            (name.is_some(), Feature::Mark),
        ]),
    }
}

fn is_wide(literal: &Literal) -> bool {
    literal.value > 0x7F
}

fn of_group(group: Group, body: &Ast) -> Vec<Feature> {
    match group {
        Group::Capture(_) => vec![Feature::Capture],
        Group::Plain(change) => [of_flags(change), vec![Feature::Group]].concat(),
        Group::Atomic => vec![Feature::Atomic],
        Group::BranchReset => vec![Feature::BranchReset],
        Group::Absent => vec![Feature::Absent],
        Group::ScriptRun { atomic } => {
            those(&[(true, Feature::ScriptRun), (atomic, Feature::Atomic)])
        }
        Group::NonAtomicLookahead => [
            of_group(Group::Lookahead { negated: false }, body),
            vec![Feature::NonAtomicLookaround],
        ]
        .concat(),
        Group::NonAtomicLookbehind => [
            of_group(Group::Lookbehind { negated: false }, body),
            vec![Feature::NonAtomicLookaround],
        ]
        .concat(),
        Group::Lookahead { negated } => those(&[
            (true, Feature::Lookaround),
            (true, Feature::Lookahead),
            (negated, Feature::NegativeLookaround),
        ]),
        Group::Lookbehind { negated } => {
            let (min, max) = lengths(body);
            those(&[
                (true, Feature::Lookaround),
                (true, Feature::Lookbehind),
                (negated, Feature::NegativeLookaround),
                (min != max, Feature::VariableLookbehind),
            ])
        }
    }
}

fn of_flags(change: FlagChange) -> Vec<Feature> {
    let common = [
        (Flag::CaseInsensitive, Feature::CaseInsensitive),
        (Flag::MultiLine, Feature::MultiLine),
        (Flag::DotAll, Feature::DotAll),
        (Flag::Extended, Feature::Extended),
        (Flag::ExtendedClasses, Feature::Extended),
        (Flag::SwapGreed, Feature::SwapGreed),
        (Flag::Unicode, Feature::UnicodeFlag),
        (Flag::Crlf, Feature::Crlf),
    ];
    let mut named = change.on.with(change.off);
    let mut features = those(&[(!named.is_empty(), Feature::Flags)]);
    for (flag, feature) in common {
        features.extend(named.has(flag).then_some(feature));
        named.set(flag, false);
    }
    features.extend((!named.is_empty()).then_some(Feature::OtherFlag));
    features
}

fn of_class(class: &Class, brackets: usize) -> Vec<Feature> {
    let is_bracket = matches!(class.kind, ClassKind::Bracket { .. });
    let of_kind = match &class.kind {
        ClassKind::Range(_, high) => those(&[(is_wide(high), Feature::NonAscii)]),
        ClassKind::Perl { class: Perl::Digit | Perl::Space | Perl::Word, negated } => {
            those(&[(true, Feature::PerlClass), (*negated, Feature::NegatedClass)])
        }
        ClassKind::Perl { negated, .. } => {
            those(&[(true, Feature::ExtraClass), (*negated, Feature::NegatedClass)])
        }
        ClassKind::Posix { negated, .. } => {
            those(&[(true, Feature::PosixClass), (*negated, Feature::NegatedClass)])
        }
        ClassKind::Property { negated, .. } => {
            those(&[(true, Feature::Property), (*negated, Feature::NegatedClass)])
        }
        ClassKind::Bracket { negated, .. } => those(&[
            (true, Feature::Class),
            (*negated, Feature::NegatedClass),
            (brackets > 0, Feature::SetOperation),
        ]),
        ClassKind::Union(_) => Vec::new(),
        ClassKind::Strings(strings) => those(&[
            (true, Feature::ClassString),
            (strings.iter().flatten().any(is_wide), Feature::NonAscii),
        ]),
        ClassKind::Operations(..) | ClassKind::Extended(_) | ClassKind::Not(_) => {
            vec![Feature::SetOperation]
        }
    };
    of_kind
        .into_iter()
        .chain(
            class
                .children()
                .into_iter()
                .flat_map(|inner| of_class(inner, brackets + usize::from(is_bracket))),
        )
        .collect()
}

/// Bounds on the characters that a node consumes, by its syntax alone.
pub fn lengths(ast: &Ast) -> (u32, u32) {
    let each = || ast.children().into_iter().map(lengths);
    match &ast.kind {
        AstKind::Literal(_)
        | AstKind::Dot
        | AstKind::Class(_)
        | AstKind::Special(Special::Any | Special::NotNewline) => (1, 1),
        AstKind::Special(Special::Newline | Special::Grapheme) => (1, u32::MAX),
        _ if ast.is_lookaround() => (0, 0),
        AstKind::Backref(_)
        | AstKind::Call(_)
        | AstKind::Conditional(_)
        | AstKind::Group(Group::Absent, _) => (0, u32::MAX),
        AstKind::Alternation(_) => {
            each().fold((u32::MAX, 0), |all, lengths| (all.0.min(lengths.0), all.1.max(lengths.1)))
        }
        AstKind::Repeat(repeat, body) => {
            let (min, max) = lengths(body);
            (min.saturating_mul(repeat.min), max.saturating_mul(repeat.max.unwrap_or(u32::MAX)))
        }
        _ => each().fold((0, 0), |all, lengths| {
            (all.0.saturating_add(lengths.0), all.1.saturating_add(lengths.1))
        }),
    }
}

/// Every feature of a case's pattern, and the flags that its options stand for.
pub fn of_case(case: &Case) -> BTreeSet<Feature> {
    let of_one = |member: &Case| member.tree().map(|tree| of_pattern(&tree)).unwrap_or_default();
    let mut features =
        if case.is_set() { case.members().iter().flat_map(of_one).collect() } else { of_one(case) };
    features.extend(of_options(case.options));
    features
}

pub fn of_options(options: CaseOptions) -> Vec<Feature> {
    those(&[
        (options.case_insensitive, Feature::CaseInsensitive),
        (options.multi_line, Feature::MultiLine),
        (options.dot_all, Feature::DotAll),
        (options.unicode_sets, Feature::UnicodeSets),
        (options.sticky, Feature::Sticky),
    ])
}

/// The names of the features of a case, in order.
pub fn names_in(case: &Case) -> Vec<&'static str> {
    of_case(case).into_iter().map(Feature::name).collect()
}
