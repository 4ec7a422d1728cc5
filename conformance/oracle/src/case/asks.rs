//! What a case asks beyond the matches of one pattern: a replacement, a split, a set's matches, or
//! calls of our library.

use serde::{Deserialize, Serialize};

use super::calls::Call;
use super::operation::Operation;
use super::toml_text::list;
use super::{Case, MatchPolicy};
use crate::text::quoted;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Asks {
    /// What every match is replaced with, in the dialect's own template syntax.
    pub replace: Option<String>,
    pub split: bool,
    /// A set is asked for no replacement and no split.
    pub set: Option<SetMembers>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<Call>,
}

/// The patterns that stand beside the case's own, which is the *focus*.
///
/// Whatever rewrites a case's pattern rewrites the focus, so that it works on sets too.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SetMembers {
    others: Vec<String>,
    /// The index of the focus. An empty set has none.
    place: Option<usize>,
    pub search: SetSearch,
}

/// Which of a set's matches are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SetSearch {
    #[default]
    Leftmost,
    /// Each search stops at the first place where a match ends.
    Earliest,
    Overlapping,
}

impl SetSearch {
    pub fn name(self) -> &'static str {
        match self {
            SetSearch::Leftmost => "leftmost",
            SetSearch::Earliest => "earliest",
            SetSearch::Overlapping => "overlapping",
        }
    }
}

impl Asks {
    pub fn is_nothing(&self) -> bool {
        *self == Asks::default()
    }

    pub fn operations(&self) -> Vec<Operation> {
        let asked = [
            (Operation::Replace, self.replace.is_some()),
            (Operation::Split, self.split),
            (Operation::Set, self.set.is_some()),
            (Operation::Calls, !self.calls.is_empty()),
        ];
        asked
            .into_iter()
            .filter_map(|(operation, is_asked)| is_asked.then_some(operation))
            .collect()
    }
}

impl Case {
    /// The template to replace every match with, if the case asks for that.
    pub fn template(&self) -> Option<&str> {
        self.asks.replace.as_deref()
    }

    /// Whether the case asks for the texts between the matches.
    pub fn splits(&self) -> bool {
        self.asks.split
    }

    /// If the case is a set, its patterns, which hold in place of [`Case::pattern`].
    pub fn patterns(&self) -> Option<Vec<String>> {
        let SetMembers { others, place, .. } = self.asks.set.as_ref()?;
        let mut patterns = others.clone();
        if let Some(place) = *place {
            patterns.insert(place, self.pattern.clone());
        }
        Some(patterns)
    }
}

#[doc(hidden)]
impl Case {
    pub fn is_set(&self) -> bool {
        self.asks.set.is_some()
    }

    pub fn set_search(&self) -> SetSearch {
        self.asks.set.as_ref().map_or(SetSearch::Leftmost, |set| set.search)
    }

    /// A set of these patterns, with the focus on the first of the longest.
    pub fn with_set(&self, patterns: Vec<String>, search: SetSearch) -> Case {
        let longest = (0..patterns.len()).rev().max_by_key(|&index| patterns[index].len());
        self.with_set_at(patterns, longest, search)
    }

    fn with_set_at(
        &self,
        mut others: Vec<String>,
        place: Option<usize>,
        search: SetSearch,
    ) -> Case {
        let focus = place.map(|place| others.remove(place)).unwrap_or_default();
        let (set, calls) = (Some(SetMembers { others, place, search }), self.asks.calls.clone());
        let asks = Asks { set, calls, ..Asks::default() };
        Case { asks, ..self.with_pattern(focus) }
    }

    /// The same set with the focus on each of its patterns in turn, or else just the case.
    pub fn each_focus(&self) -> Vec<Case> {
        let Some(patterns) = self.patterns().filter(|all| all.len() > 1) else {
            return vec![self.clone()];
        };
        let focus_on = |place| self.with_set_at(patterns.clone(), Some(place), self.set_search());
        (0..patterns.len()).map(focus_on).collect()
    }

    /// Rewrites each pattern of a set but the focus.
    pub fn rewrite_others(&mut self, rewrite: impl Fn(&str) -> String) {
        for other in self.asks.set.iter_mut().flat_map(|set| &mut set.others) {
            *other = rewrite(other);
        }
    }

    /// Each pattern by itself, as a case that asks only for its matches.
    pub fn members(&self) -> Vec<Case> {
        let mut plain = Case { asks: Asks::default(), ..self.clone() };
        if plain.options.kind == MatchPolicy::All {
            plain.options.kind = MatchPolicy::LeftmostFirst;
        }
        let patterns = self.patterns().unwrap_or_else(|| vec![self.pattern.clone()]);
        patterns.into_iter().map(|pattern| plain.with_pattern(pattern)).collect()
    }

    /// What it asks, in a few words each. A set's patterns are left out.
    pub fn asks_in_words(&self) -> Vec<String> {
        let replace = self
            .template()
            .map(|template| format!("a replacement by {}", quoted(template.as_bytes())));
        let split = self.splits().then(|| "a split".to_owned());
        let set = self.is_set().then(|| format!("a set's {} matches", self.set_search().name()));
        let calls = (!self.asks.calls.is_empty())
            .then(|| format!("the calls {}", list(&self.asks.calls, Call::to_string)));
        [replace, split, set, calls].into_iter().flatten().collect()
    }

    /// The pattern, or the patterns of a set with two spaces between them.
    pub fn shown_pattern(&self) -> String {
        let shown = |pattern: &String| {
            if pattern.is_empty() { "(empty)".to_owned() } else { pattern.clone() }
        };
        match self.patterns() {
            Some(patterns) if patterns.is_empty() => "(an empty set)".to_owned(),
            Some(patterns) => patterns.iter().map(shown).collect::<Vec<_>>().join("  "),
            None => self.pattern.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_new_pattern_takes_the_place_of_the_focus() {
        let patterns = ["a", "bb", "cc"].map(str::to_owned).to_vec();
        let set = Case::new(Dialect::Rust, "", [""]).with_set(patterns, SetSearch::Leftmost);
        assert_eq!(set.with_pattern("x".to_owned()).patterns().unwrap(), ["a", "x", "cc"]);
        let last = set.each_focus().pop().unwrap();
        assert_eq!(last.with_pattern("x".to_owned()).patterns().unwrap(), ["a", "bb", "x"]);
        assert_eq!(set.with_set(Vec::new(), SetSearch::Leftmost).patterns(), Some(Vec::new()));
    }
}
