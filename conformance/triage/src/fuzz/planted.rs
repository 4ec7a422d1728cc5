//! A benchmark of triage: plants faults in stand-ins for the peers, and counts the findings.
//!
//! A stand-in takes its peer's place and name, and has the peer's true faults too. So only the cures
//! and the controls of the known list stand between a planted fault and a known one.

use std::collections::BTreeSet;
use std::time::Duration;

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::{self, Info, Subject};
use serde::Deserialize;

use super::campaign;
use super::summary::Summary;
use crate::Finding;
use crate::accept::{Cure, KnownFaults, WrittenCure};
use crate::group::Store;
use crate::investigate::investigator::Investigator;

const PATTERNS: u64 = 4_000;
/// For a fault that those have not met, such as one that needs one pair of constructs.
const MOST_PATTERNS: u64 = 16_000;
/// A failure that is not minimized is a finding of its own, and no slow machine should decide that.
const TIME_TO_SHRINK: Duration = Duration::from_secs(600);
/// A fault that is met this often has had its chance to give duplicates.
const ENOUGH_FAILURES: usize = 40;
const BATCH: u64 = 100;

#[derive(Deserialize)]
struct PlantedFile {
    fault: Vec<Planted>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Planted {
    subject: String,
    /// The known entry whose syntax it has.
    like: Option<String>,
    /// What the stand-in does to a case before its peer sees it, in the notation of cures.
    plant: WrittenCure,
    /// A setting that turns the fault off, as it would a fault in that optimization.
    switch: Option<String>,
    /// A pattern and a haystack that show it.
    sample: (String, String),
}

struct StandIn {
    peer: Box<dyn Subject>,
    plant: Cure,
    switch: Option<String>,
}

impl Subject for StandIn {
    fn info(&self) -> Info {
        self.peer.info()
    }

    fn run(&mut self, case: &Case) -> Reply {
        let mut switches = self.switch.as_deref().into_iter().chain(["(*NO_JIT)"]);
        let is_on = case.hir().is_ok() && !switches.any(|switch| case.pattern.contains(switch));
        let planted = self.plant.apply(case).filter(|planted| is_on && planted.hir().is_ok());
        self.peer.run(planted.as_ref().unwrap_or(case))
    }
}

fn list() -> Vec<Planted> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/planted-faults.toml");
    toml::from_str::<PlantedFile>(&std::fs::read_to_string(path).unwrap()).unwrap().fault
}

impl Planted {
    fn investigator(&self, is_planted: bool) -> Investigator {
        let replace = |peer: Box<dyn Subject>| -> Box<dyn Subject> {
            if !is_planted || peer.info().name != self.subject {
                return peer;
            }
            let (plant, switch) = (Cure::new(&self.plant).unwrap(), self.switch.clone());
            Box::new(StandIn { peer, plant, switch })
        };
        let subjects = subjects::built_in().into_iter().map(replace).collect();
        let panel = Panel::new(subjects, std::slice::from_ref(&self.subject), None).unwrap();
        Investigator::new(panel, KnownFaults::load(&[] as &[&str]).unwrap())
    }

    /// The new findings of a campaign, and the keys of those left out since the true peer has them too.
    fn findings(&self, seed: u64) -> (Vec<Finding>, BTreeSet<String>) {
        let (mut planted, mut peer) = (self.investigator(true), self.investigator(false));
        planted.schedule.untimed_allowance = TIME_TO_SHRINK;
        let generator = campaign::generator(&planted.panel, None).unwrap();
        let (mut store, mut failures, mut of_the_peer) = (Store::new(None), 0, BTreeSet::new());
        for first in (0..MOST_PATTERNS).step_by(BATCH as usize) {
            let (numbers, summary) = (first..first + BATCH, Summary::default());
            let (_, found) =
                campaign::run(&mut planted, &generator, seed, numbers, summary, || false);
            for finding in found.into_iter().filter(|finding| !finding.is_known()) {
                // A planted fault can break the cure or a control of a known one, which is then
                // rightly reported as new. That is a second fault, and no repeat of the planted one.
                let is_true_fault = |met: &Finding| !met.is_known() || met.given == finding.given;
                if peer.examine(&finding.case).findings.iter().any(is_true_fault) {
                    of_the_peer.insert(finding.key());
                } else {
                    failures += 1;
                    store.add(finding);
                }
            }
            if failures >= ENOUGH_FAILURES || failures > 0 && first + BATCH >= PATTERNS {
                break;
            }
        }
        (store.into_sorted().0.into_iter().map(|(finding, _)| finding).collect(), of_the_peer)
    }
}

#[test]
fn no_planted_fault_passes_as_known() {
    let (list, known) = (list(), KnownFaults::load(&[] as &[&str]).unwrap());
    let entries: BTreeSet<&String> = known.entries.iter().map(|entry| &entry.test.name).collect();
    let mut passed = Vec::new();
    for planted in &list {
        assert!(planted.like.iter().all(|name| entries.contains(name)), "{:?}", planted.like);
        let mut investigator = planted.investigator(true);
        let is_spoken =
            |dialect: &&Dialect| !investigator.panel.examined((**dialect).into()).is_empty();
        let (dialect, (pattern, haystack)) = (Dialect::ALL.iter().find(is_spoken), &planted.sample);
        let case = Case::new(*dialect.unwrap(), pattern, [haystack.as_str()]);
        let findings = investigator.examine(&case).findings;
        if findings.iter().all(Finding::is_known) {
            passed.push((pattern, findings.into_iter().find_map(|finding| finding.known)));
        }
    }
    assert_eq!(passed, []);
}

/// `SEED=2 cargo test --release -p rexam-triage planted -- --ignored --nocapture`
#[test]
#[ignore = "a benchmark, which takes minutes"]
fn each_planted_fault_gives_one_finding_or_two() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut by_count = [0; 4];
    for planted in list() {
        let (findings, of_the_peer) = planted.findings(seed);
        by_count[findings.len().min(3)] += 1;
        println!("{} for {} in {}", findings.len(), planted.sample.0, planted.subject);
        for finding in findings.iter().filter(|_| findings.len() > 1) {
            let haystack = String::from_utf8_lossy(finding.case.haystack());
            println!("    {} on {haystack:?}: {}", finding.case.pattern, finding.key());
        }
        of_the_peer.iter().for_each(|key| println!("    also in the true peer: {key}"));
    }
    println!("faults with no finding, one, two, and more: {by_count:?}");
    assert_eq!((by_count[0], by_count[3]), (0, 0));
}
