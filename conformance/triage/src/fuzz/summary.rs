//! What a campaign did, in numbers that add up across batches.

use std::collections::BTreeMap;

use rexam_oracle::error::{Error, Result};
use rexam_oracle::judge::tally::{Counts, Matrix};
use rexam_oracle::text::counted;
use serde::{Deserialize, Serialize};

use super::reach::Reach;
use super::refusals::Refusals;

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
    /// Patterns that were still under way when the run had to end.
    pub unfinished: u64,
    /// Kept only on request, since it takes time.
    pub by_feature: Option<Matrix>,
    /// The valid patterns that an outside subject did not take.
    pub refusals: Refusals,
    pub unicode_differences: BTreeMap<char, u64>,
    pub peer_seconds: f64,
    pub total_seconds: f64,
}

impl Summary {
    pub fn new(counts_features: bool) -> Summary {
        Summary { by_feature: counts_features.then(Matrix::default), ..Summary::default() }
    }

    pub fn add(&mut self, other: Summary) {
        use rexam_oracle::judge::tally::merge;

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
        self.unfinished += other.unfinished;
        self.refusals.add(other.refusals);
        merge(&mut self.unicode_differences, other.unicode_differences);
        self.peer_seconds += other.peer_seconds;
        self.total_seconds += other.total_seconds;
    }

    /// Fails if something that may be a new fault was left without a verdict.
    pub fn require_verdicts(&self, counts_postponed: bool) -> Result<()> {
        let left = match self {
            Summary { postponed: count @ 1.., .. } if counts_postponed => {
                format!(
                    "there was no time to look into {}",
                    counted(*count, "wrong or missing answer")
                )
            }
            Summary { unfinished: count @ 1.., .. } => {
                format!("{} had not been answered when the time was up", counted(*count, "pattern"))
            }
            _ => return Ok(()),
        };
        Err(Error::usage(format!(
            "the run has no verdict: {left}; give it more time, or use --patterns"
        )))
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
            "nothing was checked: {who} rejected, declined or gave up on every valid pattern that the model could answer"
        )))
    }
}
