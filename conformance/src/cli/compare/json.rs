//! The report of `rexam compare` as JSON.

use rexam_analysis::compare::PortOutcome;
use rexam_analysis::compare::assumptions::Assumption;
use rexam_analysis::compare::causes::{Consequence, Discrepancy};
use rexam_analysis::compare::rewrite::near::NearRewrite;
use rexam_analysis::compare::rewrite::{Evidence, Rewrite};
use rexam_analysis::side::Side;
use rexam_oracle::subjects::releases;
use serde_json::{Value, json};

use super::{CompareReport, ComparedPattern, name};
use crate::cli::gate;

fn both(from: impl Into<Value>, to: impl Into<Value>) -> Value {
    json!({ "from": from.into(), "to": to.into() })
}

fn cause(cause: &Discrepancy) -> Value {
    let effect = match cause.effect() {
        Consequence::WhetherItMatches => "match",
        Consequence::Spans => "spans",
        Consequence::Groups => "groups",
    };
    let [from, to] = &*cause.witness.answers;
    json!({
        "cause": cause.sentence(),
        "rules": cause.rules,
        "constructs": cause.constructs,
        "witness": cause.witness.haystack,
        "answers": both(json!(from), json!(to)),
        "effect": effect,
        "text": cause.texts().name(),
        "confined": cause.is_confined,
    })
}

fn of_outcome(sides: [Side; 2], outcome: &PortOutcome) -> Value {
    match outcome {
        PortOutcome::Same(how) => json!({ "proof": how }),
        PortOutcome::Differs { causes, unsettled, is_shortest } => {
            let all: Vec<Value> = causes.iter().map(cause).collect();
            let mut details =
                json!({ "shortest": is_shortest, "causes": all, "unsettled": unsettled });
            for key in ["witness", "answers", "cause", "rules"] {
                details[key] = all[0][key].clone();
            }
            details
        }
        PortOutcome::Rejected { side, construct, cause, .. } => {
            let dialect = sides[*side].profile.rules().base();
            json!({ "rejected_by": dialect.name(), "construct": construct, "cause": cause })
        }
        PortOutcome::Unknown(tried) => json!({ "tried": tried }),
    }
}

fn of_rewrite(rewrite: &Rewrite) -> Value {
    match rewrite {
        Rewrite::Found { case, evidence } => {
            let (is_proved, how) = match evidence {
                Evidence::Proved(how) => (true, *how),
                Evidence::Tested(tried) => (false, tried.as_str()),
            };
            json!({
                "rewrite": case.with_flags_inside().pattern,
                "rewrite_flags": case.flags().unwrap_or_default(),
                "rewrite_proved": is_proved,
                "rewrite_evidence": how,
                "rewrite_needs": releases::needed_by(case),
            })
        }
        Rewrite::Prevented { construct, reason } => {
            json!({ "no_rewrite": { "construct": construct, "reason": reason } })
        }
    }
}

fn of_near_rewrite(near: &NearRewrite) -> Value {
    json!({
        "pattern": near.case.with_flags_inside().pattern,
        "flags": near.case.flags().unwrap_or_default(),
        "differs": near.where_it_differs(),
        "characters": near.restriction.avoided.ranges(),
        "final_newline": near.restriction.avoids_final_newline,
        "witness": near.witness,
        "needs": releases::needed_by(&near.case),
    })
}

fn entry(
    sides: [Side; 2],
    ComparedPattern { listed, comparison, is_known }: &ComparedPattern,
) -> Value {
    let assumption = |assumed: &Assumption| json!({ "name": assumed.name, "assumption": assumed.sentence, "example": assumed.example });
    let mut entry = json!({
        "outcome": name(&comparison.outcome),
        "witness": null,
        "causes": [],
        "rewrite": null,
        "near_rewrite": comparison.near_rewrite.as_ref().map(of_near_rewrite),
        "confirmed_by": both(comparison.confirmed_by[0].clone(), comparison.confirmed_by[1].clone()),
        "assumptions": comparison.assumptions.iter().map(assumption).collect::<Vec<_>>(),
    });
    gate::add_source(&mut entry, listed, *is_known);
    let rewrite = comparison.rewrite.as_ref().map(of_rewrite);
    for details in [of_outcome(sides, &comparison.outcome)].into_iter().chain(rewrite) {
        for (key, value) in details.as_object().into_iter().flatten() {
            entry[key] = value.clone();
        }
    }
    entry
}

pub fn document(CompareReport { sides, texts, peers, entries }: &CompareReport) -> Value {
    let [from, to] = sides;
    let [first, second] = peers.each_ref().map(|peer| peer.as_deref().unwrap_or("model"));
    json!({
        "from": from.profile.rules().base().name(),
        "to": to.profile.rules().base().name(),
        "modes": both(from.mode.name(), to.mode.name()),
        "ascii": texts.is_ascii(),
        "answered_by": both(first, second),
        "patterns": entries.iter().map(|compared| entry(*sides, compared)).collect::<Vec<_>>(),
    })
}
