//! Finds the dialect and the fewest changes to it that predict the engine's answers.
//!
//! Each rule takes the value that suits its own cases best. One case may depend on several rules,
//! so that is done again until nothing changes. A rule that no case can show keeps its base's value.

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_oracle::case::profile::rule::Rule;
use rexam_oracle::case::profile::{all_rules, changes_of, rules_with, with_change};

use super::interview::{Fit, GNU_EXTENSIONS, Interview};

const MOST_PASSES: usize = 6;

/// What each outcome counts against a value.
const ALLOWED: usize = 1;
const OWN_MEANING: usize = 5;
const MISMATCH: usize = 20;

/// The flags that mean the same wherever they exist.
const COMMON_FLAGS: [&str; 4] = ["flag-i", "flag-m", "flag-s", "flag-x"];

/// The other rules whose syntax some engines take for something else.
const RARE_SYNTAX: [&str; 3] =
    ["bare-property-letter", "unicode-flag-can-change", "bracketed-word-edges"];

pub fn nearest_rules(interview: &mut Interview) -> Rules {
    let notation = interview.notation();
    let mut bases: Vec<Rules> = Dialect::ALL.iter().map(|&dialect| dialect.into()).collect();
    bases.retain(|base| base.grammar().notation == notation);
    if notation.is_posix() && interview.has_gnu_extensions(bases[0]) {
        bases[0] = with_change(bases[0], GNU_EXTENSIONS, "true");
    }
    if let Some(&exact) = bases.iter().find(|&&base| fits_exactly(interview, base)) {
        return exact;
    }
    let mut fitted = Vec::new();
    for base in bases {
        let rules = adjusted(interview, base);
        // An engine whose flags stand outside needs a base that has them there.
        let is_unsuited = rules.grammar().outside_flags != interview.info.takes_flags;
        let mismatches = total_cost(interview, rules) / MISMATCH;
        fitted.push((
            is_unsuited && interview.info.takes_flags,
            mismatches + changes_of(rules).len(),
            rules,
        ));
    }
    fitted.sort();
    without_needless_changes(interview, fitted[0].2)
}

fn fits_exactly(interview: &mut Interview, rules: Rules) -> bool {
    let mut trials = all_rules().iter().flat_map(Rule::trials);
    trials.all(|trial| matches!(interview.outcome(rules, trial), Fit::Predicted | Fit::Allowed))
}

fn cost(interview: &mut Interview, rules: Rules, rule: &Rule) -> usize {
    // Engines give the rarer letters meanings of their own, like Java's `(?U)`. Any other syntax
    // that an engine takes must have one of its rule's meanings.
    let is_rare = rule.name.starts_with("flag-") && !COMMON_FLAGS.contains(&&*rule.name)
        || RARE_SYNTAX.contains(&&*rule.name);
    let of_case = |trial| match interview.outcome(rules, trial) {
        Fit::Predicted => 0,
        Fit::Allowed => ALLOWED,
        Fit::Accepted if is_rare => OWN_MEANING,
        Fit::Refused | Fit::Accepted | Fit::Wrong => MISMATCH,
    };
    rule.trials().map(of_case).sum()
}

fn total_cost(interview: &mut Interview, rules: Rules) -> usize {
    all_rules().iter().map(|rule| cost(interview, rules, rule)).sum()
}

/// Whether the rule says what is left open, and changes no answer of the model's.
pub fn leaves_open(name: &str) -> bool {
    name.starts_with("open-") || name == GNU_EXTENSIONS
}

fn adjusted(interview: &mut Interview, mut rules: Rules) -> Rules {
    for _ in 0..MOST_PASSES {
        let before = rules;
        for rule in all_rules().iter().filter(|rule| rule.name != GNU_EXTENSIONS) {
            rules = with_best_value(interview, rules, rule);
        }
        if rules == before {
            break;
        }
    }
    rules
}

fn with_best_value(interview: &mut Interview, rules: Rules, rule: &Rule) -> Rules {
    // It is closed unless the answers need it.
    let mut best = if rule.name.starts_with("open-") {
        with_change(rules, &rule.name, "false")
    } else {
        rules
    };
    let mut least = cost(interview, best, rule);
    for value in &rule.values {
        if least == 0 {
            break;
        }
        let other = with_change(rules, &rule.name, &value.name);
        let other_cost = cost(interview, other, rule);
        if other_cost < least {
            (best, least) = (other, other_cost);
        }
    }
    best
}

/// Takes back each change that was made for a case which a later change explains.
fn without_needless_changes(interview: &mut Interview, mut rules: Rules) -> Rules {
    let mut least = total_cost(interview, rules);
    for name in changes_of(rules).into_keys().filter(|name| !leaves_open(name)) {
        let mut fewer = changes_of(rules);
        fewer.remove(&name);
        let Ok(other) = rules_with(rules.base(), &fewer) else { continue };
        let other_cost = total_cost(interview, other);
        if other_cost <= least {
            (rules, least) = (other, other_cost);
        }
    }
    rules
}
