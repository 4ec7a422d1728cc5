//! Fuzzes the patterns of a user's own files.
//!
//! The trials of a run are numbered from 0, and go round the patterns in order. The command keeps a
//! [`PatternList`], which hands out the trials, and a [`Ledger`] of what came of them.

mod ledger;
mod trial;

use std::cmp::Reverse;
use std::ops::Range;

use rexam_engine::internals::Rules;
use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::error::Result;
use rexam_oracle::generate::Generator;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::Role;

pub use self::ledger::{Gap, Ledger};
pub use self::trial::{PatternStatus, Turn};
use super::counting::Stopwatch;
use super::summary::Summary;
use crate::Finding;
use crate::ListedAt;
use crate::investigate::investigator::Investigator;

/// The user's patterns, and the rules that they are read by.
pub struct PatternList {
    pub rules: Rules,
    /// Each with its case, whose haystacks are the samples. There is at least one.
    patterns: Vec<(ListedAt, Case)>,
}

impl PatternList {
    /// Reads the patterns in the dialect that they name, or else in whichever takes the most of them.
    pub fn new(all: &[Listed], panel: &Panel, generator: &Generator) -> Result<PatternList> {
        // In a dialect that only our matchers speak, there is no other engine to agree with.
        let has_only_ours = |rules| {
            panel.examined(rules).into_iter().all(|subject| panel.info(subject).role == Role::Ours)
        };
        let named = all[0].profile().ok().flatten().map(|profile| profile.rules());
        let valid_count = |rules| {
            let is_valid = |listed: &&Listed| {
                trial::case_of(rules, listed).is_ok_and(|case| case.hir().is_ok())
            };
            all.iter().filter(is_valid).count()
        };
        let rank = |&rules: &Rules| {
            (has_only_ours(rules), named != Some(rules), Reverse(valid_count(rules)))
        };
        let best = generator.dialects.iter().copied().min_by_key(rank);
        let rules = best.unwrap_or(generator.dialects[0]);
        let mut patterns = Vec::new();
        for listed in all {
            let file = listed.source.file.clone().unwrap_or_default();
            let (line, pattern) = (listed.source.line.unwrap_or(1), listed.pattern.clone());
            patterns.push((ListedAt { file, line, pattern }, trial::case_of(rules, listed)?));
        }
        Ok(PatternList { rules, patterns })
    }

    pub fn count(&self) -> u64 {
        self.patterns.len() as u64
    }

    fn index_of(&self, number: u64) -> usize {
        (number % self.count()) as usize
    }

    /// Where the pattern of the trial with this number stands.
    pub fn source(&self, number: u64) -> &ListedAt {
        &self.patterns[self.index_of(number)].0
    }

    pub fn trials(&self, numbers: Range<u64>) -> Vec<Turn> {
        let trial = |number| {
            let (_, case) = self.patterns[self.index_of(number)].clone();
            Turn { number, is_first_round: number < self.count(), case }
        };
        numbers.map(trial).collect()
    }
}

/// Counts into `summary`, and gives the standing after each trial by its number. Stops early, after
/// a whole trial, once `should_stop`.
pub fn run(
    investigator: &mut Investigator,
    generator: &Generator,
    seed: u64,
    trials: &[Turn],
    summary: &mut Summary,
    should_stop: impl Fn() -> bool,
) -> (Vec<(u64, PatternStatus)>, Vec<Finding>) {
    let stopwatch = Stopwatch::start(&investigator.panel);
    investigator.shrinks_known = false;
    let (mut standings, mut findings) = (Vec::new(), Vec::new());
    for trial in trials.iter().take_while(|_| !should_stop()) {
        let (standing, found) = trial.run(investigator, generator, seed, summary);
        standings.push((trial.number, standing));
        findings.extend(found);
    }
    stopwatch.stop(&investigator.panel, summary);
    (standings, findings)
}
