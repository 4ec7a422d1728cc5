//! Shows how backtracking grows on one pattern, as text and as JSON.

use clap::ValueEnum;
use rexam_analysis::explain::backtracking::text::Attack;
use rexam_analysis::explain::backtracking::{Complexity, Growth};
use rexam_oracle::text::{quoted, thousands};
use serde_json::{Value, json};

use crate::report::output::{BAD, GOOD};

/// The least grave verdict that gives exit status 1.
#[derive(Clone, Copy, ValueEnum)]
pub enum FailOnGrowth {
    Exponential,
    /// Also exponential
    Polynomial,
    /// Anything but linear
    Unknown,
}

impl FailOnGrowth {
    pub fn is_met_by(self, class: Complexity) -> bool {
        match self {
            FailOnGrowth::Exponential => class == Complexity::Exponential,
            FailOnGrowth::Polynomial => class > Complexity::Unknown,
            FailOnGrowth::Unknown => class > Complexity::Linear,
        }
    }
}

/// The class, with its degree and whether it is bounded, in colour.
pub fn headline(growth: &Growth) -> String {
    let style = if growth.class == Complexity::Linear { GOOD } else { BAD };
    let degree =
        growth.class.degree().map_or(String::new(), |degree| format!(" of degree {degree}"));
    let bounded = if growth.is_bounded { ", bounded" } else { "" };
    format!("{style}{}{degree}{bounded}{style:#}", growth.class.name())
}

/// The reason, and the slow haystack if there is one.
pub fn details(growth: &Growth) -> Vec<String> {
    let cap = if growth.is_bounded { ", up to a limit that the pattern sets" } else { "" };
    let haystack =
        growth.attack.iter().map(|attack| format!("a slow haystack: {}", recipe(attack)));
    [format!("{}{cap}", growth.reason)].into_iter().chain(haystack).collect()
}

fn recipe(attack: &Attack) -> String {
    let times = match attack.copies {
        1 => String::new(),
        copies => format!(" {} times", thousands(copies as u64)),
    };
    let mut parts = Vec::new();
    for pump in &attack.pumps {
        parts.extend([(&pump.before, ""), (&pump.word, times.as_str())]);
    }
    parts.push((&attack.suffix, ""));
    parts.retain(|(text, _)| !text.is_empty());
    let parts: Vec<String> =
        parts.iter().map(|(text, times)| quoted(text.as_bytes()) + times).collect();
    if parts.is_empty() { quoted(b"") } else { parts.join(", then ") }
}

fn attack_json(attack: &Attack) -> Value {
    let pumps = attack.pumps.iter().map(|pump| json!({ "prefix": pump.before, "pump": pump.word }));
    json!({
        "prefix": attack.pumps[0].before,
        "pump": attack.pumps[0].word,
        "suffix": attack.after_first_pump(attack.copies),
        "copies": attack.copies,
        "pumps": pumps.collect::<Vec<_>>(),
        "ending": attack.suffix,
        "haystack": attack.haystack(attack.copies),
    })
}

/// Adds the verdict's keys to `document`.
pub fn add_json(document: &mut Value, growth: &Growth) {
    document["backtracking"] = json!(growth.class.name());
    document["degree"] = json!(growth.class.degree());
    document["bounded"] = json!(growth.is_bounded);
    document["backtracking_reason"] = json!(growth.reason);
    document["attack"] = json!(growth.attack.as_ref().map(attack_json));
}
