//! Tells whether a subject was put to any test, since a run that checks nothing must not pass.

use std::collections::BTreeMap;

use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::{counted, visible};

/// What came of one subject's cases, apart from whether it was right.
#[derive(Default)]
pub struct Engagement {
    valid: Participation,
    /// The cases whose pattern is invalid, or that no subject can take.
    others: Participation,
}

#[derive(Default)]
struct Participation {
    checked: u64,
    /// The cases that were not checked, by reason.
    reasons: BTreeMap<String, u64>,
}

impl Engagement {
    /// Counts one case. `unchecked` is the reason, if the subject gave nothing to check.
    pub fn count(&mut self, is_valid: bool, unchecked: Option<String>) {
        let tally = if is_valid { &mut self.valid } else { &mut self.others };
        match unchecked {
            None => tally.checked += 1,
            Some(reason) => *tally.reasons.entry(reason).or_default() += 1,
        }
    }

    pub fn has_checked_a_valid_case(&self) -> bool {
        self.valid.checked > 0
    }

    /// Fails if nothing was checked. A subject that rejects everything is right about the invalid
    /// patterns by accident, so those count only where there are no others.
    pub fn require(&self, subject: &str) -> Result<()> {
        let has_valid_cases = self.valid.checked > 0 || !self.valid.reasons.is_empty();
        let tally = if has_valid_cases { &self.valid } else { &self.others };
        if tally.checked > 0 {
            return Ok(());
        }
        let cause = match tally.reasons.iter().max_by_key(|(_, count)| **count) {
            Some((reason, &count)) => format!(
                "{subject} answered no valid case. The commonest reason, on {}: {reason}",
                counted(count, "case")
            ),
            None => format!("no case is in a dialect of {subject}"),
        };
        Err(Error::usage(visible(&format!("nothing was checked: {cause}"))))
    }
}
