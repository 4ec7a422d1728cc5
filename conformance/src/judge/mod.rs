//! Compares each subject with the model, and says who is wrong.

pub mod blame;
mod oracle;
mod panel;
pub mod tally;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::oracle::{Oracle, Standing, Symptom};
pub use self::panel::{Panel, SubjectId};
use crate::answer::Reply;
use crate::case::{Case, FULL_BUDGET};
use crate::subjects::Role;

/// What the judge makes of a case, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every subject that answered gave an answer that the model allows.
    Agree,
    /// The model has no answer, and the subjects do not contradict each other.
    Inconclusive,
    /// A peer panics, or differs from the model while something independent sides with the model.
    PeerFault,
    /// A peer differs from the model, and nothing settles it. The model may be wrong.
    Disputed,
    /// One of our own matchers differs from the model, or panics.
    OwnFault,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Agree => "agree",
            Verdict::Inconclusive => "inconclusive",
            Verdict::PeerFault => "peer-fault",
            Verdict::Disputed => "disputed",
            Verdict::OwnFault => "own-fault",
        })
    }
}

/// What the model and every examined subject say about a case.
pub struct Hearing {
    pub oracle: Oracle,
    pub testimonies: Vec<Testimony>,
}

pub struct Testimony {
    pub subject: SubjectId,
    pub reply: Reply,
    /// One for each haystack.
    pub standings: Vec<Standing>,
}

impl Testimony {
    /// The first haystack on which it is wrong, and how.
    pub fn first_wrong(&self) -> Option<(usize, Symptom)> {
        self.standings.iter().enumerate().find_map(|(index, standing)| match standing {
            Standing::Wrong(symptom) => Some((index, *symptom)),
            _ => None,
        })
    }
}

pub fn hear(panel: &mut Panel, case: &Case) -> Hearing {
    let mut oracle = Oracle::new(case);
    let mut testimonies = Vec::new();
    for subject in panel.examined(case.dialect) {
        // The model backtracks plainly too. Where it runs dry, an outside engine may rightly take ages.
        let reply = match panel.info(subject).role {
            Role::Outside => panel.ask_only(subject, case, |haystack| oracle.answer(haystack).is_some()),
            _ => panel.ask(subject, case),
        };
        let standings = (0..case.haystacks.len()).map(|haystack| oracle.weigh(panel.info(subject), &reply, haystack)).collect();
        testimonies.push(Testimony { subject, reply, standings });
    }
    let mut hearing = Hearing { oracle, testimonies };
    for haystack in 0..case.haystacks.len() {
        if hearing.oracle.answer(haystack).is_none() {
            hearing.cross_examine(panel, case, haystack);
        }
    }
    hearing
}

impl Hearing {
    /// Where the model has no answer, the first subject that has one stands in for it.
    fn cross_examine(&mut self, panel: &Panel, case: &Case, haystack: usize) {
        let Some(stand_in) = self.testimonies.iter().find_map(|testimony| testimony.reply.matches(haystack)).cloned() else { return };
        let mut wealthy = None;
        let contradicts = |testimony: &Testimony, oracle: &Oracle| {
            oracle.contradiction(panel.info(testimony.subject), &stand_in, testimony.reply.matches(haystack)?)
        };
        if self.testimonies.iter().any(|testimony| contradicts(testimony, &self.oracle).is_some()) {
            let alone = Case { budget: FULL_BUDGET, ..case.with_haystacks(vec![case.haystacks[haystack].clone()]) };
            wealthy = Some(Oracle::new(&alone)).and_then(|mut oracle| oracle.answer(0).is_some().then_some(oracle));
        }
        for testimony in &mut self.testimonies {
            if let Some(oracle) = &mut wealthy {
                testimony.standings[haystack] = oracle.weigh(panel.info(testimony.subject), &testimony.reply.only(haystack), 0);
            } else if let Some(symptom) = contradicts(testimony, &self.oracle) {
                testimony.standings[haystack] = Standing::Wrong(symptom);
            }
        }
    }
}
