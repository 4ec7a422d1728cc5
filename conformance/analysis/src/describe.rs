//! Says in words what one construct is.

use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, ClassKind, Group, Kind, Perl, Special, Target, WordEdge,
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
        Kind::Literal(literal) => match char::from_u32(literal.value) {
            Some(' ') => "a space".to_owned(),
            Some(c) => format!("the character {}", visible(&c.to_string())),
            None => format!("the surrogate U+{:04X}", literal.value),
        },
        Kind::Class(bracketed) => class(&bracketed.kind),
        Kind::Group(Group::Capture(number), _) => format!("group {number}"),
        Kind::Group(Group::Lookahead { negated }, _) => format!("{} lookahead", polarity(negated)),
        Kind::Group(Group::Lookbehind { negated }, _) => {
            format!("{} lookbehind", polarity(negated))
        }
        Kind::Repeat(_, body) if matches!(body.kind, Kind::Repeat(..)) => {
            "a repeat of a repeat".to_owned()
        }
        Kind::Repeat(repeat, _) => {
            let manner = if repeat.possessive {
                "possessive "
            } else if repeat.lazy {
                "lazy "
            } else {
                ""
            };
            format!("a {manner}repeat of {}", bounds(repeat.min, repeat.max))
        }
        Kind::Backref(target) => format!("a backreference to {}", group(target)),
        Kind::SubstringScan(targets, _) => {
            format!("a scan of {}", targets.iter().map(group).collect::<Vec<_>>().join(" or "))
        }
        Kind::Call(target) => format!("a call of {}", group(target)),
        Kind::Verb(verb, _) => format!("the verb {}", format!("{verb:?}").to_uppercase()),
        kind => match kind {
            Kind::Dot | Kind::Special(Special::Any) => "any character",
            Kind::Special(Special::NotNewline) => "any character but a newline",
            Kind::Special(Special::Newline) => "a line ending",
            Kind::Special(Special::Grapheme) => "a grapheme cluster",
            Kind::Special(Special::Keep) => "a new start for the match",
            Kind::Assertion(Assertion::Caret) => "the start of the text or a line",
            Kind::Assertion(Assertion::Dollar) => "the end of the text or a line",
            Kind::Assertion(Assertion::TextStart) => "the start of the text",
            Kind::Assertion(Assertion::TextEnd) => "the end of the text",
            Kind::Assertion(Assertion::SoftEnd) => "the end, or before a final newline",
            Kind::Assertion(Assertion::SearchStart) => "the start of the search",
            Kind::Assertion(Assertion::Word(edge)) => word_edge(*edge),
            Kind::Flags(_) => "a change of flags",
            Kind::Group(Group::Atomic, _) => "an atomic group",
            Kind::Group(Group::BranchReset, _) => "a branch reset",
            Kind::Group(Group::Absent, _) => "an absent group",
            Kind::Group(Group::NonAtomicLookahead, _) => "a non-atomic lookahead",
            Kind::Group(Group::NonAtomicLookbehind, _) => "a non-atomic lookbehind",
            Kind::Group(Group::ScriptRun { atomic: false }, _) => "a script run",
            Kind::Group(Group::ScriptRun { atomic: true }, _) => "an atomic script run",
            Kind::Group(..) => "a plain group",
            Kind::Concat(_) => "a sequence",
            Kind::Alternation(_) => "an alternation",
            Kind::Conditional(_) => "a conditional",
            _ => "nothing",
        }
        .to_owned(),
    }
}
