//! What some of the work came to, in a form that adds up in any order.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use rexam_analysis::proof::dfas::Claim;
use rexam_analysis::proof::product::ProofOutcome;
use rexam_oracle::case::by_name;
use rexam_oracle::judge::tally::{Counts, Matrix, merge};
use rexam_triage::finding::exhibit::Exhibit;
use rexam_triage::shrink::weight;
use serde::{Deserialize, Serialize};

use super::digest::Digest;
use crate::front_end;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Results {
    /// Pairs of dialect and pattern.
    pub patterns: u64,
    /// By family, then by subject.
    pub counts: Matrix,
    pub proofs_by_claim: BTreeMap<Claim, Proofs>,
    pub known_faults: Vec<Met>,
    pub disagreements: Vec<Met>,
    /// By dialect, if the front end was held against the record of real engines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub front_end: Option<Vec<front_end::DialectScore>>,
    #[serde(with = "by_name")]
    pub digest: Digest,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Proofs {
    pub equivalent: u64,
    pub equivalent_on_ascii: u64,
    pub separated: u64,
    pub gave_up: u64,
}

/// The smallest case of one cause, and how often that cause was met.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Met {
    #[serde(flatten)]
    pub exhibit: Exhibit,
    pub cause: String,
    pub count: u64,
}

impl Proofs {
    pub fn count(&mut self, outcome: &ProofOutcome) {
        match outcome {
            ProofOutcome::Equivalent => self.equivalent += 1,
            ProofOutcome::EquivalentOnAscii => self.equivalent_on_ascii += 1,
            ProofOutcome::Separated(_) => self.separated += 1,
            ProofOutcome::GaveUp => self.gave_up += 1,
        }
    }
}

impl AddAssign for Proofs {
    fn add_assign(&mut self, other: Proofs) {
        self.equivalent += other.equivalent;
        self.equivalent_on_ascii += other.equivalent_on_ascii;
        self.separated += other.separated;
        self.gave_up += other.gave_up;
    }
}

/// Lower for a smaller case. The text breaks ties, so the order of the work does not matter.
fn rank(exhibit: &Exhibit) -> impl Ord + use<> {
    let (pattern, haystack) = (exhibit.pattern.as_bytes(), exhibit.haystack.as_bytes());
    (weight(pattern), weight(haystack), format!("{exhibit:?}"))
}

impl Results {
    pub fn meet(&mut self, met: Met) {
        let is_known = met.exhibit.known_as.is_some();
        let list = if is_known { &mut self.known_faults } else { &mut self.disagreements };
        match list.binary_search_by(|other| other.cause.cmp(&met.cause)) {
            Err(place) => list.insert(place, met),
            Ok(place) => {
                let kept = &mut list[place];
                kept.count += met.count;
                if met.exhibit != kept.exhibit && rank(&met.exhibit) < rank(&kept.exhibit) {
                    kept.exhibit = met.exhibit;
                }
            }
        }
    }

    pub fn add(&mut self, other: Results) {
        self.patterns += other.patterns;
        self.counts.add(other.counts);
        merge(&mut self.proofs_by_claim, other.proofs_by_claim);
        for met in other.known_faults.into_iter().chain(other.disagreements) {
            self.meet(met);
        }
        self.front_end = self.front_end.take().or(other.front_end);
        self.digest += other.digest;
    }

    /// The failures of one topic in one dialect count as one disagreement.
    pub fn add_front_end(&mut self, report: front_end::FrontEndReport) {
        for exhibit in report.failures {
            let cause = format!("{}: {}", exhibit.dialect.0, exhibit.headline);
            self.meet(Met { exhibit, cause, count: 1 });
        }
        self.front_end = Some(report.scores);
    }

    pub fn by_subject(&self) -> BTreeMap<String, Counts> {
        let mut all = BTreeMap::new();
        for of_family in self.counts.0.values() {
            merge(&mut all, of_family.clone());
        }
        all
    }

    /// Answers that were held against the model's.
    pub fn checks(&self) -> u64 {
        self.by_subject().values().map(|counts| counts.agreed + counts.differed).sum()
    }

    /// Proofs over the whole alphabet.
    pub fn proofs(&self) -> u64 {
        self.proofs_by_claim.values().map(|proofs| proofs.equivalent).sum()
    }
}
