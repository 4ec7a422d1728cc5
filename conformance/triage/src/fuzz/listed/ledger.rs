//! Adds up what came of each of the user's patterns, so that none passes without having been checked.

use super::{PatternList, PatternStatus};
use crate::ListedAt;

/// A way in which a run says less about a pattern than that the engines agree on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    NotReached,
    Invalid,
    Unchecked,
    /// Some engine had no answer checked, though another had.
    PartlyChecked,
    NeverMatched,
    Postponed,
}

pub struct Ledger<'l> {
    pub list: &'l PatternList,
    /// For each pattern, once it has been reached.
    standings: Vec<Option<PatternStatus>>,
}

impl<'l> Ledger<'l> {
    pub fn new(list: &'l PatternList) -> Ledger<'l> {
        Ledger { list, standings: vec![None; list.patterns.len()] }
    }

    /// Takes in what came of some trials, each with its number.
    pub fn add(&mut self, standings: Vec<(u64, PatternStatus)>) {
        for (number, standing) in standings {
            self.standings[self.list.index_of(number)].get_or_insert_default().add(standing);
        }
    }

    /// The patterns for which the model found a match in some haystack.
    pub fn matched(&self) -> u64 {
        self.standings.iter().flatten().filter(|status| status.has_matched).count() as u64
    }

    /// The patterns that have this gap, each with the reason, which may be empty.
    pub fn with(&self, gap: Gap) -> Vec<(&ListedAt, String)> {
        let sources = self.list.patterns.iter().map(|(source, _)| source);
        let mut found = Vec::new();
        for (source, standing) in sources.zip(&self.standings) {
            let of_pattern = gaps(standing.as_ref()).into_iter().filter(|(kind, _)| *kind == gap);
            found.extend(of_pattern.map(|(_, reason)| (source, reason)));
        }
        found
    }
}

fn gaps(standing: Option<&PatternStatus>) -> Vec<(Gap, String)> {
    let Some(standing) = standing else { return vec![(Gap::NotReached, String::new())] };
    let mut excuses = Vec::new();
    for (engine, excuse) in &standing.excuses {
        excuses.extend(excuse.iter().map(|excuse| format!("{engine}: {excuse}")));
    }
    let mut gaps = Vec::new();
    if let Some(reason) = &standing.invalid {
        gaps.push((Gap::Invalid, reason.clone()));
    } else if excuses.len() == standing.excuses.len() {
        gaps.push((Gap::Unchecked, excuses.join("; ")));
    } else {
        gaps.extend((!excuses.is_empty()).then(|| (Gap::PartlyChecked, excuses.join("; "))));
        gaps.extend((!standing.has_matched).then(|| (Gap::NeverMatched, String::new())));
    }
    gaps.extend(standing.is_postponed.then(|| (Gap::Postponed, String::new())));
    gaps
}
