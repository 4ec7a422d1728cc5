//! Keeps one finding for each cause, each in a file, and folds the likely repeats beneath the first.

mod likeness;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rexam_oracle::error::{Error, Result};
use rexam_oracle::judge::Verdict;

use crate::Finding;
use crate::ListedAt;
use crate::finding::saving;
use crate::shrink::weight;

/// The smallest finding of each cause, and how many patterns led to that cause.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    by_cause: BTreeMap<String, CauseGroup>,
    /// Why the first finding that has no file could not be saved. It is kept all the same.
    pub unsaved: Option<Error>,
}

/// The findings of one cause.
#[derive(Clone)]
struct CauseGroup {
    smallest: Finding,
    /// The next smallest, each with another pattern.
    others: Vec<Finding>,
    hits: u64,
    /// Those of every finding, kept or not.
    sources: BTreeSet<ListedAt>,
}

const MOST_OTHERS: usize = 4;
/// The most characters of a name that go into a file name.
const MAX_NAME_CHARS: usize = 60;
/// How many bytes of a cause's hash go into a file name.
const DIGEST_BYTES: usize = 5;

impl CauseGroup {
    fn keep_other(&mut self, finding: Finding) {
        self.others.push(Finding { file: None, first_seen: None, ..finding });
        self.others
            .retain(|other| !other.is_known() && other.case.pattern != self.smallest.case.pattern);
        self.others.sort_by_cached_key(rank);
        self.others.dedup_by(|a, b| a.case.pattern == b.case.pattern);
        self.others.truncate(MOST_OTHERS);
    }

    /// Gives the smallest finding, and its file, the sources of all.
    fn record_sources(&mut self) -> Result<()> {
        if self.smallest.sources != self.sources {
            self.smallest.sources.clone_from(&self.sources);
            let old_file = self.smallest.file.clone();
            if let Some(folder) = old_file.as_deref().and_then(Path::parent) {
                self.smallest.file = Some(save_in(folder, &self.smallest, old_file.as_deref())?);
            }
        }
        Ok(())
    }
}

/// Lower is better. It never depends on which finding came first.
fn rank(finding: &Finding) -> impl Ord + use<> {
    let case = &finding.case;
    (
        !finding.is_minimal,
        case.warm_up.len() + case.earlier_requests.len(),
        case.options.non_defaults().len(),
        weight(case.shown_pattern().as_bytes()),
        weight(case.haystack()),
        finding.subject.clone(),
        finding.origin,
    )
}

/// A finding that needs fewer constructs shows its cause more plainly, even if it is longer.
fn rank_as_leader(finding: &Finding) -> impl Ord + use<> {
    (!finding.is_minimal, order_of_verdicts(finding), finding.cause.parts.len(), rank(finding))
}

/// Our own faults come first, then the proven ones, the disputes and the differences.
fn order_of_verdicts(finding: &Finding) -> impl Ord + use<> {
    (finding.verdict != Verdict::OwnFault, finding.verdict, finding.difference.is_some())
}

/// For each finding, the index of the first that has its cause or is like it, which may be its own.
fn leaders(findings: &[&Finding]) -> Vec<usize> {
    let mut leaders: Vec<usize> = Vec::with_capacity(findings.len());
    for (index, finding) in findings.iter().enumerate() {
        // Only leaders are compared with, so that no chain of near causes joins two far ones.
        let earlier = || (0..index).filter(|&other| leaders[other] == other);
        let same = earlier().find(|&other| findings[other].has_cause_of(finding));
        let like = || earlier().find(|&other| likeness::are_alike(findings[other], finding));
        leaders.push(same.or_else(like).unwrap_or(index));
    }
    leaders
}

pub fn file_stem(finding: &Finding) -> String {
    if let Some(name) = &finding.known {
        return slug(name);
    }
    let digest = saving::digest(&finding.key(), DIGEST_BYTES);
    let family = slug(&finding.family);
    format!("{}-{digest}", family.trim_start_matches('-'))
}

fn slug(name: &str) -> String {
    let dash_unless_alphanumeric = |c: char| if c.is_ascii_alphanumeric() { c } else { '-' };
    name.chars().map(dash_unless_alphanumeric).take(MAX_NAME_CHARS).collect()
}

/// Saves the finding in `folder`, in place of the file that its cause had so far in this run.
fn save_in(folder: &Path, finding: &Finding, old_file: Option<&Path>) -> Result<PathBuf> {
    let stem = file_stem(finding);
    let path = saving::save(&folder.join(format!("{stem}.toml")), &finding.to_toml(&stem))?;
    if let Some(old_file) = old_file.filter(|&old_file| old_file != path) {
        saving::remove_if_unedited(old_file);
    }
    Ok(path)
}

fn noting<T>(first_error: &mut Option<Error>, outcome: Result<T>) -> Option<T> {
    outcome.map_err(|error| first_error.get_or_insert(error)).ok()
}

impl Store {
    /// With no folder, nothing is written.
    pub fn new(folder: Option<PathBuf>) -> Store {
        Store { folder, ..Store::default() }
    }

    /// Returns the finding, with its file, if it is the first of its cause.
    pub fn add(&mut self, mut finding: Finding) -> Option<&Finding> {
        let cause = finding.key();
        let earlier = self.by_cause.get(&cause);
        let is_first = earlier.is_none();
        let hits = earlier.map_or(0, |bucket| bucket.hits) + 1;
        let seen_before = earlier.and_then(|bucket| bucket.smallest.first_seen);
        let seen_now = finding.origin.map(|(_seed, number)| number);
        finding.first_seen = seen_before.into_iter().chain(seen_now).min();

        if let Some(bucket) = self.by_cause.get_mut(&cause)
            && rank(&bucket.smallest) <= rank(&finding)
        {
            bucket.smallest.first_seen = finding.first_seen;
            bucket.hits = hits;
            bucket.sources.extend(finding.sources.clone());
            bucket.keep_other(finding);
            return None;
        }
        if let Some(folder) = &self.folder {
            let subfolder = if finding.is_known() { "known" } else { "" };
            let old_file =
                self.by_cause.get(&cause).and_then(|group| group.smallest.file.as_deref());
            finding.file =
                noting(&mut self.unsaved, save_in(&folder.join(subfolder), &finding, old_file));
        }
        let sources = finding.sources.clone();
        let mut bucket = CauseGroup { smallest: finding, others: Vec::new(), hits, sources };
        if let Some(earlier) = self.by_cause.remove(&cause) {
            bucket.others = earlier.others;
            bucket.sources.extend(earlier.sources);
            bucket.keep_other(earlier.smallest);
        }
        self.by_cause.insert(cause.clone(), bucket);
        is_first.then(|| &self.by_cause[&cause].smallest)
    }

    pub fn count_new(&self) -> usize {
        let all = self.by_cause.values().map(|bucket| &bucket.smallest);
        let mut new: Vec<&Finding> = all.filter(|finding| !finding.is_known()).collect();
        new.sort_by_cached_key(|finding| rank_as_leader(finding));
        let leaders = leaders(&new);
        (0..new.len()).filter(|&index| leaders[index] == index).count()
    }

    /// Moves each variant to the folder `variants`, and lists it with the finding that it varies.
    fn fold_variants(&mut self) -> Vec<(Finding, u64)> {
        let mut buckets: Vec<CauseGroup> =
            std::mem::take(&mut self.by_cause).into_values().collect();
        buckets.sort_by_cached_key(|bucket| rank_as_leader(&bucket.smallest));
        let findings: Vec<&Finding> = buckets.iter().map(|bucket| &bucket.smallest).collect();
        let leaders = leaders(&findings);
        for (index, &leader) in leaders.iter().enumerate() {
            if leader == index {
                continue;
            }
            let CauseGroup { smallest: mut variant, others, hits, sources } =
                buckets[index].clone();
            variant.sources.clone_from(&sources);
            let old_file = variant.file.take();
            if let (Some(folder), Some(old_file)) = (&self.folder, old_file) {
                let saved = save_in(&folder.join("variants"), &variant, Some(&old_file));
                variant.file = noting(&mut self.unsaved, saved).or(Some(old_file));
            }
            let leader = &mut buckets[leader];
            leader.smallest.first_seen = leader.smallest.first_seen.min(variant.first_seen);
            leader.smallest.variants.push(variant);
            leader.others.extend(others);
            leader.hits += hits;
            leader.sources.extend(sources);
        }
        let mut folded = Vec::new();
        for (index, mut bucket) in buckets.into_iter().enumerate() {
            if leaders[index] == index {
                noting(&mut self.unsaved, bucket.record_sources());
                bucket.smallest.variants.append(&mut bucket.others);
                folded.push((bucket.smallest, bucket.hits));
            }
        }
        folded
    }

    /// Each finding and its count: new ones first, and among those our own faults, and then the proven ones.
    /// Also whether all were saved.
    pub fn into_sorted(mut self) -> (Vec<(Finding, u64)>, Result<()>) {
        let mut findings = self.fold_variants();
        findings.sort_by_cached_key(|(finding, _)| {
            (finding.is_known(), order_of_verdicts(finding), finding.family.clone(), rank(finding))
        });
        (findings, self.unsaved.map_or(Ok(()), Err))
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{read_to_string, write};

    use rexam_engine::Dialect;
    use rexam_oracle::case::answer::Reply;
    use rexam_oracle::case::{Case, files};
    use rexam_oracle::judge::{Symptom, Verdict};
    use rexam_oracle::subjects::Info;

    use super::*;

    /// All have one cause. Those that a `switch` mends have a key of their own, and so are variants.
    fn finding(pattern: &str, switch: Option<&str>) -> Finding {
        let case = Case::new(Dialect::Rust, pattern, [""]);
        let (info, given) = (Info::new("mine", "1", Dialect::Rust), Reply::Crashed(String::new()));
        let mut finding = Finding::new(Verdict::PeerFault, &info, Symptom::Crash, case, given);
        finding.cause.mended_by.extend(switch.map(str::to_owned));
        finding
    }

    /// Returns the files that the folder then has.
    fn campaign(folder: &Path) -> Vec<PathBuf> {
        let mut store = Store::new(Some(folder.to_owned()));
        for met in [finding("aaa", None), finding("a", None), finding("bb", Some("jit"))] {
            store.add(met);
        }
        store.into_sorted().1.unwrap();
        files::walk(folder, &mut Vec::new()).unwrap()
    }

    #[test]
    fn a_failure_is_one_finding_even_if_it_was_once_not_minimized() {
        let whole = finding("a", None);
        let mut hurried = Finding { is_minimal: false, ..whole.clone() };
        hurried.case.budget /= 2;
        let other = Finding { is_minimal: false, ..finding("b", None) };
        for (second, count) in [(hurried, 1), (other, 2)] {
            let mut store = Store::new(None);
            store.add(whole.clone());
            store.add(second);
            assert_eq!(store.into_sorted().0.len(), count);
        }
    }

    #[test]
    fn notes_outlast_a_campaign_that_finds_the_same_and_no_copy_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let mut paths = campaign(folder.path());
        assert!(paths.len() == 2 && paths[1].parent().unwrap().ends_with("variants"), "{paths:?}");
        // This is where the variant is first saved, before it is moved.
        let moved_up = folder.path().join(paths[1].file_name().unwrap());
        std::fs::copy(&paths[1], &moved_up).unwrap();
        paths.push(moved_up);
        paths.sort();
        for path in &paths {
            write(path, format!("# My note.\n{}", read_to_string(path).unwrap())).unwrap();
        }
        assert_eq!(campaign(folder.path()), paths);
        for path in &paths {
            assert!(read_to_string(path).unwrap().starts_with("# My note."), "{path:?}");
        }
    }
}
