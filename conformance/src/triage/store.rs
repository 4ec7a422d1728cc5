//! Keeps one finding for each cause, and each in a file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use super::Finding;
use super::cause;
use super::cause::leaders;
use super::shrink::weight;
use crate::case::files;
use crate::error::Result;

/// The smallest finding of each cause, and how many patterns led to that cause.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    by_cause: BTreeMap<String, (Finding, u64)>,
}

/// Lower is better. It never depends on which finding came first.
fn rank(finding: &Finding) -> impl Ord + use<> {
    let case = &finding.case;
    (
        !finding.is_minimal,
        case.warm_up.len(),
        case.options.non_defaults().len(),
        weight(case.pattern.as_bytes()),
        weight(case.haystack()),
        finding.subject.clone(),
        finding.origin,
    )
}

pub fn file_stem(finding: &Finding) -> String {
    let plain = |text: &str| {
        text.chars()
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
            .take(60)
            .collect::<String>()
    };
    match &finding.known {
        Some(name) => plain(name),
        None => {
            let digest: String = Sha256::digest(cause::key(finding))[..5]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            format!("{}-{digest}", plain(&finding.family).trim_start_matches('-'))
        }
    }
}

impl Store {
    /// With no folder, nothing is written.
    pub fn new(folder: Option<PathBuf>) -> Store {
        Store { folder, by_cause: BTreeMap::new() }
    }

    /// Returns the finding, with its file, if it is the first of its cause.
    pub fn add(&mut self, mut finding: Finding) -> Result<Option<&Finding>> {
        let cause = cause::key(&finding);
        let earlier = self.by_cause.get(&cause);
        let hits = earlier.map_or(0, |kept| kept.1) + 1;
        let numbers =
            [earlier.and_then(|kept| kept.0.first_seen), finding.origin.map(|origin| origin.1)];
        finding.first_seen = numbers.into_iter().flatten().min();
        if let Some(kept) =
            self.by_cause.get_mut(&cause).filter(|kept| rank(&kept.0) <= rank(&finding))
        {
            (kept.0.first_seen, kept.1) = (finding.first_seen, hits);
            return Ok(None);
        }
        if let Some(folder) = &self.folder {
            let stem = file_stem(&finding);
            let path = folder
                .join(if finding.is_known() { "known" } else { "" })
                .join(format!("{stem}.toml"));
            files::write(&path, finding.to_toml(&stem))?;
            finding.file = Some(path);
        }
        self.by_cause.insert(cause.clone(), (finding, hits));
        Ok(self.by_cause.get(&cause).filter(|_| hits == 1).map(|kept| &kept.0))
    }

    pub fn count_new(&self) -> usize {
        let mut new: Vec<&Finding> = self
            .by_cause
            .values()
            .map(|kept| &kept.0)
            .filter(|finding| !finding.is_known())
            .collect();
        new.sort_by_cached_key(|finding| rank(finding));
        leaders(&new).into_iter().enumerate().filter(|(own, leader)| own == leader).count()
    }

    /// Moves each variant to the folder `variants`, and lists it with the finding that it varies.
    fn fold_variants(self) -> Result<Vec<(Finding, u64)>> {
        let mut all: Vec<(Finding, u64)> = self.by_cause.into_values().collect();
        all.sort_by_cached_key(|kept| rank(&kept.0));
        let leaders = leaders(&all.iter().map(|kept| &kept.0).collect::<Vec<_>>());
        for (own, &leader) in leaders.iter().enumerate().filter(|(own, leader)| own != *leader) {
            let (mut variant, hits) = all[own].clone();
            if let (Some(folder), Some(old)) = (&self.folder, variant.file.take()) {
                let stem = file_stem(&variant);
                let path = folder.join("variants").join(format!("{stem}.toml"));
                files::write(&path, variant.to_toml(&stem))?;
                // A copy that stays behind does no harm.
                let _ = std::fs::remove_file(old);
                variant.file = Some(path);
            }
            let (finding, count) = &mut all[leader];
            finding.first_seen = finding.first_seen.min(variant.first_seen);
            finding.variants.push(variant);
            *count += hits;
        }
        Ok(all
            .into_iter()
            .enumerate()
            .filter(|(own, _)| leaders[*own] == *own)
            .map(|kept| kept.1)
            .collect())
    }

    /// Each finding and its count: new ones first, and among those the gravest.
    pub fn into_sorted(self) -> Result<Vec<(Finding, u64)>> {
        let mut findings = self.fold_variants()?;
        findings.sort_by_cached_key(|(finding, _)| {
            (
                finding.is_known(),
                std::cmp::Reverse(finding.verdict),
                finding.family.clone(),
                rank(finding),
            )
        });
        Ok(findings)
    }
}
