//! What a campaign did, in numbers that add up across batches.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::reach::Reach;
use crate::case::Case;
use crate::case::features;
use crate::error::{Error, Result};
use crate::judge::tally::{Counts, Matrix};

/// A construct stands out if its patterns are refused this many times as often as the average.
#[cfg(feature = "cli")]
const TIMES_THE_AVERAGE: f64 = 3.0;
/// It also stands out if this share of its patterns is refused, whatever the average.
#[cfg(feature = "cli")]
const NEARLY_ALL: f64 = 0.95;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub patterns: u64,
    /// Patterns that are valid. Most of the rest are invalid on purpose.
    pub compiled: u64,
    /// Patterns with a construct that the model lacks.
    pub unsupported: u64,
    pub respelled: u64,
    /// Pairs of pattern and haystack.
    pub cases: u64,
    pub nonempty_matches: u64,
    /// Cases for which the model has no answer.
    pub inconclusive: u64,
    pub reach: Reach,
    pub subjects: BTreeMap<String, Counts>,
    /// By subject, its answers to valid patterns that were found right or wrong.
    pub checked: BTreeMap<String, u64>,
    /// Failures that there was no time to look into, and time-outs that were no hangs.
    pub postponed: u64,
    pub slow: u64,
    /// Kept only on request, since it takes time.
    pub by_feature: Option<Matrix>,
    /// For an outside subject: valid patterns by feature, and how many of those it refused.
    pub offered: BTreeMap<String, u64>,
    pub refused: BTreeMap<String, u64>,
    pub refused_patterns: u64,
    pub unicode_differences: BTreeMap<char, u64>,
    pub peer_seconds: f64,
    pub total_seconds: f64,
}

impl Summary {
    #[cfg(feature = "cli")]
    pub fn new(counts_features: bool) -> Summary {
        Summary { by_feature: counts_features.then(Matrix::default), ..Summary::default() }
    }

    #[cfg(feature = "cli")]
    pub fn add(&mut self, other: Summary) {
        use crate::judge::tally::merge;

        if let Some(matrix) = other.by_feature {
            self.by_feature.get_or_insert_default().add(matrix);
        }
        self.patterns += other.patterns;
        self.compiled += other.compiled;
        self.unsupported += other.unsupported;
        self.respelled += other.respelled;
        self.cases += other.cases;
        self.nonempty_matches += other.nonempty_matches;
        self.inconclusive += other.inconclusive;
        self.reach.add(other.reach);
        merge(&mut self.subjects, other.subjects);
        merge(&mut self.checked, other.checked);
        self.postponed += other.postponed;
        self.slow += other.slow;
        merge(&mut self.offered, other.offered);
        merge(&mut self.refused, other.refused);
        self.refused_patterns += other.refused_patterns;
        merge(&mut self.unicode_differences, other.unicode_differences);
        self.peer_seconds += other.peer_seconds;
        self.total_seconds += other.total_seconds;
    }

    /// Fails if a subject among `chosen`, or else every subject, had no answer checked. To reject
    /// what is invalid is not enough, since a subject that rejects everything does that.
    pub fn require_checks(&self, chosen: &[String]) -> Result<()> {
        let is_unchecked = |name: &&String| self.checked.get(*name) == Some(&0);
        let who = match chosen.iter().find(is_unchecked) {
            Some(name) => name,
            None if self.checked.values().all(|&count| count == 0) => "every subject",
            None => return Ok(()),
        };
        Err(Error::usage(format!(
            "nothing was checked: {who} rejected, declined or gave up on every valid pattern"
        )))
    }

    pub fn count_acceptance(&mut self, case: &Case, is_refused: bool) {
        self.refused_patterns += u64::from(is_refused);
        for feature in features::of_case(case) {
            *self.offered.entry(feature.to_string()).or_default() += 1;
            *self.refused.entry(feature.to_string()).or_default() += u64::from(is_refused);
        }
    }

    /// The constructs whose patterns are refused well above the average: each with the number
    /// refused and the number offered, the most often refused first.
    #[cfg(feature = "cli")]
    pub fn refused_constructs(&self) -> Vec<(&str, u64, u64)> {
        let average = self.refused_patterns as f64 / self.compiled.max(1) as f64;
        let threshold = (TIMES_THE_AVERAGE * average).min(NEARLY_ALL);
        let share = |refused: u64, offered: u64| refused as f64 / offered as f64;
        let mut marked = Vec::new();
        for (feature, &refused) in &self.refused {
            let offered = self.offered[feature];
            if refused > 0 && share(refused, offered) >= threshold {
                marked.push((feature.as_str(), refused, offered));
            }
        }
        marked.sort_by(|&(_, a_refused, a_offered), &(_, b_refused, b_offered)| {
            let by_share = share(b_refused, b_offered).total_cmp(&share(a_refused, a_offered));
            by_share.then(b_refused.cmp(&a_refused))
        });
        marked
    }
}
