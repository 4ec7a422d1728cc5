//! Keeps one finding for each cause, and each in a file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use super::Finding;
use super::investigate::panic_message;
use crate::error::Result;
use crate::files;
use crate::shrink::weight;

/// The smallest finding of each cause, and how many patterns led to that cause.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    by_cause: BTreeMap<String, (Finding, u64)>,
}

/// What findings of one cause have in common.
fn cause(finding: &Finding) -> String {
    if let Some(name) = &finding.known {
        return name.clone();
    }
    if !finding.is_minimal
        || !finding.case.warm_up.is_empty()
        || !panic_message(&finding.given).is_empty()
    {
        return format!(
            "{} {:?} {}",
            finding.family,
            finding.symptom,
            panic_message(&finding.given)
        );
    }
    let features: Vec<&str> = finding
        .features()
        .into_iter()
        .filter(|feature| !["literal", "group", "empty"].contains(feature))
        .collect();
    format!(
        "{} {:?} {} {features:?}",
        finding.family,
        finding.symptom,
        panic_message(&finding.given)
    )
}

/// Lower is better. It never depends on which finding came first.
fn rank(finding: &Finding) -> impl Ord + use<> {
    let case = &finding.case;
    (
        !finding.is_minimal,
        case.warm_up.len(),
        case.options.departures().len(),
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
            let digest: String = Sha256::digest(cause(finding))[..5]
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
        let cause = cause(&finding);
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
        self.by_cause.values().filter(|kept| !kept.0.is_known()).count()
    }

    /// Each finding and its count: new ones first, and among those the gravest.
    pub fn into_sorted(self) -> Vec<(Finding, u64)> {
        let mut findings: Vec<(Finding, u64)> = self.by_cause.into_values().collect();
        findings.sort_by_cached_key(|(finding, _)| {
            (
                finding.is_known(),
                std::cmp::Reverse(finding.verdict),
                finding.family.clone(),
                rank(finding),
            )
        });
        findings
    }
}
