//! The keys with which a case file asks for a set, a replacement or a split, and states the answers.

use super::answer::{Matches, Replaced};
use super::asks::SetSearch;
use super::calls::Call;
use super::toml_text::{list, string};
use super::{Case, MatchPolicy};

/// The values of those keys, with texts already unescaped.
pub struct Keys {
    /// `None` if `regex` is one string.
    pub patterns: Option<Vec<String>>,
    pub search_kind: Option<String>,
    /// The `id` of each match, if `matches` is given.
    pub ids: Option<Vec<usize>>,
    pub set: Option<Vec<usize>>,
    pub replace: Option<String>,
    pub replaced: Option<Vec<u8>>,
    pub template_is_valid: Option<bool>,
    pub split: Option<bool>,
    pub pieces: Option<Vec<Vec<u8>>>,
}

impl Keys {
    fn search(&self) -> Result<SetSearch, String> {
        let all = [SetSearch::Leftmost, SetSearch::Earliest, SetSearch::Overlapping];
        let Some(name) = self.search_kind.as_deref() else { return Ok(SetSearch::Leftmost) };
        all.into_iter().find(|candidate| candidate.name() == name).ok_or_else(|| {
            format!("unknown search-kind {name:?}: use leftmost, earliest or overlapping")
        })
    }

    /// The case with what the keys ask of it, and the answers that they state.
    pub fn apply(self, mut case: Case) -> Result<(Case, Matches), String> {
        let search = self.search()?;
        let needs_set = search != SetSearch::Leftmost || case.options.kind == MatchPolicy::All;
        let patterns = self.patterns.or_else(|| needs_set.then(|| vec![case.pattern.clone()]));
        let split = self.split.unwrap_or(self.pieces.is_some());
        let replaced = match self.template_is_valid {
            Some(false) => Some(Replaced::Refused),
            _ => self.replaced.map(Replaced::Text),
        };
        if replaced.is_some() && self.replace.is_none() {
            return Err("this states a replacement, and has no template in replace".to_owned());
        } else if self.pieces.is_some() && !split {
            return Err("this states pieces, and says split = false".to_owned());
        }
        let Some(patterns) = patterns else {
            if self.set.is_some() {
                return Err("set goes with a list of patterns in regex".to_owned());
            }
            (case.asks.replace, case.asks.split) = (self.replace, split);
            return Ok((case, Matches { replaced, pieces: self.pieces, ..Matches::default() }));
        };
        if self.replace.is_some() || split {
            return Err("a set has no replace and no split".to_owned());
        }
        let mut indexes = self.ids.iter().chain(&self.set).flatten();
        if let Some(index) = indexes.find(|&&index| index >= patterns.len()) {
            return Err(format!("the set has no pattern {index}"));
        }
        let lists_all = search == SetSearch::Overlapping
            && case.options.kind == MatchPolicy::All
            && case.options.match_limit.is_none();
        let mut set = self.set.or_else(|| self.ids.clone().filter(|_| lists_all));
        if let Some(set) = &mut set {
            set.sort_unstable();
            set.dedup();
        }
        Ok((
            case.with_set(patterns, search),
            Matches { members: self.ids, set, ..Matches::default() },
        ))
    }
}

/// The keys that ask, apart from a set's patterns.
pub fn asking(case: &Case) -> Vec<(&'static str, String)> {
    let search = case.set_search();
    let keys = [
        (search != SetSearch::Leftmost).then(|| ("search-kind", string(search.name()))),
        case.template().map(|template| ("replace", string(template))),
        case.splits().then(|| ("split", "true".to_owned())),
        (!case.asks.calls.is_empty()).then(|| ("calls", list(&case.asks.calls, Call::to_string))),
    ];
    keys.into_iter().flatten().collect()
}

/// The texts among the answers.
pub fn texts(stated: &Matches) -> impl Iterator<Item = &Vec<u8>> {
    let replaced = match &stated.replaced {
        Some(Replaced::Text(text)) => Some(text),
        _ => None,
    };
    replaced.into_iter().chain(stated.pieces.iter().flatten())
}

/// The keys that answer, apart from the matches. `write` gives the TOML of a text.
pub fn answering(
    stated: &Matches,
    write: impl Fn(&Vec<u8>) -> String,
) -> Vec<(&'static str, String)> {
    let keys = [
        stated.set.as_ref().map(|set| ("set", list(set, usize::to_string))),
        stated.replaced.as_ref().map(|replaced| match replaced {
            Replaced::Text(text) => ("replaced", write(text)),
            Replaced::Refused => ("template-is-valid", "false".to_owned()),
        }),
        stated.pieces.as_ref().map(|pieces| ("pieces", list(pieces, &write))),
    ];
    keys.into_iter().flatten().collect()
}
