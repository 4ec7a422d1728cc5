//! A compiled pattern, whatever the type of its haystacks.

use std::sync::Arc;

use super::normalizing::{NormalizedWalk, Normalizing};
use super::pool::Pool;
use crate::automata::program;
use crate::automata::search::{Search, Slot, UNSET};
use crate::dialect::options::Options;
use crate::error::Result;
use crate::hir::Hir;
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
    /// It stays empty under normalization, so a search that finds a searcher here need test no more.
    pool: Pool<Searcher>,
    pub normalizing: Option<Box<Normalizing>>,
}

impl Core {
    pub fn new(recipe: Recipe) -> Result<Core> {
        let hir = program::parse(&recipe.pattern, &recipe.options)?;
        Core::of(recipe, hir)
    }

    /// `hir` is the meaning of the recipe's pattern.
    pub fn of(recipe: Recipe, hir: Hir) -> Result<Core> {
        let programs = Arc::new(Programs::new(Arc::new(hir), &recipe.options)?);
        // Built now, so that a matcher that cannot take the pattern says so at once.
        let searcher = Searcher::of_kind(recipe.matcher, &programs, recipe.tuning)?;
        let pool = Pool::new(Some(Box::new(searcher)));
        let plain = Core { recipe, programs, pool, normalizing: None };
        let Some(form) = plain.recipe.options.normalization else { return Ok(plain) };
        Ok(Core {
            recipe: plain.recipe.clone(),
            programs: plain.programs.clone(),
            pool: Pool::new(None),
            normalizing: Some(Box::new(Normalizing { form, plain })),
        })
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
        self.pool.take().map_or_else(|| self.new_searcher(), Ok)
    }

    fn new_searcher(&self) -> Result<Box<Searcher>> {
        Searcher::of_kind(self.recipe.matcher, &self.programs, self.recipe.tuning).map(Box::new)
    }

    #[inline]
    pub fn search(&self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let mut searcher = match (self.pool.take(), &self.normalizing) {
            (Some(searcher), _) => searcher,
            (None, Some(normalizing)) => return normalizing.search(search, slots),
            (None, None) => self.new_searcher()?,
        };
        let found = searcher.search(search, slots);
        self.pool.put(searcher);
        found
    }

    /// Lends `work` one searcher for all of its searches. It must normalize their haystack itself.
    pub fn with_searcher<T>(&self, work: impl FnOnce(&mut Searcher) -> Result<T>) -> Result<T> {
        let core = self.normalizing.as_ref().map_or(self, |normalizing| &normalizing.plain);
        let mut searcher = core.searcher()?;
        let result = work(&mut searcher);
        core.pool.put(searcher);
        result
    }
}

/// An iteration, which keeps one searcher from its first match to its last.
pub struct Walk<'r, 'h> {
    core: &'r Core,
    cursor: Cursor<'h>,
    searcher: Option<Box<Searcher>>,
    /// Under normalization this does the work, and `searcher` stays empty.
    normalized: Option<Box<NormalizedWalk<'r, 'h>>>,
}

impl<'r, 'h> Walk<'r, 'h> {
    pub fn new(core: &'r Core, search: Search<'h>) -> Self {
        Walk { core, cursor: Cursor::new(search), searcher: None, normalized: None }
    }

    #[inline]
    pub fn next(&mut self, slots: &mut [Slot]) -> Result<bool> {
        let searcher = match &mut self.searcher {
            Some(searcher) => searcher,
            None => match &self.core.normalizing {
                Some(normalizing) => return self.next_normalized(normalizing, slots),
                None => self.searcher.insert(self.core.searcher()?),
            },
        };
        self.cursor.next(searcher, slots)
    }

    #[inline(never)]
    fn next_normalized(&mut self, core: &'r Normalizing, slots: &mut [Slot]) -> Result<bool> {
        let begin = || Box::new(NormalizedWalk::new(core, self.cursor.search()));
        self.normalized.get_or_insert_with(begin).next(slots)
    }

    /// As `next`, for a walk that is kept beside its haystack and so cannot borrow it.
    pub fn next_in(&mut self, haystack: &[u8], slots: &mut [Slot]) -> Result<bool> {
        let searcher = match &mut self.searcher {
            Some(searcher) => searcher,
            None => self.searcher.insert(self.core.searcher()?),
        };
        let mut cursor = self.cursor.over(haystack);
        let found = cursor.next(searcher, slots);
        self.cursor = cursor.over(&[]);
        found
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
