//! A compiled pattern, whatever the type of its haystacks.

use std::sync::{Arc, OnceLock};

use super::normalizing::{in_normal_text, restore, spell_out_cuts};
use super::pool::Pool;
use crate::automata::program;
use crate::automata::search::{Search, Slot, Span, UNSET, report_span};
use crate::dialect::options::Normalization;
use crate::dialect::options::Options;
use crate::error::Result;
use crate::hir::Hir;
use crate::meta::searcher::{Cursor, MatcherKind, Searcher};
use crate::meta::{Programs, Tuning};
use crate::prefilter::{Screen, Screening};
use crate::unicode::normalized::Normalized;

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
    pub slot_count: usize,
    programs: Arc<Programs>,
    /// It stays empty under normalization, so a search that finds a searcher here need test no more.
    pool: Pool<Searcher>,
    /// The first searcher that has seen enough text makes it.
    screen: OnceLock<Screen>,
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
        let pool = Pool::new(Some(Box::new(searcher.keeping_pairs_whole())));
        let slot_count = 2 * programs.plain.group_count();
        let plain =
            Core { recipe, slot_count, programs, pool, screen: OnceLock::new(), normalizing: None };
        let Some(form) = plain.recipe.options.normalization else { return Ok(plain) };
        Ok(Core {
            recipe: plain.recipe.clone(),
            slot_count,
            programs: plain.programs.clone(),
            pool: Pool::new(None),
            screen: OnceLock::new(),
            normalizing: Some(Box::new(Normalizing { form, plain })),
        })
    }

    pub fn pattern(&self) -> &str {
        &self.recipe.pattern
    }

    pub fn names(&self) -> &[Option<String>] {
        &self.programs.plain.hir.names
    }

    pub fn empty_slots(&self) -> Vec<Slot> {
        vec![UNSET; self.slot_count]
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
        let searcher = Searcher::of_kind(self.recipe.matcher, &self.programs, self.recipe.tuning)?;
        Ok(Box::new(searcher.keeping_pairs_whole()))
    }

    /// As `search`, for slots that are kept from one search to the next, and unset if there is no match.
    #[inline(always)]
    pub fn search_into(&self, search: &Search, slots: &mut Vec<Slot>) -> Result<bool> {
        if slots.len() != self.slot_count {
            *slots = self.empty_slots();
        }
        let verdict = self.judge(search);
        // If the whole match is unset, then so is every group.
        if verdict == Screening::NoMatch && slots[1] == UNSET {
            return Ok(false);
        }
        let found = self.search_after(verdict, search, slots);
        if !matches!(found, Ok(true)) {
            slots.fill(UNSET);
        }
        found
    }

    #[inline(always)]
    fn judge(&self, search: &Search) -> Screening {
        match self.screen.get() {
            Some(screen) => screen.judge(search),
            None => Screening::Open,
        }
    }

    #[inline(always)]
    fn search_after(
        &self,
        verdict: Screening,
        search: &Search,
        slots: &mut [Slot],
    ) -> Result<bool> {
        match verdict {
            Screening::NoMatch => Ok(false),
            Screening::SomeMatch if slots.is_empty() => Ok(true),
            Screening::Match((start, end)) if slots.len() <= 2 => {
                report_span(slots, start, end);
                Ok(true)
            }
            _ => {
                let may_be_direct = search.is_usual() && self.screen.get().is_some();
                let direct = may_be_direct
                    .then(|| self.search_directly(search.haystack, search.start, slots));
                direct.flatten().map_or_else(|| self.search_unscreened(search, slots), Ok)
            }
        }
    }

    /// `searcher` has just been used for this search.
    #[inline(always)]
    fn ask_for_screen(&self, searcher: &Searcher, search: &Search) {
        if self.screen.get().is_none()
            && (Screen::is_worth_making(search) || self.programs.plain.anchored_at_origin)
            && let Some(screen) = searcher.screen()
        {
            self.screen.get_or_init(|| screen);
        }
    }

    #[inline(always)]
    pub fn search(&self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        self.search_after(self.judge(search), search, slots)
    }

    #[inline(never)]
    fn search_directly(&self, haystack: &[u8], start: usize, slots: &mut [Slot]) -> Option<bool> {
        let place = self.pool.place();
        let mut searcher = place.take()?;
        let found = searcher.search_directly(haystack, start, false, slots);
        place.put(searcher);
        found
    }

    fn search_unscreened(&self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let place = self.pool.place();
        let mut searcher = match (place.take(), &self.normalizing) {
            (Some(searcher), _) => searcher,
            (None, Some(normalizing)) => return normalizing.search(search, slots),
            (None, None) => self.new_searcher()?,
        };
        // The result is taken apart, since a copy of it as a whole would stall the processor.
        match searcher.search(search, slots) {
            Ok(found) => {
                self.ask_for_screen(&searcher, search);
                place.put(searcher);
                Ok(found)
            }
            Err(error) => {
                place.put(searcher);
                Err(error)
            }
        }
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
    #[inline]
    pub fn new(core: &'r Core, search: Search<'h>) -> Self {
        Walk { core, cursor: Cursor::new(search), searcher: None, normalized: None }
    }

    /// The span of the next match.
    #[inline(always)]
    pub fn next_span(&mut self) -> Result<Option<Span>> {
        if let Some(span) = self.cursor.next_in_batch() {
            return Ok(Some(span));
        }
        match self.judge() {
            Screening::NoMatch => return Ok(None),
            Screening::Match((start, end)) => {
                self.cursor.step_to(end);
                return Ok(Some((start, end)));
            }
            Screening::SomeMatch | Screening::Open => {}
        }
        let mut slots = [UNSET; 2];
        Ok(self.next_unscreened(&mut slots)?.then_some((slots[0], slots[1])))
    }

    #[inline(always)]
    fn judge(&self) -> Screening {
        match self.searcher {
            None => self.core.judge(self.cursor.search()),
            Some(_) => Screening::Open,
        }
    }

    #[inline]
    pub fn next(&mut self, slots: &mut [Slot]) -> Result<bool> {
        if self.judge() == Screening::NoMatch { Ok(false) } else { self.next_unscreened(slots) }
    }

    fn next_unscreened(&mut self, slots: &mut [Slot]) -> Result<bool> {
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
    #[inline]
    fn drop(&mut self) {
        if let Some(searcher) = self.searcher.take().filter(|_| !std::thread::panicking()) {
            self.core.ask_for_screen(&searcher, self.cursor.search());
            self.core.pool.put(searcher);
        }
    }
}

impl std::fmt::Debug for Walk<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.cursor.fmt(f)
    }
}

pub struct Normalizing {
    pub form: Normalization,
    /// The pattern, for haystacks that are in the form already.
    pub plain: Core,
}

impl Normalizing {
    pub fn search(&self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let text = Normalized::new(self.form, search.haystack);
        let Some(search) = in_normal_text(search, &text) else { return Ok(false) };
        let found = self.plain.search(&search, slots)?;
        if found {
            restore(slots, &text, 0);
        }
        Ok(found)
    }

    /// As [`spell_out_cuts`], for the matches of an iteration, each with this many slots.
    pub fn spell_out_cuts(
        &self,
        haystack: &[u8],
        limit: usize,
        slot_count: usize,
    ) -> Result<Option<Vec<u8>>> {
        let text = Normalized::new(self.form, haystack);
        let mut walk = Walk::new(&self.plain, Search::new(text.text()));
        spell_out_cuts(&text, limit, &mut vec![UNSET; slot_count], |slots| walk.next(slots))
    }
}

/// An iteration, with the normal text that it searches.
pub struct NormalizedWalk<'r, 'h> {
    text: Normalized<'h>,
    /// It is lent the text for each step. `None` if the range leaves nothing to search.
    walk: Option<Walk<'r, 'static>>,
    /// Where the last match ended in the original.
    last_end: usize,
}

impl<'r, 'h> NormalizedWalk<'r, 'h> {
    pub fn new(core: &'r Normalizing, search: &Search<'h>) -> Self {
        let text = Normalized::new(core.form, search.haystack);
        let walk = in_normal_text(search, &text)
            .map(|search| Walk::new(&core.plain, Search { haystack: &[], ..search }));
        NormalizedWalk { text, walk, last_end: 0 }
    }

    pub fn next(&mut self, slots: &mut [Slot]) -> Result<bool> {
        let Some(walk) = &mut self.walk else { return Ok(false) };
        let found = walk.next_in(self.text.text(), slots)?;
        if found {
            restore(slots, &self.text, self.last_end);
            self.last_end = slots[1];
        }
        Ok(found)
    }
}
