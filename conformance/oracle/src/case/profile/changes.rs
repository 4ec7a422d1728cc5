//! Builds the rules that differ from a dialect's in named ways.

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use rexam_engine::Dialect;
use rexam_engine::internals::{RuleSet, Rules};

use super::rule::{Rule, RuleDraft};
use super::{meaning_rules, replacing_rules, sets, syntax_rules, table_rules};

/// The value of each rule that differs, and the definition of each set, by name.
pub type Changes = BTreeMap<String, String>;

const MOST_SUGGESTIONS: usize = 2;

/// Every rule, those of syntax first.
pub fn all_rules() -> &'static [Rule] {
    static ALL: LazyLock<Vec<Rule>> = LazyLock::new(|| {
        [table_rules::all(), syntax_rules::all(), meaning_rules::all(), replacing_rules::all()]
            .into_iter()
            .flatten()
            .collect()
    });
    &ALL
}

pub fn changes_of(rules: Rules) -> Changes {
    serde_json::from_str(rules.changes()).unwrap_or_default()
}

/// Fails with the name at fault, and the cause. A change to what `base` has already is dropped.
pub fn rules_with(base: Dialect, changes: &Changes) -> Result<Rules, (String, String)> {
    static BUILT: Mutex<BTreeMap<(Dialect, Changes), Rules>> = Mutex::new(BTreeMap::new());
    if changes.is_empty() {
        return Ok(base.into());
    }
    let key = (base, changes.clone());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&rules) = built.get(&key) {
        return Ok(rules);
    }
    let rules = build(base, changes)?;
    built.insert(key, rules);
    Ok(rules)
}

/// `rules` with one more change, which is valid.
pub fn with_change(rules: Rules, name: &str, value: &str) -> Rules {
    let mut changes = changes_of(rules);
    changes.insert(name.to_owned(), value.to_owned());
    let changed = rules_with(rules.base(), &changes);
    debug_assert!(changed.is_ok(), "{name} can be {value}");
    changed.unwrap_or(rules)
}

fn build(base: Dialect, changes: &Changes) -> Result<Rules, (String, String)> {
    let (mut draft, mut own_sets, mut kept) =
        (RuleDraft::of(base.into()), Vec::new(), Changes::new());
    for (name, wanted) in changes {
        let fail = |cause| (name.clone(), cause);
        if sets::is_name(name) {
            own_sets.push(sets::define(name, wanted).map_err(fail)?);
        } else {
            let rule = all_rules()
                .iter()
                .find(|rule| rule.name == *name)
                .ok_or_else(|| fail(no_rule(name)))?;
            let value = rule
                .values
                .iter()
                .find(|value| value.name == *wanted)
                .ok_or_else(|| fail(no_value(rule, wanted)))?;
            if rule.value_in(base.into()).is_some_and(|of_base| of_base.name == value.name) {
                continue;
            }
            value.put_in(&mut draft);
        }
        kept.insert(name.clone(), wanted.clone());
    }
    if kept.is_empty() {
        return Ok(base.into());
    }
    draft.semantics.own_sets = own_sets.leak();
    let changes = serde_json::json!(kept).to_string().leak();
    Ok(Rules::of(Box::leak(Box::new(RuleSet::new(base, changes, draft.grammar, draft.semantics)))))
}

fn no_rule(name: &str) -> String {
    let mut names: Vec<&str> = all_rules().iter().map(|rule| rule.name.as_str()).collect();
    let all = names.join(", ");
    names.sort_by(|a, b| strsim::jaro_winkler(b, name).total_cmp(&strsim::jaro_winkler(a, name)));
    format!(
        "there is no rule {name:?}. Did you mean {}? The rules are sets like \\w, [:alpha:] and \\p{{Lu}}, and: {all}",
        names[..MOST_SUGGESTIONS].join(" or ")
    )
}

fn no_value(rule: &Rule, wanted: &str) -> String {
    let names: Vec<&str> = rule.values.iter().map(|value| value.name.as_str()).collect();
    format!("{} cannot be {wanted:?}: use one of {}", rule.name, names.join(", "))
}
