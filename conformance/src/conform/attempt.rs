//! Puts one test to one subject, in a form that the subject can take, and judges the reply.

use rexam_oracle::case::answer::{Answer, Reply};
use rexam_oracle::case::case_file::Expected;
use rexam_oracle::case::operation::Operation;
use rexam_oracle::case::profile::has_plain_syntax;
use rexam_oracle::case::unicode_versions::is_stable;
use rexam_oracle::case::{Case, CaseOptions};
use rexam_oracle::judge::{self, Grade, NOT_ASKED, Oracle, SubjectId};
use rexam_oracle::subjects::{Info, Role, scope};
use rexam_triage::Investigator;
use rexam_triage::finding::exhibit::ShownAnswer;
use rexam_triage::investigate::inquiry::Conclusion;

use super::expectation;
use super::pcre2test::trailing_spaces;
use super::trial::TestOutcome;

/// The case in another dialect, or without its options.
struct Restatement {
    case: Case,
    /// Whether the model gives it the expected answer.
    means_the_same: bool,
}

/// The case with only the options that the subject offers, and its flags, which go into the pattern
/// if the subject takes none.
fn without_options(mut case: Case, info: &Info) -> Result<Case, String> {
    let plain = CaseOptions::default();
    let mut offered = Case {
        options: CaseOptions { bounds: case.options.bounds, kind: case.options.kind, ..plain },
        ..case.clone()
    };
    if case.is_on_bytes() {
        (offered.options.utf8, offered.options.unicode) = (false, false);
    }
    let kept =
        if info.first_option_beyond_it(&offered).is_none() { offered.options } else { plain };
    case.options = match case.flags().filter(|_| info.takes_flags) {
        Some(flags) => kept.with_flags(&flags, case.rules())?,
        None if case.options.case_insensitive => {
            case.pattern.insert_str(0, "(?i)");
            kept
        }
        None => kept,
    };
    Ok(case)
}

pub struct TestRunner<'a> {
    investigator: &'a mut Investigator,
    case: &'a Case,
    expected: &'a Expected,
    /// The forms that the model has been asked about, since many subjects share one.
    forms: Vec<Restatement>,
}

impl<'a> TestRunner<'a> {
    pub fn new(investigator: &'a mut Investigator, case: &'a Case, expected: &'a Expected) -> Self {
        TestRunner { investigator, case, expected, forms: Vec::new() }
    }

    pub fn info(&self, subject: SubjectId) -> &Info {
        self.investigator.panel.info(subject)
    }

    /// Holds the reply to `asked` against the expected answer.
    pub fn compare(&self, asked: &Case, reply: &Reply, first_only: bool) -> TestOutcome {
        let most_matches = self.case.options.most_matches();
        let limit = if first_only { most_matches.min(1) } else { most_matches };
        let is_unstated = *self.expected == Expected::Unstated;
        let failed = || TestOutcome::Failed {
            expected: self.show_expected(asked, reply, limit),
            given: expectation::show_reply(self.expected, asked.haystack(), reply),
            matches: ShownAnswer::of(reply).matches,
        };
        match (reply, reply.answer(0)) {
            (Reply::Unsupported(why), _)
            | (_, Some(Answer::Declined(why) | Answer::GaveUp(why)))
                if scope::is_unstated(why) =>
            {
                failed()
            }
            (Reply::Unsupported(why), _) | (_, Some(Answer::Declined(why))) => {
                TestOutcome::Unsupported(why.clone())
            }
            (_, Some(Answer::GaveUp(why))) if *self.expected != Expected::Invalid => {
                TestOutcome::Unsupported(format!("gave up: {why}"))
            }
            (_, Some(Answer::Matches(given)))
                if expectation::is_beside_the_point(self.expected, given) =>
            {
                TestOutcome::Unsupported("it lacks the operation".to_owned())
            }
            _ if expectation::is_met(self.expected, asked.haystack(), reply, limit) => {
                TestOutcome::Passed
            }
            (Reply::Results(_), None | Some(Answer::Matches(_))) if is_unstated => {
                TestOutcome::Unsupported("no expected answer, and the model has none".to_owned())
            }
            (Reply::Rejected(_), _) if is_unstated && asked.hir().is_err() => {
                TestOutcome::Unsupported("the model cannot say whether it is valid".to_owned())
            }
            _ => failed(),
        }
    }

    /// A hint goes with what was expected, since files of expected failures store what was given.
    fn show_expected(&self, asked: &Case, reply: &Reply, limit: usize) -> String {
        let shown = expectation::show(self.expected);
        let meets = |expected: &Expected, reply: &Reply| {
            expectation::is_met(expected, asked.haystack(), reply, limit)
        };
        match trailing_spaces::hint(self.case, self.expected, reply, meets) {
            Some(hint) => format!("{shown} ({hint})"),
            None => shown,
        }
    }

    /// The case as the subject can take it: in its dialect, and for an outside one without options.
    fn form_for(&mut self, info: &Info) -> Result<Case, String> {
        let case = self.case;
        let mut form =
            if info.speaks(case.rules()) { case.clone() } else { case.with_rules(info.rules()) };
        if info.role == Role::Outside {
            if let Some(feature) = info.first_lack_in(&form) {
                return Err(format!("it is without {feature}"));
            }
            if info.first_option_beyond_it(&form).is_some() {
                form = without_options(form, info)?;
            }
            if form.rules() != case.rules() && info.takes_flags {
                form = form.with_leading_flags_outside();
            }
        }
        if form == *case || self.means_the_same(&form) {
            return Ok(form);
        }
        match case.options.first_beyond(&[]) {
            Some(option) if form.rules() == case.rules() => {
                Err(format!("it does not offer the option {option}"))
            }
            _ => Err("it means something else in this dialect".to_owned()),
        }
    }

    fn means_the_same(&mut self, form: &Case) -> bool {
        if let Some(known) = self.forms.iter().find(|known| known.case == *form) {
            return known.means_the_same;
        }
        let is_only_about_syntax = matches!(self.expected, Expected::Invalid | Expected::Valid);
        let mut oracle = Oracle::new(form);
        let mut by_model = oracle.reply();
        // Without its kind of match, a set can still say which of its patterns match.
        if let Some(matches) =
            by_model.matches(0).filter(|_| form.options != self.case.options && form.is_set())
        {
            by_model = Reply::Results(vec![Answer::Matches(matches.only(Operation::Set))]);
        }
        let means_the_same = !is_only_about_syntax
            && !oracle.is_left_open(0)
            && self.compare(form, &by_model, false) == TestOutcome::Passed;
        self.forms.push(Restatement { case: form.clone(), means_the_same });
        means_the_same
    }

    /// `is_listed` says whether the test is a known fault of this subject.
    pub fn subject(&mut self, subject: SubjectId, is_listed: bool) -> TestOutcome {
        let info = self.investigator.panel.info(subject).clone();
        let form = match self.form_for(&info) {
            Ok(form) => form,
            Err(reason) => return TestOutcome::Unsupported(format!("{NOT_ASKED}, since {reason}")),
        };
        let reply = self.investigator.panel.ask(subject, &form);
        // A profile describes an engine's usual syntax, and promises none of another dialect's.
        let is_unpromised = form.rules() != self.case.rules() && !has_plain_syntax(form.rules());
        if is_unpromised && !is_listed && matches!(reply, Reply::Rejected(_)) {
            return TestOutcome::Unsupported(
                "it rejects this syntax of another dialect".to_owned(),
            );
        }
        let outcome = self.compare(&form, &reply, info.first_match_only);
        // A case states no marks, and no other configuration's answer, but a listed fault may be in those.
        let needs_judge = match outcome {
            TestOutcome::Passed => is_listed,
            TestOutcome::Failed { .. } => info.role != Role::Ours,
            _ => false,
        };
        if needs_judge { self.judge(subject, &form, reply, outcome) } else { outcome }
    }

    /// What another engine's outcome counts as, once its dialect, the known list and its version of
    /// Unicode have been heard.
    fn judge(
        &mut self,
        subject: SubjectId,
        form: &Case,
        reply: Reply,
        mut outcome: TestOutcome,
    ) -> TestOutcome {
        let mut oracle = Oracle::new(form);
        let model_passes = self.compare(form, &oracle.reply(), false) == TestOutcome::Passed;
        if !model_passes && *self.expected != Expected::Unstated {
            return outcome;
        }
        let Investigator { panel, known, .. } = &mut *self.investigator;
        let mut comparison = judge::grade_all(panel, form, oracle, vec![(subject, reply)]);
        let (result, info) = (&comparison.results[0], panel.info(subject));
        let wrong: Vec<_> = result.wrong().collect();
        if outcome == TestOutcome::Passed && !wrong.is_empty() {
            let expected = match result.contradicted.get(&0) {
                Some((_, other)) => other.show(0),
                None => comparison.oracle.reply().show(0),
            };
            let matches = ShownAnswer::of(&result.reply).matches;
            outcome = TestOutcome::Failed { expected, given: result.reply.show(0), matches };
        } else if outcome != TestOutcome::Passed && result.grades[0].is_right() {
            return TestOutcome::Unsupported("its dialect allows its other answer too".to_owned());
        } else if outcome != TestOutcome::Passed
            && result.grades[0] == Grade::Unchecked
            && !form.asks.is_nothing()
        {
            return TestOutcome::Unsupported(
                "its dialect leaves open the matches that this is made from".to_owned(),
            );
        }
        let has_unstable_text = !String::from_utf8_lossy(form.haystack()).chars().all(is_stable);
        if wrong.is_empty() || !has_unstable_text && !known.has_any_of(info) {
            return outcome;
        }
        self.investigator.shrinks_known = false;
        let conclusions = self.investigator.investigate(form, result, wrong);
        let excuses: Option<Vec<TestOutcome>> = conclusions.into_iter().map(excuse).collect();
        excuses.and_then(|all| all.into_iter().next()).unwrap_or(outcome)
    }
}

fn excuse(conclusion: Conclusion) -> Option<TestOutcome> {
    match conclusion {
        Conclusion::Fault(finding) => finding.known.map(TestOutcome::Known),
        Conclusion::UnicodeVersion(c) => {
            let reason = format!("U+{:04X} differs in its version of Unicode", u32::from(c));
            Some(TestOutcome::Unsupported(reason))
        }
        Conclusion::Slow | Conclusion::Postponed => None,
    }
}
