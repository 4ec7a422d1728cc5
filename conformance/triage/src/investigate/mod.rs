//! Takes each wrong answer in a comparison to triage.

pub mod breakage;
pub(crate) mod hangs;
pub mod inquiry;
pub(crate) mod investigator;
pub(crate) mod schedule;
mod without_model;

use std::time::Instant;

use rexam_oracle::case::answer::{Answer, Reply};
use rexam_oracle::case::weight::Weight;
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{
    self, Comparison, Contradiction, Grade, Oracle, Panel, SubjectId, SubjectResult, Symptom,
};
use rexam_oracle::judge::{Builds, baseline};
use rexam_oracle::subjects::Role;

use crate::Finding;
use crate::blame::Failure;
use crate::experiment::Observation;
use crate::investigate::inquiry::{Conclusion, Inquiry};
use crate::investigate::investigator::Investigator;
use crate::shrink::contradiction;
use crate::shrink::members;

/// A comparison, and what came of each wrong answer in it.
pub struct Examination {
    pub comparison: Comparison,
    pub findings: Vec<Finding>,
    pub unicode_differences: Vec<(SubjectId, char)>,
    /// Failures that there was no time to look into.
    pub postponed: u64,
    /// Subjects that gave no reply in time, and do not hang.
    pub slow: u64,
}

impl Examination {
    pub fn verdict(&self) -> judge::Verdict {
        if let Some(gravest) = self.findings.iter().map(|finding| finding.verdict).max() {
            return gravest;
        }
        let grades = || self.comparison.results.iter().flat_map(|result| &result.grades);
        let is_settled = grades().any(|grade| grade.is_right())
            && !grades().any(|&grade| grade == Grade::Unchecked);
        if is_settled { judge::Verdict::Agree } else { judge::Verdict::Inconclusive }
    }

    pub(super) fn take_in(&mut self, mut other: Examination) {
        self.findings.append(&mut other.findings);
        self.unicode_differences.append(&mut other.unicode_differences);
        self.postponed += other.postponed;
        self.slow += other.slow;
    }
}

impl Investigator {
    /// Holds every examined subject against the model, and makes findings of what is wrong.
    pub fn examine(&mut self, case: &Case) -> Examination {
        if let Some(builds) = self.panel.builds() {
            return self.examine_builds(builds, case);
        }
        let mut oracle = Oracle::new(case);
        let weight = match &oracle.members[..] {
            [] => Weight::of(&oracle.hir, &case.haystacks),
            members => Weight::of(members, &case.haystacks),
        };
        let subjects = self.panel.examined(case.rules());
        let mut replies: Vec<(SubjectId, Reply)> = Vec::with_capacity(subjects.len());
        for subject in subjects {
            let speaks_for_it = |(earlier, reply): &(SubjectId, Reply)| {
                self.panel.are_siblings(*earlier, subject)
                    && !matches!(reply, Reply::Unsupported(_))
            };
            let withheld =
                |why: &str| Reply::Unsupported(format!("{}, since {why}", judge::NOT_ASKED));
            let reply = match &weight {
                Weight::TooMuch(why) => withheld(why),
                Weight::Heavy if replies.iter().any(speaks_for_it) => withheld("the case is large"),
                _ => self.ask(subject, case, &mut oracle),
            };
            replies.push((subject, reply));
        }
        let comparison = judge::grade_all(&mut self.panel, case, oracle, replies);
        let mut examination = self.pursue(case, comparison);
        self.try_laws_without_the_model(case, &mut examination);
        examination
    }

    fn ask(&mut self, subject: SubjectId, case: &Case, oracle: &mut Oracle) -> Reply {
        if self.avoids_hangs && self.hangs.holds_back(subject, case) {
            return Reply::Unsupported(format!(
                "{}, since it hangs on such patterns",
                judge::NOT_ASKED
            ));
        }
        let reply = judge::ask(&mut self.panel, subject, case, oracle);
        self.hangs.note_reply(subject, case, matches!(reply, Reply::Hung(_)));
        reply
    }

    /// Makes findings of the wrong answers in a comparison of `case`.
    pub fn pursue(&mut self, case: &Case, comparison: Comparison) -> Examination {
        let mut examination = Examination {
            comparison,
            findings: Vec::new(),
            unicode_differences: Vec::new(),
            postponed: 0,
            slow: 0,
        };
        for index in 0..examination.comparison.results.len() {
            let wrong = self.still_to_explain(&examination.comparison.results[..=index]);
            let result = &mut examination.comparison.results[index];
            let Some(&(_, symptom)) = wrong.first() else { continue };
            let is_outside = self.panel.info(result.subject).role == Role::Outside;
            if is_outside && symptom == Symptom::Rejects && !self.pursues_rejections {
                result.grades.fill(Grade::Declined);
                continue;
            }
            if symptom == Symptom::GivesUp && self.answers_nothing(result.subject) {
                result.grades.fill(Grade::GaveUp);
                continue;
            }
            if self.breakage.is_plain() && self.panel.info(result.subject).role == Role::Ours {
                examination.postponed += 1;
                continue;
            }
            for conclusion in self.investigate(case, result, wrong) {
                match conclusion {
                    Conclusion::Fault(finding) => {
                        self.breakage.note(&finding);
                        examination.findings.push(*finding);
                    }
                    Conclusion::UnicodeVersion(c) => {
                        examination.unicode_differences.push((result.subject, c))
                    }
                    Conclusion::Postponed => examination.postponed += 1,
                    Conclusion::Slow => {
                        examination.slow += 1;
                        let slow = Answer::GaveUp("it is slow here, and does not hang".to_owned());
                        result.reply = Reply::Results(vec![slow; result.grades.len()]);
                        result.grades.fill(Grade::GaveUp);
                    }
                }
            }
        }
        for contradiction in examination.comparison.contradictions.clone() {
            self.resolve(case, contradiction, &mut examination);
        }
        examination
    }

    /// Such a subject has not been checked at all, which is for the run to say.
    fn answers_nothing(&mut self, subject: SubjectId) -> bool {
        let literal = Case::under(self.panel.info(subject).rules(), "a", ["a"]);
        matches!(self.panel.ask(subject, &literal).answer(0), Some(Answer::GaveUp(_)))
    }

    /// Where the last subject is wrong, and no earlier configuration of its engine is wrong alike.
    fn still_to_explain(&self, results: &[SubjectResult]) -> Vec<(usize, Symptom)> {
        let Some((last, earlier)) = results.split_last() else { return Vec::new() };
        let is_repeat = |&(haystack, symptom): &(usize, Symptom)| {
            earlier.iter().any(|other| {
                other.grades[haystack] == Grade::Wrong(symptom)
                    && self.panel.are_siblings(last.subject, other.subject)
                    && other.reply.is_like(&last.reply, haystack)
            })
        };
        last.wrong().filter(|wrong| !is_repeat(wrong)).collect()
    }

    /// Finds what is behind each of these wrong answers of one subject.
    pub fn investigate(
        &mut self,
        case: &Case,
        result: &SubjectResult,
        wrong: Vec<(usize, Symptom)>,
    ) -> Vec<Conclusion> {
        let started = Instant::now();
        let subject = result.subject;
        let parts =
            case.is_set().then(|| members::take_apart(&mut self.panel, subject, case, &wrong));
        let conclusions = match parts.flatten() {
            Some(parts) => {
                let inquire = |Observation { case, result, .. }| {
                    Inquiry::new(self, subject).run(&case, &result, result.wrong().collect())
                };
                parts.into_iter().flat_map(inquire).collect()
            }
            None => Inquiry::new(self, subject).run(case, result, wrong),
        };
        self.schedule.note_triage(started.elapsed());
        conclusions
    }

    /// Adds what comes of two subjects that differ where the model has run out of fuel.
    fn resolve(&mut self, case: &Case, between: Contradiction, examination: &mut Examination) {
        let [trusted, subject] = between.subjects;
        let budget = case.budget.max(MEDIUM_BUDGET);
        let with_more_fuel = Case { budget, ..case.select(&[between.haystack]) };
        let has_answer = |case: &Case| Oracle::new(case).answer(0).is_some();
        let differs = |panel: &mut Panel, case: &Case| {
            contradiction::difference(panel, between.subjects, case)
        };
        if has_answer(&with_more_fuel) && differs(&mut self.panel, &with_more_fuel).is_some() {
            return examination.take_in(self.examine(&with_more_fuel));
        }
        let deadline = self.schedule.shrink_deadline();
        let small = contradiction::shrink(&mut self.panel, case, between, deadline);
        if has_answer(&small) {
            return examination.take_in(self.examine(&small));
        }
        let Some(difference) = differs(&mut self.panel, &small) else { return };
        let [expected, given] = difference.replies;
        let (symptom, contradicted) = (difference.symptom, Some((trusted, expected)));
        let failure = Failure { subject, case: small, given, symptom, contradicted };
        examination.findings.push(self.finding(failure));
    }
}

impl Investigator {
    /// Holds the builds against each other, and makes findings of their differences.
    fn examine_builds(&mut self, builds: Builds, case: &Case) -> Examination {
        let mut oracle = Oracle::new(case);
        let mut results = self.ask_builds(builds.both(), case, &mut oracle);
        for result in &mut results {
            for (haystack, _) in result.wrong().collect::<Vec<_>>() {
                let at_fault = result.build_at_fault(&self.panel, &mut oracle, haystack);
                if at_fault.unwrap_or(builds.subject) != result.subject {
                    result.grades[haystack] = Grade::Unchecked;
                }
            }
        }
        let comparison = Comparison { oracle, results: results.into(), contradictions: Vec::new() };
        let mut examination = self.pursue(case, comparison);
        // Only one build was pursued for each difference, but it counts for both.
        let results = &mut examination.comparison.results;
        let differences: Vec<_> = results.iter().flat_map(SubjectResult::wrong).collect();
        for (haystack, symptom) in differences {
            results.iter_mut().for_each(|result| result.grades[haystack] = Grade::Wrong(symptom));
        }
        examination
    }

    fn ask_builds(
        &mut self,
        builds: [SubjectId; 2],
        case: &Case,
        oracle: &mut Oracle,
    ) -> [SubjectResult; 2] {
        if self.avoids_hangs && builds.iter().any(|&build| self.hangs.holds_back(build, case)) {
            return baseline::unasked(builds, case, "one build hangs on such patterns");
        }
        let results = baseline::compare(&mut self.panel, builds, case, oracle);
        for result in &results {
            self.hangs.note_reply(result.subject, case, matches!(result.reply, Reply::Hung(_)));
        }
        results
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::case::SMALL_BUDGET;
    use rexam_oracle::case::answer::Matches;
    use rexam_oracle::judge::Verdict;
    use rexam_oracle::subjects::{self, Info, Subject};

    use super::*;
    use crate::accept::KnownFaults;

    /// It finds nothing where the haystack has `trigger`, and declines any other.
    struct Blind(Info, u8);

    impl Subject for Blind {
        fn info(&self) -> Info {
            self.0.clone()
        }

        fn run(&mut self, case: &Case) -> Reply {
            let answer = |haystack: &Vec<u8>| {
                if haystack.contains(&self.1) {
                    Answer::Matches(Matches::of(Vec::new()))
                } else {
                    Answer::Declined(String::new())
                }
            };
            Reply::Results(case.haystacks.iter().map(answer).collect())
        }
    }

    #[test]
    fn a_finding_hides_no_contradiction_between_our_own_matchers() {
        let mut ours = subjects::ours::subjects();
        ours.push(Box::new(Blind(subjects::our_replies::info("blind"), b'a')));
        let outside = Box::new(Blind(Info::new("outside", "1", Dialect::Pcre2), b'x'));
        let names = ["pikevm", "blind"].map(str::to_owned);
        let panel = Panel::new(ours, &names, Some(outside)).unwrap();
        let beyond_the_model = "a".repeat(40) + "c";
        let case = Case::new(Dialect::Pcre2, "(?:a|a)*b|c", ["xc", &beyond_the_model]);
        let mut investigator = Investigator::new(panel, KnownFaults::default());
        let findings = investigator.examine(&Case { budget: SMALL_BUDGET, ..case }).findings;
        let blamed: Vec<_> =
            findings.iter().map(|finding| (&*finding.subject, finding.verdict)).collect();
        assert_eq!(blamed, [("outside", Verdict::Disputed), ("blind", Verdict::OwnFault)]);
        let [of_outside, of_ours] = [0, 1].map(|index| findings[index].replay());
        assert!(of_outside.contains("--subject-cmd '<a command that runs outside>'"));
        assert!(!of_ours.contains("--subject-cmd"));
    }

    /// It never matches `b`, and takes longer the longer the haystack is in which it misses one.
    struct SlowToMiss;

    impl Subject for SlowToMiss {
        fn info(&self) -> Info {
            Info::new("slow", "1", Dialect::Rust)
        }

        fn run(&mut self, case: &Case) -> Reply {
            let longest_in_time = if case.budget > SMALL_BUDGET { 12 } else { 8 };
            let blind = case.with_pattern(case.pattern.replace('b', r"[^\s\S]"));
            let (right, given) = (Oracle::new(case).reply(), Oracle::new(&blind).reply());
            let is_slow = |index: usize| {
                case.haystacks[index].len() > longest_in_time && !right.is_like(&given, index)
            };
            if (0..case.haystacks.len()).any(is_slow) {
                Reply::Hung("no reply".to_owned())
            } else {
                given
            }
        }
    }

    #[test]
    fn a_wrong_answer_that_is_slow_in_coming_is_shrunk_as_a_wrong_answer() {
        // The first long wait ends the shorter one's hang, and only shrinking ends the other's.
        for length in [10, 20] {
            let panel = Panel::new(Vec::new(), &[], Some(Box::new(SlowToMiss))).unwrap();
            let case = Case::new(Dialect::Rust, "a+b", ["a".repeat(length) + "b"]);
            let mut investigator = Investigator::new(panel, KnownFaults::default());
            let findings = investigator.examine(&Case { budget: SMALL_BUDGET, ..case }).findings;
            let [finding] = &findings[..] else { panic!("{findings:?}") };
            let found = (finding.symptom, &*finding.case.pattern, finding.case.haystack());
            assert_eq!(found, (Symptom::Span, "b", &b"b"[..]));
        }
    }

    #[test]
    fn a_version_of_unicode_is_no_finding_when_the_time_has_run_out() {
        let panel = Panel::new(subjects::built_in(), &["regex".to_owned()], None).unwrap();
        let mut investigator = Investigator::new(panel, KnownFaults::default());
        let case = Case::new(Dialect::Rust, r"\w", ["\u{A7CE}"]);
        let in_time = investigator.examine(&case);
        investigator.panel.closes_at = Some(std::time::Instant::now());
        let late = investigator.pursue(&case, in_time.comparison);
        assert!(late.findings.is_empty());
        assert_eq!(late.unicode_differences, in_time.unicode_differences);
        assert_eq!(late.unicode_differences.len(), 1);
    }

    /// Examines a case when subjects may still be asked, but nothing may be shrunk.
    fn examine_past_the_end(panel: Panel, case: &Case) -> Examination {
        let mut investigator = Investigator::new(panel, KnownFaults::default());
        investigator.schedule.end_at(Instant::now() - std::time::Duration::from_secs(1));
        investigator.examine(case)
    }

    #[test]
    fn nor_is_it_one_when_the_model_needs_more_fuel_for_that_version() {
        let panel = Panel::new(subjects::built_in(), &["regex".to_owned()], None).unwrap();
        let haystack = "a".repeat(14) + "\u{A7CE}";
        let case = Case::new(Dialect::Rust, r"^(?:a|a){14}\w$", [haystack]);
        let late = examine_past_the_end(panel, &Case { budget: SMALL_BUDGET, ..case });
        assert!(late.findings.is_empty());
        assert_eq!(late.unicode_differences.len(), 1);
    }

    #[test]
    fn a_wait_that_there_is_no_time_to_shrink_is_not_called_a_hang() {
        struct Silent;
        impl Subject for Silent {
            fn info(&self) -> Info {
                Info::new("silent", "1", Dialect::Rust)
            }

            fn run(&mut self, _: &Case) -> Reply {
                Reply::Hung("no reply".to_owned())
            }
        }
        let panel = Panel::new(Vec::new(), &[], Some(Box::new(Silent))).unwrap();
        let late = examine_past_the_end(panel, &Case::new(Dialect::Rust, "(a+)+b", ["aaaa"]));
        assert_eq!((late.findings.len(), late.postponed), (0, 1));
    }
}
