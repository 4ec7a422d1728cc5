//! Looks for faults where the model has no answer, by the laws alone.

use std::time::Instant;

use rexam_oracle::case::{Case, FULL_BUDGET};
use rexam_oracle::judge::{Oracle, SubjectId};
use rexam_oracle::subjects::Role;

use super::Examination;
use super::investigator::Investigator;
use crate::Finding;
use crate::blame::laws::{Breach, Court, LAWS, MOST_NODES};
use crate::blame::{self, fresh};
use crate::experiment::plain_use::first_difference;
use crate::shrink::{Edits, ShrinkCache, shrink_until};

/// No model says how long a search may rightly take, so only a few short haystacks are asked about.
const MOST_HAYSTACKS: usize = 2;
const LONGEST_HAYSTACK: usize = 12;
/// In a campaign, the laws are tried at the whole pattern and the first few nodes below it.
const NODES_IN_A_CAMPAIGN: usize = 3;

impl Investigator {
    pub(super) fn try_laws_without_the_model(
        &mut self,
        case: &Case,
        examination: &mut Examination,
    ) {
        let oracle = &mut examination.comparison.oracle;
        if oracle.hir.is_err() && !oracle.lacks_the_syntax() {
            return;
        }
        let is_open = |&index: &usize| {
            case.haystacks[index].len() <= LONGEST_HAYSTACK
                && oracle.answer(index).is_none()
                && !oracle.is_out_of_fuel(index)
        };
        let open: Vec<usize> =
            (0..case.haystacks.len()).filter(is_open).take(MOST_HAYSTACKS).collect();
        let nodes = if self.shrinks_known { MOST_NODES } else { NODES_IN_A_CAMPAIGN };
        for subject in self.panel.examined(case.rules()).into_iter().filter(|_| !open.is_empty()) {
            // A peer's other configurations have been held against its plainest.
            let info = self.panel.info(subject);
            if info.role != Role::Outside && !info.is_plainest() {
                continue;
            }
            let mut court = Court::new(&mut self.panel, subject);
            let broken = open.iter().map(|&index| case.select(&[index])).find_map(|alone| {
                let breach = court.breach(&alone, &LAWS, nodes)?;
                Some((alone, breach))
            });
            if let Some((alone, breach)) = broken {
                let started = Instant::now();
                examination.findings.extend(self.findings_of_breach(subject, alone, &breach));
                self.schedule.note_triage(started.elapsed());
            }
        }
    }

    fn findings_of_breach(
        &mut self,
        subject: SubjectId,
        case: Case,
        breach: &Breach,
    ) -> Vec<Finding> {
        if first_difference(&mut self.panel, subject, &case).is_some() {
            return Vec::new();
        }
        let (law, deadline) = (std::slice::from_ref(breach.law), self.schedule.shrink_deadline());
        let mut court = Court::new(&mut self.panel, subject);
        let small =
            shrink_until(deadline, case, Edits::Conservative, &mut ShrinkCache::new(), |case| {
                let mut first_few = (0..case.haystacks.len()).take(2 * MOST_HAYSTACKS);
                first_few
                    .find(|&index| court.breach(&case.select(&[index]), law, MOST_NODES).is_some())
            });
        let small = Case { budget: FULL_BUDGET, ..small };
        if Oracle::new(&small).answer(0).is_some() {
            return self.examine(&small).findings;
        }
        let given = self.panel.ask(subject, &small);
        let is_in_doubt = fresh::differs_when_fresh(&mut self.panel, subject, &small, &given)
            || first_difference(&mut self.panel, subject, &small).is_some();
        let breach = Court::new(&mut self.panel, subject).breach(&small, law, MOST_NODES);
        let Some(breach) = breach.filter(|_| !is_in_doubt) else { return Vec::new() };
        let finding = blame::of_breach(&mut self.panel, subject, small, breach);
        let mut finding = self.with_command(subject, finding);
        finding.is_minimal = Instant::now() < deadline;
        self.known.accept(&mut self.panel, subject, &mut finding);
        vec![finding]
    }
}
