//! What triage works with: the subjects, the known faults, the time, and what it has found so far.

use std::collections::HashMap;
use std::time::Instant;

use rexam_oracle::case::Case;
use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::subjects::Role;

use crate::Finding;
use crate::accept::KnownFaults;
use crate::blame::Failure;
use crate::investigate::breakage::Breakage;
use crate::investigate::hangs::Hangs;
use crate::investigate::schedule::Schedule;
use crate::shrink::minimize::Minimizer;

pub struct Investigator {
    pub panel: Panel,
    pub known: KnownFaults,
    /// The command that starts the outside subject.
    pub command: Option<String>,
    /// The command that starts its baseline.
    pub baseline_command: Option<String>,
    /// The name of the profile that it was given.
    pub profile: Option<String>,
    /// Whether an outside subject's rejection of a valid pattern is a finding, or only counted.
    pub pursues_rejections: bool,
    /// Whether a failure that the list explains is shrunk too, or is shown by its entry's case.
    pub shrinks_known: bool,
    /// Whether a subject is spared the patterns that are like one on which it hung.
    pub avoids_hangs: bool,
    pub(crate) schedule: Schedule,
    pub(crate) hangs: Hangs,
    pub(crate) memory: PastInquiries,
    pub(crate) breakage: Breakage,
}

/// What earlier inquiries have found.
#[derive(Default)]
pub struct PastInquiries {
    pub minimizer: Minimizer,
    /// By subject and minimized case.
    pub findings: HashMap<(SubjectId, Case), Finding>,
    /// One for each cause, the first met.
    pub causes: Vec<(SubjectId, Finding)>,
}

impl Investigator {
    pub fn new(panel: Panel, known: KnownFaults) -> Investigator {
        Investigator {
            panel,
            known,
            command: None,
            baseline_command: None,
            profile: None,
            pursues_rejections: false,
            shrinks_known: true,
            avoids_hangs: false,
            schedule: Schedule::new(),
            hangs: Hangs::default(),
            memory: PastInquiries::default(),
            breakage: Breakage::default(),
        }
    }

    /// Has all work stop soon after `end`, whatever is under way.
    pub fn end_at(&mut self, end: Instant) {
        self.panel.closes_at = Some(self.schedule.end_at(end));
    }

    pub(crate) fn finding(&mut self, failure: Failure) -> Finding {
        let is_outside = self.panel.info(failure.subject).role == Role::Outside;
        let command = self.command.clone().filter(|_| is_outside);
        let profile = self.profile.clone().filter(|_| is_outside);
        // The experiments on a large, slow case could otherwise take minutes.
        let (closes_at, limit) = (self.panel.closes_at, self.schedule.end_of_allowance());
        self.panel.closes_at = Some(closes_at.map_or(limit, |end| end.min(limit)));
        let finding = match self.panel.builds() {
            Some(builds) => crate::blame::builds::finding(
                &mut self.panel,
                builds,
                failure,
                self.baseline_command.clone(),
            ),
            None => crate::blame::finding(&mut self.panel, failure),
        };
        self.panel.closes_at = closes_at;
        let is_linked_in = is_outside && command.is_none();
        Finding { command, is_linked_in, profile, ..finding }
    }
}
