//! Holds the front end against the recorded answers of each dialect's real engine.
//!
//! The model and our matchers share the rules, the parser, the translation to the Hir and the
//! Unicode tables, so their agreement says nothing about those. Only a real engine can check them.

mod grading;
mod packing;
mod questions;
pub mod record;
pub mod recording;
mod response;
pub mod sets;
mod words;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use std::{panic, thread};

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Oracle, Verdict};
use rexam_oracle::subjects::{Subject, guard, ours};
use rexam_triage::finding::exhibit::{Exhibit, ShownAnswer};
use serde::{Deserialize, Serialize};

use self::grading::{Agreement, Grader, our_response, reply_to};
use self::questions::Question;
use self::record::{EngineRecord, RealEngine, Record, RecordedAnswer};
use self::response::RecordedResponse;

/// What reports call the check, and what `--filter` finds it by.
pub const NAME: &str = "front-end";

/// The first has every optimization on, and seldom runs the other two.
const MATCHERS: [&str; 3] = ["meta-warm", "pikevm", "onepass"];

/// What came of the questions of one dialect.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DialectScore {
    #[serde(flatten)]
    pub engine: RealEngine,
    pub agreed: u64,
    /// The questions that meet each known fault of the engine.
    pub known_faults: BTreeMap<String, u64>,
    pub unsupported: u64,
    pub failed: u64,
    #[serde(skip)]
    pub time: Duration,
}

#[derive(Default)]
pub struct FrontEndReport {
    pub scores: Vec<DialectScore>,
    /// In each, the real engine's answer is the expected one.
    pub failures: Vec<Exhibit>,
}

impl DialectScore {
    pub fn known(&self) -> u64 {
        self.known_faults.values().sum()
    }
}

/// Does the work for each of `items` in a thread of its own.
pub fn in_parallel<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let threads: Vec<_> = items.iter().map(|item| scope.spawn(|| work(item))).collect();
        let results = threads.into_iter().map(|thread| thread.join());
        results.map(|result| result.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect()
    })
}

/// Checks every dialect against the built-in record.
pub fn check() -> FrontEndReport {
    check_against(&Record::built_in(), Dialect::ALL)
}

pub fn check_against(record: &Record, dialects: &[Dialect]) -> FrontEndReport {
    let mut whole = FrontEndReport::default();
    let check = |dialect: &Dialect| {
        let started = Instant::now();
        let mut part = check_rules((*dialect).into(), record.of(dialect.name()));
        part.scores.iter_mut().for_each(|score| score.time = started.elapsed());
        part
    };
    for mut part in in_parallel(dialects, check) {
        whole.scores.append(&mut part.scores);
        whole.failures.append(&mut part.failures);
    }
    whole
}

fn check_rules(rules: Rules, answers: Option<&EngineRecord>) -> FrontEndReport {
    let batches = questions::batches(rules);
    let unrecorded = || RealEngine { dialect: rules.base().to_string(), ..RealEngine::default() };
    let mut score = DialectScore {
        engine: answers.map_or_else(unrecorded, |answers| answers.engine.clone()),
        agreed: 0,
        known_faults: BTreeMap::new(),
        unsupported: 0,
        failed: 0,
        time: Duration::ZERO,
    };
    let is_current = |answers: &&EngineRecord| {
        let sizes = batches.iter().map(questions::QuestionGroup::size);
        answers.digest == questions::digest(&batches)
            && sizes.eq(answers.batches.iter().map(Vec::len))
    };
    let Some(answers) = answers.filter(is_current) else {
        let headline = "the record does not answer today's questions: run scripts/record";
        let failure = failure(headline.to_owned(), &Case::under(rules, "", [""]));
        return FrontEndReport {
            scores: vec![DialectScore { failed: 1, ..score }],
            failures: vec![failure],
        };
    };
    let grader = Grader::new(&answers.engine, rules);
    let mut matchers = MATCHERS.map(ours::configuration);
    let mut failures = Vec::new();
    for (batch, entries) in batches.iter().zip(&answers.batches) {
        for (question, entry) in batch.questions().zip(entries) {
            let outcome = guard::catch(|| hold(&grader, &question, entry))
                .unwrap_or_else(|message| Some(Mismatch::panic(&question, message)));
            let failure = outcome.map(|mismatch| mismatch.exhibit(batch.topic(), &score.engine));
            match (failure.or_else(|| wrong_search(&mut matchers, &question)), &entry.exception) {
                (Some(failure), _) => failures.push(failure),
                (None, None) => score.agreed += 1,
                (None, Some(exception)) => match &exception.fault {
                    Some(name) => *score.known_faults.entry(name.clone()).or_default() += 1,
                    None if is_allowed(&grader, &question, entry) => score.agreed += 1,
                    None => score.unsupported += 1,
                },
            }
        }
    }
    FrontEndReport {
        scores: vec![DialectScore { failed: failures.len() as u64, ..score }],
        failures,
    }
}

fn is_allowed(grader: &Grader, question: &Question, entry: &RecordedAnswer) -> bool {
    let theirs = RecordedResponse::from_word(&entry.theirs, question);
    theirs.is_some_and(|theirs| matches!(grader.grade(question, &theirs), Agreement::Allowed))
}

fn failure(headline: String, case: &Case) -> Exhibit {
    let replay = format!("rexam conform --filter={NAME}");
    Exhibit { replay, ..Exhibit::new(Verdict::OwnFault, NAME, headline, case) }
}

/// The questions have more odd patterns than a run of the fuzzer, so our matchers meet them too.
fn wrong_search(matchers: &mut [Box<dyn Subject>], question: &Question) -> Option<Exhibit> {
    let case = &question.case;
    if question.over.is_some() || case.hir().is_err() {
        return None;
    }
    let mut oracle = Oracle::new(case);
    matchers.iter_mut().find_map(|matcher| {
        let reply = guard::catch(|| matcher.run(case)).unwrap_or_else(Reply::Panicked);
        let info = matcher.info();
        let is_wrong = |&index: &usize| oracle.grade(&info, &reply, index).symptom().is_some();
        let index = (0..case.haystacks.len()).find(is_wrong)?;
        let [expected, given] =
            [&oracle.reply(), &reply].map(|all| ShownAnswer::of(&all.only(index)));
        let headline = format!("{} differs from the model", info.name);
        Some(Exhibit { expected, given, ..failure(headline, &case.select(&[index])) })
    })
}

/// A question that we do not answer as the record says.
struct Mismatch {
    /// Its first haystack shows that.
    case: Case,
    expected: Reply,
    given: Reply,
    /// Whether the expected answer is our own earlier one, and not the engine's.
    is_exception: bool,
}

fn hold(grader: &Grader, question: &Question, entry: &RecordedAnswer) -> Option<Mismatch> {
    let word = entry.exception.as_ref().map_or(&entry.theirs, |exception| &exception.ours);
    let unreadable =
        || RecordedResponse::Reply(Reply::Crashed("the record cannot be read".to_owned()));
    let expected = RecordedResponse::from_word(word, question).unwrap_or_else(unreadable);
    let is_exception = entry.exception.is_some();
    if is_exception && our_response(question).to_word(question) == *word {
        return None;
    }
    let case = match grader.grade(question, &expected) {
        Agreement::Same if !is_exception => return None,
        Agreement::Differs(case) => *case,
        _ => question.case.clone(),
    };
    let reply = |response| reply_to(case.haystack(), question, response);
    let (expected, given) = (reply(&expected), reply(&our_response(question)));
    Some(Mismatch { case, expected, given, is_exception })
}

impl Mismatch {
    fn panic(question: &Question, message: String) -> Mismatch {
        let (expected, given) = (Reply::Results(Vec::new()), Reply::Panicked(message));
        Mismatch { case: question.case.clone(), expected, given, is_exception: false }
    }

    fn exhibit(self, topic: &str, engine: &RealEngine) -> Exhibit {
        let headline = if self.is_exception {
            format!("our answer is no longer the recorded one ({topic}): run scripts/record")
        } else {
            format!("the front end differs from {} {} ({topic})", engine.name, engine.version)
        };
        let (expected, given) = (ShownAnswer::of(&self.expected), ShownAnswer::of(&self.given));
        Exhibit { expected, given, ..failure(headline, &self.case) }
    }
}

#[cfg(test)]
mod tests {
    use rexam_oracle::case::profile::with_change;
    use rexam_oracle::subjects::main_peer;

    use super::*;

    fn recorded(dialect: Dialect) -> EngineRecord {
        Record::built_in().of(dialect.name()).unwrap().clone()
    }

    #[test]
    fn the_recorded_peers_are_the_pinned_ones() {
        for dialect in [Dialect::Rust, Dialect::Fancy] {
            assert_eq!(
                recorded(dialect).engine.version,
                main_peer(dialect.into()).unwrap().version
            );
        }
        assert_eq!(
            recorded(Dialect::Pcre2).engine.version,
            rexam_oracle::subjects::pcre2_older::BUNDLED
        );
    }

    #[test]
    fn a_changed_rule_fails() {
        let rules = with_change(Dialect::Python.into(), "backspace-in-class", "false");
        let report = check_rules(rules, Some(&recorded(Dialect::Python)));
        assert_eq!(report.failures[0].pattern, r"[\b]");
    }

    #[test]
    fn a_changed_answer_fails() {
        let mut answers = recorded(Dialect::Python);
        answers.batches[0].swap(0, 1);
        assert_eq!(check_rules(Dialect::Python.into(), Some(&answers)).scores[0].failed, 2);
    }

    #[test]
    fn a_record_of_other_questions_names_the_script() {
        let answers = EngineRecord { digest: String::new(), ..recorded(Dialect::Python) };
        let report = check_rules(Dialect::Python.into(), Some(&answers));
        assert!(report.failures[0].headline.contains("scripts/record"));
    }
}
