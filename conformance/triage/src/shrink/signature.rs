//! What must stay true of a case while it shrinks, for it to show the same fault.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::{Case, SMALL_BUDGET};
use rexam_oracle::judge::{self, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::model::is_valid_template;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub subject: SubjectId,
    pub symptom: Symptom,
    /// A panic's message, without the numbers and text that vary with the input.
    message: String,
    /// Another configuration of the engine, which is right.
    spared: Option<SubjectId>,
    /// Of two builds, the one that is at fault. A new fault must not shrink to a mended one.
    build_at_fault: Option<SubjectId>,
    /// Whether the pattern is valid. An invalid one may panic alike, for a cause of its own.
    is_valid: bool,
    /// Likewise for the template. An outside subject is promised valid ones.
    has_valid_template: bool,
}

/// Whether a reply is one failure of the whole case, which names no haystack.
pub fn is_of_whole_case(reply: &Reply) -> bool {
    matches!(reply, Reply::Panicked(_) | Reply::Crashed(_) | Reply::Hung(_))
}

impl Signature {
    pub fn new(subject: SubjectId, case: &Case, reply: &Reply, symptom: Symptom) -> Signature {
        let (message, is_valid) = (reply.panic_message(), case.hir().is_ok());
        Signature {
            subject,
            symptom,
            message,
            spared: None,
            build_at_fault: None,
            is_valid,
            has_valid_template: is_valid_template(case),
        }
    }

    /// Notes a configuration of the same engine that is right on `case`, and must stay so.
    pub fn pin_spared(&mut self, panel: &mut Panel, case: &Case) {
        let mut oracle = Oracle::new(case);
        if panel.builds().is_some() {
            let result = judge::grade_alone(panel, self.subject, case, &mut oracle);
            self.build_at_fault = result.build_at_fault(panel, &mut oracle, 0);
        }
        self.spared = panel.siblings(self.subject, case.rules()).into_iter().find(|&sibling| {
            judge::grade_alone(panel, sibling, case, &mut oracle).grades[0].is_right()
        });
    }

    /// One haystack that shows the fault, after a warm-up with the earlier ones if it takes that.
    /// It is the last, unless the failure is of the whole case.
    pub fn single_out(
        &self,
        panel: &mut Panel,
        case: &Case,
        is_of_whole_case: bool,
    ) -> Option<Case> {
        let last = case.haystacks.len().checked_sub(1)?;
        let warmed_up = |index: usize| Case {
            warm_up: case.haystacks[..index].to_vec(),
            ..case.select(&[index])
        };
        // The small budget is much quicker, where it is enough. Each try at a hang is waited out.
        let is_hang = self.symptom == Symptom::Hang;
        let own_budget = (!is_hang && case.budget > SMALL_BUDGET).then_some(case.budget);
        let warm_ups = if is_hang { 1 } else { last };
        for budget in [SMALL_BUDGET].into_iter().chain(own_budget) {
            let culprit = if is_of_whole_case {
                self.failing(panel, &Case { budget, ..case.clone() })
                    .first()
                    .map(|&(index, _)| index)
            } else {
                Some(last)
            };
            let alone = culprit.map(|index| case.select(&[index]));
            let after_warm_up = (1..=last).rev().take(warm_ups).map(warmed_up);
            for candidate in alone.into_iter().chain(after_warm_up) {
                let candidate = Case { budget, ..candidate };
                if !self.failing(panel, &candidate).is_empty() {
                    return Some(candidate);
                }
            }
        }
        None
    }

    /// The haystacks that show the fault, and how. Of a failure of the whole case, only the first.
    pub fn failing(&self, panel: &mut Panel, case: &Case) -> Vec<(usize, Symptom)> {
        let mut oracle = Oracle::new(case);
        if self.is_valid && oracle.hir.is_err()
            || self.has_valid_template && !is_valid_template(case)
        {
            return Vec::new();
        }
        let result = judge::grade_alone(panel, self.subject, case, &mut oracle);
        let mut wrong: Vec<_> =
            result.wrong().filter(|&(_, symptom)| self.is_shown_by(symptom)).collect();
        if !wrong.is_empty() && is_of_whole_case(&result.reply) && case.haystacks.len() > 1 {
            return self.bisect(panel, case);
        }
        wrong.retain(|&(index, _)| result.reply.only(index).panic_message() == self.message);
        if self.build_at_fault.is_some() {
            wrong.retain(|&(index, _)| {
                result.build_at_fault(panel, &mut oracle, index) == self.build_at_fault
            });
        }
        if let Some(spared) = self.spared.filter(|_| !wrong.is_empty()) {
            let grades = judge::grade_alone(panel, spared, case, &mut oracle).grades;
            wrong.retain(|&(index, _)| grades[index].symptom().is_none());
        }
        wrong
    }

    fn is_shown_by(&self, symptom: Symptom) -> bool {
        // A group that is wrong may be a wrong match of its own, once what is around it has gone.
        symptom == self.symptom || self.symptom == Symptom::Groups && symptom == Symptom::Span
    }

    fn bisect(&self, panel: &mut Panel, case: &Case) -> Vec<(usize, Symptom)> {
        let (front, back) = case.haystacks.split_at(case.haystacks.len() / 2);
        let in_front = self.failing(panel, &case.with_haystacks(front.to_vec()));
        if !in_front.is_empty() {
            return in_front;
        }
        let in_back = self.failing(panel, &case.with_haystacks(back.to_vec()));
        in_back.into_iter().map(|(index, symptom)| (front.len() + index, symptom)).collect()
    }
}
