//! Exhaustive checks and proofs, stated in a file that someone else can check again.

mod asking;
pub mod certificate;
mod digest;
pub mod family;
pub mod results;
mod work;

use rexam_engine::internals::Rules;
use rexam_engine::internals::unicode;
use rexam_oracle::case::StoredRules;
use rexam_oracle::error::Result;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::Role;

use self::asking::FamilyCase;
use self::certificate::{CertifiedWork, FamilyBounds, Shard, SubjectVersion};
use self::family::{Family, Level};
use self::results::Results;
use self::work::FamilyBatch;
use crate::front_end;
use crate::workers::{Lineup, pool};

pub const WORKER: &str = "certify-worker";

/// Enough to make a batch's own cost small, and few enough to share the work out evenly.
const CASES_PER_BATCH: usize = 8_000;
/// A pattern has a cost of its own, so it counts as at least this many cases.
const LEAST_CASES_PER_PATTERN: usize = 100;

pub fn work() -> std::io::Result<()> {
    pool::work(|investigator, batch: &FamilyBatch, done| {
        let results = batch.run(investigator, done as usize)?;
        Ok((results.patterns > 0).then_some((results.patterns, results)))
    })
}

/// What a run is about to do.
pub struct CertifyPlan {
    pub scope: CertifiedWork,
    pub checks_front_end: bool,
    batches: Vec<FamilyBatch>,
}

const CUSTOM: &str = "custom";
const LEVELS: [(&str, Level); 2] = [("quick", Level::Quick), ("full", Level::Full)];

/// The built-in level that has just these families, or [`CUSTOM`].
fn level_name(families: &[Family]) -> Result<&'static str> {
    let mut level = CUSTOM;
    for (name, built_in) in LEVELS {
        if family::load(None, built_in)? == families {
            level = name;
        }
    }
    Ok(level)
}

impl CertifyPlan {
    pub fn new(panel: &mut Panel, families: Vec<Family>, shard: Shard) -> Result<CertifyPlan> {
        let level = level_name(&families)?;
        let mut bounds = Vec::new();
        let mut batches = Vec::new();
        for family in families {
            let items = family.items()?;
            let haystacks = family.haystacks()?.len();
            // Wrong flags are refused here, and not by a worker.
            for dialect in &family.dialects {
                family.case(dialect.0)?;
            }
            let in_shard: Vec<&FamilyCase> =
                items.iter().skip(shard.index - 1).step_by(shard.count).collect();
            let patterns_per_batch =
                CASES_PER_BATCH.div_ceil(haystacks.max(LEAST_CASES_PER_PATTERN));
            for dialect in dialects_of(&family, panel).into_iter().map(StoredRules) {
                for chunk in in_shard.chunks(patterns_per_batch) {
                    let items = chunk.iter().copied().cloned().collect();
                    batches.push(FamilyBatch { family: family.clone(), dialect, items });
                }
            }
            bounds.push(FamilyBounds { family, patterns: items.len(), haystacks });
        }
        let subjects = panel.all_examined();
        let version = |subject| {
            let info = panel.info(subject).clone();
            let dialect = info.rules();
            let unicode = panel.unicode_version(subject, dialect).unwrap_or(0);
            let outside = info.role == Role::Outside;
            (panel.label(subject), SubjectVersion { version: info.version, unicode, outside })
        };
        let scope = CertifiedWork {
            rexam: env!("CARGO_PKG_VERSION").to_owned(),
            unicode: format!("{}.{}", unicode::VERSION.0, unicode::VERSION.1),
            level: level.to_owned(),
            versions: subjects.into_iter().map(version).collect(),
            bounds,
        };
        Ok(CertifyPlan { scope, checks_front_end: false, batches })
    }

    /// Takes `stated` for the name of the level, if an earlier release gave these families that name.
    pub fn keep_earlier_level(&mut self, stated: &str) -> Result<()> {
        let Some((name, level)) = LEVELS.into_iter().find(|(name, _)| *name == stated) else {
            return Ok(());
        };
        let families = || self.scope.bounds.iter().map(|bounds| &bounds.family);
        if family::earlier(level)?.iter().any(|earlier| families().eq(earlier)) {
            name.clone_into(&mut self.scope.level);
        }
        Ok(())
    }

    pub fn has_built_in_level(&self) -> bool {
        self.scope.level != CUSTOM
    }

    /// Pairs of dialect and pattern.
    pub fn size(&self) -> u64 {
        self.batches.iter().map(|batch| batch.items.len() as u64).sum()
    }

    pub fn run(
        &self,
        lineup: &Lineup,
        jobs: usize,
        mut progress: impl FnMut(&Results),
    ) -> Result<Results> {
        let mut results = Results::default();
        pool::run(WORKER, lineup, jobs, self.batches.iter(), |more| {
            if let Some(more) = more {
                results.add(more);
                progress(&results);
            }
            Ok(std::ops::ControlFlow::Continue(()))
        })?;
        if self.checks_front_end {
            results.add_front_end(front_end::check());
        }
        Ok(results)
    }
}

/// The dialects of a family that some subject speaks, and the subjects' profiles that build on them.
pub fn dialects_of(family: &Family, panel: &Panel) -> Vec<Rules> {
    let mut dialects: Vec<Rules> = family.dialects.iter().map(|named| named.0).collect();
    for subject in panel.all_examined() {
        let rules = panel.info(subject).rules();
        if !dialects.contains(&rules) && dialects.contains(&rules.base().into()) {
            dialects.push(rules);
        }
    }
    dialects.retain(|&dialect| !panel.examined(dialect).is_empty());
    dialects
}
