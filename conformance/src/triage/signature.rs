//! What must stay true of a case while it shrinks, for it to show the same fault.

use crate::case::answer::Reply;
use crate::case::{Case, FULL_BUDGET, SMALL_BUDGET};
use crate::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use crate::subjects::Role;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    subject: SubjectId,
    symptom: Symptom,
    /// A panic's message, without the numbers and text that vary with the input.
    message: String,
    /// Another configuration of the engine, which is right.
    spared: Option<SubjectId>,
    /// Whether the pattern is valid. An invalid one may panic alike, for a cause of its own.
    is_valid: bool,
}

impl Signature {
    pub fn new(subject: SubjectId, case: &Case, reply: &Reply, symptom: Symptom) -> Signature {
        let (message, is_valid) = (reply.panic_message(), case.hir().is_ok());
        Signature { subject, symptom, message, spared: None, is_valid }
    }

    /// Notes a configuration of the same engine that is right on `case`, and must stay so.
    pub fn pin_spared(&mut self, panel: &mut Panel, case: &Case) {
        let mut oracle = Oracle::new(case);
        self.spared = panel.siblings(self.subject, case.dialect).into_iter().find(|&sibling| {
            let reply = panel.ask(sibling, case);
            oracle.grade(panel.info(sibling), &reply, 0) == Grade::Right
        });
    }

    /// One haystack that shows the fault, after a warm-up with the earlier ones if it takes that.
    pub fn single_out(&self, panel: &mut Panel, case: &Case, reply: &Reply) -> Option<Case> {
        let last = case.haystacks.len().checked_sub(1)?;
        let alone = |index: usize| case.with_haystacks(vec![case.haystacks[index].clone()]);
        let warmed_up =
            |index: usize| Case { warm_up: case.haystacks[..index].to_vec(), ..alone(index) };
        // The small budget is much quicker, where it is enough. Each try at a hang is waited out.
        let (budgets, warm_ups): (&[usize], usize) = match self.symptom {
            Symptom::Hang => (&[SMALL_BUDGET], 1),
            _ => (&[SMALL_BUDGET, FULL_BUDGET], last),
        };
        for &budget in budgets {
            let culprit = match reply {
                Reply::Results(_) => Some(last),
                _ => self.first_failing(panel, &Case { budget, ..case.clone() }),
            };
            let after_warm_up = (1..=last).rev().take(warm_ups).map(warmed_up);
            for candidate in culprit.map(alone).into_iter().chain(after_warm_up) {
                let candidate = Case { budget, ..candidate };
                if self.first_failing(panel, &candidate).is_some() {
                    return Some(candidate);
                }
            }
        }
        None
    }

    /// The index of the first of the case's haystacks that shows the fault.
    pub fn first_failing(&self, panel: &mut Panel, case: &Case) -> Option<usize> {
        let mut oracle = Oracle::new(case);
        if self.is_valid && oracle.hir.is_err() {
            return None;
        }
        let reply = match panel.info(self.subject).role {
            Role::Outside => panel.ask_only(self.subject, case, |index| {
                oracle.hir.is_err() || oracle.answer(index).is_some()
            }),
            Role::Ours | Role::Peer => panel.ask(self.subject, case),
        };
        let names_no_haystack =
            matches!(reply, Reply::Panicked(_) | Reply::Crashed(_) | Reply::Hung(_));
        let mut spared_reply = None;
        for index in 0..case.haystacks.len() {
            if !self.is_shown_by(oracle.grade(panel.info(self.subject), &reply, index)) {
                continue;
            }
            if names_no_haystack && case.haystacks.len() > 1 {
                return self.bisect(panel, case);
            }
            let is_still_spared = self.spared.is_none_or(|spared| {
                let reply = spared_reply.get_or_insert_with(|| panel.ask(spared, case));
                !matches!(oracle.grade(panel.info(spared), reply, index), Grade::Wrong(_))
            });
            if is_still_spared && reply.only(index).panic_message() == self.message {
                return Some(index);
            }
        }
        None
    }

    fn is_shown_by(&self, grade: Grade) -> bool {
        // A group that is wrong may be a wrong match of its own, once what is around it has gone.
        let is_uncovered = self.symptom == Symptom::Groups && grade == Grade::Wrong(Symptom::Span);
        grade == Grade::Wrong(self.symptom) || is_uncovered
    }

    fn bisect(&self, panel: &mut Panel, case: &Case) -> Option<usize> {
        let (front, back) = case.haystacks.split_at(case.haystacks.len() / 2);
        let mut within =
            |half: &[Vec<u8>]| self.first_failing(panel, &case.with_haystacks(half.to_vec()));
        within(front).or_else(|| Some(front.len() + within(back)?))
    }
}
