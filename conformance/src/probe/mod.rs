//! Learns an engine's profile from its answers to each rule's cases.
//!
//! Only a named value of a rule can be learnt, so an answer that is none of them stays a finding.
//! Sets are the exception, and are shown for the user to confirm.

mod confirm;
mod fit;
mod interview;
mod lacking;
mod sets;

use std::collections::BTreeSet;

use rexam_engine::internals::Rules;
use rexam_oracle::case::Case;
use rexam_oracle::case::profile::rule::Rule;
use rexam_oracle::case::profile::{Profile, all_rules, with_change};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::subjects::{Info, Subject};
use rexam_oracle::text::visible;

use self::interview::{Fit, Interview};

pub struct Probed {
    pub info: Info,
    pub profile: Profile,
    /// The cases whose answers no value of their rule gives.
    pub misfits: Vec<Case>,
    /// The learnt rules of which another value fits the answers as well.
    pub unconfirmed: BTreeSet<String>,
}

impl Probed {
    /// The standard that the engine claims or is nearest to, if the learnt rule departs from it.
    pub fn standard_left_by(&self, rule: &str) -> Option<&'static str> {
        let rules = self.profile.rules();
        [self.info.rules().base(), rules.base()].into_iter().find_map(|dialect| {
            let value =
                |rules| all_rules().iter().find(|known| known.name == rule)?.value_in(rules);
            let name = |rules| value(rules).map(|value| &value.name);
            // A set has no named values, and is listed only where it differs.
            let departs = name(rules).is_none() || name(rules) != name(dialect.into());
            Rules::from(dialect).standard().filter(|_| departs)
        })
    }
}

pub fn probe(subject: &mut dyn Subject) -> Result<Probed> {
    let interview = &mut Interview::new(subject);
    if let Err(reply) = interview.find_a_literal() {
        let (name, reply) = (&interview.info.name, visible(&reply.show(0)));
        return Err(Error::usage(format!(
            "{name} cannot be probed: it does not find the pattern a in the text a. Its reply: {reply}"
        )));
    }
    let nearest = fit::nearest_rules(interview);
    let (nearest, unconfirmed) = confirm::confirmed(interview, nearest);
    let mut rules = sets::learn(interview, nearest);
    let mut misfits = Vec::new();
    let mut is_lenient = false;
    for trial in all_rules().iter().flat_map(Rule::trials) {
        match interview.outcome(rules, trial) {
            Fit::Wrong => misfits.push(trial),
            Fit::Accepted => is_lenient = true,
            _ => {}
        }
    }
    if is_lenient {
        rules = with_change(rules, "open-invalid-patterns", "true");
    }
    misfits.sort_unstable();
    misfits.dedup();
    Ok(Probed {
        profile: Profile::new(rules, lacking::features(interview, rules)),
        misfits: misfits.into_iter().map(|trial| interview.case(rules, trial)).collect(),
        info: interview.info.clone(),
        unconfirmed,
    })
}
