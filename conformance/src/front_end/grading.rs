//! Holds our front end against one response of a real engine.

use rexam_engine::internals::{Rules, Set};
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Matches, Reply};
use rexam_oracle::judge::{Grade, Oracle};
use rexam_oracle::subjects::{self, Info, Role, our_replies};

use super::questions::Question;
use super::record::RealEngine;
use super::response::RecordedResponse;
use super::sets;

pub enum Agreement {
    Same,
    /// The engine's answer is not ours, but another that the dialect allows.
    Allowed,
    /// Either side declined the question, or gave up on it.
    Unanswered,
    /// They differ on each haystack of this case.
    Differs(Box<Case>),
}

pub struct Grader<'e> {
    engine: &'e RealEngine,
    info: Info,
}

/// Our members of the question's class.
fn members(question: &Question) -> Result<Set, Reply> {
    let hir = question.case.hir().map_err(|error| our_replies::refusal(&error))?;
    let set = hir.root.as_set().map(|(set, _)| set);
    set.ok_or_else(|| Reply::Unsupported("this is no set".to_owned()))
}

pub fn our_response(question: &Question) -> RecordedResponse {
    let Some(universe) = question.over else {
        return RecordedResponse::Reply(Oracle::new(&question.case).reply());
    };
    let within = |set: Set| RecordedResponse::Members(set.intersection(&universe.characters()));
    members(question).map_or_else(RecordedResponse::Reply, within)
}

/// What a response says of one of the question's haystacks, or for a class, of one character.
pub fn reply_to(haystack: &[u8], question: &Question, response: &RecordedResponse) -> Reply {
    match response {
        RecordedResponse::Reply(reply) => {
            let place = question.case.haystacks.iter().position(|asked| asked == haystack);
            reply.only(place.unwrap_or(0))
        }
        RecordedResponse::Members(set) => {
            let is_member =
                String::from_utf8_lossy(haystack).chars().any(|c| set.contains(c.into()));
            let found = is_member.then(|| vec![Some((0, haystack.len()))]);
            Reply::Results(vec![Answer::Matches(Matches::of(Vec::from_iter(found)))])
        }
    }
}

impl<'e> Grader<'e> {
    pub fn new(engine: &'e RealEngine, rules: Rules) -> Grader<'e> {
        let role = if subjects::has_peer(rules.base().into()) { Role::Peer } else { Role::Outside };
        Grader {
            engine,
            info: Info { role, ..Info::new(&engine.name, &engine.version, rules.base()) },
        }
    }

    pub fn grade(&self, question: &Question, theirs: &RecordedResponse) -> Agreement {
        let Some(universe) = question.over else {
            let RecordedResponse::Reply(reply) = theirs else { return Agreement::Unanswered };
            return self.grade_reply(&question.case, reply);
        };
        let difference = match (members(question), theirs) {
            (Ok(ours), RecordedResponse::Members(theirs)) => {
                ours.symmetric_difference(theirs).intersection(&universe.characters())
            }
            // A property that the engine's version of Unicode lacks is, to it, an empty one.
            (Ok(ours), RecordedResponse::Reply(Reply::Rejected(_))) if !ours.is_empty() => ours,
            (_, response) => {
                let case = question.case.with_haystacks(vec![b"a".to_vec()]);
                return self.grade_reply(&case, &reply_to(b"a", question, response));
            }
        };
        let by_version = sets::changed_since(self.engine.unicode, &question.case, &difference);
        let unexplained = difference.difference(&by_version);
        if unexplained.is_empty() {
            return Agreement::Same;
        }
        let firsts = unexplained.ranges().iter().filter_map(|&(low, _)| char::from_u32(low));
        let haystacks = firsts.map(|c| c.to_string().into_bytes()).collect();
        Agreement::Differs(Box::new(question.case.with_haystacks(haystacks)))
    }

    fn grade_reply(&self, case: &Case, reply: &Reply) -> Agreement {
        let mut oracle = Oracle::new(case);
        let grades: Vec<Grade> =
            (0..case.haystacks.len()).map(|index| oracle.grade(&self.info, reply, index)).collect();
        let wrong: Vec<usize> =
            (0..grades.len()).filter(|&index| grades[index].symptom().is_some()).collect();
        if !wrong.is_empty() {
            Agreement::Differs(Box::new(case.select(&wrong)))
        } else if grades.iter().all(|&grade| grade == Grade::Right) {
            Agreement::Same
        } else if grades.iter().all(|grade| grade.is_right()) {
            Agreement::Allowed
        } else {
            Agreement::Unanswered
        }
    }
}
