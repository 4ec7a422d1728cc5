//! Names for the constructs in a pattern.
//!
//! A subject's `without` list, the known faults' shapes, and the reports all use these names.

use std::collections::BTreeSet;

use rexam_engine::internals::Flag;
use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, Class, ClassKind, Condition, FlagChange, Group, Kind, Literal, Pattern, Perl,
    Special, Target, Verb, WordEdge,
};

use super::Case;

pub type Feature = &'static str;

/// Each name, and an example.
pub const ALL: &[(Feature, &str)] = &[
    ("literal", "a"),
    ("non-ascii", "é"),
    ("dot", r". \N \O"),
    ("empty", "(|a)"),
    ("class", "[a-c]"),
    ("negated-class", r"[^a] \W [[:^alpha:]]"),
    ("perl-class", r"\d \s \w"),
    ("extra-class", r"\h \v"),
    ("posix-class", "[[:alpha:]]"),
    ("property", r"\p{Greek}"),
    ("set-operation", "[a-z&&[^b]] (?[[a]+[b]])"),
    ("alternation", "a|b"),
    ("repeat", "a? a* a+ a{2}"),
    ("optional", "a? a* a{0,2}"),
    ("loop", "a* a+ a{2,}"),
    ("empty-loop", "(a?)*"),
    ("counted", "a{2,3}"),
    ("never", "a{0}"),
    ("lazy", "a*?"),
    ("possessive", "a*+"),
    ("stacked-repeat", "a**"),
    ("group", "(?:a)"),
    ("capture", "(a)"),
    ("named-group", "(?P<n>a)"),
    ("atomic", "(?>a)"),
    ("branch-reset", "(?|(a)|(b))"),
    ("absent", "(?~a)"),
    ("lookaround", "(?=a) (?<!a)"),
    ("lookahead", "(?=a) (?!a)"),
    ("lookbehind", "(?<=a) (?<!a)"),
    ("variable-lookbehind", "(?<=a|bc)"),
    ("negative-lookaround", "(?!a) (?<!a)"),
    ("anchor", r"^ $ \A \z \Z"),
    ("start-anchor", r"^ \A"),
    ("end-anchor", r"$ \z \Z"),
    ("soft-end", r"\Z"),
    ("word-boundary", r"\b \B \<"),
    ("word-edge", r"\< \b{end}"),
    ("search-start", r"\G"),
    ("keep", r"\K"),
    ("newline", r"\R"),
    ("grapheme", r"\X"),
    ("backref", r"\1 \k<n>"),
    ("call", r"(?1) \g<1>"),
    ("whole-call", r"(?R) \g<0>"),
    ("conditional", "(?(1)a|b)"),
    ("test-condition", "(?(?=a)a|b)"),
    ("call-condition", "(?(R)a|b)"),
    ("define", "(?(DEFINE)(a))"),
    ("verb", "(*PRUNE) (*FAIL)"),
    ("accept", "(*ACCEPT)"),
    ("fail", "(*FAIL)"),
    ("commit", "(*COMMIT)"),
    ("prune", "(*PRUNE)"),
    ("skip", "(*SKIP)"),
    ("then", "(*THEN)"),
    ("mark", "(*MARK:m) (*PRUNE:m)"),
    ("setting", "(*CRLF)"),
    ("flags", "(?i) (?i:a)"),
    ("inline-flags", "a(?i)b"),
    ("case-insensitive", "(?i)"),
    ("multi-line", "(?m)"),
    ("dot-all", "(?s)"),
    ("extended", "(?x)"),
    ("swap-greed", "(?U)"),
    ("unicode-flag", "(?-u)"),
    ("crlf", "(?R)"),
    ("other-flag", "(?n) (?J) (?r) (?a)"),
    ("spelling", r"\x61 \Qa\E (?#..) a{,2} (?<n>a)"),
];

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
    ALL.iter().map(|entry| entry.0).find(|known| forms(plain(known)).contains(&wanted))
}

/// Every feature of a pattern.
pub fn of_pattern(pattern: &Pattern) -> BTreeSet<Feature> {
    let nodes = pattern.trailing.iter().chain([&pattern.root]).flat_map(Ast::descendants);
    let mut features: BTreeSet<Feature> = nodes.flat_map(of_node).collect();
    features.extend(pattern.names.iter().any(Option::is_some).then_some("named-group"));
    features.extend((!pattern.settings.is_empty()).then_some("setting"));
    if matches!(pattern.root.descendants().filter(|ast| matches!(ast.kind, Kind::Flags(_))).last(), Some(flags) if flags.span.start == 0)
    {
        features.remove("inline-flags");
    }
    features
}

fn those(candidates: &[(bool, Feature)]) -> Vec<Feature> {
    candidates.iter().filter(|candidate| candidate.0).map(|candidate| candidate.1).collect()
}

/// The features of one node, without those of the nodes below it.
pub fn of_node(ast: &Ast) -> Vec<Feature> {
    match &ast.kind {
        Kind::Empty => vec!["empty"],
        Kind::Concat(_) => Vec::new(),
        Kind::Literal(literal) => those(&[(true, "literal"), (is_wide(literal), "non-ascii")]),
        Kind::Dot | Kind::Special(Special::Any | Special::NotNewline) => vec!["dot"],
        Kind::Special(Special::Keep) => vec!["keep"],
        Kind::Special(Special::Newline) => vec!["newline"],
        Kind::Special(Special::Grapheme) => vec!["grapheme"],
        Kind::Assertion(Assertion::Caret | Assertion::TextStart) => vec!["anchor", "start-anchor"],
        Kind::Assertion(Assertion::Dollar | Assertion::TextEnd) => vec!["anchor", "end-anchor"],
        Kind::Assertion(Assertion::SoftEnd) => vec!["anchor", "end-anchor", "soft-end"],
        Kind::Assertion(Assertion::SearchStart) => vec!["search-start"],
        Kind::Assertion(Assertion::Word(WordEdge::Either | WordEdge::Neither)) => {
            vec!["word-boundary"]
        }
        Kind::Assertion(Assertion::Word(_)) => vec!["word-boundary", "word-edge"],
        Kind::Class(class) => of_class(class, 0),
        Kind::Flags(change) => [of_flags(*change), vec!["inline-flags"]].concat(),
        Kind::Group(group, body) => of_group(*group, body),
        Kind::Alternation(_) => vec!["alternation"],
        Kind::Repeat(repeat, body) => those(&[
            (true, "repeat"),
            (repeat.min == 0, "optional"),
            (repeat.max.is_none(), "loop"),
            (repeat.max.is_none() && lengths(body).0 == 0, "empty-loop"),
            (!matches!((repeat.min, repeat.max), (0 | 1, None) | (0, Some(1))), "counted"),
            (repeat.max == Some(0), "never"),
            (repeat.lazy, "lazy"),
            (repeat.possessive, "possessive"),
            (matches!(body.kind, Kind::Repeat(..)), "stacked-repeat"),
        ]),
        Kind::Backref(_) => vec!["backref"],
        Kind::Call(target) => {
            those(&[(true, "call"), (*target == Target::Number(0), "whole-call")])
        }
        Kind::Conditional(conditional) => those(&[
            (true, "conditional"),
            (matches!(conditional.condition, Condition::Matches(_)), "test-condition"),
            (matches!(conditional.condition, Condition::Called(_)), "call-condition"),
            (conditional.condition == Condition::Define, "define"),
        ]),
        Kind::Verb(verb, name) => those(&[
            (true, "verb"),
            (*verb == Verb::Accept, "accept"),
            (*verb == Verb::Fail, "fail"),
            (*verb == Verb::Commit, "commit"),
            (*verb == Verb::Prune, "prune"),
            (*verb == Verb::Skip, "skip"),
            (*verb == Verb::Then, "then"),
            (name.is_some(), "mark"),
        ]),
    }
}

fn is_wide(literal: &Literal) -> bool {
    literal.value > 0x7F
}

fn of_group(group: Group, body: &Ast) -> Vec<Feature> {
    match group {
        Group::Capture(_) => vec!["capture"],
        Group::Plain(change) => [of_flags(change), vec!["group"]].concat(),
        Group::Atomic => vec!["atomic"],
        Group::BranchReset => vec!["branch-reset"],
        Group::Absent => vec!["absent"],
        Group::Lookahead { negated } => {
            those(&[(true, "lookaround"), (true, "lookahead"), (negated, "negative-lookaround")])
        }
        Group::Lookbehind { negated } => {
            let (min, max) = lengths(body);
            those(&[
                (true, "lookaround"),
                (true, "lookbehind"),
                (negated, "negative-lookaround"),
                (min != max, "variable-lookbehind"),
            ])
        }
    }
}

fn of_flags(change: FlagChange) -> Vec<Feature> {
    let common = [
        (Flag::CaseInsensitive, "case-insensitive"),
        (Flag::MultiLine, "multi-line"),
        (Flag::DotAll, "dot-all"),
        (Flag::Extended, "extended"),
        (Flag::ExtendedClasses, "extended"),
        (Flag::SwapGreed, "swap-greed"),
        (Flag::Unicode, "unicode-flag"),
        (Flag::Crlf, "crlf"),
    ];
    let mut named = change.on.with(change.off);
    let mut features = those(&[(!named.is_empty(), "flags")]);
    for (flag, feature) in common {
        features.extend(named.has(flag).then_some(feature));
        named.set(flag, false);
    }
    features.extend((!named.is_empty()).then_some("other-flag"));
    features
}

fn of_class(class: &Class, brackets: usize) -> Vec<Feature> {
    let is_bracket = matches!(class.kind, ClassKind::Bracket { .. });
    let own = match &class.kind {
        ClassKind::Range(_, high) => those(&[(is_wide(high), "non-ascii")]),
        ClassKind::Perl { class: Perl::Digit | Perl::Space | Perl::Word, negated } => {
            those(&[(true, "perl-class"), (*negated, "negated-class")])
        }
        ClassKind::Perl { negated, .. } => {
            those(&[(true, "extra-class"), (*negated, "negated-class")])
        }
        ClassKind::Posix { negated, .. } => {
            those(&[(true, "posix-class"), (*negated, "negated-class")])
        }
        ClassKind::Property { negated, .. } => {
            those(&[(true, "property"), (*negated, "negated-class")])
        }
        ClassKind::Bracket { negated, .. } => {
            those(&[(true, "class"), (*negated, "negated-class"), (brackets > 0, "set-operation")])
        }
        ClassKind::Union(_) => Vec::new(),
        ClassKind::Operations(..) | ClassKind::Extended(_) | ClassKind::Not(_) => {
            vec!["set-operation"]
        }
    };
    own.into_iter()
        .chain(
            class
                .children()
                .into_iter()
                .flat_map(|inner| of_class(inner, brackets + usize::from(is_bracket))),
        )
        .collect()
}

/// Bounds on the characters that a node consumes, by its syntax alone.
fn lengths(ast: &Ast) -> (u32, u32) {
    let each = || ast.children().into_iter().map(lengths);
    match &ast.kind {
        Kind::Literal(_)
        | Kind::Dot
        | Kind::Class(_)
        | Kind::Special(Special::Any | Special::NotNewline) => (1, 1),
        Kind::Special(Special::Newline | Special::Grapheme) => (1, u32::MAX),
        Kind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _) => (0, 0),
        Kind::Backref(_) | Kind::Call(_) | Kind::Conditional(_) | Kind::Group(Group::Absent, _) => {
            (0, u32::MAX)
        }
        Kind::Alternation(_) => {
            each().fold((u32::MAX, 0), |all, own| (all.0.min(own.0), all.1.max(own.1)))
        }
        Kind::Repeat(repeat, body) => {
            let (min, max) = lengths(body);
            (min.saturating_mul(repeat.min), max.saturating_mul(repeat.max.unwrap_or(u32::MAX)))
        }
        _ => each()
            .fold((0, 0), |all, own| (all.0.saturating_add(own.0), all.1.saturating_add(own.1))),
    }
}

/// Every feature of a case's pattern, and the flag that its options stand for.
pub fn of_case(case: &Case) -> BTreeSet<Feature> {
    let mut features = case.tree().map(|tree| of_pattern(&tree)).unwrap_or_default();
    features.extend(case.options.case_insensitive.then_some("case-insensitive"));
    features
}
