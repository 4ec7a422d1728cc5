//! The constructs and spellings that one dialect has, less those that a subject is without.
//!
//! The parser decides: a spelling is kept if a sample of it is valid, and reads as its construct.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rexam_engine::internals::Rules;
use rexam_engine::internals::syntax::ast::Ast;

use super::combination::{Arrangement, Combination};
use super::constructs::{Construct, GROUP_READ, HOLE, OTHER, OWN_GROUP, SHARED};
use super::outline::Outliner;
use crate::case::Case;
use crate::case::features::{self, Feature};

pub struct Spelling {
    construct: Construct,
    pub text: &'static str,
    /// Whether a quantifier can follow it with no group around it.
    pub is_repeatable: bool,
    features: Vec<Feature>,
}

pub struct Repertoire {
    spellings: Vec<&'static Spelling>,
    pub constructs: Vec<Construct>,
    pub containers: Vec<Construct>,
    pub quantifiers: Vec<Construct>,
}

impl Repertoire {
    pub fn new(dialect: Rules, without: &[Feature]) -> Repertoire {
        static KNOWN: Mutex<BTreeMap<Rules, &'static [Spelling]>> = Mutex::new(BTreeMap::new());
        let all = *KNOWN
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(dialect)
            .or_insert_with(|| spellings_of(dialect).leak());
        let mut spellings: Vec<&Spelling> = all.iter().collect();
        spellings
            .retain(|spelling| !spelling.features.iter().any(|feature| without.contains(feature)));
        if without.contains(&Feature::Spelling) {
            // No tree shows this feature, so only the plainest spellings are safe.
            spellings.dedup_by_key(|spelling| spelling.construct);
        }
        let mut constructs: Vec<Construct> =
            spellings.iter().map(|spelling| spelling.construct).collect();
        constructs.dedup();
        let spelt = constructs.clone();
        constructs.retain(|construct| {
            construct
                .reader()
                .or(construct.group_read())
                .is_none_or(|partner| spelt.contains(&partner))
        });
        let those = |is_one: fn(Construct) -> bool| {
            constructs.iter().copied().filter(|&construct| is_one(construct)).collect()
        };
        let containers = those(Construct::is_container);
        let quantifiers = those(Construct::is_quantifier);
        Repertoire { spellings, constructs, containers, quantifiers }
    }

    pub fn has(&self, construct: Construct) -> bool {
        self.constructs.contains(&construct)
    }

    pub fn spellings(&self, construct: Construct) -> Vec<&'static Spelling> {
        self.spellings.iter().copied().filter(|spelling| spelling.construct == construct).collect()
    }

    /// The constructs that can take each place of a shape.
    fn choices(&self, shape: Arrangement) -> impl Iterator<Item = &[Construct]> {
        let choices = |&needs_hole| if needs_hole { &self.containers } else { &self.constructs };
        shape.needs_holes().iter().map(choices).map(Vec::as_slice)
    }

    /// How many combinations have this shape, valid or not.
    pub fn count(&self, shape: Arrangement) -> u64 {
        self.choices(shape).map(|choices| choices.len() as u64).product()
    }

    /// The combination with this index, which is below the shape's count.
    pub fn combination(&self, shape: Arrangement, mut index: u64) -> Combination {
        let mut combination = Combination::new(shape, &[]);
        for (slot, choices) in combination.slots.iter_mut().zip(self.choices(shape)) {
            let count = choices.len() as u64;
            *slot = choices[(index % count) as usize];
            index /= count;
        }
        combination
    }
}

fn spellings_of(dialect: Rules) -> Vec<Spelling> {
    let mut spellings = Vec::new();
    for &construct in Construct::ALL {
        spellings
            .extend(construct.spellings().filter_map(|text| try_out(dialect, construct, text)));
    }
    spellings
}

fn try_out(dialect: Rules, construct: Construct, text: &'static str) -> Option<Spelling> {
    let sample = text.replace([HOLE, SHARED], "a").replace(OTHER, "b");
    let sample = sample.replace([GROUP_READ, OWN_GROUP], "1");
    // There is a group to read, and a way out of a call to the whole pattern.
    let before = "(a)(?:";
    let case = |suffix: &str| Case::under(dialect, &format!("{before}{sample}{suffix})|b"), [""]);
    let plain = case("");
    let tree = plain.hir().and_then(|_| plain.tree()).ok()?;
    let outliner = Outliner::new(&tree);
    // Nothing reads the sample, so any group in it is a mere capture.
    let expected = if construct.reader().is_some() { Construct::Capture } else { construct };
    let is_sample = |ast: &&Ast| {
        ast.span == (before.len()..before.len() + sample.len())
            && outliner.construct(ast) == Some(expected)
    };
    let node = tree.root.descendants().find(is_sample)?;
    let mut features: Vec<Feature> = node.descendants().flat_map(features::of_node).collect();
    features.extend(text.contains(OWN_GROUP).then_some(Feature::NamedGroup));
    // A quantifier after another would change it, and a plain group would pass for its brackets.
    let would_merge = construct.is_quantifier() || construct == Construct::Group;
    let is_repeatable = !would_merge && case("*").hir().is_ok();
    Some(Spelling { construct, text, is_repeatable, features })
}
