//! Asks a real engine whether the model was right, where the model has stood in for it.
//!
//! The search for a witness asks thousands of questions, so it stays with the model. Only what is
//! about to be reported goes to the engine.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Oracle, Panel, SubjectId};
use rexam_oracle::subjects::Subject;
use rexam_oracle::text::quoted;

use super::referee::{differ, may_answer, on, on_all};

pub struct SecondOpinion {
    panel: Panel,
    engine: SubjectId,
}

/// What an engine made of the model's answers. The worst comes last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hearing {
    /// By the engine of this name.
    Confirmed(String),
    /// There is no engine, or it did not answer everything.
    ModelAlone,
    /// As this sentence says.
    Contradicted(String),
}

impl Hearing {
    pub fn engine(&self) -> Option<&str> {
        if let Hearing::Confirmed(name) = self { Some(name) } else { None }
    }

    pub fn contradiction(&self) -> Option<&str> {
        if let Hearing::Contradicted(sentence) = self { Some(sentence) } else { None }
    }
}

impl SecondOpinion {
    pub fn of(engine: Box<dyn Subject>) -> Option<SecondOpinion> {
        let panel = Panel::new(Vec::new(), &[], Some(engine)).ok()?;
        Some(SecondOpinion { engine: *panel.all_examined().first()?, panel })
    }

    pub fn hear(&mut self, case: &Case, haystacks: &[String]) -> Hearing {
        let info = self.panel.info(self.engine);
        let name = format!("{} {}", info.name, info.version);
        let case = case.with_flags_inside();
        let question = on_all(&case, haystacks);
        let expected = Oracle::new(&question).reply();
        let is_rejected = matches!(expected, Reply::Rejected(_));
        // An older release may lack the syntax, and its greeting then says so.
        if info.dialects.iter().any(|rules| case.with_rules(rules.0).hir().is_err() != is_rejected)
        {
            return Hearing::ModelAlone;
        }
        // What the model gave up on may keep a backtracker for ever.
        let answered: Vec<usize> = (0..haystacks.len())
            .filter(|&index| is_rejected || expected.matches(index).is_some())
            .collect();
        let reply = self.panel.ask(self.engine, &question.select(&answered));
        match (&reply, is_rejected) {
            (Reply::Rejected(_), true) => return Hearing::Confirmed(name),
            (Reply::Rejected(why), false) => {
                return Hearing::Contradicted(format!(
                    "{name} rejects the pattern, which the model takes: {why}"
                ));
            }
            (Reply::Results(_), true) => {
                return Hearing::Contradicted(format!(
                    "{name} takes the pattern, which the model rejects"
                ));
            }
            _ => {}
        }
        let mut is_complete = !answered.is_empty();
        for (asked, &index) in answered.iter().enumerate() {
            let (Some(given), Some(wanted)) = (reply.matches(asked), expected.matches(index))
            else {
                is_complete = false;
                continue;
            };
            if differ(given, wanted, true) && !may_answer(&on(&case, &haystacks[index]), given) {
                let text = quoted(haystacks[index].as_bytes());
                return Hearing::Contradicted(format!(
                    "on {text}, {name} gives {given}, and the model {wanted}"
                ));
            }
        }
        if is_complete { Hearing::Confirmed(name) } else { Hearing::ModelAlone }
    }
}
