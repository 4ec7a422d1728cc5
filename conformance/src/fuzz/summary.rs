//! What a campaign did, in numbers that add up across batches.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::case::features;
use crate::judge::tally::{Counts, Matrix, merge};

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
    pub subjects: BTreeMap<String, Counts>,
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
    pub fn new(counts_features: bool) -> Summary {
        Summary { by_feature: counts_features.then(Matrix::default), ..Summary::default() }
    }

    pub fn add(&mut self, other: Summary) {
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
        merge(&mut self.subjects, other.subjects);
        merge(&mut self.offered, other.offered);
        merge(&mut self.refused, other.refused);
        self.refused_patterns += other.refused_patterns;
        merge(&mut self.unicode_differences, other.unicode_differences);
        self.peer_seconds += other.peer_seconds;
        self.total_seconds += other.total_seconds;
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
    pub fn refused_constructs(&self) -> Vec<(&str, u64, u64)> {
        let average = self.refused_patterns as f64 / self.compiled.max(1) as f64;
        let share = |entry: &(&str, u64, u64)| entry.1 as f64 / entry.2 as f64;
        let all = self
            .refused
            .iter()
            .map(|(feature, &refused)| (feature.as_str(), refused, self.offered[feature]));
        let mut marked: Vec<_> =
            all.filter(|entry| entry.1 > 0 && share(entry) >= (3.0 * average).min(0.95)).collect();
        marked.sort_by(|a, b| share(b).total_cmp(&share(a)).then(b.1.cmp(&a.1)));
        marked
    }
}
