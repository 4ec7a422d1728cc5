//! The valid patterns that an outside subject refuses, and the constructs that account for them.

use std::collections::BTreeMap;

use rexam_oracle::case::{Case, features};
use serde::{Deserialize, Serialize};

/// A construct stands out if its patterns are refused this many times as often as the average.
const TIMES_THE_AVERAGE: f64 = 3.0;
/// It also stands out if this share of its patterns is refused, whatever the average.
const NEARLY_ALL: f64 = 0.95;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Refusals {
    pub all: RefusalRate,
    by_feature: BTreeMap<String, RefusalRate>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RefusalRate {
    pub refused: u64,
    #[serde(rename = "of")]
    pub offered: u64,
    /// The shortest that was refused.
    pub example: Option<Example>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Example {
    pub pattern: String,
    pub flags: Option<String>,
    /// The engine's own words.
    pub message: String,
}

impl RefusalRate {
    fn add(&mut self, other: RefusalRate) {
        self.refused += other.refused;
        self.offered += other.offered;
        let examples = self.example.take().into_iter().chain(other.example);
        self.example = examples
            .min_by(|a, b| (a.pattern.len(), &a.pattern).cmp(&(b.pattern.len(), &b.pattern)));
    }

    pub fn share(&self) -> f64 {
        self.refused as f64 / self.offered.max(1) as f64
    }
}

impl Refusals {
    /// Counts a valid pattern, with the subject's message if it was refused.
    pub fn count(&mut self, case: &Case, message: Option<&str>) {
        let example = message.map(|message| Example {
            pattern: case.pattern.clone(),
            flags: case.flags(),
            message: message.to_owned(),
        });
        let of_pattern = RefusalRate { refused: example.is_some().into(), offered: 1, example };
        for feature in features::of_case(case) {
            self.by_feature.entry(feature.to_string()).or_default().add(of_pattern.clone());
        }
        self.all.add(of_pattern);
    }

    pub fn add(&mut self, other: Refusals) {
        self.all.add(other.all);
        for (feature, tally) in other.by_feature {
            self.by_feature.entry(feature).or_default().add(tally);
        }
    }

    /// The constructs whose patterns are refused well above the average, the most often refused first.
    pub fn by_construct(&self) -> Vec<(&str, &RefusalRate)> {
        let threshold = (TIMES_THE_AVERAGE * self.all.share()).min(NEARLY_ALL);
        let stands_out =
            |(_, tally): &(&String, &RefusalRate)| tally.refused > 0 && tally.share() >= threshold;
        let mut marked: Vec<_> = self
            .by_feature
            .iter()
            .filter(stands_out)
            .map(|(name, tally)| (name.as_str(), tally))
            .collect();
        marked.sort_by(|(_, a), (_, b)| {
            b.share().total_cmp(&a.share()).then(b.refused.cmp(&a.refused))
        });
        marked
    }
}
