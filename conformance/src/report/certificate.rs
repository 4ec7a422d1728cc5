//! A certificate, as text.

use rexam_oracle::text::{counted, thousands, visible};
use serde_json::json;

use super::exhibit::print_exhibit;
use super::legend::POINTER;
use super::output::{BAD, BOLD, GOOD, Output, header};
use super::tally::CountTable;
use crate::certify::certificate::{Certificate, CertifiedWork, Shard};
use crate::certify::results::Results;

fn print_verdict(out: &mut Output, Certificate { shard, scope, results }: &Certificate) {
    let verdict = match results.disagreements.len() as u64 {
        0 => format!("{GOOD}No new disagreement{GOOD:#}"),
        count => format!("{BAD}{}{BAD:#}", counted(count, "new disagreement")),
    };
    let part = if *shard == Shard::WHOLE { String::new() } else { format!(", shard {shard}") };
    out.paragraph(format_args!(
        "{verdict} in {} and {}, at the level {}{part}. A check is an answer that was found right \
        or wrong, and a proof shows two automata to be equivalent.",
        counted(results.checks(), "check"),
        counted(results.proofs(), "proof"),
        visible(&scope.level)
    ));
    out.line("");
}

fn print_disagreements(out: &mut Output, results: &Results) {
    results.disagreements.iter().for_each(|met| print_exhibit(out, &met.exhibit));
}

fn print_tally(out: &mut Output, scope: &CertifiedWork, results: &Results, is_verbose: bool) {
    let counts = results.by_subject();
    let met = results.disagreements.iter().chain(&results.known_faults);
    let causes: Vec<bool> = met.map(|cause| cause.exhibit.known_as.is_some()).collect();
    // Every wrong answer was looked into, and this is the one cause that leaves no record.
    let other_causes = causes.is_empty().then(|| "other versions of Unicode".to_owned());
    let outside = scope.versions.iter().filter(|(_, version)| version.outside);
    let tally = CountTable {
        counts: counts.iter().map(|(name, counts)| (name.as_str(), *counts)).collect(),
        outside: outside.map(|(name, _)| name.clone()).collect(),
        causes,
        other_causes: other_causes.into_iter().collect(),
    };
    tally.print(out, is_verbose);
    let proofs = results.proofs_by_claim.values();
    let unfinished: u64 = proofs.map(|tally| tally.equivalent_on_ascii + tally.gave_up).sum();
    if unfinished > 0 {
        let proofs = counted(unfinished, "proof");
        out.paragraph(format_args!("Not counted, as given up or made for ASCII only: {proofs}."));
    }
}

fn print_bounds(out: &mut Output, scope: &CertifiedWork) {
    let mut rows = vec![header(&["family", "size", "patterns", "length", "haystacks"])];
    for bounds in &scope.bounds {
        let numbers = [bounds.family.size, bounds.patterns, bounds.family.length, bounds.haystacks];
        let numbers = numbers.map(|number| thousands(number as u64));
        rows.push([visible(&bounds.family.name)].into_iter().chain(numbers).collect());
    }
    out.line("");
    out.table(&rows, 1);
}

fn print_proofs(out: &mut Output, results: &Results) {
    let mut rows = vec![header(&["proof", "equivalent", "on ASCII only", "separated", "gave up"])];
    for (claim, of_claim) in &results.proofs_by_claim {
        let numbers = [
            of_claim.equivalent,
            of_claim.equivalent_on_ascii,
            of_claim.separated,
            of_claim.gave_up,
        ];
        let name = json!(claim).as_str().unwrap_or_default().to_owned();
        rows.push([name].into_iter().chain(numbers.map(thousands)).collect());
    }
    if rows.len() > 1 {
        out.line("");
        out.table(&rows, 1);
    }
}

fn print_known_faults(out: &mut Output, results: &Results) {
    let rows = results.known_faults.iter().map(|met| {
        let pattern = met.exhibit.printable(&met.exhibit.pattern);
        vec![visible(&met.cause), pattern, counted(met.count, "pattern")]
    });
    if !results.known_faults.is_empty() {
        out.line(format_args!("\n{BOLD}Known faults, and the patterns that met each{BOLD:#}"));
        out.table(&rows.collect::<Vec<_>>(), 2);
    }
}

pub fn print(out: &mut Output, certificate: &Certificate, is_verbose: bool) {
    let Certificate { scope, results, .. } = certificate;
    print_verdict(out, certificate);
    print_disagreements(out, results);
    print_tally(out, scope, results, is_verbose);
    if let Some(scores) = &results.front_end {
        super::front_end::print_scores(out, scores, is_verbose);
    }
    out.line(format_args!("Digest {}", results.digest));
    if is_verbose {
        print_bounds(out, scope);
        print_proofs(out, results);
        print_known_faults(out, results);
    } else {
        out.hint(POINTER);
    }
}
