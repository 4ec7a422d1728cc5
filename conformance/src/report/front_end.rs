//! The check of the front end, as text and as JSON.

use std::collections::BTreeMap;

use rexam_oracle::text::{counted, thousands, visible};
use serde_json::json;

use super::exhibit::print_exhibit;
use super::html::content::{Page, PageEntry};
use super::output::{BAD, BOLD, GOOD, Output, header};
use crate::front_end::{DialectScore, FrontEndReport, NAME};

/// One wrong rule can fail thousands of questions.
const MOST_SHOWN: usize = 5;
const MOST_LISTED: usize = 100;

fn total(scores: &[DialectScore], count: fn(&DialectScore) -> u64) -> u64 {
    scores.iter().map(count).sum()
}

pub fn print_scores(out: &mut Output, scores: &[DialectScore], is_verbose: bool) {
    let verdict = match total(scores, |score| score.failed) {
        0 => format!("{GOOD}none failed{GOOD:#}"),
        failed => format!("{BAD}{} failed{BAD:#}", thousands(failed)),
    };
    out.paragraph(format_args!(
        "rexam's front end, against the recorded answers of real engines: {} agreed, {} known, {} \
         unsupported, {verdict}.",
        thousands(total(scores, |score| score.agreed)),
        thousands(total(scores, DialectScore::known)),
        thousands(total(scores, |score| score.unsupported)),
    ));
    if !is_verbose {
        return;
    }
    let mut rows = vec![header(&["dialect", "engine", "agreed", "failed", "known", "unsupported"])];
    for score @ DialectScore { engine, .. } in scores {
        let names =
            [visible(&engine.dialect), visible(&format!("{} {}", engine.name, engine.version))];
        let counts = [score.agreed, score.failed, score.known(), score.unsupported].map(thousands);
        rows.push(names.into_iter().chain(counts).collect());
    }
    out.line("");
    out.table(&rows, 2);
    let faults: BTreeMap<_, _> = scores.iter().flat_map(|score| &score.known_faults).collect();
    let row = |(name, &count): (&String, &u64)| vec![visible(name), counted(count, "question")];
    out.line(format_args!("\n{BOLD}Known faults in the record{BOLD:#}"));
    out.table(&faults.into_iter().map(row).collect::<Vec<_>>(), 1);
}

pub fn print(out: &mut Output, report: &FrontEndReport, is_verbose: bool) {
    let most = if is_verbose { usize::MAX } else { MOST_SHOWN };
    report.failures.iter().take(most).for_each(|failure| print_exhibit(out, failure));
    print_scores(out, &report.scores, is_verbose);
}

pub fn document(report: &FrontEndReport) -> serde_json::Value {
    json!({
        "agreed": total(&report.scores, |score| score.agreed),
        "known": total(&report.scores, DialectScore::known),
        "unsupported": total(&report.scores, |score| score.unsupported),
        "failed": total(&report.scores, |score| score.failed),
        "engines": report.scores,
        "failures": report.failures[..report.failures.len().min(MOST_LISTED)],
    })
}

/// The page with the first failures added.
pub fn add_to(mut page: Page, report: Option<&FrontEndReport>) -> Page {
    let failures = report.into_iter().flat_map(|report| &report.failures).take(MOST_SHOWN);
    page.entries.extend(failures.map(|exhibit| PageEntry {
        exhibit: exhibit.clone(),
        pattern: exhibit.printable(&exhibit.pattern),
        subjects: vec![NAME.to_owned()],
        needed_features: Vec::new(),
    }));
    page
}
