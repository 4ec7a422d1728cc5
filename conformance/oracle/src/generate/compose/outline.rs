//! Reads a parsed pattern as constructs of the table, whoever wrote it.
//!
//! A plain group that only brackets an alternation or the body of a quantifier is not a construct,
//! since there is no other way to write those.

use rexam_engine::internals::Flag;
use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, AstRepeat, Class, ClassKind, Condition, FlagChange, Group, Pattern,
    Perl, Special, Target, Verb, WordEdge,
};

use super::constructs::{Construct, READINGS};

/// A construct, and what stands in each of its holes, from left to right.
pub struct OutlineItem {
    pub construct: Construct,
    pub holes: Vec<Vec<OutlineItem>>,
}

/// Tells which construct each node of one pattern is.
pub struct Outliner {
    /// Each construct that reads a group, and that group's number.
    reads: Vec<(Construct, u32)>,
}

impl Outliner {
    pub fn new(pattern: &Pattern) -> Outliner {
        let number = |target: &Target| match target {
            Target::Number(number) => Some(*number),
            Target::Name(name) => {
                let index =
                    pattern.names.iter().position(|given| given.as_deref() == Some(name))?;
                u32::try_from(index).ok()
            }
        };
        let read = |ast: &Ast| match &ast.kind {
            AstKind::Backref(target) => Some((Construct::Backref, number(target)?)),
            AstKind::SubstringScan(targets, _) => {
                Some((Construct::SubstringScan, number(&targets[0])?))
            }
            AstKind::Call(target) => Some((Construct::Call, number(target)?)),
            AstKind::Conditional(conditional) => match &conditional.condition {
                Condition::Captured(target) => Some((Construct::IfGroup, number(target)?)),
                _ => None,
            },
            _ => None,
        };
        Outliner { reads: pattern.root.descendants().filter_map(read).collect() }
    }

    /// The items that a node puts one after another.
    pub fn row(&self, ast: &Ast) -> Vec<OutlineItem> {
        if let AstKind::Concat(nodes) = &ast.kind {
            return nodes.iter().flat_map(|node| self.row(node)).collect();
        }
        if let Some(body) = plain_body(ast).filter(|body| body.branches().len() > 1) {
            return self.row(body);
        }
        let Some(construct) = self.construct(ast) else { return Vec::new() };
        let holes = holes(ast).into_iter().map(|hole| self.row(hole)).collect();
        vec![OutlineItem { construct, holes }]
    }

    /// None for a sequence, even an empty one.
    pub fn construct(&self, ast: &Ast) -> Option<Construct> {
        Some(match &ast.kind {
            AstKind::Empty | AstKind::Concat(_) => return None,
            AstKind::Literal(_) => Construct::Literal,
            AstKind::Dot | AstKind::Special(Special::Any | Special::NotNewline) => Construct::Dot,
            AstKind::Special(Special::Newline) => Construct::Newline,
            AstKind::Special(Special::Grapheme) => Construct::Grapheme,
            AstKind::Special(Special::Keep) => Construct::Keep,
            AstKind::Assertion(assertion) => of_assertion(*assertion),
            AstKind::Class(class) => of_class(class),
            AstKind::Flags(change) => of_flags(*change).inline,
            AstKind::Group(group, body) => self.of_group(*group, body),
            AstKind::Repeat(repeat, _) => of_repeat(*repeat),
            AstKind::Alternation(branches) => of_alternation(branches),
            AstKind::Backref(_) => Construct::Backref,
            AstKind::SubstringScan(..) => Construct::SubstringScan,
            AstKind::Call(Target::Number(0)) => Construct::WholeCall,
            AstKind::Call(_) => Construct::Call,
            AstKind::Conditional(conditional) => match conditional.condition {
                Condition::Captured(_) => Construct::IfGroup,
                Condition::Matches(_) => Construct::IfMatches,
                Condition::Called(_) => Construct::IfCalled,
                Condition::Define => Construct::Define,
                Condition::Version { .. } => Construct::IfVersion,
            },
            AstKind::Verb(verb, _) => of_verb(*verb),
        })
    }

    fn of_group(&self, group: Group, body: &Ast) -> Construct {
        match group {
            Group::Capture(number) => {
                let reading = READINGS.iter().find(|(by, _)| self.reads.contains(&(*by, number)));
                reading.map_or(Construct::Capture, |&(_, kind)| kind)
            }
            Group::Plain(change) if change != FlagChange::default() => of_flags(change).scoped,
            Group::Plain(_) if body.kind == AstKind::Empty => Construct::Empty,
            Group::Plain(_) => Construct::Group,
            Group::Atomic => Construct::Atomic,
            Group::BranchReset => Construct::BranchReset,
            Group::Absent => Construct::Absent,
            Group::Lookahead { negated: false } => Construct::Ahead,
            Group::Lookahead { negated: true } => Construct::NotAhead,
            Group::Lookbehind { negated: false } => Construct::Behind,
            Group::Lookbehind { negated: true } => Construct::NotBehind,
            Group::NonAtomicLookahead => Construct::NonAtomicAhead,
            Group::NonAtomicLookbehind => Construct::NonAtomicBehind,
            Group::ScriptRun { .. } => Construct::ScriptRun,
        }
    }
}

/// The body of a group that has no flags and does not capture.
fn plain_body(ast: &Ast) -> Option<&Ast> {
    match &ast.kind {
        AstKind::Group(Group::Plain(change), body) if *change == FlagChange::default() => {
            Some(body)
        }
        _ => None,
    }
}

fn holes(ast: &Ast) -> Vec<&Ast> {
    match &ast.kind {
        AstKind::Repeat(_, body) => {
            vec![plain_body(body).filter(|inner| inner.kind != AstKind::Empty).unwrap_or(body)]
        }
        AstKind::Group(Group::BranchReset, body) => body.branches().iter().collect(),
        AstKind::Conditional(conditional) => {
            let mut holes = ast.children();
            // The lookaround that a conditional tests belongs to its spelling.
            if let Condition::Matches(test) = &conditional.condition
                && let AstKind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, body) =
                    &test.kind
            {
                holes[0] = body;
            }
            holes
        }
        _ => ast.children(),
    }
}

fn of_assertion(assertion: Assertion) -> Construct {
    match assertion {
        Assertion::Caret => Construct::Caret,
        Assertion::Dollar => Construct::Dollar,
        Assertion::TextStart => Construct::TextStart,
        Assertion::TextEnd => Construct::TextEnd,
        Assertion::SoftEnd => Construct::SoftEnd,
        Assertion::SearchStart => Construct::SearchStart,
        Assertion::Word(WordEdge::Either) => Construct::Boundary,
        Assertion::Word(WordEdge::Neither) => Construct::NonBoundary,
        Assertion::Word(WordEdge::Start | WordEdge::StartHalf) => Construct::WordStart,
        Assertion::Word(WordEdge::End | WordEdge::EndHalf) => Construct::WordEnd,
    }
}

fn of_class(class: &Class) -> Construct {
    match &class.kind {
        ClassKind::Perl { class: Perl::Word, negated: false } => Construct::Word,
        ClassKind::Perl { class: Perl::Digit | Perl::Space, negated: false } => {
            Construct::DigitOrSpace
        }
        ClassKind::Perl { class: Perl::Word | Perl::Digit | Perl::Space, .. } => {
            Construct::NegatedPerlClass
        }
        ClassKind::Perl { .. } => Construct::ExtraClass,
        ClassKind::Strings(_) => Construct::Class,
        ClassKind::Property { .. } => Construct::Property,
        ClassKind::Bracket { inner, negated } => {
            let members = inner.children();
            let has =
                |is_it: fn(&ClassKind) -> bool| members.iter().any(|member| is_it(&member.kind));
            let has_operator = matches!(inner.kind, ClassKind::Operations(..));
            if has_operator || has(|kind| matches!(kind, ClassKind::Bracket { .. })) {
                Construct::SetOperation
            } else if has(|kind| matches!(kind, ClassKind::Posix { .. })) {
                Construct::PosixClass
            } else if *negated {
                Construct::NegatedClass
            } else {
                Construct::Class
            }
        }
        ClassKind::Posix { .. } => Construct::PosixClass,
        ClassKind::Range(..) | ClassKind::Union(_) => Construct::Class,
        ClassKind::Operations(..) | ClassKind::Extended(_) | ClassKind::Not(_) => {
            Construct::SetOperation
        }
    }
}

/// What some flags are in `(?i)`, and in `(?i:a)`.
struct FlagForms {
    inline: Construct,
    scoped: Construct,
}

fn of_flags(change: FlagChange) -> FlagForms {
    let named = change.on.with(change.off);
    if named.has(Flag::CaseInsensitive) {
        FlagForms { inline: Construct::SetCaseless, scoped: Construct::Caseless }
    } else if [Flag::MultiLine, Flag::DotAll, Flag::Crlf].into_iter().any(|flag| named.has(flag)) {
        FlagForms { inline: Construct::SetLines, scoped: Construct::Lines }
    } else {
        FlagForms { inline: Construct::SetOtherFlag, scoped: Construct::OtherFlag }
    }
}

fn of_repeat(repeat: AstRepeat) -> Construct {
    use Construct::*;
    let [greedy, lazy, possessive] = match (repeat.min, repeat.max) {
        (0, None) => [Star, LazyStar, PossessiveStar],
        (1, None) => [Plus, LazyPlus, PossessivePlus],
        (_, None) => [AtLeast, LazyAtLeast, PossessiveAtLeast],
        (0, Some(0)) => [Never, LazyNever, PossessiveNever],
        (0, Some(1)) => [Optional, LazyOptional, PossessiveOptional],
        (0, Some(_)) => [AtMost, LazyAtMost, PossessiveAtMost],
        (1, Some(1)) => [Once, LazyOnce, PossessiveOnce],
        (min, Some(max)) if min == max => [Exactly, LazyExactly, PossessiveExactly],
        (_, Some(_)) => [Between, LazyBetween, PossessiveBetween],
    };
    match (repeat.possessive, repeat.lazy) {
        (true, _) => possessive,
        (false, true) => lazy,
        (false, false) => greedy,
    }
}

fn of_alternation(branches: &[Ast]) -> Construct {
    match branches.iter().position(|branch| branch.kind == AstKind::Empty) {
        None => Construct::Alternation,
        Some(0) => Construct::EmptyFirst,
        Some(index) if index + 1 == branches.len() => Construct::EmptyLast,
        Some(_) => Construct::EmptyBetween,
    }
}

fn of_verb(verb: Verb) -> Construct {
    match verb {
        Verb::Accept => Construct::Accept,
        Verb::Fail => Construct::Fail,
        Verb::Commit => Construct::Commit,
        Verb::Prune => Construct::Prune,
        Verb::Skip => Construct::Skip,
        Verb::Then => Construct::Then,
        Verb::Mark => Construct::Mark,
    }
}
