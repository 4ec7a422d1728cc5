//! Confirms each learnt rule, since the value that fits best may still be wrong.
//!
//! A rule's cases are asked again on the parts of their haystacks, which tell its values apart even
//! for an engine that says only whether there is a match.

use std::collections::BTreeSet;

use rexam_engine::internals::Rules;
use rexam_oracle::case::profile::rule::{Rule, RuleQuestion};
use rexam_oracle::case::profile::{all_rules, changes_of, with_change};

use super::fit::leaves_open;
use super::interview::{Fit, Interview};

/// The rules without the changes that an answer contradicts, and the names of the changes that
/// stay, though another value of theirs fits as well.
pub fn confirmed(interview: &mut Interview, mut rules: Rules) -> (Rules, BTreeSet<String>) {
    let (changes, mut unconfirmed) = (changes_of(rules), BTreeSet::new());
    let is_learnt = |rule: &&Rule| changes.contains_key(&rule.name) && !leaves_open(&rule.name);
    for rule in all_rules().iter().filter(is_learnt) {
        let Some(of_base) = rule.value_in(rules.base().into()) else { continue };
        let usual = with_change(rules, &rule.name, &of_base.name);
        let usual_fits = fits(interview, usual, rule);
        // Each value that no answer contradicts, with the number of answers that it does not predict.
        let mut possible = Vec::new();
        for value in &rule.values {
            let changed = with_change(rules, &rule.name, &value.name);
            let fits = fits(interview, changed, rule);
            // An answer that is wrong under the usual value too may be so for another reason.
            let contradicts =
                |(fit, usual): (&Fit, &Fit)| *fit == Fit::Wrong && *usual != Fit::Wrong;
            let is_miss = |fit: &&Fit| !matches!(fit, Fit::Predicted | Fit::Allowed);
            if !fits.iter().zip(&usual_fits).any(contradicts) {
                possible.push((changed, fits.iter().filter(is_miss).count()));
            }
        }
        let preference =
            |&(other, misses): &(Rules, usize)| (other != rules, misses, other != usual);
        let (best, fewest) =
            possible.iter().copied().min_by_key(preference).expect("the usual value is possible");
        if best != usual
            && possible.iter().any(|&(other, misses)| other != best && misses == fewest)
        {
            unconfirmed.insert(rule.name.clone());
        }
        rules = best;
    }
    (rules, unconfirmed)
}

fn fits(interview: &mut Interview, rules: Rules, rule: &Rule) -> Vec<Fit> {
    rule.trials().flat_map(on_parts).map(|question| interview.outcome(rules, question)).collect()
}

/// The question on its haystack, on each end of that, and on each of its characters.
fn on_parts(((pattern, haystack), ask): RuleQuestion) -> impl Iterator<Item = RuleQuestion> {
    let parts = haystack
        .char_indices()
        .flat_map(|(at, c)| [&haystack[at..], &haystack[at..at + c.len_utf8()]]);
    let parts: BTreeSet<&str> = parts.chain([haystack]).collect();
    parts.into_iter().map(move |part| ((pattern, part), ask))
}
