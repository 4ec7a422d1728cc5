//! A certificate, as a page.

use std::collections::BTreeMap;

use rexam_oracle::judge::tally::Matrix;
use rexam_oracle::text::counted;
use rexam_triage::finding::exhibit::Exhibit;

use super::engines;
use super::html::content::{Assurance, Page, PageEntry, Rows, Scores, THE_MODEL};
use crate::certify::certificate::{Certificate, FamilyBounds, Shard};

fn entry(exhibit: &Exhibit, under_test: Option<&str>) -> PageEntry {
    // An outside engine with a built-in one's name is labelled with its version, as a headline is.
    let is_of_namesake = |label: &&str| {
        label.strip_suffix("(outside)").is_some_and(|start| exhibit.headline.starts_with(start))
    };
    let subject = under_test.filter(is_of_namesake).unwrap_or(&exhibit.subject);
    PageEntry {
        exhibit: exhibit.clone(),
        pattern: exhibit.printable(&exhibit.pattern),
        subjects: vec![subject.to_owned()],
        needed_features: Vec::new(),
    }
}

fn facts(Certificate { shard, results, .. }: &Certificate) -> Vec<String> {
    let (patterns, answers) =
        (counted(results.patterns, "pattern"), counted(results.checks(), "answer"));
    let mut facts = vec![
        format!("rexam tried {patterns} on every short haystack, the text to search."),
        format!("It held {answers} against the model's."),
        THE_MODEL.to_owned(),
    ];
    if results.proofs() > 0 {
        let pairs = counted(results.proofs(), "pair");
        facts.push(format!("rexam also proved {pairs} of DFAs equivalent on every haystack."));
    }
    if *shard != Shard::WHOLE {
        facts.push(format!("This is only the part {shard} of the work."));
    }
    facts
}

fn bounds_in_words(FamilyBounds { family, patterns, haystacks }: &FamilyBounds) -> String {
    format!(
        "The family {} has {} up to size {}, and {} up to length {}.",
        family.name,
        counted(*patterns as u64, "pattern"),
        family.size,
        counted(*haystacks as u64, "haystack"),
        family.length
    )
}

pub fn of(certificate: &Certificate) -> Page {
    let Certificate { scope, results, .. } = certificate;
    let outside = scope.versions.iter().find(|(_, version)| version.outside);
    let under_test = outside.map(|(label, _)| label.clone());
    let counts = results.by_subject();
    let met = results.disagreements.iter().chain(&results.known_faults);
    let mut remarks = vec![format!("Level {}, digest {}", scope.level, results.digest)];
    remarks.extend(scope.bounds.iter().map(bounds_in_words));
    Page {
        command: "certify",
        noun: "disagreement",
        assurance: Assurance::of(results.checks() > 0),
        facts: facts(certificate),
        remarks,
        entries: met.map(|met| entry(&met.exhibit, under_test.as_deref())).collect(),
        engines: engines::of(counts.keys().map(String::as_str), under_test.as_slice()),
        scores: Scores::of_counts(&counts),
        rows: Rows::Families,
        matrix: results.counts.clone(),
    }
}

/// The numbers of such a certificate are not to be trusted, so its page has only the `differences`.
pub fn not_verified(differences: &[String]) -> Page {
    let places = counted(differences.len() as u64, "place");
    Page {
        command: "certify",
        noun: "disagreement",
        assurance: Assurance::NotVerified,
        facts: vec![format!("The file differs in {places} from what the work gives now.")],
        remarks: differences.to_vec(),
        entries: Vec::new(),
        engines: Vec::new(),
        scores: Scores::of_counts(&BTreeMap::new()),
        rows: Rows::Families,
        matrix: Matrix::default(),
    }
}
