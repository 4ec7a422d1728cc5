//! Says in words what one construct is.

use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, ClassKind, Group, Perl, Special, Target, WordEdge,
};
use rexam_oracle::text::visible;

pub fn bounds(min: u32, max: Option<u32>) -> String {
    match max {
        None => format!("{min} or more"),
        Some(max) if max == min => min.to_string(),
        Some(max) => format!("{min} to {max}"),
    }
}

fn group(target: &Target) -> String {
    match target {
        Target::Number(number) => format!("group {number}"),
        Target::Name(name) => format!("group {}", visible(name)),
    }
}

pub fn word_edge(edge: WordEdge) -> &'static str {
    match edge {
        WordEdge::Either => "a word boundary",
        WordEdge::Neither => "no word boundary",
        WordEdge::Start => "the start of a word",
        WordEdge::End => "the end of a word",
        WordEdge::StartHalf => "no word character before",
        WordEdge::EndHalf => "no word character after",
    }
}

fn class(kind: &ClassKind) -> String {
    let (name, negated) = match kind {
        ClassKind::Perl { class, negated } => {
            let name = match class {
                Perl::Digit => "a digit",
                Perl::Space => "white space",
                Perl::Word => "a word character",
                Perl::HorizontalSpace => "horizontal space",
                Perl::VerticalSpace => "vertical space",
                Perl::Hex => "a hexadecimal digit",
            };
            (name.to_owned(), *negated)
        }
        ClassKind::Property { name, negated } => {
            (format!("the property {}", visible(name)), *negated)
        }
        ClassKind::Bracket { negated: true, .. } => ("a negated class".to_owned(), false),
        _ => ("a class".to_owned(), false),
    };
    if negated { format!("anything but {name}") } else { name }
}

/// The node itself, without those below it.
pub fn node(ast: &Ast) -> String {
    let polarity = |negated: &bool| if *negated { "a negative" } else { "a" };
    match &ast.kind {
        AstKind::Literal(literal) => match char::from_u32(literal.value) {
            Some(' ') => "a space".to_owned(),
            Some(c) => format!("the character {}", visible(&c.to_string())),
            None => format!("the surrogate U+{:04X}", literal.value),
        },
        AstKind::Class(bracketed) => class(&bracketed.kind),
        AstKind::Group(Group::Capture(number), _) => format!("group {number}"),
        AstKind::Group(Group::Lookahead { negated }, _) => {
            format!("{} lookahead", polarity(negated))
        }
        AstKind::Group(Group::Lookbehind { negated }, _) => {
            format!("{} lookbehind", polarity(negated))
        }
        AstKind::Repeat(_, body) if matches!(body.kind, AstKind::Repeat(..)) => {
            "a repeat of a repeat".to_owned()
        }
        AstKind::Repeat(repeat, _) => {
            let manner = if repeat.possessive {
                "possessive "
            } else if repeat.lazy {
                "lazy "
            } else {
                ""
            };
            format!("a {manner}repeat of {}", bounds(repeat.min, repeat.max))
        }
        AstKind::Backref(target) => format!("a backreference to {}", group(target)),
        AstKind::SubstringScan(targets, _) => {
            format!("a scan of {}", targets.iter().map(group).collect::<Vec<_>>().join(" or "))
        }
        AstKind::Call(target) => format!("a call of {}", group(target)),
        AstKind::Verb(verb, _) => format!("the verb {}", format!("{verb:?}").to_uppercase()),
        kind => match kind {
            AstKind::Dot | AstKind::Special(Special::Any) => "any character",
            AstKind::Special(Special::NotNewline) => "any character but a newline",
            AstKind::Special(Special::Newline) => "a line ending",
            AstKind::Special(Special::Grapheme) => "a grapheme cluster",
            AstKind::Special(Special::Keep) => "a new start for the match",
            AstKind::Assertion(Assertion::Caret) => "the start of the text or a line",
            AstKind::Assertion(Assertion::Dollar) => "the end of the text or a line",
            AstKind::Assertion(Assertion::TextStart) => "the start of the text",
            AstKind::Assertion(Assertion::TextEnd) => "the end of the text",
            AstKind::Assertion(Assertion::SoftEnd) => "the end, or before a final newline",
            AstKind::Assertion(Assertion::SearchStart) => "the start of the search",
            AstKind::Assertion(Assertion::Word(edge)) => word_edge(*edge),
            AstKind::Flags(_) => "a change of flags",
            AstKind::Group(Group::Atomic, _) => "an atomic group",
            AstKind::Group(Group::BranchReset, _) => "a branch reset",
            AstKind::Group(Group::Absent, _) => "an absent group",
            AstKind::Group(Group::NonAtomicLookahead, _) => "a non-atomic lookahead",
            AstKind::Group(Group::NonAtomicLookbehind, _) => "a non-atomic lookbehind",
            AstKind::Group(Group::ScriptRun { atomic: false }, _) => "a script run",
            AstKind::Group(Group::ScriptRun { atomic: true }, _) => "an atomic script run",
            AstKind::Group(..) => "a plain group",
            AstKind::Concat(_) => "a sequence",
            AstKind::Alternation(_) => "an alternation",
            AstKind::Conditional(_) => "a conditional",
            _ => "nothing",
        }
        .to_owned(),
    }
}
