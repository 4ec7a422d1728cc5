//! Cuts a run into batches for the workers, and gathers what comes of them.

use std::ops::ControlFlow;
use std::time::{Duration, Instant, SystemTime};

use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::closing;
use rexam_oracle::text::{counted, thousands};
use rexam_triage::Finding;
use rexam_triage::fuzz::listed::{Ledger, PatternList};
use rexam_triage::fuzz::summary::Summary;
use rexam_triage::group::Store;
use rexam_triage::investigate::breakage::Breakage;

use super::WORKER;
use super::worker::{BatchPatterns, BatchResult, FuzzBatch};
use crate::report::output::{note, progress};
use crate::workers::{Lineup, pool};

const PROGRESS_STEPS: u64 = 1000;
const PATTERNS_PER_BATCH: u64 = 48;
/// A user's patterns take longer, and may be few.
const LISTED_PATTERNS_PER_BATCH: u64 = 4;

/// Which patterns a run tries, and for how long.
pub struct FuzzPlan<'l> {
    pub seed: u64,
    pub time: Option<Duration>,
    pub patterns: u64,
    pub jobs: usize,
    pub dialect: Option<Profile>,
    pub without: Vec<String>,
    pub counts_features: bool,
    pub list: Option<&'l PatternList>,
}

impl<'l> FuzzPlan<'l> {
    fn batches(&self) -> impl Iterator<Item = FuzzBatch> {
        let size = if self.list.is_some() { LISTED_PATTERNS_PER_BATCH } else { PATTERNS_PER_BATCH };
        let deadline = self.time.map(|time| SystemTime::now() + time);
        let is_in_time = move || deadline.is_none_or(|deadline| SystemTime::now() < deadline);
        let firsts = (0..self.patterns).step_by(size as usize).take_while(move |_| is_in_time());
        firsts.map(move |first| {
            let numbers = first..self.patterns.min(first + size);
            let patterns = match self.list {
                Some(list) => BatchPatterns::Listed(list.trials(numbers)),
                None => BatchPatterns::Generated(numbers),
            };
            let (dialect, without) = (self.dialect.clone(), self.without.clone());
            let (seed, counts_features) = (self.seed, self.counts_features);
            FuzzBatch { seed, patterns, dialect, without, deadline, counts_features }
        })
    }

    /// Has the workers try the patterns, and stores each finding as it comes.
    pub fn carry_out(
        &self,
        lineup: &Lineup,
        store: &mut Store,
    ) -> anyhow::Result<(Summary, Option<Ledger<'l>>)> {
        let (started, mut tried) = (Instant::now(), 0);
        let (mut summary, mut ledger) = (Summary::default(), self.list.map(Ledger::new));
        let mut breakage = Breakage::default();
        self.time.into_iter().for_each(|time| closing::begin_at(started + time));
        let bar = progress(PROGRESS_STEPS);
        let take_in = |outcome: Option<BatchResult>| {
            if let Some(outcome) = outcome {
                tried += outcome.tried();
                summary.add(outcome.summary);
                if let Some(ledger) = &mut ledger {
                    ledger.add(outcome.standings);
                }
                for finding in outcome.findings {
                    breakage.note(&finding);
                    store.add(self.with_source(finding));
                }
            }
            let by_time = self.time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
            let by_patterns = tried as f64 / self.patterns as f64;
            bar.set_position((PROGRESS_STEPS as f64 * by_time.max(by_patterns)) as u64);
            let patterns = thousands(summary.patterns);
            let cases = thousands(summary.cases);
            let new = counted(store.count_new() as u64, "new finding");
            bar.set_message(format!("{patterns} patterns, {cases} cases, {new}"));
            Ok(if breakage.is_plain() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let outcome = pool::run(WORKER, lineup, self.jobs, self.batches(), take_in);
        bar.finish_and_clear();
        summary.unfinished = outcome?;
        if breakage.is_plain() {
            note("Stopped early, since rexam's own engine is wrong on many patterns, or stalls.");
        }
        Ok((summary, ledger))
    }

    fn with_source(&self, mut finding: Finding) -> Finding {
        if let (Some(list), Some((_seed, number))) = (self.list, finding.origin) {
            finding.sources.insert(list.source(number).clone());
        }
        finding
    }
}
