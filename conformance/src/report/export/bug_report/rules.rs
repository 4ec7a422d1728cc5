//! Finds by experiment the rules of a dialect that decide one case.
//!
//! The model answers the case again with one rule changed at a time. A rule decides the case if the
//! answer changes. That another value makes the pattern invalid says little, since that holds for
//! each piece of syntax in it, so it counts only if the engine rejects the pattern too.

use rexam_engine::internals::Rules;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::profile::{Profile, all_rules, changes_of, rules_with, with_change};
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::Oracle;

use crate::report::markdown_text::code;

/// The sentences are Markdown, without their full stops.
pub struct Deciding {
    pub sentence: String,
    /// The other rule under which the engine's answer would be the right one, if there is one.
    pub engine_follows: Option<String>,
}

/// One rule that holds, and each thing that could hold in its place.
struct RuleAlternatives {
    sentence: String,
    others: Vec<(String, Rules)>,
}

fn choices(rules: Rules) -> Vec<RuleAlternatives> {
    let mut choices = Vec::new();
    let changes = Profile::new(rules, Vec::new()).described_changes();
    for set in changes.iter().filter(|change| change.is_set) {
        let mut without = changes_of(rules);
        without.remove(&set.name);
        let Ok(usual) = rules_with(rules.base(), &without) else { continue };
        let name = code(&set.name);
        choices.push(RuleAlternatives {
            sentence: format!("{name} has {}", code(&set.value)),
            others: vec![(format!("{name} has its usual members"), usual)],
        });
    }
    // Rules of meaning come first. A change of syntax is more apt to give an answer by accident.
    for rule in all_rules().iter().rev() {
        let Some(in_force) = rule.value_in(rules) else { continue };
        let others = rule.values.iter().filter(|other| other.name != in_force.name);
        let others = others
            .map(|other| (other.sentence.clone(), with_change(rules, &rule.name, &other.name)));
        choices.push(RuleAlternatives {
            sentence: in_force.sentence.clone(),
            others: others.collect(),
        });
    }
    choices
}

fn is_answer(reply: &Reply) -> bool {
    reply.matches(0).is_some() || matches!(reply, Reply::Rejected(_))
}

/// Those that account for the engine's answer come first. `None` if the model does not give the
/// expected answer, so that no experiment on it can tell.
pub fn deciding(case: &Case, expected: &Reply, given: &Reply) -> Option<Vec<Deciding>> {
    let gives_expected = |case: &Case| {
        let reply = Oracle::new(case).reply();
        is_answer(&reply) && reply.is_like(expected, 0)
    };
    // There are hundreds of experiments, so each gets no more fuel than it is likely to need.
    let quick = Case { budget: MEDIUM_BUDGET, ..case.clone() };
    let case = [&quick, case].into_iter().find(|case| gives_expected(case))?;

    let mut found = Vec::new();
    for RuleAlternatives { sentence, others } in choices(case.rules()) {
        let (mut changes_matches, mut engine_follows) = (false, None);
        for (other, rules) in others {
            let reply = Oracle::new(&case.with_rules(rules)).reply();
            if !is_answer(&reply) || reply.is_like(expected, 0) {
                continue;
            }
            changes_matches |= reply.matches(0).is_some();
            if reply.is_like(given, 0) {
                engine_follows.get_or_insert(other);
            }
        }
        if changes_matches || engine_follows.is_some() {
            found.push(Deciding { sentence, engine_follows });
        }
    }
    found.sort_by_key(|rule| rule.engine_follows.is_none());
    Some(found)
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    /// The rules that decide a case of PCRE2, for an engine that answers it as Rust's does.
    fn of(pattern: &str, haystack: &str) -> Vec<Deciding> {
        let cases =
            [Dialect::Pcre2, Dialect::Rust].map(|dialect| Case::new(dialect, pattern, [haystack]));
        let [expected, given] = cases.each_ref().map(|case| Oracle::new(case).reply());
        deciding(&cases[0], &expected, &given).unwrap()
    }

    #[test]
    fn a_rule_is_named_only_if_it_changes_the_answer() {
        let first = of("a$", "a\n").remove(0);
        assert!(first.sentence.contains("`$`"), "{}", first.sentence);
        assert!(first.engine_follows.is_some_and(|other| other != first.sentence));
        assert!(of("a$", "a").is_empty());
    }
}
