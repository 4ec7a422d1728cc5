//! Finds the features that no rule speaks of, and that the engine always refuses.

use std::collections::BTreeSet;

use rexam_engine::internals::Rules;

use super::interview::Interview;
use crate::case::features::{self, Feature};
use crate::generate::Generator;

const PATTERNS: u64 = 1_200;
const SEED: u64 = 0;
/// A feature that was offered less often may have been refused for another's sake.
const FEWEST_OFFERS: usize = 4;

pub fn features(interview: &mut Interview, rules: Rules) -> Vec<Feature> {
    let generator = Generator {
        dialects: vec![rules],
        without: interview.info.lacking().collect(),
        with_options: false,
        with_flags: interview.info.takes_flags,
        long_haystacks: false,
    };
    let (mut taken, mut refused) = (BTreeSet::new(), Vec::new());
    for number in 0..PATTERNS {
        let case = generator.case(SEED, number).with_haystacks(vec![Vec::new()]);
        let used = features::of_case(&case);
        // A pattern shows nothing new once each of its features has been taken.
        if case.hir().is_err() || used.is_subset(&taken) {
            continue;
        }
        match interview.ask(&case).refusal() {
            Some(_) => refused.push(used),
            None => taken.extend(used),
        }
    }
    let mut lacking = generator.without;
    loop {
        let count = |feature| refused.iter().filter(|used| used.contains(&feature)).count();
        let never_taken = Feature::ALL.iter().copied().filter(|feature| !taken.contains(feature));
        match never_taken.max_by_key(|&feature| count(feature)) {
            Some(feature) if count(feature) >= FEWEST_OFFERS => {
                refused.retain(|used| !used.contains(&feature));
                lacking.push(feature);
            }
            _ => return lacking,
        }
    }
}
