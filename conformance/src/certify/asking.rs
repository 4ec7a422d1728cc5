//! What a family asks beyond the leftmost-first matches of one pattern.

use rexam_oracle::case::asks::SetSearch;
use rexam_oracle::case::{Case, MatchPolicy};
use serde::{Deserialize, Serialize};

/// A certificate leaves out the keys that a family does not use.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Asking {
    #[serde(skip_serializing_if = "Option::is_none")]
    match_kind: Option<MatchPolicy>,
    /// Each case is then a set of this many of the family's patterns, in every order.
    #[serde(skip_serializing_if = "Option::is_none")]
    set_size: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    search_kind: Option<SetSearch>,
    /// Each pattern is tried with each of these templates.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    replace: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    split: bool,
}

/// What one case of a family has of its own.
#[derive(Clone, Serialize, Deserialize)]
pub struct FamilyCase {
    /// One, unless the family is of sets.
    pub patterns: Vec<String>,
    pub template: Option<String>,
}

const LARGEST_SET: u32 = 8;

impl Asking {
    pub fn is_nothing(&self) -> bool {
        *self == Asking::default()
    }

    /// Why the keys do not go together, if they do not.
    pub fn flaw(&self) -> Option<&'static str> {
        let is_for_sets = self.search_kind.is_some() || self.match_kind == Some(MatchPolicy::All);
        let is_for_one = self.split || !self.replace.is_empty();
        match self.set_size {
            Some(size) if !(1..=LARGEST_SET).contains(&size) => {
                Some("needs a set-size from 1 to 8")
            }
            Some(_) if is_for_one => Some("has sets, which have no replace and no split"),
            None if is_for_sets => Some("needs a set-size for its kind of search"),
            None if is_for_one && self.match_kind.is_some() => {
                Some("has a match-kind, which replace and split do not take")
            }
            _ => None,
        }
    }

    /// How many items come of so many patterns.
    pub fn item_count(&self, patterns: usize) -> usize {
        patterns
            .saturating_pow(self.set_size.unwrap_or(1))
            .saturating_mul(self.replace.len().max(1))
    }

    pub fn items(&self, patterns: &[String]) -> Vec<FamilyCase> {
        let templates = self.replace.len().max(1);
        let item = |number: usize| {
            // The number's digits, in the base of the count of patterns, pick the patterns.
            let digit = |place| number / templates / patterns.len().pow(place) % patterns.len();
            let places = 0..self.set_size.unwrap_or(1);
            FamilyCase {
                patterns: places.map(|place| patterns[digit(place)].clone()).collect(),
                template: self.replace.get(number % templates).cloned(),
            }
        };
        (0..self.item_count(patterns.len())).map(item).collect()
    }

    /// Makes `case` that of the item. It keeps its haystacks.
    pub fn put(&self, item: &FamilyCase, case: &mut Case) {
        case.options.kind = self.match_kind.unwrap_or(MatchPolicy::LeftmostFirst);
        let mut patterns: Vec<String> =
            item.patterns.iter().map(|pattern| case.spelled(pattern)).collect();
        if self.set_size.is_some() {
            *case = case.with_set(patterns, self.search_kind.unwrap_or_default());
        } else {
            case.pattern = patterns.remove(0);
            (case.asks.replace, case.asks.split) = (item.template.clone(), self.split);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn items(keys: &str) -> Vec<String> {
        let asking: Asking = toml::from_str(keys).unwrap();
        let show = |item: FamilyCase| item.patterns.join(" ") + &item.template.unwrap_or_default();
        asking.items(&["a".to_owned(), "b".to_owned()]).into_iter().map(show).collect()
    }

    #[test]
    fn items_are_every_list_of_patterns_with_every_template() {
        assert_eq!(items(""), ["a", "b"]);
        assert_eq!(items("set-size = 2"), ["a a", "b a", "a b", "b b"]);
        assert_eq!(items("replace = ['-', '+']"), ["a-", "a+", "b-", "b+"]);
    }
}
