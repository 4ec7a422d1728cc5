//! Puts the questions to a live engine.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use rexam_engine::Dialect;
use rexam_engine::internals::{Rules, Set};
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::case::{Case, CaseOptions, FULL_BUDGET};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::judge::{self, Oracle, SubjectId};
use rexam_oracle::subjects;
use rexam_oracle::text::shell_word;
use rexam_triage::Investigator;
use rexam_triage::accept::{ListFile, Standing};

use super::grading::{Agreement, Grader, our_response};
use super::questions::{self, Question};
use super::record::{EngineRecord, Exception, RealEngine, RecordedAnswer};
use super::response::RecordedResponse;
use super::sets::{self, Universe};
use crate::workers::Lineup;

/// The adapter of each dialect that has no peer. Its list of faults has the same name.
const ADAPTERS: [(&str, &str); 5] = [
    ("ecmascript", "node"),
    ("python", "python"),
    ("re2", "re2"),
    ("posix", "regcomp"),
    ("posix-basic", "regcomp-basic"),
];
/// The first of these that takes a question answers it.
const PEERS: [&str; 4] = ["regex", "regex-bytes", "fancy-regex", "pcre2"];
const TIMEOUT: Duration = Duration::from_secs(60);

struct Recorder {
    investigator: Investigator,
    subjects: Vec<SubjectId>,
    haystacks: BTreeMap<Universe, Vec<Vec<u8>>>,
    /// Characters that are taken to be like their neighbours.
    skipped: Set,
}

/// The live engine's answers, with the faults that the lists in `folder` explain.
///
/// An answer that is as in `earlier` keeps its fault, since the lists name only some versions. And
/// the empty planes are then not asked again, which would take most of the time.
pub fn ask(
    dialect: Dialect,
    folder: &Path,
    earlier: Option<&EngineRecord>,
) -> Result<EngineRecord> {
    let mut interview = Recorder::start(dialect, folder)?;
    if earlier.is_some() {
        interview.skipped = sets::empty_planes();
    }
    let (panel, subject) = (&mut interview.investigator.panel, interview.subjects[0]);
    let unicode = panel.unicode_version(subject, dialect.into());
    let info = panel.info(subject).clone();
    let engine = RealEngine {
        dialect: dialect.to_string(),
        name: info.name,
        version: info.version,
        unicode,
    };
    let grader = Grader::new(&engine, dialect.into());
    let asked = questions::batches(dialect.into());
    let digest = questions::digest(&asked);
    let earlier = earlier.filter(|earlier| earlier.digest == digest);
    let mut earlier = earlier.into_iter().flat_map(|earlier| &earlier.batches).flatten();
    let mut batches = Vec::new();
    for batch in asked {
        let entries =
            batch.questions().map(|question| interview.entry(&grader, &question, earlier.next()));
        batches.push(entries.collect());
    }
    Ok(EngineRecord { engine, digest, batches })
}

/// No real engine has the option, and it changes no answer to the questions that have it.
fn without_normalization(case: &Case) -> Case {
    Case { options: CaseOptions { normalization: None, ..case.options }, ..case.clone() }
}

impl Recorder {
    fn start(dialect: Dialect, folder: &Path) -> Result<Recorder> {
        let mut lineup = Lineup { timeout: TIMEOUT, ..Lineup::default() };
        if let Some((_, adapter)) = ADAPTERS.iter().find(|(name, _)| *name == dialect.name()) {
            let rexam =
                std::env::current_exe().map_err(|cause| Error::process(cause.to_string()))?;
            let rexam = shell_word(&rexam.to_string_lossy());
            lineup.command = Some(format!("{rexam} adapter {adapter}"));
            // glibc greets with its extensions, and is asked about the standard.
            let is_posix = Rules::from(dialect).grammar().notation.is_posix();
            lineup.profile = is_posix.then(|| Profile::new(dialect, Vec::new()));
            let list =
                Some(folder.join(adapter).with_extension("toml")).filter(|list| list.exists());
            lineup.known_lists = ListFile::read_all(list.as_slice())?;
        } else {
            lineup.names = PEERS.map(str::to_owned).into();
        }
        let investigator = lineup.investigator(subjects::built_in())?;
        let subjects = investigator.panel.examined(dialect.into());
        if subjects.is_empty() {
            return Err(Error::usage(format!("the engine on the PATH does not speak {dialect}")));
        }
        Ok(Recorder { investigator, subjects, haystacks: BTreeMap::new(), skipped: Set::empty() })
    }

    fn entry(
        &mut self,
        grader: &Grader,
        question: &Question,
        earlier: Option<&Arc<RecordedAnswer>>,
    ) -> Arc<RecordedAnswer> {
        let (subject, mut response) = self.response(question);
        // V8 has faults that show only after thousands of patterns, and those are not the question's.
        let is_as_earlier =
            earlier.is_some_and(|earlier| earlier.theirs == response.to_word(question));
        if !is_as_earlier && matches!(grader.grade(question, &response), Agreement::Differs(_)) {
            self.investigator.panel.start_afresh(subject);
            (_, response) = self.response(question);
        }
        let theirs = response.to_word(question);
        if let Some(earlier) = earlier.filter(|earlier| earlier.theirs == theirs) {
            return earlier.clone();
        }
        let exception = |fault| Exception { ours: our_response(question).to_word(question), fault };
        let as_recorded = RecordedResponse::from_word(&theirs, question).unwrap_or(response);
        let exception = match grader.grade(question, &as_recorded) {
            Agreement::Same => None,
            Agreement::Allowed | Agreement::Unanswered => Some(exception(None)),
            Agreement::Differs(case) => {
                self.known_fault(subject, &case).map(|name| exception(Some(name)))
            }
        };
        Arc::new(RecordedAnswer { theirs, exception })
    }

    fn reply(&mut self, case: &Case) -> (SubjectId, Reply) {
        let case = &without_normalization(case);
        let panel = &mut self.investigator.panel;
        let mut replies = self.subjects.iter().map(|&subject| (subject, panel.ask(subject, case)));
        let taken = replies.find(|(_, reply)| !matches!(reply, Reply::Unsupported(_)));
        taken.unwrap_or((self.subjects[0], Reply::Unsupported(String::new())))
    }

    fn response(&mut self, Question { case, over }: &Question) -> (SubjectId, RecordedResponse) {
        // It is cheaper to learn without the haystacks that a class is refused.
        let (subject, reply) = self.reply(case);
        let (Some(universe), Reply::Results(_)) = (*over, &reply) else {
            return (subject, RecordedResponse::Reply(reply));
        };
        let characters = universe.characters().difference(&self.skipped);
        let haystacks =
            self.haystacks.entry(universe).or_insert_with(|| sets::haystacks(&characters));
        let mut runs = Case { budget: FULL_BUDGET, ..case.with_haystacks(haystacks.clone()) };
        // Without `u`, ECMAScript would repeat half of a lone letter.
        runs.pattern.extend((universe != Universe::Cased).then_some('+'));
        let reply = self.investigator.panel.ask(subject, &runs);
        let unanswered = RecordedResponse::Reply(Reply::Unsupported(String::new()));
        (
            subject,
            sets::matched(&reply, &runs.haystacks).map_or(unanswered, RecordedResponse::Members),
        )
    }

    /// The name of a listed fault, if the lists explain what is wrong on every haystack.
    fn known_fault(&mut self, subject: SubjectId, case: &Case) -> Option<String> {
        let case = &without_normalization(case);
        let Investigator { panel, known, .. } = &mut self.investigator;
        let result = judge::grade_alone(panel, subject, case, &mut Oracle::new(case));
        let wrong: Vec<_> = result.wrong().collect();
        match known.standings(panel, subject, case, &wrong).into_iter().max()? {
            Standing::Known(entry) | Standing::Likely(entry) => {
                Some(known.entries[entry].test.name.clone())
            }
            _ => None,
        }
    }
}
