//! Runs suites of cases with expected answers on the model and on every subject that can take them.

mod att;
pub mod baseline;
pub mod code_points;
pub mod expectation;
mod pcre2test;
pub mod suites;

use std::collections::BTreeMap;
use std::path::PathBuf;

use rexam_engine::Dialect;
use serde::Serialize;

use self::suites::Suite;
use crate::case::answer::{Answer, Groups, Reply};
use crate::case::case_file::{Expected, Test};
use crate::case::features;
use crate::case::{Case, Options};
use crate::error::Result;
use crate::judge::{Grade, Oracle, SubjectId};
use crate::subjects::{Info, Role};
use crate::triage::exhibit::Shown;
use crate::triage::investigate::{Conclusion, Investigator};
use crate::triage::known::Fault;

pub const MODEL: &str = "model";

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Passed,
    Failed {
        expected: String,
        given: String,
        matches: Vec<Groups>,
    },
    /// It failed in a way that is on a list, under this name.
    Known(String),
    /// It was not run, or not to its end, for this reason.
    Unsupported(String),
}

/// One test, and how each subject did on it.
pub struct Trial {
    pub suite: String,
    pub path: PathBuf,
    pub test: Test,
    pub outcomes: Vec<(String, Outcome)>,
}

impl Trial {
    /// Each distinct outcome that `is_wanted`, with the subjects that share it.
    pub fn grouped(&self, is_wanted: impl Fn(&Outcome) -> bool) -> Vec<(&Outcome, Vec<&str>)> {
        let mut groups: Vec<(&Outcome, Vec<&str>)> = Vec::new();
        for (subject, outcome) in self.outcomes.iter().filter(|own| is_wanted(&own.1)) {
            match groups.iter_mut().find(|group| group.0 == outcome) {
                Some(group) => group.1.push(subject),
                None => groups.push((outcome, vec![subject])),
            }
        }
        groups
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Score {
    pub passed: u64,
    pub failed: u64,
    pub known: u64,
    pub unsupported: u64,
    /// The unsupported cases, by reason.
    pub reasons: BTreeMap<String, u64>,
}

impl Score {
    pub fn of<'t>(subject: &str, trials: impl IntoIterator<Item = &'t Trial>) -> Score {
        let mut score = Score::default();
        for (_, outcome) in
            trials.into_iter().flat_map(|trial| &trial.outcomes).filter(|own| own.0 == subject)
        {
            match outcome {
                Outcome::Passed => score.passed += 1,
                Outcome::Failed { .. } => score.failed += 1,
                Outcome::Known(_) => score.known += 1,
                Outcome::Unsupported(reason) => {
                    score.unsupported += 1;
                    *score.reasons.entry(reason.clone()).or_default() += 1;
                }
            }
        }
        score
    }
}

pub fn run(
    investigator: &mut Investigator,
    suites: Vec<Suite>,
    mut progress: impl FnMut(),
) -> Result<Vec<Trial>> {
    let mut trials = Vec::new();
    for Suite { name, path, tests } in suites {
        for test in tests {
            let fault = Fault::of(&path, &test)?;
            for haystack in &test.case.haystacks {
                let test =
                    Test { case: test.case.with_haystacks(vec![haystack.clone()]), ..test.clone() };
                let outcomes = try_all(investigator, &test, fault.as_ref());
                trials.push(Trial { suite: name.clone(), path: path.clone(), test, outcomes });
            }
            progress();
        }
    }
    Ok(trials)
}

fn try_all(
    investigator: &mut Investigator,
    test: &Test,
    fault: Option<&Fault>,
) -> Vec<(String, Outcome)> {
    let subjects = investigator.panel.all_examined();
    let names: Vec<String> =
        subjects.iter().map(|&subject| investigator.panel.label(subject)).collect();
    let names = [MODEL.to_owned()].into_iter().chain(names);
    if let Some(reason) = &test.unsupported {
        return names.map(|name| (name, Outcome::Unsupported(reason.clone()))).collect();
    }
    let by_model = Oracle::new(&test.case).reply();
    let is_unstated = test.expected == Expected::Unstated;
    let mut attempt = Attempt {
        investigator,
        case: &test.case,
        expected: &if is_unstated {
            Expected::from_model(&by_model)
        } else {
            test.expected.clone()
        },
        forms: Vec::new(),
    };
    let model = match attempt.compare(&test.case, &by_model, false) {
        Outcome::Passed if is_unstated => {
            Outcome::Unsupported("no expected answer but its own".to_owned())
        }
        outcome => outcome,
    };
    let outcomes = subjects.into_iter().map(|subject| {
        let is_listed =
            fault.is_some_and(|fault| fault.names(attempt.investigator.panel.info(subject)));
        match attempt.subject(subject, is_listed) {
            Outcome::Passed if is_listed => Outcome::Failed {
                expected: "the known fault".to_owned(),
                given: "the right answer, so the entry is out of date".to_owned(),
                matches: Vec::new(),
            },
            outcome => outcome,
        }
    });
    names.zip([model].into_iter().chain(outcomes)).collect()
}

struct Attempt<'a> {
    investigator: &'a mut Investigator,
    case: &'a Case,
    expected: &'a Expected,
    /// Other forms of the case, and whether the model gives the expected answer to each.
    forms: Vec<(Case, bool)>,
}

impl Attempt<'_> {
    fn compare(&self, asked: &Case, reply: &Reply, first_only: bool) -> Outcome {
        let limit = self.case.options.most_matches().min(if first_only { 1 } else { usize::MAX });
        match (reply, reply.answer(0)) {
            (Reply::Unsupported(why), _) | (_, Some(Answer::Declined(why))) => {
                Outcome::Unsupported(why.clone())
            }
            (_, Some(Answer::GaveUp(why))) if *self.expected != Expected::Invalid => {
                Outcome::Unsupported(format!("gave up: {why}"))
            }
            _ if expectation::is_met(self.expected, asked.haystack(), reply, limit) => {
                Outcome::Passed
            }
            (Reply::Results(_) | Reply::Rejected(_), None | Some(Answer::Matches(_)))
                if *self.expected == Expected::Unstated =>
            {
                Outcome::Unsupported("no expected answer, and the model has none".to_owned())
            }
            _ => Outcome::Failed {
                expected: expectation::show(self.expected),
                given: expectation::show_reply(self.expected, asked.haystack(), reply),
                matches: Shown::of(reply).matches,
            },
        }
    }

    /// The case as the subject can take it: in its dialect, and for an outside one without options.
    fn form_for(&mut self, info: &Info) -> Result<Case, String> {
        let case = self.case;
        let dialect = Dialect::ALL
            .iter()
            .copied()
            .find(|&dialect| info.speaks(dialect))
            .filter(|_| !info.speaks(case.dialect));
        let mut form = Case { dialect: dialect.unwrap_or(case.dialect), ..case.clone() };
        if info.role == Role::Outside {
            if let Some(feature) = info
                .without
                .iter()
                .filter_map(|name| features::named(name))
                .find(|f| features::of_case(case).contains(f))
            {
                return Err(format!("it is without {feature}"));
            }
            form.pattern.insert_str(0, if case.options.case_insensitive { "(?i)" } else { "" });
            form.options = Options::default();
        }
        if form == *case {
            return Ok(form);
        }
        let is_same =
            self.forms.iter().find(|known| known.0 == form).map(|known| known.1).unwrap_or_else(
                || {
                    let is_same = !matches!(self.expected, Expected::Invalid | Expected::Valid)
                        && self.compare(&form, &Oracle::new(&form).reply(), false)
                            == Outcome::Passed;
                    self.forms.push((form.clone(), is_same));
                    is_same
                },
            );
        match case.options.first_beyond(&[]) {
            _ if is_same => Ok(form),
            Some(option) if dialect.is_none() => Err(format!("the option {option}")),
            _ => Err("it means something else in this subject's dialect".to_owned()),
        }
    }

    fn subject(&mut self, subject: SubjectId, is_listed: bool) -> Outcome {
        let info = self.investigator.panel.info(subject).clone();
        let form = match self.form_for(&info) {
            Ok(form) => form,
            Err(reason) => return Outcome::Unsupported(reason),
        };
        let reply = self.investigator.panel.ask(subject, &form);
        let mut outcome = self.compare(&form, &reply, info.first_match_only);
        // A case states no marks, so those of a listed fault are held against the model's.
        if is_listed && outcome == Outcome::Passed {
            let mut oracle = Oracle::new(&form);
            if let Grade::Wrong(_) = oracle.grade(&info, &reply, 0) {
                outcome = Outcome::Failed {
                    expected: oracle.reply().show(0),
                    given: reply.show(0),
                    matches: Shown::of(&reply).matches,
                };
            }
        }
        if info.role == Role::Ours || !matches!(outcome, Outcome::Failed { .. }) {
            return outcome;
        }
        let mut oracle = Oracle::new(&form);
        if self.compare(&form, &oracle.reply(), false) != Outcome::Passed
            && *self.expected != Expected::Unstated
        {
            return outcome;
        }
        let may_be_listed = self
            .investigator
            .known
            .0
            .iter()
            .any(|fault| fault.may_be_in(&info.name, &info.version));
        let has_unstable_text = !String::from_utf8_lossy(form.haystack())
            .chars()
            .all(crate::case::unicode_versions::is_stable);
        match oracle.grade(&info, &reply, 0) {
            Grade::Right => {
                Outcome::Unsupported("its dialect allows its other answer too".to_owned())
            }
            Grade::Wrong(symptom) if may_be_listed || has_unstable_text => {
                match self.investigator.investigate(subject, &form, &reply, symptom) {
                    Conclusion::Fault(finding) => finding.known.map_or(outcome, Outcome::Known),
                    Conclusion::UnicodeVersion(c) => Outcome::Unsupported(format!(
                        "U+{:04X} differs in its version of Unicode",
                        u32::from(c)
                    )),
                    Conclusion::Slow => outcome,
                }
            }
            _ => outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::Panel;
    use crate::subjects;
    use crate::triage::known::KnownFaults;

    #[test]
    fn the_built_in_suite_passes_and_a_peer_confirms_each_value() {
        let infos: Vec<Info> = subjects::built_in().iter().map(|subject| subject.info()).collect();
        let mut investigator = Investigator::new(
            Panel::new(subjects::built_in(), &[], None).unwrap(),
            KnownFaults::load(&[] as &[&str]).unwrap(),
        );
        let trials = run(&mut investigator, suites::built_in().unwrap(), || {}).unwrap();
        assert!(trials.len() > 300);
        for Trial { test, outcomes, .. } in &trials {
            let passes = |name: &str| outcomes.contains(&(name.to_owned(), Outcome::Passed));
            assert_eq!(
                outcomes.iter().find(|own| matches!(own.1, Outcome::Failed { .. })),
                None,
                "{}",
                test.name
            );
            assert!(passes(MODEL) && passes(subjects::ours::MAIN), "{}", test.name);
            let mut peers = infos
                .iter()
                .filter(|info| info.role == Role::Peer && info.speaks(test.case.dialect));
            assert!(
                test.fault.is_some() || peers.any(|peer| passes(&peer.name)),
                "no peer confirms {}",
                test.name
            );
        }
    }
}
