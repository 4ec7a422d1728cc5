//! Finds the features that no rule speaks of and that the engine always refuses, alone or inside
//! another.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rexam_engine::internals::Rules;
use rexam_oracle::case::{features, shape};
use rexam_oracle::generate::Generator;

use super::interview::Interview;

const PATTERNS: u64 = 3_000;
/// An engine that takes all of this many lacks nothing that is common.
const PATTERNS_IF_NONE_IS_REFUSED: u64 = 800;
const SEED: u64 = 0;
/// A feature that was offered less often may have been refused for another's sake.
const FEWEST_OFFERS: usize = 4;
/// There are many more nestings, and a rare one wastes too few patterns to be worth a line.
const FEWEST_OFFERS_OF_NESTING: usize = 10;

pub fn features(interview: &mut Interview, rules: Rules) -> Vec<String> {
    let generator = Generator {
        dialects: vec![rules],
        without: interview.info.lacking().collect(),
        without_nestings: shape::nestings(interview.info.without.iter()),
        with_options: false,
        with_flags: interview.info.takes_flags,
        long_haystacks: false,
        operations: Vec::new(),
        longest_only: false,
        offers: Vec::new(),
    };
    let (mut taken, mut refused) = (BTreeSet::new(), Vec::new());
    for number in 0..PATTERNS {
        if number == PATTERNS_IF_NONE_IS_REFUSED && refused.is_empty() {
            break;
        }
        let case = generator.case(SEED, number).with_haystacks(vec![Vec::new()]);
        let Ok(tree) = case.hir().and_then(|_| case.tree()) else { continue };
        let mut used = shape::nested_pairs(&tree.root);
        used.extend(features::names_in(&case).into_iter().map(str::to_owned));
        match interview.ask(&case).refusal() {
            Some(_) => refused.push(used),
            None => taken.extend(used),
        }
    }
    let mut lacking = interview.info.without.clone();
    while let Some(lack) = commonest_untaken(&refused, &taken) {
        refused.retain(|used| !used.contains(&lack));
        lacking.push(lack);
    }
    lacking
}

/// What the most refused patterns have, and no pattern that was taken. The shortest name wins a tie.
fn commonest_untaken(refused: &[BTreeSet<String>], taken: &BTreeSet<String>) -> Option<String> {
    let mut counts = BTreeMap::<&String, usize>::new();
    for name in refused.iter().flatten().filter(|&name| !taken.contains(name)) {
        *counts.entry(name).or_default() += 1;
    }
    counts.retain(|name, count| {
        *count >= if name.contains(' ') { FEWEST_OFFERS_OF_NESTING } else { FEWEST_OFFERS }
    });
    counts
        .into_iter()
        .max_by_key(|&(name, count)| (count, Reverse(name.len())))
        .map(|(name, _)| name.clone())
}
