//! A compiled pattern or set whose searches cannot fail, whatever the type of its haystacks.

use std::ops::Deref;
use std::sync::OnceLock;

use super::error::Error;
use super::measures;
use super::settings::{DropInSettings, set_of};
use crate::api::core::{Core, Recipe};
use crate::api::set_core::SetCore;
use crate::automata::search::{Search, UNSET};
use crate::error::Result;

pub type Fallible<T> = T;

/// Only irregular patterns run on a budget, and `meta` goes on with the PikeVM
/// where another matcher runs out of memory.
#[inline]
pub fn outcome<T>(result: Result<T>) -> Fallible<T> {
    result.expect("a search for a regular pattern always finishes")
}

/// The search from `start` on, unless that is just past the end. `regex` finds nothing there, and
/// loops that step over an empty match rely on it.
#[inline]
#[track_caller]
pub fn search_from(haystack: &[u8], start: usize) -> Result<Option<Search<'_>>> {
    let length = haystack.len();
    assert!(start <= length + 1, "a search starts at {start}, in a haystack of {length} bytes");
    Ok((start <= length).then(|| Search { start, origin: start, ..Search::new(haystack) }))
}

pub struct Compiled {
    /// As it was given. The engine's copy has no octal escapes.
    pattern: String,
    core: Core,
    /// One for each group that is reported. The slots may have more, which are never set.
    names: Vec<Option<String>>,
    /// How many groups take part in every match, with group 0, if that number is fixed.
    pub fixed_groups: Option<usize>,
    /// The pattern as a set of one, since only sets can stop at the earliest end.
    as_set: OnceLock<Option<SetCore>>,
}

impl Compiled {
    pub fn new(settings: &DropInSettings) -> Result<Compiled, Error> {
        let (core, (names, fixed_groups)) = settings.compile(|hir| {
            let fixed_groups = measures::fixed_groups(&hir.root).map(|count| count + 1);
            (measures::reported_groups(&hir.root, &hir.names), fixed_groups)
        })?;
        let pattern = settings.patterns[0].clone();
        Ok(Compiled { pattern, core, names, fixed_groups, as_set: OnceLock::new() })
    }

    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub fn names(&self) -> &[Option<String>] {
        &self.names
    }

    #[track_caller]
    pub fn earliest_end(&self, haystack: &[u8], start: usize) -> Option<usize> {
        // The pattern's own search has the prefilter, and so rules a haystack out faster.
        let search = outcome(search_from(haystack, start))?;
        outcome(self.search(&search, &mut [])).then_some(())?;
        let Recipe { pattern, options, .. } = &self.core.recipe;
        let set = self.as_set.get_or_init(|| set_of(vec![pattern.clone()], *options).ok());
        let earliest =
            set.as_ref().map(|set| set.run(|searcher| searcher.search_earliest(&search)));
        if let Some(Ok(span)) = earliest {
            return span.map(|span| span.end);
        }
        // A set may decline, and then the end of the first match serves, as `regex` allows.
        let mut slots = [UNSET; 2];
        outcome(self.search(&search, &mut slots)).then_some(slots[1])
    }
}

impl Deref for Compiled {
    type Target = Core;

    #[inline]
    fn deref(&self) -> &Core {
        &self.core
    }
}

pub struct CompiledSet {
    pub patterns: Vec<String>,
    core: SetCore,
}

impl CompiledSet {
    pub fn new(settings: &DropInSettings) -> Result<CompiledSet, Error> {
        Ok(CompiledSet { core: settings.compile_set()?, patterns: settings.patterns.clone() })
    }
}

impl Deref for CompiledSet {
    type Target = SetCore;

    fn deref(&self) -> &SetCore {
        &self.core
    }
}
