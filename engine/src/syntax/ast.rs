//! The pattern as written: every construct keeps its span, and flags are still unresolved.
//!
//! Comments, ignored white space and the choice among spellings of one construct are not kept.
//! Relative references are made absolute.

use std::ops::Range;

use super::deep;
pub use crate::dialect::constructs::{Assertion, FlagChange, Group, Perl, Special, Verb, WordEdge};
use crate::unicode::set::Set;
use crate::unicode::text::Unit;

pub type PatternSpan = Range<usize>;

/// A whole parsed pattern.
#[derive(Debug, Eq)]
pub struct Pattern {
    /// PCRE2's leading `(*NAME)` items.
    pub settings: Vec<String>,
    pub root: Ast,
    /// What follows lex's `/`.
    pub trailing: Option<Ast>,
    /// The name of each group by number. Group 0 is the whole match.
    pub names: Vec<Option<String>>,
    /// How deep the tree goes.
    pub nesting: usize,
    pub openness: Openness,
}

/// The depth and the openness depend on the spelling, so they make no two trees unequal.
impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        (&self.settings, &self.root, &self.trailing, &self.names)
            == (&other.settings, &other.root, &other.trailing, &other.names)
    }
}

/// On which texts the dialect's standard lets an engine read a pattern otherwise than we do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Openness {
    None,
    /// The locale decides there.
    BeyondAscii,
    /// The pattern is undefined, and may be refused too.
    Everywhere,
}

impl Drop for Pattern {
    fn drop(&mut self) {
        let trees = (std::mem::replace(&mut self.root.kind, AstKind::Empty), self.trailing.take());
        deep::run(self.nesting, || drop(trees));
    }
}

/// A construct and its place. Equality ignores the place.
#[derive(Clone, Debug, Eq)]
pub struct Spanned<T> {
    pub span: PatternSpan,
    pub kind: T,
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

pub type Ast = Spanned<AstKind>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AstKind {
    Empty,
    Literal(Literal),
    Dot,
    Assertion(Assertion),
    Special(Special),
    Class(Box<Class>),
    Flags(FlagChange),
    Group(Group, Box<Ast>),
    Repeat(AstRepeat, Box<Ast>),
    Concat(Vec<Ast>),
    Alternation(Vec<Ast>),
    Backref(Target),
    Call(Target),
    Conditional(Box<AstConditional>),
    /// `(*scs:(1,<n>)x)`: `x`, in the text of the first of these groups that has captured.
    SubstringScan(Box<[Target]>, Box<Ast>),
    Verb(Verb, Option<Box<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub value: Unit,
    /// Written as an escape from 0x80 to 0xFF, which means one byte where Unicode is off.
    pub byte: bool,
}

impl Literal {
    pub fn of(value: impl Into<Unit>) -> Literal {
        Literal { value: value.into(), byte: false }
    }

    /// The two surrogates that stand for it in UTF-16, if it takes two.
    pub fn halves(self) -> Option<[Literal; 2]> {
        let offset = self.value.checked_sub(0x1_0000)?;
        Some([0xD800 + (offset >> 10), 0xDC00 + (offset & 0x3FF)].map(Literal::of))
    }
}

pub type Class = Spanned<ClassKind>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Range(Literal, Literal),
    Perl {
        class: Perl,
        negated: bool,
    },
    Posix {
        name: String,
        negated: bool,
    },
    Property {
        name: String,
        negated: bool,
    },
    /// `[...]`, holding a `Union` or `Operations`.
    Bracket {
        inner: Box<Class>,
        negated: bool,
    },
    Union(Vec<Class>),
    /// Applied from left to right.
    Operations(Box<Class>, Vec<(SetOp, Class)>),
    /// PCRE2's `(?[...])`.
    Extended(Box<Class>),
    /// `!`, in an `Extended` class.
    Not(Box<Class>),
    /// ECMAScript's `\q{ab|c}`.
    Strings(Vec<Vec<Literal>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOp {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl SetOp {
    pub fn apply(self, left: &Set, right: &Set) -> Set {
        match self {
            SetOp::Union => left.union(right),
            SetOp::Intersection => left.intersection(right),
            SetOp::Difference => left.difference(right),
            SetOp::SymmetricDifference => left.symmetric_difference(right),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AstRepeat {
    pub min: u32,
    pub max: Option<u32>,
    pub lazy: bool,
    pub possessive: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Number(u32),
    Name(Box<str>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AstConditional {
    pub condition: Condition,
    pub yes: Ast,
    pub no: Option<Ast>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Captured(Target),
    /// Inside a call to this group, or to any.
    Called(Option<Target>),
    Define,
    /// `VERSION=10.46`, or with `or_later`, `VERSION>=10.46`.
    Version {
        number: (u32, u32),
        or_later: bool,
    },
    /// A lookaround in PCRE2; any pattern, which may consume text, in fancy-regex.
    Matches(Ast),
}

impl Ast {
    pub fn children(&self) -> Vec<&Ast> {
        match &self.kind {
            AstKind::Group(_, child)
            | AstKind::Repeat(_, child)
            | AstKind::SubstringScan(_, child) => {
                vec![child]
            }
            AstKind::Concat(children) | AstKind::Alternation(children) => children.iter().collect(),
            AstKind::Conditional(conditional) => {
                let test = match &conditional.condition {
                    Condition::Matches(test) => Some(test),
                    _ => None,
                };
                test.into_iter().chain([&conditional.yes]).chain(&conditional.no).collect()
            }
            _ => Vec::new(),
        }
    }

    /// This node and all below it, parents first, from left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Ast> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let ast = pending.pop()?;
            pending.extend(ast.children().into_iter().rev());
            Some(ast)
        })
    }

    /// Whether this is a group that matches its body and then consumes nothing.
    pub fn is_lookaround(&self) -> bool {
        self.looks_behind()
            || matches!(
                self.kind,
                AstKind::Group(Group::Lookahead { .. } | Group::NonAtomicLookahead, _)
                    | AstKind::SubstringScan(..)
            )
    }

    pub fn looks_behind(&self) -> bool {
        matches!(
            self.kind,
            AstKind::Group(Group::Lookbehind { .. } | Group::NonAtomicLookbehind, _)
        )
    }

    /// The alternatives, or the node itself if it is no alternation.
    pub fn branches(&self) -> &[Ast] {
        match &self.kind {
            AstKind::Alternation(branches) => branches,
            _ => std::slice::from_ref(self),
        }
    }
}

impl Class {
    pub fn children(&self) -> Vec<&Class> {
        match &self.kind {
            ClassKind::Bracket { inner, .. }
            | ClassKind::Extended(inner)
            | ClassKind::Not(inner) => {
                vec![inner]
            }
            ClassKind::Union(items) => items.iter().collect(),
            ClassKind::Operations(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, class)| class)).collect()
            }
            _ => Vec::new(),
        }
    }
}
