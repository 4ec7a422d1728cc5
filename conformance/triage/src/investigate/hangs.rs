//! Steers a campaign away from the hangs that it has reported, since each one is waited out.

use rexam_oracle::case::Case;
use rexam_oracle::judge::SubjectId;

use crate::cause::Cause;

/// Patterns are held back only while at least one in this many of their kind hangs.
const RAREST: u64 = 5;
/// One in this many is still asked, which keeps that rate true.
const ASKED_EVERY: u64 = 16;

struct Hang {
    subject: SubjectId,
    cause: Cause,
    /// Counts of the patterns that have every construct which the hang needs.
    met: u64,
    asked: u64,
    hung: u64,
}

#[derive(Default)]
pub struct Hangs(Vec<Hang>);

impl Hangs {
    pub fn remember(&mut self, subject: SubjectId, cause: &Cause) {
        let is_new =
            !self.0.iter().any(|hang| hang.subject == subject && hang.cause.explains(cause));
        if is_new && !cause.parts.is_empty() {
            self.0.push(Hang { subject, cause: cause.clone(), met: 0, asked: 1, hung: 1 });
        }
    }

    fn like(&mut self, subject: SubjectId, case: &Case) -> impl Iterator<Item = &mut Hang> {
        self.0.iter_mut().filter(move |hang| hang.subject == subject && hang.cause.is_within(case))
    }

    pub fn holds_back(&mut self, subject: SubjectId, case: &Case) -> bool {
        self.like(subject, case).any(|hang| {
            hang.met += 1;
            hang.hung * RAREST >= hang.asked && !hang.met.is_multiple_of(ASKED_EVERY)
        })
    }

    pub fn note_reply(&mut self, subject: SubjectId, case: &Case, has_hung: bool) {
        for hang in self.like(subject, case) {
            hang.asked += 1;
            hang.hung += u64::from(has_hung);
        }
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::judge::Panel;
    use rexam_oracle::subjects;

    use super::*;
    use crate::cause::NeededConstruct;
    use crate::experiment::construct::UsedConstruct;

    #[test]
    fn patterns_are_held_back_only_while_their_kind_hangs() {
        let subject = Panel::new(subjects::built_in(), &[], None).unwrap().all_examined()[0];
        let case = |pattern| Case::new(Dialect::Rust, pattern, [""]);
        let parts = UsedConstruct::all_in(&case(r"\b"))
            .into_iter()
            .map(|construct| NeededConstruct::new(construct, Vec::new()));
        let mut hangs = Hangs::default();
        hangs.remember(subject, &Cause { parts: parts.collect(), ..Cause::default() });
        assert!(hangs.holds_back(subject, &case(r"a\b+")));
        assert!(!hangs.holds_back(subject, &case("a+")));
        (0..RAREST).for_each(|_| hangs.note_reply(subject, &case(r"a\b"), false));
        assert!(!hangs.holds_back(subject, &case(r"a\b+")));
    }
}
