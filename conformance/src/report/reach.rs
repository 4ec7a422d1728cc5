//! How many pairs and triples of constructs a run of `fuzz` has met, as text.

use rexam_oracle::generate::compose::census::Share;
use rexam_oracle::text::thousands;
use rexam_triage::fuzz::reach::{ReachReport, Shares};

use super::output::{Output, header};

pub fn print_reach(out: &mut Output, reach: &ReachReport) {
    out.line("\nCombinations of constructs that were met with both a match and a miss:");
    let mut rows =
        vec![header(&["dialect", "pairs", "of", "share", "triples", "of about", "share"])];
    rows.extend(reach.dialects.iter().map(|(name, shares)| row(name, shares)));
    if reach.dialects.len() > 1 {
        rows.push(row("all", &reach.total));
    }
    out.table(&rows, 1);
}

fn row(name: &str, shares: &Shares) -> Vec<String> {
    let mut row = vec![name.to_owned()];
    for Share { met, of } in [shares.pairs, shares.triples] {
        let percent = 100.0 * met as f64 / of.max(1) as f64;
        row.extend([thousands(met), thousands(of), format!("{percent:.2}%")]);
    }
    row
}
