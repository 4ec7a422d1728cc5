//! The results of `fuzz`, as a page.

use super::html::Page;
use super::listed;
use crate::fuzz::listed::Ledger;
use crate::fuzz::summary::Summary;
use crate::judge::Panel;
use crate::text::counted;
use crate::triage::Finding;
use crate::triage::exhibit::Exhibit;

const HELD_AGAINST_A_BASELINE: &str =
    "Two builds were held against each other, so an expected answer is the other build's.";

/// There is a ledger if the patterns were the user's.
pub fn of(
    panel: &Panel,
    summary: &Summary,
    ledger: Option<&Ledger>,
    findings: &[(Finding, u64)],
    seed: u64,
) -> Page {
    let (patterns, cases) = (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
    let mut page = Page {
        command: "fuzz",
        noun: "new finding",
        facts: vec![
            format!("{patterns} from the seed {seed}, in {cases}: each a pattern and a haystack."),
            format!("The model had no answer for {}.", counted(summary.inconclusive, "case")),
        ],
        matrix: summary.by_feature.clone().unwrap_or_default(),
        exhibits: findings.iter().map(|(finding, count)| (Exhibit::of(finding), *count)).collect(),
    };
    page.facts.extend(panel.builds().map(|_| HELD_AGAINST_A_BASELINE.to_owned()));
    page.facts.extend(ledger.into_iter().flat_map(listed::facts));
    page
}
