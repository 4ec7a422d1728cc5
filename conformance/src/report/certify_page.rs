//! A certificate, as a page.

use super::html::Page;
use crate::certify::certificate::Certificate;
use crate::text::counted;

pub fn of(Certificate { shard, scope, results }: &Certificate) -> Page {
    let (checks, proofs) = (counted(results.checks(), "check"), counted(results.proofs(), "proof"));
    let met = results.disagreements.iter().chain(&results.known_faults);
    Page {
        command: "certify",
        noun: "disagreement",
        facts: vec![
            format!("Level {}, shard {shard}: {checks} and {proofs}.", scope.level),
            format!("Digest {}", results.digest),
        ],
        matrix: results.counts.clone(),
        exhibits: met.map(|met| (met.exhibit.clone(), met.count)).collect(),
    }
}
