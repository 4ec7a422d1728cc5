//! Which pairs and triples of constructs a run has met with both a match and a miss.
//!
//! They are read from the tree of each pattern, whichever part of the generator wrote it. Both
//! outcomes must come from one pattern, and the model decides them.

use std::collections::{BTreeMap, BTreeSet};

use rexam_oracle::case::Case;
use rexam_oracle::generate::Generator;
use rexam_oracle::generate::compose::census::{Census, Share};
use rexam_oracle::generate::compose::{combinations_in, have_both_outcomes};
use rexam_oracle::judge::Oracle;
use serde::{Deserialize, Serialize};

/// The codes of the combinations that were met, by the name of the dialect.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reach(BTreeMap<String, BTreeSet<u32>>);

#[derive(Clone, Copy, Default, Serialize)]
pub struct Shares {
    pub pairs: Share,
    /// The whole is an estimate.
    pub triples: Share,
}

/// The reach of a whole run. A pair counts once for each dialect that has it.
#[derive(Default, Serialize)]
pub struct ReachReport {
    #[serde(flatten)]
    pub total: Shares,
    pub dialects: BTreeMap<&'static str, Shares>,
}

impl Reach {
    pub fn count(&mut self, case: &Case, oracle: &mut Oracle) {
        let is_match = |haystack| Some(!oracle.answer(haystack)?.spans().is_empty());
        if have_both_outcomes((0..case.haystacks.len()).filter_map(is_match))
            && let Ok(tree) = case.tree()
        {
            let met = self.0.entry(case.dialect.name().to_owned()).or_default();
            met.extend(combinations_in(&tree).into_iter().map(|combination| combination.code()));
        }
    }

    pub fn add(&mut self, other: Reach) {
        for (dialect, met) in other.0 {
            self.0.entry(dialect).or_default().extend(met);
        }
    }

    /// Holds what was met against all that the generator may write.
    pub fn report(&self, generator: &Generator) -> ReachReport {
        let (mut report, nothing) = (ReachReport::default(), BTreeSet::new());
        for &dialect in &generator.dialects {
            let met = self.0.get(dialect.base().name()).unwrap_or(&nothing);
            let census = Census::new(generator, dialect, met);
            let shares = Shares { pairs: census.pairs(), triples: census.triples() };
            report.total.pairs += shares.pairs;
            report.total.triples += shares.triples;
            report.dialects.insert(dialect.base().name(), shares);
        }
        report
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_pair_is_met_only_with_both_a_match_and_a_miss() {
        let met = |haystacks: [&str; 2]| {
            let (case, mut reach) = (Case::new(Dialect::Rust, "^a", haystacks), Reach::default());
            reach.count(&case, &mut Oracle::new(&case));
            reach.0.values().flatten().count()
        };
        assert_eq!([["a", "ab"], ["b", "ba"], ["a", "ba"]].map(met), [0, 0, 1]);
    }
}
