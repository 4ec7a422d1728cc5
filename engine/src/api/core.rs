//! A compiled pattern, whatever the type of its haystacks.

use std::sync::Arc;

use super::pool::Pool;
use crate::automata::program;
use crate::automata::search::{Search, Slot, UNSET};
use crate::dialect::options::Options;
use crate::error::Result;
use crate::meta::searcher::{Cursor, MatcherKind, Searcher};
use crate::meta::{Programs, Tuning};

/// What a builder holds.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub pattern: String,
    pub options: Options,
    pub matcher: MatcherKind,
    pub tuning: Tuning,
}

pub struct Core {
    pub recipe: Recipe,
    programs: Arc<Programs>,
    pool: Pool<Searcher>,
}

impl Core {
    pub fn new(recipe: Recipe) -> Result<Core> {
        let hir = program::parse(&recipe.pattern, &recipe.options)?;
        let programs = Arc::new(Programs::new(Arc::new(hir), &recipe.options)?);
        // Built now, so that a matcher that cannot take the pattern says so at once.
        let searcher = Searcher::of_kind(recipe.matcher, &programs, recipe.tuning)?;
        Ok(Core { recipe, programs, pool: Pool::new(Some(Box::new(searcher))) })
    }

    pub fn names(&self) -> &[Option<String>] {
        &self.programs.plain.hir.names
    }

    pub fn empty_slots(&self) -> Vec<Slot> {
        vec![UNSET; 2 * self.names().len()]
    }

    /// The first group of this name that has captured.
    pub fn group_named(&self, name: &str, slots: &[Slot]) -> Option<usize> {
        (0..self.names().len()).find(|&group| {
            self.names()[group].as_deref() == Some(name) && slots[2 * group + 1] != UNSET
        })
    }

    #[inline]
    fn searcher(&self) -> Result<Box<Searcher>> {
        match self.pool.take() {
            Some(searcher) => Ok(searcher),
            None => Searcher::of_kind(self.recipe.matcher, &self.programs, self.recipe.tuning)
                .map(Box::new),
        }
    }

    #[inline]
    pub fn search(&self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let mut searcher = self.searcher()?;
        let found = searcher.search(search, slots);
        self.pool.put(searcher);
        found
    }

    /// Lends `work` one searcher for all of its searches.
    pub fn with_searcher<T>(&self, work: impl FnOnce(&mut Searcher) -> Result<T>) -> Result<T> {
        let mut searcher = self.searcher()?;
        let result = work(&mut searcher);
        self.pool.put(searcher);
        result
    }
}

/// An iteration, which keeps one searcher from its first match to its last.
pub struct Walk<'r, 'h> {
    core: &'r Core,
    cursor: Cursor<'h>,
    searcher: Option<Box<Searcher>>,
}

impl<'r, 'h> Walk<'r, 'h> {
    pub fn new(core: &'r Core, search: Search<'h>) -> Self {
        Walk { core, cursor: Cursor::new(search), searcher: None }
    }

    #[inline]
    pub fn next(&mut self, slots: &mut [Slot]) -> Result<bool> {
        let searcher = match &mut self.searcher {
            Some(searcher) => searcher,
            None => self.searcher.insert(self.core.searcher()?),
        };
        self.cursor.next(searcher, slots)
    }
}

impl Drop for Walk<'_, '_> {
    fn drop(&mut self) {
        if let Some(searcher) = self.searcher.take().filter(|_| !std::thread::panicking()) {
            self.core.pool.put(searcher);
        }
    }
}

impl std::fmt::Debug for Walk<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.cursor.fmt(f)
    }
}
