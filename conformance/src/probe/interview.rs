//! Puts cases to the engine, and says how well some rules predict its replies.

use std::collections::HashMap;

use rexam_engine::ErrorKind;
use rexam_engine::internals::Rules;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::profile::rule::{Ask, RuleQuestion, case_of};
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{Grade, Oracle};
use rexam_oracle::subjects::{Info, Subject};

/// How a reply stands to what the rules predict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Predicted,
    /// The rules leave the answer open, or the model or the engine lacks the syntax.
    Allowed,
    /// The rules call the pattern valid, and the engine rejects it.
    Refused,
    /// The rules call it invalid, and the engine takes it.
    Accepted,
    Wrong,
}

pub struct Interview<'a> {
    subject: &'a mut dyn Subject,
    pub info: Info,
    /// By pattern, flags, haystack and operation, which is all that the engine sees of a case.
    replies: HashMap<(String, Option<String>, &'static str, Ask), Reply>,
}

impl<'a> Interview<'a> {
    pub fn new(subject: &'a mut dyn Subject) -> Self {
        Interview { info: subject.info(), subject, replies: HashMap::new() }
    }

    pub fn ask(&mut self, case: &Case) -> Reply {
        self.subject.run(case)
    }

    /// Fails with what the engine said instead.
    pub fn find_a_literal(&mut self) -> Result<(), Reply> {
        let case = self.case(self.info.rules(), (("a", "a"), Ask::Matches));
        let reply = self.ask(&case);
        if Oracle::new(&case).grade(&self.info, &reply, 0).is_right() { Ok(()) } else { Err(reply) }
    }

    pub fn case(&self, rules: Rules, trial: RuleQuestion) -> Case {
        let case = Case { budget: MEDIUM_BUDGET, ..case_of(trial, rules) };
        if self.info.takes_flags { case.with_leading_flags_outside() } else { case }
    }

    pub fn outcome(&mut self, rules: Rules, trial: RuleQuestion) -> Fit {
        let (case, ((pattern, haystack), ask)) = (self.case(rules, trial), trial);
        let is_ascii = [pattern, haystack, case.template().unwrap_or("")].concat().is_ascii();
        let is_offered =
            case.asks.operations().into_iter().all(|operation| self.info.offers(operation));
        // Such a case stands for a pattern without the flag `u` outside it.
        let needs_flags = pattern.starts_with("(?-u)") && !self.info.takes_flags;
        let is_within_reach =
            is_offered && !needs_flags && (is_ascii || !self.info.is_ascii_only());
        if !is_within_reach {
            return Fit::Predicted;
        }
        let key = (case.pattern.clone(), case.flags().filter(|flags| flags != "u"), haystack, ask);
        let reply = self.replies.entry(key).or_insert_with(|| self.subject.run(&case));
        let mut oracle = Oracle::new(&case);
        let error = oracle.hir.as_ref().err().map(rexam_engine::Error::kind);
        match (reply.refusal().is_some(), error, oracle.grade(&self.info, reply, 0)) {
            (true, Some(ErrorKind::Syntax), _) => Fit::Predicted,
            (true, Some(_), _) => Fit::Allowed,
            (true, None, _) if matches!(reply, Reply::Unsupported(_)) => Fit::Allowed,
            (true, None, _) => Fit::Refused,
            (false, Some(ErrorKind::Syntax), _) if matches!(reply, Reply::Results(_)) => {
                Fit::Accepted
            }
            (false, _, Grade::Wrong(_)) => Fit::Wrong,
            (false, _, Grade::Allowed | Grade::Unchecked) => Fit::Allowed,
            (false, ..) => Fit::Predicted,
        }
    }
}
