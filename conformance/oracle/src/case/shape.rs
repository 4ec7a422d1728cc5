//! Picks nodes of a pattern's tree, in a notation like CSS selectors.
//!
//! `loop > capture > repeat` is a repeat directly in a capturing group directly in a loop. A space
//! means "anywhere inside", `a.b` a node with both features, and `a,b` a node with either.

use rexam_engine::internals::syntax::ast::{Ast, AstKind, Group};

use crate::case::features;
use crate::case::features::Feature;

#[derive(Clone, Debug)]
pub struct Selector(Vec<SelectorStep>);

#[derive(Clone, Debug)]
struct SelectorStep {
    /// Whether the node must be right below the previous step's.
    is_direct: bool,
    /// The node has all the features of one of these.
    either: Vec<Vec<Feature>>,
}

pub fn feature(name: &str) -> Result<Feature, String> {
    features::named(name).ok_or_else(|| format!("there is no feature {name:?}"))
}

impl Selector {
    pub fn parse(text: &str) -> Result<Selector, String> {
        let (mut steps, mut is_direct) = (Vec::new(), false);
        for word in text.split_whitespace() {
            if word != ">" {
                let either = word
                    .split(',')
                    .map(|all| all.split('.').map(feature).collect())
                    .collect::<Result<_, _>>()?;
                steps.push(SelectorStep { is_direct, either });
            }
            is_direct = word == ">";
        }
        if steps.is_empty() || is_direct {
            Err(format!("the shape {text:?} is incomplete"))
        } else {
            Ok(Selector(steps))
        }
    }

    pub fn features(&self) -> impl Iterator<Item = Feature> {
        self.0.iter().flat_map(|step| step.either.iter().flatten().copied())
    }

    pub fn is_in(&self, root: &Ast) -> bool {
        self.reaches(root, &|_| true)
    }

    /// Whether `node` is one that the last step stands for.
    pub fn selects(&self, root: &Ast, node: &Ast) -> bool {
        self.0.last().is_some_and(|step| step.fits(node))
            && self.reaches(root, &|last| std::ptr::eq(last, node))
    }

    fn reaches(&self, root: &Ast, is_wanted: &dyn Fn(&Ast) -> bool) -> bool {
        root.descendants().any(|ast| starts_at(&self.0, ast, is_wanted))
    }
}

/// Whether `without` can have this: a feature, or features that stand one inside another.
pub fn check_lack(text: &str) -> Result<(), String> {
    if features::named(text).is_some() { Ok(()) } else { Selector::parse(text).map(drop) }
}

/// The entries of a `without` list that are more than one feature.
pub fn nestings<'a>(without: impl Iterator<Item = &'a String>) -> Vec<Selector> {
    without
        .filter(|text| features::named(text).is_none())
        .filter_map(|text| Selector::parse(text).ok())
        .collect()
}

/// Each pair of features in a tree of which one is inside the other, as a selector.
pub fn nested_pairs(root: &Ast) -> std::collections::BTreeSet<String> {
    let mut pairs = std::collections::BTreeSet::new();
    for outer in root.descendants() {
        let anywhere = outer.descendants().skip(1).map(|inner| ("", inner));
        let directly = right_below(outer).into_iter().map(|inner| ("> ", inner));
        let outer_features = features::of_node(outer);
        for (relation, inner) in anywhere.chain(directly) {
            for inner in features::of_node(inner) {
                pairs.extend(
                    outer_features.iter().map(|outer| format!("{outer} {relation}{inner}")),
                );
            }
        }
    }
    pairs
}

impl SelectorStep {
    fn fits(&self, ast: &Ast) -> bool {
        let present = features::of_node(ast);
        self.either.iter().any(|all| all.iter().all(|feature| present.contains(feature)))
    }
}

fn starts_at(steps: &[SelectorStep], ast: &Ast, is_wanted: &dyn Fn(&Ast) -> bool) -> bool {
    let goes_on_at = |inner| starts_at(&steps[1..], inner, is_wanted);
    steps[0].fits(ast)
        && match steps.get(1) {
            None => is_wanted(ast),
            Some(step) if step.is_direct => right_below(ast).into_iter().any(goes_on_at),
            Some(_) => ast.descendants().skip(1).any(goes_on_at),
        }
}

/// The children, and what plain groups among them hold. A group's flags leave no node in an engine.
fn right_below(ast: &Ast) -> Vec<&Ast> {
    let is_plain = |child: &&Ast| matches!(child.kind, AstKind::Group(Group::Plain(_), _));
    let inner = ast.children().into_iter().filter(is_plain).flat_map(right_below);
    ast.children().into_iter().chain(inner).collect()
}
