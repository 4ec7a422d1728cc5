//! What the command asks of a worker process, and what that does with it.

use std::ops::Range;
use std::time::{Duration, Instant, SystemTime};

use rexam_oracle::case::operation::Operation;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::closing;
use rexam_triage::Finding;
use rexam_triage::fuzz::campaign;
use rexam_triage::fuzz::listed::{self, PatternStatus, Turn};
use rexam_triage::fuzz::summary::Summary;
use serde::{Deserialize, Serialize};

use crate::workers::pool;

/// A worker reports at least this often, so that little is lost if the run is cut off.
const LONGEST_BATCH: Duration = Duration::from_millis(500);

#[derive(Serialize, Deserialize)]
pub enum BatchPatterns {
    /// Those of the seed that have these numbers.
    Generated(Range<u64>),
    Listed(Vec<Turn>),
}

#[derive(Serialize, Deserialize)]
pub struct FuzzBatch {
    pub seed: u64,
    pub patterns: BatchPatterns,
    pub dialect: Option<Profile>,
    /// The names of the operations that are left out.
    pub without: Vec<String>,
    pub deadline: Option<SystemTime>,
    pub counts_features: bool,
}

#[derive(Serialize, Deserialize)]
pub struct BatchResult {
    pub summary: Summary,
    pub findings: Vec<Finding>,
    /// What came of each trial of a listed pattern, by its number.
    pub standings: Vec<(u64, PatternStatus)>,
}

impl BatchResult {
    /// The patterns of the batch that it covers. The summary counts a listed one only once in a run.
    pub fn tried(&self) -> u64 {
        self.summary.patterns.max(self.standings.len() as u64)
    }
}

pub fn work() -> std::io::Result<()> {
    pool::work(|investigator, batch: &FuzzBatch, done| {
        let mut generator = campaign::generator(&investigator.panel, batch.dialect.as_ref())?;
        for (name, operation) in Operation::OPTIONAL {
            let is_left_out = batch.without.iter().any(|left_out| left_out == name);
            generator.operations.retain(|&offered| offered != operation || !is_left_out);
        }
        let mut pause = SystemTime::now() + LONGEST_BATCH;
        if let Some(deadline) = batch.deadline {
            pause = pause.min(deadline);
            let time_left = deadline.duration_since(SystemTime::now()).unwrap_or_default();
            investigator.end_at(Instant::now() + time_left);
            closing::begin_at(Instant::now() + time_left);
        }
        let should_stop = || SystemTime::now() >= pause || closing::began(Duration::ZERO);
        let (seed, mut summary) = (batch.seed, Summary::new(batch.counts_features));
        let outcome = match &batch.patterns {
            BatchPatterns::Generated(numbers) => {
                let left = numbers.start + done..numbers.end;
                let (summary, findings) =
                    campaign::run(investigator, &generator, seed, left, summary, should_stop);
                BatchResult { summary, findings, standings: Vec::new() }
            }
            BatchPatterns::Listed(trials) => {
                let left = &trials[done as usize..];
                let (standings, findings) =
                    listed::run(investigator, &generator, seed, left, &mut summary, should_stop);
                BatchResult { summary, findings, standings }
            }
        };
        Ok((outcome.tried() > 0).then(|| (outcome.tried(), outcome)))
    })
}
