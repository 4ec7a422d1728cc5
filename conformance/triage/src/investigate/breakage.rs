//! Tells when our own engine is so broken that more of its failures are not worth their time.

use rexam_oracle::judge::{Symptom, Verdict};

use crate::Finding;

/// This many findings show every fault that is common, and the rare ones hide behind those.
const ENOUGH_FINDINGS: usize = 30;

#[derive(Default)]
pub struct Breakage {
    findings: usize,
}

impl Breakage {
    pub fn note(&mut self, finding: &Finding) {
        if finding.verdict == Verdict::OwnFault {
            // Each of these takes a time-out, a new worker, or all the time that shrinking has.
            let is_dear =
                matches!(finding.symptom, Symptom::Hang | Symptom::Crash) || !finding.is_minimal;
            self.findings += if is_dear { ENOUGH_FINDINGS } else { 1 };
        }
    }

    pub fn is_plain(&self) -> bool {
        self.findings >= ENOUGH_FINDINGS
    }
}
