//! What triage works with: the subjects, the known faults, the time, and what it has found so far.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use rexam_oracle::case::Case;
use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::judge::{Symptom, Verdict};
use rexam_oracle::subjects::Role;

use crate::Finding;
use crate::accept::KnownFaults;
use crate::blame::Failure;
use crate::blame::{self, fresh};
use crate::cause::{Cause, diagnose};
use crate::experiment::Observation;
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
    /// By subject and construct, the plainest use so far that differs.
    pub differences: HashMap<(SubjectId, String), Finding>,
    /// How many time-outs were followed up by sending the earlier requests again.
    pub stalls_replayed: usize,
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

    /// The finding on this very case, which is not shrunk. `None` if the subject is not wrong.
    pub fn finding_as_it_is(&mut self, subject: SubjectId, case: Case) -> Option<Finding> {
        let failure = Failure::of(Observation::new(&mut self.panel, subject, case))?;
        Some(self.finding(failure))
    }

    /// The finding, once a fresh process has been asked.
    pub(crate) fn finding(&mut self, mut failure: Failure) -> Finding {
        let (subject, history) = (failure.subject, self.panel.history(failure.subject));
        // A hang is too dear to wait for again, and has ended its process anyway.
        let needs_history = history.len() > 1
            && failure.symptom != Symptom::Hang
            && failure.case.earlier_requests.is_empty()
            && fresh::differs_when_fresh(&mut self.panel, subject, &failure.case, &failure.given);
        if !needs_history {
            return self.blamed(failure);
        }
        failure.case = self.with_history(&failure, &history).unwrap_or(failure.case);
        self.unlike_a_fresh_process(failure)
    }

    pub(crate) fn with_history(&mut self, failure: &Failure, history: &[Arc<str>]) -> Option<Case> {
        let (failing, deadline) =
            ((&failure.case, &failure.given), self.schedule.shrink_deadline());
        fresh::with_history(&mut self.panel, failure.subject, failing, history, deadline)
    }

    /// The finding for a failure that a fresh process does not have: two answers to one question.
    pub(crate) fn unlike_a_fresh_process(&mut self, failure: Failure) -> Finding {
        let Failure { subject, case, given, symptom, .. } = failure;
        let kind = diagnose::failure(&case, &given, symptom);
        let finding = Finding {
            evidence: vec![fresh::sentence(&case)],
            cause: Cause::of_one_pattern(&format!("{kind}, after earlier requests"), &case),
            ..Finding::new(Verdict::PeerFault, self.panel.info(subject), symptom, case, given)
        };
        self.with_command(subject, finding)
    }

    fn blamed(&mut self, failure: Failure) -> Finding {
        let subject = failure.subject;
        // The experiments on a large, slow case could otherwise take minutes.
        let (closes_at, limit) = (self.panel.closes_at, self.schedule.end_of_allowance());
        self.panel.closes_at = Some(closes_at.map_or(limit, |end| end.min(limit)));
        let baseline_command = self.baseline_command.clone();
        let finding = match self.panel.builds() {
            _ if !failure.case.earlier_requests.is_empty() => self.unlike_a_fresh_process(failure),
            Some(builds) => {
                blame::builds::finding(&mut self.panel, builds, failure, baseline_command)
            }
            None => blame::finding(&mut self.panel, failure),
        };
        self.panel.closes_at = closes_at;
        self.with_command(subject, finding)
    }

    /// Adds what a replay needs to start the subject.
    pub(crate) fn with_command(&self, subject: SubjectId, finding: Finding) -> Finding {
        let is_outside = self.panel.info(subject).role == Role::Outside;
        let command = self.command.clone().filter(|_| is_outside);
        let profile = self.profile.clone().filter(|_| is_outside);
        let is_linked_in = is_outside && command.is_none();
        Finding { command, is_linked_in, profile, ..finding }
    }
}
