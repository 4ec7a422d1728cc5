//! Holds the list of rules against the dialects, and the files against their format.

use std::collections::BTreeSet;
use std::path::Path;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;

use super::Oracle;
use crate::case::profile::rule::{Rule, RuleDraft, Value, case_of};
use crate::case::profile::{Profile, all_rules, changes_of, with_change};

fn dialects() -> impl Iterator<Item = Rules> {
    Dialect::ALL.iter().map(|&dialect| dialect.into())
}

fn shipped() -> impl Iterator<Item = Profile> {
    ["java", "oniguruma", "regex-lite"].into_iter().map(|name| name.parse().unwrap())
}

#[test]
fn every_dialect_has_a_value_for_every_rule() {
    for rule in all_rules() {
        for rules in dialects() {
            assert!(rule.value_in(rules).is_some(), "{} in {rules}", rule.name);
        }
    }
    let names: BTreeSet<&str> = all_rules().iter().map(|rule| rule.name.as_str()).collect();
    assert_eq!(names.len(), all_rules().len());
}

#[test]
fn every_field_is_a_rule_or_is_known_to_stay_with_the_base() {
    // The tables have a rule for each entry. No request of the protocol can show the others.
    const OF_THE_BASE: &str = "escapes openers flags own_sets unspecified sample_properties outside_flags notation \
        surrogates bytewise braced_hex_can_be_byte oversized_count version_conditions fixed_encoding \
        folding_without_unicode properties_need_unicode newline_convention next_line_byte_is_newline \
        hopeless_attempts start_inside_crlf mark_of_negative_condition call_depth unimplemented_verbs";
    let RuleDraft { grammar, semantics } = RuleDraft::of(Dialect::Rust.into());
    let shown = format!("{grammar:#?}\n{semantics:#?}\n{:#?}", semantics.unspecified);
    let fields = shown.lines().filter_map(|line| line.strip_prefix("    ")?.split_once(':'));
    for (field, _) in fields.filter(|(field, _)| !field.starts_with(' ')) {
        let name = field.replace('_', "-");
        let is_a_rule =
            all_rules().iter().any(|rule| rule.name.trim_start_matches("open-") == name);
        assert!(
            is_a_rule || OF_THE_BASE.split_whitespace().any(|listed| listed == field),
            "{field}"
        );
    }
}

/// What the model makes of the rule's cases when `base` takes `value`.
fn answers(base: Rules, rule: &Rule, value: &Value) -> Vec<String> {
    let rules = with_change(base, &rule.name, &value.name);
    let answer = |trial| {
        let reply = Oracle::new(&case_of(trial, rules).with_leading_flags_outside()).reply();
        reply
            .matches(0)
            .map_or_else(|| format!("{:?}", std::mem::discriminant(&reply)), ToString::to_string)
    };
    rule.trials().map(answer).collect()
}

#[test]
fn the_cases_of_a_rule_tell_its_values_apart() {
    // These change which answers are allowed, and not the model's own.
    let widens = [
        "gnu-extensions",
        "open-invalid-patterns",
        "open-loop-rule",
        "open-end-of-empty-repeats",
        "open-lookbehind-groups",
    ];
    let bases: Vec<Rules> = dialects().chain(shipped().map(|profile| profile.rules())).collect();
    let mut alike = Vec::new();
    for rule in all_rules().iter().filter(|rule| !widens.contains(&&*rule.name)) {
        for (index, one) in rule.values.iter().enumerate() {
            for other in &rule.values[..index] {
                if bases.iter().all(|&base| answers(base, rule, one) == answers(base, rule, other))
                {
                    alike.push(format!("{}: {} and {}", rule.name, one.name, other.name));
                }
            }
        }
    }
    // A case with such a count could exhaust an engine that writes counts out.
    assert_eq!(alike, ["largest-count: 4294967295 and 4294967294"]);
}

#[test]
fn a_profile_is_read_as_it_was_written() {
    for profile in shipped() {
        assert!(!changes_of(profile.rules()).is_empty());
        assert_eq!(
            Profile::parse(Path::new("copy"), &profile.to_toml("A copy.")).unwrap(),
            profile
        );
    }
}

#[test]
fn a_change_to_what_the_base_has_is_none() {
    let rules = with_change(Dialect::Pcre2.into(), "dollar-before-final-newline", "true");
    assert_eq!(rules, Dialect::Pcre2.into());
}
