//! Counts what was really checked, and what was not.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use super::Grade;

/// One subject's cases, by where it stood on each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// It gave an answer that the model allows, or rightly rejected the pattern.
    pub agreed: u64,
    /// Of those, the answers that are not the model's own, where the dialect leaves several open.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub allowed: u64,
    /// It differed from the model.
    pub differed: u64,
    /// It answered, and the model could not.
    pub unchecked: u64,
    pub declined: u64,
    pub gave_up: u64,
}

/// A certificate without such answers keeps the form, and so the seal, that it always had.
fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Counts {
    pub fn count(&mut self, grade: Grade) {
        self.allowed += u64::from(grade == Grade::Allowed);
        *match grade {
            Grade::Right | Grade::Allowed => &mut self.agreed,
            Grade::Wrong(_) => &mut self.differed,
            Grade::Unchecked => &mut self.unchecked,
            Grade::Declined => &mut self.declined,
            Grade::GaveUp => &mut self.gave_up,
        } += 1;
    }

    pub fn of(grades: &[Grade]) -> Counts {
        let mut counts = Counts::default();
        grades.iter().for_each(|&grade| counts.count(grade));
        counts
    }

    pub fn answered(&self) -> u64 {
        self.agreed + self.differed + self.unchecked
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Counts) {
        self.agreed += other.agreed;
        self.allowed += other.allowed;
        self.differed += other.differed;
        self.unchecked += other.unchecked;
        self.declined += other.declined;
        self.gave_up += other.gave_up;
    }
}

/// Counts by feature or family, and then by subject.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Matrix(pub BTreeMap<String, BTreeMap<String, Counts>>);

impl Matrix {
    /// Adds the subject's counts to each of the rows.
    pub fn count(&mut self, rows: &[&str], subject: &str, counts: Counts) {
        for &row in rows {
            let by_subject = self.0.entry(row.to_owned()).or_default();
            *by_subject.entry(subject.to_owned()).or_default() += counts;
        }
    }

    pub fn add(&mut self, other: Matrix) {
        for (feature, counts) in other.0 {
            merge(self.0.entry(feature).or_default(), counts);
        }
    }
}

/// Adds each of `other`'s entries to the entry of the same key.
pub fn merge<K: Ord, V: Default + AddAssign>(all: &mut BTreeMap<K, V>, other: BTreeMap<K, V>) {
    for (key, value) in other {
        *all.entry(key).or_default() += value;
    }
}
