//! Learns an engine's profile from its answers to each rule's cases.
//!
//! Only a named value of a rule can be learnt, so an answer that is none of them stays a finding.
//! Sets are the exception, and are shown for the user to confirm.

mod fit;
mod interview;
mod lacking;
mod sets;

use rexam_oracle::case::Case;
use rexam_oracle::case::profile::rule::Rule;
use rexam_oracle::case::profile::{Profile, all_rules, with_change};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::subjects::{Info, Subject};

use self::interview::{Fit, Interview};

pub struct Probed {
    pub info: Info,
    pub profile: Profile,
    /// The cases whose answers no value of their rule gives.
    pub misfits: Vec<Case>,
}

pub fn probe(subject: &mut dyn Subject) -> Result<Probed> {
    let interview = &mut Interview::new(subject);
    if !interview.finds_a_literal() {
        let name = &interview.info.name;
        return Err(Error::usage(format!(
            "{name} cannot be probed: it does not find the pattern a in the text a"
        )));
    }
    let nearest = fit::nearest_rules(interview);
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
    })
}
