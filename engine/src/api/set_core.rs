//! A compiled set of patterns, whatever the type of its haystacks.

use std::sync::{Arc, OnceLock};

use super::core::{Core, Recipe};
use super::pool::Pool;
use crate::automata::search::{Search, Slot};
use crate::dialect::options::Options;
use crate::error::{Error, Result};
use crate::matchers::set::{Overlaps, SetSpan};
use crate::meta::Tuning;
use crate::meta::searcher::{Cursor, MatcherKind};
use crate::meta::set::{self, Members, SetSearcher};

/// What a set's builder holds.
#[derive(Clone, Debug)]
pub struct SetRecipe {
    pub patterns: Vec<String>,
    pub options: Options,
    pub matcher: MatcherKind,
    pub tuning: Tuning,
}

pub struct SetCore {
    pub patterns: Vec<String>,
    members: Arc<Members>,
    pool: Pool<SetSearcher>,
    /// Each member as a pattern of its own, once its groups have been asked for.
    regexes: Vec<OnceLock<Result<Arc<Core>>>>,
}

impl SetCore {
    pub fn new(recipe: &SetRecipe) -> Result<SetCore> {
        let SetRecipe { patterns, options, matcher, tuning } = recipe;
        let members = Arc::new(Members::new(patterns, options, *matcher, *tuning)?);
        // Built now, so that a matcher that cannot take the set says so at once.
        let pool = Pool::new(Some(Box::new(SetSearcher::of(&members)?)));
        let regexes = patterns.iter().map(|_| OnceLock::new()).collect();
        Ok(SetCore { patterns: patterns.clone(), members, pool, regexes })
    }

    #[inline]
    fn searcher(&self) -> Result<Box<SetSearcher>> {
        self.pool.take().map_or_else(|| SetSearcher::of(&self.members).map(Box::new), Ok)
    }

    #[inline]
    pub fn run<T>(&self, search: impl FnOnce(&mut SetSearcher) -> Result<T>) -> Result<T> {
        let mut searcher = self.searcher()?;
        let outcome = search(&mut searcher);
        self.pool.put(searcher);
        outcome
    }

    /// The member of a match that `search` found, and the slots of its groups.
    pub fn groups(&self, search: &Search, span: SetSpan) -> Result<(Arc<Core>, Vec<Slot>)> {
        let for_groups = self.members.search_for_groups(search, span)?;
        let build = || {
            let recipe = Recipe {
                pattern: self.patterns[span.member].clone(),
                options: set::options_of_member(&self.members.options),
                matcher: MatcherKind::Meta,
                tuning: self.members.tuning,
            };
            Core::new(recipe).map(Arc::new)
        };
        let regex = self.regexes[span.member].get_or_init(build).clone()?;
        let mut slots = regex.empty_slots();
        let found =
            regex.search(&for_groups, &mut slots).map_err(|error| error.in_member(span.member))?;
        set::confirm(span, found.then_some(&slots))?;
        Ok((regex, slots))
    }
}

/// Which matches an iteration visits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Leftmost,
    Earliest,
    Overlapping,
}

enum WalkProgress<'h> {
    Stepping {
        cursor: Cursor<'h>,
        earliest: bool,
    },
    Overlapping(Option<Overlaps>),
    /// Ended, or about to end with this error.
    Ended(Option<Error>),
}

/// An iteration, which keeps one searcher from its first match to its last.
pub struct SetWalk<'r, 'h> {
    core: &'r SetCore,
    progress: WalkProgress<'h>,
    /// The search that found the last match.
    pub search: Search<'h>,
    searcher: Option<Box<SetSearcher>>,
}

impl<'r, 'h> SetWalk<'r, 'h> {
    pub fn new(core: &'r SetCore, search: Result<Search<'h>>, visit: Visit) -> Self {
        let first = search.as_ref().map_or(Search::new(&[]), |&search| search);
        let progress = match (search, visit) {
            (Err(error), _) => WalkProgress::Ended(Some(error)),
            (Ok(_), Visit::Overlapping) => WalkProgress::Overlapping(None),
            (Ok(search), _) => WalkProgress::Stepping {
                cursor: Cursor::new(search),
                earliest: visit == Visit::Earliest,
            },
        };
        SetWalk { core, progress, search: first, searcher: None }
    }

    /// The next match. After an error there are no more.
    #[inline]
    pub fn next(&mut self) -> Result<Option<SetSpan>> {
        let next = self.advance();
        if !matches!(next, Ok(Some(_))) {
            self.progress = WalkProgress::Ended(None);
        }
        next
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<SetSpan>> {
        let searcher = match (&mut self.searcher, &mut self.progress) {
            (_, WalkProgress::Ended(error)) => return error.take().map_or(Ok(None), Err),
            (Some(searcher), _) => searcher,
            (cell, _) => cell.insert(self.core.searcher()?),
        };
        match &mut self.progress {
            WalkProgress::Stepping { cursor, earliest } => {
                searcher.advance(cursor, *earliest, &mut self.search)
            }
            WalkProgress::Overlapping(overlaps) => {
                searcher.next_overlapping(&self.search, overlaps)
            }
            WalkProgress::Ended(_) => Ok(None),
        }
    }
}

impl Drop for SetWalk<'_, '_> {
    fn drop(&mut self) {
        if let Some(searcher) = self.searcher.take().filter(|_| !std::thread::panicking()) {
            self.core.pool.put(searcher);
        }
    }
}

impl std::fmt::Debug for SetWalk<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SetWalk").field("patterns", &self.core.patterns).finish_non_exhaustive()
    }
}
