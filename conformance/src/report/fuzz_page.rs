//! The results of `fuzz`, as a page.

use rexam_oracle::judge::Panel;
use rexam_oracle::text::{counted, thousands};
use rexam_triage::Finding;
use rexam_triage::finding::exhibit::Exhibit;
use rexam_triage::fuzz::listed::Ledger;
use rexam_triage::fuzz::summary::Summary;

use super::engines;
use super::html::content::{Assurance, Page, PageEntry, Rows, Scores, THE_MODEL, needed_features};
use super::listed;
use super::summary::{FuzzRun, LEFT_OUT};

const HELD_AGAINST_THE_MODEL: &str = "Answers were held against the model's.";
const HELD_AGAINST_A_BASELINE: &str = "The build under test, or subject, was held against another \
    build, the baseline. An expected answer is the other build's, and the model says which is right.";

/// `outside` is the label of the only outside engine, which need not be the name in a finding.
fn entry(finding: &Finding, outside: Option<&str>) -> PageEntry {
    let subject = outside.filter(|_| finding.command.is_some()).unwrap_or(&finding.subject);
    let mut exhibit = Exhibit::of(finding);
    if !finding.is_minimal {
        exhibit.headline += " (not minimized)";
    }
    PageEntry {
        exhibit,
        pattern: finding.case.printable_pattern(),
        subjects: [&[subject.to_owned()], &finding.also_wrong[..]].concat(),
        needed_features: if finding.is_minimal {
            needed_features(&finding.case)
        } else {
            Vec::new()
        },
    }
}

fn facts(panel: &Panel, summary: &Summary, seed: u64) -> Vec<String> {
    let (patterns, cases) = (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
    let standard = panel.builds().map_or(HELD_AGAINST_THE_MODEL, |_| HELD_AGAINST_A_BASELINE);
    let mut facts = vec![
        format!("rexam tried {patterns} with the seed {seed}, in {cases}."),
        "A case is a pattern and a haystack, the text to search.".to_owned(),
        standard.to_owned(),
        THE_MODEL.to_owned(),
    ];
    if summary.postponed > 0 {
        let failures = counted(summary.postponed, "failure");
        facts.push(format!("There was no time to look into {failures}, which may be new."));
    }
    facts
}

/// What accounts for the cases that neither agreed nor gave a finding.
fn remarks(summary: &Summary) -> Vec<String> {
    let mut remarks = Vec::new();
    if summary.inconclusive > 0 {
        let cases = counted(summary.inconclusive, "case");
        remarks.push(format!("The model had no answer for {cases}."));
    }
    let valid = &summary.refusals.all;
    if valid.refused > 0 {
        let (refused, offered) =
            (thousands(valid.refused), counted(valid.offered, "valid pattern"));
        remarks.push(format!("The engine refused {refused} of {offered}, which is no finding."));
    }
    if !summary.unicode_differences.is_empty() {
        let characters = counted(summary.unicode_differences.len() as u64, "character");
        remarks.push(format!(
            "Answers on {characters} differ only by the version of Unicode, which is no finding."
        ));
    }
    remarks
}

/// There is a ledger if the patterns were the user's.
pub fn of(run: &FuzzRun, ledger: Option<&Ledger>) -> Page {
    let &FuzzRun { panel, summary, findings, seed, is_checked, is_interrupted, .. } = run;
    let mut took_part = engines::shown_labels(panel);
    took_part.retain(|label| summary.subjects.contains_key(label));
    let outside = engines::outside_labels(panel);
    let only_outside = outside.first().map(String::as_str).filter(|_| panel.builds().is_none());
    let mut facts = facts(panel, summary, seed);
    facts.extend(is_interrupted.then(|| format!("The run was interrupted. {LEFT_OUT}")));
    let unfinished = counted(summary.unfinished, "pattern");
    facts.extend(
        (summary.unfinished > 0).then(|| format!("The run ended with {unfinished} unfinished.")),
    );
    let is_cut_short = is_interrupted || summary.postponed + summary.unfinished > 0;
    Page {
        command: "fuzz",
        noun: "new finding",
        assurance: if is_cut_short { Assurance::Interrupted } else { Assurance::of(is_checked) },
        facts,
        remarks: [remarks(summary), ledger.map(listed::facts).unwrap_or_default()].concat(),
        entries: findings.iter().map(|(finding, _)| entry(finding, only_outside)).collect(),
        engines: engines::of(took_part.iter().map(String::as_str), &outside),
        scores: Scores::of_counts(&summary.subjects),
        rows: Rows::FeaturesOfGeneratedCases,
        matrix: summary.by_feature.clone().unwrap_or_default(),
    }
}
