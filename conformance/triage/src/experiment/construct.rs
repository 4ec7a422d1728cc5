//! Names the nodes of a pattern, as finely as a fault may tell them apart.

use std::collections::BTreeSet;

use rexam_engine::internals::syntax::ast::{
    Ast, AstKind, AstRepeat, Class, ClassKind, Group, Pattern,
};
use rexam_oracle::case::Case;
use rexam_oracle::case::features::{self, Feature};
use serde::{Deserialize, Serialize};

use super::rewrite::is_condition;

/// How much it says about a fault that its smallest case has such a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Specificity {
    /// Flags that change in mid-pattern. If they reach too far, anything after them goes wrong.
    Scope,
    #[serde(rename = "telling")]
    Rare,
    /// An anchor or a reference, which a case often needs only to make a fault show.
    #[serde(rename = "revealing")]
    Trigger,
    /// A choice that nearly every pattern has.
    Common,
    /// These stand in for one another.
    #[serde(rename = "plain")]
    Interchangeable,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UsedConstruct {
    #[serde(rename = "role")]
    pub specificity: Specificity,
    /// The names of its features, with spaces between.
    pub kind: String,
    /// What tells nodes of one kind apart, such as `lazy`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub traits: Vec<String>,
    /// The counts of a repeat, or the names of a class's items, with spaces between.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
}

pub const GREEDY: &str = "greedy";
pub const LAZY: &str = "lazy";
pub const POSSESSIVE: &str = "possessive";

/// Features that only repeat or refine what another says.
const UNSAID: &[Feature] = &[
    Feature::Anchor,
    Feature::Class,
    Feature::Flags,
    Feature::Group,
    Feature::InlineFlags,
    Feature::Lookaround,
    Feature::NegatedClass,
    Feature::NonAscii,
    Feature::VariableLookbehind,
    Feature::Verb,
    Feature::WholeCall,
    Feature::WordEdge,
];

impl UsedConstruct {
    fn new(specificity: Specificity, kind: &str) -> UsedConstruct {
        UsedConstruct {
            specificity,
            kind: kind.to_owned(),
            traits: Vec::new(),
            detail: String::new(),
        }
    }

    fn has_any_of(&self, wanted: &[Feature]) -> bool {
        self.kind.split(' ').any(|word| wanted.iter().any(|feature| feature.name() == word))
    }

    pub fn is_flags(&self) -> bool {
        use Feature::{
            CaseInsensitive, Crlf, DotAll, Extended, MultiLine, OtherFlag, SwapGreed, UnicodeFlag,
        };
        self.has_any_of(&[
            CaseInsensitive,
            Crlf,
            DotAll,
            Extended,
            MultiLine,
            OtherFlag,
            SwapGreed,
            UnicodeFlag,
        ])
    }

    /// Whether it is a class with a named set in it.
    pub fn is_class(&self) -> bool {
        self.has_any_of(&[
            Feature::PerlClass,
            Feature::ExtraClass,
            Feature::PosixClass,
            Feature::Property,
        ])
    }

    pub fn has_trait(&self, name: &str) -> bool {
        self.traits.iter().any(|held| held == name)
    }

    /// Every distinct construct of a case's pattern.
    pub fn all_in(case: &Case) -> BTreeSet<UsedConstruct> {
        let Ok(tree) = case.tree() else { return BTreeSet::new() };
        tree.root.descendants().filter_map(|ast| UsedConstruct::of(case, &tree, ast)).collect()
    }

    /// There is none for a node that only holds others together, or is part of a conditional.
    pub fn of(case: &Case, tree: &Pattern, ast: &Ast) -> Option<UsedConstruct> {
        let text = case.pattern.get(ast.span.clone())?;
        let features = features::of_node(ast);
        let said = features
            .iter()
            .filter(|feature| !UNSAID.contains(feature))
            .map(|feature| feature.name());
        let kind = Vec::from_iter(BTreeSet::from_iter(said)).join(" ");
        Some(match &ast.kind {
            AstKind::Empty | AstKind::Concat(_) => return None,
            _ if is_condition(&case.pattern, ast) => return None,
            AstKind::Group(Group::Plain(_), _) if kind.is_empty() => return None,
            AstKind::Literal(_) => of_literal(text),
            AstKind::Dot => UsedConstruct::new(Specificity::Interchangeable, &kind),
            AstKind::Class(_) if kind.is_empty() && features.contains(&Feature::NegatedClass) => {
                UsedConstruct::new(Specificity::Common, "negated-class")
            }
            AstKind::Class(_) if kind.is_empty() => {
                UsedConstruct::new(Specificity::Interchangeable, "class")
            }
            AstKind::Class(class) => UsedConstruct {
                detail: names(class).join(" "),
                ..UsedConstruct::new(Specificity::Rare, &kind)
            },
            AstKind::Repeat(repeat, body) => {
                let quantifier = case.pattern.get(body.span.end..ast.span.end)?;
                let mut construct = of_repeat(*repeat, quantifier);
                // It is then lazy in meaning and greedy in spelling, or the other way round.
                if has_swapped_greed(case, tree, ast) && !repeat.possessive {
                    construct.traits.pop();
                }
                if features.contains(&Feature::EmptyLoop) {
                    construct.kind = format!("{} {}", Feature::EmptyLoop, construct.kind);
                    construct.specificity = Specificity::Rare;
                }
                construct
            }
            AstKind::Alternation(_) => UsedConstruct::new(Specificity::Common, &kind),
            AstKind::Flags(_) if ast.span.start > tree.root.span.start => {
                UsedConstruct::new(Specificity::Scope, "inline-flags")
            }
            AstKind::Group(Group::Capture(number), _) => match tree.names[*number as usize] {
                Some(_) => UsedConstruct::new(Specificity::Rare, "named-group"),
                None => UsedConstruct::new(Specificity::Interchangeable, &kind),
            },
            AstKind::Backref(_) => UsedConstruct::new(Specificity::Trigger, &kind),
            AstKind::Conditional(_) if features.len() == 1 => {
                UsedConstruct::new(Specificity::Trigger, &kind)
            }
            AstKind::Assertion(_) | AstKind::Special(_) => {
                let is_anchor = features.contains(&Feature::Anchor);
                let specificity = if is_anchor { Specificity::Trigger } else { Specificity::Rare };
                UsedConstruct {
                    traits: vec![text.to_owned()],
                    ..UsedConstruct::new(specificity, &kind)
                }
            }
            _ => UsedConstruct::new(Specificity::Rare, &kind),
        })
    }
}

fn of_literal(text: &str) -> UsedConstruct {
    let escape = text.strip_prefix('\\').and_then(|rest| rest.chars().next());
    match escape {
        Some('n' | 'r' | 't') | None => UsedConstruct::new(Specificity::Interchangeable, "literal"),
        Some('0'..='9') => UsedConstruct::new(Specificity::Rare, "octal escape"),
        Some(letter) if letter.is_ascii_alphabetic() => {
            UsedConstruct::new(Specificity::Rare, &format!("escape \\{letter}"))
        }
        Some(_) => UsedConstruct::new(Specificity::Common, "escaped character"),
    }
}

fn has_swapped_greed(case: &Case, tree: &Pattern, ast: &Ast) -> bool {
    let swaps = |other: &Ast| {
        let reaches = matches!(other.kind, AstKind::Flags(_)) || other.span.end >= ast.span.end;
        other.span.start < ast.span.start
            && reaches
            && features::of_node(other).contains(&Feature::SwapGreed)
    };
    case.pattern.contains('U') && tree.root.descendants().any(swaps)
}

/// Counts are named as they are written, since a fault may lie in reading them.
fn of_repeat(
    AstRepeat { min, max, lazy, possessive }: AstRepeat,
    quantifier: &str,
) -> UsedConstruct {
    let in_braces = quantifier.split_once('{').map(|(_, counts)| counts);
    let (count, detail) = match (in_braces, min, max) {
        (Some(counts), ..) if counts.contains(char::is_whitespace) => ("{ n }", String::new()),
        (Some(counts), ..) if counts.starts_with(',') => ("{,m}", String::new()),
        (None, 0, None) => ("*", String::new()),
        (None, 1, None) => ("+", String::new()),
        (None, 0, Some(1)) => ("?", String::new()),
        (_, 0, Some(0)) => ("{0}", String::new()),
        (_, _, None) => ("{n,}", format!("{{{min},}}")),
        (_, _, Some(max)) if max == min => ("{n}", format!("{{{min}}}")),
        (_, _, Some(max)) => ("{n,m}", format!("{{{min},{max}}}")),
    };
    let manner = match (lazy, possessive) {
        (_, true) => POSSESSIVE,
        (true, _) => LAZY,
        _ => GREEDY,
    };
    let is_common = manner == GREEDY && count.len() == 1;
    let specificity = if is_common { Specificity::Common } else { Specificity::Rare };
    let traits = vec![count.into(), manner.into()];
    UsedConstruct { traits, detail, ..UsedConstruct::new(specificity, "repeat") }
}

/// The names of a class's items, with `_` for one that has none. Negation is left aside.
fn names(class: &Class) -> Vec<String> {
    let name = match &class.kind {
        ClassKind::Perl { class, .. } => format!("{class:?}"),
        // In `sc=Greek`, the values are too many to be told apart.
        ClassKind::Posix { name, .. } | ClassKind::Property { name, .. } => {
            name.split(['=', ':']).next().unwrap_or_default().replace(' ', "")
        }
        ClassKind::Range(..) => "_".to_owned(),
        _ => return class.children().into_iter().flat_map(names).collect(),
    };
    vec![name.to_lowercase()]
}
