//! Puts cases to the engine, and says how well some rules predict its replies.

use std::collections::HashMap;

use rexam_engine::ErrorKind;
use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::Notation;
use rexam_oracle::case::answer::{Matches, Reply};
use rexam_oracle::case::profile::rule::{Ask, Rule, RuleQuestion, case_of};
use rexam_oracle::case::profile::{all_rules, with_change};
use rexam_oracle::case::{Case, CaseOptions, MEDIUM_BUDGET};
use rexam_oracle::judge::{Grade, Oracle};
use rexam_oracle::subjects::{Info, Subject};

pub const GNU_EXTENSIONS: &str = "gnu-extensions";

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

    /// It comes before any rule, since POSIX's dialects leave most of Perl's syntax open.
    pub fn notation(&mut self) -> Notation {
        let rules = self.info.rules();
        let mut finds = |pattern, haystack| {
            let reply = self.ask(&self.case(rules, ((pattern, haystack), Ask::Matches)));
            reply.matches(0).is_some_and(Matches::has_a_match)
        };
        // Only in POSIX is a backslash a member of a class.
        match (finds(r"[\.]", "\\") && !finds("(?:a)b", "ab"), finds("(a)b", "ab")) {
            (false, _) => Notation::Perl,
            (true, true) => Notation::Extended,
            (true, false) => Notation::Basic,
        }
    }

    pub fn has_gnu_extensions(&mut self, base: Rules) -> bool {
        let rules = with_change(base, GNU_EXTENSIONS, "true");
        let rule = all_rules().iter().filter(|rule| rule.name == GNU_EXTENSIONS);
        rule.flat_map(Rule::trials)
            .all(|trial| matches!(self.outcome(rules, trial), Fit::Predicted | Fit::Allowed))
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
        let key = (
            case.pattern.clone(),
            case.flags().filter(|_| case.options != CaseOptions::default()),
            haystack,
            ask,
        );
        let reply = self.replies.entry(key).or_insert_with(|| self.subject.run(&case));
        let mut oracle = Oracle::new(&case);
        // What POSIX leaves undefined says nothing about any rule.
        if rules.grammar().notation.is_posix()
            && (oracle.lacks_the_syntax() || oracle.is_left_open(0))
        {
            return Fit::Predicted;
        }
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
